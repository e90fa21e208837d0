//! What is wrong, ambiguous or too large is refused, with its key and its cause.

use root_extract_engine::Code::{self, *};
use root_extract_engine::Field;
use root_extract_engine::internal::check_bounds;
use serde_json::{Value, json};

use crate::{changed, parse_text};

fn assert_refused(key: &str, code: Code, values: Value) {
    for value in values.as_array().unwrap() {
        let shown: String = value.to_string().chars().take(80).collect();
        let error = changed(json!({key: value})).expect_err(&shown).error;
        assert_eq!(error.code, code, "{shown}: {error}");
        assert!(error.path.starts_with(key) && error.cause.len() < 500, "{shown}: {error}");
    }
}

fn message(text: &str) -> String {
    parse_text(text).unwrap_err().to_string()
}

#[test]
fn integers() {
    assert_refused(
        "k",
        Syntax,
        json!([
            null,
            1.5,
            2.0,
            1e60,
            "1e3",
            "1.",
            "",
            "1/2",
            "1/0",
            "2^-1",
            "1 000",
            "1,000",
            "0x",
            "(1",
            "i",
            true,
            [1],
            "1 +",
            "1_",
            "Mod(3, 0)",
            "2*Mod(3, 16)",
            "Mod(3, 16)^2",
        ]),
    );
    assert_refused("p", NotPrime, json!([4, 3, 0, "-7"]));
    assert_refused("p", Syntax, json!(["sike-p435", "5*Mod(1, 7)"]));
    assert_refused("torsion", BadTorsion, json!([0, -16, "2^9000"]));
}

#[test]
fn elements_and_points() {
    assert_refused(
        "point",
        Syntax,
        json!([
            ["1/0", 1],
            ["1/431", 1],
            ["1/2i", 1],
            ["2^3i", 1],
            ["2^i", 1],
            ["sqrt(2)", 1],
            [[1, "i"], 1],
            [[1, 2, 3], 1],
            ["Mod(1, 7)", 1],
            "(1 : 2)",
            "(1 : 2, 1)",
            [1],
            [],
            [1, 2, 3, 4],
            "P",
            "Point(x=1, x=2)",
            "Point(x=1, z=2)",
            "Point(y=1, 2)",
            "Point(x=1)",
            {},
        ]),
    );
    assert_refused("point", NotOnCurve, json!([[0, 0, 0], "(1 : 1 : 0)"]));
    assert_refused("point", BadModulus, json!([["z2", 1], ["$.1", 1], ["Mod(i, i^2 + 2)", 1]]));
    let two_names = changed(json!({"modulus": "x^2 + 1", "point": ["a", "b"]})).unwrap_err();
    assert!(
        two_names.to_string().starts_with("point[1]: the generator is called both `a` and `b`")
    );
}

#[test]
fn moduli_and_curves() {
    assert_refused(
        "modulus",
        BadModulus,
        json!([
            "2*x^2 + 1",
            "x + 1",
            "x^3 + x^2",
            "x^99999999999",
            "x^2 + y",
            "1/x",
            1,
            [1, 0],
            [1, 0, 2],
        ]),
    );
    assert_refused(
        "curve",
        Syntax,
        json!([
            null, {}, [1, 2], "6", {"montgomery": []}, {"montgomery": [1], "weierstrass": [1, 2]},
            {"weierstrass": [1, 2, 3]}, {"edwards": [1]}, "y^2 = x^2 + 1", "y^2 = x^4 + 1",
            "2*y^2 = x^3 + 1", "y^2 = x^3 + x*y^2", "y^2 = x^3 + x over GF(433^2)",
            "y^2 = x^3 + x over GF(431, 3)", "y^2 = x^3 + x over Rational Field",
            "y^2 = x^3 + x mod 433", "y^2 = x^3 + x mod 431^2", "y^2 = x^3 + x (mod 431", "y^2 = x^3 + x mod",
        ]),
    );
    assert_refused(
        "curve",
        BadModulus,
        json!(["y^2 = x^3 + x over Finite Field in z2 of size 431^2"]),
    );
}

#[test]
fn limits() {
    let nested = |depth| format!("{}5{}", "(".repeat(depth), ")".repeat(depth));
    assert!(changed(json!({"p": "2^8192 - 1", "k": nested(64)})).is_ok());
    assert_refused("p", TooLarge, json!(["2^8192", "2^99999999999 - 1"]));
    assert_refused(
        "k",
        TooLarge,
        json!([
            nested(65),
            "9^9^9^9",
            "1^".repeat(100),
            "7".repeat(1 << 20),
            format!("1{}", "*2^8000".repeat(1000)),
            "+3^300000*0".repeat(1000),
        ]),
    );
    let power = changed(json!({"p": "2^8191 - 1", "point": ["(i + 2)^(2^99999)", 1]}));
    assert_eq!(power.unwrap_err().error.code, TooLarge);

    let solve = |rank, count, value| {
        let equation = json!({"point": vec![1; rank], "coefficients": vec![value; rank]});
        let request =
            json!({"op": "solve", "cyclic": vec![4; rank], "equations": vec![equation; count]});
        let parsed = parse_text(&request.to_string()).map_err(|refusal| refusal.error);
        parsed.and_then(|request| check_bounds(&request)).err().map(|error| error.code)
    };
    assert_eq!(solve(64, 1024, "1"), None);
    assert_eq!(
        [solve(65, 1, "1"), solve(1, 1025, "1"), solve(1, 1024, "2^999999")],
        [Some(TooLarge); 3]
    );
    assert_eq!([solve(0, 1, "1"), solve(1, 0, "1")], [None, Some(Syntax)]);
}

#[test]
fn cyclic_groups() {
    for (entries, code) in [
        (r#""op": "basis", "cyclic": [4, 0]"#, BadTorsion),
        (r#""op": "basis", "cyclic": ["2^8192"]"#, TooLarge),
        (r#""op": "basis", "cyclic": [4], "torsion": 2"#, Syntax),
        (r#""op": "order", "cyclic": [4], "point": [1, 2]"#, Syntax),
        (r#""op": "order", "cyclic": [4, 8], "point": [1, "Mod(1, 4)"]"#, Syntax),
        (r#""op": "weil", "cyclic": [4], "points": [[1], [2]]"#, Unsupported),
    ] {
        assert_eq!(
            parse_text(&format!("{{{entries}}}")).unwrap_err().error.code,
            code,
            "{entries}"
        );
    }
}

#[test]
fn a_failed_division_blames_the_field() {
    for (p, x, code) in [(15, "1/3", NotPrime), (9, "1/3", NotPrime), (13, "1/(i + 5)", BadModulus)]
    {
        let refusal = changed(json!({"p": p, "point": [x, 1]})).unwrap_err();
        assert_eq!(refusal.error.code, code);
        assert_eq!(*refusal.suspect_field.unwrap(), Field::new((p as u32).into()));
    }
}

#[test]
fn refusals_name_their_cure() {
    let quartic =
        "Elliptic Curve defined by y^2 = x^3 + z4*x over Finite Field in z4 of size 431^4";
    let cases = [
        (json!({"p": "1AF"}), "looks like hexadecimal; write 0x"),
        (json!({"p": "fffffffb"}), "looks like hexadecimal; write 0x"),
        (json!({"k": "c0ffee"}), "looks like hexadecimal; write 0x"),
        (json!({"k": "0b12ff"}), "looks like hexadecimal; write 0x"),
        (json!({"k": "12e4"}), "if this is hexadecimal, write 0x"),
        (json!({"point": ["79BE667E F9DCBBAC", 1]}), "looks like hexadecimal; write 0x"),
        (json!({"point": [1, "5e3a"]}), "looks like hexadecimal; write 0x"),
        (json!({"point": ["16a", 1]}), "prints; if this is hexadecimal"),
        (json!({"curve": "y^2 = x^3 + 1ad*x"}), "looks like hexadecimal; write 0x"),
        (json!({"curve": quartic}), "curve: this field has degree 4"),
        (
            json!({"curve": quartic, "p": null, "modulus": "x^4 + 2"}),
            "curve: this field has degree 4",
        ),
        (json!({"curve": "y^2 = x^3 + x over GF(34507149121)", "p": null}), "has degree 4"),
        (json!({"curve": "y^2 = x^3 + x over GF(431^2, 3)", "p": null}), "has degree 6"),
        (json!({"curve": "y^2 = x^3 + x over GF((2^61 - 1)^3)", "p": null}), "has degree 3"),
        (json!({"modulus": "x^4 + 2"}), "higher degree are not supported"),
        (json!({"modulus": [2, 0, 0, 0, 1]}), "higher degree are not supported"),
        (json!({"curve": "y^2 = x^3 + x", "p": null}), "or `mod 431`"),
        (json!({"curve": "y^2 = x^3 + x mod 433", "p": null}), "add the key \"modulus\""),
    ];
    for (changes, cure) in cases {
        let message = changed(changes.clone()).unwrap_err().to_string();
        assert!(message.contains(cure), "{changes}: {message}");
    }
}

#[test]
fn messages_name_the_key_and_point_at_the_text() {
    assert_eq!(
        message(
            r#"{"op": "solve", "p": 7, "curve": "y^2 = x^3 + x",
                "equations": [{"point": [1, "3*i + ^2"], "coefficients": [1, 2]}]}"#
        ),
        "equations[0].point[1]: expected a number (character 7 of `3*i + >>^<<2`)"
    );
    assert_eq!(message(r#"{"torsoin": 1}"#), "unknown key `torsoin`; did you mean `torsion`?");
    assert_eq!(
        message(r#"{"op": "Slove"}"#),
        "op: unknown operation `Slove`; did you mean `solve`?"
    );
    assert_eq!(message(r#"{"p": 5, "p": 7}"#), "p: this key is given twice; keep one");
    assert_eq!(
        message(r#"{"op": "order", "k": 2}"#),
        "k: not a key of `order`, which takes `point`"
    );
    assert_eq!(
        message("\n{\n\"op\": solve\n}"),
        "line 3: invalid JSON, expected value (at `\"op\": >>s<<olve`)"
    );
}
