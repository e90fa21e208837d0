//! Problems at real sizes, made from a hidden basis and checked by group operations.

use std::collections::BTreeSet;
use std::sync::Barrier;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use root_extract::group::{CyclicProduct, Equation, Group, Solver};
use root_extract::{Error, NoSolution, TooLarge};
use zle_arith::crypto_bigint::{U64, U512, U8192};

use crate::support::*;

const THREADS: usize = 3;

fn integer(powers: &[(u128, u32)]) -> U512 {
    let power = |&(base, e)| U512::from(base).wrapping_pow_vartime(&U64::from(e));
    powers.iter().map(power).fold(U512::ONE, |product, power| product * power)
}

fn cyclic(orders: &[U512]) -> Solver<'static, CyclicProduct<U512>> {
    Solver::new(CyclicProduct::new(orders.to_vec()).unwrap()).unwrap()
}

/// A random integer with many factors 2 and 3.
fn smooth(rng: &mut ChaCha8Rng) -> U512 {
    let [twos, threes] = [140, 90].map(|limit| (rng.next_u32() % limit).saturating_sub(20));
    integer(&[(2, twos), (3, threes), (rng.next_u64().into(), 1)])
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn hidden_solutions_are_matched(shape in 0..4usize, count in 1..6usize, seed: u64) {
        let poke = integer(&[(2, 129), (3, 164), (5, 18)]);
        let mixed = [[(2, 20), (3, 50)], [(2, 140), (1009, 1)], [(2, 77), (3, 9)], [(2, 140), (3, 1)]];
        let (orders, count) = match shape {
            0 => (vec![integer(&[(2, 500)]); 2], count),
            1 => (vec![integer(&[(3, 137)]); 4], count),
            2 => (vec![poke, U512::ONE, poke], count),
            _ => (mixed.iter().map(|powers| integer(powers)).collect(), 1),
        };
        let (solver, mut rng) = (cyclic(&orders), ChaCha8Rng::seed_from_u64(seed));
        let (group, hidden) = (solver.group(), solver.solve_random(&[], &mut rng).unwrap());
        let equations: Vec<_> = (0..count)
            .map(|_| {
                let scalars: Vec<_> = orders.iter().map(|_| smooth(&mut rng)).collect();
                Equation::new(group.linear_combination(&scalars, &hidden), scalars)
            })
            .collect();
        for basis in [solver.solve(&equations), solver.solve_random(&equations, &mut rng)] {
            prop_assert!(bool::from(solver.verify(&equations, &basis.unwrap()).unwrap()));
        }

        let Equation { point, coefficients, .. } = &equations[0];
        let log = solver.log(point, &hidden).unwrap();
        prop_assert_eq!(&log, &group.element(coefficients).unwrap());
        prop_assert!(bool::from(solver.verify_log(point, &hidden, &log)));
        prop_assert_eq!(solver.verify_order_vartime(point, &solver.order(point).unwrap()), Ok(true));

        let k = smooth(&mut rng);
        let multiple = group.multiply(&group.random(&mut rng), &k);
        let root = solver.root(&multiple, &k).unwrap();
        prop_assert!(bool::from(solver.verify_root(&multiple, &k, &root)));
        prop_assert!(!solver.verify_root_vartime(&group.add(&multiple, &hidden[0]), &k, &root));
        prop_assert_eq!(solver.root_vartime(&multiple, &k), Ok(root));
    }
}

#[test]
fn hidden_solutions_are_matched_in_many_orders_and_at_large_primes() {
    let (medium, large) = ((1 << 32) + 15, (1 << 89) - 1);
    let shapes = [
        (0..24).map(|e| integer(&[(2, 1 + e), (3, e / 4)])).collect(),
        vec![
            integer(&[(large, 2), (2, 3)]),
            U512::from(6u8),
            integer(&[(large, 2)]),
            integer(&[(large, 2)]),
        ],
        vec![integer(&[(medium, 1)]), integer(&[(medium, 3)])],
    ];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (orders, count) in shapes.iter().flat_map(|orders| [1, 2, 5].map(|count| (orders, count))) {
        let solver = cyclic(orders);
        let (group, hidden) = (solver.group(), solver.solve_random_vartime(&[], &mut rng).unwrap());
        let rows: Vec<_> = (0..count).map(|_| group.random(&mut rng)).collect();
        let equations: Vec<_> = rows
            .into_iter()
            .map(|row| Equation::new(group.linear_combination(&row, &hidden), row))
            .collect();
        for basis in
            [solver.solve_vartime(&equations), solver.solve_random_vartime(&equations, &mut rng)]
        {
            assert_eq!(solver.verify_vartime(&equations, &basis.unwrap()), Ok(true));
        }
        assert_eq!(solver.verify_vartime(&[], &vec![hidden[0].clone(); orders.len()]), Ok(false));
    }
}

/// The first equation has no unit, and is ℓ times the sum of the two after it.
#[test]
fn a_relation_at_a_large_prime_is_seen_whatever_the_order_of_the_equations() {
    let prime = integer(&[((1 << 89) - 1, 1)]);
    let solver = cyclic(&[prime * prime; 3]);
    let group = solver.group();
    let hidden = solver.solve_random_vartime(&[], &mut ChaCha8Rng::seed_from_u64(1)).unwrap();
    let [first, second, sum] = [[1u8, 2, 3], [4, 0, 6], [5, 2, 9]].map(|row| row.map(U512::from));
    let mut equations = [sum.map(|k| k * prime), first, second]
        .map(|row| Equation::new(group.linear_combination(&row, &hidden), row));
    let basis = solver.solve_vartime(&equations).unwrap();
    assert_eq!(solver.verify_vartime(&equations, &basis), Ok(true));

    // Alone it needs a root, and so a log.
    let too_large = TooLarge::Prime { bits: 89, limit_bits: 52 };
    assert_eq!(solver.solve_vartime(&equations[..1]), Err(too_large.into()));
    equations[0].point = group.multiply(&hidden[0], &prime);
    assert_eq!(solver.solve_vartime(&equations), Err(NoSolution::AtLargePrime { bits: 89 }.into()));
}

#[test]
fn rank_64_with_1024_equations() {
    let (orders, mut rng) = ([1 << 16; 64], ChaCha8Rng::seed_from_u64(1));
    let solver = solver(&orders);
    let hidden = solver.solve_random(&[], &mut rng).unwrap();
    let plain: Vec<_> = hidden.iter().map(|element| narrow(element)).collect();
    let equations: Vec<_> = (0..1024)
        .map(|_| {
            let scalars = narrow(&solver.group().random(&mut rng));
            equation(&combine(&orders, &scalars, &plain), &scalars)
        })
        .collect();
    assert_eq!(solver.solve(&equations), Ok(hidden));
}

#[test]
fn roots_need_charts_only_where_k_is_neither_a_unit_nor_zero() {
    let hard = integer(&[((1 << 89) - 1, 1), ((1 << 127) - 1, 1)]);
    let order = integer(&[(2, 30), (3, 5), (44_988_859, 2)]) * hard;
    let solver = Solver::new(BlackBox::new(vec![order, U512::from(12u64)], order)).unwrap();
    let (group, mut rng) = (solver.group(), ChaCha8Rng::seed_from_u64(1));
    let cases = [
        (U512::ZERO, &[][..]),
        (U512::ONE, &[]),
        (order, &[]),
        (integer(&[(3, 5), (7, 1), ((1 << 89) - 1, 1)]), &[]),
        (integer(&[(2, 11), (3, 9)]), &[2]),
        (integer(&[(2, 1), (44_988_859, 1)]), &[2, 44_988_859]),
    ];
    for (k, charted) in cases {
        let multiple = group.multiply(&group.random(&mut rng), &k);
        assert_eq!(group.multiply(&solver.root_vartime(&multiple, &k).unwrap(), &k), multiple);
        assert_eq!(*group.charted.lock().unwrap(), charted);
    }
}

#[test]
fn large_primes_and_unfactored_rests_stop_only_what_needs_them() {
    let (m89, m127) = (U512::from((1u128 << 89) - 1), U512::from((1u128 << 127) - 1));
    let order = m89 * m127 * U512::from(8u64);
    let (solver, one) = (cyclic(&[order]), vec![U512::ONE]);
    let unfactored = Error::TooLarge(TooLarge::Unfactored { bits: 216 });
    assert_eq!(solver.basis_vartime(), Err(unfactored));
    assert_eq!(solver.order(&one), Err(unfactored));
    assert_eq!(solver.order(&vec![m89 * m127]), Ok(8u64.into()));
    assert_eq!(solver.root(&vec![m89], &m89), Err(unfactored));
    for k in [U512::from(12u64), m89 * m127] {
        let multiple = solver.group().multiply(&vec![U512::from(5u64)], &k);
        let root = solver.root(&multiple, &k).unwrap();
        assert!(solver.verify_root_vartime(&multiple, &k, &root));
        assert_eq!(solver.root_vartime(&multiple, &k), Ok(root));
    }

    let hinted = Solver::with_factor_hints(solver.group().clone(), &[m89]).unwrap();
    assert_eq!(hinted.order(&one), Ok(order));
    let basis = hinted.basis_vartime().unwrap();
    assert_eq!(hinted.order(&basis[0]), Ok(order));
    assert_eq!(
        hinted.log_vartime(&one, &basis),
        Err(TooLarge::Prime { bits: 89, limit_bits: 52 }.into())
    );
    assert!(hinted.verify_root_vartime(&vec![m89], &m89, &hinted.root(&vec![m89], &m89).unwrap()));
}

/// 2^4253 − 1 is prime, which a test would take seconds to show, and which no log could use.
#[test]
fn a_huge_prime_is_refused_untested_where_a_log_is_needed() {
    let solver = Solver::new(CyclicProduct::new([U8192::MAX >> (8192 - 4253)]).unwrap()).unwrap();
    let one = vec![U8192::ONE];
    let refusal = Error::TooLarge(TooLarge::Unfactored { bits: 4253 });
    assert_eq!(solver.basis(), Err(refusal));
    assert_eq!(solver.log_vartime(&one, std::slice::from_ref(&one)), Err(refusal));
}

#[test]
fn threads_that_race_for_the_charts_agree_and_keep_them() {
    let mut group = BlackBox::new(wide(&[8, 72]), 5760u64.into());
    group.meeting = Some(Barrier::new(THREADS));
    let solver = Solver::new(group).unwrap();
    let expected = black_box(&[8, 72]).basis_vartime().unwrap();
    std::thread::scope(|scope| {
        for _ in 0..THREADS {
            scope.spawn(|| assert_eq!(solver.basis_vartime().as_ref(), Ok(&expected)));
        }
    });
    let charted = solver.group().charted.lock().unwrap().clone();
    assert_eq!(charted[..THREADS], [2; THREADS]);
    assert_eq!(solver.basis_vartime(), Ok(expected));
    assert_eq!(*solver.group().charted.lock().unwrap(), charted);
}

#[test]
fn roots_are_counted_and_walked_past_32_and_64_bits() {
    let power = |e| integer(&[(2, e)]);
    let cases: [(&[U512], Option<u64>); 5] = [
        (&[power(32)], Some(1 << 32)),
        (&[integer(&[(3, 1), ((1 << 32) + 15, 1)])], Some(3 * ((1 << 32) + 15))),
        (&[power(1), power(33)], Some(1 << 34)),
        (&[power(64)], None),
        (&[power(32), power(32)], None),
    ];
    for (orders, count) in cases {
        let solver = cyclic(orders);
        let mut roots = solver.all_roots_vartime(&solver.group().identity(), &U512::ZERO).unwrap();
        let first: BTreeSet<_> = roots.by_ref().take(100).collect();
        assert_eq!(first.len(), 100);
        let left = count.and_then(|count| usize::try_from(count - 100).ok());
        assert_eq!(roots.size_hint(), (left.unwrap_or(usize::MAX), left));
    }
}
