//! Turns the text of a request into a [`Request`].
//!
//! A value may be spelled as Sage, PARI/GP, Magma or Python prints it, or as a person types it.
//! What has two meanings is refused, with the cause and the fix. These functions share no state,
//! never panic, and take bounded time and memory: see [`crate::limits`].

mod algebra;
mod base_field;
mod budget;
mod curve;
mod element;
mod expression;
mod group;
mod hex;
mod integer;
mod json;
mod lexer;
mod modulus;
mod node;
mod operation;
mod point;
mod polynomial;
mod ring;

use num_bigint::BigUint;

use crate::error::Error;
use crate::frame::Frame;
use crate::input;
use crate::request::{Field, Id, Request};
pub(crate) use curve::CURVE_KEYS;
use group::Reader;
pub(crate) use node::is_word;
use node::{Entries, Node};
pub(crate) use operation::EQUATION_KEYS;

const KEYS: &[&str] = &[
    "id",
    "op",
    "p",
    "modulus",
    "curve",
    "over",
    "cardinality",
    "torsion",
    "cyclic",
    "equations",
    "point",
    "k",
    "all",
    "basis",
    "generators",
    "points",
];

/// A request that was refused for its text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{error}")]
#[non_exhaustive]
pub struct Refusal {
    /// The request's `id`, if it could be found.
    pub id: Option<Id>,
    /// What is wrong.
    pub error: Error,
    /// The request's field, if the error (a failed division) may be due to a composite p or a
    /// reducible modulus. The parser tests neither, so the engine is asked before answering.
    pub suspect_field: Option<Box<Field>>,
}

impl Refusal {
    pub(crate) fn new(id: Option<Id>, error: Error) -> Self {
        Self { id, error, suspect_field: None }
    }
}

/// Parses one frame of the input.
///
/// # Errors
///
/// A [`Refusal`] whose error names the key at fault, and quotes its text.
pub fn frame(frame: &Frame) -> Result<Request, Refusal> {
    let json = top_level(frame).map_err(|error| {
        let id_text = frame.id_start.and_then(|start| frame.text.get(start..));
        Refusal::new(id_text.and_then(json::leading_id), error)
    })?;
    let is_id = |key| json::unquote(key).is_ok_and(|key| is_word(&key, "id"));
    let id = match json.as_chunks().0.iter().find(|[key, _]| is_id(key)) {
        Some([_, value]) => Some(json::id(value)),
        None => frame.id_start.and_then(|start| json::leading_id(&frame.text[start..])),
    };
    read(id, Entries::new(&json, KEYS))
}

/// Parses a text that holds one request.
///
/// # Errors
///
/// A [`Refusal`] of that request, or of a text with more or fewer.
pub fn text(text: &str) -> Result<Request, Refusal> {
    match &input::split(text.as_bytes())[..] {
        [only] => frame(only),
        frames => {
            let cause = format!("expected one request, but found {}", frames.len());
            Err(Refusal::new(None, Error::syntax(cause)))
        }
    }
}

/// Parses a request that is given as keys and the texts of their values, as flags give it.
///
/// A text is what a JSON string would hold, so lists are printed ones: `[2, 4]`. The key `curve`
/// may be replaced by `montgomery` or `weierstrass`; `equations` holds the pairs of point and
/// coefficients for `solve`. The request has no `id`.
///
/// # Errors
///
/// A [`Refusal`] whose error names the key at fault, and quotes its text.
pub fn texts(values: &[(&str, &str)], equations: &[(&str, &str)]) -> Result<Request, Refusal> {
    let quote = |text| serde_json::Value::from(text).to_string();
    let entry = |key, json| format!("{}: {json}", quote(key));
    let mut entries = Vec::new();
    for &(key, text) in values {
        entries.push(match key {
            "montgomery" | "weierstrass" => {
                entry("curve", format!("{{{}}}", entry(key, quote(text))))
            }
            _ => entry(key, quote(text)),
        });
    }
    if !equations.is_empty() {
        let equation = |&(point, coefficients)| serde_json::json!({"point": point, "coefficients": coefficients});
        let list = serde_json::Value::from_iter(equations.iter().map(equation));
        entries.push(entry("equations", list.to_string()));
    }
    let text = format!("{{{}}}", entries.join(", ")).into();
    frame(&Frame { text, line: 1, ..Frame::default() })
}

/// The values of `p` and `torsion`, apart from any request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Orders {
    /// At least 5. It may be composite.
    pub p: BigUint,
    /// N.
    pub torsion: Option<BigUint>,
    /// The factors that were written out in either, which help to factor N.
    pub factor_hints: Vec<BigUint>,
}

/// Parses the texts of `p` and `torsion`.
///
/// # Errors
///
/// `syntax`, `too_large`, `not_prime` below 5, or `bad_torsion` below 1.
pub fn orders(p: &str, torsion: Option<&str>) -> Result<Orders, Error> {
    let reader = Reader::default();
    let p = reader.prime(&Node::Text(p.into())).map_err(|error| error.in_key("p"))?;
    let read = |text: &str| reader.torsion(&Node::Text(text.into()), &p);
    let torsion = torsion.map(read).transpose().map_err(|error| error.in_key("torsion"))?;
    Ok(Orders { p, torsion, factor_hints: reader.hints.into_inner().into_iter().collect() })
}

/// The JSON of each key of a frame, followed by that of its value.
fn top_level(frame: &Frame) -> Result<Vec<&str>, Error> {
    if let Some(fault) = &frame.fault {
        return Err(fault.clone());
    }
    let text = std::str::from_utf8(&frame.text).map_err(|error| {
        let (valid, rest) = frame.text.split_at(error.valid_up_to());
        let line = frame.line + memchr::memchr_iter(b'\n', valid).count() as u64;
        let cause = "is not valid here; save the file as UTF-8 or UTF-16";
        Error::syntax(format!("line {line}: the byte {:#04x} {cause}", rest[0]))
    })?;
    // Among more keys than are known, one is unknown or repeated, so the rest need not be kept.
    json::entries(text, KEYS.len() + 1, frame.line)
}

fn read(id: Option<Id>, entries: Result<Entries, Error>) -> Result<Request, Refusal> {
    let mut reader = Reader::default();
    let request = entries.and_then(|entries| reader.request(&entries));
    let factor_hints = reader.hints.into_inner().into_iter().collect();
    match request {
        Ok(request) => Ok(Request { id, factor_hints, ..request }),
        Err(error) => Err(Refusal { id, error, suspect_field: reader.suspect_field }),
    }
}
