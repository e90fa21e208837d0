//! Points up to sign: the x-line of a Montgomery curve.

use core::hash::{Hash, Hasher};

use fp2::{Field, Fp2, Lanes, Natural};
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, CtOption};
use zeroize::Zeroize;
use zle_arith::internal::declassify;

use crate::curve::{check_field, is_one_curve};
use crate::formulas::digits::Scalars;
use crate::formulas::kummer::Xz;
use crate::{Curve, Error, Point};

/// A secret point, up to sign, of a Montgomery curve or of its twist. `Debug` prints it.
///
/// # Panics
///
/// Selection panics on points of different curves.
#[derive(Clone, Copy, Debug)]
pub struct XPoint<F: Field> {
    pub(crate) xz: Xz<F>,
    pub(crate) a24: Fp2<F>,
}

impl<F: Field> XPoint<F> {
    /// The point with the abscissa x.
    ///
    /// # Errors
    ///
    /// [`Error::NotMontgomery`] or [`Error::DifferentFields`].
    pub fn new(curve: &Curve<F>, x: &Fp2<F>) -> Result<Self, Error> {
        check_field(curve.field(), [x])?;
        Ok(Self { xz: Xz::affine(x), a24: curve.kummer()?.a24 })
    }

    /// A full point, without its sign.
    ///
    /// # Errors
    ///
    /// [`Error::NotMontgomery`] or [`Error::DifferentCurves`].
    pub fn from_point(curve: &Curve<F>, point: &Point<F>) -> Result<Self, Error> {
        let kummer = curve.kummer()?;
        Ok(Self { xz: kummer.project(curve.unwrap(point)?), a24: kummer.a24 })
    }

    /// O.
    ///
    /// # Errors
    ///
    /// [`Error::NotMontgomery`].
    pub fn identity(curve: &Curve<F>) -> Result<Self, Error> {
        Self::from_point(curve, &curve.identity())
    }

    /// The point (X : Z), which is O if Z is zero.
    ///
    /// # Errors
    ///
    /// [`Error::NotOnCurve`] if both are, [`Error::NotMontgomery`] or [`Error::DifferentFields`].
    pub fn from_projective(curve: &Curve<F>, [x, z]: &[Fp2<F>; 2]) -> Result<Self, Error> {
        check_field(curve.field(), [x, z])?;
        let point = Self { xz: Xz { x: *x, z: *z }, a24: curve.kummer()?.a24 };
        let is_point = declassify(point.xz.is_point(), "validity: a point is on the curve");
        if is_point { Ok(point) } else { Err(Error::NotOnCurve) }
    }

    /// Some (X : Z) of the point, at no cost. Which one tells how the point was computed, and a later
    /// release may give another.
    pub fn to_projective(&self) -> [Fp2<F>; 2] {
        [self.xz.x, self.xz.z]
    }

    /// The abscissa, unless this is O.
    pub fn x(&self) -> CtOption<Fp2<F>> {
        CtOption::new(self.xz.x * self.xz.z.invert_or_zero(), !self.is_identity())
    }

    /// Whether this is O.
    pub fn is_identity(&self) -> Choice {
        self.xz.z.is_zero()
    }

    /// Twice the point.
    #[must_use]
    pub fn double(&self) -> Self {
        self.double_repeatedly(1)
    }

    /// 2^`times` times the point.
    #[must_use]
    pub fn double_repeatedly(&self, times: u32) -> Self {
        let mut multiple = *self;
        multiple.xz.multiply_by_power(2, times, &self.a24, None);
        multiple
    }

    /// Three times the point.
    #[must_use]
    pub fn triple(&self) -> Self {
        self.triple_repeatedly(1)
    }

    /// 3^`times` times the point.
    #[must_use]
    pub fn triple_repeatedly(&self, times: u32) -> Self {
        let mut multiple = *self;
        multiple.xz.multiply_by_power(3, times, &self.a24, None);
        multiple
    }

    /// P + Q, where this is P, `other` is Q and `difference` is P − Q. It is right for all of those.
    ///
    /// # Errors
    ///
    /// [`Error::InconsistentXBasis`] if the third point is neither P − Q nor P + Q, or
    /// [`Error::DifferentCurves`].
    pub fn differential_add(&self, other: &Self, difference: &Self) -> Result<Self, Error> {
        other.require_line(&self.a24)?;
        difference.require_line(&self.a24)?;
        require_consistent(self.xz.differ_by(&other.xz, &difference.xz, &self.a24))?;
        // If P − Q is O or T, the sum is 2Q or 2Q + T, and adding T inverts an abscissa.
        let (twice, Xz { x, z }) = (other.double().xz, &difference.xz);
        let sum = Xz::select(&self.xz.sum(&other.xz, &difference.xz), &twice, z.is_zero());
        Ok(Self { xz: Xz::select(&sum, &Xz { x: twice.z, z: twice.x }, x.is_zero()), ..*self })
    }

    /// One of P − Q and P + Q, for a square root; [`differential_add`](Self::differential_add) then gives
    /// the other. It is the one that SQIsign's `difference_point` gives for the same two (X : Z).
    ///
    /// # Errors
    ///
    /// [`Error::InconsistentXBasis`] if one point is on the curve and the other on its twist, or
    /// [`Error::DifferentCurves`].
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        other.require_line(&self.a24)?;
        let (xz, exists) = self.xz.difference(&other.xz, &self.a24);
        require_consistent(exists).map(|()| Self { xz, ..*self })
    }

    /// k mod 2^`bits` times the point, by Montgomery's ladder. The time depends on `bits` alone.
    #[must_use]
    pub fn multiply<U: Natural>(&self, k: &U, bits: u32) -> Self {
        let (k, bits) = low_bits(k, bits);
        Self { xz: self.xz.ladder(&self.a24, &Scalars::splat(k.words()), bits), a24: self.a24 }
    }

    /// Refuses a point whose curve does not have this (A + 2)/4.
    pub(crate) fn require_line(&self, a24: &Fp2<F>) -> Result<(), Error> {
        if is_one_curve(self.a24.ct_eq(a24)) { Ok(()) } else { Err(Error::DifferentCurves) }
    }
}

/// Multiplies public points, each on its own curve, by one positive integer.
pub type MultiplyEach<'a, F> = &'a dyn Fn(&mut [XPoint<F>], &<F as Field>::Uint);

/// [`MultiplyEach`] for as many points as there are lanes.
#[inline(never)]
pub fn multiply_in_lanes<F: Field, L: Lanes<Field = F>>(
    lanes: L,
    points: &mut [XPoint<F>],
    k: &F::Uint,
) {
    let multiples = Xz::pack(lanes, &|j| &points[j].xz)
        .multiply_vartime(&Fp2::pack(lanes, &|j| &points[j].a24), k);
    for (j, point) in points.iter_mut().enumerate() {
        point.xz = Xz { x: multiples.x.lane(j), z: multiples.z.lane(j) };
    }
}

/// k mod 2^`bits`, and no more bits than its type has.
pub(crate) fn low_bits<U: Natural>(k: &U, bits: u32) -> (U, u32) {
    let mut low = *k;
    for (index, word) in (0..).zip(low.words_mut()) {
        *word &= !u64::MAX.unbounded_shl(bits.saturating_sub(64 * index));
    }
    (low, bits.min(64 * U::WORDS as u32))
}

pub(crate) fn require_consistent(is_consistent: Choice) -> Result<(), Error> {
    if declassify(is_consistent, "validity: three abscissas are those of P, Q and P - Q") {
        Ok(())
    } else {
        Err(Error::InconsistentXBasis)
    }
}

impl<F: Field> ConditionallySelectable for XPoint<F> {
    fn conditional_select(a: &Self, b: &Self, choice: Choice) -> Self {
        a.require_line(&b.a24).expect("the operands belong to different curves");
        Self { xz: Xz::select(&a.xz, &b.xz, choice), a24: a.a24 }
    }
}

/// Points of different curves are unequal.
impl<F: Field> ConstantTimeEq for XPoint<F> {
    fn ct_eq(&self, other: &Self) -> Choice {
        if self.require_line(&other.a24).is_ok() {
            self.xz.equals(&other.xz)
        } else {
            Choice::from(0)
        }
    }
}

/// Compares in constant time, but the `bool` is public.
impl<F: Field> PartialEq for XPoint<F> {
    fn eq(&self, other: &Self) -> bool {
        self.ct_eq(other).into()
    }
}

impl<F: Field> Eq for XPoint<F> {}

/// At the price of an inversion.
impl<F: Field> Hash for XPoint<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.xz.x * self.xz.z.invert_or_zero(), self.is_identity().unwrap_u8()).hash(state);
    }
}

/// Leaves O, on the same curve.
impl<F: Field> Zeroize for XPoint<F> {
    fn zeroize(&mut self) {
        self.xz.x.zeroize();
        self.xz.z.zeroize();
        self.xz.x = Fp2::one(self.a24.field());
    }
}
