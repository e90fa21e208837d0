//! The one trait for coordinates, which works at several primes at once.
//!
//! The *Hall subgroup* for a set of primes is the product of their ℓ-parts. The public [`Chart`] is the case
//! of one prime, and converts both ways: [`AtPrime`] shows a [`HallChart`] as one, and
//! [`by_prime`](super::by_prime) joins those of a caller's group into a [`HallChart`].

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use subtle::Choice;
use zle_arith::Natural;
use zle_arith::internal::{
    Integer, PrimePower, ProductTree, Timing, declassify, idempotent_vartime,
};

use super::wiped::Wiped;
use super::{Chart, Group};
use crate::error::Error;

/// An isomorphism between a Hall subgroup and a product of cyclic groups, one for each [slot](Self::slots).
///
/// A coordinate is one integer for all the primes: at ℓ it counts modulo the slot's power of ℓ. Each
/// method takes the group that made the chart.
pub trait HallChart<G: Group + ?Sized>: Send + Sync {
    /// For each prime, what [`Chart::exponents`] gives.
    fn exponents(&self) -> &[Vec<u32>];

    /// The number of coordinates: the group's rank, or if it states none the most that a prime has.
    fn slots(&self, group: &G) -> usize {
        group.rank().unwrap_or_else(|| self.exponents().iter().map(Vec::len).max().unwrap_or(0))
    }

    /// The coordinates of an element's component in the subgroup, or an error if the value is not in
    /// the group at all.
    fn coordinates(
        &self,
        group: &G,
        element: &G::Element,
        timing: Timing,
    ) -> Result<Vec<Integer>, Error>;

    /// The element with these coordinates, which are zero at the exponent's other primes.
    fn combine(&self, group: &G, coordinates: &[Integer]) -> G::Element;
}

/// Makes it public whether a value is in the group.
pub fn require_member(is_member: Choice) -> Result<(), Error> {
    if declassify(is_member, "whether an element is in the group") {
        Ok(())
    } else {
        Err(Error::OutsideSpan)
    }
}

/// (E/m)·`element` for each factor m of a tree, whose product divides the group's exponent E.
pub fn components<'a, G: Group + ?Sized>(
    group: &'a G,
    element: &G::Element,
    tree: &ProductTree,
) -> Vec<Wiped<'a, G>> {
    if tree.is_empty() {
        return Vec::new();
    }
    let multiply = |element: &G::Element, k: &Integer| {
        Wiped::new(group, group.multiply_vartime(element, &k.to()))
    };
    let cofactor = Integer::new(group.exponent().words()).quotient_vartime(tree.product());
    tree.split(multiply(element, &cofactor), &|element, k| multiply(element, k))
}

/// The chart of the trivial subgroup.
pub(super) struct NoPrimes;

impl<G: Group + ?Sized> HallChart<G> for NoPrimes {
    fn exponents(&self) -> &[Vec<u32>] {
        &[]
    }

    fn coordinates(
        &self,
        group: &G,
        element: &G::Element,
        _: Timing,
    ) -> Result<Vec<Integer>, Error> {
        require_member(group.contains(element))?;
        Ok(vec![0.into(); self.slots(group)])
    }

    fn combine(&self, group: &G, _: &[Integer]) -> G::Element {
        group.identity()
    }
}

/// A [`HallChart`] at one prime, as a [`Chart`].
pub(super) struct AtPrime<'g, G: ?Sized> {
    chart: Box<dyn HallChart<G> + 'g>,
    prime: u64,
    exponents: Vec<u32>,
    /// The exponent of the group.
    modulus: Integer,
    /// 1 modulo the power of ℓ in the exponent, and 0 modulo the rest.
    idempotent: Integer,
}

impl<'g, G: Group + ?Sized> AtPrime<'g, G> {
    /// `chart` is at the prime of `power`, or at none if that power is 1.
    pub fn new(group: &G, chart: Box<dyn HallChart<G> + 'g>, power: PrimePower) -> Self {
        let modulus = Integer::trimmed_vartime(group.exponent().words());
        let mut exponents = chart.exponents().concat();
        exponents.resize(chart.slots(group), 0);
        let idempotent = idempotent_vartime(&modulus, &power.value());
        Self { chart, prime: power.prime, exponents, modulus, idempotent }
    }

    fn reduced(
        &self,
        group: &G,
        element: &G::Element,
        timing: Timing,
    ) -> Result<Vec<G::Uint>, Error> {
        let coordinates = self.chart.coordinates(group, element, timing)?;
        Ok(reduce_at(self.prime, &self.exponents, &coordinates))
    }
}

impl<G: Group + ?Sized> Chart<G> for AtPrime<'_, G> {
    fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    fn coordinates(&self, group: &G, element: &G::Element) -> Result<Vec<G::Uint>, Error> {
        self.reduced(group, element, Timing::Constant)
    }

    fn coordinates_vartime(&self, group: &G, element: &G::Element) -> Result<Vec<G::Uint>, Error> {
        self.reduced(group, element, Timing::Variable)
    }

    /// The trait has no error for a list of the wrong length, so the sum goes as far as the shorter one, as in
    /// [`Group::linear_combination`]. No solver calls this with such a list.
    fn combine(&self, group: &G, coordinates: &[G::Uint]) -> G::Element {
        let mut lifted = vec![Integer::from(0); self.exponents.len()];
        for (lift, x) in lifted.iter_mut().zip(coordinates) {
            *lift = self.idempotent.mul_mod(&Integer::new(x.words()), &self.modulus);
        }
        self.chart.combine(group, &lifted)
    }
}

/// From the coordinates of a [`HallChart`] to those of a [`Chart`] with these `exponents`.
pub(super) fn reduce_at<U: Natural>(
    prime: u64,
    exponents: &[u32],
    coordinates: &[Integer],
) -> Vec<U> {
    let reduce =
        |(x, &exponent): (&Integer, _)| x.modulo(&PrimePower { prime, exponent }.value()).to();
    coordinates.iter().zip(exponents).map(reduce).collect()
}
