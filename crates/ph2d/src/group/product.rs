//! The direct product of two groups.

use alloc::boxed::Box;
use alloc::vec::Vec;

use rand_core::Rng;
use subtle::Choice;
use zeroize::Zeroizing;
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::{Chart, ConstantTimeGroup, Group, HallChart, common_exponent, mix, split_order};
use crate::Error;

/// G × H. An element is a pair, and a basis is one of G followed by one of H.
///
/// Each factor keeps its own charts. If G does not state its [rank](Group::rank), the slots of H
/// start where the chart of G ends, which may differ from prime to prime.
#[derive(Clone, Debug)]
pub struct Product<G: Group, H> {
    left: G,
    right: H,
    exponent: G::Uint,
}

impl<G: Group, H: Group<Uint = G::Uint>> Product<G, H> {
    /// `left` × `right`.
    ///
    /// # Errors
    ///
    /// If an exponent is zero, or the least common multiple of the two does not fit their type.
    pub fn new(left: G, right: H) -> Result<Self, Error> {
        let exponent = common_exponent(&left.exponent(), &right.exponent())?;
        Ok(Self { left, right, exponent })
    }

    /// G.
    pub fn left(&self) -> &G {
        &self.left
    }

    /// H.
    pub fn right(&self) -> &H {
        &self.right
    }
}

impl<G: Group, H: Group<Uint = G::Uint>> Group for Product<G, H> {
    type Element = (G::Element, H::Element);
    type Uint = G::Uint;

    fn identity(&self) -> Self::Element {
        (self.left.identity(), self.right.identity())
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        (self.left.add(&a.0, &b.0), self.right.add(&a.1, &b.1))
    }

    fn negate(&self, (g, h): &Self::Element) -> Self::Element {
        (self.left.negate(g), self.right.negate(h))
    }

    fn equal(&self, a: &Self::Element, b: &Self::Element) -> Choice {
        self.left.equal(&a.0, &b.0) & self.right.equal(&a.1, &b.1)
    }

    fn fingerprint_vartime(&self, (g, h): &Self::Element) -> u64 {
        mix(mix(0, self.left.fingerprint_vartime(g)), self.right.fingerprint_vartime(h))
    }

    fn exponent(&self) -> G::Uint {
        self.exponent
    }

    fn generators(&self) -> Vec<Self::Element> {
        let left = self.left.generators().into_iter().map(|g| (g, self.right.identity()));
        let right = self.right.generators().into_iter().map(|h| (self.left.identity(), h));
        left.chain(right).collect()
    }

    fn rank(&self) -> Option<usize> {
        Some(self.left.rank()? + self.right.rank()?)
    }

    fn factor_hints(&self) -> Vec<G::Uint> {
        let exponents: Vec<G::Uint> = [self.left.exponent(), self.right.exponent()].into();
        [exponents, self.left.factor_hints(), self.right.factor_hints()].concat()
    }

    fn contains(&self, (g, h): &Self::Element) -> Choice {
        self.left.contains(g) & self.right.contains(h)
    }

    fn wipe(&self, (g, h): &mut Self::Element) {
        self.left.wipe(g);
        self.right.wipe(h);
    }

    fn multiply(&self, (g, h): &Self::Element, scalar: &G::Uint) -> Self::Element {
        (self.left.multiply(g, scalar), self.right.multiply(h, scalar))
    }

    fn multiply_vartime(&self, (g, h): &Self::Element, scalar: &G::Uint) -> Self::Element {
        (self.left.multiply_vartime(g, scalar), self.right.multiply_vartime(h, scalar))
    }

    fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Self::Element {
        (self.left.random(rng), self.right.random(rng))
    }

    fn chart_vartime<'g>(&self, prime: u64) -> Result<Box<dyn Chart<Self> + 'g>, Error>
    where
        Self: 'g,
    {
        let left = PaddedChart::new(&self.left, prime)?;
        let right = PaddedChart::new(&self.right, prime)?;
        let exponents = [&left.exponents[..], &right.exponents[..]].concat();
        Ok(Box::new(Concatenation { left, right, exponents }))
    }

    fn hall_chart_vartime<'g>(
        &self,
        powers: &[PrimePower],
    ) -> Result<Option<Box<dyn HallChart<Self> + 'g>>, Error>
    where
        Self: 'g,
    {
        // Without ranks, the slots are at other places for each prime.
        let (Some(left_rank), Some(_)) = (self.left.rank(), self.right.rank()) else {
            return Ok(None);
        };
        let mut exponents = alloc::vec![Vec::new(); powers.len()];
        let Some(left) = factor_chart(&self.left, powers, &mut exponents)? else { return Ok(None) };
        let Some(right) = factor_chart(&self.right, powers, &mut exponents)? else {
            return Ok(None);
        };
        Ok(Some(Box::new(HallConcatenation { left, right, left_rank, exponents })))
    }
}

impl<G: ConstantTimeGroup, H: ConstantTimeGroup<Uint = G::Uint>> ConstantTimeGroup
    for Product<G, H>
{
}

/// The chart of one factor, padded to its rank. A factor with no ℓ-part is not asked for one.
struct PaddedChart<'g, G> {
    chart: Option<Box<dyn Chart<G> + 'g>>,
    exponents: Vec<u32>,
}

impl<'g, G: Group + 'g> PaddedChart<'g, G> {
    fn new(group: &G, prime: u64) -> Result<Self, Error> {
        let has_part = split_order(&group.exponent(), prime)?.0 > 0;
        let chart = has_part.then(|| group.chart_vartime(prime)).transpose()?;
        let mut exponents = chart.as_ref().map_or(&[][..], |c| c.exponents()).to_vec();
        let slots = group.rank().unwrap_or(exponents.len());
        if exponents.len() > slots {
            return Err(Error::InconsistentGroup);
        }
        exponents.resize(slots, 0);
        Ok(Self { chart, exponents })
    }

    fn coordinates(
        &self,
        log: impl FnOnce(&dyn Chart<G>) -> Result<Vec<G::Uint>, Error>,
    ) -> Result<Zeroizing<Vec<G::Uint>>, Error> {
        let own = Zeroizing::new(self.chart.as_deref().map_or(Ok(Vec::new()), log)?);
        if own.len() != self.chart.as_ref().map_or(0, |chart| chart.exponents().len()) {
            return Err(Error::InconsistentGroup);
        }
        let padded =
            (0..self.exponents.len()).map(|slot| own.get(slot).copied().unwrap_or_default());
        Ok(Zeroizing::new(padded.collect()))
    }

    fn combine(&self, group: &G, coordinates: &[G::Uint]) -> G::Element {
        match &self.chart {
            Some(chart) => chart.combine(group, &coordinates[..chart.exponents().len()]),
            None => group.identity(),
        }
    }
}

struct Concatenation<'g, G, H> {
    left: PaddedChart<'g, G>,
    right: PaddedChart<'g, H>,
    exponents: Vec<u32>,
}

impl<'g, G, H> Chart<Product<G, H>> for Concatenation<'g, G, H>
where
    G: Group + 'g,
    H: Group<Uint = G::Uint> + 'g,
{
    fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    fn coordinates(
        &self,
        group: &Product<G, H>,
        (g, h): &(G::Element, H::Element),
    ) -> Result<Vec<G::Uint>, Error> {
        let left = self.left.coordinates(|c| c.coordinates(&group.left, g))?;
        Ok([&left[..], &self.right.coordinates(|c| c.coordinates(&group.right, h))?].concat())
    }

    fn coordinates_vartime(
        &self,
        group: &Product<G, H>,
        (g, h): &(G::Element, H::Element),
    ) -> Result<Vec<G::Uint>, Error> {
        let left = self.left.coordinates(|c| c.coordinates_vartime(&group.left, g))?;
        Ok([&left[..], &self.right.coordinates(|c| c.coordinates_vartime(&group.right, h))?]
            .concat())
    }

    fn combine(&self, group: &Product<G, H>, coordinates: &[G::Uint]) -> (G::Element, H::Element) {
        let (left, right) = coordinates.split_at(self.left.exponents.len());
        (self.left.combine(&group.left, left), self.right.combine(&group.right, right))
    }
}

/// A factor's chart at those of the primes that it has. Appends its slots to each prime's `exponents`.
fn factor_chart<'g, G: Group + 'g>(
    group: &G,
    powers: &[PrimePower],
    exponents: &mut [Vec<u32>],
) -> Result<Option<Box<dyn HallChart<G> + 'g>>, Error> {
    let mut own = Vec::new();
    for &PrimePower { prime, .. } in powers {
        let exponent = split_order(&group.exponent(), prime)?.0;
        own.extend((exponent > 0).then_some(PrimePower { prime, exponent }));
    }
    let Some(chart) = group.hall_chart_vartime(&own)? else { return Ok(None) };
    let mut rows = own.iter().zip(chart.exponents()).peekable();
    for (power, all) in powers.iter().zip(exponents) {
        let end = all.len() + group.rank().unwrap_or(0);
        all.extend(
            rows.next_if(|(own, _)| own.prime == power.prime).into_iter().flat_map(|(_, row)| row),
        );
        all.resize(end.max(all.len()), 0);
    }
    Ok(Some(chart))
}

struct HallConcatenation<'g, G, H> {
    left: Box<dyn HallChart<G> + 'g>,
    right: Box<dyn HallChart<H> + 'g>,
    left_rank: usize,
    exponents: Vec<Vec<u32>>,
}

impl<'g, G, H> HallChart<Product<G, H>> for HallConcatenation<'g, G, H>
where
    G: Group + 'g,
    H: Group<Uint = G::Uint> + 'g,
{
    fn exponents(&self) -> &[Vec<u32>] {
        &self.exponents
    }

    fn coordinates(
        &self,
        group: &Product<G, H>,
        (g, h): &(G::Element, H::Element),
        timing: Timing,
    ) -> Result<Vec<Integer>, Error> {
        let mut all = self.left.coordinates(&group.left, g, timing)?;
        all.resize(self.left_rank, 0.into());
        all.extend(self.right.coordinates(&group.right, h, timing)?);
        Ok(all)
    }

    fn combine(&self, group: &Product<G, H>, coordinates: &[Integer]) -> (G::Element, H::Element) {
        let (left, right) = coordinates.split_at(self.left_rank.min(coordinates.len()));
        let mut left = left.to_vec();
        left.resize(self.left_rank, 0.into());
        (self.left.combine(&group.left, &left), self.right.combine(&group.right, right))
    }
}
