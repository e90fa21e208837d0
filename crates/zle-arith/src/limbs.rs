//! The integers of `crypto-bigint`, whose limbs must have 64 bits.

#![allow(unexpected_cfgs, reason = "the macro reads a flag that is `crypto-bigint`'s")]

crypto_bigint::cpubits! {
    16 | 32 => {
        // The compiler then reports nothing that is missing from this module, so this is the only error.
        compile_error!(
            r#"these crates need 64-bit limbs, which `crypto-bigint` uses on any target with RUSTFLAGS='--cfg=cpubits="64"'"#
        );
    }
    64 => {
        #[cfg(feature = "alloc")]
        pub use crypto_bigint::BoxedUint;
        pub use crypto_bigint::Uint;
    }
}
