//! From points of E\[ℓ^e\] to coordinates and back, on any number of lanes.
//!
//! Let X and Y generate the curve's whole ℓ-part. The Tate pairing t is perfect on E\[ℓ^e\] × E/ℓ^e·E,
//! so K ↦ (log t(K, X), log t(K, Y)) is an isomorphism onto (Z/ℓ^e)², also where ℓ divides the
//! cofactor. The *Gram matrix* of a basis has these pairing logs of its two points as rows, and the
//! coordinates of K are its own pairing logs times the inverse of that matrix.
//!
//! On a new curve both pairings share K's cubical ladder, whose end shows whether K is in E\[ℓ^e\].
//! On a prepared one they are t(X, K) and t(Y, K), from stored lines.

mod calibration;
mod round_trip;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::array::from_fn;
use core::slice::from_ref;

use fp2::internal::Mask;
use fp2::{Field, Fp2, Lanes, Natural};
use ss_curve::internal::{
    Affine, Comb, Doublings, Jacobian, Kummer, Scalars, Terms, combine, require_member,
};
use weil::internal::{Lines, PackedLines, Unity, final_exponentiation};
use zeroize::{Zeroize, Zeroizing};
use zle_arith::internal::{Integer, Timing};
use zle_arith::{Ring, public};

pub(crate) use self::calibration::keeps_doublings;
pub use self::round_trip::Located;
use crate::error::Error;
use crate::log::Logs;
use crate::square::{Square, row_times};

type Uint<L> = <<L as Lanes>::Field as Field>::Uint;

/// Two integers for each lane.
pub type Rows<U> = Zeroizing<Vec<[U; 2]>>;

/// What a log may assume of its point, and may leak.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    /// Points whose order does not divide ℓ to this power, from 1 to e, may be refused. It is public.
    pub order_exponent: u32,
    /// What may leak beside that.
    pub timing: Timing,
}

/// A basis in each lane, and all that its logs and combinations need.
#[derive(Clone, Debug)]
pub struct LaneBasis<L: Lanes> {
    pub(crate) a: Fp2<L>,
    pub(crate) kummer: Kummer<L>,
    pub(crate) ring: Ring<Uint<L>>,
    pub(crate) points: [Affine<L>; 2],
    /// X and Y.
    pub(crate) generators: [Affine<L>; 2],
    /// For each lane.
    pub(crate) gram_inverses: Zeroizing<Vec<Square<Uint<L>>>>,
    pub(crate) logs: Arc<Logs<L>>,
    pub(crate) prepared: Option<Arc<Prepared<L>>>,
    /// The ladder of P against Q, if those are X and Y and ℓ is 2; and otherwise nothing.
    pub(crate) doublings: Vec<Doublings<L>>,
}

/// The tables of one basis, which all lanes share.
#[derive(Debug)]
pub(crate) struct Prepared<L: Lanes> {
    pub lines: [Lines<L>; 2],
    /// For one lane, if the back end had quads when the tables were made.
    pub packed: Option<PackedLines>,
    /// M over the order of the lines' points. If it is 1 they generate the curve, and a point is in
    /// E\[ℓ^e\] exactly when its pairings have logs.
    pub cofactor: Uint<L>,
    /// For the pairings of these lines.
    pub gram_inverse: Zeroizing<Square<Uint<L>>>,
    pub comb: Comb<L>,
}

impl<L: Lanes> LaneBasis<L> {
    /// The basis.
    pub fn points(&self) -> &[Affine<L>; 2] {
        &self.points
    }

    /// Z/ℓ^e.
    pub fn ring(&self) -> &Ring<Uint<L>> {
        &self.ring
    }

    /// The lanes.
    pub fn lanes(&self) -> L {
        self.a.field()
    }

    /// The scope that admits every point of E\[ℓ^e\].
    pub fn whole(&self, timing: Timing) -> Scope {
        Scope { order_exponent: self.ring.exponent(), timing }
    }

    /// The coordinates of a point in each lane, and whether it is in the scope.
    pub fn coordinates(&self, point: &Affine<L>, scope: Scope) -> (Rows<Uint<L>>, L::Mask) {
        self.coordinates_trusting(point, scope, false)
    }

    /// [`coordinates`](Self::coordinates), where if it `is_trusted` a point may pass whose ℓ-part alone is in the scope.
    #[inline(never)]
    pub(crate) fn coordinates_trusting(
        &self,
        point: &Affine<L>,
        scope: Scope,
        is_trusted: bool,
    ) -> (Rows<Uint<L>>, L::Mask) {
        // The multiples of a point of low order are O, whose zeros show in the power that a CPU draws. Those of
        // its sum with P are not.
        let is_shifted = scope.timing == Timing::Constant;
        let point = if is_shifted { &point.add(&self.a, &self.points[0]) } else { point };
        let (mut rows, is_member) = self.unshifted_coordinates(from_ref(point), scope, is_trusted);
        for [k1, _] in rows.iter_mut().filter(|_| is_shifted) {
            *k1 = (self.ring.residue(k1) - self.ring.one()).value();
        }
        (rows, is_member)
    }

    /// The coordinates of one or two points whose orders are no secret, and whether all are in the scope.
    #[inline(never)]
    pub(crate) fn unshifted_coordinates(
        &self,
        points: &[Affine<L>],
        scope: Scope,
        is_trusted: bool,
    ) -> (Rows<Uint<L>>, L::Mask) {
        let (logs, is_member) = self.pairing_logs(points, scope, None);
        let rows = self.times_gram_inverse(logs);
        // Lines of the ℓ-part alone do not see the rest of a point.
        if is_trusted || self.prepared.as_ref().is_none_or(|tables| tables.cofactor == 1.into()) {
            return (rows, is_member);
        }
        let kills = |all, point| all & self.kummer.kills(&self.order(scope), point);
        (rows, points.iter().fold(L::Mask::from_bits(u8::MAX), kills))
    }

    /// From pairing logs to coordinates.
    #[inline(never)]
    fn times_gram_inverse(&self, mut rows: Rows<Uint<L>>) -> Rows<Uint<L>> {
        for (row, own) in rows.iter_mut().zip(self.gram_inverses.iter().cycle()) {
            let inverse = self.prepared.as_ref().map_or(own, |tables| &tables.gram_inverse);
            *row = row_times(&self.ring, row, inverse);
        }
        rows
    }

    /// The logs of the pairings with X and Y, for one or two points: a row for each lane of each. The ladder of the
    /// first may be `kept`.
    #[inline(never)]
    pub(crate) fn pairing_logs(
        &self,
        points: &[Affine<L>],
        scope: Scope,
        kept: Option<&mut Doublings<L>>,
    ) -> (Rows<Uint<L>>, L::Mask) {
        let (first, mut is_member) = self.pairings(&points[0], scope, kept);
        let mut values = [first; 2];
        if let [_, second] = points {
            let is_second_member;
            (values[1], is_second_member) = self.pairings(second, scope, None);
            is_member = is_member & is_second_member;
        }
        let values = values[..points.len()].as_flattened();
        let (logs, exist) = self.logs.log(values, scope.order_exponent, scope.timing);
        (rows_of(&logs, L::COUNT), is_member & exist)
    }

    /// The pairings of a point with X and Y, and whether they leave it possible that it is in the scope.
    #[inline(never)]
    fn pairings(
        &self,
        point: &Affine<L>,
        scope: Scope,
        kept: Option<&mut Doublings<L>>,
    ) -> ([Unity<L>; 2], L::Mask) {
        let Some(Prepared { lines, packed, cofactor, .. }) = self.prepared.as_deref() else {
            return self.tate(point, &self.generators, scope, kept);
        };
        let values = Lines::tate(lines, packed.as_ref(), self.logs.torus, point, cofactor.words());
        (values, L::Mask::from_bits(u8::MAX))
    }

    /// The Tate pairings of a point with one or two others, squared for odd ℓ, and whether it is in
    /// the scope. For a point of order ℓ^u, the pairings of that order are the same, and shorter.
    #[inline(never)]
    fn tate(
        &self,
        point: &Affine<L>,
        others: &[Affine<L>],
        scope: Scope,
        kept: Option<&mut Doublings<L>>,
    ) -> ([Unity<L>; 2], L::Mask) {
        let (order, torus) = (self.order(scope), self.logs.torus);
        let cofactor = public::quotient(&torus.sign.exponent(self.lanes().field()), &order);
        let monodromy = self.kummer.monodromy_keeping(order.words(), point, others, kept);
        (final_exponentiation(torus, &monodromy, cofactor.words()), monodromy.is_killed)
    }

    fn order(&self, Scope { order_exponent, .. }: Scope) -> Uint<L> {
        if order_exponent < self.ring.exponent() {
            self.ring.prime_power(order_exponent).value()
        } else {
            *self.ring.modulus()
        }
    }

    /// The point with these reduced coordinates in each lane.
    #[inline(never)]
    pub fn combine(&self, coordinates: &[[Uint<L>; 2]], timing: Timing) -> Jacobian<L> {
        let scalars = columns(coordinates);
        if let Some(tables) = &self.prepared {
            return tables.comb.combine(&self.a, &scalars, timing);
        }
        let bits = match timing {
            Timing::Constant => self.ring.bits(),
            Timing::Variable => {
                coordinates[0].iter().map(Natural::bit_length_vartime).fold(1, u32::max)
            }
        };
        combine(&self.a, &self.points, &scalars, bits, Terms::Basis)
    }

    /// The memory that the tables take, in bytes.
    pub fn size(&self) -> usize {
        let prepared = self.prepared.as_ref();
        self.logs.size()
            + prepared.map_or(0, |tables| {
                let packed = tables.packed.as_ref().map_or(0, PackedLines::size);
                tables.comb.size() + tables.lines[0].size() + tables.lines[1].size() + packed
            })
    }

    /// Whether another basis takes its logs with the same tables.
    pub fn shares_logs_with(&self, other: &LaneBasis<L::Field>) -> bool {
        self.lanes().field() == other.lanes()
            && self.ring == other.ring
            && self.logs.torus.sign == other.logs.torus.sign
    }

    /// The basis that has `lane(j)` in lane j. Each [shares its logs](Self::shares_logs_with) with this.
    pub fn with_curves<'b>(&self, lane: &dyn Fn(usize) -> &'b LaneBasis<L::Field>) -> Self
    where
        L: 'b,
    {
        Self::pack(self.logs.clone(), lane)
    }

    #[inline(never)]
    fn pack<'b>(logs: Arc<Logs<L>>, lane: &dyn Fn(usize) -> &'b LaneBasis<L::Field>) -> Self
    where
        L: 'b,
    {
        let lanes = logs.torus.lanes;
        let have_doublings = (0..L::COUNT).all(|j| !lane(j).doublings.is_empty());
        let doublings = have_doublings.then(|| Doublings::pack(lanes, &|j| &lane(j).doublings[0]));
        Self {
            doublings: Vec::from_iter(doublings),
            a: Fp2::pack(lanes, &|j| &lane(j).a),
            kummer: Kummer::pack(lanes, &|j| &lane(j).kummer),
            ring: lane(0).ring.clone(),
            points: [
                Affine::pack(lanes, &|j| &lane(j).points[0]),
                Affine::pack(lanes, &|j| &lane(j).points[1]),
            ],
            generators: [
                Affine::pack(lanes, &|j| &lane(j).generators[0]),
                Affine::pack(lanes, &|j| &lane(j).generators[1]),
            ],
            gram_inverses: Zeroizing::new(
                (0..L::COUNT).map(|j| lane(j).gram_inverses[0]).collect(),
            ),
            logs,
            prepared: None,
        }
    }
}

/// The rows of the logs of pairs of elements, each of which has a log for each of its `lanes`.
#[inline(never)]
fn rows_of<U: Natural>(logs: &[Integer], lanes: usize) -> Rows<U> {
    let mut rows = Zeroizing::new(Vec::with_capacity(logs.len() / 2));
    for pair in logs.chunks_exact(2 * lanes) {
        rows.extend((0..lanes).map(|lane| [pair[lane].to(), pair[lanes + lane].to()]));
    }
    rows
}

/// The first and the second integer of each lane's row.
fn columns<U: Natural>(rows: &[[U; 2]]) -> [Scalars<'_>; 2] {
    from_fn(|k| Scalars(from_fn(|lane| rows[lane.min(rows.len() - 1)][k].words())))
}

impl<F: Field> LaneBasis<F> {
    /// The coordinates of a point.
    ///
    /// # Errors
    ///
    /// If it is outside the scope.
    #[inline(never)]
    pub fn log(&self, point: &Affine<F>, scope: Scope) -> Result<[F::Uint; 2], Error> {
        let (rows, is_member) = self.coordinates(point, scope);
        require_member(is_member)?;
        Ok(rows[0])
    }

    /// This basis in every lane, with its tables.
    pub fn to_lanes<L: Lanes<Field = F>>(&self, lanes: L) -> LaneBasis<L> {
        let mut basis = LaneBasis::pack(Arc::new(self.logs.to_lanes(lanes)), &|_| self);
        basis.prepared = self.prepared.as_deref().map(|tables| {
            Arc::new(Prepared {
                lines: [tables.lines[0].to_lanes(lanes), tables.lines[1].to_lanes(lanes)],
                packed: None,
                cofactor: tables.cofactor,
                gram_inverse: tables.gram_inverse.clone(),
                comb: tables.comb.to_lanes(lanes),
            })
        });
        basis
    }
}

impl<L: Lanes> Drop for LaneBasis<L> {
    #[inline(never)]
    fn drop(&mut self) {
        self.points.zeroize();
        self.generators.zeroize();
        // As bytes, since in lanes their padding is long enough to hold what was on the stack.
        self.doublings.clear();
        self.doublings.spare_capacity_mut().zeroize();
    }
}
