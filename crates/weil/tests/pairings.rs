//! Pairings against PARI, and against their laws on every pair of points of tiny curves.

use weil::fp2::crypto_bigint::{U64, U448};
use weil::fp2::{Field, Fp, Fp2, RuntimePrime};
use weil::internal::{Lines, Torus};
use weil::ss_curve::{self, Curve, Model, Point, Supersingular, Torsion};
use weil::{Error, Pairing};

#[test]
fn values_equal_those_of_pari() {
    let integer = |text: &str| U448::from_str_radix_vartime(text, 10).unwrap();
    let mut pairs = 0;
    for block in include_str!("pari/values.txt").split("curve ").skip(1) {
        let mut lines = block.lines().map(|line| line.split(' ').collect::<Vec<_>>());
        let header = lines.next().unwrap();
        let field = &RuntimePrime::new(&integer(header[0])).unwrap();
        assert_eq!(field.beta().to_string(), header[1]);
        let element = |text: &str| {
            text.split_once(',').map(|(a, b)| {
                Fp2::new(Fp::from_uint(field, &integer(a)), Fp::from_uint(field, &integer(b)))
            })
        };
        let curve = Curve::new(Model::Weierstrass(std::array::from_fn(|k| {
            element(header[3 + k]).unwrap()
        })))
        .unwrap();
        let point = |x, y| {
            element(x).map_or(curve.identity(), |x| curve.point(&x, &element(y).unwrap()).unwrap())
        };
        let pairing =
            Pairing::new(&Supersingular::new(curve.clone()).unwrap(), &integer(header[2])).unwrap();
        for line in lines {
            let (p, q) = (point(line[1], line[2]), point(line[3], line[4]));
            assert_eq!(pairing.tate(&p, &q).ok(), element(line[6]), "{header:?} {line:?}");
            if let Some(weil) = element(line[5]) {
                assert_eq!(pairing.weil(&p, &q), Ok(weil), "{header:?} {line:?}");
            }
            pairs += 1;
        }
    }
    assert_eq!(pairs, 24 * 6);
}

/// y² = x³ + 1 or y² = x³ + x, whichever is supersingular, and its twist.
fn both_twists(field: &RuntimePrime<1>) -> [Supersingular<&RuntimePrime<1>>; 2] {
    let (zero, one) = (Fp2::zero(field), Fp2::one(field));
    let twist = (0..)
        .map(|k| Fp2::from_u64(field, k) + Fp2::i(field))
        .find(|d| !bool::from(d.is_square()))
        .unwrap();
    [one, twist].map(|d| {
        let curve = if field.beta() == 1 {
            Curve::weierstrass(d.square(), zero)
        } else {
            Curve::weierstrass(zero, d.square() * d)
        };
        Supersingular::new(curve.unwrap()).unwrap()
    })
}

/// With a basis P, Q of the curve, both pairings of aP + bQ and cP + dQ are powers of one root of
/// unity, to the determinant. Stored Miller lines give that root independently of the ladders.
#[test]
fn every_pair_of_points_has_the_value_that_bilinearity_gives() {
    for p in [5u64, 7, 11, 17, 19] {
        let field = &RuntimePrime::new(&U64::from(p)).unwrap();
        for curve in both_twists(field) {
            let m = curve.exponent().as_words()[0];
            let mut basis = [curve.curve().identity(); 2];
            for ell in [2u64, 3, 5].into_iter().filter(|ell| m % ell == 0) {
                let e = (1..).take_while(|&e| m % ell.pow(e) == 0).last().unwrap();
                let part = Torsion::new(&curve, ell, e).unwrap().basis();
                basis = [basis[0] + part[0], basis[1] + part[1]];
            }
            let all: Vec<_> = (0..m * m)
                .map(|k| {
                    (
                        k % m,
                        k / m,
                        Point::combine(&[U64::from(k % m), U64::from(k / m)], &basis).unwrap(),
                    )
                })
                .collect();

            let torus = Torus { lanes: field, sign: curve.sign() };
            let affine = |point| *curve.curve().unwrap(point).unwrap();
            let lines = [Lines::new(curve.curve().short_a(), torus.sign, &affine(&basis[0]), &[m])];
            let miller = |q| torus.to_field(&Lines::tate(&lines, None, torus, &affine(q), &[1])[0]);
            let powers: Vec<_> =
                (0..m).map(|k| miller(&basis[1]).pow_vartime(&U64::from(k))).collect();
            assert!(powers[1..].iter().all(|power| *power != powers[0]));
            assert!(all.iter().all(|(_, b, point)| miller(point) == powers[*b as usize]));

            for n in (1..=m).filter(|n| m % n == 0) {
                let (pairing, index) = (Pairing::new(&curve, &U64::from(n)).unwrap(), m / n);
                let is_member =
                    |a: &u64, b: &u64| a.is_multiple_of(index) && b.is_multiple_of(index);
                // Every pair up to 12² points, and beyond that a fifth of the first points.
                for (a, b, first) in all.iter().step_by(if m <= 12 || n <= 8 { 1 } else { 5 }) {
                    if !is_member(a, b) {
                        assert_eq!(
                            pairing.tate(first, &basis[0]),
                            Err(Error::NotInTorsion { index: 0 })
                        );
                        assert_eq!(
                            pairing.weil(&all[0].2, first),
                            Err(Error::NotInTorsion { index: 1 })
                        );
                        continue;
                    }
                    for (c, d, second) in &all {
                        let determinant = a * d + (m - b) * c;
                        assert_eq!(
                            pairing.tate(first, second),
                            Ok(powers[(determinant % m) as usize]),
                            "p = {p}, M = {m}, N = {n}"
                        );
                        if is_member(c, d) {
                            let k = determinant / index % m;
                            assert_eq!(
                                pairing.weil(first, second),
                                Ok(powers[(if m > p { m - k } else { k } % m) as usize]),
                                "p = {p}, M = {m}, N = {n}"
                            );
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn bad_input_is_named() {
    let field = &RuntimePrime::new(&U64::from(11u8)).unwrap();
    let [curve, twist] = both_twists(field);
    for n in [0u8, 5, 24] {
        assert_eq!(
            Pairing::new(&curve, &U64::from(n)).err(),
            Some(ss_curve::Error::BadTorsion { plus: true }.into())
        );
    }
    let pairing = Pairing::new(&curve, &U64::from(4u8)).unwrap();
    assert_eq!(
        pairing.tate(&curve.curve().identity(), &twist.curve().identity()),
        Err(ss_curve::Error::DifferentCurves.into())
    );
}
