//! The [`GroupLaw`] of a solver's group.

use num_bigint::BigUint;
use root_extract::group::{ConstantTimeGroup, Group, Solver};

use super::group::{Notation, rank};
use crate::fault::Fault;
use crate::integer::{narrow, narrow_all, widen};
use crate::request::Member;
use crate::settings::Settings;
use crate::verify::GroupLaw;

type Checked<T> = Result<T, root_extract::Error>;
type Combines<'g, G, E> = fn(&Solver<'g, G>, &E, &[E], &[<G as Group>::Uint]) -> bool;
type IsBasis<'g, G, E> = fn(&Solver<'g, G>, &[E]) -> Checked<bool>;
type BasisTest<'s, E> = &'s dyn Fn(&[E]) -> bool;

/// A solver's checks, from its constant-time methods or from its `_vartime` ones.
pub(super) struct Checks<'s, 'g, G: Group> {
    solver: &'s Solver<'g, G>,
    notation: &'s dyn Notation<G::Element>,
    combines: Combines<'g, G, G::Element>,
    is_basis: IsBasis<'g, G, G::Element>,
    order: fn(&Solver<'g, G>, &G::Element) -> Checked<G::Uint>,
    /// Whether the group is (Z/N)², for its exponent N.
    pub is_full_torsion: bool,
    /// A test of a basis that is cheaper than the solver's, which takes logs.
    pub basis_test: Option<BasisTest<'s, G::Element>>,
}

impl<'s, 'g, G: Group> Checks<'s, 'g, G> {
    pub(super) fn new(
        solver: &'s Solver<'g, G>,
        notation: &'s dyn Notation<G::Element>,
        settings: Settings,
    ) -> Self
    where
        G: ConstantTimeGroup,
    {
        let vartime = Self::new_vartime(solver, notation);
        if !settings.constant_time {
            return vartime;
        }
        Self {
            combines: |solver, sum, terms, scalars| solver.verify_log(sum, terms, scalars).into(),
            is_basis: |solver, basis| solver.verify(&[], basis).map(bool::from),
            order: Solver::order,
            ..vartime
        }
    }

    pub(super) fn new_vartime(
        solver: &'s Solver<'g, G>,
        notation: &'s dyn Notation<G::Element>,
    ) -> Self {
        Self {
            solver,
            notation,
            combines: Solver::verify_log_vartime,
            is_basis: |solver, basis| solver.verify_vartime(&[], basis),
            order: Solver::order_vartime,
            is_full_torsion: false,
            basis_test: None,
        }
    }

    fn read(&self, member: &Member) -> Result<G::Element, Fault> {
        self.notation.read(member).ok_or(Fault::OffCurve(0))
    }
}

impl<G: Group> GroupLaw for Checks<'_, '_, G> {
    fn rank(&self) -> usize {
        rank(self.solver.group())
    }

    fn exponent(&self) -> BigUint {
        widen(&self.solver.group().exponent())
    }

    fn is_full_torsion(&self) -> bool {
        self.is_full_torsion
    }

    fn combines(&self, sum: Option<&Member>, terms: &[Member], scalars: &[BigUint]) -> bool {
        let sum = sum.map_or_else(|| Ok(self.solver.group().identity()), |sum| self.read(sum));
        match (sum, self.notation.read_all(&mut terms.iter())) {
            (Ok(sum), Ok(terms)) => {
                (self.combines)(self.solver, &sum, &terms, &narrow_all(scalars))
            }
            _ => false,
        }
    }

    fn are_roots(
        &self,
        point: &Member,
        k: &BigUint,
        roots: &mut dyn Iterator<Item = Member>,
    ) -> bool {
        let group = self.solver.group();
        let k = narrow(k);
        let Ok(point) = self.read(point) else { return false };
        let is_root = |root: G::Element| {
            (group.contains(&root) & group.equal(&group.multiply_vartime(&root, &k), &point)).into()
        };
        roots.map(|root| self.read(&root)).all(|root| root.is_ok_and(is_root))
    }

    fn is_basis(&self, members: &[Member]) -> Result<bool, Fault> {
        let basis = self.notation.read_all(&mut members.iter())?;
        match self.basis_test {
            Some(test) => Ok(test(&basis)),
            None => Ok((self.is_basis)(self.solver, &basis)?),
        }
    }

    fn order(&self, member: &Member) -> Result<BigUint, Fault> {
        Ok(widen(&(self.order)(self.solver, &self.read(member)?)?))
    }

    fn has_order(&self, member: &Member, order: &BigUint) -> Result<bool, Fault> {
        Ok(self.solver.verify_order_vartime(&self.read(member)?, &narrow(order))?)
    }
}
