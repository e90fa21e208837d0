//! The integer type that the workspace is generic over.

use core::fmt::Debug;

use crypto_bigint::{Limb, Uint};
use subtle::{ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroize;

const _: () = assert!(Limb::BITS == 64, "this workspace needs a target with 64-bit limbs");

/// A [`Uint`] of any width. Sealed.
///
/// Generic code names the integer and not its limb count, so that a field or a group can choose
/// the width with an associated type.
pub trait Natural:
    sealed::Sealed
    + Copy
    + Debug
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
