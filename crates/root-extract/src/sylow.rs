//! The algebra of one ℓ-part Z/ℓ^e₁ × … × Z/ℓ^e_k, on integers about as wide as its largest order.
//!
//! The caller's integers may be thousands of bits long where ℓ^e is one word. So they are reduced on
//! the way in, and the algebra is compiled here for a few widths, whatever fields and groups use it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use rand_core::Rng;
use subtle::Choice;
use zle_arith::crypto_bigint::{U64, U256, U1024, U8192};
use zle_arith::internal::{Integer, PrimePower, Timing};
use zle_arith::{Matrix, Natural, Residue, Ring};

use crate::error::{Error, NoSolution};
use crate::{mixed, system};

/// An integer for each slot of the group's basis.
pub(crate) type Row = Vec<Integer>;

/// Takes the row, the column and the words of an entry of a result. Columns are the group's slots,
/// and those with no ℓ-part get nothing. An entry counts only modulo its slot's power of ℓ.
pub(crate) type Store<'a> = &'a mut dyn FnMut(usize, usize, &[u64]);

/// An ℓ-part, whatever its width. A result means nothing unless the verdict that is returned is set;
/// in variable time, a verdict that is not becomes an error with the reason.
pub(crate) trait Sylow: Send + Sync {
    /// Refuses several equations if the orders differ.
    fn require_supported(&self, equations: usize) -> Result<(), Error>;

    /// A basis in which each of the `points` has its `coefficients`. Its rows are slots too.
    fn solve(
        &self,
        coefficients: &[Row],
        points: &[Row],
        rng: Option<&mut dyn Rng>,
        timing: Timing,
        store: Store<'_>,
    ) -> Result<Choice, NoSolution>;

    /// One row: a k-th root of `point`.
    fn divide(
        &self,
        point: &Row,
        k: &Integer,
        timing: Timing,
        store: Store<'_>,
    ) -> Result<Choice, NoSolution>;

    /// A row for each of the `points`: its log in `basis`, if that is one.
    fn logs(&self, basis: &[Row], points: &[Row], store: Store<'_>) -> Choice;

    /// One row, with a column for each of the `generators`: how they combine to `point`.
    fn log_in_span_vartime(&self, point: &Row, generators: &[Row], store: Store<'_>) -> Choice;

    /// The valuations on the diagonal of the Smith form.
    fn smith_valuations(&self, coefficients: &[Row]) -> Vec<u32>;
}

/// The ℓ-part whose slots have these `exponents`, where `U` holds the largest order.
pub(crate) fn sylow<U: Natural>(prime: u64, exponents: &[u32]) -> Result<Box<dyn Sylow>, Error> {
    if const { U::WORDS > U8192::WORDS } && width(prime, exponents) > U8192::WORDS {
        return AtWidth::<U>::boxed(prime, exponents);
    }
    at_own_width(prime, exponents)
}

fn at_own_width(prime: u64, exponents: &[u32]) -> Result<Box<dyn Sylow>, Error> {
    match width(prime, exponents) {
        ..=1 => AtWidth::<U64>::boxed(prime, exponents),
        2..=4 => AtWidth::<U256>::boxed(prime, exponents),
        5..=16 => AtWidth::<U1024>::boxed(prime, exponents),
        _ => AtWidth::<U8192>::boxed(prime, exponents),
    }
}

/// The largest order, or ℓ if all are 1.
fn largest(prime: u64, exponents: &[u32]) -> PrimePower {
    PrimePower { prime, exponent: exponents.iter().copied().fold(1, u32::max) }
}

fn width(prime: u64, exponents: &[u32]) -> usize {
    largest(prime, exponents).value().words().len()
}

/// A slot of the group's basis whose order ℓ divides.
struct Slot {
    index: usize,
    exponent: u32,
    /// ℓ to that exponent.
    order: Integer,
}

struct AtWidth<U> {
    /// The integers modulo the largest order.
    ring: Ring<U>,
    slots: Vec<Slot>,
    /// The slots' exponents, if they differ.
    mixed: Option<Vec<u32>>,
}

impl<U: Natural> AtWidth<U> {
    fn boxed(prime: u64, exponents: &[u32]) -> Result<Box<dyn Sylow>, Error> {
        let ring = Ring::with_any_prime(prime, largest(prime, exponents).exponent)?;
        let (slots, mixed) = slots(prime, exponents);
        Ok(Box::new(Self { ring, slots, mixed }))
    }

    /// The entries of some rows in this part's slots, each reduced modulo its slot's order.
    #[inline(never)]
    fn matrix(&self, rows: &[Row]) -> Matrix<'_, U> {
        Matrix::from_fn(&self.ring, rows.len(), self.slots.len(), |row, column| {
            let Slot { index, order, .. } = &self.slots[column];
            rows[row][*index].modulo(order).to()
        })
    }

    #[inline(never)]
    fn store(&self, row: usize, column: usize, entry: &Residue<'_, U>, store: Store<'_>) {
        let length = zle_arith::public::trim(self.ring.modulus().words()).len();
        store(row, column, &entry.value().words()[..length]);
    }

    fn store_row(&self, row: usize, entries: &[Residue<'_, U>], store: Store<'_>) {
        for (entry, slot) in entries.iter().zip(&self.slots) {
            self.store(row, slot.index, entry, store);
        }
    }

    /// Whether each row is killed by the order of the slot with its number, which may be 1.
    fn orders_fit(&self, rows: &Matrix<'_, U>) -> Choice {
        let mut fit = Choice::from(1);
        for row in 0..rows.rows() {
            let own =
                self.slots.iter().find(|slot| slot.index == row).map_or(0, |slot| slot.exponent);
            for (&entry, slot) in
                rows.row(row).iter().zip(&self.slots).filter(|(_, slot)| slot.exponent > own)
            {
                // ℓ^own·x is zero modulo ℓ^slot exactly when ℓ^(e − slot) times that is, modulo ℓ^e.
                fit &= (self.ring.prime_power(self.ring.exponent() - slot.exponent + own) * entry)
                    .is_zero();
            }
        }
        fit
    }
}

fn slots(prime: u64, exponents: &[u32]) -> (Vec<Slot>, Option<Vec<u32>>) {
    let slot = |(index, &exponent)| Slot {
        index,
        exponent,
        order: PrimePower { prime, exponent }.value(),
    };
    let slots: Vec<_> =
        exponents.iter().enumerate().filter(|(_, exponent)| **exponent > 0).map(slot).collect();
    let is_mixed = slots.iter().any(|slot| slot.exponent != slots[0].exponent);
    let mixed = is_mixed.then(|| slots.iter().map(|slot| slot.exponent).collect());
    (slots, mixed)
}

impl<U: Natural> Sylow for AtWidth<U> {
    fn require_supported(&self, equations: usize) -> Result<(), Error> {
        if equations > 1 && self.mixed.is_some() {
            Err(Error::Unsupported { prime: self.ring.prime() })
        } else {
            Ok(())
        }
    }

    fn solve(
        &self,
        coefficients: &[Row],
        points: &[Row],
        rng: Option<&mut dyn Rng>,
        timing: Timing,
        store: Store<'_>,
    ) -> Result<Choice, NoSolution> {
        // Mixed orders take at least one equation, and 0 = 0 asks nothing.
        let matrix = |rows: &[Row]| match self.mixed {
            Some(_) if rows.is_empty() => Matrix::zero(&self.ring, 1, self.slots.len()),
            _ => self.matrix(rows),
        };
        let coefficients = &matrix(coefficients);
        let points = &matrix(points);
        let candidate = match &self.mixed {
            Some(exponents) => mixed::solve(exponents, coefficients, points, rng),
            None => system::solve(coefficients, points, rng),
        };
        if timing == Timing::Variable && !bool::from(candidate.solvable) {
            return Err(match &self.mixed {
                Some(exponents) => mixed::diagnose_vartime(exponents, coefficients, points),
                None => system::diagnose_vartime(coefficients, points),
            });
        }
        for (row, slot) in self.slots.iter().enumerate() {
            self.store_row(slot.index, candidate.basis.row(row), store);
        }
        Ok(candidate.solvable)
    }

    fn divide(
        &self,
        point: &Row,
        k: &Integer,
        timing: Timing,
        store: Store<'_>,
    ) -> Result<Choice, NoSolution> {
        let k = self.ring.residue(&k.modulo(&Integer::new(self.ring.modulus().words())).to());
        let mut root = self.matrix(core::slice::from_ref(point));
        let r = k.valuation();
        let exists = system::divide(root.row_mut(0), &k, r);
        if timing == Timing::Variable && !bool::from(exists) {
            return Err(NoSolution::NotDivisible { prime: self.ring.prime(), exponent: r });
        }
        self.store_row(0, root.row(0), store);
        Ok(exists)
    }

    /// Let the rows of A be the coordinates of the given elements. They are a basis exactly when each
    /// is killed by the order of its slot, and A is invertible modulo ℓ. The log of c is then c·A⁻¹.
    fn logs(&self, basis: &[Row], points: &[Row], store: Store<'_>) -> Choice {
        const SHAPES: &str = "every matrix has a column for each slot";
        let given = self.matrix(basis);
        let rank = self.slots.len();
        let mut square = Matrix::zero(&self.ring, rank, rank);
        for (row, slot) in self.slots.iter().enumerate() {
            square.row_mut(row).copy_from_slice(given.row(slot.index));
        }
        let smith = square.smith_form();
        let logs = self
            .matrix(points)
            .product(smith.right())
            .expect(SHAPES)
            .product(smith.left())
            .expect(SHAPES);
        for row in 0..logs.rows() {
            self.store_row(row, logs.row(row), store);
        }
        self.orders_fit(&given)
            & subtle::ConstantTimeEq::ct_eq(smith.valuations().last().unwrap_or(&0), &0)
    }

    fn log_in_span_vartime(&self, point: &Row, generators: &[Row], store: Store<'_>) -> Choice {
        // An equation for each slot, scaled so that it holds modulo the largest order.
        let equations = |rows: &[Row]| {
            let entries = self.matrix(rows);
            let scales: Vec<_> = self
                .slots
                .iter()
                .map(|slot| self.ring.prime_power(self.ring.exponent() - slot.exponent))
                .collect();
            Matrix::from_fn(&self.ring, scales.len(), rows.len(), |slot, row| {
                (entries[(row, slot)] * scales[slot]).value()
            })
        };
        let solution =
            system::solve_linear(equations(generators), equations(core::slice::from_ref(point)));
        let exists = solution.is_some();
        if let Some(logs) = solution.into_option() {
            (0..logs.rows()).for_each(|row| self.store(0, row, &logs[(row, 0)], store));
        }
        exists
    }

    fn smith_valuations(&self, coefficients: &[Row]) -> Vec<u32> {
        // No row operations are kept: for many equations they would be a large square.
        let nothing = Matrix::zero(&self.ring, coefficients.len(), 0);
        zle_arith::internal::smith_reduce(self.matrix(coefficients), nothing).valuations().to_vec()
    }
}
