//! Eight lanes on AVX2, in radix 2^29 or 2^28.
//!
//! Digits are 32-bit words, so a sum takes one instruction for all eight.
//!
//! # Safety
//!
//! The intrinsics need AVX2 and nothing else: none touches memory. An [`Avx2`] exists only after its
//! back end was seen active, which it is only on a CPU that has it.

mod products;

use core::arch::x86_64::{self as arch, __m256i};
use core::mem::transmute;

use super::instructions;
use crate::backend::Backend;
use crate::kernel::digits::MAX_DIGITS;

use crate::kernel::simd::{Block, Simd};

/// Proof that the CPU has AVX2.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn if_active() -> Option<Self> {
        (Backend::active() == Backend::Avx2).then_some(Self(()))
    }
}

#[target_feature(enable = "avx2")]
pub fn compiled<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// Hides a mask from the optimiser.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque(mut mask: __m256i) -> __m256i {
    // SAFETY: the template is empty, so the register is left as it was.
    unsafe {
        core::arch::asm!("/* {0} */", inout(ymm_reg) mask, options(pure, nomem, nostack, preserves_flags));
    }
    mask
}

impl Simd for Avx2 {
    const WORD_BITS: usize = 32;
    type Vector = __m256i;
    type Columns = [__m256i; MAX_DIGITS];

    instructions! {
        zero_columns() -> Self::Columns = [arch::_mm256_setzero_si256(); MAX_DIGITS];
        load(blocks: &[Block], j: usize) -> __m256i = transmute::<[u64; 4], __m256i>(blocks[j / 2].0.as_chunks().0[j % 2]);
        store(blocks: &mut [Block], j: usize, a: __m256i) -> () = blocks[j / 2].0.as_chunks_mut().0[j % 2] = transmute::<__m256i, [u64; 4]>(a);
        splat(word: u64) -> __m256i = arch::_mm256_set1_epi32(word as i32);
        add(a: __m256i, b: __m256i) -> __m256i = arch::_mm256_add_epi32(a, b);
        sub(a: __m256i, b: __m256i) -> __m256i = arch::_mm256_sub_epi32(a, b);
        and(a: __m256i, b: __m256i) -> __m256i = arch::_mm256_and_si256(a, b);
        or(a: __m256i, b: __m256i) -> __m256i = arch::_mm256_or_si256(a, b);
        xor(a: __m256i, b: __m256i) -> __m256i = arch::_mm256_xor_si256(a, b);
        shift_right(a: __m256i, bits: u32) -> __m256i = arch::_mm256_srav_epi32(a, arch::_mm256_set1_epi32(bits.cast_signed()));
        is_negative(a: __m256i) -> __m256i = opaque(arch::_mm256_srai_epi32::<31>(opaque(a)));
        permute(a: __m256i, index: __m256i) -> __m256i = arch::_mm256_permutevar8x32_epi32(a, index);
    }

    #[inline(always)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        // SAFETY: `self` is the proof.
        unsafe { compiled(kernel) }
    }
}
