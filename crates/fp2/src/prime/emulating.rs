//! A field whose quads run on emulated instructions, so that any CPU can test the packed formulas.

use crate::field::{Field, Sealed};
use crate::kernel::quad::{self, Kernels};
use crate::modulus::Modulus;

/// The field `F`, with emulated quads whatever the back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Emulating<F>(pub F);

impl<F> Sealed for Emulating<F> {}

impl<F: Field> Field for Emulating<F> {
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
        Some(quad::emulated())
    }
}
