//! The first steps of SQIsign's verification: the hinted basis of a public key, and the challenge curve.

use ss_curve::fp2::{Field, Fp2, P248};
use ss_curve::{Curve, Error, Supersingular, Torsion, XBasis};

/// A public key is the bytes of A and then a hint. A signature has the `challenge` and the `backtracking`.
pub fn challenge_curve<F: Field>(
    field: F,
    (curve, hint): (&[u8], u8),
    challenge: &F::Uint,
    backtracking: u32,
) -> Result<(XBasis<F>, Supersingular<F>), Error> {
    let curve = Supersingular::new(Curve::decode(field, curve)?)?;
    let exponent = curve.max_exponent(2);
    let basis = Torsion::new(&curve, 2, exponent)?.sqisign_basis_from_hint(hint)?;
    let kernel = basis.three_point_ladder(curve.curve(), challenge, exponent)?;
    let length = exponent.saturating_sub(backtracking);
    Ok((basis, curve.isogeny(&kernel.double_repeatedly(exponent - length), 2, length, &mut [])?))
}

fn main() -> Result<(), Error> {
    // Some curve stands in for a signer's.
    let start = Supersingular::new(Curve::montgomery(Fp2::from_u64(P248, 6))?)?;
    let (basis, _) = Torsion::new(&start, 2, 248)?.sqisign_basis()?;
    let signer = start.isogeny(&basis.to_x_points(start.curve())?[0], 2, 248, &mut [])?;
    let (basis, hint) = Torsion::new(&signer, 2, 248)?.sqisign_basis()?;
    let mut key = vec![0; signer.curve().encoded_len()];
    signer.curve().encode(&mut key)?;

    let (hinted, challenge) = challenge_curve(P248, (&key, hint), &0x5eed_u64.into(), 1)?;
    assert_eq!(hinted, basis);
    println!("hint {hint}; the challenge curve has A = {}", challenge.curve().montgomery_a()?);
    Ok(())
}
