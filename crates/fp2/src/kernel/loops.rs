//! The word loops that Montgomery arithmetic is built from, and Karatsuba's product on top of them.

use zle_arith::words::{self, Reducer};

use super::barrier::mask;

/// From this many words up, three half-length products and their sums beat four. For a dedicated
/// squaring it takes twice as many.
pub const KARATSUBA_WORDS: usize = 32;

/// Constant-time loops on words. A sum has at least the length of its addend, and only that many of
/// its words change. Factors have one length n, and a product has 2n words.
pub trait Loops: Copy {
    /// Whether [`square`](Self::square) is faster than a product.
    const SQUARES_FASTER: bool;

    /// `sum += addend`, returning the carry.
    fn add(self, sum: &mut [u64], addend: &[u64]) -> bool;
    /// The same if the condition holds.
    fn add_if(self, condition: bool, sum: &mut [u64], addend: &[u64]) -> bool;
    /// `difference -= subtrahend`, returning the borrow.
    fn sub(self, difference: &mut [u64], subtrahend: &[u64]) -> bool;
    /// `sum` = a + b, returning the carry.
    fn set_sum(self, sum: &mut [u64], a: &[u64], b: &[u64]) -> bool;
    /// `difference` = a − b, returning the borrow.
    fn set_difference(self, difference: &mut [u64], a: &[u64], b: &[u64]) -> bool;
    /// The schoolbook product, with n words of scratch.
    fn product(self, product: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]);
    /// The schoolbook square, with 2n words of scratch.
    fn square(self, square: &mut [u64], a: &[u64], scratch: &mut [u64]);
    /// `out` = `wide`/R mod p, below 2p if `wide` is below p·R. Returns the top bit, and spoils `wide`.
    fn reduce(self, out: &mut [u64], wide: &mut [u64], p: &[u64], reducer: Reducer<'_>) -> bool;
}

/// The loops in plain Rust.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

impl Loops for Portable {
    /// Compilers spill so much in a dedicated squaring that it is no faster.
    const SQUARES_FASTER: bool = false;

    #[inline(always)]
    fn add(self, sum: &mut [u64], addend: &[u64]) -> bool {
        words::add(sum, addend)
    }

    #[inline(always)]
    fn add_if(self, condition: bool, sum: &mut [u64], addend: &[u64]) -> bool {
        words::add_masked(sum, addend, mask(condition))
    }

    #[inline(always)]
    fn sub(self, difference: &mut [u64], subtrahend: &[u64]) -> bool {
        words::sub(difference, subtrahend)
    }

    #[inline(always)]
    fn set_sum(self, sum: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        chain(sum, a, b, u64::carrying_add)
    }

    #[inline(always)]
    fn set_difference(self, difference: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        chain(difference, a, b, u64::borrowing_sub)
    }

    #[inline(always)]
    fn product(self, product: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        // The compiler keeps the unfinished words in registers only if they lie apart from the others.
        let ((low, high), window) = (product.split_at_mut(a.len()), &mut scratch[..a.len()]);
        words::product(low, window, a, b);
        high.copy_from_slice(window);
    }

    #[inline(always)]
    fn square(self, square: &mut [u64], a: &[u64], scratch: &mut [u64]) {
        self.product(square, a, a, scratch);
    }

    #[inline(always)]
    fn reduce(self, out: &mut [u64], wide: &mut [u64], p: &[u64], reducer: Reducer<'_>) -> bool {
        let (low, high) = wide.split_at_mut(p.len());
        for _ in 0..p.len() {
            reducer.reduce_word(low);
        }
        self.set_sum(out, low, high)
    }
}

#[inline(always)]
fn chain(
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let mut carry = false;
    for ((word, &a), &b) in out.iter_mut().zip(a).zip(b) {
        (*word, carry) = step(a, b, carry);
    }
    carry
}

/// The words of scratch that [`multiply`] needs for factors of `len` words.
pub const fn scratch_len(len: usize) -> usize {
    if len < KARATSUBA_WORDS { 2 * len } else { 5 * len }
}

/// `wide` = a·b, or a² if there is no `b`.
#[inline(always)]
pub fn multiply<L: Loops>(
    loops: L,
    wide: &mut [u64],
    a: &[u64],
    b: Option<&[u64]>,
    scratch: &mut [u64],
) {
    let threshold = KARATSUBA_WORDS << u8::from(L::SQUARES_FASTER && b.is_none());
    match b {
        _ if a.len() >= threshold => karatsuba(loops, wide, a, b, scratch),
        Some(b) => loops.product(wide, a, b, scratch),
        None => loops.square(wide, a, scratch),
    }
}

/// With a = a₀ + a₁·B and b = b₀ + b₁·B, the middle term of a·b is (a₀ + a₁)(b₀ + b₁) − a₀b₀ − a₁b₁.
#[inline(never)]
fn karatsuba<L: Loops>(
    loops: L,
    product: &mut [u64],
    a: &[u64],
    b: Option<&[u64]>,
    scratch: &mut [u64],
) {
    let half = a.len().div_ceil(2);
    let (low, high) = product.split_at_mut(2 * half);
    multiply(loops, low, &a[..half], b.map(|b| &b[..half]), scratch);
    multiply(loops, high, &a[half..], b.map(|b| &b[half..]), scratch);

    let (own, scratch) = scratch.split_at_mut(4 * half);
    let (middle, sums) = own.split_at_mut(2 * half);
    let (a_sum, b_sum) = sums.split_at_mut(half);
    let fold = |sum: &mut [u64], value: &[u64]| {
        sum.fill(0);
        sum[..value.len() - half].copy_from_slice(&value[half..]);
        loops.add(sum, &value[..half])
    };
    let (a_carry, b_carry) = (fold(a_sum, a), fold(b_sum, b.unwrap_or(a)));
    multiply(loops, middle, a_sum, b.and(Some(b_sum)), scratch);

    // The word above `middle`, which the carries of the two sums reach.
    let mut top = u64::from(a_carry & b_carry);
    top = top.wrapping_add(loops.add_if(a_carry, &mut middle[half..], b_sum).into());
    top = top.wrapping_add(loops.add_if(b_carry, &mut middle[half..], a_sum).into());
    top = top.wrapping_sub(loops.sub(middle, low).into());
    let mut borrow = loops.sub(middle, high);
    for word in &mut middle[high.len()..] {
        (*word, borrow) = word.borrowing_sub(0, borrow);
    }
    top = top.wrapping_sub(borrow.into());
    top = top.wrapping_add(loops.add(&mut product[half..], middle).into());
    words::add_word(&mut product[3 * half..], top);
}
