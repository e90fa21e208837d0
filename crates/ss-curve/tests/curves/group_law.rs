//! The group law against the textbook's on every point of tiny curves, and laws at full size.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use ss_curve::fp2::crypto_bigint::{U64, U256};
use ss_curve::fp2::{Field, Fp2, P248, P434};
use ss_curve::internal::{Comb, Scalars, Terms, combine};
use ss_curve::zle_arith::internal::Timing;
use ss_curve::*;

use crate::tiny::*;

#[test]
fn validation_agrees_with_counting_points() {
    for p in [5, 7, 11] {
        for curve in curves(&prime(p), 300) {
            let count = points(&curve).len() as u64;
            let expected = [p + 1, p - 1]
                .into_iter()
                .find(|m| m * m == count)
                .map(U64::from)
                .ok_or(Error::UnsupportedOrder);
            assert_eq!(Supersingular::new(curve).map(|curve| curve.exponent()), expected);
        }
    }
}

#[test]
fn the_group_law_is_the_textbook_one_on_every_pair() {
    let field = &prime(7);
    for curve in supersingular(field) {
        let (montgomery, curve) = (curve.to_montgomery(), curve.curve());
        let plain = |point: &Point<_>| curve.coordinates(point).unwrap().into_option();
        let all = points(curve);
        assert_eq!(curve.j_invariant(), Fp2::from_u64(field, 1728));
        for p in &all {
            for q in &all {
                assert_eq!(plain(&(p + q)), textbook_sum(curve, plain(p), plain(q)));
                assert_eq!(
                    Point::combine(&[U64::from(3u8), U64::from(2u8)], &[*p, *q]),
                    Ok(p + p + p + q + q)
                );
                if let Ok(basis) = XBasis::from_points(curve, &[*p, *q]) {
                    let lifted = basis.to_points(curve).unwrap();
                    assert!(lifted == [*p, *q] || lifted == [-p, -q]);
                }
            }
            for model in [montgomery.curve().clone(), curve.to_weierstrass()] {
                let moved = model.coordinates(p).unwrap().into_option();
                assert_eq!(
                    moved.map_or(model.identity(), |[x, y]| model.point(&x, &y).unwrap()),
                    *p
                );
            }
            let x_only = |point: &Point<_>| XPoint::from_point(montgomery.curve(), point).unwrap();
            assert_eq!(x_only(p).double(), x_only(&(p + p)));
            let mut multiple = curve.identity();
            for k in (0..20u64).map(U64::from) {
                assert_eq!((p * k, p.multiply_vartime(&k)), (multiple, multiple));
                assert_eq!(
                    x_only(p).multiply(&k, 5).x().into_option(),
                    x_only(&multiple).x().into_option()
                );
                multiple += p;
            }
        }
    }
}

#[test]
fn torsion_agrees_with_enumeration() {
    for p in [5, 7, 11, 13, 17, 19] {
        for curve in supersingular(&prime(p)) {
            let all = points(curve.curve());
            for (ell, e) in [(2u64, 1), (2, 2), (2, 3), (2, 4), (3, 1), (3, 2), (5, 1), (7, 1)] {
                let n = ell.pow(e);
                let Ok(torsion) = Torsion::new(&curve, ell, e) else {
                    assert_ne!(curve.exponent().as_words()[0] % n, 0);
                    continue;
                };
                let times = |point: &Point<_>, k| point.multiply_vartime(&U64::from(k));
                let generate = |[p, q]: &[Point<_>; 2]| {
                    let is_zero = |a, b| {
                        bool::from((times(p, a * n / ell) + times(q, b * n / ell)).is_identity())
                    };
                    bool::from(times(p, n).is_identity() & times(q, n).is_identity())
                        && (1..ell * ell).all(|k| !is_zero(k % ell, k / ell))
                };
                let basis = torsion.basis();
                assert!(generate(&basis));
                for point in &all {
                    let order = (0..=e).find(|&u| times(point, ell.pow(u)).is_identity().into());
                    assert_eq!(torsion.order_exponent(point), order.ok_or(Error::NotInTorsion));
                    assert_eq!(bool::from(torsion.contains(point)), order.is_some());
                    assert_eq!(
                        bool::from(torsion.is_basis(&[basis[0], *point])),
                        generate(&[basis[0], *point])
                    );
                    match torsion.complete(point) {
                        Ok(other) => assert!(generate(&[*point, other])),
                        Err(error) => assert_eq!(
                            error,
                            if order.is_some_and(|u| u < e) {
                                Error::NotFullOrder
                            } else {
                                order.map_or(Error::NotInTorsion, |_| unreachable!())
                            }
                        ),
                    }
                }
            }
        }
    }
}

/// These use the incomplete addition, so every pair of scalars is tried.
#[test]
fn fixed_and_shared_windows_are_right_on_every_pair_of_scalars() {
    for (p, ell, e) in
        [(7u64, 2, 1), (11, 3, 1), (127, 2, 7), (107, 3, 3), (499, 5, 3), (523, 131, 1)]
    {
        let field = &prime(p);
        let curve = Supersingular::new(Curve::montgomery(Fp2::zero(field)).unwrap()).unwrap();
        let (basis, n) = (Torsion::new(&curve, ell, e).unwrap().basis(), ell.pow(e));
        let (curve, bits) = (curve.curve(), (n - 1).ilog2() + 1);
        let affine = basis.map(|point| *curve.unwrap(&point).unwrap());
        let comb = Comb::new(curve.short_a(), &affine, bits);
        let mut expected = curve.identity();
        for (a, b) in (0..n * n).map(|k| (U64::from(k % n), U64::from(k / n))) {
            let scalars = [Scalars::splat(a.as_words()), Scalars::splat(b.as_words())];
            assert_eq!(
                curve.wrap(comb.combine(curve.short_a(), &scalars, Timing::Constant).to_affine()),
                expected
            );
            assert_eq!(
                curve.wrap(
                    combine(curve.short_a(), &affine, &scalars, bits, Terms::Basis).to_affine()
                ),
                expected
            );
            expected += if a == U64::from(n - 1) { basis[0] + basis[1] } else { basis[0] };
        }
    }
}

#[test]
fn walks_keep_the_order_and_reach_every_class() {
    let field = &prime(431);
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let twist = Fp2::from_u64(field, 5) + Fp2::i(field);
    for (b, exponent) in [(Fp2::one(field), 432u64), (twist, 430)] {
        let start =
            Supersingular::new(Curve::new(Model::Montgomery([Fp2::zero(field), b])).unwrap())
                .unwrap();
        let mut invariants = std::collections::BTreeSet::new();
        for steps in 0..400 {
            let end = start.random_walk_vartime(steps % 20, &mut rng).unwrap();
            assert_eq!(
                Supersingular::new(end.curve().clone()).unwrap().exponent(),
                U64::from(exponent)
            );
            invariants.insert(end.curve().j_invariant().to_string());
        }
        // ⌊p/12⌋ + 2, as p = 11 mod 12.
        assert_eq!(invariants.len(), 37);
    }
}

#[test]
fn bad_input_is_named() {
    let number = |k| Fp2::from_u64(P434, k);
    assert_eq!(Curve::montgomery(number(2)), Err(Error::Singular));
    assert_eq!(Curve::new(Model::Montgomery([number(6), number(0)])), Err(Error::Singular));
    assert_eq!(Curve::weierstrass(number(0), number(0)), Err(Error::Singular));
    assert_eq!(
        Supersingular::new(Curve::weierstrass(number(5), number(11)).unwrap()).err(),
        Some(Error::UnsupportedOrder)
    );
    let (curve, other) =
        (Curve::montgomery(number(6)).unwrap(), Curve::montgomery(number(0)).unwrap());
    assert_eq!(curve.j_invariant(), number(287_496));
    assert_eq!(curve.point(&number(1), &number(1)), Err(Error::NotOnCurve));
    assert_eq!(curve.identity().checked_add(&other.identity()), Err(Error::DifferentCurves));
    assert_ne!(curve.identity(), other.identity());
    assert_eq!(XPoint::new(&curve.to_weierstrass(), &number(1)), Err(Error::NotMontgomery));
    assert_eq!(
        XBasis { p: number(1), q: number(2), difference: number(3) }.to_points(&curve),
        Err(Error::InconsistentXBasis)
    );
    let curve = Supersingular::new(curve).unwrap();
    for (ell, e) in [(2, 217), (5, 1), (3, 1000)] {
        assert_eq!(Torsion::new(&curve, ell, e).err(), Some(Error::BadTorsion { plus: true }));
    }
    let (small, large) = (prime(7), prime(11));
    assert_eq!(Curve::weierstrass(Fp2::one(&small), Fp2::one(&large)), Err(Error::DifferentFields));
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn all_multiplications_agree_at_full_size(seed in any::<u64>(), m in any::<[u64; 4]>(), n in any::<[u64; 4]>()) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let curve = Supersingular::new(Curve::montgomery(Fp2::zero(P248))?)?.random_walk_vartime(20, &mut rng)?;
        let torsion = Torsion::new(&curve, 2, 248)?;
        prop_assert!(bool::from(torsion.is_basis(&torsion.basis())));
        let (curve, m, n) = (curve.curve(), U256::from_words(m), U256::from_words(n));
        let [p, q] = [(); 2].map(|()| curve.random_point_vartime(&mut rng));
        prop_assert_eq!(Point::combine(&[m, n], &[p, q])?, p * m + q.multiply_vartime(&n));
        prop_assert_eq!(XPoint::from_point(curve, &p)?.multiply(&m, 256), XPoint::from_point(curve, &(p * m))?);
    }
}

#[test]
fn complex_multiplication_and_twists_give_curves_of_the_stated_order() {
    // The first D that is not a square is 4, 3, 7, 8 and 11 in turn.
    for p in [7u64, 5, 13, 37, 193] {
        let field = &prime(p);
        let curve = Supersingular::with_complex_multiplication(field).unwrap();
        let twist = curve.quadratic_twist();
        for (curve, exponent) in
            [(&curve, p + 1), (&twist, p - 1), (&twist.quadratic_twist(), p + 1)]
        {
            let points = elements(field).into_iter().filter_map(|x| curve.curve().lift_x(&x).ok());
            let count: u64 = points.map(|point| if point == -point { 1 } else { 2 }).sum();
            assert_eq!((count + 1, curve.exponent()), (exponent * exponent, exponent.into()));
        }
    }
    // The least prime that splits in all nine fields.
    assert_eq!(
        Supersingular::with_complex_multiplication(&prime(15073)).err(),
        Some(Error::NoKnownCurve)
    );
}

#[test]
fn curves_over_fp_have_the_order_that_kills_a_random_point() {
    let mut verdicts = vec![];
    for (a, b) in [0, 1, 3, 4, 5, 6, 7].into_iter().flat_map(|a| (0..4).map(move |b| (a, b))) {
        // A = 0 and 6 are settled by a theorem, and −6 by the ladder.
        let a = if a == 7 { -Fp2::from_u64(P434, 6) } else { Fp2::from_u64(P434, a) };
        let [a, b] = [a, Fp2::from_u64(P434, b) + Fp2::i(P434)];
        let curve = Curve::new(Model::Montgomery([a, b])).unwrap();
        let point = curve.random_point_vartime(&mut ChaCha8Rng::seed_from_u64(1));
        let (p, one) = (P434.characteristic(), 1u64.into());
        let killer = [p.wrapping_add(&one), p.wrapping_sub(&one)]
            .into_iter()
            .find(|m| point.multiply_vartime(m).is_identity().into());
        assert_eq!(
            Supersingular::new(curve).map(|curve| curve.exponent()),
            killer.ok_or(Error::UnsupportedOrder)
        );
        verdicts.extend((!verdicts.contains(&killer)).then_some(killer));
    }
    assert_eq!(verdicts.len(), 3);
}

#[test]
fn the_starting_curves_are_supersingular_where_enumeration_says_so() {
    for p in [5, 7, 11, 13, 17, 19, 23, 29, 31, 37] {
        for a in [0, 6] {
            let roots = |x| (0..p).filter(|y| y * y % p == x * (x * x + a * x + 1) % p).count();
            let field = prime(p);
            let curve = Curve::montgomery(Fp2::from_u64(&field, a)).unwrap();
            let has_trace_zero = (0..p).map(roots).sum::<usize>() as u64 == p;
            assert_eq!(Supersingular::new(curve).is_ok(), has_trace_zero, "p = {p}, A = {a}");
        }
    }
}
