//! Matrices over Z/ℓ^e, and their elementary operations.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, CtOption};
use zeroize::{Zeroize, ZeroizeOnDrop};

use crate::{Error, Natural, Residue, Ring};

/// A matrix with a public shape and secret entries, which are erased when it is dropped. `Debug` prints them.
///
/// `matrix[(row, column)]` is an entry, and panics outside the shape.
#[derive(Clone, Debug)]
pub struct Matrix<'r, U: Natural> {
    ring: &'r Ring<U>,
    rows: usize,
    columns: usize,
    entries: Vec<Residue<'r, U>>,
}

impl<'r, U: Natural> Matrix<'r, U> {
    /// The matrix with these entries, row after row.
    ///
    /// # Errors
    ///
    /// If there are not `rows`·`columns` entries, or one is from another ring.
    pub fn new(
        ring: &'r Ring<U>,
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = Residue<'r, U>>,
    ) -> Result<Self, Error> {
        let matrix = Self { ring, rows, columns, entries: entries.into_iter().collect() };
        require_size(matrix.entries.len(), rows.saturating_mul(columns))?;
        if matrix.entries.iter().any(|entry| entry.ring() != ring) {
            return Err(Error::DifferentRings);
        }
        Ok(matrix)
    }

    /// The matrix whose entries are the classes of `entry(row, column)`.
    pub fn from_fn(
        ring: &'r Ring<U>,
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> U,
    ) -> Self {
        let mut matrix = Self::zero(ring, rows, columns);
        for row in 0..rows {
            for column in 0..columns {
                matrix[(row, column)] = ring.residue(&entry(row, column));
            }
        }
        matrix
    }

    /// The zero matrix.
    pub fn zero(ring: &'r Ring<U>, rows: usize, columns: usize) -> Self {
        Self { ring, rows, columns, entries: vec![ring.zero(); rows.saturating_mul(columns)] }
    }

    /// The identity matrix.
    pub fn identity(ring: &'r Ring<U>, size: usize) -> Self {
        let mut matrix = Self::zero(ring, size, size);
        (0..size).for_each(|index| matrix[(index, index)] = ring.one());
        matrix
    }

    /// The ring of the entries.
    pub fn ring(&self) -> &'r Ring<U> {
        self.ring
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One row. Panics outside the shape.
    #[inline]
    pub fn row(&self, row: usize) -> &[Residue<'r, U>] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// One row, to be changed. Panics outside the shape.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [Residue<'r, U>] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    /// `self`·`right`.
    ///
    /// # Errors
    ///
    /// If the rings differ, or `right` does not have one row for each column of `self`.
    pub fn product(&self, right: &Self) -> Result<Self, Error> {
        require_size(right.rows, self.columns)?;
        if self.ring != right.ring {
            return Err(Error::DifferentRings);
        }
        let mut product = Self::zero(self.ring, self.rows, right.columns);
        for row in 0..self.rows {
            for (inner, &factor) in self.row(row).iter().enumerate() {
                for (sum, &entry) in product.row_mut(row).iter_mut().zip(right.row(inner)) {
                    *sum += factor * entry;
                }
            }
        }
        Ok(product)
    }

    /// The inverse, if the determinant is a unit.
    ///
    /// # Errors
    ///
    /// If the matrix is not square.
    pub fn invert(&self) -> Result<CtOption<Self>, Error> {
        require_size(self.columns, self.rows)?;
        let smith = self.smith_form();
        let is_invertible = smith.valuations().last().unwrap_or(&0).ct_eq(&0);
        Ok(CtOption::new(smith.right().product(smith.left())?, is_invertible))
    }

    /// Exchanges rows `upper` < `lower` if `swap` is set.
    pub(crate) fn conditional_swap_rows(&mut self, upper: usize, lower: usize, swap: Choice) {
        let (above, below) = self.entries.split_at_mut(lower * self.columns);
        for (a, b) in above[upper * self.columns..][..self.columns].iter_mut().zip(below) {
            Residue::conditional_swap(a, b, swap);
        }
    }

    /// Exchanges columns `left` < `right` if `swap` is set.
    pub(crate) fn conditional_swap_columns(&mut self, left: usize, right: usize, swap: Choice) {
        for row in self.entries.chunks_exact_mut(self.columns) {
            let (before, after) = row.split_at_mut(right);
            Residue::conditional_swap(&mut before[left], &mut after[0], swap);
        }
    }

    /// Subtracts `factor` times row `source` from row `target`, from column `start` on.
    pub(crate) fn subtract_row(
        &mut self,
        target: usize,
        source: usize,
        factor: Residue<'r, U>,
        start: usize,
    ) {
        for column in start..self.columns {
            let multiple = factor * self[(source, column)];
            self[(target, column)] -= multiple;
        }
    }
}

fn require_size(found: usize, needed: usize) -> Result<(), Error> {
    if found == needed { Ok(()) } else { Err(Error::WrongShape { found, needed }) }
}

impl<'r, U: Natural> Index<(usize, usize)> for Matrix<'r, U> {
    type Output = Residue<'r, U>;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &Self::Output {
        &self.row(row)[column]
    }
}

impl<U: Natural> IndexMut<(usize, usize)> for Matrix<'_, U> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Self::Output {
        &mut self.row_mut(row)[column]
    }
}

/// Matrices of different shapes or rings are unequal.
impl<U: Natural> ConstantTimeEq for Matrix<'_, U> {
    fn ct_eq(&self, other: &Self) -> Choice {
        if (self.ring, self.rows, self.columns) != (other.ring, other.rows, other.columns) {
            return Choice::from(0);
        }
        self.entries.ct_eq(&other.entries)
    }
}

impl<U: Natural> Zeroize for Matrix<'_, U> {
    fn zeroize(&mut self) {
        self.entries.iter_mut().for_each(Zeroize::zeroize);
    }
}

impl<U: Natural> Drop for Matrix<'_, U> {
    fn drop(&mut self) {
        self.zeroize();
    }
}

impl<U: Natural> ZeroizeOnDrop for Matrix<'_, U> {}
