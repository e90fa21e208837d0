//! Bases that satisfy equations.

use alloc::vec;
use alloc::vec::Vec;

use ph2d::internal::Claim;
use rand_core::Rng;
use zle_arith::internal::{Integer, Timing};

use super::torsion::from_verdict;
use super::{ConstantTimeGroup, Equation, Group, Solver, reborrow};
use crate::error::{Error, require_solvable};

impl<'g, G: ConstantTimeGroup + 'g> Solver<'g, G> {
    /// A basis that satisfies every equation. The same equations always get the same one.
    ///
    /// # Errors
    ///
    /// - [`Error::NoSolution`], with no reason.
    /// - [`Error::CoefficientCount`] or [`Error::NotInGroup`], for an equation that is not valid.
    /// - [`Error::Unsupported`], for several equations when an ℓ-part has mixed orders.
    /// - [`Error::TooLarge`], if a chart cannot be built at every prime.
    pub fn solve(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
    ) -> Result<Vec<G::Element>, Error> {
        self.solve_with(equations, None, Timing::Constant)
    }

    /// A random basis that satisfies every equation. It is uniform among them, except in the
    /// ℓ-parts that have mixed orders.
    ///
    /// # Errors
    ///
    /// [`Error::NoSolution`], [`Error::CoefficientCount`], [`Error::NotInGroup`], [`Error::Unsupported`] or
    /// [`Error::TooLarge`], where [`solve`](Self::solve) gives them.
    pub fn solve_random<R: Rng + ?Sized>(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
        mut rng: &mut R,
    ) -> Result<Vec<G::Element>, Error> {
        self.solve_with(equations, Some(&mut rng), Timing::Constant)
    }

    /// What [`solve`](Self::solve) gives for each equation on its own, in order.
    ///
    /// In a curve's E\[ℓ^e\] many equations share the vector lanes of a [`Batch`](crate::Batch), whose
    /// warning about their timing holds here too.
    pub fn solve_each(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
    ) -> Vec<Result<Vec<G::Element>, Error>> {
        self.solve_each_with(equations, Timing::Constant)
    }

    /// A basis that depends on the group alone.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`], if a chart cannot be built at every prime.
    pub fn basis(&self) -> Result<Vec<G::Element>, Error> {
        self.solve(&[])
    }

    /// A basis that starts with `first`: a solution of `first` = 1·P₁.
    ///
    /// # Errors
    ///
    /// - [`Error::NoSolution`], with no reason, if no basis starts with it.
    /// - [`Error::NotInGroup`], or [`Error::NotABasis`] if the group's basis is empty.
    /// - [`Error::TooLarge`], if a chart cannot be built at every prime.
    pub fn complete_basis(&self, first: &G::Element) -> Result<Vec<G::Element>, Error> {
        self.complete_with(first, Timing::Constant)
    }
}

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// [`solve`](Self::solve) for any group, and any number of equations in mixed orders. Leaks the equations
    /// and the answer.
    ///
    /// # Errors
    ///
    /// - [`Error::NoSolution`], with its reason.
    /// - [`Error::CoefficientCount`] or [`Error::NotInGroup`], for an equation that is not valid.
    /// - [`Error::TooLarge`], if a prime is unknown, or needs a chart that cannot be built.
    pub fn solve_vartime(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
    ) -> Result<Vec<G::Element>, Error> {
        self.solve_with(equations, None, Timing::Variable)
    }

    /// [`solve_random`](Self::solve_random) for any group. Leaks the equations and the answer.
    ///
    /// # Errors
    ///
    /// [`Error::NoSolution`], [`Error::CoefficientCount`], [`Error::NotInGroup`] or [`Error::TooLarge`], where
    /// [`solve_vartime`](Self::solve_vartime) gives them.
    pub fn solve_random_vartime<R: Rng + ?Sized>(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
        mut rng: &mut R,
    ) -> Result<Vec<G::Element>, Error> {
        self.solve_with(equations, Some(&mut rng), Timing::Variable)
    }

    /// What [`solve_vartime`](Self::solve_vartime) gives for each equation on its own, in order. Leaks the
    /// equations and the answers.
    pub fn solve_each_vartime(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
    ) -> Vec<Result<Vec<G::Element>, Error>> {
        self.solve_each_with(equations, Timing::Variable)
    }

    /// [`basis`](Self::basis) for any group. Leaks the group.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`], if a prime is unknown, or needs a chart that cannot be built.
    pub fn basis_vartime(&self) -> Result<Vec<G::Element>, Error> {
        self.solve_vartime(&[])
    }

    /// [`complete_basis`](Self::complete_basis) for any group. Leaks the element and the answer.
    ///
    /// # Errors
    ///
    /// - [`Error::NoSolution`], with its reason, if no basis starts with it.
    /// - [`Error::NotInGroup`], or [`Error::NotABasis`] if the group's basis is empty.
    /// - [`Error::TooLarge`], if a prime is unknown, or needs a chart that cannot be built.
    pub fn complete_basis_vartime(&self, first: &G::Element) -> Result<Vec<G::Element>, Error> {
        self.complete_with(first, Timing::Variable)
    }

    fn complete_with(&self, first: &G::Element, timing: Timing) -> Result<Vec<G::Element>, Error> {
        self.require_member(first)?;
        let rank = match self.group.rank() {
            Some(rank) => rank,
            None => self.charted(&self.partition(timing)?.0)?.structure.orders.len(),
        };
        let mut coefficients = vec![G::Uint::default(); rank];
        *coefficients.first_mut().ok_or(Error::NotABasis)? = G::Uint::from(1);
        let mut equations = [Equation::new(first.clone(), coefficients)];
        let basis = self.solve_with(&equations, None, timing);
        self.group.wipe(&mut equations[0].point);
        basis
    }

    fn solve_each_with(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
        timing: Timing,
    ) -> Vec<Result<Vec<G::Element>, Error>> {
        // Each basis is written into an `Ok` that is already there. Moving a whole `Result` would bring its
        // padding along, which by then holds what the solver left on the stack.
        let mut answers = Vec::from_iter(equations.iter().map(|_| Ok(Vec::new())));
        let mut store = |index: usize, basis: [_; 2]| {
            answers[index].iter_mut().for_each(|found| *found = basis.to_vec());
        };
        self.shortcuts.atlas().solve_each(&Self::claims(equations), &mut store);
        for (answer, equation) in answers.iter_mut().zip(equations) {
            if let Ok(found) = answer
                && found.is_empty()
            {
                match self.solve_with(core::slice::from_ref(equation), None, timing) {
                    Ok(basis) => *found = basis,
                    Err(error) => *answer = Err(error),
                }
            }
        }
        answers
    }

    fn claims(equations: &[Equation<G::Element, G::Uint>]) -> Vec<Claim<'_, G>> {
        equations.iter().map(|equation| (&equation.point, &equation.coefficients[..])).collect()
    }

    #[inline(never)]
    pub(super) fn solve_with(
        &self,
        equations: &[Equation<G::Element, G::Uint>],
        mut rng: Option<&mut dyn Rng>,
        timing: Timing,
    ) -> Result<Vec<G::Element>, Error> {
        // A wrong count is reported before any chart is built, if the group states its rank.
        self.group.rank().map_or(Ok(()), |rank| require_counts(equations, rank))?;
        let atlas = self.shortcuts.atlas();
        if let Some(basis) = atlas.solve(&Self::claims(equations), reborrow(&mut rng), timing) {
            return from_verdict(basis).map(Vec::from);
        }
        let points: Vec<_> = equations.iter().map(|equation| &equation.point).collect();
        let solve = || {
            let (mut powers, large) = self.partition(timing)?;
            let mut parts = Vec::new();
            if !large.is_empty() {
                points.iter().try_for_each(|point| self.require_member(point))?;
            }
            for part in &large {
                match part.solve(equations, reborrow(&mut rng))? {
                    Some(basis) => parts.push(basis),
                    None => powers.extend(self.exponent.powers_of_divisor_vartime(part.prime)?),
                }
            }
            powers.sort_unstable_by_key(|power| power.prime);
            let charted = self.charted(&powers)?;
            require_counts(equations, charted.structure.orders.len())?;
            if timing == Timing::Constant {
                charted.structure.require_supported(equations.len())?;
            }
            let coefficients: Vec<_> =
                equations.iter().map(|equation| Integer::list(&equation.coefficients)).collect();
            let (rows, is_solvable) = charted.structure.solve(
                &coefficients,
                &self.coordinates(&charted, &points, timing)?,
                rng,
                timing,
            )?;
            require_solvable(is_solvable)?;
            let mut basis: Vec<_> =
                rows.iter().map(|row| charted.chart.combine(&self.group, row)).collect();
            for part in &parts {
                basis.iter_mut().zip(part).for_each(|(sum, term)| *sum = self.group.add(sum, term));
            }
            Ok(basis)
        };
        solve().map_err(|error| self.blame_outsider(&points, error))
    }
}

fn require_counts<E, U>(equations: &[Equation<E, U>], needed: usize) -> Result<(), Error> {
    let mut counts = equations.iter().map(|equation| equation.coefficients.len()).enumerate();
    match counts.find(|&(_, found)| found != needed) {
        Some((equation, found)) => Err(Error::CoefficientCount { equation, found, needed }),
        None => Ok(()),
    }
}
