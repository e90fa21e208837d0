//! `ss-curve`.

use fp2::crypto_bigint::Uint;
use fp2::{Field, Fp2};
use ss_curve::{Curve, Point, Supersingular, Torsion};

use super::x_line;
use crate::fixture;
use crate::report::{check, refused, subject, wiped};
use crate::secret::{SecretRng, check_subtle, encoded, hashed, hide, hide_element, hide_point};

pub fn audit<F: Field<Uint = Uint<N>>, const N: usize>(name: &str, curve: &Supersingular<F>) {
    subject(name);
    points(curve.curve());
    x_line::abscissas(curve.to_montgomery().curve());
}

pub fn two_points<F: Field>(curve: &Curve<F>) -> [Point<F>; 2] {
    let mut rng = fixture::rng();
    [(); 2].map(|()| hide_point(curve, &curve.random_point_vartime(&mut rng)))
}

fn points<F: Field<Uint = Uint<N>>, const N: usize>(curve: &Curve<F>) {
    let [p, q] = two_points(curve);
    let zero = Fp2::zero(curve.field());
    let [x, y] = curve.coordinates(&p).unwrap().unwrap_or([zero; 2]);
    check("Curve::coordinates", &(curve.coordinates(&q), [x, y]));
    check("Curve::point", &curve.point(&x, &y));
    refused("Curve::point", curve.point(&y, &x));
    check("Curve::lift_x", &curve.lift_x(&x));
    let mut on_twist = (0..).map(|k| Fp2::from_u64(curve.field(), k) + Fp2::i(curve.field()));
    let on_twist = on_twist.find(|x| curve.lift_x(x).is_err()).unwrap();
    refused("Curve::lift_x", curve.lift_x(&hide_element(on_twist)));
    check("Curve::random_point", &curve.random_point(&mut SecretRng::new()));
    // The answer is public, so the point itself shows that the call had a secret.
    check("Curve::contains", &curve.contains(&p).then_some(p).ok_or(()));

    let mut bytes = encoded("Curve::encode_point", curve.encoded_point_len(), |bytes| {
        curve.encode_point(&p, bytes)
    });
    check("Curve::decode_point", &curve.decode_point(&bytes));
    *bytes.last_mut().unwrap() = hide(4);
    refused("Curve::decode_point", curve.decode_point(&bytes));

    let k = curve.field().characteristic();
    check("Point::is_identity", &p.is_identity());
    check("Point::checked_add", &p.checked_add(&q));
    check("Point::add", &[p + q, &p + &p, p + hide_point(curve, &curve.identity())]);
    check("Point::sub", &[p - q, &q - &p]);
    check("Point::neg", &[-p, -&p]);
    let mut r = p;
    r += q;
    check("Point::add_assign", &r);
    r -= p;
    check("Point::sub_assign", &r);
    check("Point::double", &p.double());
    check("Point::sum", &[p, q].iter().sum::<Point<F>>());
    check("Point::hash", &hashed(&p));
    check("Point::mul", &(p * hide(k)));
    r *= hide(5_u64);
    check("Point::mul_assign", &r);
    check("Point::multiply", &p.multiply(&hide(k)));
    check("Point::multiply_vartime", &p.multiply_vartime(&k));
    check("Point::combine", &Point::combine(&hide([k; 2]), &[p, q]));
    check("Point::eq", &(p == q));
    check("Point::ne", &(p != q));
    check_subtle("Point", p, q);
    wiped("Point::zeroize", p);
}

/// `basis` and `outsider` are secret, and the second is not in the subgroup.
pub fn torsion<F: Field>(torsion: &Torsion<F>, basis: &[Point<F>; 2], outsider: &Point<F>) {
    check("Torsion::contains", &torsion.contains(&basis[0]));
    check("Torsion::order_exponent", &torsion.order_exponent(&basis[0]));
    refused("Torsion::order_exponent", torsion.order_exponent(outsider));
    check("Torsion::is_basis", &torsion.is_basis(basis));
    check("Torsion::complete", &torsion.complete(&basis[0]));
    refused("Torsion::complete", torsion.complete(&(basis[0] + -basis[0])));
}
