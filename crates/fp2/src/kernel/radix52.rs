//! The products of eight elements in radix 2^52. The formulas for Fp2 are those of
//! [`montgomery`](super::montgomery).
//!
//! The multiplier reads only 52 bits of a word, so a factor may keep its carries. Twelve spare bits
//! let whole products be subtracted column by column. A product is 2K² instructions.

use super::digits::NamedPrime;
use super::radix::{Columns, Multiplier, Radix};
use super::simd::{DIGIT_BITS, Simd52};

/// A loop that is unrolled whatever its size, so that the columns stay in registers.
macro_rules! unrolled {
    ($index:ident < $count:expr => $body:expr) => {
        unrolled!($index < $count => $body; 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident < $count:expr => $body:expr; $($value:literal)+) => {
        $(if const { $value < $count } {
            let $index: usize = $value;
            $body;
        })+
    };
}

impl<S: Simd52> Multiplier for S {
    #[inline(always)]
    fn mul<P: NamedPrime>(kernels: Radix<P, S>, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        kernels.mul(&kernels.load(a), &kernels.load(b))
    }

    #[inline(always)]
    fn mul2<P: NamedPrime>(
        kernels: Radix<P, S>,
        a: &[P::Blocks; 2],
        b: &[P::Blocks; 2],
    ) -> [P::Blocks; 2] {
        kernels.mul2(a, b)
    }

    #[inline(always)]
    fn square2<P: NamedPrime>(kernels: Radix<P, S>, a: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        kernels.square2(a)
    }

    #[inline(always)]
    fn square_unitary<P: NamedPrime>(kernels: Radix<P, S>, a: &mut [P::Blocks; 2]) {
        kernels.square_unitary(a);
    }
}

#[allow(
    clippy::needless_range_loop,
    reason = "a closure would be compiled without the vector instructions"
)]
impl<P: NamedPrime, S: Simd52> Radix<P, S> {
    /// Adds `digit`·`factor[from..]` to the window and moves it down. Returns the column that left.
    #[inline(always)]
    fn row(
        self,
        window: &mut Columns<S>,
        digit: S::Vector,
        factor: &Columns<S>,
        from: usize,
    ) -> S::Vector {
        for j in from..Self::K {
            window[j] = self.0.add_low(window[j], digit, factor[j]);
        }
        let retired = window[0];
        for j in 0..Self::K {
            let next = if j + 1 < Self::K { window[j + 1] } else { self.0.splat(0) };
            window[j] = if j < from { next } else { self.0.add_high(next, digit, factor[j]) };
        }
        retired
    }

    /// The low and high columns of a·b.
    #[inline(always)]
    fn product(self, a: &Columns<S>, b: &Columns<S>) -> [Columns<S>; 2] {
        let (mut low, mut window) = (self.zero(), self.zero());
        unrolled!(i < Self::K => low[i] = self.row(&mut window, a[i], b, 0));
        [low, window]
    }

    /// The low and high columns of a²: twice the upper triangle, and the diagonal.
    #[inline(always)]
    fn self_product(self, a: &Columns<S>) -> [Columns<S>; 2] {
        let (mut low, mut window) = (self.zero(), self.zero());
        unrolled!(i < Self::K => low[i] = self.row(&mut window, a[i], a, i + 1));
        let mut square = [self.plus(low, &low), self.plus(window, &window)];
        for i in 0..Self::K {
            let even = &mut square[2 * i / Self::K][2 * i % Self::K];
            *even = self.0.add_low(*even, a[i], a[i]);
            let odd = &mut square[(2 * i + 1) / Self::K][(2 * i + 1) % Self::K];
            *odd = self.0.add_high(*odd, a[i], a[i]);
        }
        square
    }

    #[inline(always)]
    fn reduce(self, value: [Columns<S>; 2]) -> P::Blocks {
        self.normalise(self.reduce_to_columns(value))
    }

    /// (low + R·high) / R mod p.
    #[inline(always)]
    fn reduce_to_columns(self, [mut window, high]: [Columns<S>; 2]) -> Columns<S> {
        let digits = self.digits();
        let reducer = self.splat(&digits.reducer);
        unrolled!(_i < Self::K => {
            // If p = −1 mod 2^52, adding q·p is dropping the low digit q and adding q·(p + 1).
            let q: S::Vector = if digits.zeros > 0 {
                window[0]
            } else {
                self.0.add_low(self.0.splat(0), window[0], self.0.splat(digits.minus_inverse))
            };
            let retired: S::Vector = self.row(&mut window, q, &reducer, digits.zeros);
            window[0] = self.0.add(window[0], self.0.shift_right(retired, DIGIT_BITS));
        });
        self.plus(window, &high)
    }

    #[inline(always)]
    fn mul(self, a: &Columns<S>, b: &Columns<S>) -> P::Blocks {
        self.reduce(self.product(a, b))
    }

    /// Karatsuba with lazy reduction.
    #[inline(always)]
    fn mul2(self, a: &[P::Blocks; 2], b: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        let [low0, high0] = self.product(&self.load(&a[0]), &self.load(&b[0]));
        let [low1, high1] = self.product(&self.load(&a[1]), &self.load(&b[1]));
        // Adding p·R/2 keeps the real part positive, and its reduction below 2p.
        let mut real = [self.minus(low0, &low1), self.minus(high0, &high1)];
        let p = &self.digits().p;
        real[0][Self::K - 1] =
            self.0.add(real[0][Self::K - 1], self.0.splat(1 << (DIGIT_BITS - 1)));
        for j in 0..Self::K {
            let next = if j + 1 < Self::K { p[j + 1] } else { 0 };
            real[1][j] =
                self.0.add(real[1][j], self.0.splat(p[j] >> 1 | (next & 1) << (DIGIT_BITS - 1)));
        }
        let both = [self.plus(low0, &low1), self.plus(high0, &high1)];
        let real = self.reduce(real);
        let [low, high] = self.product(&self.sum(a), &self.sum(b));
        [real, self.reduce([self.minus(low, &both[0]), self.minus(high, &both[1])])]
    }

    /// (a₀ + a₁)(a₀ − a₁ + 4p) + 2a₀a₁·i.
    #[inline(always)]
    fn square2(self, a: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        let (a0, a1) = (self.load(&a[0]), self.load(&a[1]));
        let difference = self.plus(self.minus(a0, &a1), &self.splat(&self.digits().four_p));
        let real = self.mul(&self.sum(a), &self.propagate(difference));
        let [low, high] = self.product(&self.load(&a[0]), &self.load(&a[1]));
        [real, self.reduce([self.plus(low, &low), self.plus(high, &high)])]
    }

    /// With a₀² + a₁² = 1 the square is (2a₀² − 1) + ((a₀ + a₁)² − 1)·i: two squarings in Fp.
    #[inline(always)]
    fn square_unitary(self, a: &mut [P::Blocks; 2]) {
        a[1] = self.minus_one(self.reduce_to_columns(self.self_product(&self.sum(a))));
        let [low, high] = self.self_product(&self.load(&a[0]));
        a[0] =
            self.minus_one(self.reduce_to_columns([self.plus(low, &low), self.plus(high, &high)]));
    }

    /// a₀ + a₁, unreduced, as a factor.
    #[inline(always)]
    fn sum(self, a: &[P::Blocks; 2]) -> Columns<S> {
        self.propagate(self.plus(self.load(&a[0]), &self.load(&a[1])))
    }
}
