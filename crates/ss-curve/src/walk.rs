//! Random supersingular curves, by a walk of 2-isogenies.

use fp2::{Field, Fp2, Natural};
use rand_core::{Rng, SeedableRng};
use zle_arith::words;

use crate::error::Error;
use crate::sampling::{ChaCha20Rng, random_abscissa};
use crate::supersingular::Supersingular;
use crate::x_point::XPoint;

/// From this many steps up, finding a kernel costs less than a square root for each step.
const SHORTEST_CHAIN: u32 = 16;

impl<F: Field> Supersingular<F> {
    /// The end of a random walk of `steps` isogenies of degree 2 that never turns back, as a
    /// Montgomery curve with the same number of points. A walk as long as p has bits reaches about
    /// every such curve. Leaks the walk.
    ///
    /// # Errors
    ///
    /// None on a curve that has the order which [`new`](Self::new) found.
    pub fn random_walk_vartime<R: Rng + ?Sized>(
        &self,
        steps: u32,
        rng: &mut R,
    ) -> Result<Self, Error> {
        let (mut curve, mut left, twos) = (self.to_montgomery(), steps, self.max_exponent(2));
        while left.min(twos) >= SHORTEST_CHAIN
            && let Some(kernel) = curve.random_kernel(left.min(twos), rng)
        {
            curve = curve.isogeny(&kernel, 2, left.min(twos), &mut [])?;
            left -= left.min(twos);
        }
        curve.walk_by_roots(left, rng)
    }

    /// A point of order 2^`exponent` that is not above (0, 0), the way back. Every second draw gives one,
    /// so only a generator that is stuck finds none.
    fn random_kernel<R: Rng + ?Sized>(&self, exponent: u32, rng: &mut R) -> Option<XPoint<F>> {
        let (kummer, mut cofactor) = (self.kummer(), self.exponent());
        words::shift_right(cofactor.words_mut(), exponent);
        let draw = |_| {
            let mut stream = ChaCha20Rng::from_rng(rng);
            let xz =
                random_abscissa(kummer, &mut stream).xz.multiply_vartime(&kummer.a24, &cofactor);
            XPoint { xz, a24: kummer.a24 }
        };
        (0..128).map(draw).find(|kernel| {
            let [x, z] = kernel.double_repeatedly(exponent - 1).to_projective();
            !bool::from((x * z).is_zero())
        })
    }

    fn walk_by_roots<R: Rng + ?Sized>(&self, steps: u32, rng: &mut R) -> Result<Self, Error> {
        let (mut a, mut b) = (self.kummer().a(), self.kummer().b);
        let (one, two) = (Fp2::one(a.field()), Fp2::from_u64(a.field(), 2));
        for _ in 0..steps {
            // Dividing by (α, 0), for a root α of x² + Ax + 1, gives Bα·y² = x³ + (2 − 4α²)x² + x,
            // on which the way back is (0, 0) (Renes, <https://doi.org/10.1007/978-3-319-79063-3_11>).
            // A step costs one square root.
            let root = (a * a - two - two).sqrt().into_option().ok_or(Error::UnsupportedOrder)?;
            let alpha = (if rng.next_u32() & 1 == 1 { root } else { -root } - a).half();
            (a, b) = (two - (alpha + alpha) * (alpha + alpha), b * alpha);
        }
        Ok(Self::from_montgomery([a, if b.is_square().into() { one } else { b }], self.sign()))
    }
}
