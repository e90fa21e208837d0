//! The choice of a kernel on x86-64: unrolled assembly, assembly loops, vectors, or plain Rust.
//!
//! Reading a value in wide loads just after a kernel wrote it in narrow stores stalls the CPU for
//! longer than an addition takes, so results must not be copied. The compiler has a result written
//! where it belongs only if it comes from one call that returns it. So every kernel is reached by one
//! call through a pointer, and those that take the place as an argument get a stub in front.
//!
//! # Safety
//!
//! The functions here are kernels in the sense of [`portable`], where `V` is the type of an operand.
//! They choose the assembly only while the ADX back end is active, and only for the prime's length.

#![allow(improper_ctypes_definitions, reason = "both ends are compiled together")]

mod looped;
mod unrolled;

use core::ptr::from_ref;

use zle_arith::Natural;

use self::looped::Adx;
use self::unrolled::{BY_LENGTH, Kernel, LENGTHS};

use super::ifma::Ifma;
use crate::backend::Backend;
use crate::field::Field;
use crate::kernel::layout::flat;
use crate::kernel::montgomery::{Montgomery, Op, Scratch};
use crate::kernel::portable;
use crate::kernel::simd::Simd52;
use crate::kernel::spread::{self, Spread};
use crate::modulus::Modulus;

/// Whether this module serves a field. An element of one or two words is returned in registers.
const fn covers<F: Field>() -> bool {
    F::Uint::WORDS >= *LENGTHS.start()
}

/// Whether the assembly is known to be in use. False before the first use, which keeps detection out
/// of the fast path: the portable path asks [`Backend::active`].
#[inline(always)]
pub fn adx_is_on() -> bool {
    Backend::stored() > Backend::Portable as u8
}

const fn has_own_kernels<F: Field>() -> bool {
    F::NAMED.is_some() && F::Uint::WORDS <= *LENGTHS.end()
}

/// Returns a `OP` b.
#[inline(always)]
pub unsafe fn apply<F: Field, V: Default, const OP: usize>(a: &V, b: &V, field: F) -> V {
    let modulus = field.modulus();
    // SAFETY: see the head of this file.
    unsafe {
        if const { !covers::<F>() } {
            portable::apply::<F, V, OP>(a, b, field)
        } else if const { has_own_kernels::<F>() } {
            let kernel =
                if adx_is_on() { unrolled::named::<F, V, OP> } else { portable_stub::<F, V, OP> };
            kernel(a, b, modulus)
        } else {
            apply_by_length::<F::Uint, V, OP>(a, b, modulus)
        }
    }
}

/// Writes a `OP` b to `out`.
#[inline(always)]
pub unsafe fn apply_into<F: Field, V, const OP: usize>(
    out: *mut V,
    a: *const V,
    b: *const V,
    field: F,
) {
    if const { !covers::<F>() } {
        // SAFETY: see the head of this file.
        return unsafe { portable::apply_into::<F, V, OP>(out, a, b, field) };
    }
    let modulus = field.modulus();
    let kernel: Kernel = if const { !has_own_kernels::<F>() } {
        by_length::<F::Uint, OP>(modulus)
    } else if adx_is_on() {
        unrolled::named_into::<F, V, OP>
    } else {
        portable_named::<F, OP>
    };
    // SAFETY: see the head of this file.
    unsafe { kernel(out.cast(), a.cast(), b.cast(), from_ref(modulus).cast()) };
}

#[inline(never)]
unsafe extern "sysv64" fn portable_named<F: Field, const OP: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    _: *const (),
) -> *mut u64 {
    // The first use of a field detects the CPU, for the benefit of the later calls.
    let _ = Backend::active();
    // SAFETY: the arguments are a kernel's.
    unsafe { portable::named::<F, OP>(out, a, b) };
    out
}

#[unsafe(naked)]
unsafe extern "sysv64" fn portable_stub<F: Field, V, const OP: usize>(
    a: &V,
    b: &V,
    modulus: &Modulus<F::Uint>,
) -> V {
    stub!("jmp {kernel}"; kernel = sym portable_named::<F, OP>)
}

#[inline(always)]
fn by_length<U: Natural, const OP: usize>(modulus: &Modulus<U>) -> Kernel {
    match BY_LENGTH.get(modulus.shape.len.wrapping_sub(*LENGTHS.start())) {
        Some(kernels) if adx_is_on() => kernels[OP],
        _ => any_length::<U, OP>,
    }
}

#[inline(never)]
unsafe fn apply_by_length<U: Natural, V, const OP: usize>(a: &V, b: &V, modulus: &Modulus<U>) -> V {
    // SAFETY: see the head of this file.
    unsafe { zeroing_stub::<U, V, OP>(a, b, modulus, by_length::<U, OP>(modulus)) }
}

/// Zeroes the place of the result, since `kernel` writes only the prime's words, and goes on to it.
#[unsafe(naked)]
unsafe extern "sysv64" fn zeroing_stub<U: Natural, V, const OP: usize>(
    a: &V,
    b: &V,
    modulus: &Modulus<U>,
    kernel: Kernel,
) -> V {
    stub!(
        "xorps xmm0, xmm0",
        "movups [rdi+{bytes}-16], xmm0",
        ".set .LZEROED, 0",
        ".rept ({bytes}-1)/16",
        "movups [rdi+.LZEROED], xmm0",
        ".set .LZEROED, .LZEROED+16",
        ".endr",
        "jmp r8";
        bytes = const size_of::<V>(),
    )
}

unsafe extern "sysv64" fn any_length<U: Natural, const OP: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    modulus: *const (),
) -> *mut u64 {
    // SAFETY: the arguments are a kernel's, and `by_length` was asked for this type of modulus.
    unsafe {
        let modulus = &*modulus.cast::<Modulus<U>>();
        let (op, shape, pointers) = (Op::ALL[OP], modulus.shape, [out, a.cast_mut(), b.cast_mut()]);
        let can_spread = op.wide_values() > 0 && spread::LENGTHS.contains(&shape.len);
        match (Adx::if_active(), Ifma::if_active()) {
            #[cfg(feature = "audit")]
            (Some(adx), _)
                if can_spread
                    && crate::kernel::simd::EMULATES_IFMA
                        .load(core::sync::atomic::Ordering::Relaxed) =>
            {
                let simd = crate::kernel::simd::Emulated;
                spread_out(run_emulated, (simd, adx), op, pointers, modulus);
            }
            (Some(adx), Some(simd)) if can_spread => {
                spread_out(run_spread, (simd, adx), op, pointers, modulus);
            }
            (Some(adx), _) if shape.len > *LENGTHS.end() => {
                portable::looped(run_looped, adx, op, pointers, modulus);
            }
            _ => portable::any::<U, OP>(out, a, b, modulus),
        }
    }
    out
}

/// [`portable::looped`] for a product across the lanes.
#[inline(never)]
unsafe fn spread_out<'m, U: Natural, S: Simd52>(
    run: portable::Looped<Spread<'m, S, Adx>>,
    (simd, adx): (S, Adx),
    op: Op,
    pointers: [*mut u64; 3],
    modulus: &'m Modulus<U>,
) {
    let (field, n) = (Montgomery::new(modulus, adx), modulus.shape.len);
    let spread = Spread { simd, field, constants: flat(&modulus.spread) };
    let run = |out: &mut _, operands: [&_; 2], room: &mut _| run(spread, op, out, operands, room);
    // SAFETY: the arguments are a kernel's.
    unsafe { portable::with_room::<U, 28>(pointers, op.degree() * n, spread::room(op, n), run) }
}

#[inline(never)]
fn run_looped(
    field: Montgomery<'_, Adx>,
    op: Op,
    out: &mut [u64],
    [a, b]: [&[u64]; 2],
    room: &mut [u64],
) {
    field.run(op, out, a, b, Scratch::new(op, field.shape.len, room));
}

#[inline(never)]
fn run_spread(
    spread: Spread<'_, Ifma, Adx>,
    op: Op,
    out: &mut [u64],
    [a, b]: [&[u64]; 2],
    room: &mut [u64],
) {
    spread.run(op, out, a, b, room);
}

#[cfg(feature = "audit")]
#[inline(never)]
fn run_emulated(
    spread: Spread<'_, crate::kernel::simd::Emulated, Adx>,
    op: Op,
    out: &mut [u64],
    [a, b]: [&[u64]; 2],
    room: &mut [u64],
) {
    spread.run(op, out, a, b, room);
}
