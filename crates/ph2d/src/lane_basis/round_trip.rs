//! From a point K to its coordinates, and from others back to a point, on the same doublings.
//!
//! Without tables, the way back is a two-scalar multiplication, half of which is doublings. But the pairings have
//! just doubled K, and the calibration has doubled X. In the whole 2-part, one of K and K + Y makes a basis
//! with X. So that point K̂ is paired in the place of K, and the way back is a combination of X and K̂.
//!
//! Both ladders are then seen to end at O, through different points of order 2. On a curve whose order is only
//! presumed, that [is the proof](crate::RootsOfUnity::proves_order_at).

use fp2::Lanes;
use fp2::internal::Mask;
use ss_curve::internal::{Affine, Doublings, Jacobian};
use subtle::ConditionallySelectable;
use zeroize::Zeroizing;
use zle_arith::internal::Timing;

use super::{LaneBasis, Rows, Scope, Uint, columns};
use crate::square::row_times;

/// The coordinates of a point in each lane. The caller overwrites them with those that it wants back.
#[derive(Debug)]
pub struct Located<L: Lanes> {
    /// They stay reduced.
    pub rows: Rows<Uint<L>>,
    /// Whether the point is in the scope.
    pub is_member: L::Mask,
    timing: Timing,
    /// The ladder of K̂, and its coordinates.
    shifted: Option<(Doublings<L>, Rows<Uint<L>>)>,
}

impl<L: Lanes> Located<L> {
    pub(super) fn new(rows: Rows<Uint<L>>, is_member: L::Mask, timing: Timing) -> Self {
        Self { rows, is_member, timing, shifted: None }
    }
}

impl<L: Lanes> LaneBasis<L> {
    /// Whether short pairings and a short combination cost less than whole ones that share their doublings.
    pub fn is_short(&self, scope: Scope) -> bool {
        6 * scope.order_exponent <= 5 * self.ring.exponent()
    }

    /// The way to coordinates.
    #[inline(never)]
    pub fn locate(&self, point: &Affine<L>, scope: Scope) -> Located<L> {
        let (Some(of_x), None, false) =
            (self.doublings.first(), &self.prepared, self.is_short(scope))
        else {
            let (rows, is_member) = self.coordinates(point, scope);
            return Located::new(rows, is_member, scope.timing);
        };
        let (is_shifted, mut own) = (of_x.spans(&self.kummer, point), Doublings::new(self.lanes()));
        let shift = Affine::select(&Affine::identity(self.lanes()), &self.points[1], is_shifted);
        let (logs, is_member) = self.pairing_logs(
            &point.add(&self.a, &shift),
            self.whole(scope.timing),
            Some(&mut own),
        );
        let shifted = self.times_gram_inverse(logs);
        let mut rows = Zeroizing::new(shifted.to_vec());
        for (lane, [_, k2]) in rows.iter_mut().enumerate() {
            k2.conditional_assign(
                &(self.ring.residue(k2) - self.ring.one()).value(),
                is_shifted.lane(lane),
            );
        }
        let is_member = is_member & own.is_independent_of(of_x);
        Located { shifted: Some((own, shifted)), ..Located::new(rows, is_member, scope.timing) }
    }

    /// The way back: the point whose coordinates are now the rows.
    #[inline(never)]
    pub fn point_at(&self, Located { rows, timing, shifted, .. }: &mut Located<L>) -> Jacobian<L> {
        let (Some(of_x), Some((own, shifted))) = (self.doublings.first(), shifted) else {
            return self.combine(rows, *timing);
        };
        // With K̂ = k₁X + k₂Y, Y is (K̂ − k₁X)/k₂.
        for (row, [k1, k2]) in rows.iter_mut().zip(shifted.iter()) {
            let inverse = self.ring.residue(k2).invert().unwrap_or(self.ring.zero());
            let y = [(-self.ring.residue(k1) * inverse).value(), inverse.value()];
            *row = row_times(&self.ring, row, &[[1.into(), 0.into()], y]);
        }
        Doublings::combine(
            [of_x, own],
            (&self.a, &self.kummer),
            &columns(rows),
            self.ring.exponent(),
        )
    }
}
