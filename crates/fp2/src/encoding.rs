//! Elements as bytes, which are those of SIKE and SQIsign: the integer below p, little-endian, in
//! as few bytes as p needs; for Fp2 the real part, then the imaginary one.

use subtle::Choice;
use zle_arith::internal::{declassify, read_bytes, write_bytes};
use zle_arith::{Natural, words};

use crate::{Error, Field, Fp, Fp2};

/// Refuses another length than the expected one.
pub fn check_length(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::WrongLength { expected, found }) }
}

fn accept<T>(element: T, is_canonical: Choice) -> Result<T, Error> {
    if declassify(is_canonical, "validity: an encoding is below p") {
        Ok(element)
    } else {
        Err(Error::NotCanonical)
    }
}

impl<F: Field> Fp<F> {
    /// The number of bytes in an encoding.
    pub fn encoded_len(field: F) -> usize {
        field.modulus().bits.div_ceil(8) as usize
    }

    /// Writes the little-endian encoding.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless `bytes` has the [encoded length](Self::encoded_len).
    pub fn encode(&self, bytes: &mut [u8]) -> Result<(), Error> {
        check_length(Self::encoded_len(self.lanes), bytes.len())?;
        write_bytes(self.to_uint().words(), bytes);
        Ok(())
    }

    /// Reads a little-endian encoding.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`], or [`Error::NotCanonical`] for a value of p or more.
    pub fn decode(field: F, bytes: &[u8]) -> Result<Self, Error> {
        check_length(Self::encoded_len(field), bytes.len())?;
        let (element, is_canonical) = Self::read(field, bytes);
        accept(element, is_canonical)
    }

    pub(crate) fn read(field: F, bytes: &[u8]) -> (Self, Choice) {
        let value: F::Uint = read_bytes(bytes);
        (Self::from_uint(field, &value), words::less(value.words(), field.modulus().p.words()))
    }
}

impl<F: Field> Fp2<F> {
    /// The number of bytes in an encoding.
    pub fn encoded_len(field: F) -> usize {
        2 * Fp::encoded_len(field)
    }

    /// Writes the little-endian encodings of the real and the imaginary part.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless `bytes` has the [encoded length](Self::encoded_len).
    pub fn encode(&self, bytes: &mut [u8]) -> Result<(), Error> {
        check_length(Self::encoded_len(self.lanes), bytes.len())?;
        let (real, imaginary) = bytes.split_at_mut(bytes.len() / 2);
        self.real().encode(real)?;
        self.imaginary().encode(imaginary)
    }

    /// Reads what [`encode`](Self::encode) writes.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`], or [`Error::NotCanonical`] for a part of p or more.
    pub fn decode(field: F, bytes: &[u8]) -> Result<Self, Error> {
        check_length(Self::encoded_len(field), bytes.len())?;
        let (real, imaginary) = bytes.split_at(bytes.len() / 2);
        let [real, imaginary] = [Fp::read(field, real), Fp::read(field, imaginary)];
        accept(Self::new(real.0, imaginary.0), real.1 & imaginary.1)
    }
}

/// Implements serde's traits on a type that has `encode`, and at named primes `decode`.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! serde_as_bytes {
    ($kind:ident, |$value:ident| $length:expr) => {
        /// As its bytes, which a readable format has in hexadecimal.
        impl<F: $crate::Field> zle_arith::serde::Serialize for $kind<F> {
            fn serialize<S: zle_arith::serde::Serializer>(
                &self,
                serializer: S,
            ) -> Result<S::Ok, S::Error> {
                let $value = self;
                zle_arith::serde::serialize(serializer, $length, |bytes| self.encode(bytes))
            }
        }

        impl<'de, F: $crate::Field + Default> zle_arith::serde::Deserialize<'de> for $kind<F> {
            fn deserialize<D: zle_arith::serde::Deserializer<'de>>(
                deserializer: D,
            ) -> Result<Self, D::Error> {
                zle_arith::serde::deserialize(deserializer, |bytes| {
                    Self::decode(F::default(), bytes)
                })
            }
        }
    };
}

#[cfg(feature = "serde")]
serde_as_bytes!(Fp, |element| Self::encoded_len(element.lanes));
#[cfg(feature = "serde")]
serde_as_bytes!(Fp2, |element| Self::encoded_len(element.lanes));
