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
use weil::internal::Unity;
use zeroize::Zeroizing;
use zle_arith::internal::{Integer, Timing};

use super::{LaneBasis, Rows, Scope, Uint, columns, rows_of};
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

/// The pairings of K̂ with X and Y, whose logs are still to be taken.
struct Paired<L: Lanes> {
    values: [Unity<L>; 2],
    ladder: Doublings<L>,
    /// Whether K̂ is K + Y.
    is_shifted: L::Mask,
    is_member: L::Mask,
    timing: Timing,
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
        if self.doublings.is_empty() || self.prepared.is_some() || self.is_short(scope) {
            let (rows, is_member) = self.coordinates(point, scope);
            return Located::new(rows, is_member, scope.timing);
        }
        let paired = self.pair_shifted(point, scope.timing);
        let (logs, exist) = self.logs.log(&paired.values, self.ring.exponent(), scope.timing);
        self.unshift(paired, &logs, exist)
    }

    /// [`calibrate`](Self::calibrate) and then [`locate`](Self::locate) in a whole 2-part, with their three logs
    /// taken together. No point is a member unless P and Q are a basis.
    #[inline(never)]
    pub fn calibrate_and_locate(&mut self, point: &Affine<L>, timing: Timing) -> Located<L> {
        let (own, is_killed) = self.pair_with_itself(timing);
        let paired = self.pair_shifted(point, timing);
        let [first, second] = paired.values;
        let (logs, exist) = self.logs.log(&[first, second, own], self.ring.exponent(), timing);
        let is_basis = self.set_pairing_logs(&logs[2 * L::COUNT..]);
        self.unshift(paired, &logs, exist & is_killed & is_basis)
    }

    /// Chooses K̂ and pairs it.
    #[inline(never)]
    fn pair_shifted(&self, point: &Affine<L>, timing: Timing) -> Paired<L> {
        let of_x = &self.doublings[0];
        let is_shifted = of_x.spans(&self.kummer, point);
        let shift = Affine::select(&Affine::identity(self.lanes()), &self.points[1], is_shifted);
        let mut ladder = Doublings::new(self.lanes());
        let (values, is_killed) =
            self.pairings(&point.add(&self.a, &shift), self.whole(timing), Some(&mut ladder));
        let is_member = is_killed & ladder.is_independent_of(of_x);
        Paired { values, ladder, is_shifted, is_member, timing }
    }

    /// The coordinates of K, from the `logs` of K̂'s pairings.
    #[inline(never)]
    fn unshift(&self, paired: Paired<L>, logs: &[Integer], is_valid: L::Mask) -> Located<L> {
        let shifted = self.times_gram_inverse(rows_of(logs, L::COUNT));
        let mut rows = Zeroizing::new(shifted.to_vec());
        for (lane, [_, k2]) in rows.iter_mut().enumerate() {
            k2.conditional_assign(
                &(self.ring.residue(k2) - self.ring.one()).value(),
                paired.is_shifted.lane(lane),
            );
        }
        let located = Located::new(rows, paired.is_member & is_valid, paired.timing);
        Located { shifted: Some((paired.ladder, shifted)), ..located }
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
