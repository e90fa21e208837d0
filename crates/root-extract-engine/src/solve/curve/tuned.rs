//! [`TunedCurves`] in one type of field.

use num_bigint::BigUint;
use root_extract::fp2::Field;
use root_extract::ss_curve::{Curve, Supersingular};

use super::notation::{Elements, Points};
use super::opened::Opened;
use super::tables::Tables;
use super::{pairing, torsion};
use crate::activity::Activity;
use crate::answer::Outcome;
use crate::cache::{Cache, Held};
use crate::fault::Fault;
use crate::integer::widen;
use crate::request;
use crate::solve::curves::TunedCurves;
use crate::solve::route::Task;

pub(crate) struct TunedCurvesOver<F: Field> {
    pub(super) elements: Elements<F>,
    pub(super) tables: Tables<F>,
    pub(super) curves: Cache<request::Curve, Supersingular<F>, Fault>,
}

impl<F: Field> TunedCurvesOver<F> {
    /// `None` if the modulus is reducible.
    pub(crate) fn new(field: F, description: &request::Field) -> Option<Self> {
        Some(Self {
            elements: Elements::new(field, description)?,
            tables: Tables::new(),
            curves: Cache::new(128, 8 << 20),
        })
    }

    /// The notation of a curve that has passed validation.
    #[inline(never)]
    pub(super) fn points(&self, curve: &request::Curve) -> Result<Points<'_, F>, Fault> {
        let validate = || {
            let _activity = Activity::begin("checking the order of the curve");
            Ok(Held::new(Supersingular::new(Curve::new(self.elements.read_model(curve))?)?, 0))
        };
        Ok(Points { elements: &self.elements, curve: self.curves.get(curve.clone(), validate)? })
    }

    #[inline(never)]
    pub(super) fn open<'t>(&'t self, task: &'t Task<'t>) -> Result<Opened<'t, F>, Fault> {
        Opened::new(task, self.points(task.group.curve)?)
    }
}

impl<F: Field> TunedCurves for TunedCurvesOver<F> {
    fn exponent(&self, curve: &request::Curve) -> Result<BigUint, Fault> {
        Ok(widen(&self.points(curve)?.curve.exponent()))
    }

    fn answer(&self, task: &Task) -> Result<Outcome, Fault> {
        if let Some(outcome) = self.solve_on_new_curve(task) {
            return Ok(outcome);
        }
        let opened = self.open(task)?;
        match task.prime_power {
            Some(power) => torsion::answer(&self.tables, &opened, power)
                .map_err(|fault| opened.blame_in(power, fault)),
            None => pairing::answer(&opened),
        }
    }

    fn solve_in_lanes(&self, tasks: &[Task]) -> Vec<Option<Result<Outcome, Fault>>> {
        // Only named primes have lanes.
        if const { F::NAMED.is_none() } || self.elements.field.wide().is_none() {
            return Vec::new();
        }
        let mut results: Vec<_> =
            self.solve_on_new_curves(tasks).into_iter().map(|outcome| outcome.map(Ok)).collect();
        torsion::solve_in_lanes(&self.tables, &|index| self.open(&tasks[index]).ok(), &mut results);
        results
    }

    fn cached_bytes(&self) -> usize {
        self.curves.bytes() + self.tables.bytes()
    }
}
