//! A task in the types of its field.

use root_extract::fp2::Field;
use root_extract::ss_curve::{Point, Supersingular, Torsion};

use super::notation::Points;
use crate::factor::PrimePower;
use crate::fault::Fault;
use crate::solve::group::Operands;
use crate::solve::route::Task;

/// A task whose curve, torsion and points are valid, though the points may yet be outside the torsion.
pub(super) struct Opened<'t, F: Field> {
    pub task: &'t Task<'t>,
    pub points: Points<'t, F>,
    pub operands: Operands<Point<F>, F::Uint>,
}

impl<'t, F: Field> Opened<'t, F> {
    pub fn new(task: &'t Task<'t>, points: Points<'t, F>) -> Result<Self, Fault> {
        points.require_torsion(task.group)?;
        Ok(Self { task, operands: Operands::read(task, &points)?, points })
    }

    pub fn curve(&self) -> &Supersingular<F> {
        &self.points.curve
    }

    #[inline(never)]
    pub fn torsion(&self, PrimePower { prime, exponent }: PrimePower) -> Result<Torsion<F>, Fault> {
        Ok(Torsion::new(self.curve(), prime, exponent)?)
    }

    /// The libraries do not say which point is outside the group, so it is looked for.
    pub fn blame(&self, fault: Fault, contains: &dyn Fn(&Point<F>) -> bool) -> Fault {
        let outsider = || self.operands.elements.iter().position(|point| !contains(point));
        fault.may_be_outsider().then(outsider).flatten().map_or(fault, Fault::Outside)
    }

    /// Looks for a point outside E\[ℓ^e\] that is behind the fault.
    #[inline(never)]
    pub fn blame_in(&self, power: PrimePower, fault: Fault) -> Fault {
        self.blame(fault, &|point| {
            self.torsion(power).is_ok_and(|torsion| torsion.contains(point).into())
        })
    }
}
