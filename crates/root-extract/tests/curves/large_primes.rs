//! Primes above 2^32, where logs take Pollard's rho method and are avoided when they can be.

use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::fp2::crypto_bigint::U64;
use root_extract::fp2::{Fp2, RuntimePrime};
use root_extract::group::{CurveGroup, Equation, Group, Over, RationalPoints, Solver, Units};
use root_extract::ss_curve::Supersingular;
use root_extract::{Error, NoSolution};

const MEDIUM: u64 = (1 << 32) + 15;
const LARGE: u64 = (1 << 55) + 3;

/// Solves a system that a random basis satisfies, with these rows cut to the rank.
fn check_solving<G: Group<Uint = U64>>(solver: &Solver<'_, G>, rows: &[[u64; 2]]) {
    let (group, rng) = (solver.group(), &mut ChaCha8Rng::seed_from_u64(1));
    let hidden = solver.solve_random_vartime(&[], rng).unwrap();
    let equation = |row: &[u64; 2]| {
        let scalars = &row.map(U64::from)[..hidden.len()];
        Equation::new(group.linear_combination(scalars, &hidden), scalars)
    };
    let mut equations: Vec<_> = rows.iter().map(equation).collect();
    for basis in [solver.solve_vartime(&equations), solver.solve_random_vartime(&equations, rng)] {
        assert_eq!(solver.verify_vartime(&equations, &basis.unwrap()), Ok(true));
    }
    equations.push(Equation::new(
        group.multiply_vartime(&equations[0].point, &13u64.into()),
        equations[0].coefficients.clone(),
    ));
    assert!(matches!(
        solver.solve_vartime(&equations),
        Err(Error::NoSolution(NoSolution::AtLargePrime { .. }))
    ));
}

#[test]
fn independent_equations_need_no_log() {
    let field = &RuntimePrime::new(&U64::from(LARGE * 168 - 1)).unwrap();
    let curve = Supersingular::with_complex_multiplication(field).unwrap();
    let solver = Solver::new(CurveGroup::torsion(&curve, &(4 * LARGE).into()).unwrap()).unwrap();
    for rows in
        [&[[5, 7]][..], &[[1, 0]], &[[2, LARGE]], &[[1, 2], [3, 5]], &[[1, 2], [0, 0], [3, 6]]]
    {
        check_solving(&solver, rows);
    }
    let [p, q] = solver.basis_vartime().unwrap()[..] else { panic!() };
    let weak = [p, p + q.multiply_vartime(&U64::from(LARGE))];
    assert_eq!(solver.verify_vartime(&[], &weak), Ok(false));
    assert!(matches!(solver.complete_basis_vartime(&(weak[1] - p)), Err(Error::NoSolution(_))));
    assert!(matches!(solver.log_vartime(&p, &[p, q]), Err(Error::TooLarge(_))));

    let points = RationalPoints::new_vartime(curve.curve(), Over::Fp, &U64::from(LARGE * 168));
    check_solving(&Solver::new(points.unwrap()).unwrap(), &[[5, 7]]);
}

#[test]
fn rho_finds_logs_and_ends_outside_the_span() {
    let field = &RuntimePrime::new(&U64::from(MEDIUM * 12 - 1)).unwrap();
    let (curve, log) =
        (Supersingular::with_complex_multiplication(field).unwrap(), U64::from(3_141_592_653u64));
    let solver = Solver::new(CurveGroup::torsion(&curve, &MEDIUM.into()).unwrap()).unwrap();
    let [p, q] = solver.solve_random_vartime(&[], &mut ChaCha8Rng::seed_from_u64(2)).unwrap()[..]
    else {
        panic!()
    };
    assert_eq!(solver.log_in_span_vartime(&(p * log), &[p]), Ok(vec![log]));
    assert_eq!(solver.log_in_span_vartime(&q, &[p]), Err(NoSolution::OutsideSpan.into()));

    // With the primes that have tables, in one chart.
    let whole = Solver::new(CurveGroup::new(&curve)).unwrap();
    let basis = whole.solve_random_vartime(&[], &mut ChaCha8Rng::seed_from_u64(3)).unwrap();
    let logs = [log, U64::from(5 * MEDIUM + 7)];
    assert_eq!(
        whole.log_vartime(&(basis[0] * logs[0] + basis[1] * logs[1]), &basis),
        Ok(logs.into())
    );
    let root = whole.root_vartime(&(basis[0] * U64::from(2 * MEDIUM)), &U64::from(2 * MEDIUM));
    assert_eq!(root.unwrap() * U64::from(2 * MEDIUM), basis[0] * U64::from(2 * MEDIUM));

    let points = RationalPoints::new_vartime(curve.curve(), Over::Fp, &U64::from(MEDIUM * 12));
    let solver = Solver::new(points.unwrap()).unwrap();
    let p = solver.basis_vartime().unwrap()[0];
    assert_eq!(solver.log_in_span_vartime(&(p * log), &[p]), Ok(vec![log]));
}

#[test]
fn the_log_of_724_to_the_base_64_modulo_3571_is_123() {
    let field = &RuntimePrime::new(&U64::from(3571u16)).unwrap();
    let solver = Solver::new(Units::<_, U64>::new_vartime(field).unwrap()).unwrap();
    let log = |n| solver.log_in_span_vartime(&Fp2::from_u64(field, n), &[Fp2::from_u64(field, 64)]);
    assert_eq!((log(724), log(2)), (Ok(vec![123u64.into()]), Err(NoSolution::OutsideSpan.into())));
}
