//! Integer expressions.

use std::cell::RefCell;
use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::algebra::{Algebra, Scope};
use super::budget::{integer_too_large, words};
use crate::error::{Error, Excerpt, Result};
use crate::limits::{INTEGER_BITS, MODULUS_BITS};

/// The most hints that are kept. An order of 8,192 bits has fewer distinct primes.
const MOST_HINTS: usize = 1024;

/// The factors and bases written in `p`, `torsion` and `cyclic`, which help to factor the order.
pub(super) type Hints = RefCell<BTreeSet<BigUint>>;

/// The integers, with exact division only.
pub(super) struct Integers<'a> {
    pub scope: Scope<'a>,
    hints: Option<&'a Hints>,
}

/// An integer, and how it was written.
pub(super) struct Written {
    pub value: BigInt,
    /// Whether it was written as a product or a power, whose parts are better hints than it is.
    is_product: bool,
}

impl<'a> Integers<'a> {
    pub(super) fn new(scope: Scope<'a>) -> Self {
        Self { scope, hints: None }
    }

    /// The integers that note each factor in `hints`.
    pub(super) fn with_hints(scope: Scope<'a>, hints: &'a Hints) -> Self {
        Self { scope, hints: Some(hints) }
    }

    fn note_factor(&self, factor: &Written) {
        if let Some(hints) = self.hints
            && !factor.is_product
            && (2..=MODULUS_BITS).contains(&factor.value.bits())
            && hints.borrow().len() < MOST_HINTS
        {
            hints.borrow_mut().insert(factor.value.magnitude().clone());
        }
    }
}

fn bounded(value: BigInt, is_product: bool) -> Result<Written> {
    if value.bits() > INTEGER_BITS {
        return Err(integer_too_large());
    }
    Ok(Written { value, is_product })
}

impl Algebra for Integers<'_> {
    type Value = Written;

    fn number(&self, n: BigUint) -> Result<Written> {
        bounded(n.into(), false)
    }

    fn name(&self, name: &str) -> Result<Written> {
        match self.scope.p {
            Some(p) if name == "p" => self.number(p.clone()),
            _ => Err(Error::syntax(format!("expected an integer, found `{}`", Excerpt(name)))),
        }
    }

    fn negate(&self, a: Written) -> Result<Written> {
        bounded(-a.value, a.is_product)
    }

    fn add(&self, a: Written, b: Written) -> Result<Written> {
        self.scope.budget.spend(words(a.value.magnitude()) + words(b.value.magnitude()))?;
        bounded(a.value + b.value, false)
    }

    fn multiply(&self, a: Written, b: Written) -> Result<Written> {
        self.scope.budget.spend_on_product(a.value.magnitude(), b.value.magnitude())?;
        self.note_factor(&a);
        self.note_factor(&b);
        bounded(a.value * b.value, true)
    }

    fn divide(&self, a: Written, b: Written) -> Result<Written> {
        self.scope.budget.spend_on_product(a.value.magnitude(), b.value.magnitude())?;
        if b.value.is_zero() {
            return Err(Error::syntax("division by zero"));
        }
        let (quotient, remainder) = a.value.div_rem(&b.value);
        if !remainder.is_zero() {
            return Err(Error::syntax("expected an integer, but the division is not exact"));
        }
        bounded(quotient, false)
    }

    fn power(&self, base: Written, exponent: &BigInt) -> Result<Written> {
        if exponent.is_negative() && !base.value.magnitude().is_one() {
            return Err(Error::syntax("expected an integer, but the exponent is negative"));
        }
        self.note_factor(&base);
        let exponent = match base.value.bits() {
            _ if exponent.is_zero() => 0,
            // The powers of 0, 1 and -1 repeat with period 2.
            0 | 1 => 2 - u32::from(exponent.is_odd()),
            _ => exponent.to_u32().ok_or_else(integer_too_large)?,
        };
        let least_bits = base.value.bits().saturating_sub(1) * u64::from(exponent);
        if least_bits >= INTEGER_BITS {
            return Err(integer_too_large());
        }
        if base.value == BigInt::from(2) {
            self.scope.budget.spend(least_bits / 64)?;
            return bounded(BigInt::one() << exponent, true);
        }
        let squarings = u64::from(u32::BITS - exponent.leading_zeros());
        self.scope.budget.spend((least_bits / 64).pow(2) / 2 + 128 * squarings)?;
        bounded(base.value.pow(exponent), true)
    }
}
