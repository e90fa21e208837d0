//! The x-line of `ss-curve`, and its isogenies.

use fp2::crypto_bigint::Uint;
use fp2::{Field, Fp2};
use ss_curve::{Curve, Point, Torsion, XBasis, XPoint};
use subtle::ConstantTimeEq;

use super::curve::two_points;
use crate::report::{check, refused, wiped};
use crate::secret::{check_subtle, encoded, hashed, hide, hide_element};

pub fn abscissas<F: Field<Uint = Uint<N>>, const N: usize>(curve: &Curve<F>) {
    let (points, field) = (two_points(curve), curve.field());
    let basis = XBasis::from_points(curve, &points).unwrap();
    check("XBasis::from_points", &basis);
    refused("XBasis::from_points", XBasis::from_points(curve, &[points[0]; 2]));
    check("XBasis::to_points", &basis.to_points(curve));
    let wrong = XBasis { difference: basis.p, ..basis };
    refused("XBasis::to_points", wrong.to_points(curve));
    check("XBasis::ct_eq", &basis.ct_eq(&wrong));
    check("XBasis::ct_ne", &basis.ct_ne(&wrong));
    check("XBasis::eq", &(basis == wrong));
    check("XBasis::ne", &(basis != wrong));
    check("XBasis::curve", &basis.curve().map(|curve| curve.j_invariant()));
    check("XBasis::hash", &hashed(&basis));
    let bytes = encoded("XBasis::encode", XBasis::encoded_len(field), |bytes| basis.encode(bytes));
    check("XBasis::decode", &XBasis::decode(field, &bytes));
    wiped("XBasis::zeroize", basis);

    let all @ [p, q, difference] = basis.to_x_points(curve).unwrap();
    check("XBasis::to_x_points", &all);
    refused("XBasis::to_x_points", wrong.to_x_points(curve));
    check("XBasis::from_x_points", &XBasis::from_x_points(&all));
    check("XPoint::new", &XPoint::new(curve, &basis.p));
    check("XPoint::from_point", &XPoint::from_point(curve, &points[1]));
    check("XPoint::to_projective", &q.double().to_projective());
    check("XPoint::from_projective", &XPoint::from_projective(curve, &q.double().to_projective()));
    refused(
        "XPoint::from_projective",
        XPoint::from_projective(curve, &[hide_element(Fp2::zero(field)); 2]),
    );
    check("XPoint::x", &q.double().x());
    check("XPoint::is_identity", &q.double().is_identity());
    check("XPoint::double", &q.double());
    check("XPoint::double_repeatedly", &q.double_repeatedly(10));
    check("XPoint::triple", &q.triple());
    check("XPoint::triple_repeatedly", &q.triple_repeatedly(10));
    check("XPoint::differential_add", &p.differential_add(&q, &difference));
    refused("XPoint::differential_add", p.differential_add(&q, &p));
    check("XPoint::difference", &p.difference(&q));
    check("XPoint::multiply", &q.multiply(&hide(Uint::<N>::MAX), Uint::<N>::BITS - 3));
    check("XPoint::eq", &(p == q));
    check("XPoint::ne", &(p != q));
    check("XPoint::hash", &hashed(&p));
    check_subtle("XPoint", p, q);
    wiped("XPoint::zeroize", q.double());
}

/// A few steps of a ladder, for a prime whose other calls would take too long.
#[cfg(feature = "every-prime")]
pub fn ladder<F: Field>(name: &str, field: F) {
    crate::report::subject(name);
    let curve = Curve::montgomery(Fp2::from_u64(field, 6)).unwrap();
    let point = XPoint::new(&curve, &hide_element(Fp2::i(field).half())).unwrap();
    check("XPoint::multiply", &point.multiply(&hide(Uint::<1>::MAX), 4));
}

/// The ladders on a secret `basis`, the isogeny of a secret kernel, and what is promised of its codomain.
pub fn isogenies<F: Field<Uint = Uint<N>>, const N: usize>(
    torsion: &Torsion<F>,
    basis: &[Point<F>; 2],
) {
    let (start, ring) = (torsion.supersingular().to_montgomery(), torsion.ring());
    let (curve, prime, exponent, k) =
        (start.curve(), ring.prime(), ring.exponent(), hide(Uint::<N>::MAX));
    let (basis, bits) =
        (XBasis::from_points(curve, basis).unwrap(), ring.modulus().bit_width_vartime());
    check("XBasis::combine", &basis.combine(curve, &[k; 2], bits));
    let through_origin = XBasis {
        p: hide_element(Fp2::zero(curve.field())),
        q: basis.q,
        difference: basis.q.invert_or_zero(),
    };
    refused("XBasis::combine", through_origin.combine(curve, &[k; 2], bits));
    let kernel = basis.three_point_ladder(curve, &k, bits).unwrap();
    check("XBasis::three_point_ladder", &kernel);

    let mut images = [XPoint::new(curve, &basis.q).unwrap()];
    refused("Supersingular::isogeny", start.isogeny(&kernel, prime, exponent - 1, &mut images));
    let codomain = start.isogeny(&kernel, prime, exponent, &mut images).unwrap();
    check("Supersingular::isogeny", &(codomain.clone(), images));
    let secret = codomain.curve();
    check("Curve::j_invariant", &secret.j_invariant());
    check("Curve::montgomery_a", &secret.montgomery_a());
    encoded("Curve::encode", secret.encoded_len(), |bytes| secret.encode(bytes));
    check("XPoint::new", &XPoint::new(secret, &basis.p).map(|point| point.double()));
    check("Supersingular::isogeny", &codomain.isogeny(&images[0], prime, exponent, &mut []));
}
