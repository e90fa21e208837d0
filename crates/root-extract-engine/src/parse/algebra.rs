//! The arithmetic that an expression is evaluated in.

use num_bigint::{BigInt, BigUint};

use super::budget::Budget;
use crate::error::Result;

/// What the numbers, names and operators of an expression mean.
pub(super) trait Algebra {
    type Value;

    fn number(&self, n: BigUint) -> Result<Self::Value>;
    fn name(&self, name: &str) -> Result<Self::Value>;
    fn negate(&self, a: Self::Value) -> Result<Self::Value>;
    fn add(&self, a: Self::Value, b: Self::Value) -> Result<Self::Value>;
    fn multiply(&self, a: Self::Value, b: Self::Value) -> Result<Self::Value>;
    fn divide(&self, a: Self::Value, b: Self::Value) -> Result<Self::Value>;
    fn power(&self, base: Self::Value, exponent: &BigInt) -> Result<Self::Value>;
}

/// What all the expressions of a request share.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub budget: &'a Budget,
    /// The value of the name `p` in an integer, once it is known.
    pub p: Option<&'a BigUint>,
}
