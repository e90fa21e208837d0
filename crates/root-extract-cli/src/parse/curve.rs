//! Curves: a model with its coefficients, or an equation as Sage and Magma print it.

use num_bigint::{BigInt, BigUint};

use super::algebra::{Algebra, Scope};
use super::element;
use super::expression::Parser;
use super::lexer::Token;
use super::node::Node;
use super::polynomial::{Polynomial, Polynomials, Variables};
use super::ring::Ring;
use crate::error::{Error, Result};
use crate::limits::MODULUS_BITS;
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
    let algebra = Polynomials { ring, variables: Variables::Coordinates };
    let mut parser = Parser::new(text, ring.scope());
    if !text.contains('=') {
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
    if parser.accept_phrase("over") {
        base_field(&mut parser, ring)?;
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
    let [b, a1, a3] = [ring.negate(b?)?, ring.negate(a1?)?, ring.negate(a3?)?];
    let [a2, a4, a6] = [a2?, a4?, a6?];
    if a1.is_zero() && a3.is_zero() && a4.is_one() && a6.is_zero() {
        Ok(Curve::Montgomery([a2, b]))
    } else if b.is_one() {
        Ok(Curve::Weierstrass([a1, a2, a3, a4, a6]))
    } else {
        Err(algebra.wrong_form())
    }
}

/// The p and the degree of the field that a printed curve names, if it names one of degree 1 or 2.
pub(super) fn printed_field(node: &Node, scope: Scope) -> Option<(BigUint, u8)> {
    let text = node.text(FORMS).ok()?;
    let mut parser = Parser::new(&text[text.to_ascii_lowercase().rfind("over")? + 4..], scope);
    let skip_name = |parser: &mut Parser| {
        parser.advance();
        Ok(())
    };
    let size = field_size(&mut parser, skip_name).ok()??.to_biguint()?;
    // A longer one is refused as p, or as another size than p's.
    let root =
        (size.bits() <= 2 * MODULUS_BITS).then(|| size.sqrt()).filter(|root| root * root == size);
    Some(root.map_or((size, 1), |root| (root, 2)))
}

/// The size of the field that follows `over`, unless its degree is written and is above 2.
fn field_size(
    parser: &mut Parser,
    read_name: impl FnOnce(&mut Parser) -> Result<()>,
) -> Result<Option<BigInt>> {
    if parser.accept_phrase("GF") {
        parser.parenthesised(|parser| {
            let size = parser.integer()?;
            let degree = if parser.accept(',') { parser.integer()? } else { 1.into() };
            Ok(u32::try_from(degree)
                .ok()
                .filter(|degree| matches!(degree, 1 | 2))
                .map(|degree| size.pow(degree)))
        })
    } else if parser.accept_phrase("Finite Field") {
        if parser.accept_phrase("in") {
            read_name(parser)?;
        }
        if !parser.accept_phrase("of size") {
            return Err(parser.expected("`of size`"));
        }
        parser.integer().map(Some)
    } else {
        Err(parser.expected("`Finite Field in i of size p^2` or `GF(p^2)`"))
    }
}

/// Reads the field that follows `over`, and checks that it is the request's Fp or Fp2.
fn base_field(parser: &mut Parser, ring: &Ring) -> Result<()> {
    let (start, p) = (parser.offset(), BigInt::from(ring.field.p.clone()));
    let size = field_size(parser, |parser| generator_name(parser, ring))?;
    let agrees = size.is_some_and(|size| size == p || size == &p * &p);
    let cause = "the size of this field is neither p nor p^2, for the request's \"p\"";
    parser.since(start, agrees.then_some(()).ok_or_else(|| Error::syntax(cause)))
}

fn generator_name(parser: &mut Parser, ring: &Ring) -> Result<()> {
    let start = parser.offset();
    let Token::Name(name) = parser.token else { return Err(parser.expected("a name")) };
    parser.advance();
    parser.since(start, ring.claim_generator(name))?;
    if matches!(name, "x" | "X" | "y" | "Y") {
        let cause = "the generator has the name of a coordinate, so the equation is \
                     ambiguous; give the curve as {\"weierstrass\": [a1, a2, a3, a4, a6]}";
        return parser.since(start, Err(Error::syntax(cause)));
    }
    Ok(())
}
