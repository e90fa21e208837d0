//! How a log modulo ℓ^e is cut into digits, and put together again. None of it depends on the field.

use alloc::vec;
use alloc::vec::Vec;

use subtle::Choice;
use zeroize::Zeroizing;
use zle_arith::internal::{Integer, PrimePower, Strategy};
use zle_arith::words;

/// The largest B = ℓ^w with w > 1. Past it, scanning a row costs more than the digits saved.
const MAX_BASE: u64 = 81;
/// Windows shrink until the rows fit this memory. A copy for the lanes more than doubles it.
const MEMORY: usize = 8 << 20;

/// How many logs the tables are built for.
#[derive(Clone, Copy, Debug)]
pub enum Usage {
    /// A handful, so that building the tables is part of their cost.
    FewLogs,
    ManyLogs,
}

/// The base B = ℓ^w of the digits, and their number n.
///
/// If w does not divide e, the digits are those of the log times ℓ^`pad`, which fills all n.
#[derive(Clone, Debug)]
pub struct Radix {
    pub power: PrimePower,
    /// w.
    pub width: u32,
    /// n·w − e.
    pub pad: u32,
    /// n.
    pub count: usize,
    /// Whether a table holds a power for every digit. If not, those are computed when needed.
    pub is_tabulated: bool,
    /// For each length of a run of digits, the length of its lower part.
    pub cuts: Vec<usize>,
    modulus: Integer,
}

impl Radix {
    /// The radix for a field whose elements of Fp have `bytes` bytes.
    pub fn new(power: PrimePower, bytes: usize, usage: Usage) -> Self {
        let PrimePower { prime, exponent } = power;
        let fits = |&width: &u32| {
            exponent.div_ceil(width) as usize * prime.pow(width) as usize * bytes <= MEMORY
        };
        let (max_base, max_tabulated) = match usage {
            Usage::FewLogs => (MAX_BASE / 3, 16),
            Usage::ManyLogs => (MAX_BASE, 256),
        };
        let width = (1..=max_base.ilog(prime).min(exponent)).rfind(fits).unwrap_or(1);
        let count = exponent.div_ceil(width);
        let is_tabulated = prime <= 3 || (prime <= max_tabulated && fits(&1));
        let cuts = optimal_cuts(count, prime, width, is_tabulated);
        let pad = count * width - exponent;
        Self {
            power,
            width,
            pad,
            count: count as usize,
            is_tabulated,
            cuts,
            modulus: power.value(),
        }
    }

    /// B.
    pub fn base(&self) -> u64 {
        self.power.prime.pow(self.width)
    }

    /// How many low digits are zero for an element whose order divides ℓ^`order_exponent`.
    pub fn zero_digits(&self, order_exponent: u32) -> usize {
        ((self.power.exponent - order_exponent + self.pad) / self.width) as usize
    }

    /// Digit j of the fixed offset: not zero, at most B/2, and for j = 0 a multiple of ℓ^`pad`.
    pub fn offset_digit(&self, j: usize) -> u32 {
        if j == 0 {
            self.power.prime.pow(self.pad) as u32
        } else {
            1 + (j * j) as u32 % (self.base() / 2) as u32
        }
    }

    /// A reduced `offset`, plus the log whose digit j has the size and the sign `digit(j)`: Horner's rule on the positive
    /// digits, less the same on the negative ones.
    pub fn assemble(&self, digit: &dyn Fn(usize) -> (u32, Choice), offset: &Integer) -> Integer {
        let (prime, modulus) = (self.power.prime, self.modulus.words());
        let mut sums = Zeroizing::new(vec![0; 2 * modulus.len()]);
        let (positive, negative) = sums.split_at_mut(modulus.len());
        for position in (0..self.count).rev() {
            let (size, is_negative) = digit(position);
            let (mut size, mut base) = (u64::from(size), self.base());
            if position == 0 {
                // The exact quotient by ℓ^pad < 2^8, as a product: a division's time may depend on
                // its operands.
                size = size.wrapping_mul((1_u64 << 16).div_ceil(prime.pow(self.pad))) >> 16;
                base = prime.pow(self.width - self.pad);
            }
            let negative_size = size & u64::from(is_negative.unwrap_u8()).wrapping_neg();
            words::scale(positive, base, size ^ negative_size);
            words::scale(negative, base, negative_size);
        }
        words::sub_mod(positive, negative, modulus);
        negative.fill(0);
        negative.iter_mut().zip(offset.words()).for_each(|(word, own)| *word = *own);
        words::add_mod(positive, negative, modulus);
        Integer::new(positive)
    }
}

/// Cutting off the lower part of a run raises to B once for each upper digit, and corrects once for
/// each lower one.
fn optimal_cuts(count: u32, prime: u64, width: u32, is_tabulated: bool) -> Vec<usize> {
    if count == 1 {
        return Vec::new();
    }
    // In tenths of a product.
    let bits = prime.ilog2() as usize + 1;
    let raising = width as usize * if prime == 2 { 6 } else { 7 * bits };
    let strategy = Strategy::new(raising, if is_tabulated { 17 } else { 17 * bits });
    (0..=count).map(|length| strategy.cut(length.max(2)) as usize).collect()
}
