//! What `Fp` and `Fp2` have in common, written once: operators, powers and batch inversion.

use crate::field::{Field, Lanes};

/// The field of both operands.
#[inline(always)]
#[track_caller]
pub fn common<L: Lanes>(a: L, b: L) -> L {
    assert!(a.field() == b.field(), "the operands belong to different fields");
    a
}

/// The field of an empty sum or product.
#[track_caller]
pub fn only_field<F: Field>() -> F {
    F::ONLY.expect("no elements at all have no run-time prime")
}

/// Inner loops borrow both operands, and that form is inlined. The others stay calls, which keeps
/// the code that every field instantiates small.
macro_rules! binary {
    ($element:ident, $operator:ident::$method:ident, $assign:ident::$assign_method:ident, $kernel:ident, $in_place:expr) => {
        impl<L: Lanes> $operator for &$element<L> {
            type Output = $element<L>;

            #[inline(always)]
            fn $method(self, other: Self) -> $element<L> {
                let lanes: L = common(self.lanes, other.lanes);
                $element { raw: lanes.$kernel(&self.raw, &other.raw), lanes }
            }
        }

        binary!($operator::$method, $element, $element<L>, $element<L>);
        binary!($operator::$method, $element, $element<L>, &$element<L>);
        binary!($operator::$method, $element, &$element<L>, $element<L>);

        impl<L: Lanes, T: Borrow<Self>> $assign<T> for $element<L> {
            #[inline(always)]
            fn $assign_method(&mut self, other: T) {
                $in_place(self, other.borrow());
            }
        }
    };
    ($operator:ident::$method:ident, $element:ident, $left:ty, $right:ty) => {
        impl<L: Lanes> $operator<$right> for $left {
            type Output = $element<L>;

            #[inline(never)]
            fn $method(self, other: $right) -> $element<L> {
                <&$element<L> as $operator>::$method(self.borrow(), other.borrow())
            }
        }
    };
}

/// The impls and methods of an element, given its three kernels.
macro_rules! element {
    ($element:ident, $add:ident, $sub:ident, $mul:ident) => {
        use core::borrow::Borrow;
        use core::fmt;
        use core::hash::{Hash, Hasher};
        use core::iter::{Product, Sum};
        use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

        use subtle::{ConditionallySelectable, ConstantTimeEq, CtOption};
        use zeroize::Zeroize;
        use zle_arith::public::SlidingWindows;

        use $crate::operators::binary;

        binary!($element, Add::add, AddAssign::add_assign, $add, |a: &mut Self, b: &Self| *a =
            &*a + b);
        binary!($element, Sub::sub, SubAssign::sub_assign, $sub, |a: &mut Self, b: &Self| *a =
            &*a - b);
        binary!($element, Mul::mul, MulAssign::mul_assign, $mul, Self::multiply_assign);

        impl<L: Lanes> Neg for &$element<L> {
            type Output = $element<L>;

            #[inline(never)]
            fn neg(self) -> $element<L> {
                $element::zero(self.lanes) - self
            }
        }

        impl<L: Lanes> Neg for $element<L> {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                -&self
            }
        }

        impl<L: Lanes> $element<L> {
            /// The field that this element belongs to.
            #[inline(always)]
            pub fn field(&self) -> L {
                self.lanes
            }

            /// Twice this element.
            #[inline(always)]
            #[must_use]
            pub fn double(&self) -> Self {
                self + self
            }

            /// Whether the two are equal.
            #[doc(hidden)]
            #[inline(never)]
            pub fn equals(&self, other: &Self) -> L::Mask {
                (self - other).is_zero()
            }

            /// Inverts every element at the price of one inversion for dozens, and three products
            /// each (Montgomery's trick). Zeros stay zero.
            #[inline(never)]
            pub fn invert_all_or_zero(elements: &mut [Self]) {
                for chunk in elements.chunks_mut((16_384 / size_of::<Self>()).clamp(16, 128)) {
                    let one: Self = Self::one(chunk[0].lanes);
                    // Each level holds one partial product, so the stack stands in for a heap.
                    Self::invert_after(&one, chunk);
                }
            }

            /// Inverts `elements`, and returns the inverse of `prefix`, which is not zero.
            fn invert_after(prefix: &Self, elements: &mut [Self]) -> Self {
                let Some((first, rest)) = elements.split_first_mut() else {
                    return prefix.invert_or_zero();
                };
                let is_zero: L::Mask = first.is_zero();
                let factor: Self = Self::select(first, &Self::one(first.lanes), is_zero);
                let inverse: Self = Self::invert_after(&(prefix * factor), rest);
                *first = Self::select(&(inverse * prefix), first, is_zero);
                inverse * factor
            }
        }

        impl<F: Field> $element<F> {
            /// The inverse, unless this is zero.
            pub fn invert(&self) -> CtOption<Self> {
                CtOption::new(self.invert_or_zero(), !self.is_zero())
            }

            /// This element to a secret power. The time depends on the width of the exponent's type.
            #[must_use]
            pub fn pow(&self, exponent: &impl zle_arith::Scalar) -> Self {
                let (words, bits) = exponent.scalar_words();
                self.secret_power(words, 0..bits as usize)
            }

            /// The power that some bits of `exponent` spell, by windows that are read from a whole table.
            #[inline(never)]
            pub(crate) fn secret_power(
                &self,
                exponent: &[u64],
                bits: core::ops::Range<usize>,
            ) -> Self {
                let (width, one) = (if bits.len() > 32 { 4 } else { 1 }, Self::one(self.lanes));
                let powers = &mut [*self; 15][..(1 << width) - 1];
                for k in 1..powers.len() {
                    powers[k] = powers[k - 1] * self;
                }
                let mut power = one;
                for start in bits.clone().step_by(width).rev() {
                    let window = (start..bits.end.min(start + width)).rev();
                    let digit =
                        window.fold(0, |digit, j| digit << 1 | exponent[j / 64] >> (j % 64) & 1);
                    let choose = |factor, (entry, k)| Self::select(&factor, entry, digit.ct_eq(&k));
                    power.square_assign(width as u32);
                    power *= powers.iter().zip(1..).fold(one, choose);
                }
                power
            }

            /// This element to a power. Leaks the exponent, but not the element.
            #[must_use]
            pub fn pow_vartime(&self, exponent: &impl Natural) -> Self {
                self.power(exponent.words())
            }

            #[inline(never)]
            pub(crate) fn power(&self, exponent: &[u64]) -> Self {
                let mut windows = SlidingWindows::new(exponent);
                let (mut odd_powers, square) =
                    ([*self; SlidingWindows::MAX_ENTRIES], self.square());
                for k in 1..windows.entries() {
                    odd_powers[k] = odd_powers[k - 1] * square;
                }
                let Some((index, squarings)) = windows.next() else { return Self::one(self.lanes) };
                let mut power = odd_powers[index];
                power.square_assign(squarings);
                for (index, squarings) in windows {
                    power *= &odd_powers[index];
                    power.square_assign(squarings);
                }
                power
            }
        }

        impl<F: Field> ConditionallySelectable for $element<F> {
            #[inline]
            fn conditional_select(a: &Self, b: &Self, choice: Choice) -> Self {
                Self::select(a, b, choice)
            }
        }

        /// Elements of different fields are unequal.
        impl<F: Field> ConstantTimeEq for $element<F> {
            fn ct_eq(&self, other: &Self) -> Choice {
                if self.lanes == other.lanes { self.equals(other) } else { Choice::from(0) }
            }
        }

        /// Compares in constant time, but the `bool` is public.
        impl<F: Field> PartialEq for $element<F> {
            fn eq(&self, other: &Self) -> bool {
                self.ct_eq(other).into()
            }
        }

        impl<F: Field> Eq for $element<F> {}

        /// Zero, at a named prime.
        impl<F: Field + Default> Default for $element<F> {
            fn default() -> Self {
                Self::zero(F::default())
            }
        }

        impl<F: Field> Hash for $element<F> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                let element: $crate::Fp2<F> = (*self).into();
                [element.real().canonical().raw, element.imaginary().canonical().raw].hash(state);
            }
        }

        impl<F: Field, T: Borrow<Self>> Sum<T> for $element<F> {
            fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
                let sum = terms.map(|term| *term.borrow()).reduce(Add::add);
                sum.unwrap_or_else(|| Self::zero($crate::operators::only_field()))
            }
        }

        impl<F: Field, T: Borrow<Self>> Product<T> for $element<F> {
            fn product<I: Iterator<Item = T>>(factors: I) -> Self {
                let product = factors.map(|factor| *factor.borrow()).reduce(Mul::mul);
                product.unwrap_or_else(|| Self::one($crate::operators::only_field()))
            }
        }

        impl<L: Lanes> Zeroize for $element<L> {
            #[inline(never)]
            fn zeroize(&mut self) {
                self.raw.zeroize();
            }
        }

        impl<L: Lanes> fmt::Debug for $element<L> {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                for lane in 0..L::COUNT {
                    write!(formatter, "{}{}", if lane == 0 { "" } else { " | " }, self.lane(lane))?;
                }
                Ok(())
            }
        }
    };
}

pub(crate) use {binary, element};
