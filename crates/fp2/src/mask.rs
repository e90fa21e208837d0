//! Secret conditions and indices, one for each lane.

use core::fmt::Debug;
use core::ops::{BitAnd, BitOr, BitXor, Not};

use subtle::Choice;

/// The most lanes that any [`Lanes`](crate::Lanes) has.
pub const MAX_LANES: usize = 8;

/// One value for each lane. Entries past [`Lanes::COUNT`](crate::Lanes::COUNT) mean nothing.
pub type PerLane<T> = [T; MAX_LANES];

/// One secret condition for each lane. Generic code can combine masks and select by them, but has
/// no `bool` to branch on.
pub trait Mask:
    Copy
    + Debug
    + Send
    + Sync
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    /// The mask whose lane j is bit j of `bits`.
    fn from_bits(bits: u8) -> Self;

    /// The mask whose lane j is the lowest bit of `bit(j)`, for j below `count`.
    #[inline]
    fn from_fn(count: usize, bit: impl Fn(usize) -> u8) -> Self {
        Self::from_bits((0..count).fold(0, |bits, j| bits | (bit(j) & 1) << j))
    }

    /// Wipes the mask, by a store that is kept even if nothing reads it.
    #[inline]
    fn overwrite(&mut self, bits: u8) {
        *self = Self::from_bits(bits);
        core::hint::black_box(self);
    }

    /// The condition in one lane.
    fn lane(self, lane: usize) -> Choice;
}

impl Mask for Choice {
    #[inline]
    fn from_bits(bits: u8) -> Self {
        Self::from(bits & 1)
    }

    #[inline]
    fn lane(self, _: usize) -> Choice {
        self
    }
}

/// The mask of eight lanes.
#[derive(Clone, Copy, Debug)]
pub struct Bits(pub(crate) u8);

impl Mask for Bits {
    #[inline]
    fn from_bits(bits: u8) -> Self {
        Self(bits)
    }

    #[inline]
    fn lane(self, lane: usize) -> Choice {
        Choice::from(self.0 >> lane & 1)
    }
}

impl Not for Bits {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

macro_rules! bitwise {
    ($($operator:ident::$method:ident),+) => {$(
        impl $operator for Bits {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )+};
}

bitwise!(BitAnd::bitand, BitOr::bitor, BitXor::bitxor);
