//! Factorisation of a public integer, with bounded work.
//!
//! Trial division removes the primes below 2^16. What is left is cut along the caller's hints, and
//! each piece is then a prime, a perfect power, or work for Pollard's rho method.

use alloc::vec;
use alloc::vec::Vec;

use crate::error::Error;
use crate::integer::Integer;
use crate::natural::Natural;
use crate::product_tree::PrimePower;
use crate::public;
use crate::rho::{self, Budget};
use crate::timing::Timing;

/// Trial division finds the primes of up to this many bits.
const TRIAL_BITS: u32 = 16;
/// Above this size a primality test takes so long that it comes last, after a shorter search.
const LARGE_BITS: u32 = 2048;

/// How far a factorisation goes. Less than all of it suits a caller who wants only small primes.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Effort {
    /// Trial division, hints and perfect powers: enough to recognise the power of a word.
    Powers,
    /// Pollard's rho method too.
    Rho,
    /// The primality test of a large piece too, which takes seconds at 8,192 bits.
    Full,
}

/// A public integer as a product of prime powers, and of a rest that resisted.
///
/// ```
/// use zle_arith::{Factorization, crypto_bigint::U128};
///
/// let n = U128::from(8 * 44_988_859u64 * 44_988_859);
/// let factors = Factorization::new_vartime(&n, &[])?;
/// assert_eq!(factors.prime_powers(), [(U128::from(2u64), 3), (U128::from(44_988_859u64), 2)]);
/// assert_eq!(factors.rest(), None);
/// # Ok::<(), zle_arith::Error>(())
/// ```
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Factorization<U> {
    prime_powers: Vec<(U, u32)>,
    rest: U,
}

impl<U: Natural> Factorization<U> {
    /// Factors `integer` as far as a fixed amount of work allows. Leaks everything.
    ///
    /// It finds every prime below 2^16, and one last prime of any size, or a power of it. In
    /// between, the reach falls with the size: about 2^38 in 256 bits, 2^32 in 1,024 bits and 2^18
    /// in 8,192 bits. `hints` are any numbers that may share a factor with `integer`. Large primes
    /// are those that pass the Baillie–PSW test.
    ///
    /// # Errors
    ///
    /// If `integer` is zero.
    pub fn new_vartime(integer: &U, hints: &[U]) -> Result<Self, Error> {
        Self::with_effort(integer, hints, Effort::Full)
    }

    /// Finds the factors that take no search. Leaks everything.
    ///
    /// They are the primes below 2^16, and any prime of up to 2,048 bits whose power is left over or is
    /// cut off by the `hints`. So this tells whether `integer` is the power of such a prime.
    ///
    /// # Errors
    ///
    /// If `integer` is zero.
    pub fn without_search_vartime(integer: &U, hints: &[U]) -> Result<Self, Error> {
        Self::with_effort(integer, hints, Effort::Powers)
    }

    fn with_effort(integer: &U, hints: &[U], effort: Effort) -> Result<Self, Error> {
        if *integer == U::default() {
            return Err(Error::ZeroHasNoFactors);
        }
        let Factors { prime_powers, rest } =
            Factors::new_vartime(&Integer::new(integer.words()), &Integer::list(hints), effort);
        let prime_powers = prime_powers.iter().map(|(prime, e)| (prime.to(), *e)).collect();
        Ok(Self { prime_powers, rest: rest.to() })
    }

    /// Each prime that was found, in increasing order, with its full exponent.
    pub fn prime_powers(&self) -> &[(U, u32)] {
        &self.prime_powers
    }

    /// The part that was not factored, if any. None of the primes found divides it.
    pub fn rest(&self) -> Option<&U> {
        (self.rest != U::from(1)).then_some(&self.rest)
    }
}

/// A [`Factorization`] of any length.
#[derive(Clone, Debug)]
pub struct Factors {
    /// Each prime that was found, in increasing order, with its full exponent.
    pub prime_powers: Vec<(Integer, u32)>,
    /// What was not factored, or 1.
    pub rest: Integer,
}

impl Factors {
    /// Factors a positive integer.
    pub fn new_vartime(integer: &Integer, hints: &[Integer], effort: Effort) -> Self {
        let rest = Integer::trimmed_vartime(integer.words());
        let mut factors = Self { prime_powers: Vec::new(), rest };
        factors.divide_by_trial();
        factors.search(hints.iter().fold(vec![factors.rest.clone()], cut), effort);
        factors.prime_powers.sort_unstable();
        factors
    }

    /// The powers of the primes of at most `bits` ≤ 64 bits.
    pub fn small_powers(&self, bits: u32) -> Vec<PrimePower> {
        let small =
            self.prime_powers.iter().filter(|(prime, _)| prime.bit_length_vartime() <= bits);
        small
            .map(|(prime, exponent)| PrimePower { prime: prime.words()[0], exponent: *exponent })
            .collect()
    }

    /// The integer as the power of one prime of at most `bits` ≤ 64 bits, if it is that.
    pub fn as_prime_power(&self, bits: u32) -> Option<PrimePower> {
        self.small_powers(bits)
            .pop()
            .filter(|_| self.prime_powers.len() == 1 && self.rest.is_one_vartime())
    }

    fn record(&mut self, prime: Integer) {
        let exponent;
        (exponent, self.rest) = self.rest.split_power_vartime(&prime);
        self.prime_powers.push((prime, exponent));
    }

    fn divide_by_trial(&mut self) {
        for candidate in trial_divisors() {
            if matches!(self.rest.words(), &[word] if word < candidate * candidate) {
                return;
            }
            if public::remainder(self.rest.words(), candidate) == 0 {
                self.record(candidate.into());
            }
        }
    }

    /// Records the primes of `pieces`. The small pieces go first, as they may divide the others.
    fn search(&mut self, mut pieces: Vec<Integer>, effort: Effort) {
        let is_large = |integer: &Integer| integer.bit_length_vartime() > LARGE_BITS;
        let mut budget = Budget::new(if is_large(&self.rest) { 150_000_000 } else { 400_000_000 });
        loop {
            pieces.sort_unstable_by(|a, b| b.cmp(a));
            let Some(mut piece) = pieces.pop() else { return };
            for (prime, _) in &self.prime_powers {
                piece = piece.split_power_vartime(prime).1;
            }
            if piece.is_one_vartime() {
                continue;
            }
            if let Some(root) = perfect_root(&piece) {
                pieces.push(root);
            } else if !is_large(&piece) && piece.is_prime_vartime() {
                self.record(piece);
            } else if effort >= Effort::Rho
                && let Some(split) = rho::split_vartime(&piece, &mut budget)
            {
                pieces.extend(split);
            } else if effort == Effort::Full && is_large(&piece) && piece.is_prime_vartime() {
                self.record(piece);
            }
        }
    }
}

impl Effort {
    /// The effort for a caller who can use only the primes that logs of this `timing` reach. On a large
    /// `integer` it leaves out the steps that take seconds and cannot find one.
    pub fn for_logs(integer: &Integer, timing: Timing) -> Self {
        match timing {
            _ if integer.bit_length_vartime() <= LARGE_BITS => Self::Full,
            Timing::Constant => Self::Powers,
            Timing::Variable => Self::Rho,
        }
    }
}

impl PrimePower {
    /// A positive `integer` as the power of one prime of at most `bits` bits, from 16 to 64, if it is that.
    /// The first small factor settles it.
    pub fn recognise_vartime(integer: &Integer, bits: u32) -> Option<Self> {
        let divides = |candidate: &u64| public::remainder(integer.words(), *candidate) == 0;
        let Some(prime) = trial_divisors().find(divides) else {
            return Factors::new_vartime(integer, &[], Effort::Powers).as_prime_power(bits);
        };
        let (exponent, rest) = integer.split_power_vartime(&prime.into());
        rest.is_one_vartime().then_some(Self { prime, exponent })
    }
}

/// 2, 3 and the numbers 6k ± 1: every prime below 2^16, in increasing order.
fn trial_divisors() -> impl Iterator<Item = u64> {
    let wheel = (6..1 << TRIAL_BITS).step_by(6).flat_map(|six: u64| [six - 1, six + 1]);
    [2, 3].into_iter().chain(wheel)
}

/// Splits each piece that shares a proper factor with `hint`.
fn cut(pieces: Vec<Integer>, hint: &Integer) -> Vec<Integer> {
    let hint = Integer::trimmed_vartime(hint.words());
    let halves = pieces.iter().flat_map(|piece| {
        let common = piece.gcd_vartime(&hint);
        [piece.quotient_vartime(&common), common]
    });
    halves.filter(|piece| !piece.is_one_vartime()).collect()
}

/// A number of which `power` is a proper power. It has no prime that trial division finds.
fn perfect_root(power: &Integer) -> Option<Integer> {
    let bits = power.bit_length_vartime();
    let mut degrees = (2..=bits / TRIAL_BITS)
        .filter(|&degree| public::is_prime(degree.into()) && may_be_power(power, degree.into()));
    degrees.find_map(|degree| {
        // The integer part of the root, bit by bit from the top.
        let root_bits = bits.div_ceil(degree) as usize;
        let mut root = Integer::padded(&[], root_bits.div_ceil(64));
        for bit in (0..root_bits).rev() {
            root.words_mut()[bit / 64] ^= 1 << (bit % 64);
            if root.pow_vartime(degree) > *power {
                root.words_mut()[bit / 64] ^= 1 << (bit % 64);
            }
        }
        (root.pow_vartime(degree) == *power).then(|| Integer::trimmed_vartime(root.words()))
    })
}

/// Whether `integer` is a power of this degree modulo a few primes that are 1 modulo it.
fn may_be_power(integer: &Integer, degree: u64) -> bool {
    let primes = (1..).map(|multiple| 2 * degree * multiple + 1).filter(|&q| public::is_prime(q));
    primes.take(12).all(|prime| {
        let residue = public::remainder(integer.words(), prime);
        (0..(prime - 1) / degree).fold(1, |power, _| power * residue % prime) <= 1
    })
}
