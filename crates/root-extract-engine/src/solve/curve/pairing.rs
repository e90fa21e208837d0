//! `weil` and `tate`, for any N and without factoring it.

use num_bigint::BigUint;
use root_extract::fp2::{Field, Fp2};
use root_extract::ss_curve::{Point, Supersingular};
use root_extract::weil::Pairing;

use super::notation::Points;
use super::opened::Opened;
use crate::answer::Outcome;
use crate::fault::Fault;
use crate::integer::narrow;
use crate::request::{Element, Kind, Operation};
use crate::solve::group::Notation;

pub(super) fn answer<F: Field>(opened: &Opened<F>) -> Result<Outcome, Fault> {
    let Opened { task, points, operands } = opened;
    let arguments = [&operands.elements[0], &operands.elements[1]];
    let value = pair(task.kind, opened.curve(), &task.group.order, arguments)?;
    Ok(Outcome::Value(points.elements.write(&value)))
}

/// Whether the value is an N-th root of unity, and the inverse of a pairing that takes another
/// path: e(Q, P), or t(P, P − Q).
pub(super) fn verify<F: Field>(
    points: &Points<F>,
    order: &BigUint,
    operation: &Operation,
    value: &Element,
) -> Result<bool, Fault> {
    let (Operation::Weil { points: members } | Operation::Tate { points: members }) = operation
    else {
        return Ok(false);
    };
    let given = points.read_all(&mut members.iter())?;
    let difference = given[0] - given[1];
    let kind = operation.kind();
    let arguments =
        if kind == Kind::Weil { [&given[1], &given[0]] } else { [&given[0], &difference] };
    let inverse = pair(kind, &points.curve, order, arguments)?;
    let value = points.elements.read(value);
    let one = Fp2::one(value.field());
    Ok(value.pow_vartime(&narrow::<F::Uint>(order)) == one && value * inverse == one)
}

#[inline(never)]
fn pair<F: Field>(
    kind: Kind,
    curve: &Supersingular<F>,
    order: &BigUint,
    [p, q]: [&Point<F>; 2],
) -> Result<Fp2<F>, Fault> {
    let pairing = Pairing::new(curve, &narrow(order))?;
    Ok(if kind == Kind::Weil { pairing.weil(p, q)? } else { pairing.tate(p, q)? })
}
