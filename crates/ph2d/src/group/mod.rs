//! Finite abelian groups as black boxes, and coordinates on them.
//!
//! A finite abelian group is the product of its ℓ-parts, and each of those is isomorphic to some
//! Z/ℓ^e₁ × … × Z/ℓ^e_k. A [`Chart`] is such an isomorphism. Once a group has charts, every
//! question about it is linear algebra. Any [`Group`] gets them by search ([`SylowBasis`]); one that
//! knows a faster log overrides [`Group::chart_vartime`].

mod cardinality;
mod curve;
mod curve_chart;
mod cyclic;
pub(crate) mod hall;
mod product;
mod rational_points;
mod rho;
mod socle;
mod sutherland;
mod teske;
mod units;
mod weil_chart;
pub(crate) mod wiped;

use alloc::boxed::Box;
use alloc::vec::Vec;

use rand_core::Rng;
use subtle::Choice;
use zle_arith::internal::{Integer, PrimePower, Timing};
use zle_arith::{Natural, public};

pub use self::cardinality::Over;
pub use self::curve::CurveGroup;
pub use self::cyclic::CyclicProduct;
pub use self::product::Product;
pub use self::rational_points::RationalPoints;
pub use self::teske::SylowBasis;
pub use self::units::Units;
use self::wiped::Wiped;
use crate::Error;

/// A finite abelian group, written additively.
///
/// **Its operations are constant time only if it is a [`ConstantTimeGroup`].** This crate's other groups are made
/// by functions named `_vartime`. Except for
/// [`contains`](Self::contains), they may assume that their operands are in the group.
pub trait Group {
    /// An element.
    type Element: Clone + Send + Sync;
    /// An integer type that holds the exponent.
    type Uint: Natural;

    /// The neutral element.
    fn identity(&self) -> Self::Element;

    /// `left + right`.
    fn add(&self, left: &Self::Element, right: &Self::Element) -> Self::Element;

    /// `−element`.
    fn negate(&self, element: &Self::Element) -> Self::Element;

    /// Whether two values stand for the same element.
    fn equal(&self, left: &Self::Element, right: &Self::Element) -> Choice;

    /// A word that is the same for equal elements, and leaks them. Collisions cost time and never give a
    /// wrong answer. At a prime above 2^32, very many of them end in an error.
    fn fingerprint_vartime(&self, element: &Self::Element) -> u64;

    /// A positive integer that kills every element, such as the order of the group.
    fn exponent(&self) -> Self::Uint;

    /// Elements that generate the group. They may be redundant.
    fn generators(&self) -> Vec<Self::Element>;

    /// The number of slots in a basis, if the group fixes it. No chart has more.
    ///
    /// By default it is the largest rank of an ℓ-part, which only the charts can tell.
    fn rank(&self) -> Option<usize> {
        None
    }

    /// Numbers that may share a factor with the exponent, to help in factoring it.
    fn factor_hints(&self) -> Vec<Self::Uint> {
        Vec::new()
    }

    /// Whether a value is in the group. By default, whether the exponent kills it.
    fn contains(&self, element: &Self::Element) -> Choice {
        self.is_identity(&self.multiply_vartime(element, &self.exponent()))
    }

    /// Whether an element is neutral.
    fn is_identity(&self, element: &Self::Element) -> Choice {
        self.equal(element, &self.identity())
    }

    /// Overwrites an intermediate element that is about to be dropped. The default does nothing, and this
    /// crate's constant-time groups zeroise it.
    fn wipe(&self, _element: &mut Self::Element) {}

    /// `scalar`·`element`, for any scalar. The default leaks the scalar.
    fn multiply(&self, element: &Self::Element, scalar: &Self::Uint) -> Self::Element {
        self.multiply_vartime(element, scalar)
    }

    /// `scalar`·`element`. Leaks the scalar, but in a [`ConstantTimeGroup`] not the element.
    fn multiply_vartime(&self, element: &Self::Element, scalar: &Self::Uint) -> Self::Element {
        let Some(top) = scalar.bit_length_vartime().checked_sub(1) else {
            return self.identity();
        };
        let mut multiple = Wiped::new(self, element.clone());
        for bit in (0..top).rev() {
            multiple = Wiped::new(self, self.add(&multiple, &multiple));
            if public::bit(scalar.words(), bit) {
                multiple = Wiped::new(self, self.add(&multiple, element));
            }
        }
        multiple.clone()
    }

    /// Σ `scalars[i]`·`elements[i]`, as far as the shorter list goes.
    fn linear_combination(
        &self,
        scalars: &[Self::Uint],
        elements: &[Self::Element],
    ) -> Self::Element {
        let terms = elements.iter().zip(scalars).map(|(element, k)| self.multiply(element, k));
        Wiped::sum(self, terms).clone()
    }

    /// A uniformly random element. By default, a random combination of the generators.
    fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Self::Element {
        let (generators, exponent) = (self.generators(), Integer::new(self.exponent().words()));
        let scalars: Vec<_> =
            generators.iter().map(|_| Integer::random_below(&exponent, rng).to()).collect();
        self.linear_combination(&scalars, &generators)
    }

    /// A chart of the `prime`-part, the same at every call. Leaks the group, and no element.
    ///
    /// The default is a [`SylowBasis`] made from the generators.
    ///
    /// # Errors
    ///
    /// If `prime` is not a prime below 2^52, or a search is too large.
    fn chart_vartime<'g>(&self, prime: u64) -> Result<Box<dyn Chart<Self> + 'g>, Error>
    where
        Self: 'g,
    {
        Ok(Box::new(SylowBasis::from_generators_vartime(self, prime, &self.generators())?))
    }

    /// A chart at several increasing primes, each given with its full power in the exponent, if the
    /// group has one that is cheaper than a chart for each. Its coordinates at one prime do not
    /// depend on the others. Leaks the group, and no element.
    #[doc(hidden)]
    fn hall_chart_vartime<'g>(
        &self,
        _powers: &[PrimePower],
    ) -> Result<Option<Box<dyn HallChart<Self> + 'g>>, Error>
    where
        Self: 'g,
    {
        Ok(None)
    }

    /// The log of an element in a basis, given all the `powers` of the exponent, if the group has a
    /// shorter way to it than through its charts.
    #[doc(hidden)]
    fn direct_log(
        &self,
        _powers: &[PrimePower],
        _element: &Self::Element,
        _basis: &[Self::Element],
        _timing: Timing,
    ) -> Result<Option<Vec<Integer>>, Error> {
        Ok(None)
    }

    /// The u for which an element has order `prime`^u, given that it is at most `bound`.
    #[doc(hidden)]
    fn order_exponent(
        &self,
        element: &Self::Element,
        prime: &Self::Uint,
        bound: u32,
    ) -> Result<u32, Error> {
        Ok(count_multiples(self, element, prime, bound))
    }

    /// A basis of the ℓ-part for a prime of any size, slot by slot, if the group finds one without a
    /// log. It then states its rank, and can tell what [is independent](Self::are_independent_vartime).
    #[doc(hidden)]
    fn basis_without_chart_vartime(
        &self,
        prime: &Integer,
    ) -> Option<Vec<SylowGenerator<Self::Element>>> {
        if self.rank() != Some(1) {
            return None;
        }
        let (bound, cofactor) = Integer::new(self.exponent().words()).split_power_vartime(prime);
        let mut best = SylowGenerator { element: self.identity(), exponent: 0 };
        for generator in self.generators() {
            if best.exponent < bound {
                let element = self.multiply_vartime(&generator, &cofactor.to());
                let exponent = count_multiples(self, &element, &prime.to(), bound);
                if exponent > best.exponent {
                    best = SylowGenerator { element, exponent };
                }
            }
        }
        Some(alloc::vec![best])
    }

    /// Whether elements that such a prime kills are independent. The default is for a cyclic ℓ-part.
    #[doc(hidden)]
    fn are_independent_vartime(&self, _prime: &Integer, socle: &[Self::Element]) -> bool {
        socle.len() < 2 && socle.iter().all(|element| !bool::from(self.is_identity(element)))
    }

    /// Adds to each sum its addend, which some groups do faster for many at once.
    #[doc(hidden)]
    fn add_each_vartime(&self, sums: &mut [Self::Element], addends: &[&Self::Element]) {
        sums.iter_mut().zip(addends).for_each(|(sum, addend)| *sum = self.add(sum, addend));
    }
}

/// An element of a basis of an ℓ-part.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct SylowGenerator<E> {
    pub element: E,
    /// Its order is ℓ to this power.
    pub exponent: u32,
}

/// A promise that a group's methods, and those of its charts, are constant time in elements and
/// scalars unless their names end in `_vartime`.
///
/// The defaults of [`Group::multiply`] and [`Group::chart_vartime`] do not keep it: override both.
pub trait ConstantTimeGroup: Group {}

/// An isomorphism between the ℓ-part of a group and Z/ℓ^e₁ × … × Z/ℓ^e_k.
///
/// Each method takes the group that made the chart.
pub trait Chart<G: Group + ?Sized>: Send + Sync {
    /// e₁, …, e_k, one for each slot of the group's basis. A slot with no ℓ-part has a zero, and
    /// such slots at the end may be left out.
    fn exponents(&self) -> &[u32];

    /// The coordinates of an element of the ℓ-part, one for each exponent, reduced modulo ℓ^e_i.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideSpan`], if the chart notices that the element is not in the ℓ-part.
    fn coordinates(&self, group: &G, element: &G::Element) -> Result<Vec<G::Uint>, Error>;

    /// The same coordinates, by a method that may leak the element.
    ///
    /// # Errors
    ///
    /// As for [`coordinates`](Self::coordinates).
    fn coordinates_vartime(&self, group: &G, element: &G::Element) -> Result<Vec<G::Uint>, Error> {
        self.coordinates(group, element)
    }

    /// The element with these coordinates: one for each exponent, reduced modulo ℓ^e_i.
    fn combine(&self, group: &G, coordinates: &[G::Uint]) -> G::Element;
}

/// An isomorphism between a [Hall subgroup](hall) and a product of cyclic groups, one for each slot.
///
/// A coordinate is one integer for all the primes: at ℓ it counts modulo the slot's power of ℓ. Each
/// method takes the group that made the chart.
#[doc(hidden)]
pub trait HallChart<G: Group + ?Sized>: Send + Sync {
    /// For each prime, what [`Chart::exponents`] gives.
    fn exponents(&self) -> &[Vec<u32>];

    /// The coordinates of an element's component in the subgroup, or an error if the value is not in
    /// the group at all. Slots at the end that are trivial at every prime may be left out.
    fn coordinates(
        &self,
        group: &G,
        element: &G::Element,
        timing: Timing,
    ) -> Result<Vec<Integer>, Error>;

    /// The element with these coordinates, which are zero at the exponent's other primes.
    fn combine(&self, group: &G, coordinates: &[Integer]) -> G::Element;
}

/// How many of x, ℓ·x, ℓ²·x, … are not zero, among the first `bound`.
fn count_multiples<G: Group + ?Sized>(
    group: &G,
    element: &G::Element,
    prime: &G::Uint,
    bound: u32,
) -> u32 {
    let (mut multiple, mut count) = (Wiped::new(group, element.clone()), 0_u32);
    for remaining in (0..bound).rev() {
        count = count.wrapping_add((!group.is_identity(&multiple)).unwrap_u8().into());
        if remaining > 0 {
            multiple = Wiped::new(group, group.multiply_vartime(&multiple, prime));
        }
    }
    count
}

/// The e and s of `order` = ℓ^e·s, for a prime that is checked here.
fn split_order<U: Natural>(order: &U, prime: u64) -> Result<(u32, U), Error> {
    zle_arith::Ring::<zle_arith::crypto_bigint::U64>::with_any_prime(prime, 1)?;
    if prime >> Timing::Variable.chart_prime_bits() != 0 {
        return Err(zle_arith::Error::PrimeTooLarge(prime).into());
    }
    if *order == U::default() {
        return Err(Error::ZeroOrder);
    }
    let mut cofactor = *order;
    Ok((public::remove_power(cofactor.words_mut(), prime), cofactor))
}

/// Whether a prime is past those whose logs are taken by tables.
fn is_past_tables(prime: u64) -> bool {
    prime >> Timing::Variable.log_prime_bits() != 0
}

/// The exponent of a product of two groups.
fn common_exponent<U: Natural>(left: &U, right: &U) -> Result<U, Error> {
    if *left == U::default() || *right == U::default() {
        return Err(Error::ZeroOrder);
    }
    let lcm = Integer::trimmed_vartime(left.words())
        .lcm_vartime(&Integer::trimmed_vartime(right.words()));
    lcm.checked_to_vartime().ok_or(Error::ExponentTooLarge { bits: 64 * U::WORDS })
}

/// Folds a word into a fingerprint, so that its high bits depend on every bit so far.
fn mix(fingerprint: u64, word: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    (fingerprint.rotate_left(29) ^ word).wrapping_mul(GOLDEN_RATIO)
}
