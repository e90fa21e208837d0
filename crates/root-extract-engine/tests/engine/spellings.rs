//! Every spelling of a value gives the same problem as the clean one.

use num_bigint::{BigInt, BigUint};
use root_extract_engine::internal::{NAMED_PRIMES, parse};
use root_extract_engine::*;
use serde_json::{Value, json};

use crate::{changed, element, parse_text, problem, question};

/// Checks that all the `spellings` of the value of `key` mean what the first does.
fn assert_same(key: &str, spellings: Value) {
    let spellings = spellings.as_array().unwrap();
    for spelling in &spellings[1..] {
        assert_eq!(
            problem(json!({key: spelling})),
            problem(json!({key: spellings[0]})),
            "{spelling}"
        );
    }
}

#[test]
fn the_clean_request_has_its_values() {
    let curve = Curve::Montgomery([Element::new(6u8, 0u8), Element::new(1u8, 0u8)]);
    let mut spec = CurveSpec::new(Field::new(431u32.into()), curve);
    spec.torsion = Some(16u8.into());
    let point = Member::Point(Point::Affine([Element::new(3u8, 5u8), Element::new(7u8, 0u8)]));
    let k = BigInt::from(12).into();
    assert_eq!(problem(json!({})), (GroupSpec::Curve(spec), Operation::Root { point, k }));
}

#[test]
fn integers() {
    assert_same(
        "k",
        json!([
            "12",
            12,
            "+12",
            " 012 ",
            "0xc",
            "0XC",
            "0b1100",
            "0o14",
            "1_2",
            "1\\\n2",
            "1\\\r\n  2",
            "2^2 * 3",
            "2**2*3",
            "2²·3",
            "--12",
            "15 − 3",
            "24/2",
            "36/3/1",
            "(1 + 2)*4",
            "16 + -2^2",
            "2^2^0*6",
            "20 - 5 - 3",
            "(p + 1)/36",
            "12*1^(10^100)",
            "-12*(-1)^(10^100 + 1)",
            "12*0^0",
        ]),
    );
    assert_same("k", json!(["Mod(12, 16)", "mod(-20, 2^4)"]));
    assert_same("p", json!(["431", 431, "2^4*3^3 - 1", "0x1AF"]));
}

#[test]
fn json_integers_of_any_size_are_exact() {
    let k = -BigInt::from(7).pow(3000);
    let text = format!(r#"{{"op": "root", "cyclic": [8], "point": [-3], "k": {k}}}"#);
    let point = Member::Vector(vec![5u8.into()]);
    assert_eq!(parse_text(&text).unwrap().operation, Operation::Root { point, k: k.into() });
}

#[test]
fn elements() {
    let spellings = json!([
        "5*i + 3",
        "3+i*5",
        "5i+3",
        "5 I + 3",
        "(5*i + 3)",
        "-426*i - 428",
        "436*i+434",
        [3, 5],
        ["3", "-426"],
        "[3, 5]",
        "(3, 5)",
        "(10*i + 6)/2",
        "3 - 5/i",
        "3 + 5*i^-3",
        "3 + 5*i^(p^2)",
        "Mod(3, 431) + Mod(5, 431)*I",
        "Mod(5*i + 3, i^2 + 1)",
        "Mod(Mod(5, 431)*i + Mod(3, 431), Mod(1, 431)*i^2 + Mod(1, 431))",
    ]);
    assert_same("point", spellings.as_array().unwrap().iter().map(|x| json!([x, 7])).collect());
    for name in ["z2", "$.1", "F.1", "x", "a", "ω"] {
        assert_eq!(element(&format!("5*{name} + 3"), "x^2 + 1"), Element::new(3u8, 5u8));
    }
}

#[test]
fn elements_agree_with_pari() {
    // With g = ffgen(Mod(1, 431)*(x^2 + 430*x + 7), 'g).
    for (text, printed) in [
        ("g^12345", "401*i + 412"),
        ("(3*g + 2)/(g - 9)", "16*i + 131"),
        ("(g + 1)^-(10^30)", "3*i + 425"),
    ] {
        assert_eq!(element(text, "x^2 + 430*x + 7").to_string(), printed);
    }
}

#[test]
fn moduli() {
    assert_same("modulus", json!([null, "x^2 + 1", "i^2+1", [1, 0, 1], "[1, 0, 1]", "(t² − 430)"]));
    assert_same(
        "modulus",
        json!([
            "x^2 + 430*x + 7",
            "$.1^2 - $.1 + 7",
            [7, -1, 1],
            "z*(z - 1) + 7",
            "Mod(x^2 - x + 7, 431)",
            "Mod(1, 431)*x^2 + Mod(430, 431)*x + Mod(7, 431)",
        ]),
    );
}

#[test]
fn points() {
    assert_same(
        "point",
        json!([
            ["5*i + 3", "7"],
            ["5*i + 3", 7, 1],
            ["10*i + 6", 14, 2],
            "(5*i + 3 : 7 : 1)",
            "(3*i - 5 : 7*i : i)",
            "(5*i + 3, 7)",
            " [5*i + 3,\n 7] ",
            "[[3, 5], [7, 0]]",
            "Point(x=5*i + 3, y=7)",
            "point (Y = 7, X = (3, 5))",
            "Point(5*i + 3, 7)",
            "[Mod(5*i + 3, i^2 + 1), Mod(7, 431)]",
        ]),
    );
    assert_same("point", json!(["O", "(0 : 1 : 0)", [0, 5, 0], "[0]", [0], 0, "Infinity"]));
}

#[test]
fn curves() {
    assert_same(
        "curve",
        json!([
            {"montgomery": ["3*i + 6"]}, {"montgomery": ["3*i + 6", 1]}, {"montgomery": "3*i + 6"},
            {"montgomery": [[6, 3]]}, "y^2 = x^3 + (3*i + 6)*x^2 + x", "E: y² = x³ + 6x² + 3i x² + x",
            "x*(x^2 + (3i + 6)x + 1) == y**2",
            "Elliptic Curve defined by y^2 = x^3 + (3*i+6)*x^2 + x over Finite Field in i of size 431^2",
            "Elliptic Curve defined by y^2 = x^3 + (3*i + 6)*x^2 +\n    x over\nGF(43\\\n1^2)",
        ]),
    );
    assert_same(
        "curve",
        json!([
            "y^2 = x^3 + x over GF(431)",
            "y^2 = x^3 + x over Finite Field of size 431",
            "y^2 = x^3 + x mod 431",
            "y^2 ≡ x^3 + x (mod 431)",
            "y^2 = x^3 + x (mod p)",
            "y^2 = x^3 + x MOD (2^4*3^3 - 1)",
            "y^2 = x^3 + x (modulo 431)",
            "y^2 = x^3 + x mod(1, 431) mod 431",
            "v^2 = u^3 + u mod 431",
            "Elliptic Curve defined by y^2 = x^3 + x over Ring of integers modulo 431",
        ]),
    );
    assert_same(
        "curve",
        json!([
            "y^2 = x^3 + x",
            "y^2 = x^3 + x over GF(p)",
            "y^2 = x^3 + x over Finite Field of size p"
        ]),
    );
    let with_u = |curve| problem(json!({"modulus": "u^2 + 1", "curve": curve, "point": "O"}));
    assert_eq!(with_u("y^2 = x^3 + u*x"), with_u("v^2 = u^3 + i*u"));
    assert_same(
        "curve",
        json!([{"montgomery": [6, "i"]}, "i*y^2 = x^3 + 6*x^2 + x over GF(431, 2)"]),
    );
    assert_same(
        "curve",
        json!([
            {"weierstrass": [5, -1]}, {"weierstrass": [0, 0, 0, 5, 430]}, "y^2 = x^3 + 5*x - 1",
            "2*y^2 = 2*x^3 + 10*x - 2",
        ]),
    );
    assert_same(
        "curve",
        json!([
            {"weierstrass": [1, 2, 3, 4, 5]}, {"weierstrass": "(1, 2, 3, 4, 5)"}, "[1, 2, 3, 4, 5]",
            "y^2 + x*y + 3*y = x^3 + 2*x^2 + 4*x + 5", "y^2 + xy + 3y = x^3 + 2x^2 + 4x + 5",
            "V^2 + uv + 3v = U^3 + 2u^2 + 4u + 5",
        ]),
    );
}

#[test]
fn printed_lists() {
    let solve = |orders, point, coefficients| {
        let equation = json!({"point": point, "coefficients": coefficients});
        let request = json!({"op": "solve", "cyclic": orders, "equations": [equation]});
        question(parse_text(&request.to_string()).unwrap())
    };
    let clean = solve(json!([8, 4]), json!([7, 1]), json!([-2, 3]));
    assert_eq!(solve(json!("[2^3, 4]"), json!("(-1, Mod(5, 8))"), json!("[-2, 3]~")), clean);
    assert_eq!(solve(json!("(8, 4,)"), json!("<7, 1>"), json!("[ -2, 3 ]")), clean);
}

#[test]
fn flags_read_as_json_does() {
    let values = [("op", "solve"), ("p", "431"), ("montgomery", "6")];
    let request = parse::texts(&values, &[("(i : 2 : 1)", "[2, 4]")]).unwrap();
    let equations = json!([{"point": ["i", 2], "coefficients": [2, 4]}]);
    let changes =
        json!({"op": "solve", "torsion": null, "point": null, "k": null, "equations": equations});
    assert_eq!(question(request), problem(changes));
}

#[test]
fn named_primes() {
    assert_same("p", json!(["2^216*3^137-1", "sike-p434", "SIKEp434", "sike_p434", "p434"]));
    for prime in NAMED_PRIMES {
        let p = parse::orders(prime.name, None).unwrap().p;
        assert_eq!(BigUint::from(7u8).modpow(&(&p - 1u8), &p), 1u8.into(), "{}", prime.name);
        // The number in the name is the size of p, or for SQIsign the power of 2 in p + 1.
        let number = prime.name[prime.name.len() - 3..].parse().ok();
        assert!([Some(p.bits()), p.trailing_ones().into()].contains(&number), "{}", prime.name);
    }
}

#[test]
fn written_factors_are_hints() {
    let request = changed(json!({"p": "(2^61 - 1)*18 - 1", "torsion": "3^7*5^11*13"})).unwrap();
    assert_eq!(request.factor_hints, [2u64, 3, 5, 13, 18, (1 << 61) - 1].map(BigUint::from));
}

#[test]
fn words_in_any_case_and_with_stray_spaces() {
    let clean = r#"{"id": 1, "op": "solve", "p": "sike-p434", "curve": {"montgomery": [6]},
        "equations": [{"point": "inf", "coefficients": "[1, 2]~"}]}"#;
    let padded = clean.split('"').collect::<Vec<_>>().join("\u{A0} \" \u{A0}");
    for text in [clean.to_uppercase(), clean.replace('-', "\u{A0}").replace('~', " ~"), padded] {
        assert_eq!(parse_text(&text).unwrap(), parse_text(clean).unwrap(), "{text}");
    }
    let broken = parse_text(r#"{"p": oops, " Id": 5}"#).unwrap_err();
    assert_eq!(broken.id.unwrap().as_json(), "5");
    let repeated = parse_text(r#"{"op": "basis", "OP ": "basis"}"#).unwrap_err();
    assert_eq!(repeated.to_string(), "op: this key is given twice; keep one");
}
