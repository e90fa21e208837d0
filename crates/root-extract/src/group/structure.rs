//! A group on coordinates, at some of its primes: solved prime by prime, and joined by the Chinese
//! remainder theorem. Nothing here depends on the group's type, so it is compiled once.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use rand_core::Rng;
use subtle::Choice;
use zle_arith::internal::{Crt, Integer, PrimePower, Timing};

use super::reborrow;
use crate::error::Error;
use crate::sylow::{Row, Store, Sylow};

/// Makes the ℓ-part with these exponents.
pub(super) type MakeSylow = fn(u64, &[u32]) -> Result<Box<dyn Sylow>, Error>;

/// The ℓ-parts of a group at some primes.
pub(super) struct Structure {
    /// The primes, each with its power in the group's exponent.
    pub powers: Vec<PrimePower>,
    /// The order of each slot of a basis, at these primes.
    pub orders: Vec<Integer>,
    parts: Vec<Box<dyn Sylow>>,
    crt: Crt,
}

/// Rows of coordinates, which mean nothing unless the verdict beside them is set.
pub(super) type Verdict = (Vec<Row>, Choice);

impl Structure {
    /// The structure at some `powers` of the group's `exponent`. At the i-th prime, slot j has order ℓ to the
    /// power `exponents[i][j]`.
    pub fn new(
        exponent: &Integer,
        powers: &[PrimePower],
        exponents: &[Vec<u32>],
        rank: usize,
        make: MakeSylow,
    ) -> Result<Self, Error> {
        let mut orders = vec![Integer::from(1); rank];
        let mut parts = Vec::new();
        for (&PrimePower { prime, .. }, exponents) in powers.iter().zip(exponents) {
            parts.push(make(prime, exponents)?);
            for (order, &exponent) in orders.iter_mut().zip(exponents) {
                *order = order.mul_vartime(&PrimePower { prime, exponent }.value());
            }
        }
        Ok(Self {
            powers: powers.to_vec(),
            orders,
            parts,
            crt: Crt::new_vartime(exponent, &PrimePower::values(powers)),
        })
    }

    /// Refuses several equations if an ℓ-part has mixed orders, which constant time cannot serve.
    pub fn require_supported(&self, equations: usize) -> Result<(), Error> {
        self.parts.iter().try_for_each(|part| part.require_supported(equations))
    }

    /// A basis in which each of the `points` has its `coefficients`.
    pub fn solve(
        &self,
        coefficients: &[Row],
        points: &[Row],
        mut rng: Option<&mut dyn Rng>,
        timing: Timing,
    ) -> Result<Verdict, Error> {
        self.join([self.orders.len(); 2], &mut |part, store| {
            Ok(part.solve(coefficients, points, reborrow(&mut rng), timing, store)?)
        })
    }

    /// One row: a k-th root of `point`.
    pub fn divide(&self, point: &Row, k: &Integer, timing: Timing) -> Result<Verdict, Error> {
        self.join([1, self.orders.len()], &mut |part, store| {
            Ok(part.divide(point, k, timing, store)?)
        })
    }

    /// The logs of the `points` in `basis`, each reduced modulo the order of its slot.
    pub fn logs(&self, basis: &[Row], points: &[Row]) -> Result<Verdict, Error> {
        let (mut rows, is_basis) = self
            .join([points.len(), self.orders.len()], &mut |part, store| {
                Ok(part.logs(basis, points, store))
            })?;
        for row in &mut rows {
            row.iter_mut().zip(&self.orders).for_each(|(log, order)| *log = log.modulo(order));
        }
        Ok((rows, is_basis))
    }

    /// Coefficients of the `generators` that give `point`, each below its generator's order.
    pub fn log_in_span_vartime(
        &self,
        point: &Row,
        generators: &[Row],
    ) -> Result<Option<Row>, Error> {
        let (rows, exists) = self.join([1, generators.len()], &mut |part, store| {
            Ok(part.log_in_span_vartime(point, generators, store))
        })?;
        let reduce = |(log, generator): (&Integer, _)| log.modulo(&self.order_vartime(generator));
        Ok(bool::from(exists).then(|| rows[0].iter().zip(generators).map(reduce).collect()))
    }

    fn order_vartime(&self, element: &Row) -> Integer {
        let in_slot = |(x, n): (&Integer, &Integer)| n.quotient_vartime(&x.gcd_vartime(n));
        element
            .iter()
            .zip(&self.orders)
            .map(in_slot)
            .fold(1.into(), |lcm, order| order.lcm_vartime(&lcm))
    }

    /// The rows whose residues at each prime are those that `work` stores for it.
    fn join(
        &self,
        [rows, columns]: [usize; 2],
        work: &mut dyn FnMut(&dyn Sylow, Store<'_>) -> Result<Choice, Error>,
    ) -> Result<Verdict, Error> {
        let mut sums = vec![vec![self.crt.zero(); columns]; rows];
        let mut holds = Choice::from(1);
        for (index, part) in self.parts.iter().enumerate() {
            holds &= work(&**part, &mut |row, column, words| {
                self.crt.add(&mut sums[row][column], index, words)
            })?;
        }
        sums.iter_mut().flatten().for_each(|sum| *sum = self.crt.reduce(sum));
        Ok((sums, holds))
    }
}
