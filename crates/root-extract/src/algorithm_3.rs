//! Algorithm 3 of the paper: K₁ = m₁P + n₁Q and K₂ = m₂P + n₂Q.
//!
//! 1. Let M be the matrix of the coefficients.
//! 2. If its determinant is a unit,
//! 3. then (P, Q) = (K₁, K₂)·M⁻¹.
//! 4. Otherwise:
//! 5. Write the determinant as ℓ^r·s, for a unit s.
//! 6. Set H = s⁻¹(n₂K₁ − n₁K₂).
//! 7. Find a basis P′, Q′.
//! 8. Find k₁ and k₂ such that H = k₁P′ + k₂Q′.
//! 9. Set P = (k₁/ℓ^r)·P′ + (k₂/ℓ^r)·Q′.
//! 10. Set Q = n₂⁻¹(K₂ − m₂P).
//!
//! Steps 5, 6 and 10 are the row and the column operation that bring M to Smith form. So
//! [`system`](crate::system) does them and step 9 on coordinates, for any matrix and any number of
//! equations, and adds the existence test that the paper lacks. In constant time every system goes
//! that way, as the case r = 0.

use alloc::vec;
use alloc::vec::Vec;

use fp2::Field;
use rand_core::Rng;
use ss_curve::Point;
use zeroize::Zeroizing;
use zle_arith::internal::{Integer, Timing};

use crate::equation::Equation;
use crate::error::{Error, require_solvable};
use crate::extractor::Extractor;
use crate::sylow::{Row, sylow};

#[allow(clippy::missing_errors_doc, reason = "stated once, on the type")]
impl<F: Field> Extractor<F> {
    /// Algorithm 3, and the systems that it leaves out: a basis that satisfies every equation.
    pub fn solve_system(&self, equations: &[Equation<F>]) -> Result<[Point<F>; 2], Error> {
        match equations {
            [equation] => self.solve(equation),
            _ => self.by_smith_form(equations, None, Timing::Constant),
        }
    }

    /// [`solve_system`](Self::solve_system) for any ℓ. Leaks the equations and the answer.
    pub fn solve_system_vartime(&self, equations: &[Equation<F>]) -> Result<[Point<F>; 2], Error> {
        match equations {
            [equation] => self.solve_vartime(equation),
            // With tables, two logs and fixed-base multiplications cost less than step 3's ladders.
            [first, second]
                if !self.basis.is_prepared()
                    && let Some(basis) = self.by_inverse_vartime(first, second) =>
            {
                Ok(basis)
            }
            _ => self.by_smith_form(equations, None, Timing::Variable),
        }
    }

    /// A uniformly random one of the bases that satisfy every equation.
    pub fn solve_random<R: Rng + ?Sized>(
        &self,
        equations: &[Equation<F>],
        mut rng: &mut R,
    ) -> Result<[Point<F>; 2], Error> {
        self.by_smith_form(equations, Some(&mut rng), Timing::Constant)
    }

    /// [`solve_random`](Self::solve_random) for any ℓ. Leaks the equations and the answer.
    pub fn solve_random_vartime<R: Rng + ?Sized>(
        &self,
        equations: &[Equation<F>],
        mut rng: &mut R,
    ) -> Result<[Point<F>; 2], Error> {
        self.by_smith_form(equations, Some(&mut rng), Timing::Variable)
    }

    /// Steps 1 to 3, if M is invertible and K₁, K₂ are a basis.
    #[inline(never)]
    fn by_inverse_vartime(
        &self,
        first: &Equation<F>,
        second: &Equation<F>,
    ) -> Option<[Point<F>; 2]> {
        // Step 1.
        let ([m1, n1], [m2, n2]) =
            (self.residues(&first.coefficients), self.residues(&second.coefficients));

        // Step 2.
        let inverse = (m1 * n2 - m2 * n1).invert().into_option()?;
        if !bool::from(self.basis.torsion().is_basis(&[first.point, second.point])) {
            return None;
        }

        // Step 3.
        let points = [&first.point, &second.point];
        let p = self.combine_basis(&[n2 * inverse, -n1 * inverse], points).ok()?;
        Some([p, self.combine_basis(&[-m2 * inverse, m1 * inverse], points).ok()?])
    }

    /// Steps 4 to 10.
    #[inline(never)]
    fn by_smith_form(
        &self,
        equations: &[Equation<F>],
        rng: Option<&mut dyn Rng>,
        timing: Timing,
    ) -> Result<[Point<F>; 2], Error> {
        let ring = self.ring();
        let group = sylow::<F::Uint>(ring.prime(), &[ring.exponent(); 2])?;

        // Steps 7 and 8, on each K_j, since logs are linear.
        let (coefficients, logs) = self.rows(equations, timing)?;

        // Steps 5, 6, 9 and 10.
        let mut basis = Zeroizing::new(vec![[F::Uint::default(); 2]; 2]);
        let mut store = |row: usize, column: usize, words: &[u64]| {
            basis[row][column] = Integer::new(words).to()
        };
        require_solvable(group.solve(&coefficients, &logs, rng, timing, &mut store)?)?;
        Ok([self.point(&basis[0], timing), self.point(&basis[1], timing)])
    }

    /// The coefficients and the logs, one equation to a row.
    #[inline(never)]
    pub(crate) fn rows(
        &self,
        equations: &[Equation<F>],
        timing: Timing,
    ) -> Result<(Vec<Row>, Vec<Row>), Error> {
        let (scope, mut coefficients, mut logs) = (self.scope(timing)?, Vec::new(), Vec::new());
        for equation in equations {
            coefficients.push(Integer::list(&equation.coefficients));
            logs.push(Integer::list(&self.log(&equation.point, scope)?));
        }
        Ok((coefficients, logs))
    }
}
