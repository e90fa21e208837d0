//! Secret scalars in regular windows, whose digits are all odd.

use fp2::internal::{MAX_LANES, Mask, PerLane};
use fp2::{Fp2, Lanes};

/// A secret scalar for each lane.
///
/// With b_j the bits of a scalar k below 2^(B+1), its odd neighbour is k | 1 = 2^B + Σ ±2^j over
/// j < B, where the sign is + if b_(j+1) is set. Any run of w of those terms is an odd digit of size
/// below 2^w: never zero, and a table of 2^(w−1) multiples serves both signs.
#[derive(Clone, Copy, Debug)]
pub struct Scalars<'a>(pub PerLane<&'a [u64]>);

/// An odd digit ±(2·index + 1) in each lane.
pub struct Digit<L: Lanes> {
    pub index: PerLane<u32>,
    pub is_negative: L::Mask,
}

impl<L: Lanes> Digit<L> {
    /// The digit of `width` terms, whose signs in each lane are the bits of `window`.
    fn new(width: u32, window: &dyn Fn(usize) -> u32) -> Self {
        let (index, negative) = recode(L::COUNT, width, window);
        Self { index, is_negative: L::Mask::from_bits(negative) }
    }

    /// An ordinate, with the digit's sign.
    #[inline(never)]
    pub fn sign(&self, y: &Fp2<L>) -> Fp2<L> {
        Fp2::select(y, &-y, self.is_negative)
    }
}

/// The top term gives a digit's sign, and the others, taken with that sign, its size.
fn recode(lanes: usize, width: u32, window: &dyn Fn(usize) -> u32) -> (PerLane<u32>, u8) {
    let (mut index, mut negative) = ([0; MAX_LANES], 0);
    for (lane, index) in index[..lanes].iter_mut().enumerate() {
        let window = window(lane);
        let flip = (window >> (width - 1)).wrapping_sub(1);
        *index = (window ^ flip) & ((1 << (width - 1)) - 1);
        negative |= (flip as u8 & 1) << lane;
    }
    (index, negative)
}

impl<'a> Scalars<'a> {
    /// The same scalar in every lane.
    pub fn splat(scalar: &'a [u64]) -> Self {
        Self([scalar; MAX_LANES])
    }

    /// The digit made of the `width` terms from 2^`start` up.
    pub(crate) fn digit<L: Lanes>(&self, start: u32, width: u32) -> Digit<L> {
        Digit::new(width, &|lane| self.window(lane, start + 1, width))
    }

    /// The digit made of `width` terms, `spacing` apart from 2^`start` up, where B + 1 is their product.
    pub(crate) fn spaced_digit<L: Lanes>(&self, start: u32, width: u32, spacing: u32) -> Digit<L> {
        Digit::new(width, &|lane| self.spaced_window(lane, start + 1, width, spacing))
    }

    fn spaced_window(&self, lane: usize, start: u32, width: u32, spacing: u32) -> u32 {
        // The term 2^B has no bit above it, and is positive.
        let top = u32::from(start == spacing) << (width - 1);
        (0..width).fold(top, |bits, i| bits | self.window(lane, start + i * spacing, 1) << i)
    }

    /// Bit `position` of each scalar.
    pub(crate) fn bit<L: Lanes>(&self, position: u32) -> L::Mask {
        L::Mask::from_fn(L::COUNT, |lane| self.window(lane, position, 1) as u8)
    }

    /// Whether bit `position` of each scalar differs from the bit above it.
    pub(crate) fn bit_change<L: Lanes>(&self, position: u32) -> L::Mask {
        L::Mask::from_fn(L::COUNT, |lane| {
            let bits = self.window(lane, position, 2);
            (bits ^ bits >> 1) as u8
        })
    }

    /// The `width` bits from `start` up.
    fn window(&self, lane: usize, start: u32, width: u32) -> u32 {
        let word = |k| u128::from(self.0[lane].get(k as usize).copied().unwrap_or(0));
        ((word(start / 64 + 1) << 64 | word(start / 64)) >> (start % 64)) as u32
            & ((1 << width) - 1)
    }
}
