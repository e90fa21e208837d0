//! What a point can be multiplied by.

use crate::limbs::Uint;

use crate::{Natural, Residue};

/// A secret multiplier: a [`Natural`], a `u64`, a [`Residue`], or a reference to one. Sealed.
///
/// The time of a product follows the width of the type, or for a residue the size of its ring.
pub trait Scalar: sealed::Sealed {
    /// The words, and a public bound on the number of their bits.
    #[doc(hidden)]
    fn scalar_words(&self) -> (&[u64], u32);
}

impl<const LIMBS: usize> Scalar for Uint<LIMBS> {
    fn scalar_words(&self) -> (&[u64], u32) {
        (self.words(), Self::BITS)
    }
}

impl Scalar for u64 {
    fn scalar_words(&self) -> (&[u64], u32) {
        (core::slice::from_ref(self), Self::BITS)
    }
}

impl<U: Natural> Scalar for Residue<'_, U> {
    fn scalar_words(&self) -> (&[u64], u32) {
        (self.value.words(), self.ring.bits())
    }
}

impl<T: Scalar> Scalar for &T {
    fn scalar_words(&self) -> (&[u64], u32) {
        T::scalar_words(self)
    }
}

mod sealed {
    pub trait Sealed {}

    impl<const LIMBS: usize> Sealed for super::Uint<LIMBS> {}
    impl Sealed for u64 {}
    impl<U> Sealed for super::Residue<'_, U> {}
    impl<T: Sealed> Sealed for &T {}
}
