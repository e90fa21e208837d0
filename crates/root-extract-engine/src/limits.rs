//! The limits past which a request is `too_large`.

/// The bits of p, and of the exponent of a product of cyclic groups.
pub const MODULUS_BITS: u64 = 8192;
/// The bits of any other integer, at every step of its evaluation.
pub const INTEGER_BITS: u64 = 1 << 20;
/// The cyclic factors of a group.
pub const RANK: usize = 64;
/// The generators of a log.
pub const GENERATORS: usize = 64;
/// The roots in one answer.
pub const ROOTS: usize = 1 << 16;
/// The coordinates of the roots in one answer, each as long as it can be.
pub const ROOT_BYTES: usize = 64 << 20;
/// The equations of a system.
pub const EQUATIONS: usize = 1024;
/// The nesting of JSON, and of an expression.
pub const DEPTH: usize = 64;
/// The text of one request, in UTF-8.
pub const REQUEST_BYTES: usize = 16 << 20;
/// The evaluation of one request's expressions, in products of two 64-bit words.
pub const WORK: u64 = 300_000_000;
/// The memory that one request's integers take once evaluated.
pub const VALUE_BYTES: u64 = 40 << 20;
