//! Constant-time arithmetic and linear algebra modulo a prime power.
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "audit")]
extern crate std;

#[doc(hidden)]
pub mod declassify;
mod natural;

pub use crypto_bigint;
pub use natural::Natural;
pub use subtle;
