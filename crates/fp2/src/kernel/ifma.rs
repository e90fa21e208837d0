//! [`Simd`] on AVX-512 IFMA.
//!
//! # Safety
//!
//! The intrinsics need AVX-512F and IFMA and nothing else: none touches memory. An [`Ifma`] exists
//! only after the IFMA back end was seen active, which it is only on a CPU that has both.

use core::arch::x86_64::{self as arch, __m512i};
use core::mem::transmute;

use super::radix52::{Block, DIGIT_BITS};
use super::simd::Simd;
use crate::Backend;

/// Proof that the CPU has AVX-512F and IFMA.
#[derive(Clone, Copy, Debug)]
pub struct Ifma(());

impl Ifma {
    pub fn if_active() -> Option<Self> {
        (Backend::active() == Backend::Ifma).then_some(Self(()))
    }
}

/// The compiler folds the intrinsic into a masked load, and then a secret mask says which memory is read.
#[inline]
#[target_feature(enable = "avx512f")]
fn blend_registers(a: __m512i, b: __m512i, mask: u8) -> __m512i {
    let blended: __m512i;
    // SAFETY: one AVX-512F instruction, on the registers that are declared.
    unsafe {
        core::arch::asm!(
            "vpblendmq {blended} {{{mask}}}, {a}, {b}",
            blended = lateout(zmm_reg) blended,
            mask = in(kreg) u16::from(mask),
            a = in(zmm_reg) a,
            b = in(zmm_reg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    blended
}

/// Likewise: a chain of comparisons would read each operand under the mask of those before it.
#[inline]
#[target_feature(enable = "avx512f")]
fn compare_registers(a: __m512i, b: __m512i) -> u8 {
    let equal: u16;
    // SAFETY: one AVX-512F instruction, on the registers that are declared.
    unsafe {
        core::arch::asm!(
            "vpcmpeqq {equal}, {a}, {b}",
            equal = lateout(kreg) equal,
            a = in(zmm_reg) a,
            b = in(zmm_reg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    equal as u8
}

macro_rules! instructions {
    ($($name:ident($($argument:ident: $kind:ty),+) -> $output:ty = $intrinsic:expr;)+) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $kind),+) -> $output {
            // SAFETY: `self` is the proof; a block and a register are both any 64 bytes.
            unsafe { $intrinsic }
        }
    )+};
}

impl Simd for Ifma {
    type Vector = __m512i;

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
        load(block: &Block) -> __m512i = transmute::<Block, __m512i>(*block);
        store(a: __m512i) -> Block = transmute::<__m512i, Block>(a);
        splat(word: u64) -> __m512i = arch::_mm512_set1_epi64(word.cast_signed());
        add(a: __m512i, b: __m512i) -> __m512i = arch::_mm512_add_epi64(a, b);
        sub(a: __m512i, b: __m512i) -> __m512i = arch::_mm512_sub_epi64(a, b);
        and(a: __m512i, b: __m512i) -> __m512i = arch::_mm512_and_si512(a, b);
        carry(a: __m512i) -> __m512i = arch::_mm512_srai_epi64::<DIGIT_BITS>(a);
        add_low(total: __m512i, a: __m512i, b: __m512i) -> __m512i = arch::_mm512_madd52lo_epu64(total, a, b);
        add_high(total: __m512i, a: __m512i, b: __m512i) -> __m512i = arch::_mm512_madd52hi_epu64(total, a, b);
        equal(a: __m512i, b: __m512i) -> u8 = compare_registers(a, b);
        blend(a: __m512i, b: __m512i, mask: u8) -> __m512i = blend_registers(a, b, mask);
        permute(a: __m512i, index: __m512i) -> __m512i = arch::_mm512_permutexvar_epi64(index, a);
    }
}
