//! The integer type that the workspace is generic over.

use core::fmt::{Debug, LowerHex, UpperHex};
use core::hash::Hash;

use crypto_bigint::{CheckedAdd, CheckedMul, CheckedSub};
use subtle::{ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroize;

use crate::encoding::{read_bytes, require_length, require_range, write_bytes};
use crate::error::Error;
use crate::limbs::Uint;
use crate::scalar::Scalar;

/// A [`Uint`] of any width. Sealed.
///
/// Generic code names the integer and not its limb count, so that a field or a group can choose
/// the width with an associated type.
pub trait Natural:
    sealed::Sealed
    + Copy
    + Debug
    + LowerHex
    + UpperHex
    + Hash
    + CheckedAdd
    + CheckedSub
    + CheckedMul
    + Scalar
    + Default
    + Ord
    + From<u64>
    + ConditionallySelectable
    + ConstantTimeEq
    + Zeroize
    + Send
    + Sync
    + 'static
{
    /// The number of 64-bit words.
    const WORDS: usize;

    /// The words, least significant first.
    fn words(&self) -> &[u64];

    /// The words, least significant first.
    fn words_mut(&mut self) -> &mut [u64];

    /// The position of the highest set bit, plus one. Leaks that length.
    fn bit_length_vartime(&self) -> u32;

    /// The quotient and remainder, or `None` if `divisor` is zero. Leaks the divisor.
    fn checked_div_rem_vartime(&self, divisor: &Self) -> Option<(Self, Self)>;

    /// Writes the integer, little-endian, in any number of bytes up to the width of the type.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`], or [`Error::OutOfRange`] if it needs more bytes. They are then zero.
    fn write_le_bytes(&self, bytes: &mut [u8]) -> Result<(), Error> {
        require_length(bytes.len() <= 8 * Self::WORDS, 8 * Self::WORDS, bytes.len())?;
        require_range(write_bytes(self.words(), bytes)).inspect_err(|_| bytes.fill(0))
    }

    /// Reads what [`write_le_bytes`](Self::write_le_bytes) writes.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] for more bytes than the type holds.
    fn read_le_bytes(bytes: &[u8]) -> Result<Self, Error> {
        require_length(bytes.len() <= 8 * Self::WORDS, 8 * Self::WORDS, bytes.len())?;
        Ok(read_bytes(bytes))
    }
}

impl<const LIMBS: usize> Natural for Uint<LIMBS> {
    const WORDS: usize = LIMBS;

    #[inline]
    fn words(&self) -> &[u64] {
        self.as_words()
    }

    #[inline]
    fn words_mut(&mut self) -> &mut [u64] {
        self.as_mut_words()
    }

    fn bit_length_vartime(&self) -> u32 {
        self.bit_width_vartime()
    }

    #[inline(never)]
    fn checked_div_rem_vartime(&self, divisor: &Self) -> Option<(Self, Self)> {
        Some(self.div_rem_vartime(divisor.as_nz_vartime()?))
    }
}

impl<const LIMBS: usize> sealed::Sealed for Uint<LIMBS> {}

mod sealed {
    pub trait Sealed: Sized {}
}
