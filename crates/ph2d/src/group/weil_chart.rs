//! E\[ℓ^e\] for a prime that is too large for tables, through the Weil pairing e.
//!
//! With w = e(P, Q), the point K = aP + bQ has e(K, Q) = w^a and e(P, K) = w^b.

use alloc::vec;
use alloc::vec::Vec;

use fp2::{Field, Fp2, Natural};
use rand_core::SeedableRng;
use ss_curve::internal::ChaCha20Rng;
use ss_curve::{Point, Supersingular};
use weil::Pairing;
use zle_arith::internal::{Integer, PrimePower};

use super::{Chart, Group, SylowBasis, SylowGenerator, Units};
use crate::Error;

/// Whether two points of E\[ℓ\] generate it.
pub(super) fn are_independent<F: Field>(
    curve: &Supersingular<F>,
    prime: &Integer,
    [p, q]: [&Point<F>; 2],
) -> bool {
    let value = Pairing::new(curve, &prime.to()).and_then(|pairing| pairing.weil_unchecked(p, q));
    value.is_ok_and(|value| value != Fp2::one(value.field()))
}

/// A basis of E\[ℓ^e\], for any ℓ^e that divides p ± 1. It depends on the curve alone.
pub(super) fn find_basis<F: Field>(
    curve: &Supersingular<F>,
    prime: &Integer,
    exponent: u32,
) -> [Point<F>; 2] {
    let below = prime.pow_vartime(exponent - 1);
    let cofactor =
        Integer::new(curve.exponent().words()).quotient_vartime(&below.mul_vartime(prime));
    let (cofactor, below): (F::Uint, F::Uint) = (cofactor.to(), below.to());
    let mut rng = ChaCha20Rng::from_seed([0; 32]);
    loop {
        let [p, q] = [(); 2]
            .map(|()| curve.curve().random_point_vartime(&mut rng).multiply_vartime(&cofactor));
        if are_independent(curve, prime, [&p.multiply_vartime(&below), &q.multiply_vartime(&below)])
        {
            return [p, q];
        }
    }
}

pub(super) struct WeilChart<F: Field> {
    basis: [Point<F>; 2],
    exponents: [u32; 2],
    pairing: Pairing<F>,
    roots: Units<F, F::Uint>,
    /// To the base w.
    logs: SylowBasis<Units<F, F::Uint>>,
}

impl<F: Field> WeilChart<F> {
    pub fn new(curve: &Supersingular<F>, power: PrimePower) -> Result<Self, Error> {
        let (order, PrimePower { prime, exponent }) = (power.value().to(), power);
        let basis = find_basis(curve, &prime.into(), exponent);
        let pairing = Pairing::new(curve, &order).map_err(|_| Error::UnsupportedOrder)?;
        let element =
            pairing.weil_unchecked(&basis[0], &basis[1]).map_err(|_| Error::InconsistentGroup)?;
        let roots = Units::roots_of_unity(curve.curve().field(), order);
        let logs = SylowBasis::of_basis(&roots, prime, vec![SylowGenerator { element, exponent }])?;
        Ok(Self { basis, exponents: [exponent; 2], pairing, roots, logs })
    }
}

impl<F: Field, G: Group<Element = Point<F>, Uint = F::Uint>> Chart<G> for WeilChart<F> {
    fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    fn coordinates(&self, _: &G, _: &Point<F>) -> Result<Vec<F::Uint>, Error> {
        Err(Error::PrimeTooLarge(self.logs.prime()))
    }

    fn coordinates_vartime(&self, _: &G, point: &Point<F>) -> Result<Vec<F::Uint>, Error> {
        let log = |p, q| {
            let value = self.pairing.weil(p, q).map_err(|_| Error::OutsideSpan)?;
            Ok(self.logs.log_vartime(&self.roots, &value)?[0])
        };
        [log(point, &self.basis[1]), log(&self.basis[0], point)].into_iter().collect()
    }

    fn combine(&self, group: &G, coordinates: &[F::Uint]) -> Point<F> {
        group.linear_combination(coordinates, &self.basis)
    }
}
