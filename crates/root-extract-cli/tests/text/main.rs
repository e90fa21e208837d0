//! The text layer, without any engine.

mod framing;
mod pipeline;
mod printing;
mod properties;
mod refusals;
mod spellings;

use root_extract_cli::input;
use root_extract_cli::parse::{self, Refusal};
use root_extract_cli::request::{Element, GroupSpec, Member, Operation, Point, Request};
use serde_json::{Value, json};

/// Parses a text that must be exactly one frame.
fn parse_text(text: &str) -> Result<Request, Refusal> {
    let frames = input::split(text.as_bytes());
    assert_eq!(frames.len(), 1, "{text}");
    parse::frame(&frames[0])
}

/// A clean request, with the keys of `changes` replaced, or removed where they are null.
fn changed(changes: Value) -> Result<Request, Refusal> {
    let mut request = json!({
        "op": "root", "p": "431", "curve": {"montgomery": ["6"]}, "torsion": "16",
        "point": ["5*i + 3", "7"], "k": "12",
    });
    let entries = request.as_object_mut().unwrap();
    entries.extend(changes.as_object().unwrap().clone());
    entries.retain(|_, value| !value.is_null());
    parse_text(&request.to_string())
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
