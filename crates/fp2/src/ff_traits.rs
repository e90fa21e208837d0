//! The traits of the crate `ff`. They need constants, which only a named prime has.

use rand_core::TryRng;
use subtle::{Choice, ConditionallySelectable, CtOption};
use zle_arith::Natural;
use zle_arith::crypto_bigint::Uint;
use zle_arith::internal::write_bytes;

use crate::kernel::digits::NamedPrime;
use crate::modulus::Modulus;
use crate::{Field, Fp, Fp2, P248, P324, P376, P434, P500, P503, P610, P664, P751};

/// The [encoding](Fp::encode) of an element, as `ff::PrimeField` takes it.
///
/// It may be secret, and `Debug` prints it.
#[derive(Clone, Copy, Debug)]
pub struct Repr<const BYTES: usize>(pub [u8; BYTES]);

impl<const BYTES: usize> Default for Repr<BYTES> {
    fn default() -> Self {
        Self([0; BYTES])
    }
}

impl<const BYTES: usize> AsRef<[u8]> for Repr<BYTES> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl<const BYTES: usize> AsMut<[u8]> for Repr<BYTES> {
    fn as_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

macro_rules! field {
    ($element:ident, |$value:ident| $raw:expr, |$rng:ident| $random:expr, $non_square:expr) => {
        impl<P: NamedPrime> ff::Field for $element<P> {
            const ZERO: Self = {
                let $value = P::ZERO_AND_ONE[0];
                Self { raw: $raw, lanes: P::FIELD }
            };
            const ONE: Self = {
                let $value = P::ZERO_AND_ONE[1];
                Self { raw: $raw, lanes: P::FIELD }
            };

            fn try_random<R: TryRng + ?Sized>($rng: &mut R) -> Result<Self, R::Error> {
                Ok($random)
            }

            fn square(&self) -> Self {
                Self::square(self)
            }

            fn double(&self) -> Self {
                Self::double(self)
            }

            fn invert(&self) -> CtOption<Self> {
                Self::invert(self)
            }

            fn sqrt(&self) -> CtOption<Self> {
                Self::sqrt(self)
            }

            fn sqrt_ratio(numerator: &Self, denominator: &Self) -> (Choice, Self) {
                let ratio = numerator * denominator.invert_or_zero();
                let is_square = ratio.is_square();
                let square = Self::conditional_select(&(ratio * $non_square), &ratio, is_square);
                let exists = numerator.is_zero() | !denominator.is_zero();
                (is_square & exists, Self::sqrt(&square).unwrap_or(ratio))
            }
        }
    };
}

// −β is the `ROOT_OF_UNITY` of the built-in primes, as `sqrt_ratio` has it there.
field!(
    Fp,
    |value| value,
    |rng| Fp::try_random(P::FIELD, rng)?,
    -Fp::from_u64(P::FIELD, P::FIELD.beta())
);
field!(
    Fp2,
    |value| [value, P::ZERO_AND_ONE[0]],
    |rng| Self::new(Fp::try_random(P::FIELD, rng)?, Fp::try_random(P::FIELD, rng)?),
    Fp2::non_square(P::FIELD)
);

impl<P: NamedPrime> From<u64> for Fp<P> {
    fn from(value: u64) -> Self {
        Self::from_u64(P::FIELD, value)
    }
}

/// The Montgomery form of `value`, at compile time.
const fn montgomery<const N: usize>(value: &Uint<N>, modulus: &Modulus<Uint<N>>) -> Uint<N> {
    Uint::rem_wide_vartime((Uint::ZERO, *value), modulus.p.as_nz_vartime().expect("p is not zero"))
}

/// `0x` and then the hexadecimal digits of an integer.
const fn hexadecimal<const LENGTH: usize>(words: &[u64]) -> [u8; LENGTH] {
    let (mut text, mut j) = ([b'0'; LENGTH], 0);
    text[1] = b'x';
    while j < LENGTH - 2 {
        text[LENGTH - 1 - j] = b"0123456789abcdef"[(words[j / 16] >> (4 * (j % 16))) as usize & 15];
        j += 1;
    }
    text
}

macro_rules! prime_fields {
    ($($prime:ident: $generator:literal),+) => {$(
        const _: () = {
            type Integer = <$prime as Field>::Uint;
            const MODULUS: &Modulus<Integer> = <$prime as Field>::NAMED.expect("the prime is named");
            const TEXT: [u8; MODULUS.bits.div_ceil(4) as usize + 2] = hexadecimal(MODULUS.p.as_words());

            const fn element(value: Integer) -> Fp<$prime> {
                Fp { raw: montgomery(&value, MODULUS), lanes: $prime }
            }

            /// p − 1 is too hard to factor in full. The generator is the least number that is no q-th
            /// power for each of its primes q below 2^26, nor for the product of the others.
            impl ff::PrimeField for Fp<$prime> {
                type Repr = Repr<{ MODULUS.bits.div_ceil(8) as usize }>;

                const MODULUS: &'static str = match core::str::from_utf8(&TEXT) {
                    Ok(text) => text,
                    Err(_) => panic!("digits are text"),
                };
                const NUM_BITS: u32 = MODULUS.bits;
                const CAPACITY: u32 = MODULUS.bits - 1;
                const TWO_INV: Self = element(MODULUS.p.shr_vartime(1).wrapping_add(&Uint::ONE));
                const MULTIPLICATIVE_GENERATOR: Self = element(Uint::from_u64($generator));
                // Each of these primes is 3 mod 4.
                const S: u32 = 1;
                const ROOT_OF_UNITY: Self = element(MODULUS.p.wrapping_sub(&Uint::ONE));
                const ROOT_OF_UNITY_INV: Self = Self::ROOT_OF_UNITY;
                const DELTA: Self = element(Uint::from_u64($generator * $generator));

                fn from_repr(bytes: Self::Repr) -> CtOption<Self> {
                    let (element, is_canonical) = Self::read($prime, &bytes.0);
                    CtOption::new(element, is_canonical)
                }

                fn to_repr(&self) -> Self::Repr {
                    let mut bytes = Repr::default();
                    write_bytes(self.to_uint().words(), &mut bytes.0);
                    bytes
                }

                fn is_odd(&self) -> Choice {
                    self.parity()
                }
            }
        };
    )+};
}

prime_fields!(P248: 3, P324: 5, P376: 6, P500: 7, P664: 6, P434: 5, P503: 5, P610: 11, P751: 7);
