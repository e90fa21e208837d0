//! Equations at a prime ℓ of any size, without a log: Algorithm 1, and step 3 of Algorithm 3.
//!
//! The coefficients are brought to echelon form modulo ℓ^e. An equation that has a unit pivot then reads
//! P_c + Σ a_f·P_f = K′, over the slots f that have no pivot or a later one, where K′ is a combination of the
//! points. So those points must be independent. Any completion of them gives the P_f without a pivot, and the
//! P_c follow from the last to the first. An equation that is left with no unit takes a root, and so a log,
//! unless it is 0 = K′.

use alloc::vec;
use alloc::vec::Vec;

use ph2d::internal::SylowGenerator;
use rand_core::Rng;
use zle_arith::Natural;
use zle_arith::internal::{Echelon, Integer, idempotent_vartime};

use super::{Equation, Group, Solver};
use crate::error::{Error, NoSolution};
use crate::sylow::Row;

/// An ℓ-part that has a known basis, and no chart.
pub(super) struct LargePart<'a, 'g, G: Group> {
    pub solver: &'a Solver<'g, G>,
    pub prime: &'a Integer,
    /// One for each slot of the group's basis. Those at the end that are trivial may be missing.
    pub generators: Vec<SylowGenerator<G::Element>>,
}

impl<G: Group> LargePart<'_, '_, G> {
    /// The slots whose order ℓ divides.
    fn slots(&self) -> Vec<usize> {
        (0..self.generators.len()).filter(|&slot| self.generators[slot].exponent > 0).collect()
    }

    fn times(&self, element: &G::Element, k: &Integer) -> G::Element {
        self.solver.group.multiply_vartime(element, &k.to())
    }

    fn combine(&self, scalars: &[Integer], terms: &[G::Element]) -> G::Element {
        let group = &self.solver.group;
        let terms = terms.iter().zip(scalars).map(|(term, k)| self.times(term, k));
        terms.fold(group.identity(), |sum, term| group.add(&sum, &term))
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
        let group = &self.solver.group;
        let slots = self.slots();
        let mut basis: Vec<_> =
            self.generators.iter().map(|generator| generator.element.clone()).collect();
        let Some(modulus) = slots.first().map(|&slot| self.order(slot)) else {
            return Ok(Some(basis));
        };
        if slots.iter().any(|&slot| self.order(slot) != modulus) {
            return Ok((equations.is_empty() && rng.is_none()).then_some(basis));
        }
        let coefficients = |equation: &Equation<_, G::Uint>| {
            slots
                .iter()
                .map(|&slot| Integer::trimmed_vartime(equation.coefficients[slot].words()))
                .collect()
        };
        let system =
            System::new(&modulus, slots.len(), equations.iter().map(coefficients).collect());
        let point = |index: usize| self.component(&equations[index].point);
        let points: Vec<_> = system.independent.iter().map(|&index| point(index)).collect();
        let below = modulus.quotient_vartime(self.prime);
        let mut socle: Vec<_> = points.iter().map(|point| self.times(point, &below)).collect();
        let holds = |(index, scalars): &(usize, Row)| {
            group.is_identity(&group.add(&point(*index), &self.combine(scalars, &points))).into()
        };
        if !system.relations.iter().all(holds) || !self.are_independent(&socle)? {
            return Err(NoSolution::AtLargePrime { bits: self.prime.bit_length_vartime() }.into());
        }
        if points.len() + system.relations.len() < equations.len() {
            return Ok(None);
        }

        // At such a prime the first random draw all but always serves. The known basis always does.
        let known: Vec<_> = slots.iter().map(|&slot| basis[slot].clone()).collect();
        let draws = rng.into_iter().flat_map(|rng| {
            (0..=known.len()).map(|_| {
                let scalars = known.iter().map(|_| Integer::random_below(&modulus, rng));
                self.combine(&Vec::from_iter(scalars), &known)
            })
        });
        let mut candidates = draws.chain(known.iter().cloned());
        let mut found = vec![group.identity(); slots.len()];
        let pivots = system.echelon.rows();
        for column in (0..slots.len()).filter(|&column| pivots.iter().all(|row| row.0 != column)) {
            loop {
                found[column] = candidates.next().ok_or(ph2d::Error::InconsistentGroup)?;
                socle.push(self.times(&found[column], &below));
                if self.are_independent(&socle)? {
                    break;
                }
                socle.pop();
            }
        }
        for (pivot, row) in pivots.iter().rev() {
            let (coefficients, scalars) = row.split_at(slots.len());
            let others = self.combine(coefficients, &found);
            found[*pivot] = group.add(&self.combine(scalars, &points), &group.negate(&others));
        }
        slots.iter().zip(found).for_each(|(&slot, element)| basis[slot] = element);
        Ok(Some(basis))
    }
}

/// What the coefficients alone decide. It does not depend on the group's type, so it is compiled once.
struct System {
    /// The equations that have a pivot.
    independent: Vec<usize>,
    /// A row for each of them: its coefficients, and then the scalars that combine their points to its K′.
    echelon: Echelon,
    /// Each equation whose coefficients vanish when a combination of those is added, with its scalars.
    relations: Vec<(usize, Row)>,
}

impl System {
    fn new(modulus: &Integer, width: usize, rows: Vec<Row>) -> Self {
        let extend = |row: &Row, place: Option<usize>| -> Row {
            let scalars = (0..width).map(|column| u64::from(Some(column) == place).into());
            row.iter().cloned().chain(scalars).collect()
        };
        let mut echelon = Echelon::new(modulus, width);
        let (independent, dependent): (Vec<_>, Vec<_>) = (0..rows.len()).partition(|&index| {
            echelon.insert_vartime(&extend(&rows[index], Some(echelon.rows().len())))
        });
        // A multiple of ℓ may vanish only by a pivot that came after it, so this is a second pass.
        let relation = |index: usize| {
            let mut rest = echelon.reduce_vartime(&extend(&rows[index], None));
            let scalars = rest.split_off(width);
            rest.iter().all(|entry| entry.is_zero().into()).then_some((index, scalars))
        };
        let relations = dependent.into_iter().filter_map(relation).collect();
        Self { independent, echelon, relations }
    }
}
