//! [`Loops`] on the assembly of `looped.s`, for primes of more than twelve words.
//!
//! # Safety
//!
//! The assembly needs BMI2 and ADX, of which an [`Adx`] is the proof. It touches only the words that
//! its arguments name, and each caller here takes those from slices of the right lengths. It restores
//! the callee-saved registers, and its frame is smaller than a page, so it needs no probe.

use core::ops::Range;

use zle_arith::words::Reducer;

use super::unrolled::square_block;
use crate::backend::Backend;
use crate::kernel::loops::Loops;

/// A block has from this many words up to as many as there are free registers.
const MIN_BLOCK: usize = 3;
const MAX_BLOCK: usize = 8;

/// Proof that the CPU has BMI2 and ADX.
#[derive(Clone, Copy, Debug)]
pub struct Adx(());

impl Adx {
    #[inline]
    pub fn if_active() -> Option<Self> {
        (Backend::active() != Backend::Portable).then_some(Self(()))
    }
}

type Chain = unsafe extern "sysv64" fn(*mut u64, *const u64, u64, usize, *const u64) -> bool;

macro_rules! chains {
    ($($name:ident),+) => {$(
        #[unsafe(naked)]
        unsafe extern "sysv64" fn $name(out: *mut u64, right: *const u64, bit: u64, count: usize, left: *const u64) -> bool {
            body!(include_str!("looped.s"), concat!("fp2_loop_chain fp2_loop_", stringify!($name)); block = const 0)
        }
    )+};
}

chains!(add, add_if, sub);

#[unsafe(naked)]
unsafe extern "sysv64" fn add_rows<const K: usize>(
    sum: *mut u64,
    rows: *const u64,
    count: usize,
    block: *const u64,
    last: *mut u64,
) {
    body!(include_str!("looped.s"), "fp2_loop_rows 0"; block = const K)
}

#[unsafe(naked)]
unsafe extern "sysv64" fn reduce_rows<const K: usize>(
    sum: *mut u64,
    p: *const u64,
    count: usize,
    minus_inverse: u64,
    last: *mut u64,
) {
    body!(include_str!("looped.s"), "fp2_loop_rows 1"; block = const K)
}

/// The instance of an assembly function for a block.
macro_rules! for_block {
    ($function:ident, $block:expr) => {
        const {
            &[
                $function::<3>,
                $function::<4>,
                $function::<5>,
                $function::<6>,
                $function::<7>,
                $function::<8>,
            ]
        }
        [$block.len() - MIN_BLOCK]
    };
}

/// Cuts `len` words into the fewest blocks of at most `most`, as equal as they can be.
#[inline(always)]
fn blocks(len: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let count = (len as u32).div_ceil(most as u32);
    let (size, longer) = ((len as u32 / count) as usize, (len as u32 % count) as usize);
    let start = move |block: usize| block * size + block.min(longer);
    (0..count as usize).map(move |block| start(block)..start(block + 1))
}

impl Adx {
    /// `out` = `left` ± `right`, where no `left` means `out` itself.
    #[inline(always)]
    fn chain(
        self,
        chain: Chain,
        out: &mut [u64],
        left: Option<&[u64]>,
        right: &[u64],
        bit: bool,
    ) -> bool {
        let out = out[..right.len()].as_mut_ptr();
        let left = left.map_or(out.cast_const(), |left| left[..right.len()].as_ptr());
        // SAFETY: see the head of this file.
        unsafe { chain(out, right.as_ptr(), bit.into(), right.len(), left) }
    }

    /// Adds `rows`·`block` to as many words of `sum` as there are rows, and overwrites those above.
    #[inline(always)]
    fn add_block(self, sum: &mut [u64], rows: &[u64], block: &[u64]) {
        assert!(!rows.is_empty());
        let (sum, last) = sum[..rows.len() + block.len()].split_at_mut(rows.len());
        // SAFETY: see the head of this file.
        unsafe {
            for_block!(add_rows, block)(
                sum.as_mut_ptr(),
                rows.as_ptr(),
                rows.len(),
                block.as_ptr(),
                last.as_mut_ptr(),
            );
        }
    }
}

impl Loops for Adx {
    const SQUARES_FASTER: bool = true;

    #[inline]
    fn add(self, sum: &mut [u64], addend: &[u64]) -> bool {
        self.chain(add, sum, None, addend, false)
    }

    #[inline]
    fn add_if(self, condition: bool, sum: &mut [u64], addend: &[u64]) -> bool {
        self.chain(add_if, sum, None, addend, condition)
    }

    #[inline]
    fn sub(self, difference: &mut [u64], subtrahend: &[u64]) -> bool {
        self.chain(sub, difference, None, subtrahend, false)
    }

    #[inline]
    fn set_sum(self, sum: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        self.chain(add, sum, Some(a), b, false)
    }

    #[inline]
    fn set_difference(self, difference: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        self.chain(sub, difference, Some(a), b, false)
    }

    #[inline(never)]
    fn product(self, product: &mut [u64], a: &[u64], b: &[u64], _: &mut [u64]) {
        product[..a.len()].fill(0);
        for block in blocks(b.len(), MAX_BLOCK) {
            self.add_block(&mut product[block.start..], a, &b[block]);
        }
    }

    /// The squares of the blocks, and twice the product of each block with the words above it.
    #[inline(never)]
    fn square(self, square: &mut [u64], a: &[u64], scratch: &mut [u64]) {
        let cross = &mut scratch[..square.len()];
        cross.fill(0);
        for block in blocks(a.len(), MAX_BLOCK) {
            let (own, above) = (&a[block.clone()], &a[block.end..]);
            let place = &mut square[2 * block.start..2 * block.end];
            // SAFETY: it reads the block, and writes twice as many words.
            unsafe { for_block!(square_block, own)(place.as_mut_ptr(), own.as_ptr()) };
            if !above.is_empty() {
                self.add_block(&mut cross[block.start + block.end..], above, own);
            }
        }
        self.add(square, cross);
        self.add(square, cross);
    }

    /// Each block of the quotient clears as many low words. The words that it carries past the low
    /// half are kept in their place, and added to the high half at the end.
    #[inline(never)]
    fn reduce(self, out: &mut [u64], wide: &mut [u64], p: &[u64], reducer: Reducer<'_>) -> bool {
        let n = p.len();
        // A block within the zero words of p + 1 is its own quotient. A shorter one would not pay.
        let zeros = if reducer.zeros > MIN_BLOCK { reducer.zeros } else { 0 };
        let rows = &reducer.multiple[zeros..n];
        assert!(n > MAX_BLOCK && zeros < n);
        for block in blocks(n, if zeros > 0 { zeros.min(MAX_BLOCK) } else { MAX_BLOCK }) {
            let sum = wide[block.start..][..n].as_mut_ptr();
            // SAFETY: both stay within these n words, and write the block only after reading it.
            unsafe {
                if zeros > 0 {
                    for_block!(add_rows, block)(
                        sum.add(zeros),
                        rows.as_ptr(),
                        rows.len(),
                        sum,
                        sum,
                    );
                } else {
                    for_block!(reduce_rows, block)(sum, p.as_ptr(), n, reducer.minus_inverse, sum);
                }
            }
        }
        let (carried, high) = wide.split_at(n);
        self.set_sum(out, high, carried)
    }
}
