//! The engine: its text, its typed entry point, and its checks.

mod caches;
mod frame_laws;
mod framing;
mod printing;
mod properties;
mod refusals;
mod shapes;
mod spellings;
mod typed;
mod verification;

use root_extract_engine::internal::parse::{self, Refusal};
use root_extract_engine::internal::split;
use root_extract_engine::{Element, GroupSpec, Member, Operation, Point, Request};
use serde_json::{Map, Value, json};

/// Parses a text that must be exactly one frame.
fn parse_text(text: &str) -> Result<Request, Refusal> {
    let frames = split(text.as_bytes());
    assert_eq!(frames.len(), 1, "{text}");
    parse::frame(&frames[0])
}

/// `base` with the keys of `changes` replaced, or removed where they are null.
fn with(base: Value, changes: Value) -> Value {
    let entries =
        [base, changes].into_iter().flat_map(|object| object.as_object().unwrap().clone());
    let merged: Map<_, _> = entries.collect();
    merged.into_iter().filter(|(_, value)| !value.is_null()).collect()
}

/// A clean request, [`with`] these changes.
fn changed(changes: Value) -> Result<Request, Refusal> {
    let request = json!({
        "op": "root", "p": "431", "curve": {"montgomery": ["6"]}, "torsion": "16",
        "point": ["5*i + 3", "7"], "k": "12",
    });
    parse_text(&with(request, changes).to_string())
}

/// What a request asks, without its `id` and its hints.
fn question(request: Request) -> (GroupSpec, Operation) {
    (request.group, request.operation)
}

fn problem(changes: Value) -> (GroupSpec, Operation) {
    question(changed(changes.clone()).unwrap_or_else(|error| panic!("{changes}: {error}")))
}

/// The value of an element's text, with p = 431.
fn element(text: &str, modulus: &str) -> Element {
    match problem(json!({"point": [text, 0], "modulus": modulus})).1 {
        Operation::Root { point: Member::Point(Point::Affine([x, _])), .. } => x,
        other => panic!("{other:?}"),
    }
}
