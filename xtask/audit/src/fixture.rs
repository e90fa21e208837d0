//! Public curves and problems.

use fp2::{Field, Fp2};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::{Equation, Extractor};
use ss_curve::{Curve, Point, Supersingular};
use zle_arith::Ring;

pub fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(1)
}

/// A curve over Fp with (p + 1)² points, for p = 3 mod 4.
pub fn over_fp<F: Field>(field: F) -> Supersingular<F> {
    Supersingular::new(Curve::montgomery(Fp2::from_u64(field, 6)).unwrap()).unwrap()
}

/// A Montgomery curve outside Fp with as many.
pub fn montgomery<F: Field>(field: F) -> Supersingular<F> {
    neighbour(&over_fp(field))
}

/// Another curve with as many points.
pub fn neighbour<F: Field>(curve: &Supersingular<F>) -> Supersingular<F> {
    curve.random_walk_vartime(4, &mut rng()).unwrap()
}

/// The Weierstrass curve with j = −3375 whose exponent 4 divides. −7 must be a non-square mod p.
pub fn weierstrass<F: Field>(field: F) -> Supersingular<F> {
    let [a, b] = [-Fp2::from_u64(field, 35), Fp2::from_u64(field, 98)];
    let mut rng = rng();
    std::iter::repeat_with(|| Fp2::random(field, &mut rng))
        .map(|d| Curve::weierstrass(a * d * d, b * d * d * d).unwrap())
        .map(|twist| Supersingular::new(twist).unwrap())
        .find(|twist| twist.cofactor(&4.into()).is_ok())
        .unwrap()
}

/// Draws problems in one E\[ℓ^e\].
pub struct Problems<F: Field> {
    pub extractor: Extractor<F>,
    /// Every equation that is drawn holds for this basis.
    pub solution: [Point<F>; 2],
    pub rng: ChaCha8Rng,
}

impl<F: Field> Problems<F> {
    pub fn new(curve: &Supersingular<F>, prime: u64, exponent: u32) -> Self {
        let extractor = Extractor::new(curve, prime, exponent).unwrap();
        let mut rng = rng();
        Self { solution: extractor.solve_random(&[], &mut rng).unwrap(), extractor, rng }
    }

    pub fn curve(&self) -> &Curve<F> {
        self.extractor.basis().torsion().curve()
    }

    pub fn ring(&self) -> &Ring<F::Uint> {
        self.extractor.basis().torsion().ring()
    }

    /// Draws another solution, for the equations from here on.
    pub fn renew(&mut self) {
        self.solution = self.extractor.solve_random(&[], &mut self.rng).unwrap();
    }

    /// An equation in which m and n have these valuations.
    pub fn equation(&mut self, valuations: [u32; 2]) -> Equation<F> {
        let ring = self.extractor.basis().torsion().ring();
        let [m, n] = valuations.map(|valuation| {
            let mut draws = std::iter::repeat_with(|| ring.random(&mut self.rng));
            let unit = draws.find(|draw| draw.is_unit().into()).unwrap();
            (unit * ring.prime_power(valuation)).value()
        });
        Equation::new(Point::combine(&[m, n], &self.solution).unwrap(), m, n)
    }

    /// Two equations whose determinant is a unit.
    pub fn invertible_system(&mut self) -> [Equation<F>; 2] {
        [self.equation([0, 1]), self.equation([1, 0])]
    }

    /// Two equations whose determinant is not.
    pub fn singular_system(&mut self) -> [Equation<F>; 2] {
        let exponent = self.ring().exponent();
        [self.equation([0, exponent]), self.equation([0, exponent - 1])]
    }
}
