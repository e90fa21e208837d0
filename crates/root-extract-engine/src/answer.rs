//! An answer, which displays as one canonical line of JSON.

use num_bigint::BigUint;

use crate::error::Error;
use crate::request::{Element, Id, Member};
use crate::roots::Roots;

/// The answer to one request. It displays as a line of JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The request's `id`.
    #[doc(hidden)]
    pub id: Option<Id>,
    /// What came of the request.
    pub outcome: Outcome,
    /// The lines of an explanation, if one was asked for.
    pub steps: Vec<String>,
}

impl Answer {
    /// The answer that refuses a request.
    #[doc(hidden)]
    pub fn refusal(id: Option<Id>, error: Error) -> Self {
        Self { id, outcome: Outcome::Error(error), steps: Vec::new() }
    }
}

/// What came of a request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The answer to `solve`: a basis.
    Solution(Vec<Member>),
    /// The answer to `basis`.
    #[non_exhaustive]
    Basis {
        /// The elements.
        basis: Vec<Member>,
        /// The order of each.
        orders: Vec<BigUint>,
    },
    /// The answer to `root`.
    Root(Member),
    /// The answer to `root` with `all`.
    Roots(Roots),
    /// The answer to `dlog`.
    Coefficients(Vec<BigUint>),
    /// The answer to `order`.
    Order(BigUint),
    /// The answer to `weil` and `tate`.
    Value(Element),
    /// The request is valid and has no solution, for this reason.
    NoSolution(String),
    /// The request is refused.
    Error(Error),
}

impl Outcome {
    /// The answer's `status`.
    pub fn status(&self) -> Status {
        match self {
            Self::NoSolution(_) => Status::NoSolution,
            Self::Error(_) => Status::Error,
            _ => Status::Ok,
        }
    }
}

/// The `status` of an answer, ordered by severity: a run's status is that of its worst answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// Solved.
    #[default]
    Ok,
    /// Valid, but without a solution.
    NoSolution,
    /// Refused.
    Error,
}

impl Status {
    /// The status as the protocol spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::NoSolution => "no_solution",
            Self::Error => "error",
        }
    }
}
