//! The operations in E\[ℓ^e\], by the paper's algorithms.

use num_bigint::BigUint;
use root_extract::fp2::Field;
use root_extract::ss_curve::{self, Point};
use root_extract::{Equation, Error, Extractor, NoSolution};

use super::opened::Opened;
use super::tables::{HeldBasis, Tables};
use crate::answer::Outcome;
use crate::factor::PrimePower;
use crate::fault::Fault;
use crate::integer::widen;
use crate::request::Kind;
use crate::solve::explain::{EquationExplanation, Explanation};
use crate::solve::group::{Notation, Operands, basis_outcome, coefficients};

pub(super) fn answer<F: Field>(
    tables: &Tables<F>,
    opened: &Opened<F>,
    power: PrimePower,
) -> Result<Outcome, Fault> {
    let Opened { task, points, operands: Operands { elements, scalars }, .. } = opened;
    let constant_time = task.settings.constant_time;
    // These need no log, and so no tables.
    match (task.kind, task.settings.seed) {
        (Kind::Order, _) => {
            let exponent = opened.torsion(power)?.order_exponent(&elements[0])?;
            return Ok(Outcome::Order(BigUint::from(power.prime).pow(exponent)));
        }
        (Kind::Basis, None) => return outcome(opened, &basis(opened, power)?),
        _ => {}
    }

    let kept = tables.basis(opened, power)?;
    let extractor = kept.extractor(task.has_company);
    Ok(match task.kind {
        Kind::Dlog if constant_time => coefficients(&extractor.basis().log(&elements[0])?),
        Kind::Dlog => coefficients(&extractor.basis().log_vartime(&elements[0])?),
        Kind::Root => {
            let (point, k) = (&elements[0], &scalars[0]);
            Outcome::Root(points.write(&match (task.rng(), constant_time) {
                (None, true) => extractor.root(point, k),
                (None, false) => extractor.root_vartime(point, k),
                (Some(mut rng), true) => extractor.root_random(point, k, &mut rng),
                (Some(mut rng), false) => extractor.root_random_vartime(point, k, &mut rng),
            }?))
        }
        _ => {
            let equations = equations(opened);
            outcome(
                opened,
                &match (task.rng(), constant_time) {
                    (None, true) => extractor.solve_system(&equations),
                    (None, false) => extractor.solve_system_vartime(&equations),
                    (Some(mut rng), true) => extractor.solve_random(&equations, &mut rng),
                    (Some(mut rng), false) => extractor.solve_random_vartime(&equations, &mut rng),
                }?,
            )?
        }
    })
}

#[inline(never)]
fn outcome<F: Field>(opened: &Opened<F>, basis: &[Point<F>; 2]) -> Result<Outcome, Fault> {
    let orders = || Ok(vec![opened.task.group.order.clone(); 2]);
    basis_outcome(opened.task.kind, opened.points.write_all(basis), &orders)
}

#[inline(never)]
fn equations<F: Field>(opened: &Opened<F>) -> Vec<Equation<F>> {
    let rows = opened.operands.equations().into_iter();
    rows.map(|row| Equation::new(row.point, row.coefficients[0], row.coefficients[1])).collect()
}

/// The curve's basis, or one that starts with the task's point.
fn basis<F: Field>(opened: &Opened<F>, power: PrimePower) -> Result<[Point<F>; 2], Fault> {
    let torsion = opened.torsion(power)?;
    let Some(first) = opened.operands.elements.first() else { return Ok(torsion.basis()) };
    let reason = match torsion.complete(first) {
        Err(ss_curve::Error::NotFullOrder) if opened.task.settings.constant_time => {
            NoSolution::Undisclosed
        }
        Err(ss_curve::Error::NotFullOrder) => NoSolution::WrongOrder {
            prime: power.prime,
            equation: 0,
            found: torsion.order_exponent(first)?,
            needed: power.exponent,
        },
        second => return Ok([*first, second?]),
    };
    Err(Error::from(reason).into())
}

/// One problem that is ready for a lane.
struct Lane<'t, F: Field> {
    opened: Opened<'t, F>,
    kept: HeldBasis<F>,
    equation: Equation<F>,
}

/// Fills in the `results` of `TunedCurves::solve_in_lanes` that are missing, for the tasks that `open`.
pub(super) fn solve_in_lanes<'t, F: Field + 't>(
    tables: &Tables<F>,
    open: &dyn Fn(usize) -> Option<Opened<'t, F>>,
    results: &mut [Option<Result<Outcome, Fault>>],
) {
    let mut lanes = Vec::new();
    for index in (0..results.len()).filter(|&index| results[index].is_none()) {
        let Some(opened) = open(index) else { continue };
        let Some(Ok(kept)) = opened.task.prime_power.map(|power| tables.basis(&opened, power))
        else {
            continue;
        };
        lanes.push((index, Lane { equation: equations(&opened)[0], opened, kept }));
    }

    let Some((_, first)) = lanes.first() else { return };
    let batch = first.kept.batch(first.opened.task.has_company);
    let solutions = if first.opened.task.has_company {
        batch.solve(&lanes.iter().map(|(_, lane)| lane.equation).collect::<Vec<Equation<F>>>())
    } else {
        let problems = lanes.iter().map(|(_, lane)| (&lane.kept.plain, &lane.equation));
        batch.solve_across_curves(&problems.collect::<Vec<(&Extractor<F>, &Equation<F>)>>())
    };
    for ((index, Lane { opened, .. }), solution) in lanes.iter().zip(solutions) {
        results[*index] = match solution {
            Ok(basis) => Some(outcome(opened, &basis)),
            Err(error) if opened.task.settings.constant_time => {
                opened.task.prime_power.map(|power| Err(opened.blame_in(power, error.into())))
            }
            // Lanes give no reason, so the problem is asked again alone.
            Err(_) => None,
        };
    }
}

pub(super) fn steps<F: Field>(
    tables: &Tables<F>,
    opened: &Opened<F>,
    power: PrimePower,
) -> Result<Explanation, Fault> {
    let kept = tables.basis(opened, power)?;
    let steps = kept.plain.explain_vartime(&equations(opened))?;
    let known = kept.plain.basis();
    let mut equations = Vec::new();
    for equation in &steps.equations {
        equations.push(EquationExplanation {
            order_exponent: equation.order_exponent,
            valuation: equation.valuation,
            log: [widen(&equation.log[0]), widen(&equation.log[1])],
            root: equation.root.as_ref().map(|root| opened.points.write(root)),
        });
    }
    Ok(Explanation {
        torsion: power,
        case: steps.case,
        known_basis: known.points().each_ref().map(|point| opened.points.write(point)),
        equations,
        is_solvable: steps.solution.is_ok(),
        smith_valuations: steps.smith_valuations,
    })
}
