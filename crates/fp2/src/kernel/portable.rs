//! Montgomery arithmetic in plain Rust.
//!
//! Each function is inlined into one caller per field, where a named prime's words are constants:
//! the loops unroll, and the products with the zero words of p + 1 disappear.

use subtle::{Choice, ConstantTimeEq};
use zle_arith::Natural;

use super::opaque;
use crate::Field;
use crate::prime::modulus::{MAX_UNROLLED_WORDS, Modulus};

/// The number of words in use.
#[inline(always)]
pub fn len<U: Natural>(modulus: &Modulus<U>) -> usize {
    if U::WORDS <= MAX_UNROLLED_WORDS { U::WORDS } else { modulus.len.min(U::WORDS) }
}

/// a + (b & mask), and the carry.
#[inline(always)]
pub fn add_masked<U: Natural>(a: &U, b: &U, mask: u64, len: usize) -> (U, bool) {
    let (mut sum, mut carry): (U, bool) = (U::default(), false);
    for j in 0..len {
        (sum.words_mut()[j], carry) = a.words()[j].carrying_add(b.words()[j] & mask, carry);
    }
    (sum, carry)
}

/// a − b, and the borrow.
#[inline(always)]
pub fn subtract<U: Natural>(a: &U, b: &U, len: usize) -> (U, bool) {
    let (mut difference, mut borrow): (U, bool) = (U::default(), false);
    for j in 0..len {
        (difference.words_mut()[j], borrow) = a.words()[j].borrowing_sub(b.words()[j], borrow);
    }
    (difference, borrow)
}

#[inline(always)]
fn mask(condition: bool) -> u64 {
    opaque(u64::from(condition).wrapping_neg())
}

/// Brings a value below 2·`bound`, whose top bit is `carry`, below `bound`.
#[inline(always)]
fn reduce_once<U: Natural>(value: &U, carry: bool, bound: &U, len: usize) -> U {
    let (difference, borrow): (U, bool) = subtract(value, bound, len);
    add_masked(&difference, bound, mask(borrow & !carry), len).0
}

/// (Σ aₖ·bₖ) / R with one reduction, interleaved word by word. The sum must be below p·R.
#[inline(always)]
fn sum_of_products<F: Field, const K: usize>(
    terms: [(&F::Uint, &F::Uint); K],
    field: F,
) -> F::Uint {
    let modulus: &Modulus<F::Uint> = field.modulus();
    let (len, zeros): (usize, usize) = (len(modulus), F::SHAPE.zeros);
    let reducer: &[u64] = modulus.reducer.words();
    let mut total: F::Uint = F::Uint::default();
    let window: &mut [u64] = &mut total.words_mut()[..len];
    let mut overflow: u64 = 0;
    for i in 0..len {
        let mut top: u128 = u128::from(overflow);
        for (a, b) in terms {
            let mut carry: u64 = 0;
            for (word, factor) in window.iter_mut().zip(b.words()) {
                (*word, carry) = a.words()[i].carrying_mul_add(*factor, *word, carry);
            }
            top += u128::from(carry);
        }
        // Add q·p to clear the low word. If p = −1 mod 2^64, that is dropping it and adding q·(p + 1).
        let (q, mut carry): (u64, u64) = if zeros > 0 {
            (window[0], 0)
        } else {
            let q: u64 = window[0].wrapping_mul(modulus.minus_inverse);
            (q, q.carrying_mul(reducer[0], window[0]).1)
        };
        for j in 1..len {
            (window[j - 1], carry) = if j < zeros {
                (window[j], 0)
            } else {
                q.carrying_mul_add(reducer[j], window[j], carry)
            };
        }
        top += u128::from(carry);
        window[len - 1] = top as u64;
        overflow = if F::SHAPE.redundant { 0 } else { (top >> 64) as u64 };
    }
    if F::SHAPE.redundant { total } else { reduce_once(&total, overflow != 0, &modulus.p, len) }
}

#[inline(always)]
pub fn canonical<F: Field>(a: &F::Uint, field: F) -> F::Uint {
    let modulus: &Modulus<F::Uint> = field.modulus();
    if F::SHAPE.redundant { reduce_once(a, false, &modulus.p, len(modulus)) } else { *a }
}

#[inline]
pub fn is_zero<U: Natural>(a: &U) -> Choice {
    a.words().iter().fold(0, |any: u64, word: &u64| any | word).ct_eq(&0)
}

#[inline(always)]
pub fn add<F: Field>(a: &F::Uint, b: &F::Uint, field: F) -> F::Uint {
    let modulus: &Modulus<F::Uint> = field.modulus();
    let (sum, carry): (F::Uint, bool) = add_masked(a, b, u64::MAX, len(modulus));
    reduce_once(&sum, carry & !F::SHAPE.spare_bit, &modulus.bound, len(modulus))
}

#[inline(always)]
pub fn sub<F: Field>(a: &F::Uint, b: &F::Uint, field: F) -> F::Uint {
    let modulus: &Modulus<F::Uint> = field.modulus();
    let (difference, borrow): (F::Uint, bool) = subtract(a, b, len(modulus));
    add_masked(&difference, &modulus.bound, mask(borrow), len(modulus)).0
}

/// Adds p to an odd value, and shifts.
pub fn half<F: Field>(a: &F::Uint, field: F) -> F::Uint {
    let modulus: &Modulus<F::Uint> = field.modulus();
    let (mut even, carry): (F::Uint, bool) =
        add_masked(a, &modulus.p, mask(a.words()[0] & 1 == 1), len(modulus));
    let mut above: u64 = u64::from(carry);
    for word in even.words_mut()[..len(modulus)].iter_mut().rev() {
        (*word, above) = (*word >> 1 | above << 63, *word);
    }
    even
}

#[inline(always)]
pub fn mul<F: Field>(a: &F::Uint, b: &F::Uint, field: F) -> F::Uint {
    sum_of_products([(a, b)], field)
}

#[inline(always)]
pub fn square<F: Field>(a: &F::Uint, _: &F::Uint, field: F) -> F::Uint {
    super::mul(a, a, field)
}

#[inline(always)]
pub fn add2<F: Field>(a: &[F::Uint; 2], b: &[F::Uint; 2], field: F) -> [F::Uint; 2] {
    [add(&a[0], &b[0], field), add(&a[1], &b[1], field)]
}

/// The unreduced sum. For a redundant shape.
#[inline(always)]
pub fn loose_add2<F: Field>(a: &[F::Uint; 2], b: &[F::Uint; 2], field: F) -> [F::Uint; 2] {
    let len: usize = len(field.modulus());
    [add_masked(&a[0], &b[0], u64::MAX, len).0, add_masked(&a[1], &b[1], u64::MAX, len).0]
}

#[inline(always)]
pub fn sub2<F: Field>(a: &[F::Uint; 2], b: &[F::Uint; 2], field: F) -> [F::Uint; 2] {
    [sub(&a[0], &b[0], field), sub(&a[1], &b[1], field)]
}

/// (a₀b₀ + a₁·(−b₁)) + (a₀b₁ + a₁b₀)·i, with two reductions. For a fused modulus.
#[inline(always)]
pub fn mul2<F: Field>([a0, a1]: &[F::Uint; 2], [b0, b1]: &[F::Uint; 2], field: F) -> [F::Uint; 2] {
    let modulus: &Modulus<F::Uint> = field.modulus();
    let minus_b1: F::Uint = subtract(&modulus.loose_bound, b1, len(modulus)).0;
    [
        sum_of_products([(a0, b0), (a1, &minus_b1)], field),
        sum_of_products([(a0, b1), (a1, b0)], field),
    ]
}

/// (a₀ + a₁)(a₀ − a₁) + 2a₀a₁·i, with unreduced factors. For a fused modulus.
#[inline(always)]
pub fn square2<F: Field>([a0, a1]: &[F::Uint; 2], _: &[F::Uint; 2], field: F) -> [F::Uint; 2] {
    let modulus: &Modulus<F::Uint> = field.modulus();
    let plus = |a: &F::Uint, b: &F::Uint| -> F::Uint { add_masked(a, b, u64::MAX, len(modulus)).0 };
    let difference: F::Uint = subtract(&plus(a0, &modulus.loose_bound), a1, len(modulus)).0;
    [mul(&plus(a0, a1), &difference, field), mul(&plus(a0, a0), a1, field)]
}

#[inline(always)]
pub fn square_unitary<F: Field>(a: &[F::Uint; 2], _: &[F::Uint; 2], field: F) -> [F::Uint; 2] {
    super::square2(a, a, field)
}
