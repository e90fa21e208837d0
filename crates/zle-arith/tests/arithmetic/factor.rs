//! Factorisations of numbers that are built from their primes.
#![cfg(feature = "alloc")]

use zle_arith::crypto_bigint::{U64, U256, U1024, U8192, Uint};
use zle_arith::{Error, Factorization};

const M61: u128 = (1 << 61) - 1;
const M89: u128 = (1 << 89) - 1;
const M127: u128 = (1 << 127) - 1;

fn product<const L: usize>(powers: &[(u128, u32)]) -> Uint<L> {
    let primes = powers.iter().flat_map(|&(prime, e)| (0..e).map(move |_| Uint::<L>::from(prime)));
    primes.fold(Uint::ONE, |product, prime| product * prime)
}

fn check<const L: usize>(powers: &[(u128, u32)], hints: &[Uint<L>]) {
    let factors = Factorization::new_vartime(&product::<L>(powers), hints).unwrap();
    let expected: Vec<_> = powers.iter().map(|&(prime, e)| (Uint::from(prime), e)).collect();
    assert_eq!(factors.prime_powers(), expected);
    assert_eq!(factors.rest(), None);
}

fn is_prime(n: u128) -> bool {
    n > 1 && (2..=n.isqrt()).all(|d| !n.is_multiple_of(d))
}

#[test]
fn small_numbers_agree_with_trial_division() {
    assert_eq!(Factorization::new_vartime(&U64::ZERO, &[]), Err(Error::ZeroHasNoFactors));
    for n in 1..1500u128 {
        let exponent = |p: u128| (1..).take_while(|&e| n.is_multiple_of(p.pow(e))).count() as u32;
        let primes = (2..=n).filter(|&p| n.is_multiple_of(p) && is_prime(p));
        check::<2>(&primes.map(|p| (p, exponent(p))).collect::<Vec<_>>(), &[]);
    }
}

#[test]
fn without_a_search_only_powers_and_hints_split_a_number() {
    let evident = |powers: &[(u128, u32)], hints: &[U256]| {
        let factors = Factorization::without_search_vartime(&product::<4>(powers), hints).unwrap();
        (factors.prime_powers().len(), factors.rest().copied())
    };
    let medium = [(65_537, 1), (65_539, 1)];
    assert_eq!(evident(&[(2, 5), (M61, 3)], &[]), (2, None));
    assert_eq!(evident(&medium, &[]), (0, Some(product(&medium))));
    assert_eq!(evident(&medium, &[U256::from(65_539u32)]), (2, None));
}

#[test]
fn powers_of_large_primes_are_found() {
    check::<2>(&[(44_988_859, 2)], &[]);
    check::<4>(&[(2, 5), (M61, 3)], &[]);
    check::<16>(&[(3, 7), (M127, 6)], &[]);
    check::<128>(&[(65_537, 509)], &[]);
}

#[test]
fn rho_reaches_primes_of_32_bits() {
    check::<2>(&[(65_537, 1), (65_539, 1)], &[]);
    check::<2>(&[(65_537, 2), (65_539, 3)], &[]);
    check::<2>(&[(4_294_967_279, 1), (4_294_967_291, 1)], &[]);
    check::<16>(&[(2, 9), (44_988_859, 2), (4_294_967_279, 1), (4_294_967_291, 3), (M127, 2)], &[]);
}

#[test]
fn many_primes_just_past_trial_division_are_found() {
    let powers: Vec<_> = (70_000..).filter(|&n| is_prime(n)).take(120).map(|p| (p, 1)).collect();
    check::<32>(&powers, &[]);
}

#[test]
fn a_hard_rest_is_kept_unless_a_hint_cuts_it() {
    let powers = [(2, 3), (1_000_003, 1), (M61, 1), (M89, 1)];
    let factors = Factorization::<U256>::new_vartime(&product(&powers), &[]).unwrap();
    assert_eq!(factors.prime_powers(), [(U256::from(2u64), 3), (U256::from(1_000_003u64), 1)]);
    assert_eq!(factors.rest(), Some(&product(&powers[2..])));

    check::<4>(&powers, &[U256::ZERO, U256::ONE, U256::from(35 * M61)]);
    check::<16>(&[(M61, 2), (M89, 3), (M127, 1)], &[M61, M89].map(U1024::from));
}

#[test]
fn the_largest_size_is_given_up() {
    let hard: U8192 = product(&[(M89, 1), (M127, 63)]);
    let factors = Factorization::new_vartime(&(hard * U8192::from(12 * 70_001u64)), &[]).unwrap();
    assert_eq!(factors.prime_powers().len(), 3);
    assert_eq!(factors.rest(), Some(&hard));
}

#[test]
fn a_very_large_last_prime_is_known_as_prime() {
    let mersenne = (U8192::ONE << 2203u32) - U8192::ONE;
    let factors = Factorization::new_vartime(&(mersenne * U8192::from(70_001u64)), &[]).unwrap();
    assert_eq!(factors.prime_powers(), [(U8192::from(70_001u64), 1), (mersenne, 1)]);
}

#[test]
fn less_effort_leaves_more_unfactored() {
    use zle_arith::crypto_bigint::U4096;
    use zle_arith::internal::{Effort, Factors, Integer};

    let mersenne = U4096::ONE.shl_vartime(2203).wrapping_sub(&U4096::ONE);
    let medium = U4096::from(65_537u64 * 65_539);
    let n = mersenne.wrapping_mul(&medium).shl_vartime(3);
    let rest = |n: &U4096, effort| {
        Factors::new_vartime(&Integer::new(n.as_words()), &[], effort).rest.to::<U4096>()
    };
    assert_eq!(rest(&n, Effort::Powers), mersenne.wrapping_mul(&medium));
    assert_eq!(rest(&n, Effort::Rho), mersenne);
    assert_eq!(rest(&n, Effort::Full), U4096::ONE);
    let square = U4096::from(44_988_859u64 * 44_988_859);
    assert_eq!(rest(&square, Effort::Powers), U4096::ONE);
}
