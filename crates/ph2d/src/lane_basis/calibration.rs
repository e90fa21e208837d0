//! The Gram matrix of a basis P, Q that is one multiple of X, Y.
//!
//! A point pairs to 1 with its own multiples, so the matrix has the rows (0, w) and (−w, 0), where
//! w = log t(P, Y). To *calibrate* is to find w, which is a unit exactly when P and Q are a basis.

use alloc::vec::Vec;

use fp2::internal::Mask;
use fp2::{Field, Lanes, Natural};
use ss_curve::internal::{Affine, Doublings, Jacobian, has_teeth};
use subtle::Choice;
use weil::internal::Unity;
use zle_arith::internal::{Divisor, Integer, Timing};
use zle_arith::{Ring, public};

use super::{LaneBasis, Located, Scope, Uint};

impl<L: Lanes> LaneBasis<L> {
    /// Returns whether P is in E\[ℓ^e\], and whether w is a unit.
    #[inline(never)]
    pub fn calibrate(&mut self, timing: Timing) -> [L::Mask; 2] {
        let (value, is_member) = self.pair_with_itself(timing);
        let (logs, _) = self.logs.log(&[value], self.ring.exponent(), timing);
        [is_member, self.set_pairing_logs(&logs)]
    }

    /// t(P, Y), and whether P is in E\[ℓ^e\]. Its ladder is kept if combinations can use it.
    #[inline(never)]
    pub(super) fn pair_with_itself(&mut self, timing: Timing) -> (Unity<L>, L::Mask) {
        let whole = self.logs.torus.sign.exponent(self.lanes().field());
        let mut kept = Vec::from_iter(
            keeps_doublings(&self.ring, &whole).then(|| Doublings::new(self.lanes())),
        );
        let ([value, _], is_member) =
            self.tate(&self.points[0], &self.generators[1..], self.whole(timing), kept.first_mut());
        self.doublings = kept;
        (value, is_member)
    }

    /// Sets the w of each lane, and says whether it is a unit.
    pub(super) fn set_pairing_logs(&mut self, logs: &[Integer]) -> L::Mask {
        let mut is_basis = 0;
        for (lane, w) in logs.iter().enumerate() {
            is_basis |= self.set_pairing_log(lane, &w.to()).unwrap_u8() << lane;
        }
        L::Mask::from_bits(is_basis)
    }

    /// Sets the w of one lane, and says whether it is a unit.
    #[inline(never)]
    pub(crate) fn set_pairing_log(&mut self, lane: usize, w: &Uint<L>) -> Choice {
        let (zero, inverse) = (self.ring.zero(), self.ring.residue(w).invert());
        let entry = inverse.unwrap_or(zero);
        self.gram_inverses[lane] =
            [[zero.value(), (-entry).value()], [entry.value(), zero.value()]];
        inverse.is_some()
    }
}

/// Whether the subgroup is the whole 2-part of M = `whole`, and its ladders reach the teeth of a comb.
pub fn keeps_doublings<U: Natural>(ring: &Ring<U>, whole: &U) -> bool {
    ring.prime() == 2 && public::bit(whole.words(), ring.exponent()) && has_teeth(ring.exponent())
}

impl<F: Field> LaneBasis<F> {
    /// [`locate`](Self::locate) in a basis of the whole 2-part that is not calibrated, for a point whose order
    /// is exactly the 2^u of the scope. The pairings and logs are all of that order, since its coordinates need w
    /// only modulo 2^u. It is a member only if it and one of X and Y are independent, and have their orders.
    #[inline(never)]
    pub fn calibrate_and_locate_vartime(&mut self, point: &Affine<F>, scope: Scope) -> Located<F> {
        let r = self.ring.exponent() - scope.order_exponent;
        let (mut own, mut other) = (Doublings::new(self.lanes()), Doublings::new(self.lanes()));
        let (logs, is_member) = self.pairing_logs(&[*point], scope, Some(&mut own));

        // The point is independent of X if their pairing has its order, and otherwise of Y.
        let side = usize::from(self.ring.residue(&logs[0][0]).valuation() != r);
        let multiple = Jacobian::from(&self.generators[side]).double(&self.a, r).to_affine();
        let ([mut value, _], is_killed) =
            self.tate(&multiple, &[self.generators[1 - side]], scope, Some(&mut other));
        self.logs.torus.invert_if(&mut value, Choice::from(side as u8));
        let log = self.logs.log(&[value], scope.order_exponent, scope.timing).0[0].to();
        let w = Divisor::new(&self.ring, r).divide(&self.ring.residue(&log)).0.value();
        let is_basis = self.set_pairing_log(0, &w);

        let is_proved = is_killed & is_basis & own.is_independent_of(&other);
        Located::new(self.times_gram_inverse(logs), is_member & is_proved, scope.timing)
    }
}
