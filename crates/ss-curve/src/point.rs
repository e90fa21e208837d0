//! Points that know their curve, with the group's operators.

use core::borrow::Borrow;
use core::hash::{Hash, Hasher};
use core::iter::Sum;
use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use fp2::{Field, Fp2, Natural};
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroize;
use zle_arith::Scalar;

use crate::Error;
use crate::curve::is_one_curve;
use crate::formulas::digits::Scalars;
use crate::formulas::jacobian::{Affine, Jacobian};
use crate::formulas::straus::{Terms, combine};

/// y² = x³ + ax + b.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equation<F: Field> {
    pub a: Fp2<F>,
    pub b: Fp2<F>,
}

impl<F: Field> Equation<F> {
    #[inline(never)]
    pub fn right_side(&self, x: &Fp2<F>) -> Fp2<F> {
        (x.square() + self.a) * x + self.b
    }

    /// A point with the abscissa x, and whether there is one.
    #[inline(never)]
    pub fn lift(&self, x: &Fp2<F>) -> (Affine<F>, Choice) {
        let y = self.right_side(x).sqrt();
        (Affine::new(*x, y.unwrap_or(*x)), y.is_some())
    }

    /// 4a³, and 4a³ + 27b².
    pub fn discriminant_parts(&self) -> (Fp2<F>, Fp2<F>) {
        let four_a_cubed = self.a.double().square() * self.a;
        (four_a_cubed, four_a_cubed + Fp2::from_u64(self.a.field(), 27) * self.b.square())
    }
}

impl<F: Field> PartialEq for Equation<F> {
    #[inline(never)]
    fn eq(&self, other: &Self) -> bool {
        is_one_curve(self.a.ct_eq(&other.a) & self.b.ct_eq(&other.b))
    }
}

/// A secret point of a [`Curve`](crate::Curve), which reads and writes its coordinates. `Debug` prints it.
///
/// Points are kept affine, so each operation here ends with one inversion.
///
/// # Panics
///
/// `+`, `-` and selection panic on points of different curves; [`checked_add`](Self::checked_add)
/// and every other function return [`Error::DifferentCurves`]. `sum` also panics on no points at all,
/// which name no curve: `fold` from [`Curve::identity`](crate::Curve::identity) does not.
#[derive(Clone, Copy, Debug)]
pub struct Point<F: Field> {
    pub(crate) affine: Affine<F>,
    pub(crate) equation: Equation<F>,
}

const DIFFERENT_CURVES: &str = "the operands belong to different curves";

impl<F: Field> Point<F> {
    /// Whether this is O.
    pub fn is_identity(&self) -> Choice {
        self.affine.is_identity
    }

    /// The sum.
    ///
    /// # Errors
    ///
    /// [`Error::DifferentCurves`].
    pub fn checked_add(&self, other: &Self) -> Result<Self, Error> {
        self.check_curve(other)?;
        Ok(Self { affine: self.affine.add(&self.equation.a, &other.affine), ..*self })
    }

    /// Twice the point.
    #[must_use]
    pub fn double(&self) -> Self {
        self.with(&Jacobian::from(&self.affine).double(&self.equation.a, 1))
    }

    /// k times the point, as `point * k` gives it. The time depends on the width of k's type.
    #[must_use]
    pub fn multiply<U: Natural>(&self, k: &U) -> Self {
        self * k
    }

    /// k times the point. Leaks k, but not the point.
    #[must_use]
    pub fn multiply_vartime(&self, k: &impl Natural) -> Self {
        Self { affine: self.affine.multiply_vartime(&self.equation.a, k.words()), ..*self }
    }

    /// The coordinates on the short model, of whichever curve the point is on.
    #[doc(hidden)]
    pub fn short(&self) -> &Affine<F> {
        &self.affine
    }

    /// m·P + n·Q, on one chain of doublings.
    ///
    /// # Errors
    ///
    /// [`Error::DifferentCurves`].
    pub fn combine<U: Natural>([m, n]: &[U; 2], [p, q]: &[Self; 2]) -> Result<Self, Error> {
        p.check_curve(q)?;
        let scalars = [Scalars::splat(m.words()), Scalars::splat(n.words())];
        Ok(p.with(&combine(
            &p.equation.a,
            &[p.affine, q.affine],
            &scalars,
            64 * U::WORDS as u32,
            Terms::Any,
        )))
    }

    fn with(&self, point: &Jacobian<F>) -> Self {
        Self { affine: point.to_affine(), equation: self.equation }
    }

    fn check_curve(&self, other: &Self) -> Result<(), Error> {
        if self.equation == other.equation { Ok(()) } else { Err(Error::DifferentCurves) }
    }
}

macro_rules! operators {
    ($($point:ty),+) => {$(
        impl<F: Field, T: Borrow<Point<F>>> Add<T> for $point {
            type Output = Point<F>;

            fn add(self, other: T) -> Point<F> {
                self.checked_add(other.borrow()).expect(DIFFERENT_CURVES)
            }
        }

        impl<F: Field, T: Borrow<Point<F>>> Sub<T> for $point {
            type Output = Point<F>;

            fn sub(self, other: T) -> Point<F> {
                self.add(other.borrow().neg())
            }
        }

        impl<F: Field> Neg for $point {
            type Output = Point<F>;

            fn neg(self) -> Point<F> {
                Point { affine: Affine { y: -self.affine.y, ..self.affine }, equation: self.equation }
            }
        }

        impl<F: Field, K: Scalar> Mul<K> for $point {
            type Output = Point<F>;

            fn mul(self, k: K) -> Point<F> {
                let (words, bits) = k.scalar_words();
                self.with(&combine(&self.equation.a, &[self.affine], &[Scalars::splat(words)], bits, Terms::Any))
            }
        }
    )+};
}

operators!(Point<F>, &Point<F>);

impl<F: Field, T: Borrow<Self>> AddAssign<T> for Point<F> {
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<F: Field, T: Borrow<Self>> SubAssign<T> for Point<F> {
    fn sub_assign(&mut self, other: T) {
        *self = *self - other;
    }
}

impl<F: Field, K: Scalar> MulAssign<K> for Point<F> {
    fn mul_assign(&mut self, k: K) {
        *self = *self * k;
    }
}

impl<F: Field, T: Borrow<Self>> Sum<T> for Point<F> {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.map(|term| *term.borrow()).reduce(Add::add).expect("no points at all have no curve")
    }
}

impl<F: Field> ConditionallySelectable for Point<F> {
    fn conditional_select(a: &Self, b: &Self, choice: Choice) -> Self {
        a.check_curve(b).expect(DIFFERENT_CURVES);
        Self { affine: Affine::select(&a.affine, &b.affine, choice), equation: a.equation }
    }
}

/// Points of different curves are unequal.
impl<F: Field> ConstantTimeEq for Point<F> {
    fn ct_eq(&self, other: &Self) -> Choice {
        let (a, b) = (&self.affine, &other.affine);
        let same_curve = Choice::from(u8::from(self.equation == other.equation));
        same_curve & a.x.ct_eq(&b.x) & a.y.ct_eq(&b.y) & !(a.is_identity ^ b.is_identity)
    }
}

/// Compares in constant time, but the `bool` is public.
impl<F: Field> PartialEq for Point<F> {
    fn eq(&self, other: &Self) -> bool {
        self.ct_eq(other).into()
    }
}

impl<F: Field> Eq for Point<F> {}

impl<F: Field> Hash for Point<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.affine.x, self.affine.y, self.is_identity().unwrap_u8()).hash(state);
    }
}

/// Leaves O, on the same curve.
impl<F: Field> Zeroize for Point<F> {
    fn zeroize(&mut self) {
        self.affine.zeroize();
    }
}
