#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod basis;
mod error;
mod frame;
pub mod group;
mod log;
mod roots;

pub use basis::Basis;
pub use error::Error;
pub use roots::RootsOfUnity;
pub use {fp2, ss_curve, zle_arith};

/// Logs on any number of lanes, for the sibling crates. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::frame::Frame;
    pub use crate::log::{CONSTANT_TIME_BITS, Timing};
}
