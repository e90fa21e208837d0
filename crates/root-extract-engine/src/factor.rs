//! What the engine asks about integers before it opens a field: the small primes of an order, and a
//! modulus for Fp2.

use std::convert::Infallible;

use num_bigint::BigUint;
use root_extract::zle_arith::Factorization;
use root_extract::zle_arith::crypto_bigint::{Odd, U64, U8192};

use crate::cache::{Cache, Held};
use crate::integer::{narrow, narrow_hints, widen};
use crate::request::Field;

/// ℓ^e, for an ℓ that `RootsOfUnity` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PrimePower {
    pub prime: u32,
    pub exponent: u32,
}

impl PrimePower {
    pub(crate) fn value(self) -> BigUint {
        BigUint::from(self.prime).pow(self.exponent)
    }

    /// Whether logs at this prime can take constant time.
    pub(crate) fn is_small(self) -> bool {
        self.prime >> root_extract::group::LOG_PRIME_BITS == 0
    }
}

/// Which of the orders seen last are prime powers.
#[derive(Debug)]
pub(crate) struct PrimePowers(Cache<BigUint, Option<PrimePower>, Infallible>);

impl PrimePowers {
    pub(crate) fn new() -> Self {
        Self(Cache::new(128, usize::MAX))
    }

    pub(crate) fn of(&self, n: &BigUint) -> Option<PrimePower> {
        let find = || evident_powers(n, &[]).pop().filter(|power| power.value() == *n);
        let Ok(power) = self.0.get(n.clone(), || Ok(Held::new(find(), 0)));
        **power
    }
}

/// The prime powers in `n` that are found without a search, in increasing order of their primes.
pub(crate) fn evident_powers(n: &BigUint, hints: &[BigUint]) -> Vec<PrimePower> {
    let factors =
        Factorization::<U8192>::without_search_vartime(&narrow(n), &narrow_hints(hints, n));
    let power = |(prime, exponent): &(U8192, u32)| {
        Some(PrimePower { prime: widen(prime).try_into().ok()?, exponent: *exponent })
    };
    factors.expect("an order is positive").prime_powers().iter().filter_map(power).collect()
}

/// Fp2 by the first irreducible x² + c, if p is prime.
pub(crate) fn irreducible_field(p: &BigUint) -> Field {
    // The Jacobi symbol (c/p) depends only on p modulo 4c.
    let is_non_square = |&c: &u64| {
        let residue = Odd::new(narrow::<U64>(&(p % (4 * c)))).into_option();
        residue.is_some_and(|n| U64::from(c).jacobi_symbol_vartime(&n).is_minus_one().into())
    };
    // A search in vain means that p is composite, for which the field is then refused.
    let c = if p.bit(1) { None } else { (2..1 << 16).find(is_non_square) };
    Field::quadratic(p.clone(), c.unwrap_or(1).into(), BigUint::ZERO)
}
