//! Montgomery curves whose A is in Fp, where a ladder from an abscissa in Fp takes a third of the usual
//! time. The curves of CSIDH and its successors are such, and so is the starting curve of most other schemes.
//!
//! Each x in Fp is an abscissa on y² = x³ + Ax² + x over Fp or on its twist. Over Fp2 those two groups
//! are the eigenspaces of Frobenius, for 1 and −1. If the curve is supersingular, both have p + 1 points.

use fp2::{Field, Fp, Fp2, Natural};
use zle_arith::{public, words};

use crate::formulas::jacobian::Affine;
use crate::formulas::kummer::Kummer;
use crate::sampling::{ChaCha20Rng, SECURITY_BITS};
use crate::sign::Sign;
use crate::supersingular::Supersingular;

/// Whether the curve is supersingular, if A is in Fp and p is so large that one point tells.
///
/// If it is not, the two groups have p + 1 ∓ t points with 0 < |t| ≤ 2√p. The points that p + 1 kills
/// are then killed by t too, and are a cyclic group times at most Z/2. So at most about 4√p abscissas pass.
#[inline(never)]
pub fn is_supersingular<F: Field>(kummer: &Kummer<F>, rng: &mut ChaCha20Rng) -> Option<bool> {
    let field = kummer.b.field();
    let order = Sign::Plus.exponent(field);
    if order.bit_length_vartime() / 2 < SECURITY_BITS + 3 || !is_in_fp(&kummer.a24) {
        return None;
    }
    let [_, z] = ladder_vartime(kummer, &Fp::random(field, rng), order.words());
    Some(z.is_zero().into())
}

/// Whether the curve's Montgomery model is defined over Fp.
pub fn is_over_fp<F: Field>(curve: &Supersingular<F>) -> bool {
    is_in_fp(&curve.kummer().a24) && is_in_fp(&curve.kummer().b)
}

/// An even k times a random point of one eigenspace, on a curve that [`is_over_fp`]. Leaks all of them.
#[inline(never)]
pub fn random_eigenvector_vartime<F: Field>(
    curve: &Supersingular<F>,
    is_negative: bool,
    k: &[u64],
    rng: &mut ChaCha20Rng,
) -> Affine<F> {
    let (kummer, field) = (curve.kummer(), curve.curve().field());
    // On the short model, y times this unit is in Fp.
    let unit = if is_negative { Fp2::i(field) } else { Fp2::one(field) };
    let short = |x: Fp<F>| {
        let x = kummer.short_abscissa(&x.into());
        (x, (curve.curve().equation.right_side(&x) * unit * unit).real())
    };
    let mut x = Fp::random(field, rng);
    while !bool::from(short(x).1.is_square()) {
        x = Fp::random(field, rng);
    }
    let [x, z] = ladder_vartime(kummer, &x, k);
    if z.is_zero().into() {
        return Affine::identity(field);
    }
    let (x, square) = short(x * z.invert_or_zero());
    Affine::new(x, unit.invert_or_zero() * square.sqrt().expect("an eigenspace is a group"))
}

fn is_in_fp<F: Field>(element: &Fp2<F>) -> bool {
    element.imaginary().is_zero().into()
}

/// X and Z of k times the point at `x`: the ladder of `Xz`, in Fp. Past the last set bit it only doubles.
#[inline(never)]
fn ladder_vartime<F: Field>(kummer: &Kummer<F>, x: &Fp<F>, k: &[u64]) -> [Fp<F>; 2] {
    let (a24, one) = (kummer.a24.real(), Fp::one(x.field()));
    let mut pair = [[one, Fp::zero(x.field())], [*x, one]];
    let twos = words::trailing_zeros(k);
    for position in (0..public::bit_length(k)).rev() {
        let [lower, upper] = &mut pair;
        let ([x1, z1], [x2, z2]) =
            if public::bit(k, position) { (upper, lower) } else { (lower, upper) };
        let sum = &*x1 + &*z1;
        let difference = &*x1 - &*z1;
        if position >= twos {
            let u = &sum * &(&*x2 - &*z2);
            let v = &difference * &(&*x2 + &*z2);
            *x2 = (&u + &v).square();
            *z2 = x * &(&u - &v).square();
        }
        let s = sum.square();
        let d = difference.square();
        let four_xz = &s - &d;
        *x1 = &s * &d;
        *z1 = &four_xz * &(&d + &(&four_xz * &a24));
    }
    pair[0]
}
