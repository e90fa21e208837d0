//! `--verify` must be able to fail.

use root_extract_engine::internal::parse;
use root_extract_engine::{Engine, Request, Settings};
use serde_json::{Value, json};

use crate::with;

// On y^2 = x^3 + 6x^2 + x over F_431(i), P and Q generate E[16], and K has order 4.
const P: &str = "(305*i + 387, 202*i + 409)";
const Q: &str = "(173*i + 386, 326*i + 66)";
const K: &str = "(363*i + 52, 102*i + 353)";

fn small(operation: Value) -> Value {
    with(json!({"p": 431, "curve": "y^2 = x^3 + 6*x^2 + x", "torsion": 16}), operation)
}

fn solve(point: &str, coefficients: [i64; 2]) -> Value {
    small(json!({"op": "solve", "equations": [{"point": point, "coefficients": coefficients}]}))
}

fn request(value: &Value) -> Request {
    parse::text(&value.to_string()).unwrap()
}

#[test]
fn the_answer_to_another_request_is_not_confirmed() {
    let root = |k| small(json!({"op": "root", "point": K, "k": k}));
    let log = |basis| small(json!({"op": "dlog", "point": K, "basis": basis}));
    let order = |point| small(json!({"op": "order", "point": point}));
    let pairing = |op, points| small(json!({"op": op, "points": points}));
    let basis = |torsion| small(json!({"op": "basis", "torsion": torsion}));
    let cyclic = |point| json!({"op": "basis", "cyclic": [4, 2], "point": point});
    let pairs = [
        (solve(K, [4, 12]), solve(K, [12, 4])),
        (solve(K, [4, 12]), solve(K, [1, 0])),
        (solve("O", [0, 0]), with(solve("O", [0, 0]), json!({"torsion": 8}))),
        (root(1), root(3)),
        (log([P, Q]), log([Q, P])),
        (order(K), order(P)),
        (order(P), order(K)),
        (pairing("weil", [P, Q]), pairing("weil", [Q, P])),
        (pairing("tate", [P, Q]), pairing("weil", [P, Q])),
        (basis(12), basis(6)),
        (cyclic([1, 1]), cyclic([1, 0])),
        (small(json!({"op": "basis", "point": P})), small(json!({"op": "basis", "point": K}))),
        (order(K), root(1)),
    ];
    let engine = Engine::new();
    for constant_time in [false, true] {
        let mut settings = Settings::default();
        settings.constant_time = constant_time;
        for (asked, other) in &pairs {
            let outcome = engine.answer(&request(other), settings).outcome;
            assert!(engine.confirms(&request(other), &outcome, settings), "{other}");
            assert!(!engine.confirms(&request(asked), &outcome, settings), "{asked}");
        }
    }
}

/// These requests would be refused before they were solved, so only the verifier is asked.
#[test]
fn the_verifier_counts_lists_and_reads_residues_itself() {
    let solve = |coefficients| {
        small(json!({"op": "solve", "equations": [{"point": P, "coefficients": coefficients}]}))
    };
    let log = |basis| small(json!({"op": "dlog", "point": P, "basis": basis}));
    let root = |k, all| small(json!({"op": "root", "point": P, "k": k, "all": all}));
    let pairs = [
        (solve(json!([1])), solve(json!([1, 0]))),
        (solve(json!([1, 0, 0])), solve(json!([1, 0]))),
        (solve(json!([1, "Mod(0, 8)"])), solve(json!([1, "Mod(0, 32)"]))),
        (log(json!([P])), log(json!([P, Q]))),
        (root("Mod(3, 8)", false), root("Mod(3, 16)", false)),
        (root("Mod(3, 8)", true), root("Mod(3, 16)", true)),
    ];
    let engine = Engine::new();
    for (misshapen, good) in pairs {
        let outcome = engine.answer(&request(&good), Settings::default()).outcome;
        assert!(engine.confirms(&request(&good), &outcome, Settings::default()), "{good}");
        assert!(
            !engine.confirms(&request(&misshapen), &outcome, Settings::default()),
            "{misshapen}"
        );
    }
}
