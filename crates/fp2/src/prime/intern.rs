//! Run-time primes that live as long as the program, one copy of each.

use alloc::boxed::Box;
use core::any::Any;

use crypto_bigint::Uint;
use once_cell::race::OnceBox;

use super::runtime::RuntimePrime;
use crate::error::Error;
use crate::field::Field;

/// A link in the list of the primes of every capacity. Links are only added, so threads need no lock.
struct Link {
    prime: Box<dyn Any + Send + Sync>,
    next: OnceBox<Self>,
}

static PRIMES: OnceBox<Link> = OnceBox::new();

impl<const WORDS: usize> RuntimePrime<WORDS> {
    /// The field of characteristic `p`, with no lifetime: a struct can keep it beside its curves.
    ///
    /// Each prime is tested and stored once, and is never freed. For primes without number, such as
    /// those that a peer chooses, use [`new`](Self::new).
    ///
    /// ```
    /// use fp2::{Fp2, RuntimePrime, crypto_bigint::U64};
    ///
    /// struct Parameters {
    ///     a: Fp2<&'static RuntimePrime<1>>,
    /// }
    ///
    /// let field = RuntimePrime::intern(&U64::from_u64(431))?;
    /// let parameters = Parameters { a: Fp2::from_u64(field, 6) };
    /// assert!(std::ptr::eq(parameters.a.field(), RuntimePrime::intern(&U64::from_u64(431))?));
    /// # Ok::<(), fp2::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn intern(p: &Uint<WORDS>) -> Result<&'static Self, Error> {
        let link = |prime| Box::new(Link { prime: Box::new(prime), next: OnceBox::new() });
        let mut place = &PRIMES;
        loop {
            let Link { prime, next } = place.get_or_try_init(|| Self::new(p).map(link))?;
            match prime.downcast_ref::<Self>() {
                Some(prime) if prime.characteristic() == *p => return Ok(prime),
                _ => place = next,
            }
        }
    }
}
