//! Coordinates at several primes at once.
//!
//! The *Hall subgroup* for a set of primes is the product of their ℓ-parts. Any group has a chart of
//! it, made of one [`Chart`] for each prime. A group that can do better supplies its own.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use subtle::Choice;
use zeroize::Zeroizing;
use zle_arith::Natural;
use zle_arith::internal::{Crt, Integer, PrimePower, ProductTree, Timing, declassify};

use super::wiped::Wiped;
use super::{Chart, Group, HallChart};
use crate::error::Error;

/// Makes it public whether a value is in the group.
pub fn require_member(is_member: Choice) -> Result<(), Error> {
    if declassify(is_member, "whether an element is in the group") {
        Ok(())
    } else {
        Err(Error::OutsideSpan)
    }
}

/// (E/m)·`element` for each factor m of a tree, whose product divides the group's exponent E.
pub fn components<'a, G: Group + ?Sized>(
    group: &'a G,
    element: &G::Element,
    tree: &ProductTree,
) -> Vec<Wiped<'a, G>> {
    if tree.is_empty() {
        return Vec::new();
    }
    let multiply = |element: &G::Element, k: &Integer| {
        Wiped::new(group, group.multiply_vartime(element, &k.to()))
    };
    let cofactor = Integer::new(group.exponent().words()).quotient_vartime(tree.product());
    tree.split(multiply(element, &cofactor), &|element, k| multiply(element, k))
}

/// A [`Chart`] for each prime.
#[allow(missing_debug_implementations, reason = "charts have none")]
pub struct ByPrime<'g, G: Group + ?Sized> {
    charts: Vec<Arc<dyn Chart<G> + 'g>>,
    exponents: Vec<Vec<u32>>,
    joining: Joining,
}

impl<'g, G: Group + ?Sized + 'g> ByPrime<'g, G> {
    /// `charts` has the chart at each of the `powers`.
    pub fn new(
        group: &G,
        powers: &[PrimePower],
        charts: Vec<Arc<dyn Chart<G> + 'g>>,
    ) -> Result<Self, Error> {
        let mut exponents = Vec::new();
        for (power, chart) in powers.iter().zip(&charts) {
            let is_too_long = group.rank().is_some_and(|rank| chart.exponents().len() > rank);
            if is_too_long || chart.exponents().iter().any(|&exponent| exponent > power.exponent) {
                return Err(Error::InconsistentGroup);
            }
            exponents.push(chart.exponents().to_vec());
        }
        let joining = Joining::new(&Integer::new(group.exponent().words()), powers);
        Ok(Self { charts, exponents, joining })
    }
}

impl<'g, G: Group + ?Sized + 'g> HallChart<G> for ByPrime<'g, G> {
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
        Ok(self.joining.join(&rows))
    }

    fn combine(&self, group: &G, coordinates: &[Integer]) -> G::Element {
        let terms = self.charts.iter().zip(&self.joining.powers).map(
            |(chart, &PrimePower { prime, .. })| {
                let reduce = |(x, &exponent): (&Integer, _)| {
                    x.modulo(&PrimePower { prime, exponent }.value()).to()
                };
                chart.combine(
                    group,
                    &Zeroizing::new(
                        coordinates.iter().zip(chart.exponents()).map(reduce).collect::<Vec<_>>(),
                    ),
                )
            },
        );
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

    fn join(&self, rows: &[Vec<Integer>]) -> Vec<Integer> {
        let mut sums = vec![self.crt.zero(); rows.iter().map(Vec::len).max().unwrap_or(0)];
        for (index, (row, (modulus, scale))) in rows.iter().zip(&self.scales).enumerate() {
            for (sum, coordinate) in sums.iter_mut().zip(row) {
                self.crt.add(sum, index, coordinate.mul_mod(scale, modulus).words());
            }
        }
        sums.iter().map(|sum| self.crt.reduce(sum)).collect()
    }
}
