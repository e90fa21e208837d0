//! Completing independent vectors to a basis of (Z/ℓ^e)^N, by masked elimination.
//!
//! Vectors are a basis exactly when they are one modulo ℓ. Each row that is accepted uses up a
//! column, the first in which it has a unit after elimination. The accepted rows and the standard
//! vectors of the unused columns always form a basis.

use alloc::vec;
use alloc::vec::Vec;

use rand_core::Rng;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::{DefaultIsZeroes, Zeroizing};
use zle_arith::{Matrix, Natural, Residue};

/// A random vector fails to be uniform with probability below 2 to the minus this.
const SAMPLING_BITS: u32 = 128;

/// A [`Choice`] that can be wiped.
#[derive(Clone, Copy)]
struct Flag(Choice);

impl Default for Flag {
    fn default() -> Self {
        Self(Choice::from(0))
    }
}

impl DefaultIsZeroes for Flag {}

/// A square matrix whose rows are accepted one after another.
pub(super) struct Completion<'r, U: Natural> {
    basis: Matrix<'r, U>,
    /// The rows of `basis`, less multiples of the accepted ones: zero in every used column.
    reduced: Matrix<'r, U>,
    unused: Zeroizing<Vec<Flag>>,
}

impl<'r, U: Natural> Completion<'r, U> {
    pub(super) fn new(rows: Matrix<'r, U>) -> Self {
        Self {
            unused: vec![Flag(Choice::from(1)); rows.columns()].into(),
            reduced: rows.clone(),
            basis: rows,
        }
    }

    pub(super) fn basis(&self) -> &Matrix<'r, U> {
        &self.basis
    }

    /// If the next row is free, and so zero, makes it the first unused standard vector.
    pub(super) fn fill_with_standard_vector(&mut self, row: usize, is_free: Choice) {
        let one = self.basis.ring().one();
        let mut searching = is_free;
        for (column, &Flag(unused)) in self.unused.iter().enumerate() {
            let is_first = searching & unused;
            self.basis[(row, column)].conditional_assign(&one, is_first);
            self.reduced[(row, column)].conditional_assign(&one, is_first);
            searching &= !unused;
        }
    }

    /// Accepts the next row, and says whether it is independent of those before it.
    pub(super) fn accept(&mut self, row: usize) -> Choice {
        let mut found = Choice::from(0);
        let mut is_pivot = |(entry, Flag(unused)): (&Residue<'r, U>, &mut Flag)| {
            let is_first = entry.is_unit() & !found;
            found |= is_first;
            *unused &= !is_first;
            Flag(is_first)
        };
        let column: Zeroizing<Vec<_>> = Zeroizing::new(
            self.reduced.row(row).iter().zip(self.unused.iter_mut()).map(&mut is_pivot).collect(),
        );
        // Scaling a later row by the pivot, a unit, spares an inversion.
        let pivot = self.reduced_entry(row, &column);
        for later in row + 1..self.reduced.rows() {
            let factor = self.reduced_entry(later, &column);
            for index in 0..column.len() {
                self.reduced[(later, index)] =
                    pivot * self.reduced[(later, index)] - factor * self.reduced[(row, index)];
            }
        }
        found
    }

    /// The entry of a reduced row in the one column that is set.
    fn reduced_entry(&self, row: usize, column: &[Flag]) -> Residue<'r, U> {
        let entries = self.reduced.row(row).iter().zip(column);
        entries.fold(self.basis.ring().zero(), |chosen, (entry, &Flag(is_set))| {
            Residue::conditional_select(&chosen, entry, is_set)
        })
    }

    /// Replaces the next row by a uniform choice among those with the same ℓ^r-th multiple.
    ///
    /// For r < e that adds a multiple of ℓ^(e−r), which changes nothing modulo ℓ. For r = e the row
    /// is free: any combination of the rows before it, plus a vector on the unused columns that is
    /// not zero modulo ℓ.
    pub(super) fn randomise<R: Rng + ?Sized>(&mut self, row: usize, r: u32, rng: &mut R) {
        let ring = self.basis.ring();
        let is_free = r.ct_eq(&ring.exponent());
        let mut free = Zeroizing::new(self.random_new_direction(row, rng));
        for (entry, direction) in self.reduced.row_mut(row).iter_mut().zip(free.iter()) {
            entry.conditional_assign(direction, is_free);
        }
        for earlier in 0..row {
            let factor = ring.random(rng);
            free.iter_mut().zip(self.basis.row(earlier)).for_each(|(sum, &x)| *sum += factor * x);
        }
        let kernel = ring.prime_power(ring.exponent().wrapping_sub(r));
        for (entry, free) in self.basis.row_mut(row).iter_mut().zip(free.iter()) {
            *entry += kernel * ring.random(rng);
            entry.conditional_assign(free, is_free);
        }
    }

    /// A uniform vector on the unused columns, among those that are not zero modulo ℓ.
    ///
    /// The lowest digits are drawn a fixed number of times, and the last draw that is not zero is
    /// kept. If all are, the standard vector that is already in the row stands in.
    fn random_new_direction<R: Rng + ?Sized>(
        &self,
        row: usize,
        rng: &mut R,
    ) -> Vec<Residue<'r, U>> {
        let ring = self.basis.ring();
        let unused_bits = ring.prime().ilog2() * (self.unused.len() - row) as u32;
        let mut digits: Zeroizing<Vec<u64>> =
            Zeroizing::new(self.basis.row(row).iter().map(|x| x.value().words()[0]).collect());
        let mut draw = digits.clone();
        for _ in 0..SAMPLING_BITS.div_ceil(unused_bits) {
            for (digit, &Flag(unused)) in draw.iter_mut().zip(self.unused.iter()) {
                *digit = u64::conditional_select(&0, &random_digit(ring.prime(), rng), unused);
            }
            let is_nonzero = draw.iter().fold(0, |any, digit| any | digit).ct_ne(&0);
            digits
                .iter_mut()
                .zip(draw.iter())
                .for_each(|(kept, new)| kept.conditional_assign(new, is_nonzero));
        }
        let prime = ring.prime_power(1);
        let lift = |(&digit, &Flag(unused))| {
            let entry = ring.residue(&U::from(digit)) + prime * ring.random(rng);
            Residue::conditional_select(&ring.zero(), &entry, unused)
        };
        digits.iter().zip(self.unused.iter()).map(lift).collect()
    }
}

/// ⌊ℓ·x⌋ for a random fraction x of 192 bits: a digit without a division or a rejection.
fn random_digit<R: Rng + ?Sized>(prime: u64, rng: &mut R) -> u64 {
    (0..3).fold(0, |carry, _| rng.next_u64().carrying_mul(prime, carry).1)
}
