//! [`TunedCurves`] in one type of field, and what is kept for them.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use root_extract::fp2::Field;
use root_extract::group::{CurveGroup, Solver};
use root_extract::ph2d::{Basis, RootsOfUnity};
use root_extract::ss_curve::{self, Curve, Supersingular};
use root_extract::{Batch, Extractor};

use super::notation::{Elements, Points};
use super::opened::Opened;
use super::pairing;
use crate::activity::Activity;
use crate::answer::Outcome;
use crate::cache::{Cache, Held};
use crate::factor::PrimePower;
use crate::fault::Fault;
use crate::integer::widen;
use crate::request::{self, Kind};
use crate::solve::batch::Results;
use crate::solve::curves::TunedCurves;
use crate::solve::group::{self, Notation};
use crate::solve::task::Task;

pub(super) type CurveSolver<'f, F> = Solver<'f, CurveGroup<F>>;

/// What all the curves over a field share at one prime power.
pub(super) struct Shared<F: Field> {
    pub roots: RootsOfUnity<F>,
    /// The lanes for problems on different curves.
    pub batch: OnceLock<Box<Batch<F>>>,
}

pub(crate) struct TunedCurvesOver<'f, F: Field + 'f> {
    pub(super) elements: Elements<F>,
    pub(super) curves: Cache<request::Curve, Supersingular<F>, Fault>,
    shared: Cache<PrimePower, Shared<F>, Fault>,
    solvers: Cache<(request::Curve, PrimePower), CurveSolver<'f, F>, Fault>,
    extractors: Cache<(request::Curve, PrimePower), Extractor<F>, Fault>,
}

impl<'f, F: Field + 'f> TunedCurvesOver<'f, F> {
    /// `None` if the modulus is reducible.
    pub(crate) fn new(field: F, description: &request::Field) -> Option<Self> {
        Some(Self {
            elements: Elements::new(field, description)?,
            curves: Cache::new(128, 8 << 20),
            shared: Cache::new(16, 32 << 20),
            solvers: Cache::new(128, 64 << 20),
            extractors: Cache::new(128, 64 << 20),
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

    #[inline(never)]
    pub(super) fn shared(&self, power: PrimePower) -> Result<Arc<Held<Shared<F>>>, Fault> {
        self.shared.get(power, || {
            let _activity = Activity::begin("building the tables for logs");
            let roots = RootsOfUnity::new(self.elements.field, power.prime.into(), power.exponent)?;
            let bytes = roots.table_size();
            Ok(Held::new(Shared { roots, batch: OnceLock::new() }, bytes))
        })
    }

    /// The curve's own basis, for what a solver does not offer: lanes across curves, and the paper's steps.
    #[inline(never)]
    pub(super) fn extractor(
        &self,
        opened: &Opened<F>,
        power: PrimePower,
    ) -> Result<Arc<Held<Extractor<F>>>, Fault> {
        self.extractors.get((opened.task.group.curve.clone(), power), || {
            let torsion = opened.torsion(power)?;
            let basis = Basis::find(&torsion, &self.shared(power)?.roots)?;
            let bytes = basis.table_size();
            Ok(Held::new(basis.into(), bytes))
        })
    }

    /// A solver builds tables as it is used, so its user charges it for them afterwards.
    #[inline(never)]
    fn solver(
        &self,
        opened: &Opened<F>,
        power: PrimePower,
    ) -> Result<Arc<Held<CurveSolver<'f, F>>>, Fault> {
        self.solvers.get((opened.task.group.curve.clone(), power), || {
            Ok(Held::new(Solver::for_torsion(opened.curve(), &self.shared(power)?.roots)?, 0))
        })
    }
}

impl<'f, F: Field + 'f> TunedCurves for TunedCurvesOver<'f, F> {
    fn exponent(&self, curve: &request::Curve) -> Result<BigUint, Fault> {
        Ok(widen(&self.points(curve)?.curve.exponent()))
    }

    fn answer(&self, task: &Task) -> Result<Outcome, Fault> {
        if let Some(outcome) = self.solve_on_new_curve(task) {
            return Ok(outcome);
        }
        let opened = self.open(task)?;
        let Some(power) = task.prime_power else { return pairing::answer(&opened) };
        if task.kind == Kind::Order {
            return order(&opened, power);
        }
        let solver = self.solver(&opened, power)?;
        let result = group::answer(&**solver, &opened.points, task, &opened.operands);
        solver.set_bytes(solver.table_size());
        result.map_err(|fault| group::blame(solver.group(), &opened.operands.elements, fault))
    }

    fn solve_on_one_curve(&self, tasks: &[Task]) -> Results {
        let mut results = vec![None; tasks.len()];
        let mut places = Vec::new();
        let mut equations = Vec::new();
        let mut last = None;
        for (place, task) in tasks.iter().enumerate() {
            if let Ok(opened) = self.open(task) {
                places.push(place);
                equations.extend(opened.operands.equations());
                last = Some(opened);
            }
        }
        let Some((opened, power)) = last.zip(tasks[0].prime_power) else { return results };
        let Ok(solver) = self.solver(&opened, power) else { return results };
        let bases = match opened.task.settings.constant_time {
            true => solver.solve_each(&equations),
            false => solver.solve_each_vartime(&equations),
        };
        solver.set_bytes(solver.table_size());
        for (index, basis) in bases.iter().enumerate() {
            let point = std::slice::from_ref(&equations[index].point);
            results[places[index]] = Some(match basis {
                Ok(basis) => Ok(Outcome::Solution(opened.points.write_all(basis))),
                Err(error) => Err(group::blame(solver.group(), point, (*error).into())),
            });
        }
        results
    }

    fn solve_across_curves(&self, tasks: &[Task]) -> Results {
        // Only named primes have lanes.
        if const { F::NAMED.is_none() } || self.elements.field.wide().is_none() {
            return Vec::new();
        }
        self.solve_in_lanes(tasks).unwrap_or_default()
    }

    fn cached_bytes(&self) -> usize {
        self.curves.bytes() + self.shared.bytes() + self.solvers.bytes() + self.extractors.bytes()
    }
}

/// An order needs neither a solver nor log tables, and its one ladder also shows a point outside E\[ℓ^e\].
fn order<F: Field>(opened: &Opened<F>, power: PrimePower) -> Result<Outcome, Fault> {
    match opened.torsion(power)?.order_exponent(&opened.operands.elements[0]) {
        Err(ss_curve::Error::NotInTorsion) => Err(Fault::Outside(0)),
        exponent => Ok(Outcome::Order(PrimePower { exponent: exponent?, ..power }.value())),
    }
}
