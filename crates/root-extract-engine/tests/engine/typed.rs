//! Requests that are built from values, and so have not passed the parser.

use num_bigint::{BigInt, BigUint};
use root_extract_engine::*;

fn integers(values: &[u32]) -> Vec<BigUint> {
    values.iter().copied().map(BigUint::from).collect()
}

fn point([x, y]: [u32; 2]) -> Member {
    Member::Point(Point::Affine([Element::new(x, 0u8), Element::new(y, 0u8)]))
}

/// y² = x³ + 30x + 34 over F_631, whose group PARI gives as Z/130 × Z/5.
fn curve(change: impl FnOnce(&mut CurveSpec)) -> GroupSpec {
    let coefficients = [0u8, 0, 0, 30, 34].map(|a| Element::new(a, 0u8));
    let mut spec = CurveSpec::new(Field::new(631u32.into()), Curve::Weierstrass(coefficients));
    spec.over = Some(Over::Fp);
    change(&mut spec);
    GroupSpec::Curve(spec)
}

fn outcome(group: GroupSpec, operation: Operation) -> Outcome {
    let mut settings = Settings::default();
    settings.verify = true;
    let mut request = Request::new(group, operation);
    // Hints come in any order, and may be useless.
    request.factor_hints = vec![BigUint::from(1u8) << 9000, 13u8.into(), 0u8.into(), 1u8.into()];
    Engine::new().answer(&request, settings).outcome
}

#[test]
fn answers_are_values() {
    let negated = Operation::Root { point: point([329, 575]), k: BigInt::from(-1).into() };
    let Outcome::Root(Member::Point(Point::Affine([_, y]))) = outcome(curve(|_| ()), negated)
    else {
        panic!()
    };
    assert_eq!(y.coefficients().cloned().collect::<Vec<_>>(), integers(&[631 - 575, 0]));
    let Outcome::Basis { orders, .. } = outcome(curve(|_| ()), Operation::Basis { point: None })
    else {
        panic!()
    };
    assert_eq!(orders, integers(&[130, 5]));

    let k = Scalar::residue(2.into(), 1024u32.into());
    let halves = Operation::AllRoots { point: Member::Vector(integers(&[0])), k };
    let Outcome::Roots(roots) = outcome(GroupSpec::Cyclic(integers(&[512])), halves) else {
        panic!()
    };
    assert_eq!(roots.iter().collect::<Vec<_>>(), [0, 256].map(|x| Member::Vector(integers(&[x]))));
}

#[test]
fn what_the_parser_would_not_give_is_refused() {
    let order = |point| Operation::Order { point };
    let vector = |values: &[u32]| Member::Vector(integers(values));
    let cyclic = |orders: &[u32]| GroupSpec::Cyclic(integers(orders));
    let basis = || Operation::Basis { point: None };
    let huge = || BigUint::from(1u8) << 20_000_u32;
    let unreduced = Curve::Montgomery([Element::new(huge(), 0u8), Element::new(1u8, 0u8)]);
    let modulus = Field::quadratic(631u32.into(), huge(), 0u8.into());
    let by_zero = Operation::Root { point: vector(&[1]), k: Scalar::residue(1.into(), 0u8.into()) };
    let cases = [
        (curve(|spec| spec.field = Field::new(0u8.into())), basis(), Code::NotPrime, "p"),
        (curve(|spec| spec.field = Field::new(huge())), basis(), Code::TooLarge, "p"),
        (curve(|spec| spec.field = modulus), basis(), Code::Syntax, "modulus"),
        (curve(|spec| spec.curve = unreduced), basis(), Code::Syntax, "curve"),
        (curve(|spec| spec.torsion = Some(0u8.into())), basis(), Code::BadTorsion, "torsion"),
        (curve(|spec| spec.torsion = Some(huge())), basis(), Code::BadTorsion, "torsion"),
        (
            curve(|spec| spec.cardinality = Some(huge())),
            basis(),
            Code::BadCardinality,
            "cardinality",
        ),
        (curve(|_| ()), order(point([329 + 631, 575])), Code::Syntax, "point"),
        (curve(|_| ()), order(vector(&[329, 575])), Code::Syntax, "point"),
        (curve(|_| ()), Operation::Solve { equations: Vec::new() }, Code::Syntax, "equations"),
        (cyclic(&[4, 0]), basis(), Code::BadTorsion, "cyclic[1]"),
        (cyclic(&[2; 65]), basis(), Code::TooLarge, "cyclic"),
        (cyclic(&[4]), order(vector(&[4])), Code::Syntax, "point"),
        (cyclic(&[4, 4]), order(vector(&[1])), Code::Syntax, "point"),
        (cyclic(&[]), order(Member::Point(Point::Infinity)), Code::Syntax, "point"),
        (cyclic(&[4]), by_zero, Code::Syntax, "k"),
        (
            cyclic(&[4]),
            Operation::Weil { points: [vector(&[1]), vector(&[2])] },
            Code::Unsupported,
            "op",
        ),
    ];
    for (group, operation, code, path) in cases {
        let Outcome::Error(error) = outcome(group, operation) else { panic!("{code:?} at {path}") };
        assert_eq!((error.code, error.path.as_str()), (code, path), "{error}");
    }
}

#[test]
fn a_text_is_one_request() {
    let answer = |text: &str| Engine::new().answer_json(text, Settings::default()).to_string();
    let request = r#"{"id": 7, "op": "order", "cyclic": [12], "point": [9]}"#;
    assert_eq!(answer(request), r#"{"id": 7, "status": "ok", "order": "4"}"#);
    assert!(answer("").contains("found 0") && answer(&request.repeat(2)).contains("found 2"));
    // The parser sees only a division by zero.
    let composite = r#"{"op": "order", "p": 15, "curve": "y^2 = x^3 + x", "point": ["1/15", 1]}"#;
    assert!(answer(composite).contains("not_prime"));
}

#[test]
fn a_panic_becomes_an_error() {
    let refusal = Engine::new().parse(|| panic!("in a parser")).unwrap_err();
    assert_eq!(refusal.error.code, Code::Internal);
}
