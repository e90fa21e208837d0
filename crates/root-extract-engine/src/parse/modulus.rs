//! The polynomial that defines Fp2.

use num_traits::One;

use super::element;
use super::expression::Parser;
use super::node::Node;
use super::ring::Ring;
use crate::error::{Code, Result};
use crate::request::Field;

/// The field over `ring`'s p that a polynomial or a list of its coefficients defines.
pub(super) fn read(node: &Node, ring: &Ring) -> Result<Field> {
    let wrong_list = || {
        let cause = "the coefficients of a monic quadratic are [c0, c1, 1], lowest first; fields \
                     of higher degree are not supported";
        node.fault(Code::BadModulus, cause)
    };
    match node.as_list(3)? {
        Some(list) if list.len() == 3 => {
            let [c0, c1, c2] = list.read_array(|item| element::read_constant(item, ring))?;
            c2.is_one().then(|| Field { p: ring.field.p.clone(), c0, c1 }).ok_or_else(wrong_list)
        }
        Some(list) if !list.is_parenthesised() => Err(wrong_list()),
        _ => {
            let mut parser = Parser::new(node.text("a polynomial")?, ring.scope());
            let field = parser.modulus(ring)?;
            parser.expect_end()?;
            Ok(field)
        }
    }
}
