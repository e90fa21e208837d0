//! Hexadecimal without its `0x`, which reads as a name or as a rounded number, and fails as one.

use crate::error::{Code, Error};

/// The error for `word`, reworded if that looks like a number in hexadecimal.
pub(super) fn suspect(word: &str, mut error: Error) -> Error {
    let letters = word.bytes().filter(u8::is_ascii_alphabetic).count();
    if letters == 0 || word.len() < 2 || !word.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return error;
    }
    // `123a` may be a multiple of the generator, `a2` its name, and `1e60` a power of ten.
    let has_other_reading = letters == 1
        && (word.len() == 2
            || word.contains(['e', 'E'])
            || !word.ends_with(|c: char| c.is_ascii_digit()));
    if has_other_reading {
        error.cause += "; if this is hexadecimal, write 0x before it";
        return error;
    }
    let cause = "this looks like hexadecimal; write 0x before it, or for an encoded element {\"bytes\": \"...\"}";
    Error::new(Code::Syntax, cause)
}

/// The run of letters and digits in `text` that holds the byte at `offset`.
pub(super) fn word_at(text: &str, offset: usize) -> &str {
    let is_in_word = |c: char| c.is_alphanumeric();
    let start = text[..offset].trim_end_matches(is_in_word).len();
    let end = text.len() - text[offset..].trim_start_matches(is_in_word).len();
    &text[start..end]
}
