//! Elements as Sage and PARI/GP print them. All of it takes variable time.

use core::fmt;
use core::str::FromStr;

use zle_arith::{Natural, public, words};

use crate::{Error, Field, Fp, Fp2};

/// Spoils `value`.
fn write_decimal(value: &mut [u64], formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    let low = public::divide(value, 10_u64.pow(19));
    if public::trim(value).is_empty() {
        return write!(formatter, "{low}");
    }
    write_decimal(value, formatter)?;
    write!(formatter, "{low:019}")
}

/// In decimal. Printing, with `Debug` too, takes variable time.
impl<F: Field> fmt::Display for Fp<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_decimal(self.to_uint().words_mut(), formatter)
    }
}

/// As Sage and PARI/GP print it: `5*i + 3`, `i`, `3` or `0`. Printing takes variable time.
impl<F: Field> fmt::Display for Fp2<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (real, imaginary) = (self.real(), self.imaginary());
        if imaginary.is_zero().into() {
            return write!(formatter, "{real}");
        }
        if imaginary != Fp::one(self.lanes) {
            write!(formatter, "{imaginary}*")?;
        }
        if real.is_zero().into() { write!(formatter, "i") } else { write!(formatter, "i + {real}") }
    }
}

/// Reads a decimal number below p, at a named prime.
impl<F: Field + Default> FromStr for Fp<F> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (field, digits, mut value) = (F::default(), text.trim(), F::Uint::default());
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(Error::Malformed);
        }
        let fits = digits
            .bytes()
            .all(|digit| words::scale(value.words_mut(), 10, (digit - b'0').into()) == 0);
        (fits && value < field.characteristic())
            .then(|| Self::from_uint(field, &value))
            .ok_or(Error::NotCanonical)
    }
}

/// Reads what is printed, with its two terms in either order, at a named prime.
impl<F: Field + Default> FromStr for Fp2<F> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut parts = [None; 2];
        for term in text.split('+') {
            let (part, value) = match term.trim().strip_suffix('i').map(str::trim_end) {
                None => (0, term.parse()?),
                Some("") => (1, Fp::one(F::default())),
                Some(factor) => (1, factor.strip_suffix('*').ok_or(Error::Malformed)?.parse()?),
            };
            if parts[part].replace(value).is_some() {
                return Err(Error::Malformed);
            }
        }
        Ok(Self::new(parts[0].unwrap_or_default(), parts[1].unwrap_or_default()))
    }
}
