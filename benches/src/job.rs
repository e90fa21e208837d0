//! A piece of work that can be timed, and the check of its result.

use std::fmt;
use std::hint::black_box;
use std::rc::Rc;

use root_extract::fp2::Backend;

use crate::CASES;

/// What a job's time reveals of its points and scalars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Secrecy {
    /// Nothing. The time may depend on the curve.
    ConstantTime,
    /// The time depends on them, or its authors do not say.
    VariableTime,
    /// Its inputs are all public.
    NoSecret,
}

/// One side's way to do a piece of work. Jobs with the same name and prime are the same job.
#[derive(Clone)]
pub struct Job {
    /// What it does.
    pub name: String,
    /// Where it does it.
    pub prime: &'static str,
    /// How many operations one run holds.
    pub operations: u32,
    /// How many different inputs it has.
    pub cases: usize,
    pub(crate) precomputed: &'static str,
    pub(crate) secrecy: Secrecy,
    backend: Backend,
    run: Rc<dyn Fn(usize)>,
    check: Rc<dyn Fn(usize) -> bool>,
}

impl Job {
    /// One constant-time operation on each of [`CASES`] inputs, with nothing precomputed. Only
    /// `work` is timed; `is_right` judges what it returns.
    pub fn new<T>(
        name: impl Into<String>,
        prime: &'static str,
        work: impl Fn(usize) -> T + 'static,
        is_right: impl Fn(usize, T) -> bool + 'static,
    ) -> Self {
        let timed = Rc::new(work);
        let checked = timed.clone();
        Self {
            name: name.into(),
            prime,
            operations: 1,
            cases: CASES,
            precomputed: "nothing",
            secrecy: Secrecy::ConstantTime,
            backend: Backend::fastest(),
            run: Rc::new(move |case| drop(black_box(timed(black_box(case))))),
            check: Rc::new(move |case| is_right(case, checked(case))),
        }
    }

    /// Says how many operations one run holds.
    #[must_use]
    pub fn operations(self, operations: usize) -> Self {
        Self { operations: operations as u32, ..self }
    }

    /// Runs only the first input, for work that is long and the same on all.
    #[must_use]
    pub fn one_case(self) -> Self {
        Self { cases: 1, ..self }
    }

    /// Says what is computed before the clock starts.
    #[must_use]
    pub fn precomputed(self, precomputed: &'static str) -> Self {
        Self { precomputed, ..self }
    }

    /// Says what the time reveals.
    #[must_use]
    pub fn secrecy(self, secrecy: Secrecy) -> Self {
        Self { secrecy, ..self }
    }

    /// The same work on the portable kernel.
    #[must_use]
    pub fn portable(self) -> Self {
        Self { backend: Backend::Portable, ..self.suffixed("portable") }
    }

    /// A job that is made and run on another back end than the fastest, if the CPU has it.
    pub fn on(backend: Backend, make: impl FnOnce() -> Self) -> Option<Self> {
        backend.activate().ok().filter(|()| backend != Backend::fastest())?;
        let job = make().suffixed(&backend.to_string());
        job.activate();
        Some(Self { backend, ..job })
    }

    /// The same work under another name.
    #[must_use]
    pub fn suffixed(self, suffix: &str) -> Self {
        Self { name: format!("{}, {suffix}", self.name), ..self }
    }

    /// Chooses this job's back end for the runs that follow.
    pub fn activate(&self) {
        self.backend.activate().expect("a job has a back end that exists");
    }

    /// Does the work on one input.
    pub fn run(&self, case: usize) {
        (self.run)(case);
    }

    /// Does the work on every input.
    ///
    /// # Errors
    ///
    /// Names the first input on which the result is wrong.
    pub fn check(&self) -> Result<(), String> {
        self.activate();
        match (0..self.cases).find(|case| !(self.check)(*case)) {
            Some(case) => Err(format!("wrong result from {self:?} on input {case}")),
            None => Ok(()),
        }
    }
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.prime == other.prime
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\"{}\" at {}", self.name, self.prime)
    }
}
