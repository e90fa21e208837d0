//! Products of cyclic groups, whose elements are their own coordinates.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use rand_core::Rng;
use subtle::{Choice, ConstantTimeEq};
use zeroize::Zeroize;
use zle_arith::internal::{Echelon, Integer, PrimePower, Timing};
use zle_arith::{Natural, public, words};

use super::hall::{HallChart, require_member};
use super::shortcuts::{Atlas, SylowGenerator};
use super::{ConstantTimeGroup, Group, Kit, Shortcuts, common_exponent, mix};
use crate::Error;

/// Z/n₁ × … × Z/n_k, in constant time. An element is a list of k reduced integers, which `Debug` prints.
///
/// A basis has the orders n₁, …, n_k, in that order.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct CyclicProduct<U> {
    orders: Vec<U>,
    exponent: U,
}

impl<U: Natural> CyclicProduct<U> {
    /// The product of cyclic groups of these public orders, which may be 1.
    ///
    /// # Errors
    ///
    /// If an order is zero, or their least common multiple does not fit `U`.
    pub fn new(orders: impl IntoIterator<Item = U>) -> Result<Self, Error> {
        let orders: Vec<U> = orders.into_iter().collect();
        let exponent = orders.iter().try_fold(U::from(1), |lcm, n| common_exponent(&lcm, n))?;
        Ok(Self { orders, exponent })
    }

    /// n₁, …, n_k.
    pub fn orders(&self) -> &[U] {
        &self.orders
    }

    /// The element with these coordinates, which need not be reduced.
    ///
    /// # Errors
    ///
    /// If there are not k of them.
    pub fn element(&self, coordinates: &[U]) -> Result<Vec<U>, Error> {
        let found = coordinates.len();
        let needed = self.orders.len();
        if found != needed {
            return Err(Error::CoordinateCount { found, needed });
        }
        Ok(self.reduce(&Integer::list(coordinates)))
    }

    fn reduce(&self, coordinates: &[Integer]) -> Vec<U> {
        coordinates
            .iter()
            .zip(&self.orders)
            .map(|(x, order)| x.modulo(&integer(order)).to())
            .collect()
    }
}

fn integer<U: Natural>(value: &U) -> Integer {
    Integer::new(value.words())
}

impl<U: Natural> Group for CyclicProduct<U> {
    type Element = Vec<U>;
    type Uint = U;

    fn identity(&self) -> Vec<U> {
        vec![U::default(); self.orders.len()]
    }

    fn add(&self, left: &Vec<U>, right: &Vec<U>) -> Vec<U> {
        let mut sum = left.clone();
        for ((x, y), order) in sum.iter_mut().zip(right).zip(&self.orders) {
            words::add_mod(x.words_mut(), y.words(), order.words());
        }
        sum
    }

    fn negate(&self, element: &Vec<U>) -> Vec<U> {
        let mut negative = self.identity();
        for ((x, y), order) in negative.iter_mut().zip(element).zip(&self.orders) {
            words::sub_mod(x.words_mut(), y.words(), order.words());
        }
        negative
    }

    fn equal(&self, left: &Vec<U>, right: &Vec<U>) -> Choice {
        left.ct_eq(right)
    }

    fn fingerprint_vartime(&self, element: &Vec<U>) -> u64 {
        element.iter().flat_map(U::words).copied().fold(0, mix)
    }

    fn exponent(&self) -> U {
        self.exponent
    }

    fn generators(&self) -> Vec<Vec<U>> {
        let generator = |(slot, order): (usize, &U)| {
            let mut generator = self.identity();
            generator[slot] = u64::from(*order != U::from(1)).into();
            generator
        };
        self.orders.iter().enumerate().map(generator).collect()
    }

    fn rank(&self) -> Option<usize> {
        Some(self.orders.len())
    }

    fn factor_hints(&self) -> Vec<U> {
        self.orders.clone()
    }

    fn contains(&self, element: &Vec<U>) -> Choice {
        let has_rank = element.len().ct_eq(&self.orders.len());
        element
            .iter()
            .zip(&self.orders)
            .fold(has_rank, |all, (x, n)| all & words::less(x.words(), n.words()))
    }

    fn wipe(&self, element: &mut Vec<U>) {
        element.zeroize();
    }

    fn multiply(&self, element: &Vec<U>, scalar: &U) -> Vec<U> {
        scale(element, &self.orders, &integer(scalar))
    }

    fn multiply_vartime(&self, element: &Vec<U>, scalar: &U) -> Vec<U> {
        scale(element, &self.orders, &Integer::trimmed_vartime(scalar.words()))
    }

    fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<U> {
        self.orders.iter().map(|order| Integer::random_below(&integer(order), rng).to()).collect()
    }

    fn shortcuts<'g>(&self, _: impl Kit) -> Result<Shortcuts<'g, Self>, Error> {
        Ok(Shortcuts::new(KnownOrders))
    }
}

impl<U: Natural> ConstantTimeGroup for CyclicProduct<U> {}

/// Each coordinate times `scalar`, at the length of its order.
fn scale<U: Natural>(element: &[U], orders: &[U], scalar: &Integer) -> Vec<U> {
    let product = |(x, order): (&U, &U)| {
        let order = Integer::trimmed_vartime(order.words());
        Integer::new(&x.words()[..order.words().len()]).mul_mod(scalar, &order).to()
    };
    element.iter().zip(orders).map(product).collect()
}

/// The atlas, which reads everything off the orders.
struct KnownOrders;

impl<'g, U: Natural> Atlas<'g, CyclicProduct<U>> for KnownOrders {
    fn chart_vartime(
        &self,
        group: &CyclicProduct<U>,
        powers: &[PrimePower],
    ) -> Result<Box<dyn HallChart<CyclicProduct<U>> + 'g>, Error> {
        let valuation = |prime, mut order: U| public::remove_power(order.words_mut(), prime);
        let exponents = |power: &PrimePower| {
            group.orders.iter().map(|order| valuation(power.prime, *order)).collect()
        };
        Ok(Box::new(OwnCoordinates(powers.iter().map(exponents).collect())))
    }

    fn charts_primes_together(&self) -> bool {
        true
    }

    fn sylow_basis_vartime(
        &self,
        group: &CyclicProduct<U>,
        prime: &Integer,
    ) -> Result<Option<Vec<SylowGenerator<Vec<U>>>>, Error> {
        let generator = |(slot, order)| {
            let (exponent, cofactor) = integer(order).split_power_vartime(prime);
            let mut element = group.identity();
            element[slot] = cofactor.modulo(&integer(order)).to();
            SylowGenerator { element, exponent }
        };
        Ok(Some(group.orders.iter().enumerate().map(generator).collect()))
    }

    /// In a slot of order n, ℓ kills exactly the multiples of n/ℓ. So an element is a vector modulo ℓ.
    fn are_independent_vartime(
        &self,
        group: &CyclicProduct<U>,
        prime: &Integer,
        socle: &[&Vec<U>],
    ) -> Result<bool, Error> {
        let digit = |(x, order)| integer(x).mul_vartime(prime).quotient_vartime(&integer(order));
        let mut echelon = Echelon::new(prime, group.orders.len());
        Ok(socle.iter().all(|element| {
            echelon.insert_vartime(&Vec::from_iter(element.iter().zip(&group.orders).map(digit)))
        }))
    }
}

/// The chart, which has nothing to compute. It holds the exponents.
struct OwnCoordinates(Vec<Vec<u32>>);

impl<U: Natural> HallChart<CyclicProduct<U>> for OwnCoordinates {
    fn exponents(&self) -> &[Vec<u32>] {
        &self.0
    }

    fn coordinates(
        &self,
        group: &CyclicProduct<U>,
        element: &Vec<U>,
        _: Timing,
    ) -> Result<Vec<Integer>, Error> {
        require_member(group.contains(element))?;
        Ok(Integer::list(element))
    }

    fn combine(&self, group: &CyclicProduct<U>, coordinates: &[Integer]) -> Vec<U> {
        group.reduce(coordinates)
    }
}
