//! Primes known at compile time, whose kernels are specialised to their shape.

/// Declares a prime of up to 1,024 bits as a [`Field`](crate::Field) that holds nothing.
///
/// The text is a sum of products of powers, in decimal or `0x` hexadecimal. Everything else is
/// derived at compile time, where a number that fails the Baillie–PSW test is an error. The prime gets
/// the kernels of the built-in ones, as far as its shape allows. With R the power of 2^64 above it:
///
/// | If | Then |
/// | --- | --- |
/// | it has more than 128 bits | MULX/ADX kernels, which are unrolled up to 768 bits, and curve formulas across the IFMA lanes |
/// | p + 1 ends in zero words | reductions skip them |
/// | 36p < R, as with six spare bits | products need no final subtraction |
/// | p = 3 mod 4, and 9p/4 < R | fused Fp2 kernels |
/// | p = 3 mod 4, up to 826 bits | eight AVX2 or IFMA lanes in batches |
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
/// Both of these pass Fermat's test to the base 2, and neither is prime:
///
/// ```compile_fail,E0080
/// fp2::named_prime!(Mersenne = "2^251 - 1";);
/// ```
///
/// ```compile_fail,E0080
/// fp2::named_prime!(Fermat = "2^128 + 1";);
/// ```
#[macro_export]
macro_rules! named_prime {
    ($($(#[$attribute:meta])* $visibility:vis $name:ident = $text:expr;)+) => {
        $($crate::declare_prime!($(#[$attribute])* $visibility $name, $text, true);)+
    };
}

/// [`named_prime!`], with a switch for the primality test: it takes the compiler seconds for each prime, and
/// the built-in primes are tested elsewhere.
#[doc(hidden)]
#[macro_export]
macro_rules! declare_prime {
    ($(#[$attribute:meta])* $visibility:vis $name:ident, $text:expr, $test:literal) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        $visibility struct $name;

        #[allow(long_running_const_eval)]
        const _: () = {
            use $crate::internal::{Block, Digits, Modulus, NamedPrime, Native};

            const VALUE: $crate::internal::Wide = $crate::internal::evaluate($text);
            type Uint = $crate::crypto_bigint::Uint<{ $crate::internal::word_count(&VALUE) }>;
            const PRIME: Uint = {
                let p = VALUE.resize();
                ::core::assert!(!$test || $crate::internal::is_prime(&p), "this is not a prime of at least 5");
                p
            };
            const MODULUS: &Modulus<Uint> = &Modulus::new(&PRIME);
            const BLOCK_COUNT: usize = $crate::internal::block_count(&PRIME);

            impl $crate::internal::Sealed for $name {}

            impl $crate::Field for $name {
                type Uint = Uint;
                type Wide = Native<Self>;
                type Columns = [Block; $crate::internal::column_count(MODULUS)];
                const NAMED: ::core::option::Option<&'static Modulus<Uint>> = ::core::option::Option::Some(MODULUS);

                const ONLY: ::core::option::Option<Self> = ::core::option::Option::Some($name);

                #[inline(always)]
                fn modulus(&self) -> &Modulus<Uint> {
                    MODULUS
                }

                #[inline]
                fn wide(self) -> ::core::option::Option<Self::Wide> {
                    $crate::internal::native()
                }
            }

            impl NamedPrime for $name {
                type Blocks = [Block; BLOCK_COUNT];
                const ZERO: Self::Blocks = [Block::ZERO; BLOCK_COUNT];
                const FIELD: Self = $name;
                const ZERO_AND_ONE: [Uint; 2] = [Uint::ZERO, MODULUS.one()];
                const DIGITS: ::core::option::Option<&'static [Digits; 2]> = Digits::new(MODULUS).as_ref();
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
