//! Elimination, against spans that are enumerated.
#![cfg(feature = "alloc")]

use std::collections::BTreeSet;

use zle_arith::internal::{Echelon, Integer};

type Vector = [u64; 3];

/// `span`, with every multiple of `vector` added.
fn extend(span: &BTreeSet<Vector>, vector: Vector, modulus: u64) -> BTreeSet<Vector> {
    let sum = |x: &Vector, k| [0, 1, 2].map(|j| (x[j] + k * vector[j]) % modulus);
    span.iter().flat_map(|x| (0..modulus).map(move |k| sum(x, k))).collect()
}

#[test]
fn a_row_is_taken_if_it_is_new_modulo_the_prime_and_vanishes_if_it_is_in_the_span() {
    for (prime, modulus) in [(2u64, 2u64), (2, 8), (3, 9), (5, 5)] {
        for start in 0..40u64 {
            let mut echelon = Echelon::new(&modulus.into(), 3);
            let mut span = BTreeSet::from([[0; 3]]);
            for step in 1..8 {
                let vector =
                    [7, 19, 31].map(|shift| ((start * 8 + step).wrapping_pow(11) >> shift) % 100);
                let row = vector.map(Integer::from);
                let vanishes = echelon.reduce_vartime(&row).iter().all(|x| x.is_zero().into());
                assert_eq!(vanishes, span.contains(&vector.map(|x| x % modulus)));
                let is_new = span.iter().all(|x| x.map(|x| x % prime) != vector.map(|x| x % prime));
                assert_eq!(echelon.insert_vartime(&row), is_new);
                if is_new {
                    span = extend(&span, vector, modulus);
                }
            }
        }
    }
}
