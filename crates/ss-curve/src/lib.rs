#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod complex_multiplication;
mod curve;
mod encoding;
mod error;
mod formulas;
mod generators;
mod isogeny;
mod montgomery_model;
mod point;
mod rational;
mod sampling;
#[cfg(feature = "serde")]
mod serde;
mod sign;
mod sqisign;
mod supersingular;
mod torsion;
mod walk;
mod x_basis;
mod x_point;

pub use curve::{Curve, Model};
pub use error::Error;
pub use fp2;
pub use point::Point;
pub use supersingular::Supersingular;
pub use torsion::Torsion;
pub use x_basis::XBasis;
pub use x_point::XPoint;
pub use zle_arith;

/// The formulas on any number of lanes, for the sibling crates. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::formulas::cubical::{Monodromy, Ratio};
    pub use crate::formulas::digits::Scalars;
    pub use crate::formulas::doublings::{Doublings, has_teeth};
    pub use crate::formulas::jacobian::{Affine, Jacobian};
    pub use crate::formulas::kummer::Kummer;
    pub use crate::formulas::straus::{Terms, combine};
    #[cfg(feature = "alloc")]
    pub use crate::formulas::{comb::Comb, table::Table};
    pub use crate::rational::{
        distort_vartime, has_distortion_map, is_over_fp, multiply_eigenvector,
        random_eigenvector_vartime,
    };
    pub use crate::sampling::{ChaCha20Rng, hashed_stream};
    pub use crate::sign::Sign;
    pub use crate::torsion::require_member;
    pub use crate::x_point::{MultiplyEach, multiply_in_lanes};
}
