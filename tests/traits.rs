//! What an author expects to compile, in code that is generic over the field, and what it then computes.

use std::collections::HashSet;

use fp2::crypto_bigint::{CheckedAdd, CheckedMul, CheckedSub, U64, U256};
use fp2::ff::{self, PrimeField};
use fp2::zle_arith::{self, Ring};
use fp2::{Field, Fp, Fp2, Natural, P248, P434, RuntimePrime};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::ph2d::{self, Basis, RootsOfUnity};
use root_extract::ss_curve::{self, Curve, Point, Supersingular, Torsion, XBasis};
use root_extract::weil;
use serde_json::{from_str, from_value, to_value};

fn generic<F: Field>(field: F) -> Result<(), root_extract::Error> {
    let curve = Supersingular::with_complex_multiplication(field)?;
    let torsion = Torsion::new(&curve, 3, curve.max_exponent(3))?;
    let ([p, q], ring) = (torsion.basis(), torsion.ring());
    let (five, seven) = (F::Uint::from(5), ring.residue(&F::Uint::from(7)));
    assert_eq!(p * five, p.double().double() + p);
    assert_eq!([p * seven, &p * &seven, p * 7_u64], [p * five + p + p; 3]);
    assert_eq!([p, q, p].iter().sum::<Point<F>>(), p.double() + q);
    assert_eq!(HashSet::from([p, q, p + q - q]).len(), 2);
    assert_eq!(HashSet::from([curve.clone(), curve.quadratic_twist(), curve.clone()]).len(), 2);

    let product = five.checked_mul(&five).and_then(|k| k.checked_add(&five)).unwrap();
    assert_eq!(format!("{product:x}").trim_start_matches('0'), "1e");
    assert!(five.checked_sub(&product).into_option().is_none());
    let mut bytes = [9; 2];
    product.write_le_bytes(&mut bytes)?;
    assert_eq!((bytes, F::Uint::read_le_bytes(&bytes)?), ([30, 0], product));
    assert_eq!(
        field.characteristic().write_le_bytes(&mut bytes[..1]),
        Err(zle_arith::Error::OutOfRange)
    );

    assert_eq!(&seven * &seven, ring.residue(&F::Uint::from(49)));
    assert_eq!([seven; 7].iter().sum::<zle_arith::Residue<_>>(), [seven; 2].into_iter().product());
    let x = Fp2::from_u64(field, 3) + Fp2::i(field);
    assert_eq!(
        (x.pow(&five), x.pow(&field.characteristic())),
        ([x; 5].iter().product(), x.conjugate())
    );
    assert_eq!(x.real().pow(&five), [Fp::one(field); 243].into_iter().sum());
    assert_eq!(HashSet::from([x, -x, x.half().double()]).len(), 2);

    let basis = Basis::find(&torsion, &RootsOfUnity::for_torsion(&torsion))?;
    let (point, mut bytes) = (p * five + q * seven, vec![0; basis.compressed_len()]);
    basis.compress(&point, &mut bytes)?;
    assert_eq!((bytes[0], bytes[bytes.len() / 2], basis.decompress(&bytes)?), (5, 7, point));
    assert_eq!(ring.decode(&bytes[ring.encoded_len()..])?, seven);
    assert!(basis.decompress(&bytes[1..]).is_err());
    bytes.fill(u8::MAX);
    assert_eq!(basis.decompress(&bytes), Err(zle_arith::Error::OutOfRange.into()));
    Ok(())
}

#[test]
fn generic_code_compiles_and_is_right() {
    generic(RuntimePrime::intern(&U64::from(431_u64)).unwrap()).unwrap();
    generic(RuntimePrime::intern(&U64::from(16 * 3_u64.pow(13) - 1)).unwrap()).unwrap();
}

#[test]
fn each_error_goes_into_every_layer_above() {
    fn message<E: ToString + From<S>, S>(source: S) -> String {
        E::from(source).to_string()
    }
    let ring = Ring::<U64>::new(4, 1).unwrap_err();
    let (bytes, curve) = (fp2::Error::NotCanonical, ss_curve::Error::Singular);
    let pairing = weil::Error::NotInTorsion { index: 1 };
    assert_eq!(message::<fp2::Error, _>(ring), ring.to_string());
    for (found, source) in [
        (message::<ss_curve::Error, _>(ring), ring.to_string()),
        (message::<weil::Error, _>(ring), ring.to_string()),
        (message::<ph2d::Error, _>(ring), ring.to_string()),
        (message::<root_extract::Error, _>(ring), ring.to_string()),
        (message::<ss_curve::Error, _>(bytes), bytes.to_string()),
        (message::<weil::Error, _>(bytes), bytes.to_string()),
        (message::<ph2d::Error, _>(bytes), bytes.to_string()),
        (message::<root_extract::Error, _>(bytes), bytes.to_string()),
        (message::<weil::Error, _>(curve), curve.to_string()),
        (message::<ph2d::Error, _>(curve), curve.to_string()),
        (message::<root_extract::Error, _>(curve), curve.to_string()),
        (message::<ph2d::Error, _>(pairing), pairing.to_string()),
    ] {
        assert_eq!(found, source);
    }
    assert_eq!(root_extract::Error::from(pairing), root_extract::Error::NotInGroup);
}

#[test]
fn elements_of_named_fields_are_read_as_they_are_printed() {
    let random = Fp2::random(P434, &mut ChaCha8Rng::seed_from_u64(1));
    for x in [Fp2::default(), Fp2::i(P434), -Fp2::i(P434), -Fp2::one(P434), random] {
        assert_eq!(x.to_string().parse(), Ok(x));
    }
    assert_eq!(" 3+2 * i".parse(), Ok(Fp2::from_u64(P434, 3) + Fp2::i(P434).double()));
    for text in ["", "i + i", "1 + 2", "2i", "-1", "0x1", "1 +"] {
        assert_eq!(text.parse::<Fp2<P434>>(), Err(fp2::Error::Malformed), "{text}");
    }
    let p = P248.characteristic().to_string_radix_vartime(10);
    for text in [p, "9".repeat(200)] {
        assert_eq!(text.parse::<Fp<P248>>(), Err(fp2::Error::NotCanonical));
    }
}

fn prime_field<K: PrimeField>(p: &str) {
    assert_eq!(K::MODULUS[2..], *p.trim_start_matches('0'));
    let x = K::random(&mut ChaCha8Rng::seed_from_u64(1));
    assert_eq!(K::from_repr(x.to_repr()).unwrap(), x);
    assert_eq!((x + K::ZERO) * K::TWO_INV.double(), x * K::ONE);
    assert_eq!((K::DELTA, K::ROOT_OF_UNITY), (K::MULTIPLICATIVE_GENERATOR.square(), -K::from(1)));
    assert!(bool::from(K::MULTIPLICATIVE_GENERATOR.sqrt().is_none() & K::from(3).is_odd()));
    let (is_square, root) = K::sqrt_ratio(&-x.square(), &K::from(9));
    assert_eq!((is_square.into(), root.square() * K::from(9)), (false, x.square()));
    let mut too_large = x.to_repr();
    too_large.as_mut().fill(u8::MAX);
    assert!(bool::from(K::from_repr(too_large).is_none()));
}

#[test]
fn the_traits_of_ff_keep_their_contracts() {
    prime_field::<Fp<P248>>(&format!("{:x}", P248.characteristic()));
    prime_field::<Fp<P434>>(&format!("{:x}", P434.characteristic()));
    let (one, zero) = (<Fp2<P248> as ff::Field>::ONE, <Fp2<P248> as ff::Field>::ZERO);
    assert_eq!((one, zero), (Fp2::one(P248), Fp2::zero(P248)));
    let verdicts = [(one, one), (zero, zero), (one, zero)]
        .map(|(a, b)| bool::from(ff::Field::sqrt_ratio(&a, &b).0));
    assert_eq!(verdicts, [true, true, false]);
}

#[test]
fn serde_reads_what_it_writes_and_checks_it() {
    let six = Fp2::from_u64(P248, 6);
    let curve = Supersingular::new(Curve::montgomery(six).unwrap()).unwrap();
    let points = Torsion::new(&curve, 2, 248).unwrap().basis();
    let all =
        (six.real(), six, points, XBasis::from_points(curve.curve(), &points).unwrap(), curve);
    assert_eq!(from_value(to_value(&all).unwrap()).ok(), Some(all));
    assert_eq!(to_value(six).unwrap(), format!("06{}", "00".repeat(63)));
    let ring = Ring::<U256>::new(2, 9).unwrap();
    assert_eq!(to_value(ring.residue(&U256::from(258_u64))).unwrap(), "0201");

    let ordinary = to_value(Fp2::from_u64(P248, 5)).unwrap();
    assert!(from_value::<Curve<P248>>(ordinary.clone()).is_ok());
    assert!(from_value::<Supersingular<P248>>(ordinary).is_err());
    assert!(from_str::<Fp<P248>>(&format!("{:?}", "ff".repeat(32))).is_err());
    assert!(from_str::<Point<P248>>("\"00\"").is_err());
}
