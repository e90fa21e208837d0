//! The paper's setting: one E\[ℓ^e\], with a known basis P′, Q′.
//!
//! The algorithms are in `algorithm_1.rs`, `algorithm_2.rs` and `algorithm_3.rs`, and roots in
//! `root.rs`. Each has three stages: logs take the points to coordinates in the known basis, the
//! paper's algebra is done there, and combinations take the answer back to points.

use fp2::Field;
use ph2d::internal::{Scope, constant_time};
use ph2d::{Basis, RootsOfUnity};
use ss_curve::{Curve, Point, Supersingular, Torsion};
use subtle::{Choice, ConstantTimeEq};
use zeroize::ZeroizeOnDrop;
use zle_arith::internal::Timing;
use zle_arith::{Residue, Ring};

use crate::equation::Equation;
use crate::error::Error;

/// Solves equations and takes roots in one E\[ℓ^e\].
///
/// Answers depend only on the problem: not on preparation, the back end, or whether a `_vartime`
/// method gave them. Constant-time methods need ℓ < 2^16. Clones share the tables, and an extractor
/// may be shared between threads. `Debug` prints its basis. On what a CPU can still show, see
/// [`Backend::Ifma`](fp2::Backend::Ifma).
///
/// # Errors
///
/// Unless a method says otherwise, its errors are [`Error::NoSolution`], which has a reason only from
/// a `_vartime` method; [`Error::NotInGroup`] or [`Error::DifferentCurves`] for a bad point; and in
/// constant time [`Error::TooLarge`].
#[derive(Clone, Debug)]
pub struct Extractor<F: Field> {
    pub(crate) basis: Basis<F>,
}

impl<F: Field> ZeroizeOnDrop for Extractor<F> {}

/// Works in the given basis, which becomes the paper's P′, Q′.
impl<F: Field> From<Basis<F>> for Extractor<F> {
    fn from(basis: Basis<F>) -> Self {
        Self { basis }
    }
}

#[allow(clippy::missing_errors_doc, reason = "stated once, on the type")]
impl<F: Field> Extractor<F> {
    /// Builds the field's log tables and finds a basis of E\[`prime`^`exponent`\]. The time depends on
    /// the curve.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInput`] unless `prime` is a prime below 2^32 whose power divides p ± 1.
    pub fn new(curve: &Supersingular<F>, prime: u64, exponent: u32) -> Result<Self, Error> {
        let torsion = Torsion::new(curve, prime, exponent)?;
        Ok(Basis::find(&torsion, &RootsOfUnity::for_torsion(&torsion))?.into())
    }

    /// An extractor for this ℓ^e on another curve over the field, which shares the log tables.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInput`] if that curve has no such torsion, or another field.
    pub fn on_curve(&self, curve: &Supersingular<F>) -> Result<Self, Error> {
        Self::with_roots(curve, self.basis.roots())
    }

    /// Builds this curve's tables: see [`Basis::prepare`].
    pub fn prepare(&mut self) -> Result<(), Error> {
        Ok(self.basis.prepare()?)
    }

    /// The known basis P′, Q′, and through it the subgroup and the curve.
    pub fn basis(&self) -> &Basis<F> {
        &self.basis
    }

    /// Whether `solution` is a basis and satisfies every equation. It uses only the group law, and
    /// neither logs nor tables.
    pub fn verify(&self, equations: &[Equation<F>], solution: &[Point<F>; 2]) -> Choice {
        equations.iter().fold(self.basis.torsion().is_basis(solution), |holds, equation| {
            holds
                & Point::combine(&equation.coefficients, solution)
                    .map_or(Choice::from(0), |sum| sum.ct_eq(&equation.point))
        })
    }

    /// The scope for a log of any point of E\[ℓ^e\], unless ℓ is too large for that `timing`.
    pub(crate) fn scope(&self, timing: Timing) -> Result<Scope, Error> {
        if timing == Timing::Constant {
            constant_time(self.ring().prime())?;
        }
        Ok(self.basis.lanes().whole(timing))
    }

    /// The scope for a log of a multiple of ℓ^r. Its order divides ℓ^(e−r), so pairings and logs are shorter.
    pub(crate) fn multiples_vartime(&self, r: u32) -> Scope {
        Scope { order_exponent: (self.ring().exponent() - r).max(1), timing: Timing::Variable }
    }

    /// From a point to its coordinates.
    #[inline(never)]
    pub(crate) fn log(&self, point: &Point<F>, scope: Scope) -> Result<[F::Uint; 2], Error> {
        Ok(self.basis.lanes().log(self.curve().unwrap(point)?, scope)?)
    }

    /// From reduced coordinates to their point.
    #[inline(never)]
    pub(crate) fn point(&self, coordinates: &[F::Uint; 2], timing: Timing) -> Point<F> {
        self.curve().wrap(
            self.basis.lanes().combine(core::slice::from_ref(coordinates), timing).to_affine(),
        )
    }

    pub(crate) fn residues(&self, [a, b]: &[F::Uint; 2]) -> [Residue<'_, F::Uint>; 2] {
        [self.ring().residue(a), self.ring().residue(b)]
    }

    pub(crate) fn ring(&self) -> &Ring<F::Uint> {
        self.basis.torsion().ring()
    }

    pub(crate) fn curve(&self) -> &Curve<F> {
        self.basis.torsion().curve()
    }
}
