//! The operations of Fp and Fp2, in one lane and in eight, and their encoding.

use std::array;

use fp2::crypto_bigint::Uint;
use fp2::internal::{Eight, Emulated, Mask, NamedPrime};
use fp2::*;
use num_bigint::BigUint;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use crate::{big, from_raw, on_each, power, runtime};

#[inline(never)]
fn parts<F: Field>(x: &Fp2<F>) -> [BigUint; 2] {
    [big(&x.real().to_uint()), big(&x.imaginary().to_uint())]
}

fn unpack<L: Lanes>(x: &Fp2<L>) -> [Fp2<L::Field>; 8] {
    array::from_fn(|j| x.lane(j))
}

/// Elements whose Montgomery forms are extreme, where carries go wrong, and random ones.
fn samples<F: Field>(field: F, random: usize) -> Vec<Fp2<F>> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let p = big(&field.characteristic());
    let one = BigUint::from(1u8);
    let mut raw =
        vec![BigUint::ZERO, one.clone(), &p - 1u8, &p >> 1, (&one << (p.bits() - 1)) - 1u8];
    // Sums show whether the field keeps values up to 2p.
    if big(&from_raw(field, [&raw[2], &raw[0]]).double().raw_mut()[0]) > p {
        raw.extend([p.clone(), &p * 2u8 - 1u8]);
    }
    let pairs = raw.iter().flat_map(|a| raw.iter().map(move |b| [a, b]));
    let mut all: Vec<_> = pairs.map(|raw| from_raw(field, raw)).collect();
    all.extend([
        Fp2::one(field),
        -Fp2::one(field),
        Fp2::i(field),
        -Fp2::from_u64(field, field.beta()),
    ]);
    all.extend((0..random).map(|_| Fp2::random(field, &mut rng)));
    all
}

/// The parts of the sum, the difference and the product, and of a·d.
fn expected(
    [a, b]: &[BigUint; 2],
    [c, d]: &[BigUint; 2],
    p: &BigUint,
    beta: u64,
) -> [[BigUint; 2]; 4] {
    let product = [a * c + (p - b) * d * beta, a * d + b * c];
    [[a + c, b + d], [a + p - c, b + p - d], product, [a * d, BigUint::ZERO]]
        .map(|parts| parts.map(|part| part % p))
}

fn check_ring<F: Field>(field: F, all: &[Fp2<F>]) {
    let (p, beta) = (&big(&field.characteristic()), field.beta());
    let known: Vec<_> = all.iter().map(|x| (x, parts(x))).collect();
    for (index, (x, left @ [a, b])) in known.iter().enumerate() {
        // Each pair in one of its two orders, and each element with itself.
        for (y, right) in known.iter().cycle().skip(index).take(known.len() / 2 + 1) {
            let results = [*x + *y, *x - *y, *x * *y, (x.real() * y.imaginary()).into()];
            assert_eq!(results.each_ref().map(parts), expected(left, right, p, beta));
            let mut product = **x;
            product *= *y;
            assert_eq!(product, *x * *y);
            assert_eq!(&x.plus(y) * &x.plus(x), (*x + *y) * x.double());
            assert_eq!(&x.minus(y) * &y.minus(x), -(*x - *y).square());
            assert_eq!(x.minus(y).square(), (*x - *y).square());
            assert_eq!(x.plus(y).square(), (*x + *y).square());
        }
        assert_eq!(x.square(), *x * *x);
        assert_eq!(x.half().double(), **x);
        assert_eq!(big(&x.real().square().to_uint()), a * a % p);
        assert_eq!(bool::from(x.is_zero()), a.bits() + b.bits() == 0);
        let unitary = x.conjugate() * x.invert_or_zero();
        if !bool::from(x.is_zero()) {
            let mut squared = unitary;
            squared.square_unitary_assign(3);
            assert_eq!(squared, unitary.square().square().square());
        }
    }
}

fn check_roots<F: Field>(field: F, all: &[Fp2<F>]) {
    let p = &big(&field.characteristic());
    let is_square = |a: &Fp<F>| big(&a.to_uint()).modpow(&(p >> 1), p) != p - 1u8;
    let mut inverses = all.to_vec();
    Fp2::invert_all_or_zero(&mut inverses);
    for (x, inverse) in all.iter().zip(inverses) {
        assert_eq!(x.invert_or_zero(), inverse);
        assert_eq!(x * inverse, Fp2::from_u64(field, (!x.is_zero()).unwrap_u8().into()));
        let (in_fp, in_fp2) = (is_square(&x.real()), is_square(&x.norm()));
        assert_eq!(bool::from(x.real().is_square()), in_fp);
        assert_eq!(
            x.real().sqrt().into_option().map(|root| root.square()),
            in_fp.then(|| x.real())
        );
        assert_eq!(bool::from(x.is_square()), in_fp2);
        assert_eq!(x.sqrt().into_option().map(|root| root.square()), in_fp2.then_some(*x));
        assert_eq!(x.pow_vartime(&field.characteristic()), x.conjugate());
    }
}

fn check<F: Field>(field: F) {
    let all = samples(field, 6);
    check_ring(field, &all);
    check_roots(field, &all[all.len() - 14..]);
    assert_eq!(
        big(&Fp::from_uint(field, &Uint::<40>::MAX).to_uint()),
        big(&Uint::<40>::MAX) % big(&field.characteristic())
    );
}

fn check_lanes<L: Lanes>(lanes: L) {
    let all = samples(lanes.field(), 11);
    let table: Vec<_> =
        all[all.len() - 16..].chunks(8).map(|x| Fp2::pack(lanes, &|j| &x[j])).collect();
    for x in all.chunks_exact(8) {
        let packed = Fp2::pack(lanes, &|j| &x[j]);
        for y in all.windows(8).step_by(3) {
            let other = Fp2::pack(lanes, &|j| &y[j]);
            let result = (&packed.plus(&other) * &packed.minus(&other)).square() * other;
            assert!((0..8).all(|j| {
                packed.minus(&other).square().equals(&(packed - other).square()).lane(j).into()
            }));
            assert_eq!(
                unpack(&result),
                array::from_fn(|j| ((x[j] + y[j]) * (x[j] - y[j])).square() * y[j])
            );
            let chosen = unpack(&Fp2::select(&packed, &other, L::Mask::from_bits(0b1010_1010)));
            assert_eq!(chosen, array::from_fn(|j| [x[j], y[j]][j % 2]));
            assert!((0..8).all(|j| bool::from(packed.equals(&other).lane(j)) == (x[j] == y[j])));
        }
        let mut unitary = packed.conjugate() * packed.invert_or_zero();
        let expected = unpack(&unitary.square().square());
        unitary.square_unitary_assign(2);
        let found = unpack(&unitary);
        assert!((0..8).all(|j| found[j] == expected[j] || x[j].is_zero().into()));
        assert_eq!(unpack(&packed.invert_or_zero()), array::from_fn(|j| x[j].invert_or_zero()));
    }
    let index = [15, 5, 9, 5, 8, 7, 12, 6];
    let found = Fp2::gather(lanes, table.iter(), &index);
    assert_eq!(unpack(&found), index.map(|k| all[all.len() - 16 + k as usize]));
    let keys = [table[0].real().canonical(), table[1].real().canonical()];
    assert_eq!(found.real().position(&keys, 16), index);
}

fn check_named<P: NamedPrime>(field: P) {
    // With lanes, the scalar kernels are those of the ADX back end.
    field.wide().map_or_else(|| check(field), check_lanes);
}

named_prime! {
    Full = "2^256 - 189";
    Plus = "165 * 2^100 + 1";

}

// Its primality test would take the compiler ten seconds.
declare_prime!(Long, "2^512 * 3^239 * 1 - 1", false);

#[test]
fn every_back_end_agrees_with_num_bigint() {
    on_each(&[Backend::Portable, Backend::Adx, Backend::Avx2, Backend::Ifma], |backend| {
        let has_lanes = matches!(backend, Backend::Avx2 | Backend::Ifma);
        assert_eq!((Backend::active(), P248.wide().is_some()), (backend, has_lanes));
        check_named(P248);
        check_named(P324);
        check_named(P376);
        check_named(P500);
        check_named(P664);
        check_named(P434);
        check_named(P503);
        check_named(P610);
        check_named(P751);
        check_named(Full);
        check(&runtime::<24>(power(2, 1279) - 1u8));
        // The rest have no vector code.
        if has_lanes {
            return;
        }
        check(Plus);
        check(Long);
        check(&runtime::<1>(power(2, 64) - 59u8));
        check(&runtime::<4>(power(2, 192) - 237u8));
        check(&runtime::<4>(5u8.into()));
        check(&runtime::<4>(power(2, 255) - 19u8));
        check(&runtime::<4>(power(2, 256) - 189u8));
        check(&runtime::<4>(power(2, 248) * 5u8 - 1u8));
        check(&runtime::<24>(power(2, 768) - 825u16));
        check(&runtime::<24>(power(2, 521) - 1u8));
        check(&runtime::<24>(power(2, 1024) - 105u8));
    });
}

#[test]
fn emulated_lanes_agree_with_one_lane() {
    check_lanes(Eight::<P248, _>::new(Emulated).unwrap());

    assert!(Eight::<Plus, _>::new(Emulated).is_none());
}

#[test]
fn tiny_fields_are_right_on_every_element() {
    for p in [5u64, 7, 11, 13, 17, 41, 73] {
        let field = &runtime::<1>(p.into());
        let all: Vec<_> = (0..p * p)
            .map(|k| Fp2::new(Fp::from_u64(field, k % p), Fp::from_u64(field, k / p)))
            .collect();
        check_roots(field, &all);
    }
}

#[test]
fn inversion_converges_on_values_of_every_length() {
    fn run<F: Field>(field: F) {
        let p = big(&field.characteristic());
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        for bit in 0..p.bits() as u32 - 1 {
            let noise = (power(2, bit) * rng.next_u64()) >> 64;
            for raw in [
                power(2, bit),
                &p - power(2, bit),
                &p >> (bit + 1),
                &p - &noise - 1u8,
                &noise + 1u8,
            ] {
                let x = from_raw(field, [&raw; 2]).real();
                assert_eq!(x * x.invert().unwrap(), Fp::one(field));
                assert_eq!(x.is_square().unwrap_u8(), x.sqrt().is_some().unwrap_u8());
            }
        }
    }
    run(P248);
    run(P434);
    run(Full);
    run(Plus);
}

#[test]
fn generators_exist_exactly_for_irreducible_quadratics() {
    for p in [11u64, 13] {
        let field = &runtime::<1>(p.into());
        let fp = |k| Fp::from_u64(field, k);
        for (c1, c0) in (0..p * p).map(|k| (k / p, k % p)) {
            let generator = Generator::new(&fp(c1), &fp(c0));
            assert_eq!(generator.is_err(), (0..p).any(|x| (x * x + c1 * x + c0) % p == 0));
            if let Ok(generator) = generator {
                let theta = generator.element(&fp(0), &fp(1)).unwrap();
                assert_eq!(generator.coordinates(&theta.square()), Ok([-fp(c0), -fp(c1)]));
            }
        }
    }
}

#[test]
#[should_panic = "different fields"]
fn run_time_fields_do_not_mix() {
    let (small, large) = (runtime::<1>(7u8.into()), runtime::<1>(11u8.into()));
    assert_ne!(Fp2::one(&small), Fp2::one(&large));
    let _ = Fp2::one(&small) + Fp2::one(&large);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn decoding_accepts_exactly_the_canonical_bytes(mut bytes in prop::collection::vec(prop_oneof![Just(255u8), any::<u8>()], 63..66), tops in [3u8..6, 3u8..6], near in any::<bool>()) {
        if bytes.len() != 64 {
            prop_assert_eq!(Fp2::decode(P248, &bytes), Err(Error::WrongLength { expected: 64, found: bytes.len() }));
            return Ok(());
        }
        if near {
            bytes[0] |= 254;
            bytes[1..31].fill(255);
        }
        (bytes[31], bytes[63]) = (tops[0], tops[1]);
        let values = [BigUint::from_bytes_le(&bytes[..32]), BigUint::from_bytes_le(&bytes[32..])];
        let decoded = Fp2::decode(P248, &bytes);
        prop_assert_eq!(decoded.is_ok(), values.iter().all(|value| *value < big(&P248.characteristic())));
        if let Ok(x) = decoded {
            let mut again = [0; 64];
            x.encode(&mut again).unwrap();
            prop_assert_eq!(&again[..], &bytes[..]);
            prop_assert_eq!(x.to_string(), format!("{}*i + {}", values[1], values[0]));
        }
    }
}
