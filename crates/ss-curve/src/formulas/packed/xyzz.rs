//! Doubling and incomplete addition on the short model, in the EFD's coordinates (x, y) = (X/ZZ, Y/ZZZ) with
//! ZZ³ = ZZZ². They are a round shallower than Jacobian ones, and fill a quad.
//!
//! An addend comes from a table of plain elements, and enters the lanes without a product, as (x, y)/σ for the
//! [scale](Quads::scale) σ. It only ever meets ZZ and ZZZ, so those are kept times σ.

use fp2::internal::{Quad, Quads};
use fp2::{Field, Fp2, Lanes, terms};

/// A point that is doubled and added to.
pub struct Xyzz<F: Field> {
    /// (X, Y, σ·ZZ, σ·ZZZ), of weights up to 3, 2, 1 and 1.
    point: Quad<F>,
    /// (a/σ², 1/σ)
    constants: Quad<F>,
    addend: Quad<F>,
    rounds: [Quad<F>; 4],
}

impl<F: Field> Xyzz<F> {
    /// The point with these Jacobian coordinates, if the back end has quads.
    #[inline(always)]
    pub fn new<L: Lanes<Field = F>>(a: &Fp2<L>, jacobian: [&Fp2<L>; 3]) -> Option<Self> {
        Quads::of(a.field()).map(|quads| Self::in_lanes(quads, a, jacobian))
    }

    #[inline(never)]
    fn in_lanes<L: Lanes<Field = F>>(quads: Quads<F>, a: &Fp2<L>, [x, y, z]: [&Fp2<L>; 3]) -> Self {
        let [scale, inverse] = quads.scale(a.field());
        let zz = z * z * scale;
        Self {
            point: quads.pack(&[x, y, &zz, &(zz * z)]),
            constants: quads.pack(&[&(a * inverse * inverse), &inverse]),
            addend: quads.zero(),
            rounds: [quads.zero(); 4],
        }
    }

    /// Jacobian coordinates: (X·ZZ², Y·ZZZ², ZZZ).
    #[inline(never)]
    pub fn jacobian<L: Lanes<Field = F>>(&mut self, lanes: L) -> [Fp2<L>; 3] {
        let Self { point, constants, rounds: [unscaled, squares, jacobian, _], .. } = self;
        unscaled.set_two_products(terms![point[2, 3, _, _]], terms![constants[1, 1, _, _]]);
        squares.set_squares(terms![unscaled[0, 1, _, _]]);
        jacobian.set_products(
            terms![point[0, 1, 3, _]],
            terms![squares[0, 1, _, _], constants[_, _, 1, _]],
        );
        let [x, y, z, _] = jacobian.unpack(lanes);
        [x, y, z]
    }

    /// With V = 4Y², W = 2Y·V, S = X·V and the slope M = 3X² + a·ZZ², twice any point is
    /// (M² − 2S, M·(3S − M²) − W·Y, V·ZZ, W·ZZZ).
    #[inline(never)]
    pub fn double(&mut self) {
        let Self { point, constants, rounds: [squares, second, third, last], addend: slope } = self;
        // (V, X², ZZ²)
        squares.set_squares(terms![point[1, 0, 2, _], point[1, _, _, _]]);
        // (W, S, V·ZZ, a·ZZ²)
        second.set_products(
            terms![squares[0, 0, 0, 2]],
            terms![point[1, 0, 2, _], point[1, _, _, _], constants[_, _, _, 0]],
        );
        slope.set_sum(terms![second[3, _, _, _], squares[1, _, _, _], squares[1, _, _, _], squares[1, _, _, _]]);
        // (M², W·Y, ·, W·ZZZ)
        third.set_products(
            terms![slope[0, _, _, _], second[_, 0, _, 0]],
            terms![slope[0, _, _, _], point[_, 1, _, 3]],
        );
        let [s] = terms![second[1, _, _, _]];
        last.set_two_products(
            terms![slope[0, _, _, _]],
            &[*s, *s, *s, terms![third[-0, _, _, _]][0]],
        );
        point.set_sum(
            terms![third[0, -1, _, 3], second[-1, _, 2, _], second[-1, _, _, _], last[_, 0, _, _]],
        );
    }

    /// Adds (x, y). Both points must be finite, and they must not be equal.
    ///
    /// With U = x·ZZ, the run P = U − X, the rise R = y·ZZZ − Y and Q = X·P², the sum is
    /// (R² − (U + X)·P², R·(Q − X′) − Y·P³, ZZ·P², ZZZ·P³).
    #[inline(never)]
    pub fn add_distinct<L: Lanes<Field = F>>(&mut self, x: &Fp2<L>, y: &Fp2<L>) {
        let Self { point, addend, rounds: [scaled, squares, third, last], .. } = self;
        addend.set_unscaled(&[x, y]);
        // (U, y·ZZZ)
        scaled.set_two_products(terms![addend[0, 1, _, _]], terms![point[2, 3, _, _]]);
        // (P², R²)
        squares.set_squares(terms![scaled[0, 1, _, _], point[-0, -1, _, _]]);
        // (P³, Q, ZZ·P², (U + X)·P²)
        third.set_products(
            terms![scaled[0, _, _, 0], point[-0, 0, 2, 0]],
            terms![squares[0, 0, 0, 0]],
        );
        // (R·(Q − X′), Y·P³, ·, ZZZ·P³)
        last.set_products(
            terms![scaled[1, _, _, _], point[-1, 1, _, 3]],
            terms![third[1, 0, _, 0], third[3, _, _, _], squares[-1, _, _, _]],
        );
        point.set_sum(
            terms![squares[1, _, _, _], third[-3, _, 2, _], last[_, 0, _, 3], last[_, -1, _, _]],
        );
    }
}
