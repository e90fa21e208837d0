//! The two kinds of group that a request can describe.

use num_bigint::BigUint;
use root_extract::group::Over;

use super::algebra::Scope;
use super::budget::Budget;
use super::expression::Parser;
use super::integer::{Hints, Integers};
use super::node::{Entries, Node, is_word, unknown};
use super::operation::Members;
use super::ring::{Generator, Ring};
use super::{base_field, curve, hex, modulus};
use crate::error::{Error, Result};
use crate::limits::RANK;
use crate::named::{NAMED_PRIMES, NamedPrime};
use crate::request::{CurveSpec, Field, GroupSpec, Kind, Request};
use crate::resolve::bounds;

/// Reads one request, and collects the factor hints and the suspect field on the way.
#[derive(Default)]
pub(super) struct Reader {
    budget: Budget,
    pub hints: Hints,
    pub suspect_field: Option<Box<Field>>,
}

impl Reader {
    /// The request, without its `id` and hints.
    pub(super) fn request(&mut self, request: &Entries) -> Result<Request> {
        let op = Kind::read(request)?;
        if request.has("cyclic") {
            return self.in_product(op, request);
        }
        if !request.has("p") && !request.has("curve") {
            return Err(Error::syntax("the group is missing; give `p` and `curve`, or `cyclic`"));
        }
        let given_p = request.read_optional("p", |node| self.prime(node))?;
        let scope = Scope { budget: &self.budget, p: given_p.as_ref() };
        let printed =
            request.read_optional("curve", |node| base_field::find(node, scope))?.flatten();
        let is_printed_over_fp =
            printed.as_ref().is_some_and(|field| field.degree == 1) && !request.has("modulus");
        let p = match (given_p, printed) {
            (Some(p), _) => p,
            (None, Some(field)) => {
                bounds::characteristic(&field.p).map_err(|error| error.in_key("curve"))?;
                field.p
            }
            (None, None) => {
                let cause = "this key is missing; give it, or end the curve's equation in its field, \
                             as in `over GF(431)` or `mod 431`";
                return Err(Error::syntax(cause).in_key("p"));
            }
        };
        let over = request.read_optional("over", over)?;

        let default = Field::new(p);
        let given = self.in_ring(&default, Generator::None, |ring, _| {
            request.read_optional("modulus", |node| modulus::read(node, ring))
        })?;
        let names_fp = over.map_or(is_printed_over_fp, |over| over == Over::Fp);
        let (field, generator) = match given {
            Some(field) => (field, Generator::OfGivenModulus),
            // Where p = 1 mod 4, the roots of x² + 1 are in Fp, and `i` could be either.
            None if names_fp && !default.p.bit(1) => (default, Generator::OfMissingModulus),
            None => (default, Generator::OfDefaultModulus),
        };
        let mut parsed = self.in_ring(&field, generator, |ring, hints| {
            let integers = Integers::with_hints(ring.scope(), hints);
            let spec = CurveSpec {
                field: field.clone(),
                curve: request.read("curve", |node| curve::read(node, ring))?,
                torsion: request
                    .read_optional("torsion", |node| natural(node, &integers, bounds::torsion))?,
                over,
                cardinality: request.read_optional("cardinality", |node| {
                    natural(node, &integers, bounds::cardinality)
                })?,
                is_printed_over_fp,
            };
            Ok(Request::new(
                GroupSpec::Curve(spec),
                op.read_operands(request, Members::Points(ring))?,
            ))
        })?;
        // A printed Fp says nothing about values that lie outside it.
        let is_all_in_fp = parsed.is_all_in_fp();
        if let GroupSpec::Curve(spec) = &mut parsed.group {
            spec.is_printed_over_fp &= is_all_in_fp;
        }
        Ok(parsed)
    }

    /// Runs `read` in `field`, and notes the field if it may be to blame for an error.
    fn in_ring<T>(
        &mut self,
        field: &Field,
        generator: Generator,
        read: impl FnOnce(&Ring, &Hints) -> Result<T>,
    ) -> Result<T> {
        let ring = Ring::new(field, &self.budget, generator);
        let result = read(&ring, &self.hints);
        // Without a generator, the modulus of `field` is only a placeholder.
        if ring.is_suspect.get() && ring.has_generator() {
            self.suspect_field = Some(Box::new(field.clone()));
        }
        result
    }

    fn integers(&self) -> Integers<'_> {
        Integers::with_hints(Scope { budget: &self.budget, p: None }, &self.hints)
    }

    pub(super) fn prime(&self, node: &Node) -> Result<BigUint> {
        let text = node.text("a prime or the name of one")?;
        if !text.trim_start().starts_with(char::is_alphabetic) {
            return natural(node, &self.integers(), bounds::characteristic);
        }
        let prime = NamedPrime::find(&text.replace(char::is_whitespace, ""));
        let unknown = || {
            let names = NAMED_PRIMES.map(|prime| prime.name);
            hex::suspect(text.trim(), unknown("prime", text, &names))
        };
        self.prime(&Node::Text(prime.ok_or_else(unknown)?.expression.into()))
    }

    pub(super) fn torsion(&self, node: &Node, p: &BigUint) -> Result<BigUint> {
        let scope = Scope { budget: &self.budget, p: Some(p) };
        natural(node, &Integers::with_hints(scope, &self.hints), bounds::torsion)
    }

    fn in_product(&self, op: Kind, request: &Entries) -> Result<Request> {
        if let Some(key) = ["p", "modulus", "curve", "over", "cardinality", "torsion"]
            .iter()
            .find(|key| request.has(key))
        {
            return Err(Error::syntax("this key is for curves; drop it or `cyclic`").in_key(key));
        }
        let orders = request.read("cyclic", |node| {
            let list = node.list(RANK, "a list of orders")?;
            bounds::rank(list.len())?;
            list.read(|_, item| natural(item, &self.integers(), bounds::order))
        })?;
        bounds::without_pairing(op)?;
        let operation = op.read_operands(request, Members::Vectors(&orders, &self.budget))?;
        Ok(Request::new(GroupSpec::Cyclic(orders), operation))
    }
}

/// An integer that passes `check`. Every check refuses zero, which stands in for a negative one.
fn natural(node: &Node, integers: &Integers, check: fn(&BigUint) -> Result<()>) -> Result<BigUint> {
    let written = Parser::new(node.text("an integer")?, integers.scope).evaluate(integers)?;
    let value = written.value.try_into().unwrap_or(BigUint::ZERO);
    check(&value).map_err(|error| node.fault(error.code, &error.cause))?;
    Ok(value)
}

fn over(node: &Node) -> Result<Over> {
    const FIELDS: &str = "\"Fp\" or \"Fp2\"";
    let word = node.text(FIELDS)?;
    let names = [("Fp", Over::Fp), ("Fp2", Over::Fp2)];
    Ok(names
        .into_iter()
        .find(|(name, _)| is_word(word, name))
        .ok_or_else(|| node.expected(FIELDS))?
        .1)
}
