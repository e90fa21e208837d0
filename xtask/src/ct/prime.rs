//! The auditor's prime, from its text to the digits that the harness is compiled with.

use anyhow::{Context, Result, ensure};
use num_bigint::{BigInt, BigUint};

/// The most bits of a `named_prime!`, and of any prime here.
const NAMED_BITS: u64 = 1024;
const MOST_BITS: u64 = 8192;

/// The harness's feature, and the prime in hexadecimal, sixteen digits to a word.
pub fn read(text: &str) -> Result<(&'static str, String)> {
    let terms = text.replace(' ', "").replace('-', "+-");
    let term = |text: &str| match text.strip_prefix('-') {
        Some(rest) => Some(-product(rest)?),
        None => product(text),
    };
    let p: BigInt = (terms.split('+').map(term).sum::<Option<_>>()).with_context(|| {
        format!("`{text}` is not a sum of products of powers, such as 2^127 - 1")
    })?;
    ensure!(
        p > 4.into() && p.bits() <= MOST_BITS,
        "a prime is at least 5, and has at most {MOST_BITS} bits"
    );
    // The harness has the full test, but only after it is compiled.
    let base = BigInt::from(3);
    ensure!(base.modpow(&p, &p) == base, "`{text}` is not a prime");
    let feature = if p.bits() <= NAMED_BITS { "own-named-prime" } else { "own-prime" };
    Ok((feature, format!("{p:0width$x}", width = 16 * p.bits().div_ceil(64) as usize)))
}

fn product(text: &str) -> Option<BigInt> {
    let power = |text: &str| {
        let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
        let (digits, radix) = base.strip_prefix("0x").map_or((base, 10), |digits| (digits, 16));
        let exponent =
            exponent.parse().ok().filter(|&exponent| u64::from(exponent) <= MOST_BITS)?;
        Some(BigInt::from(BigUint::parse_bytes(digits.as_bytes(), radix)?.pow(exponent)))
    };
    text.split('*').map(power).product()
}
