//! The primes of a group's exponent, and at which of them a problem needs logs.

use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;
use subtle::Choice;
use zle_arith::internal::{Effort, Factors, Integer, PrimePower, Timing, declassify};

use crate::error::{Error, TooLarge};

/// A group's exponent E, which is factored when that is first needed.
pub(super) struct Exponent {
    pub value: Integer,
    hints: Vec<Integer>,
    /// What each [`Effort`] has found.
    factors: [OnceBox<Factors>; 3],
}

/// Coprime pieces of the exponent, whose product it is.
pub(super) struct RootPlan {
    /// The prime powers at which a k-th root takes a log.
    pub with_logs: Vec<PrimePower>,
    /// The pieces modulo which k is a unit or zero, where a root takes no log.
    pub plain: Vec<Integer>,
}

impl Exponent {
    pub fn new(value: Integer, hints: Vec<Integer>) -> Self {
        Self { value, hints, factors: [const { OnceBox::new() }; 3] }
    }

    pub fn factors(&self) -> &Factors {
        self.factors_with(Effort::Full)
    }

    fn factors_with(&self, effort: Effort) -> &Factors {
        self.factors[effort as usize]
            .get_or_init(|| Box::new(Factors::new_vartime(&self.value, &self.hints, effort)))
    }

    /// All the prime powers of E, if logs can be taken at each.
    pub fn powers(&self, timing: Timing) -> Result<Vec<PrimePower>, Error> {
        self.powers_at(self.factors_with(Effort::for_logs(&self.value, timing)), timing)
    }

    /// The prime powers of E at the primes of a divisor, if logs can be taken at each. Only the divisor is
    /// factored.
    pub fn powers_of_divisor_vartime(&self, divisor: &Integer) -> Result<Vec<PrimePower>, Error> {
        let effort = Effort::for_logs(divisor, Timing::Variable);
        self.powers_at(&Factors::new_vartime(divisor, &self.hints, effort), Timing::Variable)
    }

    fn powers_at(&self, factors: &Factors, timing: Timing) -> Result<Vec<PrimePower>, Error> {
        require_factored(factors)?;
        let power = |(prime, _): &(Integer, u32)| {
            Ok(within_limit(prime, self.value.split_power_vartime(prime).0, timing)?)
        };
        factors.prime_powers.iter().map(power).collect()
    }

    /// A plan that does not depend on k: logs at every small prime.
    pub fn plan_root(&self, k: &Integer) -> Result<RootPlan, Error> {
        let factors = self.factors();
        let mut plan = RootPlan { with_logs: Vec::new(), plain: Vec::new() };
        let mut limit = None;
        for (prime, exponent) in &factors.prime_powers {
            match within_limit(prime, *exponent, Timing::Constant) {
                Ok(power) => plan.with_logs.push(power),
                Err(error) => {
                    plan.plain.push(prime.pow_vartime(*exponent));
                    limit = Some(error);
                }
            }
        }
        if let Err(error) = require_factored(factors) {
            plan.plain.push(factors.rest.clone());
            limit = Some(error);
        }
        let is_plain = |modulus| k.modulo(modulus).is_zero() | k.invert_mod(modulus).1;
        let is_valid =
            plan.plain.iter().fold(Choice::from(1), |all, modulus| all & is_plain(modulus));
        // The error names the largest piece, whichever of them k fails at.
        match limit {
            Some(limit) if !declassify(is_valid, "whether a root needs a log at a large prime") => {
                Err(limit.into())
            }
            _ => Ok(plan),
        }
    }

    /// The fewest logs for this k. With g = gcd(k, E), they are at the primes of gcd(g, E/g).
    pub fn plan_root_vartime(&self, k: &Integer) -> Result<RootPlan, Error> {
        let common = k.gcd_vartime(&self.value);
        let partial = common.gcd_vartime(&self.value.quotient_vartime(&common));
        let with_logs = self.powers_of_divisor_vartime(&partial)?;
        let rest =
            self.value.quotient_vartime(&Integer::product_vartime(&PrimePower::values(&with_logs)));
        let killed = k.gcd_vartime(&rest);
        let unit = rest.quotient_vartime(&killed);
        Ok(RootPlan {
            with_logs,
            plain: [killed, unit].into_iter().filter(|piece| !piece.is_one_vartime()).collect(),
        })
    }
}

pub(super) fn require_factored(Factors { rest, .. }: &Factors) -> Result<(), TooLarge> {
    if rest.is_one_vartime() {
        Ok(())
    } else {
        Err(TooLarge::Unfactored { bits: rest.bit_length_vartime() })
    }
}

pub(super) fn within_limit(
    prime: &Integer,
    exponent: u32,
    timing: Timing,
) -> Result<PrimePower, TooLarge> {
    let bits = prime.bit_length_vartime();
    let limit_bits = timing.chart_prime_bits();
    if bits <= limit_bits {
        Ok(PrimePower { prime: prime.words()[0], exponent })
    } else {
        Err(TooLarge::Prime { bits, limit_bits })
    }
}
