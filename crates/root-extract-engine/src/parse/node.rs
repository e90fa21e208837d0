//! A value of a request before it is given a meaning.
//!
//! A list is the same whether it is a JSON array or is printed inside a string, as `(1, 2)`,
//! `[1, 2]~` or `<1, 2>`. Errors from reading an item or an entry get its index or key.

use std::borrow::Cow;

use super::budget::nested_too_deep;
use super::json;
use crate::error::{Code, Error, Excerpt, Result};
use crate::limits::DEPTH;

#[derive(Clone)]
pub(super) enum Node<'a> {
    /// Valid JSON that is neither a string nor a number.
    Json(&'a str),
    /// The content of a string, a part of one, or a JSON number.
    Text(Cow<'a, str>),
}

impl<'a> Node<'a> {
    fn from_json(json: &'a str) -> Result<Self> {
        match json.as_bytes().first() {
            Some(b'"') => json::unquote(json).map(Self::Text),
            Some(b'-' | b'0'..=b'9') => Ok(Self::Text(json.into())),
            _ => Ok(Self::Json(json)),
        }
    }

    fn as_written(&self) -> &str {
        match self {
            Self::Json(json) => json,
            Self::Text(text) => text,
        }
    }

    /// An error that quotes this value.
    pub(super) fn fault(&self, code: Code, cause: &str) -> Error {
        Error::new(code, format!("{cause} (found `{}`)", Excerpt(self.as_written())))
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        self.fault(Code::Syntax, &format!("expected {what}"))
    }

    /// The text of a string or number, which should be `what`.
    pub(super) fn text(&self, what: &str) -> Result<&str> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Json(_) => Err(self.expected(what)),
        }
    }

    pub(super) fn is_object(&self) -> bool {
        matches!(self, Self::Json(json) if json.starts_with('{'))
    }

    /// The entries of an object that may have `keys`.
    pub(super) fn entries(&self, keys: &'static [&'static str]) -> Result<Entries<'a>> {
        match self {
            Self::Json(json) if self.is_object() => {
                Entries::new(&json::entries(json, keys.len() + 1, 1)?, keys)
            }
            _ => Err(self.expected(&format!("an object with the keys {}", keys.join(" and ")))),
        }
    }

    /// The value of `{"key": value}`, which may be printed without its quotes. `None` unless this is an
    /// object.
    pub(super) fn only_entry(&self, key: &'static [&'static str; 1]) -> Result<Option<Node<'_>>> {
        let value = match self {
            Self::Json(_) if self.is_object() => self.entries(key)?.0.pop().map(|(_, value)| value),
            Self::Text(text) if text.trim_start().starts_with('{') => {
                let entry =
                    text.trim()[1..].strip_suffix('}').and_then(|inside| inside.split_once(':'));
                entry
                    .filter(|(word, _)| is_word(word, key[0]))
                    .map(|(_, value)| Node::Text(value.trim().into()))
            }
            _ => return Ok(None),
        };
        value.map(Some).ok_or_else(|| self.expected(&format!("an object with the key {}", key[0])))
    }

    /// `true` or `false`.
    pub(super) fn boolean(&self) -> Result<bool> {
        self.as_written()
            .trim()
            .to_ascii_lowercase()
            .parse()
            .map_err(|_| self.expected("true or false"))
    }

    /// A list, which should be `what`. See [`Self::as_projective_list`] for `most`.
    pub(super) fn list(&self, most: usize, what: &str) -> Result<List<'_>> {
        self.as_list(most)?.ok_or_else(|| self.expected(what))
    }

    /// The items, if this is a list with commas.
    pub(super) fn as_list(&self, most: usize) -> Result<Option<List<'_>>> {
        Ok(self.as_projective_list(most)?.filter(|list| !list.has_colons))
    }

    /// The items, if this is a list with commas or colons. At most `most + 1` are kept, which is
    /// enough for the caller to see that there are too many.
    pub(super) fn as_projective_list(&self, most: usize) -> Result<Option<List<'_>>> {
        match self {
            Self::Json(json) if json.starts_with('[') => {
                Ok(Some(List { items: json::items(json, most + 1)?, ..List::default() }))
            }
            Self::Json(_) => Ok(None),
            Self::Text(text) => printed_list(text, most + 1),
        }
    }
}

/// Splits a text that is all in one pair of brackets, and keeps its first `most` items.
fn printed_list(text: &str, most: usize) -> Result<Option<List<'_>>> {
    let text = text.trim().trim_end_matches('~').trim_end();
    let bracket = match text.as_bytes() {
        [b'(', .., b')'] | [b'[', .., b']'] | [b'<', .., b'>'] => text.as_bytes()[0],
        _ => return Ok(None),
    };
    let inside = &text[1..text.len() - 1];
    let mut list = List { bracket: Some(bracket), ..List::default() };
    let mut has_commas = false;
    let mut depth = 0;
    let mut start = 0;
    for (offset, byte) in inside.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'<' | b'{' if depth + 1 == DEPTH => {
                return Err(nested_too_deep().pointing_at(text, offset + 1..offset + 2));
            }
            b'(' | b'[' | b'<' | b'{' => depth += 1,
            b')' | b']' | b'>' | b'}' if depth == 0 => return Ok(None),
            b')' | b']' | b'>' | b'}' => depth -= 1,
            b',' | b':' if depth == 0 => {
                list.has_colons |= byte == b':';
                has_commas |= byte == b',';
                if list.items.len() < most {
                    list.items.push(&inside[start..offset]);
                }
                start = offset + 1;
            }
            _ => {}
        }
    }
    // Python ends a tuple of one item with a comma.
    if list.items.len() < most && (list.has_colons || !inside[start..].trim().is_empty()) {
        list.items.push(&inside[start..]);
    }
    Ok((!(list.has_colons && has_commas)).then_some(list))
}

#[derive(Default)]
pub(super) struct List<'a> {
    items: Vec<&'a str>,
    /// The opening bracket of a printed list; `None` for a JSON array.
    bracket: Option<u8>,
    pub has_colons: bool,
}

impl List<'_> {
    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether this may as well be an expression in parentheses.
    pub(super) fn is_parenthesised(&self) -> bool {
        self.bracket == Some(b'(')
    }

    /// Reads each item, given with its index.
    pub(super) fn read<T>(&self, read: impl Fn(usize, &Node) -> Result<T>) -> Result<Vec<T>> {
        let mut values = Vec::with_capacity(self.len());
        for (index, item) in self.items.iter().enumerate() {
            let node = match self.bracket {
                Some(_) => Ok(Node::Text(item.trim().into())),
                None => Node::from_json(item),
            };
            let value = node.and_then(|node| read(index, &node));
            values.push(value.map_err(|error| error.in_item(index))?);
        }
        Ok(values)
    }

    /// Reads each of exactly `N` items.
    pub(super) fn read_array<T, const N: usize>(
        &self,
        read: impl Fn(&Node) -> Result<T>,
    ) -> Result<[T; N]> {
        let values = self.read(|_, node| read(node))?;
        values.try_into().map_err(|_| Error::syntax(format!("expected a list of {N}")))
    }
}

/// The values of an object whose keys are known and distinct. A `null` counts as an absent key.
pub(super) struct Entries<'a>(Vec<(&'static str, Node<'a>)>);

impl<'a> Entries<'a> {
    /// From the JSON of each key, followed by that of its value.
    pub(super) fn new(json: &[&'a str], keys: &'static [&'static str]) -> Result<Self> {
        let mut entries = Vec::with_capacity(json.len() / 2);
        for &[key, value] in json.as_chunks().0 {
            let word = json::unquote(key)?;
            let key = keys.iter().find(|key| is_word(&word, key));
            let key = *key.ok_or_else(|| unknown("key", &word, keys))?;
            // An id is echoed, never read, so it may be any JSON.
            let node = if key == "id" { Ok(Node::Json(value)) } else { Node::from_json(value) };
            entries.push((key, node.map_err(|error| error.in_key(key))?));
        }
        for (index, (key, _)) in entries.iter().enumerate() {
            if entries[..index].iter().any(|(earlier, _)| earlier == key) {
                return Err(Error::syntax("this key is given twice; keep one").in_key(key));
            }
        }
        entries.retain(|(_, node)| !matches!(node, Node::Json("null")));
        Ok(Self(entries))
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.0.iter().any(|(present, _)| *present == key)
    }

    /// Reads the value of a key that may be absent.
    pub(super) fn read_optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Node) -> Result<T>,
    ) -> Result<Option<T>> {
        let entry = self.0.iter().find(|(present, _)| *present == key);
        entry.map(|(_, node)| read(node).map_err(|error| error.in_key(key))).transpose()
    }

    /// Reads the value of a key that must be present.
    pub(super) fn read<T>(&self, key: &str, read: impl FnOnce(&Node) -> Result<T>) -> Result<T> {
        self.read_optional(key, read)?
            .ok_or_else(|| Error::syntax("this key is missing").in_key(key))
    }
}

/// Whether `text` is `word`, but for letter case and the spaces around it.
pub(crate) fn is_word(text: &str, word: &str) -> bool {
    text.trim().eq_ignore_ascii_case(word)
}

/// The error for a word that is none of `words`. It suggests the nearest, or lists them all.
pub(super) fn unknown(kind: &str, word: &str, words: &[&str]) -> Error {
    let shown = Excerpt(word.trim()).to_string();
    let lowercase = shown.to_lowercase();
    let nearest = words.iter().map(|known| (strsim::osa_distance(&lowercase, known), known)).min();
    let advice = match nearest {
        Some((distance, known)) if 3 * distance <= known.len() => {
            format!("did you mean `{known}`?")
        }
        _ => format!("expected one of {}", words.join(", ")),
    };
    Error::syntax(format!("unknown {kind} `{shown}`; {advice}"))
}
