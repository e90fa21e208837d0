//! Why a system in (Z/ℓ^e)^N has no solution.

use alloc::vec::Vec;

use zle_arith::{Matrix, Natural, Residue};

use super::Diagonal;
use crate::NoSolution;

/// The reason that a system is unsolvable, given that it is. Leaks the whole system.
pub(crate) fn diagnose_vartime<U: Natural>(
    coefficients: &Matrix<'_, U>,
    points: &Matrix<'_, U>,
) -> NoSolution {
    let prime = points.ring().prime();
    let exponent = points.ring().exponent();
    let order = |row: &[Residue<'_, U>]| {
        exponent - row.iter().map(Residue::valuation).min().unwrap_or(exponent)
    };
    for equation in 0..points.rows() {
        let found = order(points.row(equation));
        let needed = order(coefficients.row(equation));
        if found != needed {
            return NoSolution::WrongOrder { prime, equation, found, needed };
        }
    }
    // The roots exist exactly when the points satisfy every relation of the coefficients.
    let relations_hold = |&last: &usize| -> bool {
        Diagonal::new(&first_rows(coefficients, last + 1), &first_rows(points, last + 1))
            .roots()
            .1
            .into()
    };
    let equations: Vec<usize> = (0..points.rows()).collect();
    if equations.last().is_none_or(relations_hold) {
        return NoSolution::DependentPoints { prime };
    }
    NoSolution::BrokenRelation { prime, equation: equations.partition_point(relations_hold) }
}

fn first_rows<'r, U: Natural>(matrix: &Matrix<'r, U>, rows: usize) -> Matrix<'r, U> {
    Matrix::from_fn(matrix.ring(), rows, matrix.columns(), |i, j| matrix[(i, j)].value())
}
