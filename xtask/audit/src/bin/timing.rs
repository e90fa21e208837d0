//! A timing test after dudect (Reparaz, Balasch and Verbauwhede), for what valgrind cannot run.
//!
//! Inputs of two classes are timed in pairs, each in a random order. Welch's t compares the two means, as dudect
//! does. On a machine that drifts, the t of the differences within pairs sees far smaller effects. Noise is mostly
//! a long tail, so both are also computed on the least 50%, 75% and 90% of their values, and the largest is reported.

use std::hint::black_box;
use std::time::{Duration, Instant};

use audit::fixture::{self, Problems};
use fp2::crypto_bigint::Uint;
use fp2::{Backend, Field, Natural, P248, P434, RuntimePrime};
use rand_core::Rng;
use root_extract::{Batch, Extractor};
use ss_curve::{Supersingular, XBasis, XPoint};
use weil::Pairing;

/// The inputs of each class.
const POOL: usize = 64;
const PERCENTILES: [usize; 4] = [50, 75, 90, 100];
/// Above this |t|, the classes are taken to differ.
const THRESHOLD: f64 = 4.5;

/// Pairs of inputs, one of each class.
type Pool<T> = Vec<[T; 2]>;

/// The arguments are the seconds for each test, and words that a test's row must hold.
fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (duration, filter) = (Duration::from_secs(arguments[0].parse().unwrap()), &arguments[1..]);
    print_row(["function", "classes", "prime", "back end", "calls", "t", "paired t", "verdict"]);
    audit(&Test { prime: "P248:2", duration, filter }, &fixture::montgomery(P248), 2, 248);
    audit(&Test { prime: "P434:3", duration, filter }, &fixture::montgomery(P434), 3, 137);
    // IFMA also spreads each single product of this length across its lanes.
    let long = RuntimePrime::new(&Uint::<20>::MAX.shr_vartime(1)).unwrap();
    audit(&Test { prime: "M1279:2", duration, filter }, &fixture::montgomery(&long), 2, 32);
}

fn print_row([function, classes, prime, backend, calls, t, paired, verdict]: [&str; 8]) {
    println!(
        "{function:<35} {classes:<23} {prime:<7} {backend:<8} {calls:>6} {t:>8} {paired:>8}  {verdict}"
    );
}

fn audit<F: Field>(test: &Test<'_>, curve: &Supersingular<F>, prime: u64, e: u32) {
    let mut problems = Problems::new(curve, prime, e);
    let valuations = pool(&mut problems, |draw| [draw.equation([0, 0]), draw.equation([e - 1; 2])]);
    let identity = pool(&mut problems, |draw| [draw.equation([e, e]), draw.equation([0, 0])]);
    let systems = pool(&mut problems, |draw| [draw.invertible_system(), draw.singular_system()]);
    let pairs = pool(&mut problems, |draw| {
        [[draw.solution[0], draw.equation([0, e]).point], draw.solution]
    });
    let scalars = pool(&mut problems, |draw| [1.into(), draw.equation([0, 0]).coefficients[0]]);
    let x_basis = XBasis::from_points(curve.curve(), &problems.solution).unwrap();
    let kernels = pool(&mut problems, |draw| {
        [x_basis.p, XBasis::from_points(curve.curve(), &draw.solution).unwrap().p]
            .map(|x| XPoint::new(curve.curve(), &x).unwrap())
    });
    let bits = problems.ring().modulus().bit_length_vartime();
    let equations = [("r = 0, r = e - 1", &valuations), ("K = O, random", &identity)];
    let pairing = Pairing::new(curve, problems.ring().modulus()).unwrap();
    let plain = &problems.extractor;

    for backend in [Backend::Portable, Backend::Adx, Backend::Avx2, Backend::Ifma] {
        if backend.activate().is_err() {
            println!("{}: this CPU has no {backend} back end", test.prime);
            continue;
        }
        let mut prepared = plain.clone();
        prepared.prepare().unwrap();
        let batch = Batch::new(&prepared);
        for (classes, pool) in equations {
            test.run("Extractor::solve, prepared", classes, pool, |k| is_ok(prepared.solve(k)));
            if batch.lanes() > 1 {
                let (pool, unprepared) = (in_eights(pool), Batch::new(plain));
                test.run("Batch::solve", classes, &pool, |all| {
                    unprepared.solve(all).into_iter().all(is_ok)
                });
                test.run("Batch::solve, prepared", classes, &pool, |all| {
                    batch.solve(all).into_iter().all(is_ok)
                });
            }
        }
        // The rest is the code of ADX there.
        if backend == Backend::Avx2 {
            continue;
        }
        let (classes, pool) = equations[0];
        test.run("control: Extractor::solve_vartime", classes, pool, |k| {
            is_ok(plain.solve_vartime(k))
        });
        for (classes, pool) in equations {
            test.run("Extractor::solve_on_new_curve", classes, pool, |k| {
                is_ok(Extractor::solve_on_new_curve(plain.basis().roots(), curve.curve(), k))
            });
        }
        test.run("Extractor::solve_system", "invertible, singular", &systems, |system| {
            is_ok(plain.solve_system(system))
        });
        test.run("Pairing::weil", "dependent, independent", &pairs, |[p, q]| {
            is_ok(pairing.weil(p, q))
        });
        test.run("XBasis::three_point_ladder", "k = 1, random", &scalars, |k| {
            is_ok(x_basis.three_point_ladder(curve.curve(), k, bits))
        });
        test.run("XBasis::combine", "m = n = 1, random", &scalars, |k| {
            is_ok(x_basis.combine(curve.curve(), &[*k; 2], bits))
        });
        test.run("Supersingular::isogeny", "fixed kernel, random", &kernels, |kernel| {
            is_ok(curve.isogeny(kernel, prime, e, &mut []))
        });
    }
}

fn pool<F: Field, T>(
    problems: &mut Problems<F>,
    draw: impl Fn(&mut Problems<F>) -> [T; 2],
) -> Pool<T> {
    let pair = |_| {
        problems.renew();
        draw(problems)
    };
    (0..POOL).map(pair).collect()
}

fn in_eights<T: Copy>(pool: &Pool<T>) -> Pool<[T; 8]> {
    let batches = |run: &[[T; 2]]| [0, 1].map(|class| std::array::from_fn(|lane| run[lane][class]));
    pool.windows(8).map(batches).collect()
}

struct Test<'a> {
    prime: &'a str,
    duration: Duration,
    filter: &'a [String],
}

impl Test<'_> {
    /// `call` says whether it succeeded, as a refusal may rightly take another time.
    fn run<T: Copy>(
        &self,
        function: &str,
        classes: &str,
        pool: &Pool<T>,
        call: impl Fn(&T) -> bool,
    ) {
        let row = format!("{function} {classes} {} {}", self.prime, Backend::active());
        if !self.filter.iter().all(|words| words.split(',').any(|word| row.contains(word))) {
            return;
        }
        let (mut rng, mut pairs) = (fixture::rng(), Vec::new());
        let end = Instant::now() + self.duration;
        while Instant::now() < end || pairs.len() < POOL {
            let (first, mut times) = (rng.next_u32() as usize % 2, [0.0; 2]);
            for class in black_box([first, 1 - first]) {
                // A copy, so that both classes are read from one address.
                let input = black_box(pool[rng.next_u32() as usize % pool.len()][class]);
                let start = Instant::now();
                let is_solved = call(black_box(&input));
                times[class] = start.elapsed().as_secs_f64();
                assert!(is_solved, "{function} refused an input");
            }
            pairs.push(times);
        }
        let samples = pairs.iter().flat_map(|&[first, second]| [(first, 0), (second, 1)]);
        let t = largest_over_crops(samples.collect(), |sample| sample.0, welch);
        let differences = pairs.iter().map(|[first, second]| first - second);
        let paired = largest_over_crops(
            differences.collect(),
            |difference| difference.abs(),
            |differences| {
                let (mean, variance) = mean_and_its_variance(differences);
                mean / variance.sqrt()
            },
        );
        print_row([
            function,
            classes,
            self.prime,
            &Backend::active().to_string(),
            &(2 * pairs.len()).to_string(),
            &format!("{t:.2}"),
            &format!("{paired:.2}"),
            if t.abs().max(paired.abs()) <= THRESHOLD { "alike" } else { "DIFFERENT" },
        ]);
    }
}

fn is_ok<T, E>(answer: Result<T, E>) -> bool {
    black_box(answer).is_ok()
}

fn largest_over_crops<T>(
    mut values: Vec<T>,
    size: fn(&T) -> f64,
    statistic: fn(&[T]) -> f64,
) -> f64 {
    values.sort_by(|a, b| size(a).total_cmp(&size(b)));
    let cropped = PERCENTILES.map(|share| statistic(&values[..values.len() * share / 100]));
    // A crop that leaves one class empty gives no number.
    let numbers = cropped.into_iter().filter(|t| t.is_finite());
    numbers.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NAN)
}

fn welch(samples: &[(f64, usize)]) -> f64 {
    let [first, second] = [0, 1].map(|class| {
        let members = samples.iter().filter(|sample| sample.1 == class);
        mean_and_its_variance(&members.map(|sample| sample.0).collect::<Vec<_>>())
    });
    (first.0 - second.0) / (first.1 + second.1).sqrt()
}

fn mean_and_its_variance(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, squares / (count - 1.0) / count)
}
