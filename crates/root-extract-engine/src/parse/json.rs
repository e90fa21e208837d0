//! Opens JSON one level at a time.
//!
//! Values stay as slices of the text, so that integers of any size are exact, and an array of a
//! million tiny values takes no memory.

use std::borrow::Cow;
use std::fmt::{self, Formatter};

use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Marked, Result};
use crate::request::Id;

/// The first `most` items of an array, as JSON.
pub(super) fn items(array: &str, most: usize) -> Result<Vec<&str>> {
    visit(array, Children(most)).map_err(|error| invalid(&error, array, 1))
}

/// The first `most` keys and values of an object, as JSON, each key followed by its value.
/// The object starts on `line` of the input.
pub(super) fn entries(object: &str, most: usize, line: u64) -> Result<Vec<&str>> {
    visit(object, Children(2 * most)).map_err(|error| invalid(&error, object, line))
}

fn visit(json: &str, children: Children) -> serde_json::Result<Vec<&str>> {
    let mut reader = serde_json::Deserializer::from_str(json);
    let children = reader.deserialize_any(children)?;
    reader.end()?;
    Ok(children)
}

/// The content of a JSON string.
pub(super) fn unquote(string: &str) -> Result<Cow<'_, str>> {
    if memchr::memchr(b'\\', string.as_bytes()).is_none() {
        return Ok(Cow::Borrowed(&string[1..string.len() - 1]));
    }
    serde_json::from_str(string).map_err(|_| Error::syntax("a string has an invalid \\u escape"))
}

/// The id that `text` starts with, if it is a whole JSON value. What follows may be invalid.
pub(super) fn leading_id(text: &[u8]) -> Option<Id> {
    let text = text.utf8_chunks().next()?.valid();
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = <&RawValue>::deserialize(&mut reader).ok()?.get();
    // A letter goes on a malformed value such as `12x`, and a zero byte marks text that was cut.
    let after = &text.trim_start()[value.len()..];
    (!after.starts_with(|c: char| c.is_alphanumeric() || c == '\0')).then(|| id(value))
}

/// A JSON value as an id, on one line. No string holds a raw line end, so trimming changes none.
pub(super) fn id(value: &str) -> Id {
    Id(value.split(['\n', '\r']).map(str::trim_ascii).collect())
}

fn invalid(error: &serde_json::Error, json: &str, first_line: u64) -> Error {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    let index = error.line().saturating_sub(1);
    let text = json.split('\n').nth(index).unwrap_or_default();
    let start = text.floor_char_boundary(error.column().saturating_sub(1));
    let marked = Marked(text, start..text.ceil_char_boundary(start + 1));
    let line = first_line + index as u64;
    Error::syntax(format!("line {line}: invalid JSON, {cause} (at `{marked}`)"))
}

/// Collects up to this many children of an array or object, and only validates the rest.
struct Children(usize);

impl<'a> Visitor<'a> for Children {
    type Value = Vec<&'a str>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut seq: A) -> std::result::Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while items.len() < self.0 {
            let Some(item) = seq.next_element::<&RawValue>()? else { return Ok(items) };
            items.push(item.get());
        }
        IgnoredAny.visit_seq(seq).map(|_| items)
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> std::result::Result<Self::Value, A::Error> {
        let mut entries = Vec::with_capacity(self.0);
        while entries.len() < self.0 {
            let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? else {
                return Ok(entries);
            };
            entries.extend([key.get(), value.get()]);
        }
        IgnoredAny.visit_map(map).map(|_| entries)
    }
}
