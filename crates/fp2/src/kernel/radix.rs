//! Eight elements at once, a digit to a vector: all but their products, which [`Multiplier`] adds.
//!
//! Stored digits have no more than their w bits. Within a kernel they are *columns*: signed words,
//! whose spare bits absorb carries.

use core::marker::PhantomData;

use super::digits::{Constant, Digits, NamedPrime, digit, insert_digit};
use super::simd::{Simd, word_of, write_word};

/// The products of one kind of vector. Their results are below 2p, and their operands below 4p.
pub trait Multiplier: Simd {
    fn mul<P: NamedPrime>(kernels: Radix<P, Self>, a: &P::Blocks, b: &P::Blocks) -> P::Blocks;
    fn mul2<P: NamedPrime>(
        kernels: Radix<P, Self>,
        a: &[P::Blocks; 2],
        b: &[P::Blocks; 2],
    ) -> [P::Blocks; 2];
    fn square2<P: NamedPrime>(kernels: Radix<P, Self>, a: &[P::Blocks; 2]) -> [P::Blocks; 2];
    /// Of an element of norm 1.
    fn square_unitary<P: NamedPrime>(kernels: Radix<P, Self>, a: &mut [P::Blocks; 2]);
}

/// K columns. The optimiser drops the entries past K.
pub type Columns<S> = <S as Simd>::Columns;

/// The kernels for one prime on one instruction set. All of it is inlined into [`Simd::run`].
#[derive(Clone, Copy, Debug)]
pub struct Radix<P, S>(pub S, pub PhantomData<P>);

#[allow(
    clippy::needless_range_loop,
    reason = "a closure would be compiled without the vector instructions"
)]
impl<P: NamedPrime, S: Simd> Radix<P, S> {
    // A prime that has no digits never gets lanes, but its kernels are compiled.
    pub const K: usize = if let Some(both) = P::DIGITS { both[S::WORD_BITS / 64].count } else { 1 };
    pub const BITS: u32 = if let Some(both) = P::DIGITS { both[S::WORD_BITS / 64].bits } else { 1 };

    #[inline(always)]
    pub fn digits(self) -> &'static Digits {
        &P::DIGITS.expect("lanes are made only for primes that suit them")[S::WORD_BITS / 64]
    }

    #[inline(always)]
    pub fn zero(self) -> Columns<S> {
        self.0.zero_columns()
    }

    /// Writes an integer to one lane, which is zero.
    #[inline(always)]
    pub fn write_lane(self, blocks: &mut P::Blocks, lane: usize, words: &[u64]) {
        for j in 0..Self::K {
            write_word::<S>(blocks.as_mut(), j, lane, digit(words, j, Self::BITS));
        }
    }

    /// Writes one lane over zero words.
    #[inline(always)]
    pub fn read_lane(self, blocks: &P::Blocks, lane: usize, words: &mut [u64]) {
        for j in 0..Self::K {
            insert_digit(words, j, Self::BITS, word_of::<S>(blocks.as_ref(), j, lane));
        }
    }

    #[inline(always)]
    pub fn load(self, a: &P::Blocks) -> Columns<S> {
        let mut columns = self.zero();
        for j in 0..Self::K {
            columns[j] = self.0.load(a.as_ref(), j);
        }
        columns
    }

    #[inline(always)]
    pub fn store(self, columns: &Columns<S>) -> P::Blocks {
        let mut blocks = P::ZERO;
        for j in 0..Self::K {
            self.0.store(blocks.as_mut(), j, columns[j]);
        }
        blocks
    }

    #[inline(always)]
    pub fn splat(self, constant: &Constant) -> Columns<S> {
        let mut columns = self.zero();
        for j in 0..Self::K {
            columns[j] = self.0.splat(constant[j]);
        }
        columns
    }

    #[inline(always)]
    pub fn plus(self, mut a: Columns<S>, b: &Columns<S>) -> Columns<S> {
        for j in 0..Self::K {
            a[j] = self.0.add(a[j], b[j]);
        }
        a
    }

    #[inline(always)]
    pub fn minus(self, mut a: Columns<S>, b: &Columns<S>) -> Columns<S> {
        for j in 0..Self::K {
            a[j] = self.0.sub(a[j], b[j]);
        }
        a
    }

    #[inline(always)]
    pub fn blend(self, mut a: Columns<S>, b: &Columns<S>, mask: S::Vector) -> Columns<S> {
        for j in 0..Self::K {
            a[j] = self.0.blend(a[j], b[j], mask);
        }
        a
    }

    #[inline(always)]
    pub fn permute(self, mut a: Columns<S>, index: S::Vector) -> Columns<S> {
        for j in 0..Self::K {
            a[j] = self.0.permute(a[j], index);
        }
        a
    }

    /// The mask of the lanes in which all the digits agree.
    #[inline(always)]
    pub fn equal(self, a: &Columns<S>, b: &Columns<S>) -> S::Vector {
        let mut difference = self.0.splat(0);
        for j in 0..Self::K {
            difference = self.0.or(difference, self.0.xor(a[j], b[j]));
        }
        self.0.is_zero(difference)
    }

    /// Moves each carry up, and leaves it in place too.
    #[inline(always)]
    pub fn propagate(self, mut a: Columns<S>) -> Columns<S> {
        for j in 1..Self::K {
            a[j] = self.0.add(a[j], self.0.shift_right(a[j - 1], Self::BITS));
        }
        a
    }

    #[inline(always)]
    fn truncate(self, mut a: Columns<S>) -> Columns<S> {
        for j in 0..Self::K {
            a[j] = self.0.and(a[j], self.0.splat((1 << Self::BITS) - 1));
        }
        a
    }

    /// The digits of `preferred`, or of `fallback` in the lanes where `preferred` is negative.
    #[inline(always)]
    pub fn first_nonnegative(self, preferred: Columns<S>, fallback: Columns<S>) -> Columns<S> {
        let preferred = self.propagate(preferred);
        let is_negative = self.0.is_negative(preferred[Self::K - 1]);
        self.truncate(self.blend(preferred, &self.propagate(fallback), is_negative))
    }

    #[inline(always)]
    pub fn add(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        let sum = self.plus(self.load(a), &self.load(b));
        self.store(
            &self.first_nonnegative(self.minus(sum, &self.splat(&self.digits().twice_p)), sum),
        )
    }

    #[inline(always)]
    pub fn sub(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        let difference = self.minus(self.load(a), &self.load(b));
        self.store(&self.first_nonnegative(
            difference,
            self.plus(difference, &self.splat(&self.digits().twice_p)),
        ))
    }

    #[inline(always)]
    pub fn unreduced_add(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        self.normalise(self.plus(self.load(a), &self.load(b)))
    }

    #[inline(always)]
    pub fn unreduced_sub(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        self.normalise(
            self.minus(self.plus(self.load(a), &self.splat(&self.digits().twice_p)), &self.load(b)),
        )
    }

    #[inline(always)]
    pub fn normalise(self, columns: Columns<S>) -> P::Blocks {
        self.store(&self.truncate(self.propagate(columns)))
    }

    #[inline(always)]
    pub fn canonical(self, a: &P::Blocks) -> P::Blocks {
        let a = self.load(a);
        self.store(&self.first_nonnegative(self.minus(a, &self.splat(&self.digits().p)), a))
    }

    /// a − 1, for columns below 2p.
    #[inline(always)]
    pub fn minus_one(self, a: Columns<S>) -> P::Blocks {
        let difference = self.minus(a, &self.splat(&self.digits().one));
        self.store(
            &self.first_nonnegative(
                difference,
                self.plus(difference, &self.splat(&self.digits().p)),
            ),
        )
    }
}
