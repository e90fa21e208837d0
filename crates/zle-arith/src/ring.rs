//! The ring Z/ℓ^e and its multiplication.
//!
//! Values are always canonical. For ℓ = 2 a product is truncated. For odd ℓ it is two Montgomery
//! products, a·b/R and then ·R²/R, so that valuations and quotients need no conversion.

use core::hash::{Hash, Hasher};

use rand_core::Rng;

use crate::words::{self, Reducer};
use crate::{Error, Natural, Residue, public};

/// Up to this many words, unrolled loops over the whole integer beat skipping its zero words.
const UNROLLED_WORDS: usize = 8;

/// Z/ℓ^e, for a public prime ℓ below 2^32.
///
/// Rings are equal when their ℓ and e are.
#[derive(Clone, Debug)]
pub struct Ring<U> {
    prime: u64,
    exponent: u32,
    modulus: U,
    /// The words of the modulus, without its top zeros. R is 2^64 to this power.
    length: usize,
    pub(crate) kind: Kind<U>,
}

/// The constants that depend on the parity of ℓ.
#[derive(Clone, Debug)]
pub(crate) enum Kind<U> {
    Binary {
        /// 2^e − 1.
        mask: U,
    },
    Odd(OddConstants<U>),
}

#[derive(Clone, Debug)]
pub(crate) struct OddConstants<U> {
    /// R² mod ℓ^e.
    radix_squared: U,
    /// −1/ℓ^e mod 2^64.
    minus_inverse: u64,
    /// 1/ℓ mod R.
    pub(crate) prime_inverse: U,
    /// ℓ^(e−1).
    pub(crate) previous_power: U,
}

impl<U: Natural> Ring<U> {
    /// The integers modulo `prime`^`exponent`.
    ///
    /// # Errors
    ///
    /// If `prime` is not a prime below 2^32, `exponent` is zero, or the power does not fit `U`.
    pub fn new(prime: u64, exponent: u32) -> Result<Self, Error> {
        if prime >> 32 != 0 && public::is_prime(prime) {
            return Err(Error::PrimeTooLarge(prime));
        }
        Self::with_any_prime(prime, exponent)
    }

    /// [`new`](Self::new) without its limit of 2^32 on the prime.
    #[doc(hidden)]
    pub fn with_any_prime(prime: u64, exponent: u32) -> Result<Self, Error> {
        if !public::is_prime(prime) {
            return Err(Error::NotPrime(prime));
        }
        if exponent == 0 {
            return Err(Error::ZeroExponent);
        }
        let mut modulus = U::from(1);
        if !raise(modulus.words_mut(), prime, exponent) {
            return Err(Error::ModulusTooLarge { prime, exponent, bits: 64 * U::WORDS });
        }
        let length = public::trim(modulus.words()).len();
        let kind = if prime == 2 {
            let mut mask = modulus;
            words::sub(mask.words_mut(), U::from(1).words());
            Kind::Binary { mask }
        } else {
            Kind::Odd(OddConstants::new(prime, &modulus, length))
        };
        Ok(Self { prime, exponent, modulus, length, kind })
    }

    /// ℓ.
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// e.
    pub fn exponent(&self) -> u32 {
        self.exponent
    }

    /// ℓ^e.
    pub fn modulus(&self) -> &U {
        &self.modulus
    }

    /// The class of any integer.
    #[inline(never)]
    pub fn residue(&self, integer: &U) -> Residue<'_, U> {
        self.wrap(match &self.kind {
            Kind::Binary { mask } => and(integer, mask),
            Kind::Odd(odd) => {
                let digits = integer.words().chunks(self.length).rev().map(|chunk| {
                    let mut digit = U::default();
                    digit.words_mut()[..chunk.len()].copy_from_slice(chunk);
                    digit
                });
                self.reduce_digits(odd, digits)
            }
        })
    }

    /// 0.
    pub fn zero(&self) -> Residue<'_, U> {
        self.wrap(U::default())
    }

    /// 1.
    pub fn one(&self) -> Residue<'_, U> {
        self.wrap(U::from(1))
    }

    /// A residue within 2^−128 of uniform. Nothing is rejected, and the width of `U` does not
    /// change the result.
    pub fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Residue<'_, U> {
        let mut digit = || {
            let mut digit = U::default();
            digit.words_mut()[..self.length].fill_with(|| rng.next_u64());
            digit
        };
        self.wrap(match &self.kind {
            Kind::Binary { mask } => and(&digit(), mask),
            Kind::Odd(odd) => self.reduce_digits(odd, (0..3).map(|_| digit())),
        })
    }

    /// The residue of an integer that is already reduced.
    #[inline]
    pub(crate) fn wrap(&self, value: U) -> Residue<'_, U> {
        Residue { ring: self, value }
    }

    /// The length of ℓ^e − 1.
    #[doc(hidden)]
    pub fn bits(&self) -> u32 {
        self.modulus.bit_length_vartime() - u32::from(self.prime == 2)
    }

    /// The words of the modulus, without its top zeros.
    #[inline]
    pub(crate) fn length(&self) -> usize {
        self.length
    }

    /// A number of words that holds any residue, known at compile time for narrow integers.
    #[inline]
    pub(crate) fn span(&self) -> usize {
        if U::WORDS <= UNROLLED_WORDS { U::WORDS } else { self.length }
    }

    pub(crate) fn product(&self, left: &U, right: &U) -> U {
        match &self.kind {
            Kind::Binary { mask } => and(&low_product(left, right, self.span()), mask),
            Kind::Odd(odd) => {
                self.montgomery(odd, &self.montgomery(odd, left, right), &odd.radix_squared)
            }
        }
    }

    fn montgomery(&self, odd: &OddConstants<U>, left: &U, right: &U) -> U {
        odd.montgomery(left, right, &self.modulus.words()[..self.length])
    }

    /// Horner's rule on digits in base R, the highest first. The sum is kept times R.
    fn reduce_digits(&self, odd: &OddConstants<U>, digits: impl Iterator<Item = U>) -> U {
        let scaled = digits.map(|digit| self.montgomery(odd, &digit, &odd.radix_squared));
        let sum = scaled.reduce(|sum, digit| {
            (self.wrap(self.montgomery(odd, &sum, &odd.radix_squared)) + self.wrap(digit)).value
        });
        self.montgomery(odd, &sum.unwrap_or_default(), &U::from(1))
    }
}

impl<U> PartialEq for Ring<U> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.prime == other.prime && self.exponent == other.exponent
    }
}

impl<U> Eq for Ring<U> {}

impl<U> Hash for Ring<U> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.prime, self.exponent).hash(state);
    }
}

impl<U: Natural> OddConstants<U> {
    fn new(prime: u64, modulus: &U, length: usize) -> Self {
        let mut constants = Self {
            radix_squared: U::default(),
            minus_inverse: words::invert_word(modulus.words()[0]).wrapping_neg(),
            prime_inverse: U::default(),
            previous_power: *modulus,
        };
        write_radix_squared(constants.radix_squared.words_mut(), &modulus.words()[..length]);
        write_inverse(&mut constants.prime_inverse.words_mut()[..length], prime);
        public::divide(constants.previous_power.words_mut(), prime);
        constants
    }

    #[inline]
    fn montgomery(&self, left: &U, right: &U, modulus: &[u64]) -> U {
        let mut product = U::default();
        if U::WORDS == 1 {
            // Here a call would cost more than the product.
            let low = product.words_mut();
            let modulus = &modulus[..1];
            let reducer = Reducer::new(modulus, self.minus_inverse);
            let overflow = reducer.montgomery_product(low, left.words(), right.words(), false);
            words::reduce_once(low, overflow, modulus);
        } else {
            let low = &mut product.words_mut()[..modulus.len()];
            words::mul_mod(
                low,
                left.words(),
                right.words(),
                Reducer::new(modulus, self.minus_inverse),
            );
        }
        product
    }
}

/// Multiplies by `base`^`exponent`, and says whether that fits.
fn raise(value: &mut [u64], base: u64, exponent: u32) -> bool {
    let per_word = u64::MAX.ilog(base);
    (0..exponent / per_word).all(|_| words::scale(value, base.pow(per_word), 0) == 0)
        && words::scale(value, base.pow(exponent % per_word), 0) == 0
}

/// Sets zero words to R² mod `modulus`, by doubling 1.
fn write_radix_squared(square: &mut [u64], modulus: &[u64]) {
    let square = &mut square[..modulus.len()];
    square[0] = 1;
    for _ in 0..128 * modulus.len() {
        let carry = words::scale(square, 2, 0) != 0;
        words::reduce_once(square, carry, modulus);
    }
}

/// Writes 1/`odd` mod R, by long division from the low end: each word clears one of the remainder.
fn write_inverse(inverse: &mut [u64], odd: u64) {
    inverse[0] = words::invert_word(odd);
    let mut carry = inverse[0].carrying_mul(odd, 0).1;
    for j in 1..inverse.len() {
        inverse[j] = carry.wrapping_neg().wrapping_mul(inverse[0]);
        carry = inverse[j].carrying_mul(odd, carry).1;
    }
}

/// The low `length` words of a product.
#[inline]
pub(crate) fn low_product<U: Natural>(left: &U, right: &U, length: usize) -> U {
    let mut product = U::default();
    words::add_low_product(&mut product.words_mut()[..length], left.words(), right.words());
    product
}

#[inline]
fn and<U: Natural>(value: &U, mask: &U) -> U {
    let mut result = *value;
    result.words_mut().iter_mut().zip(mask.words()).for_each(|(word, mask)| *word &= mask);
    result
}
