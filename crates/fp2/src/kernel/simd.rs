//! The vector instructions that the lanes are written in, and their emulation.
//!
//! Masks are whole words. AVX-512's mask registers are not used: the optimiser folds them into
//! loads, and a secret then says which memory is read.

use core::array::from_fn;
use core::fmt::Debug;
use core::ops::IndexMut;

use zeroize::Zeroize;

use super::barrier::{opaque, zero_mask};
use super::digits::MAX_BLOCKS;

pub const DIGIT_BITS: u32 = 52;
pub const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

/// Has the ADX back end run the IFMA code of single problems on emulated instructions, which valgrind can follow.
#[cfg(feature = "audit")]
pub static EMULATES_IFMA: core::sync::atomic::AtomicBool =
    core::sync::atomic::AtomicBool::new(false);

/// One digit of eight elements in 64-bit words, or two digits in 32-bit ones.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Block(pub [u64; 8]);

impl Block {
    /// Zero in every lane.
    pub const ZERO: Self = Self([0; 8]);
}

impl Zeroize for Block {
    fn zeroize(&mut self) {
        self.0.zeroize();
    }
}

/// Where the word of a lane in vector j starts: its block, the word of that, and the bit.
#[inline(always)]
fn place<S: Simd>(j: usize, lane: usize) -> (usize, usize, usize) {
    let bit = (8 * j + lane) * S::WORD_BITS;
    (bit / 512, bit / 64 % 8, bit % 64)
}

/// The word of a lane in vector j.
#[inline(always)]
pub fn word_of<S: Simd>(blocks: &[Block], j: usize, lane: usize) -> u64 {
    let (block, word, bit) = place::<S>(j, lane);
    blocks[block].0[word] >> bit & u64::MAX >> (64 - S::WORD_BITS)
}

/// Sets that word, which is zero.
#[inline(always)]
pub fn write_word<S: Simd>(blocks: &mut [Block], j: usize, lane: usize, value: u64) {
    let (block, word, bit) = place::<S>(j, lane);
    blocks[block].0[word] |= value << bit;
}

/// Operations on eight words. A value of the type is proof that the CPU can run them.
pub trait Simd: Copy + Debug + Send + Sync + 'static {
    /// 32 or 64.
    const WORD_BITS: usize;
    /// Eight words in a register.
    type Vector: Copy;
    /// A vector for each digit of the longest prime.
    type Columns: Copy + IndexMut<usize, Output = Self::Vector>;

    /// Runs `kernel` in a function that is compiled for these instructions.
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R;

    fn zero_columns(self) -> Self::Columns;
    /// Vector j of some blocks.
    fn load(self, blocks: &[Block], j: usize) -> Self::Vector;
    fn store(self, blocks: &mut [Block], j: usize, a: Self::Vector);
    fn splat(self, word: u64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The signed quotient by 2^`bits`.
    fn shift_right(self, a: Self::Vector, bits: u32) -> Self::Vector;
    /// A mask: all ones in the negative words, and zero in the others. It is hidden from the optimiser.
    fn is_negative(self, a: Self::Vector) -> Self::Vector;
    /// Word `index[j] mod 8` of `a` in lane j.
    fn permute(self, a: Self::Vector, index: Self::Vector) -> Self::Vector;

    /// A small value for each lane.
    #[inline(always)]
    fn vector_of(self, values: &[u32; 8]) -> Self::Vector {
        let mut block = [Block::ZERO];
        for (lane, &value) in values.iter().enumerate() {
            write_word::<Self>(&mut block, 0, lane, value.into());
        }
        self.load(&block, 0)
    }

    /// The low half of each word.
    #[inline(always)]
    fn values_of(self, a: Self::Vector) -> [u32; 8] {
        let mut block = [Block::ZERO];
        self.store(&mut block, 0, a);
        from_fn(|lane| word_of::<Self>(&block, 0, lane) as u32)
    }

    /// The mask of the lanes where a word that is not negative is zero.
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
        let own = self.and(self.splat(bits.into()), self.vector_of(&[1, 2, 4, 8, 16, 32, 64, 128]));
        self.is_negative(self.sub(self.splat(0), own))
    }
}

/// The same on 64-bit words, with products of 52 bits.
pub trait Simd52: Simd {
    /// Whether these are [`Emulated`].
    const IS_EMULATED: bool;

    /// Hides a value from the optimiser.
    fn opaque(self, a: Self::Vector) -> Self::Vector;
    /// `total` plus the low 52 bits of the product of the low 52 bits of `a` and `b`.
    fn add_low(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `total` plus the high 52 bits of the same product.
    fn add_high(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Each word shifted left by its own public count. From 64 up that gives zero.
    fn shift_up(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    /// The same to the right.
    fn shift_down(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;

    /// Words that are all ones or zero, hidden so that they stay out of the mask registers.
    #[inline(always)]
    fn mask(self, words: &Block) -> Self::Vector {
        self.opaque(self.load(&[*words], 0))
    }

    /// The first eight words, at any alignment.
    #[inline(always)]
    fn read(self, words: &[u64]) -> Self::Vector {
        self.load(&[Block(*words.first_chunk().expect("there are eight words"))], 0)
    }

    /// Overwrites them.
    #[inline(always)]
    fn write(self, words: &mut [u64], a: Self::Vector) {
        let mut block = [Block::ZERO];
        self.store(&mut block, 0, a);
        words[..8].copy_from_slice(&block[0].0);
    }
}

/// Those instructions in plain Rust. Slow, but any CPU runs them, and so does valgrind.
#[derive(Clone, Copy, Debug)]
pub struct Emulated;

fn digit_product(a: u64, b: u64) -> u128 {
    u128::from(a & DIGIT_MASK) * u128::from(b & DIGIT_MASK)
}

impl Simd for Emulated {
    const WORD_BITS: usize = 64;
    type Vector = [u64; 8];
    type Columns = [[u64; 8]; MAX_BLOCKS];

    #[inline(never)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    fn zero_columns(self) -> Self::Columns {
        [[0; 8]; MAX_BLOCKS]
    }

    fn load(self, blocks: &[Block], j: usize) -> [u64; 8] {
        blocks[j].0
    }

    fn store(self, blocks: &mut [Block], j: usize, a: [u64; 8]) {
        blocks[j] = Block(a);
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

    fn shift_right(self, a: [u64; 8], bits: u32) -> [u64; 8] {
        a.map(|word| (word.cast_signed() >> bits).cast_unsigned())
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

impl Simd52 for Emulated {
    const IS_EMULATED: bool = true;

    fn opaque(self, a: [u64; 8]) -> [u64; 8] {
        a
    }

    fn add_low(self, total: [u64; 8], a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        self.add(total, from_fn(|j| digit_product(a[j], b[j]) as u64 & DIGIT_MASK))
    }

    fn add_high(self, total: [u64; 8], a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        self.add(total, from_fn(|j| (digit_product(a[j], b[j]) >> DIGIT_BITS) as u64))
    }

    fn shift_up(self, a: [u64; 8], counts: [u64; 8]) -> [u64; 8] {
        from_fn(|j| a[j].unbounded_shl(counts[j].min(64) as u32))
    }

    fn shift_down(self, a: [u64; 8], counts: [u64; 8]) -> [u64; 8] {
        from_fn(|j| a[j].unbounded_shr(counts[j].min(64) as u32))
    }
}
