//! Why a ring or a matrix could not be made, or bytes not be read.

/// An invalid parameter, shape or encoding.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// ℓ is not prime.
    #[error("{0} is not prime")]
    NotPrime(u64),
    /// ℓ is 2^32 or more.
    #[error("the prime {0} is not below 2^32")]
    PrimeTooLarge(u64),
    /// e is zero.
    #[error("the exponent of a prime power must be at least 1")]
    ZeroExponent,
    /// ℓ^e does not fit the integer type.
    #[error("{prime}^{exponent} does not fit in {bits} bits")]
    ModulusTooLarge {
        /// ℓ.
        prime: u64,
        /// e.
        exponent: u32,
        /// The width of the integer type.
        bits: usize,
    },
    /// The operands belong to different rings.
    #[error("the operands belong to different rings")]
    DifferentRings,
    /// A number of rows, columns or entries does not suit the operation.
    #[error("a matrix dimension is {found} where {needed} is needed")]
    WrongShape {
        /// The number given.
        found: usize,
        /// The number that would suit.
        needed: usize,
    },
    /// Zero was given to be factored.
    #[error("zero has no factorisation")]
    ZeroHasNoFactors,
    /// An encoding has the wrong number of bytes.
    #[error("an encoding takes {expected} bytes, not {found}")]
    WrongLength {
        /// The length for this ring, or the most for this type of integer.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// An encoded residue is ℓ^e or more, or an integer needs more bytes than were given.
    #[error("the value is not below the modulus, or does not fit its bytes")]
    OutOfRange,
}
