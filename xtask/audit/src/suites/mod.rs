//! What is audited at which prime. Each suite and back end is a process of its own.

#[cfg(feature = "every-prime")]
mod every_prime;
#[cfg(feature = "own-prime")]
mod own_prime;
#[cfg(not(feature = "own-prime"))]
mod stack;

use std::sync::atomic::Ordering;

use fp2::crypto_bigint::{U64, Uint};
use fp2::internal::{EMULATES_IFMA, Quads};
use fp2::{Backend, Field};
use ss_curve::Supersingular;

use crate::layers::{batch, curve, extraction, field};
use crate::secret::Observe;

pub struct Suite {
    pub name: &'static str,
    pub backends: &'static [Backend],
    pub run: fn(),
}

/// The second is ADX, and at a named prime has lanes too.
const BOTH: &[Backend] = &[Backend::Portable, Backend::Avx2];
/// For code that no assembly serves.
const PORTABLE: &[Backend] = &[Backend::Portable];

/// For the code of the IFMA back end, on emulated instructions.
const EMULATED: &[Backend] = &[Backend::Adx];

/// Runs the IFMA code of single problems: the packed formulas, and the products of long primes. Valgrind is slow
/// on it, so public inputs are best made before.
fn emulating_ifma<F: Field>(field: F, calls: impl FnOnce()) {
    EMULATES_IFMA.store(true, Ordering::Relaxed);
    assert!(Quads::of(field).is_some(), "this prime has no packed formulas");
    calls();
    EMULATES_IFMA.store(false, Ordering::Relaxed);
}

/// The slowest come first, so that the cores finish together.
pub fn all() -> impl Iterator<Item = &'static Suite> {
    [
        #[cfg(feature = "every-prime")]
        every_prime::SUITES,
        #[cfg(feature = "own-prime")]
        own_prime::SUITES,
        #[cfg(not(feature = "own-prime"))]
        stack::SUITES,
    ]
    .into_iter()
    .flatten()
}

fn powers<const N: usize>(factors: &[(u64, u64)]) -> Uint<N> {
    let power =
        |&(base, exponent)| Uint::<N>::from(base).wrapping_pow_vartime(&U64::from(exponent));
    factors.iter().map(power).fold(Uint::ONE, |product, power| product * power)
}

fn runtime<const N: usize>(text: &str) -> fp2::RuntimePrime<N> {
    fp2::RuntimePrime::new(&fp2::internal::evaluate(text).resize()).unwrap()
}

/// The field, the curve, and E\[ℓ^e\] for each ℓ and e.
fn all_layers<F, const N: usize>(name: &str, curve: &Supersingular<F>, torsions: &[(u64, u32)])
where
    F: Field<Uint = Uint<N>>,
{
    field::audit(name, curve.curve().field());
    curve::audit(name, curve);
    for &(prime, exponent) in torsions {
        extraction::audit(name, curve, prime, exponent);
    }
}

/// Batches on the real instructions, if the back end has lanes for this field.
fn lanes<F: Field<Uint: Observe>>(name: &str, curve: &Supersingular<F>, torsion: (u64, u32)) {
    if let Some(lanes) = curve.curve().field().wide() {
        batch::audit(&format!("{name}-lanes"), curve, torsion, Some(lanes));
    }
}
