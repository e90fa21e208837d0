//! One problem on a curve that has not been validated, as a protocol receives it.
//!
//! The order check is a ladder on a random point. But a problem in the whole 2-part takes two independent
//! points down to O anyway, and if that part is larger than 2√p they prove the order. So the curve is presumed
//! valid, and only a problem that fails to prove it goes the ordinary way, which names the cause.

use fp2::Field;
use ph2d::{Basis, RootsOfUnity};
use ss_curve::{Curve, Point, Supersingular, Torsion};
use zle_arith::internal::Timing;

use crate::algorithm_2::valuation;
use crate::equation::Equation;
use crate::error::Error;
use crate::extractor::Extractor;

impl<F: Field> Extractor<F> {
    /// [`Supersingular::new`], [`Basis::find`] and [`solve`](Self::solve) in one call, for the ℓ^e of the
    /// `roots`. The answer and the errors are theirs. Where ℓ^e is the whole power of two in p ± 1 and
    /// exceeds 2√p, as at SQIsign's primes, the order check costs nothing.
    ///
    /// ```
    /// use root_extract::fp2::{Fp2, P248, crypto_bigint::U256};
    /// use root_extract::{Equation, Extractor, ph2d::RootsOfUnity, ss_curve::Curve};
    ///
    /// let roots = RootsOfUnity::new(P248, 2, 248)?; // once for each prime
    /// let curve = Curve::montgomery(Fp2::from_u64(P248, 6))?;
    /// let k = curve.lift_x(&Fp2::one(P248))?; // of order 4
    /// let (m, n) = (U256::ONE << 246, U256::ZERO);
    /// let [p, _] = Extractor::solve_on_new_curve(&roots, &curve, &Equation::new(k, m, n))?;
    /// assert_eq!(p * m, k);
    /// # Ok::<(), root_extract::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInput`] for a curve of another order or field, and then those of [`Extractor`].
    #[inline(never)]
    pub fn solve_on_new_curve(
        roots: &RootsOfUnity<F>,
        curve: &Curve<F>,
        equation: &Equation<F>,
    ) -> Result<[Point<F>; 2], Error> {
        let presumed = Basis::presume(curve, roots)
            .map(|basis| Self::from(basis).prove_and_solve(equation, Timing::Constant));
        match presumed {
            Some(answer @ (Ok(_) | Err(Error::NoSolution(_)))) => answer,
            _ => Self::validate(roots, curve)?.solve(equation),
        }
    }

    /// [`solve_on_new_curve`](Self::solve_on_new_curve) with [`solve_vartime`](Self::solve_vartime). At r = 0 it takes no pairing, and otherwise only
    /// ones as short as the order of K. Leaks the equation and the answer.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInput`] for a curve of another order or field, and then those of [`Extractor`].
    #[inline(never)]
    pub fn solve_on_new_curve_vartime(
        roots: &RootsOfUnity<F>,
        curve: &Curve<F>,
        equation: &Equation<F>,
    ) -> Result<[Point<F>; 2], Error> {
        let presumed = Basis::presume(curve, roots)
            .and_then(|basis| Self::from(basis).prove_and_solve_vartime(equation));
        presumed.map_or_else(|| Self::validate(roots, curve)?.solve_vartime(equation), Ok)
    }

    /// Algorithm 2 in a basis that is only presumed. Unless the ladders prove it, the point counts as no member.
    #[inline(never)]
    fn prove_and_solve(
        mut self,
        equation: &Equation<F>,
        timing: Timing,
    ) -> Result<[Point<F>; 2], Error> {
        let point = *self.curve().unwrap(&equation.point)?;
        let mut located = self.basis.lanes_mut().calibrate_and_locate(&point, timing);
        self.solve_located(equation, &mut located)
    }

    /// [`prove_and_solve`](Self::prove_and_solve) with the shortest pairings that the equation allows.
    #[inline(never)]
    fn prove_and_solve_vartime(mut self, equation: &Equation<F>) -> Option<[Point<F>; 2]> {
        let r = valuation(&self.residues(&equation.coefficients));
        let scope = self.multiples_vartime(r);
        if r == 0 {
            self.algorithm_1_vartime(equation).ok()
        } else if !self.basis.lanes().is_short(scope) {
            self.prove_and_solve(equation, scope.timing).ok()
        } else if self.basis.roots().proves_order_at(scope.order_exponent) {
            let point = *self.curve().unwrap(&equation.point).ok()?;
            let mut located = self.basis.lanes_mut().calibrate_and_locate_vartime(&point, scope);
            self.solve_located(equation, &mut located).ok()
        } else {
            None
        }
    }

    #[inline(never)]
    fn validate(roots: &RootsOfUnity<F>, curve: &Curve<F>) -> Result<Self, Error> {
        Self::with_roots(&Supersingular::new(curve.clone())?, roots)
    }

    pub(crate) fn with_roots(
        curve: &Supersingular<F>,
        roots: &RootsOfUnity<F>,
    ) -> Result<Self, Error> {
        let torsion = Torsion::new(curve, roots.ring().prime(), roots.ring().exponent())?;
        Ok(Basis::find(&torsion, roots)?.into())
    }
}
