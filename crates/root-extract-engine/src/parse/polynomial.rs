//! Polynomial expressions of low degree: a modulus, or the equation of a curve.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::algebra::Algebra;
use super::ring::Ring;
use crate::error::{Code, Error, Result};
use crate::request::Element;

/// The greatest total degree, at any step.
const DEGREE: u8 = 3;

/// The powers of x and of y in a term.
pub(super) type Monomial = (u8, u8);
const CONSTANT: Monomial = (0, 0);

/// The terms of a polynomial. None has the coefficient zero.
#[derive(Default)]
pub(super) struct Polynomial(BTreeMap<Monomial, Element>);

impl Polynomial {
    fn term(monomial: Monomial, coefficient: Element) -> Self {
        Self((!coefficient.is_zero()).then_some((monomial, coefficient)).into_iter().collect())
    }

    /// Removes a term, and returns its coefficient.
    pub(super) fn take(&mut self, monomial: Monomial) -> Element {
        self.0.remove(&monomial).unwrap_or_default()
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn is_constant(&self) -> bool {
        self.0.keys().all(|&monomial| monomial == CONSTANT)
    }
}

/// Which names are variables.
pub(super) enum Variables {
    /// The first name that comes, which is taken as x.
    AnyOne(OnceCell<String>),
    /// The two letters of this word, in either case. Any other name is the generator.
    Coordinates(&'static str),
}

pub(super) struct Polynomials<'a> {
    pub ring: &'a Ring<'a>,
    pub variables: Variables,
}

impl Polynomials<'_> {
    /// The error for a polynomial that is not of the form wanted.
    pub(super) fn wrong_form(&self) -> Error {
        match self.variables {
            Variables::AnyOne(_) => Error::new(
                Code::BadModulus,
                "a modulus is a monic quadratic in one variable, such as x^2 + 1: only Fp2 takes one, and \
                 fields of higher degree are not supported",
            ),
            Variables::Coordinates(_) => Error::syntax(
                "a curve is B*y^2 = x^3 + A*x^2 + x, or y^2 + a1*x*y + a3*y = x^3 + a2*x^2 + a4*x + a6",
            ),
        }
    }

    fn add_term(&self, sum: &mut Polynomial, monomial: Monomial, term: Element) -> Result<()> {
        self.ring.budget.spend(100)?;
        let coefficient = self.ring.add(sum.take(monomial), term)?;
        if !coefficient.is_zero() {
            sum.0.insert(monomial, coefficient);
        }
        Ok(())
    }

    fn product(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let mut product = Polynomial::default();
        for (&(a_x, a_y), left) in &a.0 {
            for (&(b_x, b_y), right) in &b.0 {
                if a_x + b_x + a_y + b_y > DEGREE {
                    return Err(self.wrong_form());
                }
                let term = self.ring.product(left, right)?;
                self.add_term(&mut product, (a_x + b_x, a_y + b_y), term)?;
            }
        }
        Ok(product)
    }
}

impl Algebra for Polynomials<'_> {
    type Value = Polynomial;

    fn number(&self, n: BigUint) -> Result<Polynomial> {
        Ok(Polynomial::term(CONSTANT, self.ring.number(n)?))
    }

    fn name(&self, name: &str) -> Result<Polynomial> {
        let monomial = match (&self.variables, name) {
            (Variables::AnyOne(first), _) if first.get_or_init(|| name.to_owned()) == name => {
                (1, 0)
            }
            (Variables::AnyOne(_), _) => return Err(self.wrong_form()),
            (Variables::Coordinates(xy), _) if name.eq_ignore_ascii_case(&xy[..1]) => (1, 0),
            (Variables::Coordinates(xy), _) if name.eq_ignore_ascii_case(&xy[1..]) => (0, 1),
            (Variables::Coordinates(xy), _) if name == *xy || name == xy.to_ascii_uppercase() => {
                (1, 1)
            }
            _ => return Ok(Polynomial::term(CONSTANT, self.ring.name(name)?)),
        };
        Ok(Polynomial::term(monomial, Element::one()))
    }

    fn negate(&self, mut a: Polynomial) -> Result<Polynomial> {
        for coefficient in a.0.values_mut() {
            *coefficient = self.ring.negate(std::mem::take(coefficient))?;
        }
        Ok(a)
    }

    fn add(&self, mut a: Polynomial, b: Polynomial) -> Result<Polynomial> {
        for (monomial, term) in b.0 {
            self.add_term(&mut a, monomial, term)?;
        }
        Ok(a)
    }

    fn multiply(&self, a: Polynomial, b: Polynomial) -> Result<Polynomial> {
        self.product(&a, &b)
    }

    fn divide(&self, a: Polynomial, b: Polynomial) -> Result<Polynomial> {
        self.product(&a, &self.power(b, &BigInt::from(-1))?)
    }

    fn power(&self, mut base: Polynomial, exponent: &BigInt) -> Result<Polynomial> {
        if base.is_constant() {
            return Ok(Polynomial::term(CONSTANT, self.ring.power(base.take(CONSTANT), exponent)?));
        }
        let count =
            exponent.to_u8().filter(|&count| count <= DEGREE).ok_or_else(|| self.wrong_form())?;
        let one = Polynomial::term(CONSTANT, Element::one());
        (0..count).try_fold(one, |power, _| self.product(&power, &base))
    }
}
