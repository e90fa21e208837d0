//! Serde's traits, through the bytes of `encoding.rs`.

use fp2::{Field, Fp2, serde_as_bytes};
use zle_arith::serde::{
    Deserialize, Deserializer, Serialize, Serializer, de, deserialize, serialize,
};

use crate::{Curve, Error, Point, Supersingular, XBasis};

serde_as_bytes!(Curve, |curve| curve.encoded_len());
serde_as_bytes!(XBasis, |basis| Self::encoded_len(basis.p.field()));

/// As its curve.
impl<F: Field> Serialize for Supersingular<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.curve().serialize(serializer)
    }
}

/// Checks the order again.
impl<'de, F: Field + Default> Deserialize<'de> for Supersingular<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(Curve::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// As the bytes of a and b in its curve's model y² = x³ + ax + b, and then of the point there.
impl<F: Field> Serialize for Point<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (a, b) = (self.equation.a, self.equation.b);
        let length = Fp2::encoded_len(a.field());
        serialize(serializer, 3 * length + 1, |bytes| {
            a.encode(&mut bytes[..length])?;
            b.encode(&mut bytes[length..2 * length])?;
            Curve::weierstrass(a, b)?.encode_point(self, &mut bytes[2 * length..])
        })
    }
}

impl<'de, F: Field + Default> Deserialize<'de> for Point<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (field, length) = (F::default(), Fp2::encoded_len(F::default()));
        deserialize(deserializer, |bytes| -> Result<Self, Error> {
            fp2::internal::check_length(3 * length + 1, bytes.len())?;
            let (a, b) = (
                Fp2::decode(field, &bytes[..length])?,
                Fp2::decode(field, &bytes[length..2 * length])?,
            );
            Curve::weierstrass(a, b)?.decode_point(&bytes[2 * length..])
        })
    }
}
