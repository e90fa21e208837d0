//! Tables of elements, four to a quad, which are read whole whatever the secret.

use super::prime::Prime;
use super::product::{Carry, OTHER_PART};
use crate::kernel::simd::{Block, DIGIT_MASK, Simd52};

const PART: Block = Block([0, 1, 0, 1, 0, 1, 0, 1]);

/// Turns values in [−p, p) into the digits of their residues.
#[inline(always)]
pub fn canonicalise<S: Simd52>(simd: S, prime: &Prime<'_>, columns: &mut [Block]) {
    let k = columns.len();
    carry_all(simd, columns);
    let is_negative = simd.is_negative(simd.load(columns, k - 1));
    for (j, &digit) in prime.p[..k].iter().enumerate() {
        let addend = simd.and(simd.splat(digit), is_negative);
        simd.store(columns, j, simd.add(simd.load(columns, j), addend));
    }
    carry_all(simd, columns);
}

/// Makes every column a digit but the last, which takes the sign.
#[inline(always)]
fn carry_all<S: Simd52>(simd: S, columns: &mut [Block]) {
    let mut carry = Carry::new(simd);
    for j in 0..columns.len() {
        let total = carry.next(simd.load(columns, j));
        let mask = if j + 1 < columns.len() { DIGIT_MASK } else { u64::MAX };
        simd.store(columns, j, simd.and(total, simd.splat(mask)));
    }
}

/// Writes over zeros the entry that each of the `codes` names: twice its index, plus 1 for its conjugate.
#[inline(always)]
pub fn gather<S: Simd52>(simd: S, out: &mut [Block], table: &[Block], codes: &[u32; 4]) {
    let codes = simd.vector_of(&core::array::from_fn(|lane| codes[lane / 2]));
    let part = simd.load(&[PART], 0);
    let source = simd.or(simd.and(codes, simd.splat(6)), part);
    let mut distance = simd.shift_right(codes, 3);
    for entries in table.chunks_exact(out.len()) {
        let is_here = simd.is_zero(simd.and(distance, simd.splat(u32::MAX.into())));
        distance = simd.sub(distance, simd.splat(1));
        for j in 0..out.len() {
            let picked = simd.and(simd.permute(simd.load(entries, j), source), is_here);
            simd.store(out, j, simd.or(simd.load(out, j), picked));
        }
    }
    let negate = simd.is_negative(simd.sub(simd.splat(0), simd.and(codes, part)));
    for j in 0..out.len() {
        simd.store(out, j, simd.sub(simd.xor(simd.load(out, j), negate), negate));
    }
}

/// For each canonical key, the code of the first of `len` canonical entries that has its real part, plus 1 if
/// the imaginary parts differ; or `u32::MAX` if there is none.
#[inline(always)]
pub fn position<S: Simd52>(simd: S, keys: &[Block], table: &[Block], len: usize) -> [u32; 4] {
    let part = simd.load(&[PART], 0);
    let other_part = simd.load(&[OTHER_PART], 0);
    let mut codes = simd.splat(u32::MAX.into());
    for index in (0..len).rev() {
        let entries = &table[index / 4 * keys.len()..][..keys.len()];
        let code = simd.splat(2 * index as u64);
        let source = simd.or(code, part);
        let mut difference = simd.splat(0);
        for j in 0..keys.len() {
            let entry = simd.permute(simd.load(entries, j), source);
            difference = simd.or(difference, simd.xor(entry, simd.load(keys, j)));
        }
        let is_equal = simd.is_zero(difference);
        let is_conjugate = simd.add(simd.permute(is_equal, other_part), simd.splat(1));
        codes = simd.blend(codes, simd.add(code, is_conjugate), is_equal);
    }
    let codes = simd.values_of(codes);
    [codes[0], codes[2], codes[4], codes[6]]
}
