//! Cubical ladders: x-only arithmetic that keeps track of the projective factors, and so gives pairings.
//!
//! The method is Robert's, in the form that Pope, Reijnders, Robert, Sferlazza and Smith give it for
//! Montgomery curves (<https://github.com/GiacomoPope/cubical-pairings>).
//!
//! Read (X, Z) as a pair and not as a ratio. If nP = O, a ladder gives nP = λ·(1, 0) and
//! nP + Q = μ·Q, and the *monodromy* μ/λ is the square of the Miller function f_(n,P)(Q), up to n-th
//! powers. For even n, a ladder to n/2 and a translation by the point (n/2)P of order 2 give the
//! function itself.
//!
//! For that, an addition must return exactly ((u + v)²/(4X), (u − v)²/(4Z)), where (X, Z) is the
//! difference. The xADD of [`Xz`] does so when the difference is written (1, 1/x)/4. So that is the
//! pair taken for Q, and each monodromy is 4 times a ratio of X's.

use fp2::internal::Mask;
use fp2::{Fp2, Lanes};
use subtle::Choice;
use zle_arith::{public, words};

use super::doublings::{Doublings, spacing};
use super::jacobian::Affine;
use super::kummer::{Kummer, Xz};
use super::packed::Chains;

/// A quotient that is not yet worth an inversion.
#[derive(Clone, Copy, Debug)]
pub struct Ratio<L: Lanes> {
    /// The dividend.
    pub numerator: Fp2<L>,
    /// The divisor.
    pub denominator: Fp2<L>,
}

impl<L: Lanes> Ratio<L> {
    /// This divided by `other`.
    #[must_use]
    pub fn over(&self, other: &Self) -> Self {
        Self {
            numerator: &self.numerator * other.denominator,
            denominator: &self.denominator * other.numerator,
        }
    }

    /// The quotient, or 1 where the formulas that gave it fail.
    #[inline(never)]
    pub fn or_one(numerator: &Fp2<L>, denominator: &Fp2<L>, fails: L::Mask) -> Self {
        let one = Fp2::one(numerator.field());
        Self {
            numerator: Fp2::select(numerator, &one, fails),
            denominator: Fp2::select(denominator, &one, fails),
        }
    }
}

/// The ladder of a point P against one or two points Q. Dividing the monodromy of (P, Q) by that of
/// (Q, P) cancels the n-th powers exactly.
#[derive(Clone, Copy, Debug)]
pub struct Monodromy<L: Lanes> {
    /// How many points Q there are. The entries past them mean nothing.
    pub count: usize,
    /// For each Q, its monodromy; or 1 where the formulas fail, which for every pairing on these
    /// curves is the right value unless `at_origin`.
    pub values: [Ratio<L>; 2],
    /// For even n, whether each Q is T = (0, 0).
    pub at_origin: [L::Mask; 2],
    /// For even n, whether (n/2)P is neither O nor T, which is when the Weil pairing with T is −1.
    pub avoids_origin: L::Mask,
    /// Whether nP = O. If not, the rest means nothing.
    pub is_killed: L::Mask,
}

impl<L: Lanes> Kummer<L> {
    /// The monodromies for a public n > 1 that is odd or a power of two.
    pub fn monodromy(&self, n: &[u64], p: &Affine<L>, qs: &[Affine<L>]) -> Monodromy<L> {
        self.monodromy_keeping(n, p, qs, None)
    }

    /// The same, and for an even n some of its doublings, against the first Q.
    #[inline(never)]
    pub fn monodromy_keeping(
        &self,
        n: &[u64],
        p: &Affine<L>,
        qs: &[Affine<L>],
        kept: Option<&mut Doublings<L>>,
    ) -> Monodromy<L> {
        let (one, no) = (Fp2::one(self.b.field()), L::Mask::from_bits(0));
        let mut result = Monodromy {
            count: qs.len(),
            values: [Ratio { numerator: one, denominator: one }; 2],
            at_origin: [no; 2],
            avoids_origin: no,
            is_killed: no,
        };
        let xs = [self.abscissa(&qs[0]), self.abscissa(&qs[qs.len() - 1])];
        match words::trailing_zeros(n) {
            0 => self.odd_ladder(n, p, qs, &xs, &mut result),
            exponent => self.binary_ladder(exponent, p, qs, &xs, &mut result, kept),
        }
        result
    }

    /// For n = 2^`exponent`. The difference of 2^j·P + Q and 2^j·P is always Q, so a bit costs one
    /// xDBL, and one xADD for each Q.
    #[inline(never)]
    fn binary_ladder(
        &self,
        exponent: u32,
        p: &Affine<L>,
        qs: &[Affine<L>],
        xs: &[Fp2<L>; 2],
        result: &mut Monodromy<L>,
        mut kept: Option<&mut Doublings<L>>,
    ) {
        let mut multiple = self.project(p);
        let (mut sums, mut fails) = ([multiple; 2], [p.is_identity; 2]);
        // The pair of P + Q enters to the power n/2, so its class modulo squares matters. B·x(Q)
        // cancels that of the twist and of Q's pair, and x(P)² makes what is left symmetric.
        let one = Fp2::one(self.b.field());
        let balance = self.b * Fp2::select(&(multiple.x * multiple.x), &one, multiple.x.is_zero());
        for (k, q) in qs.iter().enumerate() {
            let (sum, scale) = (self.chord(p, &q.x, &q.y), balance * &xs[k]);
            fails[k] = fails[k] | q.is_identity | xs[k].is_zero() | sum.z.is_zero();
            sums[k] = Xz { x: sum.x * &scale, z: sum.z * &scale };
        }

        // A single sum shares the rounds of the doubling.
        let partner = (qs.len() == 1).then_some((&sums[0], &xs[0]));
        let mut packed = Chains::new(&self.a24, &multiple, partner);
        if let (Some(packed), None) = (&mut packed, partner) {
            packed.carry(&sums, [xs, xs]);
        }
        let spacing = spacing(exponent);
        for step in 1..exponent {
            let is_tooth = kept.is_some() && step.is_multiple_of(spacing);
            if let Some(packed) = &mut packed {
                packed.step(Choice::from(0), Choice::from(0));
                if is_tooth || step + 1 == exponent {
                    [multiple, sums[0]] = packed.pair(one.field());
                    sums = packed.sums(one.field()).unwrap_or(sums);
                }
            } else {
                let [first, second] = &mut sums;
                multiple.xdbladd(&self.a24, &mut [(first, &xs[0]), (second, &xs[1])][..qs.len()]);
            }
            if let (Some(kept), true) = (&mut kept, is_tooth) {
                kept.teeth[(step / spacing - 1) as usize] = [multiple, sums[0]];
            }
        }
        if let Some(kept) = kept {
            (kept.points, kept.socle) = ([*p, qs[0]], multiple);
        }

        // Translation by the point (a : b) of order 2 takes X to aX − bZ.
        let translated = |point: &Xz<L>| &multiple.x * point.x - &multiple.z * point.z;
        for (k, q) in qs.iter().enumerate() {
            result.values[k] =
                Ratio::or_one(&times_four(&translated(&sums[k])), &translated(&multiple), fails[k]);
            result.at_origin[k] = xs[k].is_zero() & !q.is_identity;
        }
        result.avoids_origin = !(multiple.x * multiple.z).is_zero();
        multiple.xdbl(&self.a24, None);
        result.is_killed = multiple.z.is_zero();
    }

    /// Montgomery's ladder on (jP, (j + 1)P), with jP + Q beside it. That differs from jP by Q, and
    /// from (j + 1)P by P − Q. A bit costs one xDBL and one xADD, and one more xADD for each Q.
    #[inline(never)]
    fn odd_ladder(
        &self,
        n: &[u64],
        p: &Affine<L>,
        qs: &[Affine<L>],
        xs: &[Fp2<L>; 2],
        result: &mut Monodromy<L>,
    ) {
        let (lanes, x_p) = (self.b.field(), self.abscissa(p));
        let quarter = Fp2::one(lanes).half().half();
        // 1/4x for P, and then for each Q that and the denominator of x(P − Q).
        let (mut inverses, mut x_differences) = ([times_four(&x_p); 5], *xs);
        for (k, q) in qs.iter().enumerate() {
            let difference = self.chord(p, &q.x, &-&q.y);
            (inverses[2 * k + 1], inverses[2 * k + 2]) = (times_four(&xs[k]), difference.z);
            x_differences[k] = difference.x;
        }
        Fp2::invert_all_or_zero(&mut inverses[..=2 * qs.len()]);
        let (mut lower, mut upper) = (Xz::identity(lanes), Xz { x: quarter, z: inverses[0] });
        let mut sums = [upper; 2];
        for k in 0..qs.len() {
            sums[k].z = inverses[2 * k + 1];
            x_differences[k] *= &inverses[2 * k + 2];
        }

        let mut packed = Chains::new(&self.a24, &lower, Some((&upper, &x_p)));
        if let Some(packed) = &mut packed {
            packed.carry(&sums, [xs, &x_differences]);
        }
        let mut previous = false;
        for position in (0..public::bit_length(n)).rev() {
            let bit = public::bit(n, position);
            if let Some(packed) = &mut packed {
                packed.step(u8::from(bit != previous).into(), u8::from(bit).into());
                previous = bit;
                continue;
            }
            let (doubled, added, xs) = match bit {
                true => (&mut upper, &mut lower, &x_differences),
                false => (&mut lower, &mut upper, xs),
            };
            let [first, second] = &mut sums;
            let others = &mut [(added, &x_p), (first, &xs[0]), (second, &xs[1])];
            doubled.xdbladd(&self.a24, &mut others[..=qs.len()]);
        }
        if let Some(packed) = &packed {
            // The last bit is set, so the point that it doubled is the upper one.
            [_, lower] = packed.pair(lanes);
            sums = packed.sums(lanes).unwrap_or(sums);
        }

        for (k, q) in qs.iter().enumerate() {
            // Q is O or T, or differs from ±P by one of them: all are multiples of P plus n-th multiples.
            let fails =
                p.is_identity | q.is_identity | xs[k].is_zero() | x_differences[k].is_zero();
            result.values[k] = Ratio::or_one(&times_four(&sums[k].x), &lower.x, fails);
        }
        result.is_killed = p.is_identity | (lower.z.is_zero() & !x_p.is_zero());
    }

    /// The abscissa of P + (x, y) by the chord, λ² − x − x_P for its slope λ. Its Z is the square of
    /// the run, which is zero if the two have one abscissa.
    #[inline(never)]
    fn chord(&self, p: &Affine<L>, x: &Fp2<L>, y: &Fp2<L>) -> Xz<L> {
        let (run, rise) = (x - p.x, y - p.y);
        let z = run * &run;
        Xz { x: self.numerator(&(rise * &rise - (x + p.x) * &z), &z), z }
    }
}

#[inline(never)]
fn times_four<L: Lanes>(x: &Fp2<L>) -> Fp2<L> {
    x.double().double()
}
