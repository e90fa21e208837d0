//! The products of eight elements on AVX2, from the assembly of `products.s`.
//!
//! A product is 2K² multiplications and as many additions. Columns are unsigned, since AVX2 cannot
//! shift signed ones: so nothing is subtracted from them, and a factor is negated instead. They have
//! room for one factor that keeps its carries.
//!
//! # Safety
//!
//! The assembly needs AVX2, of which an [`Avx2`] is the proof. Its one loop runs twice, and each address
//! is a constant offset from an argument: within 2K − 1 columns, or within K digits and four bytes,
//! which the blocks of a prime have room for. Columns are written before they are read.

use core::mem::MaybeUninit;

use super::Avx2;
use crate::kernel::digits::{MAX_DIGITS, NamedPrime};
use crate::kernel::radix::{Multiplier, Radix};
use crate::kernel::simd::{Block, Simd};

/// A double-width value, with a block for each column.
type Wide = MaybeUninit<[Block; 2 * MAX_DIGITS]>;

static ZERO: Wide = Wide::new([Block::ZERO; 2 * MAX_DIGITS]);

macro_rules! assemble {
    ($line:literal) => {
        stub!(
            include_str!("products.s"), $line;
            digits = const Radix::<P, Avx2>::K,
            bits = const Radix::<P, Avx2>::BITS,
            zeros = const if let Some([narrow, _]) = P::DIGITS { narrow.zeros } else { 0 },
        )
    };
}

#[unsafe(naked)]
unsafe extern "sysv64" fn product<P: NamedPrime>(
    out: *mut Wide,
    a: &P::Blocks,
    b: &P::Blocks,
    base: *const Wide,
) {
    assemble!("fp2_avx_product 0")
}

/// The same where b is a.
#[unsafe(naked)]
unsafe extern "sysv64" fn square<P: NamedPrime>(
    out: *mut Wide,
    a: &P::Blocks,
    b: &P::Blocks,
    base: *const Wide,
) {
    assemble!("fp2_avx_product 1")
}

#[unsafe(naked)]
unsafe extern "sysv64" fn reduce<P: NamedPrime>(
    out: &mut P::Blocks,
    wide: *mut Wide,
    reducer: *const u64,
    minus_inverse: u64,
) {
    assemble!("fp2_avx_reduce")
}

impl<P: NamedPrime> Radix<P, Avx2> {
    /// `out` = (`base` + a·b)/R, or the same of a² if there is no b.
    ///
    /// # Safety
    ///
    /// `base` is [`ZERO`], or [`product`] has written it.
    #[inline(always)]
    unsafe fn montgomery(
        self,
        out: &mut P::Blocks,
        base: &Wide,
        a: &P::Blocks,
        b: Option<&P::Blocks>,
    ) {
        const { assert!(P::DIGITS.is_none() || 32 * Self::K < size_of::<P::Blocks>()) };
        let (mut wide, digits) = (Wide::uninit(), self.digits());
        // SAFETY: see the head of this file.
        unsafe {
            match b {
                Some(b) => product::<P>(&raw mut wide, a, b, base),
                None => square::<P>(&raw mut wide, a, a, base),
            }
            reduce::<P>(out, &raw mut wide, digits.reducer.as_ptr(), digits.minus_inverse);
        }
    }

    #[inline(always)]
    fn multiply_into(self, out: &mut P::Blocks, a: &P::Blocks, b: Option<&P::Blocks>) {
        // SAFETY: the base is zero.
        unsafe { self.montgomery(out, &ZERO, a, b) }
    }

    /// a + b, with its carries.
    #[inline(always)]
    fn loose_sum(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        self.store(&self.plus(self.load(a), &self.load(b)))
    }

    /// a − b + 4p.
    #[inline(always)]
    fn difference(self, a: <Avx2 as Simd>::Columns, b: &P::Blocks) -> P::Blocks {
        self.normalise(self.minus(self.plus(a, &self.splat(&self.digits().four_p)), &self.load(b)))
    }
}

impl Multiplier for Avx2 {
    #[inline(always)]
    fn mul<P: NamedPrime>(k: Radix<P, Self>, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        let mut out = P::ZERO;
        k.multiply_into(&mut out, a, Some(b));
        out
    }

    /// With t = (a₀ + a₁)·b₀, the product is (t − a₁(b₀ + b₁)) + (t + a₀(b₁ − b₀))·i.
    #[inline(always)]
    fn mul2<P: NamedPrime>(
        k: Radix<P, Self>,
        [a0, a1]: &[P::Blocks; 2],
        [b0, b1]: &[P::Blocks; 2],
    ) -> [P::Blocks; 2] {
        let (mut shared, mut out) = (Wide::uninit(), [P::ZERO; 2]);
        let opposite = k.minus(k.splat(&k.digits().four_p), &k.load(b1));
        let factors = [k.difference(opposite, b0), k.difference(k.load(b1), b0)];
        // SAFETY: see the head of this file. The first call writes the base of the others.
        unsafe {
            product::<P>(&raw mut shared, &k.loose_sum(a0, a1), b0, &ZERO);
            k.montgomery(&mut out[0], &shared, a1, Some(&factors[0]));
            k.montgomery(&mut out[1], &shared, a0, Some(&factors[1]));
        }
        out
    }

    /// (a₀ + a₁)(a₀ − a₁) + 2a₀a₁·i.
    #[inline(always)]
    fn square2<P: NamedPrime>(k: Radix<P, Self>, [a0, a1]: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        let mut out = [P::ZERO; 2];
        k.multiply_into(&mut out[0], &k.loose_sum(a0, a1), Some(&k.difference(k.load(a0), a1)));
        k.multiply_into(&mut out[1], &k.loose_sum(a0, a0), Some(a1));
        out
    }

    /// (2a₀² − 1) + ((a₀ + a₁)² − 1)·i.
    #[inline(always)]
    fn square_unitary<P: NamedPrime>(k: Radix<P, Self>, [a0, a1]: &mut [P::Blocks; 2]) {
        let (sum, mut square) = (k.unreduced_add(a0, a1), P::ZERO);
        k.multiply_into(&mut square, a0, None);
        k.multiply_into(a1, &sum, None);
        *a1 = k.minus_one(k.load(a1));
        *a0 = k.minus_one(k.load(&k.add(&square, &square)));
    }
}
