//! What a request says, with every spelling of a value reduced to one.
//!
//! Nothing here is checked: a request may have a composite p, or too few coefficients for its
//! group. The engine finds that out when it resolves the request.

use num_bigint::{BigInt, BigUint};
use root_extract::group::Over;

use crate::error::Error;
use crate::integer::bytes_of;

/// A question about one group. It displays as a line of JSON that reads back as the same question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// What the answer repeats.
    #[doc(hidden)]
    pub id: Option<Id>,
    /// The group.
    pub group: GroupSpec,
    /// What to compute in it.
    pub operation: Operation,
    /// Numbers that help to factor the group's exponent. They need not be prime, nor divide it. A
    /// parsed request has the factors that were written out: for `5*2^248 - 1`, 2 and 5.
    pub factor_hints: Vec<BigUint>,
}

impl Request {
    /// A request without factor hints.
    pub fn new(group: GroupSpec, operation: Operation) -> Self {
        Self { id: None, group, operation, factor_hints: Vec::new() }
    }

    /// The memory that its operands and hints take.
    pub(crate) fn bytes(&self) -> usize {
        let scalars: Vec<_> = match &self.operation {
            Operation::Solve { equations } => {
                equations.iter().flat_map(|equation| &equation.coefficients).collect()
            }
            Operation::Root { k, .. } | Operation::AllRoots { k, .. } => vec![k],
            _ => Vec::new(),
        };
        bytes_of(self.operation.members().into_iter().flat_map(Member::integers))
            + bytes_of(scalars.iter().map(|scalar| scalar.value.magnitude()))
            + bytes_of(scalars.iter().flat_map(|scalar| &scalar.modulus))
            + bytes_of(&self.factor_hints)
    }

    /// Whether it means Fp2 only because it names no field, while it could be asked over Fp.
    #[doc(hidden)]
    pub fn may_mean_fp(&self) -> bool {
        let GroupSpec::Curve(spec) = &self.group else { return false };
        spec.over.is_none()
            && !spec.is_printed_over_fp
            && !self.operation.kind().is_pairing()
            && self.is_all_in_fp()
            // An abscissa in Fp may have its ordinate outside.
            && self.operation.members().into_iter().all(|member| {
                matches!(member, Member::Point(Point::Infinity | Point::Affine(_)))
            })
    }

    /// Whether it is on a curve whose coefficients and points are all in Fp.
    pub(crate) fn is_all_in_fp(&self) -> bool {
        let is_in_fp = |member: &Member| matches!(member, Member::Point(point) if point.is_in_fp());
        matches!(&self.group, GroupSpec::Curve(spec) if spec.curve.coefficients().all(Element::is_in_fp))
            && self.operation.members().into_iter().all(is_in_fp)
    }
}

/// The `id` of a request: any JSON value, kept as it was written but on one line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Id(pub(crate) Box<str>);

impl Id {
    /// The id that is the JSON string of `text`.
    pub fn from_text(text: &str) -> Self {
        Self(serde_json::Value::from(text).to_string().into())
    }

    /// The id as JSON.
    pub fn as_json(&self) -> &str {
        &self.0
    }
}

/// The description of a group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "the large variant is the common one")]
pub enum GroupSpec {
    /// Points of a curve.
    Curve(CurveSpec),
    /// Z/n₁ × … × Z/n_k, for these orders.
    Cyclic(Vec<BigUint>),
}

/// The description of a group of points. Its fields are the manual's keys of the same names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CurveSpec {
    /// The field that the coefficients and coordinates are written in.
    pub field: Field,
    /// E.
    pub curve: Curve,
    /// N, for the points that N kills; `None` for all the points.
    pub torsion: Option<BigUint>,
    /// The field of the points. Without this or `cardinality`, E must have (p ± 1)² points over Fp2.
    pub over: Option<Over>,
    /// The number of points over that field.
    pub cardinality: Option<BigUint>,
    /// Whether the curve's text ends in a field of size p, with no modulus and no value outside it.
    pub(crate) is_printed_over_fp: bool,
}

impl CurveSpec {
    /// All the points of a curve that has (p ± 1)² of them over Fp2.
    pub fn new(field: Field, curve: Curve) -> Self {
        Self {
            field,
            curve,
            torsion: None,
            over: None,
            cardinality: None,
            is_printed_over_fp: false,
        }
    }
}

/// Fp\[i\] / (i² + c1·i + c0), which is not yet known to be a field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub(crate) p: BigUint,
    pub(crate) c0: BigUint,
    pub(crate) c1: BigUint,
}

impl Field {
    /// The field of a request without a `modulus`: Fp(i) with i² = −1, or just Fp for points that
    /// are [over](CurveSpec::over) it.
    pub fn new(p: BigUint) -> Self {
        Self::quadratic(p, 1u8.into(), BigUint::ZERO)
    }

    /// Fp\[i\] / (i² + c1·i + c0), for c0 and c1 below p.
    pub fn quadratic(p: BigUint, c0: BigUint, c1: BigUint) -> Self {
        Self { p, c0, c1 }
    }

    pub(crate) fn has_default_modulus(&self) -> bool {
        self.c0.bits() == 1 && self.c1.bits() == 0
    }
}

/// A field element, as a polynomial in the root i of the modulus. It displays as `5*i + 3`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Element {
    pub(crate) real: BigUint,
    pub(crate) imaginary: BigUint,
}

impl Element {
    /// The element `imaginary·i + real`, for parts below p.
    pub fn new(real: impl Into<BigUint>, imaginary: impl Into<BigUint>) -> Self {
        Self { real: real.into(), imaginary: imaginary.into() }
    }

    /// The coefficients of 1, i, and so on. The last ones may be zero.
    pub fn coefficients(&self) -> impl Iterator<Item = &BigUint> {
        [&self.real, &self.imaginary].into_iter()
    }

    pub(crate) fn one() -> Self {
        Self::new(1u8, 0u8)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.real.bits() == 0 && self.is_in_fp()
    }

    pub(crate) fn is_one(&self) -> bool {
        self.real.bits() == 1 && self.is_in_fp()
    }

    pub(crate) fn is_in_fp(&self) -> bool {
        self.imaginary.bits() == 0
    }
}

/// A curve, in the model that its points are written in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Curve {
    /// By² = x³ + Ax² + x, for `[A, B]`.
    Montgomery([Element; 2]),
    /// y² + a1·xy + a3·y = x³ + a2·x² + a4·x + a6, for `[a1, a2, a3, a4, a6]`.
    Weierstrass([Element; 5]),
}

impl Curve {
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &Element> {
        match self {
            Self::Montgomery(coefficients) => coefficients.iter(),
            Self::Weierstrass(coefficients) => coefficients.iter(),
        }
    }
}

/// A point, which is not yet known to be on the curve.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Point {
    /// O.
    Infinity,
    /// `[x, y]`.
    Affine([Element; 2]),
    /// The point that the curve lifts this x to. No answer has one.
    Abscissa(Element),
    /// P or Q, of the pair that has the given x(P), x(Q) and x(P − Q).
    #[doc(hidden)]
    OfPair { abscissas: Box<[Element; 3]>, is_second: bool },
}

impl Point {
    /// The coordinates that were given.
    pub(crate) fn coordinates(&self) -> &[Element] {
        match self {
            Self::Infinity => &[],
            Self::Affine(coordinates) => coordinates,
            Self::Abscissa(x) => std::slice::from_ref(x),
            Self::OfPair { abscissas, .. } => &**abscissas,
        }
    }

    pub(crate) fn is_in_fp(&self) -> bool {
        self.coordinates().iter().all(Element::is_in_fp)
    }
}

/// An element of a group. It displays as people write it, without JSON's quotes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Member {
    /// Of a curve.
    Point(Point),
    /// Of a product of cyclic groups: one coordinate for each factor, below its order.
    Vector(Vec<BigUint>),
}

impl Member {
    /// The coordinates of a vector, or the coefficients of a point's coordinates.
    pub(crate) fn integers(&self) -> Vec<&BigUint> {
        match self {
            Self::Point(point) => {
                point.coordinates().iter().flat_map(Element::coefficients).collect()
            }
            Self::Vector(coordinates) => coordinates.iter().collect(),
        }
    }
}

/// A coefficient or a divisor: any integer, or PARI's `Mod(a, n)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scalar {
    pub(crate) value: BigInt,
    /// The n of a residue.
    pub(crate) modulus: Option<BigUint>,
}

impl Scalar {
    /// `value` modulo `modulus`. It is refused unless all such integers act alike on the group.
    pub fn residue(value: BigInt, modulus: BigUint) -> Self {
        Self { value, modulus: Some(modulus) }
    }
}

impl From<BigInt> for Scalar {
    fn from(value: BigInt) -> Self {
        Self { value, modulus: None }
    }
}

/// One equation of `solve`: a point, and the coefficients that it is to have in the basis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Combination {
    /// The left side.
    pub point: Member,
    /// As many as the group's rank.
    pub coefficients: Vec<Scalar>,
}

impl Combination {
    /// `point` = Σ `coefficients[j]`·P_j, for the unknown basis P.
    pub fn new(point: Member, coefficients: Vec<Scalar>) -> Self {
        Self { point, coefficients }
    }
}

/// What to compute.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Find a basis that satisfies every equation.
    Solve {
        /// One or more.
        equations: Vec<Combination>,
    },
    /// Find R with k·R = point.
    Root {
        /// The element to divide.
        point: Member,
        /// The divisor.
        k: Scalar,
    },
    /// Find every R with k·R = point.
    AllRoots {
        /// The element to divide.
        point: Member,
        /// The divisor.
        k: Scalar,
    },
    /// Find the coordinates of an element.
    Dlog {
        /// The element.
        point: Member,
        /// As many elements as the group's rank.
        basis: Vec<Member>,
    },
    /// Write an element as a combination of any others.
    LogInSpan {
        /// The element.
        point: Member,
        /// The others, which may be dependent.
        generators: Vec<Member>,
    },
    /// Find a basis, and the orders of its elements.
    Basis {
        /// The element that the basis must start with.
        point: Option<Member>,
    },
    /// Find the order of an element.
    Order {
        /// The element.
        point: Member,
    },
    /// Evaluate the Weil pairing.
    Weil {
        /// P and Q.
        points: [Member; 2],
    },
    /// Evaluate the reduced Tate pairing.
    Tate {
        /// P and Q.
        points: [Member; 2],
    },
}

impl Operation {
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Solve { .. } => Kind::Solve,
            Self::Root { .. } => Kind::Root,
            Self::AllRoots { .. } => Kind::AllRoots,
            Self::Dlog { .. } => Kind::Dlog,
            Self::LogInSpan { .. } => Kind::LogInSpan,
            Self::Basis { .. } => Kind::Basis,
            Self::Order { .. } => Kind::Order,
            Self::Weil { .. } => Kind::Weil,
            Self::Tate { .. } => Kind::Tate,
        }
    }

    /// The elements, in the order of the keys.
    pub(crate) fn members(&self) -> Vec<&Member> {
        match self {
            Self::Solve { equations } => equations.iter().map(|equation| &equation.point).collect(),
            Self::Root { point, .. } | Self::AllRoots { point, .. } | Self::Order { point } => {
                vec![point]
            }
            Self::Dlog { point, basis: others } | Self::LogInSpan { point, generators: others } => {
                [point].into_iter().chain(others).collect()
            }
            Self::Basis { point } => point.iter().collect(),
            Self::Weil { points } | Self::Tate { points } => points.iter().collect(),
        }
    }

    /// Puts an error under the key of the element at `index` of the [members](Self::members).
    pub(crate) fn locate(&self, index: usize, error: Error) -> Error {
        match (self.kind(), index) {
            (Kind::Solve, _) => error.in_key("point").in_item(index).in_key("equations"),
            (Kind::Dlog, 1..) => error.in_item(index - 1).in_key("basis"),
            (Kind::LogInSpan, 1..) => error.in_item(index - 1).in_key("generators"),
            (Kind::Weil | Kind::Tate, _) => error.in_item(index).in_key("points"),
            _ => error.in_key("point"),
        }
    }
}

/// An operation without its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Solve,
    Root,
    AllRoots,
    Dlog,
    LogInSpan,
    Basis,
    Order,
    Weil,
    Tate,
}

impl Kind {
    /// The request's `op`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::Root | Self::AllRoots => "root",
            Self::Dlog | Self::LogInSpan => "dlog",
            Self::Basis => "basis",
            Self::Order => "order",
            Self::Weil => "weil",
            Self::Tate => "tate",
        }
    }

    pub(crate) fn is_pairing(self) -> bool {
        matches!(self, Self::Weil | Self::Tate)
    }
}
