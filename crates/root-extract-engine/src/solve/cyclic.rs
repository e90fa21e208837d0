//! Products of cyclic groups.

use std::sync::Arc;

use num_bigint::BigUint;
use root_extract::group::{CyclicProduct, Solver};
use root_extract::zle_arith::Natural;
use root_extract::zle_arith::crypto_bigint::{U512, U8192};

use super::checks::Checks;
use super::group::{self, Notation, Operands};
use crate::answer::Outcome;
use crate::cache::{Cache, Held};
use crate::fault::Fault;
use crate::integer::{bytes_of, narrow_all, narrow_hints, widen};
use crate::request::{GroupSpec, Member, Point, Request};
use crate::resolve::Problem;
use crate::settings::Settings;
use crate::verify;

/// A product of cyclic groups, whatever the width of its integers.
pub(crate) trait Product: Send + Sync {
    fn answer(&self, problem: &Problem) -> Result<Outcome, Fault>;

    fn verify(
        &self,
        request: &Request,
        settings: Settings,
        outcome: &Outcome,
    ) -> Result<bool, Fault>;
}

pub(crate) type HeldProduct = Arc<Held<Box<dyn Product>>>;

/// The products used last, by their orders and the hints, which decide what can be factored.
#[derive(Debug)]
pub(crate) struct Products(Cache<[Vec<BigUint>; 2], Box<dyn Product>, Fault>);

impl Products {
    pub(crate) fn new() -> Self {
        Self(Cache::new(128, 32 << 20))
    }

    /// The product of `orders`, whose least common multiple is `exponent`.
    pub(crate) fn open(
        &self,
        orders: &[BigUint],
        exponent: &BigUint,
        hints: &[BigUint],
    ) -> Result<HeldProduct, Fault> {
        self.0.get([orders.to_vec(), hints.to_vec()], || match exponent.bits() {
            ..=512 => solver::<U512>(orders, exponent, hints),
            _ => solver::<U8192>(orders, exponent, hints),
        })
    }
}

fn solver<U: Natural>(
    orders: &[BigUint],
    exponent: &BigUint,
    hints: &[BigUint],
) -> Result<HeldProduct, Fault> {
    let product = CyclicProduct::<U>::new(narrow_all(orders))?;
    // Each prime keeps an idempotent and its slots, and there is at most a prime to a byte or so.
    let primes = exponent.bits().div_ceil(8) as usize;
    let bytes = primes * (2 * size_of::<U>() + 64 * orders.len()) + bytes_of(hints);
    let solver = Solver::with_factor_hints(product, &narrow_hints(hints, exponent))?;
    Ok(Held::new(Box::new(solver), bytes))
}

/// Lists of integers. The empty product also stands for the group {O} of a curve, and is then written O.
struct Coordinates<'r>(&'r GroupSpec);

impl<U: Natural> Notation<Vec<U>> for Coordinates<'_> {
    fn read(&self, member: &Member) -> Option<Vec<U>> {
        match member {
            Member::Vector(coordinates) => Some(narrow_all(coordinates)),
            Member::Point(point) => (*point == Point::Infinity).then(Vec::new),
        }
    }

    fn write(&self, element: &Vec<U>) -> Member {
        match self.0 {
            GroupSpec::Cyclic(_) => Member::Vector(element.iter().map(widen).collect()),
            GroupSpec::Curve(_) => Member::Point(Point::Infinity),
        }
    }
}

impl<U: Natural> Product for Solver<'static, CyclicProduct<U>> {
    fn answer(&self, problem: &Problem) -> Result<Outcome, Fault> {
        let notation = Coordinates(&problem.request.group);
        group::answer_any(self, &notation, problem, &Operands::read(problem, &notation)?)
    }

    fn verify(
        &self,
        request: &Request,
        settings: Settings,
        outcome: &Outcome,
    ) -> Result<bool, Fault> {
        let notation = Coordinates(&request.group);
        verify::confirms(&Checks::new(self, &notation, settings), &request.operation, outcome)
    }
}
