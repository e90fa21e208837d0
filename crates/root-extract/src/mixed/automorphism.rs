//! Automorphisms of Z/ℓ^e₁ × … × Z/ℓ^e_k, as lists of elementary steps.
//!
//! The slots that a step touches are public, and its parameter is secret. A step that is not wanted
//! stays in the list, with a parameter that makes it do nothing.

use alloc::vec::Vec;

use rand_core::Rng;
use subtle::{Choice, ConditionallySelectable};
use zeroize::Zeroize;
use zle_arith::{Matrix, Natural, Residue, Ring};

pub(super) struct Automorphism<'r, U: Natural> {
    steps: Vec<Step<'r, U>>,
}

#[derive(Clone, Copy)]
enum Step<'r, U> {
    Scale { slot: usize, unit: Residue<'r, U> },
    Shear { source: usize, target: usize, factor: Residue<'r, U> },
    Swap { first: usize, second: usize, swap: Choice },
}

impl<'r, U: Natural> Automorphism<'r, U> {
    /// No steps yet. It has room for all that it will get, so that growing leaves no copy of them behind.
    pub(super) fn identity(rank: usize) -> Self {
        Self { steps: Vec::with_capacity(rank * (rank + 1)) }
    }

    /// A random scaling of each slot, and a random shear between each ordered pair.
    pub(super) fn random<R: Rng + ?Sized>(
        ring: &'r Ring<U>,
        exponents: &[u32],
        rng: &mut R,
    ) -> Self {
        let mut automorphism = Self::identity(exponents.len());
        for source in 0..exponents.len() {
            let draw = ring.random(rng);
            let unit = Residue::conditional_select(&(draw + ring.one()), &draw, draw.is_unit());
            automorphism.scale(source, unit);
            for target in (0..exponents.len()).filter(|&target| target != source) {
                let gap = exponents[target].saturating_sub(exponents[source]);
                automorphism.shear(source, target, ring.prime_power(gap) * ring.random(rng));
            }
        }
        automorphism
    }

    /// Appends the step x_slot ← unit·x_slot.
    pub(super) fn scale(&mut self, slot: usize, unit: Residue<'r, U>) {
        self.steps.push(Step::Scale { slot, unit });
    }

    /// Appends the step x_target ← x_target + factor·x_source. The target's order divides the factor times the
    /// source's order.
    pub(super) fn shear(&mut self, source: usize, target: usize, factor: Residue<'r, U>) {
        self.steps.push(Step::Shear { source, target, factor });
    }

    /// Appends a step that, if `swap` is set, exchanges the slots `first` < `second`, which have one order.
    pub(super) fn conditional_swap(&mut self, first: usize, second: usize, swap: Choice) {
        self.steps.push(Step::Swap { first, second, swap });
    }

    /// Maps each row to its image.
    pub(super) fn apply(&self, vectors: &mut Matrix<'r, U>) {
        self.steps.iter().for_each(|step| step.apply(vectors));
    }

    /// Maps each row to its preimage.
    pub(super) fn undo(&self, vectors: &mut Matrix<'r, U>) {
        self.steps.iter().rev().for_each(|step| step.inverse().apply(vectors));
    }
}

impl<'r, U: Natural> Step<'r, U> {
    fn apply(self, vectors: &mut Matrix<'r, U>) {
        for row in 0..vectors.rows() {
            let x = vectors.row_mut(row);
            match self {
                Self::Scale { slot, unit } => x[slot] *= unit,
                Self::Shear { source, target, factor } => x[target] += factor * x[source],
                Self::Swap { first, second, swap } => {
                    let (before, after) = x.split_at_mut(second);
                    Residue::conditional_swap(&mut before[first], &mut after[0], swap);
                }
            }
        }
    }

    fn inverse(self) -> Self {
        match self {
            Self::Scale { slot, unit } => Self::Scale { slot, unit: unit.invert().unwrap_or(unit) },
            Self::Shear { source, target, factor } => {
                Self::Shear { source, target, factor: -factor }
            }
            Self::Swap { .. } => self,
        }
    }
}

impl<U: Natural> Drop for Automorphism<'_, U> {
    fn drop(&mut self) {
        self.steps.clear();
        self.steps.spare_capacity_mut().zeroize();
    }
}
