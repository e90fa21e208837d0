//! Elements of the quadratic extension.

use rand_core::Rng;
use subtle::Choice;
use zle_arith::Natural;

use crate::field::{Field, Lanes};
use crate::fp::Fp;
use crate::mask::PerLane;
use crate::operators::{common, element};

/// An element a + b·i of Fp2, for a [`Field`] `L`, where i² = −[β](Field::beta).
///
/// It may be secret, and `Debug` prints it.
///
/// # Panics
///
/// An operator panics if its operands belong to different run-time primes. Different named primes
/// are different types. At a run-time prime `sum` and `product` panic on no elements at all, which name
/// no field: `fold` from [`zero`](Self::zero) or [`one`](Self::one) does not.
#[derive(Clone, Copy)]
pub struct Fp2<L: Lanes> {
    pub(crate) raw: [L::Raw; 2],
    pub(crate) lanes: L,
}

element!(Fp2, raw_add2, raw_sub2, raw_mul2);

impl<L: Lanes> Fp2<L> {
    /// `real` + `imaginary`·i.
    ///
    /// # Panics
    ///
    /// If the parts belong to different run-time primes.
    #[inline]
    pub fn new(real: Fp<L>, imaginary: Fp<L>) -> Self {
        let lanes = common(real.lanes, imaginary.lanes);
        Self { raw: lanes.raw_join(&real.raw, &imaginary.raw), lanes }
    }

    /// 0.
    #[inline(never)]
    pub fn zero(field: L) -> Self {
        Fp::zero(field).into()
    }

    /// 1.
    #[inline(never)]
    pub fn one(field: L) -> Self {
        Fp::one(field).into()
    }

    /// The generator i.
    pub fn i(field: L) -> Self {
        Self::new(Fp::zero(field), Fp::one(field))
    }

    /// The a of a + b·i.
    #[inline]
    pub fn real(&self) -> Fp<L> {
        Fp { raw: self.lanes.raw_part(&self.raw, 0), lanes: self.lanes }
    }

    /// The b of a + b·i.
    #[inline]
    pub fn imaginary(&self) -> Fp<L> {
        Fp { raw: self.lanes.raw_part(&self.raw, 1), lanes: self.lanes }
    }

    /// Whether this is zero.
    #[inline(never)]
    pub fn is_zero(&self) -> L::Mask {
        self.real().is_zero() & self.imaginary().is_zero()
    }

    /// The square, which is cheaper than a product.
    #[inline(always)]
    #[must_use]
    pub fn square(&self) -> Self {
        Self { raw: self.lanes.raw_square2(&self.raw), lanes: self.lanes }
    }

    /// Half this element.
    #[must_use]
    #[inline(never)]
    pub fn half(&self) -> Self {
        Self::new(self.real().half(), self.imaginary().half())
    }

    /// a − b·i, which is the p-th power.
    #[must_use]
    #[inline]
    pub fn conjugate(&self) -> Self {
        Self::new(self.real(), -self.imaginary())
    }

    /// The product with the conjugate.
    #[inline(never)]
    pub fn norm(&self) -> Fp<L> {
        self.real().square() + self.imaginary().square().times_beta()
    }

    /// The inverse, or zero for zero.
    #[must_use]
    #[inline(never)]
    pub fn invert_or_zero(&self) -> Self {
        self.conjugate() * self.norm().invert_or_zero()
    }

    /// Squares an element of norm 1 `times` times.
    #[doc(hidden)]
    #[inline]
    pub fn square_unitary_assign(&mut self, times: u32) {
        self.lanes.raw_square_unitary_assign(&mut self.raw, times);
    }

    /// Squares `times` times.
    #[doc(hidden)]
    #[inline]
    pub fn square_assign(&mut self, times: u32) {
        (0..times).for_each(|_| self.lanes.raw_square2_into(&mut self.raw, None));
    }

    #[inline(always)]
    pub(crate) fn multiply_assign(&mut self, other: &Self) {
        common(self.lanes, other.lanes).raw_mul2_into(&mut self.raw, None, &other.raw);
    }

    /// `b` where the mask is set, and `a` elsewhere.
    #[doc(hidden)]
    #[inline]
    pub fn select(a: &Self, b: &Self, mask: L::Mask) -> Self {
        let lanes = common(a.lanes, b.lanes);
        Self { raw: lanes.raw_select(&a.raw, &b.raw, mask), lanes }
    }

    /// Conjugates the element where the mask is set.
    #[doc(hidden)]
    #[inline]
    pub fn conjugate_if(&mut self, mask: L::Mask) {
        self.lanes.raw_conjugate_if(&mut self.raw, mask);
    }

    /// The element whose lane j is `lane(j)`.
    #[doc(hidden)]
    #[inline(never)]
    pub fn pack<'e>(lanes: L, lane: &dyn Fn(usize) -> &'e Fp2<L::Field>) -> Self
    where
        L: 'e,
    {
        let part =
            |i: usize| lanes.raw_pack(&|j, words| words.copy_from_slice(lane(j).raw[i].words()));
        Self { raw: [part(0), part(1)], lanes }
    }

    /// The element in one lane.
    #[doc(hidden)]
    #[inline(never)]
    pub fn lane(&self, lane: usize) -> Fp2<L::Field> {
        Fp2::new(self.real().lane(lane), self.imaginary().lane(lane))
    }

    /// One lane, which is public, copied to all.
    #[doc(hidden)]
    #[inline(always)]
    pub fn broadcast(&self, lane: usize) -> Self {
        Self { raw: self.lanes.raw_broadcast(&self.raw, lane), lanes: self.lanes }
    }

    /// Entry `index[j]` of a table in lane j, reading the table whole. Entry k is in lane k mod
    /// `COUNT` of element k / `COUNT`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn gather<'t>(
        lanes: L,
        table: impl Iterator<Item = &'t Self> + Clone,
        index: &PerLane<u32>,
    ) -> Self
    where
        L: 't,
    {
        Self { raw: lanes.raw_gather(table.map(|entry| &entry.raw), index), lanes }
    }

    /// The stored words, for tests and the audit to reach.
    #[doc(hidden)]
    pub fn raw_mut(&mut self) -> &mut [L::Raw; 2] {
        &mut self.raw
    }
}

impl<F: Field> Fp2<F> {
    /// `value` mod p.
    pub fn from_u64(field: F, value: u64) -> Self {
        Fp::from_u64(field, value).into()
    }

    /// A random element, within 2^−127 of uniform.
    pub fn random<R: Rng + ?Sized>(field: F, rng: &mut R) -> Self {
        Self::new(Fp::random(field, rng), Fp::random(field, rng))
    }

    /// The first k + i that is not a square. About half are not.
    #[doc(hidden)]
    pub fn non_square(field: F) -> Self {
        let mut candidates = (0..).map(|k| Self::from_u64(field, k) + Self::i(field));
        candidates.find(|x| !bool::from(x.is_square())).expect("the search has no end")
    }

    /// Whether this is a square in Fp2. Zero is, and so is all of Fp.
    pub fn is_square(&self) -> Choice {
        self.norm().is_square()
    }
}

impl<L: Lanes> From<Fp<L>> for Fp2<L> {
    #[inline]
    fn from(real: Fp<L>) -> Self {
        Self::new(real, Fp::zero(real.lanes))
    }
}

impl<L: Lanes> Mul<Fp<L>> for Fp2<L> {
    type Output = Self;

    #[inline(never)]
    fn mul(self, scale: Fp<L>) -> Self {
        Self::new(&self.real() * &scale, &self.imaginary() * &scale)
    }
}
