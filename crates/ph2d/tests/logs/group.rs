//! Black-box bases and logs, in groups whose structure is known.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};

use ph2d::Error;
use ph2d::group::{CyclicProduct, Group, Product, SylowBasis};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rand_chacha::{ChaCha8Rng, ChaCha20Rng};
use subtle::Choice;
use zle_arith::crypto_bigint::{NonZero, U64, U1024};

/// A product of cyclic groups that shows only the required methods, and counts its additions.
struct Opaque {
    inner: CyclicProduct<U1024>,
    exponent: U1024,
    fingerprint_mask: u64,
    additions: AtomicU64,
}

/// Its stated exponent is a proper multiple of the true one.
fn opaque(orders: impl IntoIterator<Item = impl Into<U1024>>) -> Opaque {
    let inner = CyclicProduct::new(orders.into_iter().map(Into::into)).unwrap();
    let exponent = inner.exponent() * U1024::from(60u64);
    Opaque { inner, exponent, fingerprint_mask: u64::MAX, additions: AtomicU64::new(0) }
}

impl Group for Opaque {
    type Element = Vec<U1024>;
    type Uint = U1024;

    fn identity(&self) -> Vec<U1024> {
        self.inner.identity()
    }
    fn add(&self, left: &Vec<U1024>, right: &Vec<U1024>) -> Vec<U1024> {
        self.additions.fetch_add(1, Ordering::Relaxed);
        self.inner.add(left, right)
    }
    fn negate(&self, element: &Vec<U1024>) -> Vec<U1024> {
        self.inner.negate(element)
    }
    fn equal(&self, left: &Vec<U1024>, right: &Vec<U1024>) -> Choice {
        self.inner.equal(left, right)
    }
    fn fingerprint_vartime(&self, element: &Vec<U1024>) -> u64 {
        self.inner.fingerprint_vartime(element) & self.fingerprint_mask
    }
    fn exponent(&self) -> U1024 {
        self.exponent
    }
    fn generators(&self) -> Vec<Vec<U1024>> {
        self.inner.generators()
    }
}

fn span(group: &Opaque, generators: &[Vec<U1024>]) -> BTreeSet<Vec<U1024>> {
    let mut span = BTreeSet::from([group.identity()]);
    let mut pending = vec![group.identity()];
    while let Some(element) = pending.pop() {
        let sums = generators.iter().map(|generator| group.add(&element, generator));
        pending.extend(sums.filter(|sum| span.insert(sum.clone())));
    }
    span
}

/// Takes a log of a random combination, and returns the additions that it cost.
fn round_trip(group: &Opaque, basis: &SylowBasis<Opaque>, rng: &mut ChaCha8Rng) -> u64 {
    let order = |&e| U1024::from(basis.prime()).wrapping_pow_vartime(&U64::from(e));
    let log = CyclicProduct::new(basis.exponents().iter().map(order)).unwrap().random(rng);
    let element = group.inner.linear_combination(&log, basis.elements());
    group.additions.store(0, Ordering::Relaxed);
    assert_eq!(basis.log_vartime(group, &element), Ok(log));
    group.additions.load(Ordering::Relaxed)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn logs_exist_exactly_on_the_span(shape in 0..4usize, count in 0..5usize, seed: u64) {
        let shapes = [(2, &[2u64, 4, 8][..]), (2, &[16, 4]), (3, &[27, 1, 3]), (5, &[5, 25])];
        let (prime, orders) = shapes[shape];
        let (mut group, mut rng) = (opaque(orders.to_vec()), ChaCha8Rng::seed_from_u64(seed));
        group.fingerprint_mask = if seed.is_multiple_of(4) { 0 } else { u64::MAX };
        let generators: Vec<_> = (0..count).map(|_| group.random(&mut rng)).collect();
        let basis = SylowBasis::from_generators_vartime(&group, prime, &generators).unwrap();

        let subgroup = span(&group, &generators);
        prop_assert_eq!(subgroup.len() as u64, prime.pow(basis.exponents().iter().sum()));
        prop_assert_eq!(&subgroup, &span(&group, basis.elements()));
        for element in span(&group, &group.generators()) {
            let expected = subgroup.get(&element).cloned().ok_or(Error::OutsideSpan);
            let log = basis.log_vartime(&group, &element);
            prop_assert_eq!(log.map(|x| group.linear_combination(&x, basis.elements())), expected);
        }
    }
}

#[test]
fn generators_and_random_elements_give_the_structure() {
    let (group, mut rng) = (opaque([12u64, 360, 7, 1, 1 << 20]), ChaCha8Rng::seed_from_u64(1));
    for (prime, exponents) in [(2, &[20, 3, 2][..]), (3, &[2, 1]), (5, &[1]), (7, &[1]), (11, &[])]
    {
        let listed = SylowBasis::from_generators_vartime(&group, prime, &group.generators());
        let drawn = SylowBasis::from_random_vartime(&group, prime, &mut rng);
        for basis in [listed.unwrap(), drawn.unwrap()] {
            assert_eq!(basis.exponents(), exponents);
            round_trip(&group, &basis, &mut rng);
            let whole = group.inner.element(&[U1024::ONE; 5]).unwrap();
            assert_eq!(basis.log_vartime(&group, &whole), Err(Error::OutsideSpan));
        }
    }
}

fn cost(group: &Opaque, prime: u64) -> u64 {
    let basis = SylowBasis::from_generators_vartime(group, prime, &group.generators()).unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..4).map(|_| round_trip(group, &basis, &mut rng)).max().unwrap()
}

#[test]
fn a_search_costs_a_square_root() {
    assert!(cost(&opaque([44_988_859u64]), 44_988_859) < 7_000);
    assert!(cost(&opaque([1009u64; 3]), 1009) < 34_000);
    assert!(cost(&opaque([2u64; 20]), 2) < 1_100);
}

#[test]
fn ten_times_the_digits_cost_far_less_than_a_hundred_times_as_much() {
    let [short, long] = [40, 400].map(|e| cost(&opaque([U1024::ONE << e; 2]), 2));
    assert!(long < 25 * short, "{short} and {long}");
}

/// The least prime at which a log takes Pollard's rho method.
const RHO_PRIME: u64 = (1 << 32) + 15;
/// The least prime at which no exhaustive search stands behind that method.
const PAST_SEARCHES: u64 = (1 << 44) + 7;

/// (Z/`prime`)² on plain words, which adds fast enough for long searches. Its generator is (1, 0).
struct Plane {
    prime: u64,
    fingerprint_mask: u64,
}

impl Group for Plane {
    type Element = [u64; 2];
    type Uint = U64;

    fn identity(&self) -> [u64; 2] {
        [0, 0]
    }
    fn add(&self, left: &[u64; 2], right: &[u64; 2]) -> [u64; 2] {
        [0, 1].map(|k| (left[k] + right[k]) % self.prime)
    }
    fn negate(&self, element: &[u64; 2]) -> [u64; 2] {
        element.map(|x| (self.prime - x) % self.prime)
    }
    fn equal(&self, left: &[u64; 2], right: &[u64; 2]) -> Choice {
        u8::from(left == right).into()
    }
    fn fingerprint_vartime(&self, [x, y]: &[u64; 2]) -> u64 {
        (x ^ y.rotate_left(32)) & self.fingerprint_mask
    }
    fn exponent(&self) -> U64 {
        self.prime.into()
    }
    fn generators(&self) -> Vec<[u64; 2]> {
        vec![[1, 0]]
    }
}

fn log_in_plane(prime: u64, fingerprint_mask: u64, target: [u64; 2]) -> Result<u64, Error> {
    let plane = Plane { prime, fingerprint_mask };
    let basis = SylowBasis::from_generators_vartime(&plane, prime, &plane.generators())?;
    Ok(basis.log_vartime(&plane, &target)?[0].into())
}

/// The targets h for which a·g + b·h is zero, for the first pairs a, b of the all-zero seed.
#[test]
fn no_target_traps_the_walks_in_a_jump_of_zero() {
    let mut rng = ChaCha20Rng::from_seed([0; 32]);
    let modulus = NonZero::new(U64::from(PAST_SEARCHES)).unwrap();
    for _ in 0..2 {
        let [a, b] = [(); 2].map(|()| U64::from(rng.next_u64() % PAST_SEARCHES));
        let log =
            u64::from(a.neg_mod(&modulus).mul_mod(&b.invert_mod(&modulus).unwrap(), &modulus));
        assert_eq!(log_in_plane(PAST_SEARCHES, u64::MAX, [log, 0]), Ok(log));
    }
}

#[test]
fn a_search_that_gives_up_is_no_verdict() {
    let log = 3_141_592_653;
    assert_eq!(log_in_plane(RHO_PRIME, 0xffff, [log, 0]), Ok(log));
    assert_eq!(log_in_plane(RHO_PRIME, 0, [log, 0]), Err(Error::WeakFingerprint));
    assert_eq!(log_in_plane(RHO_PRIME, u64::MAX, [log, 1]), Err(Error::OutsideSpan));
    let prime = PAST_SEARCHES;
    assert_eq!(log_in_plane(prime, 0xff, [log, 0]), Err(Error::SearchTooLarge { prime, rank: 1 }));
}

#[test]
fn bad_groups_and_primes_are_named() {
    let error = |group: &Opaque, prime| group.chart_vartime(prime).err().unwrap();
    let large = 4_294_967_291u64;
    assert_eq!(error(&opaque([large; 2]), large), Error::SearchTooLarge { prime: large, rank: 2 });
    assert_eq!(error(&opaque([8u64]), 4), zle_arith::Error::NotPrime(4).into());
    let stating = |exponent: u64| Opaque { exponent: exponent.into(), ..opaque([8u64]) };
    assert_eq!(error(&stating(4), 2), Error::InconsistentGroup);
    assert_eq!(error(&stating(0), 2), Error::ZeroOrder);

    assert_eq!(CyclicProduct::new([U64::ZERO]), Err(Error::ZeroOrder));
    let coprime = [u64::MAX, 2].map(U64::from);
    assert_eq!(CyclicProduct::new(coprime), Err(Error::ExponentTooLarge { bits: 64 }));
    let count = Error::CoordinateCount { found: 0, needed: 1 };
    assert_eq!(CyclicProduct::new([U64::ONE]).unwrap().element(&[]), Err(count));
}

#[test]
fn the_chart_of_a_product_joins_those_of_its_factors() {
    let left = CyclicProduct::new([12u64, 1, 40].map(U1024::from)).unwrap();
    let group = Product::new(left, opaque([2u64, 56])).unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (prime, exponents) in [(2, &[2, 0, 3, 3, 1][..]), (3, &[1, 0, 0]), (7, &[0, 0, 0, 1])] {
        let chart = group.chart_vartime(prime).unwrap();
        assert_eq!(chart.exponents(), exponents);
        let orders = exponents.iter().map(|&e| U1024::from(prime.pow(e)));
        let model = CyclicProduct::new(orders).unwrap();
        for _ in 0..20 {
            let (x, y) = (model.random(&mut rng), model.random(&mut rng));
            let sum = group.add(&chart.combine(&group, &x), &chart.combine(&group, &y));
            assert_eq!(chart.coordinates(&group, &sum), Ok(model.add(&x, &y)));
            assert_eq!(chart.coordinates_vartime(&group, &sum), Ok(model.add(&x, &y)));
        }
    }
}
