//! Selection, and table scans that read every entry whatever the secret.

use subtle::Choice;
use zle_arith::Natural;

use super::opaque;

/// All ones if `word` is zero, else zero.
#[inline(always)]
pub fn zero_mask(word: u64) -> u64 {
    opaque(((!word & word.wrapping_sub(1)).cast_signed() >> 63).cast_unsigned())
}

#[inline]
pub fn select<U: Natural, const K: usize>(a: &[U; K], b: &[U; K], choice: Choice) -> [U; K] {
    let mask: u64 = opaque(u64::from(choice.unwrap_u8()).wrapping_neg());
    let mut selected: [U; K] = *a;
    for (target, source) in selected.iter_mut().zip(b) {
        for (word, other) in target.words_mut().iter_mut().zip(source.words()) {
            *word ^= (*word ^ other) & mask;
        }
    }
    selected
}

/// `table[index]`, or zero past the end.
#[inline(never)]
pub fn gather<U: Natural>(table: &[[U; 2]], index: u32) -> [U; 2] {
    #[inline(always)]
    fn scan<U: Natural>(table: &[[U; 2]], index: u32) -> [U; 2] {
        let mut found: [U; 2] = [U::default(); 2];
        for (entry, position) in table.iter().zip(0_u64..) {
            let mask: u64 = zero_mask(position ^ u64::from(index));
            for (target, source) in found.iter_mut().zip(entry) {
                for (word, other) in target.words_mut().iter_mut().zip(source.words()) {
                    *word |= other & mask;
                }
            }
        }
        found
    }

    #[cfg(target_arch = "x86_64")]
    if crate::Backend::adx_is_on() {
        #[target_feature(enable = "avx2")]
        fn scan_avx2<U: Natural>(table: &[[U; 2]], index: u32) -> [U; 2] {
            scan(table, index)
        }
        // SAFETY: the ADX back end is active only on a CPU with AVX2.
        return unsafe { scan_avx2(table, index) };
    }
    scan(table, index)
}

/// The index of `key` among distinct entries, or zero if it is absent.
#[inline(never)]
pub fn find<U: Natural>(table: &[U], key: &U) -> u32 {
    let mut index: u64 = 0;
    for (entry, position) in table.iter().zip(0_u64..) {
        let words = entry.words().iter().zip(key.words());
        index |=
            position & zero_mask(words.fold(0, |any: u64, (a, b): (&u64, &u64)| any | (a ^ b)));
    }
    index as u32
}
