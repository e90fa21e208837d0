//! Logs in E\[N\] for an odd N with several primes, in log N·log k operations for k primes.
//!
//! Let X, Y generate E/NE, let P, Q be one multiple of them that is a basis of E\[N\], and let
//! w = t_N(P, Y). A point pairs to 1 with its own multiples, and t_N(Q, X) = 1/w. So K = aP + bQ has
//!
//! t_N(K, Y) = w^a and t_N(K, X) = w^−b.
//!
//! Both come from one ladder of K. A product tree splits them among the primes, in μ_N where an
//! operation is ten times cheaper than on the curve. Each prime takes its logs to its own part of w,
//! and the Chinese remainder theorem joins them. Nothing of full length is done for each prime.

mod draws;
mod pairing;
mod search;

use alloc::vec::Vec;

use fp2::Field;
use ss_curve::Supersingular;
use ss_curve::internal::{Affine, Scalars, Terms, combine, multiply_eigenvector, require_member};
use subtle::Choice;
use weil::internal::{Torus, Unity};
use zeroize::Zeroizing;
use zle_arith::internal::{Crt, Integer, PrimePower, Timing};

use self::pairing::OddOrder;
use crate::error::Error;
use crate::log::Logs;
use crate::log::radix::Usage;
use crate::square::require_basis;

/// A basis P, Q of E\[N\], which may be secret. Each method takes the curve that it was made on.
pub struct CompositeBasis<F: Field> {
    order: OddOrder,
    crt: Crt,
    points: Zeroizing<[Affine<F>; 2]>,
    /// X and Y.
    generators: Zeroizing<[Affine<F>; 2]>,
    /// At each prime, the tables for its part of w.
    logs: Vec<Logs<F>>,
    /// Whether P and Q are eigenvectors of Frobenius.
    are_eigenvectors: bool,
}

impl<F: Field> CompositeBasis<F> {
    /// A basis at some increasing primes of the odd number `whole`. At each prime it depends only on that
    /// and the curve, which it leaks.
    pub fn find(curve: &Supersingular<F>, powers: &[PrimePower], whole: &Integer) -> Self {
        let order = OddOrder::new(curve, powers.to_vec());
        let found = search::find_generators(curve, &order, whole);
        let basis =
            Self::with_pairings(curve, order, found.basis, found.generators, &found.pairings);
        Self { are_eigenvectors: found.are_eigenvectors, ..basis }
    }

    /// The basis of the two points given, which serve as X and Y too. So N must be prime to M/N.
    pub fn new(
        curve: &Supersingular<F>,
        powers: &[PrimePower],
        points: &[Affine<F>; 2],
    ) -> Result<Self, Error> {
        let order = OddOrder::new(curve, powers.to_vec());
        let (values, is_killed) = order.pair(curve, &points[0], &points[1..]);
        require_member(is_killed & curve.kummer().kills(&order.value().to(), &points[1]))?;
        let has_order = |(power, value): (&PrimePower, _)| {
            Torus::of(curve).has_order(value, power.prime, power.exponent)
        };
        require_basis(
            powers
                .iter()
                .zip(&values[0])
                .map(has_order)
                .fold(Choice::from(1), |all, each| all & each),
        )?;
        Ok(Self::with_pairings(curve, order, *points, *points, &values[0]))
    }

    fn with_pairings(
        curve: &Supersingular<F>,
        order: OddOrder,
        points: [Affine<F>; 2],
        generators: [Affine<F>; 2],
        pairings: &[Unity<F>],
    ) -> Self {
        let tables =
            |(power, w): (&PrimePower, _)| Logs::new(Torus::of(curve), *power, w, Usage::FewLogs);
        Self {
            logs: order.powers.iter().zip(pairings).map(tables).collect(),
            crt: Crt::new_vartime(order.value(), &PrimePower::values(&order.powers)),
            points: Zeroizing::new(points),
            generators: Zeroizing::new(generators),
            order,
            are_eigenvectors: false,
        }
    }

    /// The a and b below N with `point` = aP + bQ.
    pub fn log(
        &self,
        curve: &Supersingular<F>,
        point: &Affine<F>,
        timing: Timing,
    ) -> Result<[Integer; 2], Error> {
        let (values, is_killed) = self.order.pair(curve, point, &*self.generators);
        require_member(is_killed)?;
        let log = |parts: &[Unity<F>]| {
            let mut sum = self.crt.zero();
            for (index, (tables, part)) in self.logs.iter().zip(parts).enumerate() {
                let (logs, _) = tables.log(&[*part], self.order.powers[index].exponent, timing);
                self.crt.add(&mut sum, index, logs[0].words());
            }
            self.crt.reduce(&sum)
        };
        Ok([log(&values[1]), log(&values[0]).neg_mod(self.order.value())])
    }

    /// aP + bQ, for a and b below N.
    pub fn combine(&self, curve: &Supersingular<F>, [a, b]: &[Integer; 2]) -> Affine<F> {
        let (short_a, bits) = (curve.curve().short_a(), self.order.value().bit_length_vartime());
        if self.are_eigenvectors {
            // Adding N keeps a short scalar from making the ladder's data constant.
            let (n, twice) = (self.order.value(), self.order.value().mul_vartime(&2.into()));
            let term = |k: usize, scalar: &Integer| {
                multiply_eigenvector(
                    curve,
                    &self.points[k],
                    scalar.add_mod(n, &twice).words(),
                    bits + 1,
                )
            };
            return term(0, a).add(short_a, &term(1, b));
        }
        let scalars = [Scalars::splat(a.words()), Scalars::splat(b.words())];
        combine(short_a, &*self.points, &scalars, bits, Terms::Basis).to_affine()
    }
}
