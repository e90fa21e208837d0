//! Which library calls a problem in E\[N\] takes, and which problems of a batch share their work.

use std::ops::Deref;
use std::sync::Arc;

use num_traits::Zero;

use super::activity;
use crate::answer::Outcome;
use crate::factor::{CONSTANT_TIME_PRIME_BITS, PrimePower};
use crate::fault::Fault;
use crate::request::{Kind, Member};
use crate::resolve::{Problem, Resolved, TorsionGroup};

/// This many problems of a batch in one basis pay for preparing it at once.
const FEWEST_TO_PREPARE: usize = 8;
/// Fewer problems than this are solved sooner one by one than in lanes.
const FEWEST_IN_LANES: usize = 3;

/// A problem in E\[N\], and its way through the libraries.
#[derive(Clone, Copy)]
pub(crate) struct Task<'p> {
    problem: &'p Problem<'p>,
    pub group: &'p TorsionGroup<'p>,
    /// N, if the task goes to the `Extractor` of one prime power.
    pub prime_power: Option<PrimePower>,
    /// Whether enough problems of its batch use the same basis to pay for preparing it.
    pub has_company: bool,
}

/// What a problem gains from the others of its batch.
#[derive(Default)]
pub(crate) struct HeadStart {
    /// As [`Task::has_company`].
    pub has_company: bool,
    /// Its outcome, if it was solved in a vector lane.
    pub outcome: Option<Result<Outcome, Fault>>,
}

/// A head start for each problem, in order.
pub(crate) fn head_starts<'p>(problems: impl Iterator<Item = &'p Problem<'p>>) -> Vec<HeadStart> {
    let mut starts = Vec::new();
    let mut tasks = Vec::new();
    for (place, problem) in problems.enumerate() {
        starts.push(HeadStart::default());
        if let Resolved::Torsion(group) = &problem.group {
            tasks.push((place, Task::new(problem, group, false)));
        }
    }
    for (place, task) in &tasks {
        let company = tasks.iter().filter(|(_, other)| task.shares_basis(other));
        starts[*place].has_company = company.count() >= FEWEST_TO_PREPARE;
    }
    tasks.iter_mut().for_each(|(place, task)| task.has_company = starts[*place].has_company);

    tasks.retain(|(_, task)| task.is_algorithm_2());
    while let Some(&(_, first)) = tasks.first() {
        let (places, set): (Vec<_>, Vec<_>) =
            tasks.extract_if(.., |(_, other)| first.shares_lanes(other)).unzip();
        if set.len() >= FEWEST_IN_LANES {
            let _activity = activity(Kind::Solve);
            let outcomes = first.group.field.charging(|field| field.tuned().solve_in_lanes(&set));
            places
                .into_iter()
                .zip(outcomes)
                .for_each(|(place, outcome)| starts[place].outcome = outcome);
        }
    }
    starts
}

impl<'p> Task<'p> {
    pub(super) fn new(problem: &'p Problem, group: &'p TorsionGroup, has_company: bool) -> Self {
        let prime_power = group.prime_power.filter(|power| suits_extractor(problem, power.prime));
        Self { problem, group, prime_power, has_company }
    }

    /// Whether it is one of the operations that each named prime is compiled for.
    pub(super) fn is_tuned(&self) -> bool {
        self.kind.is_pairing() || self.prime_power.is_some()
    }

    /// The points that a log is taken in, or none for the curve's own basis.
    pub(super) fn given_basis(&self) -> &[&Member] {
        if self.kind == Kind::Dlog { &self.members()[1..] } else { &[] }
    }

    /// Whether it asks for the usual answer to one equation in E\[ℓ^e\].
    pub(super) fn is_algorithm_2(&self) -> bool {
        let is_one_equation = self.kind == Kind::Solve && self.members().len() == 1;
        is_one_equation && self.prime_power.is_some() && self.settings.seed.is_none()
    }

    /// In constant time a given basis is secret, so it is never compared or kept.
    fn shares_basis(&self, other: &Self) -> bool {
        let keeps_basis = |task: &Self| match task.kind {
            Kind::Solve | Kind::Root => task.prime_power.is_some(),
            Kind::Dlog => task.prime_power.is_some() && !task.settings.constant_time,
            _ => false,
        };
        keeps_basis(self)
            && keeps_basis(other)
            && self.shares_torsion(other)
            && self.group.curve == other.group.curve
            && self.given_basis() == other.given_basis()
    }

    /// Lanes hold one prepared curve, or any curves over one field that are not prepared.
    fn shares_lanes(&self, other: &Self) -> bool {
        self.shares_torsion(other)
            && self.has_company == other.has_company
            && (!self.has_company || self.group.curve == other.group.curve)
    }

    fn shares_torsion(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.group.field, &other.group.field) && self.prime_power == other.prime_power
    }
}

impl<'p> Deref for Task<'p> {
    type Target = Problem<'p>;

    fn deref(&self) -> &Problem<'p> {
        self.problem
    }
}

/// Whether the calls for one power of `prime` are the better way. The general solver takes an order,
/// or a root that needs no log, without tables and at any prime.
fn suits_extractor(problem: &Problem, prime: u64) -> bool {
    let is_small = prime >> CONSTANT_TIME_PRIME_BITS == 0;
    match (problem.kind, problem.settings.constant_time) {
        (Kind::AllRoots | Kind::LogInSpan, _) => false,
        (_, true) => is_small,
        // Roots are not unique, so both modes must take the same way unless k is a unit.
        (Kind::Root, false) => is_small && (&problem.scalars()[0] % prime).is_zero(),
        (_, false) => true,
    }
}
