//! Root extraction in any finite abelian group.
//!
//! A [`Solver`] takes the coordinates of each element in the group's [charts](Chart), solves there
//! prime by prime, and joins the answers by the Chinese remainder theorem. A curve and a product of
//! cyclic groups chart all their primes at once, so k primes cost about log k times what one does. In a
//! curve's E\[ℓ^e\] the solver takes the paper's algorithms, and gives the answers of an
//! [`Extractor`](crate::Extractor). There it builds tables once enough problems have come, and
//! [`solve_each`](Solver::solve_each) fills the vector lanes.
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
mod kit;
mod large;
mod log;
mod order;
mod primes;
mod root;
mod solve;
mod span;
mod structure;
mod torsion;
mod verify;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use once_cell::race::OnceBox;
pub use ph2d::group::{
    Chart, ConstantTimeGroup, CurveGroup, CyclicProduct, Group, Kit, Over, Product, RationalPoints,
    Shortcuts, Units,
};
use ph2d::internal::{HallChart, Wiped};
use rand_core::Rng;
use zeroize::Zeroize;
use zle_arith::Natural;
use zle_arith::internal::{Integer, PrimePower, Timing};

use self::kit::SolverKit;
use self::large::LargePart;
use self::primes::{Exponent, require_factored, within_limit};
use self::structure::Structure;
use crate::error::Error;
use crate::sylow::{Row, sylow};

/// A constant-time method takes logs at the primes of up to this many bits.
pub const LOG_PRIME_BITS: u32 = Timing::Constant.chart_prime_bits();
/// A `_vartime` method takes logs at the primes of up to this many bits.
pub const LOG_PRIME_BITS_VARTIME: u32 = Timing::Variable.chart_prime_bits();

/// How many sets of primes keep their charts. Each k of a root may need another.
const KEPT_CHARTS: usize = 32;

/// Solves problems in one group, and keeps what it learns about the group for the next.
///
/// It factors the exponent and builds its charts when a problem first needs them. That depends on
/// the group alone, and no answer depends on the problems before it. A solver may be shared between threads. `'g` is how long the group's own
/// borrows last: `'static` for a group that has none.
///
/// A *basis* is a list of elements whose cyclic groups have the [orders](Self::orders_vartime) of
/// the group's slots, and whose direct sum is the group.
pub struct Solver<'g, G: Group + 'g> {
    group: G,
    exponent: Exponent,
    shortcuts: Shortcuts<'g, G>,
    /// The first place is kept for the chart at all the primes. Places are only ever filled, so threads need no lock.
    charts: [OnceBox<Arc<Charted<'g, G>>>; KEPT_CHARTS],
}

/// The group at some of its primes: the way to coordinates, and the algebra on them.
struct Charted<'g, G: Group> {
    chart: Box<dyn HallChart<G> + 'g>,
    structure: Structure,
}

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// A solver for `group`. It builds no chart yet.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInput`], if the group's exponent is zero or its [shortcuts](Group::shortcuts) fail.
    pub fn new(group: G) -> Result<Self, Error> {
        Self::with_factor_hints(group, &[])
    }

    /// A solver that is given numbers which may share a factor with the exponent, beside the group's own
    /// [hints](Group::factor_hints).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInput`], if the group's exponent is zero or its [shortcuts](Group::shortcuts) fail.
    pub fn with_factor_hints(group: G, hints: &[G::Uint]) -> Result<Self, Error> {
        if group.exponent() == G::Uint::default() {
            return Err(ph2d::Error::ZeroOrder.into());
        }
        let shortcuts = group.shortcuts(SolverKit)?;
        Ok(Self::assemble(group, hints, shortcuts))
    }

    fn assemble(group: G, hints: &[G::Uint], shortcuts: Shortcuts<'g, G>) -> Self {
        let hints = Integer::list(&[hints, &group.factor_hints()].concat());
        let exponent = Exponent::new(Integer::trimmed_vartime(group.exponent().words()), hints);
        Self { group, exponent, shortcuts, charts: [const { OnceBox::new() }; KEPT_CHARTS] }
    }

    /// A bound on the bytes of the tables that the solver has built for a curve's E\[ℓ^e\], which grow with
    /// use. The charts of other groups are not counted.
    pub fn table_size(&self) -> usize {
        self.shortcuts.atlas().table_size()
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

    /// The primes that need a chart, and the parts at the large primes that can do without one.
    fn partition(
        &self,
        timing: Timing,
    ) -> Result<(Vec<PrimePower>, Vec<LargePart<'_, 'g, G>>), Error> {
        if timing == Timing::Constant {
            return Ok((self.exponent.powers(timing)?, Vec::new()));
        }
        let factors = self.exponent.factors();
        require_factored(factors)?;
        let mut powers = Vec::new();
        let mut large = Vec::new();
        for (prime, exponent) in &factors.prime_powers {
            if prime.bit_length_vartime() > timing.log_prime_bits()
                && let Some(generators) =
                    self.shortcuts.atlas().sylow_basis_vartime(&self.group, prime)?
            {
                large.push(LargePart { solver: self, prime, generators });
            } else {
                powers.push(within_limit(prime, *exponent, timing)?);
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
        let chart = self.shortcuts.chart_vartime(&self.group, powers)?;
        let structure = Structure::new(
            &self.exponent.value,
            powers,
            chart.exponents(),
            chart.slots(&self.group),
            sylow::<G::Uint>,
        )?;
        let charted = Arc::new(Charted { chart, structure });
        let is_whole = Integer::product_vartime(&PrimePower::values(powers)) == self.exponent.value;
        let places = if is_whole { &self.charts[..1] } else { &self.charts[1..] };
        // If no place is free, the chart is built again when it is next needed.
        places.iter().find(|place| place.set(Box::new(charted.clone())).is_ok());
        Ok(charted)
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

    /// Membership is tested while coordinates are taken, where it often costs nothing. If the work failed before that, an
    /// element outside the group is still the first thing to report.
    #[inline(never)]
    fn blame_outsider(&self, elements: &[&G::Element], error: Error) -> Error {
        let is_valid = matches!(error, Error::NoSolution(_))
            || elements.iter().all(|element| self.require_member(element).is_ok());
        if is_valid { error } else { Error::NotInGroup }
    }
}

/// Lends a generator to one call, and keeps it for the next.
fn reborrow<'a>(rng: &'a mut Option<&mut dyn Rng>) -> Option<&'a mut dyn Rng> {
    rng.as_mut().map(|rng| &mut **rng as &mut dyn Rng)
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
