//! The isogenies of degree 2, 3 and 4, as in [`isogeny`](crate::formulas::isogeny). They map two points at a time.

use fp2::internal::Quad;
use fp2::{Field, terms};

use super::{Line, points};
use crate::formulas::isogeny::{self, Images, Quotients};
use crate::formulas::kummer::Xz;

impl<F: Field> Quotients for Line<F> {
    type Point = Quad<F>;

    fn multiply(&mut self, point: &mut Quad<F>, prime: u64, times: u32) {
        self.multiply_in_lanes(point, prime, times);
    }

    #[inline(never)]
    fn divide(&mut self, kernel: &Quad<F>, degree: u64, images: Images<'_, '_, Quad<F>>) {
        // Only degree 4 reads it.
        let mut four_zz = *kernel;
        self.set_codomain(kernel, degree, &mut four_zz);
        let mut both = *kernel;
        while let Some(first) = images.next() {
            let second = images.next();
            let other = second.as_deref().unwrap_or(first);
            both.set_sum(terms![first[0, 1, _, _], other[_, _, 0, 1]]);
            self.map(first, &both, degree, [kernel, &four_zz]);
            if let Some(second) = second {
                second.set_sum(terms![first[2, 3, _, _]]);
            }
        }
    }
}

impl<F: Field> Line<F> {
    /// The curve, out of the lanes.
    pub fn unpack(&self) -> isogeny::Line<F> {
        let [c24, a24, ..] = self.constants.unpack(self.constants.quads().field());
        isogeny::Line { a24, c24 }
    }

    /// A point, out of the lanes.
    pub fn unpack_point(point: &Quad<F>) -> Xz<F> {
        points(point, point.quads().field())[0]
    }

    #[inline(never)]
    fn set_codomain(&mut self, kernel: &Quad<F>, degree: u64, four_zz: &mut Quad<F>) {
        let Self { constants, rounds: [first, sums, ..] } = self;
        if degree == 2 {
            return constants.set_two_products(
                terms![kernel[1, 1, _, _], kernel[_, 0, _, _]],
                terms![kernel[1, 1, _, _], kernel[_, -0, _, _]],
            );
        }
        if degree == 3 {
            // (4Z, 3X + Z)
            sums.set_sum(terms![
                kernel[1, 1, _, _],
                kernel[1, 0, _, _],
                kernel[1, 0, _, _],
                kernel[1, 0, _, _]
            ]);
            // (XZ, (Z − X)(3X + Z), 16Z², (3X + Z)²)
            first.set_products(
                terms![kernel[0, 1, _, _], kernel[_, -0, _, _], sums[_, _, 0, 1]],
                terms![kernel[1, _, _, _], sums[_, 1, 0, 1]],
            );
            return constants
                .set_two_products(terms![first[0, 1, _, _]], terms![first[2, 3, _, _]]);
        }
        // (X², Z²)
        first.set_squares(terms![kernel[0, 1, _, _]]);
        constants.set_two_products(
            terms![first[1, 1, _, _], first[_, 0, _, _]],
            terms![first[1, 1, _, _], first[_, -0, _, _]],
        );
        four_zz.set_sum(&[terms![first[1, 1, _, _]][0]; 4]);
    }

    /// Writes the images of `both` points.
    #[inline(never)]
    fn map(
        &mut self,
        images: &mut Quad<F>,
        both: &Quad<F>,
        degree: u64,
        [kernel, four_zz]: [&Quad<F>; 2],
    ) {
        let [crossed, squares, norms, scaled, _] = &mut self.rounds;
        // u and v of each point
        crossed.set_products(
            terms![both[0, 0, 2, 2], both[1, -1, 3, -3]],
            terms![kernel[0, 0, 0, 0], kernel[-1, 1, -1, 1]],
        );
        let factors = terms![crossed[1, 1, 3, 3], crossed[0, -0, 2, -2]];
        if degree == 2 {
            return images.set_products(terms![both[0, 1, 2, 3]], factors);
        }
        if degree == 3 {
            squares.set_squares(factors);
            return images.set_products(terms![both[0, 1, 2, 3]], terms![squares[0, 1, 2, 3]]);
        }
        // X² − Z² of each, then its s and d, and its t. Neighbouring rounds are independent, so they overlap.
        norms.set_two_products(
            terms![both[0, 2, _, _], both[1, 3, _, _]],
            terms![both[0, 2, _, _], both[-1, -3, _, _]],
        );
        squares.set_squares(factors);
        scaled.set_two_products(terms![norms[0, 1, _, _]], terms![four_zz[0, 1, _, _]]);
        images.set_products(
            terms![scaled[0, 0, 1, 1], squares[0, -1, 2, -3]],
            terms![squares[0, 1, 2, 3]],
        );
    }
}
