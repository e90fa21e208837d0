//! Integers and residues as little-endian bytes.

use subtle::{Choice, ConstantTimeEq};

use crate::declassify::declassify;
use crate::{Error, Natural, Residue, Ring, words};

/// Writes the low bytes of an integer, and says whether that is all of it.
pub fn write_bytes(words: &[u64], bytes: &mut [u8]) -> Choice {
    let mut source = words.iter().flat_map(|word| word.to_le_bytes());
    bytes.fill_with(|| source.next().unwrap_or(0));
    source.fold(0, |any, byte| any | byte).ct_eq(&0)
}

/// The integer with these bytes, which its type must hold.
pub fn read_bytes<U: Natural>(bytes: &[u8]) -> U {
    let mut integer = U::default();
    for (index, byte) in bytes.iter().enumerate() {
        integer.words_mut()[index / 8] |= u64::from(*byte) << (8 * (index % 8));
    }
    integer
}

pub(crate) fn require_length(fits: bool, expected: usize, found: usize) -> Result<(), Error> {
    if fits { Ok(()) } else { Err(Error::WrongLength { expected, found }) }
}

pub(crate) fn require_range(is_in_range: Choice) -> Result<(), Error> {
    if declassify(is_in_range, "validity: an encoded integer is in range") {
        Ok(())
    } else {
        Err(Error::OutOfRange)
    }
}

impl<U: Natural> Ring<U> {
    /// The number of bytes in the encoding of a residue: as few as ℓ^e − 1 needs.
    pub fn encoded_len(&self) -> usize {
        self.bits().div_ceil(8) as usize
    }

    /// Reads what [`Residue::encode`] writes.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`], or [`Error::OutOfRange`] for a value of ℓ^e or more.
    pub fn decode(&self, bytes: &[u8]) -> Result<Residue<'_, U>, Error> {
        require_length(bytes.len() == self.encoded_len(), self.encoded_len(), bytes.len())?;
        let value: U = read_bytes(bytes);
        require_range(words::less(value.words(), self.modulus().words()))?;
        Ok(self.wrap(value))
    }
}

impl<U: Natural> Residue<'_, U> {
    /// Writes the [`value`](Self::value), little-endian.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless `bytes` has the [encoded length](Ring::encoded_len).
    pub fn encode(&self, bytes: &mut [u8]) -> Result<(), Error> {
        let expected = self.ring.encoded_len();
        require_length(bytes.len() == expected, expected, bytes.len())?;
        write_bytes(self.value.words(), bytes);
        Ok(())
    }
}

/// Serialises the bytes of [`Residue::encode`], which [`Ring::decode`] reads back.
#[cfg(feature = "serde")]
impl<U: Natural> serdect::serde::Serialize for Residue<'_, U> {
    fn serialize<S: serdect::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        crate::serde::serialize(serializer, self.ring.encoded_len(), |bytes| self.encode(bytes))
    }
}
