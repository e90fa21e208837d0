//! The order of an element, which needs the primes of the exponent but no chart.

use alloc::vec;
use alloc::vec::Vec;

use ph2d::internal::components;
use subtle::{ConditionallySelectable, ConstantTimeGreater};
use zeroize::Zeroizing;
use zle_arith::internal::{Integer, ProductTree, declassify};
use zle_arith::{Natural, words};

use super::primes::require_factored;
use super::{ConstantTimeGroup, Group, Solver};
use crate::error::Error;

impl<'g, G: ConstantTimeGroup + 'g> Solver<'g, G> {
    /// The order of `element`. The primes of the exponent may have any size.
    ///
    /// # Errors
    ///
    /// [`Error::NotInGroup`], or [`Error::TooLarge`] if the order shares a prime with a part of the
    /// exponent that could not be factored.
    pub fn order(&self, element: &G::Element) -> Result<G::Uint, Error> {
        self.order_of(element)
    }
}

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// [`order`](Self::order) for any group. Leaks what the group's operations leak.
    ///
    /// # Errors
    ///
    /// [`Error::NotInGroup`], or [`Error::TooLarge`] if the order shares a prime with a part of the
    /// exponent that could not be factored.
    pub fn order_vartime(&self, element: &G::Element) -> Result<G::Uint, Error> {
        self.order_of(element)
    }

    #[inline(never)]
    fn order_of(&self, element: &G::Element) -> Result<G::Uint, Error> {
        self.require_member(element)?;
        let factors = self.exponent.factors();
        let moduli: Vec<_> =
            factors.prime_powers.iter().map(|(prime, e)| prime.pow_vartime(*e)).collect();
        let tree = ProductTree::new_vartime(&moduli);
        if let Err(limit) = require_factored(factors) {
            let component = self.wiped(self.group.multiply_vartime(element, &tree.product().to()));
            if !declassify(self.group.is_identity(&component), "whether an order can be found") {
                return Err(limit.into());
            }
        }
        let mut order = G::Uint::from(1);
        for ((prime, bound), component) in
            factors.prime_powers.iter().zip(&components(&self.group, element, &tree))
        {
            let exponent = self.shortcuts.atlas().order_exponent(
                &self.group,
                component,
                &prime.to(),
                *bound,
            )?;
            multiply_by_power(
                &mut order.words_mut()[..tree.product().words().len()],
                prime,
                exponent,
                *bound,
            );
        }
        Ok(order)
    }
}

/// Multiplies by `prime`^`exponent`, for a secret exponent of at most `bound`.
fn multiply_by_power(value: &mut [u64], prime: &Integer, exponent: u32, bound: u32) {
    let mut larger = Zeroizing::new(vec![0; value.len()]);
    for step in 0..bound {
        larger.fill(0);
        words::add_low_product(&mut larger, value, prime.words());
        let is_needed = exponent.ct_gt(&step);
        value
            .iter_mut()
            .zip(larger.iter())
            .for_each(|(word, new)| word.conditional_assign(new, is_needed));
    }
}
