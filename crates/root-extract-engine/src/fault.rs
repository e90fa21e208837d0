//! The libraries' errors in the protocol's words.

use num_bigint::BigUint;
use num_integer::Integer;
use root_extract::group::LOG_PRIME_BITS_VARTIME;
use root_extract::{NoSolution, TooLarge, ph2d, ss_curve, weil};

use crate::error::{Code, Error};
use crate::request::{CurveSpec, GroupSpec, Kind, Member, Point, Request};
use crate::settings::Settings;

/// Why a request has no `ok` answer. It is worded once it is back in code that is not generic.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Worded(Error),
    Library(root_extract::Error),
    /// The element at this index of the operation is not on the curve.
    OffCurve(usize),
    /// The element at this index has a coordinate outside Fp, in a group over Fp.
    OutsideFp(usize),
    /// The element at this index is outside the torsion subgroup.
    Outside(usize),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Worded(error)
    }
}

impl From<root_extract::Error> for Fault {
    fn from(error: root_extract::Error) -> Self {
        Self::Library(error)
    }
}

impl From<ph2d::Error> for Fault {
    fn from(error: ph2d::Error) -> Self {
        let (code, key, cure) = match error {
            ph2d::Error::NotOverFp => {
                (Code::UnsupportedCurve, "curve", "; for its points, use \"over\": \"Fp2\"")
            }
            ph2d::Error::UnknownCardinality => (
                Code::UnsupportedCurve,
                "curve",
                " as `cardinality`: Sage's E.order(), or PARI's ellcard(E)",
            ),
            ph2d::Error::WrongCardinality => (
                Code::BadCardinality,
                "cardinality",
                "; count all of them, not a subgroup, and check `over`",
            ),
            ph2d::Error::UnknownStructure => {
                (Code::TooLarge, "curve", "; give a `torsion` that leaves it out")
            }
            _ => return Self::Library(error.into()),
        };
        Error::new(code, format!("{error}{cure}")).in_key(key).into()
    }
}

impl From<ss_curve::Error> for Fault {
    fn from(error: ss_curve::Error) -> Self {
        let (code, cause) = match error {
            ss_curve::Error::Singular => (Code::SingularCurve, "its discriminant is zero"),
            ss_curve::Error::UnsupportedOrder => (
                Code::UnsupportedCurve,
                "it has neither (p + 1)^2 nor (p - 1)^2 points over Fp2, so it is ordinary, or a \
                 quartic or sextic twist; check that `modulus` is the one it was written for. For any \
                 curve, add the key `over` (--over Fp, or Fp2), and in a large field `cardinality`",
            ),
            ss_curve::Error::NoKnownCurve => {
                let cause = format!("{error}, so a walk has nowhere to start");
                return Error::new(Code::Unsupported, cause).in_key("p").into();
            }
            _ => return Self::Library(error.into()),
        };
        Error::new(code, cause).in_key("curve").into()
    }
}

impl From<weil::Error> for Fault {
    fn from(error: weil::Error) -> Self {
        match error {
            weil::Error::NotInTorsion { index } => Self::Outside(index),
            other => Error::internal(other).into(),
        }
    }
}

impl Fault {
    /// The error of work that has no elements and no key of its own.
    pub(crate) fn into_error(self) -> Error {
        match self {
            Self::Worded(error) => error,
            other => Error::internal(format_args!("unexpected failure {other:?}")),
        }
    }

    /// The reason that there is no solution, if that is what this says.
    pub(crate) fn no_solution(&self, kind: Kind) -> Option<String> {
        match self {
            Self::Library(root_extract::Error::NoSolution(reason)) => {
                Some(no_solution(*reason, kind))
            }
            _ => None,
        }
    }

    /// The error, under the key of `request` that is at fault.
    pub(crate) fn into_error_of(self, request: &Request, settings: Settings) -> Error {
        use root_extract::Error as Library;
        let operation = &request.operation;
        match self {
            Self::OffCurve(index) => {
                let cause = match operation.members().get(index) {
                    Some(Member::Point(Point::Abscissa(_))) => {
                        "no point over the field has this x; it belongs to the curve's twist"
                    }
                    Some(Member::Point(Point::OfPair { .. })) => {
                        "no points P and Q of the curve have these as x(P), x(Q) and x(P - Q)"
                    }
                    _ => "the coordinates do not satisfy the curve's equation",
                };
                operation.locate(index, Error::new(Code::NotOnCurve, cause))
            }
            Self::OutsideFp(index) => {
                let cause = "a coordinate is outside Fp; for such points, use \"over\": \"Fp2\"";
                operation.locate(index, Error::new(Code::NotOnCurve, cause))
            }
            Self::Outside(index) => {
                let cause = "the point is on the curve, but its order does not divide `torsion`";
                operation.locate(index, Error::new(Code::NotInTorsion, cause))
            }
            Self::Library(Library::NotABasis) => {
                let cause = "these are dependent, or one of them does not have the order of its place \
                             in a basis; for such elements, use the key `generators`";
                Error::new(Code::NotABasis, cause).in_key("basis")
            }
            Self::Library(error @ Library::Unsupported { .. }) => {
                Error::new(Code::Unsupported, format!("{error}; run without --constant-time"))
                    .in_key("equations")
            }
            Self::Library(Library::TooLarge(limit)) => {
                let key = exponent_key(&request.group);
                Error::too_large(too_large(limit, key, operation.kind(), settings)).in_key(key)
            }
            other => other.into_error(),
        }
    }
}

pub(crate) fn needs_variable_time(key: &str) -> Fault {
    let cause = "this takes variable time, so run it without --constant-time";
    Error::new(Code::Unsupported, cause).in_key(key).into()
}

/// The key that states a group's exponent.
fn exponent_key(group: &GroupSpec) -> &'static str {
    match group {
        GroupSpec::Cyclic(_) => "cyclic",
        GroupSpec::Curve(CurveSpec { torsion: Some(_), .. }) => "torsion",
        GroupSpec::Curve(CurveSpec { cardinality: Some(_), .. }) => "cardinality",
        GroupSpec::Curve(CurveSpec { over: None, is_printed_over_fp: false, .. }) => "p",
        GroupSpec::Curve(_) => "curve",
    }
}

fn no_solution(reason: NoSolution, kind: Kind) -> String {
    match (reason, kind) {
        (NoSolution::Undisclosed, _) => "there is no solution; the reason is not computed with \
                                         --constant-time, so run without it to see why"
            .to_owned(),
        (NoSolution::WrongOrder { prime, found, needed, .. }, Kind::Basis) => format!(
            "point: its {prime}-part has order {prime}^{found}, but that of the first element of a \
             basis has order {prime}^{needed}"
        ),
        (NoSolution::WrongOrder { prime, equation, found, needed }, _) => format!(
            "equations[{equation}].point: its {prime}-part has order {prime}^{found}, but the \
             coefficients need order {prime}^{needed}"
        ),
        (NoSolution::BrokenRelation { prime, equation }, _) => format!(
            "equations[{equation}]: this contradicts the equations before it: at {prime}, their \
             coefficients satisfy a linear relation that their points do not"
        ),
        (_, Kind::Solve) => format!("equations: {reason}"),
        (_, Kind::Basis) => format!("point: no basis starts with it, as {reason}"),
        _ => format!("point: {reason}"),
    }
}

fn too_large(limit: TooLarge, key: &str, kind: Kind, settings: Settings) -> String {
    let limit_bits = settings.prime_bits();
    let cause = match limit {
        TooLarge::Unfactored { bits } if matches!(kind, Kind::Order | Kind::LogInSpan) => {
            format!(
                "the answer depends on a divisor of {bits} bits that could not be factored; if you know \
             its factors, write it as their product"
            )
        }
        TooLarge::Unfactored { bits } if settings.constant_time => format!(
            "a log or basis is needed at the primes of a divisor of {bits} bits, and they are all \
             past the limit of 2^{limit_bits}"
        ),
        TooLarge::Unfactored { bits } => format!(
            "the answer depends on the primes of a divisor of {bits} bits, in which none was found \
             below the limit of 2^{limit_bits}; if you know its factors, write it as their product"
        ),
        TooLarge::Prime { .. } | TooLarge::Search { .. } if !settings.constant_time => {
            format!("{limit}; if the points allow it, work in a subgroup without that prime")
        }
        other => other.to_string(),
    };
    let cure = match (key, kind) {
        (_, Kind::Order | Kind::LogInSpan) => String::new(),
        ("p", _) => {
            "; without `torsion` the group is all of E(Fp2), of exponent p + 1 or p - 1".into()
        }
        _ if settings.constant_time => {
            format!("; without --constant-time it is 2^{LOG_PRIME_BITS_VARTIME}")
        }
        _ => String::new(),
    };
    cause + &cure
}

/// Checks that N divides the curve's exponent p ± 1.
pub(crate) fn require_torsion(
    p: &BigUint,
    exponent: BigUint,
    torsion: &BigUint,
) -> Result<(), Error> {
    if exponent.is_multiple_of(torsion) {
        return Ok(());
    }
    let [sign, other_sign] = if exponent > *p { ['+', '-'] } else { ['-', '+'] };
    let mut cause =
        format!("this does not divide p {sign} 1, and the curve has (p {sign} 1)^2 points");
    if (p * 2u8 - &exponent).is_multiple_of(torsion) {
        cause +=
            &format!("; it divides p {other_sign} 1, so that torsion is on the quadratic twist");
    } else if exponent.gcd(torsion).bits() > 1 {
        cause += &format!("; its largest divisor that does is {}", exponent.gcd(torsion));
    }
    Err(Error::new(Code::BadTorsion, cause).in_key("torsion"))
}
