//! Long products across the vector lanes: eight columns at a time, in radix 2^52.
//!
//! Elements stay in 64-bit words, and are cut into K digits on the way in. Factors are shifted up as
//! they are cut, so that dividing by R′ = 2^(52K) has the effect of dividing by R. A double-width value is
//! 2K signed *columns*, whose spare bits absorb every carry. A product is K²/4 + 2K instructions.
//!
//! The reduction of T is Montgomery's in one step: q = T·p′ mod R′ for p′ = −1/p, and then the high
//! half of T + q·p. If p + 1 ends in zero digits then so does p′ − 1, and both products skip them.
//!
//! Each stage waits for the stores of the one before it. So the products of an operation in Fp2 go
//! through the stages together, and so do its two reductions.

use core::array::from_fn;
use core::ops::{Range, RangeInclusive};

use crypto_bigint::Uint;
use zle_arith::words;

use super::digits::digit;
use super::loops::Loops;
use super::montgomery::{Montgomery, Op};
use super::simd::{DIGIT_BITS, DIGIT_MASK, Simd52};

/// Shorter primes gain nothing, and at longer ones a column could overflow.
pub const LENGTHS: RangeInclusive<usize> = 13..=256;

/// Digits lie between this many zeros on each side, so that any window of eight can be loaded.
const PADDING: usize = 9;

/// K, which leaves room for one bit more than R has.
const fn digit_count(len: usize) -> usize {
    64 * len / DIGIT_BITS as usize + 1
}

const fn padded_len(len: usize) -> usize {
    digit_count(len) + 2 * PADDING
}

/// The columns of a product, and those that are read past them.
const fn wide_len(len: usize) -> usize {
    2 * digit_count(len) + 16
}

/// The padded digits of p′ − 1 and then of p + 1, if `p` has one of the [`LENGTHS`].
pub const fn constants<const N: usize>(p: &Uint<N>, len: usize) -> [Uint<N>; 6] {
    let mut constants = [Uint::ZERO; 6];
    if len < *LENGTHS.start() || len > *LENGTHS.end() {
        return constants;
    }
    // p·p′ = −1, a digit at a time: each digit of p′ clears one of 1 + p·p′.
    let minus_inverse = words::invert_word(p.as_words()[0]).wrapping_neg();
    let (above, k) = (p.wrapping_add(&Uint::ONE), digit_count(len));
    let (mut sum, mut i) = ([0_u64; digit_count(*LENGTHS.end())], 0);
    sum[0] = 1;
    while i < k {
        let inverse = sum[i].wrapping_mul(minus_inverse) & DIGIT_MASK;
        let (mut j, mut carry) = (i, 0);
        while j < k {
            carry += inverse as u128 * digit(p.as_words(), j - i, DIGIT_BITS) as u128;
            carry += sum[j] as u128;
            (sum[j], carry, j) = (carry as u64 & DIGIT_MASK, carry >> DIGIT_BITS, j + 1);
        }
        let (first, second) = (PADDING + i, padded_len(len) + PADDING + i);
        constants[first / N].as_mut_words()[first % N] = inverse - (i == 0) as u64;
        constants[second / N].as_mut_words()[second % N] = digit(above.as_words(), i, DIGIT_BITS);
        i += 1;
    }
    constants
}

/// The words of zeroed room that [`Spread::run`] needs.
pub const fn room(op: Op, len: usize) -> usize {
    let products = if matches!(op, Op::Mul2) { 3 } else { op.degree() };
    2 * products * padded_len(len) + op.degree() * (wide_len(len) + len)
}

/// The products of a field, on the instructions `S`.
#[derive(Clone, Copy)]
pub struct Spread<'a, S, L> {
    pub simd: S,
    /// For the sums, which stay in words.
    pub field: Montgomery<'a, L>,
    /// From [`constants`].
    pub constants: &'a [u64],
}

impl<S: Simd52, L: Loops> Spread<'_, S, L> {
    /// [`Montgomery::run`] for a product or a square, with the same formulas.
    #[inline(always)]
    pub fn run(self, op: Op, out: &mut [u64], a: &[u64], b: &[u64], mut room: &mut [u64]) {
        let (simd, field, n) = (self.simd, self.field, self.field.shape.len);
        if op.degree() == 1 {
            let b = if op == Op::Square { a } else { b };
            return self.multiply([out], [a], [b], |[product]| [product], false, room);
        }
        let ((real, imaginary), (a0, a1)) = (out.split_at_mut(n), a.split_at(n));
        let [left, right] = carve(&mut room, n);
        if op == Op::Mul2 {
            let (b0, b1) = b.split_at(n);
            field.add_parts(left, a);
            field.add_parts(right, b);
            self.multiply(
                [real, imaginary],
                [a0, a1, left],
                [b0, b1, right],
                #[inline(always)]
                |[first, second, both]| {
                    [simd.sub(first, second), simd.sub(both, simd.add(first, second))]
                },
                true,
                room,
            );
        } else {
            field.add_parts(left, a);
            field.subtract_parts(right, a);
            self.multiply(
                [real, imaginary],
                [left, a0],
                [right, a1],
                #[inline(always)]
                |[real, half]| [real, simd.add(half, half)],
                false,
                room,
            );
        }
    }

    /// Takes the products of `a` with `b`, and reduces each sum of them that `combine` makes. The first
    /// sum may be negative if it `is_signed`.
    #[inline(always)]
    fn multiply<const PRODUCTS: usize, const SUMS: usize>(
        self,
        mut outs: [&mut [u64]; SUMS],
        a: [&[u64]; PRODUCTS],
        b: [&[u64]; PRODUCTS],
        combine: impl Fn([S::Vector; PRODUCTS]) -> [S::Vector; SUMS],
        is_signed: bool,
        mut room: &mut [u64],
    ) {
        let (n, k) = (self.field.shape.len, digit_count(self.field.shape.len));
        let mut left: [_; PRODUCTS] = carve(&mut room, padded_len(n));
        let mut right: [_; PRODUCTS] = carve(&mut room, padded_len(n));
        let mut wides = carve(&mut room, wide_len(n));
        let carries = self.simd.run(
            #[inline(always)]
            || {
                self.cut([&mut left, &mut right], [a, b]);
                for j in (0..2 * k).step_by(8) {
                    let sums =
                        combine(self.columns(j, (shared(&left), 0), (shared(&right), false)));
                    for (wide, sum) in wides.iter_mut().zip(sums) {
                        self.simd.write(&mut wide[j..], sum);
                    }
                }
                let spare = left.first_chunk_mut().expect("no sum is without a product");
                self.divide_by_r(&mut outs, &mut wides, spare, is_signed)
            },
        );
        for (out, carry) in outs.into_iter().zip(carries) {
            self.field.finish(out, carry);
        }
    }

    /// Writes the digits of each factor times √(R′/R). The bits above a digit are left, since a
    /// multiplier ignores them.
    #[inline(always)]
    fn cut<const C: usize>(self, mut digits: [&mut [&mut [u64]; C]; 2], words: [[&[u64]; C]; 2]) {
        let (simd, n) = (self.simd, self.field.shape.len);
        let shift = (DIGIT_BITS as usize * digit_count(n) - 64 * n) / 2;
        let steps = simd.vector_of(&from_fn(|lane| lane as u32 * DIGIT_BITS));
        for j in (0..digit_count(n)).step_by(8) {
            // Eight words from `start` hold these digits. Each lies across two of them.
            let bit = j * DIGIT_BITS as usize;
            let start = (bit.saturating_sub(shift) / 64).min(n - 8);
            let bits = simd.add(steps, simd.splat(bit.wrapping_sub(shift + 64 * start) as u64));
            let (low, down) = (simd.shift_right(bits, 6), simd.and(bits, simd.splat(63)));
            let (high, up) = (simd.add(low, simd.splat(1)), simd.sub(simd.splat(64), down));
            // A word outside the eight is outside the integer, and is shifted away entirely.
            let outside = |index| simd.shift_up(simd.and(index, simd.splat(!7)), simd.splat(3));
            let (down, up) = (simd.or(down, outside(low)), simd.or(up, outside(high)));
            for (digits, words) in digits.iter_mut().zip(words) {
                for (digits, words) in digits.iter_mut().zip(words) {
                    let block = simd.read(&words[start..]);
                    let lower = simd.shift_down(simd.permute(block, low), down);
                    let upper = simd.shift_up(simd.permute(block, high), up);
                    simd.write(&mut digits[PADDING + j..], simd.or(lower, upper));
                }
            }
        }
    }

    /// Eight columns from j up of each a·b. All are padded. The first `zeros` digits of a are zero, and b has
    /// K digits or, if it `is_long`, one more.
    #[inline(always)]
    fn columns<const C: usize>(
        self,
        j: usize,
        (a, zeros): ([&[u64]; C], usize),
        (b, is_long): ([&[u64]; C], bool),
    ) -> [S::Vector; C] {
        let (simd, n) = (self.simd, self.field.shape.len);
        let k = digit_count(n);
        // The window of a from digit j − t gives its low halves with b_t and its high ones with b_(t−1).
        let mut t = (j + 1).saturating_sub(k);
        let end = (j + 8).saturating_sub(zeros).min(k + 1 + usize::from(is_long));
        let (mut sums, mut previous) = ([[simd.splat(0); 4]; C], [simd.splat(0); C]);
        for c in 0..C {
            assert!(a[c].len() == padded_len(n) && b[c].len() == padded_len(n));
            previous[c] = simd.splat(b[c][PADDING + t - 1]);
        }
        while t < end {
            for c in 0..C {
                // SAFETY: −8 < j − t < K and t < K + 2, so both lie within the padding. Checking each
                // would cost a tenth of the product.
                let (window, [even, odd]) = unsafe {
                    (
                        &*a[c].as_ptr().add(PADDING + j - t - 1).cast::<[u64; 9]>(),
                        *b[c].as_ptr().add(PADDING + t).cast::<[u64; 2]>(),
                    )
                };
                let (upper, lower) = (simd.read(&window[1..]), simd.read(window));
                let (even, odd) = (simd.splat(even), simd.splat(odd));
                sums[c] = [
                    simd.add_low(sums[c][0], upper, even),
                    simd.add_high(sums[c][1], upper, previous[c]),
                    simd.add_low(sums[c][2], lower, odd),
                    simd.add_high(sums[c][3], lower, even),
                ];
                previous[c] = odd;
            }
            t += 2;
        }
        let mut totals = previous;
        for (total, [w, x, y, z]) in totals.iter_mut().zip(sums) {
            *total = simd.add(simd.add(w, x), simd.add(y, z));
        }
        totals
    }

    /// Adds those `columns` of a constant times each b, eight at a time and so up to seven too many.
    #[inline(always)]
    fn add_multiple<const C: usize>(
        self,
        wides: &mut [&mut [u64]; C],
        columns: Range<usize>,
        (constant, zeros): (&[u64], usize),
        b: ([&[u64]; C], bool),
    ) {
        for j in columns.step_by(8) {
            for (wide, addend) in wides.iter_mut().zip(self.columns(j, ([constant; C], zeros), b)) {
                let sum = self.simd.add(self.simd.read(&wide[j..]), addend);
                self.simd.write(&mut wide[j..], sum);
            }
        }
    }

    /// Writes (T + q·p)/R′ for each T, and returns its top bit. For a T of either sign and a size below
    /// p·R′/2, q is taken from R′/2 up, so that the result is positive and below 2p.
    #[inline(always)]
    fn divide_by_r<const C: usize>(
        self,
        outs: &mut [&mut [u64]; C],
        wides: &mut [&mut [u64]; C],
        qs: &mut [&mut [u64]; C],
        is_signed: bool,
    ) -> [bool; C] {
        let (simd, n) = (self.simd, self.field.shape.len);
        let k = digit_count(n);
        let (inverse, p) = self.constants[..2 * padded_len(n)].split_at(padded_len(n));
        let zeros = 64 * self.field.shape.zeros / DIGIT_BITS as usize;

        // q = T + T·(p′ − 1). Its columns overwrite those of T, of which the high ones are put back.
        let mut highs = [simd.splat(0); C];
        for c in 0..C {
            highs[c] = simd.read(&wides[c][k - 1..]);
            carry(&mut qs[c][PADDING..][..k], wides[c]);
        }
        self.add_multiple(wides, zeros..k, (inverse, zeros), (shared(qs), false));
        for c in 0..C {
            carry(&mut qs[c][PADDING..][..k], wides[c]);
            simd.write(&mut wides[c][k - 1..], highs[c]);
        }
        qs[0][PADDING + k] = u64::from(is_signed) & !(qs[0][PADDING + k - 1] >> (DIGIT_BITS - 1));

        // T + q·(p + 1) − q is a multiple of R′, so its low columns need only be rounded away.
        self.add_multiple(wides, k - 1..2 * k, (p, zeros), (shared(qs), is_signed));
        let mut carries = [false; C];
        for c in 0..C {
            let (q, wide) = (&qs[c][PADDING..], &wides[c]);
            let below = wide[k - 1].wrapping_sub(q[k - 1] & DIGIT_MASK);
            let rounded = quotient(below.wrapping_add(1 << (DIGIT_BITS - 1))).wrapping_sub(q[k]);
            carries[c] = pack(outs[c], &wide[k..], rounded);
        }
        carries
    }
}

/// Takes `C` pieces of one length from the front of `room`.
#[inline(always)]
fn carve<'r, const C: usize>(room: &mut &'r mut [u64], len: usize) -> [&'r mut [u64]; C] {
    from_fn(|_| room.split_off_mut(..len).expect("the room was measured"))
}

#[inline(always)]
fn shared<'r, const C: usize>(pieces: &'r [&mut [u64]; C]) -> [&'r [u64]; C] {
    from_fn(|c| &*pieces[c])
}

/// What a signed column carries into the next.
#[inline(always)]
fn quotient(column: u64) -> u64 {
    (column.cast_signed() >> DIGIT_BITS).cast_unsigned()
}

/// The digits of some columns, with the same excess as those of a factor.
#[inline(always)]
fn carry(digits: &mut [u64], columns: &[u64]) {
    let mut previous = 0;
    for (digit, column) in digits.iter_mut().zip(columns) {
        previous = column.wrapping_add(quotient(previous));
        *digit = previous;
    }
}

/// Writes the words of `carry` plus some columns, and returns the next bit. Sixteen digits are thirteen
/// words, so the inner loop unrolls with constant shifts.
#[inline(always)]
fn pack(out: &mut [u64], columns: &[u64], mut carry: u64) -> bool {
    let mut words = out.iter_mut();
    for columns in columns.as_chunks::<16>().0 {
        let mut word = 0;
        for (j, column) in columns.iter().enumerate() {
            let (column, start) = (column.wrapping_add(carry), j as u32 * DIGIT_BITS % 64);
            (carry, word) = (quotient(column), word | (column & DIGIT_MASK) << start);
            if start + DIGIT_BITS >= 64 {
                let Some(target) = words.next() else { return word & 1 == 1 };
                (*target, word) = (word, (column & DIGIT_MASK) >> (64 - start));
            }
        }
    }
    unreachable!("there are more columns than words")
}
