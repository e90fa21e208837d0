//! What can be wrong with a prime, an encoding or a choice of back end.

use crate::backend::Backend;

/// Why an input was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The characteristic is composite, or below 5.
    #[error("p is not a prime of at least 5")]
    NotPrime,
    /// The quadratic that should define Fp2 has a root in Fp.
    #[error("the quadratic has a root in Fp, so it does not define Fp2")]
    Reducible,
    /// An encoding has the wrong number of bytes.
    #[error("an encoding takes {expected} bytes, not {found}")]
    WrongLength {
        /// The length for this field.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// An encoded value is p or more.
    #[error("an encoded value is not below p")]
    NotCanonical,
    /// Elements of two fields met in one call.
    #[error("the elements belong to different fields")]
    DifferentFields,
    /// The CPU lacks the instructions of a back end.
    #[error("this CPU cannot run the {0} back end")]
    Unavailable(Backend),
    /// Text is not an element as it is printed.
    #[error("expected an element in decimal, such as `3` or `5*i + 3`")]
    Malformed,
    /// The layer below refused a ring, a residue or an integer.
    #[error(transparent)]
    Arithmetic(#[from] zle_arith::Error),
}
