//! Finite abelian groups as black boxes, and coordinates on them.
//!
//! A finite abelian group is the product of its ℓ-parts, and each of those is isomorphic to some
//! Z/ℓ^e₁ × … × Z/ℓ^e_k. A [`Chart`] is such an isomorphism. Once a group has charts, every
//! question about it is linear algebra. Any [`Group`] gets them by search ([`SylowBasis`]); one that
//! knows a faster log overrides [`Group::chart_vartime`]. This crate's groups know more than that, and a
//! [`Product`] or a wrapper of them keeps it through their [`Shortcuts`].

pub(crate) mod by_prime;
mod cardinality;
mod curve;
mod curve_chart;
mod cyclic;
pub(crate) mod hall;
mod product;
mod rational_points;
mod rho;
pub(crate) mod shortcuts;
mod socle;
mod sutherland;
mod teske;
mod units;
mod weil_chart;
pub(crate) mod wiped;
mod wrapper;

use alloc::boxed::Box;
use alloc::vec::Vec;

use rand_core::Rng;
use subtle::Choice;
use zle_arith::internal::{Integer, Timing};
use zle_arith::{Natural, public};

pub use self::cardinality::Over;
pub use self::curve::CurveGroup;
pub use self::cyclic::CyclicProduct;
pub use self::product::Product;
pub use self::rational_points::RationalPoints;
use self::shortcuts::ChartsOnly;
pub use self::shortcuts::{Kit, Shortcuts};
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
        let generators = self.generators();
        let exponent = Integer::new(self.exponent().words());
        let scalars: Vec<_> =
            generators.iter().map(|_| Integer::random_below(&exponent, rng).to()).collect();
        self.linear_combination(&scalars, &generators)
    }

    /// A chart of the `prime`-part, the same at every call. Leaks the group, and no element.
    ///
    /// By default it comes from the group's own [`shortcuts`](Self::shortcuts), and without any it is a
    /// [`SylowBasis`] made from the generators.
    ///
    /// # Errors
    ///
    /// If `prime` is not a prime below 2^52, or a search is too large.
    fn chart_vartime<'g>(&self, prime: u64) -> Result<Box<dyn Chart<Self> + 'g>, Error>
    where
        Self: 'g,
    {
        let shortcuts = self.shortcuts(ChartsOnly)?;
        if shortcuts.is_default {
            Ok(Box::new(SylowBasis::from_generators_vartime(self, prime, &self.generators())?))
        } else {
            shortcuts.chart_at(self, prime)
        }
    }

    /// What a solver may use beyond the group law. It depends on the group alone.
    ///
    /// Only a wrapper of another group overrides this, by [`Shortcuts::of_wrapper`]. The default has
    /// [`chart_vartime`](Self::chart_vartime), one prime at a time.
    ///
    /// # Errors
    ///
    /// [`Error::InconsistentGroup`], if a wrapper differs from the group inside it.
    fn shortcuts<'g>(&self, kit: impl Kit) -> Result<Shortcuts<'g, Self>, Error>
    where
        Self: 'g,
    {
        Ok(Shortcuts::by_prime(kit))
    }

    /// Adds to each sum its addend, which some groups do faster for many at once. Only the group's own
    /// charts call it, so a product or a wrapper need not pass it on.
    #[doc(hidden)]
    fn add_each_vartime(&self, sums: &mut [Self::Element], addends: &[&Self::Element]) {
        sums.iter_mut().zip(addends).for_each(|(sum, addend)| *sum = self.add(sum, addend));
    }
}

/// A promise that a group's methods, and those of its charts, are constant time in elements and
/// scalars unless their names end in `_vartime`.
///
/// The defaults of [`Group::multiply`] and [`Group::chart_vartime`] do not keep it: override both. A wrapper
/// may override [`Group::shortcuts`] in place of the second.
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

    /// [`coordinates`](Self::coordinates), by a method that may leak the element.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideSpan`], if the chart notices that the element is not in the ℓ-part.
    fn coordinates_vartime(&self, group: &G, element: &G::Element) -> Result<Vec<G::Uint>, Error> {
        self.coordinates(group, element)
    }

    /// The element with these coordinates: one for each exponent, reduced modulo ℓ^e_i.
    fn combine(&self, group: &G, coordinates: &[G::Uint]) -> G::Element;
}

/// How many of x, ℓ·x, ℓ²·x, … are not zero, among the first `bound`.
fn count_multiples<G: Group + ?Sized>(
    group: &G,
    element: &G::Element,
    prime: &G::Uint,
    bound: u32,
) -> u32 {
    let mut multiple = Wiped::new(group, element.clone());
    let mut count = 0_u32;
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

/// Whether a prime is above 2^32, where a log takes Pollard's rho method in place of a table.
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
