//! Which problems of a batch are solved together, so that they can share vector lanes.

use std::sync::Arc;

use super::activity;
use super::task::Task;
use crate::answer::Outcome;
use crate::fault::Fault;
use crate::request::Kind;
use crate::resolve::{Problem, Resolved};

/// This many problems on one curve fill the lanes, and pay for its tables.
const FEWEST_ON_ONE_CURVE: usize = 8;
/// Fewer problems than this, on any curves, are solved sooner one by one.
const FEWEST_ACROSS_CURVES: usize = 3;

/// For each problem, its result if it was solved beside others.
pub(crate) type Results = Vec<Option<Result<Outcome, Fault>>>;

/// Solves those of the problems that are one equation in E\[ℓ^e\], where enough of them share a field.
pub(crate) fn solve_together<'p>(problems: impl Iterator<Item = &'p Problem<'p>>) -> Results {
    let mut results = Vec::new();
    let mut waiting = Vec::new();
    for (place, problem) in problems.enumerate() {
        results.push(None);
        if let Resolved::Torsion(group) = &problem.group {
            waiting.extend(
                Some((place, Task::new(problem, group))).filter(|(_, task)| task.is_algorithm_2()),
            );
        }
    }
    let _activity = activity(Kind::Solve);
    for (on_one_curve, fewest) in [(true, FEWEST_ON_ONE_CURVE), (false, FEWEST_ACROSS_CURVES)] {
        let mut left = Vec::new();
        while let Some(&(_, first)) = waiting.first() {
            let is_alike = |(_, other): &mut (_, Task)| {
                Arc::ptr_eq(&first.group.field, &other.group.field)
                    && first.prime_power == other.prime_power
                    && (!on_one_curve || first.group.curve == other.group.curve)
            };
            let set: Vec<_> = waiting.extract_if(.., is_alike).collect();
            if set.len() < fewest {
                left.extend(set);
                continue;
            }
            let (places, tasks): (Vec<_>, Vec<_>) = set.into_iter().unzip();
            let solved = first.group.field.charging(|field| match on_one_curve {
                true => field.tuned().solve_on_one_curve(&tasks),
                false => field.tuned().solve_across_curves(&tasks),
            });
            places.into_iter().zip(solved).for_each(|(place, result)| results[place] = result);
        }
        waiting = left;
    }
    results
}
