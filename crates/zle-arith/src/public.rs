//! Public integers without allocation: their bits, exact quotients, and the digits of an exponent.
//!
//! Everything here leaks its arguments, and the module's name says so in place of `_vartime`.

use crypto_primes::Flavor;

use crate::natural::Natural;
use crate::words;

/// The words up to the highest that is not zero.
pub const fn trim(mut integer: &[u64]) -> &[u64] {
    while let [lower @ .., 0] = integer {
        integer = lower;
    }
    integer
}

/// The position of the highest set bit, plus one.
pub const fn bit_length(integer: &[u64]) -> u32 {
    match trim(integer) {
        [] => 0,
        [lower @ .., top] => 64 * lower.len() as u32 + top.ilog2() + 1,
    }
}

/// Bit `position`, which is clear past the end.
#[inline]
pub const fn bit(integer: &[u64], position: u32) -> bool {
    let index = position as usize / 64;
    index < integer.len() && integer[index] >> (position % 64) & 1 == 1
}

/// The remainder modulo a positive word.
pub const fn remainder(mut integer: &[u64], divisor: u64) -> u64 {
    let mut remainder = 0;
    while let [lower @ .., top] = integer {
        remainder = (remainder << 64 | *top as u128) % divisor as u128;
        integer = lower;
    }
    remainder as u64
}

/// Divides by a positive word, and returns the remainder.
pub fn divide(integer: &mut [u64], divisor: u64) -> u64 {
    let length = trim(integer).len();
    integer[..length].iter_mut().rev().fold(0, |remainder, word| {
        let dividend = u128::from(remainder) << 64 | u128::from(*word);
        *word = (dividend / u128::from(divisor)) as u64;
        (dividend % u128::from(divisor)) as u64
    })
}

/// Divides a positive integer by the largest power of `base` > 1 in it, and returns its exponent.
pub fn remove_power(integer: &mut [u64], base: u64) -> u32 {
    if base == 2 {
        let twos = words::trailing_zeros(integer);
        words::shift_right(integer, twos);
        return twos;
    }
    let mut exponent = 0;
    // First as many factors at a time as a word holds.
    for count in [u64::MAX.ilog(base), 1] {
        while remainder(trim(integer), base.pow(count)) == 0 {
            divide(integer, base.pow(count));
            exponent += count;
        }
    }
    exponent
}

/// The Jacobi symbol (a | n), for an odd n of any length, by quadratic reciprocity.
pub const fn jacobi(mut a: u64, n: &[u64]) -> i8 {
    if a == 0 {
        return matches!(trim(n), [1]) as i8;
    }
    let mut sign = 1;
    // (2 | n) is −1 for n = ±3 mod 8, and turning the symbol over negates it if both are 3 mod 4.
    if a.trailing_zeros() % 2 == 1 && matches!(n[0] % 8, 3 | 5) {
        sign = -sign;
    }
    a >>= a.trailing_zeros();
    if a % 4 == 3 && n[0] % 4 == 3 {
        sign = -sign;
    }
    sign * jacobi(remainder(n, a), &[a])
}

/// Whether a word is prime.
pub fn is_prime(word: u64) -> bool {
    if word >> 20 == 0 {
        return word >= 2 && (2..=word.isqrt()).all(|divisor| !word.is_multiple_of(divisor));
    }
    crypto_primes::is_prime(Flavor::Any, &crypto_bigint::U64::from(word))
}

/// The quotient, if the division is exact.
#[inline(never)]
pub fn checked_quotient<U: Natural>(dividend: &U, divisor: &U) -> Option<U> {
    let (quotient, remainder) = dividend.checked_div_rem_vartime(divisor)?;
    trim(remainder.words()).is_empty().then_some(quotient)
}

/// The quotient by what is known to be a divisor.
///
/// # Panics
///
/// If it is none. That is a bug in the caller, and any value in its place would be a wrong answer.
pub fn quotient<U: Natural>(dividend: &U, divisor: &U) -> U {
    checked_quotient(dividend, divisor).expect("the division is exact")
}

/// `dividend` / `divisor` modulo an odd number or a power of two, if the divisor is a unit. The
/// dividend is reduced.
pub fn quotient_mod<U: Natural>(dividend: &U, divisor: &U, modulus: &U) -> Option<U> {
    let mut values = [U::default(), *dividend, *divisor, *modulus];
    let length = trim(divisor.max(modulus).words()).len();
    let [quotient, x, y, n] = values.each_mut().map(|value| &mut value.words_mut()[..length]);
    let exists = match words::trailing_zeros(n) {
        0 => divide_mod_odd(quotient, x, [y, n], &modulus.words()[..length]),
        bits => divide_mod_power_of_two(quotient, x, y, bits),
    };
    exists.then_some(values[0])
}

/// The binary GCD of u and v, which start as the divisor and n. Throughout, a and b are u and v times
/// the quotient, so b ends as that.
fn divide_mod_odd(b: &mut [u64], a: &mut [u64], [u, v]: [&mut [u64]; 2], n: &[u64]) -> bool {
    while !trim(u).is_empty() {
        if bit(u, 0) {
            if u.iter().rev().lt(v.iter().rev()) {
                u.swap_with_slice(v);
                a.swap_with_slice(b);
            }
            words::sub(u, v);
            words::sub_mod(a, b, n);
        }
        words::halve(u, false);
        let carry = bit(a, 0) && words::add(a, n);
        words::halve(a, carry);
    }
    trim(v) == [1]
}

/// Long division from the low end.
fn divide_mod_power_of_two(quotient: &mut [u64], rest: &mut [u64], odd: &[u64], bits: u32) -> bool {
    for position in 0..bits as usize {
        if bit(rest, 0) {
            quotient[position / 64] |= 1 << (position % 64);
            words::sub(rest, odd);
        }
        words::halve(rest, false);
    }
    bit(odd, 0)
}

/// An exponent as Σ (2·index + 1)·2^position, by a sliding window from the top down. Each item is an
/// index and the number of doublings that follow it.
///
/// The method is in <https://gmplib.org/manual/Modular-Powering-Algorithm.html>.
#[derive(Clone, Debug)]
pub struct SlidingWindows<'a> {
    exponent: &'a [u64],
    /// The bits from here up have been read.
    position: u32,
    width: u32,
}

impl<'a> SlidingWindows<'a> {
    /// The most odd multiples that the indices reach.
    pub const MAX_ENTRIES: usize = 8;

    /// Windows of four bits if the odd part is long enough to pay for a table, and else of one.
    pub fn new(exponent: &'a [u64]) -> Self {
        let position = bit_length(exponent);
        let odd_bits = position - words::trailing_zeros(trim(exponent));
        Self { exponent, position, width: if odd_bits > 40 { 4 } else { 1 } }
    }

    /// How many odd multiples the indices reach.
    pub fn entries(&self) -> usize {
        1 << (self.width - 1)
    }

    /// The lowest and the highest bit of the first window below `end`. Both are set.
    fn window_below(&self, end: u32) -> Option<(u32, u32)> {
        let is_set = |position: &u32| bit(self.exponent, *position);
        let top = (0..end).rfind(is_set)?;
        Some(((top.saturating_sub(self.width - 1)..=top).find(is_set)?, top))
    }
}

impl Iterator for SlidingWindows<'_> {
    type Item = (usize, u32);

    fn next(&mut self) -> Option<(usize, u32)> {
        let (bottom, top) = self.window_below(self.position)?;
        self.position = bottom;
        let bits = (bottom + 1..=top).rev().map(|position| bit(self.exponent, position));
        let index = bits.fold(0, |index, is_set| 2 * index + usize::from(is_set));
        Some((index, bottom - self.window_below(bottom).map_or(0, |(next, _)| next)))
    }
}

/// The non-adjacent form of k ≥ 1, from the top down and without its leading 1.
///
/// As k = ⌊3k/2⌋ − ⌊k/2⌋, digit j is the difference of their bits j.
#[cfg(feature = "alloc")]
pub fn non_adjacent_form(k: &[u64]) -> alloc::vec::Vec<i8> {
    let mut triple = [k, &[0]].concat();
    words::scale(&mut triple, 3, 0);
    let digit = |j| i8::from(bit(&triple, j)) - i8::from(bit(k, j));
    (1..bit_length(&triple) - 1).rev().map(digit).collect()
}

#[cfg(test)]
mod tests {
    use crypto_bigint::U64;

    use super::*;

    #[test]
    #[should_panic = "the division is exact"]
    fn a_broken_invariant_gives_no_quotient() {
        assert_eq!(quotient(&U64::from(12u8), &U64::from(4u8)), U64::from(3u8));
        quotient(&U64::from(12u8), &U64::from(5u8));
    }

    #[test]
    fn quotients_exist_for_units_and_undo_their_products() {
        for n in (2..70_u64).filter(|n| n % 2 == 1 || n.is_power_of_two()) {
            for (x, y) in (0..n).flat_map(|x| (0..2 * n).map(move |y| (x, y))) {
                let inverse = (0..n).find(|inverse| inverse * y % n == 1);
                let [dividend, divisor, modulus] = [x, y, n].map(U64::from);
                let expected = inverse.map(|inverse| U64::from(x * inverse % n));
                assert_eq!(quotient_mod(&dividend, &divisor, &modulus), expected);
            }
        }
    }

    #[test]
    fn jacobi_symbols_follow_the_squares() {
        for p in (3..200).filter(|&p| is_prime(p)) {
            for a in 0..2 * p {
                let roots = (0..p).filter(|x| x * x % p == a % p).count() as i8;
                assert_eq!(jacobi(a, &[p, 0]), roots - 1, "({a} | {p})");
                assert_eq!(jacobi(a, &[3 * p]), jacobi(a, &[3]) * (roots - 1));
            }
        }
    }
}
