//! The points of any curve: their structure against PARI, and roots and logs against enumeration.

use root_extract::fp2::crypto_bigint::U64;
use root_extract::fp2::{Field, Fp, Fp2, RuntimePrime};
use root_extract::group::{Group, Over, RationalPoints, Solver};
use root_extract::ss_curve::{Curve, Point};
use root_extract::{Error, NoSolution, ph2d};

type Small<'a> = &'a RuntimePrime<1>;
type Points<'a> = RationalPoints<Small<'a>, U64>;

fn element(field: Small<'_>, k: u64) -> Fp2<Small<'_>> {
    let p = u64::from(field.characteristic());
    Fp2::new(Fp::from_u64(field, k % p), Fp::from_u64(field, k / p))
}

fn enumerate<'a>(curve: &Curve<Small<'a>>, q: u64) -> Vec<Point<Small<'a>>> {
    let pairs = (0..q * q).map(|k| [k / q, k % q].map(|k| element(curve.field(), k)));
    pairs.filter_map(|[x, y]| curve.point(&x, &y).ok()).chain([curve.identity()]).collect()
}

/// The roots of one of `all` the points of a group, and its logs to one and to two of them.
fn check_by_enumeration<'a>(
    solver: &Solver<'a, Points<'a>>,
    all: &[Point<Small<'a>>],
    seed: usize,
) {
    let pick = |k: usize| all[(seed / k) % all.len()];
    let k = U64::from(2 + seed as u64 % 5);
    for point in [pick(1), pick(1).multiply_vartime(&k)] {
        let expected: Vec<_> =
            all.iter().filter(|root| root.multiply_vartime(&k) == point).collect();
        let roots: Vec<_> = match solver.all_roots_vartime(&point, &k) {
            Err(Error::NoSolution(_)) => Vec::new(),
            roots => roots.unwrap().collect(),
        };
        assert!(roots.len() == expected.len() && expected.iter().all(|root| roots.contains(root)));
    }
    let mut span = vec![solver.group().identity()];
    let generators = [pick(2), pick(3)];
    for count in 1..=2 {
        for index in 0.. {
            let Some(sum) = span.get(index).map(|point| point + generators[count - 1]) else {
                break;
            };
            span.extend((!span.contains(&sum)).then_some(sum));
        }
        match solver.log_in_span_vartime(&pick(1), &generators[..count]) {
            Ok(log) => assert_eq!(solver.group().linear_combination(&log, &generators), pick(1)),
            Err(error) => assert_eq!(
                (error, span.contains(&pick(1))),
                (NoSolution::OutsideSpan.into(), false)
            ),
        }
    }
}

#[test]
fn groups_are_those_of_pari_and_of_enumeration() {
    let mut curves = 0;
    for line in include_str!("../pari/values.txt").lines() {
        let mut words = line.split(' ');
        let [p, degree] = [(); 2].map(|()| words.next().unwrap().parse::<u64>().unwrap());
        let (field, q) = (&RuntimePrime::new(&p.into()).unwrap(), p.pow(degree as u32));
        let over = if degree == 1 { Over::Fp } else { Over::Fp2 };
        for entry in words {
            let numbers: Vec<u64> = entry.split([',', ':', 'x']).flat_map(str::parse).collect();
            let (curve, orders) = (
                Curve::weierstrass(element(field, numbers[0]), element(field, numbers[1])).unwrap(),
                &numbers[2..],
            );
            let count = Points::count_vartime(&curve, over).unwrap();
            assert_eq!(count, U64::from(orders.iter().product::<u64>()), "{p} {entry}");
            let solver = Solver::new(Points::new_vartime(&curve, over, &count).unwrap()).unwrap();
            assert_eq!(
                solver.orders_vartime(),
                Ok(orders.iter().map(|&n| n.into()).collect()),
                "{p} {entry}"
            );
            assert_eq!(solver.verify_vartime(&[], &solver.basis_vartime().unwrap()), Ok(true));

            // In the Hasse interval, and a multiple of the exponent if the group is not cyclic.
            let wrong =
                u64::from(count) + orders.first().filter(|_| orders.len() == 2).unwrap_or(&1);
            assert_eq!(
                Points::new_vartime(&curve, over, &wrong.into()).err(),
                Some(ph2d::Error::WrongCardinality)
            );

            curves += 1;
            if q < 100 {
                let mut all = enumerate(&curve, q);
                check_by_enumeration(&solver, &all, 7 * curves);
                let order = U64::from(2 + curves as u64 % 5);
                all.retain(|point| point.multiply_vartime(&order).is_identity().into());
                let solver =
                    Solver::new(Points::torsion_vartime(&curve, over, &count, &order).unwrap())
                        .unwrap();
                let size =
                    solver.orders_vartime().unwrap().into_iter().map(u64::from).product::<u64>();
                assert_eq!(size, all.len() as u64);
                check_by_enumeration(&solver, &all, 11 * curves);
            }
        }
    }
    assert!(curves > 1000);
}

#[test]
fn what_cannot_be_a_group_is_refused() {
    let field = &RuntimePrime::new(&U64::from((1u64 << 61) - 1)).unwrap();
    let curve = Curve::weierstrass(Fp2::i(field), Fp2::one(field)).unwrap();
    assert_eq!(Points::count_vartime(&curve, Over::Fp), Err(ph2d::Error::NotOverFp));
    assert_eq!(Points::count_vartime(&curve, Over::Fp2), Err(ph2d::Error::UnknownCardinality));
    let supersingular = Curve::montgomery(Fp2::zero(field)).unwrap();
    assert_eq!(
        Points::count_vartime(&supersingular, Over::Fp2),
        Err(ph2d::Error::ExponentTooLarge { bits: 64 })
    );
    assert_eq!(
        Points::new_vartime(&supersingular, Over::Fp, &U64::ZERO).err(),
        Some(ph2d::Error::WrongCardinality)
    );
}
