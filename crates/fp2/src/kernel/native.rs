//! A target with no kernels of its own. `x86/mod.rs` takes this module's place where it can.

use super::digits::NamedPrime;
pub use super::portable::{apply, apply_into};
use super::quad::Kernels;
use super::simd::Emulated;
use crate::backend::Backend;
use crate::eight_lanes::Eight;

/// The lanes that this target has.
pub type Native<P> = Eight<P, Emulated>;

/// The lanes, if the active back end has them and the prime suits them.
#[must_use]
pub fn native<P: NamedPrime>() -> Option<Native<P>> {
    None
}

/// The kernels of quads, if the active back end has them.
#[inline(always)]
pub fn quad_kernels() -> Option<&'static dyn Kernels> {
    None
}

pub fn fastest() -> Backend {
    Backend::Portable
}

/// Runs a loop that the compiler may give the vectors of the active back end.
#[inline(always)]
pub fn with_vectors<R>(work: impl FnOnce() -> R) -> R {
    work()
}
