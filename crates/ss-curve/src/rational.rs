//! Montgomery curves whose A is in Fp, where a ladder from an abscissa in Fp takes a third of the usual
//! time. The curves of CSIDH and its successors are such, and so is the starting curve of most other schemes.
//!
//! Each x in Fp is an abscissa on y² = x³ + Ax² + x over Fp or on its twist. Over Fp2 those two groups
//! are the eigenspaces of Frobenius, for 1 and −1. If the curve is supersingular, both have p + 1 points.

use fp2::{Field, Fp, Fp2, Natural};
use zle_arith::public;

use crate::formulas::digits::Scalars;
use crate::formulas::jacobian::Affine;
use crate::formulas::kummer::{Kummer, Xz};
use crate::sampling::{ChaCha20Rng, SECURITY_BITS};
use crate::sign::Sign;
use crate::supersingular::Supersingular;

/// Whether the curve is supersingular, if A is 0 or 6, or is in Fp and p is so large that one point tells.
///
/// The first two have complex multiplication by Q(i), so by Deuring's theorem they are when p = 3 mod 4.
/// If another is not, the two groups have p + 1 ∓ t points with 0 < |t| ≤ 2√p. The points that p + 1 kills
/// are then killed by t too, and are a cyclic group times at most Z/2. So at most about 4√p abscissas pass.
#[inline(never)]
pub fn is_supersingular<F: Field>(kummer: &Kummer<F>, rng: &mut ChaCha20Rng) -> Option<bool> {
    let field = kummer.b.field();
    let order = Sign::Plus.exponent(field);
    match is_in_fp(&kummer.a24).then(|| A24::of(kummer))? {
        A24::Half | A24::Two => Some(order.words()[0].is_multiple_of(4)),
        A24::Other(_) if order.bit_length_vartime() / 2 < SECURITY_BITS + 3 => None,
        A24::Other(_) => {
            let [_, z] = multiply_vartime(kummer, &Fp::random(field, rng), order);
            Some(z.is_zero().into())
        }
    }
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
    k: &F::Uint,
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
    let [x, z] = multiply_vartime(kummer, &x, *k);
    if z.is_zero().into() {
        return Affine::identity(field);
    }
    let (x, square) = short(x * z.invert_or_zero());
    Affine::new(x, unit.invert_or_zero() * square.sqrt().expect("an eigenspace is a group"))
}

/// k times a point of odd order in one eigenspace, for a secret k below 2^`bits`.
#[inline(never)]
pub fn multiply_eigenvector<F: Field>(
    curve: &Supersingular<F>,
    point: &Affine<F>,
    k: &[u64],
    bits: u32,
) -> Affine<F> {
    let kummer = curve.kummer();
    let ends = ladder(kummer, &kummer.abscissa(point).real(), k, bits);
    let ends = ends.map(|[x, z]| Xz { x: x.into(), z: z.into() });
    kummer.recover_multiple(curve.curve().short_a(), point, &ends)
}

/// Whether the curve [`is_over_fp`] and has A = 0 or 6.
pub fn has_distortion_map<F: Field>(curve: &Supersingular<F>) -> bool {
    is_over_fp(curve) && !matches!(A24::of(curve.kummer()), A24::Other(_))
}

/// The image of a point of odd order in E(Fp) under the endomorphism i for A = 0, or 2i for A = 6. Those
/// anticommute with Frobenius, so it is a point of the same order in the other eigenspace. Leaks the point.
///
/// On A = 0, i is (x, y) ↦ (−x, iy). A = 6 is 2-isogenous to y² = x(x − 4)(x − 8), where it is
/// (x, y) ↦ (8 − x, iy), and 2i goes there and back, for two inversions.
#[inline(never)]
pub fn distort_vartime<F: Field>(curve: &Supersingular<F>, point: &Affine<F>) -> Affine<F> {
    let (kummer, field) = (curve.kummer(), curve.curve().field());
    if point.is_identity.into() {
        return *point;
    }
    let integer = |n| Fp::from_u64(field, n);
    // Vélu's formulas for the kernel (0, 0) of y² = x³ + ax² + bx.
    let isogeny = |[x, y]: [Fp<F>; 2], a: Fp<F>, b: Fp<F>| {
        let inverse = x.invert_or_zero();
        [x + a + b * inverse, y - y * b * inverse * inverse]
    };
    // Each map is linear in y, which can therefore stay on the short model.
    let [x, y] = [kummer.abscissa(point).real(), point.y.real()];
    let [x, y] = if matches!(A24::of(kummer), A24::Half) {
        [-x, y]
    } else {
        let [x, y] = isogeny([x, y], integer(6), integer(1));
        let [x, y] = isogeny([integer(8) - x, y], -integer(12), integer(32));
        [x.half().half(), y.half().half().half()]
    };
    Affine::new(kummer.short_abscissa(&x.into()), Fp2::i(field) * y)
}

fn is_in_fp<F: Field>(element: &Fp2<F>) -> bool {
    element.imaginary().is_zero().into()
}

/// (A + 2)/4. Most schemes start from A = 0 or 6, where a doubling needs no product by it.
enum A24<F: Field> {
    Half,
    Two,
    Other(Fp<F>),
}

impl<F: Field> A24<F> {
    #[inline(never)]
    fn of(kummer: &Kummer<F>) -> Self {
        let one = Fp::one(kummer.b.field());
        match kummer.a24.real() {
            a24 if a24.double() == one => Self::Half,
            a24 if a24 == one.double() => Self::Two,
            a24 => Self::Other(a24),
        }
    }
}

/// X and Z of a point.
type Pair<F> = [Fp<F>; 2];

/// k ≥ 1 times the point at `x`. Past the last set bit it only doubles.
#[inline(never)]
fn multiply_vartime<F: Field>(kummer: &Kummer<F>, x: &Fp<F>, mut k: F::Uint) -> Pair<F> {
    let (twos, a24) = (public::remove_power(k.words_mut(), 2), A24::of(kummer));
    let [mut multiple, _] = ladder(kummer, x, k.words(), k.bit_length_vartime());
    for _ in 0..twos {
        let [x, z] = &multiple;
        multiple = xdbl(&(x + z), &(x - z), &a24);
    }
    multiple
}

/// k and k + 1 times the point at `x`: the ladder of `Xz`, in Fp.
#[inline(never)]
fn ladder<F: Field>(kummer: &Kummer<F>, x: &Fp<F>, k: &[u64], bits: u32) -> [Pair<F>; 2] {
    let (k, a24, one) = (Scalars::splat(k), A24::of(kummer), Fp::one(x.field()));
    let (mut doubled, mut added) = ([one, Fp::zero(x.field())], [*x, one]);
    for position in (0..bits).rev() {
        let ([x1, z1], [x2, z2], swap) = (&doubled, &added, k.bit_change::<F>(position));
        let (first, second) = ([&(x1 + z1), &(x1 - z1)], [&(x2 + z2), &(x2 - z2)]);
        let u = first[0] * second[1];
        let v = first[1] * second[0];
        added = [(&u + &v).square(), x * &(&u - &v).square()];
        let chosen = |j: usize| Fp::select(first[j], second[j], swap);
        doubled = xdbl(&chosen(0), &chosen(1), &a24);
    }
    let select = |a: &Pair<F>, b: &Pair<F>| [0, 1].map(|j| Fp::select(&a[j], &b[j], k.bit::<F>(0)));
    [select(&doubled, &added), select(&added, &doubled)]
}

#[inline(never)]
fn xdbl<F: Field>(sum: &Fp<F>, difference: &Fp<F>, a24: &A24<F>) -> Pair<F> {
    let s = sum.square();
    let d = difference.square();
    let four_xz = &s - &d;
    let scaled = match a24 {
        A24::Half => four_xz.half(),
        A24::Two => four_xz.double(),
        A24::Other(a24) => &four_xz * a24,
    };
    [&s * &d, &four_xz * &(&d + &scaled)]
}
