//! The basis of [`Basis::find`] on curves whose order has not been checked, for the sibling crate. It comes
//! without its Gram matrix, and where these functions give `None` the ordinary way has the answer or the error.

use core::array::from_fn;

use fp2::internal::{MAX_LANES, PerLane};
use fp2::{Field, Lanes, Natural};
use ss_curve::internal::{MultiplyEach, multiply_in_lanes};
use ss_curve::{Curve, Supersingular, Torsion};

use super::Basis;
use crate::lane_basis::keeps_doublings;
use crate::roots::RootsOfUnity;

impl<F: Field> Basis<F> {
    /// Leaves the order of the curve to be [proved](RootsOfUnity::proves_order_at) by the ladders of a problem.
    #[doc(hidden)]
    #[inline(never)]
    pub fn presume(curve: &Curve<F>, roots: &RootsOfUnity<F>) -> Option<Self> {
        if !roots.proves_order_at(roots.ring().exponent()) {
            return None;
        }
        let mut torsion = presumed_torsion(curve, roots)?;
        torsion.try_to_prepare().then(|| Self::uncalibrated(torsion, roots).ok())?
    }

    /// Checks the orders of eight curves and finds their bases, with all the long ladders in lanes.
    #[doc(hidden)]
    #[inline(never)]
    pub fn find_in_lanes<L: Lanes<Field = F>>(
        lanes: L,
        curves: PerLane<&Curve<F>>,
        roots: &RootsOfUnity<F>,
    ) -> PerLane<Option<Self>> {
        let multiply: MultiplyEach<'_, F> = &|points, k| multiply_in_lanes(lanes, points, k);
        let mut torsions = curves.map(|curve| presumed_torsion(curve, roots));
        if let Some(all) = with_stand_ins(&torsions) {
            let verdicts = Supersingular::have_order(all.map(Torsion::supersingular), multiply);
            torsions = from_fn(|j| torsions[j].take().filter(|_| verdicts[j]));
        }
        let Some(all) = with_stand_ins(&torsions) else { return [const { None }; MAX_LANES] };
        let mut all = all.map(Torsion::clone);
        Torsion::prepare_each(all.each_mut(), multiply);
        from_fn(|j| {
            torsions[j].as_ref().and_then(|_| Self::uncalibrated(all[j].clone(), roots).ok())
        })
    }
}

impl<F: Field> RootsOfUnity<F> {
    /// Whether these are of a whole 2-part, in which independent points of the orders 2^e and 2^u prove that a
    /// curve has M² points. The size of their span divides that number and M², which differ by at most 4p.
    #[doc(hidden)]
    pub fn proves_order_at(&self, u: u32) -> bool {
        let (ring, field) = (self.ring(), self.generator().field());
        keeps_doublings(ring, &self.sign().exponent(field))
            && ring.exponent() + u >= field.characteristic().bit_length_vartime() + 2
    }
}

fn presumed_torsion<F: Field>(curve: &Curve<F>, roots: &RootsOfUnity<F>) -> Option<Torsion<F>> {
    let curve = (curve.field() == roots.generator().field()).then(|| curve.clone())?;
    let ring = roots.ring();
    Torsion::new(&Supersingular::presume(curve, roots.sign())?, ring.prime(), ring.exponent()).ok()
}

/// The values, with any one of them in the empty places.
pub fn with_stand_ins<T>(values: &PerLane<Option<T>>) -> Option<PerLane<&T>> {
    let any = values.iter().flatten().next()?;
    Some(values.each_ref().map(|value| value.as_ref().unwrap_or(any)))
}
