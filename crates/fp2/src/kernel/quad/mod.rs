//! The kernels of [`Quad`](crate::quad::Quad): four elements of Fp2 across the eight lanes of radix 2^52.
//!
//! They know a prime only by its [`Prime`], so they are compiled here, once for each number K of digits up
//! to 25 and once as loops, and serve named and run-time primes alike.

pub mod columns;
pub mod prime;
mod product;
mod table;
pub mod term;

use core::fmt::Debug;
use core::mem::MaybeUninit;

use self::prime::{MAX_DIGITS, Prime};
pub use self::product::Op;
use self::product::Product;
use self::term::{Term, copy};
use super::simd::{Block, Emulated, Simd52};

/// The kernels on one kind of instructions. Every quad has at least K columns, and a table K for each four entries.
pub trait Kernels: Debug + Sync {
    /// Whether the instructions are emulated, and so have time for checks.
    fn are_emulated(&self) -> bool;
    /// Products of two sums of terms. Squares are taken `times` times, which must be 1 unless i² = −1.
    fn multiply(
        &self,
        prime: &Prime<'_>,
        op: Op,
        out: &mut [Block],
        a: &[Term<'_>],
        b: &[Term<'_>],
        times: u32,
    );
    /// A sum of terms.
    fn sum(&self, prime: &Prime<'_>, out: &mut [Block], terms: &[Term<'_>]);
    /// See [`table::canonicalise`].
    fn canonicalise(&self, prime: &Prime<'_>, columns: &mut [Block]);
    /// See [`table::gather`].
    fn gather(&self, prime: &Prime<'_>, out: &mut [Block], table: &[Block], codes: &[u32; 4]);
    /// See [`table::position`].
    fn position(&self, prime: &Prime<'_>, keys: &[Block], table: &[Block], len: usize) -> [u32; 4];
}

/// [`Kernels`] for the instructions `S`.
#[derive(Debug)]
pub struct On<S>(pub S);

/// The kernels in plain Rust. Not inlined, so that they are compiled with this crate.
#[inline(never)]
pub fn emulated() -> &'static dyn Kernels {
    &On(Emulated)
}

/// Runs `$body` with the vector instructions, where `$k` is K and each `$room` is K zero columns. Up to 25 digits
/// K is a constant, so that those become registers, and `$is_unrolled` is set. Emulated instructions have no
/// registers to gain, and take the same steps in loops.
macro_rules! by_length {
    ($simd:expr, $prime:expr, |$k:ident, [$($room:ident),*], $is_unrolled:pat_param| $body:expr) => {
        by_length!(@match $simd, $prime, $k, [$($room),*], $is_unrolled, $body; 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25)
    };
    (@match $simd:expr, $prime:expr, $k:ident, $rooms:tt, $is_unrolled:pat_param, $body:expr; $($digits:literal)+) => {
        match $prime.count {
            $($digits if const { !S::IS_EMULATED } => $simd.run(
                #[inline(always)]
                move || {
                    let ($k, $is_unrolled) = ($digits, true);
                    by_length!(@let $rooms = &mut [Block::ZERO; $digits][..]);
                    $body
                },
            ),)+
            $k => $simd.run(
                #[inline(always)]
                move || {
                    let $is_unrolled = S::IS_EMULATED && [$($digits),+].contains(&$k);
                    by_length!(@let $rooms = &mut [const { MaybeUninit::uninit() }; MAX_DIGITS]);
                    by_length!(@zero $rooms, $k);
                    $body
                },
            ),
        }
    };
    (@let [$($room:ident),*] = $value:expr) => { $(let $room = $value;)* };
    (@zero [$($room:ident),*], $k:ident) => { $(let $room = zeroed(&mut $room[..$k]);)* };
}

#[inline(always)]
fn zeroed(room: &mut [MaybeUninit<Block>]) -> &mut [Block] {
    room.fill(MaybeUninit::new(Block::ZERO));
    // SAFETY: every element was written on the line above.
    unsafe { room.assume_init_mut() }
}

impl<S: Simd52> On<S> {
    #[inline(always)]
    fn product<const OP: u8>(
        &self,
        prime: &Prime<'_>,
        out: &mut [Block],
        a: &[Term<'_>],
        b: &[Term<'_>],
        times: u32,
    ) {
        let simd = self.0;
        by_length!(simd, prime, |_k, [left, first, second, window], is_unrolled| {
            let op = [Op::Product, Op::Pair, Op::Square][usize::from(OP)];
            let product = Product { simd, prime, op, left, right: [first, second], window };
            product.run(out, a, b, times, is_unrolled);
        });
    }
}

impl<S: Simd52> Kernels for On<S> {
    fn are_emulated(&self) -> bool {
        S::IS_EMULATED
    }

    fn multiply(
        &self,
        prime: &Prime<'_>,
        op: Op,
        out: &mut [Block],
        a: &[Term<'_>],
        b: &[Term<'_>],
        times: u32,
    ) {
        // The shorter ways are for i² = −1.
        match if prime.beta == 1 { op } else { Op::Product } {
            Op::Product => self.product::<{ Op::Product as u8 }>(prime, out, a, b, 1),
            Op::Pair => self.product::<{ Op::Pair as u8 }>(prime, out, a, b, 1),
            Op::Square => self.product::<{ Op::Square as u8 }>(prime, out, a, b, times),
        }
    }

    fn sum(&self, prime: &Prime<'_>, out: &mut [Block], terms: &[Term<'_>]) {
        let simd = self.0;
        by_length!(simd, prime, |k, [total], _| {
            term::sum(simd, total, terms);
            copy(simd, &mut out[..k], total);
        });
    }

    fn canonicalise(&self, prime: &Prime<'_>, columns: &mut [Block]) {
        let simd = self.0;
        by_length!(simd, prime, |k, [], _| {
            table::canonicalise(simd, prime, &mut columns[..k]);
        });
    }

    fn gather(&self, prime: &Prime<'_>, out: &mut [Block], table: &[Block], codes: &[u32; 4]) {
        let simd = self.0;
        by_length!(simd, prime, |k, [found], _| {
            table::gather(simd, found, table, codes);
            copy(simd, &mut out[..k], found);
        });
    }

    fn position(&self, prime: &Prime<'_>, keys: &[Block], table: &[Block], len: usize) -> [u32; 4] {
        let simd = self.0;
        by_length!(simd, prime, |k, [], _| table::position(simd, &keys[..k], table, len))
    }
}
