//! Montgomery's product on quads, with the reduction interleaved row by row.
//!
//! A *pass* multiplies the eight lanes of two integers, in 2K² instructions. For a = a₀ + a₁·i and i² = −β:
//!
//! | [`Op`] | Passes | The real and the imaginary lane take |
//! | --- | --- | --- |
//! | Four products | 2 | (a₀, a₁)·(b₀, b₀) + (−β·a₁, a₀)·(b₁, b₁) |
//! | Two products | 1 | those two terms, side by side in the halves of a vector |
//! | Four squares | 1 | (a₀ − a₁, a₁)·(a₀ + a₁, 2a₀) |
//!
//! # Bounds
//!
//! **Values.** An operand's parts lie in [−4p, 4p]. The multiplier has no signs, so a product adds 4p to each part and
//! each opposite, and a lane's total T is at most (1 + β)·(8p)². A square, where β is 1, adds 8p to every factor. Then
//! (a₀ − a₁ + 8p)(a₀ + a₁ + 8p) is at most (12p)², and (a₁ + 8p)(2a₀ + 8p) at most 12p·16p. So always
//! T ≤ 96(1 + β)·p² < p·R, and (T + q·p)/R lies in [0, 2p) for q < R. Less p, a result lies in [−p, p). No factor
//! exceeds 16βp < R, so each has K digits.
//!
//! **Columns.** A column of a result sums at most 6K values below 2^52, a carry below 2^12 and a digit of −p.
//! A square's factor sums eight such columns and two digits, and with its carry stays below (48K + 3)·2^52 < 2^63.

use super::prime::{MAX_DIGITS, Prime};
use super::term::Pick::{Minus, Nothing, Plus};
use super::term::{Pattern, Shuffle, Term, copy, sum};
use crate::kernel::simd::{Block, DIGIT_BITS, Simd, Simd52};

const _: () = assert!(48 * MAX_DIGITS + 3 < 1 << (63 - DIGIT_BITS));

/// Which products.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Of the two operands, at each of the four places.
    Product,
    /// Of the two operands, at places 0 and 1. The other two places of the result mean nothing.
    Pair,
    /// Of the first operand with itself.
    Square,
}

/// (a₀, a₁) ↦ (−a₁, a₀).
const TIMES_I: Pattern =
    Pattern::of_lanes([Minus(1), Plus(0), Minus(3), Plus(2), Minus(5), Plus(4), Minus(7), Plus(6)]);
/// (a₀, a₁) ↦ (−a₁, 0).
const MINUS_IMAGINARY: Pattern =
    Pattern::of_lanes([Minus(1), Nothing, Minus(3), Nothing, Minus(5), Nothing, Minus(7), Nothing]);
/// The first two elements, and then those times i.
const PAIR_AND_TURNED: Pattern =
    Pattern::of_lanes([Plus(0), Plus(1), Plus(2), Plus(3), Minus(1), Plus(0), Minus(3), Plus(2)]);

const REAL_PARTS: Block = Block([0, 0, 2, 2, 4, 4, 6, 6]);
const IMAGINARY_PARTS: Block = Block([1, 1, 3, 3, 5, 5, 7, 7]);
const PARTS_OF_PAIR: Block = Block([0, 0, 2, 2, 1, 1, 3, 3]);
pub(super) const OTHER_PART: Block = Block([1, 0, 3, 2, 5, 4, 7, 6]);
const OTHER_HALF: Block = Block([4, 5, 6, 7, 0, 1, 2, 3]);
const LOW_HALF: Block = Block([!0, !0, !0, !0, 0, 0, 0, 0]);

/// A digit or a column of each pass. A single pass ignores the second.
type Passes<S> = [<S as Simd>::Vector; 2];

/// One product and its room. Each slice has K columns; where K is a constant, they become registers.
pub struct Product<'a, S> {
    pub simd: S,
    pub prime: &'a Prime<'a>,
    pub op: Op,
    pub left: &'a mut [Block],
    /// The right factor of each pass.
    pub right: [&'a mut [Block]; 2],
    /// The columns that are still being summed. They start at zero.
    pub window: &'a mut [Block],
}

impl<S: Simd52> Product<'_, S> {
    /// A square reads only `b`, and is taken `times` times. `is_unrolled` says that K is a constant.
    #[inline(always)]
    pub fn run(
        mut self,
        out: &mut [Block],
        a: &[Term<'_>],
        b: &[Term<'_>],
        times: u32,
        is_unrolled: bool,
    ) {
        let simd = self.simd;
        let k = self.window.len();
        // The first row needs all of the right factors, so their carries start first.
        sum(simd, self.right[0], b);
        for _ in 0..if self.op == Op::Square { times } else { 1 } {
            self.cut_right_factors();
            if self.op != Op::Square {
                sum(simd, self.left, a);
            }

            // Registers need constant indices, so there the zero digits are rounded down to one of three shapes:
            // c·2^e − 1 for a short c, 2^a·3^b − 1 with even halves, or any.
            match self.prime.zeros {
                _ if self.op == Op::Product && self.prime.beta != 1 => {
                    self.rows(0, self.prime.beta)
                }
                zeros if !is_unrolled => self.rows(zeros.min(k - 1), 1),
                zeros if zeros >= k - 1 => self.rows(k - 1, 1),
                zeros if zeros >= (k - 1) / 2 => self.rows((k - 1) / 2, 1),
                _ => self.rows(0, 1),
            }

            for (j, &digit) in self.prime.p[..k].iter().enumerate() {
                let column = self.fold(simd.load(self.window, j));
                simd.store(self.right[0], j, simd.sub(column, simd.splat(digit)));
                simd.store(self.window, j, simd.splat(0));
            }
        }
        copy(simd, &mut out[..k], self.right[0]);
    }

    /// Makes the right factors positive, and carries them. The multiplier ignores the bits above a digit.
    #[inline(always)]
    fn cut_right_factors(&mut self) {
        let simd = self.simd;
        let mut carry = Carry::new(simd);
        for (j, &offset) in self.prime.four_p[..self.window.len()].iter().enumerate() {
            let column = simd.load(self.right[0], j);
            let own = simd.add(column, simd.splat(offset));
            let digit = match self.op {
                Op::Product => {
                    let digit = carry.next(own);
                    simd.store(self.right[1], j, self.permute(digit, IMAGINARY_PARTS));
                    self.permute(digit, REAL_PARTS)
                }
                Op::Pair => self.permute(carry.next(own), PARTS_OF_PAIR),
                Op::Square => {
                    simd.store(self.left, j, column);
                    carry.next(
                        simd.add(self.permute(own, REAL_PARTS), self.permute(own, OTHER_PART)),
                    )
                }
            };
            simd.store(self.right[0], j, digit);
        }
    }

    /// Each row adds one digit of the left factors times the right ones, and the multiple q·p that clears the
    /// lowest column. Then the window moves down. It may skip `zeros` < K digits of p + 1.
    #[inline(always)]
    fn rows(&mut self, zeros: usize, beta: u64) {
        let simd = self.simd;
        let k = self.window.len();
        // If p = −1 mod 2^52, adding q·p is dropping the lowest digit q and adding q·(p + 1).
        let reducer = &if zeros > 0 { self.prime.p_plus_one } else { self.prime.p }[..k];
        // A pair's halves are summed in the end, so only one of them takes what the reduction adds.
        let taker = if self.op == Op::Pair { simd.mask(&LOW_HALF) } else { simd.splat(u64::MAX) };
        let mut left = LeftFactors::new(simd, self.op, beta);
        let mut carry = simd.splat(0);
        for (i, &offset) in self.prime.four_p[..k].iter().enumerate() {
            let digits = left.next(simd.load(self.left, i), simd.splat(offset));
            let mut below = self.right_digits(0);
            let lowest = self.add_lows(simd.load(self.window, 0), digits, below);
            let mut lowest = simd.add(self.fold(lowest), carry);
            let mut q = lowest;
            if zeros == 0 {
                q = simd.add_low(simd.splat(0), lowest, simd.splat(self.prime.minus_inverse));
                lowest = simd.add_low(lowest, q, simd.splat(reducer[0]));
            }
            carry = simd.shift_right(lowest, DIGIT_BITS);
            let q = simd.and(q, taker);

            for j in 1..zeros.max(1) {
                let column = self.column(digits, j, &mut below);
                simd.store(self.window, j - 1, column);
            }
            for j in zeros.max(1)..k {
                let mut column = self.column(digits, j, &mut below);
                if j > zeros {
                    column = simd.add_high(column, q, simd.splat(reducer[j - 1]));
                }
                simd.store(self.window, j - 1, simd.add_low(column, q, simd.splat(reducer[j])));
            }
            let top = self.add_highs(simd.splat(0), digits, below);
            simd.store(self.window, k - 1, simd.add_high(top, q, simd.splat(reducer[k - 1])));
        }
        simd.store(self.window, 0, simd.add(simd.load(self.window, 0), simd.and(carry, taker)));
    }

    #[inline(always)]
    fn right_digits(&self, j: usize) -> Passes<S> {
        [self.simd.load(self.right[0], j), self.simd.load(self.right[1], j)]
    }

    /// Column j of the window with a row's products added. `below` moves on from the right digits j − 1 to j.
    #[inline(always)]
    fn column(&self, digits: Passes<S>, j: usize, below: &mut Passes<S>) -> S::Vector {
        let column = self.add_highs(self.simd.load(self.window, j), digits, *below);
        *below = self.right_digits(j);
        self.add_lows(column, digits, *below)
    }

    #[inline(always)]
    fn add_lows(&self, total: S::Vector, a: Passes<S>, b: Passes<S>) -> S::Vector {
        let total = self.simd.add_low(total, a[0], b[0]);
        if self.op == Op::Product { self.simd.add_low(total, a[1], b[1]) } else { total }
    }

    #[inline(always)]
    fn add_highs(&self, total: S::Vector, a: Passes<S>, b: Passes<S>) -> S::Vector {
        let total = self.simd.add_high(total, a[0], b[0]);
        if self.op == Op::Product { self.simd.add_high(total, a[1], b[1]) } else { total }
    }

    /// The total of a column, which in a pair is the sum of its halves.
    #[inline(always)]
    fn fold(&self, column: S::Vector) -> S::Vector {
        match self.op {
            Op::Pair => self.simd.add(column, self.permute(column, OTHER_HALF)),
            _ => column,
        }
    }

    #[inline(always)]
    fn permute(&self, column: S::Vector, sources: Block) -> S::Vector {
        self.simd.permute(column, self.simd.load(&[sources], 0))
    }
}

/// The left factors, cut a digit at a time beside the rows, which leave the adders idle.
struct LeftFactors<S: Simd52> {
    simd: S,
    op: Op,
    shuffle: Shuffle<S>,
    carries: [Carry<S>; 2],
    beta: u64,
    /// What the product by β carries into its next digit.
    excess: S::Vector,
}

impl<S: Simd52> LeftFactors<S> {
    #[inline(always)]
    fn new(simd: S, op: Op, beta: u64) -> Self {
        let shuffle = match op {
            Op::Product => TIMES_I.load(simd),
            Op::Pair => PAIR_AND_TURNED.load(simd),
            Op::Square => MINUS_IMAGINARY.load(simd),
        };
        Self { simd, op, shuffle, carries: [Carry::new(simd); 2], beta, excess: simd.splat(0) }
    }

    /// The next digits, from a column of the operand and a digit of 4p.
    #[inline(always)]
    fn next(&mut self, column: S::Vector, offset: S::Vector) -> Passes<S> {
        let simd = self.simd;
        let own = simd.add(column, offset);
        let shuffled = simd.add(self.shuffle.apply(column), offset);
        match self.op {
            Op::Product => {
                let turned = self.carries[1].next(shuffled);
                [
                    self.carries[0].next(own),
                    if self.beta == 1 { turned } else { self.times_beta(turned) },
                ]
            }
            Op::Pair => [self.carries[0].next(shuffled); 2],
            Op::Square => [self.carries[0].next(simd.add(own, shuffled)); 2],
        }
    }

    /// The next digit of a factor whose real parts are multiplied by β.
    #[inline(always)]
    fn times_beta(&mut self, digit: S::Vector) -> S::Vector {
        let Self { simd, beta, .. } = *self;
        let scale = simd.load(&[Block([beta, 1, beta, 1, beta, 1, beta, 1])], 0);
        let total = simd.add_low(self.excess, digit, scale);
        self.excess = simd.add_high(simd.shift_right(total, DIGIT_BITS), digit, scale);
        total
    }
}

/// The signed carry from one column into the next.
#[derive(Clone, Copy)]
pub(super) struct Carry<S: Simd52>(S, S::Vector);

impl<S: Simd52> Carry<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self(simd, simd.splat(0))
    }

    /// The column with the carry from below. Its low 52 bits are a digit, and the others move on.
    #[inline(always)]
    pub fn next(&mut self, column: S::Vector) -> S::Vector {
        // Left alone, the optimiser adds the carry to the column's first term, and so lengthens the chain.
        let total = self.0.add(self.0.opaque(column), self.1);
        self.1 = self.0.shift_right(total, DIGIT_BITS);
        total
    }
}
