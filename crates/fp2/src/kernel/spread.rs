//! One long product across the vector lanes: eight of its columns at a time, in radix 2^52.
//!
//! Elements stay in 64-bit words, and are cut into K digits on the way in. A double-width value is
//! 2K signed *columns*, whose spare bits absorb every carry. A product is K²/4 + 2K instructions.
//!
//! The reduction of T is Montgomery's in one step: q = T·p′ mod R for p′ = −1/p, and then the high
//! half of T + q·p. If p + 1 ends in zero digits then so does p′ − 1, and both products skip them.

use core::ops::{Range, RangeInclusive};

use crypto_bigint::Uint;
use zle_arith::words;

use super::barrier::opaque;
use super::digits::digit;
use super::layout::bytes;
use super::loops::Products;
use super::simd::{DIGIT_BITS, DIGIT_MASK, Simd52};
use crate::modulus::Shape;

/// Shorter primes gain nothing, and at longer ones a column could overflow.
pub const LENGTHS: RangeInclusive<usize> = 20..=256;

/// Has the ADX back end run this code on emulated instructions, which valgrind can follow.
#[cfg(feature = "audit")]
pub static IS_EMULATED: core::sync::atomic::AtomicBool = core::sync::atomic::AtomicBool::new(false);

/// Digits lie between this many zeros on each side, so that any window of eight can be loaded.
const PADDING: usize = 9;

/// K, which leaves room for one bit more than R has.
const fn digit_count(len: usize) -> usize {
    64 * len / DIGIT_BITS as usize + 1
}

const fn padded_len(len: usize) -> usize {
    digit_count(len) + 2 * PADDING
}

/// The padded digits of p′ − 1 and then of p + 1, if `p` has one of the [`LENGTHS`].
pub const fn constants<const N: usize>(p: &Uint<N>, len: usize) -> [Uint<N>; 6] {
    let mut constants = [Uint::ZERO; 6];
    if len < *LENGTHS.start() {
        return constants;
    }
    // p·p′ = −1, a word at a time: each word of p′ clears one of 1 + p·p′.
    let minus_inverse = words::invert_word(p.as_words()[0]).wrapping_neg();
    let (mut inverse, mut sum, mut i) = ([0; N], Uint::<N>::ONE.to_words(), 0);
    while i < len {
        inverse[i] = sum[i].wrapping_mul(minus_inverse);
        let (mut j, mut carry) = (i, 0);
        while j < len {
            carry += inverse[i] as u128 * p.as_words()[j - i] as u128 + sum[j] as u128;
            (sum[j], carry, j) = (carry as u64, carry >> 64, j + 1);
        }
        i += 1;
    }
    inverse[0] -= 1;
    let values = [inverse, p.wrapping_add(&Uint::ONE).to_words()];
    let mut j = 0;
    while j < 2 * digit_count(len) {
        let place = j % 2 * padded_len(len) + PADDING + j / 2;
        constants[place / N].as_mut_words()[place % N] = digit(&values[j % 2], j / 2, DIGIT_BITS);
        j += 1;
    }
    constants
}

/// [`Products`] on the instructions `S`, for one modulus.
#[derive(Clone, Copy, Debug)]
pub struct Spread<'a, S> {
    pub simd: S,
    pub shape: Shape,
    /// From [`constants`].
    pub constants: &'a [u64],
}

impl<S: Simd52> Spread<'_, S> {
    /// Writes the `columns` of `base` + a·b, eight at a time and so up to seven too many. Both factors
    /// are padded, and only `used` digits of a are not zero.
    #[inline(always)]
    fn accumulate(
        self,
        out: &mut [u64],
        base: Option<&[u64]>,
        columns: Range<usize>,
        (a, used): (&[u64], Range<usize>),
        b: &[u64],
    ) {
        let simd = self.simd;
        for (j, out) in columns.step_by(8).zip(out.as_chunks_mut().0) {
            let mut sums = [simd.splat(0); 4];
            if let Some(base) = base {
                sums[0] = simd.read(&base[j..]);
            }
            // The window of a from digit j − t gives its low halves with b_t and its high ones with b_(t−1).
            let (first, end) =
                ((j + 1).saturating_sub(used.end), (j + 8).saturating_sub(used.start));
            let pairs = end.min(used.end + 1).saturating_sub(first).div_ceil(2);
            let mut windows = &a[..PADDING + j + 8 - first];
            let mut previous = simd.splat(b[PADDING + first - 1]);
            for [even, odd] in &b[PADDING + first..].as_chunks().0[..pairs] {
                let Some(window) = windows.last_chunk::<9>() else { break };
                let (upper, lower) = (simd.read(&window[1..]), simd.read(window));
                let (even, odd) = (simd.splat(*even), simd.splat(*odd));
                sums = [
                    simd.add_low(sums[0], upper, even),
                    simd.add_high(sums[1], upper, previous),
                    simd.add_low(sums[2], lower, odd),
                    simd.add_high(sums[3], lower, even),
                ];
                (previous, windows) = (odd, &windows[..windows.len() - 2]);
            }
            *out = simd.words(simd.add(simd.add(sums[0], sums[1]), simd.add(sums[2], sums[3])));
        }
    }

    /// `out` = (T + q·p)/R and its top bit. For a T of either sign and a size below p·R/2, q is taken
    /// from R/2 up, so that the result is positive and below 2p.
    fn divide_by_r(
        self,
        out: &mut [u64],
        wide: &[u64],
        scratch: &mut [u64],
        is_signed: bool,
    ) -> bool {
        let (n, padded) = (self.shape.len, padded_len(self.shape.len));
        let (k, top_bits) = (digit_count(n), (64 * n) as u32 % DIGIT_BITS);
        let used = 64 * self.shape.zeros / DIGIT_BITS as usize..k;
        let (inverse, p) = self.constants.split_at(padded);
        let (q, columns) = scratch[padded..].split_at_mut(padded);
        self.simd.run(
            #[inline(always)]
            || {
                carry(&mut q[PADDING..][..k], wide);
                self.accumulate(columns, Some(wide), 0..k, (inverse, used.clone()), q);
                let digits = &mut q[PADDING..][..k];
                carry(digits, columns);
                let (below, top) =
                    (digits[k - 2] & DIGIT_MASK, digits[k - 1] & ((1 << top_bits) - 1));
                let top_bit = (top << 1 | below >> (DIGIT_BITS - 1)) >> top_bits;
                digits[k - 1] = top | (u64::from(is_signed) & !top_bit) << top_bits;
                let top = digits[k - 1];

                // T + q·(p + 1) − q is a multiple of R, so its low columns need only be rounded away.
                self.accumulate(columns, Some(wide), k - 2..2 * k, (p, used), q);
                let rounded = columns[0].wrapping_sub(below).wrapping_add(1 << (DIGIT_BITS - 1));
                columns[1] = columns[1].wrapping_sub(top).wrapping_add(quotient(rounded));
                pack(out, &columns[1..k + 2], top_bits)
            },
        )
    }
}

impl<S: Simd52> Products for Spread<'_, S> {
    const HAS_SQUARING: bool = false;
    const INTERLEAVED_BELOW: usize = 0;

    fn room(len: usize) -> [usize; 2] {
        [2 * digit_count(len) + 8, 3 * padded_len(len)]
    }

    fn multiply(self, wide: &mut [u64], a: &[u64], b: Option<&[u64]>, scratch: &mut [u64]) {
        let (k, (left, right)) = (digit_count(a.len()), scratch.split_at_mut(padded_len(a.len())));
        self.simd.run(
            #[inline(always)]
            || {
                cut(&mut left[PADDING..][..k], a);
                cut(&mut right[PADDING..][..k], b.unwrap_or(a));
                self.accumulate(wide, None, 0..2 * k, (left, 0..k), right);
            },
        );
    }

    fn subtract(self, wide: &mut [u64], other: &[u64]) {
        let simd = self.simd;
        simd.run(
            #[inline(always)]
            || {
                for (block, other) in wide.as_chunks_mut().0.iter_mut().zip(other.chunks_exact(8)) {
                    *block = simd.words(simd.sub(simd.read(block), simd.read(other)));
                }
            },
        );
    }

    fn reduce_wide(
        self,
        out: &mut [u64],
        wide: &mut [u64],
        subtrahend: Option<&[u64]>,
        _: (&[u64], words::Reducer<'_>),
        scratch: &mut [u64],
    ) -> bool {
        subtrahend.inspect(|other| self.subtract(wide, other));
        self.divide_by_r(out, wide, scratch, subtrahend.is_some())
    }
}

/// What a signed column carries into the next.
#[inline(always)]
fn quotient(column: u64) -> u64 {
    (column.cast_signed() >> DIGIT_BITS).cast_unsigned()
}

/// The digits of some columns. The bits above a digit are left, since a multiplier ignores them.
#[inline(always)]
fn carry(digits: &mut [u64], columns: &[u64]) {
    let mut previous = 0;
    for (digit, column) in digits.iter_mut().zip(columns) {
        previous = column.wrapping_add(quotient(previous));
        *digit = previous;
    }
}

/// The digits of an integer, with the same excess. Two of them are thirteen bytes. The barrier keeps the
/// compiler from gathering them under a mask register.
#[inline(always)]
fn cut(digits: &mut [u64], words: &[u64]) {
    let (mut rest, mut done) = (bytes(words), 0);
    for pair in digits.as_chunks_mut().0 {
        let Some(both) = rest.first_chunk::<14>() else { break };
        let word = |from: usize| u64::from_le_bytes(*both[from..].first_chunk().expect("it fits"));
        (*pair, rest, done) = ([opaque(word(0)), word(6) >> 4], &rest[13..], done + 2);
    }
    for (j, target) in digits.iter_mut().enumerate().skip(done) {
        *target = digit(words, j, DIGIT_BITS);
    }
}

/// Writes the words of some columns from bit `skipped` up, and returns the next bit.
#[inline(always)]
fn pack(out: &mut [u64], columns: &[u64], skipped: u32) -> bool {
    let (mut previous, mut words) = (columns[0], out.iter_mut());
    let (mut word, mut filled) = ((previous & DIGIT_MASK) >> skipped, DIGIT_BITS - skipped);
    for column in &columns[1..] {
        previous = column.wrapping_add(quotient(previous));
        word |= (previous & DIGIT_MASK) << filled;
        filled += DIGIT_BITS;
        if filled >= 64 {
            let Some(target) = words.next() else { break };
            filled -= 64;
            (*target, word) = (word, (previous & DIGIT_MASK) >> (DIGIT_BITS - filled));
        }
    }
    word & 1 == 1
}
