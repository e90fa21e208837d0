//! The shortcuts of a group, seen through a wrapper of it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use rand_core::Rng;
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::hall::HallChart;
use super::shortcuts::{Atlas, Claim, SylowGenerator, Verdict};
use super::{Group, Kit, Shortcuts};
use crate::Error;

impl<'g, W: Group + ?Sized + 'g> Shortcuts<'g, W> {
    /// The shortcuts of a `wrapper` that is the same group as the one inside it, under other types.
    ///
    /// `inner` finds that group, and `unwrap` and `wrap` convert elements. With an element type of its own,
    /// `struct Key(Point<F>)`, a wrapper `struct Keys<F>(CurveGroup<F>)` has in its `impl Group`:
    ///
    /// ```text
    /// fn shortcuts<'g>(&self, kit: impl Kit) -> Result<Shortcuts<'g, Self>, Error> where Self: 'g {
    ///     Shortcuts::of_wrapper(self, kit, |keys| &keys.0, |key| &key.0, Key)
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InconsistentGroup`], unless both state the same [exponent](Group::exponent) and
    /// [rank](Group::rank).
    pub fn of_wrapper<G: Group<Uint = W::Uint> + 'g>(
        wrapper: &W,
        kit: impl Kit,
        inner: fn(&W) -> &G,
        unwrap: fn(&W::Element) -> &G::Element,
        wrap: fn(G::Element) -> W::Element,
    ) -> Result<Self, Error> {
        let group = inner(wrapper);
        if wrapper.exponent() != group.exponent() || wrapper.rank() != group.rank() {
            return Err(Error::InconsistentGroup);
        }
        Ok(Self::new(Wrapped { own: group.shortcuts(kit)?, inner, unwrap, wrap }))
    }
}

/// The shortcuts or a chart of G, with the conversions that make them those of W.
struct Wrapped<T, W: Group + ?Sized, G: Group> {
    own: T,
    inner: fn(&W) -> &G,
    unwrap: fn(&W::Element) -> &G::Element,
    wrap: fn(G::Element) -> W::Element,
}

impl<T, W: Group + ?Sized, G: Group<Uint = W::Uint>> Wrapped<T, W, G> {
    fn claims<'a>(&self, equations: &[Claim<'a, W>]) -> Vec<Claim<'a, G>> {
        equations.iter().map(|&(point, row)| ((self.unwrap)(point), row)).collect()
    }
}

impl<'g, W, G> Atlas<'g, W> for Wrapped<Shortcuts<'g, G>, W, G>
where
    W: Group + ?Sized + 'g,
    G: Group<Uint = W::Uint> + 'g,
{
    fn chart_vartime(
        &self,
        group: &W,
        powers: &[PrimePower],
    ) -> Result<Box<dyn HallChart<W> + 'g>, Error> {
        let Self { inner, unwrap, wrap, .. } = *self;
        let own = self.own.chart_vartime(inner(group), powers)?;
        Ok(Box::new(Wrapped { own, inner, unwrap, wrap }))
    }

    fn charts_primes_together(&self) -> bool {
        self.own.atlas().charts_primes_together()
    }

    fn table_size(&self) -> usize {
        self.own.atlas().table_size()
    }

    fn order_exponent(
        &self,
        group: &W,
        element: &W::Element,
        prime: &W::Uint,
        bound: u32,
    ) -> Result<u32, Error> {
        self.own.atlas().order_exponent((self.inner)(group), (self.unwrap)(element), prime, bound)
    }

    fn sylow_basis_vartime(
        &self,
        group: &W,
        prime: &Integer,
    ) -> Result<Option<Vec<SylowGenerator<W::Element>>>, Error> {
        let basis = self.own.atlas().sylow_basis_vartime((self.inner)(group), prime)?;
        Ok(basis.map(|basis| basis.into_iter().map(|generator| generator.map(self.wrap)).collect()))
    }

    fn are_independent_vartime(
        &self,
        group: &W,
        prime: &Integer,
        socle: &[&W::Element],
    ) -> Result<bool, Error> {
        let socle: Vec<_> = socle.iter().copied().map(self.unwrap).collect();
        self.own.atlas().are_independent_vartime((self.inner)(group), prime, &socle)
    }

    fn log(
        &self,
        group: &W,
        powers: &[PrimePower],
        element: &W::Element,
        basis: [&W::Element; 2],
        timing: Timing,
    ) -> Result<Option<Vec<Integer>>, Error> {
        let Self { inner, unwrap, .. } = *self;
        self.own.atlas().log(inner(group), powers, unwrap(element), basis.map(unwrap), timing)
    }

    fn root(
        &self,
        element: &W::Element,
        k: &W::Uint,
        rng: Option<&mut dyn Rng>,
        timing: Timing,
    ) -> Option<Verdict<W::Element>> {
        Some(self.own.atlas().root((self.unwrap)(element), k, rng, timing)?.map(self.wrap))
    }

    fn solve(
        &self,
        equations: &[Claim<'_, W>],
        rng: Option<&mut dyn Rng>,
        timing: Timing,
    ) -> Option<Verdict<[W::Element; 2]>> {
        let verdict = self.own.atlas().solve(&self.claims(equations), rng, timing)?;
        Some(verdict.map(|basis| basis.map(self.wrap)))
    }

    fn solve_each(
        &self,
        equations: &[Claim<'_, W>],
        store: &mut dyn FnMut(usize, [W::Element; 2]),
    ) {
        let mut store = |index, basis: [_; 2]| store(index, basis.map(self.wrap));
        self.own.atlas().solve_each(&self.claims(equations), &mut store);
    }
}

impl<W: Group + ?Sized, G: Group> HallChart<W> for Wrapped<Box<dyn HallChart<G> + '_>, W, G> {
    fn exponents(&self) -> &[Vec<u32>] {
        self.own.exponents()
    }

    fn coordinates(
        &self,
        group: &W,
        element: &W::Element,
        timing: Timing,
    ) -> Result<Vec<Integer>, Error> {
        self.own.coordinates((self.inner)(group), (self.unwrap)(element), timing)
    }

    fn combine(&self, group: &W, coordinates: &[Integer]) -> W::Element {
        (self.wrap)(self.own.combine((self.inner)(group), coordinates))
    }
}
