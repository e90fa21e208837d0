//! Hands requests to the libraries, and keeps what is worth keeping between them.
//!
//! The code that names a field's type is compiled once for each field, so it is kept thin and behind
//! the traits of `curves`. All that can be decided on plain integers is decided before it: which library
//! call a request takes, which requests share vector lanes, and how a failure is worded.
//!
//! No answer depends on the cache, nor on the other requests of a run.

pub mod cache;
mod curve;
mod curves;
mod cyclic;
mod explain;
mod factor;
pub(crate) mod fault;
mod fields;
mod group;
pub(crate) mod integer;
mod over;
mod settings;
mod task;

use std::borrow::Cow;

use crate::activity::Activity;
use crate::answer::Outcome;
use crate::error::Error;

use crate::pipeline::Engine;
use crate::request::{CurveGroup, CyclicGroup, Field, Kind, Problem, Request};
use cache::{Cache, Held};

use factor::Factorizations;
use fault::Fault;
use fields::OpenField;
pub use settings::Settings;
use task::{CurveTask, Task};

/// This many requests of one run on one curve have its tables built at once.
const CROWD: usize = 8;
/// Fewer problems than this are solved sooner one by one than in lanes.
const FEWEST_IN_LANES: usize = 3;

/// The command's [`Engine`]. Threads share it, and its caches.
#[derive(Debug)]
pub struct Calculator {
    settings: Settings,
    factors: Factorizations,
    fields: Cache<Field, OpenField, Error>,
    products: cyclic::Products,
}

impl Calculator {
    /// A calculator with empty caches.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            factors: Factorizations::new(),
            fields: Cache::new(16, 128 << 20),
            products: cyclic::Products::new(),
        }
    }

    /// Runs `work` on the curves over a field, then charges the field for what it has kept.
    pub(crate) fn in_field<T>(
        &self,
        field: &Field,
        work: impl FnOnce(&OpenField) -> T,
    ) -> Result<T, Error> {
        let open = self.fields.get(field.clone(), || Ok(Held::new(OpenField::open(field)?, 0)))?;
        let result = work(&open);
        open.set_bytes(open.cached_bytes());
        Ok(result)
    }

    /// The request in the form that the rest of the engine takes, or the outcome that refuses it.
    fn resolve<'r>(&self, request: &'r Request) -> Result<Cow<'r, Request>, Outcome> {
        let Problem::Curve(group @ CurveGroup { over: Some(_), .. }, operation) = &request.problem
        else {
            return Ok(Cow::Borrowed(request));
        };
        let task = Task::new(request, 0, self.settings);
        let resolved = self.in_field(&group.field, |field| {
            over::resolve(request, (group, operation), field, &task)
        });
        resolved.map_err(Outcome::Error)?.map_err(|fault| fault.into_outcome(&task))
    }

    /// Chooses a request's way through the libraries, or refuses it for a limit.
    fn plan<'r>(&self, group: &'r CurveGroup, task: Task<'r>) -> Result<CurveTask<'r>, Fault> {
        self.factors.refuse_large_primes_on_curve(group, &task)?;
        let prime_power = match &group.torsion {
            Some(torsion) if !task.kind.is_pairing() && group.over.is_none() => {
                self.factors.prime_power(torsion)
            }
            _ => None,
        };
        let prime_power = prime_power.filter(|power| task.suits_extractor(*power));
        Ok(CurveTask { task, group, prime_power, is_crowded: false })
    }

    /// The outcomes of the requests on curves, with their places in the run.
    fn answer_on_curves(&self, mut tasks: Vec<(usize, CurveTask)>) -> Vec<(usize, Outcome)> {
        let crowds: Vec<bool> = (tasks.iter())
            .map(|(_, task)| {
                tasks.iter().filter(|(_, other)| task.shares_tables(other)).count() >= CROWD
            })
            .collect();
        tasks.iter_mut().zip(crowds).for_each(|((_, task), crowd)| task.is_crowded = crowd);

        let mut outcomes = Vec::with_capacity(tasks.len());
        while let Some(first) = tasks.pop() {
            let mut set: Vec<(usize, CurveTask)> =
                tasks.extract_if(.., |(_, other)| first.1.shares_lanes(other)).collect();
            set.push(first);
            let (places, set): (Vec<usize>, Vec<CurveTask>) = set.into_iter().unzip();
            let answered = self
                .in_field(&set[0].group.field, |field| answer_set(field, &set))
                .unwrap_or_else(|error| vec![Outcome::Error(error); set.len()]);
            outcomes.extend(places.into_iter().zip(answered));
        }
        outcomes
    }

    /// Whether an outcome answers a request, by checks that do not repeat its computation.
    ///
    /// That there is no solution is checked only for one equation in E\[ℓ^e\], and otherwise passes.
    pub fn confirms(&self, request: &Request, outcome: &Outcome) -> bool {
        let _activity = Activity::begin("verifying the answer");
        let Ok(request) = &self.resolve(request) else { return false };
        let task = Task::new(request, 0, self.settings);
        let verdict = match &request.problem {
            Problem::Cyclic(group, _) => (self.products.open(group, &task, &self.factors))
                .and_then(|product| product.verify(&task, outcome)),
            Problem::Curve(group, _) => self.plan(group, task).and_then(|task| {
                self.in_field(&group.field, |field| match group.over {
                    Some(_) => field.any_curves().verify(&task, outcome),
                    None => field.curves().verify(&task, outcome),
                })?
            }),
        };
        verdict.unwrap_or(false)
    }

    fn answer_in_product(&self, group: &CyclicGroup, task: &Task) -> Outcome {
        let _activity = task.activity();
        (self.products.open(group, task, &self.factors))
            .and_then(|product| product.answer(task))
            .unwrap_or_else(|fault| fault.into_outcome(task))
    }

    /// Under `--verify`, withholds an answer that is not confirmed.
    fn checked(&self, request: &Request, outcome: Outcome) -> Outcome {
        let is_checked = self.settings.verify && !matches!(outcome, Outcome::Error(_));
        if is_checked && !self.confirms(request, &outcome) {
            return Outcome::Error(Error::internal("the answer failed its verification"));
        }
        outcome
    }
}

/// Answers one task, or several that may share lanes.
fn answer_set(field: &OpenField, set: &[CurveTask]) -> Vec<Outcome> {
    let _activity = set[0].activity();
    let from_lanes =
        if set.len() >= FEWEST_IN_LANES { field.hot().solve_in_lanes(set) } else { Vec::new() };
    let mut from_lanes = from_lanes.into_iter();
    let answer = |task: &CurveTask| {
        let alone = || {
            if task.is_hot() {
                field.hot().answer(task)
            } else if task.group.over.is_some() {
                field.any_curves().answer(task)
            } else {
                field.curves().answer_in_group(task)
            }
        };
        from_lanes
            .next()
            .flatten()
            .unwrap_or_else(alone)
            .unwrap_or_else(|fault| fault.into_outcome(task))
    };
    set.iter().map(answer).collect()
}

impl Engine for Calculator {
    fn answer(&self, requests: &[Request], positions: &[u64]) -> Vec<Outcome> {
        let mut outcomes = Vec::with_capacity(requests.len());
        let mut on_curves = Vec::new();
        let resolved: Vec<_> = requests.iter().map(|request| self.resolve(request)).collect();
        for (place, (request, &position)) in resolved.iter().zip(positions).enumerate() {
            let request = match request {
                Ok(request) => request,
                Err(refusal) => {
                    outcomes.push((place, refusal.clone()));
                    continue;
                }
            };
            let task = Task::new(request, position, self.settings);
            match &request.problem {
                Problem::Cyclic(group, _) => {
                    outcomes.push((place, self.answer_in_product(group, &task)));
                }
                Problem::Curve(group, _) => match self.plan(group, task.clone()) {
                    Ok(task) => on_curves.push((place, task)),
                    Err(fault) => outcomes.push((place, fault.into_outcome(&task))),
                },
            }
        }
        outcomes.extend(self.answer_on_curves(on_curves));
        outcomes.sort_by_key(|&(place, _)| place);
        let finish = |(place, outcome): (usize, _)| match &resolved[place] {
            Ok(Cow::Owned(request)) => over::with_orders(self.checked(request, outcome), request),
            _ => self.checked(&requests[place], outcome),
        };
        outcomes.into_iter().map(finish).collect()
    }

    fn explain(&self, request: &Request) -> Vec<String> {
        if !self.settings.explain {
            return Vec::new();
        }
        let Ok(request) = &self.resolve(request) else { return Vec::new() };
        let task = Task::new(request, 0, self.settings);
        if task.kind != Kind::Solve {
            return Vec::new();
        }
        let lines = match &request.problem {
            Problem::Curve(group, _) => self.plan(group, task).ok().and_then(|task| {
                Some(
                    self.in_field(&group.field, |field| field.curves().steps(&task)).ok()??.lines(),
                )
            }),
            Problem::Cyclic(..) => None,
        };
        lines.unwrap_or_else(|| vec![explain::OTHER_GROUPS.to_owned()])
    }

    fn check_field(&self, field: &Field) -> Result<(), Error> {
        self.in_field(field, |_| ())
    }
}
