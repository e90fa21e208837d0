//! The tables of a basis that is used many times: stored Miller lines, and fixed-base multiples.

use alloc::sync::Arc;

use fp2::{Field, Natural};
use ss_curve::Torsion;
use ss_curve::internal::{Affine, Comb};
use weil::internal::{Lines, PackedLines};
use zeroize::Zeroizing;
use zle_arith::internal::Timing;
use zle_arith::public;

use super::{Basis, gram_matrix};
use crate::error::Error;
use crate::lane_basis::Prepared;
use crate::roots::constant_time;
use crate::square::invert;

/// If ℓ's cofactor has at most this many bits, prepared pairings cover it too. That adds a few
/// lines, and saves the ladder that tests membership.
const SMALL_COFACTOR_BITS: u32 = 16;

impl<F: Field> Basis<F> {
    /// Builds tables that make logs about twice as fast, and combinations three times.
    ///
    /// At a named prime they take at most 4 MB beside those of the roots of unity, and cost what about a dozen logs and
    /// combinations save, or with IFMA a few dozen. Results do not change, except what [`log_unchecked`](Self::log_unchecked)
    /// gives for a point outside the subgroup. It does nothing the second time.
    ///
    /// With [`Backend::Ifma`](fp2::Backend::Ifma) active, they include lines for its lanes, which are used for as
    /// long as it stays so.
    ///
    /// # Errors
    ///
    /// None on a curve that has the order which [`Supersingular::new`](ss_curve::Supersingular::new) found.
    #[inline(never)]
    pub fn prepare(&mut self) -> Result<(), Error> {
        if self.is_prepared() {
            return Ok(());
        }
        let (curve, ring, mut lanes) =
            (self.torsion.supersingular(), self.torsion.ring(), self.lanes.clone());
        let (generators, order) = self.generators_to_store()?;
        let lines = |point| Lines::new(&lanes.a, curve.sign(), point, order.words());
        let lines = [lines(&generators[0]), lines(&generators[1])];
        lanes.prepared = Some(Arc::new(Prepared {
            packed: PackedLines::new(&lines, lanes.lanes(), curve.sign()),
            lines,
            cofactor: curve.cofactor(&order)?,
            gram_inverse: Zeroizing::default(),
            comb: Comb::new(&lanes.a, &lanes.points, ring.bits()),
        }));
        // A basis at a larger ℓ was made by a function that leaks it.
        let timing = constant_time(ring.prime()).unwrap_or(Timing::Variable);
        let gram_inverse = invert(ring, &gram_matrix(&lanes, lanes.whole(timing))?)?;
        *lanes.prepared.as_mut().and_then(Arc::get_mut).expect("the tables are new").gram_inverse =
            gram_inverse;
        self.lanes = lanes;
        Ok(())
    }

    /// Public generators of the ℓ-part, or of the whole curve if that is little more; and their order.
    fn generators_to_store(&self) -> Result<([Affine<F>; 2], F::Uint), Error> {
        let curve = self.torsion.supersingular();
        let (mut generators, cofactor) =
            (self.torsion.generators(), curve.cofactor(self.torsion.full_order())?);
        if cofactor.bit_length_vartime() > SMALL_COFACTOR_BITS {
            return Ok((generators, *self.torsion.full_order()));
        }
        let rest = &mut [cofactor.words()[0]];
        for prime in (2..=rest[0]).filter(|prime| cofactor.words()[0].is_multiple_of(*prime)) {
            let exponent = public::remove_power(rest, prime);
            if exponent > 0 {
                for (sum, term) in
                    generators.iter_mut().zip(&Torsion::new(curve, prime, exponent)?.generators())
                {
                    *sum = sum.add(&self.lanes.a, term);
                }
            }
        }
        Ok((generators, curve.exponent()))
    }

    /// Whether [`prepare`](Self::prepare) has run.
    pub fn is_prepared(&self) -> bool {
        self.lanes.prepared.is_some()
    }

    /// The memory that the tables take, in bytes, those of the roots of unity included.
    pub fn table_size(&self) -> usize {
        self.lanes.size()
    }
}
