//! Constant-time arithmetic and linear algebra modulo a prime power.
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "audit")]
extern crate std;

#[doc(hidden)]
pub mod declassify;
mod error;
mod natural;
mod residue;
mod ring;
mod valuation;
mod words;

pub use crypto_bigint;
pub use error::Error;
pub use natural::Natural;
pub use residue::Residue;
pub use ring::Ring;
pub use subtle;

/// For the sibling crates only, which pin this one exactly.
#[doc(hidden)]
pub mod internal {
    pub use crate::valuation::Divisor;
}
