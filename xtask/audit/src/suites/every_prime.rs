//! The other named primes, the other shapes of a prime given at run time, and the code of the IFMA back end.

use fp2::crypto_bigint::Uint;
use fp2::internal::{Eight, Emulated};
use fp2::{Field, P324, P376, P434, P500, P503, P610, P664, P751, RuntimePrime};

use super::{BOTH, EMULATED, PORTABLE, Suite, all_layers, emulating_ifma, runtime};
use crate::fixture::{montgomery, weierstrass};
use crate::layers::{batch, extraction, field, x_line};

fp2::named_prime! {
    /// Emulated lanes are slow under valgrind, so they get a small prime. Its 2-part proves a curve's order.
    N2w = "2^70 * 3^20 * 257^2 * 19 - 1";
}

macro_rules! named {
    ($prime:ident, $torsions:expr) => {
        Suite {
            name: stringify!($prime),
            backends: BOTH,
            run: || through_extraction(stringify!($prime), $prime, &$torsions),
        }
    };
}

pub const SUITES: &[Suite] = &[
    named!(P751, [(2, 372), (3, 239)]),
    named!(P664, [(2, 664)]),
    named!(P610, [(2, 305), (3, 192)]),
    named!(P503, [(2, 250), (3, 159)]),
    named!(P500, [(2, 500)]),
    named!(P434, [(2, 216), (3, 137)]),
    Suite {
        name: "emulated-lanes",
        backends: EMULATED,
        run: || {
            for torsion in [(2, 70), (3, 20), (257, 2)] {
                batch::audit(
                    "N2w-emulated",
                    &montgomery(N2w),
                    torsion,
                    Eight::<N2w, _>::new(Emulated),
                );
            }
        },
    },
    Suite {
        name: "emulated-named",
        backends: EMULATED,
        // The two shapes of a built-in prime. A short torsion runs all the same kernels.
        run: || {
            let (first, second) = (montgomery(P324), montgomery(P434));
            emulating_ifma(P324, || extraction::essentials("P324-emulated", &first, 2, 20));
            emulating_ifma(P434, || extraction::essentials("P434-emulated", &second, 3, 12));
        },
    },
    Suite {
        name: "emulated-long",
        backends: EMULATED,
        run: || {
            let beta_7: RuntimePrime<3> = runtime("2^70 * 3^40 * 257^2 * 85 + 1");
            let curve = weierstrass(&beta_7);
            emulating_ifma(&beta_7, || extraction::essentials("R1mod4-emulated", &curve, 2, 20));
            emulating_ifma(&beta_7, || {
                long_primes("emulated-", &[(768, 825), (1279, 1), (1290, 425)])
            });
            // The longest kernels that are unrolled, and loops.
            for (k, c) in [(1279, 1), (1536, 3453)] {
                let field = &long_prime(k, c);
                emulating_ifma(field, || x_line::ladder(&format!("emulated-2^{k}-{c}"), field));
            }
        },
    },
    Suite {
        name: "R13w",
        backends: BOTH,
        run: || {
            let prime: RuntimePrime<16> = runtime("2^40 * 3^470 * 175 - 1");
            field::audit("R13w", &prime);
            extraction::essentials("R13w", &weierstrass(&prime), 2, 40);
        },
    },
    Suite {
        name: "Rlong",
        backends: BOTH,
        // They differ in zero words, in spare bits, and in Karatsuba's use.
        run: || {
            long_primes(
                "",
                &[
                    (510, 357),
                    (768, 825),
                    (1279, 1),
                    (1290, 425),
                    (2281, 1),
                    (2560, 2745),
                    (4253, 1),
                ],
            )
        },
    },
    named!(P376, [(2, 376)]),
    named!(P324, [(2, 324)]),
    Suite {
        name: "R1mod4",
        backends: BOTH,
        run: || {
            let prime: RuntimePrime<3> = runtime("2^70 * 3^40 * 257^2 * 85 + 1");
            all_layers("R1mod4", &weierstrass(&prime), &[(2, 70), (3, 37)]);
        },
    },
    // It fills its top word.
    Suite {
        name: "Rfull",
        backends: BOTH,
        run: || {
            let prime: RuntimePrime<3> = runtime("2^90 * 3^50 * 7062953 - 1");
            all_layers("Rfull", &weierstrass(&prime), &[(2, 90), (3, 50)]);
        },
    },
    Suite {
        name: "R1w",
        backends: PORTABLE,
        run: || field::audit("R1w", &runtime::<1>("2^20 * 3^10 * 297925007 + 1")),
    },
];

fn through_extraction<F: Field<Uint = Uint<N>>, const N: usize>(
    name: &str,
    field: F,
    torsions: &[(u64, u32)],
) {
    field::audit(name, field);
    let curve = montgomery(field);
    for &(prime, exponent) in torsions {
        extraction::essentials(name, &curve, prime, exponent);
    }
    // Valgrind is slow on vectors, and a short torsion runs all the same kernels.
    if field.wide().is_some() {
        batch::essentials(name, &curve, (torsions[torsions.len() - 1].0, 10));
    }
}

/// The fields of some primes 2^k − c.
fn long_primes(prefix: &str, primes: &[(u32, u64)]) {
    for &(k, c) in primes {
        field::audit(&format!("{prefix}2^{k}-{c}"), &long_prime(k, c));
    }
}

fn long_prime(k: u32, c: u64) -> RuntimePrime<67> {
    RuntimePrime::new(&Uint::ONE.unbounded_shl_vartime(k).wrapping_sub(&c.into())).unwrap()
}
