//! Bases as isogeny schemes send them, and their ladders.

use core::hash::{Hash, Hasher};

use fp2::{Field, Fp2, Natural};
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroize;
use zle_arith::internal::declassify;

use crate::curve::check_field;
use crate::formulas::digits::Scalars;
use crate::formulas::kummer::Xz;
use crate::formulas::ladders;
use crate::x_point::{low_bits, require_consistent};
use crate::{Curve, Error, Model, Point, XPoint};

/// Two points by three abscissas, which fix them up to one common sign. Any model will do, but
/// what takes or gives an [`XPoint`] needs Montgomery's. They may be secret, and `Debug` prints them.
#[derive(Clone, Copy, Debug)]
pub struct XBasis<F: Field> {
    /// x(P).
    pub p: Fp2<F>,
    /// x(Q).
    pub q: Fp2<F>,
    /// x(P − Q).
    pub difference: Fp2<F>,
}

impl<F: Field> XBasis<F> {
    /// The abscissas of P, Q and P − Q.
    ///
    /// # Errors
    ///
    /// [`Error::InconsistentXBasis`] if one of the three is O, or [`Error::DifferentCurves`].
    pub fn from_points(curve: &Curve<F>, [p, q]: &[Point<F>; 2]) -> Result<Self, Error> {
        let [p, q, difference] =
            [abscissa(curve, p)?, abscissa(curve, q)?, abscissa(curve, &p.checked_add(&-q)?)?];
        accept(Self { p: p.0, q: q.0, difference: difference.0 }, p.1 & q.1 & difference.1)
    }

    /// P and Q, with the sign that [`Curve::lift_x`] gives P.
    ///
    /// # Errors
    ///
    /// [`Error::NotOnCurve`], [`Error::InconsistentXBasis`] or [`Error::DifferentFields`].
    pub fn to_points(&self, curve: &Curve<F>) -> Result<[Point<F>; 2], Error> {
        check_field(curve.field(), [&self.difference])?;
        let (p, q) = (curve.lift_x(&self.p)?, curve.lift_x(&self.q)?);
        let matches = |point| {
            abscissa(curve, &point).map(|(x, is_finite)| is_finite & x.ct_eq(&self.difference))
        };
        let (as_lifted, as_negated) = (matches(p - q)?, matches(p + q)?);
        accept([p, Point::conditional_select(&-q, &q, as_lifted)], as_lifted | as_negated)
    }

    /// The abscissas of P, Q and P − Q, for one inversion.
    ///
    /// # Errors
    ///
    /// [`Error::InconsistentXBasis`] or [`Error::DifferentCurves`].
    pub fn from_x_points([p, q, difference]: &[XPoint<F>; 3]) -> Result<Self, Error> {
        q.require_line(&p.a24)?;
        difference.require_line(&p.a24)?;
        let basis = Self::normalised([p.xz, q.xz, difference.xz])?;
        accept(basis, p.xz.differ_by(&q.xz, &difference.xz, &p.a24))
    }

    /// P, Q and P − Q on the curve or its twist.
    ///
    /// # Errors
    ///
    /// [`Error::InconsistentXBasis`], [`Error::NotMontgomery`] or [`Error::DifferentFields`].
    pub fn to_x_points(&self, curve: &Curve<F>) -> Result<[XPoint<F>; 3], Error> {
        let [p, q, difference] = [
            XPoint::new(curve, &self.p)?,
            XPoint::new(curve, &self.q)?,
            XPoint::new(curve, &self.difference)?,
        ];
        accept([p, q, difference], p.xz.differ_by(&q.xz, &difference.xz, &p.a24))
    }

    /// The Montgomery curve that has these points. Its B, which is public, is 1 if they lie on that curve and not on
    /// its twist. Its A is as secret as they are.
    ///
    /// The abscissas x, y and z have (1 − xy − yz − zx)² = 4xyz·(A + x + y + z).
    ///
    /// # Errors
    ///
    /// [`Error::DegenerateXBasis`] if one of the three is 0, [`Error::Singular`] or
    /// [`Error::DifferentFields`].
    pub fn curve(&self) -> Result<Curve<F>, Error> {
        let (Self { p: x, q: y, difference: z }, field) = (self, self.p.field());
        check_field(field, [y, z])?;
        let (one, product) = (Fp2::one(field), (x * y * z).double().double());
        require_regular(!product.is_zero())?;
        let a = (one - x * y - z * (x + y)).square() * product.invert_or_zero() - x - y - z;
        let reveal = |bit| declassify(bit, "whether three abscissas name a curve, and which twist");
        if reveal((a.half().square() - one).is_zero()) {
            return Err(Error::Singular);
        }
        let lifts = |x: &Fp2<F>| (((x + a) * x + one) * x).is_square();
        let b = if reveal(lifts(x) & lifts(y)) { one } else { Fp2::non_square(field) };
        Ok(Curve::from_model(Model::Montgomery([a, b])))
    }

    /// P + (k mod 2^`bits`)·Q, by the three-point ladder. The time depends on `bits` alone.
    ///
    /// # Errors
    ///
    /// As for [`to_x_points`](Self::to_x_points). [`Error::DegenerateXBasis`] if the ladder meets O or
    /// (0, 0) as some P + jQ, which it never does on a basis of E\[N\] with N > 2.
    pub fn three_point_ladder<U: Natural>(
        &self,
        curve: &Curve<F>,
        k: &U,
        bits: u32,
    ) -> Result<XPoint<F>, Error> {
        let (a24, (k, bits)) = (self.to_x_points(curve)?[0].a24, low_bits(k, bits));
        let xz = ladders::three_point(
            &a24,
            [&self.p, &self.q, &self.difference],
            &Scalars::splat(k.words()),
            bits,
        );
        require_regular(xz.is_point()).map(|()| XPoint { xz, a24 })
    }

    /// mP + nQ, for m and n modulo 2^`bits`. The time depends on `bits` alone.
    ///
    /// # Errors
    ///
    /// As for [`to_x_points`](Self::to_x_points). [`Error::DegenerateXBasis`] if P, Q, P − Q or P + Q is
    /// O or (0, 0), as none is for a basis of E\[N\] with N > 2.
    pub fn combine<U: Natural>(
        &self,
        curve: &Curve<F>,
        [m, n]: &[U; 2],
        bits: u32,
    ) -> Result<XPoint<F>, Error> {
        let (a24, Self { p, q, difference }) = (self.to_x_points(curve)?[0].a24, self);
        // x(P + Q)·x(P − Q) = ((x(P)·x(Q) − 1)/(x(P) − x(Q)))².
        require_regular(!(p * q * (p * q - Fp2::one(p.field())) * (p - q)).is_zero())?;
        let ((m, bits), (n, _)) = (low_bits(m, bits), low_bits(n, bits));
        let scalars = [Scalars::splat(m.words()), Scalars::splat(n.words())];
        Ok(XPoint {
            xz: ladders::two_scalar::<F, U>(&a24, [p, q, difference], &scalars, bits),
            a24,
        })
    }

    /// The abscissas of three finite points.
    #[inline(never)]
    pub(crate) fn normalised([p, q, difference]: [Xz<F>; 3]) -> Result<Self, Error> {
        let mut inverses = [p.z, q.z, difference.z];
        Fp2::invert_all_or_zero(&mut inverses);
        let basis = Self {
            p: p.x * inverses[0],
            q: q.x * inverses[1],
            difference: difference.x * inverses[2],
        };
        accept(basis, !(p.z * q.z * difference.z).is_zero())
    }
}

impl<F: Field> ConstantTimeEq for XBasis<F> {
    fn ct_eq(&self, other: &Self) -> Choice {
        self.p.ct_eq(&other.p) & self.q.ct_eq(&other.q) & self.difference.ct_eq(&other.difference)
    }
}

/// Compares in constant time, but the `bool` is public.
impl<F: Field> PartialEq for XBasis<F> {
    fn eq(&self, other: &Self) -> bool {
        self.ct_eq(other).into()
    }
}

impl<F: Field> Eq for XBasis<F> {}

impl<F: Field> Hash for XBasis<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.p, self.q, self.difference].hash(state);
    }
}

impl<F: Field> Zeroize for XBasis<F> {
    fn zeroize(&mut self) {
        [&mut self.p, &mut self.q, &mut self.difference].into_iter().for_each(Zeroize::zeroize);
    }
}

/// The abscissa, and whether the point is finite.
fn abscissa<F: Field>(curve: &Curve<F>, point: &Point<F>) -> Result<(Fp2<F>, Choice), Error> {
    let coordinates = curve.coordinates(point)?;
    Ok((coordinates.unwrap_or([Fp2::zero(curve.field()); 2])[0], coordinates.is_some()))
}

fn accept<T>(value: T, is_consistent: Choice) -> Result<T, Error> {
    require_consistent(is_consistent).map(|()| value)
}

fn require_regular(is_regular: Choice) -> Result<(), Error> {
    if declassify(is_regular, "validity: no difference in a ladder is O or (0, 0)") {
        Ok(())
    } else {
        Err(Error::DegenerateXBasis)
    }
}
