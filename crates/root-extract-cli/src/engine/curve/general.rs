//! [`Curves`] in one type of field.

use std::sync::Arc;

use chacha20::ChaCha20Rng;
use num_bigint::BigUint;
use root_extract::fp2::Field;
use root_extract::group::{CurveGroup, Group, Solver};
use root_extract::ss_curve::{Point, Supersingular};

use super::hot::HotCurvesOver;
use super::opened::Opened;
use super::rational::AnyCurvesOver;
use super::{pairing, torsion};
use crate::answer::{Member, Outcome};
use crate::engine::cache::{Cache, Held};
use crate::engine::curves::{AnyCurves, Curves, HotCurves};
use crate::engine::explain::Explanation;
use crate::engine::fault::Fault;
use crate::engine::group::{self, Checks, Notation};
use crate::engine::integer::{bytes_of, narrow, narrow_all, widen};
use crate::engine::task::CurveTask;
use crate::request;

/// A solver does not tell the size of its log tables: this many points for each bit of N are more.
const SOLVER_POINTS_PER_BIT: usize = 16;

type CurveSolver<'f, F> = Solver<'f, CurveGroup<F>>;
/// A curve, N, and the hints, which decide what can be factored.
type SolverKey = (request::Curve, BigUint, Vec<BigUint>);

pub(crate) struct CurvesOver<'f, F: Field + 'f> {
    hot: HotCurvesOver<F>,
    solvers: Cache<SolverKey, CurveSolver<'f, F>, Fault>,
    any_curves: Option<Box<dyn AnyCurves + 'f>>,
}

impl<'f, F: Field + 'f> CurvesOver<'f, F> {
    /// `None` if the modulus is reducible.
    pub(crate) fn new(field: F, description: &request::Field) -> Option<Self> {
        Some(Self {
            hot: HotCurvesOver::new(field, description)?,
            solvers: Cache::new(32, 64 << 20),
            any_curves: None,
        })
    }

    /// The same, with the curves that are not supersingular.
    pub(crate) fn with_any_curves(self) -> Self {
        Self { any_curves: Some(Box::new(AnyCurvesOver::new(self.hot.elements))), ..self }
    }

    fn solver(&self, opened: &Opened<F>) -> Result<Arc<Held<CurveSolver<'f, F>>>, Fault> {
        let Opened { task, order, .. } = opened;
        let hints = task.hints_up_to(order);
        self.solvers.get((task.group.curve.clone(), order.clone(), hints.to_vec()), || {
            let tables = SOLVER_POINTS_PER_BIT * order.bits() as usize * size_of::<Point<F>>();
            let group = CurveGroup::torsion(opened.curve(), &narrow(order))?;
            Ok(Held::new(
                Solver::with_factor_hints(group, &narrow_all(hints))?,
                tables + bytes_of(hints),
            ))
        })
    }
}

impl<'f, F: Field + 'f> HotCurves for CurvesOver<'f, F> {
    fn answer(&self, task: &CurveTask) -> Result<Outcome, Fault> {
        self.hot.answer(task)
    }

    fn solve_in_lanes(&self, tasks: &[CurveTask]) -> Vec<Option<Result<Outcome, Fault>>> {
        self.hot.solve_in_lanes(tasks)
    }

    fn cached_bytes(&self) -> usize {
        let others = self.any_curves().map_or(0, AnyCurves::cached_bytes);
        self.hot.cached_bytes() + self.solvers.bytes() + others
    }
}

impl<'f, F: Field + 'f> Curves for CurvesOver<'f, F> {
    fn answer_in_group(&self, task: &CurveTask) -> Result<Outcome, Fault> {
        let opened = self.hot.open(task)?;
        let solver = self.solver(&opened)?;
        let result = group::answer(&**solver, &opened.points, task, &opened.operands);
        result.map_err(|fault| opened.blame(fault, &|point| solver.group().contains(point).into()))
    }

    fn verify(&self, task: &CurveTask, outcome: &Outcome) -> Result<bool, Fault> {
        let opened = self.hot.open(task)?;
        match (outcome, task.prime_power) {
            (Outcome::Value(value), _) => pairing::verify(&opened, value),
            (Outcome::NoSolution(_), Some(power)) => {
                torsion::verify_no_solution(&self.hot.tables, &opened, power)
            }
            (_, power) => {
                let is_basis = |points: &[Point<F>]| {
                    let torsion = opened.torsion(power?).ok()?;
                    Some(points.try_into().is_ok_and(|pair| torsion.is_basis(pair).into()))
                };
                Checks::new(&**self.solver(&opened)?, task).verify(
                    &opened.points,
                    task,
                    outcome,
                    is_basis,
                )
            }
        }
    }

    fn supersingular_exponent(&self, curve: &request::Curve) -> Option<BigUint> {
        Some(widen(&self.hot.points(curve).ok()?.curve.exponent()))
    }

    fn any_curves(&self) -> Option<&dyn AnyCurves> {
        self.any_curves.as_deref()
    }

    fn steps(&self, task: &CurveTask) -> Option<Explanation> {
        torsion::steps(&self.hot.tables, &self.hot.open(task).ok()?, task.prime_power?).ok()
    }

    fn walk(
        &self,
        start: Option<&request::Curve>,
        torsion: &BigUint,
        steps: u32,
        rng: &mut ChaCha20Rng,
    ) -> Result<request::Curve, Fault> {
        let mut curve = match start {
            Some(start) => self.hot.points(start)?.curve.to_montgomery(),
            None => Supersingular::with_complex_multiplication(self.hot.elements.field)?,
        };
        if curve.cofactor(&narrow(torsion)).is_err() {
            curve = curve.quadratic_twist();
        }
        self.hot.elements.write_model(curve.random_walk_vartime(steps, rng)?.curve().model())
    }

    fn combine(
        &self,
        curve: &request::Curve,
        scalars: &[BigUint; 2],
        members: &[Member],
    ) -> Result<Member, Fault> {
        let points = self.hot.points(curve)?;
        let terms = points.read_all(members)?;
        Ok(points.write(
            &CurveGroup::new(&points.curve).linear_combination(&narrow_all(scalars), &terms),
        ))
    }
}
