//! Curves: a model with its coefficients, or an equation as Sage and Magma print it.

use super::algebra::Algebra;
use super::base_field;
use super::element;
use super::expression::Parser;
use super::node::Node;
use super::polynomial::{Polynomial, Polynomials, Variables};
use super::ring::Ring;
use crate::error::Result;
use crate::request::{Curve, Element};

pub(crate) const CURVE_KEYS: &[&str] = &["montgomery", "weierstrass"];
const FORMS: &str = "{\"montgomery\": [A]}, {\"weierstrass\": [a4, a6]} or an equation";

pub(super) fn read(node: &Node, ring: &Ring) -> Result<Curve> {
    if node.is_object() {
        let models = node.entries(CURVE_KEYS)?;
        return match (models.has("montgomery"), models.has("weierstrass")) {
            (true, false) => models.read("montgomery", |node| montgomery(node, ring)),
            (false, true) => models.read("weierstrass", |node| weierstrass(node, ring)),
            _ => Err(node.expected("exactly one of \"montgomery\" and \"weierstrass\"")),
        };
    }
    match node.as_list(5)? {
        Some(list) if list.len() == 5 => weierstrass(node, ring),
        Some(_) => Err(node.expected(&format!("{FORMS}, since a list does not name its model"))),
        None => equation(node.text(FORMS)?, ring),
    }
}

fn montgomery(node: &Node, ring: &Ring) -> Result<Curve> {
    let element = |node: &Node| element::read(node, ring);
    let [a, b] = match node.as_list(2)? {
        None => [element(node)?, Element::one()],
        Some(list) if list.len() == 1 => {
            let [a] = list.read_array(element)?;
            [a, Element::one()]
        }
        Some(list) if list.len() == 2 => list.read_array(element)?,
        Some(_) => return Err(node.expected("[A] or [A, B]")),
    };
    Ok(Curve::Montgomery([a, b]))
}

fn weierstrass(node: &Node, ring: &Ring) -> Result<Curve> {
    const EXPECTED: &str = "[a4, a6] or [a1, a2, a3, a4, a6]";
    let list = node.list(5, EXPECTED)?;
    let element = |node: &Node| element::read(node, ring);
    match list.len() {
        2 => {
            let [a4, a6] = list.read_array(element)?;
            let [a1, a2, a3] = Default::default();
            Ok(Curve::Weierstrass([a1, a2, a3, a4, a6]))
        }
        5 => list.read_array(element).map(Curve::Weierstrass),
        _ => Err(node.expected(EXPECTED)),
    }
}

fn equation(text: &str, ring: &Ring) -> Result<Curve> {
    let mut parser = Parser::new(text, ring.scope());
    // Beside y, the names u and v remain free for the generator.
    let has_name = |names: &[&str]| parser.has_name(|name| names.contains(&name));
    let coordinates = if has_name(&["v", "V"]) && !has_name(&["y", "Y"]) { "uv" } else { "xy" };
    let algebra = Polynomials { ring, variables: Variables::Coordinates(coordinates) };
    if !text.contains(['=', '≡']) {
        return Err(parser.expected(FORMS));
    }
    if !parser.accept_phrase("Elliptic Curve defined by") && parser.accept_phrase("E") {
        parser.expect(':')?;
    }
    let start = parser.offset();
    let left = parser.sum(&algebra)?;
    parser.expect('=')?;
    parser.accept('=');
    let right = parser.sum(&algebra)?;
    let curve = parser.since(start, model(left, right, &algebra));
    if parser.is_at_field() {
        base_field::check(&mut parser, ring, coordinates)?;
    }
    parser.expect_end()?;
    curve
}

/// The curve `left = right`: in Montgomery's model if it has that form, and else in Weierstrass's.
fn model(left: Polynomial, right: Polynomial, algebra: &Polynomials) -> Result<Curve> {
    let ring = algebra.ring;
    let mut difference = algebra.add(right, algebra.negate(left)?)?;
    // Divide right − left by its coefficient of x³, and read off the other six.
    let cubic = difference.take((3, 0));
    let terms =
        [(0, 2), (1, 1), (0, 1), (2, 0), (1, 0), (0, 0)].map(|monomial| difference.take(monomial));
    if cubic.is_zero() || !difference.is_zero() {
        return Err(algebra.wrong_form());
    }
    let scale = ring.inverse(&cubic)?;
    let [b, a1, a3, a2, a4, a6] = terms.map(|term| ring.product(&term, &scale));
    // The terms in y belong on the other side.
    let b = ring.negate(b?)?;
    let a1 = ring.negate(a1?)?;
    let a3 = ring.negate(a3?)?;
    let a2 = a2?;
    let a4 = a4?;
    let a6 = a6?;
    if a1.is_zero() && a3.is_zero() && a4.is_one() && a6.is_zero() {
        Ok(Curve::Montgomery([a2, b]))
    } else if b.is_one() {
        Ok(Curve::Weierstrass([a1, a2, a3, a4, a6]))
    } else {
        Err(algebra.wrong_form())
    }
}
