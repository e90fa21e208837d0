//! Selection, and table scans that read every entry whatever the secret.

use subtle::Choice;
use zle_arith::Natural;

use super::barrier::{opaque, zero_mask};
use super::layout::{flat, flat_mut};
use super::native::with_vectors;
use crate::field::Field;

/// `b` if the choice is set, else `a`. The barrier on each word keeps this in general registers: wide
/// loads would stall on the narrow stores that a kernel has just made.
#[inline(never)]
pub fn select<F: Field, const K: usize>(
    a: &[F::Uint; K],
    b: &[F::Uint; K],
    choice: Choice,
    field: F,
) -> [F::Uint; K] {
    let mask = opaque(u64::from(choice.unwrap_u8()).wrapping_neg());
    let mut selected = [F::Uint::default(); K];
    let words = &mut flat_mut(&mut selected)[..K * field.modulus().shape.len];
    for ((word, a), b) in words.iter_mut().zip(flat(a)).zip(flat(b)) {
        *word = a ^ opaque((a ^ b) & mask);
    }
    selected
}

/// The entry at `index`, or zero past the end.
#[inline(never)]
pub fn gather<'t, F: Field>(
    table: impl Iterator<Item = &'t [F::Uint; 2]>,
    index: u32,
    field: F,
) -> [F::Uint; 2] {
    with_vectors(
        #[inline(always)]
        || scan(table, index, field),
    )
}

#[inline(always)]
fn scan<'t, F: Field>(
    table: impl Iterator<Item = &'t [F::Uint; 2]>,
    index: u32,
    field: F,
) -> [F::Uint; 2] {
    let mut found = [F::Uint::default(); 2];
    let words = &mut flat_mut(&mut found)[..2 * field.modulus().shape.len];
    let mut distance = u64::from(index);
    for entry in table {
        let mask = zero_mask(distance);
        distance = distance.wrapping_sub(1);
        for (word, other) in words.iter_mut().zip(flat(entry)) {
            *word |= other & mask;
        }
    }
    found
}

/// The index of `key` among distinct entries, or zero if it is absent.
#[inline(never)]
pub fn position<'t, F: Field>(
    table: impl Iterator<Item = &'t F::Uint>,
    key: &F::Uint,
    field: F,
) -> u32 {
    let key = &key.words()[..field.modulus().shape.len];
    let mut index = 0;
    for (entry, position) in table.zip(0_u64..) {
        let difference = key.iter().zip(entry.words()).fold(0, |any, (a, b)| any | (a ^ b));
        index |= position & zero_mask(difference);
    }
    index as u32
}
