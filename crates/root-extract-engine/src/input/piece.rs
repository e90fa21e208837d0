//! Follows the strings and brackets of one *piece*: an object, or a line of anything else.
//!
//! A request that is cut short looks like one that goes on, and the next request like a value in
//! it. So a piece only notes where such an object starts, and gives it back once it proves broken.
//! A byte is read again at most once for each object around it, and nesting is limited.

use crate::error::Error;
use crate::frame::Frame;
use crate::limits::{DEPTH, REQUEST_BYTES};
use crate::parse::{CURVE_KEYS, EQUATION_KEYS, is_word};

/// How much of an oversized request is kept, from the start of its `id`.
const KEPT_ID_BYTES: usize = 1 << 16;
/// What editors leave besides white space: byte-order and end-of-file marks, zero-width spaces.
const INVISIBLE: [char; 3] = ['\u{FEFF}', '\u{1A}', '\u{200B}'];

/// What the next byte is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Context {
    #[default]
    Structure,
    Comment,
    String,
    /// A string, after a backslash.
    Escape,
    /// A string, after a backslash and a line end, with which Magma continues a long number.
    Continuation,
}

/// The keys that an object has shown so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Keys {
    #[default]
    None,
    /// Only those of an equation or a curve.
    OfPart,
    Other,
}

/// An open `{` or `[`.
#[derive(Debug)]
struct Bracket {
    byte: u8,
    has_key: bool,
    /// Its offset and line, if it may start a request.
    start: Option<(usize, u64)>,
}

#[derive(Debug, Default)]
pub(super) struct Piece {
    pub frame: Frame,
    pub is_object: bool,
    /// Its own keys, without those of nested objects.
    pub keys: Keys,
    context: Context,
    string_start: usize,
    brackets: Vec<Bracket>,
    fault_offset: usize,
    /// The offset and line of the first nested object that is a request if the piece is broken.
    swallowed: Option<(usize, u64)>,
}

impl Piece {
    pub(super) fn is_empty(&self) -> bool {
        self.frame.text.is_empty()
    }

    pub(super) fn is_in_free_text(&self) -> bool {
        self.context != Context::Structure
    }

    /// Whether this is no object and has nothing open, so that it can be an item of an array.
    pub(super) fn is_bare_value(&self) -> bool {
        self.brackets.is_empty() && !self.is_empty() && !self.is_in_free_text()
    }

    /// Takes the leading bytes that are plain content of a string, and returns their number.
    pub(super) fn take_plain(&mut self, bytes: &[u8]) -> usize {
        if self.context != Context::String {
            return 0;
        }
        let room = &bytes[..bytes.len().min(REQUEST_BYTES - self.frame.size())];
        let length = memchr::memchr3(b'"', b'\\', b'\n', room).unwrap_or(room.len());
        self.frame.text.extend_from_slice(&room[..length]);
        length
    }

    /// Takes a byte of `line`, and says whether the piece has ended.
    pub(super) fn take(&mut self, byte: u8, line: u64) -> bool {
        if self.is_empty() {
            self.frame.line = line;
            self.is_object = byte == b'{';
        }
        match (self.context, byte) {
            (Context::Structure, _) | (Context::Comment, b'\n') => self.take_structure(byte, line),
            (Context::Comment, _) | (Context::Continuation, b' ' | b'\t') => return false,
            (Context::Escape, b'\n') => {
                self.frame.text.pop_if(|last| *last == b'\\');
                self.context = Context::Continuation;
                return false;
            }
            (Context::String | Context::Continuation, b'\n') | (Context::Continuation, b'{') => {
                self.refuse(line, "a string is not closed; to continue one, end its line with \\");
                self.open_quoted_brace(self.frame.size(), line);
                self.take_structure(b'\n', line);
                if byte == b'{' {
                    self.take_structure(byte, line);
                }
            }
            (context, _) => {
                self.frame.text.push(byte);
                self.context = match byte {
                    b'"' if context != Context::Escape => Context::Structure,
                    b'\\' if context != Context::Escape => Context::Escape,
                    _ => Context::String,
                };
            }
        }
        let is_too_long = self.frame.size() > REQUEST_BYTES;
        let is_broken = !self.is_object || self.frame.fault.is_some() || is_too_long;
        if is_broken && self.swallowed.is_some() {
            return true;
        } else if is_too_long {
            self.discard_text();
        }
        if byte == b'\n' && is_broken && !self.is_empty() {
            // The sender of a broken line may be waiting, unless it ends by opening an object.
            self.brackets.is_empty() || (line == self.frame.line && self.last_byte() != b'{')
        } else {
            let is_closed = self.is_object && self.brackets.is_empty();
            self.swallowed.take_if(|_| is_closed);
            is_closed
        }
    }

    /// Completes the frame, and returns the text and line of any requests that it had swallowed.
    pub(super) fn end(&mut self) -> Option<(Vec<u8>, u64)> {
        let swallowed = self.swallowed.map(|(offset, line)| {
            self.frame.fault.take_if(|_| self.fault_offset >= offset);
            (self.frame.text.split_off(offset), line)
        });
        if swallowed.is_some() || !self.brackets.is_empty() {
            self.refuse(self.frame.line, "the request that starts here is never closed");
        }
        self.frame.text.shrink_to_fit();
        swallowed
    }

    /// The last byte that is not white space.
    fn last_byte(&self) -> u8 {
        self.frame.text.trim_ascii_end().last().copied().unwrap_or_default()
    }

    fn take_structure(&mut self, byte: u8, line: u64) {
        let offset = self.frame.size();
        self.context = Context::Structure;
        match byte {
            b'#' => return self.context = Context::Comment,
            b'/' if self.frame.text.pop_if(|last| *last == b'/').is_some() => {
                return self.context = Context::Comment;
            }
            b'\n' if self.is_empty() => return,
            b'"' => {
                if self.swallowed.is_some() && self.brackets.len() == 1 {
                    match self.last_byte() {
                        // The piece goes on with a key, so the objects before it were its own.
                        b',' => self.swallowed = None,
                        _ => self.refuse(line, "a `,` is missing"),
                    }
                }
                self.context = Context::String;
                self.string_start = offset + 1;
            }
            b':' if self.last_byte() == b'"' => self.note_key(),
            b'{' => {
                self.check_place_of_object(line);
                self.open(byte, offset, line);
            }
            b'[' => self.open(byte, offset, line),
            b'}' => self.close(b'{', line, "found `}` where a `[` is open"),
            b']' => self.close(b'[', line, "found `]` where a `{` is open"),
            // A word right after `{"` is a key: a quote was lost before it.
            b'A'..=b'Z' | b'a'..=b'z'
                if self.frame.text.ends_with(b"\"") && self.open_quoted_brace(offset - 1, line) =>
            {
                self.context = Context::String;
                self.string_start = offset;
            }
            _ => {}
        }
        self.frame.text.push(byte);
        if !(byte.is_ascii_graphic() || matches!(byte, b' ' | b'\t' | b'\n')) {
            self.replace_blank();
        }
    }

    /// If the text ends in a blank character that JSON does not allow, makes it a space.
    fn replace_blank(&mut self) {
        let text = &mut self.frame.text;
        let end = String::from_utf8_lossy(&text[text.len().saturating_sub(3)..]);
        let is_blank = |c: &char| c.is_whitespace() || INVISIBLE.contains(c);
        if let Some(blank) = end.chars().next_back().filter(is_blank) {
            text.truncate(text.len() - blank.len_utf8());
            text.extend((!text.is_empty()).then_some(b' '));
        }
    }

    fn check_place_of_object(&mut self, line: u64) {
        let in_array = self.brackets.last().is_some_and(|open| open.byte == b'[');
        let last = self.last_byte();
        if self.is_empty() || matches!(last, b':' | b'[') || (last == b',' && in_array) {
            return;
        }
        self.refuse(line, "found `{` where no value can start");
        // With one request to a line, this is the next one, even if it is cut short of any key.
        if line == self.frame.line + 1 && self.frame.text.ends_with(b"\n") {
            self.swallowed.get_or_insert((self.frame.size(), line));
        }
    }

    /// If the string that ends at `end` ends in a `{`, takes that for an opening brace after all.
    fn open_quoted_brace(&mut self, end: usize, line: u64) -> bool {
        let Some(before) = self.frame.text[..end].trim_ascii_end().strip_suffix(b"{") else {
            return false;
        };
        let offset = before.len();
        self.refuse(line, "a string is not closed before `{`");
        self.fault_offset = self.fault_offset.min(offset.saturating_sub(1));
        self.open(b'{', offset, line);
        true
    }

    fn open(&mut self, byte: u8, offset: usize, line: u64) {
        if self.brackets.len() == DEPTH {
            self.fail(Error::too_large(format!("the request is nested more than {DEPTH} deep")));
            self.brackets.pop();
        }
        let mut before = self.frame.text[..offset].iter().rev().filter(|c| !b" \t".contains(c));
        let follows_key = before.next() == Some(&b':') && before.next() == Some(&b'"');
        let start = (byte == b'{' && offset > 0 && !follows_key).then_some((offset, line));
        self.brackets.push(Bracket { byte, has_key: false, start });
    }

    /// Closes the innermost `opener`, if there is one, and all that is open inside it.
    fn close(&mut self, opener: u8, line: u64, mismatch: &str) {
        if self.brackets.last().is_some_and(|open| open.byte != opener) {
            self.refuse(line, mismatch);
        }
        if let Some(index) = self.brackets.iter().rposition(|open| open.byte == opener) {
            let Bracket { has_key, start, .. } = self.brackets[index];
            self.swallowed = self.swallowed.or(start.filter(|_| !has_key));
            self.brackets.truncate(index);
        }
    }

    fn note_key(&mut self) {
        let text = self.frame.text.trim_ascii_end();
        let key = text.get(self.string_start..text.len() - 1).unwrap_or_default();
        let key = str::from_utf8(key).unwrap_or_default();
        let is_of_part = CURVE_KEYS.iter().chain(EQUATION_KEYS).any(|known| is_word(key, known));
        if self.brackets.len() == usize::from(self.is_object) {
            self.keys = self.keys.max(if is_of_part { Keys::OfPart } else { Keys::Other });
            if is_word(key, "id") {
                self.frame.id_start.get_or_insert(self.frame.text.len() + 1);
            }
        }
        if let Some(open) = self.brackets.last_mut() {
            open.has_key = true;
            self.swallowed = self.swallowed.or(open.start.filter(|_| !is_of_part));
        }
    }

    fn refuse(&mut self, line: u64, cause: &str) {
        self.fail(Error::syntax(format!("line {line}: {cause}")));
    }

    fn fail(&mut self, fault: Error) {
        // From here on, keys may be credited to the wrong one of the open objects.
        self.brackets.iter_mut().for_each(|open| open.start = None);
        if self.frame.fault.is_none() {
            self.frame.fault = Some(fault);
            self.fault_offset = self.frame.size();
        }
    }

    /// Refuses an oversized request, and frees its memory but for the `id`.
    fn discard_text(&mut self) {
        let Frame { text, id_start, fault, .. } = &mut self.frame;
        text.drain(..id_start.unwrap_or(text.len()));
        text.truncate(KEPT_ID_BYTES);
        // No JSON goes on with this byte, so an id that was cut is not mistaken for a whole one.
        text.push(0);
        *id_start = id_start.map(|_| 0);
        *fault = None;
        let cause = format!("the request is longer than {} MiB", REQUEST_BYTES >> 20);
        self.fail(Error::too_large(cause));
    }
}
