//! The kernels of quads against `num-bigint`: every number of digits and every shape, at the largest modulus
//! that has it, and at the ends of the bounds on values and on columns. The moduli need not be prime.

use fp2::crypto_bigint::Uint;
use fp2::internal::{Block, Emulating, Quad, Quads};
use fp2::{Backend, Field, Fp2, RuntimePrime, terms};
use num_bigint::{BigInt, BigUint};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

use crate::{big, on_each, power, runtime, uint};

type Lanes = [BigInt; 8];

/// The columns of some values, with `excess`·2^52 more in each but the last.
fn columns(values: &Lanes, count: usize, excess: i64) -> Vec<Block> {
    let mut rest = values.clone();
    let mut column = |j| {
        Block(rest.each_mut().map(|value| {
            let digit = &*value & BigInt::from((1_u64 << 52) - 1);
            let column = if j + 1 < count { digit + (excess << 52) } else { value.clone() };
            *value = (&*value - &column) >> 52;
            i64::try_from(column).unwrap().cast_unsigned()
        }))
    };
    (0..count).map(&mut column).collect()
}

fn values(columns: &[Block]) -> Lanes {
    std::array::from_fn(|lane| {
        columns
            .iter()
            .rev()
            .fold(BigInt::ZERO, |high, column| (high << 52) + column.0[lane].cast_signed())
    })
}

fn check_products<F: Field>(field: F) {
    let quads = Quads::of(field).unwrap();
    let (k, p, beta) = (quads.columns(), &BigInt::from(big(&field.characteristic())), field.beta());
    let most = 6 * k as i64;
    let (low, high, third) = (-p, p.clone(), p / 3);
    let left = [&high, &high, &low, &low, &high, &third, &low, &high].map(Clone::clone);
    let right = [&high, &high, &high, &low, &low, &high, &-&third, &BigInt::ZERO].map(Clone::clone);

    let check = |result: &Quad<F>, a: &Lanes, b: &Lanes, places: usize| {
        let found = values(result.columns());
        for lane in (0..2 * places).step_by(2) {
            let ([a0, a1], [b0, b1]) = ([&a[lane], &a[lane + 1]], [&b[lane], &b[lane + 1]]);
            for (found, wanted) in
                found[lane..].iter().zip([a0 * b0 - a1 * b1 * beta, a0 * b1 + a1 * b0])
            {
                assert!(&low <= found && found < p, "{p:x}, lane {lane}");
                assert_eq!(
                    ((found << (52 * k)) - wanted * 16) % p,
                    BigInt::ZERO,
                    "{p:x}, lane {lane}"
                );
            }
        }
        let mut words = result.columns().iter().flat_map(|column| column.0);
        assert!(words.all(|word| (-1..=most).contains(&(word.cast_signed() >> 52))), "{p:x}");
    };
    let mut result = quads.zero();
    for (a, b, excess) in [(&left, &right, most), (&right, &left, 0), (&left, &left, most)] {
        let tables = [a, b].map(|values| columns(values, k, excess));
        let (x, y) = (quads.stored(&tables[0], 0), quads.stored(&tables[1], 0));
        let ([x], [y], [minus_x]) =
            (terms![x[0, 1, 2, 3]], terms![y[0, 1, 2, 3]], terms![x[-0, -1, -2, -3]]);
        let opposite = &a.each_ref().map(|value| -value);
        for (x, a) in [(*x, a), (*minus_x, opposite)] {
            result.set_products(&[x; 4], &[*y; 4]);
            check(&result, a, b, 4);
            result.set_two_products(&[*y; 4], &[x; 4]);
            check(&result, a, b, 2);
            result.set_squares(&[x; 4]);
            check(&result, a, a, 4);
        }
    }
}

/// Packing, and tables of 0, −1, i and random elements.
fn check_tables<F: Field>(field: F) {
    let (quads, rng) = (Quads::of(field).unwrap(), &mut ChaCha8Rng::seed_from_u64(1));
    let mut entries: [_; 8] = std::array::from_fn(|_| Fp2::random(field, rng));
    (entries[1], entries[6]) = (-Fp2::one(field), Fp2::i(field));
    let mut table = Vec::new();
    for group in entries.as_chunks::<4>().0 {
        let mut quad = quads.pack(&group.each_ref());
        assert_eq!(&quad.unpack(field), group);
        table.extend_from_slice(quad.canonical_columns());
    }
    let mut quad = quads.zero();
    assert_eq!(quad.unpack(field), [Fp2::zero(field); 4]);
    quad.set_entries(&table, &[13, 2, 8, 1]);
    assert_eq!(quad.unpack(field), [-entries[6], entries[1], entries[4], entries[0].conjugate()]);
    assert_eq!(quad.codes_in(&table, 7), [13, 2, 8, 1]);
    assert_eq!(quad.codes_in(&table, 4), [u32::MAX, 2, u32::MAX, 1]);
}

fn check<F: Field>(field: F, is_emulated: bool) {
    if is_emulated {
        check_products(Emulating(field));
        check_tables(Emulating(field));
    } else {
        check_products(field);
        check_tables(field);
    }
}

fn check_every_shape(lengths: &[u32], is_emulated: bool) {
    for &k in lengths {
        // Quads need 192p < R, and at most 32 words.
        let largest = (power(2, 52 * k) / 192_u32).min(power(2, 2048) - 1_u32);
        for zeros in [0, 1, (k - 1) / 2, k - 2, k - 1] {
            let bits = (52 * zeros).max(1);
            let p = (&largest >> bits << bits) - 1_u32;
            let ring = &RuntimePrime::ring(&uint::<Uint<32>>(&p));
            assert_eq!(Quads::of(Emulating(ring)).unwrap().columns(), k as usize);
            check(ring, is_emulated);
        }
    }
    // A prime that fills its top word, and two with β = 2 and 7.
    let primes: [BigUint; 3] = [
        power(2, 256) - 189_u32,
        power(2, 255) - 19_u32,
        power(2, 70) * power(3, 40) * 5_614_165_u32 + 1_u32,
    ];
    for p in primes {
        check(&runtime::<32>(p), is_emulated);
    }
}

#[test]
fn real_quads_keep_their_bounds_at_every_length() {
    let lengths = Vec::from_iter((4..=27).chain([39, 40]));
    on_each(&[Backend::Ifma], |_| check_every_shape(&lengths, false));
}

#[test]
fn emulated_quads_keep_their_bounds() {
    check_every_shape(&[4, 5, 10, 26, 40], true);
}

#[test]
#[should_panic = "a sum weighs [5, 0, 0, 0]"]
fn emulated_quads_refuse_a_formula_whose_operand_is_too_heavy() {
    let quads = Quads::of(Emulating(fp2::P248)).unwrap();
    let one = quads.pack(&[&Fp2::one(quads.field())]);
    let mut sum = quads.zero();
    sum.set_sum(terms![one[0, _, _, _], one[-1, _, _, _], one[2, _, _, _]]);
    quads.zero().set_squares(terms![sum[0, _, _, _], one[0, _, _, _], one[3, _, _, _]]);
}
