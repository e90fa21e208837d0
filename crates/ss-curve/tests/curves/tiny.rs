//! Tiny fields and curves, with all their elements and points.

use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use ss_curve::fp2::crypto_bigint::U64;
use ss_curve::fp2::{Field, Fp, Fp2, RuntimePrime};
use ss_curve::*;

pub type Tiny<'a> = &'a RuntimePrime<1>;
pub type Plain<'a> = Option<[Fp2<Tiny<'a>>; 2]>;

pub fn prime(p: u64) -> RuntimePrime<1> {
    RuntimePrime::new(&U64::from(p)).unwrap()
}

pub fn elements(field: Tiny<'_>) -> Vec<Fp2<Tiny<'_>>> {
    let p = field.characteristic().as_words()[0];
    (0..p * p).map(|k| Fp2::new(Fp::from_u64(field, k % p), Fp::from_u64(field, k / p))).collect()
}

/// `[B, a1, a2, a3, a4, a6]` of By² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆.
pub fn coefficients<'a>(curve: &Curve<Tiny<'a>>) -> [Fp2<Tiny<'a>>; 6] {
    let (zero, one) = (Fp2::zero(curve.field()), Fp2::one(curve.field()));
    match *curve.model() {
        Model::Montgomery([a, b]) => [b, zero, a, zero, one, zero],
        Model::Weierstrass([a1, a2, a3, a4, a6]) => [one, a1, a2, a3, a4, a6],
        _ => unreachable!(),
    }
}

pub fn points<'a>(curve: &Curve<Tiny<'a>>) -> Vec<Point<Tiny<'a>>> {
    let ([b, a1, a2, a3, a4, a6], all) = (coefficients(curve), elements(curve.field()));
    let mut points = vec![curve.identity()];
    for x in &all {
        let (linear, right) = (a1 * x + a3, ((x + a2) * x + a4) * x + a6);
        points.extend(
            all.iter()
                .filter(|&y| (b * y + linear) * y == right)
                .map(|y| curve.point(x, y).unwrap()),
        );
    }
    points
}

pub fn textbook_sum<'a>(curve: &Curve<Tiny<'a>>, p: Plain<'a>, q: Plain<'a>) -> Plain<'a> {
    let (Some([x1, y1]), Some([x2, y2])) = (p, q) else { return p.or(q) };
    let [b, a1, a2, a3, a4, _] = coefficients(curve);
    let slope = if x1 != x2 {
        (y2 - y1) * (x2 - x1).invert().unwrap()
    } else {
        (x1.square().double() + x1.square() + a2 * x1.double() + a4 - a1 * y1)
            * (b * (y1 + y2) + a1 * x1 + a3).invert().into_option()?
    };
    let x = b * slope.square() + a1 * slope - a2 - x1 - x2;
    Some([x, slope * (x1 - x) - y1 - a1 * x - a3])
}

/// Every Montgomery curve and its twist, and some long Weierstrass curves.
pub fn curves(field: Tiny<'_>, long: usize) -> Vec<Curve<Tiny<'_>>> {
    let all = elements(field);
    let twist = *all.iter().find(|x| !bool::from(x.is_square())).unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let montgomery = all.iter().flat_map(|&a| [all[1], twist].map(|b| Model::Montgomery([a, b])));
    let long =
        (0..long).map(|_| Model::Weierstrass([(); 5].map(|()| Fp2::random(field, &mut rng))));
    montgomery.chain(long).filter_map(|model| Curve::new(model).ok()).collect()
}

/// One supersingular curve of each order and kind of model.
pub fn supersingular(field: Tiny<'_>) -> Vec<Supersingular<Tiny<'_>>> {
    let mut found: Vec<_> = curves(field, 3000)
        .into_iter()
        .filter_map(|curve| Supersingular::new(curve).ok())
        .collect();
    let kind = |curve: &Supersingular<Tiny<'_>>| {
        (curve.exponent(), matches!(curve.curve().model(), Model::Montgomery(_)))
    };
    found.reverse();
    found.sort_by_key(kind);
    found.dedup_by_key(|curve| kind(curve));
    assert_eq!(found.len(), 4);
    found
}
