//! Hands a resolved problem to the libraries.
//!
//! The code that names a field's type is compiled once for each field, so it is kept thin and behind
//! the traits of [`curves`]. All that can be decided on plain integers is decided before it.

pub(crate) mod batch;
mod checks;
mod curve;
pub(crate) mod curves;
pub(crate) mod cyclic;
mod explain;
pub(crate) mod fields;
mod group;
mod task;

use crate::activity::Activity;
use crate::answer::Outcome;
use crate::fault::Fault;
use crate::request::{Kind, Request};
use crate::resolve::{Problem, Resolved};
use crate::settings::Settings;
use task::Task;

/// The answer to a problem.
pub(crate) fn outcome(problem: &Problem) -> Result<Outcome, Fault> {
    let _activity = activity(problem.kind);
    match &problem.group {
        Resolved::Product(product) | Resolved::Infinity(product) => product.answer(problem),
        Resolved::Rational(field, group) => {
            field.charging(|field| field.any_curves().answer(group, problem))
        }
        Resolved::Torsion(group) => group.field.charging(|field| {
            let task = Task::new(problem, group);
            if task.is_tuned() { field.tuned().answer(&task) } else { field.curves().answer(&task) }
        }),
    }
}

/// Whether an outcome answers a request, in the group that the request means.
pub(crate) fn confirms(
    group: &Resolved,
    request: &Request,
    settings: Settings,
    outcome: &Outcome,
) -> bool {
    let _activity = Activity::begin("verifying the answer");
    let verdict = match group {
        Resolved::Product(product) | Resolved::Infinity(product) => {
            product.verify(request, settings, outcome)
        }
        Resolved::Rational(field, group) => {
            field.charging(|field| field.any_curves().verify(group, request, outcome))
        }
        Resolved::Torsion(group) => {
            group.field.charging(|field| field.curves().verify(group, request, settings, outcome))
        }
    };
    verdict.unwrap_or(false)
}

/// The paper's steps for a `solve` that was not refused.
pub(crate) fn steps(problem: &Problem) -> Vec<String> {
    let explanation = match &problem.group {
        Resolved::Torsion(group) => {
            group.field.charging(|field| field.curves().steps(&Task::new(problem, group)))
        }
        _ => None,
    };
    explanation.map_or_else(|| vec![explain::OTHER_GROUPS.to_owned()], |steps| steps.lines())
}

/// What a terminal shows while an operation is computed.
fn activity(kind: Kind) -> Activity {
    Activity::begin(match kind {
        Kind::Solve => "solving the equations",
        Kind::Root | Kind::AllRoots => "taking the root",
        Kind::Dlog | Kind::LogInSpan => "taking the log",
        Kind::Basis => "finding a basis",
        Kind::Order => "finding the order",
        Kind::Weil | Kind::Tate => "evaluating the pairing",
    })
}
