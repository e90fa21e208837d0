//! A curve in the model that it was given, and the map from that model to the short one.

use core::hash::{Hash, Hasher};

use fp2::{Field, Fp, Fp2, Natural};
use rand_core::Rng;
use subtle::{Choice, ConstantTimeEq, CtOption};
use zle_arith::internal::declassify;
use zle_arith::public;

use crate::formulas::jacobian::Affine;
use crate::formulas::kummer::Kummer;
use crate::point::Equation;
use crate::{Error, Point};

/// The equation of a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model<F: Field> {
    /// By² = x³ + Ax² + x, as `[A, B]`.
    Montgomery([Fp2<F>; 2]),
    /// y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆, as `[a1, a2, a3, a4, a6]`.
    Weierstrass([Fp2<F>; 5]),
}

/// An elliptic curve over Fp2. It is public: only points and scalars are secret.
///
/// A [`Point`] has no model of its own. It is read from coordinates, and written to them, by a
/// curve; and the models that [`to_weierstrass`](Self::to_weierstrass) and
/// [`to_montgomery`](crate::Supersingular::to_montgomery) return have the same points. So to map a
/// point between models, read it with one and write it with the other.
#[derive(Clone, Debug)]
pub struct Curve<F: Field> {
    model: Model<F>,
    pub(crate) equation: Equation<F>,
    /// (x, y) is (u·x + r, u²·y + s·x + t) on the short model.
    u: Fp2<F>,
    u_inverse: Fp2<F>,
    r: Fp2<F>,
    s: Fp2<F>,
    t: Fp2<F>,
}

impl<F: Field> Curve<F> {
    /// The curve of any model.
    ///
    /// # Errors
    ///
    /// [`Error::Singular`] or [`Error::DifferentFields`].
    #[inline(never)]
    pub fn new(model: Model<F>) -> Result<Self, Error> {
        let coefficients: &[Fp2<F>] = match &model {
            Model::Montgomery(coefficients) => coefficients,
            Model::Weierstrass(coefficients) => coefficients,
        };
        check_field(coefficients[0].field(), coefficients)?;
        let curve = Self::from_model(model);
        if curve.equation.discriminant_parts().1.is_zero().into() {
            Err(Error::Singular)
        } else {
            Ok(curve)
        }
    }

    /// The same with no check. Of a Montgomery model, only B shows in the time.
    #[inline(never)]
    pub(crate) fn from_model(model: Model<F>) -> Self {
        let (Model::Montgomery([first, _]) | Model::Weierstrass([first, ..])) = &model;
        let field = first.field();
        let (zero, one) = (Fp2::zero(field), Fp2::one(field));
        // First to y² = x³ + a₂x² + a₄x + a₆, by scaling or by completing the square.
        let [u, s, t, a2, a4, a6] = match model {
            Model::Montgomery([a, b]) => [b, zero, zero, a * b, b * b, zero],
            Model::Weierstrass([a1, a2, a3, a4, a6]) => {
                let (s, t) = (a1.half(), a3.half());
                [one, s, t, a2 + s * s, a4 + s * a3, a6 + t * t]
            }
        };
        // Then x + a₂/3 for x removes the square term.
        let r = a2 * one_third(field);
        let equation = Equation { a: a4 - a2 * r, b: a6 - r * (a4 - (r + r) * r) };
        Self {
            model,
            equation,
            u,
            u_inverse: if u == one { one } else { u.invert_or_zero() },
            r,
            s,
            t,
        }
    }

    /// y² = x³ + Ax² + x.
    ///
    /// # Errors
    ///
    /// [`Error::Singular`] if A = ±2.
    pub fn montgomery(a: Fp2<F>) -> Result<Self, Error> {
        Self::new(Model::Montgomery([a, Fp2::one(a.field())]))
    }

    /// y² = x³ + a₄x + a₆.
    ///
    /// # Errors
    ///
    /// [`Error::Singular`] or [`Error::DifferentFields`].
    pub fn weierstrass(a4: Fp2<F>, a6: Fp2<F>) -> Result<Self, Error> {
        let zero = Fp2::zero(a4.field());
        Self::new(Model::Weierstrass([zero, zero, zero, a4, a6]))
    }

    /// The same curve, with the same points, as y² = x³ + a₄x + a₆.
    #[must_use]
    pub fn to_weierstrass(&self) -> Self {
        let (zero, one) = (Fp2::zero(self.field()), Fp2::one(self.field()));
        let model = Model::Weierstrass([zero, zero, zero, self.equation.a, self.equation.b]);
        Self { model, equation: self.equation, u: one, u_inverse: one, r: zero, s: zero, t: zero }
    }

    /// The field of definition.
    pub fn field(&self) -> F {
        self.u.field()
    }

    /// The equation that coordinates refer to.
    pub fn model(&self) -> &Model<F> {
        &self.model
    }

    /// The A of a Montgomery model. [`to_montgomery`](crate::Supersingular::to_montgomery) gives one.
    ///
    /// # Errors
    ///
    /// [`Error::NotMontgomery`].
    pub fn montgomery_a(&self) -> Result<Fp2<F>, Error> {
        let Model::Montgomery([a, _]) = self.model else { return Err(Error::NotMontgomery) };
        Ok(a)
    }

    /// The j-invariant.
    pub fn j_invariant(&self) -> Fp2<F> {
        let (four_a_cubed, sum) = self.equation.discriminant_parts();
        Fp2::from_u64(self.field(), 1728) * four_a_cubed * sum.invert_or_zero()
    }

    /// The point at infinity, O.
    pub fn identity(&self) -> Point<F> {
        self.wrap(Affine::identity(self.field()))
    }

    /// The point (x, y).
    ///
    /// # Errors
    ///
    /// [`Error::NotOnCurve`] or [`Error::DifferentFields`].
    pub fn point(&self, x: &Fp2<F>, y: &Fp2<F>) -> Result<Point<F>, Error> {
        check_field(self.field(), [x, y])?;
        let point = Affine::new(self.u * x + self.r, self.u.square() * y + self.s * x + self.t);
        self.accept(point, point.y.square().ct_eq(&self.equation.right_side(&point.x)))
    }

    /// One of the two points with the abscissa x, always the same.
    ///
    /// # Errors
    ///
    /// [`Error::NotOnCurve`] if x belongs to the twist, or [`Error::DifferentFields`].
    pub fn lift_x(&self, x: &Fp2<F>) -> Result<Point<F>, Error> {
        check_field(self.field(), [x])?;
        let (point, exists) = self.lift(x);
        self.accept(point, exists)
    }

    pub(crate) fn lift(&self, x: &Fp2<F>) -> (Affine<F>, Choice) {
        self.equation.lift(&(self.u * x + self.r))
    }

    /// The `[x, y]` of a point, unless it is O.
    ///
    /// # Errors
    ///
    /// [`Error::DifferentCurves`].
    pub fn coordinates(&self, point: &Point<F>) -> Result<CtOption<[Fp2<F>; 2]>, Error> {
        let point = self.unwrap(point)?;
        let x = (point.x - self.r) * self.u_inverse;
        Ok(CtOption::new(
            [x, (point.y - self.s * x - self.t) * self.u_inverse.square()],
            !point.is_identity,
        ))
    }

    /// Whether the point was made by this curve, or by another model of it.
    #[inline(never)]
    pub fn contains(&self, point: &Point<F>) -> bool {
        point.equation == self.equation
    }

    /// A secret random point. It tries 128 abscissas whatever they are, and then adds a second point
    /// to the first, which leaves it within about 1/p of uniform.
    pub fn random_point<R: Rng + ?Sized>(&self, rng: &mut R) -> Point<F> {
        let [first, second] = core::array::from_fn(|_| {
            let x = (0..128).fold(Fp2::zero(self.field()), |kept, _| {
                let x = Fp2::random(self.field(), rng);
                Fp2::select(&kept, &x, self.equation.right_side(&x).is_square())
            });
            let (point, exists) = self.equation.lift(&x);
            self.wrap(
                Affine::select(&Affine::identity(self.field()), &point, exists)
                    .negate_if(Choice::from(rng.next_u32() as u8 & 1)),
            )
        });
        first + second
    }

    /// A random point, uniform but for O and those of order 2. Leaks the point.
    #[inline(never)]
    pub fn random_point_vartime<R: Rng + ?Sized>(&self, rng: &mut R) -> Point<F> {
        let mut point = Affine::identity(self.field());
        // Half of all abscissas lift, so only a generator that is stuck exhausts the draws.
        for _ in 0..256 {
            let x = Fp2::random(self.field(), rng);
            if self.equation.right_side(&x).is_square().into() {
                point = self.equation.lift(&x).0;
                break;
            }
        }
        self.wrap(point.negate_if(Choice::from(rng.next_u32() as u8 & 1)))
    }

    pub(crate) fn accept(&self, point: Affine<F>, is_on_curve: Choice) -> Result<Point<F>, Error> {
        if declassify(is_on_curve, "validity: a point is on the curve") {
            Ok(self.wrap(point))
        } else {
            Err(Error::NotOnCurve)
        }
    }

    /// The x-only line, if the model is Montgomery's.
    #[inline(never)]
    pub(crate) fn kummer(&self) -> Result<Kummer<F>, Error> {
        let Model::Montgomery([a, b]) = self.model else { return Err(Error::NotMontgomery) };
        let a24 = (a.half() + Fp2::one(self.field())).half();
        Ok(Kummer { a24, b, b_inverse: self.u_inverse, a_third: self.r * self.u_inverse })
    }

    /// The a of the short model.
    #[doc(hidden)]
    pub fn short_a(&self) -> &Fp2<F> {
        &self.equation.a
    }

    /// The point with these coordinates on the short model.
    #[doc(hidden)]
    pub fn wrap(&self, affine: Affine<F>) -> Point<F> {
        Point { affine, equation: self.equation }
    }

    /// A point's coordinates on the short model.
    #[doc(hidden)]
    pub fn unwrap<'p>(&self, point: &'p Point<F>) -> Result<&'p Affine<F>, Error> {
        if self.contains(point) { Ok(&point.affine) } else { Err(Error::DifferentCurves) }
    }
}

/// Curves are equal when their models are.
impl<F: Field> PartialEq for Curve<F> {
    fn eq(&self, other: &Self) -> bool {
        self.model == other.model
    }
}

impl<F: Field> Eq for Curve<F> {}

impl<F: Field> Hash for Model<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Montgomery(coefficients) => coefficients.hash(state),
            Self::Weierstrass(coefficients) => coefficients.hash(state),
        }
    }
}

impl<F: Field> Hash for Curve<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.model.hash(state);
    }
}

/// Makes it public whether two values belong to one curve, which may itself be secret.
pub(crate) fn is_one_curve(are_equal: Choice) -> bool {
    declassify(are_equal, "validity: two values belong to one curve")
}

pub(crate) fn check_field<'a, F: Field + 'a>(
    field: F,
    elements: impl IntoIterator<Item = &'a Fp2<F>>,
) -> Result<(), Error> {
    if elements.into_iter().all(|element| field == element.field()) {
        Ok(())
    } else {
        Err(Error::DifferentFields)
    }
}

/// 1/3. With p = 3q + 1 it is −q, and with p = 3q + 2 it is q + 1.
fn one_third<F: Field>(field: F) -> Fp<F> {
    let mut q = field.characteristic();
    let remainder = public::divide(q.words_mut(), 3);
    let q = Fp::from_uint(field, &q);
    if remainder == 1 { -q } else { q + Fp::one(field) }
}
