//! Logs in (Z/ℓ)^N by baby steps and giant steps, or for one large ℓ by [`rho`].
//!
//! The digits of a log, read as one number in base ℓ, are cut near the middle. The baby steps are
//! a box: the first few digits in full, and the low values of the next. The giant steps are the
//! translates that tile the whole space with that box.

use alloc::vec;
use alloc::vec::Vec;

use super::{Group, is_past_tables, mix, rho};
use crate::Error;

/// The largest ℓ^N. It keeps the table under 64 MB, and a search under 2^24 steps.
pub(super) const SEARCH_LIMIT: u64 = 1 << 44;
/// A table entry holds the number of its baby step in these bits, and a fingerprint in the others.
const INDEX_MASK: u64 = (1 << 24) - 1;
/// A table may always have this many entries, which spares small groups any giant step.
const SMALL_TABLE: u64 = 256;
/// A giant step checks each baby step that has its fingerprint. Past 2^32 it can afford this many.
const MOST_COLLISIONS: usize = 16;

/// A basis of part of the *socle* G\[ℓ\]: independent elements of order ℓ, with a table of baby steps.
#[derive(Clone, Debug)]
pub(super) struct Socle<E> {
    prime: u64,
    basis: Vec<E>,
    /// How many values of each digit the baby steps cover.
    widths: Vec<u64>,
    /// −width·b, for each basis element b.
    giant_steps: Vec<E>,
    /// Empty where the rho method is used.
    table: Vec<u64>,
}

impl<E: Clone> Socle<E> {
    pub(super) fn new<G: Group<Element = E> + ?Sized>(
        group: &G,
        prime: u64,
        basis: Vec<E>,
    ) -> Result<Self, Error> {
        if is_past_tables(prime) && basis.len() == 1 {
            return Ok(Self {
                prime,
                basis,
                widths: Vec::new(),
                giant_steps: Vec::new(),
                table: Vec::new(),
            });
        }
        Self::with_table(group, prime, basis)
    }

    fn with_table<G: Group<Element = E> + ?Sized>(
        group: &G,
        prime: u64,
        basis: Vec<E>,
    ) -> Result<Self, Error> {
        let size = basis
            .iter()
            .try_fold(1u64, |size, _| size.checked_mul(prime).filter(|&size| size <= SEARCH_LIMIT))
            .ok_or(Error::SearchTooLarge { prime, rank: basis.len() })?;
        let mut room = size.isqrt().max(SMALL_TABLE);
        let mut widths = Vec::new();
        let mut giant_steps = Vec::new();
        for element in &basis {
            let width = room.clamp(1, prime);
            room /= width;
            widths.push(width);
            giant_steps.push(group.negate(&group.multiply_vartime(element, &width.into())));
        }
        let mut table = Vec::with_capacity(widths.iter().product::<u64>() as usize);
        walk(group, group.identity(), &basis, &widths, |element, _| {
            table.push(key(group, element) | table.len() as u64);
            None::<()>
        });
        table.sort_unstable();
        Ok(Self { prime, basis, widths, giant_steps, table })
    }

    /// The digits of `target` in the first `rank` basis elements. `None` is a proof that it is outside
    /// their span, and a search that proves nothing is an error.
    pub(super) fn log<G: Group<Element = E> + ?Sized>(
        &self,
        group: &G,
        target: &E,
        rank: usize,
    ) -> Result<Option<Vec<u64>>, Error> {
        if !self.table.is_empty() {
            return Ok(self.search(group, target, rank));
        }
        if group.is_identity(target).into() {
            return Ok(Some(vec![0]));
        }
        if !bool::from(group.is_identity(&group.multiply_vartime(target, &self.prime.into()))) {
            return Ok(None);
        }
        if let Some(log) = rho::find_log(group, self.prime, &self.basis[0], target) {
            return Ok(Some(vec![log]));
        }
        // Only the exhaustive search tells a walk that failed from a log that does not exist.
        let exhaustive = Self::with_table(group, self.prime, self.basis.clone())?;
        let mut runs = exhaustive.table.chunk_by(|a, b| a & !INDEX_MASK == b & !INDEX_MASK);
        if runs.any(|run| run.len() > MOST_COLLISIONS) {
            return Err(Error::WeakFingerprint);
        }
        Ok(exhaustive.search(group, target, rank))
    }

    /// Takes giant steps from `target` until one meets a baby step, or all have been taken.
    fn search<G: Group<Element = E> + ?Sized>(
        &self,
        group: &G,
        target: &E,
        rank: usize,
    ) -> Option<Vec<u64>> {
        let counts: Vec<u64> =
            self.widths[..rank].iter().map(|&w| self.prime.div_ceil(w)).collect();
        walk(group, target.clone(), &self.giant_steps, &counts, |element, giant| {
            let key = key(group, element);
            let start = self.table.partition_point(|&entry| entry < key);
            let matches = self.table[start..].iter().take_while(|&e| e & !INDEX_MASK == key);
            // Fingerprints may collide, so each match is confirmed by the group law.
            matches
                .map(|entry| self.digits(entry & INDEX_MASK, giant))
                .find(|digits| group.equal(&self.combine(group, digits), target).into())
        })
    }

    /// The digits that a baby step and a giant step add up to.
    fn digits(&self, mut baby: u64, giant: &[u64]) -> Vec<u64> {
        let digit = |(width, count)| {
            let low = baby % width;
            baby /= width;
            (count * width + low) % self.prime
        };
        self.widths.iter().zip(giant).map(digit).collect()
    }

    fn combine<G: Group<Element = E> + ?Sized>(&self, group: &G, digits: &[u64]) -> E {
        self.basis.iter().zip(digits).fold(group.identity(), |sum, (element, &digit)| {
            group.add(&sum, &group.multiply_vartime(element, &digit.into()))
        })
    }
}

fn key<G: Group + ?Sized>(group: &G, element: &G::Element) -> u64 {
    mix(0, group.fingerprint_vartime(element)) & !INDEX_MASK
}

/// Visits `start` + Σ c_i·`steps[i]` for all c_i < `counts[i]`, at one addition each, until `visit`
/// has a result. c₀ changes fastest.
fn walk<G: Group + ?Sized, T>(
    group: &G,
    start: G::Element,
    steps: &[G::Element],
    counts: &[u64],
    mut visit: impl FnMut(&G::Element, &[u64]) -> Option<T>,
) -> Option<T> {
    let moving: Vec<usize> = (0..counts.len()).filter(|&slot| counts[slot] > 1).collect();
    let mut position = vec![0; counts.len()];
    // The element at the present position, with its first 0, 1, … moving counters set to zero.
    let mut corners = vec![start; moving.len().max(1)];
    loop {
        if let Some(result) = visit(&corners[0], &position) {
            return Some(result);
        }
        let level = moving.iter().position(|&slot| position[slot] + 1 < counts[slot])?;
        let slot = moving[level];
        position[..slot].fill(0);
        position[slot] += 1;
        let next = group.add(&corners[level], &steps[slot]);
        corners[..=level].fill(next);
    }
}
