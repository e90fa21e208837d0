//! The tokens of an expression.

use std::ops::Range;

use num_bigint::BigUint;

use super::budget::{Budget, integer_too_large};
use crate::error::Result;
use crate::limits::INTEGER_BITS;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// Digits in a radix, with any underscores and line continuations between them.
    Number(&'a str, u32),
    /// A number with a fraction or an exponent, which may have been rounded.
    Inexact,
    /// An exponent in raised digits.
    Superscript(&'a str),
    /// A word, or one of Magma's generators `$.1` and `F.1`.
    Name(&'a str),
    /// Any other character. Each operator has one spelling: `**` is `^`, and `−` is `-`.
    Symbol(char),
    End,
}

/// The first token of `text` from `offset` on, and its span.
pub(super) fn next_token(text: &str, offset: usize) -> (Token<'_>, Range<usize>) {
    let mut rest = text[offset..].trim_start();
    while let Some(continued) = after_continuation(rest) {
        rest = continued;
    }
    let (token, after) = match rest.chars().next() {
        None => (Token::End, rest),
        Some('0'..='9') => number(rest),
        Some('*') if rest.starts_with("**") => (Token::Symbol('^'), &rest[2..]),
        Some(first) if first.is_alphabetic() || matches!(first, '$' | '_') => name(rest),
        Some(first) if SUPERSCRIPTS.contains(&first) => {
            let after = rest.trim_start_matches(SUPERSCRIPTS);
            (Token::Superscript(&rest[..rest.len() - after.len()]), after)
        }
        Some(first) => {
            let symbol = match first {
                '−' | '–' => '-',
                '×' | '·' | '⋅' => '*',
                '≡' => '=',
                other => other,
            };
            (Token::Symbol(symbol), &rest[first.len_utf8()..])
        }
    };
    (token, text.len() - rest.len()..text.len() - after.len())
}

/// What follows a leading backslash and line end.
fn after_continuation(text: &str) -> Option<&str> {
    let after = text.strip_prefix('\\')?;
    after.starts_with(['\n', '\r']).then(|| after.trim_start())
}

fn name(text: &str) -> (Token<'_>, &str) {
    let is_letter = |c: char| c.is_alphabetic() || c.is_ascii_digit() || matches!(c, '$' | '_');
    let word_end = text.trim_start_matches(is_letter);
    let after = word_end.strip_prefix(".1").unwrap_or(word_end);
    (Token::Name(&text[..text.len() - after.len()]), after)
}

fn number(text: &str) -> (Token<'_>, &str) {
    let (radix, digits) = match text.as_bytes() {
        [b'0', b'x' | b'X', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..] => (16, &text[2..]),
        [b'0', b'o' | b'O', b'0'..=b'7', ..] => (8, &text[2..]),
        [b'0', b'b' | b'B', b'0'..=b'1', ..] => (2, &text[2..]),
        _ => (10, text),
    };
    let mut after = after_digits(digits, radix);
    while let Some(more) = after.strip_prefix('_').or_else(|| after_continuation(after))
        && more.starts_with(|c: char| c.is_digit(radix))
    {
        after = after_digits(more, radix);
    }
    match after.as_bytes() {
        [b'.', ..]
        | [b'e' | b'E', b'0'..=b'9', ..]
        | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            (Token::Inexact, after.trim_start_matches(|c| "0123456789.eE+-".contains(c)))
        }
        _ => (Token::Number(&digits[..digits.len() - after.len()], radix), after),
    }
}

fn after_digits(text: &str, radix: u32) -> &str {
    let length = match radix {
        10 => text.bytes().position(|byte| !byte.is_ascii_digit()),
        _ => text.bytes().position(|byte| !char::from(byte).is_digit(radix)),
    };
    &text[length.unwrap_or(text.len())..]
}

/// The value of a [`Token::Number`].
pub(super) fn number_value(digits: &str, radix: u32, budget: &Budget) -> Result<BigUint> {
    let mut values = digits.as_bytes().to_vec();
    // Separators are rare, and a test without an early exit can be vectorised.
    if !values.iter().fold(true, |all, byte| all & byte.is_ascii_hexdigit()) {
        values.retain(u8::is_ascii_hexdigit);
    }
    // The low four bits of a digit are its value; a letter has bit 6 set, and is worth 9 more.
    values.iter_mut().for_each(|byte| *byte = (*byte & 15) + 9 * (*byte >> 6));
    digits_value(&values, radix, budget)
}

/// The value of a [`Token::Superscript`].
pub(super) fn superscript_value(digits: &str, budget: &Budget) -> Result<BigUint> {
    let value = |digit| SUPERSCRIPTS.iter().position(|&raised| raised == digit);
    let values: Vec<_> = digits.chars().filter_map(value).map(|value| value as u8).collect();
    digits_value(&values, 10, budget)
}

fn digits_value(values: &[u8], radix: u32, budget: &Budget) -> Result<BigUint> {
    let values = &values[values.iter().take_while(|&&value| value == 0).count()..];
    // Conversion takes quadratic time, so a lower bound on the size is checked before it.
    let least_bits = values.len().saturating_sub(1) as u64 * u64::from(radix.ilog2());
    if least_bits > INTEGER_BITS {
        return Err(integer_too_large());
    }
    budget.spend((least_bits / 64 + 2).pow(2))?;
    BigUint::from_radix_be(values, radix)
        .filter(|value| value.bits() <= INTEGER_BITS)
        .ok_or_else(integer_too_large)
}
