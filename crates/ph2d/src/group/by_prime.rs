//! The atlas of a group that has only a [`Chart`] for each prime.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use zeroize::Zeroizing;
use zle_arith::Natural;
use zle_arith::internal::{Crt, Integer, PrimePower, ProductTree, Timing};

use super::hall::{HallChart, components, reduce_at, require_member};
use super::shortcuts::{Atlas, SylowGenerator};
use super::wiped::Wiped;
use super::{Chart, Group, Kit, count_multiples};
use crate::error::Error;

/// Gives [`Group::chart_vartime`] at a prime, and may keep it for the next call.
pub type ChartSource<'g, G> =
    Box<dyn Fn(&G, u64) -> Result<Arc<dyn Chart<G> + 'g>, Error> + Send + Sync + 'g>;

/// The atlas.
pub(super) struct PrimeCharts<'g, G: Group + ?Sized>(ChartSource<'g, G>);

impl<'g, G: Group + ?Sized + 'g> PrimeCharts<'g, G> {
    pub fn new(kit: impl Kit) -> Self {
        Self(kit.chart_source())
    }

    /// The chart at a prime, once it is seen to fit the group's exponent and rank.
    fn at(&self, group: &G, power: &PrimePower) -> Result<Arc<dyn Chart<G> + 'g>, Error> {
        let chart = (self.0)(group, power.prime)?;
        let is_too_long = group.rank().is_some_and(|rank| chart.exponents().len() > rank);
        if is_too_long || chart.exponents().iter().any(|&exponent| exponent > power.exponent) {
            return Err(Error::InconsistentGroup);
        }
        Ok(chart)
    }
}

impl<'g, G: Group + ?Sized + 'g> Atlas<'g, G> for PrimeCharts<'g, G> {
    fn chart_vartime(
        &self,
        group: &G,
        powers: &[PrimePower],
    ) -> Result<Box<dyn HallChart<G> + 'g>, Error> {
        let charts: Vec<_> =
            powers.iter().map(|power| self.at(group, power)).collect::<Result<_, _>>()?;
        Ok(Box::new(Joined {
            exponents: charts.iter().map(|chart| chart.exponents().to_vec()).collect(),
            joining: Joining::new(&Integer::new(group.exponent().words()), powers),
            charts,
        }))
    }

    /// In a cyclic group, the ℓ-part of some generator has the largest order.
    fn sylow_basis_vartime(
        &self,
        group: &G,
        prime: &Integer,
    ) -> Result<Option<Vec<SylowGenerator<G::Element>>>, Error> {
        if group.rank() != Some(1) {
            return Ok(None);
        }
        let (bound, cofactor) = Integer::new(group.exponent().words()).split_power_vartime(prime);
        let mut best = SylowGenerator { element: group.identity(), exponent: 0 };
        for generator in group.generators() {
            if best.exponent < bound {
                let element = group.multiply_vartime(&generator, &cofactor.to());
                let exponent = count_multiples(group, &element, &prime.to(), bound);
                if exponent > best.exponent {
                    best = SylowGenerator { element, exponent };
                }
            }
        }
        Ok(Some(vec![best]))
    }
}

/// Charts at several primes, joined by the Chinese remainder theorem.
struct Joined<'g, G: Group + ?Sized> {
    charts: Vec<Arc<dyn Chart<G> + 'g>>,
    exponents: Vec<Vec<u32>>,
    joining: Joining,
}

impl<'g, G: Group + ?Sized + 'g> HallChart<G> for Joined<'g, G> {
    fn exponents(&self) -> &[Vec<u32>] {
        &self.exponents
    }

    fn coordinates(
        &self,
        group: &G,
        element: &G::Element,
        timing: Timing,
    ) -> Result<Vec<Integer>, Error> {
        require_member(group.contains(element))?;
        let mut rows = Vec::with_capacity(self.charts.len());
        for (chart, component) in
            self.charts.iter().zip(&components(group, element, &self.joining.tree))
        {
            let row = Zeroizing::new(match timing {
                Timing::Constant => chart.coordinates(group, component)?,
                Timing::Variable => chart.coordinates_vartime(group, component)?,
            });
            if row.len() != chart.exponents().len() {
                return Err(Error::InconsistentGroup);
            }
            rows.push(Integer::list(&row));
        }
        Ok(self.joining.join(&rows, self.slots(group)))
    }

    fn combine(&self, group: &G, coordinates: &[Integer]) -> G::Element {
        let terms = self.charts.iter().zip(&self.joining.powers).map(|(chart, power)| {
            let reduced = Zeroizing::new(reduce_at(power.prime, chart.exponents(), coordinates));
            chart.combine(group, &reduced)
        });
        Wiped::sum(group, terms).clone()
    }
}

/// From the coordinates of the [`components`] to those of the element.
struct Joining {
    powers: Vec<PrimePower>,
    tree: ProductTree,
    crt: Crt,
    /// Each ℓ^e, and the inverse of E/ℓ^e modulo it.
    scales: Vec<(Integer, Integer)>,
}

impl Joining {
    fn new(exponent: &Integer, powers: &[PrimePower]) -> Self {
        let moduli = PrimePower::values(powers);
        let scale = |modulus: &Integer| {
            (modulus.clone(), exponent.quotient_vartime(modulus).invert_mod(modulus).0)
        };
        Self {
            powers: powers.to_vec(),
            tree: ProductTree::new_vartime(&moduli),
            crt: Crt::new_vartime(exponent, &moduli),
            scales: moduli.iter().map(scale).collect(),
        }
    }

    fn join(&self, rows: &[Vec<Integer>], slots: usize) -> Vec<Integer> {
        let mut sums = vec![self.crt.zero(); slots];
        for (index, (row, (modulus, scale))) in rows.iter().zip(&self.scales).enumerate() {
            for (sum, coordinate) in sums.iter_mut().zip(row) {
                self.crt.add(sum, index, coordinate.mul_mod(scale, modulus).words());
            }
        }
        sums.iter().map(|sum| self.crt.reduce(sum)).collect()
    }
}
