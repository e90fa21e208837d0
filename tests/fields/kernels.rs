//! Every kernel of every length and shape against `num-bigint`, on each back end, at the operands
//! where carries go wrong. The moduli need not be prime for that.

use fp2::crypto_bigint::Uint;
use fp2::internal::KARATSUBA_WORDS;
use fp2::{Backend, Fp2, RuntimePrime};
use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use crate::{from_raw, from_words as big, with_backends};

/// Below this top word, elements are kept below 2p.
const REDUNDANT: u64 = u64::MAX / 36;
/// Below this one, Fp2 has kernels of its own.
const FUSED: u64 = u64::MAX / 9 * 4;

fn check_modulus<const N: usize>(words: &[u64], backends: &[Backend], rng: &mut ChaCha8Rng) {
    let (len, mut modulus) = (words.len(), Uint::<N>::ZERO);
    modulus.as_mut_words()[..len].copy_from_slice(words);
    let (field, p) = (&RuntimePrime::ring(&modulus), &big(words));
    let r = BigUint::from(1u8) << (64 * len);
    let bound = p << u8::from(words[len - 1] < REDUNDANT);

    let element = |parts: [&BigUint; 2]| from_raw(field, parts);
    // The stored parts, which must be in range, with nothing past them.
    let stored = |mut element: Fp2<&RuntimePrime<N>>| {
        let stored = element.raw_mut().map(Uint::to_words);
        let (real, imaginary) = stored.as_flattened().split_at(len);
        [real, imaginary].map(big).map(|part| {
            assert!(part < bound, "{words:x?}");
            part
        })
    };
    let parts = |element, scale: &BigUint| stored(element).map(|part| part * scale % p);

    let (zero, one, top) = (&BigUint::ZERO, &BigUint::from(1u8), &(&bound - 1u8));
    let all_ones = &((one << (bound.bits() - 1)) - 1u8);
    let random =
        [0; 2].map(|_| big(&(0..len).map(|_| rng.next_u64()).collect::<Vec<_>>()) % &bound);
    let samples =
        [[top, top], [top, zero], [one, top], [all_ones, all_ones], [&random[0], &random[1]]];
    for (index, [a, b]) in samples.into_iter().enumerate() {
        let x = element([a, b]);
        for [c, d] in samples.into_iter().skip(index) {
            let y = element([c, d]);
            let times = |[a, b]: [&BigUint; 2], [c, d]: [&BigUint; 2]| {
                [(a * c + (p * 8u8 - b) * d) % p, (a * d + b * c) % p]
            };
            let (sum, difference) = ([a + c, b + d], [a + p * 2u8 - c, b + p * 2u8 - d]);
            let results = backends.iter().map(|backend| {
                backend.activate().unwrap();
                let mut in_place = x;
                in_place *= y;
                assert_eq!(stored(in_place), stored(x * y), "{words:x?}");
                [
                    x + y,
                    x - y,
                    in_place,
                    &x.plus(&y) * &x.minus(&y),
                    x.plus(&y).square(),
                    x.minus(&y).square(),
                    Fp2::new(x.real() + y.real(), x.real() - y.real()),
                    Fp2::new(x.real() * y.imaginary(), y.real().square()),
                ]
            });
            let results: Vec<_> = results.collect();
            let expected = [
                (one, sum.each_ref().map(|part| part % p)),
                (one, difference.each_ref().map(|part| part % p)),
                (&r, times([a, b], [c, d])),
                (&r, times(sum.each_ref(), difference.each_ref())),
                (&r, times(sum.each_ref(), sum.each_ref())),
                (&r, times(difference.each_ref(), difference.each_ref())),
                (one, [&sum[0] % p, &difference[0] % p]),
                (&r, [a * d % p, c * c % p]),
            ];
            for (k, (scale, expected)) in expected.into_iter().enumerate() {
                assert_eq!(parts(results[0][k], scale), expected, "{words:x?}");
                // Most back ends agree to the bit, which spares a division.
                let differ =
                    results[1..].iter().filter(|other| stored(other[k]) != stored(results[0][k]));
                differ.for_each(|other| assert_eq!(parts(other[k], scale), expected, "{words:x?}"));
            }
        }
        // No norm is tested, so either formula for the square of a unitary element may be in use.
        let minus_one = |value: BigUint| (value + (p - 1u8) * &r * &r) % p;
        let by_two_squares = [minus_one(a * a * 2u8), minus_one((a + b) * (a + b))];
        let either = [by_two_squares, parts(x.square(), &r)];
        for backend in backends {
            backend.activate().unwrap();
            let mut unitary = x;
            unitary.square_unitary_assign(1);
            assert!(either.contains(&parts(unitary, &r)), "{words:x?}");
        }
    }
}

/// Moduli on both sides of each limit of a shape, with any number of zero words.
fn check_length<const N: usize>(len: usize, backends: &[Backend], rng: &mut ChaCha8Rng) {
    let tops = [5, REDUNDANT - 1, REDUNDANT, FUSED - 1, FUSED, u64::MAX >> 1, 1 << 63, u64::MAX];
    let mut zeros: Vec<_> = (0..len.min(12)).chain([len / 2, len - 1]).collect();
    zeros.sort_unstable();
    zeros.dedup();
    for (index, zeros) in zeros.into_iter().enumerate() {
        // The loops treat the top word and the zero words apart, so the tops can take turns.
        let count = if len <= 12 { tops.len() } else { 1 };
        for top in tops.into_iter().cycle().skip(count * index + len).take(count) {
            let is_dense = top % 2 == 1;
            let mut words: Vec<_> =
                (0..len).map(|_| if is_dense { !2 } else { rng.next_u64() }).collect();
            words[..zeros].fill(u64::MAX);
            words[len - 1] = top;
            words[0] |= 1;
            if words.iter().any(|&word| word != u64::MAX) {
                check_modulus::<N>(&words, backends, rng);
            }
        }
    }
}

#[test]
fn kernels_of_every_length_and_shape_agree_with_num_bigint() {
    with_backends(&[Backend::Portable, Backend::Adx, Backend::Ifma], |backends| {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        (1..=24).for_each(|len| check_length::<24>(len, backends, rng));
        // A prime that fills its type leaves the least room for scratch, and the longest has the largest columns.
        check_length::<13>(13, backends, rng);
        check_modulus::<256>(&[[!2; 255].as_slice(), &[FUSED - 1]].concat(), backends, rng);
        let around_karatsuba = [KARATSUBA_WORDS, 2 * KARATSUBA_WORDS].map(|len| len - 2..len + 2);
        for len in [4, 12]
            .into_iter()
            .chain(around_karatsuba.into_iter().flatten())
            .chain([64, 93, 127, 128])
        {
            check_length::<128>(len, backends, rng);
        }
    });
}
