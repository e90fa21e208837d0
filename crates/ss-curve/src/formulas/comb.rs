//! αP + βQ for a fixed basis of E\[N\], with no doubling: every window has its own table.
//!
//! With 2^B < N ≤ 2^(B+1), the windows spell k − (2^B − 1) − b₀ (see [`Scalars`]). Taken from the
//! bottom, a partial sum is odd and smaller than the next term, and with that term it stays below
//! 2^B. So it is never 0 or ± the term mod N, and the incomplete addition is right. It stays right for
//! the windows of Q, as the sum then has a nonzero part along P. One total addition adds the rest.
//!
//! With windows of w bits that is 2B/w scans and additions, at 8M + 3S each.

use alloc::vec;
use alloc::vec::Vec;

use fp2::{Field, Fp2, Lanes};
use zeroize::Zeroizing;
use zle_arith::internal::Timing;

use super::accumulator::Accumulator;
use super::digits::Scalars;
use super::jacobian::{Affine, Jacobian};
use super::straus::{Terms, combine};
use super::table::Table;

/// Windows are as wide as this memory allows, up to the width at which scans outweigh additions.
const MEMORY: usize = 2 << 20;
const MAX_WIDTH: u32 = 6;

/// The multiples of a basis.
#[derive(Clone, Debug)]
pub struct Comb<L: Lanes> {
    /// B.
    top: u32,
    width: u32,
    /// For P and then Q, a row for each window: 2^start times 1, 3, 5, …
    x: Table<L>,
    y: Table<L>,
    /// (2^B − 1 + b)·P + (2^B − 1 + c)·Q at index b + 2c.
    rest: Zeroizing<Vec<Affine<L>>>,
}

impl<F: Field> Comb<F> {
    /// The tables of a basis, for scalars of `bits` = B + 1 bits.
    pub fn new(a: &Fp2<F>, basis: &[Affine<F>; 2], bits: u32) -> Self {
        let top = bits - 1;
        let width = widest(top, size_of::<F::Uint>());
        let (x, y) = odd_multiples(a, basis, top.div_ceil(width) as usize, width);

        let mut offset = vec![u64::MAX; top as usize / 64];
        offset.push((1 << (top % 64)) - 1);
        let mut sums = [combine(a, basis, &[Scalars::splat(&offset); 2], bits, Terms::Basis); 4];
        for (index, addend) in [(1, 0), (2, 1), (3, 1)] {
            sums[index] = sums[index - 1 - addend].add_affine(a, &basis[addend]);
        }
        let mut rest = Zeroizing::new(vec![basis[0]; 4]);
        Jacobian::all_to_affine(&sums, &mut rest);
        Self { top, width, x, y, rest }
    }

    /// The same tables for other lanes.
    pub fn to_lanes<L: Lanes<Field = F>>(&self, lanes: L) -> Comb<L> {
        let rest = self.rest.iter().map(|point| Affine::pack(lanes, &|_| point));
        Comb {
            top: self.top,
            width: self.width,
            x: self.x.to_lanes(lanes),
            y: self.y.to_lanes(lanes),
            rest: Zeroizing::new(rest.collect()),
        }
    }
}

impl<L: Lanes> Comb<L> {
    /// The combination.
    #[inline(never)]
    pub fn combine(&self, a: &Fp2<L>, scalars: &[Scalars<'_>; 2], timing: Timing) -> Jacobian<L> {
        let mut sum = None;
        let mut row = 0;
        for scalar in scalars {
            for start in (0..self.top).step_by(self.width as usize) {
                let digit = scalar.digit::<L>(start, self.width.min(self.top - start));
                let x = self.x.read(row, &digit.index, timing);
                let y = digit.sign(&self.y.read(row, &digit.index, timing));
                match &mut sum {
                    None => sum = Some(Accumulator::new(a, &Jacobian::from(&Affine::new(x, y)))),
                    Some(sum) => sum.add_distinct(&x, &y),
                }
                row += 1;
            }
        }
        let (b, c, rest) = (scalars[0].bit::<L>(0), scalars[1].bit::<L>(0), &self.rest);
        let (low, high) =
            (Affine::select(&rest[0], &rest[1], b), Affine::select(&rest[2], &rest[3], b));
        let rest = Affine::select(&low, &high, c);
        sum.as_mut().map_or_else(|| Jacobian::from(&rest), |sum| sum.plain().add_affine(a, &rest))
    }

    /// The memory that the tables take, in bytes.
    pub fn size(&self) -> usize {
        self.x.size() + self.y.size()
    }
}

/// The widest window for B = `top`, where an element of Fp has `bytes` bytes.
fn widest(top: u32, bytes: usize) -> u32 {
    let fits = |&width: &u32| (top.div_ceil(width) as usize * 4 * bytes) << width <= MEMORY;
    (1..=MAX_WIDTH.min(top)).rfind(fits).unwrap_or(1)
}

/// The x and the y of both points' rows. One column of all the rows is a step of affine additions
/// that share their inversions. As above, no addition that a digit can reach is exceptional.
#[inline(never)]
fn odd_multiples<F: Field>(
    a: &Fp2<F>,
    basis: &[Affine<F>; 2],
    windows: usize,
    width: u32,
) -> (Table<F>, Table<F>) {
    // Each row's first entry, and twice that, which is the stride along the row.
    let mut chain = Zeroizing::new(Vec::with_capacity(4 * windows));
    for point in basis {
        let mut point = Jacobian::from(point);
        for half in 0..2 * windows {
            chain.push(point);
            point.double_assign(a, if half % 2 == 0 { 1 } else { width - 1 });
        }
    }
    let mut starts = Zeroizing::new(vec![basis[0]; chain.len()]);
    Jacobian::all_to_affine(&chain, &mut starts);

    let (entries, starts) = (1 << (width - 1), starts.as_chunks().0);
    let (mut xs, mut ys) = (vec![*a; starts.len() * entries], vec![*a; starts.len() * entries]);
    let mut inverses = Zeroizing::new(vec![*a; starts.len()]);
    for (row, [first, _]) in starts.iter().enumerate() {
        (xs[row * entries], ys[row * entries]) = (first.x, first.y);
    }
    for column in 1..entries {
        for (row, [_, stride]) in starts.iter().enumerate() {
            inverses[row].set_difference(&stride.x, &xs[row * entries + column - 1]);
        }
        Fp2::invert_all_or_zero(&mut inverses);
        for (row, [_, stride]) in starts.iter().enumerate() {
            let at = row * entries + column;
            let slope = stride.y.minus(&ys[at - 1]) * &inverses[row];
            xs[at] = &slope.square() - &(&xs[at - 1] + &stride.x);
            ys[at] = &(xs[at - 1].minus(&xs[at]) * &slope) - &ys[at - 1];
        }
    }
    (Table::new(entries, xs), Table::new(entries, ys))
}
