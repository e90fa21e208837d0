//! What the engine asks about integers before it opens a field: the primes of an order, the limits
//! on them, and a modulus for Fp2.

use std::convert::Infallible;
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer as _;
use num_traits::One;
use root_extract::TooLarge;
pub(crate) use root_extract::zle_arith::internal::PrimePower;
use root_extract::zle_arith::internal::{Effort, Factors, Integer, Timing};
use root_extract::zle_arith::public::jacobi;

use crate::activity::Activity;
use crate::cache::{Cache, Held};
use crate::fault::Fault;
use crate::integer::{bytes_of, from_words};
use crate::request::{Field, Operation};
use crate::settings::Settings;

/// Up to this many bits, the libraries reach their own refusal within a second. Above it a
/// primality test or a curve's validation comes first there, and may take several.
pub(crate) const QUICK_BITS: u64 = 2048;
/// The most bits of a prime at which logs take constant time.
pub(crate) const CONSTANT_TIME_PRIME_BITS: u32 = Timing::Constant.log_prime_bits();
/// The most bits of a prime at which logs have tables.
pub(crate) const TABLE_PRIME_BITS: u32 = Timing::Variable.log_prime_bits();
/// The most bits of a prime at which logs are taken at all.
pub(crate) const LOG_PRIME_BITS: u32 = Timing::Variable.chart_prime_bits();

/// The factorisations used last.
#[derive(Debug)]
pub(crate) struct Factorizations(Cache<(BigUint, Vec<BigUint>, Effort), Factors, Infallible>);

impl Factorizations {
    pub(crate) fn new() -> Self {
        Self(Cache::new(128, 4 << 20))
    }

    fn of(&self, n: &BigUint, hints: &[BigUint], effort: Effort) -> Arc<Held<Factors>> {
        let Ok(factors) = self.0.get((n.clone(), hints.to_vec(), effort), || {
            let _activity = Activity::begin("factoring the order of the group");
            let integer = |n: &BigUint| Integer::new(&n.to_u64_digits());
            let integers: Vec<_> = hints.iter().map(integer).collect();
            Ok(Held::new(Factors::new_vartime(&integer(n), &integers, effort), bytes_of(hints)))
        });
        factors
    }

    /// The ℓ^e that `n` is, if logs at ℓ have tables.
    pub(crate) fn prime_power(&self, n: &BigUint) -> Option<PrimePower> {
        self.of(n, &[], Effort::Powers).as_prime_power(TABLE_PRIME_BITS)
    }

    /// The powers in `n` of the primes of at most `bits` bits, as far as they are found without a search.
    pub(crate) fn evident_powers(
        &self,
        n: &BigUint,
        hints: &[BigUint],
        bits: u32,
    ) -> Vec<PrimePower> {
        self.of(n, hints, Effort::Powers).small_powers(bits)
    }

    /// Refuses an operation that is past the limit on ℓ in a group of this exponent.
    pub(crate) fn refuse_large_primes(
        &self,
        exponent: &BigUint,
        hints: &[BigUint],
        operation: &Operation,
        settings: Settings,
    ) -> Result<(), Fault> {
        let large_part = |n: &BigUint| {
            let effort = if settings.constant_time { Effort::Powers } else { Effort::Rho };
            let within = self.of(n, hints, effort).small_powers(settings.prime_bits());
            within.into_iter().fold(n.clone(), |rest, power| rest / value(power))
        };
        let large = match (operation, settings.constant_time) {
            // These may need no log, but they need every prime.
            (Operation::Solve { .. } | Operation::Basis { .. }, false) => {
                from_words(self.of(exponent, hints, Effort::Full).rest.words())
            }
            (Operation::Solve { .. } | Operation::Dlog { .. } | Operation::Basis { .. }, _) => {
                large_part(exponent)
            }
            (Operation::Root { k, .. } | Operation::AllRoots { k, .. }, false) => {
                large_part(&needing_logs(k.value.magnitude(), exponent))
            }
            // k is secret, so it is looked at only if the exponent has such a prime.
            (Operation::Root { k, .. }, true) => Some(large_part(exponent))
                .filter(|large| {
                    !large.is_one() && !needing_logs(k.value.magnitude(), large).is_one()
                })
                .unwrap_or_else(BigUint::one),
            _ => BigUint::one(),
        };
        if large.is_one() {
            return Ok(());
        }
        Err(root_extract::Error::from(TooLarge::Unfactored { bits: large.bits() as u32 }).into())
    }
}

pub(crate) fn value(PrimePower { prime, exponent }: PrimePower) -> BigUint {
    BigUint::from(prime).pow(exponent)
}

/// A divisor of `n` with the primes at which a k-th root needs logs: where k is neither a unit nor zero.
fn needing_logs(k: &BigUint, n: &BigUint) -> BigUint {
    let common = k.gcd(n);
    common.gcd(&(n / &common))
}

/// Fp2 by the first irreducible x² + c, if p is prime.
pub(crate) fn irreducible_field(p: &BigUint) -> Field {
    let words = p.to_u64_digits();
    let is_non_square = |&c: &u64| jacobi(c, &words) == -1;
    // A search in vain means that p is composite, for which the field is then refused.
    let c = if words[0] % 4 == 1 { (2..1 << 16).find(is_non_square) } else { None };
    Field::quadratic(p.clone(), c.unwrap_or(1).into(), BigUint::ZERO)
}
