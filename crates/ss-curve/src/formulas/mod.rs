//! Curve arithmetic, generic over the number of lanes. Nothing here checks its input.
//!
//! Full points live on the short model y² = x³ + ax + b, and x-only points on a Montgomery line.
//! Costs count products M and squares S in Fp2. Operands are borrowed so that they are not copied,
//! and the body of each inner loop is a function that is never inlined: inside a loop, the compiler
//! would copy every result out of a temporary.

#[cfg(feature = "alloc")]
pub mod comb;
pub mod cubical;
pub mod digits;
pub mod jacobian;
pub mod kummer;
pub mod straus;
#[cfg(feature = "alloc")]
pub mod table;
