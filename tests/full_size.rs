//! Extraction at named primes, one by one and in lanes, against its own laws.

#[path = "../crates/root-extract/tests/curves/support.rs"]
mod support;

use std::io::{Write, stderr};

use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::fp2::internal::{Eight, Emulated};
use root_extract::fp2::{Backend, Field, Fp2, Lanes, P248, P434, P500};
use root_extract::ss_curve::{Curve, Supersingular};
use root_extract::{Batch, Equation, Error, Extractor, NoSolution};

use crate::support::{curve, prepared, problem};

fn check_at_full_size<F: Field, L: Lanes<Field = F>>(field: F, lanes: Option<L>, ell: u64, e: u32) {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let new = Extractor::new(&curve(field, false, 1), ell, e).unwrap();
    let (prepared, other) = (prepared(&new), new.on_curve(&curve(field, false, 2)).unwrap());
    let mut equations: Vec<_> =
        [0, 1, 2, 7, e / 2, e - 2, e - 1, e].map(|r| problem(&prepared, r, &mut rng)).into();
    for equation in &equations {
        let answer = new.solve(equation).unwrap();
        assert!(bool::from(new.verify(&[*equation], &answer)));
        assert_eq!(
            [
                new.solve_vartime(equation),
                prepared.solve_vartime(equation),
                prepared.solve(equation)
            ],
            [Ok(answer); 3]
        );
    }
    let foreign = problem(&other, 3, &mut rng);
    let outside = new.basis().torsion().curve().random_point_vartime(&mut rng);
    let bad = [equations[0].point, outside, foreign.point]
        .map(|point| Equation::new(point, ell.into(), 0.into()));
    assert_eq!(
        bad.map(|equation| new.solve(&equation).unwrap_err()),
        [NoSolution::Undisclosed.into(), Error::NotInGroup, Error::DifferentCurves]
    );
    let reason = NoSolution::WrongOrder { prime: ell, equation: 0, found: e, needed: e - 1 };
    assert_eq!(new.solve_vartime(&bad[0]), Err(reason.into()));

    #[allow(clippy::explicit_write, reason = "the harness would hide `eprintln!`")]
    if lanes.is_none() {
        writeln!(stderr(), "skipped: lanes at {field:?}, which this CPU lacks").unwrap();
    }
    equations.splice(2..2, bad);
    equations.push(equations[1]);
    let expected: Vec<_> = equations.iter().map(|equation| prepared.solve(equation)).collect();
    let batch = Batch::with_lanes(&prepared, lanes);
    assert!(batch.table_size() <= 4_000_000);
    for size in [0, 1, 10, 12] {
        assert_eq!(batch.solve(&equations[..size]), expected[..size]);
    }
    let smaller = Extractor::new(new.basis().torsion().supersingular(), ell, e - 1).unwrap();
    let problems = [
        (&new, &equations[0]),
        (&other, &foreign),
        (&smaller, &equations[1]),
        (&prepared, &equations[3]),
        (&other, &equations[0]),
        (&prepared, &equations[6]),
        (&other, &foreign),
        (&new, &equations[7]),
    ];
    assert_eq!(
        batch.solve_across_curves(&problems),
        problems.map(|(extractor, equation)| extractor.solve(equation))
    );

    let points: Vec<_> = equations.iter().map(|equation| equation.point).collect();
    let multiples: Vec<_> =
        equations.iter().map(|equation| (equation.point, equation.coefficients[0])).collect();
    let unprepared = Batch::with_lanes(&new, lanes);
    assert_eq!(unprepared.solve(&equations), expected);
    for batch in [&batch, &unprepared] {
        assert!(
            batch
                .log(&points)
                .into_iter()
                .eq(points.iter().map(|point| Ok(new.basis().log(point)?)))
        );
        assert!(
            batch
                .root(&multiples)
                .into_iter()
                .eq(multiples.iter().map(|(point, k)| new.root(point, k)))
        );
    }

    // Beside the random curves: an ordinary one, a twist, and A = 0, which has no entangled basis.
    let [ordinary, zero] = [5, 0].map(|a| Curve::montgomery(Fp2::from_u64(field, a)).unwrap());
    let (own, twist) = (new.basis().torsion().curve(), curve(field, true, 1));
    let at_zero =
        problem(&new.on_curve(&Supersingular::new(zero.clone()).unwrap()).unwrap(), 1, &mut rng);
    let trivial =
        [&ordinary, twist.curve()].map(|curve| Equation::new(curve.identity(), 0.into(), 0.into()));
    let mut problems =
        vec![(&ordinary, &trivial[0]), (twist.curve(), &trivial[1]), (&zero, &at_zero)];
    problems.push((other.basis().torsion().curve(), &foreign));
    problems.extend(equations.iter().map(|equation| (own, equation)));
    let one_by_one = |&(curve, equation): &(&Curve<F>, _)| {
        new.on_curve(&Supersingular::new(curve.clone())?)?.solve(equation)
    };
    assert!(batch.solve_on_new_curves(&problems).into_iter().eq(problems.iter().map(one_by_one)));
}

#[test]
fn every_method_gives_the_same_verified_answer_at_full_size() {
    check_at_full_size(P248, P248.wide(), 2, 248);
    check_at_full_size(P434, P434.wide(), 3, 137);
    // Answers do not depend on the back end, so the other tests may see it change.
    if Backend::fastest() == Backend::Ifma {
        Backend::Avx2.activate().unwrap();
        check_at_full_size(P248, P248.wide(), 2, 248);
    }
}

#[test]
fn a_root_is_extracted_in_all_of_the_torsion_at_p500() {
    let (extractor, mut rng) =
        (Extractor::new(&curve(P500, false, 1), 2, 500).unwrap(), ChaCha8Rng::seed_from_u64(6));
    let torsion = extractor.basis().torsion();
    for equation in [0, 3, 250].map(|r| problem(&extractor, r, &mut rng)) {
        let ([p, q], [m, n]) = (extractor.solve(&equation).unwrap(), equation.coefficients);
        assert_eq!(p * m + q * n, equation.point);
        assert!(bool::from(torsion.is_basis(&[p, q])));
    }
}

root_extract::fp2::named_prime!(Small = "2^20 * 3^11 * 1973^5 * 24 - 1";);

#[test]
fn emulated_lanes_give_the_same_answers() {
    check_at_full_size(Small, Eight::<Small, _>::new(Emulated), 2, 20);
    check_at_full_size(Small, Eight::<Small, _>::new(Emulated), 3, 11);
    let extractor = Extractor::new(&curve(Small, false, 1), 1973, 5).unwrap();
    let equations = [0, 1, 4].map(|r| problem(&extractor, r, &mut ChaCha8Rng::seed_from_u64(4)));
    let batch = Batch::with_lanes(&prepared(&extractor), Eight::<Small, _>::new(Emulated));
    assert_eq!(
        batch.solve(&equations),
        equations.map(|equation| Ok(extractor.solve_vartime(&equation).unwrap()))
    );
}
