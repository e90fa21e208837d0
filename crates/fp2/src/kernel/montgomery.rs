//! Fp and Fp2 on slices of words, for any length and any [`Loops`].
//!
//! Everything is inlined. For a named prime the length and the words are then constants: the loops
//! unroll, and the products with the zero words of p + 1 disappear. Costs count products P and
//! reductions R of n words, each about n² word products.

use zle_arith::Natural;
use zle_arith::words::Reducer;

use super::layout::flat;
use super::loops::{KARATSUBA_WORDS, Loops, multiply, scratch_len};
use crate::modulus::{Constant, Modulus, Shape};

/// The kernels. Those from `Add2` on work in Fp2, and `unrolled.s` knows them by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Square,
    Add2,
    Sub2,
    /// For a redundant shape, like the next.
    UnreducedAdd2,
    UnreducedSub2,
    /// For a fused shape, like the rest.
    Mul2,
    Square2,
    /// Of an element of norm 1, for a redundant shape.
    SquareUnitary,
}

impl Op {
    pub const ALL: [Self; 11] = [
        Self::Add,
        Self::Sub,
        Self::Mul,
        Self::Square,
        Self::Add2,
        Self::Sub2,
        Self::UnreducedAdd2,
        Self::UnreducedSub2,
        Self::Mul2,
        Self::Square2,
        Self::SquareUnitary,
    ];

    /// The elements of Fp in an operand.
    pub const fn degree(self) -> usize {
        if self as u8 >= Self::Add2 as u8 { 2 } else { 1 }
    }

    /// How many double-width values it holds at a time.
    pub const fn wide_values(self) -> usize {
        match self {
            Self::Mul | Self::Square => 1,
            Self::Mul2 | Self::Square2 | Self::SquareUnitary => 3,
            _ => 0,
        }
    }
}

/// The instances of a kernel for one length, in the order of [`Op::ALL`].
macro_rules! each_op {
    ($kernel:ident, $length:literal) => {
        each_op!($kernel, $length, 0 1 2 3 4 5 6 7 8 9 10)
    };
    ($kernel:ident, $length:literal, $($op:literal)+) => {
        [$($kernel::<$length, $op>),+]
    };
}

pub(super) use each_op;

/// Room for intermediate values.
pub struct Scratch<'a> {
    /// [`Op::wide_values`] of these hold a double-width value.
    pub wide: [&'a mut [u64]; 3],
    /// For the products.
    pub inner: &'a mut [u64],
}

impl<'a> Scratch<'a> {
    /// The words that `op` needs, at a prime of `len` words.
    pub const fn room(op: Op, len: usize) -> usize {
        if op.wide_values() == 0 { 0 } else { 2 * len * op.wide_values() + scratch_len(len) }
    }

    #[inline(always)]
    pub fn new(op: Op, len: usize, room: &'a mut [u64]) -> Self {
        let (wide, inner) = room.split_at_mut(2 * len * op.wide_values());
        let mut wide = wide.chunks_exact_mut(2 * len);
        let mut next = || wide.next().unwrap_or_default();
        Self { wide: [next(), next(), next()], inner }
    }
}

/// A modulus at its own length, and the loops to compute with.
#[derive(Clone, Copy)]
pub struct Montgomery<'a, L> {
    pub shape: Shape,
    pub packed: &'a [u64],
    pub loops: L,
}

impl<'a, L: Loops> Montgomery<'a, L> {
    #[inline(always)]
    pub fn new<U: Natural>(modulus: &'a Modulus<U>, loops: L) -> Self {
        Self { shape: modulus.shape, packed: flat(&modulus.packed), loops }
    }

    /// `out` = a `op` b. A squaring ignores b.
    #[inline(always)]
    pub fn run(self, op: Op, out: &mut [u64], a: &[u64], b: &[u64], scratch: Scratch<'_>) {
        let n = self.shape.len;
        let (out, a, b) =
            (&mut out[..op.degree() * n], &a[..op.degree() * n], &b[..op.degree() * n]);
        match op {
            Op::Mul => self.mul(out, a, Some(b), scratch.wide[0], scratch.inner),
            Op::Square => self.mul(out, a, None, scratch.wide[0], scratch.inner),
            Op::Mul2 => self.mul2(out, a, b, scratch),
            Op::SquareUnitary if L::SQUARES_FASTER => self.square_unitary(out, a, scratch),
            Op::Square2 | Op::SquareUnitary => self.square2(out, a, scratch),
            _ => {
                self.add_or_sub(op, &mut out[..n], &a[..n], &b[..n]);
                if op.degree() == 2 {
                    self.add_or_sub(op, &mut out[n..], &a[n..], &b[n..]);
                }
            }
        }
    }

    #[inline(always)]
    fn constant(self, constant: Constant) -> &'a [u64] {
        &self.packed[constant as usize * self.shape.len..][..self.shape.len]
    }

    #[inline(always)]
    fn reducer(self) -> Reducer<'a> {
        let Shape { zeros, minus_inverse, .. } = self.shape;
        let multiple = self.constant(if zeros > 0 { Constant::Reducer } else { Constant::Prime });
        Reducer { multiple, zeros, minus_inverse }
    }

    #[inline(always)]
    fn add_or_sub(self, op: Op, out: &mut [u64], a: &[u64], b: &[u64]) {
        let bound = self.constant(Constant::Bound);
        match op {
            Op::Add | Op::Add2 => {
                let carry = self.loops.set_sum(out, a, b);
                self.reduce_once(out, carry & !self.shape.spare_bit, bound);
            }
            Op::Sub | Op::Sub2 => {
                let borrow = self.loops.set_difference(out, a, b);
                self.loops.add_if(borrow, out, bound);
            }
            Op::UnreducedAdd2 => _ = self.loops.set_sum(out, a, b),
            _ => {
                self.loops.set_sum(out, a, bound);
                self.loops.sub(out, b);
            }
        }
    }

    /// Brings a value below 2·`bound`, whose top bit is `carry`, below `bound`.
    #[inline(always)]
    fn reduce_once(self, value: &mut [u64], carry: bool, bound: &[u64]) {
        let borrow = self.loops.sub(value, bound);
        self.loops.add_if(borrow & !carry, value, bound);
    }

    /// Brings the result of a reduction, which is below 2p, below the bound.
    #[inline(always)]
    pub fn finish(self, value: &mut [u64], carry: bool) {
        if !self.shape.redundant {
            self.reduce_once(value, carry, self.constant(Constant::Prime));
        }
    }

    /// `out` = `wide`/R, for a value below p·R.
    #[inline(always)]
    fn reduce(self, out: &mut [u64], wide: &mut [u64]) {
        let carry = self.loops.reduce(out, wide, self.constant(Constant::Prime), self.reducer());
        self.finish(out, carry);
    }

    /// `out` = a·b/R or a²/R, in 1P + 1R. The product must be below p·R.
    #[inline(always)]
    fn mul(
        self,
        out: &mut [u64],
        a: &[u64],
        b: Option<&[u64]>,
        wide: &mut [u64],
        inner: &mut [u64],
    ) {
        if L::SQUARES_FASTER || a.len() >= KARATSUBA_WORDS {
            multiply(self.loops, wide, a, b, inner);
            self.reduce(out, wide);
        } else {
            // With nothing to gain from a whole product, its rows alternate with the reduction's.
            let carry =
                self.reducer().montgomery_product(out, a, b.unwrap_or(a), self.shape.redundant);
            self.finish(out, carry);
        }
    }

    /// `sum` = a₀ + a₁, unreduced.
    #[inline(always)]
    pub fn add_parts(self, sum: &mut [u64], a: &[u64]) {
        self.loops.set_sum(sum, &a[..self.shape.len], &a[self.shape.len..]);
    }

    /// `difference` = a₀ − a₁, plus a multiple of p that keeps it positive.
    #[inline(always)]
    pub fn subtract_parts(self, difference: &mut [u64], a: &[u64]) {
        let (a0, a1) = a.split_at(self.shape.len);
        self.loops.set_sum(difference, a0, self.constant(Constant::FactorBound));
        self.loops.sub(difference, a1);
    }

    /// (a₀b₀ − a₁b₁) + ((a₀ + a₁)(b₀ + b₁) − a₀b₀ − a₁b₁)·i, with the differences taken before the
    /// reductions: 3P + 2R.
    #[inline(always)]
    fn mul2(self, out: &mut [u64], a: &[u64], b: &[u64], Scratch { wide, inner }: Scratch<'_>) {
        let (n, loops, [first, second, both]) = (self.shape.len, self.loops, wide);
        let (real, imaginary) = out.split_at_mut(n);
        multiply(loops, first, &a[..n], Some(&b[..n]), inner);
        multiply(loops, second, &a[n..], Some(&b[n..]), inner);
        self.add_parts(real, a);
        self.add_parts(imaginary, b);
        multiply(loops, both, real, Some(imaginary), inner);
        loops.sub(both, first);
        loops.sub(both, second);
        // Adding p·R makes a negative difference positive.
        let borrow = loops.sub(first, second);
        loops.add_if(borrow, &mut first[n..], self.constant(Constant::Prime));
        self.reduce(real, first);
        self.reduce(imaginary, both);
    }

    /// (a₀ + a₁)(a₀ − a₁) + 2a₀a₁·i, with unreduced factors: 2P + 2R.
    #[inline(always)]
    fn square2(self, out: &mut [u64], a: &[u64], Scratch { wide, inner }: Scratch<'_>) {
        let (n, [wide, left, right]) = (self.shape.len, wide);
        let ((real, imaginary), (a0, a1)) = (out.split_at_mut(n), a.split_at(n));
        let (left, right) = (&mut left[..n], &mut right[..n]);
        self.add_parts(left, a);
        self.subtract_parts(right, a);
        self.mul(real, left, Some(right), wide, inner);
        self.loops.set_sum(left, a0, a0);
        self.mul(imaginary, left, Some(a1), wide, inner);
    }

    /// With a₀² + a₁² = 1 the square is (2a₀² − 1) + ((a₀ + a₁)² − 1)·i: two squarings in Fp.
    #[inline(always)]
    fn square_unitary(self, out: &mut [u64], a: &[u64], Scratch { wide, inner }: Scratch<'_>) {
        let (n, [wide, value, _]) = (self.shape.len, wide);
        let ((real, imaginary), value) = (out.split_at_mut(n), &mut value[..n]);
        self.add_parts(value, a);
        self.mul(imaginary, value, None, wide, inner);
        self.mul(value, &a[..n], None, wide, inner);
        self.add_or_sub(Op::Add, real, value, value);
        for part in [real, imaginary] {
            let borrow = self.loops.sub(part, self.constant(Constant::One));
            self.loops.add_if(borrow, part, self.constant(Constant::Prime));
        }
    }
}
