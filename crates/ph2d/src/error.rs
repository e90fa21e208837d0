//! Why a group could not be made, or a log not be taken.

/// The errors of this crate.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// ℓ or ℓ^e is not valid.
    #[error(transparent)]
    Arithmetic(#[from] zle_arith::Error),
    /// A curve or a point is not valid, or the points given are no basis.
    #[error(transparent)]
    Curve(#[from] ss_curve::Error),
    /// ℓ^e divides neither p + 1 nor p − 1.
    #[error("the order of the roots of unity divides neither p + 1 nor p - 1")]
    UnsupportedOrder,
    /// The tables are for another field or another ℓ^e.
    #[error("the roots of unity belong to another field, or have another order")]
    DifferentRoots,
    /// A constant-time log costs ℓ, and ℓ is 2^16 or more.
    #[error("a constant-time log needs a prime below 2^16, not {0}")]
    PrimeTooLarge(u64),
    /// An order or an exponent is zero.
    #[error("the order of a finite group is at least 1")]
    ZeroOrder,
    /// The least common multiple of the orders does not fit the integer type.
    #[error("the exponent of the group does not fit in {bits} bits")]
    ExponentTooLarge {
        /// The width of the integer type.
        bits: usize,
    },
    /// An element has the wrong number of coordinates.
    #[error("an element has {found} coordinates where {needed} are needed")]
    CoordinateCount {
        /// The number given.
        found: usize,
        /// The rank.
        needed: usize,
    },
    /// An element is not a combination of the basis.
    #[error("the element is outside the span of the basis")]
    OutsideSpan,
    /// Baby steps and giant steps would need too much time and memory. At rank 1, Pollard's rho method
    /// has been tried first and found no log, which does not show that there is none.
    #[error("a search among {prime}^{rank} elements is past the limit of 2^44")]
    SearchTooLarge {
        /// ℓ.
        prime: u64,
        /// The rank of the ℓ-part, as far as it was found.
        rank: usize,
    },
    /// A generator is not killed by the stated exponent, or the operations are not a group's.
    #[error("the group contradicts its stated exponent, its stated rank or the group laws")]
    InconsistentGroup,
    /// The points are to be over Fp, and a coefficient of the curve is not.
    #[error("a coefficient of the curve is outside Fp")]
    NotOverFp,
    /// The field has 2^64 elements or more, and the number of points is none that can be recognised.
    #[error("the field is too large to count the curve's points, so their number must be given")]
    UnknownCardinality,
    /// The curve has another number of points than was given.
    #[error("this is not the number of points of the curve over that field")]
    WrongCardinality,
    /// The cardinality and q − 1 share a large factor, at which the group may not be cyclic.
    #[error("the group may have rank 2 at a prime that is too large to search, or was not found")]
    UnknownStructure,
    /// An argument of a pairing is outside its torsion subgroup.
    #[error(transparent)]
    Pairing(weil::Error),
    /// So many elements share a fingerprint that a log at a prime above 2^32 cannot be searched for.
    #[error("the group's fingerprints collide too often for a log at a prime above 2^32")]
    WeakFingerprint,
}

impl From<fp2::Error> for Error {
    fn from(error: fp2::Error) -> Self {
        Self::Curve(error.into())
    }
}

impl From<weil::Error> for Error {
    fn from(error: weil::Error) -> Self {
        match error {
            weil::Error::Curve(error) => Self::Curve(error),
            other => Self::Pairing(other),
        }
    }
}
