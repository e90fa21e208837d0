//! Elements of Z/ℓ^e: the ring operations and the inverse.

use core::borrow::Borrow;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::iter::{Product, Sum};
use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, CtOption};
use zeroize::Zeroize;

use crate::ring::{Kind, low_product};
use crate::{Natural, Ring, words};

/// A secret element of a [`Ring`]. `Debug` prints it.
///
/// # Panics
///
/// Arithmetic, `ct_eq` and selection panic on residues of different rings. `sum` and `product` panic
/// on no residues at all, which have no ring: `fold` from [`Ring::zero`] or [`Ring::one`] does not.
#[derive(Clone, Copy)]
pub struct Residue<'r, U> {
    pub(crate) ring: &'r Ring<U>,
    pub(crate) value: U,
}

impl<'r, U: Natural> Residue<'r, U> {
    /// The ring that this belongs to.
    pub fn ring(&self) -> &'r Ring<U> {
        self.ring
    }

    /// The representative in [0, ℓ^e).
    pub fn value(&self) -> U {
        self.value
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> Choice {
        words::is_zero(&self.value.words()[..self.ring.span()])
    }

    /// Whether ℓ does not divide this.
    pub fn is_unit(&self) -> Choice {
        match &self.ring.kind {
            Kind::Binary { .. } => Choice::from((self.value.words()[0] & 1) as u8),
            Kind::Odd(odd) => {
                let quotient = low_product(&self.value, &odd.prime_inverse, self.ring.length());
                !words::less(&quotient.words()[..self.ring.length()], odd.previous_power.words())
            }
        }
    }

    /// The inverse, if this is a unit.
    ///
    /// If x·y = 1 modulo ℓ^k then x·y·(2 − x·y) = 1 modulo ℓ^2k: an inverse modulo ℓ lifts in
    /// log e steps.
    pub fn invert(&self) -> CtOption<Self> {
        let ring = self.ring;
        let (mut inverse, mut precision) = match ring.kind {
            Kind::Binary { .. } => {
                (ring.residue(&U::from(words::invert_word(self.value.words()[0]))), 64)
            }
            Kind::Odd(_) => (self.fermat_inverse(), 1),
        };
        let two = ring.one() + ring.one();
        while precision < ring.exponent() {
            inverse *= two - *self * inverse;
            precision *= 2;
        }
        CtOption::new(inverse, self.is_unit())
    }

    /// x^(ℓ−2), which inverts x modulo an odd ℓ.
    fn fermat_inverse(&self) -> Self {
        let exponent = self.ring.prime() - 2;
        (0..exponent.ilog2()).rev().fold(*self, |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * *self } else { power * power }
        })
    }

    #[inline]
    #[track_caller]
    fn common_ring(&self, other: &Self) -> &'r Ring<U> {
        assert!(self.ring == other.ring, "residues of different rings");
        self.ring
    }
}

impl<U: Natural> AddAssign for Residue<'_, U> {
    fn add_assign(&mut self, other: Self) {
        let ring = self.common_ring(&other);
        let sum = &mut self.value.words_mut()[..ring.span()];
        words::add_mod(sum, other.value.words(), ring.modulus().words());
    }
}

impl<U: Natural> SubAssign for Residue<'_, U> {
    fn sub_assign(&mut self, other: Self) {
        let ring = self.common_ring(&other);
        let difference = &mut self.value.words_mut()[..ring.span()];
        words::sub_mod(difference, other.value.words(), ring.modulus().words());
    }
}

impl<U: Natural> MulAssign for Residue<'_, U> {
    #[inline]
    fn mul_assign(&mut self, other: Self) {
        self.value = self.common_ring(&other).product(&self.value, &other.value);
    }
}

/// The operator on values and references, from its assignment.
macro_rules! operators {
    ($($operator:ident::$method:ident, $assign:ident::$assign_method:ident;)+) => {$(
        impl<U: Natural> $assign<&Self> for Residue<'_, U> {
            #[inline]
            fn $assign_method(&mut self, other: &Self) {
                self.$assign_method(*other);
            }
        }

        operators!($operator::$method, $assign_method: Residue<'r, U>, Residue<'r, U>);
        operators!($operator::$method, $assign_method: Residue<'r, U>, &Residue<'r, U>);
        operators!($operator::$method, $assign_method: &Residue<'r, U>, Residue<'r, U>);
        operators!($operator::$method, $assign_method: &Residue<'r, U>, &Residue<'r, U>);
    )+};
    ($operator:ident::$method:ident, $assign_method:ident: $left:ty, $right:ty) => {
        impl<'r, U: Natural> $operator<$right> for $left {
            type Output = Residue<'r, U>;

            #[inline]
            fn $method(self, other: $right) -> Residue<'r, U> {
                let mut result: Residue<'r, U> = *self.borrow();
                result.$assign_method(other);
                result
            }
        }
    };
}

operators! {
    Add::add, AddAssign::add_assign;
    Sub::sub, SubAssign::sub_assign;
    Mul::mul, MulAssign::mul_assign;
}

const NO_RING: &str = "no residues at all have no ring";

impl<U: Natural, T: Borrow<Self>> Sum<T> for Residue<'_, U> {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.map(|term| *term.borrow()).reduce(Add::add).expect(NO_RING)
    }
}

impl<U: Natural, T: Borrow<Self>> Product<T> for Residue<'_, U> {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.map(|factor| *factor.borrow()).reduce(Mul::mul).expect(NO_RING)
    }
}

impl<'r, U: Natural> Neg for &Residue<'r, U> {
    type Output = Residue<'r, U>;

    #[inline]
    fn neg(self) -> Residue<'r, U> {
        -*self
    }
}

impl<U: Natural> Neg for Residue<'_, U> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.ring.zero() - self
    }
}

impl<U: Natural> ConstantTimeEq for Residue<'_, U> {
    fn ct_eq(&self, other: &Self) -> Choice {
        self.common_ring(other);
        self.value.ct_eq(&other.value)
    }
}

/// Compares in constant time, but the `bool` is public. Residues of different rings are unequal.
impl<U: Natural> PartialEq for Residue<'_, U> {
    fn eq(&self, other: &Self) -> bool {
        self.ring == other.ring && self.ct_eq(other).into()
    }
}

impl<U: Natural> Eq for Residue<'_, U> {}

impl<U: Natural> Hash for Residue<'_, U> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl<U: Natural> ConditionallySelectable for Residue<'_, U> {
    #[inline]
    fn conditional_select(a: &Self, b: &Self, choice: Choice) -> Self {
        let mut selected = *a;
        selected.conditional_assign(b, choice);
        selected
    }

    #[inline]
    fn conditional_assign(&mut self, other: &Self, choice: Choice) {
        let span = self.common_ring(other).span();
        for (word, other) in self.value.words_mut()[..span].iter_mut().zip(other.value.words()) {
            word.conditional_assign(other, choice);
        }
    }
}

impl<U: Natural> Zeroize for Residue<'_, U> {
    fn zeroize(&mut self) {
        self.value.zeroize();
    }
}

impl<U: Natural> fmt::Debug for Residue<'_, U> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} mod {}^{}", self.value, self.ring.prime(), self.ring.exponent())
    }
}
