//! The field that ends the equation of a curve: `over GF(431^2)`, `(mod 97)` and the like.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::algebra::Scope;
use super::expression::Parser;
use super::integer::{Hints, Integers};
use super::lexer::Token;
use super::node::Node;
use super::ring::Ring;
use crate::error::{Error, Result};
use crate::limits::MODULUS_BITS;

/// A field of p^degree elements, as far as its text tells. That p is prime is checked later.
pub(super) struct PrintedField {
    pub p: BigUint,
    pub degree: u32,
}

/// The field that a curve names, which is needed before the rest of it can be read. Text that names
/// none is left for [`check`] to refuse.
pub(super) fn find(curve: &Node, scope: Scope) -> Result<Option<PrintedField>> {
    let text = curve.text("an equation").unwrap_or_default();
    let lowercase = text.to_ascii_lowercase();
    let start = lowercase.rfind("over").or_else(|| lowercase.rfind("mod"));
    // Stored requests with `over GF(p)` mean Fp2, so only a modulus may be the letter p.
    let is_modulus = start.is_some_and(|start| lowercase[start..].contains("mod"));
    let scope = Scope { p: scope.p.filter(|_| is_modulus), ..scope };
    let field =
        start.and_then(|start| read(&mut Parser::new(&text[start..], scope), &|_| Ok(())).ok());
    match field {
        Some(PrintedField { degree: degree @ 3.., .. }) => Err(Error::syntax(format!(
            "this field has degree {degree}, and only Fp and Fp2 are supported; if the curve and the \
             points lie in one of those, write them over it"
        ))),
        field => Ok(field),
    }
}

/// Reads the field that comes next, and checks that it is the request's Fp or Fp2.
pub(super) fn check(parser: &mut Parser, ring: &Ring, coordinates: &str) -> Result<()> {
    let start = parser.offset();
    let claim_generator = |name: &str| {
        ring.claim_generator(name)?;
        if name.len() == 1 && coordinates.contains(&name.to_ascii_lowercase()) {
            return Err(Error::syntax(
                "the generator has the name of a coordinate, so the equation is ambiguous; give the \
                 curve as {\"weierstrass\": [a1, a2, a3, a4, a6]}",
            ));
        }
        Ok(())
    };
    let field = match parser.token {
        Token::Symbol('(') => parser.parenthesised(|parser| read(parser, &claim_generator))?,
        _ => read(parser, &claim_generator)?,
    };
    if field.p != ring.field.p || field.degree > 2 {
        let cause = "this is neither Fp nor Fp2, for the request's \"p\"; that key may be left out";
        return parser.since(start, Err(Error::syntax(cause)));
    }
    Ok(())
}

fn read(parser: &mut Parser, claim_generator: &dyn Fn(&str) -> Result<()>) -> Result<PrintedField> {
    let moduli = ["mod", "modulo", "over Ring of integers modulo"];
    if moduli.iter().any(|phrase| parser.accept_phrase(phrase)) {
        // The integers modulo a square are not Fp2.
        return Ok(PrintedField { p: size(parser, &Hints::default())?, degree: 1 });
    }
    if parser.accept_phrase("over GF") {
        return parser.parenthesised(|parser| {
            let base = prime_power(parser)?;
            let start = parser.offset();
            let extension = if parser.accept(',') { parser.integer()? } else { 1.into() };
            let degree = u32::try_from(extension * base.degree).ok().filter(|&degree| degree > 0);
            let degree = degree.ok_or_else(|| Error::syntax("expected the degree of a field"));
            Ok(PrintedField { degree: parser.since(start, degree)?, ..base })
        });
    }
    if !parser.accept_phrase("over Finite Field") {
        return Err(
            parser.expected("`over Finite Field in i of size p^2`, `over GF(p^2)` or `mod p`")
        );
    }
    if parser.accept_phrase("in") {
        let start = parser.offset();
        let Token::Name(name) = parser.token else { return Err(parser.expected("a name")) };
        parser.advance();
        parser.since(start, claim_generator(name))?;
    }
    if !parser.accept_phrase("of size") {
        return Err(parser.expected("`of size`"));
    }
    prime_power(parser)
}

/// Reads a size, which is a power of the greatest base that is written in it, or a square, or else p.
fn prime_power(parser: &mut Parser) -> Result<PrintedField> {
    let bases = Hints::default();
    let size = size(parser, &bases)?;
    let as_power = |base: BigUint| Some(PrintedField { degree: logarithm(&size, &base)?, p: base });
    let written = bases.into_inner().pop_last().and_then(as_power);
    let mut field = written.unwrap_or(PrintedField { p: size, degree: 1 });
    // A longer one is refused as p, or as another size than p's.
    while (2..=2 * MODULUS_BITS).contains(&field.p.bits())
        && let root = field.p.sqrt()
        && &root * &root == field.p
    {
        field = PrintedField { p: root, degree: 2 * field.degree };
    }
    Ok(field)
}

fn size(parser: &mut Parser, bases: &Hints) -> Result<BigUint> {
    let start = parser.offset();
    let size = parser.sum(&Integers::with_hints(parser.scope, bases))?.value;
    parser.since(start, size.try_into().map_err(|_| Error::syntax("expected the size of a field")))
}

/// The k with `base`^k = `power`, if there is one, and `power` is not far past the limit on a field.
fn logarithm(power: &BigUint, base: &BigUint) -> Option<u32> {
    let mut rest =
        Some(power.clone()).filter(|power| (2..=8 * MODULUS_BITS).contains(&power.bits()))?;
    let mut exponent = 0;
    while rest.is_multiple_of(base) {
        rest /= base;
        exponent += 1;
    }
    rest.is_one().then_some(exponent)
}
