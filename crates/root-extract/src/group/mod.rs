//! Root extraction in any finite abelian group.
//!
//! A [`Solver`] takes the coordinates of each element in the group's [charts](Chart), solves there
//! prime by prime, and joins the answers by the Chinese remainder theorem. A curve and a product of
//! cyclic groups chart all their primes at once, so k primes cost about log k times what one does.
//!
//! | | Groups | Secret | Primes where a chart is needed |
//! | --- | --- | --- | --- |
//! | Plain methods | [`ConstantTimeGroup`] | Elements, coefficients, k and answers | below 2^16 |
//! | `_vartime` methods | any [`Group`] | nothing | below 2^52 |
//!
//! Both give the same answers, from the same generator too. The `_vartime` methods need no chart at a
//! prime above 2^32 to find a basis, or to solve equations whose coefficients are independent modulo
//! it. That holds on curves, in a [`CyclicProduct`], and in any group that states the rank 1.

mod all_roots;
mod large;
mod log;
mod order;
mod primes;
mod root;
mod solve;
mod span;
mod structure;
mod verify;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use once_cell::race::OnceBox;
use ph2d::group::HallChart;
pub use ph2d::group::{
    Chart, ConstantTimeGroup, CurveGroup, CyclicProduct, Group, Over, Product, RationalPoints,
    Units,
};
use ph2d::internal::{ByPrime, Wiped};
use zeroize::Zeroize;
use zle_arith::Natural;
use zle_arith::internal::{Integer, PrimePower, Timing};

use self::large::LargePart;
use self::primes::{Exponent, require_factored, within_limit};
use self::structure::Structure;
use crate::error::Error;
use crate::sylow::{Row, sylow};

/// How many sets of primes keep their charts. Each k of a root may need another.
const KEPT_CHARTS: usize = 32;

/// Solves problems in one group, and keeps what it learns about the group for the next.
///
/// It factors the exponent and builds its charts when a problem first needs them. That depends on
/// the group alone. A solver may be shared between threads. `'g` is how long the group's own
/// borrows last: `'static` for a group that has none.
///
/// A *basis* is a list of elements whose cyclic groups have the [orders](Self::orders_vartime) of
/// the group's slots, and whose direct sum is the group.
pub struct Solver<'g, G: Group + 'g> {
    group: G,
    exponent: Exponent,
    /// The first is for all the primes. They are only ever filled, so threads need no lock.
    charts: [OnceBox<Arc<Charted<'g, G>>>; KEPT_CHARTS],
    /// For a group that charts one prime at a time.
    prime_charts: OnceBox<PrimeChart<'g, G>>,
}

/// A link in the list of the primes that have been charted.
struct PrimeChart<'g, G: Group> {
    prime: u64,
    chart: Arc<dyn Chart<G> + 'g>,
    next: OnceBox<Self>,
}

/// The group at some of its primes: the way to coordinates, and the algebra on them.
struct Charted<'g, G: Group> {
    chart: Box<dyn HallChart<G> + 'g>,
    structure: Structure,
}

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// A solver for `group`. No work is done yet.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInput`], if the group's exponent is zero.
    pub fn new(group: G) -> Result<Self, Error> {
        Self::with_factor_hints(group, &[])
    }

    /// The same, with numbers that may share a factor with the exponent, beside the group's own.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_factor_hints(group: G, hints: &[G::Uint]) -> Result<Self, Error> {
        let exponent = group.exponent();
        if exponent == G::Uint::default() {
            return Err(ph2d::Error::ZeroOrder.into());
        }
        let hints = Integer::list(&[hints, &group.factor_hints()].concat());
        let exponent = Exponent::new(Integer::trimmed_vartime(exponent.words()), hints);
        Ok(Self {
            group,
            exponent,
            charts: [const { OnceBox::new() }; KEPT_CHARTS],
            prime_charts: OnceBox::new(),
        })
    }

    /// The group.
    pub fn group(&self) -> &G {
        &self.group
    }

    /// The order of each element of a basis. Leaks only the group.
    ///
    /// For a group that does not fix its slots they are the invariant factors, the largest first.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`], if a chart cannot be built at every prime.
    pub fn orders_vartime(&self) -> Result<Vec<G::Uint>, Error> {
        let (powers, large) = self.partition(Timing::Variable)?;
        let order = |(slot, small): (_, &Integer)| {
            large
                .iter()
                .fold(small.clone(), |order, part| order.mul_vartime(&part.order(slot)))
                .to()
        };
        Ok(self.charted(&powers)?.structure.orders.iter().enumerate().map(order).collect())
    }

    /// The primes that are charted, and the parts at those where that is dear and can be avoided.
    fn partition(&self, timing: Timing) -> Result<(Vec<PrimePower>, Vec<LargePart<'_, G>>), Error> {
        let (factors, mut powers, mut large) = (self.exponent.factors(), Vec::new(), Vec::new());
        require_factored(factors)?;
        for (prime, exponent) in &factors.prime_powers {
            let is_large =
                timing == Timing::Variable && prime.bit_length_vartime() > timing.log_prime_bits();
            match is_large.then(|| self.group.basis_without_chart_vartime(prime)).flatten() {
                Some(generators) => {
                    large.push(LargePart { group: &self.group, prime: prime.clone(), generators })
                }
                None => powers.push(within_limit(prime, *exponent, timing)?),
            }
        }
        Ok((powers, large))
    }

    #[inline(never)]
    fn charted(&self, powers: &[PrimePower]) -> Result<Arc<Charted<'g, G>>, Error> {
        if let Some(known) = self
            .charts
            .iter()
            .filter_map(OnceBox::get)
            .find(|known| known.structure.powers == powers)
        {
            return Ok(known.clone());
        }
        let chart = match self.group.hall_chart_vartime(powers)? {
            Some(chart) => chart,
            None => {
                let charts = powers.iter().map(|power| self.prime_chart(power.prime));
                Box::new(ByPrime::new(&self.group, powers, charts.collect::<Result<_, _>>()?)?)
            }
        };
        let structure = Structure::new(
            &self.exponent.value,
            powers,
            chart.exponents(),
            self.group.rank(),
            sylow::<G::Uint>,
        )?;
        let charted = Arc::new(Charted { chart, structure });
        let is_whole = Integer::product_vartime(&PrimePower::values(powers)) == self.exponent.value;
        let places = if is_whole { &self.charts[..1] } else { &self.charts[1..] };
        // If no place is free, the chart is built again when it is next needed.
        places.iter().find(|place| place.set(Box::new(charted.clone())).is_ok());
        Ok(charted)
    }

    fn prime_chart(&self, prime: u64) -> Result<Arc<dyn Chart<G> + 'g>, ph2d::Error> {
        let mut place = &self.prime_charts;
        loop {
            let link = place.get_or_try_init(|| {
                let chart = self.group.chart_vartime(prime);
                chart.map(|chart| {
                    Box::new(PrimeChart { prime, chart: chart.into(), next: OnceBox::new() })
                })
            })?;
            if link.prime == prime {
                return Ok(link.chart.clone());
            }
            place = &link.next;
        }
    }

    fn wiped(&self, element: G::Element) -> Wiped<'_, G> {
        Wiped::new(&self.group, element)
    }

    /// The coordinates of each element.
    #[inline(never)]
    fn coordinates(
        &self,
        charted: &Charted<'g, G>,
        elements: &[&G::Element],
        timing: Timing,
    ) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::with_capacity(elements.len());
        for element in elements {
            rows.push(charted.chart.coordinates(&self.group, element, timing)?);
        }
        Ok(rows)
    }

    #[inline(never)]
    fn require_member(&self, element: &G::Element) -> Result<(), Error> {
        Ok(ph2d::internal::require_member(self.group.contains(element))?)
    }

    /// Taking coordinates tests membership, often for nothing. If the work failed before that, an
    /// element outside the group is still the first thing to report.
    #[inline(never)]
    fn blame_outsider(&self, elements: &[&G::Element], error: Error) -> Error {
        let is_valid = matches!(error, Error::NoSolution(_))
            || elements.iter().all(|element| self.require_member(element).is_ok());
        if is_valid { error } else { Error::NotInGroup }
    }
}

impl<'g, G: Group + fmt::Debug + 'g> fmt::Debug for Solver<'g, G> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("group", &self.group).finish_non_exhaustive()
    }
}

/// `point` = Σ `coefficients[i]`·P_i, for an unknown basis P. `Debug` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equation<E, U> {
    /// The left side.
    pub point: E,
    /// One for each slot of a basis. They need not be reduced.
    pub coefficients: Vec<U>,
}

impl<E, U> Equation<E, U> {
    /// `point` = Σ `coefficients[i]`·P_i.
    pub fn new(point: E, coefficients: impl Into<Vec<U>>) -> Self {
        Self { point, coefficients: coefficients.into() }
    }
}

impl<E: Zeroize, U: Zeroize> Zeroize for Equation<E, U> {
    fn zeroize(&mut self) {
        self.point.zeroize();
        self.coefficients.zeroize();
    }
}
