//! The curves over one field, whatever its type.
//!
//! What is behind these traits is compiled once for each type of field. Every named prime is a type,
//! so only the operations that gain most from that are compiled for it. The rest take p at run time.

use chacha20::ChaCha20Rng;
use num_bigint::BigUint;
use root_extract::group::Over;

use super::batch::Results;
use super::explain::Explanation;
use super::task::Task;
use crate::answer::Outcome;
use crate::fault::Fault;
use crate::request::{Curve, Member, Request};
use crate::resolve::{Problem, TorsionGroup};
use crate::settings::Settings;

/// Pairings, and the operations in prime-power torsion.
pub(crate) trait TunedCurves: Send + Sync {
    /// The p ± 1 of a curve that has (p ± 1)² points over Fp2.
    fn exponent(&self, curve: &Curve) -> Result<BigUint, Fault>;

    /// The answer to a task that [is one of these](Task::is_tuned).
    fn answer(&self, task: &Task) -> Result<Outcome, Fault>;

    /// Solves one-equation tasks in one E\[ℓ^e\]. Results that are `None` or missing are left to
    /// [`answer`](Self::answer).
    fn solve_on_one_curve(&self, tasks: &[Task]) -> Results;

    /// Solves one-equation tasks that share ℓ^e, in lanes. Results that are `None` or missing are left to
    /// [`answer`](Self::answer): all of them, if the back end has no lanes.
    fn solve_across_curves(&self, tasks: &[Task]) -> Results;

    /// The memory charged for the curves and tables that are kept.
    fn cached_bytes(&self) -> usize;
}

/// All the operations on curves with (p ± 1)² points.
pub(crate) trait Curves: Send + Sync {
    fn tuned(&self) -> &dyn TunedCurves;

    /// The memory charged for all that is kept, the tuned part included.
    fn cached_bytes(&self) -> usize;

    /// The answer to any task but a pairing.
    fn answer(&self, task: &Task) -> Result<Outcome, Fault>;

    /// Whether an outcome, read back from the form in which it is printed, answers the request.
    fn verify(
        &self,
        group: &TorsionGroup,
        request: &Request,
        settings: Settings,
        outcome: &Outcome,
    ) -> Result<bool, Fault>;

    /// Refuses the first of the `points` that is not on the curve.
    fn require_on_curve(&self, curve: &Curve, points: &[&Member]) -> Result<(), Fault>;

    /// The other curves over the field, if this type serves them.
    fn any_curves(&self) -> Option<&dyn AnyCurves>;

    /// The paper's steps for a valid `solve`, if its torsion is a prime power.
    fn steps(&self, task: &Task) -> Option<Explanation>;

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

/// The points of any curve over Fp or Fp2, or those of them that `torsion` kills.
#[derive(Clone, PartialEq)]
pub(crate) struct RationalGroup {
    pub curve: Curve,
    pub over: Over,
    pub torsion: Option<BigUint>,
    pub cardinality: Option<BigUint>,
    /// They are part of the group's identity in a cache, since they decide what can be factored.
    pub hints: Vec<BigUint>,
}

/// The operations in a [`RationalGroup`].
pub(crate) trait AnyCurves: Send + Sync {
    fn rank_and_exponent(&self, group: &RationalGroup) -> Result<(usize, BigUint), Fault>;

    /// The orders of the elements of a basis.
    fn orders(&self, group: &RationalGroup) -> Result<Vec<BigUint>, Fault>;

    fn answer(&self, group: &RationalGroup, problem: &Problem) -> Result<Outcome, Fault>;

    /// Whether an outcome, read back from the form in which it is printed, answers the request.
    fn verify(
        &self,
        group: &RationalGroup,
        request: &Request,
        outcome: &Outcome,
    ) -> Result<bool, Fault>;

    /// The memory charged for the groups that are kept.
    fn cached_bytes(&self) -> usize;
}
