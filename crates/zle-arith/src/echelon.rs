//! Gaussian elimination modulo ℓ^e with unit pivots, for a prime of any size and in variable time.
//!
//! It tells which vectors are independent modulo ℓ. Pivots that are not units, and secret entries, are for the
//! [Smith form](crate::SmithForm).

use alloc::vec::Vec;

use crate::integer::Integer;
use crate::words;

/// Rows that are independent modulo ℓ. Each has a 1 at its pivot, where the later rows have 0.
#[derive(Clone, Debug)]
pub struct Echelon {
    modulus: Integer,
    columns: usize,
    rows: Vec<(usize, Vec<Integer>)>,
}

impl Echelon {
    /// No rows, modulo a prime power. Pivots lie in the first `columns` entries of a row. Any further entries
    /// only undergo the row operations, and all rows must have equally many.
    pub fn new(modulus: &Integer, columns: usize) -> Self {
        Self { modulus: Integer::trimmed_vartime(modulus.words()), columns, rows: Vec::new() }
    }

    /// The column of each pivot and its row, in the order of their insertion.
    pub fn rows(&self) -> &[(usize, Vec<Integer>)] {
        &self.rows
    }

    /// `row`, less the combination of the rows that makes it zero at every pivot.
    pub fn reduce_vartime(&self, row: &[Integer]) -> Vec<Integer> {
        let modulus = &self.modulus;
        let mut sums: Vec<_> = row.iter().map(|entry| self.widen(&entry.modulo(modulus))).collect();
        for (pivot, known) in &self.rows {
            let factor = sums[*pivot].neg_mod(modulus);
            for (sum, entry) in sums.iter_mut().zip(known) {
                words::add_low_product(sum.words_mut(), entry.words(), factor.words());
            }
        }
        sums.iter().map(|sum| sum.modulo(modulus)).collect()
    }

    /// Takes in `row` if it is independent of the rows modulo ℓ, and says whether it was.
    pub fn insert_vartime(&mut self, row: &[Integer]) -> bool {
        let row = self.reduce_vartime(row);
        let is_unit = |entry: &Integer| entry.gcd_vartime(&self.modulus).is_one_vartime();
        let Some(pivot) = row[..self.columns].iter().rposition(is_unit) else { return false };
        let (inverse, _) = row[pivot].invert_mod(&self.modulus);
        let scale = |entry: &Integer| self.widen(&entry.mul_mod(&inverse, &self.modulus));
        self.rows.push((pivot, row.iter().map(scale).collect()));
        true
    }

    /// A residue with room for a sum of 2^64 products, which need then be reduced only when it is read.
    fn widen(&self, residue: &Integer) -> Integer {
        Integer::padded(residue.words(), 2 * self.modulus.words().len() + 1)
    }
}
