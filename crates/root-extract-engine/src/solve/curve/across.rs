//! One equation on each of many curves, where making a solver for each would cost more than it saves.
//!
//! Of a curve that is seen for the first time, nothing is kept but that it was seen. Whatever is not
//! solved here gives `None`, and goes to a solver, which names the cause.

use root_extract::fp2::Field;
use root_extract::ss_curve::{Curve, Point};
use root_extract::{Batch, Equation, Extractor};

use super::tuned::TunedCurvesOver;
use crate::answer::Outcome;
use crate::integer::narrow;
use crate::solve::batch::Results;
use crate::solve::task::Task;

impl<'f, F: Field + 'f> TunedCurvesOver<'f, F> {
    #[inline(never)]
    pub(super) fn solve_on_new_curve(&self, task: &Task) -> Option<Outcome> {
        let power = task.prime_power.filter(|power| power.prime == 2 && task.is_algorithm_2())?;
        // Below 2√p the curve is checked at the same cost either way, and may as well be kept.
        if 2 * u64::from(power.exponent - 1) < task.group.field.description.p.bits() {
            return None;
        }
        let roots = &self.shared(power).ok()?.roots;
        let (curve, equation) = self.read_if_new(task)?;
        let answer = match task.settings.constant_time {
            true => Extractor::solve_on_new_curve(roots, &curve, &equation),
            false => Extractor::solve_on_new_curve_vartime(roots, &curve, &equation),
        };
        Some(self.write(&curve, &answer.ok()?))
    }

    /// Solves tasks in one E\[ℓ^e\] together: first those whose curves are new, and then the others.
    #[inline(never)]
    pub(super) fn solve_in_lanes(&self, tasks: &[Task]) -> Option<Results> {
        let power = tasks[0].prime_power?;
        let shared = self.shared(power).ok()?;
        // The lanes' tables are made from a basis on any one curve.
        if shared.batch.get().is_none() {
            let extractor =
                tasks.iter().find_map(|task| self.extractor(&self.open(task).ok()?, power).ok())?;
            let batch = shared.batch.get_or_init(|| Box::new(Batch::new(&extractor)));
            shared.set_bytes(extractor.basis().table_size() + batch.table_size());
        }
        let batch = shared.batch.get()?;

        let mut new = Vec::new();
        let mut known = Vec::new();
        for (place, task) in tasks.iter().enumerate() {
            if let Some((curve, equation)) = self.read_if_new(task) {
                new.push((place, curve, equation));
            } else if let Ok(opened) = self.open(task)
                && let Ok(extractor) = self.extractor(&opened, power)
            {
                let equation = opened.operands.pairs()[0];
                known.push((place, opened.points, extractor, equation));
            }
        }
        let mut results = vec![None; tasks.len()];
        let mut store = |place: usize, curve, answer: &Result<_, _>| {
            results[place] = answer.as_ref().ok().map(|basis| Ok(self.write(curve, basis)));
        };
        let problems: Vec<_> = new.iter().map(|(_, curve, equation)| (curve, equation)).collect();
        for ((place, curve, _), answer) in new.iter().zip(&batch.solve_on_new_curves(&problems)) {
            store(*place, curve, answer);
        }
        let problems: Vec<_> =
            known.iter().map(|(_, _, extractor, equation)| (&***extractor, equation)).collect();
        for ((place, points, ..), answer) in known.iter().zip(&batch.solve_across_curves(&problems))
        {
            store(*place, points.curve.curve(), answer);
        }
        Some(results)
    }

    /// The scalars are below an ℓ^e that the field has tables for, so they fit its integers.
    #[inline(never)]
    fn read_if_new(&self, task: &Task) -> Option<(Curve<F>, Equation<F>)> {
        if !self.curves.is_new(task.group.curve.clone()) {
            return None;
        }
        let curve = Curve::new(self.elements.read_model(task.group.curve)).ok()?;
        let point = self.elements.read_point(&curve, task.members()[0])?;
        let scalars = task.scalars();
        Some((curve, Equation::new(point, narrow(&scalars[0]), narrow(&scalars[1]))))
    }

    #[inline(never)]
    fn write(&self, curve: &Curve<F>, basis: &[Point<F>; 2]) -> Outcome {
        Outcome::Solution(
            basis.iter().map(|point| self.elements.write_point(curve, point)).collect(),
        )
    }
}
