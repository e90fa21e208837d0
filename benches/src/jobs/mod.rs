//! Our side of every piece of work, layer by layer.

mod curve;
pub mod field;
mod log;
mod pairing;
mod ring;
pub mod solve;
