//! The points of any curve over Fp or Fp2.

use std::sync::Arc;

use num_bigint::BigUint;
use root_extract::fp2::Field;
use root_extract::fp2::crypto_bigint::U8192;
use root_extract::group::{self as library, Group, RationalPoints, Solver};
use root_extract::ss_curve::{Curve, Point};

use super::notation::Elements;
use crate::activity::Activity;
use crate::answer::{Member, Outcome};
use crate::engine::cache::{Cache, Held};
use crate::engine::curves::AnyCurves;
use crate::engine::fault::Fault;
use crate::engine::group::{self, Checks, Notation, Operands};
use crate::engine::integer::{bytes_of, narrow, narrow_all, widen};
use crate::engine::task::{CurveTask, Task};
use crate::error::Error;
use crate::limits::MODULUS_BITS;
use crate::request::{CurveGroup, Kind, Over};

pub(super) struct AnyCurvesOver<'f, F: Field + 'f> {
    elements: Elements<F>,
    groups: Cache<(CurveGroup, Vec<BigUint>), AnyCurve<'f, F>, Fault>,
}

impl<'f, F: Field + 'f> AnyCurvesOver<'f, F> {
    pub fn new(elements: Elements<F>) -> Self {
        Self { elements, groups: Cache::new(8, 64 << 20) }
    }

    fn open(
        &self,
        group: &CurveGroup,
        hints: &[BigUint],
    ) -> Result<Arc<Held<AnyCurve<'f, F>>>, Fault> {
        self.groups.get((group.clone(), hints.to_vec()), || {
            let chains = 2 * group.field.p.bits() as usize * size_of::<Point<F>>();
            Ok(Held::new(AnyCurve::new(self.elements, group, hints)?, chains + bytes_of(hints)))
        })
    }
}

impl<'f, F: Field + 'f> AnyCurves for AnyCurvesOver<'f, F> {
    fn answer(&self, task: &CurveTask) -> Result<Outcome, Fault> {
        self.open(task.group, task.hints)?.answer(task)
    }

    fn verify(&self, task: &CurveTask, outcome: &Outcome) -> Result<bool, Fault> {
        let curve = self.open(task.group, task.hints)?;
        Checks::new_vartime(&curve.solver).verify(&**curve, task, outcome, |_| None)
    }

    fn rank(&self, group: &CurveGroup, hints: &[BigUint]) -> Result<usize, Fault> {
        Ok(group::rank(&self.open(group, hints)?.solver))
    }

    fn cached_bytes(&self) -> usize {
        self.groups.bytes()
    }
}

struct AnyCurve<'f, F: Field + 'f> {
    elements: Elements<F>,
    curve: Curve<F>,
    is_over_fp: bool,
    solver: Solver<'f, RationalPoints<F, U8192>>,
}

impl<'f, F: Field + 'f> AnyCurve<'f, F> {
    fn new(elements: Elements<F>, group: &CurveGroup, hints: &[BigUint]) -> Result<Self, Fault> {
        let _activity = Activity::begin("finding the structure of the curve's group");
        let is_over_fp = group.over != Some(Over::Fp2);
        let (over, degree) =
            if is_over_fp { (library::Over::Fp, 1) } else { (library::Over::Fp2, 2) };
        if group.field.p.pow(degree).bits() >= MODULUS_BITS {
            let cause = format!(
                "unless the curve has (p +- 1)^2 points over Fp2, its field must have fewer than {MODULUS_BITS} bits"
            );
            return Err(Error::too_large(cause).in_key("p").into());
        }
        let curve = Curve::new(elements.read_model(&group.curve))?;
        let cardinality = match &group.cardinality {
            Some(claim) if claim.bits() > MODULUS_BITS => {
                return Err(root_extract::ph2d::Error::WrongCardinality.into());
            }
            Some(claim) => narrow(claim),
            None => RationalPoints::count_vartime(&curve, over)?,
        };
        let torsion = group.torsion.as_ref().map_or(cardinality, narrow);
        let points = RationalPoints::torsion_vartime(&curve, over, &cardinality, &torsion)?;
        let hints: Vec<_> =
            hints.iter().filter(|hint| hint.bits() <= MODULUS_BITS).cloned().collect();
        Ok(Self {
            elements,
            curve,
            is_over_fp,
            solver: Solver::with_factor_hints(points, &narrow_all(&hints))?,
        })
    }

    fn answer(&self, task: &Task) -> Result<Outcome, Fault> {
        let points = self.solver.group();
        let operands = Operands::read(task, self, &widen(&points.exponent()))?;
        if let Some(index) =
            operands.elements.iter().position(|point| !bool::from(points.contains(point)))
        {
            return Err(Fault::Outside(index));
        }
        Ok(match group::answer_vartime(&self.solver, self, task, &operands)? {
            Outcome::Basis(basis) if task.kind == Kind::Basis => {
                Outcome::Structure(basis, self.solver.orders_vartime()?.iter().map(widen).collect())
            }
            outcome => outcome,
        })
    }
}

impl<F: Field> Notation<Point<F>> for AnyCurve<'_, F> {
    fn read(&self, member: &Member) -> Option<Point<F>> {
        // An abscissa in Fp may lift outside it, so it is the point itself that is looked at.
        let is_real =
            |point: &Point<F>| matches!(self.write(point), Member::Point(point) if point.is_real());
        self.elements
            .read_point(&self.curve, member)
            .filter(|point| !self.is_over_fp || is_real(point))
    }

    fn write(&self, point: &Point<F>) -> Member {
        self.elements.write_point(&self.curve, point)
    }
}
