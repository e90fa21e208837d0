#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod error;
pub mod group;

pub use error::Error;
pub use zle_arith;
