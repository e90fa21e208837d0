//! `root-extract` in one E\[ℓ^e\], and the layers under it that depend on ℓ.

use fp2::Field;
use fp2::crypto_bigint::Uint;
use root_extract::{Equation, Extractor};
use ss_curve::{Point, Supersingular};
use subtle::ConstantTimeEq;

use super::{curve, logs, x_line};
use crate::fixture::Problems;
use crate::report::{check, refused, subject, wiped};
use crate::secret::{SecretRng, hide, hide_equation, hide_point};

/// Secret problems of every kind.
pub struct Inputs<F: Field> {
    pub solution: [Point<F>; 2],
    /// With r = 0, and with r = 1.
    pub equations: [Equation<F>; 2],
    /// Invertible, and singular.
    pub systems: [[Equation<F>; 2]; 2],
    pub unsolvable: Equation<F>,
    /// Its point is not in the subgroup.
    pub invalid: Equation<F>,
}

impl<F: Field> Inputs<F> {
    pub fn new(problems: &mut Problems<F>) -> Self {
        let curve = problems.curve().clone();
        let secret = |equation| hide_equation(&curve, &equation);
        let outsider = (1..)
            .map(|_| curve.random_point_vartime(&mut problems.rng))
            .find(|point| !bool::from(problems.extractor.basis().torsion().contains(point)))
            .unwrap();
        Self {
            solution: problems.solution.map(|point| hide_point(&curve, &point)),
            equations: [problems.equation([0, 0]), problems.equation([1, 1])].map(secret),
            systems: [problems.invertible_system(), problems.singular_system()]
                .map(|system| system.map(secret)),
            unsolvable: secret(Equation::new(problems.solution[0], 0.into(), 0.into())),
            invalid: secret(Equation::new(outsider, 1.into(), 1.into())),
        }
    }
}

pub fn audit<F: Field<Uint = Uint<N>>, const N: usize>(
    name: &str,
    curve: &Supersingular<F>,
    prime: u64,
    exponent: u32,
) {
    subject(&format!("{name}:{prime}"));
    let mut problems = Problems::new(curve, prime, exponent);
    let inputs = Inputs::new(&mut problems);
    let (public, outsider) = (&problems.extractor, &inputs.invalid.point);
    curve::torsion(public.basis().torsion(), &inputs.solution, outsider);
    logs::pairings(curve, problems.ring().modulus(), &inputs.solution);
    x_line::isogenies(public.basis().torsion(), &inputs.solution);
    logs::roots(public.basis().roots());

    let [first, second] = inputs.equations;
    check("Equation::new", &first);
    check("Equation::ct_eq", &first.ct_eq(&second));
    check("Equation::ct_ne", &first.ct_ne(&second));
    check("Equation::eq", &(first == second));
    check("Equation::ne", &(first != second));
    wiped("Equation::zeroize", first);
    check("Extractor::is_solvable", &public.is_solvable(&first));
    check("Extractor::solve", &public.solve(&first));
    let on_new_curve =
        |equation| Extractor::solve_on_new_curve(public.basis().roots(), curve.curve(), equation);
    check("Extractor::solve_on_new_curve", &on_new_curve(&second));
    refused("Extractor::solve_on_new_curve", on_new_curve(&inputs.invalid));
    check("Extractor::verify", &public.verify(&inputs.systems[0], &inputs.solution));
    for basis in logs::bases(public.basis(), &inputs.solution, outsider) {
        let extractor = Extractor::from(basis);
        check("Extractor::from", &extractor.basis().points());
        solve(&extractor, &inputs);
    }
    wipe_steps(&mut problems, &inputs.solution);
}

/// Steps come from a function that leaks, so they are made public and filled with secrets.
fn wipe_steps<F: Field>(problems: &mut Problems<F>, points: &[Point<F>; 2]) {
    let equation = problems.equation([0, 0]);
    let mut steps = problems.extractor.explain_vartime(&[equation]).unwrap();
    (steps.smith_valuations, steps.solution) = (vec![hide(0)], Ok(*points));
    for step in &mut steps.equations {
        (step.order_exponent, step.valuation) = hide((step.order_exponent, step.valuation));
        (step.log, step.root) = (hide(step.log), Some(points[0]));
    }
    wiped("EquationSteps::zeroize", steps.equations[0].clone());
    wiped("Steps::zeroize", steps);
}

fn solve<F: Field<Uint = Uint<N>>, const N: usize>(extractor: &Extractor<F>, inputs: &Inputs<F>) {
    let mut rng = SecretRng::new();
    let equation = &inputs.equations[1];
    check("Extractor::solve", &extractor.solve(equation));
    refused("Extractor::solve", extractor.solve(&inputs.unsolvable));
    refused("Extractor::solve", extractor.solve(&inputs.invalid));
    for system in &inputs.systems {
        check("Extractor::solve_system", &extractor.solve_system(system));
    }
    refused("Extractor::solve_system", extractor.solve_system(&[*equation, inputs.unsolvable]));
    check("Extractor::solve_random", &extractor.solve_random(&[*equation], &mut rng));
    check("Extractor::solve_random", &extractor.solve_random(&inputs.systems[1], &mut rng));
    let k = hide(extractor.basis().torsion().ring().prime().into());
    check("Extractor::root", &extractor.root(&equation.point, &k));
    refused("Extractor::root", extractor.root(&inputs.solution[0], &k));
    check("Extractor::root_random", &extractor.root_random(&equation.point, &k, &mut rng));
}

/// Each way through Algorithm 2 once, a system, a root and an isogeny: all that the shape of a prime bears on.
#[cfg(any(feature = "every-prime", feature = "own-prime"))]
pub fn essentials<F: Field<Uint = Uint<N>>, const N: usize>(
    name: &str,
    curve: &Supersingular<F>,
    prime: u64,
    exponent: u32,
) {
    subject(&format!("{name}:{prime}"));
    let mut problems = Problems::new(curve, prime, exponent);
    let (inputs, extractor) = (Inputs::new(&mut problems), &mut problems.extractor);
    let equation = &inputs.equations[1];
    x_line::isogenies(extractor.basis().torsion(), &inputs.solution);
    check(
        "Extractor::solve_on_new_curve",
        &Extractor::solve_on_new_curve(extractor.basis().roots(), curve.curve(), equation),
    );
    extractor.prepare().unwrap();
    check("Extractor::solve", &extractor.solve(equation));
    check("Extractor::solve_system", &extractor.solve_system(&inputs.systems[1]));
    check("Extractor::root", &extractor.root(&equation.point, &hide(prime.into())));
}
