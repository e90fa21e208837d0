//! The kernels in plain Rust: one copy for each named prime, one for each of the shortest lengths,
//! and one in loops for all the others.
//!
//! # Safety
//!
//! Here and in the assembly, a *kernel* takes pointers to a result and two operands, each valid for
//! [`Op::degree`] integers of the modulus's type. The result may be one of the operands. It writes
//! only the words that the prime's length covers.

use core::mem::MaybeUninit;
use core::{hint, slice};

use crypto_bigint::Uint;
use zle_arith::Natural;

use super::layout::{flat, flat_mut};
use super::loops::{Loops, Portable};
use super::montgomery::{Montgomery, Op, Scratch, each_op};
use crate::field::Field;
use crate::modulus::{Modulus, Shape};

/// Returns a `OP` b.
///
/// # Safety
///
/// `V` is as many integers of the field as the kernel's degree.
#[inline(always)]
pub unsafe fn apply<F: Field, V: Default, const OP: usize>(a: &V, b: &V, field: F) -> V {
    let mut out = V::default();
    // SAFETY: so the references are valid for the kernel.
    unsafe { apply_into::<F, V, OP>(&raw mut out, a, b, field) };
    out
}

/// Writes a `OP` b to `out`.
///
/// # Safety
///
/// The same, and the pointers are valid.
#[inline(always)]
pub unsafe fn apply_into<F: Field, V, const OP: usize>(
    out: *mut V,
    a: *const V,
    b: *const V,
    field: F,
) {
    #[inline(never)]
    unsafe fn call<F: Field, const OP: usize>(out: *mut u64, a: *const u64, b: *const u64) {
        // SAFETY: the arguments are a kernel's.
        unsafe { named::<F, OP>(out, a, b) }
    }
    // SAFETY: so they are a kernel's arguments.
    unsafe {
        if const { F::NAMED.is_some() } {
            call::<F, OP>(out.cast(), a.cast(), b.cast());
        } else {
            any::<F::Uint, OP>(out.cast(), a.cast(), b.cast(), field.modulus());
        }
    }
}

/// The kernel `OP` of a named prime.
///
/// # Safety
///
/// As for every kernel.
#[inline(always)]
pub unsafe fn named<F: Field, const OP: usize>(out: *mut u64, a: *const u64, b: *const u64) {
    let modulus = F::NAMED.expect("the prime is named");
    // SAFETY: the same.
    unsafe { unrolled::<F::Uint, OP>(out, a, b, modulus.shape, flat(&modulus.packed)) }
}

/// The kernel `OP` for any modulus.
///
/// # Safety
///
/// As for every kernel.
#[inline(always)]
pub unsafe fn any<U: Natural, const OP: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    modulus: &Modulus<U>,
) {
    // SAFETY: the same, and the table is indexed by the length.
    unsafe {
        match SHORT.get(modulus.shape.len - 1) {
            Some(kernels) => kernels[OP](out, a, b, &modulus.shape, flat(&modulus.packed)),
            None => looped(run, Portable, Op::ALL[OP], [out, a.cast_mut(), b.cast_mut()], modulus),
        }
    }
}

type Short = unsafe fn(*mut u64, *const u64, *const u64, &Shape, &[u64]);

/// At these lengths, loops would spend most of their time on themselves.
static SHORT: [[Short; Op::ALL.len()]; 4] =
    [each_op!(short, 1), each_op!(short, 2), each_op!(short, 3), each_op!(short, 4)];

unsafe fn short<const N: usize, const OP: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    shape: &Shape,
    packed: &[u64],
) {
    // SAFETY: the arguments are a kernel's, for a prime of N words.
    unsafe { unrolled::<Uint<N>, OP>(out, a, b, Shape { len: N, zeros: 0, ..*shape }, packed) }
}

/// For a prime that fills `U`.
#[inline(always)]
unsafe fn unrolled<U: Natural, const OP: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    shape: Shape,
    packed: &[u64],
) {
    let op = const { Op::ALL[OP] };
    let length = op.degree() * U::WORDS;
    // Separate variables, which the compiler can keep in registers one by one.
    let zero = [U::default(); 2];
    let (mut result, mut first, mut second, mut third) = (zero, zero, zero, zero);
    let wide = [flat_mut(&mut first), flat_mut(&mut second), flat_mut(&mut third)];
    let field = Montgomery { shape, packed, loops: Portable };
    // SAFETY: the pointers are valid for this length, and the operands are read before `out` is written.
    unsafe {
        // Or else `Some(b)` might be `None`, and the product would be compiled twice.
        hint::assert_unchecked(!b.is_null());
        let (a, b) = (slice::from_raw_parts(a, length), slice::from_raw_parts(b, length));
        field.run(
            op,
            flat_mut(&mut result),
            a,
            b,
            Scratch { wide, inner: U::default().words_mut() },
        );
        out.copy_from_nonoverlapping(flat(&result).as_ptr(), length);
    }
}

/// The arithmetic of any modulus on `out`, a and b, with room for its intermediate values. It is not
/// generic, so that this crate compiles it and its users do not.
pub type Looped<A> = fn(A, Op, &mut [u64], [&[u64]; 2], &mut [u64]);

/// The kernel `op` for any modulus, computed by `run`.
///
/// # Safety
///
/// As for every kernel.
#[inline(never)]
pub unsafe fn looped<'m, U: Natural, L: Loops>(
    run: Looped<Montgomery<'m, L>>,
    loops: L,
    op: Op,
    pointers: [*mut u64; 3],
    modulus: &'m Modulus<U>,
) {
    let (field, n) = (Montgomery::new(modulus, loops), modulus.shape.len);
    let run = |out: &mut _, operands: [&_; 2], room: &mut _| run(field, op, out, operands, room);
    // SAFETY: the same.
    unsafe { with_room::<U, 13>(pointers, op.degree() * n, Scratch::room(op, n), run) }
}

/// Calls `run` on the `length` words of a kernel's result and operands, and on `needed` words of zeros.
/// Those and a copy of the result must fit in `ROOM` integers.
///
/// # Safety
///
/// The pointers are valid for that length.
#[inline(always)]
pub unsafe fn with_room<U: Natural, const ROOM: usize>(
    [out, a, b]: [*mut u64; 3],
    length: usize,
    needed: usize,
    run: impl FnOnce(&mut [u64], [&[u64]; 2], &mut [u64]),
) {
    let spare = if out == a || out == b { length } else { 0 };
    let mut room = MaybeUninit::<[U; ROOM]>::uninit();
    assert!(spare + needed <= ROOM * U::WORDS);
    // SAFETY: the room is that long, and is zeroed before it is borrowed. `out` is borrowed only if it
    // is no operand.
    unsafe {
        let room = room.as_mut_ptr().cast::<u64>();
        if spare + needed > 0 {
            room.write_bytes(0, spare + needed);
        }
        let (copy, room) = slice::from_raw_parts_mut(room, spare + needed).split_at_mut(spare);
        let result = if spare > 0 { &mut *copy } else { slice::from_raw_parts_mut(out, length) };
        run(result, [slice::from_raw_parts(a, length), slice::from_raw_parts(b, length)], room);
        if spare > 0 {
            out.copy_from_nonoverlapping(copy.as_ptr(), spare);
        }
    }
}

#[inline(never)]
fn run(
    field: Montgomery<'_, Portable>,
    op: Op,
    out: &mut [u64],
    [a, b]: [&[u64]; 2],
    room: &mut [u64],
) {
    field.run(op, out, a, b, Scratch::new(op, field.shape.len, room));
}
