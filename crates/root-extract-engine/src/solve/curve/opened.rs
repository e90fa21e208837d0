//! A task in the types of its field.

use root_extract::Equation;
use root_extract::fp2::Field;
use root_extract::ss_curve::{Point, Supersingular, Torsion};

use super::notation::Points;
use crate::factor::PrimePower;
use crate::fault::Fault;
use crate::solve::group::Operands;
use crate::solve::task::Task;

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
        Ok(Torsion::new(self.curve(), prime.into(), exponent)?)
    }
}

impl<F: Field> Operands<Point<F>, F::Uint> {
    /// The equations of `solve`, in the form that the paper's algorithms take.
    #[inline(never)]
    pub(super) fn pairs(&self) -> Vec<Equation<F>> {
        let rows = self.elements.iter().zip(self.scalars.as_chunks().0);
        rows.map(|(point, &[m, n])| Equation::new(*point, m, n)).collect()
    }
}
