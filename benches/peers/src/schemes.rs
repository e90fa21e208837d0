//! The primes of published schemes, given at run time: whole problems beside PARI, and products
//! beside GMP.

use std::rc::Rc;

use crypto_bigint::Uint;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;
use root_extract::fp2::{Fp, Fp2, Natural, RuntimePrime};
use root_extract::group::{CurveGroup, Equation, Group, Solver};
use root_extract::ss_curve::{Curve, Point, Supersingular, XPoint};
use root_extract_benches::report::{LONG_PRIMES, SCHEMES, STARTING_CURVE};
use root_extract_benches::{Job, Operands, Operation, Race, Secrecy, decode, encode};

use crate::gmp::Gmp;
use crate::pari::Pari;

const VALID: &str = "the parameters are those of a published scheme";

/// The odd primes of p + 1 that FESTA's d₁ leaves out. The first list has them squared.
const FESTA_SQUARED: [u64; 18] =
    [25, 7, 11, 13, 17, 41, 43, 71, 89, 127, 211, 281, 503, 631, 2309, 2521, 2647, 2729];
const FESTA_SINGLE: [u64; 13] =
    [7, 59, 107, 3023, 3359, 4409, 5039, 6299, 6719, 9181, 19531, 22679, 41161];
/// The square root of d₁.
const FESTA_D1: [u64; 16] =
    [27, 19, 29, 37, 83, 139, 167, 251, 419, 421, 701, 839, 1009, 1259, 3061, 3779];

/// The isogenies of degree 2 from the starting curve to one outside Fp.
const WALK: u32 = 16;

/// Which curve a scheme is measured on.
#[derive(Clone, Copy)]
enum Key {
    /// y² = x³ + 6x² + x, where many schemes start.
    Start,
    /// Its neighbour over Fp by an isogeny of degree 3, like a key of CSIDH.
    OverFp,
    /// The end of a walk over Fp2, like a key of the other schemes.
    OverFp2,
}

/// N, and (p + 1)/N.
#[derive(Clone, Copy)]
struct Scheme<const WORDS: usize> {
    name: &'static str,
    order: Uint<WORDS>,
    cofactor: Uint<WORDS>,
}

fn product<const WORDS: usize>(factors: impl IntoIterator<Item = u64>) -> Uint<WORDS> {
    factors.into_iter().fold(Uint::ONE, |product, factor| product * Uint::<1>::from(factor))
}

fn odd_primes() -> impl Iterator<Item = u64> {
    (3..).filter(|n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor)))
}

/// Whole problems take so long that they have a race of their own.
pub fn rows(products: &mut Race, problems: &mut Race) {
    let (gmp, pari) = (Gmp::load(), Pari::start().map(Rc::new));
    let pari = pari.as_ref();

    let order = product([[2; 129].as_slice(), &[3; 164], &[5; 18]].concat());
    let poke = Scheme::<12> { name: "POKE, 431 bits, 3 primes", order, cofactor: Uint::ONE };
    poke.problems(problems, pari, Key::OverFp2);
    let order = product(odd_primes().take(73).chain([587]));
    let csidh = Scheme::<12> { name: "CSIDH, 511 bits, 74 primes", order, cofactor: product([4]) };
    csidh.problems(problems, pari, Key::OverFp);
    csidh.shortcuts(problems);

    let (twos, d1) = (product([2; 632]), product(FESTA_D1.repeat(2)));
    let rest = product::<32>(FESTA_SQUARED.repeat(2).into_iter().chain(FESTA_SINGLE));
    let festa = Scheme::<32> { name: "FESTA, 1,292 bits, 2^632", order: twos, cofactor: d1 * rest };
    festa.products(products, "FESTA, 1,292 bits", gmp);
    festa.problems(problems, pari, Key::OverFp2);
    let festa = Scheme { name: "FESTA, 1,292 bits, 16 primes", order: d1, cofactor: twos * rest };
    festa.problems(problems, pari, Key::OverFp2);
    festa.shortcuts(problems);

    let (order, cofactor) = (product([2; 1004]), product([15]));
    Scheme::<32> { name: "PEGASIS, 1,008 bits, 2^1004", order, cofactor }.problems(
        problems,
        pari,
        Key::OverFp,
    );
    let (order, cofactor) = (product([2; 4084]), product([63]));
    let pegasis = Scheme::<128> { name: "PEGASIS, 4,090 bits, 2^4084", order, cofactor };
    pegasis.products(products, "PEGASIS, 4,090 bits", gmp);
    pegasis.problems(problems, pari, Key::OverFp);

    let every_other = |first| odd_primes().take(571).skip(first).step_by(2);
    let (order, cofactor) = (product(every_other(0)), product(every_other(1).chain([40])));
    let m_sidh = Scheme::<128> { name: "M-SIDH, 5,911 bits, 286 primes", order, cofactor };
    m_sidh.products(products, "M-SIDH, 5,911 bits", gmp);
    if cfg!(feature = "all-primes") {
        m_sidh.problems(problems, pari, Key::OverFp2);
    }
}

type Big<const WORDS: usize> = &'static RuntimePrime<WORDS>;

impl<const WORDS: usize> Scheme<WORDS> {
    fn field(&self) -> Big<WORDS> {
        Box::leak(Box::new(
            RuntimePrime::new(&(self.order * self.cofactor - Uint::ONE)).expect(VALID),
        ))
    }

    fn products(&self, race: &mut Race, name: &'static str, gmp: Option<Gmp>) {
        let field = self.field();
        let [operands, _] = Operands::new(name, field);
        for operation in [Operation::Product, Operation::Square] {
            let peer = gmp.map(|gmp| gmp.job(field, &operands, operation));
            race.row(LONG_PRIMES, &operands.ours(operation), peer.as_ref());
        }
    }

    /// E[N] on y² = x³ + Ax² + x, from nothing but p, N and the bytes of A.
    fn solver(&self, a: &[u8]) -> Solver<'static, CurveGroup<Big<WORDS>>> {
        let curve = Curve::montgomery(decode(self.field(), a)).expect(VALID);
        let group = CurveGroup::torsion(&Supersingular::new(curve).expect(VALID), &self.order);
        Solver::new(group.expect(VALID)).expect(VALID)
    }

    /// The A of a curve.
    fn coefficient(&self, key: Key, rng: &mut ChaCha8Rng) -> Fp2<Big<WORDS>> {
        let field = self.field();
        let start = Curve::montgomery(Fp2::from_u64(field, 6)).expect(VALID);
        let mut curve = Supersingular::new(start).expect(VALID);
        match key {
            Key::Start => {}
            Key::OverFp2 => curve = curve.random_walk_vartime(WALK, rng).expect(VALID),
            // An abscissa in Fp gives one of the two kernels over Fp, or O.
            Key::OverFp => {
                let cofactor = curve.cofactor(&product([3])).expect(VALID);
                let steps = std::iter::repeat_with(|| {
                    let point = XPoint::new(curve.curve(), &Fp::random(field, rng).into());
                    let kernel =
                        point.expect(VALID).multiply(&cofactor, cofactor.bit_length_vartime());
                    curve.isogeny(&kernel, 3, 1, &mut [])
                });
                curve = steps.flatten().next().expect("the draws have no end");
            }
        }
        curve.curve().montgomery_a().expect(VALID)
    }

    /// A solve on the starting curve, over one on another curve over Fp: what its shortcuts are worth.
    fn shortcuts(self, race: &mut Race) {
        if race.keeps(&format!("{STARTING_CURVE} {} solve", self.name)) {
            let [start, other] =
                [Key::Start, Key::OverFp].map(|key| self.jobs(None, key).0[1].clone());
            race.row(STARTING_CURVE, &start.suffixed("A = 6"), &other.suffixed("another A in Fp"));
        }
    }

    fn problems(self, race: &mut Race, pari: Option<&Rc<Pari>>, key: Key) {
        // Making the inputs takes as long as a row.
        if race.keeps(&format!("{SCHEMES} {} log solve PARI", self.name)) {
            let (jobs, peer) = self.jobs(pari, key);
            jobs.iter().for_each(|job| race.row(SCHEMES, job, peer.as_ref()));
        }
    }

    /// Our log and our solve, and PARI's pairings.
    fn jobs(self, pari: Option<&Rc<Pari>>, key: Key) -> ([Job; 2], Option<Job>) {
        let (scheme, rng) = (&*Box::leak(Box::new(self)), &mut ChaCha8Rng::seed_from_u64(1));
        let coefficient = scheme.coefficient(key, rng);
        let bytes = &*encode(&coefficient).leak();
        let solver = &*Box::leak(Box::new(scheme.solver(bytes)));
        let basis = &*solver.solve_random_vartime(&[], rng).expect(VALID).leak();
        let point = solver.group().random(rng);
        let log = &*solver.log_vartime(&point, basis).expect(VALID).leak();
        let equations = &*vec![Equation::new(point, log)].leak();
        let gives_point = move |scalars: &[_], basis: &[_]| {
            solver.group().linear_combination(scalars, basis) == point
        };

        let peer = pari.map(|pari| {
            let curve = solver.group().supersingular().curve();
            let text = |point: &Point<_>| {
                let [x, y] = curve.coordinates(point).expect(VALID).expect(VALID);
                format!("[{x}, {y}] * i^0")
            };
            let [order, cofactor, a, b] = [scheme.order, scheme.cofactor, log[0], log[1]].map(|n| n.to_string_radix_vartime(10));
            let [k, p, q] = [&point, &basis[0], &basis[1]].map(text);
            let script = format!(
                "N = {order}; i = ffgen(Mod(1, N * {cofactor} - 1) * ('x^2 + 1), 'i); \
                 E = ellinit([0, {coefficient}, 0, 1, 0], i); K = {k}; P = {p}; Q = {q}; \
                 w = [ellweilpairing(E, P, Q, N), ellweilpairing(E, K, Q, N), ellweilpairing(E, P, K, N)]"
            );
            let (timed, checked) = (pari.clone(), pari.clone());
            let is_right = move |_, _| checked.evaluate("", &format!("w[1] != 1 && w[2..3] == [w[1]^{a}, w[1]^{b}]")) == "1";
            let job = Job::new("PARI, three Weil pairings", scheme.name, move |_| timed.evaluate(&script, "1"), is_right);
            job.one_case().secrecy(Secrecy::VariableTime)
        });
        let jobs = [
            Job::new(
                "log",
                scheme.name,
                move |_| scheme.solver(bytes).log(&point, basis).expect(VALID),
                move |_, found| gives_point(&found, basis),
            ),
            Job::new(
                "solve",
                scheme.name,
                move |_| scheme.solver(bytes).solve(equations).expect(VALID),
                move |_, found| {
                    gives_point(log, &found) && solver.verify_vartime(&[], &found) == Ok(true)
                },
            ),
        ];
        (jobs.map(Job::one_case), peer)
    }
}
