//! `Batch`, on any lanes or none.

use fp2::{Field, Lanes};
use ph2d::Basis;
use root_extract::{Batch, Equation, Error, Extractor};
use ss_curve::Supersingular;

use super::extraction::Inputs;
use crate::fixture::{self, Problems};
use crate::report::{check, refused, subject};
use crate::secret::Observe;

/// Enough for a group of lanes: four solvable equations, an unsolvable one and an invalid one.
type Mixture<F> = [Equation<F>; 6];

/// Each method on the `lanes`, or one by one without them.
pub fn audit<F: Field<Uint: Observe>, L: Lanes<Field = F>>(
    name: &str,
    curve: &Supersingular<F>,
    (prime, exponent): (u64, u32),
    lanes: Option<L>,
) {
    subject(&format!("{name}:{prime}"));
    let (mut here, own) = mixture(curve, prime, exponent);
    let (there, other) = mixture(&fixture::neighbour(curve), prime, exponent);
    let batch = Batch::with_lanes(&here, lanes);
    let across: [_; 6] =
        std::array::from_fn(|j| if j % 2 == 0 { (&here, &own[j]) } else { (&there, &other[j]) });
    check_batch("Batch::solve_across_curves", 4, batch.solve_across_curves(&across));
    let on_curves =
        across.map(|(extractor, equation)| (extractor.basis().torsion().curve(), equation));
    check_batch("Batch::solve_on_new_curves", 4, batch.solve_on_new_curves(&on_curves));

    here.prepare().unwrap();
    check("Extractor::prepare", &here.basis().points());
    let batch = Batch::with_lanes(&here, lanes);
    check_batch("Batch::solve", 4, batch.solve(&own));
    check_batch("Batch::log", 5, batch.log(&own.map(|equation| equation.point)));
    let multiples = own.map(|equation| (equation.point, equation.coefficients[0]));
    check_batch("Batch::root", 4, batch.root(&multiples));
    if lanes.is_none() {
        check_batch("Batch::new", 4, Batch::new(&here).solve(&own));
    }
}

/// One group of extractions, on the back end's own lanes.
#[cfg(feature = "every-prime")]
pub fn essentials<F: Field>(name: &str, curve: &Supersingular<F>, (prime, exponent): (u64, u32)) {
    subject(&format!("{name}-lanes:{prime}"));
    let (extractor, equations) = mixture(curve, prime, exponent);
    check_batch("Batch::solve", 4, Batch::new(&extractor).solve(&equations));
}

/// An extractor with a secret basis, and secret equations for it.
fn mixture<F: Field>(
    curve: &Supersingular<F>,
    prime: u64,
    exponent: u32,
) -> (Extractor<F>, Mixture<F>) {
    let mut problems = Problems::new(curve, prime, exponent);
    let Inputs { solution, equations: [first, second], unsolvable, invalid, .. } =
        Inputs::new(&mut problems);
    let known = problems.extractor.basis();
    let secret = Basis::new(known.torsion(), known.roots(), &solution).unwrap();
    (secret.into(), [first, second, second, first, unsolvable, invalid])
}

/// The answers to a [`Mixture`], of which the first `count` exist.
fn check_batch<T: Observe>(function: &str, count: usize, mut answers: Vec<Result<T, Error>>) {
    let failures = answers.split_off(count);
    refused(function, failures.into_iter().flatten().next().ok_or(()));
    check(function, &answers);
}
