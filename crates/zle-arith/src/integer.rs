//! Integers on the heap, and arithmetic modulo any public number.
//!
//! Code outside the inner loops computes with these and not with a [`Natural`], so that it is compiled once
//! and each operand costs only its own length.

use alloc::vec::Vec;
use core::iter::repeat_n;

use crypto_bigint::{ConcatenatingMul, Gcd, NonZero};
use crypto_primes::Flavor;
use rand_core::Rng;
use subtle::Choice;
use zeroize::Zeroize;

use crate::limbs::BoxedUint;
use crate::natural::Natural;
use crate::{public, words};

/// A natural number of a public length, wiped when dropped.
///
/// Its value may be secret, except in a `_vartime` method, in a comparison and as a modulus. A
/// modulus or a divisor of zero is a bug in the caller, and panics.
#[derive(Clone, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Integer(BoxedUint);

impl Integer {
    /// The integer with these words, at their full length.
    pub fn new(words: &[u64]) -> Self {
        Self::padded(words, words.len().max(1))
    }

    /// The integer with these words, less the zero words at the top.
    pub fn trimmed_vartime(words: &[u64]) -> Self {
        Self::new(public::trim(words))
    }

    /// The lowest `length` words, filled up with zeros.
    pub(crate) fn padded(words: &[u64], length: usize) -> Self {
        Self(BoxedUint::from_words(words.iter().copied().chain(repeat_n(0, length)).take(length)))
    }

    /// The words, least significant first.
    pub fn words(&self) -> &[u64] {
        self.0.as_words()
    }

    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        self.0.as_mut_words()
    }

    /// The value in a type that is known to hold it.
    pub fn to<U: Natural>(&self) -> U {
        let mut integer = U::default();
        let length = self.words().len().min(U::WORDS);
        integer.words_mut()[..length].copy_from_slice(&self.words()[..length]);
        integer
    }

    /// The value in the type `U`, if it fits.
    pub fn checked_to_vartime<U: Natural>(&self) -> Option<U> {
        (public::trim(self.words()).len() <= U::WORDS).then(|| self.to())
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> Choice {
        words::is_zero(self.words())
    }

    /// Whether this is 1.
    pub fn is_one_vartime(&self) -> bool {
        public::trim(self.words()) == [1]
    }

    /// The position of the highest set bit, plus one.
    pub fn bit_length_vartime(&self) -> u32 {
        public::bit_length(self.words())
    }

    /// The quotient and the remainder by a public divisor.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (quotient, remainder) = self.0.div_rem_vartime(&divisor.to_modulus());
        (Self(quotient), Self(remainder))
    }

    /// The least residue, at the length of the modulus.
    #[must_use]
    pub fn modulo(&self, modulus: &Self) -> Self {
        // `rem_vartime` would leave the quotient on the heap.
        self.div_rem(modulus).1
    }

    /// The product modulo `modulus`. Neither factor need be reduced.
    #[must_use]
    pub fn mul_mod(&self, factor: &Self, modulus: &Self) -> Self {
        Self(self.0.concatenating_mul(&factor.0)).modulo(modulus)
    }

    /// The sum modulo `modulus`. Neither term need be reduced.
    #[must_use]
    pub fn add_mod(&self, other: &Self, modulus: &Self) -> Self {
        let mut sum = self.modulo(modulus);
        words::add_mod(sum.words_mut(), other.modulo(modulus).words(), modulus.words());
        sum
    }

    /// The negative modulo `modulus`.
    #[must_use]
    pub fn neg_mod(&self, modulus: &Self) -> Self {
        let reduced = self.modulo(modulus);
        let mut negative = Self::padded(&[], reduced.words().len());
        words::sub_mod(negative.words_mut(), reduced.words(), modulus.words());
        negative
    }

    /// The inverse modulo `modulus`, or zero in its place, and whether this is a unit.
    pub fn invert_mod(&self, modulus: &Self) -> (Self, Choice) {
        let reduced = self.modulo(modulus);
        let modulus = modulus.to_modulus();
        let inverse = reduced.0.invert_mod(&modulus);
        let is_unit = inverse.is_some().into();
        (Self(inverse.unwrap_or(BoxedUint::zero_with_precision(modulus.bits_precision()))), is_unit)
    }

    /// An integer below `modulus`, within 2^−128 of uniform. Nothing is rejected.
    pub fn random_below<R: Rng + ?Sized>(modulus: &Self, rng: &mut R) -> Self {
        let mut wide = Self::padded(&[], public::trim(modulus.words()).len() + 2);
        wide.words_mut().fill_with(|| rng.next_u64());
        wide.modulo(modulus)
    }

    /// The sum.
    #[must_use]
    pub fn add_vartime(&self, other: &Self) -> Self {
        let length = self.words().len().max(other.words().len()) + 1;
        let mut sum = Self::padded(self.words(), length);
        words::add(sum.words_mut(), Self::padded(other.words(), length).words());
        Self::trimmed_vartime(sum.words())
    }

    /// The difference, unless it is negative.
    pub fn checked_sub_vartime(&self, other: &Self) -> Option<Self> {
        let length = self.words().len().max(other.words().len());
        let mut difference = Self::padded(self.words(), length);
        let is_negative =
            words::sub(difference.words_mut(), Self::padded(other.words(), length).words());
        (!is_negative).then(|| Self::trimmed_vartime(difference.words()))
    }

    /// The product.
    #[must_use]
    pub fn mul_vartime(&self, factor: &Self) -> Self {
        Self::trimmed_vartime(self.0.concatenating_mul(&factor.0).as_words())
    }

    /// The product of a list, which is 1 if it is empty.
    pub fn product_vartime(factors: &[Self]) -> Self {
        factors.iter().fold(1.into(), |product: Self, factor| product.mul_vartime(factor))
    }

    /// The power.
    #[must_use]
    pub fn pow_vartime(&self, exponent: u32) -> Self {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(1.into(), |power: Self, bit| {
            let square = power.mul_vartime(&power);
            if exponent >> bit & 1 == 1 { square.mul_vartime(self) } else { square }
        })
    }

    /// The quotient, if the division is exact.
    pub fn checked_quotient_vartime(&self, divisor: &Self) -> Option<Self> {
        let (quotient, remainder) = self.div_rem(divisor);
        bool::from(remainder.is_zero()).then(|| Self::trimmed_vartime(quotient.words()))
    }

    /// The quotient by what is known to be a divisor. Anything else is a bug, and panics.
    #[must_use]
    pub fn quotient_vartime(&self, divisor: &Self) -> Self {
        self.checked_quotient_vartime(divisor).expect("the division is exact")
    }

    /// The greatest common divisor.
    #[must_use]
    pub fn gcd_vartime(&self, other: &Self) -> Self {
        Self::trimmed_vartime(self.0.gcd_vartime(&other.0).as_words())
    }

    /// The least common multiple of two positive integers.
    #[must_use]
    pub fn lcm_vartime(&self, other: &Self) -> Self {
        self.quotient_vartime(&self.gcd_vartime(other)).mul_vartime(other)
    }

    /// (e, s) with this positive integer equal to `base`^e·s, and s no multiple of `base` > 1.
    pub fn split_power_vartime(&self, base: &Self) -> (u32, Self) {
        let Some(quotient) = self.checked_quotient_vartime(base) else { return (0, self.clone()) };
        // Squaring the base finds e in log e divisions.
        let (pairs, rest) = quotient.split_power_vartime(&base.mul_vartime(base));
        match rest.checked_quotient_vartime(base) {
            Some(rest) => (2 * pairs + 2, rest),
            None => (2 * pairs + 1, rest),
        }
    }

    /// The Baillie–PSW test.
    pub fn is_prime_vartime(&self) -> bool {
        crypto_primes::is_prime(Flavor::Any, &Self::trimmed_vartime(self.words()).0)
    }

    /// The values of a list, at their full length.
    pub fn list<U: Natural>(integers: &[U]) -> Vec<Self> {
        integers.iter().map(|integer| Self::new(integer.words())).collect()
    }

    fn to_modulus(&self) -> NonZero<BoxedUint> {
        let trimmed = BoxedUint::from_words(public::trim(self.words()).iter().copied());
        NonZero::new(trimmed).expect("a modulus is not zero")
    }
}

impl From<u64> for Integer {
    fn from(word: u64) -> Self {
        Self::new(&[word])
    }
}

impl Drop for Integer {
    fn drop(&mut self) {
        self.0.zeroize();
    }
}
