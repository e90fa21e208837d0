//! The vector instructions that the radix-2^52 kernels are written in, and their emulation.
//!
//! Masks are whole words. AVX-512's mask registers are not used: the optimiser folds them into
//! loads, and a secret then says which memory is read.

use core::array::from_fn;
use core::fmt::Debug;

use zeroize::Zeroize;

use super::barrier::{opaque, zero_mask};

pub const DIGIT_BITS: u32 = 52;
pub const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

/// One digit of eight elements.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Block(pub(crate) [u64; 8]);

impl Block {
    /// Zero in every lane.
    pub const ZERO: Self = Self([0; 8]);
}

impl Zeroize for Block {
    fn zeroize(&mut self) {
        self.0.zeroize();
    }
}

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
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The signed quotient by 2^52.
    fn carry(self, a: Self::Vector) -> Self::Vector;
    /// `total` plus the low 52 bits of the product of the low 52 bits of `a` and `b`.
    fn add_low(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `total` plus the high 52 bits of the same product.
    fn add_high(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// A mask: all ones in the negative words, and zero in the others. It is hidden from the optimiser.
    fn is_negative(self, a: Self::Vector) -> Self::Vector;
    /// Word `index[j] mod 8` of `a` in lane j.
    fn permute(self, a: Self::Vector, index: Self::Vector) -> Self::Vector;

    /// The first eight words, at any alignment.
    #[inline(always)]
    fn read(self, words: &[u64]) -> Self::Vector {
        self.load(&Block(*words.first_chunk().expect("there are eight words")))
    }

    /// The mask of the lanes where a word below 2^63 is zero.
    #[inline(always)]
    fn is_zero(self, a: Self::Vector) -> Self::Vector {
        self.is_negative(self.sub(a, self.splat(1)))
    }

    /// `b` where the mask is set, and `a` elsewhere.
    #[inline(always)]
    fn blend(self, a: Self::Vector, b: Self::Vector, mask: Self::Vector) -> Self::Vector {
        self.xor(a, self.and(self.xor(a, b), mask))
    }

    /// The mask whose lane j is bit j.
    #[inline(always)]
    fn spread(self, bits: u8) -> Self::Vector {
        let own =
            self.and(self.splat(bits.into()), self.load(&Block([1, 2, 4, 8, 16, 32, 64, 128])));
        self.is_negative(self.sub(self.splat(0), own))
    }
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
        from_fn(|j| a[j].wrapping_add(b[j]))
    }

    fn sub(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        from_fn(|j| a[j].wrapping_sub(b[j]))
    }

    fn and(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        from_fn(|j| a[j] & b[j])
    }

    fn or(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        from_fn(|j| a[j] | b[j])
    }

    fn xor(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        from_fn(|j| a[j] ^ b[j])
    }

    fn carry(self, a: [u64; 8]) -> [u64; 8] {
        a.map(|word| (word.cast_signed() >> DIGIT_BITS).cast_unsigned())
    }

    fn add_low(self, total: [u64; 8], a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        self.add(total, from_fn(|j| digit_product(a[j], b[j]) as u64 & DIGIT_MASK))
    }

    fn add_high(self, total: [u64; 8], a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        self.add(total, from_fn(|j| (digit_product(a[j], b[j]) >> DIGIT_BITS) as u64))
    }

    fn is_negative(self, a: [u64; 8]) -> [u64; 8] {
        a.map(|word| opaque((word.cast_signed() >> 63).cast_unsigned()))
    }

    fn permute(self, a: [u64; 8], index: [u64; 8]) -> [u64; 8] {
        index.map(|wanted| {
            (0..8).fold(0, |word, j| word | a[j as usize] & zero_mask(j ^ wanted & 7))
        })
    }
}
