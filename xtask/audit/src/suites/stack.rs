//! Every layer and every public function once: at a named prime, at one given at run time, and in no field.

use fp2::crypto_bigint::{U64, U256};
use fp2::{Backend, Field, P248, RuntimePrime};

use super::{BOTH, EMULATED, PORTABLE, Suite, all_layers, emulating_ifma, lanes, powers, runtime};
use crate::fixture::{montgomery, over_fp, weierstrass};
use crate::layers::{batch, field, group, ring};

pub const SUITES: &[Suite] = &[
    Suite {
        name: "emulated-quads",
        backends: EMULATED,
        run: || {
            // Its 2-part proves a curve's order.
            let prime: RuntimePrime<3> = runtime("2^70 * 3^12 * 5^2 * 7^13 * 47 - 1");
            let curve = montgomery(&prime);
            emulating_ifma(&prime, || {
                all_layers("R3w-emulated", &curve, &[(2, 70), (3, 12)]);
                group::curve("R3w-emulated:2*3*5", &curve, &powers(&[(2, 3), (3, 2), (5, 1)]));
            });
        },
    },
    Suite {
        name: "R3mod4",
        backends: BOTH,
        run: || {
            let prime: RuntimePrime<3> = runtime("2^70 * 3^40 * 257^2 * 5 - 1");
            let curve = weierstrass(&prime);
            // E[2^65] is not all of the 2-part, and 257 is past the tables.
            all_layers("R3mod4", &curve, &[(2, 65), (3, 40), (257, 2)]);
            batch::audit("R3mod4", &curve, (2, 65), (&prime).wide());
            group::curve("R3mod4:2*3*5", &curve, &powers(&[(2, 9), (3, 5), (5, 1)]));
            // All the odd primes, whose log needs no basis search, and then one that is also in the cofactor.
            group::curve("R3mod4:2*3*5*257", &curve, &powers(&[(2, 1), (3, 40), (5, 1), (257, 2)]));
            group::curve("R3mod4:3*5/Fp", &over_fp(&prime), &powers(&[(2, 1), (3, 5), (5, 1)]));
            group::product("R3mod4:2*3", &curve, &powers(&[(2, 9), (3, 1)]));
        },
    },
    Suite {
        name: "P248",
        backends: &[Backend::Portable, Backend::Adx, Backend::Avx2],
        run: || {
            all_layers("P248", &montgomery(P248), &[(2, 248)]);
            field::traits_of_ff();
            lanes("P248", &montgomery(P248), (2, 248));
        },
    },
    Suite {
        name: "P248-solver",
        backends: BOTH,
        run: || group::prime_power("P248:2", &montgomery(P248), &powers(&[(2, 248)])),
    },
    Suite {
        name: "cyclic",
        backends: PORTABLE,
        run: || {
            let mixed: [U256; 3] = [
                powers(&[(2, 129), (3, 60)]),
                powers(&[(2, 70), (3, 9), (257, 1)]),
                powers(&[(2, 70)]),
            ];
            group::cyclic::<4>("(Z/2^248)^2", &[powers(&[(2, 248)]); 2], 2);
            group::cyclic::<4>("(Z/6^70)^3", &[powers(&[(6, 70)]); 3], 3);
            group::cyclic("mixed", &mixed, 1);
            group::cyclic("mixed-1w", &[360_u64, 12, 60].map(U64::from), 1);
            group::uncharted();
        },
    },
    Suite {
        name: "rings",
        backends: PORTABLE,
        run: || {
            ring::audit::<1>(2, 16);
            ring::audit::<1>(3, 40);
            ring::audit::<4>(2, 248);
            ring::audit::<4>(257, 30);
            ring::audit::<7>(3, 137);
            ring::audit::<16>(2, 700);
            ring::audit::<16>(3, 470);
        },
    },
];
