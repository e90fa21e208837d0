//! Every k-th root: one of them, plus each element of the kernel G\[k\].

use alloc::vec;
use alloc::vec::Vec;

use zle_arith::Natural;
use zle_arith::internal::{Integer, PrimePower, idempotent_vartime};

use super::{Group, Solver};
use crate::error::Error;

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// Every x with k·x = `element`, once each, at about one addition apiece. Leaks them, and k.
    ///
    /// The first is that of [`root_vartime`](Self::root_vartime). The iterator's
    /// [`size_hint`](Iterator::size_hint) is exact, unless there are more roots than a `usize` counts.
    ///
    /// ```
    /// use root_extract::group::{CyclicProduct, Solver};
    /// use root_extract::zle_arith::crypto_bigint::U64;
    ///
    /// let solver = Solver::new(CyclicProduct::new([U64::from(12u8)])?)?;
    /// let roots = solver.all_roots_vartime(&vec![U64::from(6u8)], &U64::from(3u8))?;
    /// let mut roots: Vec<_> = roots.map(|root| u64::from(root[0])).collect();
    /// roots.sort();
    /// assert_eq!(roots, [2, 6, 10]);
    /// # Ok::<(), root_extract::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoSolution`] with its reason, [`Error::NotInGroup`], or [`Error::TooLarge`] if a chart cannot
    /// be built at every prime that k shares with the exponent.
    pub fn all_roots_vartime(
        &self,
        element: &G::Element,
        k: &G::Uint,
    ) -> Result<impl Iterator<Item = G::Element> + use<'_, 'g, G>, Error> {
        let first = self.root_vartime(element, k)?;
        let common = Integer::trimmed_vartime(k.words()).gcd_vartime(&self.exponent.value);
        let powers = self.exponent.powers_of_divisor_vartime(&common)?;
        let charted = self.charted(&powers)?;
        let unit = idempotent_vartime(
            &self.exponent.value,
            &Integer::product_vartime(&PrimePower::values(&powers)),
        );

        // In a slot of order n, the kernel is the multiples of n/gcd(k, n).
        let orders = &charted.structure.orders;
        let mut wheels = Vec::new();
        let mut count = Integer::from(1);
        for (slot, order) in orders.iter().enumerate() {
            let period = order.gcd_vartime(&common);
            if !period.is_one_vartime() {
                let mut coordinates = vec![Integer::from(0); orders.len()];
                coordinates[slot] =
                    order.quotient_vartime(&period).mul_mod(&unit, &self.exponent.value);
                count = count.mul_vartime(&period);
                wheels.push(Wheel {
                    step: charted.chart.combine(&self.group, &coordinates),
                    period: to_word(&period),
                    position: 0,
                });
            }
        }
        Ok(Coset { group: &self.group, next: Some(first), wheels, left: to_word(&count) })
    }
}

/// Counts are kept in 64 bits whatever a `usize` has. No walk reaches the end of a larger one.
fn to_word(count: &Integer) -> Option<u64> {
    if let [word] = count.words() { Some(*word) } else { None }
}

/// An odometer through a coset of a direct sum of cyclic groups.
struct Coset<'a, G: Group> {
    group: &'a G,
    next: Option<G::Element>,
    wheels: Vec<Wheel<G::Element>>,
    left: Option<u64>,
}

struct Wheel<E> {
    step: E,
    /// The order of the step, if it is below 2^64.
    period: Option<u64>,
    position: u64,
}

impl<G: Group> Iterator for Coset<'_, G> {
    type Item = G::Element;

    fn next(&mut self) -> Option<G::Element> {
        let current = self.next.take()?;
        self.left = self.left.map(|left| left - 1);
        // A full turn of a wheel adds nothing.
        let mut sum = current.clone();
        for wheel in &mut self.wheels {
            sum = self.group.add(&sum, &wheel.step);
            wheel.position += 1;
            if Some(wheel.position) != wheel.period {
                self.next = Some(sum);
                break;
            }
            wheel.position = 0;
        }
        Some(current)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.left.and_then(|left| usize::try_from(left).ok());
        (left.unwrap_or(usize::MAX), left)
    }
}
