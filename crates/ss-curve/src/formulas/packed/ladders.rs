//! What each ladder keeps in the lanes, and its step. The loops that call them say what they compute.

use fp2::internal::Quad;
use fp2::{Field, Fp2, Lanes, terms};
use subtle::Choice;

use super::{Line, points};
use crate::formulas::kummer::Xz;

/// A point that is doubled at each step, and the points that it is added to: Montgomery's ladder and the cubical ones.
pub struct Chains<F: Field> {
    line: Line<F>,
    /// The doubled point, and its partner if it has one.
    pair: Quad<F>,
    has_partner: bool,
    /// Two more sums, and two choices for the abscissas of their differences.
    sums: Option<[Quad<F>; 2]>,
}

impl<F: Field> Chains<F> {
    /// If the back end has quads. A `partner` comes with the abscissa of its difference from the `doubled` point.
    #[inline(always)]
    pub fn new<L: Lanes<Field = F>>(
        a24: &Fp2<L>,
        doubled: &Xz<L>,
        partner: Option<(&Xz<L>, &Fp2<L>)>,
    ) -> Option<Self> {
        if const { L::COUNT > 1 } {
            return None;
        }
        let one = Fp2::one(a24.field());
        let (added, x) = partner.unwrap_or((doubled, &one));
        let line = Line::new(&[&one, a24, &one, x])?;
        let pair = line.pack(&[&doubled.x, &doubled.z, &added.x, &added.z]);
        Some(Self { line, pair, has_partner: partner.is_some(), sums: None })
    }

    /// Takes two more sums along.
    pub fn carry<L: Lanes<Field = F>>(
        &mut self,
        [p, q]: &[Xz<L>; 2],
        [xs, others]: [&[Fp2<L>; 2]; 2],
    ) {
        self.sums = Some([
            self.line.pack(&[&p.x, &p.z, &q.x, &q.z]),
            self.line.pack(&[&xs[0], &xs[1], &others[0], &others[1]]),
        ]);
    }

    /// Where `swap` is set, the doubled point and its partner first change places. Where `is_other` is, the
    /// sums take their second differences.
    #[inline(never)]
    pub fn step(&mut self, swap: Choice, is_other: Choice) {
        let Self { line, pair, .. } = self;
        if let Some([sums, differences]) = &mut self.sums {
            let doubled = pair.exchanged_if(swap);
            let chosen = differences.exchanged_if(is_other);
            line.xadd_twice(
                sums,
                terms![doubled[0, 0, 0, 0], doubled[-1, 1, -1, 1]],
                terms![chosen[0, 1, _, _]],
            );
        }
        if self.has_partner { line.xdbladd(pair, swap) } else { line.xdbl(pair) }
    }

    /// The doubled point and its partner.
    pub fn pair<L: Lanes<Field = F>>(&self, lanes: L) -> [Xz<L>; 2] {
        points(&self.pair, lanes)
    }

    /// The sums that it [carries](Self::carry).
    pub fn sums<L: Lanes<Field = F>>(&self, lanes: L) -> Option<[Xz<L>; 2]> {
        self.sums.as_ref().map(|[sums, _]| points(sums, lanes))
    }
}

/// The state of [`three_point`](crate::formulas::ladders::three_point).
pub struct ThreePoint<F: Field> {
    line: Line<F>,
    /// The doubled point, and the one that changed last.
    stepped: Quad<F>,
    /// That one again, and the other.
    pair: Quad<F>,
    /// The line's constants and the doubled point, before a step.
    saved: [Quad<F>; 2],
}

impl<F: Field> ThreePoint<F> {
    /// If the back end has quads.
    #[inline(always)]
    pub fn new(a24: &Fp2<F>, doubled: &Xz<F>, [a, b]: &[Xz<F>; 2]) -> Option<Self> {
        let line = Line::new(&[a24, a24])?;
        let stepped = line.pack(&[&doubled.x, &doubled.z]);
        let pair = line.pack(&[&a.x, &a.z, &b.x, &b.z]);
        Some(Self { saved: [line.constants; 2], line, stepped, pair })
    }

    #[inline(never)]
    pub fn step(&mut self, swap: Choice) {
        let Self { line, stepped, pair, saved: [curve, doubled] } = self;
        doubled.set_sum(terms![stepped[0, 1, _, _]]);
        let chosen = pair.exchanged_if(swap);
        stepped.set_sum(terms![doubled[0, 1, _, _], chosen[_, _, 0, 1]]);
        line.constants.set_sum(terms![curve[_, 1, _, _], chosen[_, _, 3, 2]]);
        line.xdbladd(stepped, Choice::from(0));
        pair.set_sum(terms![stepped[2, 3, _, _], line.constants[_, _, 3, 2]]);
    }

    pub fn pair(&self) -> [Xz<F>; 2] {
        points(&self.pair, self.pair.quads().field())
    }
}

/// The state of [`two_scalar`](crate::formulas::ladders::two_scalar).
pub struct TwoScalar<F: Field> {
    line: Line<F>,
    even: Quad<F>,
    /// The odd point and the mixed one.
    sums: Quad<F>,
    /// The abscissas of P + Q, Q, P − Q and P.
    differences: Quad<F>,
    /// The even point beside the odd one, and then beside the end of the edge; that end beside the mixed point.
    choices: [Quad<F>; 3],
}

impl<F: Field> TwoScalar<F> {
    /// If the back end has quads.
    #[inline(always)]
    pub fn new(
        a24: &Fp2<F>,
        [even, odd, mixed]: &[Xz<F>; 3],
        differences: [&Fp2<F>; 4],
    ) -> Option<Self> {
        let line = Line::new(&[&Fp2::one(a24.field()), a24])?;
        Some(Self {
            even: line.pack(&[&even.x, &even.z]),
            sums: line.pack(&[&odd.x, &odd.z, &mixed.x, &mixed.z]),
            differences: line.pack(&differences),
            choices: [line.constants; 3],
            line,
        })
    }

    #[inline(never)]
    pub fn step(
        &mut self,
        [corner_is_mixed, edge_is_odd]: [Choice; 2],
        [diagonal_is_difference, along_p]: [Choice; 2],
    ) {
        let Self { line, even, sums, differences, choices: [ends, addends, corners] } = self;
        ends.set_sum(terms![even[0, 1, _, _], sums[_, _, 0, 1]]);
        let end = ends.exchanged_if(edge_is_odd);
        addends.set_sum(terms![even[0, 1, _, _], end[_, _, 0, 1]]);
        corners.set_sum(terms![end[0, 1, _, _], sums[_, _, 2, 3]]);
        let corner = corners.exchanged_if(corner_is_mixed);
        even.set_sum(terms![corner[0, 1, _, _]]);
        let diagonal = differences.exchanged_if(diagonal_is_difference);
        let edge = differences.exchanged_if(along_p);
        line.xadd_twice(
            sums,
            terms![addends[0, 0, 2, 2], addends[-1, 1, -3, 3]],
            terms![diagonal[0, _, _, _], edge[_, 1, _, _]],
        );
        line.xdbl(even);
    }

    /// The even, the odd and the mixed point.
    pub fn points(&self) -> [Xz<F>; 3] {
        let field = self.even.quads().field();
        let [odd, mixed] = points(&self.sums, field);
        [points(&self.even, field)[0], odd, mixed]
    }
}
