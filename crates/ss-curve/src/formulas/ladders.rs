//! Combinations of two points that are known by x(P), x(Q) and x(P − Q).
//!
//! An addition whose difference is O or T gives (0 : 0), and so does all that is computed from that.

use fp2::internal::Unreduced;
use fp2::{Field, Fp2, Natural};
use subtle::{Choice, ConditionallySelectable};

use super::digits::Scalars;
use super::kummer::Xz;
use super::packed::{ThreePoint, TwoScalar};

/// P + kQ for k below 2^`bits`, from the low bit up, at 7M + 4S a bit. This is the three-point ladder
/// of SIKE (<https://github.com/microsoft/PQCrypto-SIDH>).
///
/// With k′ the bits below j, it keeps R = 2^j·Q, S = P + k′Q and S − R. A set bit adds R to S, with
/// the third point as the difference; a clear one subtracts R from that, with S as the difference.
#[inline(never)]
pub fn three_point<F: Field>(
    a24: &Fp2<F>,
    [p, q, difference]: [&Fp2<F>; 3],
    k: &Scalars<'_>,
    bits: u32,
) -> Xz<F> {
    let (mut doubled, mut pair, mut previous) =
        (Xz::affine(q), [Xz::affine(p), Xz::affine(difference)], Choice::from(1));
    let mut packed = ThreePoint::new(a24, &doubled, &pair);
    for position in 0..bits {
        let bit = k.bit::<F>(position);
        match &mut packed {
            Some(packed) => packed.step(bit ^ previous),
            None => pair = three_point_step(&mut doubled, &pair, bit ^ previous, a24),
        }
        previous = bit;
    }
    let pair = packed.as_ref().map_or(pair, ThreePoint::pair);
    Xz::select(&pair[1], &pair[0], previous)
}

/// The point that has changed, and then the other.
#[inline(never)]
fn three_point_step<F: Field>(
    doubled: &mut Xz<F>,
    [a, b]: &[Xz<F>; 2],
    swap: Choice,
    a24: &Fp2<F>,
) -> [Xz<F>; 2] {
    let mut pair = [Xz::select(a, b, swap), Xz::select(b, a, swap)];
    let [changed, kept] = &mut pair;
    doubled.xdbladd(a24, &mut [(changed, &kept.x)]);
    changed.x *= &kept.z;
    pair
}

/// mP + nQ for scalars below 2^`bits`, from the top bit down, at 9M + 6S a bit: Bernstein's chain.
///
/// Let a and b be the bits of m and n above j. Of the four points (a or a + 1)·P + (b or b + 1)·Q, it
/// keeps the one whose scalars are both even, the one whose scalars are both odd, and one *mixed* one.
/// At the next bit, the even one is twice a corner of that square, the odd one is the sum along its
/// diagonal, and the mixed one the sum along an edge at that corner. So each difference is P ± Q, P or Q.
#[inline(never)]
pub fn two_scalar<F: Field, U: Natural>(
    a24: &Fp2<F>,
    [p, q, difference]: [&Fp2<F>; 3],
    [m, n]: &[Scalars<'_>; 2],
    bits: u32,
) -> Xz<F> {
    let sum = Xz::affine(p).sum(&Xz::affine(q), &Xz::affine(difference));
    let sum = sum.x * sum.z.invert_or_zero();

    // Bit j says whether, once bit j is taken, the mixed point has an odd multiple of P. Each follows
    // from the bit below, whose doubling and edge need that point.
    let (mut is_odd_in_p, mut needed) = (U::default(), m.bit::<F>(0));
    for position in 0..bits {
        is_odd_in_p.words_mut()[position as usize / 64] |=
            u64::from(needed.unwrap_u8()) << (position % 64);
        let (alpha, beta) = (m.bit_change::<F>(position), n.bit_change::<F>(position));
        needed = alpha ^ (needed & !(alpha ^ beta));
    }

    let mut points =
        [Xz::identity(a24.field()), Xz::affine(&sum), Xz::affine(&Fp2::select(q, p, needed))];
    let mut packed = TwoScalar::new(a24, &points, [&sum, q, difference, p]);
    for position in (0..bits).rev() {
        // The parities of the corner that is doubled.
        let (alpha, beta) = (m.bit_change::<F>(position), n.bit_change::<F>(position));
        let along_p = Scalars::splat(is_odd_in_p.words()).bit::<F>(position);
        let differ = m.bit::<F>(position + 1) ^ n.bit::<F>(position + 1);
        let parities = [alpha ^ beta, Choice::conditional_select(&alpha, &beta, along_p)];
        if let Some(packed) = &mut packed {
            packed.step(parities, [differ, along_p]);
        } else {
            let diagonal = Fp2::select(&sum, difference, differ);
            two_scalar_step(&mut points, parities, [&diagonal, &Fp2::select(q, p, along_p)], a24);
        }
    }
    let [even, odd, mixed] = &packed.as_ref().map_or(points, TwoScalar::points);
    Xz::select(&Xz::select(even, odd, m.bit::<F>(0)), mixed, m.bit::<F>(0) ^ n.bit::<F>(0))
}

/// The edge joins the mixed point to the odd or the even one, and the corner is one of its ends.
#[inline(never)]
fn two_scalar_step<F: Field>(
    [even, odd, mixed]: &mut [Xz<F>; 3],
    [corner_is_mixed, edge_is_odd]: [Choice; 2],
    [diagonal, edge]: [&Fp2<F>; 2],
    a24: &Fp2<F>,
) {
    let evens = [&even.x.plus(&even.z), &even.x.minus(&even.z)];
    let odds = [&odd.x.plus(&odd.z), &odd.x.minus(&odd.z)];
    let mixeds = [&mixed.x.plus(&mixed.z), &mixed.x.minus(&mixed.z)];
    let end = [
        &Unreduced::select(evens[0], odds[0], edge_is_odd),
        &Unreduced::select(evens[1], odds[1], edge_is_odd),
    ];
    let corner = [
        &Unreduced::select(end[0], mixeds[0], corner_is_mixed),
        &Unreduced::select(end[1], mixeds[1], corner_is_mixed),
    ];
    odd.set_sum(evens, odds, diagonal);
    mixed.set_sum(end, mixeds, edge);
    even.set_double(corner, a24, None);
}
