//! One search for two generators X, Y of E/NE, at all the primes of an odd N together.
//!
//! There are two lists of random points, R₀, R₁, … and S₀, S₁, …. At each ℓ, X is the first R_i outside
//! ℓE, and Y is the first S_j that is independent of it modulo ℓE. So the result at ℓ does not depend on
//! which other primes were asked for.
//!
//! They are independent at ℓ exactly when t_N((M/N)·R_i, S_j) has full order there. One pairing of order N
//! tests (R₀, S₀) at every prime, and it fails at ℓ with a probability of about 1/ℓ. The few primes that
//! fail try the next point together, with a pairing of their own short order.
//!
//! Clearing the cofactor M/N can cost more than all the rest. No S_j is cleared to be tested, and only the
//! chosen Y is afterwards. Each R_i is cleared once, and outside Fp there is a second with a probability of about Σ 1/ℓ².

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
    order: &'c OddOrder,
    /// (M/N)·R_i, as far as they have been needed.
    cleared: Vec<Affine<F>>,
}

/// For an `order` that divides the odd number `whole`. Leaks the curve.
pub fn find_generators<F: Field>(
    curve: &Supersingular<F>,
    order: &OddOrder,
    whole: &Integer,
) -> Found<F> {
    let torus = Torus::of(curve);
    let mut search = Search { curve, draws: Draws::new(curve, whole), order, cleared: Vec::new() };
    let mut attempts = vec![search.attempt(order.clone(), [0, 0])];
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

    let [rs, ss] = [0, 1].map(|list| Vec::from_iter(choices.iter().map(|choice| choice[list])));
    let x = search.glue(&|search, i| search.draws.get(0, i), &order.powers, &rs);
    // Gluing multiplies by a number of N's size, and clearing by the cofactor.
    let is_cofactor_short =
        order.cofactor.bit_length_vartime() < order.value().bit_length_vartime();
    let p = match is_cofactor_short && rs.iter().any(|&i| i > 0) {
        true => search.draws.clear(&x, &order.cofactor),
        false => search.glue(&|search, i| search.cleared[i], &order.powers, &rs),
    };
    let [y, q] = if has_distortion_map(curve) {
        [x, p].map(|point| distort_vartime(curve, &point))
    } else {
        let y = search.glue(&|search, j| search.draws.get(1, j), &order.powers, &ss);
        [y, search.draws.clear(&y, &order.cofactor)]
    };
    Found {
        generators: [x, y],
        basis: [p, q],
        pairings,
        are_eigenvectors: search.draws.are_eigenvectors(),
    }
}

impl<F: Field> Search<'_, F> {
    fn attempt(&mut self, order: OddOrder, indices: [usize; 2]) -> Attempt<F> {
        while self.cleared.len() <= indices[0] {
            let point = self.draws.get(0, self.cleared.len());
            self.cleared.push(self.draws.clear(&point, &self.order.cofactor));
        }
        let index = self.order.value().quotient_vartime(order.value());
        Attempt { multiple: self.draws.multiply(&self.cleared[indices[0]], &index), order, indices }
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

    /// A point that is the one of a `list` at `indices[k]` modulo `powers[k]`·E, for each k.
    ///
    /// Let U be the point of the least index, V the same problem's answer for the primes that have
    /// another, and ε their idempotent. It is U + ε·(V − U), so only one multiplication is long.
    fn glue(
        &mut self,
        list: &dyn Fn(&mut Self, usize) -> Affine<F>,
        powers: &[PrimePower],
        indices: &[usize],
    ) -> Affine<F> {
        let least = *indices.iter().min().expect("there is a prime");
        let (others, later): (Vec<_>, Vec<_>) =
            powers.iter().zip(indices).filter(|(_, index)| **index > least).unzip();
        let base = list(self, least);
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
