//! Algorithm 2 of the paper: K = mP + nQ, for any m and n.
//!
//! 1. Find u such that K has order ℓ^u.
//! 2. Find r such that ℓ^r exactly divides gcd(m, n).
//! 3. If u + r ≠ e,
//! 4. there is no solution.
//! 5. Otherwise:
//! 6. Set m₁ = m/ℓ^r and n₁ = n/ℓ^r.
//! 7. Find a basis P′, Q′.
//! 8. Find k₁ and k₂ such that K = k₁P′ + k₂Q′.
//! 9. Set R = (k₁/ℓ^r)·P′ + (k₂/ℓ^r)·Q′.
//! 10. Run Algorithm 1 on R, m₁ and n₁.
//! 11. Return P, Q.
//!
//! Step 7 is done when the [`Extractor`] is made, and step 8 comes next. All the others then work on
//! coordinates, where an order is a valuation and a root is an exact division, and only step 11 goes
//! back to the curve. With r = 0 this is Algorithm 1, so in constant time it serves for both.

use alloc::vec::Vec;

use fp2::internal::Mask;
use fp2::{Field, Lanes, Natural};
use ph2d::internal::{LaneBasis, Located, Scope};
use ss_curve::internal::{Affine, require_member};
use ss_curve::{Curve, Point};
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, ConstantTimeGreater};
use zeroize::Zeroize;
use zle_arith::internal::{Divisor, Timing};
use zle_arith::{Residue, Ring};

use crate::algorithm_1::{Solution, algorithm_1};
use crate::equation::Equation;
use crate::error::{Error, NoSolution, require_solvable};
use crate::extractor::Extractor;

/// Steps 1 to 6, 9 and 10, given the `log` of step 8. The solution means nothing unless the second
/// value is set.
#[inline(never)]
fn algorithm_2<U: Natural>(ring: &Ring<U>, log: &[U; 2], [m, n]: &[U; 2]) -> (Solution<U>, Choice) {
    let (k, m, n) =
        ([ring.residue(&log[0]), ring.residue(&log[1])], ring.residue(m), ring.residue(n));
    let e = ring.exponent();

    // Steps 1 and 2.
    let u = e.wrapping_sub(valuation(&k));
    let r = valuation(&[m, n]);

    // Steps 3 to 5.
    let is_solvable = u.wrapping_add(r).ct_eq(&e);

    // Step 6.
    let power = Divisor::new(ring, r);
    let (m1, mut n1) = (power.divide(&m).0, power.divide(&n).0);

    // Step 9.
    let mut root = [power.divide(&k[0]).0, power.divide(&k[1]).0];

    // The paper leaves out r = e, where O = 0·P + 0·Q holds for any basis. Q′ = 0·P + 1·Q gives P′, Q′.
    n1.conditional_assign(&ring.one(), r.ct_eq(&e));
    root[1].conditional_assign(&ring.one(), r.ct_eq(&e));

    // Step 10. The equation sees the answer only modulo ℓ^(e−r), and in variable time a short one is cheaper.
    let mut solution = algorithm_1(root, [m1, n1]);
    let shift = ring.prime_power(r);
    for coordinate in &mut solution.other {
        let short = power.divide(&(ring.residue(coordinate) * shift)).0;
        coordinate.conditional_assign(&short.value(), r.ct_ne(&e));
    }
    (solution, is_solvable)
}

/// The largest r ≤ e such that ℓ^r divides both.
#[inline(never)]
pub(crate) fn valuation<U: Natural>([a, b]: &[Residue<'_, U>; 2]) -> u32 {
    let (a, b) = (a.valuation(), b.valuation());
    u32::conditional_select(&a, &b, a.ct_gt(&b))
}

/// The answer in each lane, with verdicts that are still secret.
pub(crate) struct Answers<L: Lanes> {
    basis: [Affine<L>; 2],
    is_member: L::Mask,
    is_solvable: L::Mask,
}

/// The whole algorithm on one problem in each lane, once step 8 has `located` its K.
#[inline(never)]
pub(crate) fn solve_lanes<'c, F: Field, L: Lanes<Field = F>>(
    known: &LaneBasis<L>,
    located: &mut Located<L>,
    coefficients: &dyn Fn(usize) -> &'c [F::Uint; 2],
) -> Answers<L> {
    // The steps on coordinates, lane by lane. Each row becomes that of the point which is not K′.
    let mut flags = Vec::with_capacity(L::COUNT);
    for (lane, row) in located.rows.iter_mut().enumerate() {
        let (solution, is_solvable) = algorithm_2(known.ring(), row, coefficients(lane));
        *row = solution.other;
        flags.push(
            [solution.completion_is_second, solution.is_swapped, is_solvable]
                .map(|flag| flag.unwrap_u8()),
        );
    }
    let mask = |flag: usize| L::Mask::from_fn(L::COUNT, |lane| flags[lane][flag]);
    let (completion_is_second, is_swapped, is_solvable) = (mask(0), mask(1), mask(2));
    flags.zeroize();

    // Step 11.
    let completion = Affine::select(&known.points()[0], &known.points()[1], completion_is_second);
    let other = known.point_at(located).to_affine();
    let basis = [
        Affine::select(&completion, &other, is_swapped),
        Affine::select(&other, &completion, is_swapped),
    ];
    Answers { basis, is_member: located.is_member, is_solvable }
}

impl<L: Lanes> Answers<L> {
    /// Makes one lane's verdicts public.
    #[inline(never)]
    pub(crate) fn disclose(
        &self,
        lane: usize,
        curve: &Curve<L::Field>,
    ) -> Result<[Point<L::Field>; 2], Error> {
        require_member(self.is_member.lane(lane))?;
        require_solvable(self.is_solvable.lane(lane))?;
        Ok([curve.wrap(self.basis[0].lane(lane)), curve.wrap(self.basis[1].lane(lane))])
    }
}

#[allow(clippy::missing_errors_doc, reason = "stated once, on the type")]
impl<F: Field> Extractor<F> {
    /// The existence theorem: whether u + r = e, where K has order ℓ^u and ℓ^r exactly divides
    /// gcd(m, n). It needs no log, and works for any ℓ. The verdict stays secret.
    ///
    /// # Errors
    ///
    /// [`Error::NotInGroup`] or [`Error::DifferentCurves`].
    pub fn is_solvable(&self, equation: &Equation<F>) -> Result<Choice, Error> {
        let u = self.basis.torsion().order_exponent(&equation.point)?;
        let r = valuation(&self.residues(&equation.coefficients));
        Ok(u.wrapping_add(r).ct_eq(&self.ring().exponent()))
    }

    /// Algorithms 1 and 2: a basis P, Q with K = mP + nQ.
    pub fn solve(&self, equation: &Equation<F>) -> Result<[Point<F>; 2], Error> {
        self.solve_in(equation, self.scope(Timing::Constant)?)
    }

    /// [`solve`](Self::solve) for any ℓ. Leaks the equation and the answer.
    #[inline(never)]
    pub fn solve_vartime(&self, equation: &Equation<F>) -> Result<[Point<F>; 2], Error> {
        let r = valuation(&self.residues(&equation.coefficients));
        // With tables, a log and a fixed-base multiplication cost less than Algorithm 1's ladders.
        let answer = match r == 0 && !self.basis.is_prepared() {
            true => self.algorithm_1_vartime(equation),
            false => self.solve_in(equation, self.multiples_vartime(r)),
        };
        // Both refuse a point of the wrong order without finding that order.
        answer.or_else(|_| {
            let (ring, found) =
                (self.ring(), self.basis.torsion().order_exponent(&equation.point)?);
            Err(NoSolution::WrongOrder {
                prime: ring.prime(),
                equation: 0,
                found,
                needed: ring.exponent() - r,
            }
            .into())
        })
    }

    #[inline(never)]
    pub(crate) fn solve_in(
        &self,
        equation: &Equation<F>,
        scope: Scope,
    ) -> Result<[Point<F>; 2], Error> {
        let mut located = self.basis.lanes().locate(self.curve().unwrap(&equation.point)?, scope);
        self.solve_located(equation, &mut located)
    }

    pub(crate) fn solve_located(
        &self,
        equation: &Equation<F>,
        located: &mut Located<F>,
    ) -> Result<[Point<F>; 2], Error> {
        solve_lanes(self.basis.lanes(), located, &|_| &equation.coefficients)
            .disclose(0, self.curve())
    }
}
