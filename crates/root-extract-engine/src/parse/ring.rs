//! Expressions in Fp\[i\] / (i² + c1·i + c0).
//!
//! Nothing here assumes that this ring is a field. The conjugate of a + b·i is (a − c1·b) − b·i,
//! their product is the norm, an integer, and an element is a unit exactly when its norm is.

use std::cell::{Cell, OnceCell};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::algebra::{Algebra, Scope};
use super::budget::{Budget, words};
use crate::error::{Code, Error, Excerpt, Result};
use crate::request::{Element, Field};

/// What a name in an element may mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Generator {
    /// Nothing: the value is in Fp.
    None,
    /// Nothing, since the request is over Fp and x² + 1 is reducible.
    OfMissingModulus,
    /// The root of x² + 1, if the name is `i` or `I`.
    OfDefaultModulus,
    /// The root of the modulus that the request gives.
    OfGivenModulus,
}

pub(super) struct Ring<'a> {
    pub field: &'a Field,
    pub budget: &'a Budget,
    pub generator: Generator,
    /// The first name that the request used for the generator.
    name: OnceCell<String>,
    /// Whether an error may be due to a composite p or a reducible modulus.
    pub is_suspect: Cell<bool>,
}

impl<'a> Ring<'a> {
    pub(super) fn new(field: &'a Field, budget: &'a Budget, generator: Generator) -> Self {
        Self { field, budget, generator, name: OnceCell::new(), is_suspect: Cell::new(false) }
    }

    pub(super) fn scope(&self) -> Scope<'a> {
        Scope { budget: self.budget, p: Some(&self.field.p) }
    }

    pub(super) fn has_generator(&self) -> bool {
        !matches!(self.generator, Generator::None | Generator::OfMissingModulus)
    }

    /// Runs `read` in Fp, where the generator is refused.
    pub(super) fn in_prime_field<T>(&self, read: impl FnOnce(&Ring) -> Result<T>) -> Result<T> {
        let ring = Ring::new(self.field, self.budget, Generator::None);
        read(&ring).inspect_err(|_| self.is_suspect.set(ring.is_suspect.get()))
    }

    /// Checks that `name` may mean the generator in this request.
    pub(super) fn claim_generator(&self, name: &str) -> Result<()> {
        let name = if name == "I" { "i" } else { name };
        let shown = Excerpt(name);
        let cause = match self.generator {
            Generator::None => {
                return Err(Error::syntax(format!("expected an integer, found `{shown}`")));
            }
            Generator::OfMissingModulus => {
                return Err(Error::syntax(format!(
                    "expected an element of Fp, found `{shown}`; for points over Fp2, add the key \
                     \"modulus\", with the polynomial that `{shown}` is a root of"
                )));
            }
            Generator::OfDefaultModulus if name != "i" => format!(
                "`{shown}` is the root of an unknown polynomial, since the default moduli of Sage, \
                 PARI and Magma are not x^2 + 1; add the key \"modulus\", with what F.modulus(), \
                 g.mod or DefiningPolynomial(F) prints"
            ),
            _ => match self.name.get_or_init(|| name.to_owned()) {
                first if first == name => return Ok(()),
                first => format!(
                    "the generator is called both `{}` and `{shown}`, which may be of different \
                     fields; use one name, for the root of the modulus",
                    Excerpt(first)
                ),
            },
        };
        Err(Error::new(Code::BadModulus, cause))
    }

    fn reduce(&self, n: BigUint) -> Result<BigUint> {
        if n < self.field.p {
            return Ok(n);
        }
        self.budget.spend_on_product(&n, &self.field.p)?;
        Ok(n % &self.field.p)
    }

    /// −n modulo p.
    fn opposite(&self, n: BigUint) -> BigUint {
        if n.is_zero() { n } else { &self.field.p - n }
    }

    /// a·b, not reduced.
    fn wide_product(&self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        if a.is_zero() || b.is_zero() {
            return Ok(BigUint::ZERO);
        }
        self.budget.spend_on_product(a, b)?;
        Ok(a * b)
    }

    pub(super) fn product(&self, a: &Element, b: &Element) -> Result<Element> {
        self.budget.spend(0)?;
        let times = |a, b| self.wide_product(a, b);
        // The term in i² is folded back by i² = −c1·i − c0.
        let minus_top = self.opposite(self.reduce(times(&a.imaginary, &b.imaginary)?)?);
        let cross = times(&a.real, &b.imaginary)? + times(&a.imaginary, &b.real)?;
        Ok(Element {
            real: self.reduce(times(&a.real, &b.real)? + times(&minus_top, &self.field.c0)?)?,
            imaginary: self.reduce(cross + times(&minus_top, &self.field.c1)?)?,
        })
    }

    pub(super) fn inverse(&self, a: &Element) -> Result<Element> {
        if a.is_one() {
            return Ok(Element::one());
        }
        let imaginary = self.opposite(a.imaginary.clone());
        let real = self.reduce(&a.real + self.wide_product(&imaginary, &self.field.c1)?)?;
        let conjugate = Element { real, imaginary };
        let norm = self.product(a, &conjugate)?.real;
        // Euclid's algorithm takes a step, on numbers of the size of p, for every bit or two.
        self.budget.spend((norm.bits() + 4) * (100 + 4 * words(&self.field.p)))?;
        match norm.modinv(&self.field.p) {
            Some(scale) => self.product(&conjugate, &Element::new(scale, 0u8)),
            None => {
                self.is_suspect.set(true);
                Err(if a.is_zero() {
                    Error::syntax("division by zero modulo p")
                } else if norm.is_zero() && !a.imaginary.is_zero() {
                    Error::new(Code::BadModulus, "the modulus is reducible, so this has no inverse")
                } else {
                    Error::new(Code::NotPrime, "p is composite, so this has no inverse")
                })
            }
        }
    }
}

impl Algebra for Ring<'_> {
    type Value = Element;

    fn number(&self, n: BigUint) -> Result<Element> {
        Ok(Element::new(self.reduce(n)?, BigUint::ZERO))
    }

    fn name(&self, name: &str) -> Result<Element> {
        self.claim_generator(name)?;
        Ok(Element::new(0u8, 1u8))
    }

    fn negate(&self, a: Element) -> Result<Element> {
        self.budget.spend(2 * words(&self.field.p))?;
        Ok(Element::new(self.opposite(a.real), self.opposite(a.imaginary)))
    }

    fn add(&self, a: Element, b: Element) -> Result<Element> {
        self.budget.spend(2 * words(&self.field.p))?;
        let reduce = |n| if n < self.field.p { n } else { n - &self.field.p };
        Ok(Element::new(reduce(a.real + b.real), reduce(a.imaginary + b.imaginary)))
    }

    fn multiply(&self, a: Element, b: Element) -> Result<Element> {
        self.product(&a, &b)
    }

    fn divide(&self, a: Element, b: Element) -> Result<Element> {
        self.product(&a, &self.inverse(&b)?)
    }

    fn power(&self, base: Element, exponent: &BigInt) -> Result<Element> {
        let base = if exponent.is_negative() { self.inverse(&base)? } else { base };
        let mut power = Element::one();
        for bit in (0..exponent.bits()).rev() {
            power = self.product(&power, &power)?;
            if exponent.magnitude().bit(bit) {
                power = self.product(&power, &base)?;
            }
        }
        Ok(power)
    }
}
