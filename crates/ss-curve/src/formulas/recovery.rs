//! Multiples of a full point from Montgomery's ladder, which ends at both kP and (k + 1)P and so fixes the sign.

use fp2::internal::Quads;
use fp2::{Field, Fp2, Natural};
use zle_arith::public;

use super::digits::Scalars;
use super::jacobian::{Affine, Jacobian};
use super::kummer::{Kummer, Xz};

impl<F: Field> Kummer<F> {
    /// kP on y² = x³ + ax + b, from kP and (k + 1)P on the x-line. P must not have order 2.
    #[inline(never)]
    pub(crate) fn recover_multiple(
        &self,
        a: &Fp2<F>,
        point: &Affine<F>,
        [multiple, next]: &[Xz<F>; 2],
    ) -> Affine<F> {
        let mut inverses = [multiple.z, next.z, point.y.double()];
        Fp2::invert_all_or_zero(&mut inverses);
        let x = self.short_abscissa(&(multiple.x * inverses[0]));
        let s = self.short_abscissa(&(next.x * inverses[1]));
        let finite = point.recover(a, [&x, &s], &inverses[2]);
        let finite = Affine::select(&finite, &point.negate_if(1.into()), next.z.is_zero());
        Affine::select(
            &finite,
            &Affine::identity(a.field()),
            multiple.z.is_zero() | point.is_identity,
        )
    }

    /// k ≥ 1 times any point. Leaks both.
    ///
    /// A step of the ladder costs less than a doubling and its share of an addition, and across the lanes less than
    /// the doubling alone. So only without them is the power of two left to doublings.
    #[inline(never)]
    pub fn multiply_vartime(&self, a: &Fp2<F>, point: &Affine<F>, mut k: F::Uint) -> Affine<F> {
        // The ladder fails at O and at the points of order 2, which an odd multiple leaves as they are.
        let is_regular = !bool::from(point.y.is_zero());
        let doubles = !is_regular || Quads::of(a.field()).is_none();
        let twos = if doubles { public::remove_power(k.words_mut(), 2) } else { 0 };
        let bits = k.bit_length_vartime();
        let mut multiple = *point;
        if bits > 1 && is_regular {
            let ends =
                Xz::ladder_from(&self.abscissa(point), &self.a24, &Scalars::splat(k.words()), bits);
            multiple = self.recover_multiple(a, point, &ends);
        }
        if twos > 0 { Jacobian::from(&multiple).double(a, twos).to_affine() } else { multiple }
    }
}
