//! The vector instructions that the radix-2^52 kernels are written in, and their emulation.

use core::array::from_fn;
use core::fmt::Debug;

use super::opaque;
use super::radix52::{Block, DIGIT_BITS, DIGIT_MASK};
use super::table::zero_mask;

/// Operations on eight 64-bit words. A value of the type is proof that the CPU can run them.
pub trait Simd: Copy + Debug + Send + Sync + 'static {
    /// Eight words in a register.
    type Vector: Copy;

    /// Runs `kernel` in a function that is compiled for these instructions.
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R;

    fn load(self, block: &Block) -> Self::Vector;
    fn store(self, a: Self::Vector) -> Block;
    fn splat(self, word: u64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The signed quotient by 2^52.
    fn carry(self, a: Self::Vector) -> Self::Vector;
    /// `total` plus the low 52 bits of the product of the low 52 bits of `a` and `b`.
    fn add_low(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `total` plus the high 52 bits of the same product.
    fn add_high(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Bit j is whether the words in lane j are equal.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> u8;
    /// `b` in the lanes whose bit is set, and `a` in the others.
    fn blend(self, a: Self::Vector, b: Self::Vector, mask: u8) -> Self::Vector;
    /// Word `index[j] mod 8` of `a` in lane j.
    fn permute(self, a: Self::Vector, index: Self::Vector) -> Self::Vector;
}

/// The same instructions in plain Rust. Slow, but any CPU runs them, and so does valgrind.
#[derive(Clone, Copy, Debug)]
pub struct Emulated;

fn digit_product(a: u64, b: u64) -> u128 {
    u128::from(a & DIGIT_MASK) * u128::from(b & DIGIT_MASK)
}

impl Simd for Emulated {
    type Vector = [u64; 8];

    #[inline(never)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    fn load(self, block: &Block) -> [u64; 8] {
        block.0
    }

    fn store(self, a: [u64; 8]) -> Block {
        Block(a)
    }

    fn splat(self, word: u64) -> [u64; 8] {
        [word; 8]
    }

    fn add(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        from_fn(|j: usize| a[j].wrapping_add(b[j]))
    }

    fn sub(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        from_fn(|j: usize| a[j].wrapping_sub(b[j]))
    }

    fn and(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        from_fn(|j: usize| a[j] & b[j])
    }

    fn carry(self, a: [u64; 8]) -> [u64; 8] {
        a.map(|word: u64| (word.cast_signed() >> DIGIT_BITS).cast_unsigned())
    }

    fn add_low(self, total: [u64; 8], a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        self.add(total, from_fn(|j: usize| digit_product(a[j], b[j]) as u64 & DIGIT_MASK))
    }

    fn add_high(self, total: [u64; 8], a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        self.add(total, from_fn(|j: usize| (digit_product(a[j], b[j]) >> DIGIT_BITS) as u64))
    }

    fn equal(self, a: [u64; 8], b: [u64; 8]) -> u8 {
        (0..8).fold(0, |bits: u8, j: usize| bits | (zero_mask(a[j] ^ b[j]) as u8 & 1 << j))
    }

    fn blend(self, a: [u64; 8], b: [u64; 8], mask: u8) -> [u64; 8] {
        from_fn(|j: usize| a[j] ^ ((a[j] ^ b[j]) & opaque(u64::from(mask >> j & 1).wrapping_neg())))
    }

    fn permute(self, a: [u64; 8], index: [u64; 8]) -> [u64; 8] {
        index.map(|wanted: u64| {
            (0..8).fold(0, |word: u64, j: u64| word | a[j as usize] & zero_mask(j ^ wanted & 7))
        })
    }
}
