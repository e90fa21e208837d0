//! Between the integers of requests and those of the libraries.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use root_extract::zle_arith::Natural;

/// The integer at the width `U`, which is known to hold it.
pub(crate) fn narrow<U: Natural>(integer: &BigUint) -> U {
    let mut narrow = U::default();
    write_words(integer, narrow.words_mut());
    narrow
}

fn write_words(integer: &BigUint, words: &mut [u64]) {
    integer.iter_u64_digits().enumerate().for_each(|(index, word)| words[index] = word);
}

pub(crate) fn widen(integer: &impl Natural) -> BigUint {
    from_words(integer.words())
}

pub(crate) fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

pub(crate) fn narrow_all<U: Natural>(integers: &[BigUint]) -> Vec<U> {
    integers.iter().map(narrow).collect()
}

/// The hints from 2 to `bound`, at a width `U` that holds them.
pub(crate) fn narrow_hints<U: Natural>(hints: &[BigUint], bound: &BigUint) -> Vec<U> {
    hints.iter().filter(|&hint| hint.bits() > 1 && hint <= bound).map(narrow).collect()
}

/// The least non-negative residue.
pub(crate) fn reduce(integer: &BigInt, modulus: &BigUint) -> BigUint {
    integer.mod_floor(&modulus.clone().into()).into_parts().1
}

/// The memory that integers take.
pub(crate) fn bytes_of<'n>(integers: impl IntoIterator<Item = &'n BigUint>) -> usize {
    integers.into_iter().map(|integer| size_of::<BigUint>() + integer.bits() as usize / 8).sum()
}
