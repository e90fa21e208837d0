//! Montgomery arithmetic on eight elements at once, in radix 2^52. The formulas for Fp2 are those
//! of [`montgomery`](super::montgomery).
//!
//! An element has K digits, with R = 2^(52K) ≥ 64p. Values stay below 2p, or 4p as factors of a
//! product. The multiplier reads only 52 bits of a word, so stored digits have no more. Within a
//! kernel they are *columns*: signed words, whose twelve spare bits absorb every carry of a product,
//! so that whole products can be subtracted column by column. A product is 2K² instructions.

use core::marker::PhantomData;

use crypto_bigint::Uint;
use zeroize::Zeroize;

use super::simd::{Block, DIGIT_BITS, DIGIT_MASK, Simd};
use crate::field::Field;
use crate::modulus::{Modulus, power_of_two};

/// Past this, a row's operands no longer fit the 32 vector registers.
const MAX_DIGITS: usize = 16;

/// What [`named_prime!`](crate::named_prime) derives for the eight lanes.
pub trait NamedPrime: Field + Default + 'static {
    /// One [`Block`] for each 52-bit digit.
    type Blocks: Copy + Send + Sync + AsRef<[Block]> + AsMut<[Block]> + Zeroize;
    /// Zero in every lane.
    const ZERO: Self::Blocks;
    /// The constants in radix 2^52, if the prime suits the lanes.
    const DIGITS: Option<&'static Digits>;
}

/// The K of a prime, clamped to what the lanes can hold.
#[must_use]
pub const fn digit_count<const N: usize>(p: &Uint<N>) -> usize {
    let count = (p.bit_width_vartime() + 6).div_ceil(DIGIT_BITS) as usize;
    if count < MAX_DIGITS { count } else { MAX_DIGITS }
}

type Constant = [u64; MAX_DIGITS];

/// A prime's constants in radix 2^52.
#[derive(Debug)]
pub struct Digits {
    p: Constant,
    twice_p: Constant,
    four_p: Constant,
    /// p + 1 if it ends in `zeros` > 0 zero digits, else p.
    reducer: Constant,
    zeros: usize,
    minus_inverse: u64,
    pub(crate) one: Constant,
    pub(crate) half: Constant,
    /// Multiplying by these changes a Montgomery factor from that of one lane to R, and back.
    pub(crate) into_lanes: Constant,
    pub(crate) out_of_lanes: Constant,
}

impl Digits {
    /// The constants, if i² = −1 and the prime has few enough digits.
    #[must_use]
    pub const fn new<const N: usize>(modulus: &Modulus<Uint<N>>) -> Option<Self> {
        let p = &modulus.p;
        let r_bits = DIGIT_BITS * digit_count(p) as u32;
        let lane_r_bits = 64 * modulus.shape.len as u32;
        if modulus.beta != 1 || modulus.bits + 6 > r_bits {
            return None;
        }
        let wide: Uint<17> = p.resize();
        let zeros = (p.trailing_ones_vartime() / DIGIT_BITS) as usize;
        Some(Self {
            p: split(p.as_words()),
            twice_p: split(wide.wrapping_add(&wide).as_words()),
            four_p: split(wide.shl_vartime(2).as_words()),
            reducer: split(wide.wrapping_add(&Uint::from_u8((zeros > 0) as u8)).as_words()),
            zeros,
            minus_inverse: modulus.shape.minus_inverse & DIGIT_MASK,
            one: split(power_of_two(r_bits, p).as_words()),
            half: split(power_of_two(r_bits - 1, p).as_words()),
            into_lanes: split(power_of_two(2 * r_bits - lane_r_bits, p).as_words()),
            out_of_lanes: split(modulus.one.as_words()),
        })
    }
}

/// The 52-bit digit j of an integer.
#[inline]
pub const fn digit(words: &[u64], j: usize) -> u64 {
    let (word, shift) = (52 * j / 64, 52 * j % 64);
    let low = if word < words.len() { words[word] } else { 0 };
    let high = if word + 1 < words.len() { words[word + 1] } else { 0 };
    (((high as u128) << 64 | low as u128) >> shift) as u64 & DIGIT_MASK
}

/// All its digits.
#[inline]
pub const fn split(words: &[u64]) -> Constant {
    let (mut digits, mut j) = ([0; MAX_DIGITS], 0);
    while j < MAX_DIGITS {
        (digits[j], j) = (digit(words, j), j + 1);
    }
    digits
}

/// Sets `words`, which are zero, to the integer in one lane.
#[inline]
pub fn join(blocks: &[Block], lane: usize, words: &mut [u64]) {
    for (j, block) in blocks.iter().enumerate() {
        let shifted = u128::from(block.0[lane]) << (52 * j % 64);
        for (word, part) in words.iter_mut().skip(52 * j / 64).zip([shifted, shifted >> 64]) {
            *word |= part as u64;
        }
    }
}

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

/// K columns. The optimiser drops the entries past K.
pub type Columns<S> = [<S as Simd>::Vector; MAX_DIGITS];

/// The kernels for one prime on one instruction set. All of it is inlined into [`Simd::run`].
#[derive(Clone, Copy, Debug)]
pub struct Radix52<P, S>(pub S, pub PhantomData<P>);

#[allow(
    clippy::needless_range_loop,
    reason = "a closure would be compiled without the vector instructions"
)]
impl<P: NamedPrime, S: Simd> Radix52<P, S> {
    const K: usize = size_of::<P::Blocks>() / size_of::<Block>();

    #[inline(always)]
    pub fn digits() -> &'static Digits {
        P::DIGITS.expect("lanes are made only for primes that suit them")
    }

    #[inline(always)]
    fn zero(self) -> Columns<S> {
        [self.0.splat(0); MAX_DIGITS]
    }

    #[inline(always)]
    pub fn load(self, a: &P::Blocks) -> Columns<S> {
        let mut columns = self.zero();
        for j in 0..Self::K {
            columns[j] = self.0.load(&a.as_ref()[j]);
        }
        columns
    }

    #[inline(always)]
    pub fn store(self, columns: &Columns<S>) -> P::Blocks {
        let mut blocks = P::ZERO;
        for j in 0..Self::K {
            blocks.as_mut()[j] = self.0.store(columns[j]);
        }
        blocks
    }

    #[inline(always)]
    fn splat(self, constant: &Constant) -> Columns<S> {
        let mut columns = self.zero();
        for j in 0..Self::K {
            columns[j] = self.0.splat(constant[j]);
        }
        columns
    }

    #[inline(always)]
    fn plus(self, mut a: Columns<S>, b: &Columns<S>) -> Columns<S> {
        for j in 0..Self::K {
            a[j] = self.0.add(a[j], b[j]);
        }
        a
    }

    #[inline(always)]
    fn minus(self, mut a: Columns<S>, b: &Columns<S>) -> Columns<S> {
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

    /// Moves each carry up, and leaves it in place too: a multiplier ignores it.
    #[inline(always)]
    fn propagate(self, mut a: Columns<S>) -> Columns<S> {
        for j in 1..Self::K {
            a[j] = self.0.add(a[j], self.0.carry(a[j - 1]));
        }
        a
    }

    #[inline(always)]
    fn truncate(self, mut a: Columns<S>) -> Columns<S> {
        for j in 0..Self::K {
            a[j] = self.0.and(a[j], self.0.splat(DIGIT_MASK));
        }
        a
    }

    /// The digits of `preferred`, or of `fallback` in the lanes where `preferred` is negative.
    #[inline(always)]
    fn first_nonnegative(self, preferred: Columns<S>, fallback: Columns<S>) -> Columns<S> {
        let preferred = self.propagate(preferred);
        let is_negative = self.0.is_negative(preferred[Self::K - 1]);
        self.truncate(self.blend(preferred, &self.propagate(fallback), is_negative))
    }

    #[inline(always)]
    pub fn add(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        let sum = self.plus(self.load(a), &self.load(b));
        self.store(
            &self.first_nonnegative(self.minus(sum, &self.splat(&Self::digits().twice_p)), sum),
        )
    }

    #[inline(always)]
    pub fn sub(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        let difference = self.minus(self.load(a), &self.load(b));
        self.store(&self.first_nonnegative(
            difference,
            self.plus(difference, &self.splat(&Self::digits().twice_p)),
        ))
    }

    #[inline(always)]
    pub fn unreduced_add(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        self.normalise(self.plus(self.load(a), &self.load(b)))
    }

    #[inline(always)]
    pub fn unreduced_sub(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        self.normalise(
            self.minus(
                self.plus(self.load(a), &self.splat(&Self::digits().twice_p)),
                &self.load(b),
            ),
        )
    }

    #[inline(always)]
    fn normalise(self, columns: Columns<S>) -> P::Blocks {
        self.store(&self.truncate(self.propagate(columns)))
    }

    #[inline(always)]
    pub fn canonical(self, a: &P::Blocks) -> P::Blocks {
        let a = self.load(a);
        self.store(&self.first_nonnegative(self.minus(a, &self.splat(&Self::digits().p)), a))
    }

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
        let digits = Self::digits();
        let reducer = self.splat(&digits.reducer);
        unrolled!(_i < Self::K => {
            // If p = −1 mod 2^52, adding q·p is dropping the low digit q and adding q·(p + 1).
            let q: S::Vector = if digits.zeros > 0 {
                window[0]
            } else {
                self.0.add_low(self.0.splat(0), window[0], self.0.splat(digits.minus_inverse))
            };
            let retired: S::Vector = self.row(&mut window, q, &reducer, digits.zeros);
            window[0] = self.0.add(window[0], self.0.carry(retired));
        });
        self.plus(window, &high)
    }

    #[inline(always)]
    pub fn mul(self, a: &Columns<S>, b: &Columns<S>) -> P::Blocks {
        self.reduce(self.product(a, b))
    }

    /// Karatsuba with lazy reduction.
    #[inline(always)]
    pub fn mul2(self, a: &[P::Blocks; 2], b: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        let [low0, high0] = self.product(&self.load(&a[0]), &self.load(&b[0]));
        let [low1, high1] = self.product(&self.load(&a[1]), &self.load(&b[1]));
        // Adding p·R/2 keeps the real part positive, and its reduction below 2p.
        let mut real = [self.minus(low0, &low1), self.minus(high0, &high1)];
        let p = &Self::digits().p;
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
    pub fn square2(self, a: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        let (a0, a1) = (self.load(&a[0]), self.load(&a[1]));
        let difference = self.plus(self.minus(a0, &a1), &self.splat(&Self::digits().four_p));
        let real = self.mul(&self.sum(a), &self.propagate(difference));
        let [low, high] = self.product(&self.load(&a[0]), &self.load(&a[1]));
        [real, self.reduce([self.plus(low, &low), self.plus(high, &high)])]
    }

    /// With a₀² + a₁² = 1 the square is (2a₀² − 1) + ((a₀ + a₁)² − 1)·i: two squarings in Fp.
    #[inline(always)]
    pub fn square_unitary(self, a: &mut [P::Blocks; 2]) {
        a[1] = self.minus_one(self.reduce_to_columns(self.self_product(&self.sum(a))));
        let [low, high] = self.self_product(&self.load(&a[0]));
        a[0] =
            self.minus_one(self.reduce_to_columns([self.plus(low, &low), self.plus(high, &high)]));
    }

    #[inline(always)]
    fn minus_one(self, a: Columns<S>) -> P::Blocks {
        let difference = self.minus(a, &self.splat(&Self::digits().one));
        self.store(
            &self.first_nonnegative(
                difference,
                self.plus(difference, &self.splat(&Self::digits().p)),
            ),
        )
    }

    /// a₀ + a₁, unreduced, as a factor.
    #[inline(always)]
    fn sum(self, a: &[P::Blocks; 2]) -> Columns<S> {
        self.propagate(self.plus(self.load(&a[0]), &self.load(&a[1])))
    }
}
