//! Points: affine, projective or by x alone, as a list or as printed text.

use super::element;
use super::node::{Node, is_word};
use super::operation::list_of;
use super::ring::Ring;
use crate::error::{Code, Result};
use crate::request::Point;

const FORMS: &str = "a point: [x, y], (x : y : z), {\"x\": x} or \"O\"";
const NAMES_OF_INFINITY: [&str; 6] = ["O", "0", "oo", "inf", "infinity", "∞"];

/// Two points, if they are given as `{"x": [x(P), x(Q), x(P − Q)]}`.
pub(super) fn read_pair(node: &Node, ring: &Ring) -> Result<Option<[Point; 2]>> {
    let Some(list) = node.only_entry(&["x"])? else { return Ok(None) };
    let abscissas = list_of(&list, 3, "x(P), x(Q) and x(P - Q)")
        .and_then(|list| list.read_array(|x| element::read(x, ring)));
    let abscissas = Box::new(abscissas.map_err(|error| error.in_key("x"))?);
    Ok(Some(
        [false, true].map(|is_second| Point::OfPair { abscissas: abscissas.clone(), is_second }),
    ))
}

pub(super) fn read(node: &Node, ring: &Ring) -> Result<Point> {
    if let Some(x) = node.only_entry(&["x"])? {
        return element::read(&x, ring).map(Point::Abscissa).map_err(|error| error.in_key("x"));
    }
    if let Some(point) = constructed(node, ring)? {
        return Ok(point);
    }
    let names_infinity = |node: &Node| {
        let text = node.text(FORMS).unwrap_or_default();
        NAMES_OF_INFINITY.iter().any(|name| is_word(text, name))
    };
    let Some(list) = node.as_projective_list(3)? else {
        return names_infinity(node).then_some(Point::Infinity).ok_or_else(|| node.expected(FORMS));
    };
    let element = |node: &Node| element::read(node, ring);
    match list.len() {
        // PARI's `[0]`.
        1 if list.read_array(|item| Ok(names_infinity(item)))? == [true] => Ok(Point::Infinity),
        2 if list.has_colons => Err(node.expected("(x : y : z), since (x : z) leaves y open")),
        2 => list.read_array(element).map(Point::Affine),
        3 => {
            let [x, y, z] = list.read_array(element)?;
            if !z.is_zero() {
                let scale = ring.inverse(&z).map_err(|error| error.in_item(2))?;
                Ok(Point::Affine([ring.product(&x, &scale)?, ring.product(&y, &scale)?]))
            } else if x.is_zero() && !y.is_zero() {
                Ok(Point::Infinity)
            } else {
                ring.is_suspect.set(true);
                Err(node.fault(Code::NotOnCurve, "the only point with z = 0 is (0 : 1 : 0)"))
            }
        }
        _ => Err(node.expected(FORMS)),
    }
}

/// `Point(x=1, y=2)` or `Point(1, 2)`, as Python prints a named tuple. `None` for any other form.
fn constructed(node: &Node, ring: &Ring) -> Result<Option<Point>> {
    const EXPECTED: &str = "Point(x=..., y=...)";
    let text = node.text(FORMS).unwrap_or_default();
    let Some(start) = text.find('(').filter(|&start| is_word(&text[..start], "Point")) else {
        return Ok(None);
    };
    let arguments = Node::Text(text[start..].into());
    let list = arguments.as_list(2)?.filter(|list| list.len() == 2);
    let coordinates = list.ok_or_else(|| node.expected(EXPECTED))?.read(|index, item| {
        let text = item.text(EXPECTED)?;
        let (name, value) = text.split_once('=').unwrap_or((["x", "y"][index], text));
        let place = ["x", "y"].iter().position(|known| is_word(name, known));
        Ok((place, element::read(&Node::Text(value.into()), ring)?))
    })?;
    match <[_; 2]>::try_from(coordinates) {
        Ok([(Some(0), x), (Some(1), y)] | [(Some(1), y), (Some(0), x)]) => {
            Ok(Some(Point::Affine([x, y])))
        }
        _ => Err(node.expected(EXPECTED)),
    }
}
