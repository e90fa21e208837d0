//! The kernels of x86-64, behind the names of `native.rs`.

/// A function body, after the macros of `unwind.s`, for a file in a folder beside that.
macro_rules! body {
    ($($line:expr),+; $($operands:tt)*) => {
        core::arch::naked_asm!(include_str!("../unwind.s"), $($line,)+ unwinds = const cfg!(not(windows)) as u8, $($operands)*)
    };
}

/// One that leaves the stack alone.
macro_rules! stub {
    ($($line:expr),+; $($operands:tt)+) => {
        body!("fp2_unwind .cfi_startproc", $($line,)+ "fp2_unwind .cfi_endproc"; $($operands)+)
    };
}

mod adx;
mod avx2;
mod ifma;

pub use self::adx::{apply, apply_into};
use self::avx2::Avx2;
use self::ifma::Ifma;
use super::digits::NamedPrime;
use super::quad::Kernels;
use crate::backend::Backend;
use crate::eight_lanes::Eight;

/// The lanes that this target has. One type serves both kinds, so formulas are compiled once.
pub type Native<P> = Eight<P, Ifma, Avx2>;

/// The lanes, if the active back end has them and the prime suits them.
#[must_use]
pub fn native<P: NamedPrime>() -> Option<Native<P>> {
    Ifma::if_active().map_or_else(|| Eight::with_second(Avx2::if_active()?), Eight::new)
}

/// The kernels of quads, if the active back end has them.
#[inline]
pub fn quad_kernels() -> Option<&'static dyn Kernels> {
    #[cfg(feature = "audit")]
    if super::simd::EMULATES_IFMA.load(core::sync::atomic::Ordering::Relaxed) {
        return Some(super::quad::emulated());
    }
    Ifma::if_active()?.quad_kernels()
}

pub fn fastest() -> Backend {
    cpufeatures::new!(adx, "adx", "bmi2", "avx2");
    cpufeatures::new!(ifma, "avx512f", "avx512ifma");
    match (adx::get(), ifma::get()) {
        (true, true) => Backend::Ifma,
        (true, false) => Backend::Avx2,
        (false, _) => Backend::Portable,
    }
}

/// Runs a loop that the compiler may give the vectors of the active back end.
#[inline(always)]
pub fn with_vectors<R>(work: impl FnOnce() -> R) -> R {
    // SAFETY: the assembly is in use only on a CPU with AVX2.
    if adx::adx_is_on() { unsafe { avx2::compiled(work) } } else { work() }
}

/// Methods that are one intrinsic each.
macro_rules! instructions {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $output:ty = $intrinsic:expr;)+) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $kind),*) -> $output {
            // SAFETY: `self` is the proof; words and a register are both any bytes.
            unsafe { $intrinsic }
        }
    )+};
}

use instructions;
