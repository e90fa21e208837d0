//! Equations at a prime ℓ of any size, without a log: Algorithm 1, and step 3 of Algorithm 3.
//!
//! Gauss and Jordan's elimination runs on the coefficients modulo ℓ^e and on the points together. While
//! it finds unit pivots, each equation comes to read P_c + Σ a_f·P_f = K′, over the slots f that have
//! no pivot. So the K′ must be independent; any completion of them gives the P_f, and then the P_c.
//! An equation that is left with no unit takes a root, and so a log, unless it is 0 = K′.

use alloc::vec::Vec;

use ph2d::internal::SylowGenerator;
use rand_core::Rng;
use zle_arith::Natural;
use zle_arith::internal::{Integer, idempotent_vartime};

use super::{Equation, Group, Solver};
use crate::error::{Error, NoSolution};

/// An ℓ-part that has a known basis, and no chart.
pub(super) struct LargePart<'a, 'g, G: Group> {
    pub solver: &'a Solver<'g, G>,
    pub prime: &'a Integer,
    /// One for each slot of the group's basis. Those at the end that are trivial may be missing.
    pub generators: Vec<SylowGenerator<G::Element>>,
}

/// The coefficients at the slots that ℓ divides, and the point.
type Row<G> = (Vec<Integer>, <G as Group>::Element);

impl<G: Group> LargePart<'_, '_, G> {
    /// The slots whose order ℓ divides.
    fn slots(&self) -> Vec<usize> {
        (0..self.generators.len()).filter(|&slot| self.generators[slot].exponent > 0).collect()
    }

    fn times(&self, element: &G::Element, k: &Integer) -> G::Element {
        self.solver.group.multiply_vartime(element, &k.to())
    }

    /// The order of a slot.
    pub fn order(&self, slot: usize) -> Integer {
        self.prime.pow_vartime(self.generators.get(slot).map_or(0, |generator| generator.exponent))
    }

    /// The component of an element in this part.
    fn component(&self, element: &G::Element) -> G::Element {
        let exponent = Integer::trimmed_vartime(self.solver.group.exponent().words());
        let power = self.prime.pow_vartime(exponent.split_power_vartime(self.prime).0);
        self.times(element, &idempotent_vartime(&exponent, &power))
    }

    /// Whether elements that the orders of their slots kill are a basis of this part.
    pub fn is_basis(&self, elements: &[G::Element]) -> Result<bool, Error> {
        let socle = |slot| {
            self.times(
                &self.component(&elements[slot]),
                &self.order(slot).quotient_vartime(self.prime),
            )
        };
        self.are_independent(&self.slots().into_iter().map(socle).collect::<Vec<_>>())
    }

    fn are_independent(&self, socle: &[G::Element]) -> Result<bool, Error> {
        let Solver { group, shortcuts, .. } = self.solver;
        Ok(shortcuts.atlas().are_independent_vartime(group, self.prime, &Vec::from_iter(socle))?)
    }

    /// This part of each element of a solution, or `None` if finding it takes a log.
    pub fn solve(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
        rng: Option<&mut dyn Rng>,
    ) -> Result<Option<Vec<G::Element>>, Error> {
        let (group, slots) = (&self.solver.group, self.slots());
        let mut basis: Vec<_> =
            self.generators.iter().map(|generator| generator.element.clone()).collect();
        let Some(modulus) = slots.first().map(|&slot| self.order(slot)) else {
            return Ok(Some(basis));
        };
        if slots.iter().any(|&slot| self.order(slot) != modulus) {
            return Ok((equations.is_empty() && rng.is_none()).then_some(basis));
        }
        let refusal = NoSolution::AtLargePrime { bits: self.prime.bit_length_vartime() };

        let row = |equation: &Equation<G::Element, G::Uint>| {
            let coefficient =
                |&slot: &usize| Integer::new(equation.coefficients[slot].words()).modulo(&modulus);
            (slots.iter().map(coefficient).collect(), self.component(&equation.point))
        };
        let mut rows: Vec<Row<G>> = equations.iter().map(row).collect();
        let pivots = self.eliminate(&mut rows, &modulus);
        let (solved, left) = rows.split_at(pivots.len());
        let is_zero = |row: &&Row<G>| row.0.iter().all(|entry| entry.is_zero().into());
        let below = modulus.quotient_vartime(self.prime);
        let mut socle: Vec<_> = solved.iter().map(|(_, point)| self.times(point, &below)).collect();
        if left.iter().filter(is_zero).any(|(_, point)| !bool::from(group.is_identity(point)))
            || !self.are_independent(&socle)?
        {
            return Err(refusal.into());
        }
        if !left.iter().all(|row| is_zero(&row)) {
            return Ok(None);
        }

        // At such a prime the first random draw all but always serves. The known basis always does.
        let known: Vec<_> = slots.iter().map(|&slot| basis[slot].clone()).collect();
        let mut draws: Vec<_> = rng.map_or_else(Vec::new, |rng| {
            let mut scalars = || {
                known.iter().map(|_| Integer::random_below(&modulus, rng).to()).collect::<Vec<_>>()
            };
            (0..=known.len()).map(|_| group.linear_combination(&scalars(), &known)).collect()
        });
        draws.extend(known);
        let mut completion = Vec::new();
        for candidate in draws {
            socle.push(self.times(&candidate, &below));
            if self.are_independent(&socle)? {
                completion.push(candidate);
            } else {
                socle.pop();
            }
        }
        let free: Vec<_> = (0..slots.len()).filter(|column| !pivots.contains(column)).collect();
        if completion.len() != free.len() {
            return Err(ph2d::Error::InconsistentGroup.into());
        }
        for (&column, element) in free.iter().zip(completion) {
            basis[slots[column]] = element;
        }
        for ((coefficients, point), &pivot) in solved.iter().zip(&pivots) {
            let terms =
                free.iter().map(|&column| self.times(&basis[slots[column]], &coefficients[column]));
            basis[slots[pivot]] =
                terms.fold(point.clone(), |rest, term| group.add(&rest, &group.negate(&term)));
        }
        Ok(Some(basis))
    }

    /// Brings the rows with a unit pivot to the top, in reduced echelon form, and returns their columns.
    fn eliminate(&self, rows: &mut [Row<G>], modulus: &Integer) -> Vec<usize> {
        let mut pivots = Vec::new();
        for column in (0..rows.first().map_or(0, |row| row.0.len())).rev() {
            let top = pivots.len();
            let is_unit =
                |&row: &usize| !bool::from(rows[row].0[column].modulo(self.prime).is_zero());
            let Some(found) = (top..rows.len()).find(is_unit) else { continue };
            rows.swap(top, found);
            let scale = |(entries, point): &Row<G>, k: &Integer| -> Row<G> {
                (
                    entries.iter().map(|entry| entry.mul_mod(k, modulus)).collect(),
                    self.times(point, k),
                )
            };
            rows[top] = scale(&rows[top], &rows[top].0[column].invert_mod(modulus).0);
            for row in (0..rows.len()).filter(|&row| row != top) {
                let (entries, point) = scale(&rows[top], &rows[row].0[column].neg_mod(modulus));
                rows[row]
                    .0
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(sum, entry)| *sum = sum.add_mod(&entry, modulus));
                rows[row].1 = self.solver.group.add(&rows[row].1, &point);
            }
            pivots.push(column);
        }
        pivots
    }
}
