//! Everything that a group knows beyond its law, as one value.
//!
//! A solver asks a group for its [`Atlas`] once. So a product or a wrapper passes on all the abilities of
//! its parts by passing on that one value, and a new ability is added here and not to [`Group`].

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;

use fp2::Field;
use rand_core::Rng;
use ss_curve::Torsion;
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::by_prime::{ChartSource, PrimeCharts};
use super::hall::{AtPrime, HallChart, NoPrimes};
use super::{Chart, CurveGroup, Group, count_multiples, split_order};
use crate::Error;

/// What a group knows beyond its law: charts at many primes at once, tables, bases and orders that take no
/// log, and the algorithms that are tuned for it. See [`Group::shortcuts`].
pub struct Shortcuts<'g, G: Group + ?Sized> {
    atlas: Box<dyn Atlas<'g, G> + 'g>,
    /// Whether their charts are those of [`Group::chart_vartime`], which then cannot come from them.
    pub(super) is_default: bool,
}

/// The algorithms and caches that a solver brings to [`Group::shortcuts`]. A wrapper only passes it on.
///
/// It cannot be implemented outside this crate and `root-extract`.
pub trait Kit: Copy {
    /// The solver's own shortcuts in E\[ℓ^e\]. The paper's algorithms are in the crate above this one.
    #[doc(hidden)]
    fn for_torsion<'g, F: Field + 'g>(
        self,
        torsion: Torsion<F>,
    ) -> Option<Shortcuts<'g, CurveGroup<F>>>;

    /// Where a group that charts one prime at a time gets its charts. By default none is kept.
    #[doc(hidden)]
    fn chart_source<'g, G: Group + ?Sized + 'g>(self) -> ChartSource<'g, G> {
        Box::new(|group, prime| Ok(group.chart_vartime(prime)?.into()))
    }
}

/// The kit of a caller who solves nothing.
#[derive(Clone, Copy)]
pub(super) struct ChartsOnly;

impl Kit for ChartsOnly {
    fn for_torsion<'g, F: Field + 'g>(self, _: Torsion<F>) -> Option<Shortcuts<'g, CurveGroup<F>>> {
        None
    }
}

impl<'g, G: Group + ?Sized + 'g> Shortcuts<'g, G> {
    #[doc(hidden)]
    pub fn new(atlas: impl Atlas<'g, G> + 'g) -> Self {
        Self { atlas: Box::new(atlas), is_default: false }
    }

    /// The shortcuts of a group that has only [`Group::chart_vartime`].
    pub(super) fn by_prime(kit: impl Kit) -> Self {
        Self { is_default: true, ..Self::new(PrimeCharts::new(kit)) }
    }

    #[doc(hidden)]
    pub fn atlas(&self) -> &dyn Atlas<'g, G> {
        &*self.atlas
    }

    /// [`Atlas::chart_vartime`], where there may also be no prime.
    #[doc(hidden)]
    pub fn chart_vartime(
        &self,
        group: &G,
        powers: &[PrimePower],
    ) -> Result<Box<dyn HallChart<G> + 'g>, Error> {
        if powers.is_empty() {
            Ok(Box::new(NoPrimes))
        } else {
            self.atlas.chart_vartime(group, powers)
        }
    }

    /// The chart at one prime, as the public trait.
    pub(super) fn chart_at(&self, group: &G, prime: u64) -> Result<Box<dyn Chart<G> + 'g>, Error> {
        let power = PrimePower { prime, exponent: split_order(&group.exponent(), prime)?.0 };
        let chart = self.chart_vartime(group, (power.exponent > 0).then_some(power).as_slice())?;
        Ok(Box::new(AtPrime::new(group, chart, power)))
    }
}

impl<G: Group + ?Sized> fmt::Debug for Shortcuts<'_, G> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Shortcuts").finish_non_exhaustive()
    }
}

/// An element of a basis of an ℓ-part.
#[derive(Clone, Debug)]
pub struct SylowGenerator<E> {
    /// The element.
    pub element: E,
    /// Its order is ℓ to this power.
    pub exponent: u32,
}

impl<E> SylowGenerator<E> {
    /// The image under an injective homomorphism.
    pub(super) fn map<T>(self, embed: impl FnOnce(E) -> T) -> SylowGenerator<T> {
        SylowGenerator { element: embed(self.element), exponent: self.exponent }
    }
}

/// An equation: an element, and the coefficients that it is to have in a basis.
pub type Claim<'a, G> = (&'a <G as Group>::Element, &'a [<G as Group>::Uint]);

/// An answer, or why there is none. The reason is of the solver's own type, which this crate cannot name:
/// only the atlas of the solver's [`Kit`] makes one.
pub type Verdict<T> = Result<T, Box<dyn Any>>;

/// A group's charts, and its ways around them. Each method takes the group that made the atlas.
///
/// Only the charts are required. Where another method gives `None`, the solver goes through them, and they
/// find the answer or name the reason that there is none.
pub trait Atlas<'g, G: Group + ?Sized>: Send + Sync {
    /// A chart at one or more increasing primes, each given with its full power in the exponent. Its
    /// coordinates at one prime do not depend on the others. Leaks the group, and no element.
    fn chart_vartime(
        &self,
        group: &G,
        powers: &[PrimePower],
    ) -> Result<Box<dyn HallChart<G> + 'g>, Error>;

    /// Whether charting one more small prime costs less than finding the order of an element.
    fn charts_primes_together(&self) -> bool {
        false
    }

    /// The bytes of the tables that grow with use.
    fn table_size(&self) -> usize {
        0
    }

    /// The u for which an element has order `prime`^u, where `prime`^`bound` is the full power in the exponent.
    fn order_exponent(
        &self,
        group: &G,
        element: &G::Element,
        prime: &G::Uint,
        bound: u32,
    ) -> Result<u32, Error> {
        Ok(count_multiples(group, element, prime, bound))
    }

    /// A basis of the ℓ-part for any prime of the exponent, slot by slot, if that takes no log. The group then
    /// states its rank, and can tell what [is independent](Self::are_independent_vartime).
    fn sylow_basis_vartime(
        &self,
        _group: &G,
        _prime: &Integer,
    ) -> Result<Option<Vec<SylowGenerator<G::Element>>>, Error> {
        Ok(None)
    }

    /// Whether elements that such a prime kills are independent. The default is for a cyclic ℓ-part.
    fn are_independent_vartime(
        &self,
        group: &G,
        _prime: &Integer,
        socle: &[&G::Element],
    ) -> Result<bool, Error> {
        Ok(socle.len() < 2 && socle.iter().all(|element| !bool::from(group.is_identity(element))))
    }

    /// The log of an element in a basis of two, given all the `powers` of the exponent.
    fn log(
        &self,
        _group: &G,
        _powers: &[PrimePower],
        _element: &G::Element,
        _basis: [&G::Element; 2],
        _timing: Timing,
    ) -> Result<Option<Vec<Integer>>, Error> {
        Ok(None)
    }

    /// A k-th root, which with a generator is uniformly random.
    fn root(
        &self,
        _element: &G::Element,
        _k: &G::Uint,
        _rng: Option<&mut dyn Rng>,
        _timing: Timing,
    ) -> Option<Verdict<G::Element>> {
        None
    }

    /// A basis of two that satisfies every equation, which with a generator is uniformly random.
    fn solve(
        &self,
        _equations: &[Claim<'_, G>],
        _rng: Option<&mut dyn Rng>,
        _timing: Timing,
    ) -> Option<Verdict<[G::Element; 2]>> {
        None
    }

    /// Solves each equation on its own, in constant time, where that is faster together. `store` takes the
    /// index and the answer of those that it solves.
    fn solve_each(
        &self,
        _equations: &[Claim<'_, G>],
        _store: &mut dyn FnMut(usize, [G::Element; 2]),
    ) {
    }
}
