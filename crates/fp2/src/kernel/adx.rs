//! Typed entry points to the MULX/ADX kernels of `adx.s`, which the assembler specialises to each
//! field's width and shape.
//!
//! # Safety
//!
//! Every function here needs a CPU with BMI2 and ADX, and a field that [`covers`] accepts. Given
//! that, it is sound for any operand values: it has no branch or loop, and each address is a
//! constant offset, within the pointee's type, from an argument or from its own stack frame.
//! `Natural` is sealed to `Uint<N>`, which is N words, and `Modulus` is `repr(C)`. The System V
//! convention returns a value of more than two words through a hidden first pointer, and the
//! kernels write all of it. They restore the callee-saved registers that they use, and their frame
//! is smaller than a page, so it needs no probe.

use core::arch::naked_asm;
use core::mem::offset_of;

use zle_arith::Natural;

use crate::Field;
use crate::prime::modulus::{MAX_UNROLLED_WORDS, Modulus};

/// Whether an element is returned in memory, and fits the twelve free registers.
pub const fn covers<F: Field>() -> bool {
    3 <= F::Uint::WORDS && F::Uint::WORDS <= MAX_UNROLLED_WORDS
}

macro_rules! kernels {
    ($($name:ident: $value:ty;)+) => {$(
        #[unsafe(naked)]
        #[allow(improper_ctypes_definitions, reason = "only arrays of words cross the boundary")]
        pub unsafe extern "sysv64" fn $name<F: Field>(a: &$value, b: &$value, modulus: &Modulus<F::Uint>) -> $value {
            naked_asm!(
                include_str!("adx.s"),
                concat!("fp2_kernel fp2_", stringify!($name)),
                words = const if covers::<F>() { F::Uint::WORDS } else { 0 },
                zeros = const F::SHAPE.zeros,
                redundant = const F::SHAPE.redundant as u8,
                bound = const offset_of!(Modulus<F::Uint>, bound),
                reducer = const offset_of!(Modulus<F::Uint>, reducer),
                minus_inverse = const offset_of!(Modulus<F::Uint>, minus_inverse),
                p = const offset_of!(Modulus<F::Uint>, p),
                one = const offset_of!(Modulus<F::Uint>, one),
            )
        }
    )+};
}

kernels! {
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
