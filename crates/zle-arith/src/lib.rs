#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "audit")]
extern crate std;

#[cfg(feature = "alloc")]
mod crt;
mod declassify;
#[cfg(feature = "alloc")]
mod echelon;
mod encoding;
mod error;
#[cfg(feature = "alloc")]
mod factor;
#[cfg(feature = "alloc")]
mod integer;
mod limbs;
#[cfg(feature = "alloc")]
mod matrix;
mod natural;
#[cfg(feature = "alloc")]
mod product_tree;
#[doc(hidden)]
pub mod public;
mod residue;
#[cfg(feature = "alloc")]
mod rho;
mod ring;
mod scalar;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod serde;
#[cfg(feature = "alloc")]
mod smith;
mod strategy;
mod timing;
mod valuation;
#[doc(hidden)]
pub mod words;

pub use crypto_bigint;
pub use error::Error;
#[cfg(feature = "alloc")]
pub use factor::Factorization;
#[cfg(feature = "alloc")]
pub use matrix::Matrix;
pub use natural::Natural;
pub use residue::Residue;
pub use ring::Ring;
pub use scalar::Scalar;
#[cfg(feature = "alloc")]
pub use smith::SmithForm;
pub use subtle;

/// For the sibling crates only, which pin this one exactly.
#[doc(hidden)]
pub mod internal {
    pub use crate::declassify::*;
    pub use crate::encoding::{read_bytes, write_bytes};
    pub use crate::strategy::Strategy;
    pub use crate::timing::Timing;
    pub use crate::valuation::Divisor;
    #[cfg(feature = "alloc")]
    pub use crate::{
        crt::{Crt, idempotent_vartime},
        echelon::Echelon,
        factor::{Effort, Factors},
        integer::Integer,
        product_tree::{PrimePower, ProductTree},
        smith::reduce as smith_reduce,
    };
}
