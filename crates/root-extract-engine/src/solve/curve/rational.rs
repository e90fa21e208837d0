//! The points of any curve over Fp or Fp2.

use std::sync::Arc;

use num_bigint::BigUint;
use root_extract::fp2::Field;
use root_extract::fp2::crypto_bigint::U8192;
use root_extract::group::{Group, Over, RationalPoints, Solver};
use root_extract::ss_curve::{Curve, Point};

use super::notation::Elements;
use crate::activity::Activity;
use crate::answer::Outcome;
use crate::cache::{Cache, Held};
use crate::error::Error;
use crate::fault::Fault;
use crate::integer::{bytes_of, narrow, narrow_hints, widen};
use crate::limits::MODULUS_BITS;
use crate::request::{self, Kind, Member, Request};
use crate::resolve::Problem;
use crate::solve::checks::Checks;
use crate::solve::curves::{AnyCurves, RationalGroup};
use crate::solve::group::{self, Notation, Operands};
use crate::verify;

pub(super) struct AnyCurvesOver<'f, F: Field + 'f> {
    elements: Elements<F>,
    groups: Cache<RationalGroup, AnyCurve<'f, F>, Fault>,
}

impl<'f, F: Field + 'f> AnyCurvesOver<'f, F> {
    pub fn new(elements: Elements<F>) -> Self {
        Self { elements, groups: Cache::new(128, 64 << 20) }
    }

    fn open(&self, group: &RationalGroup) -> Result<Arc<Held<AnyCurve<'f, F>>>, Fault> {
        self.groups.get(group.clone(), || {
            let p = widen(&self.elements.field.characteristic());
            let chains = 2 * p.bits() as usize * size_of::<Point<F>>();
            Ok(Held::new(AnyCurve::new(self.elements, &p, group)?, chains + bytes_of(&group.hints)))
        })
    }
}

impl<'f, F: Field + 'f> AnyCurves for AnyCurvesOver<'f, F> {
    fn rank_and_exponent(&self, group: &RationalGroup) -> Result<(usize, BigUint), Fault> {
        let curve = self.open(group)?;
        let points = curve.solver.group();
        Ok((group::rank(points), widen(&points.exponent())))
    }

    fn orders(&self, group: &RationalGroup) -> Result<Vec<BigUint>, Fault> {
        Ok(self.open(group)?.solver.orders_vartime()?.iter().map(widen).collect())
    }

    fn answer(&self, group: &RationalGroup, problem: &Problem) -> Result<Outcome, Fault> {
        self.open(group)?.answer(problem)
    }

    fn verify(
        &self,
        group: &RationalGroup,
        request: &Request,
        outcome: &Outcome,
    ) -> Result<bool, Fault> {
        let curve = self.open(group)?;
        verify::confirms(&Checks::new_vartime(&curve.solver, &**curve), &request.operation, outcome)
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
    fn new(elements: Elements<F>, p: &BigUint, group: &RationalGroup) -> Result<Self, Fault> {
        let _activity = Activity::begin("finding the structure of the curve's group");
        let is_over_fp = group.over == Over::Fp;
        if p.pow(if is_over_fp { 1 } else { 2 }).bits() >= MODULUS_BITS {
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
            None => RationalPoints::count_vartime(&curve, group.over)?,
        };
        let torsion = group.torsion.as_ref().map_or(cardinality, narrow);
        let points = RationalPoints::torsion_vartime(&curve, group.over, &cardinality, &torsion)?;
        let hints = narrow_hints(&group.hints, &widen(&U8192::MAX));
        Ok(Self { elements, curve, is_over_fp, solver: Solver::with_factor_hints(points, &hints)? })
    }

    fn answer(&self, problem: &Problem) -> Result<Outcome, Fault> {
        let is_outside_fp = |member: &&Member| {
            self.is_over_fp
                && matches!(member, Member::Point(point @ request::Point::Affine(_)) if !point.is_in_fp())
        };
        if let Some(index) = problem.members().iter().position(is_outside_fp) {
            return Err(Fault::OutsideFp(index));
        }
        let operands = Operands::read(problem, self)?;
        let is_outside = |point| !bool::from(self.solver.group().contains(point));
        if let Some(index) = operands.elements.iter().position(is_outside) {
            return Err(Fault::Outside(index));
        }
        match problem.kind {
            Kind::AllRoots | Kind::LogInSpan | Kind::Order => {
                group::answer_others(&self.solver, self, problem, &operands)
            }
            _ => group::answer_vartime(&self.solver, self, problem, &operands),
        }
    }
}

impl<F: Field> Notation<Point<F>> for AnyCurve<'_, F> {
    fn read(&self, member: &Member) -> Option<Point<F>> {
        // An abscissa in Fp may lift outside it, so it is the point itself that is looked at.
        let is_in_fp = |point: &Point<F>| matches!(self.write(point), Member::Point(point) if point.is_in_fp());
        self.elements
            .read_point(&self.curve, member)
            .filter(|point| !self.is_over_fp || is_in_fp(point))
    }

    fn write(&self, point: &Point<F>) -> Member {
        self.elements.write_point(&self.curve, point)
    }
}
