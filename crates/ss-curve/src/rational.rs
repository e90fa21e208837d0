//! The order check for a Montgomery curve whose A is in Fp, at a third of the usual cost. The curves
//! of CSIDH and its successors are such, and so is the starting curve of most other schemes.
//!
//! Each x in Fp is an abscissa on y² = x³ + Ax² + x over Fp or on its twist. If the curve is
//! supersingular, both have p + 1 points. If not, they have p + 1 ∓ t with 0 < |t| ≤ 2√p. The points
//! that p + 1 kills are then killed by t too, and are a cyclic group times at most Z/2. So at most
//! about 4√p abscissas pass.

use fp2::{Field, Fp, Natural};
use zle_arith::{public, words};

use crate::formulas::kummer::Kummer;
use crate::sampling::{ChaCha20Rng, SECURITY_BITS};
use crate::sign::Sign;

/// Whether the curve is supersingular, if A is in Fp and p is so large that one point tells.
#[inline(never)]
pub fn is_supersingular<F: Field>(kummer: &Kummer<F>, rng: &mut ChaCha20Rng) -> Option<bool> {
    let (field, a24) = (kummer.b.field(), kummer.a24.real());
    let order = Sign::Plus.exponent(field);
    if order.bit_length_vartime() / 2 < SECURITY_BITS + 3
        || !bool::from(kummer.a24.imaginary().is_zero())
    {
        return None;
    }
    // The ladder of `Xz`, in Fp and in variable time. Past the last set bit it only doubles.
    let (x, one) = (Fp::random(field, rng), Fp::one(field));
    let mut pair = [[one, Fp::zero(field)], [x, one]];
    let twos = words::trailing_zeros(order.words());
    for position in (0..order.bit_length_vartime()).rev() {
        let bit = usize::from(public::bit(order.words(), position));
        let hadamard = |[x, z]: &[Fp<F>; 2]| (x + z, x - z);
        let (sum, difference) = hadamard(&pair[bit]);
        if position >= twos {
            let other = hadamard(&pair[1 - bit]);
            let (u, v) = (sum * other.1, difference * other.0);
            pair[1 - bit] = [(u + v).square(), x * (u - v).square()];
        }
        let (s, d) = (sum.square(), difference.square());
        let four_xz = s - d;
        pair[bit] = [s * d, four_xz * (d + four_xz * a24)];
    }
    Some(pair[0][1].is_zero().into())
}
