//! A field that counts its multiplications, to show how an algorithm's cost grows.

use core::sync::atomic::{AtomicUsize, Ordering};

use crate::field::{Field, Sealed};
use crate::kernel::quad::Kernels;
use crate::modulus::Modulus;

/// Multiplications in Fp. One in Fp2 counts three, and a squaring two.
#[derive(Debug, Default)]
pub struct Counts(AtomicUsize);

impl Counts {
    /// The count since the last call.
    pub fn take(&self) -> u64 {
        self.0.swap(0, Ordering::Relaxed) as u64
    }
}

/// A field, and where its operations are counted.
#[derive(Clone, Copy, Debug)]
pub struct Counting<'a, F>(pub F, pub &'a Counts);

impl<F: Field> PartialEq for Counting<'_, F> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<F: Field> Eq for Counting<'_, F> {}

impl<F> Sealed for Counting<'_, F> {}

impl<F: Field> Field for Counting<'_, F> {
    type Uint = F::Uint;
    type Wide = Self;
    type Columns = F::Columns;
    const NAMED: Option<&'static Modulus<F::Uint>> = F::NAMED;

    fn modulus(&self) -> &Modulus<F::Uint> {
        self.0.modulus()
    }

    fn wide(self) -> Option<Self> {
        None
    }

    fn quad_kernels(self) -> Option<&'static dyn Kernels> {
        None
    }

    fn count(self, multiplications: usize) {
        self.1.0.fetch_add(multiplications, Ordering::Relaxed);
    }
}
