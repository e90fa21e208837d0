//! A prime's constants in the digits of a [`Quad`](crate::quad::Quad).

use core::ops::RangeInclusive;

use crypto_bigint::Uint;
use zle_arith::Natural;

use crate::kernel::digits::digit;
use crate::kernel::layout::flat;
use crate::kernel::simd::{DIGIT_BITS, DIGIT_MASK};
use crate::modulus::{Modulus, power_of_two};

/// The lengths of p, in words, that have quads. A shorter prime gains nothing. A longer one has its single products
/// [spread](crate::kernel::spread) across the lanes with little waste, and at 64 words those are the faster.
const LENGTHS: RangeInclusive<usize> = 3..=32;

/// The least K, and more than the greatest: β adds less than a digit.
const MIN_DIGITS: usize = 4;
pub const MAX_DIGITS: usize = 64 * *LENGTHS.end() / DIGIT_BITS as usize + 3;

/// What a [`Modulus`] keeps for quads. Twice its words hold K digits.
#[derive(Clone, Debug)]
pub struct Constants<U> {
    /// K, or 0 if the prime has no quads.
    pub(crate) count: usize,
    zeros: usize,
    /// The digits of p, p + 1 and 4p.
    digits: [[U; 2]; 3],
    /// A product by this takes an element from the Montgomery form of one lane to that of a quad.
    pub(crate) into_quad: U,
}

impl<const N: usize> Constants<Uint<N>> {
    /// For a prime of `len` words.
    pub const fn new(p: &Uint<N>, len: usize, beta: u64) -> Self {
        let mut constants =
            Self { count: 0, zeros: 0, digits: [[Uint::ZERO; 2]; 3], into_quad: Uint::ZERO };
        if len < *LENGTHS.start() || len > *LENGTHS.end() {
            return constants;
        }
        // R = 2^(52K) is the least power above 96(1 + β)·p, which the products' bounds need.
        let multiples = [(1, 0), (1, 1), (4, 0), (96 * (1 + beta as u128), 0)];
        let mut row = 0;
        while row < multiples.len() {
            let (factor, mut carry) = multiples[row];
            let mut j = 0;
            while j < 2 * len {
                carry += factor * digit(p.as_words(), j, DIGIT_BITS) as u128;
                if row < constants.digits.len() {
                    constants.digits[row][j / N].as_mut_words()[j % N] = carry as u64 & DIGIT_MASK;
                } else if carry > 0 || j < MIN_DIGITS {
                    constants.count = j + 1;
                }
                carry >>= DIGIT_BITS;
                j += 1;
            }
            row += 1;
        }
        constants.zeros = (p.trailing_ones_vartime() / DIGIT_BITS) as usize;
        constants.into_quad =
            power_of_two(2 * DIGIT_BITS * constants.count as u32 - 64 * len as u32, p);
        constants
    }
}

/// The same constants whatever the type of the prime, so that a kernel is compiled once for each K.
#[derive(Clone, Copy, Debug)]
pub struct Prime<'a> {
    /// K.
    pub(super) count: usize,
    /// p + 1 ends in this many zero digits.
    pub(super) zeros: usize,
    pub(super) minus_inverse: u64,
    pub(super) beta: u64,
    pub(super) p: &'a [u64],
    pub(super) p_plus_one: &'a [u64],
    pub(super) four_p: &'a [u64],
}

impl<'a> Prime<'a> {
    #[inline(always)]
    pub fn of<U: Natural>(modulus: &'a Modulus<U>) -> Self {
        let Constants { count, zeros, digits: [p, p_plus_one, four_p], .. } = &modulus.quad;
        Self {
            count: *count,
            zeros: *zeros,
            minus_inverse: modulus.shape.minus_inverse,
            beta: modulus.beta,
            p: flat(p),
            p_plus_one: flat(p_plus_one),
            four_p: flat(four_p),
        }
    }
}
