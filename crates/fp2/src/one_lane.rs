//! Every [`Field`] as one lane: the kernel that each operation takes, given the prime's shape.

use core::array::from_ref;

use subtle::Choice;
use zle_arith::{Natural, words};

use crate::field::{Arithmetic, Field, Lanes};
use crate::inverse;
use crate::kernel::barrier::{mask, zero_mask};
use crate::kernel::{self, layout, table};
use crate::mask::{MAX_LANES, PerLane};

impl<F: Field> Lanes for F {
    type Field = F;
    type Mask = Choice;
    const COUNT: usize = 1;

    #[inline(always)]
    fn field(self) -> F {
        self
    }
}

/// Whether Fp2 has kernels of its own. For a named prime only one of the two ways is compiled.
macro_rules! is_fused {
    ($field:ident) => {
        if const { F::NAMED.is_some() } {
            const { matches!(F::NAMED, Some(modulus) if modulus.shape.fused) }
        } else {
            $field.modulus().shape.fused
        }
    };
}

impl<F: Field> Arithmetic<Choice> for F {
    type Raw = F::Uint;

    #[inline(always)]
    fn raw_zero(self) -> F::Uint {
        F::Uint::default()
    }

    #[inline(always)]
    fn raw_one(self) -> F::Uint {
        self.modulus().one
    }

    #[inline(always)]
    fn raw_add(self, a: &F::Uint, b: &F::Uint) -> F::Uint {
        kernel::add(a, b, self)
    }

    #[inline(always)]
    fn raw_sub(self, a: &F::Uint, b: &F::Uint) -> F::Uint {
        kernel::sub(a, b, self)
    }

    #[inline(always)]
    fn raw_mul(self, a: &F::Uint, b: &F::Uint) -> F::Uint {
        self.count(1);
        kernel::mul(a, b, self)
    }

    #[inline(always)]
    fn raw_mul_assign(self, a: &mut F::Uint, b: &F::Uint) {
        self.count(1);
        kernel::mul_into(a, None, Some(b), self);
    }

    #[inline(always)]
    fn raw_square(self, a: &F::Uint) -> F::Uint {
        self.count(1);
        kernel::square(a, a, self)
    }

    #[inline(never)]
    fn raw_square_assign(self, a: &mut F::Uint, times: u32) {
        self.count(times as usize);
        for _ in 0..times {
            kernel::square_into(a, None, None, self);
        }
    }

    /// Adds p to an odd value, and shifts.
    #[inline(never)]
    fn raw_half(self, a: &F::Uint) -> F::Uint {
        let (mut half, modulus) = (*a, self.modulus());
        let even = &mut half.words_mut()[..modulus.shape.len];
        let carry = words::add_masked(even, modulus.p.words(), mask(a.words()[0] & 1 == 1));
        words::halve(even, carry);
        half
    }

    fn raw_invert(self, a: &F::Uint) -> F::Uint {
        // (aR)⁻¹ · R³ / R = a⁻¹R.
        self.raw_mul(&inverse::invert(&self.raw_canonical(a), self), &self.modulus().r_cubed)
    }

    #[inline(never)]
    fn raw_canonical(self, a: &F::Uint) -> F::Uint {
        let (mut canonical, modulus) = (*a, self.modulus());
        if modulus.shape.redundant {
            let value = &mut canonical.words_mut()[..modulus.shape.len];
            let borrow = words::sub(value, modulus.p.words());
            words::add_masked(value, modulus.p.words(), mask(borrow));
        }
        canonical
    }

    #[inline(never)]
    fn raw_is_zero(self, a: &F::Uint) -> Choice {
        // Below 2p, zero is 0 or p.
        let modulus = self.modulus();
        let pairs = a.words()[..modulus.shape.len].iter().zip(modulus.p.words());
        let (value, offset) =
            pairs.fold((0, 0), |(value, offset), (a, p)| (value | a, offset | (a ^ p)));
        Choice::from((zero_mask(value) | zero_mask(offset)) as u8 & 1)
    }

    #[inline]
    fn raw_join(self, real: &F::Uint, imaginary: &F::Uint) -> [F::Uint; 2] {
        layout::join(real, imaginary, self.modulus().shape.len)
    }

    #[inline]
    fn raw_part(self, a: &[F::Uint; 2], part: usize) -> F::Uint {
        layout::part(a, part, self.modulus().shape.len)
    }

    #[inline]
    fn raw_conjugate_if(self, a: &mut [F::Uint; 2], mask: Choice) {
        let len = self.modulus().shape.len;
        let [_, imaginary] = layout::operands(a, len);
        let opposite = kernel::sub(&F::Uint::default(), imaginary, self);
        let [chosen] = table::select(from_ref(imaginary), from_ref(&opposite), mask, self);
        layout::flat_mut(a)[len..][..len].copy_from_slice(&chosen.words()[..len]);
    }

    #[inline(always)]
    fn raw_add2(self, a: &[F::Uint; 2], b: &[F::Uint; 2]) -> [F::Uint; 2] {
        kernel::add2(a, b, self)
    }

    #[inline(always)]
    fn raw_sub2(self, a: &[F::Uint; 2], b: &[F::Uint; 2]) -> [F::Uint; 2] {
        kernel::sub2(a, b, self)
    }

    #[inline(always)]
    fn raw_sub2_into(self, out: &mut [F::Uint; 2], a: &[F::Uint; 2], b: &[F::Uint; 2]) {
        kernel::sub2_into(out, Some(a), Some(b), self);
    }

    #[inline(always)]
    fn raw_unreduced_add2(self, a: &[F::Uint; 2], b: &[F::Uint; 2]) -> [F::Uint; 2] {
        if has_room(self) { kernel::unreduced_add2(a, b, self) } else { self.raw_add2(a, b) }
    }

    #[inline(always)]
    fn raw_unreduced_sub2(self, a: &[F::Uint; 2], b: &[F::Uint; 2]) -> [F::Uint; 2] {
        if has_room(self) { kernel::unreduced_sub2(a, b, self) } else { self.raw_sub2(a, b) }
    }

    #[inline(always)]
    fn raw_mul2(self, a: &[F::Uint; 2], b: &[F::Uint; 2]) -> [F::Uint; 2] {
        self.count(3);
        if is_fused!(self) { kernel::mul2(a, b, self) } else { composed_mul2(a, b, self) }
    }

    #[inline(always)]
    fn raw_mul2_into(self, out: &mut [F::Uint; 2], a: Option<&[F::Uint; 2]>, b: &[F::Uint; 2]) {
        self.count(3);
        if is_fused!(self) {
            kernel::mul2_into(out, a, Some(b), self);
        } else {
            *out = composed_mul2(a.unwrap_or(out), b, self);
        }
    }

    #[inline(always)]
    fn raw_square2(self, a: &[F::Uint; 2]) -> [F::Uint; 2] {
        self.count(2);
        if is_fused!(self) { kernel::square2(a, a, self) } else { composed_square2(a, self) }
    }

    #[inline(always)]
    fn raw_square2_into(self, out: &mut [F::Uint; 2], a: Option<&[F::Uint; 2]>) {
        self.count(2);
        if is_fused!(self) {
            kernel::square2_into(out, a, a, self);
        } else {
            *out = composed_square2(a.unwrap_or(out), self);
        }
    }

    #[inline(never)]
    fn raw_square_unitary_assign(self, a: &mut [F::Uint; 2], times: u32) {
        for _ in 0..times {
            if has_room(self) {
                self.count(2);
                kernel::square_unitary_into(a, None, None, self);
            } else {
                self.raw_square2_into(a, None);
            }
        }
    }

    #[inline(always)]
    fn raw_select<const K: usize>(
        self,
        a: &[F::Uint; K],
        b: &[F::Uint; K],
        mask: Choice,
    ) -> [F::Uint; K] {
        table::select(a, b, mask, self)
    }

    #[inline(always)]
    fn raw_gather<'t>(
        self,
        table: impl Iterator<Item = &'t [F::Uint; 2]> + Clone,
        index: &PerLane<u32>,
    ) -> [F::Uint; 2] {
        table::gather(table, index[0], self)
    }

    fn raw_position<'t>(
        self,
        table: impl Iterator<Item = &'t F::Uint>,
        _: usize,
        key: &F::Uint,
    ) -> PerLane<u32> {
        [table::position(table, key, self); MAX_LANES]
    }

    #[inline(always)]
    fn raw_broadcast(self, a: &[F::Uint; 2], _: usize) -> [F::Uint; 2] {
        *a
    }

    fn raw_pack(self, write: &dyn Fn(usize, &mut [u64])) -> F::Uint {
        let mut element = F::Uint::default();
        write(0, element.words_mut());
        element
    }

    #[inline(always)]
    fn raw_words(a: &[F::Uint; 2]) -> Option<&[u64]> {
        Some(layout::flat(a))
    }

    fn raw_unpack(self, a: &F::Uint, _: usize, words: &mut [u64]) {
        words.copy_from_slice(a.words());
    }
}

/// Whether the kernels for Fp2 accept unreduced sums as factors.
#[inline(always)]
fn has_room<F: Field>(field: F) -> bool {
    is_fused!(field) && field.modulus().shape.redundant
}

/// β·x, by doubling and adding.
#[inline(never)]
pub fn times_beta<L: Lanes>(x: &L::Raw, lanes: L) -> L::Raw {
    let beta = lanes.field().beta();
    (0..beta.ilog2()).rev().fold(*x, |multiple, bit| {
        let double = lanes.raw_add(&multiple, &multiple);
        if beta >> bit & 1 == 1 { lanes.raw_add(&double, x) } else { double }
    })
}

/// (a₀b₀ − β·a₁b₁) + ((a₀ + a₁)(b₀ + b₁) − a₀b₀ − a₁b₁)·i, in three reduced products.
#[inline(never)]
fn composed_mul2<F: Field>(a: &[F::Uint; 2], b: &[F::Uint; 2], field: F) -> [F::Uint; 2] {
    use kernel::{add, mul, sub};
    let len = field.modulus().shape.len;
    let ([a0, a1], [b0, b1]) = (layout::operands(a, len), layout::operands(b, len));
    let (first, second) = (mul(a0, b0, field), mul(a1, b1, field));
    let both = mul(&add(a0, a1, field), &add(b0, b1, field), field);
    let real = sub(&first, &times_beta(&second, field), field);
    field.raw_join(&real, &sub(&both, &add(&first, &second, field), field))
}

/// With t = a₀a₁, the square is ((a₀ + a₁)(a₀ − β·a₁) + β·t − t) + 2t·i: two reduced products.
#[inline(never)]
fn composed_square2<F: Field>(a: &[F::Uint; 2], field: F) -> [F::Uint; 2] {
    use kernel::{add, mul, sub};
    let [a0, a1] = layout::operands(a, field.modulus().shape.len);
    let t = mul(a0, a1, field);
    let product = mul(&add(a0, a1, field), &sub(a0, &times_beta(a1, field), field), field);
    let real = sub(&add(&product, &times_beta(&t, field), field), &t, field);
    field.raw_join(&real, &add(&t, &t, field))
}
