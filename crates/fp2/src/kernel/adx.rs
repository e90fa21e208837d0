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

#![allow(improper_ctypes_definitions, reason = "the kernels read only arrays of words")]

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
    ($($name:ident: $value:ty, $multiplies:literal $(, $into:ident)?;)+) => {$(
        #[unsafe(naked)]
        pub unsafe extern "sysv64" fn $name<F: Field>(
            a: &$value,
            b: &$value,
            modulus: &Modulus<F::Uint>,
            _: F,
        ) -> $value {
            naked_asm!(
                include_str!("adx.s"),
                ".if {covered}",
                concat!("fp2_kernel fp2_", stringify!($name), ", {multiplies}"),
                ".endif",
                "ud2",
                covered = const covers::<F>() as u8,
                multiplies = const $multiplies as u8,
                words = const F::Uint::WORDS,
                zeros = const F::SHAPE.zeros,
                redundant = const F::SHAPE.redundant as u8,
                spare_bit = const F::SHAPE.spare_bit as u8,
                bound = const offset_of!(Modulus<F::Uint>, bound),
                loose_bound = const offset_of!(Modulus<F::Uint>, loose_bound),
                reducer = const offset_of!(Modulus<F::Uint>, reducer),
                minus_inverse = const offset_of!(Modulus<F::Uint>, minus_inverse),
                p = const offset_of!(Modulus<F::Uint>, p),
                one = const offset_of!(Modulus<F::Uint>, one),
            )
        }

        $(
            /// The same kernel with its hidden pointer spelled out, so that it may alias an operand.
            #[unsafe(naked)]
            pub unsafe extern "sysv64" fn $into<F: Field>(
                out: *mut $value,
                a: *const $value,
                b: *const $value,
                modulus: &Modulus<F::Uint>,
            ) {
                naked_asm!("jmp {kernel}", kernel = sym $name::<F>)
            }
        )?
    )+};
}

kernels! {
    add: F::Uint, false;
    sub: F::Uint, false;
    mul: F::Uint, true, mul_into;
    square: F::Uint, true, square_into;
    add2: [F::Uint; 2], false;
    loose_add2: [F::Uint; 2], false;
    sub2: [F::Uint; 2], false, sub2_into;
    loose_sub2: [F::Uint; 2], false;
    mul2: [F::Uint; 2], true, mul2_into;
    square2: [F::Uint; 2], true, square2_into;
    square_unitary: [F::Uint; 2], true, square_unitary_into;
}
