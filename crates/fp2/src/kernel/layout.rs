//! Integers as plain words, and the packing of Fp2 that [`modulus`](crate::modulus) describes.

use core::slice;

use zle_arith::Natural;

/// The words of several integers, one after another.
#[inline(always)]
pub fn flat<U: Natural>(integers: &[U]) -> &[u64] {
    // SAFETY: `Natural` is sealed to `Uint<N>`, which is N words with no padding.
    unsafe { slice::from_raw_parts(integers.as_ptr().cast(), integers.len() * U::WORDS) }
}

/// The same, to be changed.
#[inline(always)]
pub fn flat_mut<U: Natural>(integers: &mut [U]) -> &mut [u64] {
    // SAFETY: as above, and any words are a valid `Uint`.
    unsafe { slice::from_raw_parts_mut(integers.as_mut_ptr().cast(), integers.len() * U::WORDS) }
}

/// The two parts of a packed element, as operands of a kernel: their words past `len` are not zero.
#[inline(always)]
pub fn operands<U: Natural>(element: &[U; 2], len: usize) -> [&U; 2] {
    let imaginary = &flat(element)[len..][..U::WORDS];
    // SAFETY: these are as many words as a `U` has, and it is aligned as a word.
    [&element[0], unsafe { &*imaginary.as_ptr().cast() }]
}

/// Packs two parts of `len` words.
#[inline(always)]
pub fn join<U: Natural>(real: &U, imaginary: &U, len: usize) -> [U; 2] {
    let mut element = [*real, U::default()];
    flat_mut(&mut element)[len..][..len].copy_from_slice(&imaginary.words()[..len]);
    element
}

/// Part 0 or 1 of a packed element.
#[inline(always)]
pub fn part<U: Natural>(element: &[U; 2], part: usize, len: usize) -> U {
    let mut value = U::default();
    value.words_mut()[..len].copy_from_slice(&flat(element)[part * len..][..len]);
    value
}
