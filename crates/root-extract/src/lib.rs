#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod error;
pub mod group;
mod mixed;
mod system;

pub use error::{Error, NoSolution, TooLarge};
pub use {ph2d, zle_arith};
