//! The calls, layer by layer. A row has the name that rustdoc gives its function.

pub mod batch;
pub mod curve;
pub mod extraction;
pub mod field;
pub mod group;
pub mod logs;
pub mod ring;
pub mod x_line;
