//! Constant-time Fp and Fp2 for isogeny primes, with MULX/ADX and AVX-512 IFMA kernels.
