//! The `op` of a request and its operands, in either kind of group.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Signed;

use super::algebra::Scope;
use super::budget::Budget;
use super::expression::Parser;
use super::integer::Integers;
use super::lexer::Token;
use super::node::{Entries, List, Node, is_word, unknown};
use super::point;
use super::ring::Ring;
use crate::error::{Error, Result};
use crate::integer::reduce;
use crate::limits::{EQUATIONS, GENERATORS, RANK};
use crate::request::{Combination, Kind, Member, Operation, Scalar};
use crate::resolve::require_unambiguous;

/// How the elements of a group are written.
#[derive(Clone, Copy)]
pub(super) enum Members<'a> {
    /// As points with coordinates in this ring.
    Points(&'a Ring<'a>),
    /// As lists of integers modulo these orders.
    Vectors(&'a [BigUint], &'a Budget),
}

pub(crate) const EQUATION_KEYS: &[&str] = &["point", "coefficients"];
const OPERANDS: [&str; 7] = ["equations", "point", "k", "all", "basis", "generators", "points"];
/// Each operation, and its operands.
const OPS: [(Kind, &[&str]); 7] = [
    (Kind::Solve, &["equations"]),
    (Kind::Root, &["point", "k", "all"]),
    (Kind::Dlog, &["point", "basis", "generators"]),
    (Kind::Basis, &["point"]),
    (Kind::Order, &["point"]),
    (Kind::Weil, &["points"]),
    (Kind::Tate, &["points"]),
];

impl Kind {
    /// Reads `op`, and refuses the operands of other operations.
    pub(super) fn read(request: &Entries) -> Result<Self> {
        let (op, operands) = request.read("op", |node| {
            let word = node.text("the name of an operation")?;
            let found = OPS.into_iter().find(|(op, _)| is_word(word, op.name()));
            found.ok_or_else(|| unknown("operation", word, &OPS.map(|(op, _)| op.name())))
        })?;
        match OPERANDS.iter().find(|key| request.has(key) && !operands.contains(key)) {
            Some(key) => {
                let operands = operands.join("` and `");
                let cause = format!("not a key of `{}`, which takes `{operands}`", op.name());
                Err(Error::syntax(cause).in_key(key))
            }
            None if request.has("generators") && request.has("basis") => {
                Err(Error::syntax("give either this or `basis`").in_key("generators"))
            }
            None if request.has("generators") => Ok(Self::LogInSpan),
            None if request.read_optional("all", |node| node.boolean())? == Some(true) => {
                Ok(Self::AllRoots)
            }
            None => Ok(op),
        }
    }

    /// Reads the operands. Whether there are as many as the group needs is left to `resolve`, so each
    /// list keeps one item more than any group allows.
    pub(super) fn read_operands(self, request: &Entries, members: Members) -> Result<Operation> {
        let one = |node: &Node| members.one(node);
        let point = || request.read("point", one);
        let k = || request.read("k", |node| scalar(node, members.scope()));
        let points = || {
            request.read("points", |node| {
                let listed = || list_of(node, 2, "points")?.read_array(one);
                members.pair(node)?.map_or_else(listed, Ok)
            })
        };
        Ok(match self {
            Self::Solve => Operation::Solve {
                equations: request.read("equations", |node| {
                    let list = node.list(EQUATIONS, "a list of {\"point\", \"coefficients\"}")?;
                    list.read(|_, item| equation(item, members))
                })?,
            },
            Self::Root => Operation::Root { point: point()?, k: k()? },
            Self::AllRoots => Operation::AllRoots { point: point()?, k: k()? },
            Self::Dlog => Operation::Dlog {
                point: point()?,
                basis: request.read("basis", |node| members.several(node, RANK))?,
            },
            Self::LogInSpan => Operation::LogInSpan {
                point: point()?,
                generators: request.read("generators", |node| members.several(node, GENERATORS))?,
            },
            Self::Basis => Operation::Basis { point: request.read_optional("point", one)? },
            Self::Order => Operation::Order { point: point()? },
            Self::Weil => Operation::Weil { points: points()? },
            Self::Tate => Operation::Tate { points: points()? },
        })
    }
}

impl<'a> Members<'a> {
    fn scope(self) -> Scope<'a> {
        match self {
            Self::Points(ring) => ring.scope(),
            Self::Vectors(_, budget) => Scope { budget, p: None },
        }
    }

    fn one(self, node: &Node) -> Result<Member> {
        match self {
            Self::Points(ring) => point::read(node, ring).map(Member::Point),
            Self::Vectors(orders, _) => list_of(node, orders.len(), "integers")?
                .read(|index, item| coordinate(item, &orders[index], self.scope()))
                .map(Member::Vector),
        }
    }

    /// Two points, if they are written as one value.
    fn pair(self, node: &Node) -> Result<Option<[Member; 2]>> {
        let Self::Points(ring) = self else { return Ok(None) };
        Ok(point::read_pair(node, ring)?.map(|pair| pair.map(Member::Point)))
    }

    fn several(self, node: &Node, most: usize) -> Result<Vec<Member>> {
        match self.pair(node)? {
            Some(pair) => Ok(pair.into()),
            None => node.list(most, "a list of elements")?.read(|_, item| self.one(item)),
        }
    }
}

/// A list of exactly `count` `things`.
pub(super) fn list_of<'a>(node: &'a Node, count: usize, things: &str) -> Result<List<'a>> {
    let list = node.as_list(count)?.filter(|list| list.len() == count);
    list.ok_or_else(|| node.expected(&format!("a list of {things}, of length {count}")))
}

fn equation(node: &Node, members: Members) -> Result<Combination> {
    let entries = node.entries(EQUATION_KEYS)?;
    let point = entries.read("point", |node| members.one(node))?;
    let coefficients = entries.read("coefficients", |node| {
        node.list(RANK, "a list of integers")?.read(|_, item| scalar(item, members.scope()))
    })?;
    Ok(Combination::new(point, coefficients))
}

/// An element of Z/`order`.
fn coordinate(node: &Node, order: &BigUint, scope: Scope) -> Result<BigUint> {
    let scalar = scalar(node, scope)?;
    require_unambiguous(&scalar, order)?;
    if !scalar.value.is_negative() && scalar.value.magnitude() < order {
        return Ok(scalar.value.into_parts().1);
    }
    scope.budget.spend_on_product(scalar.value.magnitude(), order)?;
    scope.budget.keep(order)?;
    Ok(reduce(&scalar.value, order))
}

/// An integer, or PARI's `Mod(a, n)`.
fn scalar(node: &Node, scope: Scope) -> Result<Scalar> {
    let mut parser = Parser::new(node.text("an integer")?, scope);
    let scalar = if matches!(parser.token, Token::Name("Mod" | "mod")) {
        residue(&mut parser, scope.budget)?
    } else {
        parser.evaluate(&Integers::new(scope))?.value.into()
    };
    scope.budget.keep(scalar.value.magnitude())?;
    Ok(scalar)
}

fn residue(parser: &mut Parser, budget: &Budget) -> Result<Scalar> {
    let start = parser.offset();
    parser.advance();
    let (value, modulus) = parser.parenthesised(|parser| {
        let value = parser.integer()?;
        parser.expect(',')?;
        Ok((value, parser.integer()?))
    })?;
    if parser.token != Token::End {
        return Err(parser.expected("the end, since `Mod(a, n)` must be the whole integer"));
    }
    if !modulus.is_positive() {
        return parser.since(start, Err(Error::syntax("the n of `Mod(a, n)` must be positive")));
    }
    budget.spend_on_product(value.magnitude(), modulus.magnitude())?;
    budget.keep(modulus.magnitude())?;
    Ok(Scalar::residue(value.mod_floor(&modulus), modulus.into_parts().1))
}
