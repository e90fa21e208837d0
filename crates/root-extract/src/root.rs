//! k-th roots in E\[ℓ^e\]: step 9 of Algorithm 2, for any k.
//!
//! With k = ℓ^r·s for a unit s, a root of K = k₁P′ + k₂Q′ exists when ℓ^r divides k₁ and k₂. It has the
//! coordinates s⁻¹·k_i/ℓ^r, and the others differ from it by E\[ℓ^r\].

use fp2::{Field, Natural};
use ph2d::internal::Scope;
use rand_core::Rng;
use ss_curve::Point;
use ss_curve::internal::require_member;
use subtle::Choice;
use zle_arith::Ring;
use zle_arith::internal::Timing;

use crate::error::{Error, NoSolution, require_solvable};
use crate::extractor::Extractor;
use crate::system::divide;

#[allow(clippy::missing_errors_doc, reason = "stated once, on the type")]
impl<F: Field> Extractor<F> {
    /// An R in E\[ℓ^e\] with k·R = `point`, for any k. For k = ℓ^r it is the root of Algorithm 2.
    pub fn root(&self, point: &Point<F>, k: &F::Uint) -> Result<Point<F>, Error> {
        self.root_in(point, k, None, self.scope(Timing::Constant)?)
    }

    /// A uniformly random one of those R.
    pub fn root_random<R: Rng + ?Sized>(
        &self,
        point: &Point<F>,
        k: &F::Uint,
        mut rng: &mut R,
    ) -> Result<Point<F>, Error> {
        self.root_in(point, k, Some(&mut rng), self.scope(Timing::Constant)?)
    }

    /// [`root`](Self::root) for any ℓ. Leaks the point, k and the answer.
    pub fn root_vartime(&self, point: &Point<F>, k: &F::Uint) -> Result<Point<F>, Error> {
        self.root_with_reason_vartime(point, k, None)
    }

    /// [`root_random`](Self::root_random) for any ℓ. Leaks the point, k and the answer.
    pub fn root_random_vartime<R: Rng + ?Sized>(
        &self,
        point: &Point<F>,
        k: &F::Uint,
        mut rng: &mut R,
    ) -> Result<Point<F>, Error> {
        self.root_with_reason_vartime(point, k, Some(&mut rng))
    }

    #[inline(never)]
    fn root_with_reason_vartime(
        &self,
        point: &Point<F>,
        k: &F::Uint,
        rng: Option<&mut dyn Rng>,
    ) -> Result<Point<F>, Error> {
        let r = self.ring().residue(k).valuation();
        self.root_in(point, k, rng, self.multiples_vartime(r)).or_else(|_| {
            // A log among the multiples of ℓ^r fails alike for a point outside E[ℓ^e] and for one with no root,
            // so the order tells them apart.
            self.basis.torsion().order_exponent(point)?;
            Err(NoSolution::NotDivisible { prime: self.ring().prime(), exponent: r }.into())
        })
    }

    #[inline(never)]
    fn root_in(
        &self,
        point: &Point<F>,
        k: &F::Uint,
        rng: Option<&mut dyn Rng>,
        scope: Scope,
    ) -> Result<Point<F>, Error> {
        let known = self.basis.lanes();
        let mut located = known.locate(self.curve().unwrap(point)?, scope);
        let exists = divide_row(self.ring(), &mut located.rows[0], k, rng);
        require_member(located.is_member)?;
        require_solvable(exists)?;
        Ok(self.curve().wrap(known.point_at(&mut located).to_affine()))
    }
}

/// Replaces coordinates by those of their usual k-th root or of a random one, and says whether there is any.
#[inline(never)]
pub(crate) fn divide_row<U: Natural>(
    ring: &Ring<U>,
    row: &mut [U; 2],
    k: &U,
    rng: Option<&mut dyn Rng>,
) -> Choice {
    let mut root = [ring.residue(&row[0]), ring.residue(&row[1])];
    let k = ring.residue(k);
    let r = k.valuation();
    let exists = divide(&mut root, &k, r);
    if let Some(rng) = rng {
        let step = ring.prime_power(ring.exponent().wrapping_sub(r));
        root.iter_mut().for_each(|coordinate| *coordinate += step * ring.random(rng));
    }
    *row = [root[0].value(), root[1].value()];
    exists
}
