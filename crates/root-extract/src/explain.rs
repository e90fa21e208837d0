//! The paper's steps on one problem, for people to read.

use alloc::vec::Vec;

use fp2::Field;
use ss_curve::Point;
use zeroize::Zeroize;
use zle_arith::internal::Timing;

use crate::algorithm_2::valuation;
use crate::equation::Equation;
use crate::error::{Error, NoSolution};
use crate::extractor::Extractor;
use crate::sylow::sylow;
use crate::system::divide;

/// Which part of the paper a problem falls under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Case {
    /// One equation with r = 0.
    Algorithm1,
    /// One equation with 0 < r < e.
    Algorithm2,
    /// Two equations whose determinant is a unit.
    Algorithm3Invertible,
    /// Two equations with a unit coefficient, whose determinant is neither a unit nor zero.
    Algorithm3Singular,
    /// What the paper leaves out, and the Smith form covers: m = n = 0, and all other systems.
    General,
}

/// The steps for one equation K = mP + nQ. `Debug` prints them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquationSteps<F: Field> {
    /// The u for which K has order ℓ^u.
    pub order_exponent: u32,
    /// The r for which ℓ^r exactly divides gcd(m, n), or e if both are zero.
    pub valuation: u32,
    /// k₁ and k₂, with K = k₁P′ + k₂Q′ in the extractor's [basis](Extractor::basis).
    pub log: [F::Uint; 2],
    /// R = (k₁/ℓ^r)·P′ + (k₂/ℓ^r)·Q′, if ℓ^r divides both.
    pub root: Option<Point<F>>,
}

/// The steps for a whole problem. `Debug` prints them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Steps<F: Field> {
    /// The case taken.
    pub case: Case,
    /// One entry for each equation.
    pub equations: Vec<EquationSteps<F>>,
    /// The r_j of the coefficients' Smith form diag(ℓ^r_j).
    pub smith_valuations: Vec<u32>,
    /// What [`Extractor::solve_system_vartime`] returns.
    pub solution: Result<[Point<F>; 2], NoSolution>,
}

impl<F: Field> Zeroize for EquationSteps<F> {
    fn zeroize(&mut self) {
        self.order_exponent.zeroize();
        self.valuation.zeroize();
        self.log.zeroize();
        self.root.zeroize();
    }
}

/// Keeps only whether the problem was solvable, and if not, why.
impl<F: Field> Zeroize for Steps<F> {
    fn zeroize(&mut self) {
        self.case = Case::General;
        self.equations.zeroize();
        self.smith_valuations.zeroize();
        self.solution.iter_mut().for_each(Zeroize::zeroize);
    }
}

impl<F: Field> Extractor<F> {
    /// Solves a problem, and shows how. Leaks everything.
    ///
    /// # Errors
    ///
    /// [`Error::NotInGroup`] or [`Error::DifferentCurves`].
    pub fn explain_vartime(&self, equations: &[Equation<F>]) -> Result<Steps<F>, Error> {
        let solution = match self.solve_system_vartime(equations) {
            Err(Error::NoSolution(reason)) => Err(reason),
            other => Ok(other?),
        };
        let ring = self.ring();
        let (coefficients, logs) = self.rows(equations, Timing::Variable)?;
        let e = ring.exponent();
        let smith_valuations =
            sylow::<F::Uint>(ring.prime(), &[e; 2])?.smith_valuations(&coefficients);
        let case = match (equations.len(), smith_valuations.as_slice()) {
            (1, [0]) => Case::Algorithm1,
            (1, [r]) if *r < e => Case::Algorithm2,
            (2, [0, 0]) => Case::Algorithm3Invertible,
            (2, [0, r]) if *r < e => Case::Algorithm3Singular,
            _ => Case::General,
        };
        let mut steps = Vec::new();
        for (equation, log) in equations.iter().zip(logs) {
            let log = [log[0].to(), log[1].to()];
            let r = valuation(&self.residues(&equation.coefficients));
            let mut root = self.residues(&log);
            let order_exponent = e - valuation(&root);
            let exists = bool::from(divide(&mut root, &ring.prime_power(r), r));
            let root =
                exists.then(|| self.point(&[root[0].value(), root[1].value()], Timing::Variable));
            steps.push(EquationSteps { order_exponent, valuation: r, log, root });
        }
        Ok(Steps { case, equations: steps, smith_valuations, solution })
    }
}
