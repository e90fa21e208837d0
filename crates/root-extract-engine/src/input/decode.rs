//! Turns UTF-8 or UTF-16, with any line ends, into UTF-8 with `\n`.
//!
//! Files in different encodings get concatenated, so the start of each line may change the
//! encoding. Nothing in a string or a comment does, as any bytes can stand there. Invalid UTF-8
//! passes, for the parser to refuse.

use super::framer::Framer;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// The code unit that `bytes` starts with, and its length.
    fn unit(self, bytes: &[u8]) -> Option<(u16, usize)> {
        Some(match self {
            Self::Utf8 => ((*bytes.first()?).into(), 1),
            Self::Utf16Le => (u16::from_le_bytes(*bytes.first_chunk()?), 2),
            Self::Utf16Be => (u16::from_be_bytes(*bytes.first_chunk()?), 2),
        })
    }
}

/// Whether a line starts with UTF-8's byte-order mark, or as a request or a comment does in UTF-8.
fn starts_utf8(line: &[u8]) -> bool {
    match line {
        [b'{' | b'[' | b'#' | b'/', second, ..] => b"\"{#/ \r\n".contains(second),
        _ => line.starts_with(&[0xEF, 0xBB]),
    }
}

#[derive(Debug, Default)]
pub(super) struct Decoder {
    encoding: Encoding,
    /// Bytes that cannot be decoded until a few more have come.
    pending: Vec<u8>,
    is_past_first_line: bool,
    within_line: bool,
    after_carriage_return: bool,
}

impl Decoder {
    /// Gives `framer` all that can be decoded so far.
    pub(super) fn push(&mut self, bytes: &[u8], framer: &mut Framer) {
        self.pending.extend_from_slice(bytes);
        self.decode_pending(false, framer);
    }

    /// Gives `framer` what was held back.
    pub(super) fn finish(mut self, framer: &mut Framer) {
        self.decode_pending(true, framer);
        // Half a character of UTF-16 may be left, such as the `\n` that a shell appends.
        self.pending.retain(|byte| !matches!(byte, 0 | b'\r'));
        framer.push(&self.pending);
    }

    fn decode_pending(&mut self, is_last: bool, framer: &mut Framer) {
        let mut pending = std::mem::take(&mut self.pending);
        let mut used = 0;
        while let Some(length) = self.decode(&pending[used..], is_last, framer) {
            used += length;
        }
        pending.drain(..used);
        self.pending = pending;
    }

    /// Decodes the start of `bytes` and returns its length; `None` if more bytes are needed.
    fn decode(&mut self, bytes: &[u8], is_last: bool, framer: &mut Framer) -> Option<usize> {
        let (unit, length) = self.encoding.unit(bytes)?;
        if std::mem::take(&mut self.after_carriage_return) && unit == 0x0A {
            return Some(length);
        }
        if !self.within_line {
            if !framer.is_in_free_text() {
                self.encoding = self.encoding_of(bytes, is_last)?;
            }
            self.within_line = true;
            return Some(0);
        }
        if let 0x0A | 0x0D = unit {
            self.within_line = false;
            self.after_carriage_return = unit == 0x0D;
            self.is_past_first_line = true;
            framer.push(b"\n");
            return Some(length);
        }
        if self.encoding == Encoding::Utf8 {
            let length = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
            framer.push(&bytes[..length]);
            return Some(length);
        }
        // UTF-8 that is appended to an unfinished line of UTF-16 brings a line end of one byte.
        if let Some(end) = memchr::memchr(b'\n', &bytes[..2])
            && !framer.is_in_free_text()
        {
            if starts_utf8(&bytes[end + 1..]) {
                self.encoding = Encoding::Utf8;
                return Some(0);
            } else if bytes.len() < end + 3 && !is_last {
                return None;
            }
        }
        let is_high_surrogate = unit & 0xFC00 == 0xD800;
        let low = if is_high_surrogate { self.encoding.unit(&bytes[2..])?.0 } else { 0 };
        let character = char::decode_utf16([unit, low]).next()?;
        let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
        framer.push(character.encode_utf8(&mut [0; 4]).as_bytes());
        Some(2 * character.len_utf16())
    }

    /// The encoding of the next line; `None` until more of it has come.
    fn encoding_of(&self, line: &[u8], is_last: bool) -> Option<Encoding> {
        let starts_file = |byte| b"{[#/ \t\r\n".contains(&byte);
        Some(match *line {
            [0xFF, 0xFE, ..] => Encoding::Utf16Le,
            [0xFE, 0xFF, ..] => Encoding::Utf16Be,
            [1..=0x7F, 0, ..] if !self.is_past_first_line => Encoding::Utf16Le,
            [0, 1..=0x7F, ..] if !self.is_past_first_line => Encoding::Utf16Be,
            // Later on it takes more than a stray zero byte.
            [first, 0, 1..=0x7F, 0, ..] if starts_file(first) => Encoding::Utf16Le,
            [0, first, 0, 1..=0x7F, ..] if starts_file(first) => Encoding::Utf16Be,
            _ if starts_utf8(line) => Encoding::Utf8,
            // This may end a request whose sender waits for the answer.
            [b'}', ..] | [0, b'}', ..] if self.is_past_first_line => self.encoding,
            [_] | [0, _] | [_, 0] | [0, _, 0] | [_, 0, _] if !is_last => return None,
            _ => self.encoding,
        })
    }
}
