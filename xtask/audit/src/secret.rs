//! Makes inputs secret, and sees whether outputs are.
//!
//! Elements, residues and points also hold their public field, ring or curve, so none of them is
//! marked or inspected as a block of memory.

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::hint::black_box;

use fp2::crypto_bigint::Uint;
use fp2::{Field, Fp, Fp2};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, TryRng};
use root_extract::{Equation, EquationSteps, Steps, group};
use ss_curve::{Curve, Point, Supersingular, XBasis, XPoint};
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, CtOption};
use zle_arith::{Matrix, Natural, Residue, SmithForm};

use crate::{fixture, valgrind};

/// The same value with every byte secret.
pub fn hide<T: Copy>(mut value: T) -> T {
    valgrind::make_undefined(&mut value);
    value
}

pub fn hide_choice(condition: bool) -> Choice {
    Choice::from(hide(u8::from(condition)))
}

pub fn hide_element<F: Field>(mut element: Fp2<F>) -> Fp2<F> {
    valgrind::make_undefined(element.raw_mut());
    element
}

/// The same point, with secret coordinates and a secret flag for O.
pub fn hide_point<F: Field>(curve: &Curve<F>, point: &Point<F>) -> Point<F> {
    let mut affine = *curve.unwrap(point).unwrap();
    (affine.x, affine.y) = (hide_element(affine.x), hide_element(affine.y));
    affine.is_identity = hide(affine.is_identity);
    curve.wrap(affine)
}

pub fn hide_equation<F: Field>(curve: &Curve<F>, equation: &Equation<F>) -> Equation<F> {
    let [m, n] = hide(equation.coefficients);
    Equation::new(hide_point(curve, &equation.point), m, n)
}

/// A generator whose output is secret.
pub struct SecretRng(ChaCha8Rng);

impl SecretRng {
    pub fn new() -> Self {
        Self(fixture::rng())
    }
}

impl TryRng for SecretRng {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(hide(self.0.next_u32()))
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(hide(self.0.next_u64()))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.fill_bytes(bytes);
        bytes.iter_mut().for_each(valgrind::make_undefined);
        Ok(())
    }
}

/// An output.
pub trait Observe {
    /// For each of its parts, whether that depends on a secret.
    fn secrecy(&self) -> Vec<bool>;
}

macro_rules! observe {
    ($([$($generics:tt)*] $kind:ty, |$value:ident| $secrecy:expr;)+) => {$(
        impl<$($generics)*> Observe for $kind {
            fn secrecy(&self) -> Vec<bool> {
                let $value: &Self = self;
                $secrecy
            }
        }
    )+};
}

fn plain<T>(value: &T) -> Vec<bool> {
    vec![valgrind::is_undefined(value)]
}

/// Comparing a value with itself reads all that is secret in it, and no padding.
fn compared<T: ConstantTimeEq>(value: &T) -> Vec<bool> {
    value.ct_eq(black_box(value)).secrecy()
}

fn each<'a, T: Observe + 'a>(values: impl IntoIterator<Item = &'a T>) -> Vec<bool> {
    values.into_iter().flat_map(T::secrecy).collect()
}

observe! {
    [] bool, |value| plain(value);
    [] u8, |value| plain(value);
    [] u32, |value| plain(value);
    [] u64, |value| plain(value);
    [] Choice, |choice| plain(&choice.unwrap_u8());
    [const N: usize] Uint<N>, |integer| plain(integer);
    [U: Natural] Residue<'_, U>, |residue| plain(&residue.value());
    [U: Natural] Matrix<'_, U>, |matrix| each((0..matrix.rows()).flat_map(|row| matrix.row(row)));
    [U: Natural] SmithForm<'_, U>,
        |form| [form.left().secrecy(), each(form.valuations()), form.right().secrecy()].concat();
    [F: Field] Fp<F>, |element| compared(element);
    [F: Field] Fp2<F>, |element| compared(element);
    [F: Field] Point<F>, |point| compared(point);
    [F: Field] XPoint<F>, |point| compared(point);
    [F: Field] XBasis<F>, |basis| each([&basis.p, &basis.q, &basis.difference]);
    [F: Field] Equation<F>,
        |equation| [equation.point.secrecy(), plain(&equation.coefficients)].concat();
    [E: Observe, U: Observe] group::Equation<E, U>,
        |equation| [equation.point.secrecy(), equation.coefficients.secrecy()].concat();
    [F: Field] EquationSteps<F>, |steps| {
        [each([&steps.order_exponent, &steps.valuation]), plain(&steps.log), each(&steps.root)].concat()
    };
    [F: Field] Steps<F>, |steps| {
        [each(&steps.equations), each(&steps.smith_valuations), steps.solution.secrecy()].concat()
    };
    [F: Field] Supersingular<F>, |curve| curve.curve().j_invariant().secrecy();
    [T] CtOption<T>, |option| option.is_some().secrecy();
    [T: Observe, const N: usize] [T; N], |array| each(array);
    [T: Observe] Vec<T>, |list| each(list);
    [A: Observe, B: Observe] (A, B), |pair| [pair.0.secrecy(), pair.1.secrecy()].concat();
    [T: Observe, E] Result<T, E>, |result| result.as_ref().map_or(vec![false], T::secrecy);
}

/// The rows of `subtle`'s two traits, for two secrets of the type `name`.
pub fn check_subtle<T>(name: &str, a: T, b: T)
where
    T: Observe + ConditionallySelectable + ConstantTimeEq,
{
    let check = |method, output: &dyn Observe| {
        crate::report::check(&format!("{name}::{method}"), output);
    };
    let (mut c, mut d): (T, T) = (a, b);
    check("ct_eq", &a.ct_eq(&b));
    check("ct_ne", &a.ct_ne(&b));
    check("conditional_select", &T::conditional_select(&a, &b, hide_choice(true)));
    c.conditional_assign(&b, hide_choice(false));
    check("conditional_assign", &c);
    T::conditional_swap(&mut c, &mut d, hide_choice(true));
    check("conditional_swap", &[c, d]);
}

/// What a value gives a hasher, added up.
pub fn hashed(value: &impl Hash) -> u64 {
    struct Sum(u64);

    impl Hasher for Sum {
        fn write(&mut self, bytes: &[u8]) {
            self.0 = bytes.iter().fold(self.0, |sum, &byte| sum.wrapping_add(byte.into()));
        }

        fn finish(&self) -> u64 {
            self.0
        }
    }

    let mut sum = Sum(0);
    value.hash(&mut sum);
    sum.finish()
}

/// The row of a function that writes `length` bytes, and those bytes.
pub fn encoded<E: std::fmt::Debug>(
    function: &str,
    length: usize,
    encode: impl FnOnce(&mut [u8]) -> Result<(), E>,
) -> Vec<u8> {
    let mut bytes = vec![0; length];
    encode(&mut bytes).unwrap();
    crate::report::check(function, &hashed(&bytes));
    bytes
}
