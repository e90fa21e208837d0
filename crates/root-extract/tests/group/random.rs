//! Random answers: valid, spread over all solutions, and the same in both families of methods.

use std::collections::{BTreeMap, BTreeSet};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use crate::support::*;

const DRAWS_EACH: usize = 100;

/// Draws until each outcome is expected `DRAWS_EACH` times, and returns the χ² of an even spread.
fn spread<T: Ord + std::fmt::Debug>(all: BTreeSet<T>, mut draw: impl FnMut() -> T) -> f64 {
    let mut counts = BTreeMap::new();
    (0..DRAWS_EACH * all.len()).for_each(|_| *counts.entry(draw()).or_insert(0usize) += 1);
    assert!(counts.keys().eq(&all), "{counts:?}");
    counts.values().map(|count| count.abs_diff(DRAWS_EACH).pow(2) as f64 / DRAWS_EACH as f64).sum()
}

fn is_even(chi_squared: f64, outcomes: usize) -> bool {
    chi_squared <= outcomes as f64 + 5.0 * (2.0 * outcomes as f64).sqrt()
}

#[test]
fn solutions_are_uniform_in_equal_orders_and_all_occur_in_mixed_ones() {
    let cases: [(&[u64], &[u64], &[u64]); 9] = [
        (&[4, 4], &[0, 0], &[0, 0]),
        (&[4, 4], &[2, 0], &[2, 2]),
        (&[8, 8], &[6, 1], &[3, 2]),
        (&[9, 9], &[3, 6], &[0, 3]),
        (&[2, 2, 2], &[0, 1, 1], &[1, 0, 0]),
        (&[5], &[0], &[0]),
        (&[6, 2], &[1, 1], &[5, 0]),
        (&[2, 8], &[0, 4], &[0, 4]),
        (&[9, 3], &[3, 1], &[0, 2]),
    ];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (index, (orders, point, coefficients)) in cases.into_iter().enumerate() {
        let (solver, equations) = (solver(orders), [equation(point, coefficients)]);
        let mut solutions = bases(orders, orders);
        solutions.retain(|basis| combine(orders, coefficients, basis) == point);
        let outcomes = solutions.len();
        assert!(outcomes > 1);
        let chi_squared = spread(solutions, || {
            solver.solve_random(&equations, &mut rng).unwrap().iter().map(|x| narrow(x)).collect()
        });
        assert!(index >= 7 || is_even(chi_squared, outcomes), "{orders:?}: {chi_squared}");
        let other = solver.solve_random_vartime(&equations, &mut rng.clone());
        assert_eq!(solver.solve_random(&equations, &mut rng), other);
    }
}

#[test]
fn roots_are_uniform() {
    let (orders, mut rng) = ([12, 8, 5], ChaCha8Rng::seed_from_u64(1));
    let (solver, black_box) = (solver(&orders), black_box(&orders));
    let (h, k) = (wide(&[6, 4, 3]), 6u64.into());
    let is_root = |x: &Vector| combine(&orders, &[6], std::slice::from_ref(x)) == [6, 4, 3];
    let roots: BTreeSet<_> = elements(&orders).into_iter().filter(is_root).collect();
    assert_eq!(roots.len(), 12);
    let direct = spread(roots.clone(), || {
        let other = solver.root_random_vartime(&h, &k, &mut rng.clone());
        let root = solver.root_random(&h, &k, &mut rng);
        assert_eq!(root, other);
        narrow(&root.unwrap())
    });
    let searched =
        spread(roots, || narrow(&black_box.root_random_vartime(&h, &k, &mut rng).unwrap()));
    assert!(is_even(direct, 12) && is_even(searched, 12));
}
