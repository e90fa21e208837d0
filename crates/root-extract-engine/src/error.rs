//! Why a request gets an error answer.

use std::fmt::{self, Display};
use std::ops::Range;

/// The `code` of an error answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// The request is malformed or ambiguous.
    Syntax,
    /// The request is past a limit.
    TooLarge,
    /// `p` is not a prime of at least 5.
    NotPrime,
    /// The modulus does not define Fp2, or the generator is not known to be its root.
    BadModulus,
    /// The curve is singular.
    SingularCurve,
    /// The order of the curve is not (p ± 1)², or is not known.
    UnsupportedCurve,
    /// The curve has another number of points than was given.
    BadCardinality,
    /// The torsion, or an order of a cyclic factor, does not give a finite group.
    BadTorsion,
    /// A point is not on the curve.
    NotOnCurve,
    /// A point is outside the torsion subgroup.
    NotInTorsion,
    /// The elements given as a basis are not one.
    NotABasis,
    /// The operation is not available in this group.
    Unsupported,
    /// A bug: the computation panicked, or its answer failed `--verify`.
    Internal,
}

impl Code {
    /// The code as the protocol spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::TooLarge => "too_large",
            Self::NotPrime => "not_prime",
            Self::BadModulus => "bad_modulus",
            Self::SingularCurve => "singular_curve",
            Self::UnsupportedCurve => "unsupported_curve",
            Self::BadCardinality => "bad_cardinality",
            Self::BadTorsion => "bad_torsion",
            Self::NotOnCurve => "not_on_curve",
            Self::NotInTorsion => "not_in_torsion",
            Self::NotABasis => "not_a_basis",
            Self::Unsupported => "unsupported",
            Self::Internal => "internal",
        }
    }
}

/// A code, the key at fault and the cause. It displays as the answer's `message`.
///
/// The path grows outwards as the error is returned:
///
/// ```
/// use root_extract_engine::{Code, Error};
///
/// let error = Error::new(Code::NotOnCurve, "not on the curve");
/// let error = error.in_key("point").in_item(0).in_key("equations");
/// assert_eq!(error.to_string(), "equations[0].point: not on the curve");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{path}{}{cause}", if path.is_empty() { "" } else { ": " })]
#[non_exhaustive]
pub struct Error {
    /// The kind of fault.
    pub code: Code,
    /// Where the fault is, such as `equations[0].point[1]`; empty for the whole request.
    pub path: String,
    /// What is wrong, and how to mend it.
    pub cause: String,
}

/// A result whose error becomes an answer.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error of the whole request.
    pub fn new(code: Code, cause: impl Into<String>) -> Self {
        Self { code, path: String::new(), cause: cause.into() }
    }

    pub(crate) fn syntax(cause: impl Into<String>) -> Self {
        Self::new(Code::Syntax, cause)
    }

    pub(crate) fn too_large(cause: impl Into<String>) -> Self {
        Self::new(Code::TooLarge, cause)
    }

    pub(crate) fn internal(cause: impl Display) -> Self {
        Self::new(Code::Internal, format!("{cause}; this is a bug, so please report the request"))
    }

    /// Puts `key` before the path, for the object that holds the faulty value.
    #[must_use]
    pub fn in_key(self, key: &str) -> Self {
        self.within(key)
    }

    /// Puts `[index]` before the path, for the list that holds the faulty value.
    #[must_use]
    pub fn in_item(self, index: usize) -> Self {
        self.within(format_args!("[{index}]"))
    }

    fn within(mut self, step: impl Display) -> Self {
        let dot = if self.path.is_empty() || self.path.starts_with('[') { "" } else { "." };
        self.path = format!("{step}{dot}{}", self.path);
        self
    }

    /// Adds the position of `text[span]`, and marks it in an excerpt.
    pub(crate) fn pointing_at(mut self, text: &str, span: Range<usize>) -> Self {
        let column = text[..span.start].chars().count() + 1;
        self.cause += &format!(" (character {column} of `{}`)", Marked(text, span));
        self
    }
}

/// `text` with an escape such as `\u{1b}` for each character that could command a terminal, break
/// the line or reorder it. Whatever a user supplied passes through here before it is shown.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        // The bidirectional controls, and the separators of lines and paragraphs.
        let changes_layout = matches!(
            c,
            '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}'
        );
        if c.is_control() || changes_layout {
            shown.extend(c.escape_unicode());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The bytes of text that a message quotes on each side of a position.
const CONTEXT_BYTES: usize = 24;

/// Displays the start of a text of any length.
pub(crate) struct Excerpt<'a>(pub &'a str);

impl Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = self.0.floor_char_boundary(CONTEXT_BYTES);
        let more = if end < self.0.len() { "..." } else { "" };
        write!(f, "{}{more}", printable(&self.0[..end].replace(['\t', '\n', '\r'], " ")))
    }
}

/// Displays a span between `>>` and `<<`, with a little of the text around it.
pub(crate) struct Marked<'a>(pub &'a str, pub Range<usize>);

impl Display for Marked<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(text, span) = self;
        let start = text.ceil_char_boundary(span.start.saturating_sub(CONTEXT_BYTES));
        let more = if start > 0 { "..." } else { "" };
        let [before, marked, after] =
            [&text[start..span.start], &text[span.clone()], &text[span.end..]].map(Excerpt);
        write!(f, "{more}{before}>>{marked}<<{after}")
    }
}
