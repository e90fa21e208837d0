//! A basis of E\[ℓ^e\], in which points have logs.

mod compress;
mod prepare;

use alloc::vec;

use fp2::Field;
use ss_curve::internal::{Affine, require_member};
use ss_curve::{Point, Torsion};
use zeroize::Zeroizing;
use zle_arith::internal::Timing;

use crate::error::Error;
use crate::lane_basis::{LaneBasis, Scope};
use crate::roots::{RootsOfUnity, constant_time};
use crate::square::{Square, invert};

/// A basis P, Q of E\[ℓ^e\], which may be secret. It takes points to coordinates, and back.
///
/// Clones share the tables, and a basis may be shared between threads.
#[derive(Clone, Debug)]
pub struct Basis<F: Field> {
    torsion: Torsion<F>,
    roots: RootsOfUnity<F>,
    lanes: LaneBasis<F>,
}

impl<F: Field> Basis<F> {
    /// The basis of [`Torsion::basis`], which every later release keeps, so coordinates in it may be
    /// stored. The time depends on the curve.
    ///
    /// # Errors
    ///
    /// [`Error::DifferentRoots`].
    #[inline(never)]
    pub fn find(torsion: &Torsion<F>, roots: &RootsOfUnity<F>) -> Result<Self, Error> {
        let generators = torsion.generators();
        Self::with_generators(
            torsion,
            roots,
            &torsion.basis_below(&generators),
            &generators,
            true,
            Timing::Variable,
        )
    }

    /// The basis of the two points given.
    ///
    /// # Errors
    ///
    /// [`Error::Curve`] if they are not a basis, not in the subgroup or of another curve;
    /// [`Error::DifferentRoots`]; [`Error::PrimeTooLarge`].
    pub fn new(
        torsion: &Torsion<F>,
        roots: &RootsOfUnity<F>,
        points: &[Point<F>; 2],
    ) -> Result<Self, Error> {
        Self::new_with(torsion, roots, points, constant_time(torsion.ring().prime())?)
    }

    /// [`new`](Self::new) for any ℓ. Leaks the points.
    ///
    /// # Errors
    ///
    /// The same, but for [`Error::PrimeTooLarge`].
    pub fn new_vartime(
        torsion: &Torsion<F>,
        roots: &RootsOfUnity<F>,
        points: &[Point<F>; 2],
    ) -> Result<Self, Error> {
        Self::new_with(torsion, roots, points, Timing::Variable)
    }

    fn new_with(
        torsion: &Torsion<F>,
        roots: &RootsOfUnity<F>,
        [p, q]: &[Point<F>; 2],
        timing: Timing,
    ) -> Result<Self, Error> {
        Self::from_affine(
            torsion,
            roots,
            &[*torsion.curve().unwrap(p)?, *torsion.curve().unwrap(q)?],
            timing,
        )
    }

    #[inline(never)]
    pub(crate) fn from_affine(
        torsion: &Torsion<F>,
        roots: &RootsOfUnity<F>,
        points: &[Affine<F>; 2],
        timing: Timing,
    ) -> Result<Self, Error> {
        if torsion.full_order() != torsion.ring().modulus() {
            return Self::with_generators(
                torsion,
                roots,
                points,
                &torsion.generators(),
                false,
                timing,
            );
        }
        // The subgroup is the whole ℓ-part, so the points are their own generators.
        roots.logs_for(torsion)?;
        require_member(torsion.supersingular().kummer().kills(torsion.full_order(), &points[1]))?;
        Self::with_generators(torsion, roots, points, points, true, timing)
    }

    /// Finds the Gram matrix. If P and Q `are_multiples` of X and Y by one factor, it has the rows
    /// (0, w) and (−w, 0) with w = log t(P, Y), and one pairing is enough.
    #[inline(never)]
    fn with_generators(
        torsion: &Torsion<F>,
        roots: &RootsOfUnity<F>,
        points: &[Affine<F>; 2],
        generators: &[Affine<F>; 2],
        are_multiples: bool,
        timing: Timing,
    ) -> Result<Self, Error> {
        let mut lanes = LaneBasis {
            a: *torsion.curve().short_a(),
            kummer: *torsion.supersingular().kummer(),
            ring: torsion.ring().clone(),
            points: *points,
            generators: *generators,
            gram_inverses: Zeroizing::new(vec![Square::default()]),
            logs: roots.logs_for(torsion)?,
            prepared: None,
        };
        let (ring, scope) = (torsion.ring(), lanes.whole(timing));
        let gram = if are_multiples {
            let ([value, _], is_member) = lanes.tate(&points[0], &generators[1..], scope);
            require_member(is_member)?;
            let w = lanes.logs.log(&value, ring.exponent(), timing).0[0].to();
            [[0.into(), w], [(-ring.residue(&w)).value(), 0.into()]]
        } else {
            gram_matrix(&lanes, scope)?
        };
        lanes.gram_inverses[0] = invert(ring, &gram)?;
        Ok(Self { torsion: torsion.clone(), roots: roots.clone(), lanes })
    }

    /// The subgroup.
    pub fn torsion(&self) -> &Torsion<F> {
        &self.torsion
    }

    /// The roots of unity, for a basis on another curve to share.
    pub fn roots(&self) -> &RootsOfUnity<F> {
        &self.roots
    }

    /// P and Q.
    pub fn points(&self) -> [Point<F>; 2] {
        let (curve, [p, q]) = (self.torsion.curve(), &self.lanes.points);
        [curve.wrap(*p), curve.wrap(*q)]
    }

    /// The a and b below ℓ^e with `point` = aP + bQ.
    ///
    /// # Errors
    ///
    /// [`Error::Curve`] for a point outside the subgroup or of another curve, or
    /// [`Error::PrimeTooLarge`].
    pub fn log(&self, point: &Point<F>) -> Result<[F::Uint; 2], Error> {
        self.log_with(point, self.constant_time_scope()?)
    }

    /// [`log`](Self::log) for a point that is known to be in the subgroup. That saves a ladder if the
    /// basis is prepared and ℓ has a large cofactor, as at SIKE's primes. In just that case a point
    /// outside the subgroup may get the log of its ℓ-part, and otherwise it gets the error.
    ///
    /// # Errors
    ///
    /// As for [`log`](Self::log).
    pub fn log_unchecked(&self, point: &Point<F>) -> Result<[F::Uint; 2], Error> {
        let point = self.torsion.curve().unwrap(point)?;
        let (rows, is_member) = self.lanes.part_coordinates(point, self.constant_time_scope()?);
        require_member(is_member)?;
        Ok(rows[0])
    }

    /// [`log`](Self::log) for any ℓ, at √ℓ operations a digit. Leaks the point and the basis.
    ///
    /// # Errors
    ///
    /// [`Error::Curve`].
    pub fn log_vartime(&self, point: &Point<F>) -> Result<[F::Uint; 2], Error> {
        self.log_with(point, self.lanes.whole(Timing::Variable))
    }

    /// The matrix whose rows are the logs of `other`'s two points.
    ///
    /// # Errors
    ///
    /// As for [`log`](Self::log), and [`Error::Curve`] if `other` is not a basis.
    pub fn change_of_basis(&self, other: &[Point<F>; 2]) -> Result<[[F::Uint; 2]; 2], Error> {
        let matrix = [self.log(&other[0])?, self.log(&other[1])?];
        invert(self.torsion.ring(), &matrix).map(|_| matrix)
    }

    /// aP + bQ, for any integers.
    #[inline(never)]
    pub fn combine(&self, scalars: &[F::Uint; 2]) -> Point<F> {
        let ring = self.torsion.ring();
        let reduced = [ring.residue(&scalars[0]).value(), ring.residue(&scalars[1]).value()];
        self.torsion.curve().wrap(self.lanes.combine(&[reduced], Timing::Constant).to_affine())
    }

    /// The basis as a single lane, on which the sibling crate runs the code of its batches.
    #[doc(hidden)]
    pub fn lanes(&self) -> &LaneBasis<F> {
        &self.lanes
    }

    fn log_with(&self, point: &Point<F>, scope: Scope) -> Result<[F::Uint; 2], Error> {
        self.lanes.log(self.torsion.curve().unwrap(point)?, scope)
    }

    fn constant_time_scope(&self) -> Result<Scope, Error> {
        Ok(self.lanes.whole(constant_time(self.torsion.ring().prime())?))
    }
}

/// A basis wipes itself when dropped, and its tables when their last user is.
impl<F: Field> zeroize::ZeroizeOnDrop for Basis<F> {}

/// The pairing logs of a basis's own points.
#[inline(never)]
fn gram_matrix<F: Field>(basis: &LaneBasis<F>, scope: Scope) -> Result<Square<F::Uint>, Error> {
    let (p, has_p) = basis.pairing_logs(&basis.points[0], scope);
    let (q, has_q) = basis.pairing_logs(&basis.points[1], scope);
    require_member(has_p & has_q)?;
    Ok([p[0], q[0]])
}
