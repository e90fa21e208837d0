//! Checks of answers, by the group's own operations.
//!
//! Elements are a basis if each is killed by the order of its slot and together they generate the
//! group. Logs only suggest how they combine to each element of the solver's own basis; the group then
//! confirms it. So no fault in the linear algebra can make a wrong answer pass.

use alloc::vec::Vec;
use core::hint::black_box;

use ph2d::internal::Wiped;
use subtle::{Choice, ConstantTimeEq};
use zeroize::Zeroizing;
use zle_arith::Natural;
use zle_arith::internal::{Effort, Factors, Integer, PrimePower, ProductTree, Timing};

use super::primes::require_factored;
use super::{ConstantTimeGroup, Equation, Group, Solver};
use crate::error::Error;

impl<'g, G: ConstantTimeGroup + 'g> Solver<'g, G> {
    /// Whether `basis` is a basis, and satisfies every equation.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`], if a chart cannot be built at every prime.
    pub fn verify(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
        basis: &[G::Element],
    ) -> Result<Choice, Error> {
        self.verify_with(equations, basis, Timing::Constant)
    }

    /// Whether `root` is in the group, and k·`root` = `element`.
    pub fn verify_root(&self, element: &G::Element, k: &G::Uint, root: &G::Element) -> Choice {
        self.is_combination(element, core::slice::from_ref(k), core::slice::from_ref(root))
    }

    /// Whether `basis` is in the group, and `coefficients` combine it to `element`.
    pub fn verify_log(
        &self,
        element: &G::Element,
        basis: &[G::Element],
        coefficients: &[G::Uint],
    ) -> Choice {
        self.is_combination(element, coefficients, basis)
    }
}

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// [`verify`](Self::verify) for any group. Leaks its arguments.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`], if a prime is unknown, or needs a chart that cannot be built.
    pub fn verify_vartime(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
        basis: &[G::Element],
    ) -> Result<bool, Error> {
        self.verify_with(equations, basis, Timing::Variable).map(bool::from)
    }

    /// [`verify_root`](Self::verify_root) for any group. Leaks its arguments.
    pub fn verify_root_vartime(
        &self,
        element: &G::Element,
        k: &G::Uint,
        root: &G::Element,
    ) -> bool {
        self.is_combination(element, core::slice::from_ref(k), core::slice::from_ref(root)).into()
    }

    /// [`verify_log`](Self::verify_log) for any group. Leaks its arguments.
    pub fn verify_log_vartime(
        &self,
        element: &G::Element,
        basis: &[G::Element],
        coefficients: &[G::Uint],
    ) -> bool {
        self.is_combination(element, coefficients, basis).into()
    }

    /// Whether `order` kills `element`, and no proper divisor of it does. Leaks both.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`], if `order` kills the element but could not be factored.
    pub fn verify_order_vartime(
        &self,
        element: &G::Element,
        order: &G::Uint,
    ) -> Result<bool, Error> {
        if *order == G::Uint::default()
            || !self.verify_root_vartime(&self.group.identity(), order, element)
        {
            return Ok(false);
        }
        let known: Vec<_> =
            self.exponent.factors().prime_powers.iter().map(|(prime, _)| prime.clone()).collect();
        let order = Integer::trimmed_vartime(order.words());
        let factors = Factors::new_vartime(&order, &known, Effort::Full);
        require_factored(&factors)?;
        // Each order/ℓ times the element, by a tree on the primes.
        let primes: Vec<_> = factors.prime_powers.into_iter().map(|(prime, _)| prime).collect();
        let tree = ProductTree::new_vartime(&primes);
        let multiply =
            |element: &G::Element, k: &Integer| self.group.multiply_vartime(element, &k.to());
        let multiples =
            tree.split(multiply(element, &order.quotient_vartime(tree.product())), &multiply);
        Ok(!multiples.iter().any(|multiple| self.group.is_identity(multiple).into()))
    }

    #[inline(never)]
    fn verify_with(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
        basis: &[G::Element],
        timing: Timing,
    ) -> Result<Choice, Error> {
        let reference = self.solve_with(&[], None, timing)?;
        if basis.iter().any(|element| self.require_member(element).is_err()) {
            return Ok(Choice::from(0));
        }
        let (powers, large) = self.partition(timing)?;
        let logs = match self.logs(&powers, &reference.iter().collect::<Vec<_>>(), basis, timing) {
            Err(Error::NotABasis) => return Ok(Choice::from(0)),
            logs => logs?.0,
        };
        let mut holds = Choice::from(1);
        for (element, order) in basis.iter().zip(self.orders_vartime()?) {
            holds &=
                self.group.is_identity(&self.wiped(self.group.multiply_vartime(element, &order)));
        }
        // The logs say nothing of the large primes, so those are multiplied away, and checked apart.
        let charted = Integer::product_vartime(&PrimePower::values(&powers));
        let uncharted = self.exponent.value.quotient_vartime(&charted).to();
        for (element, log) in reference.iter().zip(&logs) {
            let coefficients = Zeroizing::new(log.iter().map(Integer::to).collect::<Vec<_>>());
            let miss = Wiped::sum(
                &self.group,
                [self.group.linear_combination(&coefficients, basis), self.group.negate(element)],
            );
            holds &=
                self.group.is_identity(&self.wiped(self.group.multiply_vartime(&miss, &uncharted)));
        }
        // `is_basis` needs elements of the right orders, so `holds` is tested first. In constant time there is no
        // large part, and `black_box` keeps the compiler from moving that branch on a secret out of the loop.
        for part in &large {
            if !bool::from(black_box(holds)) || !part.is_basis(basis)? {
                return Ok(Choice::from(0));
            }
        }
        for equation in equations {
            holds &= self.combines_to(&equation.point, &equation.coefficients, basis);
        }
        Ok(holds)
    }

    /// Whether `terms` are in the group, and combine to `sum`.
    fn is_combination(
        &self,
        sum: &G::Element,
        scalars: &[G::Uint],
        terms: &[G::Element],
    ) -> Choice {
        if terms.iter().any(|term| self.require_member(term).is_err()) {
            return Choice::from(0);
        }
        self.combines_to(sum, scalars, terms)
    }

    fn combines_to(&self, sum: &G::Element, scalars: &[G::Uint], terms: &[G::Element]) -> Choice {
        let combination = self.wiped(self.group.linear_combination(scalars, terms));
        scalars.len().ct_eq(&terms.len()) & self.group.equal(&combination, sum)
    }
}
