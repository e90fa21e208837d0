//! Root extraction: one problem at a time, in batches, and the tables for both.

use std::array::from_fn;
use std::thread::{self, ScopedJoinHandle};

use root_extract::fp2::Field;
use root_extract::ph2d::{Basis, RootsOfUnity};
use root_extract::ss_curve::{Curve, Point};
use root_extract::{Batch, Equation, Error, Extractor};

use crate::report::Sizes;
use crate::{CASES, Case, Instance, Job, Secrecy, VALID};

/// The problems that threads share: enough to hide the start of a thread.
const THREADED_PROBLEMS: usize = 128;

type Answer<F> = Result<[Point<F>; 2], Error>;
/// On a curve that is known, and on a new one.
type Method<F> = (
    fn(&Extractor<F>, &Equation<F>) -> Answer<F>,
    fn(&RootsOfUnity<F>, &Curve<F>, &Equation<F>) -> Answer<F>,
);

/// How much of the curve is known before the clock starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// Only A: the order check and the basis search are timed.
    New,
    /// Its order too, which every peer takes on trust.
    Trusted,
    /// Its tables.
    Prepared,
}

impl<F: Field + 'static> Instance<F> {
    /// Algorithm 2, in constant time.
    pub fn solve(&'static self, setting: Setting) -> Job {
        self.solve_job(
            "Algorithm 2",
            setting,
            (Extractor::solve, Extractor::solve_on_new_curve),
            |case| &case.equation,
        )
    }

    /// `solve_vartime` at r = 0 and at r = e/2.
    pub fn solve_vartime(&'static self, setting: Setting) -> [Job; 2] {
        let method: Method<F> = (Extractor::solve_vartime, Extractor::solve_on_new_curve_vartime);
        [
            self.solve_job("vartime, r = 0", setting, method, |case| &case.primitive),
            self.solve_job("vartime, r = e/2", setting, method, |case| &case.equation),
        ]
        .map(|job| job.secrecy(Secrecy::VariableTime))
    }

    /// Algorithm 3 on a prepared curve.
    pub fn solve_system(&'static self) -> Job {
        let extractor = self.prepared();
        let system = |case: usize| [self.recurring[case].primitive, self.recurring[case].equation];
        Job::new(
            "Algorithm 3, prepared curve",
            self.prime,
            move |case| extractor.solve_system(&system(case)).expect(VALID),
            move |case, solution| {
                system(case).iter().all(|equation| self.recurring[case].solves(equation, &solution))
            },
        )
        .precomputed("curve tables")
    }

    /// Algorithm 2 in a batch on one prepared curve.
    pub fn batch(&'static self) -> Job {
        let batch = Batch::new(&self.prepared());
        let equations = self.recurring_equations(CASES);
        self.batch_job("batch, prepared curve", &self.recurring, move |_| batch.solve(&equations))
            .precomputed("curve tables")
    }

    /// Algorithm 2 in a batch whose curves all differ: with their bases known, and from each A.
    pub fn batch_across_curves(&'static self) -> [Job; 2] {
        let first = self.extractor();
        let (batch, known) = (
            Batch::new(&first),
            self.each(|case| first.on_curve(case.torsion.supersingular()).expect(VALID)),
        );
        let (second, equation) = (batch.clone(), |case: usize| &self.cases[case].equation);
        let on_known = move |_| {
            batch
                .solve_across_curves(&from_fn::<_, CASES, _>(|case| (&known[case], equation(case))))
        };
        let on_new = move |_| {
            let curves: [_; CASES] = from_fn(|case| self.new_curve(case));
            second.solve_on_new_curves(&from_fn::<_, CASES, _>(|case| {
                (&curves[case], equation(case))
            }))
        };
        [
            self.batch_job("batch, different curves", &self.cases, on_known)
                .precomputed("log tables, bases"),
            self.batch_job("batch, new curves", &self.cases, on_new).precomputed("log tables"),
        ]
    }

    /// One log, and one ℓ^(e/2)-th root, in a batch on one prepared curve.
    pub fn batch_logs_and_roots(&'static self) -> [Job; 2] {
        let basis =
            Basis::new(&self.curves[0], &self.new_roots(), &self.cases[0].basis).expect(VALID);
        let (batch, k) = (
            Batch::new(&prepared(basis.into())),
            self.ring().prime_power(self.ring().exponent() / 2).value(),
        );
        let (second, points) =
            (batch.clone(), from_fn::<_, CASES, _>(|case| self.recurring[case].other[0]));
        let multiples = points.map(|point| (point * k, k));
        [
            Job::new(
                "batch of logs, prepared curve",
                self.prime,
                move |_| batch.log(&points),
                |_, logs| logs.into_iter().eq(self.recurring.iter().map(|case| Ok(case.logs[0]))),
            ),
            Job::new(
                "batch of roots, prepared curve",
                self.prime,
                move |_| second.root(&multiples),
                move |_, roots| {
                    roots
                        .into_iter()
                        .map(|root| root.map(|root| (root * k, k)))
                        .eq(multiples.map(Ok))
                },
            ),
        ]
        .map(|job| job.operations(CASES).precomputed("curve tables"))
    }

    /// A long batch on one prepared curve, split between threads that start inside the time.
    pub fn threaded(&'static self, threads: usize) -> Job {
        let batch = Batch::new(&self.prepared());
        let equations = self.recurring_equations(THREADED_PROBLEMS);
        let work = move |_| {
            thread::scope(|scope| {
                let (own, rest) = equations.split_at(THREADED_PROBLEMS / threads);
                let workers: Vec<ScopedJoinHandle<'_, Vec<Answer<F>>>> =
                    rest.chunks(own.len()).map(|part| scope.spawn(|| batch.solve(part))).collect();
                let mut answers = batch.solve(own);
                answers.extend(workers.into_iter().flat_map(|worker| worker.join().expect(VALID)));
                answers
            })
        };
        let name = format!("long batch, {threads} thread{}", if threads > 1 { "s" } else { "" });
        Job::new(name, self.prime, work, |_, answers| {
            all_solve(&self.recurring, THREADED_PROBLEMS, answers)
        })
        .operations(THREADED_PROBLEMS)
        .one_case()
        .precomputed("curve tables")
    }

    /// The tables of one curve.
    pub fn prepare(&'static self) -> Job {
        let extractor = self.extractor();
        let case = &self.cases[0];
        Job::new(
            "prepare",
            self.prime,
            move |_| prepared(extractor.clone()),
            move |_, extractor| {
                extractor.basis().is_prepared()
                    && case.solves(&case.equation, &extractor.solve(&case.equation).expect(VALID))
            },
        )
        .one_case()
        .precomputed("log tables, basis")
        .secrecy(Secrecy::NoSecret)
    }

    /// The copy of a prepared curve's tables that lanes read.
    pub fn new_batch(&'static self) -> Job {
        let extractor = self.prepared();
        Job::new(
            "Batch::new",
            self.prime,
            move |_| Batch::new(&extractor),
            |_, batch| (batch.lanes() > 1) == (batch.table_size() > 0),
        )
        .one_case()
        .precomputed("curve tables")
        .secrecy(Secrecy::NoSecret)
    }

    /// The memory that the tables take.
    pub fn sizes(&self) -> Sizes {
        let prepared = self.prepared();
        Sizes {
            prime: self.prime.into(),
            roots: self.extractor().basis().table_size(),
            prepared: prepared.basis().table_size(),
            lanes: Batch::new(&prepared).table_size(),
        }
    }

    fn solve_job(
        &'static self,
        name: &str,
        setting: Setting,
        (on_known, on_new): Method<F>,
        equation: fn(&Case<F>) -> &Equation<F>,
    ) -> Job {
        let (curve, precomputed, cases): (&str, &str, &[Case<F>]) = match setting {
            Setting::New => ("new", "log tables", &self.cases),
            Setting::Trusted => ("new trusted", "log tables, order", &self.cases),
            Setting::Prepared => ("prepared", "curve tables", &self.recurring),
        };
        let extractor =
            if setting == Setting::Prepared { self.prepared() } else { self.extractor() };
        let work = move |case: usize| {
            let (Case { torsion, .. }, equation) = (&cases[case], equation(&cases[case]));
            match setting {
                Setting::New => on_new(extractor.basis().roots(), &self.new_curve(case), equation),
                Setting::Trusted => {
                    on_known(&extractor.on_curve(torsion.supersingular())?, equation)
                }
                Setting::Prepared => on_known(&extractor, equation),
            }
        };
        let is_right = move |case: usize, answer: Answer<F>| {
            answer.is_ok_and(|solution| cases[case].solves(equation(&cases[case]), &solution))
        };
        Job::new(format!("{name}, {curve} curve"), self.prime, work, is_right)
            .precomputed(precomputed)
    }

    fn batch_job(
        &self,
        name: &str,
        cases: &'static [Case<F>],
        work: impl Fn(usize) -> Vec<Answer<F>> + 'static,
    ) -> Job {
        Job::new(name, self.prime, work, |_, answers| all_solve(cases, CASES, answers))
            .operations(CASES)
    }

    /// A case's curve, from its A.
    fn new_curve(&self, case: usize) -> Curve<F> {
        Curve::montgomery(self.coefficient(case)).expect(VALID)
    }

    fn prepared(&self) -> Extractor<F> {
        prepared(self.extractor())
    }

    fn recurring_equations(&self, count: usize) -> Vec<Equation<F>> {
        self.recurring.iter().cycle().take(count).map(|case| case.equation).collect()
    }
}

fn prepared<F: Field>(mut extractor: Extractor<F>) -> Extractor<F> {
    extractor.prepare().expect(VALID);
    extractor
}

/// Whether there are `count` answers, which solve the cases in turn.
fn all_solve<F: Field>(cases: &[Case<F>], count: usize, answers: Vec<Answer<F>>) -> bool {
    answers.len() == count
        && answers.into_iter().zip(cases.iter().cycle()).all(|(answer, case)| {
            answer.is_ok_and(|solution| case.solves(&case.equation, &solution))
        })
}
