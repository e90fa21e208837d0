//! The entry points that take a curve on trust until its problem proves it, against those that check it first.

use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::fp2::crypto_bigint::U64;
use root_extract::fp2::{Fp2, RuntimePrime};
use root_extract::ph2d::{Basis, RootsOfUnity};
use root_extract::ss_curve::{Curve, Model, Point, Supersingular, Torsion};
use root_extract::weil::Pairing;
use root_extract::zle_arith::internal::Timing;
use root_extract::{Equation, Error, Extractor};

use crate::support::{curve, prepared, problem};

fn prime(p: u64) -> RuntimePrime<1> {
    RuntimePrime::new(&U64::from(p)).unwrap()
}

/// Some ordinary curves here have a point of order 32, which is all that the calibration sees.
#[test]
fn every_montgomery_curve_over_a_tiny_field_gets_the_ordinary_answer_or_error() {
    let (field, mut rng) = (&prime(31), ChaCha8Rng::seed_from_u64(1));
    let roots = RootsOfUnity::new(field, 2, 5).unwrap();
    let element =
        |k: u64| Fp2::from_u64(field, k % 31) + Fp2::i(field) * Fp2::from_u64(field, k / 31);
    let (mut solved, mut deceptive) = (0, 0);
    for coefficients in
        (0..31 * 31).flat_map(|a| [[element(a), element(1)], [element(a), Fp2::non_square(field)]])
    {
        let Ok(curve) = Curve::new(Model::Montgomery(coefficients)) else { continue };
        let known = Supersingular::new(curve.clone())
            .and_then(|curve| Torsion::new(&curve, 2, 5))
            .map(|torsion| Extractor::from(Basis::find(&torsion, &roots).unwrap()));
        let presumed = Basis::presume(&curve, &roots);
        let calibrates = presumed.is_some_and(|basis| basis.calibrated(Timing::Variable).is_ok());
        deceptive += usize::from(known.is_err() && calibrates);
        for k in 0..if calibrates { 200 } else { 6 } {
            let scale = 1_u64 << (k % 6);
            let point =
                curve.random_point_vartime(&mut rng) * (scale * [1, 15, 29][k as usize / 6 % 3]);
            let equation = Equation::new(point, (scale * k).into(), scale.into());
            let known = known.as_ref().map_err(|error| Error::from(*error));
            let answer = Extractor::solve_on_new_curve(&roots, &curve, &equation);
            assert_eq!(answer, known.and_then(|known| known.solve(&equation)));
            assert_eq!(
                Extractor::solve_on_new_curve_vartime(&roots, &curve, &equation),
                known.and_then(|known| known.solve_vartime(&equation))
            );
            if let Ok(basis) = answer {
                assert!(bool::from(known.unwrap().verify(&[equation], &basis)));
                solved += 1;
            }
        }
    }
    assert!(solved > 500 && deceptive > 0, "{solved}, {deceptive}");
}

#[test]
fn the_comb_on_shared_doublings_is_right_at_every_point() {
    // One has (p + 1)² points, and the other (p − 1)².
    for (p, twisted) in [(31, false), (97, true)] {
        let field = &prime(p);
        let plain = Extractor::new(&curve(field, twisted, 1), 2, 5).unwrap();
        let (tables, basis) = (prepared(&plain), plain.basis().points());
        for k in 0..1024_u64 {
            let point = Point::combine(&[k % 32, k / 32].map(U64::from), &basis).unwrap();
            assert_eq!(plain.root(&point, &1_u64.into()), Ok(point));
            let scale = 1_u64 << ((k % 32) | (k / 32) | 32).trailing_zeros();
            let equation =
                Equation::new(point, (scale * (k / 7)).into(), (scale * ((k / 3) | 1)).into());
            assert_eq!(plain.solve(&equation).unwrap(), tables.solve(&equation).unwrap());
        }
    }
}

#[test]
fn every_valuation_gets_the_same_answer_in_both_models_and_timings() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    // The 2-part proves the order, does so on the twist, has no teeth, and is too small; and an odd ℓ.
    for (p, twisted, ell, e) in [
        (3 * (1 << 43) - 1, false, 2, 43),
        (3 * (1 << 41) + 1, true, 2, 41),
        (3 * (1 << 11) - 1, false, 2, 11),
        ((1 << 22) * 3_u64.pow(11) * 5_u64.pow(7) * 49 - 1, false, 2, 22),
        (16 * 3_u64.pow(13) - 1, false, 3, 13),
    ] {
        let field = &prime(p);
        let roots = RootsOfUnity::new(field, ell, e).unwrap();
        for seed in 0..6 {
            let curve = curve(field, twisted, seed).curve().clone();
            let curve = if seed == 0 { curve.to_weierstrass() } else { curve };
            let known = prepared(
                &Extractor::new(&Supersingular::new(curve.clone()).unwrap(), ell, e).unwrap(),
            );
            for equation in (0..=e).map(|r| problem(&known, r, &mut rng)) {
                let answer = known.solve(&equation).unwrap();
                assert!(bool::from(known.verify(&[equation], &answer)));
                assert_eq!(Extractor::solve_on_new_curve(&roots, &curve, &equation), Ok(answer));
                assert_eq!(
                    Extractor::solve_on_new_curve_vartime(&roots, &curve, &equation),
                    Ok(answer)
                );
            }
            let outside =
                Equation::new(curve.random_point_vartime(&mut rng), 1_u64.into(), 1_u64.into());
            assert_eq!(
                Extractor::solve_on_new_curve(&roots, &curve, &outside),
                known.solve(&outside)
            );
        }
    }
}

#[test]
fn a_known_pairing_gives_the_same_logs() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let (plus, minus) = (16 * 3_u64.pow(13) - 1, 2 * 3_u64.pow(9) + 1);
    for (p, twisted, ell, e) in
        [(plus, false, 2, 4), (plus, false, 3, 13), (plus, false, 3, 7), (minus, true, 3, 9)]
    {
        let field = &prime(p);
        let curve = curve(field, twisted, 1);
        let extractor = Extractor::new(&curve, ell, e).unwrap();
        let (torsion, roots) = (extractor.basis().torsion(), extractor.basis().roots());
        let [p, q] = extractor.solve_random(&[], &mut rng).unwrap();
        let weil = Pairing::new(&curve, torsion.ring().modulus()).unwrap().weil(&p, &q).unwrap();
        let with =
            |points, pairing| Basis::with_pairing_unchecked(torsion, roots, &points, &pairing);
        assert_eq!(
            with([p, q], weil).unwrap().log(&(p * 5_u64 + q * 11_u64)),
            Ok([5_u64.into(), 11_u64.into()])
        );
        assert!(with([p, q], weil + Fp2::i(field)).is_err());
        assert_eq!(
            with([p, p], Fp2::one(field)).map_err(Error::from).err(),
            Some(Error::NotABasis)
        );
    }
}
