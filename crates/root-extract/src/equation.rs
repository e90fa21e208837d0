//! The paper's problem, as a value.

use fp2::Field;
use ss_curve::Point;
use subtle::{Choice, ConstantTimeEq};
use zeroize::Zeroize;

/// K = mP + nQ, for an unknown basis P, Q. `Debug` prints it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Equation<F: Field> {
    /// K.
    pub point: Point<F>,
    /// m and n. They need not be reduced.
    pub coefficients: [F::Uint; 2],
}

impl<F: Field> Equation<F> {
    /// `point` = `m`·P + `n`·Q.
    pub fn new(point: Point<F>, m: F::Uint, n: F::Uint) -> Self {
        Self { point, coefficients: [m, n] }
    }
}

impl<F: Field> ConstantTimeEq for Equation<F> {
    fn ct_eq(&self, other: &Self) -> Choice {
        self.point.ct_eq(&other.point) & self.coefficients.ct_eq(&other.coefficients)
    }
}

/// Compares in constant time, but the `bool` is public.
impl<F: Field> PartialEq for Equation<F> {
    fn eq(&self, other: &Self) -> bool {
        self.ct_eq(other).into()
    }
}

impl<F: Field> Eq for Equation<F> {}

impl<F: Field> Zeroize for Equation<F> {
    fn zeroize(&mut self) {
        self.point.zeroize();
        self.coefficients.zeroize();
    }
}
