//! mP or mP + nQ for secret scalars and points, on one chain of doublings: Straus's method.
//!
//! A window of w bits costs w doublings, and for each point a table scan and one addition.

use core::hint::black_box;

use fp2::internal::Mask;
use fp2::{Fp2, Lanes};

use super::accumulator::Accumulator;
use super::digits::{Digit, Scalars};
use super::jacobian::{Affine, Jacobian};

const MAX_WIDTH: u32 = 5;
/// The odd multiples of two points.
const MAX_ENTRIES: usize = 1 << MAX_WIDTH;

/// What is known of the points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terms {
    /// Nothing.
    Any,
    /// They are a basis of E\[N\], and 2^(bits−1) < N. Before the last window, each partial scalar
    /// then lies strictly between 0 and N. So when a multiple of one point is added, the sum has a
    /// nonzero part along the other, and the cheaper incomplete addition is right.
    Basis,
}

/// The combination of one or two points, for scalars below 2^`bits`.
#[inline(never)]
pub fn combine<L: Lanes>(
    a: &Fp2<L>,
    points: &[Affine<L>],
    scalars: &[Scalars<'_>],
    bits: u32,
    terms: Terms,
) -> Jacobian<L> {
    let width = match bits {
        0..16 => 2,
        16..400 => 4,
        _ => MAX_WIDTH,
    };
    let (entries, mut tables) = (1 << (width - 1), [Affine::identity(a.field()); MAX_ENTRIES]);
    write_odd_multiples(a, points, &mut tables[..points.len() * entries]);

    // Each k | 1 starts with the term 2^(bits−1).
    let mut sum = Jacobian::from(&points[0]);
    if let [_, second] = points {
        sum = sum.add_affine(a, second);
    }
    let mut sum = match terms {
        Terms::Basis => Accumulator::new(a, &sum),
        Terms::Any => Accumulator::outside_lanes(a, &sum),
    };
    let top = bits.saturating_sub(1);
    for start in (0..top).step_by(width as usize).rev() {
        let width = width.min(top - start);
        sum.double(width);
        for (table, scalar) in tables.chunks(entries).zip(scalars) {
            let digit = scalar.digit(start, width);
            let [x, y] = multiple(table, &digit);
            if terms == Terms::Basis && start > 0 {
                sum.add_distinct(&x, &y);
            } else {
                let sum = sum.plain();
                *sum = sum.add_affine(a, &Affine { x, y, is_identity: is_identity(table, &digit) });
            }
        }
    }
    for (point, scalar) in points.iter().zip(scalars) {
        subtract_if_even(a, sum.plain(), point, scalar);
    }
    *sum.plain()
}

/// The digits spell k | 1, which is one too many for an even k.
#[inline(never)]
pub(super) fn subtract_if_even<L: Lanes>(
    a: &Fp2<L>,
    sum: &mut Jacobian<L>,
    point: &Affine<L>,
    k: &Scalars<'_>,
) {
    let opposite = point.negate_if(L::Mask::from_bits(u8::MAX));
    *sum =
        sum.add_affine(a, &Affine::select(&opposite, &Affine::identity(a.field()), k.bit::<L>(0)));
}

/// Fills one row of `tables` for each point, with 1, 3, 5, … times it.
#[inline(never)]
fn write_odd_multiples<L: Lanes>(a: &Fp2<L>, points: &[Affine<L>], tables: &mut [Affine<L>]) {
    let multiples = &mut [Jacobian::from(&points[0]); MAX_ENTRIES][..tables.len()];
    for (point, row) in points.iter().zip(multiples.chunks_mut(tables.len() / points.len())) {
        Jacobian::from(point).fill_odd_multiples(a, row);
    }
    Jacobian::all_to_affine(multiples, tables);
}

/// The x and y that a digit names.
#[inline(always)]
pub(super) fn multiple<L: Lanes>(table: &[Affine<L>], digit: &Digit<L>) -> [Fp2<L>; 2] {
    [look_up(table, false, digit), digit.sign(&look_up(table, true, digit))]
}

/// A coordinate of its entry. Each lane has its own multiples.
#[inline(never)]
fn look_up<L: Lanes>(table: &[Affine<L>], is_y: bool, digit: &Digit<L>) -> Fp2<L> {
    let mut index = digit.index;
    for (lane, index) in (0..).zip(&mut index[..L::COUNT]) {
        *index = index.wrapping_mul(L::COUNT as u32).wrapping_add(lane);
    }
    let column = table.iter().map(|point| if is_y { &point.y } else { &point.x });
    Fp2::gather(table[0].x.field(), column, &index)
}

/// Whether that entry is O.
#[inline(never)]
fn is_identity<L: Lanes>(table: &[Affine<L>], digit: &Digit<L>) -> L::Mask {
    L::Mask::from_fn(L::COUNT, |lane| {
        let flag = |point: &Affine<L>| u32::from(point.is_identity.lane(lane).unwrap_u8());
        let flags = table.iter().rev().fold(0, |flags, point| flags << 1 | flag(point));
        // Left alone this becomes `bt`, which valgrind mistakes for a read at a secret address.
        black_box(u32::wrapping_shr(flags, digit.index[lane])) as u8
    })
}
