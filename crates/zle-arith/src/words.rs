//! Constant-time loops on little-endian words: sums, schoolbook products and Montgomery's reduction.
//!
//! Z/ℓ^e and Fp share them. They take slices, so that a small modulus in a wide integer costs only
//! its own words, and they are inlined, so that a length known at compile time unrolls them. The
//! first slice sets the length; the others may be longer, and their excess is ignored.

use core::hint::black_box;

use subtle::Choice;

/// All ones or all zeros, hidden from the optimiser so that it cannot become a branch.
#[inline]
fn mask(condition: bool) -> u64 {
    black_box(u64::from(condition).wrapping_neg())
}

/// `sum += addend & mask`, returning the carry.
#[inline(always)]
pub fn add_masked(sum: &mut [u64], addend: &[u64], mask: u64) -> bool {
    let mut carry = false;
    for (word, &other) in sum.iter_mut().zip(addend) {
        (*word, carry) = word.carrying_add(other & mask, carry);
    }
    carry
}

/// `sum += addend`, returning the carry.
#[inline(always)]
pub fn add(sum: &mut [u64], addend: &[u64]) -> bool {
    add_masked(sum, addend, u64::MAX)
}

/// `sum += word`, returning the carry.
#[inline]
pub fn add_word(sum: &mut [u64], mut word: u64) -> bool {
    for target in sum {
        let carry;
        (*target, carry) = target.overflowing_add(word);
        word = carry.into();
    }
    word != 0
}

/// `difference -= subtrahend`, returning the borrow.
#[inline(always)]
pub fn sub(difference: &mut [u64], subtrahend: &[u64]) -> bool {
    let mut borrow = false;
    for (word, &other) in difference.iter_mut().zip(subtrahend) {
        (*word, borrow) = word.borrowing_sub(other, borrow);
    }
    borrow
}

/// Whether `left < right`.
#[inline]
pub fn less(left: &[u64], right: &[u64]) -> Choice {
    let borrow = left.iter().zip(right).fold(false, |borrow, (a, &b)| a.borrowing_sub(b, borrow).1);
    Choice::from(u8::from(borrow))
}

/// Whether every word is zero.
#[inline]
pub fn is_zero(value: &[u64]) -> Choice {
    subtle::ConstantTimeEq::ct_eq(&value.iter().fold(0, |any, word| any | word), &0)
}

/// Reduces `value`, with `carry` as one more bit, from below twice the modulus.
#[inline]
pub(crate) fn reduce_once(value: &mut [u64], carry: bool, modulus: &[u64]) {
    let borrow = sub(value, modulus);
    add_masked(value, modulus, mask(borrow & !carry));
}

/// `sum += addend`, for reduced operands.
#[inline]
pub fn add_mod(sum: &mut [u64], addend: &[u64], modulus: &[u64]) {
    let carry = add(sum, addend);
    reduce_once(sum, carry, modulus);
}

/// `difference -= subtrahend`, for reduced operands.
#[inline]
pub fn sub_mod(difference: &mut [u64], subtrahend: &[u64], modulus: &[u64]) {
    let borrow = sub(difference, subtrahend);
    add_masked(difference, modulus, mask(borrow));
}

/// `value = value * factor + addend`, returning the word that is carried out.
#[inline]
pub fn scale(value: &mut [u64], factor: u64, addend: u64) -> u64 {
    let mut carry = addend;
    for word in value {
        (*word, carry) = word.carrying_mul(factor, carry);
    }
    carry
}

/// `sum += words * factor`, returning the word that is carried out.
#[inline(always)]
fn add_multiple(sum: &mut [u64], words: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (word, &other) in sum.iter_mut().zip(words) {
        (*word, carry) = other.carrying_mul_add(factor, *word, carry);
    }
    carry
}

/// `sum += left * right`, dropping what does not fit. `right` may be shorter than `sum`.
#[inline]
pub fn add_low_product(sum: &mut [u64], left: &[u64], right: &[u64]) {
    for (shift, &factor) in right.iter().enumerate().take(sum.len()) {
        add_multiple(&mut sum[shift..], left, factor);
    }
}

/// Writes the low and the high words of `left * right`: as many as `left` and `right` have.
#[inline(always)]
pub fn product(low: &mut [u64], high: &mut [u64], left: &[u64], right: &[u64]) {
    let right = &right[..high.len()];
    high.fill(0);
    // Each row finishes one low word, and the others move down, so they can stay in registers.
    for (finished, word) in low.iter_mut().zip(left) {
        let mut carry;
        (*finished, carry) = word.carrying_mul(right[0], high[0]);
        for j in 1..high.len() {
            (high[j - 1], carry) = word.carrying_mul_add(right[j], high[j], carry);
        }
        high[high.len() - 1] = carry;
    }
}

/// The inverse of an odd word modulo 2^64.
#[inline]
pub const fn invert_word(odd: u64) -> u64 {
    // An odd number is its own inverse modulo 8, and each Newton step doubles the precision.
    let mut inverse = odd;
    let mut precision = 3;
    while precision < 64 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
        precision *= 2;
    }
    inverse
}

/// Montgomery's reduction modulo an odd m of n words: division by R = 2^(64n), a word at a time.
///
/// With w the low word of a value and q = −w/m mod 2^64, adding q·m clears that word, which is then
/// dropped. If m = −1 mod 2^64 then q = w, and adding q·m is dropping w and adding q·(m + 1), whose
/// low words are zero and cost nothing.
#[derive(Clone, Copy, Debug)]
pub struct Reducer<'a> {
    /// m + 1 if `zeros` is positive, and otherwise m.
    pub multiple: &'a [u64],
    /// How many low words of m + 1 are zero.
    pub zeros: usize,
    /// −1/m mod 2^64.
    pub minus_inverse: u64,
}

impl<'a> Reducer<'a> {
    /// For any odd modulus.
    #[inline]
    pub(crate) fn new(modulus: &'a [u64], minus_inverse: u64) -> Self {
        Self { multiple: modulus, zeros: 0, minus_inverse }
    }

    /// `value = (value + q·m) / 2^64`, in n − `zeros` products.
    #[inline(always)]
    pub fn reduce_word(&self, value: &mut [u64]) {
        let multiple = &self.multiple[..value.len()];
        let (q, mut carry) = if self.zeros > 0 {
            (value[0], 0)
        } else {
            let q = value[0].wrapping_mul(self.minus_inverse);
            (q, q.carrying_mul(multiple[0], value[0]).1)
        };
        // A loop of its own for the zeros would become a `memmove`, and keep the value out of registers.
        for j in 1..value.len() {
            (value[j - 1], carry) = if j < self.zeros {
                (value[j], 0)
            } else {
                q.carrying_mul_add(multiple[j], value[j], carry)
            };
        }
        value[value.len() - 1] = carry;
    }

    /// `product = left * right / R`, with the rows of the product and of the reduction interleaved.
    ///
    /// If `left * right` is below m·R, the result is below 2m. Its top bit is returned. A caller
    /// who knows that m + `right` is below R can spare the carries into that bit with `has_room`.
    #[inline(always)]
    pub fn montgomery_product(
        &self,
        product: &mut [u64],
        left: &[u64],
        right: &[u64],
        has_room: bool,
    ) -> bool {
        let last = product.len() - 1;
        let mut overflow = false;
        product.fill(0);
        for &word in &left[..product.len()] {
            let top = add_multiple(product, &right[..=last], word);
            self.reduce_word(product);
            (product[last], overflow) = product[last].carrying_add(top, overflow & !has_room);
        }
        overflow
    }
}

/// The Montgomery product below the modulus, for one reduced factor. One copy serves every length.
#[inline(never)]
pub(crate) fn mul_mod(product: &mut [u64], left: &[u64], right: &[u64], modulus: Reducer<'_>) {
    let overflow = modulus.montgomery_product(product, left, right, false);
    reduce_once(product, overflow, modulus.multiple);
}

/// The number of zero bits at the low end; all of them for zero.
#[inline]
pub fn trailing_zeros(value: &[u64]) -> u32 {
    value.iter().rev().fold(0_u32, |above, &word| {
        // The extra bit spares the instruction its special case at zero.
        let own = (word | 1 << 63).trailing_zeros();
        own.wrapping_add(above.wrapping_add(1) & mask(word == 0) as u32)
    })
}

/// `value = 2^bit`, for a secret bit.
#[inline]
pub(crate) fn set_power_of_two(value: &mut [u64], bit: u32) {
    for (index, word) in (0..).zip(value) {
        *word = 1 << (bit & 63) & mask(index == bit >> 6);
    }
}

/// `value >>= 1`, with `top` as one more bit.
#[inline]
pub fn halve(value: &mut [u64], top: bool) {
    let mut above = u64::from(top);
    for word in value.iter_mut().rev() {
        (*word, above) = (*word >> 1 | above << 63, *word);
    }
}

/// `value >>= shift`, for a secret shift below the width.
///
/// The shifts of `crypto-bigint` compile to assertions that branch on the amount.
pub fn shift_right(value: &mut [u64], shift: u32) {
    let word_at = |value: &[u64], index| value.get(index).copied().unwrap_or(0);
    for level in 0..value.len().next_power_of_two().ilog2() {
        let moves = mask(shift >> (6 + level) & 1 == 1);
        for index in 0..value.len() {
            value[index] ^= (value[index] ^ word_at(value, index + (1 << level))) & moves;
        }
    }
    for index in 0..value.len() {
        // The barrier keeps the count out of a vector shift, which valgrind cannot follow.
        let shift = black_box(shift);
        let incoming = word_at(value, index + 1) << 1 << (!shift & 63);
        value[index] = value[index] >> (shift & 63) | incoming;
    }
}
