//! The direct product of two groups.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use rand_core::Rng;
use subtle::{Choice, ConditionallySelectable, ConstantTimeGreater};
use zle_arith::Natural;
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::hall::HallChart;
use super::shortcuts::{Atlas, ChartsOnly, SylowGenerator};
use super::{Chart, ConstantTimeGroup, Group, Kit, Shortcuts, common_exponent, mix};
use crate::Error;

/// G × H. An element is a pair, and a basis is one of G followed by one of H.
///
/// Each factor keeps its own charts and [shortcuts](Group::shortcuts). If G does not state its
/// [rank](Group::rank), the slots of H start where the chart of G ends, which may differ from prime to
/// prime, and only the charts are kept.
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
        Factors::of(self, ChartsOnly)?.chart_at(self, prime)
    }

    fn shortcuts<'g>(&self, kit: impl Kit) -> Result<Shortcuts<'g, Self>, Error>
    where
        Self: 'g,
    {
        // One coordinate serves several primes only if the slots of H start at the same place for each.
        if self.left.rank().is_some() {
            Factors::of(self, kit)
        } else {
            Ok(Shortcuts::by_prime(kit))
        }
    }
}

impl<G: ConstantTimeGroup, H: ConstantTimeGroup<Uint = G::Uint>> ConstantTimeGroup
    for Product<G, H>
{
}

/// The shortcuts of both factors.
struct Factors<'g, G: Group, H: Group> {
    left: Shortcuts<'g, G>,
    right: Shortcuts<'g, H>,
}

impl<'g, G: Group + 'g, H: Group<Uint = G::Uint> + 'g> Factors<'g, G, H> {
    fn of(group: &Product<G, H>, kit: impl Kit) -> Result<Shortcuts<'g, Product<G, H>>, Error> {
        Ok(Shortcuts::new(Self {
            left: group.left.shortcuts(kit)?,
            right: group.right.shortcuts(kit)?,
        }))
    }
}

impl<'g, G: Group + 'g, H: Group<Uint = G::Uint> + 'g> Atlas<'g, Product<G, H>>
    for Factors<'g, G, H>
{
    fn chart_vartime(
        &self,
        group: &Product<G, H>,
        powers: &[PrimePower],
    ) -> Result<Box<dyn HallChart<Product<G, H>> + 'g>, Error> {
        let mut exponents = vec![Vec::new(); powers.len()];
        let left = factor_chart(&group.left, &self.left, powers, &mut exponents)?;
        let right = factor_chart(&group.right, &self.right, powers, &mut exponents)?;
        Ok(Box::new(Concatenation { left, right, exponents }))
    }

    fn charts_primes_together(&self) -> bool {
        self.left.atlas().charts_primes_together() && self.right.atlas().charts_primes_together()
    }

    fn table_size(&self) -> usize {
        self.left.atlas().table_size() + self.right.atlas().table_size()
    }

    fn order_exponent(
        &self,
        group: &Product<G, H>,
        (g, h): &(G::Element, H::Element),
        prime: &G::Uint,
        _: u32,
    ) -> Result<u32, Error> {
        let left = factor_order_exponent(&group.left, &self.left, g, prime)?;
        let right = factor_order_exponent(&group.right, &self.right, h, prime)?;
        Ok(u32::conditional_select(&left, &right, right.ct_gt(&left)))
    }

    /// Only at a prime of one factor alone. Whether (g, h) and (a·g, b·h) are independent is the decisional
    /// Diffie–Hellman problem, which neither factor can answer.
    fn sylow_basis_vartime(
        &self,
        Product { left, right, .. }: &Product<G, H>,
        prime: &Integer,
    ) -> Result<Option<Vec<SylowGenerator<(G::Element, H::Element)>>>, Error> {
        let (Some(left_rank), Some(_)) = (left.rank(), right.rank()) else { return Ok(None) };
        if valuation(right, prime) == 0 {
            let embed = |generator: SylowGenerator<_>| generator.map(|g| (g, right.identity()));
            let basis = self.left.atlas().sylow_basis_vartime(left, prime)?;
            Ok(basis.map(|basis| basis.into_iter().map(embed).collect()))
        } else if valuation(left, prime) == 0 {
            let embed = |generator: SylowGenerator<_>| generator.map(|h| (left.identity(), h));
            let trivial =
                vec![SylowGenerator { element: right.identity(), exponent: 0 }; left_rank];
            let basis = self.right.atlas().sylow_basis_vartime(right, prime)?;
            Ok(basis.map(|basis| trivial.into_iter().chain(basis).map(embed).collect()))
        } else {
            Ok(None)
        }
    }

    fn are_independent_vartime(
        &self,
        Product { left, right, .. }: &Product<G, H>,
        prime: &Integer,
        socle: &[&(G::Element, H::Element)],
    ) -> Result<bool, Error> {
        let (in_left, in_right): (Vec<_>, Vec<_>) = socle.iter().map(|(g, h)| (g, h)).unzip();
        if valuation(right, prime) == 0 {
            self.left.atlas().are_independent_vartime(left, prime, &in_left)
        } else {
            self.right.atlas().are_independent_vartime(right, prime, &in_right)
        }
    }
}

/// The power of a prime in a group's exponent.
fn valuation(group: &impl Group, prime: &Integer) -> u32 {
    Integer::new(group.exponent().words()).split_power_vartime(prime).0
}

/// [`Atlas::order_exponent`] in a factor, whose exponent may lack the prime.
fn factor_order_exponent<'g, G: Group + 'g>(
    group: &G,
    shortcuts: &Shortcuts<'g, G>,
    element: &G::Element,
    prime: &G::Uint,
) -> Result<u32, Error> {
    match valuation(group, &Integer::trimmed_vartime(prime.words())) {
        0 => Ok(0),
        bound => shortcuts.atlas().order_exponent(group, element, prime, bound),
    }
}

/// A factor's chart at those of the primes that it has. Appends its slots to each prime's `exponents`.
fn factor_chart<'g, G: Group + 'g>(
    group: &G,
    shortcuts: &Shortcuts<'g, G>,
    powers: &[PrimePower],
    exponents: &mut [Vec<u32>],
) -> Result<Box<dyn HallChart<G> + 'g>, Error> {
    let own_power =
        |&PrimePower { prime, .. }| PrimePower { prime, exponent: valuation(group, &prime.into()) };
    let own: Vec<_> = powers.iter().map(own_power).filter(|power| power.exponent > 0).collect();
    let chart = shortcuts.chart_vartime(group, &own)?;
    let mut rows = own.iter().zip(chart.exponents()).peekable();
    for (power, all) in powers.iter().zip(exponents) {
        let end = all.len() + chart.slots(group);
        if let Some((_, row)) = rows.next_if(|(own, _)| own.prime == power.prime) {
            all.extend(row);
        }
        // The slots that a chart leaves out have no ℓ-part.
        all.resize(end, 0);
    }
    Ok(chart)
}

/// The coordinates in G, and then those in H.
struct Concatenation<'g, G, H> {
    left: Box<dyn HallChart<G> + 'g>,
    right: Box<dyn HallChart<H> + 'g>,
    exponents: Vec<Vec<u32>>,
}

impl<G: Group, H: Group<Uint = G::Uint>> HallChart<Product<G, H>> for Concatenation<'_, G, H> {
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
        all.extend(self.right.coordinates(&group.right, h, timing)?);
        Ok(all)
    }

    fn combine(&self, group: &Product<G, H>, coordinates: &[Integer]) -> (G::Element, H::Element) {
        let (left, right) = coordinates.split_at(self.left.slots(&group.left));
        (self.left.combine(&group.left, left), self.right.combine(&group.right, right))
    }
}
