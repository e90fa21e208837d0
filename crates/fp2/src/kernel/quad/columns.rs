//! The storage of a quad.

use core::ptr::{from_mut, from_ref};
use core::slice;

use crate::kernel::simd::Block;

/// Room for at least K columns.
pub trait Columns: Copy + Send + Sync {
    /// Zero in every lane.
    const ZERO: Self;
    /// All the columns.
    fn all(&self) -> &[Block];
    /// All the columns, to be changed.
    fn all_mut(&mut self) -> &mut [Block];
}

/// For a named prime.
impl<const K: usize> Columns for [Block; K] {
    const ZERO: Self = [Block::ZERO; K];

    #[inline(always)]
    fn all(&self) -> &[Block] {
        self
    }

    #[inline(always)]
    fn all_mut(&mut self) -> &mut [Block] {
        self
    }
}

/// For any prime of `WORDS` words, whose K is below 64·`WORDS`/52 + 2. The fields only add up to an array of
/// `WORDS` + 3 + `WORDS`/4 columns, a length that a type cannot yet name.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct ForWords<const WORDS: usize>([Block; WORDS], [Block; 3], [[u64; 2]; WORDS]);

impl<const WORDS: usize> ForWords<WORDS> {
    const LEN: usize = WORDS + 3 + WORDS / 4;
}

impl<const WORDS: usize> Columns for ForWords<WORDS> {
    const ZERO: Self = Self([Block::ZERO; WORDS], [Block::ZERO; 3], [[0; 2]; WORDS]);

    #[inline(always)]
    fn all(&self) -> &[Block] {
        // SAFETY: the value is aligned as a block, and starts with 8·LEN words or more that have no gaps.
        unsafe { slice::from_raw_parts(from_ref(self).cast(), Self::LEN) }
    }

    #[inline(always)]
    fn all_mut(&mut self) -> &mut [Block] {
        // SAFETY: as above, and any words are valid in each field.
        unsafe { slice::from_raw_parts_mut(from_mut(self).cast(), Self::LEN) }
    }
}
