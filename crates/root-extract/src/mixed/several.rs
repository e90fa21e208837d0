//! Several equations in Z/ℓ^e₁ × … × Z/ℓ^e_k, in variable time.
//!
//! Let the rows of X be the coefficients, and those of Y the points. A solution is an automorphism A
//! with X·A = Y. **One exists exactly when there are endomorphisms F and G with X·F = Y and Y·G = X**,
//! and each of those is a linear system.
//!
//! For then B = 1 − F·G has X·B = 0, so X·(F + B·C) = Y for any C. An endomorphism is invertible when
//! its diagonal blocks, one for each order, are invertible modulo ℓ. In a block, the columns of F and
//! B span everything, as F·G + B = 1. So a column of B can be added to each column of F that depends
//! on those before it, until all are independent.

use alloc::vec::Vec;

use zle_arith::internal::{Echelon, Integer};
use zle_arith::{Matrix, Natural, Residue};

use crate::system::solve_linear;

/// An automorphism that takes each row of `coefficients` to that of `points`, if there is one.
pub(super) fn automorphism_vartime<'r, U: Natural>(
    exponents: &[u32],
    coefficients: &Matrix<'r, U>,
    points: &Matrix<'r, U>,
) -> Option<Matrix<'r, U>> {
    let forward = endomorphism(exponents, coefficients, points)?;
    let round_trip = forward.product(&endomorphism(exponents, points, coefficients)?).ok()?;
    let identity = Matrix::identity(points.ring(), exponents.len());
    let defect = |row, column| identity[(row, column)] - round_trip[(row, column)];

    let mut automorphism = forward.clone();
    for block in blocks(exponents) {
        let mut span = Echelon::new(&points.ring().prime().into(), block.len());
        let mut extends = |entry: &dyn Fn(usize) -> Residue<'r, U>| {
            let integer = |&row| Integer::trimmed_vartime(entry(row).value().words());
            span.insert_vartime(&Vec::from_iter(block.iter().map(integer)))
        };
        let dependent: Vec<_> =
            block.iter().filter(|&&column| !extends(&|row| forward[(row, column)])).collect();
        let spare = block.iter().filter(|&&column| extends(&|row| defect(row, column)));
        for (&target, &source) in dependent.into_iter().zip(spare) {
            (0..exponents.len()).for_each(|row| automorphism[(row, target)] += defect(row, source));
        }
    }
    Some(automorphism)
}

/// The slots of each order.
fn blocks(exponents: &[u32]) -> Vec<Vec<usize>> {
    let mut slots: Vec<_> = (0..exponents.len()).collect();
    slots.sort_by_key(|&slot| exponents[slot]);
    slots.chunk_by(|&a, &b| exponents[a] == exponents[b]).map(<[_]>::to_vec).collect()
}

/// An endomorphism F with `from`·F = `to`. Its column j counts modulo ℓ^e_j, and has a multiple of
/// ℓ^(e_j − e_i) in row i wherever e_i is smaller.
fn endomorphism<'r, U: Natural>(
    exponents: &[u32],
    from: &Matrix<'r, U>,
    to: &Matrix<'r, U>,
) -> Option<Matrix<'r, U>> {
    let ring = from.ring();
    let rank = exponents.len();
    let mut map = Matrix::zero(ring, rank, rank);
    for block in blocks(exponents) {
        let exponent = exponents[block[0]];
        let gaps: Vec<_> = exponents
            .iter()
            .map(|&other| ring.prime_power(exponent.saturating_sub(other)))
            .collect();
        // Times this, an equation modulo ℓ^e_j is one in the ring.
        let scale = ring.prime_power(ring.exponent() - exponent);
        let left = Matrix::from_fn(ring, from.rows(), rank, |row, slot| {
            (from[(row, slot)] * gaps[slot] * scale).value()
        });
        let right = Matrix::from_fn(ring, to.rows(), block.len(), |row, k| {
            (to[(row, block[k])] * scale).value()
        });
        let quotients = solve_linear(left, right).into_option()?;
        for (row, &gap) in gaps.iter().enumerate() {
            block
                .iter()
                .zip(quotients.row(row))
                .for_each(|(&column, &entry)| map[(row, column)] = entry * gap);
        }
    }
    Some(map)
}
