//! The curves over one field, whatever its type.
//!
//! What is behind these traits is compiled once for each type of field. So the hot operations, which
//! every named prime has a type for, stand apart from the rest, which take p at run time.

use chacha20::ChaCha20Rng;
use num_bigint::BigUint;

use super::explain::Explanation;
use super::fault::Fault;
use super::task::CurveTask;
use crate::answer::{Member, Outcome};
use crate::request::{Curve, CurveGroup};

/// Pairings, and the operations in prime-power torsion.
pub(crate) trait HotCurves: Send + Sync {
    /// The answer to a task that [is hot](CurveTask::is_hot).
    fn answer(&self, task: &CurveTask) -> Result<Outcome, Fault>;

    /// The results of tasks that [share lanes](CurveTask::shares_lanes). Those that are `None` or
    /// missing are left to [`answer`](Self::answer): all of them, if the back end has no lanes.
    fn solve_in_lanes(&self, tasks: &[CurveTask]) -> Vec<Option<Result<Outcome, Fault>>>;

    /// The memory charged for the curves and tables that are kept.
    fn cached_bytes(&self) -> usize;
}

/// All the operations on supersingular curves.
pub(crate) trait Curves: HotCurves {
    /// The answer to a task that is not hot, from the solver for any group.
    fn answer_in_group(&self, task: &CurveTask) -> Result<Outcome, Fault>;

    /// Whether an outcome, read back from the form in which it is printed, answers the task.
    fn verify(&self, task: &CurveTask, outcome: &Outcome) -> Result<bool, Fault>;

    /// The p ± 1 of a curve that has (p ± 1)² points over Fp2.
    fn supersingular_exponent(&self, curve: &Curve) -> Option<BigUint>;

    /// The other curves over the field, if this type serves them.
    fn any_curves(&self) -> Option<&dyn AnyCurves>;

    /// The paper's steps for a valid `solve`, if its torsion is a prime power.
    fn steps(&self, task: &CurveTask) -> Option<Explanation>;

    /// The end of a random walk: from `start`, or else from a known curve that has the `torsion`.
    fn walk(
        &self,
        start: Option<&Curve>,
        torsion: &BigUint,
        steps: u32,
        rng: &mut ChaCha20Rng,
    ) -> Result<Curve, Fault>;

    /// m·P + n·Q, for m and n of at most p.
    fn combine(
        &self,
        curve: &Curve,
        scalars: &[BigUint; 2],
        points: &[Member],
    ) -> Result<Member, Fault>;
}

/// The groups that state their field: the points of any curve over Fp or Fp2.
pub(crate) trait AnyCurves: Send + Sync {
    fn answer(&self, task: &CurveTask) -> Result<Outcome, Fault>;

    /// As [`Curves::verify`].
    fn verify(&self, task: &CurveTask, outcome: &Outcome) -> Result<bool, Fault>;

    /// The number of elements in a basis.
    fn rank(&self, group: &CurveGroup, hints: &[BigUint]) -> Result<usize, Fault>;

    /// The memory charged for the groups that are kept.
    fn cached_bytes(&self) -> usize;
}
