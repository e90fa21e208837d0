//! Curve arithmetic, generic over the number of lanes. Nothing here checks its input.
//!
//! Full points live on the short model y² = x³ + ax + b, and x-only points on a Montgomery line.
//! Costs count products M and squares S in Fp2. Two sources recur:
//!
//! - [EFD]: Bernstein and Lange, *Explicit-Formulas Database*.
//! - [Costello–Smith]: *Montgomery curves and their arithmetic*.
//!
//! Inner loops borrow their operands, so that nothing is copied, and the body of each is a function
//! that is never inlined: inside a loop, the compiler would copy every result out of a temporary.
//! Other code takes operands by value, which compiles to less.
//!
//! [EFD]: https://hyperelliptic.org/EFD/
//! [Costello–Smith]: https://arxiv.org/abs/1703.01863

mod accumulator;
#[cfg(feature = "alloc")]
pub mod comb;
pub mod cubical;
pub mod digits;
pub mod doublings;
pub mod isogeny;
pub mod jacobian;
pub mod kummer;
pub mod ladders;
pub mod packed;
mod recovery;
pub mod straus;
#[cfg(feature = "alloc")]
pub mod table;
