//! Which group a request means when it has `over` or `cardinality`, or a curve printed over Fp.

use std::borrow::Cow;

use num_integer::Integer;
use num_traits::One;
use root_extract::ph2d;

use super::fault::Fault;
use super::fields::OpenField;
use super::group::needs_variable_time;
use super::task::Task;
use crate::answer::Outcome;
use crate::error::{Code, Error};
use crate::request::{CurveGroup, Field, Operation, Over, Point, Problem, Request};

/// The same request without `over`, where it means a supersingular curve over Fp2: that has pairings,
/// and constant time. Otherwise the request itself, once it is known to suit its group.
pub(super) fn resolve<'r>(
    request: &'r Request,
    (group, operation): (&CurveGroup, &Operation<Point>),
    field: &OpenField,
    task: &Task,
) -> Result<Cow<'r, Request>, Fault> {
    let in_group = |group| {
        Ok(Cow::Owned(Request {
            problem: Problem::Curve(group, operation.clone()),
            ..request.clone()
        }))
    };
    let plain = CurveGroup { over: None, cardinality: None, ..group.clone() };
    if group.over == Some(Over::Fp2)
        && let Some(exponent) = field.curves().supersingular_exponent(&group.curve)
    {
        if group.cardinality.as_ref().is_some_and(|claim| *claim != exponent.pow(2)) {
            return Err(ph2d::Error::WrongCardinality.into());
        }
        let torsion = match &group.torsion {
            Some(torsion) if task.kind.is_pairing() => torsion.clone(),
            torsion => torsion.as_ref().map_or(exponent.clone(), |torsion| torsion.gcd(&exponent)),
        };
        if task.kind.is_pairing() || !torsion.is_one() {
            require_rank(operation, 2)?;
            return in_group(CurveGroup { torsion: Some(torsion), ..plain });
        }
    }
    if task.kind.is_pairing() {
        let cause = "a pairing needs a curve with (p + 1)^2 or (p - 1)^2 points over Fp2";
        return Err(Error::new(Code::Unsupported, cause).in_key("op").into());
    }
    let rank = field.any_curves().rank(group, task.hints)?;
    if group.over == Some(Over::FpAsPrinted)
        && group.cardinality.is_none()
        && rank < 2
        && operation.rank() == Some(2)
    {
        require_rank(operation, 2)?;
        return in_group(CurveGroup {
            field: Field::with_default_modulus(group.field.p.clone()),
            ..plain
        });
    }
    if task.settings.constant_time {
        return Err(needs_variable_time("curve"));
    }
    require_rank(operation, rank)?;
    Ok(Cow::Borrowed(request))
}

/// Adds the orders to the basis of a request that was [resolved](resolve) to a supersingular curve.
pub(super) fn with_orders(outcome: Outcome, resolved: &Request) -> Outcome {
    match (outcome, &resolved.problem) {
        (
            Outcome::Basis(basis),
            Problem::Curve(CurveGroup { torsion: Some(order), .. }, Operation::Basis { .. }),
        ) => Outcome::Structure(basis, vec![order.clone(); 2]),
        (outcome, _) => outcome,
    }
}

fn require_rank(operation: &Operation<Point>, rank: usize) -> Result<(), Error> {
    let refusal = |cure| {
        Error::syntax(format!("expected a list of length {rank}, the rank of this group; {cure}"))
    };
    match operation {
        Operation::Solve { equations } => {
            let wrong = equations.iter().position(|equation| equation.coefficients.len() != rank);
            let error = || refusal("the operation `basis` gives its orders").in_key("coefficients");
            wrong.map_or(Ok(()), |index| Err(error().in_item(index).in_key("equations")))
        }
        Operation::Dlog { basis, .. } if basis.len() != rank => {
            Err(refusal("for any other elements, use the key `generators`").in_key("basis"))
        }
        Operation::Basis { point: Some(_) } if rank == 0 => {
            Err(Error::syntax("the group has one element, so its basis is empty").in_key("point"))
        }
        _ => Ok(()),
    }
}
