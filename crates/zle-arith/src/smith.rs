//! The Smith form over Z/ℓ^e, with secret pivots.
//!
//! In this ring an entry of least valuation divides all the others. So each step moves such an
//! entry to the corner and clears its row and column, and no gcd is needed. The search reads every
//! entry, and the move is a masked swap with every row and column.

use alloc::vec::Vec;

use subtle::{ConditionallySelectable, ConstantTimeEq, ConstantTimeGreater};
use zeroize::{Zeroize, Zeroizing};

use crate::valuation::Divisor;
use crate::{Matrix, Natural};

/// Invertible matrices U and V with U·M·V = diag(ℓ^r₁, ℓ^r₂, …), all secret. `Debug` prints them.
#[derive(Clone, Debug)]
pub struct SmithForm<'r, U: Natural> {
    left: Matrix<'r, U>,
    valuations: Zeroizing<Vec<u32>>,
    right: Matrix<'r, U>,
}

impl<'r, U: Natural> SmithForm<'r, U> {
    /// U, the row operations.
    pub fn left(&self) -> &Matrix<'r, U> {
        &self.left
    }

    /// r₁ ≤ r₂ ≤ …, one for each place on the diagonal. A zero there has the valuation e.
    pub fn valuations(&self) -> &[u32] {
        &self.valuations
    }

    /// V, the column operations.
    pub fn right(&self) -> &Matrix<'r, U> {
        &self.right
    }
}

impl<U: Natural> Zeroize for SmithForm<'_, U> {
    fn zeroize(&mut self) {
        self.left.zeroize();
        self.valuations.zeroize();
        self.right.zeroize();
    }
}

impl<'r, U: Natural> Matrix<'r, U> {
    /// The Smith form.
    pub fn smith_form(&self) -> SmithForm<'r, U> {
        reduce(self.clone(), Self::identity(self.ring(), self.rows()))
    }
}

/// The Smith form of `matrix`, with U·`block` in place of U. Both have the same ring and rows.
///
/// Of several pivots the last is taken, and its unit goes into V: rows are never scaled.
pub fn reduce<'r, U: Natural>(
    mut matrix: Matrix<'r, U>,
    mut block: Matrix<'r, U>,
) -> SmithForm<'r, U> {
    let ring = matrix.ring();
    let rows = matrix.rows();
    let columns = matrix.columns();
    let mut right = Matrix::identity(ring, columns);
    let mut valuations = Vec::with_capacity(rows.min(columns));
    for corner in 0..rows.min(columns) {
        let pivot = Pivot::find(&matrix, corner);
        for row in corner + 1..rows {
            let swap = pivot.row.ct_eq(&(row as u64));
            matrix.conditional_swap_rows(corner, row, swap);
            block.conditional_swap_rows(corner, row, swap);
        }
        for column in corner + 1..columns {
            let swap = pivot.column.ct_eq(&(column as u64));
            matrix.conditional_swap_columns(corner, column, swap);
            right.conditional_swap_columns(corner, column, swap);
        }

        let power = Divisor::new(ring, pivot.valuation);
        let unit_inverse = power.invert_cofactor(&matrix[(corner, corner)]);
        for row in corner + 1..rows {
            let factor = power.divide(&matrix[(row, corner)]).0 * unit_inverse;
            matrix.subtract_row(row, corner, factor, corner + 1);
            block.subtract_row(row, corner, factor, 0);
        }
        // The pivot is now alone in its column, so column operations need only be recorded.
        (0..columns).for_each(|row| right[(row, corner)] *= unit_inverse);
        for column in corner + 1..columns {
            let factor = power.divide(&matrix[(corner, column)]).0;
            for row in 0..columns {
                let multiple = factor * right[(row, corner)];
                right[(row, column)] -= multiple;
            }
        }
        valuations.push(pivot.valuation);
    }
    SmithForm { left: block, valuations: Zeroizing::new(valuations), right }
}

/// The secret place of an entry of least valuation.
struct Pivot {
    valuation: u32,
    row: u64,
    column: u64,
}

impl Pivot {
    /// Searches below and to the right of `corner`, and stays there if all is zero.
    fn find<U: Natural>(matrix: &Matrix<'_, U>, corner: usize) -> Self {
        let valuation = matrix.ring().exponent();
        let mut pivot = Self { valuation, row: corner as u64, column: corner as u64 };
        for row in (corner..matrix.rows()).rev() {
            for column in (corner..matrix.columns()).rev() {
                let valuation = matrix[(row, column)].valuation();
                let is_lower = pivot.valuation.ct_gt(&valuation);
                pivot.valuation.conditional_assign(&valuation, is_lower);
                pivot.row.conditional_assign(&(row as u64), is_lower);
                pivot.column.conditional_assign(&(column as u64), is_lower);
            }
        }
        pivot
    }
}
