//! Criterion benchmarks of every layer, named `crate/work/prime`.
//!
//! They share one program, so that each prime is compiled once.

use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use root_extract::fp2::crypto_bigint::{U256, U512};
use root_extract::fp2::{Field, Natural, P248, P434, P500};
use root_extract_benches::{Instance, Job, Operands, Operation, Setting};

fn layers(criterion: &mut Criterion) {
    field(criterion, "p248", P248);
    field(criterion, "p500", P500);
    field(criterion, "p434", P434);
    torsion::<U256, _>(criterion, Instance::new("p248", P248, 2, 248));
    torsion::<U512, _>(criterion, Instance::new("p500", P500, 2, 500));
    torsion::<U256, _>(criterion, Instance::new("p434, 3^137", P434, 3, 137));
}

fn field<F: Field + 'static>(criterion: &mut Criterion, prime: &'static str, field: F) {
    for operands in Operands::new(prime, field) {
        let jobs = Operation::ALL.map(|operation| operands.ours(operation));
        bench(criterion, "fp2", jobs.clone());
        bench(criterion, "fp2", jobs.map(Job::portable));
    }
}

/// The layers that depend on ℓ^e, which `U` holds.
fn torsion<U: Natural, F: Field + 'static>(criterion: &mut Criterion, at: &'static Instance<F>) {
    bench(criterion, "zle-arith", at.ring_jobs());
    bench(criterion, "ss-curve", [at.validation(), at.ladder(), at.combination::<U>(), at.basis()]);
    bench(criterion, "ss-curve", [at.three_point_ladder(), at.two_scalar_ladder()]);
    bench(criterion, "ss-curve", (at.ring().prime() == 2).then(|| at.isogeny()));
    bench(criterion, "weil", [at.tate(), at.weil(), at.weil_unchecked(), at.miller_stored()]);
    bench(criterion, "ph2d", [at.roots(), at.cyclic_log(), at.logs(), at.logs_prepared()]);
    let solving = ([Setting::New, Setting::Prepared].map(|setting| at.solve(setting)).into_iter())
        .chain(at.solve_vartime(Setting::New))
        .chain([at.solve_system(), at.prepare(), at.batch()])
        .chain(at.batch_across_curves());
    bench(criterion, "root-extract", solving);
}

/// Reports the time of one operation, and fails on a wrong result.
fn bench(criterion: &mut Criterion, layer: &str, jobs: impl IntoIterator<Item = Job>) {
    let mut group = criterion.benchmark_group(layer);
    for job in jobs {
        let mut checked = None;
        let mut cases = (0..job.cases).cycle();
        group.bench_function(BenchmarkId::new(&job.name, job.prime), |bencher| {
            checked.get_or_insert_with(|| job.check().expect("a benchmark gives right results"));
            job.activate();
            bencher.iter_custom(|operations| {
                let runs = operations.div_ceil(job.operations.into());
                let start = Instant::now();
                cases.by_ref().take(runs as usize).for_each(|case| job.run(case));
                start
                    .elapsed()
                    .mul_f64(operations as f64 / (runs * u64::from(job.operations)) as f64)
            });
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .nresamples(5000)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500));
    targets = layers
}
criterion_main!(benches);
