//! Logs in a basis of the caller's.

use alloc::vec::Vec;

use zle_arith::internal::{Integer, PrimePower, Timing, declassify};

use super::structure::Verdict;
use super::{ConstantTimeGroup, Group, Solver};
use crate::error::Error;

impl<'g, G: ConstantTimeGroup + 'g> Solver<'g, G> {
    /// The coefficients of `element` in `basis`, each reduced modulo the order of its slot.
    ///
    /// # Errors
    ///
    /// [`Error::NotABasis`], [`Error::NotInGroup`], or [`Error::TooLarge`] if a chart cannot be
    /// built at every prime.
    pub fn log(&self, element: &G::Element, basis: &[G::Element]) -> Result<Vec<G::Uint>, Error> {
        self.log_with(element, basis, Timing::Constant)
    }
}

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// [`log`](Self::log) for any group. Leaks the element, the basis and the answer.
    ///
    /// # Errors
    ///
    /// [`Error::NotABasis`], [`Error::NotInGroup`], or [`Error::TooLarge`] if a chart cannot be
    /// built at every prime.
    pub fn log_vartime(
        &self,
        element: &G::Element,
        basis: &[G::Element],
    ) -> Result<Vec<G::Uint>, Error> {
        self.log_with(element, basis, Timing::Variable)
    }

    #[inline(never)]
    fn log_with(
        &self,
        element: &G::Element,
        basis: &[G::Element],
        timing: Timing,
    ) -> Result<Vec<G::Uint>, Error> {
        let log = || {
            let powers = self.exponent.powers(timing)?;
            if let [p, q] = basis
                && let Some(log) =
                    self.shortcuts.atlas().log(&self.group, &powers, element, [p, q], timing)?
            {
                return Ok(log);
            }
            let (mut logs, is_basis) = self.logs(&powers, &[element], basis, timing)?;
            if declassify(is_basis, "whether the given elements are a basis") {
                Ok(logs.remove(0))
            } else {
                Err(Error::NotABasis)
            }
        };
        match log() {
            Ok(log) => Ok(log.iter().map(Integer::to).collect()),
            Err(error) => {
                Err(self.blame_outsider(&basis.iter().chain([element]).collect::<Vec<_>>(), error))
            }
        }
    }

    /// The logs of some elements through the charts at some primes, and whether `basis` is one there.
    #[inline(never)]
    pub(super) fn logs(
        &self,
        powers: &[PrimePower],
        elements: &[&G::Element],
        basis: &[G::Element],
        timing: Timing,
    ) -> Result<Verdict, Error> {
        let charted = self.charted(powers)?;
        if basis.len() != charted.structure.orders.len() {
            return Err(Error::NotABasis);
        }
        let given = self.coordinates(&charted, &basis.iter().collect::<Vec<_>>(), timing)?;
        charted.structure.logs(&given, &self.coordinates(&charted, elements, timing)?)
    }
}
