//! Serde through an encoding: hexadecimal in a readable format, and bytes in any other.

use alloc::vec;
use core::fmt::Display;

pub use serdect::serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use zeroize::Zeroizing;

/// Serialises the `length` bytes that `encode` writes.
pub fn serialize<S: Serializer, E: Display>(
    serializer: S,
    length: usize,
    encode: impl FnOnce(&mut [u8]) -> Result<(), E>,
) -> Result<S::Ok, S::Error> {
    let mut bytes = Zeroizing::new(vec![0; length]);
    encode(&mut bytes).map_err(ser::Error::custom)?;
    serdect::slice::serialize_hex_lower_or_bin(&*bytes, serializer)
}

/// What `decode` reads from serialised bytes.
pub fn deserialize<'de, D: Deserializer<'de>, T, E: Display>(
    deserializer: D,
    decode: impl FnOnce(&[u8]) -> Result<T, E>,
) -> Result<T, D::Error> {
    let bytes = Zeroizing::new(serdect::slice::deserialize_hex_or_bin_vec(deserializer)?);
    decode(&bytes).map_err(de::Error::custom)
}
