#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod basis;
mod composite;
mod error;
pub mod group;
mod lane_basis;
mod log;
mod roots;
mod square;

pub use basis::Basis;
pub use error::Error;
pub use roots::RootsOfUnity;
pub use {fp2, ss_curve, weil, zle_arith};

/// Logs on any number of lanes, for the sibling crates. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::basis::new_curve::with_stand_ins;
    pub use crate::group::by_prime::ChartSource;
    pub use crate::group::hall::{HallChart, components, require_member};
    pub use crate::group::shortcuts::{Atlas, Claim, SylowGenerator, Verdict};
    pub use crate::group::wiped::Wiped;
    pub use crate::lane_basis::{LaneBasis, Located, Scope};
    pub use crate::roots::constant_time;
}
