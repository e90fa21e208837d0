//! Elements of the prime field.

use core::array::from_ref;

use rand_core::{Rng, TryRng};
use subtle::Choice;
use zle_arith::Natural;

use crate::field::{Arithmetic, Field, Lanes};
use crate::mask::PerLane;
use crate::operators::{common, element};
use crate::{inverse, one_lane};

/// An element of Fp, for a [`Field`] `L`.
///
/// It may be secret, and `Debug` prints it.
///
/// # Panics
///
/// An operator panics if its operands belong to different run-time primes. Different named primes
/// are different types. At a run-time prime `sum` and `product` panic on no elements at all, which name
/// no field: `fold` from [`zero`](Self::zero) or [`one`](Self::one) does not.
#[derive(Clone, Copy)]
pub struct Fp<L: Lanes> {
    pub(crate) raw: L::Raw,
    pub(crate) lanes: L,
}

element!(Fp, raw_add, raw_sub, raw_mul);

impl<L: Lanes> Fp<L> {
    /// 0.
    #[inline]
    pub fn zero(field: L) -> Self {
        Self { raw: field.raw_zero(), lanes: field }
    }

    /// 1.
    #[inline]
    pub fn one(field: L) -> Self {
        Self { raw: field.raw_one(), lanes: field }
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> L::Mask {
        self.lanes.raw_is_zero(&self.raw)
    }

    /// The square, which is cheaper than a product.
    #[inline(always)]
    #[must_use]
    pub fn square(&self) -> Self {
        Self { raw: self.lanes.raw_square(&self.raw), lanes: self.lanes }
    }

    /// Half this element.
    #[must_use]
    pub fn half(&self) -> Self {
        Self { raw: self.lanes.raw_half(&self.raw), lanes: self.lanes }
    }

    /// The inverse, or zero for zero.
    #[must_use]
    pub fn invert_or_zero(&self) -> Self {
        Self { raw: self.lanes.raw_invert(&self.raw), lanes: self.lanes }
    }

    /// `b` where the mask is set, and `a` elsewhere.
    #[doc(hidden)]
    #[inline]
    pub fn select(a: &Self, b: &Self, mask: L::Mask) -> Self {
        let lanes = common(a.lanes, b.lanes);
        let [raw] = lanes.raw_select(from_ref(&a.raw), from_ref(&b.raw), mask);
        Self { raw, lanes }
    }

    /// The element whose lane j is `lane(j)`.
    #[doc(hidden)]
    pub fn pack(lanes: L, lane: &dyn Fn(usize) -> Fp<L::Field>) -> Self {
        let raw = lanes.raw_pack(&|j, words| words.copy_from_slice(lane(j).raw.words()));
        Self { raw, lanes }
    }

    /// The element in one lane.
    #[doc(hidden)]
    pub fn lane(&self, lane: usize) -> Fp<L::Field> {
        let mut element = Fp::zero(self.lanes.field());
        self.lanes.raw_unpack(&self.raw, lane, element.raw.words_mut());
        element
    }

    /// The same element in the one representation that all its equals share.
    #[doc(hidden)]
    pub fn canonical(&self) -> Self {
        Self { raw: self.lanes.raw_canonical(&self.raw), lanes: self.lanes }
    }

    /// Its index in a table of `len` distinct [canonical](Self::canonical) entries, or zero if it is absent.
    /// The table is laid out as for [`Fp2::gather`](crate::Fp2::gather), and is read whole.
    #[doc(hidden)]
    pub fn position(&self, table: &[Self], len: usize) -> PerLane<u32> {
        self.lanes.raw_position(table.iter().map(|entry| &entry.raw), len, &self.canonical().raw)
    }

    /// Squares `times` times.
    #[doc(hidden)]
    pub fn square_assign(&mut self, times: u32) {
        self.lanes.raw_square_assign(&mut self.raw, times);
    }

    #[inline(always)]
    pub(crate) fn multiply_assign(&mut self, other: &Self) {
        common(self.lanes, other.lanes).raw_mul_assign(&mut self.raw, &other.raw);
    }

    /// β times this element.
    pub(crate) fn times_beta(&self) -> Self {
        Self { raw: one_lane::times_beta(&self.raw, self.lanes), lanes: self.lanes }
    }
}

impl<F: Field> Fp<F> {
    /// `value` mod p.
    pub fn from_u64(field: F, value: u64) -> Self {
        Self::from_words(field, &[value])
    }

    /// `value` mod p, for an integer of any width.
    pub fn from_uint(field: F, value: &impl Natural) -> Self {
        Self::from_words(field, value.words())
    }

    /// Horner's rule in base R. A product by R² brings any value below R into Montgomery form.
    #[inline(never)]
    fn from_words(field: F, words: &[u64]) -> Self {
        let modulus = field.modulus();
        let r = Self { raw: modulus.r_squared, lanes: field };
        let digits = words.chunks(modulus.shape.len).rev().map(|chunk| {
            let mut digit = Self::zero(field);
            digit.raw.words_mut()[..chunk.len()].copy_from_slice(chunk);
            digit * r
        });
        digits.reduce(|high, digit| high * r + digit).unwrap_or(Self::zero(field))
    }

    /// The integer below p that this element is.
    pub fn to_uint(&self) -> F::Uint {
        self.lanes.raw_canonical(&self.lanes.raw_mul(&self.raw, &F::Uint::from(1)))
    }

    /// A random element, within 2^−128 of uniform.
    #[inline(never)]
    pub fn random<R: Rng + ?Sized>(field: F, rng: &mut R) -> Self {
        let Ok(element) = Self::try_random(field, rng);
        element
    }

    /// The words are drawn from the top down: two, and then as many as p has.
    #[inline]
    pub(crate) fn try_random<R: TryRng + ?Sized>(field: F, rng: &mut R) -> Result<Self, R::Error> {
        let (len, mut high, mut low) = (field.modulus().shape.len, [0; 2], F::Uint::default());
        for word in high.iter_mut().rev().chain(low.words_mut()[..len].iter_mut().rev()) {
            *word = rng.try_next_u64()?;
        }
        let r = Self { raw: field.modulus().r_squared, lanes: field };
        Ok(Self::from_words(field, &high) * r + Self::from_words(field, &low.words()[..len]))
    }

    /// Whether this is a square in Fp. Zero is.
    pub fn is_square(&self) -> Choice {
        // R is a square, so Montgomery form does not change the symbol.
        inverse::is_residue(&self.canonical().raw, self.lanes) | self.is_zero()
    }

    /// A word that equal elements share, for hash tables.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> u64 {
        self.canonical().raw.words()[0]
    }

    /// Whether the integer below p is odd.
    pub(crate) fn parity(&self) -> Choice {
        Choice::from(self.to_uint().words()[0] as u8 & 1)
    }
}
