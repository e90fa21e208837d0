//! The running sum of a scalar multiplication, which stays in the vector lanes for as long as it can.

use fp2::{Fp2, Lanes};

use super::jacobian::Jacobian;
use super::packed::Xyzz;

/// A point of y² = x³ + ax + b that is doubled and added to.
pub struct Accumulator<'a, L: Lanes> {
    a: &'a Fp2<L>,
    /// It is out of date while there is a packed one.
    plain: Jacobian<L>,
    packed: Option<Xyzz<L::Field>>,
}

impl<'a, L: Lanes> Accumulator<'a, L> {
    #[inline(never)]
    pub fn new(a: &'a Fp2<L>, start: &Jacobian<L>) -> Self {
        Self { a, plain: *start, packed: start.packed(a) }
    }

    /// For a sum that will at once need a formula with no packed form.
    pub fn outside_lanes(a: &'a Fp2<L>, start: &Jacobian<L>) -> Self {
        Self { a, plain: *start, packed: None }
    }

    /// Doubles `times` times.
    #[inline]
    pub fn double(&mut self, times: u32) {
        match &mut self.packed {
            Some(packed) => (0..times).for_each(|_| packed.double()),
            None => self.plain.double_assign(self.a, times),
        }
    }

    /// See [`Jacobian::add_distinct`].
    #[inline]
    pub fn add_distinct(&mut self, x: &Fp2<L>, y: &Fp2<L>) {
        match &mut self.packed {
            Some(packed) => packed.add_distinct(x, y),
            None => self.plain.add_distinct(x, y),
        }
    }

    /// The sum, for the formulas that have no packed form. It stays out of the lanes from here on.
    #[inline(never)]
    pub fn plain(&mut self) -> &mut Jacobian<L> {
        if let Some(packed) = &mut self.packed {
            let [x, y, z] = packed.jacobian(self.a.field());
            self.plain = Jacobian::new(x, y, z);
            self.packed = None;
        }
        &mut self.plain
    }
}
