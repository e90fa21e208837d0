//! Every kind of field and every back end, against `num-bigint`.

mod kernels;
mod laws;
mod packed;
mod primes;
mod quads;

use std::io::{Write, stderr};
use std::sync::Mutex;

use fp2::crypto_bigint::Uint;
use fp2::{Backend, Field, Fp2, Natural, RuntimePrime};
use num_bigint::BigUint;

/// Gives a check the back ends that the CPU has, and says which it lacks.
fn with_backends(backends: &[Backend], check: impl FnOnce(&[Backend])) {
    // The back end is a setting of the process.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let (present, absent): (Vec<_>, Vec<_>) =
        backends.iter().partition(|backend| backend.is_available());
    for backend in absent {
        #[allow(clippy::explicit_write, reason = "the harness would hide `eprintln!`")]
        writeln!(stderr(), "skipped: the {backend} back end, which this CPU lacks").unwrap();
    }
    check(&present);
}

/// Runs a check on each of those.
fn on_each(backends: &[Backend], check: impl Fn(Backend)) {
    with_backends(backends, |present| {
        for &backend in present {
            backend.activate().unwrap();
            check(backend);
        }
    });
}

#[inline(never)]
fn from_words(words: &[u64]) -> BigUint {
    // Unoptimised, iterators would take a fifth of these tests' time.
    let (mut halves, mut j) = (vec![0; 2 * words.len()], 0);
    let digits = &mut halves[..];
    while j < words.len() {
        (digits[2 * j], digits[2 * j + 1], j) = (words[j] as u32, (words[j] >> 32) as u32, j + 1);
    }
    BigUint::new(halves)
}

fn big(value: &impl Natural) -> BigUint {
    from_words(value.words())
}

#[inline(never)]
fn uint<U: Natural>(value: &BigUint) -> U {
    let mut uint = U::default();
    uint.words_mut()
        .iter_mut()
        .zip(value.iter_u64_digits())
        .for_each(|(word, digit)| *word = digit);
    uint
}

fn power(base: u8, exponent: u32) -> BigUint {
    BigUint::from(base).pow(exponent)
}

fn runtime<const N: usize>(p: BigUint) -> RuntimePrime<N> {
    RuntimePrime::new(&uint::<Uint<N>>(&p)).unwrap()
}

/// The element whose parts have these Montgomery forms.
fn from_raw<F: Field>(field: F, [a, b]: [&BigUint; 2]) -> Fp2<F> {
    let packed = a + (b << field.characteristic().bit_length_vartime().next_multiple_of(64));
    let mut element = Fp2::zero(field);
    *element.raw_mut() = [uint(&packed), uint(&(packed >> (64 * F::Uint::WORDS)))];
    element
}
