//! Teske's generalised Pohlig–Hellman algorithm, with the digits split in halves as Sutherland does
//! (<https://arxiv.org/abs/0809.3413>).
//!
//! Let b_i be a basis, of orders ℓ^e_i. The *layer* from j to k is the subgroup ℓ^j·G[ℓ^k]. Its
//! basis is the ℓ^q_i·b_i with e_i > j, where q_i = j + max(0, e_i − k). A layer of thickness 1 has
//! exponent ℓ, and is searched. In a thicker one, cut at m, multiplication by ℓ^(m−j) maps that
//! basis to the basis of the layer from m to k, where a log gives the low digits. Without them the
//! element lies in the layer from j to m, where a log gives the high digits.
//!
//! That makes e searches and O(N·e·log e·log ℓ) other group operations.

use alloc::vec::Vec;
use core::fmt;

use zle_arith::internal::PrimePower;
use zle_arith::{Natural, words};

use super::shortcuts::SylowGenerator;
use super::socle::Socle;
use super::{Chart, Group};
use crate::Error;

/// A basis of the ℓ-part of a black-box group, with the tables for logs in it.
///
/// Everything here is variable time, its use as a [`Chart`] included. Each method takes the group
/// that the basis was made in.
pub struct SylowBasis<G: Group + ?Sized> {
    prime: u64,
    elements: Vec<G::Element>,
    exponents: Vec<u32>,
    /// ℓ^q·b_i, for each i and each q < e_i.
    multiples: Vec<Vec<G::Element>>,
    socle: Socle<G::Element>,
}

impl<G: Group + ?Sized> SylowBasis<G> {
    /// ℓ.
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// The basis. It is empty if the ℓ-part is trivial.
    pub fn elements(&self) -> &[G::Element] {
        &self.elements
    }

    /// e₁ ≥ e₂ ≥ … ≥ 1, where the elements have the orders ℓ^e_i.
    pub fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    /// The coefficients of `element`, each reduced modulo its order. Leaks the element.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideSpan`], if it is not a combination of the basis. For ℓ above 2^32,
    /// [`Error::SearchTooLarge`] or [`Error::WeakFingerprint`] if that could not be decided.
    pub fn log_vartime(&self, group: &G, element: &G::Element) -> Result<Vec<G::Uint>, Error> {
        let top = self.exponents.first().copied().unwrap_or(1);
        self.log_in_layer(group, element, 0, top)
    }

    /// The log, or `None` for an element that is proved to be outside the span.
    pub(super) fn checked_log(
        &self,
        group: &G,
        element: &G::Element,
    ) -> Result<Option<Vec<G::Uint>>, Error> {
        match self.log_vartime(group, element) {
            Err(Error::OutsideSpan) => Ok(None),
            log => log.map(Some),
        }
    }

    /// The basis of the trivial group.
    pub(super) fn empty(group: &G, prime: u64) -> Result<Self, Error> {
        let socle = Socle::new(group, prime, Vec::new())?;
        Ok(Self {
            prime,
            elements: Vec::new(),
            exponents: Vec::new(),
            multiples: Vec::new(),
            socle,
        })
    }

    /// A basis that is known to be one, with its largest order first.
    pub(super) fn of_basis(
        group: &G,
        prime: u64,
        generators: Vec<SylowGenerator<G::Element>>,
    ) -> Result<Self, Error> {
        let mut basis = Self::empty(group, prime)?;
        for SylowGenerator { element, exponent } in generators {
            basis.push(group, element, exponent)?;
        }
        Ok(basis)
    }

    /// Appends an independent element of order ℓ^`exponent`, which is the least so far.
    pub(super) fn push(
        &mut self,
        group: &G,
        element: G::Element,
        exponent: u32,
    ) -> Result<(), Error> {
        let next = |multiple: &G::Element| Some(self.raise(group, multiple, 1));
        let chain = core::iter::successors(Some(element.clone()), next);
        let chain: Vec<G::Element> = chain.take(exponent as usize).collect();
        self.multiples.push(chain);
        self.elements.push(element);
        self.exponents.push(exponent);
        let lowest = self.multiples.iter().filter_map(|chain| chain.last().cloned());
        self.socle = Socle::new(group, self.prime, lowest.collect())?;
        Ok(())
    }

    /// ℓ^`exponent`, which divides the exponent of the group.
    pub(super) fn power(&self, exponent: u32) -> G::Uint {
        PrimePower { prime: self.prime, exponent }.value().to()
    }

    /// ℓ^`exponent`·`element`.
    pub(super) fn raise(&self, group: &G, element: &G::Element, exponent: u32) -> G::Element {
        group.multiply_vartime(element, &self.power(exponent))
    }

    /// The coefficients of `element` in the basis of the layer from `low` to `high`.
    fn log_in_layer(
        &self,
        group: &G,
        element: &G::Element,
        low: u32,
        high: u32,
    ) -> Result<Vec<G::Uint>, Error> {
        if high - low == 1 {
            let rank = self.exponents.partition_point(|&exponent| exponent > low);
            let digits = self.socle.log(group, element, rank)?.ok_or(Error::OutsideSpan)?;
            return Ok(digits.into_iter().map(G::Uint::from).collect());
        }
        let middle = low.midpoint(high);
        let depth = |slot: usize, high| low + self.exponents[slot].saturating_sub(high);

        let raised = self.raise(group, element, middle - low);
        let low_digits = self.log_in_layer(group, &raised, middle, high)?;
        let known = low_digits.iter().enumerate().map(|(slot, digits)| {
            group.multiply_vartime(&self.multiples[slot][depth(slot, high) as usize], digits)
        });
        let known = known.fold(group.identity(), |sum, term| group.add(&sum, &term));
        let rest = group.add(element, &group.negate(&known));

        let mut log = self.log_in_layer(group, &rest, low, middle)?;
        for (slot, (high_digits, low_digits)) in log.iter_mut().zip(&low_digits).enumerate() {
            let shift = self.power(depth(slot, middle) - depth(slot, high));
            let mut digits = *low_digits;
            words::add_low_product(
                digits.words_mut(),
                high_digits.words(),
                zle_arith::public::trim(shift.words()),
            );
            *high_digits = digits;
        }
        Ok(log)
    }
}

impl<G: Group + ?Sized> Chart<G> for SylowBasis<G> {
    fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    fn coordinates(&self, group: &G, element: &G::Element) -> Result<Vec<G::Uint>, Error> {
        self.log_vartime(group, element)
    }

    fn combine(&self, group: &G, coordinates: &[G::Uint]) -> G::Element {
        group.linear_combination(coordinates, &self.elements)
    }
}

impl<G: Group + ?Sized> fmt::Debug for SylowBasis<G> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("SylowBasis")
            .field("prime", &self.prime)
            .field("exponents", &self.exponents)
            .finish_non_exhaustive()
    }
}
