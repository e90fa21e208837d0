//! Field elements: an expression in the generator, a pair of coordinates, or bytes.

use num_bigint::BigUint;

use super::expression::Parser;
use super::node::Node;
use super::ring::Ring;
use crate::error::{Code, Result};
use crate::request::Element;

/// Reads an element of Fp2.
pub(super) fn read(node: &Node, ring: &Ring) -> Result<Element> {
    if let Some(hex) = node.only_entry(&["bytes"])? {
        return decode(&hex, ring).map_err(|error| error.in_key("bytes"));
    }
    match node.as_list(2)? {
        Some(parts) if parts.len() == 2 => {
            let [real, imaginary] = parts.read_array(|part| read_constant(part, ring))?;
            Ok(Element { real, imaginary })
        }
        Some(parts) if !parts.is_parenthesised() => {
            Err(node.expected("a field element: an expression, or [real, imaginary]"))
        }
        _ => expression(node, ring),
    }
}

fn expression(node: &Node, ring: &Ring) -> Result<Element> {
    let text = node.text("a field element")?.trim();
    let evaluate = || Parser::new(node.text("a field element")?, ring.scope()).evaluate(ring);
    let letters = text.bytes().filter(u8::is_ascii_alphabetic).count();
    if letters == 0
        || text.len() != hex_length(ring)
        || !text.bytes().all(|byte| byte.is_ascii_hexdigit())
    {
        return evaluate();
    }
    // `123a` may be a multiple of the generator, but nobody gives that a name of many hex digits.
    let value = if letters > 1 && text.len() >= 16 { None } else { evaluate().ok() };
    value.ok_or_else(|| {
        node.fault(
            Code::Syntax,
            "if this is the encoding of an element, write {\"bytes\": \"...\"}",
        )
    })
}

/// The hex digits of an encoded element.
fn hex_length(ring: &Ring) -> usize {
    4 * ring.field.p.bits().div_ceil(8) as usize
}

/// The encoding of SIKE and SQIsign: the real and then the imaginary part, each little-endian.
fn decode(node: &Node, ring: &Ring) -> Result<Element> {
    let expected = format!("{} hex digits", hex_length(ring));
    let digits: Option<Vec<_>> =
        node.text(&expected)?.trim().chars().map(|digit| digit.to_digit(16)).collect();
    let digits = digits
        .filter(|digits| digits.len() == hex_length(ring))
        .ok_or_else(|| node.expected(&expected))?;
    let bytes: Vec<_> = digits.chunks(2).map(|pair| (16 * pair[0] + pair[1]) as u8).collect();
    let (real, imaginary) = bytes.split_at(bytes.len() / 2);
    let element = Element::new(BigUint::from_bytes_le(real), BigUint::from_bytes_le(imaginary));
    if element.real >= ring.field.p || element.imaginary >= ring.field.p {
        return Err(
            node.fault(Code::Syntax, "a part is not below p; each half is read as little-endian")
        );
    }
    Ok(element)
}

/// Reads an element of Fp.
pub(super) fn read_constant(node: &Node, ring: &Ring) -> Result<BigUint> {
    let text = node.text("an integer modulo p")?;
    Ok(ring.in_prime_field(|ring| Parser::new(text, ring.scope()).evaluate(ring))?.real)
}
