#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod backend;
mod eight_lanes;
mod encoding;
mod error;
#[cfg(feature = "ff")]
mod ff_traits;
mod field;
mod fp;
mod generator;
mod inverse;
#[allow(unsafe_code)]
#[cfg_attr(
    not(all(target_arch = "x86_64", target_feature = "sse2", not(miri))),
    allow(dead_code, unused_imports, reason = "some of the shared code serves only x86-64")
)]
mod kernel;
mod mask;
mod modulus;
mod one_lane;
mod operators;
mod prime;
mod quad;
mod quadratic;
mod sqrt;
mod text;
mod unreduced;

pub use backend::Backend;
pub use crypto_bigint;
pub use error::Error;
pub use field::{Field, Lanes};
pub use fp::Fp;
pub use generator::Generator;
pub use prime::named::{P248, P324, P376, P434, P500, P503, P610, P664, P751};
pub use prime::runtime::RuntimePrime;
pub use quadratic::Fp2;
pub use subtle;
pub use zle_arith::{self, Natural};
#[cfg(feature = "ff")]
pub use {ff, ff_traits::Repr};

/// For the sibling crates and [`named_prime!`]. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::eight_lanes::Eight;
    pub use crate::encoding::check_length;
    pub use crate::field::Sealed;
    pub use crate::kernel::digits::{Digits, NamedPrime, block_count};
    pub use crate::kernel::loops::KARATSUBA_WORDS;
    pub use crate::kernel::native::{Native, native};
    pub use crate::kernel::quad::term::{Pattern, Pick, Term};
    #[cfg(feature = "audit")]
    pub use crate::kernel::simd::EMULATES_IFMA;
    pub use crate::kernel::simd::{Block, Emulated};
    pub use crate::mask::{MAX_LANES, Mask, PerLane};
    pub use crate::modulus::Modulus;
    pub use crate::prime::counting::{Counting, Counts};
    pub use crate::prime::emulating::Emulating;
    pub use crate::prime::literal::{Wide, evaluate, word_count};
    pub use crate::prime::primality::is_prime;
    pub use crate::quad::{Quad, Quads, column_count};
    pub use crate::unreduced::Unreduced;
}
