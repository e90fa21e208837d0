//! Doubling, tripling and differential addition, as in [`kummer`](crate::formulas::kummer).

use fp2::internal::{Quad, Quads, Term};
use fp2::{Field, Fp2, Lanes, terms};
use subtle::Choice;

use super::points;
use crate::formulas::kummer::Xz;

/// A Montgomery curve, and room for the rounds of its formulas.
pub struct Line<F: Field> {
    /// (c24, a24, ·, ·), where (A + 2)/4 is their quotient. A ladder keeps (Z, X) of its difference after them.
    pub(super) constants: Quad<F>,
    pub(super) rounds: [Quad<F>; 5],
}

impl<F: Field> Line<F> {
    /// The curve with these constants, if the back end has quads.
    #[inline(always)]
    pub fn new<L: Lanes<Field = F>>(constants: &[&Fp2<L>]) -> Option<Self> {
        Quads::of(constants[0].field()).map(|quads| Self::in_lanes(quads, constants))
    }

    /// The curve with these constants, whatever the back end has become.
    #[inline(always)]
    pub fn in_lanes<L: Lanes<Field = F>>(quads: Quads<F>, constants: &[&Fp2<L>]) -> Self {
        Self { constants: quads.pack(constants), rounds: [quads.zero(); 5] }
    }

    /// Elements in this curve's lanes.
    pub fn pack<L: Lanes<Field = F>>(&self, elements: &[&Fp2<L>]) -> Quad<F> {
        self.constants.quads().pack(elements)
    }

    /// `prime`^`times` times a point, where `prime` is 2 or 3.
    #[inline(never)]
    pub fn multiple<L: Lanes<Field = F>>(
        &mut self,
        point: &Xz<L>,
        prime: u64,
        times: u32,
    ) -> Xz<L> {
        let mut multiple = self.pack(&[&point.x, &point.z]);
        self.multiply_in_lanes(&mut multiple, prime, times);
        points(&multiple, point.x.field())[0]
    }

    #[inline(never)]
    pub(super) fn multiply_in_lanes(&mut self, point: &mut Quad<F>, prime: u64, times: u32) {
        for _ in 0..times {
            if prime == 2 { self.xdbl(point) } else { self.xtpl(point) }
        }
    }

    /// Doubles the first point of a quad, and spoils the second.
    #[inline(never)]
    pub(super) fn xdbl(&mut self, point: &mut Quad<F>) {
        let Self { constants, rounds: [squares, scaled, ..] } = self;
        // (s, d)
        squares.set_squares(terms![point[0, 0, _, _], point[1, -1, _, _]]);
        // (c24·d, a24·(s − d))
        scaled.set_two_products(
            terms![squares[1, 0, _, _], squares[_, -1, _, _]],
            terms![constants[0, 1, _, _]],
        );
        point.set_two_products(
            terms![squares[0, 0, _, _], squares[_, -1, _, _]],
            terms![scaled[0, 0, _, _], scaled[_, 1, _, _]],
        );
    }

    /// Triples the first point of a quad, and spoils the second.
    #[inline(never)]
    fn xtpl(&mut self, point: &mut Quad<F>) {
        let Self { constants, rounds: [squares, scaled, terms, factors, tripled] } = self;
        // (s, d, 4X², 4Z²)
        squares.set_squares(terms![point[0, 0, 0, 1], point[1, -1, 0, 1]]);
        // (c24·d, a24·(s − d)), whose sum is q
        scaled.set_two_products(
            terms![squares[1, 0, _, _], squares[_, -1, _, _]],
            terms![constants[0, 1, _, _]],
        );
        // (s·c24·d, 4qZ², 4qX²)
        terms.set_products(
            terms![squares[0, 3, 2, _]],
            terms![scaled[0, 0, 0, _], scaled[_, 1, 1, _]],
        );
        factors.set_squares(terms![terms[0, 0, _, _], terms[-1, -2, _, _]]);
        tripled.set_two_products(terms![point[0, 1, _, _]], terms![factors[0, 1, _, _]]);
        point.set_sum(terms![tripled[0, 1, _, _]]);
    }

    /// A ladder's step: twice the first point, or where `swap` is set twice the second, and then the sum of the two.
    /// `c24` must be 1. The double's Z has weight 3.
    ///
    /// With e = s − d, that Z is e·(d + a24·e) = s·d − d² + a24·e², which leaves the second round only squares.
    #[inline(never)]
    pub(super) fn xdbladd(&mut self, pair: &mut Quad<F>, swap: Choice) {
        let Self { constants, rounds: [first, squares, last, ..] } = self;
        let both = pair.exchanged_if(swap);
        // (s, d, u, v)
        first.set_products(
            terms![both[0, 0, 0, 0], both[1, -1, 1, -1]],
            terms![both[0, 0, 2, 2], both[1, -1, -3, 3]],
        );
        // (d², e², (u + v)², (u − v)²)
        squares.set_squares(terms![first[1, 0, 2, 2], first[_, -1, 3, -3]]);
        // (s·d, a24·e², and the sum)
        last.set_products(
            terms![first[0, _, _, _], squares[_, 1, 2, 3]],
            terms![first[1, _, _, _], constants[_, 1, 2, 3]],
        );
        pair.set_sum(terms![last[0, 0, 2, 3], last[_, 1, _, _], squares[_, -0, _, _]]);
    }

    /// Adds a point to each of the two in `sums`. The `addends` are X − Z and X + Z of each, and the `differences`
    /// are two abscissas.
    #[inline(never)]
    pub(super) fn xadd_twice(
        &mut self,
        sums: &mut Quad<F>,
        addends: &[Term<'_>],
        differences: &[Term<'_>],
    ) {
        let [.., crossed, squares, scaled] = &mut self.rounds;
        // u and v of each sum
        crossed.set_products(terms![sums[0, 0, 2, 2], sums[1, -1, 3, -3]], addends);
        // (u + v)² and (u − v)² of each
        squares.set_squares(terms![crossed[0, 0, 2, 2], crossed[1, -1, 3, -3]]);
        scaled.set_two_products(terms![squares[1, 3, _, _]], differences);
        sums.set_sum(terms![squares[0, _, 2, _], scaled[_, 0, _, 1]]);
    }
}
