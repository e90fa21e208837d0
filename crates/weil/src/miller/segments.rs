//! The two Miller loops of one problem, across eight lanes.
//!
//! A run of k doublings takes f to f^(2^k)·g, where g does not depend on f. So the doublings that end a
//! loop are cut into four segments of one length, and the g of each is computed in a lane of its own.
//! Horner's rule then joins them, in 3k squarings on one lane.

use alloc::vec::Vec;
use core::ops::Range;
use core::panic::AssertUnwindSafe;

use fp2::{Backend, Field, Fp2, Lanes};
use ss_curve::internal::{Affine, Sign};

use super::{Lines, Step, apply};

/// Shorter segments save less than the way into the lanes and back costs.
const SHORTEST: usize = 8;

/// The last tangents of two points. Lane j has segment j / 2 of point j mod 2.
#[derive(Debug)]
pub struct Segments<F: Field> {
    pub(super) steps: Range<usize>,
    /// λ and c, for each step of a segment. The wrapper keeps the lanes' type out of a `Basis`'s auto traits.
    coefficients: AssertUnwindSafe<Vec<[Fp2<F::Wide>; 2]>>,
    backend: Backend,
}

impl<F: Field> Segments<F> {
    /// `None` unless the active back end has lanes, M is p + 1, and the lines' order has a large power of two.
    #[inline(never)]
    pub fn new(lines: &[Lines<F>; 2], field: F, sign: Sign) -> Option<Self> {
        if const { F::Wide::COUNT == 1 } || sign != Sign::Plus {
            return None;
        }
        let (backend, lanes, count) = (Backend::active(), field.wide()?, F::Wide::COUNT / 2);
        // The last step is vertical. The signs of the others alternate, so an even length has them agree.
        let end = lines[0].steps.len() - 1;
        let tangents =
            lines[0].steps[..end].iter().rev().take_while(|step| step.squares_first).count();
        let length = Some(tangents / count / 2 * 2).filter(|length| *length >= SHORTEST)?;
        let start = end - count * length;
        let pack = |index: usize| {
            Fp2::pack(lanes, &|j| &lines[j % 2].coefficients.row(0)[index + j / 2 * 2 * length])
        };
        let coefficients = (start..start + length).map(|step| [pack(2 * step), pack(2 * step + 1)]);
        Some(Self {
            steps: start..end,
            coefficients: AssertUnwindSafe(coefficients.collect()),
            backend,
        })
    }

    /// Whether their back end is still the one in use.
    pub(super) fn are_active(&self) -> bool {
        self.backend == Backend::active()
    }

    /// Takes both points' products through the segments. `L` is one lane.
    #[inline(never)]
    pub(super) fn run<L: Lanes<Field = F>>(
        &self,
        steps: &[Step],
        q: &Affine<L>,
        products: &mut [[Fp2<L>; 2]; 2],
    ) {
        let (single, lanes) = (q.x.field(), self.coefficients[0][0].field());
        let (q, one) = (q.lane(0), Fp2::one(single.field()));
        let [x, y] = [Fp2::pack(lanes, &|_| &q.x), Fp2::pack(lanes, &|_| &q.y)];
        let points = [[x, y], [x.conjugate(), y.conjugate()]];
        let starts = [products[0][0].lane(0), products[1][0].lane(0)];
        let mut parts = [Fp2::pack(lanes, &|j| starts.get(j).unwrap_or(&one))];
        for (step, [slope, constant]) in
            steps[self.steps.clone()].iter().zip(self.coefficients.iter())
        {
            apply(*step, [slope, constant], &points, &mut parts);
        }
        for (point, [product, _]) in products.iter_mut().enumerate() {
            let mut whole = parts[0].lane(point);
            for lane in (point + 2..F::Wide::COUNT).step_by(2) {
                whole.square_assign(self.coefficients.len() as u32);
                whole *= parts[0].lane(lane);
            }
            *product = Fp2::pack(single, &|_| &whole);
        }
    }

    /// The memory that they take, in bytes.
    pub fn size(&self) -> usize {
        size_of_val(self.coefficients.as_slice())
    }
}
