//! Pollard's rho method, with Brent's cycle search and a budget.
//!
//! The walk x ↦ x² + c repeats modulo a prime q after about √q steps, and then q divides the
//! difference of two of its points. Differences are multiplied together, so that one gcd serves a
//! batch of them. Montgomery's factor R is never removed: it changes neither the walk's randomness
//! nor any gcd.

use alloc::vec;
use alloc::vec::Vec;

use crate::integer::Integer;
use crate::words::{self, Reducer};

/// The work that is left, in products of two words.
pub(crate) struct Budget(u64);

impl Budget {
    pub(crate) fn new(word_products: u64) -> Self {
        Self(word_products)
    }

    /// Pays for modular products of `length` words, and says whether there was enough.
    fn spend(&mut self, products: u64, length: usize) -> bool {
        const OVERHEAD: u64 = 100;
        self.0 = self.0.saturating_sub(products * (2 * (length as u64).pow(2) + OVERHEAD));
        self.0 > 0
    }
}

/// Two or more integers above 1 whose product is `odd`, unless the budget runs out.
pub(crate) fn split_vartime(odd: &Integer, budget: &mut Budget) -> Option<Vec<Integer>> {
    let mut batch = 256;
    for constant in 1.. {
        let pieces = Walk::new(odd, constant).search(batch, budget);
        if pieces.len() > 1 {
            return Some(pieces);
        }
        if budget.0 == 0 {
            break;
        }
        // One gcd held all the primes at once, so another walk takes its gcds more often.
        batch = batch.div_ceil(4);
    }
    None
}

struct Walk<'n> {
    modulus: &'n Integer,
    minus_inverse: u64,
    constant: Vec<u64>,
    point: Vec<u64>,
    scratch: Vec<u64>,
}

impl<'n> Walk<'n> {
    fn new(modulus: &'n Integer, constant: u64) -> Self {
        let scratch = vec![0; modulus.words().len()];
        let mut point = scratch.clone();
        point[0] = constant;
        let minus_inverse = words::invert_word(modulus.words()[0]).wrapping_neg();
        Self { modulus, minus_inverse, constant: point.clone(), point, scratch }
    }

    fn multiply(&self, product: &mut [u64], left: &[u64], right: &[u64]) {
        words::mul_mod(
            product,
            left,
            right,
            Reducer::new(self.modulus.words(), self.minus_inverse),
        );
    }

    fn step(&mut self) {
        let mut next = core::mem::take(&mut self.scratch);
        self.multiply(&mut next, &self.point, &self.point);
        words::add_mod(&mut next, &self.constant, self.modulus.words());
        self.scratch = core::mem::replace(&mut self.point, next);
    }

    /// Takes `steps` steps, and returns the product of their differences from `anchor`.
    fn differences(&mut self, anchor: &[u64], steps: u64) -> Integer {
        let mut product = self.constant.clone();
        let mut difference = anchor.to_vec();
        let mut next = anchor.to_vec();
        for _ in 0..steps {
            self.step();
            difference.copy_from_slice(anchor);
            words::sub_mod(&mut difference, &self.point, self.modulus.words());
            self.multiply(&mut next, &product, &difference);
            core::mem::swap(&mut product, &mut next);
        }
        Integer::new(&product)
    }

    /// Pieces whose product is the modulus.
    ///
    /// The walk goes on after a find, until it has cost as much as the primality test that awaits
    /// the cofactor. So a number with many small primes pays for few such tests.
    fn search(mut self, batch: u64, budget: &mut Budget) -> Vec<Integer> {
        let length = self.modulus.words().len();
        let mut pieces = Vec::new();
        let mut cofactor = self.modulus.clone();
        let mut round = batch;
        'rounds: while pieces.is_empty() || round < 32 * length as u64 {
            let anchor = self.point.clone();
            for _ in 0..round / batch {
                if !budget.spend(2 * batch + GCD_PRODUCTS, length) {
                    break 'rounds;
                }
                let divisor = cofactor.gcd_vartime(&self.differences(&anchor, batch));
                if divisor == cofactor {
                    break 'rounds;
                }
                if !divisor.is_one_vartime() {
                    cofactor = cofactor.quotient_vartime(&divisor);
                    pieces.push(divisor);
                }
            }
            round *= 2;
        }
        pieces.push(cofactor);
        pieces
    }
}

/// The cost of a gcd, in modular products.
const GCD_PRODUCTS: u64 = 32;
