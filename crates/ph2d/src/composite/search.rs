//! One search for two generators X, Y of E/NE, at all the primes of an odd N together.
//!
//! There are two lists of random points, R₀, R₁, … and S₀, S₁, …. At each ℓ, X is the first R_i outside
//! ℓE, and Y is the first S_j that is independent of it modulo ℓE. So the result at ℓ does not depend on
//! which other primes were asked for.
//!
//! They are independent at ℓ exactly when t_N((M/N)·R_i, S_j) has full order there. One pairing of order N
//! tests (R₀, S₀) at every prime, and it fails at ℓ with a probability of about 1/ℓ. The few primes that
//! fail try the next point together, with a pairing of their own short order.

use alloc::vec;
use alloc::vec::Vec;

use fp2::Field;
use ss_curve::Supersingular;
use ss_curve::internal::{Affine, distort_vartime, has_distortion_map};
use weil::internal::{Torus, Unity};
use zle_arith::internal::{Integer, PrimePower, idempotent_vartime};

use super::draws::Draws;
use super::pairing::OddOrder;

/// What the search finds.
pub struct Found<F: Field> {
    /// X and Y.
    pub generators: [Affine<F>; 2],
    /// One multiple of them, which is a basis of E\[N\].
    pub basis: [Affine<F>; 2],
    /// At each prime, the pairing of the basis's first point with Y.
    pub pairings: Vec<Unity<F>>,
    /// Whether the points are eigenvectors of Frobenius.
    pub are_eigenvectors: bool,
}

/// Some primes, and the pair (R_i, S_j) that they try next.
struct Attempt<F: Field> {
    order: OddOrder,
    indices: [usize; 2],
    /// R_i with the order's cofactor cleared.
    multiple: Affine<F>,
}

struct Search<'c, F: Field> {
    curve: &'c Supersingular<F>,
    draws: Draws<'c, F>,
}

/// For an `order` that divides the odd number `whole`. Leaks the curve.
pub fn find_generators<F: Field>(
    curve: &Supersingular<F>,
    order: &OddOrder,
    whole: &Integer,
) -> Found<F> {
    let (torus, mut search) = (Torus::of(curve), Search { curve, draws: Draws::new(curve, whole) });
    let first = search.attempt(order.clone(), [0, 0]);
    let first_multiple = first.multiple;
    let mut attempts = vec![first];
    let (mut choices, mut pairings) =
        (vec![[0; 2]; order.powers.len()], vec![torus.one(); order.powers.len()]);

    while let Some(attempt) = attempts.pop() {
        let (values, _) = attempt.order.pair(
            curve,
            &attempt.multiple,
            &[search.draws.get(1, attempt.indices[1])],
        );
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

    let mut glue = |k: usize| {
        let indices: Vec<_> = choices.iter().map(|choice| choice[k]).collect();
        search.glue(k, &order.powers, &indices)
    };
    let x = glue(0);
    let y = if has_distortion_map(curve) { distort_vartime(curve, &x) } else { glue(1) };
    let clear = |point: &Affine<F>| search.draws.clear(point, &order.cofactor);
    let p = if choices.iter().all(|choice| choice[0] == 0) { first_multiple } else { clear(&x) };
    Found {
        generators: [x, y],
        basis: [p, clear(&y)],
        pairings,
        are_eigenvectors: search.draws.are_eigenvectors(),
    }
}

impl<F: Field> Search<'_, F> {
    fn attempt(&mut self, order: OddOrder, indices: [usize; 2]) -> Attempt<F> {
        let point = self.draws.get(0, indices[0]);
        Attempt { multiple: self.draws.clear(&point, &order.cofactor), order, indices }
    }

    /// Moves the primes that `failed` on: to the next R where R_i is in ℓE, and else to the next S.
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
        let order = OddOrder::new(curve, failed);
        if has_distortion_map(curve) {
            // S_i is the image of R_i, so it is in ℓE when that is.
            return attempts.push(self.attempt(order, [i + 1; 2]));
        }
        let descend = |point: &Affine<F>, from: &OddOrder, to: &Integer| {
            self.draws.multiply(point, &from.value().quotient_vartime(to))
        };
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
            attempts.push(self.attempt(OddOrder::new(curve, renewing), [i + 1, j]));
        }
    }

    /// A point that is the `list`'s at `indices[k]` modulo `powers[k]`·E, for each k.
    ///
    /// Let U be the point of the least index, V the same problem's answer for the primes that have
    /// another, and ε their idempotent. It is U + ε·(V − U), so only one multiplication is long.
    fn glue(&mut self, list: usize, powers: &[PrimePower], indices: &[usize]) -> Affine<F> {
        let least = *indices.iter().min().expect("there is a prime");
        let (others, later): (Vec<_>, Vec<_>) =
            powers.iter().zip(indices).filter(|(_, index)| **index > least).unzip();
        let base = self.draws.get(list, least);
        if others.is_empty() {
            return base;
        }
        let product = |powers: &[PrimePower]| Integer::product_vartime(&PrimePower::values(powers));
        let (a, idempotent) =
            (self.curve.curve().short_a(), idempotent_vartime(&product(powers), &product(&others)));
        let difference = self.glue(list, &others, &later).add(a, &base.negate_if(1.into()));
        base.add(a, &self.draws.multiply(&difference, &idempotent))
    }
}
