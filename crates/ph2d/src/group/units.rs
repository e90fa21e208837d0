//! The multiplicative group of Fp2, as a black box.

use alloc::vec::Vec;

use fp2::{Field, Fp2, Natural};
use rand_core::{Rng, SeedableRng};
use ss_curve::internal::{ChaCha20Rng, Sign};
use subtle::{Choice, ConstantTimeEq};
use zle_arith::internal::Integer;

use super::Group;
use super::curve::fingerprint;
use crate::Error;

/// Fp2*, which is cyclic of order p² − 1. `U` must hold that order.
///
/// The group is written additively like any other: a k-th root x of h has x^k = h.
#[derive(Clone, Debug)]
pub struct Units<F, U> {
    field: F,
    /// p + 1 and p − 1.
    factors: [U; 2],
    order: U,
}

impl<F: Field, U: Natural> Units<F, U> {
    /// The units of `field`. Every operation in them may leak its operands, whatever its name.
    ///
    /// # Errors
    ///
    /// [`Error::ExponentTooLarge`] if p² − 1 does not fit `U`.
    pub fn new_vartime(field: F) -> Result<Self, Error> {
        let [plus, minus] =
            [Sign::Plus, Sign::Minus].map(|sign| Integer::new(sign.exponent(field).words()));
        let order = plus
            .mul_vartime(&minus)
            .checked_to_vartime()
            .ok_or(Error::ExponentTooLarge { bits: 64 * U::WORDS })?;
        Ok(Self { field, factors: [plus.to(), minus.to()], order })
    }

    /// [`new_vartime`](Self::new_vartime), under a name that hides what the group leaks.
    ///
    /// # Errors
    ///
    /// [`Error::ExponentTooLarge`] if p² − 1 does not fit `U`.
    #[deprecated(
        note = "the operations of this group take variable time: use `Units::new_vartime`"
    )]
    pub fn new(field: F) -> Result<Self, Error> {
        Self::new_vartime(field)
    }

    /// The roots of unity of this order, to take logs in. `contains`, `random` and `generators` still mean all
    /// the units, so they must not be called on it.
    pub(super) fn roots_of_unity(field: F, order: U) -> Self {
        Self { field, factors: [order; 2], order }
    }
}

impl<F: Field, U: Natural> Group for Units<F, U> {
    type Element = Fp2<F>;
    type Uint = U;

    fn identity(&self) -> Fp2<F> {
        Fp2::one(self.field)
    }

    fn add(&self, left: &Fp2<F>, right: &Fp2<F>) -> Fp2<F> {
        left * right
    }

    fn negate(&self, element: &Fp2<F>) -> Fp2<F> {
        element.invert_or_zero()
    }

    fn equal(&self, left: &Fp2<F>, right: &Fp2<F>) -> Choice {
        left.ct_eq(right)
    }

    fn fingerprint_vartime(&self, element: &Fp2<F>) -> u64 {
        fingerprint(element)
    }

    fn exponent(&self) -> U {
        self.order
    }

    /// Finding one generator takes the factors of p² − 1. These 129 random elements need none, and
    /// fail to generate with a probability below 2^−128.
    fn generators(&self) -> Vec<Fp2<F>> {
        let mut rng = ChaCha20Rng::from_seed([0; 32]);
        (0..129).map(|_| self.random(&mut rng)).collect()
    }

    fn rank(&self) -> Option<usize> {
        Some(1)
    }

    fn factor_hints(&self) -> Vec<U> {
        self.factors.to_vec()
    }

    fn contains(&self, element: &Fp2<F>) -> Choice {
        Choice::from(u8::from(element.field() == self.field)) & !element.is_zero()
    }

    fn multiply_vartime(&self, element: &Fp2<F>, scalar: &U) -> Fp2<F> {
        element.pow_vartime(scalar)
    }

    /// A draw of zero is repeated. So that a broken `rng` cannot hang the call, 32 zeros in a row give 1.
    fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Fp2<F> {
        let mut draws = (0..32).map(|_| Fp2::random(self.field, rng));
        draws.find(|element| !bool::from(element.is_zero())).unwrap_or(self.identity())
    }
}
