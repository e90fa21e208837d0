//! Rings, matrices and factoring.

mod echelon;
mod factor;
mod matrix;
mod ring;
