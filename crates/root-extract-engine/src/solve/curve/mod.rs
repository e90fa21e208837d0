//! The curves over one field, in that field's types.

pub(super) mod general;
mod new_curve;
mod notation;
mod opened;
mod pairing;
mod rational;
mod tables;
mod torsion;
pub(super) mod tuned;
