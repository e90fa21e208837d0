//! The kernels, and all the `unsafe` code of the workspace's libraries.
//!
//! An element of Fp is a·R mod p, below the modulus's `bound`. Every kernel takes and returns such
//! values, so back ends can be mixed freely. This file picks one for each call.

#[cfg(target_arch = "x86_64")]
mod adx;
pub mod composed;
#[cfg(target_arch = "x86_64")]
pub mod ifma;
pub mod portable;
pub mod radix52;
pub mod simd;
pub mod table;

use crate::{Backend, Field};

/// Hides a value from the optimiser, which would otherwise be free to turn a mask into a branch.
#[inline(always)]
pub fn opaque(mut word: u64) -> u64 {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64"))]
    // SAFETY: the template is empty, so the register is left as it was.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")))]
    {
        word = core::hint::black_box(word);
    }
    word
}

/// Defines each kernel as a jump to the active back end. Squarings ignore `b`, so that all share
/// one signature.
macro_rules! dispatch {
    ($($name:ident: $value:ty;)+) => {$(
        #[inline(always)]
        pub fn $name<F: Field>(a: &$value, b: &$value, field: F) -> $value {
            #[inline(never)]
            fn portable<F: Field>(a: &$value, b: &$value, field: F) -> $value {
                // Detects the CPU on the first call, for the benefit of the later ones.
                let _: Backend = Backend::active();
                portable::$name(a, b, field)
            }

            #[cfg(target_arch = "x86_64")]
            if adx::covers::<F>() && Backend::adx_is_on() {
                // SAFETY: the width is covered, and an active back end is one that the CPU has.
                return unsafe { adx::$name::<F>(a, b, field.modulus()) };
            }
            portable(a, b, field)
        }
    )+};
}

dispatch! {
    add: F::Uint;
    sub: F::Uint;
    mul: F::Uint;
    square: F::Uint;
    add2: [F::Uint; 2];
    sub2: [F::Uint; 2];
    mul2: [F::Uint; 2];
    square2: [F::Uint; 2];
    square_unitary: [F::Uint; 2];
}

#[cfg(feature = "audit")]
impl Backend {
    /// [`activate`](Self::activate) without asking the CPU, for an emulator that runs instructions
    /// which it does not announce.
    ///
    /// # Safety
    ///
    /// The CPU must run the back end's instructions.
    #[doc(hidden)]
    pub unsafe fn activate_unchecked(self) {
        self.store();
    }
}
