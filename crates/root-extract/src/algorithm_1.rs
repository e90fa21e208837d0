//! Algorithm 1 of the paper: K = mP + nQ, where K has full order and ℓ does not divide both m and n.
//!
//! 1. Find K′ such that K and K′ generate E\[ℓ^e\].
//! 2. Set P = K′ and Q = n⁻¹(K − mK′).
//! 3. Return P, Q.
//!
//! K′ is always one of the known basis P′, Q′, so only Q costs a multiplication. The paper assumes
//! that ℓ does not divide n. If it does, m and n change roles, and so do P and Q.

use fp2::{Field, Natural};
use ss_curve::Point;
use ss_curve::internal::{Scalars, Terms, combine};
use subtle::{Choice, ConditionallySelectable};
use zle_arith::Residue;

use crate::equation::Equation;
use crate::error::Error;
use crate::extractor::Extractor;

/// A solution, in coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Solution<U> {
    /// Whether K′ is Q′, and not P′.
    pub completion_is_second: Choice,
    /// The coordinates of the point that is not K′.
    pub other: [U; 2],
    /// Whether that point is P, and not Q.
    pub is_swapped: Choice,
}

/// The algorithm on the coordinates of K, in constant time. Algorithm 2 ends with it.
pub(crate) fn algorithm_1<'r, U: Natural>(
    [k1, k2]: [Residue<'r, U>; 2],
    coefficients: [Residue<'r, U>; 2],
) -> Solution<U> {
    // Step 1. K and Q′ have the determinant k₁, and K and P′ have −k₂. One of them is a unit.
    let completion_is_second = k1.is_unit();

    // Step 2.
    let ([of_k, of_completion], is_swapped) = scalars(coefficients);
    let zero = k1.ring().zero();
    let first =
        of_k * k1 + Residue::conditional_select(&of_completion, &zero, completion_is_second);
    let second =
        of_k * k2 + Residue::conditional_select(&zero, &of_completion, completion_is_second);

    // Step 3.
    Solution { completion_is_second, other: [first.value(), second.value()], is_swapped }
}

/// Step 2's n⁻¹ and −m·n⁻¹, and whether m and n have changed roles for it.
#[inline(never)]
fn scalars<U: Natural>([mut m, mut n]: [Residue<'_, U>; 2]) -> ([Residue<'_, U>; 2], Choice) {
    let is_swapped = !n.is_unit();
    Residue::conditional_swap(&mut m, &mut n, is_swapped);
    // Only an unsolvable problem has no unit here, and its result is dropped.
    let inverse = n.invert().unwrap_or(n);
    ([inverse, -m * inverse], is_swapped)
}

impl<F: Field> Extractor<F> {
    /// The algorithm on the points themselves, for r = 0. It takes no log, and leaks everything.
    pub(crate) fn algorithm_1_vartime(
        &self,
        equation: &Equation<F>,
    ) -> Result<[Point<F>; 2], Error> {
        // Step 1.
        let completion =
            self.basis.torsion().complete_from_vartime(&equation.point, &self.basis.points())?;

        // Step 2.
        let (scalars, is_swapped) = scalars(self.residues(&equation.coefficients));
        let other = self.combine_basis(&scalars, [&equation.point, &completion])?;

        // Step 3.
        Ok(if is_swapped.into() { [other, completion] } else { [completion, other] })
    }

    /// A combination of two points that are known to be a basis.
    #[inline(never)]
    pub(crate) fn combine_basis(
        &self,
        [a, b]: &[Residue<'_, F::Uint>; 2],
        [p, q]: [&Point<F>; 2],
    ) -> Result<Point<F>, Error> {
        let (curve, a, b) = (self.curve(), a.value(), b.value());
        let (points, scalars) = (
            [*curve.unwrap(p)?, *curve.unwrap(q)?],
            [Scalars::splat(a.words()), Scalars::splat(b.words())],
        );
        let bits = self.ring().bits();
        Ok(curve.wrap(combine(curve.short_a(), &points, &scalars, bits, Terms::Basis).to_affine()))
    }
}
