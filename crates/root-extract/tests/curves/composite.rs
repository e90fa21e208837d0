//! E[N] for an N with many primes, which is charted at all of them at once. Every answer is checked
//! by the group law alone.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use root_extract::Error;
use root_extract::fp2::{Fp2, RuntimePrime};
use root_extract::group::{CurveGroup, Equation, Group, Product, Solver};
use root_extract::ss_curve::{Curve, Model, Point, Supersingular};
use zle_arith::crypto_bigint::U64;

use crate::support::curve;

type Small<'a> = &'a RuntimePrime<1>;

fn times<'a>(k: u64, point: &Point<Small<'a>>) -> Point<Small<'a>> {
    point * U64::from(k)
}

fn primes_of(n: u64) -> impl Iterator<Item = u64> {
    (2..2000).filter(move |&ell| n.is_multiple_of(ell) && (2..ell).all(|k| ell % k != 0))
}

/// At each prime, the parts of order ℓ are not zero, and neither is a multiple of the other.
fn is_basis(n: u64, basis: &[Point<Small<'_>>]) -> bool {
    let is_zero = |point: Point<_>| bool::from(point.is_identity());
    basis.iter().all(|point| is_zero(times(n, point)))
        && primes_of(n).all(|ell| {
            let [p, q] = [0, 1].map(|k| times(n / ell, &basis[k]));
            let mut multiples = std::iter::successors(Some(times(0, &p)), |sum| Some(sum + p));
            !is_zero(p) && multiples.by_ref().take(ell as usize).all(|multiple| multiple != q)
        })
}

fn check(curve: &Supersingular<Small<'_>>, n: u64, rng: &mut ChaCha8Rng) {
    let solver = Solver::new(CurveGroup::torsion(curve, &n.into()).unwrap()).unwrap();
    assert!(is_basis(n, &solver.basis().unwrap()));
    let hidden = solver.solve_random(&[], rng).unwrap();
    assert!(is_basis(n, &hidden));
    let primes: Vec<_> = primes_of(n).collect();
    let some_primes = primes.iter().filter(|_| rng.next_u32().is_multiple_of(2)).product::<u64>();

    for divisor in [1, some_primes, n] {
        let [a, b] = [0; 2].map(|_| rng.next_u64() % (n / divisor) * divisor);
        let point = times(a, &hidden[0]) + times(b, &hidden[1]);
        let log = Ok(vec![a.into(), b.into()]);
        assert_eq!(
            (&solver.log(&point, &hidden), &solver.log_vartime(&point, &hidden)),
            (&log, &log)
        );

        let equations = [Equation::new(point, [a.into(), b.into()])];
        let basis = solver.solve(&equations).unwrap();
        assert!(is_basis(n, &basis) && times(a, &basis[0]) + times(b, &basis[1]) == point);
        assert_eq!(solver.solve_vartime(&equations), Ok(basis));

        let root = solver.root(&point, &divisor.into()).unwrap();
        assert_eq!(
            (times(divisor, &root), solver.root_vartime(&point, &divisor.into())),
            (point, Ok(root))
        );

        let order = u64::from(solver.order(&point).unwrap());
        let kills = |k| bool::from(times(k, &point).is_identity());
        assert!(kills(order) && primes_of(order).all(|ell| !kills(order / ell)));
    }

    for &ell in [primes[0], primes[primes.len() - 1]].iter() {
        // These fail at one prime alone.
        let weak = [hidden[0], hidden[0] + times(ell, &hidden[1])];
        assert_eq!(solver.log(&hidden[0], &weak), Err(Error::NotABasis));
        assert!(matches!(solver.root(&hidden[0], &ell.into()), Err(Error::NoSolution(_))));
        assert!(matches!(
            solver.complete_basis(&times(ell, &hidden[0])),
            Err(Error::NoSolution(_))
        ));
    }

    let outside = curve.curve().random_point_vartime(rng);
    if !bool::from(times(n, &outside).is_identity()) {
        let errors = [
            solver.log(&outside, &hidden).err(),
            solver.log(&hidden[0], &[outside, hidden[1]]).err(),
            solver.log(&hidden[0], &[hidden[0], outside]).err(),
            solver.complete_basis(&outside).err(),
            solver.root(&outside, &U64::ONE).err(),
            solver.root_vartime(&outside, &U64::ONE).err(),
            solver.order(&outside).err(),
        ];
        assert_eq!(errors, [Some(Error::NotInGroup); 7]);
    }
}

/// The primes are small, so the search for a basis often has to try again at some of them.
#[test]
fn every_question_has_its_answer_in_composite_torsion() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let smooth = 8 * 81 * 25 * 49 * 11 * 13 * 17 * 19 * 23;
    let cases: [(u64, bool, &[u64]); 4] = [
        // All of the curve, odd parts with and without a prime of the cofactor, and one odd prime.
        (
            smooth * 10 - 1,
            false,
            &[smooth * 10, smooth / 8, 9 * 5 * 7 * 11, 4 * 81 * 25, 8 * 81, 2 * 3],
        ),
        (smooth + 1, true, &[smooth, 81 * 25 * 13, 2 * 3 * 5]),
        (59, false, &[60, 15]),
        (211, true, &[210, 105, 21]),
    ];
    for (p, twisted, orders) in cases {
        let field = &RuntimePrime::new(&U64::from(p)).unwrap();
        for seed in 0..6 {
            let curve = curve(field, twisted, seed);
            orders.iter().for_each(|&n| check(&curve, n, rng));
        }
    }
}

/// Over Fp, the basis has a point in each eigenspace of Frobenius.
#[test]
fn every_question_has_its_answer_on_curves_over_fp() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    // With the whole power of each odd prime and with less, with some primes only, and with 2.
    for (p, orders) in [
        (59_u64, &[15, 60][..]),
        (419, &[105, 420, 21]),
        (15359, &[15, 60]),
        ((315 << 22) - 1, &[315, 105, 63, 8 * 9]),
    ] {
        let field = &RuntimePrime::new(&U64::from(p)).unwrap();
        let models = (0..p.min(4000)).flat_map(|a| Curve::montgomery(Fp2::from_u64(field, a)));
        let mut curves: Vec<_> = models.flat_map(Supersingular::new).take(12).collect();
        assert!(curves.len() > 1);
        // The two with a distortion map, for a B that is a square and for one that is not.
        for (a, b) in [(0, 4), (0, p - 4), (6, 1), (6, 4), (6, p - 4)] {
            let [a, b] = [a, b].map(|n| Fp2::from_u64(field, n));
            curves
                .push(Supersingular::new(Curve::new(Model::Montgomery([a, b])).unwrap()).unwrap());
        }
        for curve in &curves {
            orders.iter().for_each(|&n| check(curve, n, rng));
            let group = CurveGroup::torsion(curve, &orders[0].into()).unwrap();
            let basis = Solver::new(group).unwrap().basis().unwrap();
            let [[x1, y1], [x2, y2]] =
                [0, 1].map(|k| curve.curve().coordinates(&basis[k]).unwrap().unwrap());
            assert_eq!([x1, y1, x2, -y2].map(|part| part.conjugate()), [x1, y1, x2, y2]);
        }
    }
}

#[test]
fn a_product_of_composite_torsions_has_a_basis_of_their_bases() {
    let field = &RuntimePrime::new(&U64::from(419u16)).unwrap();
    let (first, second) = (curve(field, false, 1), curve(field, false, 2));
    let part = |curve, n: u64| CurveGroup::torsion(curve, &n.into()).unwrap();
    let solver = Solver::new(Product::new(part(&first, 420), part(&second, 15)).unwrap()).unwrap();
    let (group, rng) = (solver.group(), &mut ChaCha8Rng::seed_from_u64(2));
    assert_eq!(solver.orders_vartime(), Ok([420u64, 420, 15, 15].map(U64::from).to_vec()));
    let (basis, log) = (solver.solve_random(&[], rng).unwrap(), [399u64, 70, 14, 5].map(U64::from));
    assert_eq!(solver.log(&group.linear_combination(&log, &basis), &basis), Ok(log.to_vec()));
}
