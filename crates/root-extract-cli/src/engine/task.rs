//! A request as flat lists of elements and scalars, which is how generic code takes it.

use std::ops::Deref;

use chacha20::ChaCha20Rng;
use num_bigint::{BigInt, BigUint};
use rand_core::SeedableRng;

use root_extract::zle_arith::internal::{PrimePower, Timing};

use super::integer::reduce;
use super::settings::Settings;
use crate::activity::Activity;
use crate::answer::Member;
use crate::error::Error;

use crate::request::{CurveGroup, Kind, Operation, Over, Problem, Request};

/// A request's operands as two lists, in the order of its keys: for `solve` a point for each equation
/// and all their coefficients, and for `dlog` the point and then the basis or the generators.
#[derive(Clone)]
pub(crate) struct Task<'r> {
    pub kind: Kind,
    pub elements: Vec<Member>,
    pub scalars: Vec<&'r BigInt>,
    pub hints: &'r [BigUint],
    pub settings: Settings,
    /// The key that states the group's exponent.
    pub exponent_key: &'static str,
    pub is_over_fp: bool,
    position: u64,
}

impl<'r> Task<'r> {
    pub(super) fn new(request: &'r Request, position: u64, settings: Settings) -> Self {
        let ((kind, elements, scalars), exponent_key) = match &request.problem {
            Problem::Curve(group, operation) => {
                let key = match group {
                    CurveGroup { torsion: Some(_), .. } => "torsion",
                    CurveGroup { cardinality: Some(_), .. } => "cardinality",
                    CurveGroup { over: Some(_), .. } => "curve",
                    _ => "p",
                };
                (flatten(operation, Member::Point), key)
            }
            Problem::Cyclic(_, operation) => (flatten(operation, Member::Vector), "cyclic"),
        };
        let hints = &request.factor_hints;
        let is_over_fp = matches!(
            &request.problem,
            Problem::Curve(CurveGroup { over: Some(Over::Fp | Over::FpAsPrinted), .. }, _)
        );
        Self { kind, elements, scalars, hints, settings, exponent_key, is_over_fp, position }
    }

    /// The same task, with other numbers that help to factor the exponent.
    pub(super) fn with_hints(&self, hints: &'r [BigUint]) -> Self {
        Self { hints, ..self.clone() }
    }

    /// What a terminal shows while it is computed.
    pub(super) fn activity(&self) -> Activity {
        Activity::begin(match self.kind {
            Kind::Solve => "solving the equations",
            Kind::Root | Kind::AllRoots => "taking the root",
            Kind::Dlog | Kind::LogInSpan => "taking the log",
            Kind::Basis => "finding a basis",
            Kind::Order => "finding the order",
            Kind::Weil | Kind::Tate => "evaluating the pairing",
        })
    }

    /// The scalars, reduced modulo the group's exponent.
    pub(super) fn scalars_modulo(&self, exponent: &BigUint) -> Vec<BigUint> {
        self.scalars.iter().map(|scalar| reduce(scalar, exponent)).collect()
    }

    /// The hints that are no larger than the exponent, and so fit its type.
    pub(super) fn hints_up_to(&self, exponent: &BigUint) -> &'r [BigUint] {
        &self.hints[..self.hints.partition_point(|hint| hint <= exponent)]
    }

    /// Under `--seed`, the stream of this request alone.
    pub(super) fn rng(&self) -> Option<ChaCha20Rng> {
        let mut rng = ChaCha20Rng::seed_from_u64(self.settings.seed?);
        rng.set_stream(self.position);
        Some(rng)
    }

    /// The same error, under the key of the element at `index`.
    pub(super) fn locate(&self, index: usize, error: Error) -> Error {
        match (self.kind, index) {
            (Kind::Solve, _) => error.in_key("point").in_item(index).in_key("equations"),
            (Kind::Dlog, 1..) => error.in_item(index - 1).in_key("basis"),
            (Kind::LogInSpan, 1..) => error.in_item(index - 1).in_key("generators"),
            (Kind::Weil | Kind::Tate, _) => error.in_item(index).in_key("points"),
            _ => error.in_key("point"),
        }
    }

    /// Whether the calls for one prime power are the better way. The general solver takes an
    /// order, or a root that needs no log, without tables and at any prime.
    pub(super) fn suits_extractor(&self, PrimePower { prime, .. }: PrimePower) -> bool {
        let is_small = prime >> Timing::Constant.log_prime_bits() == 0;
        match (self.kind, self.settings.constant_time) {
            (Kind::AllRoots | Kind::LogInSpan, _) => false,
            (_, true) => is_small,
            // Roots are not unique, so both modes must take the same way unless k is a unit.
            (Kind::Root, false) => is_small && self.scalars[0] % prime == BigInt::ZERO,
            (_, false) => true,
        }
    }
}

type Flat<'r> = (Kind, Vec<Member>, Vec<&'r BigInt>);

fn flatten<E: Clone>(operation: &Operation<E>, member: fn(E) -> Member) -> Flat<'_> {
    let (kind, scalars) = match operation {
        Operation::Solve { equations } => {
            (Kind::Solve, equations.iter().flat_map(|equation| &equation.coefficients).collect())
        }
        Operation::Root { k, .. } => (Kind::Root, vec![k]),
        Operation::AllRoots { k, .. } => (Kind::AllRoots, vec![k]),
        Operation::Dlog { .. } => (Kind::Dlog, Vec::new()),
        Operation::LogInSpan { .. } => (Kind::LogInSpan, Vec::new()),
        Operation::Basis { .. } => (Kind::Basis, Vec::new()),
        Operation::Order { .. } => (Kind::Order, Vec::new()),
        Operation::Weil { .. } => (Kind::Weil, Vec::new()),
        Operation::Tate { .. } => (Kind::Tate, Vec::new()),
    };
    (kind, operation.elements().into_iter().cloned().map(member).collect(), scalars)
}

/// A task on a curve, and its way through the libraries.
pub(crate) struct CurveTask<'r> {
    pub task: Task<'r>,
    pub group: &'r CurveGroup,
    /// The torsion, if the task goes to the calls for one prime power.
    pub prime_power: Option<PrimePower>,
    /// Whether enough tasks of this run use the same tables to pay for them.
    pub is_crowded: bool,
}

impl CurveTask<'_> {
    /// Whether it is a pairing, or goes to the calls for one prime power.
    pub(super) fn is_hot(&self) -> bool {
        self.kind.is_pairing() || self.prime_power.is_some()
    }

    /// The points that a log is taken in, or none for the curve's own basis.
    pub(super) fn given_basis(&self) -> &[Member] {
        if self.kind == Kind::Dlog { &self.elements[1..] } else { &[] }
    }

    /// In constant time a given basis is secret, so it is never compared or kept.
    pub(super) fn shares_tables(&self, other: &Self) -> bool {
        let uses_tables = |task: &Self| match task.kind {
            Kind::Solve | Kind::Root => task.prime_power.is_some(),
            Kind::Dlog => task.prime_power.is_some() && !task.settings.constant_time,
            _ => false,
        };
        uses_tables(self)
            && uses_tables(other)
            && self.group == other.group
            && self.given_basis() == other.given_basis()
    }

    /// Whether it asks for the usual answer to one equation in E\[ℓ^e\].
    pub(super) fn is_algorithm_2(&self) -> bool {
        let is_one_equation = self.kind == Kind::Solve && self.elements.len() == 1;
        is_one_equation && self.prime_power.is_some() && self.settings.seed.is_none()
    }

    /// Lanes hold one prepared curve, or any curves over one field that are not prepared.
    pub(super) fn shares_lanes(&self, other: &Self) -> bool {
        self.is_algorithm_2()
            && other.is_algorithm_2()
            && (self.prime_power, self.is_crowded) == (other.prime_power, other.is_crowded)
            && self.group.field == other.group.field
            && (!self.is_crowded || self.group.curve == other.group.curve)
    }
}

impl<'r> Deref for CurveTask<'r> {
    type Target = Task<'r>;

    fn deref(&self) -> &Task<'r> {
        &self.task
    }
}
