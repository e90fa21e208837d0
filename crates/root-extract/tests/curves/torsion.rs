//! The algorithms on curves, against enumeration of all bases and against each other.

use std::collections::{HashMap, HashSet};

use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::fp2::crypto_bigint::U64;

use root_extract::fp2::RuntimePrime;
use root_extract::group::{self, CurveGroup, Group, Product, Solver, Units};
use root_extract::ss_curve::{Point, Supersingular};
use root_extract::{Case, Equation, Error, Extractor, NoSolution};

use crate::support::{curve, prepared, problem};

type Tiny<'a> = &'a RuntimePrime<1>;

/// E[n] by its addition table, which owes nothing to logs or pairings.
struct Enumeration<'a> {
    n: usize,
    points: Vec<Point<Tiny<'a>>>,
    /// For each basis, the index of mP + nQ at m + n·`n`.
    bases: HashMap<[usize; 2], Vec<usize>>,
}

impl<'a> Enumeration<'a> {
    fn new(curve: &Supersingular<Tiny<'a>>, n: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let group = CurveGroup::torsion(curve, &U64::from(n as u64)).unwrap();
        let mut points = vec![];
        while points.len() < n * n {
            let point = group.random(&mut rng);
            points.extend((!points.contains(&point)).then_some(point));
        }
        let index = |point| points.iter().position(|other| *other == point).unwrap();
        let sums: Vec<Vec<_>> =
            points.iter().map(|p| points.iter().map(|q| index(p + q)).collect()).collect();
        let times = |k, p| (0..k).fold(index(curve.curve().identity()), |sum, _| sums[sum][p]);
        let multiples: Vec<Vec<_>> =
            (0..n * n).map(|p| (0..n).map(|k| times(k, p)).collect()).collect();
        let spans = (0..n.pow(4)).map(|k| [k % (n * n), k / (n * n)]).map(|[p, q]| {
            (
                [p, q],
                (0..n * n)
                    .map(|k| sums[multiples[p][k % n]][multiples[q][k / n]])
                    .collect::<Vec<_>>(),
            )
        });
        let bases =
            spans.filter(|(_, span)| span.iter().collect::<HashSet<_>>().len() == n * n).collect();
        Self { n, points, bases }
    }

    fn equation(&self, (point, row): (usize, usize)) -> Equation<Tiny<'a>> {
        Equation::new(
            self.points[point],
            U64::from((row % self.n) as u64),
            U64::from((row / self.n) as u64),
        )
    }

    fn indices(&self, basis: &[Point<Tiny<'a>>; 2]) -> [usize; 2] {
        basis.map(|point| self.points.iter().position(|other| *other == point).unwrap())
    }

    /// Checks an answer to equations given as (point, row of coefficients).
    fn check(
        &self,
        system: &[(usize, usize)],
        is_solvable: bool,
        answer: &Result<[Point<Tiny<'a>>; 2], Error>,
    ) {
        match answer {
            Ok(basis) => assert!(
                system.iter().all(|&(point, row)| self.bases[&self.indices(basis)][row] == point)
            ),
            Err(error) => assert!(
                !is_solvable && matches!(error, Error::NoSolution(_)),
                "{system:?}: {error}"
            ),
        }
    }
}

#[test]
fn one_equation_agrees_with_enumeration() {
    for (p, twisted, ell, e) in [
        (7u64, false, 2u64, 3),
        (47, false, 2, 2),
        (7, true, 2, 1),
        (71, false, 3, 2),
        (19, true, 3, 2),
        (107, false, 3, 1),
    ] {
        let field = &RuntimePrime::new(&U64::from(p)).unwrap();
        let curve = curve(field, twisted, 1);
        let all = Enumeration::new(&curve, ell.pow(e) as usize);
        let solvable: HashSet<_> =
            all.bases.values().flat_map(|span| span.iter().copied().zip(0..)).collect();
        let new = Extractor::new(&curve, ell, e).unwrap();
        let prepared = prepared(&new);
        for problem in (0..all.n.pow(4)).map(|k| (k % all.points.len(), k / all.points.len())) {
            let (equation, is_solvable) = (all.equation(problem), solvable.contains(&problem));
            let answer = new.solve(&equation);
            all.check(&[problem], is_solvable, &answer);
            assert_eq!(new.is_solvable(&equation).map(bool::from), Ok(is_solvable));
            assert_eq!(prepared.solve(&equation), answer);
            for answer_in_variable_time in
                [new.solve_vartime(&equation), prepared.solve_vartime(&equation)]
            {
                assert_eq!(answer_in_variable_time.ok(), answer.ok());
                assert!(matches!(
                    answer_in_variable_time,
                    Ok(_) | Err(Error::NoSolution(NoSolution::WrongOrder { .. }))
                ));
            }
            if problem.1 < all.n {
                let (point, k) = (equation.point, equation.coefficients[0]);
                let root = new.root(&point, &k).ok();
                assert_eq!(
                    root.map(|root| root * k),
                    all.points.iter().map(|root| root * k).find(|multiple| *multiple == point)
                );
                assert_eq!(
                    (new.root_vartime(&point, &k).ok(), prepared.root_vartime(&point, &k).ok()),
                    (root, root)
                );
            }
        }
    }
}

#[test]
fn every_system_of_two_equations_in_the_four_torsion_agrees_with_enumeration() {
    let field = &RuntimePrime::new(&U64::from(11u8)).unwrap();
    let curve = curve(field, false, 1);
    let (all, extractor) = (Enumeration::new(&curve, 4), Extractor::new(&curve, 2, 2).unwrap());
    let solvable: HashSet<_> = all
        .bases
        .values()
        .flat_map(|span| (0..256).map(|k| [(span[k % 16], k % 16), (span[k / 16], k / 16)]))
        .collect();
    assert_eq!(all.bases.len(), 96);
    for system in (0..1 << 16).map(|k| [(k & 15, k >> 4 & 15), (k >> 8 & 15, k >> 12)]) {
        let equations = system.map(|equation| all.equation(equation));
        let answer = extractor.solve_system(&equations);
        all.check(&system, solvable.contains(&system), &answer);
        if answer.is_ok() || system[0].1 == 1 {
            assert_eq!(extractor.solve_system_vartime(&equations).ok(), answer.ok());
        }
    }
}

#[test]
fn random_answers_reach_every_solution_and_verify_accepts_no_other() {
    let field = &RuntimePrime::new(&U64::from(11u8)).unwrap();
    let curve = curve(field, false, 1);
    let (all, extractor) = (Enumeration::new(&curve, 4), Extractor::new(&curve, 2, 2).unwrap());
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let point = all.bases[&all.indices(&extractor.basis().points())][2];
    let equations = [all.equation((point, 2))];
    let solutions: HashSet<_> =
        all.bases.iter().filter(|(_, span)| span[2] == point).map(|(basis, _)| *basis).collect();
    let drawn: HashSet<_> = (0..400)
        .map(|_| all.indices(&extractor.solve_random(&equations, &mut rng).unwrap()))
        .collect();
    assert_eq!(drawn, solutions);
    for pair in (0..256).map(|k| [k % 16, k / 16]) {
        assert_eq!(
            bool::from(extractor.verify(&equations, &pair.map(|k| all.points[k]))),
            solutions.contains(&pair)
        );
    }
    let roots: HashSet<_> = (0..60)
        .map(|_| {
            all.indices(
                &[extractor.root_random(&all.points[point], &U64::from(2u8), &mut rng).unwrap(); 2],
            )
        })
        .collect();
    assert_eq!(roots.len(), 4);
    assert!(roots.iter().all(|&[root, _]| all.points[root] * U64::from(2u8) == all.points[point]));
}

/// The two share the logs, and none of the algebra.
#[test]
fn the_extractor_and_the_solver_agree() {
    let field = &smooth();
    let (curve, mut rng) = (curve(field, false, 1), ChaCha8Rng::seed_from_u64(7));
    for (ell, e) in [(2u64, 6), (3, 3), (7, 2)] {
        let extractor = Extractor::new(&curve, ell, e).unwrap();
        let solver = Solver::new(CurveGroup::torsion(&curve, &ell.pow(e).into()).unwrap()).unwrap();
        assert_eq!(solver.basis().unwrap(), extractor.basis().points());
        let mut solved = 0;
        for k in 0..60 {
            let mut ours = vec![problem(&extractor, k % (e + 1), &mut rng)];
            match k % 3 {
                0 => ours[0].point = problem(&extractor, k % 2, &mut rng).point,
                1 => ours.push(problem(&extractor, k % 2, &mut rng)),
                _ => {}
            }
            let theirs: Vec<_> = ours
                .iter()
                .map(|ours| group::Equation::new(ours.point, ours.coefficients))
                .collect();
            match (extractor.solve_system_vartime(&ours), solver.solve_vartime(&theirs)) {
                (Ok(first), Ok(second)) => {
                    assert_eq!(solver.verify_vartime(&theirs, &first), Ok(true));
                    assert!(bool::from(extractor.verify(&ours, &[second[0], second[1]])));
                    solved += 1;
                }
                (first, second) => assert_eq!(first.err(), second.err()),
            }
            let (point, k) = (ours[0].point, ours[0].coefficients[0]);
            assert_eq!(
                extractor.root(&point, &k).ok().map(|x| x * k),
                solver.root(&point, &k).ok().map(|x| x * k)
            );
        }
        assert!((20..60).contains(&solved));
    }
}

fn smooth() -> RuntimePrime<1> {
    RuntimePrime::new(&U64::from((1 << 22) * 3u64.pow(11) * 5u64.pow(7) * 49 - 1)).unwrap()
}

#[test]
fn the_steps_name_the_case_and_its_numbers() {
    let field = &smooth();
    let extractor = Extractor::new(&curve(field, false, 1), 3, 11).unwrap();
    let basis = extractor.basis().points();
    let explain = |rows: &[[u64; 2]]| {
        let equation = |row: &[u64; 2]| {
            Equation::new(
                Point::combine(&row.map(U64::from), &basis).unwrap(),
                row[0].into(),
                row[1].into(),
            )
        };
        extractor.explain_vartime(&rows.iter().map(equation).collect::<Vec<_>>()).unwrap()
    };
    let steps = explain(&[[18, 27]]);
    let first = &steps.equations[0];
    assert_eq!(
        (steps.case, first.order_exponent, first.valuation, first.log),
        (Case::Algorithm2, 9, 2, [18u64, 27].map(U64::from))
    );
    assert_eq!(first.root, Point::combine(&[2u64, 3].map(U64::from), &basis).ok());
    let cases = [
        explain(&[[3, 1]]),
        explain(&[[1, 2], [1, 1]]),
        explain(&[[1, 1], [1, 4]]),
        explain(&[[3, 0], [0, 3]]),
        explain(&[[0, 0]]),
    ];
    assert!(cases.iter().all(|steps| steps.solution.is_ok()));
    assert_eq!(
        cases.map(|steps| steps.case),
        [
            Case::Algorithm1,
            Case::Algorithm3Invertible,
            Case::Algorithm3Singular,
            Case::General,
            Case::General
        ]
    );
}

/// Solves an equation that a random basis satisfies, and takes a root of a multiple.
fn check_group<G: Group>(group: G, coefficients: &[u64], k: u64) {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let solver = Solver::new(group).unwrap();
    let (group, coefficients) =
        (solver.group(), coefficients.iter().map(|&k| k.into()).collect::<Vec<_>>());
    let hidden = solver.solve_random_vartime(&[], &mut rng).unwrap();
    let equations = [group::Equation::new(
        group.linear_combination(&coefficients, &hidden),
        coefficients.clone(),
    )];
    let basis = solver.solve_vartime(&equations).unwrap();
    assert!(bool::from(
        group.equal(&group.linear_combination(&coefficients, &basis), &equations[0].point)
    ));
    assert_eq!(solver.verify_vartime(&equations, &basis), Ok(true));
    assert_eq!(solver.log_vartime(&equations[0].point, &hidden), Ok(coefficients));
    let multiple = group.multiply(&group.random(&mut rng), &k.into());
    assert!(bool::from(group.equal(
        &group.multiply(&solver.root_vartime(&multiple, &k.into()).unwrap(), &k.into()),
        &multiple
    )));
    assert!(matches!(solver.root_vartime(&basis[0], &k.into()), Err(Error::NoSolution(_))));
}

#[test]
fn the_group_solver_works_on_curves_their_products_and_the_units() {
    let field = &smooth();
    let (first, second) = (curve(field, false, 1), curve(field, false, 2));
    check_group(CurveGroup::new(&first), &[3 * 49 * 1024, 35 * 64], 2 * 9 * 11);
    let part = |curve, n: u64| CurveGroup::torsion(curve, &n.into()).unwrap();
    check_group(
        Product::new(part(&first, 1024 * 27), part(&second, 32 * 5)).unwrap(),
        &[24, 6, 2, 20],
        12,
    );
    check_group(
        Units::<_, U64>::new_vartime(&RuntimePrime::new(&U64::from(431u16)).unwrap()).unwrap(),
        &[2 * 9 * 43],
        8 * 3 * 7,
    );
}
