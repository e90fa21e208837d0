//! Sutherland's basis of an ℓ-group (*Structure computation and discrete logarithms in finite abelian
//! p-groups*, <https://arxiv.org/abs/0809.3413>).
//!
//! The basis grows greedily, by a generator of the largest order modulo the span so far. That keeps
//! the span a direct summand. So if ℓ^h·g = Σ x_i·b_i for the least possible h, then ℓ^h divides
//! each x_i, and g − Σ (x_i/ℓ^h)·b_i has order ℓ^h and meets the span only in zero.

use alloc::vec::Vec;

use rand_core::Rng;
use zle_arith::Natural;

use super::{Group, SylowBasis, is_past_tables, split_order};
use crate::Error;

/// A proper subgroup passes for the whole ℓ-part with probability below 2 to the minus this.
const CONFIDENCE_BITS: u32 = 80;

/// An element, and the exponent h of its order ℓ^h.
type Candidate<G> = (<G as Group>::Element, u32);

impl<G: Group + ?Sized> SylowBasis<G> {
    /// A basis of the `prime`-part of the subgroup that `generators` span. Leaks them.
    ///
    /// # Errors
    ///
    /// If `prime` is not a prime below 2^52, the group's exponent does not kill a generator, or
    /// the rank is above 1 and ℓ^rank above 2^44; or if a [log](Self::log_vartime) is not decided.
    pub fn from_generators_vartime(
        group: &G,
        prime: u64,
        generators: &[G::Element],
    ) -> Result<Self, Error> {
        let (exponent, cofactor) = split_order(&group.exponent(), prime)?;
        let parts = generators.iter().map(|g| (group.multiply_vartime(g, &cofactor), exponent));
        Self::spanning(group, prime, parts.collect())
    }

    /// A basis of the `prime`-part, from [`Group::random`] alone. Leaks the elements drawn.
    ///
    /// It stops when so many in a row lie in the span that a proper subgroup would pass with
    /// probability below 2^−80.
    ///
    /// # Errors
    ///
    /// If `prime` is not a prime below 2^52, the group's exponent does not kill an element drawn, or
    /// the rank is above 1 and ℓ^rank above 2^44; or if a [log](Self::log_vartime) is not decided.
    pub fn from_random_vartime<R: Rng + ?Sized>(
        group: &G,
        prime: u64,
        rng: &mut R,
    ) -> Result<Self, Error> {
        let (exponent, cofactor) = split_order(&group.exponent(), prime)?;
        let mut basis = Self::empty(group, prime)?;
        loop {
            let outsider = (0..CONFIDENCE_BITS.div_ceil(prime.ilog2())).find_map(|_| {
                let sample = group.multiply_vartime(&group.random(rng), &cofactor);
                let log = basis.checked_log(group, &sample);
                log.map(|log| log.is_none().then_some(sample)).transpose()
            });
            let Some(outsider) = outsider.transpose()? else { return Ok(basis) };
            let known = basis.elements().iter().cloned().zip(basis.exponents().iter().copied());
            let larger =
                Self::spanning(group, prime, known.chain([(outsider, exponent)]).collect())?;
            if larger.exponents().iter().sum::<u32>() <= basis.exponents().iter().sum() {
                return Err(Error::InconsistentGroup);
            }
            basis = larger;
        }
    }

    /// A basis of the span of `candidates`, whose exponents may be too high.
    pub(super) fn spanning(
        group: &G,
        prime: u64,
        mut candidates: Vec<Candidate<G>>,
    ) -> Result<Self, Error> {
        let mut basis = Self::empty(group, prime)?;
        loop {
            for candidate in &mut candidates {
                *candidate = basis.reduce(group, candidate)?;
            }
            candidates.retain(|&(_, exponent)| exponent > 0);
            let largest = (0..candidates.len()).rev().max_by_key(|&i| candidates[i].1);
            let Some(largest) = largest else { return Ok(basis) };
            let (element, exponent) = candidates.remove(largest);
            basis.push(group, element, exponent)?;
            // In a cyclic group the largest order spans everything, and no log is needed to see it.
            if group.rank() == Some(1) && is_past_tables(prime) {
                return Ok(basis);
            }
        }
    }

    /// An element of least order in the coset of a candidate.
    fn reduce(&self, group: &G, (element, bound): &Candidate<G>) -> Result<Candidate<G>, Error> {
        let log = |h| self.checked_log(group, &self.raise(group, element, h));
        // A log that fails ends early, and h is often small. So the search doubles up to it, and then halves.
        let mut low = 0;
        let mut high = 0;
        let mut relation = loop {
            match log(high)? {
                Some(coefficients) => break coefficients,
                None if high == *bound => return Err(Error::InconsistentGroup),
                None => (low, high) = (high + 1, (2 * high + 1).min(*bound)),
            }
        };
        while low < high {
            let middle = low.midpoint(high);
            match log(middle)? {
                Some(coefficients) => (high, relation) = (middle, coefficients),
                None => low = middle + 1,
            }
        }
        let power = self.power(high);
        let quotients: Vec<G::Uint> = relation
            .iter()
            .map(|coefficient| {
                coefficient
                    .checked_div_rem_vartime(&power)
                    .expect("a power of a prime is not zero")
                    .0
            })
            .collect();
        let projection = group.linear_combination(&quotients, self.elements());
        Ok((group.add(element, &group.negate(&projection)), high))
    }
}
