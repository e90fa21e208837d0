//! Primes known at compile time, whose kernels are specialised to their shape.

use crate::Field;
use crate::kernel::radix52::{Block, Digits};
use crate::prime::modulus::Modulus;
use crate::wide::Eight;

/// What [`named_prime!`](crate::named_prime) derives for the eight lanes.
pub trait NamedPrime: Field + Default + 'static {
    /// One [`Block`] for each 52-bit digit.
    type Blocks: Copy + Send + Sync + AsRef<[Block]> + AsMut<[Block]> + zeroize::Zeroize;

    /// Zero in every lane.
    const ZERO: Self::Blocks;
    /// The constants in radix 2^64.
    const MODULUS: &'static Modulus<Self::Uint>;
    /// The constants in radix 2^52, if the prime suits the lanes.
    const DIGITS: Option<&'static Digits>;
}

/// The lanes that this architecture has.
#[cfg(target_arch = "x86_64")]
pub type Native<P> = Eight<P, crate::kernel::ifma::Ifma>;

/// The lanes that this architecture has.
#[cfg(not(target_arch = "x86_64"))]
pub type Native<P> = Eight<P, crate::kernel::simd::Emulated>;

/// The lanes, if the active back end has them and the prime suits them.
#[must_use]
pub fn native<P: NamedPrime>() -> Option<Native<P>> {
    #[cfg(target_arch = "x86_64")]
    return Eight::new(crate::kernel::ifma::Ifma::if_active()?);
    #[cfg(not(target_arch = "x86_64"))]
    None
}

/// Declares a prime of up to 1,024 bits as a [`Field`] that holds nothing.
///
/// The text is a sum of products of powers, in decimal or `0x` hexadecimal. Everything else is
/// derived at compile time, where a composite number is an error. The prime gets the kernels of the
/// built-in ones, as far as its shape allows:
///
/// | If | Then |
/// | --- | --- |
/// | it has 129 to 768 bits | MULX/ADX kernels |
/// | p + 1 ends in zero words | reductions skip them |
/// | its top word has four spare bits | products need no final subtraction |
/// | p = 3 mod 4, and 3p fits its words | fused Fp2 kernels |
/// | p = 3 mod 4, up to 828 bits | eight IFMA lanes in batches |
///
/// ```
/// fp2::named_prime! {
///     /// The prime of POKE.
///     pub Poke = "2^129 * 3^164 * 5^18 - 1";
/// }
///
/// let i = fp2::Fp2::i(Poke);
/// assert_eq!(i.square(), -fp2::Fp2::one(Poke));
/// ```
///
/// ```compile_fail
/// fp2::named_prime!(Slip = "2^127 + 1";);
/// ```
#[macro_export]
macro_rules! named_prime {
    ($($(#[$attribute:meta])* $visibility:vis $name:ident = $text:literal;)+) => {
        $($crate::declare_prime!($(#[$attribute])* $visibility $name, $text, true);)+
    };
}

/// [`named_prime!`], with a switch for the primality test: it costs a second a prime to compile, and
/// the built-in primes are tested elsewhere.
#[doc(hidden)]
#[macro_export]
macro_rules! declare_prime {
    ($(#[$attribute:meta])* $visibility:vis $name:ident, $text:literal, $test:literal) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        $visibility struct $name;

        #[allow(long_running_const_eval)]
        const _: () = {
            use $crate::internal::{Block, Digits, Modulus, NamedPrime, Native, Shape};

            type Uint = $crate::crypto_bigint::Uint<{ $crate::internal::word_count($text) }>;
            const PRIME: Uint = $crate::internal::evaluate($text, $test);
            const DIGIT_COUNT: usize = $crate::internal::digit_count(&PRIME);

            impl $crate::internal::Sealed for $name {}

            impl $crate::Field for $name {
                type Uint = Uint;
                type Wide = Native<Self>;
                const SHAPE: Shape = Shape::of(&PRIME);

                #[inline(always)]
                fn modulus(&self) -> &Modulus<Uint> {
                    Self::MODULUS
                }

                #[inline]
                fn wide(self) -> ::core::option::Option<Self::Wide> {
                    $crate::internal::native()
                }
            }

            impl NamedPrime for $name {
                type Blocks = [Block; DIGIT_COUNT];
                const ZERO: Self::Blocks = [Block::ZERO; DIGIT_COUNT];
                const MODULUS: &'static Modulus<Uint> = &Modulus::new(&PRIME, <Self as $crate::Field>::SHAPE);
                const DIGITS: ::core::option::Option<&'static Digits> = Digits::new(Self::MODULUS).as_ref();
            }
        };
    };
}

macro_rules! built_in {
    ($($name:ident = $text:literal, $scheme:literal;)+) => {
        $(declare_prime!(#[doc = concat!("`", $text, "`, of ", $scheme, ".")] pub $name, $text, false);)+
    };
}

built_in! {
    P248 = "5 * 2^248 - 1", "SQIsign";
    P324 = "3 * 2^324 - 1", "SQIsign";
    P376 = "65 * 2^376 - 1", "SQIsign";
    P500 = "27 * 2^500 - 1", "SQIsign";
    P664 = "17 * 2^664 - 1", "SQIsign";
    P434 = "2^216 * 3^137 - 1", "SIKE";
    P503 = "2^250 * 3^159 - 1", "SIKE";
    P610 = "2^305 * 3^192 - 1", "SIKE";
    P751 = "2^372 * 3^239 - 1", "SIKE";
}
