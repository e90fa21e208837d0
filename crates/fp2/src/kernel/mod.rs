//! The kernels, and all the `unsafe` code of the workspace's libraries.
//!
//! Every kernel takes and returns elements in the form that [`modulus`](crate::modulus) describes,
//! so back ends can be mixed freely. This file gives them safe, typed names.

pub mod barrier;
pub mod digits;
pub mod layout;
pub mod loops;
mod montgomery;
// A kernel or a boot loader has no vector registers, and Miri runs no assembly.
#[cfg_attr(all(target_arch = "x86_64", target_feature = "sse2", not(miri)), path = "x86/mod.rs")]
pub mod native;
mod portable;
pub mod quad;
pub mod radix;
mod radix52;
pub mod simd;
pub mod spread;
pub mod table;

use core::ptr::{from_mut, from_ref};

use self::montgomery::Op;
use self::native::{apply, apply_into};
use crate::backend::Backend;
use crate::error::Error;
use crate::field::Field;

/// Defines each kernel as a function that returns its result, and some also as one that writes it to
/// a place, where an operand of `None` is that place. A squaring ignores `b`.
macro_rules! kernels {
    ($($op:ident: $value:ty => $($name:ident)? $(, $into:ident)?;)+) => {$(
        $(
            #[inline(always)]
            pub fn $name<F: Field>(a: &$value, b: &$value, field: F) -> $value {
                // SAFETY: this is the type of the kernel's operands.
                unsafe { apply::<F, $value, { Op::$op as usize }>(a, b, field) }
            }
        )?
        $(
            #[inline(always)]
            pub fn $into<F: Field>(out: &mut $value, a: Option<&$value>, b: Option<&$value>, field: F) {
                let out = from_mut(out);
                let (a, b) = (a.map_or(out.cast_const(), from_ref), b.map_or(out.cast_const(), from_ref));
                // SAFETY: the same.
                unsafe { apply_into::<F, $value, { Op::$op as usize }>(out, a, b, field) }
            }
        )?
    )+};
}

kernels! {
    Add: F::Uint => add;
    Sub: F::Uint => sub;
    Mul: F::Uint => mul, mul_into;
    Square: F::Uint => square, square_into;
    Add2: [F::Uint; 2] => add2;
    Sub2: [F::Uint; 2] => sub2, sub2_into;
    UnreducedAdd2: [F::Uint; 2] => unreduced_add2;
    UnreducedSub2: [F::Uint; 2] => unreduced_sub2;
    Mul2: [F::Uint; 2] => mul2, mul2_into;
    Square2: [F::Uint; 2] => square2, square2_into;
    SquareUnitary: [F::Uint; 2] => , square_unitary_into;
}

impl Backend {
    /// Uses this back end from now on, in every thread.
    ///
    /// # Errors
    ///
    /// [`Error::Unavailable`] if the CPU lacks it.
    pub fn activate(self) -> Result<(), Error> {
        // The safety of every kernel rests on this refusal.
        if !self.is_available() {
            return Err(Error::Unavailable(self));
        }
        self.store();
        Ok(())
    }

    /// [`activate`](Self::activate) without asking the CPU, for an emulator that runs instructions
    /// which it does not announce.
    ///
    /// # Safety
    ///
    /// The CPU must run the back end's instructions.
    #[cfg(feature = "audit")]
    #[doc(hidden)]
    pub unsafe fn activate_unchecked(self) {
        self.store();
    }
}
