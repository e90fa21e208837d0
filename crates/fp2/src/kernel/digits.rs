//! A named prime's constants in the digits of each kind of vector.
//!
//! In radix 2^w an element has K digits, with R = 2^(wK) ≥ 64p. Values stay below 2p, or 4p as factors
//! of a product.

use crypto_bigint::Uint;
use zeroize::Zeroize;

use super::simd::Block;
use crate::field::Field;
use crate::modulus::{Modulus, power_of_two};

/// Past this many digits of 52 bits, a row's operands no longer fit the 32 vector registers.
pub const MAX_BLOCKS: usize = 16;
/// A block holds one digit in 64-bit words, or two in 32-bit ones.
pub const MAX_DIGITS: usize = 2 * MAX_BLOCKS;

/// What [`named_prime!`](crate::named_prime) derives beside the field.
pub trait NamedPrime: Field + Default + 'static {
    /// As many as [`block_count`] says.
    type Blocks: Copy + Send + Sync + AsRef<[Block]> + AsMut<[Block]> + Zeroize;
    /// The value of the type.
    const FIELD: Self;
    /// In the Montgomery form of one lane.
    const ZERO_AND_ONE: [Self::Uint; 2];
    /// Zero in every lane.
    const ZERO: Self::Blocks;
    /// The constants for vectors of 32-bit and of 64-bit words, if the prime suits the lanes.
    const DIGITS: Option<&'static [Digits; 2]>;
}

/// The blocks that hold a prime's digits of 52 bits, or its narrow ones with a word to spare.
#[must_use]
pub const fn block_count<const N: usize>(p: &Uint<N>) -> usize {
    let (wide, narrow) = (digit_count(p, 52), digit_count(p, narrow_bits(p)) / 2 + 1);
    (if wide > narrow { wide } else { narrow }) as usize
}

/// K, in radix 2^`bits`.
const fn digit_count<const N: usize>(p: &Uint<N>, bits: u32) -> u32 {
    (p.bit_width_vartime() + 6).div_ceil(bits)
}

/// The w for 32-bit words. A 64-bit column sums whole products of digits: 3K in Fp2, and those of the reduction.
const fn narrow_bits<const N: usize>(p: &Uint<N>) -> u32 {
    if 4 * digit_count(p, 29) - p.trailing_ones_vartime() / 29 <= 64 { 29 } else { 28 }
}

pub type Constant = [u64; MAX_DIGITS];

/// A prime's constants in one radix.
#[derive(Debug)]
pub struct Digits {
    /// w.
    pub(crate) bits: u32,
    /// K.
    pub(crate) count: usize,
    pub(crate) p: Constant,
    pub(crate) twice_p: Constant,
    pub(crate) four_p: Constant,
    /// p + 1 if it ends in `zeros` > 0 zero digits, else p.
    pub(crate) reducer: Constant,
    pub(crate) zeros: usize,
    pub(crate) minus_inverse: u64,
    pub(crate) one: Constant,
    pub(crate) half: Constant,
    /// Multiplying by these changes a Montgomery factor from that of one lane to R, and back.
    pub(crate) into_lanes: Constant,
    pub(crate) out_of_lanes: Constant,
}

impl Digits {
    /// [`NamedPrime::DIGITS`], if i² = −1 and the prime has few enough digits.
    #[must_use]
    pub const fn new<const N: usize>(modulus: &Modulus<Uint<N>>) -> Option<[Self; 2]> {
        if modulus.beta != 1 || digit_count(&modulus.p, 52) > MAX_BLOCKS as u32 {
            return None;
        }
        Some([Self::in_radix(modulus, narrow_bits(&modulus.p)), Self::in_radix(modulus, 52)])
    }

    const fn in_radix<const N: usize>(modulus: &Modulus<Uint<N>>, bits: u32) -> Self {
        let (p, count) = (&modulus.p, digit_count(&modulus.p, bits));
        let (r_bits, lane_r_bits) = (bits * count, 64 * modulus.shape.len as u32);
        let wide: Uint<17> = p.resize();
        let zeros = (p.trailing_ones_vartime() / bits) as usize;
        // In a short prime the R of one lane can exceed R², and 2 is then inverted instead.
        let mut into_lanes = power_of_two((2 * r_bits).saturating_sub(lane_r_bits), &wide);
        let mut halvings = lane_r_bits.saturating_sub(2 * r_bits);
        while halvings > 0 {
            let odd = if into_lanes.as_words()[0] & 1 == 1 { wide } else { Uint::ZERO };
            (into_lanes, halvings) = (into_lanes.wrapping_add(&odd).shr_vartime(1), halvings - 1);
        }
        Self {
            bits,
            count: count as usize,
            p: split(p.as_words(), bits),
            twice_p: split(wide.shl_vartime(1).as_words(), bits),
            four_p: split(wide.shl_vartime(2).as_words(), bits),
            reducer: split(wide.wrapping_add(&Uint::from_u8((zeros > 0) as u8)).as_words(), bits),
            zeros,
            minus_inverse: digit(&[modulus.shape.minus_inverse], 0, bits),
            one: split(power_of_two(r_bits, p).as_words(), bits),
            half: split(power_of_two(r_bits - 1, p).as_words(), bits),
            into_lanes: split(into_lanes.as_words(), bits),
            out_of_lanes: split(modulus.one.as_words(), bits),
        }
    }
}

/// Digit j of an integer, in radix 2^`bits`.
#[inline]
pub const fn digit(words: &[u64], j: usize, bits: u32) -> u64 {
    let (word, shift) = (bits as usize * j / 64, bits as usize * j % 64);
    let low = if word < words.len() { words[word] } else { 0 };
    let high = if word + 1 < words.len() { words[word + 1] } else { 0 };
    (((high as u128) << 64 | low as u128) >> shift) as u64 & ((1 << bits) - 1)
}

/// Adds digit j to an integer that lacks it.
#[inline]
pub fn insert_digit(words: &mut [u64], j: usize, bits: u32, digit: u64) {
    let shifted = u128::from(digit) << (bits as usize * j % 64);
    for (word, part) in words.iter_mut().skip(bits as usize * j / 64).zip([shifted, shifted >> 64])
    {
        *word |= part as u64;
    }
}

const fn split(words: &[u64], bits: u32) -> Constant {
    let (mut digits, mut j) = ([0; MAX_DIGITS], 0);
    while j < MAX_DIGITS {
        (digits[j], j) = (digit(words, j, bits), j + 1);
    }
    digits
}
