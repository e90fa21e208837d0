//! Primes given at run time.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Mul, Sub};

use crypto_bigint::Uint;

use super::primality::{baillie_psw, by_trial_division};
use crate::error::Error;
use crate::field::{Field, Sealed};
use crate::fp::Fp;
use crate::kernel::quad::columns::ForWords;
use crate::modulus::Modulus;

/// Any prime p ≥ 5 of at most `WORDS` 64-bit words. A reference to it is a [`Field`].
///
/// `WORDS` is only a capacity: arithmetic runs at the length of p, and skips the zero words of p + 1.
/// But elements take the room of the capacity and live on the stack, so with a hundred words give a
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
        let is_prime = by_trial_division(p.as_words()).unwrap_or_else(|| {
            let ring = &Self::ring(p);
            baillie_psw!(p, |word| Fp::from_u64(ring, word), |a, b| a == b)
        });
        if is_prime { Ok(Self(Modulus::new(p))) } else { Err(Error::NotPrime) }
    }

    /// Z/n and Z/n\[i\] with i² = −1, for any odd n ≥ 5. Only their ring operations mean anything.
    #[doc(hidden)]
    pub fn ring(n: &Uint<WORDS>) -> Self {
        Self(Modulus::with_beta(n, 1))
    }
}

impl<const WORDS: usize> Sealed for &RuntimePrime<WORDS> {}

impl<const WORDS: usize> Field for &RuntimePrime<WORDS> {
    type Uint = Uint<WORDS>;
    type Wide = Self;
    type Columns = ForWords<WORDS>;
    const NAMED: Option<&'static Modulus<Uint<WORDS>>> = None;

    #[inline(always)]
    fn modulus(&self) -> &Modulus<Uint<WORDS>> {
        &self.0
    }

    fn wide(self) -> Option<Self> {
        None
    }
}

impl<const WORDS: usize> PartialEq for RuntimePrime<WORDS> {
    /// Every operator asks this, so the common case is one comparison.
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        #[cold]
        #[inline(never)]
        fn same_words(left: &[u64], right: &[u64]) -> bool {
            left == right
        }
        core::ptr::eq(self, other) || same_words(self.0.p.as_words(), other.0.p.as_words())
    }
}

impl<const WORDS: usize> Eq for RuntimePrime<WORDS> {}

impl<const WORDS: usize> Hash for RuntimePrime<WORDS> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.p.hash(state);
    }
}

impl<const WORDS: usize> fmt::Debug for RuntimePrime<WORDS> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("RuntimePrime").field(&self.0.p).finish()
    }
}
