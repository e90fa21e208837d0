//! Random points that depend on the curve alone, so that every verdict and every basis is repeatable.

#[cfg(any(not(target_arch = "x86_64"), target_feature = "sse2"))]
pub use chacha20::ChaCha20Rng;
use fp2::{Field, Fp2, Natural};
use hmac_sha256::Hash as Sha256;
// The same stream. Without vector registers, `chacha20` crashes the compiler in a debug build.
#[cfg(all(target_arch = "x86_64", not(target_feature = "sse2")))]
pub use rand_chacha::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};
use zle_arith::public;

use crate::curve::Curve;
use crate::formulas::kummer::{Kummer, Xz};
use crate::x_point::XPoint;

/// A wrong curve passes with probability 2^−128, and a search fails on a right one no more often.
pub const SECURITY_BITS: u32 = 128;

/// The stream of the order check: seeded by a hash of p and the short model, so that nobody can
/// choose a curve to suit its points.
pub fn hashed_stream<F: Field>(curve: &Curve<F>) -> ChaCha20Rng {
    let p = curve.field().characteristic();
    let mut integers = [p; 5];
    integers[1..].copy_from_slice(&coefficients(curve));
    let length = public::trim(p.words()).len();
    hash(&integers.each_ref().map(|integer| &integer.words()[..length]))
}

fn hash(integers: &[&[u64]]) -> ChaCha20Rng {
    let mut hash = Sha256::new();
    hash.update("ss-curve order check");
    // All have one length, so their concatenation is unambiguous.
    for word in integers.iter().copied().flatten() {
        hash.update(word.to_le_bytes());
    }
    ChaCha20Rng::from_seed(hash.finalize())
}

/// The stream of the searches for a Montgomery model and for a basis.
///
/// **This is part of the stored format:** any change to it changes [`Torsion::basis`](crate::Torsion::basis).
/// It is no hash, since the last words of b can set the seed. Both searches check what they find, so
/// a chosen seed gives no wrong result.
pub fn basis_stream<F: Field>(curve: &Curve<F>) -> ChaCha20Rng {
    let length = public::trim(curve.field().characteristic().words()).len();
    absorb(&coefficients(curve).each_ref().map(|integer| &integer.words()[..length]))
}

fn absorb(integers: &[&[u64]]) -> ChaCha20Rng {
    let mut rng = ChaCha20Rng::from_seed([0; 32]);
    for words in integers.iter().flat_map(|integer| integer.chunks(4)) {
        let mut key = [0; 32];
        rng.fill_bytes(&mut key);
        let input = words.iter().flat_map(|word| word.to_le_bytes());
        key.iter_mut().zip(input).for_each(|(byte, input)| *byte ^= input);
        rng = ChaCha20Rng::from_seed(key);
    }
    rng
}

/// The parts of a and b, which depend neither on the model nor on the width of the field's type.
#[inline(never)]
fn coefficients<F: Field>(curve: &Curve<F>) -> [F::Uint; 4] {
    let (a, b) = (&curve.equation.a, &curve.equation.b);
    [a.real().to_uint(), a.imaginary().to_uint(), b.real().to_uint(), b.imaginary().to_uint()]
}

/// A random point of the curve, and not of its twist. There is always (0, 0).
#[inline(never)]
pub fn random_abscissa<F: Field>(kummer: &Kummer<F>, rng: &mut ChaCha20Rng) -> XPoint<F> {
    let (a, field) = (kummer.a(), kummer.b.field());
    loop {
        let x = Fp2::random(field, rng);
        if (((x + a) * x + Fp2::one(field)) * x * kummer.b).is_square().into() {
            return XPoint { xz: Xz::affine(&x), a24: kummer.a24 };
        }
    }
}

#[cfg(test)]
mod tests {
    use fp2::crypto_bigint::{U64, U256};
    use fp2::{Fp, P248, RuntimePrime};

    use super::*;

    fn first_word<F: Field>(stream: fn(&Curve<F>) -> ChaCha20Rng, a: Fp2<F>, b: Fp2<F>) -> u64 {
        stream(&Curve::weierstrass(a, b).unwrap()).next_u64()
    }

    #[test]
    fn the_order_check_depends_on_p() {
        let [small, large] = [431_u64, 439].map(|p| RuntimePrime::new(&U64::from(p)).unwrap());
        let word = |field| first_word(hashed_stream, Fp2::one(field), Fp2::one(field));
        assert_ne!(word(&small), word(&large));
    }

    #[test]
    fn the_last_words_of_b_set_only_the_seed_of_the_basis() {
        // The imaginary part of b that cancels the stream so far, if it is below p.
        let forged = |k| {
            let mut key = [0; 32];
            absorb(&[&[k, 0, 0, 0], &[0; 4], &[0; 4]]).fill_bytes(&mut key);
            let part = U256::from_le_slice(&key);
            let b = Fp2::new(Fp::zero(P248), Fp::from_uint(P248, &part));
            (part < P248.characteristic()).then_some((Fp2::from_u64(P248, k), b))
        };
        let mut curves = (1..).filter_map(forged);
        let [(a, b), (c, d)] = [curves.next().unwrap(), curves.next().unwrap()];
        assert_eq!(first_word(basis_stream, a, b), first_word(basis_stream, c, d));
        assert_ne!(first_word(hashed_stream, a, b), first_word(hashed_stream, c, d));
    }
}
