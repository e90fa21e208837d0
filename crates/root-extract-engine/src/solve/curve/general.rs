//! [`Curves`] in one type of field.

use std::sync::Arc;

use chacha20::ChaCha20Rng;
use num_bigint::BigUint;
use root_extract::fp2::Field;
use root_extract::group::{CurveGroup, Group, Solver};
use root_extract::ss_curve::{Point, Supersingular, Torsion};

use super::rational::AnyCurvesOver;
use super::tuned::{CurveSolver, TunedCurvesOver};
use super::{pairing, steps};
use crate::answer::Outcome;
use crate::cache::{Cache, Held};
use crate::fault::Fault;
use crate::integer::{bytes_of, narrow, narrow_all, narrow_hints};
use crate::request::{self, Member, Request};
use crate::resolve::TorsionGroup;
use crate::settings::Settings;
use crate::solve::checks::Checks;
use crate::solve::curves::{AnyCurves, Curves, TunedCurves};
use crate::solve::explain::Explanation;
use crate::solve::group::{self, Notation};
use crate::solve::task::Task;
use crate::verify;

/// A solver does not tell the size of its charts for a composite N: this many points for each bit of N are more.
const SOLVER_POINTS_PER_BIT: usize = 16;

/// A curve, N, and the hints, which decide what can be factored.
type SolverKey = (request::Curve, BigUint, Vec<BigUint>);

pub(crate) struct CurvesOver<'f, F: Field + 'f> {
    tuned: TunedCurvesOver<'f, F>,
    solvers: Cache<SolverKey, CurveSolver<'f, F>, Fault>,
    any_curves: Option<Box<dyn AnyCurves + 'f>>,
}

impl<'f, F: Field + 'f> CurvesOver<'f, F> {
    /// `None` if the modulus is reducible.
    pub(crate) fn new(field: F, description: &request::Field) -> Option<Self> {
        Some(Self {
            tuned: TunedCurvesOver::new(field, description)?,
            solvers: Cache::new(128, 64 << 20),
            any_curves: None,
        })
    }

    /// Adds the curves that do not have (p ± 1)² points.
    pub(crate) fn with_any_curves(self) -> Self {
        Self { any_curves: Some(Box::new(AnyCurvesOver::new(self.tuned.elements))), ..self }
    }

    fn solver(
        &self,
        group: &TorsionGroup,
        curve: &Supersingular<F>,
        hints: &[BigUint],
    ) -> Result<Arc<Held<CurveSolver<'f, F>>>, Fault> {
        let order = &group.order;
        self.solvers.get((group.curve.clone(), order.clone(), hints.to_vec()), || {
            let tables = SOLVER_POINTS_PER_BIT * order.bits() as usize * size_of::<Point<F>>();
            let group = CurveGroup::torsion(curve, &narrow(order))?;
            let solver = Solver::with_factor_hints(group, &narrow_hints(hints, order))?;
            Ok(Held::new(solver, tables + bytes_of(hints)))
        })
    }
}

impl<'f, F: Field + 'f> Curves for CurvesOver<'f, F> {
    fn tuned(&self) -> &dyn TunedCurves {
        &self.tuned
    }

    fn cached_bytes(&self) -> usize {
        let others = self.any_curves().map_or(0, AnyCurves::cached_bytes);
        self.tuned.cached_bytes() + self.solvers.bytes() + others
    }

    fn answer(&self, task: &Task) -> Result<Outcome, Fault> {
        let opened = self.tuned.open(task)?;
        let solver = self.solver(task.group, opened.curve(), &task.request.factor_hints)?;
        let result = group::answer_any(&**solver, &opened.points, task, &opened.operands);
        result.map_err(|fault| group::blame(solver.group(), &opened.operands.elements, fault))
    }

    fn verify(
        &self,
        group: &TorsionGroup,
        request: &Request,
        settings: Settings,
        outcome: &Outcome,
    ) -> Result<bool, Fault> {
        let points = self.tuned.points(group.curve)?;
        points.require_torsion(group)?;
        if let Outcome::Value(value) = outcome {
            return pairing::verify(&points, &group.order, &request.operation, value);
        }
        let solver = self.solver(group, &points.curve, &request.factor_hints)?;
        let torsion = group
            .prime_power
            .and_then(|power| Torsion::new(&points.curve, power.prime.into(), power.exponent).ok());
        let basis_test = torsion.map(|torsion| {
            move |basis: &[Point<F>]| {
                basis.try_into().is_ok_and(|pair| torsion.is_basis(pair).into())
            }
        });
        let mut checks = Checks::new(&**solver, &points, settings);
        checks.is_full_torsion = true;
        checks.basis_test = basis_test.as_ref().map(|test| test as _);
        verify::confirms(&checks, &request.operation, outcome)
    }

    fn require_on_curve(&self, curve: &request::Curve, points: &[&Member]) -> Result<(), Fault> {
        self.tuned.points(curve)?.read_all(&mut points.iter().copied()).map(drop)
    }

    fn any_curves(&self) -> Option<&dyn AnyCurves> {
        self.any_curves.as_deref()
    }

    fn steps(&self, task: &Task) -> Option<Explanation> {
        let power = task.prime_power?;
        let opened = self.tuned.open(task).ok()?;
        steps::explain(&**self.tuned.extractor(&opened, power).ok()?, &opened, power)
    }

    fn walk(
        &self,
        start: Option<&request::Curve>,
        torsion: &BigUint,
        steps: u32,
        rng: &mut ChaCha20Rng,
    ) -> Result<request::Curve, Fault> {
        let mut curve = match start {
            Some(start) => self.tuned.points(start)?.curve.to_montgomery(),
            None => Supersingular::with_complex_multiplication(self.tuned.elements.field)?,
        };
        if curve.cofactor(&narrow(torsion)).is_err() {
            curve = curve.quadratic_twist();
        }
        self.tuned.elements.write_model(curve.random_walk_vartime(steps, rng)?.curve().model())
    }

    fn combine(
        &self,
        curve: &request::Curve,
        scalars: &[BigUint; 2],
        members: &[Member],
    ) -> Result<Member, Fault> {
        let points = self.tuned.points(curve)?;
        let terms = points.read_all(&mut members.iter())?;
        Ok(points.write(
            &CurveGroup::new(&points.curve).linear_combination(&narrow_all(scalars), &terms),
        ))
    }
}
