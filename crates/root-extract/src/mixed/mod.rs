//! One equation in Z/ℓ^e₁ × … × Z/ℓ^e_k, on coordinates and in constant time. See [`several`] for more.
//!
//! A basis is the image of the standard one under an automorphism, so a solution is an automorphism
//! that takes the vector of coefficients to the point. Both are brought to a canonical form:
//!
//! 1. Units scale each entry to ℓ^v_i, with v_i = e_i for zero.
//! 2. Entry i clears entry j if v_i ≤ v_j and e_i − v_i ≥ e_j − v_j: it is no more divisible, and
//!    its order is no lower.
//! 3. At most one entry is left among the slots of each order. It moves to the first of them.
//!
//! The entries that are left mark the gaps of the height sequence, which no automorphism changes. So
//! there is a solution exactly when the two forms agree: reduce the one, and undo the other.
//!
//! Entries are held modulo the largest order. Entry i has a meaning only modulo ℓ^e_i.

mod automorphism;
mod several;

use alloc::vec::Vec;

use rand_core::Rng;
use subtle::{ConditionallySelectable, ConstantTimeEq, ConstantTimeGreater};
use zeroize::Zeroizing;
use zle_arith::internal::Divisor;
use zle_arith::{Matrix, Natural, Residue, Ring};

use self::automorphism::Automorphism;
use crate::NoSolution;
use crate::system::Candidate;

/// A solution. Both matrices have a column for each exponent. Several rows are leaked.
///
/// With a generator it is random, though not uniform: the canonical one, seen through a random
/// automorphism.
pub(crate) fn solve<'r, U: Natural>(
    exponents: &[u32],
    coefficients: &Matrix<'r, U>,
    point: &Matrix<'r, U>,
    rng: Option<&mut dyn Rng>,
) -> Candidate<'r, U> {
    let disguise = rng.map_or_else(
        || Automorphism::identity(0),
        |rng| Automorphism::random(point.ring(), exponents, rng),
    );
    let mut image = point.clone();
    disguise.apply(&mut image);
    let mut candidate = if point.rows() == 1 {
        let source = Canonical::new(exponents, coefficients.row(0));
        let target = Canonical::new(exponents, image.row(0));
        let mut basis = Matrix::identity(point.ring(), exponents.len());
        source.reduction.apply(&mut basis);
        target.reduction.undo(&mut basis);
        Candidate { basis, solvable: source.valuations.ct_eq(&target.valuations) }
    } else {
        let basis = several::automorphism_vartime(exponents, coefficients, &image);
        let solvable = u8::from(basis.is_some()).into();
        Candidate {
            basis: basis.unwrap_or_else(|| Matrix::identity(point.ring(), exponents.len())),
            solvable,
        }
    };
    disguise.undo(&mut candidate.basis);
    candidate
}

/// The reason that equations are unsolvable, given that they are. Leaks them.
pub(crate) fn diagnose_vartime<U: Natural>(
    exponents: &[u32],
    coefficients: &Matrix<'_, U>,
    point: &Matrix<'_, U>,
) -> NoSolution {
    let prime = point.ring().prime();
    if point.rows() > 1 {
        return NoSolution::UnequalHeights { prime };
    }
    let found = height_sequence_vartime(exponents, point.row(0));
    let needed = height_sequence_vartime(exponents, coefficients.row(0));
    let difference = (0..).zip(found.iter().zip(&needed)).find(|(_, (a, b))| a != b);
    match difference {
        Some((position, (&found_height, &needed_height))) if found.len() == needed.len() => {
            NoSolution::WrongHeight { prime, position, found: found_height, needed: needed_height }
        }
        _ => {
            let found = found.len() as u32;
            let needed = needed.len() as u32;
            NoSolution::WrongOrder { prime, equation: 0, found, needed }
        }
    }
}

/// The heights of x, ℓ·x, ℓ²·x, …, until the multiple is zero.
fn height_sequence_vartime<U: Natural>(exponents: &[u32], vector: &[Residue<'_, U>]) -> Vec<u32> {
    let valuations: Vec<u32> = vector.iter().map(Residue::valuation).collect();
    let height = |position| {
        let slots = valuations.iter().zip(exponents);
        slots.filter(|&(v, &e)| v + position < e).map(|(v, _)| v + position).min()
    };
    (0..).map_while(height).collect()
}

/// The vector (ℓ^v₁, …, ℓ^v_k), and an automorphism that takes a given vector to it.
struct Canonical<'r, U: Natural> {
    valuations: Zeroizing<Vec<u32>>,
    reduction: Automorphism<'r, U>,
}

impl<'r, U: Natural> Canonical<'r, U> {
    fn new(exponents: &[u32], vector: &[Residue<'r, U>]) -> Self {
        let valuations = Zeroizing::new(Vec::with_capacity(vector.len()));
        let mut form = Self { valuations, reduction: Automorphism::identity(vector.len()) };
        for (slot, (entry, exponent)) in vector.iter().zip(exponents).enumerate() {
            let v = entry.valuation();
            form.reduction.scale(slot, Divisor::new(entry.ring(), v).invert_cofactor(entry));
            form.valuations.push(u32::conditional_select(&v, exponent, v.ct_gt(exponent)));
        }
        for (source, entry) in vector.iter().enumerate() {
            for target in (0..vector.len()).filter(|&target| target != source) {
                form.clear_if_dominated(entry.ring(), exponents, source, target);
            }
        }
        for (slot, exponent) in exponents.iter().enumerate() {
            if let Some(first) = exponents[..slot].iter().position(|other| other == exponent) {
                let is_left = form.valuations[slot].ct_ne(exponent);
                let (before, after) = form.valuations.split_at_mut(slot);
                u32::conditional_swap(&mut before[first], &mut after[0], is_left);
                form.reduction.conditional_swap(first, slot, is_left);
            }
        }
        form
    }

    fn clear_if_dominated(
        &mut self,
        ring: &'r Ring<U>,
        exponents: &[u32],
        source: usize,
        target: usize,
    ) {
        let order = |slot: usize| exponents[slot].wrapping_sub(self.valuations[slot]);
        let low = self.valuations[source];
        let high = self.valuations[target];
        let is_dominated = !low.ct_gt(&high) & !order(target).ct_gt(&order(source));
        let factor = -ring.prime_power(high.wrapping_sub(low));
        let factor = Residue::conditional_select(&ring.zero(), &factor, is_dominated);
        self.reduction.shear(source, target, factor);
        self.valuations[target].conditional_assign(&exponents[target], is_dominated);
    }
}
