//! Faults that every run must report, or its silence about the libraries means nothing.

use std::hint::black_box;

use fp2::{Field, Fp2};

use crate::report::control;
use crate::secret::hide;
use crate::valgrind;

pub fn leak() {
    if hide(1_u8) == 1 {
        black_box("taken");
    }
    control("branch");

    let table = black_box([7; 256]);
    black_box(table[usize::from(hide(1_u8))]);
    control("table index");

    // In 32 bits and by a divisor that is not zero, so that it compiles to no branch at all.
    black_box(hide(100_u32) / (black_box(7_u32) | 1));
    control("division");
}

/// Squares an element that may not be read. Memcheck's report names the kernel that did read it,
/// and the xtask compares that with the back end. It names this function only if the kernel has unwind data.
#[inline(never)]
pub fn name_kernel<F: Field>(field: F) {
    let mut element = Box::new(Fp2::one(field));
    valgrind::forbid(&mut *element);
    black_box(black_box(&*element).square());
    valgrind::make_defined(&mut *element);
    control("kernel");
}
