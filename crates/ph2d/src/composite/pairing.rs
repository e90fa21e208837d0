//! The Tate pairing of an odd order N, split among the primes of N.

use alloc::vec::Vec;

use fp2::{Field, Natural};
use ss_curve::Supersingular;
use ss_curve::internal::Affine;
use subtle::Choice;
use weil::internal::{Torus, Unity, final_exponentiation};
use zeroize::Zeroizing;
use zle_arith::internal::{Integer, PrimePower, ProductTree};

/// An odd N that divides M = p ± 1, with its primes.
#[derive(Clone, Debug)]
pub struct OddOrder {
    pub powers: Vec<PrimePower>,
    tree: ProductTree,
    /// M/N.
    pub cofactor: Integer,
}

impl OddOrder {
    /// The product of `powers`, on a curve.
    pub fn new<F: Field>(curve: &Supersingular<F>, powers: Vec<PrimePower>) -> Self {
        let tree = ProductTree::new_vartime(&PrimePower::values(&powers));
        Self {
            cofactor: Integer::new(curve.exponent().words()).quotient_vartime(tree.product()),
            powers,
            tree,
        }
    }

    /// N.
    pub fn value(&self) -> &Integer {
        self.tree.product()
    }

    /// For each of one or two points Q, the value t_N(P, Q)^(2N/ℓ^e) at each ℓ^e; and whether N kills P.
    #[inline(never)]
    pub fn pair<F: Field>(
        &self,
        curve: &Supersingular<F>,
        p: &Affine<F>,
        qs: &[Affine<F>],
    ) -> (Zeroizing<Vec<Vec<Unity<F>>>>, Choice) {
        let torus = Torus::of(curve);
        let monodromy = curve.kummer().monodromy(self.value().words(), p, qs);
        let raise = |value: &Unity<F>, exponent: &Integer| {
            let mut power = *value;
            torus.raise(&mut power, exponent.words());
            power
        };
        let values = final_exponentiation(torus, &monodromy, self.cofactor.words());
        (
            Zeroizing::new(
                values[..qs.len()].iter().map(|value| self.tree.split(*value, &raise)).collect(),
            ),
            monodromy.is_killed,
        )
    }
}
