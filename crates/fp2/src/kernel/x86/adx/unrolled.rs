//! Entry points to the kernels of `unrolled.s`, for primes of 3 to 12 words. The assembler makes a
//! copy for each named prime, and one for each length of the primes that are given at run time.
//!
//! # Safety
//!
//! Every function here needs a CPU with BMI2 and ADX, and a modulus of the length and, if it is
//! named, the shape that it was made for. Given that, it is sound for any operand values: it has no
//! loop, its only branches choose a reduction by the shape, and each address is a constant offset
//! from an argument or from its own frame, within what the length covers. `Modulus` is `repr(C)`.
//! It restores the callee-saved registers that it uses, and its frame is smaller than a page, so it
//! needs no probe.

#![allow(improper_ctypes_definitions, reason = "the kernels read only arrays of words")]

use core::mem::offset_of;
use core::ops::RangeInclusive;

use zle_arith::Natural;

use crate::field::Field;
use crate::kernel::montgomery::{Op, each_op};
use crate::modulus::{Modulus, Shape};

/// From three words an element is returned in memory, and up to twelve it fits the free registers.
pub const LENGTHS: RangeInclusive<usize> = 3..=12;

/// A kernel, which returns its first argument. The last one is the modulus.
pub type Kernel =
    unsafe extern "sysv64" fn(*mut u64, *const u64, *const u64, *const ()) -> *mut u64;

/// A function body from `unrolled.s`, for a length and the shape if that is known.
macro_rules! assemble {
    ($len:expr, $shape:expr, $($line:literal),+ $(; $($operands:tt)+)?) => {
        body!(
            include_str!("unrolled.s"),
            $($line),+;
            words = const $len,
            any_shape = const $shape.is_none() as u8,
            zeros = const if let Some(Shape { zeros, .. }) = $shape { zeros } else { 0 },
            redundant = const matches!($shape, Some(Shape { redundant: true, .. })) as u8,
            spare_bit = const matches!($shape, Some(Shape { spare_bit: true, .. })) as u8,
            zeros_at = const offset_of!(Shape, zeros),
            minus_inverse_at = const offset_of!(Shape, minus_inverse),
            redundant_at = const offset_of!(Shape, redundant),
            spare_bit_at = const offset_of!(Shape, spare_bit),
            packed_at = const offset_of!(Modulus<u64>, packed),
            $($($operands)+)?
        )
    };
}

const ANY_SHAPE: Option<Shape> = None;

/// The compiler evaluates this for run-time primes too, though it then assembles nothing.
const fn shape<F: Field>() -> Option<Shape> {
    if let Some(modulus) = F::NAMED { Some(modulus.shape) } else { None }
}

/// The kernel `OP` of a named prime, as a function that returns its result. The System V convention
/// passes the place for that as a hidden first argument, which makes this a [`Kernel`] too.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn named<F: Field, V, const OP: usize>(
    a: &V,
    b: &V,
    modulus: &Modulus<F::Uint>,
) -> V {
    assemble!(F::Uint::WORDS, shape::<F>(), "fp2_numbered_kernel {op}"; op = const OP)
}

/// The same with that argument spelled out, so that it may be an operand.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn named_into<F: Field, V, const OP: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    modulus: *const (),
) -> *mut u64 {
    stub!("jmp {kernel}"; kernel = sym named::<F, V, OP>)
}

/// The kernel `OP` for any prime of `N` words.
#[unsafe(naked)]
unsafe extern "sysv64" fn any<const N: usize, const OP: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    modulus: *const (),
) -> *mut u64 {
    assemble!(
        N,
        ANY_SHAPE,
        ".macro fp2_call_reduction",
        "call {reduction}",
        ".endm",
        "fp2_numbered_kernel {op}",
        ".purgem fp2_call_reduction";
        op = const OP,
        reduction = sym reduction::<N>
    )
}

/// The reductions of every shape, which the kernels of [`any`] share. It works in their registers
/// and their frame, so nothing else may call it.
#[unsafe(naked)]
unsafe extern "sysv64" fn reduction<const N: usize>() {
    assemble!(N, ANY_SHAPE, "fp2_reductions")
}

/// Writes the 2N words of a square, unreduced.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn square_block<const N: usize>(square: *mut u64, a: *const u64) {
    assemble!(N, ANY_SHAPE, "fp2_kernel fp2_plain_square, 1")
}

/// The kernels for each of the [`LENGTHS`].
pub static BY_LENGTH: [[Kernel; Op::ALL.len()]; 10] = [
    each_op!(any, 3),
    each_op!(any, 4),
    each_op!(any, 5),
    each_op!(any, 6),
    each_op!(any, 7),
    each_op!(any, 8),
    each_op!(any, 9),
    each_op!(any, 10),
    each_op!(any, 11),
    each_op!(any, 12),
];
