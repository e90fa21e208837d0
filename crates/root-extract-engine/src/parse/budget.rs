//! The work and memory that one request may spend on its expressions.
//!
//! A limit on each value is not enough, since a request can hold a million of them. Costs are
//! counted, not timed, so that the same request always gets the same answer.

use std::cell::Cell;

use num_bigint::BigUint;

use crate::error::{Error, Result};
use crate::limits::{DEPTH, INTEGER_BITS, VALUE_BYTES, WORK};

/// The fixed cost of a step, for its allocations, counted in products of two words.
const STEP: u64 = 64;

#[derive(Debug, Default)]
pub(super) struct Budget {
    work: Cell<u64>,
    bytes: Cell<u64>,
}

/// The 64-bit words of `n`.
pub(super) fn words(n: &BigUint) -> u64 {
    n.bits().div_ceil(64)
}

impl Budget {
    /// Pays for one step that takes `products` products of two words, before it is taken.
    pub(super) fn spend(&self, products: u64) -> Result<()> {
        self.work.set(self.work.get().saturating_add(products).saturating_add(STEP));
        if self.work.get() > WORK {
            return Err(Error::too_large(
                "the request takes too long to evaluate; write values out",
            ));
        }
        Ok(())
    }

    /// Pays for a product, quotient or remainder of `a` and `b`.
    pub(super) fn spend_on_product(&self, a: &BigUint, b: &BigUint) -> Result<()> {
        self.spend((words(a) + 4) * (words(b) + 4))
    }

    /// Pays for an integer that stays in the request.
    pub(super) fn keep(&self, n: &BigUint) -> Result<()> {
        self.bytes.set(self.bytes.get() + 8 * words(n));
        if self.bytes.get() > VALUE_BYTES {
            let limit = VALUE_BYTES >> 20;
            return Err(Error::too_large(format!("the integers take more than {limit} MiB")));
        }
        Ok(())
    }
}

pub(super) fn nested_too_deep() -> Error {
    Error::too_large(format!("an expression is nested more than {DEPTH} deep"))
}

pub(super) fn integer_too_large() -> Error {
    Error::too_large(format!("an integer has more than {INTEGER_BITS} bits"))
}
