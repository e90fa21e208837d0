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
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::shortcuts::SylowGenerator;
use super::{SylowBasis, Units};
use crate::Error;

/// Whether two points of E\[ℓ\] generate it.
pub(super) fn are_independent<F: Field>(
    curve: &Supersingular<F>,
    prime: &Integer,
    [p, q]: [&Point<F>; 2],
) -> Result<bool, Error> {
    let value = Pairing::new(curve, &prime.to())?.weil_unchecked(p, q)?;
    Ok(value != Fp2::one(value.field()))
}

/// A basis of E\[ℓ^e\], for any ℓ^e that divides p ± 1. It depends on the curve alone.
pub(super) fn find_basis<F: Field>(
    curve: &Supersingular<F>,
    prime: &Integer,
    exponent: u32,
) -> Result<[Point<F>; 2], Error> {
    let below = prime.pow_vartime(exponent - 1);
    let cofactor =
        Integer::new(curve.exponent().words()).quotient_vartime(&below.mul_vartime(prime));
    let cofactor: F::Uint = cofactor.to();
    let below: F::Uint = below.to();
    let mut rng = ChaCha20Rng::from_seed([0; 32]);
    loop {
        let [p, q] = [(); 2]
            .map(|()| curve.curve().random_point_vartime(&mut rng).multiply_vartime(&cofactor));
        if are_independent(
            curve,
            prime,
            [&p.multiply_vartime(&below), &q.multiply_vartime(&below)],
        )? {
            return Ok([p, q]);
        }
    }
}

/// A basis P, Q of E\[ℓ^e\], in which points have logs.
pub(super) struct WeilChart<F: Field> {
    basis: [Point<F>; 2],
    pairing: Pairing<F>,
    roots: Units<F, F::Uint>,
    /// The logs to the base w.
    logs: SylowBasis<Units<F, F::Uint>>,
}

impl<F: Field> WeilChart<F> {
    pub fn new(curve: &Supersingular<F>, power: PrimePower) -> Result<Self, Error> {
        let PrimePower { prime, exponent } = power;
        let order = power.value().to();
        let basis = find_basis(curve, &prime.into(), exponent)?;
        let pairing = Pairing::new(curve, &order)?;
        let element = pairing.weil_unchecked(&basis[0], &basis[1])?;
        let roots = Units::roots_of_unity(curve.curve().field(), order);
        let logs = SylowBasis::of_basis(&roots, prime, vec![SylowGenerator { element, exponent }])?;
        Ok(Self { basis, pairing, roots, logs })
    }

    /// The a and b with `point` = aP + bQ. No search at such a prime is constant time.
    pub fn log(&self, point: &Point<F>, timing: Timing) -> Result<Vec<Integer>, Error> {
        if timing == Timing::Constant {
            return Err(Error::PrimeTooLarge(self.logs.prime()));
        }
        let log = |p, q| {
            let value = self.pairing.weil(p, q).map_err(|_| Error::OutsideSpan)?;
            Ok(Integer::new(self.logs.log_vartime(&self.roots, &value)?[0].words()))
        };
        [(point, &self.basis[1]), (&self.basis[0], point)]
            .into_iter()
            .map(|(p, q)| log(p, q))
            .collect()
    }

    /// aP + bQ.
    pub fn combine(&self, [a, b]: &[F::Uint; 2]) -> Point<F> {
        self.basis[0].multiply(a) + self.basis[1].multiply(b)
    }
}
