//! Isogenies and SQIsign's basis, against `tests/pari/values.gp` and enumeration.

use std::collections::HashMap;

use ss_curve::fp2::crypto_bigint::{U64, U512};
use ss_curve::fp2::{Fp, Fp2, Natural, RuntimePrime};
use ss_curve::*;

use crate::tiny::*;

type Large = &'static RuntimePrime<8>;

/// The lines of one kind: two small integers, and then elements.
fn values(kind: &str) -> Vec<([u64; 2], Vec<Fp2<Large>>)> {
    let lines =
        include_str!("../pari/values.txt").lines().filter_map(|line| line.strip_prefix(kind));
    let parse = |line: &str| {
        let integers =
            line.split_whitespace().map(|text| U512::from_str_radix_vartime(text, 10).unwrap());
        let integers: Vec<_> = integers.collect();
        let field = RuntimePrime::intern(&integers[0]).unwrap();
        let element =
            |x: &[U512]| Fp2::new(Fp::from_uint(field, &x[0]), Fp::from_uint(field, &x[1]));
        ([1, 2].map(|k| integers[k].words()[0]), integers[3..].chunks(2).map(element).collect())
    };
    let values: Vec<_> = lines.map(parse).collect();
    assert!(values.len() > 5);
    values
}

#[test]
fn isogenies_are_those_of_pari() {
    for ([prime, exponent], elements) in values("isogeny") {
        let [a, kernel, point, j, invariant] = elements[..] else { panic!() };
        let curve = Supersingular::new(Curve::montgomery(a).unwrap()).unwrap();
        let [kernel, point] = [kernel, point].map(|x| XPoint::new(curve.curve(), &x).unwrap());
        // More points than one pass of Vélu's formulas takes.
        let mut images = [point; 9];
        let codomain = curve.isogeny(&kernel, prime, exponent as u32, &mut images).unwrap();
        assert_eq!(codomain.curve().j_invariant(), j);
        assert_eq!(
            Supersingular::new(codomain.curve().clone()).unwrap().exponent(),
            codomain.exponent()
        );

        let short = codomain.curve().to_weierstrass();
        let Model::Weierstrass([.., a4, a6]) = *short.model() else { panic!() };
        let image = codomain.curve().lift_x(&images[8].x().unwrap()).unwrap();
        assert_eq!(short.coordinates(&image).unwrap().unwrap()[0] * a4, invariant * a6);
        assert_eq!(images, [XPoint::from_point(codomain.curve(), &image).unwrap(); 9]);
    }
}

#[test]
fn hinted_bases_are_those_of_pari() {
    for ([exponent, hint], elements) in values("basis") {
        let [a, p, q, difference] = elements[..] else { panic!() };
        let curve = Supersingular::new(Curve::montgomery(a).unwrap()).unwrap();
        let torsion = Torsion::new(&curve, 2, exponent as u32).unwrap();
        let (basis, hint) = (XBasis { p, q, difference }, hint as u8);
        assert_eq!(torsion.sqisign_basis(), Ok((basis, hint)));
        assert_eq!(torsion.sqisign_basis_from_hint(hint), Ok(basis));
        // No hint gives points that are not a basis.
        let others = (0..12).map(|hint| torsion.sqisign_basis_from_hint(hint));
        let (found, refused): (Vec<_>, Vec<_>) = others.partition(Result::is_ok);
        assert!(!refused.is_empty() && refused.iter().all(|other| *other == Err(Error::WrongHint)));
        for other in found.iter().flatten() {
            assert!(bool::from(torsion.is_basis(&other.to_points(curve.curve()).unwrap())));
        }
    }
}

#[test]
fn the_basis_at_zero_is_one_with_its_second_point_above_the_origin() {
    for ([exponent, _], elements) in values("basis") {
        let curve = Supersingular::with_complex_multiplication(elements[0].field()).unwrap();
        let torsion = Torsion::new(&curve, 2, exponent as u32).unwrap();
        let (basis, _) = torsion.sqisign_basis().unwrap();
        assert!(bool::from(torsion.is_basis(&basis.to_points(curve.curve()).unwrap())));
        let socle =
            basis.to_x_points(curve.curve()).unwrap()[1].double_repeatedly(exponent as u32 - 1);
        assert!(bool::from(socle.x().unwrap().is_zero()));
    }
}

/// A map of x-lines that is a homomorphism up to sign and has the right kernel is the isogeny.
#[test]
fn every_kernel_gives_a_homomorphism_that_kills_just_that() {
    for p in [7, 11, 13, 17, 19] {
        let field = &prime(p);
        for curve in supersingular(field).iter().map(Supersingular::to_montgomery) {
            let (all, x) =
                (points(curve.curve()), |point| XPoint::from_point(curve.curve(), &point).unwrap());
            let index: HashMap<_, _> = all.iter().copied().zip(0..).collect();
            let line: Vec<_> = all.iter().copied().map(x).collect();
            let shifts: Vec<_> =
                all.iter().map(|p| [p + all[7], p - all[7]].map(|p| index[&p])).collect();
            for (ell, e) in
                [(2_u64, 0), (2, 1), (2, 2), (2, 3), (2, 4), (3, 1), (3, 2), (5, 1), (7, 1)]
            {
                for &kernel in all.iter().step_by(1 + all.len() / 70) {
                    let mut images = line.clone();
                    let codomain = curve.isogeny(&x(kernel), ell, e, &mut images);
                    let kills =
                        |k: u64| bool::from(kernel.multiply_vartime(&U64::from(k)).is_identity());
                    if !kills(ell.pow(e)) || e > 0 && kills(ell.pow(e - 1)) {
                        assert_eq!(
                            (codomain.err(), &images),
                            (Some(Error::WrongKernelOrder), &line)
                        );
                        continue;
                    }
                    let codomain = codomain.unwrap();
                    assert_eq!(
                        Supersingular::new(codomain.curve().clone()).unwrap().exponent(),
                        curve.exponent()
                    );
                    let killed = images.iter().filter(|image| image.is_identity().into());
                    assert_eq!(killed.count() as u64, ell.pow(e));
                    assert_eq!(images[index[&kernel]], XPoint::identity(codomain.curve()).unwrap());
                    for (image, [sum, difference]) in images.iter().zip(&shifts) {
                        assert_eq!(
                            image.differential_add(&images[7], &images[*difference]),
                            Ok(images[*sum])
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn bad_degrees_and_foreign_points_are_named() {
    let field = &prime(11);
    let curve = Supersingular::with_complex_multiplication(field).unwrap();
    let [own, foreign] = [0, 1]
        .map(|a| XPoint::identity(&Curve::montgomery(Fp2::from_u64(field, a)).unwrap()).unwrap());
    for degree in [0, 1, 6, 65537] {
        assert_eq!(curve.isogeny(&own, degree, 1, &mut []), Err(Error::UnsupportedDegree(degree)));
    }
    assert_eq!(curve.isogeny(&own, 3, u32::MAX, &mut []), Err(Error::WrongKernelOrder));
    assert_eq!(curve.isogeny(&own, 2, 0, &mut [foreign]), Err(Error::DifferentCurves));
    assert_eq!(curve.isogeny(&foreign, 2, 0, &mut []), Err(Error::DifferentCurves));
}
