//! The kinds of [`Field`](crate::Field): named at compile time, given at run time, and counting.

pub mod counting;
pub mod emulating;
#[cfg(feature = "alloc")]
mod intern;
pub mod literal;
pub mod named;
pub mod primality;
pub mod runtime;
