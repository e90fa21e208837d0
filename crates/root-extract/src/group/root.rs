//! k-th roots: the paper's root theorem.
//!
//! The exponent is cut into coprime pieces. Where k is a unit the root is k⁻¹·h, and where k is zero
//! h must be zero too: neither needs a log, or the factors of the piece. At any other prime,
//! k = ℓ^r·u, and the root has the coordinates u⁻¹·(k_i/ℓ^r), if ℓ^r divides those of h.
//!
//! The paper takes the log in the whole group, where its k_i need not be multiples of ℓ^r. In the
//! ℓ-part they are.

use ph2d::internal::components;
use rand_core::Rng;
use subtle::Choice;
use zle_arith::Natural;
use zle_arith::internal::{Integer, ProductTree, Timing};

use super::primes::RootPlan;
use super::torsion::from_verdict;
use super::{ConstantTimeGroup, Group, Solver, reborrow};
use crate::error::{Error, NoSolution, require_solvable};

impl<'g, G: ConstantTimeGroup + 'g> Solver<'g, G> {
    /// An x with k·x = `element`. The same problem always gets the same one.
    ///
    /// As k is secret, this takes a log at every prime of the exponent that is below 2^16.
    ///
    /// # Errors
    ///
    /// - [`Error::NoSolution`], with no reason.
    /// - [`Error::NotInGroup`].
    /// - [`Error::TooLarge`], if k is neither a unit nor zero modulo a larger prime power of the
    ///   exponent, or modulo its unfactored rest.
    pub fn root(&self, element: &G::Element, k: &G::Uint) -> Result<G::Element, Error> {
        self.root_with(element, k, None, Timing::Constant)
    }

    /// A uniformly random x with k·x = `element`.
    ///
    /// # Errors
    ///
    /// [`Error::NoSolution`], [`Error::NotInGroup`] or [`Error::TooLarge`], where [`root`](Self::root) gives them.
    pub fn root_random<R: Rng + ?Sized>(
        &self,
        element: &G::Element,
        k: &G::Uint,
        mut rng: &mut R,
    ) -> Result<G::Element, Error> {
        self.root_with(element, k, Some(&mut rng), Timing::Constant)
    }
}

impl<'g, G: Group + 'g> Solver<'g, G> {
    /// [`root`](Self::root) for any group. Leaks the element, k and the answer.
    ///
    /// It takes a log only at the primes where k is neither a unit nor zero, and never factors the
    /// rest of the exponent.
    ///
    /// # Errors
    ///
    /// [`Error::NoSolution`] with its reason, [`Error::NotInGroup`], or [`Error::TooLarge`] if a
    /// chart cannot be built at such a prime.
    pub fn root_vartime(&self, element: &G::Element, k: &G::Uint) -> Result<G::Element, Error> {
        self.root_with(element, k, None, Timing::Variable)
    }

    /// [`root_random`](Self::root_random) for any group. Leaks the element, k and the answer.
    ///
    /// # Errors
    ///
    /// [`Error::NoSolution`], [`Error::NotInGroup`] or [`Error::TooLarge`], where
    /// [`root_vartime`](Self::root_vartime) gives them.
    pub fn root_random_vartime<R: Rng + ?Sized>(
        &self,
        element: &G::Element,
        k: &G::Uint,
        mut rng: &mut R,
    ) -> Result<G::Element, Error> {
        self.root_with(element, k, Some(&mut rng), Timing::Variable)
    }

    /// A root of h = `element` near g = `guess`: g + root(h − k·g). Adding an element of the kernel to g adds it
    /// to the result, so a uniform g gives a uniform root.
    fn root_near(
        &self,
        guess: &G::Element,
        element: &G::Element,
        k: &G::Uint,
        timing: Timing,
    ) -> Result<G::Element, Error> {
        self.require_member(element)?;
        let opposite = self.wiped(self.group.negate(&self.wiped(self.group.multiply(guess, k))));
        let miss = self.wiped(self.group.add(element, &opposite));
        Ok(self.group.add(guess, &self.wiped(self.divide(&miss, k, timing)?)))
    }

    #[inline(never)]
    fn root_with(
        &self,
        element: &G::Element,
        k: &G::Uint,
        mut rng: Option<&mut dyn Rng>,
        timing: Timing,
    ) -> Result<G::Element, Error> {
        if let Some(root) = self.shortcuts.atlas().root(element, k, reborrow(&mut rng), timing) {
            return from_verdict(root);
        }
        let root = match rng {
            Some(rng) => self.root_near(&self.wiped(self.group.random(rng)), element, k, timing),
            None => self.divide(element, k, timing),
        };
        root.map_err(|error| self.blame_outsider(&[element], error))
    }

    #[inline(never)]
    fn divide(
        &self,
        element: &G::Element,
        k: &G::Uint,
        timing: Timing,
    ) -> Result<G::Element, Error> {
        let k = &Integer::new(k.words());
        let RootPlan { with_logs, plain } = match timing {
            Timing::Constant => self.exponent.plan_root(k)?,
            Timing::Variable => self.exponent.plan_root_vartime(k)?,
        };
        let group = &self.group;
        let charted = self.charted(&with_logs)?;
        let coordinates = charted.chart.coordinates(group, element, timing)?;

        let mut root = self.wiped(group.identity());
        let mut is_solvable = Choice::from(1);
        for (modulus, component) in
            plain.iter().zip(&components(group, element, &ProductTree::new_vartime(&plain)))
        {
            // The component is a multiple of h by the cofactor, so that is inverted along with k.
            let cofactor = self.exponent.value.quotient_vartime(modulus);
            let (inverse, is_unit) = k.mul_mod(&cofactor, modulus).invert_mod(modulus);
            is_solvable &= is_unit | group.is_identity(component);
            root =
                self.wiped(group.add(&root, &self.wiped(group.multiply(component, &inverse.to()))));
        }
        if timing == Timing::Variable && !bool::from(is_solvable) {
            return Err(NoSolution::KilledPart.into());
        }

        let (rows, is_divisible) = charted.structure.divide(&coordinates, k, timing)?;
        require_solvable(is_solvable & is_divisible)?;
        Ok(group.add(&root, &self.wiped(charted.chart.combine(group, &rows[0]))))
    }
}
