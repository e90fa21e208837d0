//! A problem in E\[N\], and the type of field that it is computed in.

use std::ops::Deref;

use crate::factor::PrimePower;
use crate::request::Kind;
use crate::resolve::{Problem, TorsionGroup};

/// A problem in E\[N\].
#[derive(Clone, Copy)]
pub(crate) struct Task<'p> {
    problem: &'p Problem<'p>,
    pub group: &'p TorsionGroup<'p>,
    /// N, if the task takes the calls for one prime power, which share log tables between curves.
    pub prime_power: Option<PrimePower>,
}

impl<'p> Task<'p> {
    pub(super) fn new(problem: &'p Problem, group: &'p TorsionGroup) -> Self {
        let takes_tables = |power: &PrimePower| match problem.kind {
            Kind::AllRoots | Kind::LogInSpan => false,
            // At a large prime the tables are dear, so they wait for an operation that is sure to use them.
            Kind::Solve | Kind::Dlog => power.is_small() || !problem.settings.constant_time,
            Kind::Order => true,
            _ => power.is_small(),
        };
        Self { problem, group, prime_power: group.prime_power.filter(takes_tables) }
    }

    /// Whether it is one of the operations that each named prime is compiled for.
    pub(super) fn is_tuned(&self) -> bool {
        self.kind.is_pairing() || self.prime_power.is_some()
    }

    /// Whether it asks for the usual answer to one equation in E\[ℓ^e\].
    pub(super) fn is_algorithm_2(&self) -> bool {
        let is_one_equation = self.kind == Kind::Solve && self.members().len() == 1;
        is_one_equation && self.prime_power.is_some() && self.settings.seed.is_none()
    }
}

impl<'p> Deref for Task<'p> {
    type Target = Problem<'p>;

    fn deref(&self) -> &Problem<'p> {
        self.problem
    }
}
