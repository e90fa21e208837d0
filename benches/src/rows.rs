//! The rows that do not depend on which peer is linked.

use root_extract::fp2::crypto_bigint::Uint;
use root_extract::fp2::{Backend, Field, P324, P376, P503, P610, P664, P751, RuntimePrime};

use crate::report::{RUN_TIME, SIZES, Sizes};
use crate::{Instance, Job, Operands, Operation, Race, Setting, VALID};

/// Logs and Algorithm 2 in every setting, over the time of `unit`.
pub fn extraction<F: Field + 'static>(
    race: &mut Race,
    section: &'static str,
    instance: &'static Instance<F>,
    unit: Option<&Job>,
) {
    let jobs = [
        instance.logs(),
        instance.logs_with_pairing(),
        instance.logs_prepared(),
        instance.logs_trusted(),
        instance.solve(Setting::New),
        instance.solve(Setting::Trusted),
        instance.solve(Setting::Prepared),
        instance.batch(),
    ];
    let others = [
        instance.batch_across_curves(),
        instance.batch_logs_and_roots(),
        instance.solve_vartime(Setting::New),
        instance.solve_vartime(Setting::Prepared),
    ];
    let on_slower_back_ends = [
        Job::on(Backend::Avx2, || instance.solve(Setting::New)),
        Job::on(Backend::Avx2, || instance.solve(Setting::Prepared)),
        Job::on(Backend::Avx2, || instance.batch()),
        Job::on(Backend::Avx2, || instance.batch_across_curves()[1].clone()),
    ];
    for job in jobs
        .into_iter()
        .chain(others.into_iter().flatten())
        .chain(on_slower_back_ends.into_iter().flatten())
    {
        race.row(section, &job, unit);
    }
}

/// Miller loops over the cubical ladder.
pub fn miller<F: Field + 'static>(race: &mut Race, instance: &'static Instance<F>) {
    for job in [instance.miller(), instance.miller_stored()] {
        race.row("Miller loops against the cubical ladder", &job, &instance.cubical());
    }
}

/// The instance's prime given at run time, over the same prime named.
pub fn run_time<const WORDS: usize, F: Field<Uint = Uint<WORDS>> + 'static>(
    race: &mut Race,
    named: &'static Instance<F>,
) {
    fn jobs<F: Field + 'static>(instance: &'static Instance<F>) -> [Job; 2] {
        let [_, quadratic] = Operands::new(instance.prime, instance.field());
        [quadratic.ours(Operation::Product), instance.solve(Setting::New)]
    }

    let field =
        &*Box::leak(Box::new(RuntimePrime::new(&named.field().characteristic()).expect(VALID)));
    let given = Instance::new(named.prime, field, named.ring().prime(), named.ring().exponent());
    for (given, named) in jobs(given).into_iter().zip(jobs(named)) {
        race.row(RUN_TIME, &given.suffixed("run-time prime"), &named);
    }
}

/// Two threads over one.
pub fn threads<F: Field + 'static>(race: &mut Race, instance: &'static Instance<F>) {
    race.row(RUN_TIME, &instance.threaded(2), &instance.threaded(1));
}

/// The time to build each table; and their sizes, unless the filter leaves them out.
pub fn tables<F: Field + 'static>(
    race: &mut Race,
    instance: &'static Instance<F>,
) -> Option<Sizes> {
    for job in [instance.roots(), instance.prepare(), instance.new_batch()] {
        race.row("Building tables", &job, None);
    }
    race.keeps(&format!("{SIZES} {}", instance.prime)).then(|| instance.sizes())
}

/// [`tables`] at the named primes other than p248, p500 and p434.
#[inline(always)] // So that only a caller pays to compile six more primes.
pub fn tables_at_other_primes(race: &mut Race) -> [Option<Sizes>; 9] {
    [
        tables(race, Instance::new("p324", P324, 2, 324)),
        tables(race, Instance::new("p376", P376, 2, 376)),
        tables(race, Instance::new("p664", P664, 2, 664)),
        tables(race, Instance::new("p503", P503, 2, 250)),
        tables(race, Instance::new("p503, 3^159", P503, 3, 159)),
        tables(race, Instance::new("p610", P610, 2, 305)),
        tables(race, Instance::new("p610, 3^192", P610, 3, 192)),
        tables(race, Instance::new("p751", P751, 2, 372)),
        tables(race, Instance::new("p751, 3^239", P751, 3, 239)),
    ]
}
