//! x-only arithmetic against the group law, on every pair of points.

use ss_curve::fp2::crypto_bigint::U64;
use ss_curve::fp2::subtle::ConditionallySelectable;
use ss_curve::fp2::{Fp2, Natural};
use ss_curve::*;

use crate::tiny::*;

fn montgomery(field: Tiny<'_>) -> impl Iterator<Item = Supersingular<Tiny<'_>>> {
    supersingular(field).into_iter().filter(|curve| curve.curve().montgomery_a().is_ok())
}

#[test]
fn sums_and_differences_are_those_of_full_points() {
    let field = &prime(7);
    for supersingular in montgomery(field) {
        let (curve, twist) = (supersingular.curve(), supersingular.quadratic_twist());
        let x = |point: Point<_>| XPoint::from_point(curve, &point).unwrap();
        let all = points(curve);
        for &p in &all {
            assert_eq!(x(p).triple(), x(p + p + p));
            assert_eq!(x(p).triple_repeatedly(2).double_repeatedly(2), x(p * 36_u64));
            let scaled = x(p).to_projective().map(|part| part * Fp2::i(field));
            assert_eq!(XPoint::from_projective(curve, &scaled), Ok(x(p)));
            for &q in &all {
                assert_eq!(x(p).differential_add(&x(q), &x(p - q)), Ok(x(p + q)));
                assert!([x(p - q), x(p + q)].contains(&x(p).difference(&x(q)).unwrap()));
                assert_eq!(XPoint::conditional_select(&x(p), &x(q), 1.into()), x(q));
                if ![x(p - q), x(p + q)].contains(&x(all[9])) {
                    let sum = x(p).differential_add(&x(q), &x(all[9]));
                    assert_eq!(sum, Err(Error::InconsistentXBasis));
                }
            }
        }
        let general = |curve: &Curve<_>| {
            let point = points(curve).into_iter().find(|point| *point != -point).unwrap();
            XPoint::from_point(curve, &point).unwrap()
        };
        assert_eq!(
            general(curve).difference(&general(twist.curve())),
            Err(Error::InconsistentXBasis)
        );
        assert_eq!(XPoint::from_projective(curve, &[Fp2::zero(field); 2]), Err(Error::NotOnCurve));
    }
}

#[test]
fn ladders_are_right_or_refuse_and_never_refuse_a_basis() {
    let field = &prime(7);
    for supersingular in montgomery(field) {
        let (curve, order) = (supersingular.curve(), supersingular.exponent().words()[0]);
        let x = |point: Point<_>| XPoint::from_point(curve, &point).unwrap();
        let torsions =
            [2, 3].map(|ell| Torsion::new(&supersingular, ell, supersingular.max_exponent(ell)));
        let (all, mut bases) = (points(curve), 0);
        for (index, (&p, &q)) in
            all.iter().flat_map(|p| all.iter().map(move |q| (p, q))).enumerate()
        {
            let Ok(basis) = XBasis::from_points(curve, &[p, q]) else { continue };
            assert_eq!(XBasis::from_x_points(&basis.to_x_points(curve).unwrap()), Ok(basis));
            let is_basis = torsions.iter().flatten().any(|torsion| {
                let cofactor = order / torsion.ring().modulus().words()[0];
                torsion.ring().modulus().words()[0] > 2
                    && cofactor > 0
                    && torsion.is_basis(&[p, q]).into()
            });
            bases += usize::from(is_basis);
            // Bits past the fifth must not count.
            let [m, n] = [index as u64 * 11, index as u64 / 3 + 64];
            for (found, expected) in [
                (basis.three_point_ladder(curve, &U64::from(m), 5), p + q * (m % 32)),
                (basis.combine(curve, &[m, n].map(U64::from), 5), p * (m % 32) + q * (n % 32)),
            ] {
                assert!(
                    found == Ok(x(expected)) || found == Err(Error::DegenerateXBasis) && !is_basis
                );
            }
            if is_basis {
                let found = basis.curve().unwrap();
                assert_eq!(found.montgomery_a(), curve.montgomery_a());
                assert_eq!(Supersingular::new(found).unwrap().exponent(), supersingular.exponent());
            }
        }
        // The orders of GL₂(Z/8) and GL₂(Z/3).
        assert_eq!(bases, if order == 8 { 1536 } else { 48 });
    }
}

#[test]
fn the_second_point_of_a_basis_can_lie_above_the_origin() {
    let field = &prime(31);
    let curves = curves(field, 0).into_iter().filter_map(|curve| Supersingular::new(curve).ok());
    for curve in curves {
        for exponent in 1..=curve.max_exponent(2) {
            let torsion = Torsion::new(&curve, 2, exponent).unwrap();
            let basis = torsion.basis_above_origin().unwrap();
            assert!(bool::from(torsion.is_basis(&basis)));
            let socle = curve.curve().coordinates(&(basis[1] * (1_u64 << (exponent - 1))));
            assert_eq!(socle.unwrap().unwrap(), [Fp2::zero(field); 2]);
        }
        if let Ok(threes) = Torsion::new(&curve, 3, 1) {
            assert_eq!(threes.basis_above_origin(), Err(Error::OddTorsion));
            assert_eq!(threes.sqisign_basis(), Err(Error::NoSqisignBasis));
        }
    }
}

#[test]
fn full_points_recovered_from_the_ladder_are_those_of_the_group_law() {
    let field = &prime(11);
    for supersingular in supersingular(field) {
        let curve = supersingular.curve();
        for point in points(curve) {
            let mut multiple = point;
            for k in 1..=13_u64 {
                let affine = curve.unwrap(&point).unwrap();
                let found =
                    supersingular.kummer().multiply_vartime(curve.short_a(), affine, k.into());
                assert_eq!(curve.wrap(found), multiple);
                multiple += point;
            }
        }
    }
}
