//! The canonical spelling of values, requests and answers.
//!
//! `Display` on a value gives what pastes into Sage or PARI/GP. [`Json`] gives its form in a
//! request or an answer, where numbers are strings.

use std::fmt::{Display, Formatter, Result};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use root_extract::group::Over;

use crate::answer::{Answer, Outcome};
use crate::request::{
    Combination, Curve, CurveSpec, Element, Field, GroupSpec, Id, Member, Operation, Point,
    Request, Scalar,
};
use crate::roots::Roots;

impl Display for Element {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        linear(f, &self.imaginary, 'i', &self.real)
    }
}

/// Writes `slope*variable + constant`, without zero terms or a factor 1.
fn linear(f: &mut Formatter<'_>, slope: &BigUint, variable: char, constant: &BigUint) -> Result {
    if slope.is_zero() {
        return write!(f, "{constant}");
    }
    if !slope.is_one() {
        write!(f, "{slope}*")?;
    }
    if constant.is_zero() { write!(f, "{variable}") } else { write!(f, "{variable} + {constant}") }
}

impl Display for Point {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Infinity => f.write_str("O"),
            Self::Affine([x, y]) => write!(f, "[{x}, {y}]"),
            Self::Abscissa(_) | Self::OfPair { .. } => self.json(f),
        }
    }
}

impl Display for Member {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Point(point) => point.fmt(f),
            Self::Vector(coordinates) => list(f, coordinates, Display::fmt),
        }
    }
}

impl Display for Scalar {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.modulus {
            Some(modulus) => write!(f, "Mod({}, {modulus})", self.value),
            None => self.value.fmt(f),
        }
    }
}

fn list<T>(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(T, &mut Formatter<'_>) -> Result,
) -> Result {
    f.write_str("[")?;
    for (index, item) in items.into_iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        write(item, f)?;
    }
    f.write_str("]")
}

/// A value with a canonical JSON form.
trait Json {
    fn json(&self, f: &mut Formatter<'_>) -> Result;
}

/// A value whose JSON form is its `Display` form in quotes, with nothing to escape.
trait Quoted: Display {}
impl Quoted for BigUint {}
impl Quoted for Scalar {}
impl Quoted for Element {}
impl Quoted for Factored<'_> {}

impl<T: Quoted> Json for T {
    fn json(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "\"{self}\"")
    }
}

impl Json for str {
    fn json(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{}", serde_json::Value::from(self))
    }
}

impl<T: Json> Json for [T] {
    fn json(&self, f: &mut Formatter<'_>) -> Result {
        list(f, self, T::json)
    }
}

impl Json for Point {
    fn json(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Infinity => f.write_str("\"O\""),
            Self::Affine(coordinates) => coordinates.json(f),
            Self::Abscissa(x) => write!(f, "{{\"x\": \"{x}\"}}"),
            Self::OfPair { abscissas, .. } => {
                f.write_str("{\"x\": ")?;
                abscissas.json(f)?;
                f.write_str("}")
            }
        }
    }
}

impl Json for Member {
    fn json(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Point(point) => point.json(f),
            Self::Vector(coordinates) => coordinates.json(f),
        }
    }
}

impl Json for Roots {
    fn json(&self, f: &mut Formatter<'_>) -> Result {
        list(f, self.iter(), |root, f| root.json(f))
    }
}

/// The curve of a group: as an equation if its field was printed, and otherwise by its coefficients.
impl Json for CurveSpec {
    fn json(&self, f: &mut Formatter<'_>) -> Result {
        if self.is_printed_over_fp {
            let equation = match &self.curve {
                Curve::Montgomery([a, b]) => format!("({b})*y^2 = x^3 + ({a})*x^2 + x"),
                Curve::Weierstrass([a1, a2, a3, a4, a6]) => {
                    format!("y^2 + ({a1})*x*y + ({a3})*y = x^3 + ({a2})*x^2 + ({a4})*x + {a6}")
                }
            };
            return write!(f, "\"{equation} over GF({})\"", self.field.p);
        }
        let (model, coefficients) = match &self.curve {
            Curve::Montgomery(ab) => ("montgomery", &ab[..if ab[1].is_one() { 1 } else { 2 }]),
            Curve::Weierstrass(a) => {
                let is_short = a[..3].iter().all(Element::is_zero);
                ("weierstrass", &a[if is_short { 3 } else { 0 }..])
            }
        };
        write!(f, "{{\"{model}\": ")?;
        coefficients.json(f)?;
        f.write_str("}")
    }
}

impl Json for Combination {
    fn json(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str("{\"point\": ")?;
        self.point.json(f)?;
        entry(f, "coefficients", self.coefficients.as_slice())?;
        f.write_str("}")
    }
}

/// Writes a key that is not the first of its object, and its value.
fn entry(f: &mut Formatter<'_>, key: &str, value: &(impl Json + ?Sized)) -> Result {
    write!(f, ", \"{key}\": ")?;
    value.json(f)
}

/// Opens a request or an answer: its `id`, if any, then the key that says what it is.
fn open(f: &mut Formatter<'_>, id: Option<&Id>, key: &str, word: &str) -> Result {
    match id {
        Some(id) => write!(f, "{{\"id\": {}, \"{key}\": \"{word}\"", id.as_json()),
        None => write!(f, "{{\"{key}\": \"{word}\""),
    }
}

impl Display for Answer {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        open(f, self.id.as_ref(), "status", self.outcome.status().as_str())?;
        match &self.outcome {
            Outcome::Solution(basis) => entry(f, "basis", basis.as_slice()),
            Outcome::Basis { basis, orders } => {
                entry(f, "basis", basis.as_slice())?;
                entry(f, "orders", orders.as_slice())
            }
            Outcome::Root(root) => entry(f, "root", root),
            Outcome::Roots(roots) => entry(f, "roots", roots),
            Outcome::Coefficients(logs) => entry(f, "coefficients", logs.as_slice()),
            Outcome::Order(order) => entry(f, "order", order),
            Outcome::Value(value) => entry(f, "value", value),
            Outcome::NoSolution(reason) => entry(f, "message", reason.as_str()),
            Outcome::Error(error) => {
                entry(f, "code", error.code.as_str())?;
                entry(f, "message", error.to_string().as_str())
            }
        }?;
        if !self.steps.is_empty() {
            f.write_str(", \"steps\": ")?;
            list(f, &self.steps, |step, f| step.as_str().json(f))?;
        }
        f.write_str("}")
    }
}

/// An order as a product of powers of the hints, so that reading it back keeps them.
struct Factored<'a> {
    order: &'a BigUint,
    hints: &'a [BigUint],
}

impl Display for Factored<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let mut rest = self.order.clone();
        let mut factors = Vec::new();
        for hint in self.hints.iter().filter(|hint| hint.bits() > 1) {
            let mut exponent = 0;
            while !rest.is_zero() && rest.is_multiple_of(hint) {
                rest /= hint;
                exponent += 1;
            }
            match exponent {
                0 => {}
                1 => factors.push(hint.to_string()),
                _ => factors.push(format!("{hint}^{exponent}")),
            }
        }
        if factors.is_empty() || !rest.is_one() {
            factors.push(rest.to_string());
        }
        f.write_str(&factors.join("*"))
    }
}

impl Display for Request {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let hints = &self.factor_hints;
        open(f, self.id.as_ref(), "op", self.operation.kind().name())?;
        match &self.group {
            GroupSpec::Curve(spec) => {
                // Over Fp, `i` is not read as the root of x² + 1 unless the modulus says so.
                let names_modulus = !spec.field.has_default_modulus()
                    || spec.over == Some(Over::Fp) && !self.is_all_in_fp();
                entry(f, "p", &spec.field.p)?;
                if names_modulus {
                    modulus_entry(f, &spec.field)?;
                }
                entry(f, "curve", spec)?;
                if let Some(over) = spec.over {
                    entry(f, "over", if over == Over::Fp { "Fp" } else { "Fp2" })?;
                }
                if let Some(order) = &spec.cardinality {
                    entry(f, "cardinality", &Factored { order, hints })?;
                }
                if let Some(order) = &spec.torsion {
                    entry(f, "torsion", &Factored { order, hints })?;
                }
            }
            GroupSpec::Cyclic(orders) => {
                f.write_str(", \"cyclic\": ")?;
                list(f, orders, |order, f| Factored { order, hints }.json(f))?;
            }
        }
        operands(f, &self.operation)?;
        f.write_str("}")
    }
}

fn modulus_entry(f: &mut Formatter<'_>, Field { c0, c1, .. }: &Field) -> Result {
    f.write_str(", \"modulus\": \"x^2 + ")?;
    linear(f, c1, 'x', c0)?;
    f.write_str("\"")
}

fn operands(f: &mut Formatter<'_>, operation: &Operation) -> Result {
    let members = |f: &mut Formatter<'_>, key, members: &[Member]| match members {
        // Three abscissas stand for both points of their pair.
        [pair @ Member::Point(Point::OfPair { .. }), _] => entry(f, key, pair),
        _ => entry(f, key, members),
    };
    match operation {
        Operation::Solve { equations } => entry(f, "equations", equations.as_slice()),
        Operation::Root { point, k } => {
            entry(f, "point", point)?;
            entry(f, "k", k)
        }
        Operation::AllRoots { point, k } => {
            entry(f, "point", point)?;
            entry(f, "k", k)?;
            f.write_str(", \"all\": true")
        }
        Operation::LogInSpan { point, generators } => {
            entry(f, "point", point)?;
            members(f, "generators", generators)
        }
        Operation::Dlog { point, basis } => {
            entry(f, "point", point)?;
            members(f, "basis", basis)
        }
        Operation::Basis { point: None } => Ok(()),
        Operation::Basis { point: Some(point) } | Operation::Order { point } => {
            entry(f, "point", point)
        }
        Operation::Weil { points } | Operation::Tate { points } => members(f, "points", points),
    }
}
