//! The constants of Montgomery arithmetic, derived from p by one `const fn` for every kind of field.
//!
//! A prime of n words has R = 2^(64n), whatever the width of the type that holds it. An element x is
//! kept as x·R mod p, in the first n words of that type; the others are zero. An element of Fp2 is
//! *packed*: its imaginary part follows word n of the real one. So a kernel sees n alone.

use crypto_bigint::Uint;
use zle_arith::{public, words};

use crate::kernel::{quad, spread};

/// What the kernels need to know of p, beside its words.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Shape {
    /// The number n of words.
    pub(crate) len: usize,
    /// p + 1 ends in this many zero words, which a reduction skips.
    pub(crate) zeros: usize,
    /// −1/p mod 2^64.
    pub(crate) minus_inverse: u64,
    /// R ≥ 36p, so elements stay below 2p and not p, a product needs no final subtraction, and its
    /// factors may be unreduced sums. The 36 is the largest (a₀ + a₁)(a₀ − a₁ + 4p) / p² for those.
    pub(crate) redundant: bool,
    /// R ≥ 2p, so that a sum has no carry.
    pub(crate) spare_bit: bool,
    /// β = 1 and R ≥ 9p/4, so that the kernels for Fp2 can leave their inner sums unreduced. The 9/4
    /// is the largest (a₀ + a₁)(a₀ − a₁ + p) / p² for reduced operands.
    pub(crate) fused: bool,
}

/// The place of a constant in [`Modulus::packed`].
#[derive(Clone, Copy, Debug)]
pub enum Constant {
    /// Elements are below this: 2p if the shape is redundant, and else p.
    Bound,
    /// The factors of a product are below this: 4p if the shape is redundant, and else p.
    FactorBound,
    /// The multiple that a reduction adds: p + 1 if the shape has zero words, and else p.
    Reducer,
    /// p.
    Prime,
    /// R mod p.
    One,
}

/// A prime and its constants.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Modulus<U> {
    pub(crate) shape: Shape,
    /// Each [`Constant`] in n words, with no gaps, so that the assembly finds it whatever `U` is.
    pub(crate) packed: [U; 5],
    pub(crate) p: U,
    pub(crate) one: U,
    pub(crate) r_squared: U,
    pub(crate) r_cubed: U,
    /// For products across the vector lanes.
    pub(crate) spread: [U; 6],
    pub(crate) quad: quad::prime::Constants<U>,
    pub(crate) bits: u32,
    /// i² = −β.
    pub(crate) beta: u64,
}

impl<const N: usize> Modulus<Uint<N>> {
    /// The constants for a prime `p` ≥ 5.
    #[must_use]
    pub const fn new(p: &Uint<N>) -> Self {
        Self::with_beta(p, least_beta(p.as_words()))
    }

    /// The same with a given β, for any odd `p` ≥ 5.
    pub(crate) const fn with_beta(p: &Uint<N>, beta: u64) -> Self {
        let len = public::trim(p.as_words()).len();
        let top = p.as_words()[len - 1];
        let shape = Shape {
            len,
            zeros: p.trailing_ones_vartime() as usize / 64,
            minus_inverse: words::invert_word(p.as_words()[0]).wrapping_neg(),
            redundant: top < u64::MAX / 36,
            spare_bit: top >> 63 == 0,
            fused: beta == 1 && top < u64::MAX / 9 * 4,
        };
        let r_bits = 64 * len as u32;
        let one = power_of_two(r_bits, p);
        let constants = [
            p.shl_vartime(shape.redundant as u32),
            p.shl_vartime(2 * shape.redundant as u32),
            p.wrapping_add(&Uint::from_u8((shape.zeros > 0) as u8)),
            *p,
            one,
        ];
        let (mut packed, mut word) = ([Uint::ZERO; 5], 0);
        while word < 5 * len {
            packed[word / N].as_mut_words()[word % N] =
                constants[word / len].as_words()[word % len];
            word += 1;
        }
        Self {
            shape,
            packed,
            p: *p,
            one,
            r_squared: power_of_two(2 * r_bits, p),
            r_cubed: power_of_two(3 * r_bits, p),
            spread: spread::constants(p, len),
            quad: quad::prime::Constants::new(p, len, beta),
            bits: p.bit_width_vartime(),
            beta,
        }
    }
}

impl<U: Copy> Modulus<U> {
    /// R mod p.
    #[must_use]
    pub const fn one(&self) -> U {
        self.one
    }
}

/// 2^`exponent` mod p.
#[inline(never)]
pub const fn power_of_two<const N: usize>(exponent: u32, p: &Uint<N>) -> Uint<N> {
    let p = p.as_nz_vartime().expect("p is not zero");
    let stride = Uint::<N>::BITS;
    let mut power = Uint::<N>::ONE.shl_vartime(exponent % stride).rem_vartime(p);
    let mut strides = exponent / stride;
    while strides > 0 {
        power = Uint::rem_wide_vartime((Uint::ZERO, power), p);
        strides -= 1;
    }
    power
}

/// The least β with −β a non-square modulo a prime. For p = 1 mod 4 that is the least non-square.
const fn least_beta(p: &[u64]) -> u64 {
    let mut beta = 1;
    while p[0] % 4 == 1 && public::jacobi(beta, p) != -1 {
        beta += 1;
    }
    beta
}
