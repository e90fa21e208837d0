//! A basis of E\[ℓ^e\], in which points have logs.

mod compress;
pub(crate) mod new_curve;
mod prepare;

use alloc::vec;
use alloc::vec::Vec;

use fp2::{Field, Fp2, Natural};
use ss_curve::internal::{Affine, Sign, require_member};
use ss_curve::{Point, Torsion};
use zeroize::Zeroizing;
use zle_arith::internal::Timing;

use crate::error::Error;
use crate::lane_basis::{LaneBasis, Scope};
use crate::roots::{RootsOfUnity, constant_time};
use crate::square::{Square, invert, require_basis};

/// A basis P, Q of E\[ℓ^e\], which may be secret. It takes points to coordinates, and back.
///
/// Clones share the tables, and a basis may be shared between threads. `Debug` prints its points.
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
        Self::uncalibrated(torsion.clone(), roots)?.calibrated(Timing::Variable)
    }

    /// The same without its Gram matrix.
    #[inline(never)]
    fn uncalibrated(mut torsion: Torsion<F>, roots: &RootsOfUnity<F>) -> Result<Self, Error> {
        torsion.prepare();
        let generators = torsion.generators();
        Self::assemble(&torsion, roots, &torsion.basis_below(&generators), &generators)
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

    /// [`new`](Self::new) for points whose Weil pairing of order ℓ^e is known, as it is for the images of a
    /// basis under an isogeny. If the subgroup is the whole ℓ-part, that leaves one log and no ladder.
    ///
    /// The points are then taken on trust. Unless they are in the subgroup and have this pairing, the logs in
    /// them mean nothing.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), with [`Error::OutsideSpan`] for a `pairing` that is not an ℓ^e-th root of
    /// unity. One of a lower order is that of no basis.
    pub fn with_pairing_unchecked(
        torsion: &Torsion<F>,
        roots: &RootsOfUnity<F>,
        points: &[Point<F>; 2],
        pairing: &Fp2<F>,
    ) -> Result<Self, Error> {
        let (curve, ring, log) = (torsion.supersingular(), torsion.ring(), roots.log(pairing)?);
        if torsion.full_order() != ring.modulus() {
            return Self::new(torsion, roots, points);
        }
        let points = [*curve.curve().unwrap(&points[0])?, *curve.curve().unwrap(&points[1])?];
        let mut basis = Self::assemble(torsion, roots, &points, &points)?;
        // The Tate pairing is the Weil pairing to the power ∓M/ℓ^e, and an odd ladder gives its square.
        let power = ring.residue(&curve.cofactor(ring.modulus())?) * ring.residue(&log);
        let w = power * ring.residue(&F::Uint::from(1 + ring.modulus().words()[0] % 2));
        let w = if curve.sign() == Sign::Plus { -w } else { w };
        require_basis(basis.lanes.set_pairing_log(0, &w.value())).map(|()| basis)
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
        if torsion.full_order() == torsion.ring().modulus() {
            // The subgroup is the whole ℓ-part, so the points are their own generators.
            let basis = Self::assemble(torsion, roots, points, points)?;
            require_member(basis.lanes.kummer.kills(torsion.full_order(), &points[1]))?;
            return basis.calibrated(timing);
        }
        let mut torsion = torsion.clone();
        torsion.prepare();
        let mut basis = Self::assemble(&torsion, roots, points, &torsion.generators())?;
        let gram = gram_matrix(&basis.lanes, basis.lanes.whole(timing))?;
        basis.lanes.gram_inverses[0] = invert(torsion.ring(), &gram)?;
        Ok(basis)
    }

    /// All but the Gram matrix.
    #[inline(never)]
    fn assemble(
        torsion: &Torsion<F>,
        roots: &RootsOfUnity<F>,
        points: &[Affine<F>; 2],
        generators: &[Affine<F>; 2],
    ) -> Result<Self, Error> {
        let lanes = LaneBasis {
            a: *torsion.curve().short_a(),
            kummer: *torsion.supersingular().kummer(),
            ring: torsion.ring().clone(),
            points: *points,
            generators: *generators,
            gram_inverses: Zeroizing::new(vec![Square::default()]),
            logs: roots.logs_for(torsion)?,
            prepared: None,
            doublings: Vec::new(),
        };
        Ok(Self { torsion: torsion.clone(), roots: roots.clone(), lanes })
    }

    /// Finds the Gram matrix of points that are one multiple of the generators.
    #[doc(hidden)]
    #[inline(never)]
    pub fn calibrated(mut self, timing: Timing) -> Result<Self, Error> {
        let [is_member, is_basis] = self.lanes.calibrate(timing);
        require_member(is_member)?;
        require_basis(is_basis).map(|()| self)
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
        let (rows, is_member) =
            self.lanes.coordinates_trusting(point, self.constant_time_scope()?, true);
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
        let scope = self.constant_time_scope()?;
        let curve = self.torsion.curve();
        let points = [*curve.unwrap(&other[0])?, *curve.unwrap(&other[1])?];
        let (rows, is_member) = self.lanes.unshifted_coordinates(&points, scope, false);
        require_member(is_member)?;
        let matrix = [rows[0], rows[1]];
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

    /// The same, to be calibrated.
    #[doc(hidden)]
    pub fn lanes_mut(&mut self) -> &mut LaneBasis<F> {
        &mut self.lanes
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
    let (rows, is_member) = basis.pairing_logs(&basis.points, scope, None);
    require_member(is_member)?;
    Ok([rows[0], rows[1]])
}
