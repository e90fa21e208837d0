//! The curves over one field, in that field's types.

mod across;
pub(super) mod general;
mod notation;
mod opened;
mod pairing;
mod rational;
mod steps;
pub(super) mod tuned;
