//! A public key of SIKE from its secret key. The scheme is broken, but its steps are every scheme's.

use ss_curve::fp2::{Field, Fp2, P434};
use ss_curve::{Curve, Error, Supersingular, Torsion, XBasis};

/// The image of `other` under the isogeny whose kernel is P + `secret`·Q, for the basis `own` of E\[ℓ^e\].
pub fn public_key<F: Field>(
    start: &Supersingular<F>,
    [own, other]: [&XBasis<F>; 2],
    prime: u64,
    secret: &F::Uint,
) -> Result<XBasis<F>, Error> {
    let exponent = start.max_exponent(prime);
    let bits = (f64::from(exponent) * (prime as f64).log2()).ceil() as u32;
    let kernel = own.three_point_ladder(start.curve(), secret, bits)?;
    let mut images = other.to_x_points(start.curve())?;
    start.isogeny(&kernel, prime, exponent, &mut images)?;
    let key = XBasis::from_x_points(&images)?;
    // SIKE's isogenies of even degree end on the model with −A.
    Ok(if prime == 2 { XBasis { p: -key.p, q: -key.q, difference: -key.difference } } else { key })
}

fn main() -> Result<(), Error> {
    let start = Supersingular::new(Curve::montgomery(Fp2::from_u64(P434, 6))?)?;
    let twos = Torsion::new(&start, 2, 216)?.basis_above_origin()?;
    let threes = Torsion::new(&start, 3, 137)?.basis();
    let [twos, threes] = [twos, threes].map(|basis| XBasis::from_points(start.curve(), &basis));
    let key = public_key(&start, [&threes?, &twos?], 3, &0x5eed_u64.into())?;

    let mut bytes = vec![0; XBasis::encoded_len(P434)];
    key.encode(&mut bytes)?;
    // The receiver finds the curve from the three abscissas, and checks the key.
    let received = XBasis::decode(P434, &bytes)?;
    let curve = Supersingular::new(received.curve()?)?;
    assert!(bool::from(
        Torsion::new(&curve, 2, 216)?.is_basis(&received.to_points(curve.curve())?)
    ));
    println!(
        "a key of {} bytes, on the curve with j = {}",
        bytes.len(),
        curve.curve().j_invariant()
    );
    Ok(())
}
