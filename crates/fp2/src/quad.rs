//! Four elements of Fp2 in the lanes of one vector, so that the products of one formula run side by side.
//!
//! Cheng, Fotiadis, Großschädl and Ryan vectorise SIKE in this way (TCHES 2022, *Highly Vectorized SIKE for
//! AVX-512*). Here the element at *place* j has lanes 2j and 2j + 1, and is x·R mod p in K signed columns of
//! radix 2^52, where R = 2^(52K).
//!
//! Sums are never reduced. An element has *weight* w if its parts lie in [−w·p, w·p]. A product has weight 1,
//! the weights in a sum add up, and no operand may weigh more than 4. Weights depend on the formula alone, so the
//! emulated lanes count them, and any test of a formula proves that it keeps this bound.

use core::array::from_fn;
use core::fmt;

use subtle::Choice;
use zle_arith::Natural;

use crate::field::{Field, Lanes};
use crate::kernel::digits::{digit, insert_digit};
use crate::kernel::layout::flat_mut;
use crate::kernel::quad::columns::Columns;
use crate::kernel::quad::prime::Prime;
use crate::kernel::quad::term::{Pattern, Term};
use crate::kernel::quad::{Kernels, Op};
use crate::kernel::simd::{Block, DIGIT_BITS};
use crate::modulus::Modulus;
use crate::quadratic::Fp2;

const MAX_WEIGHT: u8 = 4;

/// A sum of [`Term`]s, each written as a quad and what it gives to the four places: `x[0, -1, _, 0]` is
/// (x₀, −x₁, 0, x₀).
#[doc(hidden)]
#[macro_export]
macro_rules! terms {
    ($($($quad:ident).+ [$($picks:tt)+]),+) => {
        &[$($($quad).+.term($crate::terms!(@pattern [] $($picks)+,))),+]
    };
    (@pattern [$($done:tt)*]) => {
        const { &$crate::internal::Pattern::new([$($done)*]) }
    };
    (@pattern [$($done:tt)*] _, $($rest:tt)*) => {
        $crate::terms!(@pattern [$($done)* $crate::internal::Pick::Nothing,] $($rest)*)
    };
    (@pattern [$($done:tt)*] - $place:tt, $($rest:tt)*) => {
        $crate::terms!(@pattern [$($done)* $crate::internal::Pick::Minus($place),] $($rest)*)
    };
    (@pattern [$($done:tt)*] $place:tt, $($rest:tt)*) => {
        $crate::terms!(@pattern [$($done)* $crate::internal::Pick::Plus($place),] $($rest)*)
    };
}

/// The K of a prime's quads, or 0 if it has none.
#[must_use]
pub const fn column_count<U>(modulus: &Modulus<U>) -> usize {
    modulus.quad.count
}

/// A field whose quads can be computed.
#[derive(Clone, Copy, Debug)]
pub struct Quads<F> {
    field: F,
    kernels: &'static dyn Kernels,
    checks_weights: bool,
}

impl<F: Field> Quads<F> {
    /// `None` unless `lanes` is a single one, the active back end has quads, and the prime suits them.
    #[inline(always)]
    pub fn of<L: Lanes<Field = F>>(lanes: L) -> Option<Self> {
        let field = lanes.field();
        if const { L::COUNT > 1 } || column_count(field.modulus()) == 0 {
            return None;
        }
        let kernels = field.quad_kernels()?;
        Some(Self { field, kernels, checks_weights: kernels.are_emulated() })
    }

    /// The field.
    pub fn field(self) -> F {
        self.field
    }

    /// K.
    pub fn columns(self) -> usize {
        column_count(self.field.modulus())
    }

    /// Four zeros.
    #[inline(always)]
    pub fn zero(self) -> Quad<F> {
        Quad { columns: F::Columns::ZERO, quads: self, weights: [0; 4] }
    }

    /// Up to four elements, and zeros after them.
    #[inline(never)]
    pub fn pack<L: Lanes<Field = F>>(self, elements: &[&Fp2<L>]) -> Quad<F> {
        let mut plain = self.zero();
        plain.set_unscaled(elements);
        plain.times(&self.field.modulus().quad.into_quad)
    }

    /// Entries 4·`index` to 4·`index` + 3 of a table of [canonical columns](Quad::canonical_columns).
    #[inline(always)]
    pub fn stored(self, table: &[Block], index: usize) -> View<'_> {
        View { columns: &table[index * self.columns()..], exchange: 0, weights: [1; 4] }
    }

    /// σ and 1/σ, where σ is R over the R of one lane: the factor that [`Quad::set_unscaled`] leaves out.
    #[inline(never)]
    pub fn scale<L: Lanes<Field = F>>(self, lanes: L) -> [Fp2<L>; 2] {
        let mut both = self.zero();
        both.set_integer(&self.field.modulus().quad.into_quad);
        both.set_unscaled(&[&Fp2::one(self.field)]);
        let [inverse, scale, ..] = both.unpack(lanes);
        [scale, inverse]
    }
}

/// Four secret elements of Fp2.
#[derive(Clone, Copy)]
pub struct Quad<F: Field> {
    columns: F::Columns,
    quads: Quads<F>,
    weights: [u8; 4],
}

impl<F: Field> Quad<F> {
    /// The field and its kernels.
    #[inline(always)]
    pub fn quads(&self) -> Quads<F> {
        self.quads
    }

    /// Use [`terms!`](crate::terms).
    #[inline(always)]
    pub fn term<'a>(&'a self, pattern: &'a Pattern) -> Term<'a> {
        Term { columns: self.columns.all(), pattern, exchange: 0, weights: self.weights }
    }

    /// Where the secret choice is set, places 2, 3, 0, 1 are read for 0, 1, 2, 3.
    #[inline(always)]
    pub fn exchanged_if(&self, choice: Choice) -> View<'_> {
        View {
            columns: self.columns.all(),
            exchange: u64::from(choice.unwrap_u8()) << 2,
            weights: from_fn(|place| self.weights[place].max(self.weights[place ^ 2])),
        }
    }

    /// Becomes the four products.
    #[inline(always)]
    pub fn set_products(&mut self, a: &[Term<'_>], b: &[Term<'_>]) {
        self.multiply(Op::Product, a, b, 1);
    }

    /// Becomes the products at places 0 and 1, in half the time. Its other two places mean nothing.
    #[inline(always)]
    pub fn set_two_products(&mut self, a: &[Term<'_>], b: &[Term<'_>]) {
        self.multiply(Op::Pair, a, b, 1);
    }

    /// Becomes the four squares, in half the time of four products.
    #[inline(always)]
    pub fn set_squares(&mut self, a: &[Term<'_>]) {
        self.multiply(Op::Square, a, a, 1);
    }

    /// Squares each element `times` times.
    #[inline(never)]
    pub fn square_assign(&mut self, times: u32) {
        let (calls, each) =
            if self.quads.field.beta() == 1 { (times.min(1), times) } else { (times, 1) };
        for _ in 0..calls {
            let base = *self;
            self.multiply(Op::Square, terms![base[0, 1, 2, 3]], terms![base[0, 1, 2, 3]], each);
        }
    }

    #[inline(never)]
    fn multiply(&mut self, op: Op, a: &[Term<'_>], b: &[Term<'_>], times: u32) {
        let Quads { field, kernels, checks_weights } = self.quads;
        if checks_weights {
            weigh(a);
            weigh(b);
        }
        self.weights = [1; 4];
        kernels.multiply(&Prime::of(field.modulus()), op, self.columns.all_mut(), a, b, times);
    }

    /// Becomes the sum.
    #[inline(never)]
    pub fn set_sum(&mut self, terms: &[Term<'_>]) {
        let Quads { field, kernels, checks_weights } = self.quads;
        if checks_weights {
            self.weights = weigh(terms);
        }
        kernels.sum(&Prime::of(field.modulus()), self.columns.all_mut(), terms);
    }

    /// Its first places become the `elements` divided by [`Quads::scale`], at weight 2. That takes no product.
    #[inline(never)]
    pub fn set_unscaled<L: Lanes<Field = F>>(&mut self, elements: &[&Fp2<L>]) {
        let len = self.quads.field.modulus().shape.len;
        let columns = &mut self.columns.all_mut()[..self.quads.columns()];
        for (place, element) in elements.iter().enumerate() {
            let words = L::raw_words(&element.raw).expect("only a single lane has quads");
            for part in 0..2 {
                let words = &words[part * len..][..len];
                for (j, column) in columns.iter_mut().enumerate() {
                    column.0[2 * place + part] = digit(words, j, DIGIT_BITS);
                }
            }
            self.weights[place] = 2;
        }
    }

    /// Every real part becomes an integer below p, as it is.
    #[inline(always)]
    fn set_integer(&mut self, integer: &F::Uint) {
        for (j, column) in self.columns.all_mut()[..self.quads.columns()].iter_mut().enumerate() {
            let digit = digit(integer.words(), j, DIGIT_BITS);
            *column = Block([digit, 0, digit, 0, digit, 0, digit, 0]);
        }
        self.weights = [1; 4];
    }

    /// Each element times an integer below p, over R.
    #[inline(never)]
    fn times(&self, integer: &F::Uint) -> Self {
        let mut factor = self.quads.zero();
        factor.set_integer(integer);
        let mut product = self.quads.zero();
        product.set_products(terms![self[0, 1, 2, 3]], terms![factor[0, 1, 2, 3]]);
        product
    }

    /// The four elements, for the single lane that it came from.
    #[inline(never)]
    pub fn unpack<L: Lanes<Field = F>>(&self, lanes: L) -> [Fp2<L>; 4] {
        let field = self.quads.field;
        let len = field.modulus().shape.len;
        let mut plain = self.times(&field.modulus().one);
        let mut elements = [Fp2::zero(field); 4];
        let columns = plain.canonical_columns();
        for lane in 0..8 {
            let words = &mut flat_mut(&mut elements[lane / 2].raw)[lane % 2 * len..][..len];
            for (j, column) in columns.iter().enumerate() {
                insert_digit(words, j, DIGIT_BITS, column.0[lane]);
            }
        }
        elements.each_ref().map(|element| Fp2::pack(lanes, &|_| element))
    }

    /// The K columns as they are.
    pub fn columns(&self) -> &[Block] {
        &self.columns.all()[..self.quads.columns()]
    }

    /// The K columns that all equal quads share, which are four entries of a table. It must have weight 1.
    #[inline(never)]
    pub fn canonical_columns(&mut self) -> &[Block] {
        let Quads { field, kernels, .. } = self.quads;
        assert!(self.weights.iter().all(|&weight| weight <= 1), "a sum is not reduced");
        kernels.canonicalise(&Prime::of(field.modulus()), self.columns.all_mut());
        self.columns()
    }

    /// Becomes the entries of a table that secret `codes` name: twice an index, plus 1 for the conjugate.
    #[inline(never)]
    pub fn set_entries(&mut self, table: &[Block], codes: &[u32; 4]) {
        let Quads { field, kernels, .. } = self.quads;
        self.weights = [1; 4];
        kernels.gather(&Prime::of(field.modulus()), self.columns.all_mut(), table, codes);
    }

    /// For each element, the code of the first of `len` entries that has its real part, taken to be the conjugate
    /// if it is not equal; or `u32::MAX` if there is none.
    #[inline(never)]
    pub fn codes_in(&mut self, table: &[Block], len: usize) -> [u32; 4] {
        let Quads { field, kernels, .. } = self.quads;
        kernels.position(&Prime::of(field.modulus()), self.canonical_columns(), table, len)
    }
}

/// Four elements that can only be read: those of a quad in a secret order, or some of a table.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    columns: &'a [Block],
    exchange: u64,
    weights: [u8; 4],
}

impl<'a> View<'a> {
    /// Use [`terms!`](crate::terms).
    #[inline(always)]
    pub fn term(self, pattern: &'a Pattern) -> Term<'a> {
        Term { columns: self.columns, pattern, exchange: self.exchange, weights: self.weights }
    }
}

/// The weights of a sum.
///
/// # Panics
///
/// If one is too large, which is a fault in the formula whatever its input.
#[inline(never)]
fn weigh(terms: &[Term<'_>]) -> [u8; 4] {
    let weights = from_fn(|place| terms.iter().map(|term| term.weight(place)).sum());
    assert!(weights.iter().all(|&weight| weight <= MAX_WEIGHT), "a sum weighs {weights:?}");
    weights
}

impl<F: Field> fmt::Debug for Quad<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.unpack(self.quads.field).fmt(formatter)
    }
}
