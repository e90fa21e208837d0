#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod error;
#[cfg(feature = "alloc")]
mod miller;
mod pairing;
mod torus;

pub use error::Error;
pub use pairing::Pairing;
pub use ss_curve::{self, fp2};

/// Pairings on any number of lanes, for the sibling crates. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "alloc")]
    pub use crate::miller::{Lines, PackedLines};
    pub use crate::pairing::final_exponentiation;
    pub use crate::torus::{Torus, Unity};
}
