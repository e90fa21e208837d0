//! Reads what lies between pieces, and decides which pieces get an answer.

use super::piece::{Keys, Piece};
use crate::error::{Error, Excerpt};
use crate::frame::Frame;
use crate::parse;

/// Whether the requests are in a JSON array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Array {
    #[default]
    Closed,
    /// After a `[`, which may as well start a line such as `[INFO] done`.
    Opening,
    Open,
    /// After broken text, which may have held the `]`.
    Unknown,
}

/// The last piece that got an answer.
#[derive(Debug, Default)]
enum Last {
    /// Nothing that later text could continue.
    #[default]
    Other,
    /// An object whose brackets match, though a `}` too many may have closed it early.
    Closed(Frame),
    /// A broken request.
    Broken,
}

#[derive(Debug, Default)]
pub(super) struct Framer {
    /// The frames that are complete.
    pub frames: Vec<Frame>,
    piece: Piece,
    /// The bytes to read next, in reverse. Pieces put back the requests that they had swallowed.
    unread: Vec<u8>,
    /// The line ends read so far.
    lines: u64,
    array: Array,
    last: Last,
    /// Whether the text before `piece` is on its line, or ends in `,`, `:` or `[`.
    is_joined: bool,
    /// The last byte of that text.
    last_byte: u8,
}

impl Framer {
    /// Whether the next byte is in a string or a comment.
    pub(super) fn is_in_free_text(&self) -> bool {
        self.piece.is_in_free_text()
    }

    /// Takes decoded text.
    pub(super) fn push(&mut self, mut bytes: &[u8]) {
        while let Some((&byte, rest)) = bytes[self.piece.take_plain(bytes)..].split_first() {
            // Text that is read again lacks its continued line ends, so it would miscount.
            let lines = self.lines + u64::from(byte == b'\n');
            self.unread.push(byte);
            self.read_unread();
            self.lines = lines;
            bytes = rest;
        }
    }

    /// Ends the input, and returns the last frames.
    pub(super) fn finish(mut self) -> Vec<Frame> {
        while !self.piece.is_empty() {
            self.end_piece();
            self.read_unread();
        }
        if matches!(self.array, Array::Opening | Array::Open) {
            let line = self.lines + 1;
            let cause = "the input ends before the `]` of the array of requests";
            let fault = Some(Error::syntax(format!("line {line}: {cause}")));
            self.frames.push(Frame { line, fault, ..Frame::default() });
        }
        self.frames
    }

    fn read_unread(&mut self) {
        while let Some(byte) = self.unread.pop() {
            let line = self.lines + 1;
            self.lines += u64::from(byte == b'\n');
            if self.array == Array::Open && b",]".contains(&byte) && self.piece.is_bare_value() {
                self.end_piece();
            }
            let is_between = self.piece.is_empty() && !self.is_in_free_text();
            if !(is_between && self.take_separator(byte)) && self.piece.take(byte, line) {
                self.end_piece();
            }
            if byte == b'\n' && self.piece.is_empty() {
                self.is_joined = b",:[".contains(&self.last_byte);
            }
        }
    }

    /// Takes a byte between pieces, unless it starts one.
    fn take_separator(&mut self, byte: u8) -> bool {
        let is_broken = matches!(self.last, Last::Broken);
        match (byte, self.array) {
            (b' ' | b'\t' | b'\n', _) => {}
            (b',', _) => {
                self.is_joined = true;
                self.last_byte = byte;
            }
            (b'[', Array::Closed | Array::Unknown) if !(is_broken && self.is_joined) => {
                self.array = Array::Opening;
                self.last = Last::Other;
            }
            (b']', Array::Opening | Array::Open | Array::Unknown) if !is_broken => {
                self.array = Array::Closed;
            }
            _ => return false,
        }
        true
    }

    fn end_piece(&mut self) {
        let mut piece = std::mem::take(&mut self.piece);
        let swallowed = piece.end();
        let Piece { mut frame, is_object, keys, .. } = piece;

        let starts_with_closer = matches!(frame.text.first(), Some(b'}' | b']'));
        let is_rest_of_object = !is_object && (starts_with_closer || keys != Keys::None);
        let continues_error = (self.is_joined || starts_with_closer)
            && match &self.last {
                Last::Other => false,
                // If it was accepted, what follows must not be dropped in silence.
                Last::Closed(last) => is_rest_of_object && parse::frame(last).is_err(),
                Last::Broken => !is_object || keys == Keys::OfPart,
            };
        self.is_joined = true;
        self.last_byte = frame.text.trim_ascii_end().last().copied().unwrap_or_default();
        self.last = match is_object {
            _ if continues_error || is_rest_of_object => Last::Broken,
            true if frame.fault.is_some() => Last::Broken,
            true => Last::Closed(frame.clone()),
            false => Last::Other,
        };

        if !is_object {
            let bracket = if self.array == Array::Opening { "[" } else { "" };
            let text = format!("{bracket}{}", String::from_utf8_lossy(&frame.text).trim_end());
            let cause = format!("a request is a JSON object, but found `{}`", Excerpt(&text));
            frame.fault = Some(Error::syntax(format!("line {}: {cause}", frame.line)));
        }
        self.array = match (self.array, &self.last) {
            (Array::Closed, _) => Array::Closed,
            (Array::Opening, Last::Closed(_)) => Array::Open,
            (Array::Opening, _) | (_, Last::Broken) => Array::Unknown,
            (array, _) => array,
        };
        if !continues_error {
            self.frames.push(frame);
        }
        if let Some((text, line)) = swallowed {
            self.unread.extend(text.iter().rev());
            self.lines = line - 1;
            self.last = Last::Other;
        }
    }
}
