//! The auditor's prime, in the torsion that it is likely to be used with.

use fp2::crypto_bigint::Uint;
use fp2::internal::column_count;
use fp2::{Backend, Field, RuntimePrime};
use ss_curve::Supersingular;

use super::{BOTH, PORTABLE, Suite, all_layers, emulating_ifma, lanes, powers};
use crate::fixture::neighbour;
use crate::layers::{extraction, group};

/// Sixteen to a word.
const DIGITS: &str = env!("AUDIT_PRIME");
const WORDS: usize = DIGITS.len() / 16;

#[cfg(feature = "own-named-prime")]
fp2::named_prime!(Own = concat!("0x", env!("AUDIT_PRIME")););

const BACKENDS: &[Backend] = if WORDS > 2 { BOTH } else { PORTABLE };

pub const SUITES: &[Suite] = &[
    #[cfg(feature = "own-named-prime")]
    Suite { name: "own-named", backends: BACKENDS, run: || audit("named", Own) },
    Suite {
        name: "own-run-time",
        backends: BACKENDS,
        run: || {
            audit(
                "run-time",
                &RuntimePrime::new(&Uint::<WORDS>::from_be_hex(DIGITS))
                    .expect("this is not a prime"),
            )
        },
    },
];

/// The 2-part of whichever of p ± 1 has the larger one, its largest odd prime power, and a product of its
/// first primes. Only primes below 2^16 have logs in constant time.
fn audit<F: Field<Uint = Uint<WORDS>>>(name: &str, field: F) {
    let start = Supersingular::with_complex_multiplication(field).unwrap();
    let start = if start.max_exponent(2) > 1 { start } else { start.quadratic_twist() };
    let curve = neighbour(&start);
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    let all = (2..1 << 16).filter(is_prime).map(|prime| (prime, curve.max_exponent(prime)));
    let mut factors: Vec<_> = all.filter(|&(_, exponent)| exponent > 0).collect();
    // The audit needs a point outside the subgroup.
    if powers::<WORDS>(&[(2, factors[0].1.into())]) == curve.exponent() {
        factors[0].1 -= 1;
    }
    let largest = factors[1..]
        .iter()
        .max_by_key(|&&(prime, exponent)| powers::<WORDS>(&[(prime, exponent.into())]));
    let torsions: Vec<_> = factors[..1].iter().chain(largest).copied().collect();
    all_layers(name, &curve, &torsions);
    lanes(name, &curve, torsions[0]);
    if Backend::active() != Backend::Portable && column_count(field.modulus()) > 0 {
        // A short torsion runs all the same kernels.
        for &(prime, exponent) in &torsions {
            let exponent = exponent.min(20 / prime.ilog2());
            emulating_ifma(field, || {
                extraction::essentials(&format!("{name}-emulated"), &curve, prime, exponent)
            });
        }
    }
    let first: Vec<_> = factors.iter().take(4).map(|&(prime, _)| (prime, 1)).collect();
    if first.len() > 1 {
        group::curve(&format!("{name}:composite"), &curve, &powers(&first));
        group::curve(&format!("{name}:composite/Fp"), &start, &powers(&first));
    }
}
