//! Primes given at run time.

use core::fmt;

use crypto_bigint::Uint;
use crypto_primes::Flavor;

use crate::field::Sealed;
use crate::prime::modulus::{Modulus, Shape};
use crate::{Error, Field};

/// Any prime p ≥ 5 of at most `WORDS` 64-bit words. A reference to it is a [`Field`].
///
/// Up to 12 words, arithmetic runs at the width `WORDS`, so the tightest fit is fastest. Above
/// that `WORDS` is only a capacity. Elements live on the stack, so with a hundred words give a
/// thread that works on curves 8 MB of it.
///
/// ```
/// use fp2::{Fp2, RuntimePrime, crypto_bigint::U64};
///
/// let field = &RuntimePrime::new(&U64::from_u64(433))?;
/// assert_eq!(Fp2::i(field).square(), -Fp2::from_u64(field, 5));
/// # Ok::<(), fp2::Error>(())
/// ```
#[derive(Clone)]
pub struct RuntimePrime<const WORDS: usize>(Modulus<Uint<WORDS>>);

impl<const WORDS: usize> RuntimePrime<WORDS> {
    /// The field of characteristic `p`, which is public.
    ///
    /// # Errors
    ///
    /// [`Error::NotPrime`] if p < 5 or p fails the Baillie–PSW test.
    pub fn new(p: &Uint<WORDS>) -> Result<Self, Error> {
        if *p < Uint::from_u8(5) || !crypto_primes::is_prime(Flavor::Any, p) {
            return Err(Error::NotPrime);
        }
        Ok(Self(Modulus::new(p, Shape::GENERAL)))
    }
}

impl<const WORDS: usize> Sealed for &RuntimePrime<WORDS> {}

impl<const WORDS: usize> Field for &RuntimePrime<WORDS> {
    type Uint = Uint<WORDS>;
    type Wide = Self;
    const SHAPE: Shape = Shape::GENERAL;

    #[inline(always)]
    fn modulus(&self) -> &Modulus<Uint<WORDS>> {
        &self.0
    }

    fn wide(self) -> Option<Self> {
        None
    }

    #[inline(always)]
    fn is_same(self, other: Self) -> bool {
        core::ptr::eq(self, other) || self == other
    }
}

impl<const WORDS: usize> PartialEq for RuntimePrime<WORDS> {
    #[cold]
    #[inline(never)]
    fn eq(&self, other: &Self) -> bool {
        self.0.p == other.0.p
    }
}

impl<const WORDS: usize> Eq for RuntimePrime<WORDS> {}

impl<const WORDS: usize> fmt::Debug for RuntimePrime<WORDS> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("RuntimePrime").field(&self.0.p).finish()
    }
}
