//! The calls. Each wipes what it is given back, as its caller would.

use std::fmt::Debug;
use std::hint::black_box;

use audit::fixture::{self, Problems};
use fp2::crypto_bigint::Uint;
use fp2::{Field, Natural, P248, RuntimePrime};
use ph2d::Basis;
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::group::{self, ConstantTimeGroup, CurveGroup, CyclicProduct, Product, Solver};
use root_extract::{Batch, Equation, Extractor};
use ss_curve::{Point, Supersingular, XBasis};
use weil::Pairing;
use zeroize::Zeroize;
use zle_arith::Matrix;

use crate::{Recorder, WITH_PADDING};

pub fn all(recorder: &mut Recorder) {
    recorder.run("control: a branch", "", &[1_u8, 2], |&secret| {
        if secret == 1 {
            black_box("taken");
        }
    });
    recorder.run("control: a copy that is not wiped", "", &[1_u64, 2], |&secret| {
        drop(black_box(vec![secret]))
    });

    torsion(recorder, "P248:2", &fixture::montgomery(P248), 2, 248);
    let prime =
        RuntimePrime::<3>::new(&fp2::internal::evaluate("2^70 * 3^40 * 257^2 * 5 - 1").resize())
            .unwrap();
    let curve = fixture::montgomery(&prime);
    torsion(recorder, "R3mod4:3", &curve, 3, 40);

    let points = |order: u64| CurveGroup::torsion(&curve, &order.into()).unwrap();
    let cyclic =
        |orders: &[u64]| CyclicProduct::new(orders.iter().map(|&order| Uint::from(order))).unwrap();
    solver(recorder, "R3mod4:2*3*5", points(512 * 243 * 5));
    solver(recorder, "R3mod4:2*3 x Z/12", Product::new(points(512 * 3), cyclic(&[12])).unwrap());
    solver(recorder, "R3mod4:2", points(512));
    solver(
        recorder,
        "P248:2",
        CurveGroup::torsion(&fixture::montgomery(P248), &(1_u64 << 40).into()).unwrap(),
    );
    solver(recorder, "mixed", cyclic(&[360 << 20, 12, 60]));
}

fn wipe<T: Zeroize, E: Debug>(result: Result<T, E>) {
    black_box(result.unwrap()).zeroize();
}

fn wipe_all<T: Copy, E: Debug + Copy>(mut results: Vec<Result<T, E>>) {
    assert!(black_box(&results).iter().all(Result::is_ok));
    results.clear();
    results.spare_capacity_mut().zeroize();
}

#[derive(Clone, Copy)]
struct Secret<F: Field> {
    basis: [Point<F>; 2],
    system: [Equation<F>; 2],
    seed: u64,
}

/// The secrets have r = 0, e/2, e − 1 and e, where K is O.
fn torsion<F: Field>(
    recorder: &mut Recorder,
    name: &str,
    curve: &Supersingular<F>,
    prime: u64,
    e: u32,
) {
    let mut problems = Problems::new(curve, prime, e);
    let secrets = [0, e / 2, e - 1, e].map(|r| {
        problems.renew();
        let system = [problems.equation([r, r]), problems.equation([1, 0])];
        Secret { basis: problems.solution, system, seed: r.into() }
    });
    let (plain, ring, own) = (&problems.extractor, problems.ring(), curve.curve());
    let (known, mut prepared) = (plain.basis(), plain.clone());
    prepared.prepare().unwrap();
    let (batch, pairing) = (Batch::new(&prepared), Pairing::new(curve, ring.modulus()).unwrap());
    let rng = |secret: &Secret<F>| ChaCha8Rng::seed_from_u64(secret.seed);
    let mut run = |function, call: &dyn Fn(&Secret<F>, &Equation<F>)| {
        recorder.run(function, name, &secrets, |secret| call(secret, &secret.system[0]));
    };

    run("Matrix::smith_form", &|secret, _| {
        black_box(
            Matrix::from_fn(ring, 2, 2, |i, j| secret.system[i].coefficients[j]).smith_form(),
        );
    });
    run("Fp2::sqrt", &|_, k| {
        black_box((k.point.short().x.sqrt(), k.point.short().y.invert()));
    });
    run("Point::mul", &|_, k| {
        black_box(k.point * k.coefficients[0]);
    });
    run("Supersingular::isogeny", &|secret, k| {
        let (basis, bits) =
            (XBasis::from_points(own, &secret.basis).unwrap(), ring.modulus().bit_length_vartime());
        black_box(basis.combine(own, &k.coefficients, bits).unwrap());
        let kernel = basis.three_point_ladder(own, &k.coefficients[0], bits).unwrap();
        black_box(curve.isogeny(&kernel, prime, e, &mut []).unwrap());
    });
    run("Pairing::weil", &|secret, k| wipe(pairing.weil(&k.point, &secret.basis[0])));
    let make = |secret: &Secret<F>| {
        let mut basis = Basis::new(known.torsion(), known.roots(), &secret.basis).unwrap();
        basis.prepare().unwrap();
        black_box(Batch::new(&basis.into()));
    };
    run(if batch.lanes() > 1 { WITH_PADDING } else { "Basis::drop" }, &|secret, _| make(secret));
    run("Extractor::solve", &|_, k| wipe(prepared.solve(k)));
    run("Extractor::solve_on_new_curve", &|_, k| {
        wipe(Extractor::solve_on_new_curve(known.roots(), own, k))
    });
    run("Extractor::solve_random", &|secret, _| {
        wipe(prepared.solve_random(&secret.system, &mut rng(secret)))
    });
    run("Extractor::root_random", &|secret, k| {
        wipe(prepared.root_random(&k.point, &k.coefficients[0], &mut rng(secret)))
    });
    if batch.lanes() > 1 {
        run("Batch::solve", &|_, k| wipe_all(batch.solve(&[*k; 8])));
        run("Batch::solve_on_new_curves", &|_, k| {
            wipe_all(batch.solve_on_new_curves(&[(own, k); 8]))
        });
        run("Batch::log", &|_, k| wipe_all(batch.log(&[k.point; 8])));
        run("Batch::root", &|_, k| wipe_all(batch.root(&[(k.point, k.coefficients[0]); 8])));
    }
}

/// On a basis, an equation that it satisfies, and a number that divides the coefficients.
type SolverCall<'a, E, U> = &'a dyn Fn(&[E], &[group::Equation<E, U>; 1], u64);

fn solver<G: ConstantTimeGroup<Element: Zeroize>>(recorder: &mut Recorder, name: &str, group: G) {
    let solver = Solver::new(group).unwrap();
    let secrets = [1, 6, 0].map(|k: u64| {
        let basis = solver.solve_random(&[], &mut ChaCha8Rng::seed_from_u64(k)).unwrap();
        let coefficients: Vec<_> =
            (0..basis.len() as u64).map(|slot| G::Uint::from(k * (7 + 6 * slot))).collect();
        let point = solver.group().linear_combination(&coefficients, &basis);
        (basis, [group::Equation::new(point, coefficients)], k)
    });
    // Builds the tables and the lanes, so that every call below finds them as they stay.
    solver.solve_each(&vec![secrets[0].1[0].clone(); 8]);
    let mut run = |method: &str, call: SolverCall<'_, G::Element, G::Uint>| {
        let function = format!("group::Solver::{method}");
        recorder.run(&function, name, &secrets, |(basis, system, k)| call(basis, system, *k));
    };
    let rng = ChaCha8Rng::seed_from_u64;
    run("solve_random", &|_, system, k| wipe(solver.solve_random(system, &mut rng(k))));
    run("solve", &|_, system, _| wipe(solver.solve(system)));
    run("solve_each", &|_, [own], _| {
        let mut equations = vec![own.clone(); 8];
        solver.solve_each(&equations).into_iter().for_each(wipe);
        for equation in &mut equations {
            equation.point.zeroize();
            equation.coefficients.zeroize();
        }
    });
    run("complete_basis", &|basis, _, _| wipe(solver.complete_basis(&basis[0])));
    run("root_random", &|_, [own], k| wipe(solver.root_random(&own.point, &k.into(), &mut rng(k))));
    run("log", &|basis, [own], _| wipe(solver.log(&own.point, basis)));
    run("order", &|_, [own], _| wipe(solver.order(&own.point)));
    run("verify", &|basis, system, _| {
        black_box(solver.verify(system, basis).unwrap());
    });
}
