//! One equation on a curve that is seen for the first time. Nothing is kept of such a curve but that it was seen.
//!
//! Whatever is not solved here gives `None`, and goes the ordinary way, which has the words for it.

use root_extract::fp2::Field;
use root_extract::ss_curve::{Curve, Point};
use root_extract::{Equation, Extractor};

use super::tuned::TunedCurvesOver;
use crate::answer::Outcome;
use crate::integer::narrow;
use crate::solve::route::Task;

impl<F: Field> TunedCurvesOver<F> {
    #[inline(never)]
    pub(super) fn solve_on_new_curve(&self, task: &Task) -> Option<Outcome> {
        let power = task.prime_power.filter(|power| power.prime == 2 && task.is_algorithm_2())?;
        let roots = &self.tables.shared(self.elements.field, power).ok()?.roots;
        // Elsewhere the check costs as much either way, and the curve may as well be kept.
        let (curve, equation) =
            roots.proves_order_at(power.exponent).then(|| self.read_if_new(task))??;
        let answer = match task.settings.constant_time {
            true => Extractor::solve_on_new_curve(roots, &curve, &equation),
            false => Extractor::solve_on_new_curve_vartime(roots, &curve, &equation),
        };
        Some(self.write(&curve, &answer.ok()?))
    }

    /// The outcome of each task of a set of lanes whose curve is new.
    #[inline(never)]
    pub(super) fn solve_on_new_curves(&self, tasks: &[Task]) -> Vec<Option<Outcome>> {
        let mut outcomes = vec![None; tasks.len()];
        let Some(power) = tasks[0].prime_power.filter(|_| !tasks[0].has_company) else {
            return outcomes;
        };
        let Ok(shared) = self.tables.shared(self.elements.field, power) else { return outcomes };
        // The lanes' tables are made from a basis on any one curve.
        if shared.across_curves.get().is_none()
            && let Ok(kept) =
                self.open(&tasks[0]).and_then(|opened| self.tables.basis(&opened, power))
        {
            kept.batch(false);
        }
        let Some(batch) = shared.across_curves.get() else { return outcomes };
        let (mut places, mut read) = (Vec::new(), Vec::new());
        for (place, task) in tasks.iter().enumerate() {
            if let Some(problem) = self.read_if_new(task) {
                places.push(place);
                read.push(problem);
            }
        }
        let problems: Vec<_> = read.iter().map(|(curve, equation)| (curve, equation)).collect();
        for (index, answer) in batch.solve_on_new_curves(&problems).iter().enumerate() {
            outcomes[places[index]] =
                answer.as_ref().ok().map(|basis| self.write(&read[index].0, basis));
        }
        outcomes
    }

    #[inline(never)]
    fn read_if_new(&self, task: &Task) -> Option<(Curve<F>, Equation<F>)> {
        if task.has_company || !self.curves.is_new(task.group.curve.clone()) {
            return None;
        }
        let curve = Curve::new(self.elements.read_model(task.group.curve)).ok()?;
        let point = self.elements.read_point(&curve, task.members()[0])?;
        let scalars = task.scalars();
        Some((curve, Equation::new(point, narrow(&scalars[0]), narrow(&scalars[1]))))
    }

    fn write(&self, curve: &Curve<F>, basis: &[Point<F>; 2]) -> Outcome {
        Outcome::Solution(
            basis.iter().map(|point| self.elements.write_point(curve, point)).collect(),
        )
    }
}
