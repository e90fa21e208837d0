//! The ℓ^e-th roots of unity of a field, with the tables that their logs need.

use alloc::sync::Arc;

use fp2::{Field, Fp2, Natural};
use rand_core::SeedableRng;
use ss_curve::Torsion;
use ss_curve::internal::{ChaCha20Rng, Ratio, Sign};
use weil::internal::Torus;
use zle_arith::internal::{PrimePower, Timing, declassify};
use zle_arith::{Ring, public};

use crate::error::Error;
use crate::log::Logs;
use crate::log::radix::Usage;

/// μ_(ℓ^e) in Fp2, for ℓ^e dividing p + 1 or p − 1.
///
/// It depends on p alone, so one serves every curve over the field. Clones share the tables.
#[derive(Clone, Debug)]
pub struct RootsOfUnity<F: Field> {
    generator: Fp2<F>,
    ring: Ring<F::Uint>,
    logs: Arc<Logs<F>>,
}

impl<F: Field> RootsOfUnity<F> {
    /// Builds the tables, in about 6e products for ℓ = 2 and in √ℓ for a large ℓ. With
    /// [`Backend::Ifma`](fp2::Backend::Ifma) active it also copies them for the lanes, which doubles their size.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedOrder`], or [`Error::Arithmetic`] unless `prime` is a prime below 2^32.
    pub fn new(field: F, prime: u64, exponent: u32) -> Result<Self, Error> {
        let ring = Ring::new(prime, exponent)?;
        let divides =
            |sign: &Sign| public::checked_quotient(&sign.exponent(field), ring.modulus()).is_some();
        let sign =
            [Sign::Plus, Sign::Minus].into_iter().find(divides).ok_or(Error::UnsupportedOrder)?;
        Ok(Self::in_torus(Torus { lanes: field, sign }, ring))
    }

    /// The roots of unity in which the pairings of `torsion` take their values.
    pub fn for_torsion(torsion: &Torsion<F>) -> Self {
        Self::in_torus(Torus::of(torsion.supersingular()), torsion.ring().clone())
    }

    #[inline(never)]
    fn in_torus(torus: Torus<F>, ring: Ring<F::Uint>) -> Self {
        let power = PrimePower { prime: ring.prime(), exponent: ring.exponent() };
        let cofactor = public::quotient(&torus.sign.exponent(torus.lanes), ring.modulus());
        let mut rng = ChaCha20Rng::from_seed([0; 32]);
        // A draw has full order with probability 1 − 1/ℓ.
        let generator = loop {
            let draw = Fp2::random(torus.lanes, &mut rng);
            // For ℓ = 2 that means being no square, which is far cheaper to tell.
            if bool::from(draw.is_zero()) || power.prime == 2 && draw.is_square().into() {
                continue;
            }
            let [mut root, _] =
                torus.project(&[Ratio { numerator: draw, denominator: Fp2::one(torus.lanes) }; 2]);
            torus.raise(&mut root, cofactor.words());
            if power.prime == 2 || torus.has_order(&root, power.prime, power.exponent).into() {
                break root;
            }
        };
        let logs = Arc::new(Logs::new(torus, power, &generator, Usage::ManyLogs));
        Self { generator: torus.to_field(&generator), ring, logs }
    }

    /// The base of the logs. It depends only on p, ℓ and e.
    pub fn generator(&self) -> &Fp2<F> {
        &self.generator
    }

    /// Z/ℓ^e, where the logs lie.
    pub fn ring(&self) -> &Ring<F::Uint> {
        &self.ring
    }

    /// The k below ℓ^e for which the generator's k-th power is `element`.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideSpan`], [`Error::DifferentRoots`] for an element of another field, or
    /// [`Error::PrimeTooLarge`].
    pub fn log(&self, element: &Fp2<F>) -> Result<F::Uint, Error> {
        self.log_with(element, constant_time(self.ring().prime())?)
    }

    /// [`log`](Self::log) for any ℓ, at √ℓ operations a digit. Leaks the element.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideSpan`] or [`Error::DifferentRoots`].
    pub fn log_vartime(&self, element: &Fp2<F>) -> Result<F::Uint, Error> {
        self.log_with(element, Timing::Variable)
    }

    fn log_with(&self, element: &Fp2<F>, timing: Timing) -> Result<F::Uint, Error> {
        if element.field() != self.generator.field() {
            return Err(Error::DifferentRoots);
        }
        let (unity, is_unity) = self.logs.torus.from_field(element);
        let (log, exists) = self.logs.log(&[unity], self.ring.exponent(), timing);
        if declassify(is_unity & exists, "validity: an element is a root of unity") {
            Ok(log[0].to())
        } else {
            Err(Error::OutsideSpan)
        }
    }

    /// The memory that the tables take, in bytes.
    #[doc(hidden)]
    pub fn table_size(&self) -> usize {
        self.logs.size()
    }

    /// Which of p ± 1 their order divides.
    pub(crate) fn sign(&self) -> Sign {
        self.logs.torus.sign
    }

    /// The tables for the pairings of `torsion`.
    pub(crate) fn logs_for(&self, torsion: &Torsion<F>) -> Result<Arc<Logs<F>>, Error> {
        if self.generator.field() != torsion.curve().field() || self.ring() != torsion.ring() {
            return Err(Error::DifferentRoots);
        }
        // Only μ₂ lies in both μ_(p+1) and μ_(p−1), and its tables cost nothing.
        let same_torus = self.logs.torus.sign == torsion.supersingular().sign();
        Ok(if same_torus { self.logs.clone() } else { Self::for_torsion(torsion).logs })
    }
}

/// [`Timing::Constant`], if logs at this prime can afford it.
pub fn constant_time(prime: u64) -> Result<Timing, Error> {
    if prime >> Timing::Constant.log_prime_bits() == 0 {
        Ok(Timing::Constant)
    } else {
        Err(Error::PrimeTooLarge(prime))
    }
}
