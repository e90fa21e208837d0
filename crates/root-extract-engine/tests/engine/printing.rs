//! The canonical form of answers and requests.

use root_extract_engine::internal::Id;
use root_extract_engine::{Answer, Code, Element, Error, Member, Outcome, Point, Status};

#[test]
fn elements() {
    let printed = [(3u8, 5u8), (0, 1), (3, 0), (0, 0), (1, 1), (0, 2)]
        .map(|(real, imaginary)| Element::new(real, imaginary).to_string());
    assert_eq!(printed, ["5*i + 3", "i", "3", "0", "i + 1", "2*i"]);
}

#[test]
fn answers() {
    let point = Member::Point(Point::Affine([Element::new(1u8, 0u8), Element::new(0u8, 6u8)]));
    let error = Error::new(Code::NotABasis, "\"a\"\n").in_key("basis");
    for (outcome, status, rest) in [
        (
            Outcome::Solution(vec![point, Member::Point(Point::Infinity)]),
            Status::Ok,
            r#""ok", "basis": [["1", "6*i"], "O"]"#,
        ),
        (Outcome::Root(Member::Vector(vec![2u8.into()])), Status::Ok, r#""ok", "root": ["2"]"#),
        (
            Outcome::Coefficients(vec![0u8.into(), 9u8.into()]),
            Status::Ok,
            r#""ok", "coefficients": ["0", "9"]"#,
        ),
        (Outcome::Order(8u8.into()), Status::Ok, r#""ok", "order": "8""#),
        (Outcome::Value(Element::new(1u8, 0u8)), Status::Ok, r#""ok", "value": "1""#),
        (
            Outcome::NoSolution("why".into()),
            Status::NoSolution,
            r#""no_solution", "message": "why""#,
        ),
        (
            Outcome::Error(error),
            Status::Error,
            r#""error", "code": "not_a_basis", "message": "basis: \"a\"\n""#,
        ),
    ] {
        assert_eq!(outcome.status(), status);
        let mut answer = Answer::refusal(None, Error::new(Code::Internal, ""));
        answer.outcome = outcome;
        assert_eq!(answer.to_string(), format!(r#"{{"status": {rest}}}"#));
        answer.id = Some(Id::from_text("a"));
        assert_eq!(answer.to_string(), format!(r#"{{"id": "a", "status": {rest}}}"#));
    }
}

#[test]
fn a_canonical_request_prints_as_itself() {
    let line = r#"{"id": "demo", "op": "solve", "p": "7", "curve": {"weierstrass": ["5", "0"]}, "torsion": "2^3", "equations": [{"point": ["1", "6*i"], "coefficients": ["2", "4"]}]}"#;
    assert_eq!(crate::parse_text(line).unwrap().to_string(), line);
}
