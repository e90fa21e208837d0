//! One search for two generators X, Y of E/NE, at all the primes of an odd N together.
//!
//! There is one list of random points R₀, R₁, …, which depends on the curve alone. At each ℓ, X is
//! the first of them outside ℓE, and Y is the first after it that is independent of it modulo ℓE. So
//! the result at ℓ does not depend on which other primes were asked for.
//!
//! R_i and R_j are independent at ℓ exactly when t_N((M/N)·R_i, R_j) has full order there. One pairing
//! of order N tests (R₀, R₁) at every prime, and it fails at ℓ with a probability of about 1/ℓ. The few
//! primes that fail try the next point together, with a pairing of their own short order.

use alloc::vec;
use alloc::vec::Vec;

use fp2::Field;
use rand_core::SeedableRng;
use ss_curve::Supersingular;
use ss_curve::internal::{Affine, ChaCha20Rng};
use weil::internal::{Torus, Unity};
use zle_arith::internal::{Integer, PrimePower, idempotent_vartime};

use super::pairing::OddOrder;

/// What the search finds.
pub struct Found<F: Field> {
    /// X and Y.
    pub generators: [Affine<F>; 2],
    /// (M/N)·X and (M/N)·Y, a basis of E\[N\].
    pub basis: [Affine<F>; 2],
    /// At each prime, the pairing of the basis's first point with Y.
    pub pairings: Vec<Unity<F>>,
}

/// Some primes, and the pair (R_i, R_j) that they try next.
struct Attempt<F: Field> {
    order: OddOrder,
    indices: [usize; 2],
    /// R_i times the order's cofactor.
    multiple: Affine<F>,
}

struct Search<'c, F: Field> {
    curve: &'c Supersingular<F>,
    rng: ChaCha20Rng,
    draws: Vec<Affine<F>>,
}

/// Leaks the curve.
pub fn find_generators<F: Field>(curve: &Supersingular<F>, order: &OddOrder) -> Found<F> {
    let (torus, a) = (Torus::of(curve), curve.curve().short_a());
    let mut search = Search { curve, rng: ChaCha20Rng::from_seed([0; 32]), draws: Vec::new() };
    let first_multiple = search.draw(0).multiply_vartime(a, order.cofactor.words());
    let mut attempts =
        vec![Attempt { order: order.clone(), indices: [0, 1], multiple: first_multiple }];
    let (mut choices, mut pairings) =
        (vec![[0; 2]; order.powers.len()], vec![torus.one(); order.powers.len()]);

    while let Some(attempt) = attempts.pop() {
        let (values, _) =
            attempt.order.pair(curve, &attempt.multiple, &[search.draw(attempt.indices[1])]);
        let mut failed = Vec::new();
        for (power, value) in attempt.order.powers.iter().zip(&values[0]) {
            if torus.has_order(value, power.prime, power.exponent).into() {
                let place = order.powers.partition_point(|other| other.prime < power.prime);
                (choices[place], pairings[place]) = (attempt.indices, *value);
            } else {
                failed.push(*power);
            }
        }
        search.retry(&attempt, failed, &mut attempts);
    }

    let [x, y] = [0, 1].map(|k| {
        let indices: Vec<_> = choices.iter().map(|choice| choice[k]).collect();
        search.glue(&order.powers, &indices)
    });
    let clear = |point: &Affine<F>| point.multiply_vartime(a, order.cofactor.words());
    let p = if choices.iter().all(|choice| choice[0] == 0) { first_multiple } else { clear(&x) };
    Found { generators: [x, y], basis: [p, clear(&y)], pairings }
}

impl<F: Field> Search<'_, F> {
    /// R_`index`.
    #[inline(never)]
    fn draw(&mut self, index: usize) -> Affine<F> {
        while self.draws.len() <= index {
            let curve = self.curve.curve();
            let point = curve.random_point_vartime(&mut self.rng);
            self.draws.push(*curve.unwrap(&point).expect("the curve made the point"));
        }
        self.draws[index]
    }

    /// Moves the primes that `failed` on to the next point. Where R_i is in ℓE, R_j takes its place.
    fn retry(
        &mut self,
        attempt: &Attempt<F>,
        failed: Vec<PrimePower>,
        attempts: &mut Vec<Attempt<F>>,
    ) {
        if failed.is_empty() {
            return;
        }
        let (curve, [i, j]) = (self.curve, attempt.indices);
        let descend = |point: &Affine<F>, from: &OddOrder, to: &Integer| {
            point.multiply_vartime(
                curve.curve().short_a(),
                from.value().quotient_vartime(to).words(),
            )
        };
        let order = OddOrder::new(curve, failed);
        let multiple = descend(&attempt.multiple, &attempt.order, order.value());
        let (keeping, renewing): (Vec<_>, Vec<_>) = order.powers.iter().partition(|power| {
            !bool::from(descend(&multiple, &order, &power.prime.into()).is_identity)
        });
        if !keeping.is_empty() {
            let kept = OddOrder::new(curve, keeping);
            attempts.push(Attempt {
                multiple: descend(&multiple, &order, kept.value()),
                order: kept,
                indices: [i, j + 1],
            });
        }
        if !renewing.is_empty() {
            let order = OddOrder::new(curve, renewing);
            let multiple =
                self.draw(j).multiply_vartime(curve.curve().short_a(), order.cofactor.words());
            attempts.push(Attempt { order, indices: [j, j + 1], multiple });
        }
    }

    /// A point that is R_`indices[k]` modulo `powers[k]`·E, for each k.
    ///
    /// Let R be the point of the least index, S the same problem's answer for the primes that have
    /// another, and ε their idempotent. It is R + ε·(S − R), so only one multiplication is long.
    fn glue(&mut self, powers: &[PrimePower], indices: &[usize]) -> Affine<F> {
        let least = *indices.iter().min().expect("there is a prime");
        let (others, later): (Vec<_>, Vec<_>) =
            powers.iter().zip(indices).filter(|(_, index)| **index > least).unzip();
        let base = self.draw(least);
        if others.is_empty() {
            return base;
        }
        let product = |powers: &[PrimePower]| Integer::product_vartime(&PrimePower::values(powers));
        let (a, idempotent) =
            (self.curve.curve().short_a(), idempotent_vartime(&product(powers), &product(&others)));
        let difference = self.glue(&others, &later).add(a, &base.negate_if(1.into()));
        base.add(a, &difference.multiply_vartime(a, idempotent.words()))
    }
}
