//! The two lists of random points from which a search takes X and Y. They depend on the curve and N alone.
//!
//! On a curve over Fp, one list is in each eigenspace of Frobenius. Such points fail at a prime twice as
//! often, but they are multiplied in Fp, at a third of the cost. Most of the cofactor M/N is cleared from
//! their abscissas, as they are drawn. Where a distortion map is at hand, the second list is the image of
//! the first.

use alloc::vec::Vec;

use fp2::{Field, Natural};
use rand_core::SeedableRng;
use ss_curve::Supersingular;
use ss_curve::internal::{
    Affine, ChaCha20Rng, distort_vartime, has_distortion_map, is_over_fp, multiply_eigenvector,
    random_eigenvector_vartime,
};
use zle_arith::internal::Integer;

/// The lists, which are drawn as far as they are read.
pub struct Draws<'c, F: Field> {
    curve: &'c Supersingular<F>,
    /// If the points are eigenvectors, what they have been multiplied by: the part of M that is prime to N.
    cleared: Option<Integer>,
    lists: [(ChaCha20Rng, Vec<Affine<F>>); 2],
}

impl<'c, F: Field> Draws<'c, F> {
    /// The lists for an odd N = `order`, and for all its divisors.
    pub fn new(curve: &'c Supersingular<F>, order: &Integer) -> Self {
        let (mut coprime, mut common) =
            (Integer::trimmed_vartime(curve.exponent().words()), order.clone());
        while !common.is_one_vartime() {
            coprime = coprime.quotient_vartime(&common);
            common = coprime.gcd_vartime(&common);
        }
        Self {
            curve,
            cleared: is_over_fp(curve).then_some(coprime),
            lists: [0, 1].map(|list| (ChaCha20Rng::from_seed([list; 32]), Vec::new())),
        }
    }

    /// The point at `index` of list 0 or 1.
    #[inline(never)]
    pub fn get(&mut self, list: usize, index: usize) -> Affine<F> {
        if list == 1 && has_distortion_map(self.curve) {
            return distort_vartime(self.curve, &self.get(0, index));
        }
        let ((rng, points), curve) = (&mut self.lists[list], self.curve.curve());
        while points.len() <= index {
            points.push(match &self.cleared {
                Some(k) => random_eigenvector_vartime(self.curve, list == 1, &k.to(), rng),
                None => *curve.unwrap(&curve.random_point_vartime(rng)).expect("the curve made it"),
            });
        }
        points[index]
    }

    /// Whether each list is in an eigenspace.
    pub fn are_eigenvectors(&self) -> bool {
        self.cleared.is_some()
    }

    /// k times a combination of one list's points.
    #[inline(never)]
    pub fn multiply(&self, point: &Affine<F>, k: &Integer) -> Affine<F> {
        if self.are_eigenvectors() {
            multiply_eigenvector(self.curve, point, k.words(), k.bit_length_vartime())
        } else {
            self.curve.kummer().multiply_vartime(self.curve.curve().short_a(), point, k.to())
        }
    }

    /// The same for what is left of M/m = `cofactor`, which gives a point of E\[m\].
    pub fn clear(&self, point: &Affine<F>, cofactor: &Integer) -> Affine<F> {
        let rest = self.cleared.as_ref().map(|cleared| cofactor.quotient_vartime(cleared));
        self.multiply(point, rest.as_ref().unwrap_or(cofactor))
    }
}
