//! Products of cyclic groups.

use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;
use root_extract::group::{CyclicProduct, Group, Solver};
use root_extract::zle_arith::Natural;
use root_extract::zle_arith::crypto_bigint::{U512, U8192};

use super::cache::{Cache, Held};
use super::factor::Factorizations;
use super::fault::Fault;
use super::group::{self, Checks, Notation, Operands};
use super::integer::{bytes_of, narrow_all, widen};
use super::task::Task;
use crate::answer::{Member, Outcome};
use crate::error::Error;
use crate::limits::MODULUS_BITS;
use crate::request::{CyclicGroup, Vector};

/// A product of cyclic groups, whatever the width of its integers.
pub(super) trait Product: Send + Sync {
    fn answer(&self, task: &Task) -> Result<Outcome, Fault>;

    fn verify(&self, task: &Task, outcome: &Outcome) -> Result<bool, Fault>;
}

pub(super) type HeldProduct = Arc<Held<Box<dyn Product>>>;

/// The products used last. Hints are part of the key, since they decide what can be factored.
#[derive(Debug)]
pub(super) struct Products(Cache<(CyclicGroup, Vec<BigUint>), Box<dyn Product>, Fault>);

impl Products {
    pub(super) fn new() -> Self {
        Self(Cache::new(32, 32 << 20))
    }

    pub(super) fn open(
        &self,
        group: &CyclicGroup,
        task: &Task,
        factors: &Factorizations,
    ) -> Result<HeldProduct, Fault> {
        let exponent = exponent(&group.orders)?;
        let hints = [task.hints_up_to(&exponent), &group.orders].concat();
        factors.refuse_large_primes(&exponent, &Task::with_hints(task, &hints))?;
        self.0.get((group.clone(), hints.clone()), || match exponent.bits() {
            ..=512 => solver::<U512>(group, &hints),
            _ => solver::<U8192>(group, &hints),
        })
    }
}

fn exponent(orders: &[BigUint]) -> Result<BigUint, Error> {
    let within_limit = |lcm: &BigUint| lcm.bits() <= MODULUS_BITS;
    let lcm =
        orders.iter().try_fold(BigUint::one(), |lcm, n| Some(lcm.lcm(n)).filter(within_limit));
    lcm.ok_or_else(|| {
        let cause =
            format!("the least common multiple of the orders has more than {MODULUS_BITS} bits");
        Error::too_large(cause).in_key("cyclic")
    })
}

fn solver<U: Natural>(group: &CyclicGroup, hints: &[BigUint]) -> Result<HeldProduct, Fault> {
    let product: CyclicProduct<U> = CyclicProduct::new(narrow_all(&group.orders))?;
    // Each prime keeps an idempotent and its slots, and there is at most a prime to a byte or so.
    let primes = product.exponent().bit_length_vartime().div_ceil(8) as usize;
    let bytes = primes * (2 * size_of::<U>() + 64 * group.orders.len()) + bytes_of(hints);
    Ok(Held::new(Box::new(Solver::with_factor_hints(product, &narrow_all(hints))?), bytes))
}

struct Coordinates;

impl<U: Natural> Notation<Vec<U>> for Coordinates {
    fn read(&self, member: &Member) -> Option<Vec<U>> {
        let Member::Vector(Vector(coordinates)) = member else { return None };
        Some(narrow_all(coordinates))
    }

    fn write(&self, element: &Vec<U>) -> Member {
        Member::Vector(Vector(element.iter().map(widen).collect()))
    }
}

impl<U: Natural> Product for Solver<'static, CyclicProduct<U>> {
    fn answer(&self, task: &Task) -> Result<Outcome, Fault> {
        let operands = Operands::read(task, &Coordinates, &widen(&self.group().exponent()))?;
        group::answer(self, &Coordinates, task, &operands)
    }

    fn verify(&self, task: &Task, outcome: &Outcome) -> Result<bool, Fault> {
        Checks::new(self, task).verify(&Coordinates, task, outcome, |_| None)
    }
}
