//! Logs to any generators: one linear system at each prime of their orders.

use alloc::vec::Vec;

use zle_arith::Natural;
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::{Group, Solver};
use crate::error::{Error, NoSolution};

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// Coefficients that combine `generators` to `element`, each below its generator's order. Leaks
    /// the element, the generators and the answer.
    ///
    /// The generators may have any orders, and be dependent. The answer is then one of several, and
    /// always the same one. Only the primes of their orders need be known, and within the limit.
    ///
    /// ```
    /// use root_extract::group::{CyclicProduct, Solver};
    /// use root_extract::zle_arith::crypto_bigint::U64;
    /// use root_extract::{Error, NoSolution};
    ///
    /// let solver = Solver::new(CyclicProduct::new([U64::from(24u8)])?)?;
    /// let integer = |n: u8| vec![U64::from(n)];
    /// assert_eq!(solver.log_in_span_vartime(&integer(6), &[integer(10)])?, integer(3));
    /// let outside = solver.log_in_span_vartime(&integer(7), &[integer(10)]);
    /// assert_eq!(outside, Err(NoSolution::OutsideSpan.into()));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoSolution`] if the element is no such combination, [`Error::NotInGroup`], or
    /// [`Error::TooLarge`] if a chart cannot be built at a prime of the generators' orders.
    pub fn log_in_span_vartime(
        &self,
        element: &G::Element,
        generators: &[G::Element],
    ) -> Result<Vec<G::Uint>, Error> {
        let elements: Vec<_> = [element].into_iter().chain(generators).collect();
        let log = || {
            let powers = self.powers_of_span(generators)?;
            let charted = self.charted(&powers)?;
            let rows = self.coordinates(&charted, &elements, Timing::Variable)?;
            // The coordinates do not see the element at the other primes.
            let seen = Integer::product_vartime(&PrimePower::values(&powers));
            let is_seen = seen == self.exponent.value
                || self.group.is_identity(&self.group.multiply_vartime(element, &seen.to())).into();
            let log =
                charted.structure.log_in_span_vartime(&rows[0], &rows[1..])?.filter(|_| is_seen);
            Ok(log.ok_or(NoSolution::OutsideSpan)?.iter().map(Integer::to).collect())
        };
        log().map_err(|error| self.blame_outsider(&elements, error))
    }

    /// Primes outside which the generators are zero.
    fn powers_of_span(&self, generators: &[G::Element]) -> Result<Vec<PrimePower>, Error> {
        // Where small primes are charted together, one more costs less than finding that it is idle.
        if self.shortcuts.atlas().charts_primes_together()
            && let Ok(all) = self.exponent.powers(Timing::Constant)
        {
            return Ok(all);
        }
        let mut exponent = Integer::from(1);
        for generator in generators {
            exponent = exponent
                .lcm_vartime(&Integer::trimmed_vartime(self.order_vartime(generator)?.words()));
        }
        self.exponent.powers_of_divisor_vartime(&exponent)
    }
}
