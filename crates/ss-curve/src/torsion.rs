//! The subgroup E\[ℓ^e\]: membership, orders and bases.

use fp2::{Field, Natural};
use subtle::{Choice, ConditionallySelectable};
use zle_arith::internal::declassify;
use zle_arith::{Ring, public};

use crate::formulas::jacobian::{Affine, Jacobian};
use crate::formulas::kummer::Xz;
use crate::{Curve, Error, Point, Supersingular};

/// E\[ℓ^e\] ≅ (Z/ℓ^e)², on a supersingular curve.
#[derive(Clone, Debug)]
pub struct Torsion<F: Field> {
    pub(crate) curve: Supersingular<F>,
    ring: Ring<F::Uint>,
    /// The largest power of ℓ that divides p ± 1.
    pub(crate) full_order: F::Uint,
    /// Two points that generate the ℓ-part, once they are found.
    pub(crate) generators: Option<[Affine<F>; 2]>,
}

impl<F: Field> Torsion<F> {
    /// The points that `prime`^`exponent` kills.
    ///
    /// # Errors
    ///
    /// [`Error::BadTorsion`] unless that power divides p ± 1; [`Error::Arithmetic`] unless `prime`
    /// is a prime below 2^32 and `exponent` is positive.
    #[inline(never)]
    pub fn new(curve: &Supersingular<F>, prime: u64, exponent: u32) -> Result<Self, Error> {
        let ring = Ring::new(prime, exponent).map_err(|error| match error {
            zle_arith::Error::ModulusTooLarge { .. } => curve.bad_torsion(),
            other => other.into(),
        })?;
        curve.cofactor(ring.modulus())?;
        let mut coprime = curve.exponent();
        public::remove_power(coprime.words_mut(), prime);
        Ok(Self {
            full_order: curve.cofactor(&coprime)?,
            curve: curve.clone(),
            ring,
            generators: None,
        })
    }

    /// The curve, with its order.
    pub fn supersingular(&self) -> &Supersingular<F> {
        &self.curve
    }

    /// The curve, which reads and writes points.
    pub fn curve(&self) -> &Curve<F> {
        self.curve.curve()
    }

    /// Z/ℓ^e, the ring of scalars.
    pub fn ring(&self) -> &Ring<F::Uint> {
        &self.ring
    }

    /// Whether ℓ^e kills the point. False for a point of another curve.
    pub fn contains(&self, point: &Point<F>) -> Choice {
        let Ok(point) = self.curve().unwrap(point) else { return Choice::from(0) };
        self.curve.kummer().kills(self.ring.modulus(), point)
    }

    /// The u for which the point has order ℓ^u. It is as secret as the point.
    ///
    /// # Errors
    ///
    /// [`Error::NotInTorsion`] or [`Error::DifferentCurves`].
    #[inline(never)]
    pub fn order_exponent(&self, point: &Point<F>) -> Result<u32, Error> {
        let mut multiple = self.curve.kummer().project(self.curve().unwrap(point)?);
        let mut exponent: u32 = 0;
        for _ in 0..self.ring.exponent() {
            exponent = exponent.wrapping_add((!multiple.z.is_zero()).unwrap_u8().into());
            multiple = self.times_prime(&multiple);
        }
        require_member(multiple.z.is_zero())?;
        Ok(exponent)
    }

    /// A basis, which depends only on p, the curve's model, ℓ and e. So does the time.
    ///
    /// It is a stored format: every later release gives the same two points, on any back end and in
    /// any type of the field, so coordinates in it may be kept.
    pub fn basis(&self) -> [Point<F>; 2] {
        let [p, q] = self.basis_below(&self.generators());
        [self.curve().wrap(p), self.curve().wrap(q)]
    }

    /// A basis of E\[2^e\] whose second point lies above (0, 0), as SIKE's does. So no P + kQ does.
    /// It is made from [`basis`](Self::basis) by a swap or one addition.
    ///
    /// # Errors
    ///
    /// [`Error::OddTorsion`] or [`Error::NotMontgomery`].
    pub fn basis_above_origin(&self) -> Result<[Point<F>; 2], Error> {
        self.curve().montgomery_a()?;
        if self.ring.prime() != 2 {
            return Err(Error::OddTorsion);
        }
        Ok(self.with_second_above_origin(self.basis()))
    }

    /// For a public basis of E\[2^e\].
    pub(crate) fn with_second_above_origin(&self, [p, q]: [Point<F>; 2]) -> [Point<F>; 2] {
        match [p, q].map(|point| self.socle(&point.affine).x.is_zero().into()) {
            [_, true] => [p, q],
            [true, _] => [q, p],
            _ => [p, p + q],
        }
    }

    /// Whether two points generate the subgroup.
    pub fn is_basis(&self, [p, q]: &[Point<F>; 2]) -> Choice {
        let (Ok(p), Ok(q)) = (self.curve().unwrap(p), self.curve().unwrap(q)) else {
            return Choice::from(0);
        };
        let [p, q] = [self.socle(p), self.socle(q)];
        self.times_prime(&p).z.is_zero()
            & self.times_prime(&q).z.is_zero()
            & self.are_independent(&p, &q)
    }

    /// A point that makes a basis with the given one: the second point of [`basis`](Self::basis) if
    /// that does, and otherwise the first.
    ///
    /// # Errors
    ///
    /// [`Error::NotFullOrder`], [`Error::NotInTorsion`] or [`Error::DifferentCurves`].
    pub fn complete(&self, point: &Point<F>) -> Result<Point<F>, Error> {
        let (socle, [p, q]) = (self.socle_of_generator(point)?, self.basis());
        Ok(Point::conditional_select(&p, &q, self.are_independent(&socle, &self.socle(&q.affine))))
    }

    /// The same from any two points. It takes nothing on trust, not even the order of the curve: the point
    /// and its completion are seen to be a basis.
    #[doc(hidden)]
    #[inline(never)]
    pub fn complete_from_vartime(
        &self,
        point: &Point<F>,
        [p, q]: &[Point<F>; 2],
    ) -> Result<Point<F>, Error> {
        let socle = self.socle_of_generator(point)?;
        let completes = |candidate: &&Point<F>| {
            let other = self.socle(&candidate.affine);
            (self.times_prime(&other).z.is_zero() & self.are_independent(&socle, &other)).into()
        };
        [q, p].into_iter().find(completes).copied().ok_or(Error::NotABasis)
    }

    /// The [socle](Self::socle) of a point, which must have full order.
    fn socle_of_generator(&self, point: &Point<F>) -> Result<Xz<F>, Error> {
        let socle = self.socle(self.curve().unwrap(point)?);
        require_member(self.times_prime(&socle).z.is_zero())?;
        if declassify(socle.z.is_zero(), "solvability: only a point of full order starts a basis") {
            return Err(Error::NotFullOrder);
        }
        Ok(socle)
    }

    /// The order of the [`generators`](Self::generators).
    #[doc(hidden)]
    pub fn full_order(&self) -> &F::Uint {
        &self.full_order
    }

    /// The multiples of the [`generators`](Self::generators) that are a basis of this subgroup.
    #[doc(hidden)]
    #[inline(never)]
    pub fn basis_below(&self, generators: &[Affine<F>; 2]) -> [Affine<F>; 2] {
        let index = public::quotient(&self.full_order, self.ring.modulus());
        if index == 1.into() {
            return *generators;
        }
        self.multiply_both(&[(&generators[0]).into(), (&generators[1]).into()], &index)
    }

    #[inline(never)]
    pub(crate) fn multiply_both(&self, [p, q]: &[Jacobian<F>; 2], k: &F::Uint) -> [Affine<F>; 2] {
        let (a, mut affine) = (self.curve().short_a(), [Affine::identity(self.curve().field()); 2]);
        Jacobian::all_to_affine(
            &[p.multiply_vartime(a, k.words()), q.multiply_vartime(a, k.words())],
            &mut affine,
        );
        affine
    }

    /// ℓ^(e−1) times the point. For a point of the subgroup that is in its *socle* E\[ℓ\], and points
    /// are a basis exactly when these multiples are independent.
    #[inline(never)]
    pub(crate) fn socle(&self, point: &Affine<F>) -> Xz<F> {
        let (kummer, index) =
            (self.curve.kummer(), public::quotient(self.ring.modulus(), &self.ring.prime().into()));
        kummer.project(point).multiply_vartime(&kummer.a24, &index)
    }

    #[inline(never)]
    fn times_prime(&self, point: &Xz<F>) -> Xz<F> {
        point.multiply_vartime(&self.curve.kummer().a24, &F::Uint::from(self.ring.prime()))
    }

    /// Whether two points of E\[ℓ\] generate it. A subgroup of order 2 or 3 has one finite abscissa;
    /// for larger ℓ, the Weil pairing must not be 1.
    #[inline(never)]
    pub(crate) fn are_independent(&self, p: &Xz<F>, q: &Xz<F>) -> Choice {
        let are_finite = !p.z.is_zero() & !q.z.is_zero();
        if self.ring.prime() <= 3 {
            return are_finite & !p.equals(q);
        }
        let (kummer, prime, p, q) =
            (self.curve.kummer(), [self.ring.prime()], self.lift(p), self.lift(q));
        let weil = kummer.monodromy(&prime, &p, &[q]).values[0]
            .over(&kummer.monodromy(&prime, &q, &[p]).values[0]);
        are_finite & !weil.numerator.equals(&weil.denominator)
    }

    /// One of the two finite points with this abscissa.
    #[inline(never)]
    pub(crate) fn lift(&self, point: &Xz<F>) -> Affine<F> {
        let x = self.curve.kummer().short_abscissa(&(point.x * point.z.invert_or_zero()));
        self.curve().equation.lift(&x).0
    }
}

/// Makes the validity of a point public.
pub fn require_member(is_member: Choice) -> Result<(), Error> {
    if declassify(is_member, "validity: a point is in the torsion subgroup") {
        Ok(())
    } else {
        Err(Error::NotInTorsion)
    }
}
