//! The stored Miller loops of two points, side by side in a [`Quad`](fp2::internal::Quad), for M = p + 1.

use alloc::vec::Vec;

use fp2::internal::{Block, Quads};
use fp2::{Field, Fp2, Lanes, terms};
use ss_curve::internal::{Affine, Sign};
use subtle::Choice;

use super::{Lines, Step};

/// The lines of two public points of one order, in the lanes' form: for each step both λ's, and then both c's.
#[derive(Debug)]
pub struct PackedLines(Vec<Block>);

impl PackedLines {
    /// `None` unless the active back end has quads and M is p + 1.
    #[inline(never)]
    pub fn new<F: Field>(lines: &[Lines<F>; 2], field: F, sign: Sign) -> Option<Self> {
        let quads = Quads::of(field).filter(|_| sign == Sign::Plus)?;
        let [first, second] = lines.each_ref().map(|lines| lines.coefficients.row(0).as_chunks().0);
        let mut columns = Vec::with_capacity(first.len() * quads.columns());
        for ([slope, constant], [other_slope, other_constant]) in first.iter().zip(second) {
            let mut step = quads.pack(&[slope, other_slope, constant, other_constant]);
            columns.extend_from_slice(step.canonical_columns());
        }
        Some(Self(columns))
    }

    /// The two functions at a point, in two rounds for each step.
    #[inline(never)]
    pub(super) fn run<L: Lanes>(
        &self,
        quads: Quads<L::Field>,
        steps: &[Step],
        Affine { x, y, .. }: &Affine<L>,
    ) -> [Fp2<L>; 2] {
        let one = Fp2::one(x.field());
        let points = quads.pack(&[x, y, &x.conjugate(), &y.conjugate()]);
        let mut values = quads.pack(&[&one, &one]);
        let [mut slopes, mut first] = [quads.zero(); 2];
        for (index, step) in steps.iter().enumerate() {
            let lines = quads.stored(&self.0, index);
            let point = points.exchanged_if(Choice::from(u8::from(step.is_inverted)));
            // λx of each line, and the value that it multiplies
            if step.squares_first {
                first.set_products(
                    terms![lines[0, 1, _, _], values[_, _, 0, 1]],
                    terms![point[0, 0, _, _], values[_, _, 0, 1]],
                );
            } else {
                slopes.set_two_products(terms![lines[0, 1, _, _]], terms![point[0, 0, _, _]]);
                first.set_sum(terms![slopes[0, 1, _, _], values[_, _, 0, 1]]);
            }
            let line: &[_] = match step.is_vertical {
                true => terms![point[0, 0, _, _], lines[-2, -3, _, _]],
                false => terms![point[1, 1, _, _], lines[-2, -3, _, _], first[-0, -1, _, _]],
            };
            values.set_two_products(line, terms![first[2, 3, _, _]]);
        }
        let [first, second, ..] = values.unpack(x.field());
        [first, second]
    }

    /// The memory that they take, in bytes.
    pub fn size(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}
