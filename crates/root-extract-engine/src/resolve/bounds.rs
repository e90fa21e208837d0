//! The checks that need no group: every number is in its range, and every list within its limit.
//!
//! The parser calls those on the group's own numbers as it reads them, since it computes modulo them.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::error::{Code, Error, Result};
use crate::limits::{EQUATIONS, GENERATORS, MODULUS_BITS, RANK};
use crate::request::{CurveSpec, Element, GroupSpec, Kind, Member, Operation, Request};

/// Checks the ranges and limits of a request.
///
/// # Errors
///
/// The first value that is out of range, under its key.
pub fn check(Request { group, operation, .. }: &Request) -> Result<()> {
    match group {
        GroupSpec::Curve(spec) => curve(spec)?,
        GroupSpec::Cyclic(orders) => cyclic(orders).map_err(|error| error.in_key("cyclic"))?,
    }
    match operation {
        Operation::Solve { equations } if equations.is_empty() => {
            let cause = "expected one or more equations; with none, use the operation `basis`";
            return Err(Error::syntax(cause).in_key("equations"));
        }
        Operation::Solve { equations } => count(equations.len(), EQUATIONS, "equations")?,
        Operation::LogInSpan { generators, .. } => {
            count(generators.len(), GENERATORS, "generators")?
        }
        _ => {}
    }
    let mut members = operation.members().into_iter().enumerate();
    members.try_for_each(|(index, value)| {
        member(value, group).map_err(|error| operation.locate(index, error))
    })
}

pub(crate) fn characteristic(p: &BigUint) -> Result<()> {
    if *p < BigUint::from(5u8) {
        return Err(Error::new(Code::NotPrime, "expected a prime of at least 5"));
    }
    within_limit(p)
}

pub(crate) fn order(n: &BigUint) -> Result<()> {
    if n.is_zero() {
        return Err(Error::new(Code::BadTorsion, "expected a positive integer"));
    }
    within_limit(n)
}

pub(crate) fn torsion(n: &BigUint) -> Result<()> {
    if n.bits() > MODULUS_BITS {
        return Err(Error::new(Code::BadTorsion, "this is too large to divide p + 1 or p - 1"));
    }
    order(n)
}

pub(crate) fn cardinality(n: &BigUint) -> Result<()> {
    if !(1..=2 * MODULUS_BITS).contains(&n.bits()) {
        return Err(Error::new(
            Code::BadCardinality,
            "no curve over this field has so many points",
        ));
    }
    Ok(())
}

pub(crate) fn rank(rank: usize) -> Result<()> {
    if rank > RANK {
        return Err(Error::too_large(format!("the rank is more than {RANK}")));
    }
    Ok(())
}

/// Refuses a pairing, in a group that is not a curve's.
pub(crate) fn without_pairing(kind: Kind) -> Result<()> {
    if kind.is_pairing() {
        return Err(Error::new(Code::Unsupported, "a pairing needs a curve").in_key("op"));
    }
    Ok(())
}

/// The least common multiple of the orders of a product.
pub(super) fn exponent(orders: &[BigUint]) -> Result<BigUint> {
    let lcm = |lcm: BigUint, n| Some(lcm.lcm(n)).filter(|lcm| lcm.bits() <= MODULUS_BITS);
    orders.iter().try_fold(BigUint::one(), lcm).ok_or_else(|| {
        let cause =
            format!("the least common multiple of the orders has more than {MODULUS_BITS} bits");
        Error::too_large(cause).in_key("cyclic")
    })
}

fn within_limit(n: &BigUint) -> Result<()> {
    match n.bits() {
        ..=MODULUS_BITS => Ok(()),
        bits => {
            Err(Error::too_large(format!("this has {bits} bits, and the limit is {MODULUS_BITS}")))
        }
    }
}

fn count(length: usize, limit: usize, key: &str) -> Result<()> {
    if length > limit {
        return Err(Error::too_large(format!("there are more than {limit} {key}")).in_key(key));
    }
    Ok(())
}

fn cyclic(orders: &[BigUint]) -> Result<()> {
    rank(orders.len())?;
    let mut orders = orders.iter().enumerate();
    orders.try_for_each(|(index, n)| order(n).map_err(|error| error.in_item(index)))
}

fn curve(spec: &CurveSpec) -> Result<()> {
    let p = &spec.field.p;
    characteristic(p).map_err(|error| error.in_key("p"))?;
    below(p, [&spec.field.c0, &spec.field.c1]).map_err(|error| error.in_key("modulus"))?;
    below(p, spec.curve.coefficients().flat_map(Element::coefficients))
        .map_err(|error| error.in_key("curve"))?;
    spec.torsion.iter().try_for_each(torsion).map_err(|error| error.in_key("torsion"))?;
    spec.cardinality.iter().try_for_each(cardinality).map_err(|error| error.in_key("cardinality"))
}

fn member(member: &Member, group: &GroupSpec) -> Result<()> {
    match (member, group) {
        (Member::Point(_), GroupSpec::Curve(spec)) => below(&spec.field.p, member.integers()),
        (Member::Vector(vector), GroupSpec::Cyclic(orders)) if vector.len() == orders.len() => {
            vector.iter().zip(orders).try_for_each(|(x, order)| below(order, [x]))
        }
        (_, GroupSpec::Curve(_)) => Err(Error::syntax("expected a point")),
        (_, GroupSpec::Cyclic(orders)) => {
            Err(Error::syntax(format!("expected a list of integers, of length {}", orders.len())))
        }
    }
}

fn below<'n>(modulus: &BigUint, values: impl IntoIterator<Item = &'n BigUint>) -> Result<()> {
    if values.into_iter().any(|value| value >= modulus) {
        return Err(Error::syntax("a value is not below its modulus; reduce it"));
    }
    Ok(())
}
