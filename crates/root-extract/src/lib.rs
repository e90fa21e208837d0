#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod algorithm_1;
mod algorithm_2;
mod algorithm_3;
mod batch;
mod equation;
mod error;
mod explain;
mod extractor;
pub mod group;
mod mixed;
mod new_curve;
mod root;
mod sylow;
mod system;

pub use batch::Batch;
pub use equation::Equation;
pub use error::{Error, NoSolution, TooLarge};
pub use explain::{Case, EquationSteps, Steps};
pub use extractor::Extractor;
pub use {fp2, ph2d, ss_curve, weil, zle_arith};
