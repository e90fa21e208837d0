//! [`Simd`] on AVX-512 IFMA.
//!
//! # Safety
//!
//! The intrinsics need AVX-512F and IFMA and nothing else: none touches memory. An [`Ifma`] exists
//! only after the IFMA back end was seen active, which it is only on a CPU that has both.

use core::arch::x86_64::{self as arch, __m512i};
use core::mem::transmute;

use super::instructions;
use crate::backend::Backend;
use crate::kernel::digits::MAX_BLOCKS;
use crate::kernel::quad::{Kernels, On};
use crate::kernel::simd::{Block, Simd, Simd52};

/// Proof that the CPU has AVX-512F and IFMA.
#[derive(Clone, Copy, Debug)]
pub struct Ifma(());

impl Ifma {
    #[inline]
    pub fn if_active() -> Option<Self> {
        (Backend::active() == Backend::Ifma).then_some(Self(()))
    }

    /// `None` in a debug build: unoptimised, they would be far slower than the assembly. Not inlined, so that they
    /// are compiled with this crate and not with each of its users.
    #[inline(never)]
    pub fn quad_kernels(self) -> Option<&'static dyn Kernels> {
        if const { cfg!(debug_assertions) } { None } else { Some(&On(Self(()))) }
    }
}

/// Hides a value from the optimiser, which would otherwise select through a mask register.
#[inline]
#[target_feature(enable = "avx512f")]
fn opaque(mut vector: __m512i) -> __m512i {
    // SAFETY: the template is empty, so the register is left as it was.
    unsafe {
        core::arch::asm!("/* {0} */", inout(zmm_reg) vector, options(pure, nomem, nostack, preserves_flags));
    }
    vector
}

impl Simd for Ifma {
    const WORD_BITS: usize = 64;
    type Vector = __m512i;
    type Columns = [__m512i; MAX_BLOCKS];

    #[inline(always)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn compiled<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: `self` is the proof.
        unsafe { compiled(kernel) }
    }

    instructions! {
        zero_columns() -> Self::Columns = [arch::_mm512_setzero_si512(); MAX_BLOCKS];
        load(blocks: &[Block], j: usize) -> __m512i = transmute::<Block, __m512i>(blocks[j]);
        store(blocks: &mut [Block], j: usize, a: __m512i) -> () = blocks[j] = transmute::<__m512i, Block>(a);
        splat(word: u64) -> __m512i = arch::_mm512_set1_epi64(word.cast_signed());
        add(a: __m512i, b: __m512i) -> __m512i = arch::_mm512_add_epi64(a, b);
        sub(a: __m512i, b: __m512i) -> __m512i = arch::_mm512_sub_epi64(a, b);
        and(a: __m512i, b: __m512i) -> __m512i = arch::_mm512_and_si512(a, b);
        or(a: __m512i, b: __m512i) -> __m512i = arch::_mm512_or_si512(a, b);
        xor(a: __m512i, b: __m512i) -> __m512i = arch::_mm512_xor_si512(a, b);
        shift_right(a: __m512i, bits: u32) -> __m512i = arch::_mm512_srav_epi64(a, arch::_mm512_set1_epi64(bits.into()));
        is_negative(a: __m512i) -> __m512i = opaque(arch::_mm512_srai_epi64::<63>(opaque(a)));
        permute(a: __m512i, index: __m512i) -> __m512i = arch::_mm512_permutexvar_epi64(index, a);
    }
}

impl Simd52 for Ifma {
    const IS_EMULATED: bool = false;

    instructions! {
        opaque(a: __m512i) -> __m512i = opaque(a);
        add_low(total: __m512i, a: __m512i, b: __m512i) -> __m512i = arch::_mm512_madd52lo_epu64(total, a, b);
        add_high(total: __m512i, a: __m512i, b: __m512i) -> __m512i = arch::_mm512_madd52hi_epu64(total, a, b);
        shift_up(a: __m512i, counts: __m512i) -> __m512i = opaque(arch::_mm512_sllv_epi64(a, counts));
        shift_down(a: __m512i, counts: __m512i) -> __m512i = opaque(arch::_mm512_srlv_epi64(a, counts));
    }
}
