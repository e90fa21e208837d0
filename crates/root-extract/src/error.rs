//! Why a problem has no answer.

use subtle::Choice;
use zle_arith::internal::{Timing, declassify};

/// The errors of this crate. Equations are counted from 0.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is valid, and has no solution.
    #[error(transparent)]
    NoSolution(#[from] NoSolution),
    /// The problem is past a limit.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// A value is not an element of the group.
    #[error("an element is not in the group")]
    NotInGroup,
    /// A point belongs to another curve.
    #[error("the point belongs to another curve")]
    DifferentCurves,
    /// The elements given as a basis have the wrong number or orders, or are dependent.
    #[error("the elements are not a basis of the group")]
    NotABasis,
    /// An equation does not have one coefficient for each element of a basis.
    #[error("equation {equation} has {found} coefficients, but a basis has {needed} elements")]
    CoefficientCount {
        /// Which equation.
        equation: usize,
        /// Its number of coefficients.
        found: usize,
        /// The rank of the group.
        needed: usize,
    },
    /// There are several equations, and the cyclic factors of an ℓ-part differ in order. Only the
    /// `_vartime` functions solve those.
    #[error(
        "several equations are not supported in constant time, as the {prime}-part has mixed orders"
    )]
    Unsupported {
        /// ℓ.
        prime: u64,
    },
    /// A lower layer refused the description of a group, a curve or a point.
    #[error(transparent)]
    InvalidInput(ph2d::Error),
}

/// Why a valid problem has no solution. Equations are counted from 0.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoSolution {
    /// A constant-time function does not tell. Its `_vartime` counterpart does.
    #[error("no solution exists; the reason is not revealed in constant time")]
    Undisclosed,
    /// The existence theorem fails: u + r ≠ e.
    #[error(
        "in equation {equation} the {prime}-part of the point has order {prime}^{found}, \
         but the coefficients need order {prime}^{needed}"
    )]
    WrongOrder {
        /// ℓ.
        prime: u64,
        /// Which equation.
        equation: usize,
        /// u, where the ℓ-part of the point has order ℓ^u.
        found: u32,
        /// The exponent of the order that the coefficients give: e − r in (Z/ℓ^e)^N.
        needed: u32,
    },
    /// The coefficients satisfy a linear relation that the points do not.
    #[error(
        "equation {equation} contradicts those before it: at {prime}, their coefficients satisfy \
         a linear relation that their points do not"
    )]
    BrokenRelation {
        /// ℓ.
        prime: u64,
        /// The first equation that completes such a relation.
        equation: usize,
    },
    /// The points satisfy a linear relation that the coefficients do not.
    #[error("at {prime}, the points satisfy a linear relation that the coefficients do not")]
    DependentPoints {
        /// ℓ.
        prime: u64,
    },
    /// The height sequences differ. The height of x is the largest t with x in ℓ^t·G.
    #[error(
        "the height sequences differ: {prime}^{position} times the point has height {found} at \
         {prime}, but the coefficients need height {needed}"
    )]
    WrongHeight {
        /// ℓ.
        prime: u64,
        /// The first j at which the heights of the ℓ^j-th multiples differ.
        position: u32,
        /// That height for the point.
        found: u32,
        /// That height for the coefficients.
        needed: u32,
    },
    /// k is a multiple of ℓ^r, and the element is not.
    #[error("the element has no {prime}^{exponent}-th root, and that power divides k")]
    NotDivisible {
        /// ℓ.
        prime: u64,
        /// r.
        exponent: u32,
    },
    /// k is a multiple of the exponent of an ℓ-part, in which the element is not zero.
    #[error(
        "the element has no k-th root: its order is divisible by a prime that divides the order of no \
         k-th multiple in the group"
    )]
    KilledPart,
    /// Several equations in mixed orders contradict each other.
    #[error(
        "some combination of the equations has a point and coefficients that are not equally \
         divisible by {prime} in the group"
    )]
    UnequalHeights {
        /// ℓ.
        prime: u64,
    },
    /// The equations fail at a prime above 2^32.
    #[error(
        "at a prime of {bits} bits, the points lack the orders or the relations of their coefficients"
    )]
    AtLargePrime {
        /// The size of the prime.
        bits: u32,
    },
    /// The element is not in the subgroup that the generators span.
    #[error("the element is not a combination of the generators")]
    OutsideSpan,
}

/// Which limit a problem is past.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TooLarge {
    /// A log is needed at a large prime, or in constant time a basis.
    #[error("a log or basis is needed at a prime of {bits} bits; the limit is 2^{limit_bits}")]
    Prime {
        /// The size of the prime.
        bits: u32,
        /// 16 in constant time, and 52 otherwise.
        limit_bits: u32,
    },
    /// The answer depends on primes of the group's exponent that were not found.
    #[error("a divisor of {bits} bits of the group's exponent could not be factored")]
    Unfactored {
        /// The size of that divisor.
        bits: u32,
    },
    /// A black-box log would need too much time and memory.
    #[error("a search among {prime}^{rank} elements is past the limit of 2^44")]
    Search {
        /// ℓ.
        prime: u64,
        /// The rank of the ℓ-part, as far as it was found.
        rank: usize,
    },
}

impl From<ph2d::Error> for Error {
    fn from(error: ph2d::Error) -> Self {
        match error {
            ph2d::Error::OutsideSpan => Self::NotInGroup,
            ph2d::Error::SearchTooLarge { prime, rank } => TooLarge::Search { prime, rank }.into(),
            ph2d::Error::PrimeTooLarge(prime) => TooLarge::Prime {
                bits: prime.ilog2() + 1,
                limit_bits: Timing::Constant.log_prime_bits(),
            }
            .into(),
            ph2d::Error::Curve(ss_curve::Error::NotInTorsion)
            | ph2d::Error::Pairing(weil::Error::NotInTorsion { .. }) => Self::NotInGroup,
            ph2d::Error::Curve(ss_curve::Error::NotABasis) => Self::NotABasis,
            ph2d::Error::Curve(ss_curve::Error::DifferentCurves) => Self::DifferentCurves,
            other => Self::InvalidInput(other),
        }
    }
}

macro_rules! through_ph2d {
    ($($layer:ident),+) => {$(
        impl From<$layer::Error> for Error {
            fn from(error: $layer::Error) -> Self {
                ph2d::Error::from(error).into()
            }
        }
    )+};
}

through_ph2d!(zle_arith, fp2, ss_curve, weil);

/// Makes the verdict on a whole problem public, without its reason.
pub(crate) fn require_solvable(solvable: Choice) -> Result<(), Error> {
    let is_solvable = declassify(solvable, "whether a problem is solvable");
    if is_solvable { Ok(()) } else { Err(NoSolution::Undisclosed.into()) }
}
