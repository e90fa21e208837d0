//! αP + βQ for a basis of E\[2^e\], from the doublings that the pairings of P and Q have already made.
//!
//! This is Hamburg's signed-digit comb, as libsecp256k1 has it for its generator
//! (<https://github.com/bitcoin-core/secp256k1>). With d = ⌈e/5⌉, the *teeth* of P are T_i = 2^(id)·P for i < 5.
//! The terms ±2^j of a scalar ([`Scalars`]) whose j agree modulo d are one of the 16 sums
//! T₄ ± T₃ ± … ± T₀, or its opposite. So a combination takes d doublings and 2d additions, which with its
//! tables is half of Straus's method.
//!
//! No addition is exceptional. In a table, each tooth has a larger order than the sum that it joins. In the
//! comb, an odd multiple of one point is added to a finite sum whose part along that point is even.

use core::array::from_fn;

use fp2::internal::Mask;
use fp2::{Fp2, Lanes};

use super::accumulator::Accumulator;
use super::digits::Scalars;
use super::jacobian::{Affine, Jacobian};
use super::kummer::{Kummer, Xz};
use super::straus::{multiple, subtract_if_even};

const TEETH: usize = 5;
const ENTRIES: usize = 1 << (TEETH - 1);

/// What is kept of a cubical ladder of length 2^e, on a point P against a point Q.
#[derive(Clone, Debug)]
pub struct Doublings<L: Lanes> {
    /// P and Q.
    pub(super) points: [Affine<L>; 2],
    /// T_i and T_i + Q, for i from 1.
    pub(super) teeth: [[Xz<L>; 2]; TEETH - 1],
    /// 2^(e−1)·P.
    pub(super) socle: Xz<L>,
}

/// d.
pub(super) fn spacing(exponent: u32) -> u32 {
    exponent.div_ceil(TEETH as u32)
}

/// Whether a ladder of length 2^`exponent` reaches every tooth. From 17 up all do.
pub fn has_teeth(exponent: u32) -> bool {
    (TEETH as u32 - 1) * spacing(exponent) < exponent
}

impl<L: Lanes> Doublings<L> {
    /// Room for a ladder to write in.
    #[inline(never)]
    pub fn new(lanes: L) -> Self {
        let socle = Xz::identity(lanes);
        Self { points: [Affine::identity(lanes); 2], teeth: [[socle; 2]; TEETH - 1], socle }
    }

    /// The ladder whose lane j is `lane(j)`.
    #[inline(never)]
    pub fn pack<'d>(lanes: L, lane: &dyn Fn(usize) -> &'d Doublings<L::Field>) -> Self
    where
        L: 'd,
    {
        Self {
            points: from_fn(|k| Affine::pack(lanes, &|j| &lane(j).points[k])),
            teeth: from_fn(|i| from_fn(|k| Xz::pack(lanes, &|j| &lane(j).teeth[i][k]))),
            socle: Xz::pack(lanes, &|j| &lane(j).socle),
        }
    }

    /// Whether two ladders that end at O have come there through different points of order 2.
    pub fn is_independent_of(&self, other: &Self) -> L::Mask {
        !(self.socle.z.is_zero() | other.socle.z.is_zero() | self.socle.equals(&other.socle))
    }

    /// Whether a point is a multiple of P modulo 2E, where P generates a factor of the curve's 2-part.
    ///
    /// That is when its Tate pairing of order 2 with the socle T is 1: when B·(x − x_T) is a square.
    #[inline(never)]
    pub fn spans(&self, kummer: &Kummer<L>, point: &Affine<L>) -> L::Mask {
        let Xz { x, z } = &self.socle;
        let norm = ((kummer.abscissa(point) * z - x) * z * kummer.b).norm();
        L::Mask::from_fn(L::COUNT, |lane| norm.lane(lane).is_square().unwrap_u8())
            | point.is_identity
    }

    /// The combination of two ladders' points, which are a basis of E\[2^`exponent`\]. Each ladder's Q has that
    /// order too, and is independent of its P.
    #[inline(never)]
    pub fn combine(
        ladders: [&Self; 2],
        (a, kummer): (&Fp2<L>, &Kummer<L>),
        scalars: &[Scalars<'_>; 2],
        exponent: u32,
    ) -> Jacobian<L> {
        let mut tables = [[Affine::identity(a.field()); ENTRIES]; 2];
        write_signed_sums(&recover(ladders, a, kummer), &mut tables);
        let spacing = spacing(exponent);
        let term = |index: usize, start| {
            multiple(&tables[index], &scalars[index].spaced_digit(start, TEETH as u32, spacing))
        };
        let [x, y] = term(0, spacing - 1);
        let mut sum = Accumulator::new(a, &Jacobian::from(&Affine::new(x, y)));
        for start in (0..spacing).rev() {
            for index in usize::from(start + 1 == spacing)..2 {
                let [x, y] = term(index, start);
                sum.add_distinct(&x, &y);
            }
            sum.double(start.min(1));
        }
        for (ladder, scalar) in ladders.iter().zip(scalars) {
            subtract_if_even(a, sum.plain(), &ladder.points[0], scalar);
        }
        *sum.plain()
    }
}

/// The teeth as full points on the short model, for one inversion.
#[inline(never)]
fn recover<L: Lanes>(
    ladders: [&Doublings<L>; 2],
    a: &Fp2<L>,
    kummer: &Kummer<L>,
) -> [[Affine<L>; TEETH]; 2] {
    // For each ladder 2v, and then the Z's.
    let mut inverses = [[*a; 2 * TEETH - 1]; 2];
    for (ladder, [first, rest @ ..]) in ladders.iter().zip(&mut inverses) {
        *first = ladder.points[1].y.double();
        rest.iter_mut().zip(ladder.teeth.as_flattened()).for_each(|(z, point)| *z = point.z);
    }
    Fp2::invert_all_or_zero(inverses.as_flattened_mut());

    let mut teeth = [[ladders[0].points[0]; TEETH], [ladders[1].points[0]; TEETH]];
    for ((ladder, inverses), teeth) in ladders.iter().zip(&inverses).zip(&mut teeth) {
        for (i, [tooth, sum]) in (1..).zip(&ladder.teeth) {
            let x = kummer.short_abscissa(&(tooth.x * inverses[2 * i - 1]));
            let s = kummer.short_abscissa(&(sum.x * inverses[2 * i]));
            teeth[i] = ladder.points[1].recover(a, [&x, &s], &inverses[0]);
        }
    }
    teeth
}

/// Writes T₄ ± T₃ ± … ± T₀ at the index whose bit i is set for +T_i. A sum and a difference share their
/// denominator, and all those of one tooth share an inversion.
#[inline(never)]
fn write_signed_sums<L: Lanes>(
    teeth: &[[Affine<L>; TEETH]; 2],
    tables: &mut [[Affine<L>; ENTRIES]; 2],
) {
    let mut inverses = [teeth[0][0].x; ENTRIES];
    (tables[0][0], tables[1][0]) = (teeth[0][TEETH - 1], teeth[1][TEETH - 1]);
    for i in (0..TEETH - 1).rev() {
        let inverses = &mut inverses[..ENTRIES >> i];
        for (k, run) in inverses.iter_mut().enumerate() {
            *run = teeth[k % 2][i].x - tables[k % 2][k / 2].x;
        }
        Fp2::invert_all_or_zero(inverses);
        for (k, inverse) in inverses.iter().enumerate().rev() {
            let (table, tooth) = (&mut tables[k % 2], &teeth[k % 2][i]);
            let Affine { x, y, .. } = table[k / 2];
            for (sign, rise) in [-tooth.y - y, tooth.y - y].iter().enumerate() {
                let slope = rise * inverse;
                let sum = slope.square() - x - tooth.x;
                table[k / 2 * 2 + sign] = Affine::new(sum, slope * (x - sum) - y);
            }
        }
    }
}
