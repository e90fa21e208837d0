#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "audit")]
extern crate std;

#[doc(hidden)]
pub mod declassify;
mod error;
#[cfg(feature = "alloc")]
mod factor;
#[cfg(feature = "alloc")]
mod integer;
#[cfg(feature = "alloc")]
mod matrix;
mod natural;
mod residue;
#[cfg(feature = "alloc")]
mod rho;
mod ring;
#[cfg(feature = "alloc")]
mod smith;
mod valuation;
mod words;

pub use crypto_bigint;
pub use error::Error;
#[cfg(feature = "alloc")]
pub use factor::Factorization;
#[cfg(feature = "alloc")]
pub use matrix::Matrix;
pub use natural::Natural;
pub use residue::Residue;
pub use ring::Ring;
#[cfg(feature = "alloc")]
pub use smith::SmithForm;
pub use subtle;

/// For the sibling crates only, which pin this one exactly.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "alloc")]
    pub use crate::factor::Effort;
    #[cfg(feature = "alloc")]
    pub use crate::smith::reduce as smith_reduce;
    pub use crate::valuation::Divisor;

    /// Integers, and arithmetic modulo any public number.
    #[cfg(feature = "alloc")]
    pub mod integer {
        pub use crate::integer::*;
    }
}
