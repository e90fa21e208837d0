//! Any generators, all roots, any curve, and points by x alone or in bytes.

use serde_json::{Value, json};

use crate::{K, P, Q, ask, small, with, words};

fn assert_refusal(request: Value, code: &str, words: &str) {
    let answer = ask("", request);
    assert!(
        answer["code"] == code && answer["message"].as_str().unwrap().contains(words),
        "{answer}"
    );
}

#[test]
fn logs_take_any_generators() {
    let log =
        |point, generators| small(json!({"op": "dlog", "point": point, "generators": generators}));
    assert_eq!(
        ask("--verify", log(K, json!([Q, "O", P])))["coefficients"],
        json!(["12", "0", "4"])
    );
    assert_eq!(ask("", log(K, json!([P])))["status"], "no_solution");
    assert_eq!(ask("", log(K, json!([])))["status"], "no_solution");
    assert_eq!(ask("--constant-time", log(K, json!([K])))["code"], "unsupported");
    assert_refusal(log(K, json!([P, [1, 1]])), "not_on_curve", "generators[1]: ");
    assert_refusal(log(K, json!(vec!["O"; 65])), "too_large", "64");
    assert_refusal(with(log(K, json!([P])), json!({"basis": [P, Q]})), "syntax", "either");
    assert_refusal(
        small(json!({"op": "dlog", "point": K, "basis": [P]})),
        "syntax",
        "`generators`",
    );

    // Only the primes of the generators count, and nobody can factor the rest of this order.
    let request =
        json!({"op": "dlog", "cyclic": [8, "2^1277 - 1"], "point": [6, 0], "generators": [[2, 0]]});
    assert_eq!(ask("--verify", request)["coefficients"], json!(["3"]));
}

#[test]
fn all_roots_come_once_each_up_to_a_limit() {
    let ran = words("root --cyclic 12 --point 6 -k 3 --all --verify", "");
    let mut lines: Vec<_> = ran.stdout.lines().collect();
    lines.sort_unstable();
    assert_eq!(lines, ["root = [10]", "root = [2]", "root = [6]"]);
    let roots = |k| json!({"op": "root", "cyclic": ["2^200"], "point": [0], "k": k, "all": true});
    assert_refusal(roots("2^17"), "too_large", "all: ");
    assert_refusal(roots("0"), "too_large", "all: ");
    let long = json!({"cyclic": vec!["2^8191"; 16], "point": vec![0; 16]});
    assert_refusal(
        with(roots("2"), long),
        "too_large",
        "all: the 65536 roots may take more than 64 MiB",
    );
    assert_eq!(ask("", with(roots("0"), json!({"all": false})))["root"], json!(["0"]));
}

#[test]
fn a_curve_printed_over_fp_means_fp_unless_the_request_cannot() {
    let line =
        |a| format!("Elliptic Curve defined by y^2 = x^3 + {a}*x over Finite Field of size 431");
    let half = json!({"op": "root", "curve": line(430), "point": [27, 279], "k": 2});
    assert_eq!(ask("", half.clone())["status"], "no_solution");
    for changes in [json!({"over": "Fp2"}), json!({"modulus": "x^2 + 1"})] {
        assert_eq!(ask("--verify", with(half.clone(), changes))["status"], "ok");
    }
    let solve = |coefficients| json!({"op": "solve", "curve": line(1), "equations": [{"point": "O", "coefficients": coefficients}]});
    let rank = |request| ask("--verify", request)["basis"].as_array().unwrap().len();
    assert_eq!([rank(solve(json!([0]))), rank(solve(json!([0, 0])))], [1, 2]);
    assert_refusal(with(solve(json!([0, 0])), json!({"over": "Fp"})), "syntax", "length 1");

    // Two coefficients make no sense over Fp2 either: on an ordinary curve, where x^2 + 1 has a root,
    // and in torsion that the curve lacks there.
    for changes in [
        json!({"curve": "y^2 = x^3 + 30*x + 34 over GF(631)", "torsion": 13}),
        json!({"curve": "y^2 = x^3 + 1 over GF(17)"}),
        json!({"torsion": 32}),
    ] {
        assert_refusal(with(solve(json!([0, 0])), changes), "syntax", "this group is cyclic");
    }
    // A coordinate outside Fp makes the rank 2, and a short list is then not filled up.
    let printed = json!({"p": null, "curve": "y^2 = x^3 + 6*x^2 + x over GF(431)"});
    let short = json!({"op": "solve", "equations": [{"point": P, "coefficients": [2]}]});
    assert_refusal(with(small(short), printed.clone()), "syntax", "length 2");
    let short = json!({"op": "dlog", "point": P, "basis": [P]});
    assert_refusal(with(small(short), printed), "syntax", "length 2");
}

#[test]
fn a_residue_in_a_product_needs_only_the_order_of_its_own_factor() {
    let solve = |coefficients| json!({"op": "solve", "cyclic": [8, 4], "equations": [{"point": [1, 1], "coefficients": coefficients}]});
    assert_eq!(ask("--verify", solve(json!([1, "Mod(3, 4)"])))["status"], "ok");
    assert_refusal(
        solve(json!(["Mod(1, 4)", 3])),
        "syntax",
        "coefficients[0]: this residue is ambiguous",
    );
    let root = json!({"op": "root", "cyclic": [4, 6], "point": [1, 1], "k": "Mod(1, 6)"});
    assert_refusal(
        root,
        "syntax",
        "k: this residue is ambiguous, since its modulus is not a multiple of 12",
    );
}

#[test]
fn any_curve_states_its_orders() {
    let basis = |changes| {
        with(
            json!({"op": "basis", "p": 433, "over": "Fp", "curve": {"weierstrass": [1, 0]}}),
            changes,
        )
    };
    let orders = |changes| ask("--verify", basis(changes))["orders"].clone();
    assert_eq!(orders(json!({})), json!(["100", "4"]));
    assert_eq!(orders(json!({"torsion": 7})), json!([]));
    assert_eq!(orders(json!({"p": 431, "over": "Fp2", "torsion": 64})), json!(["16", "16"]));
    assert_refusal(basis(json!({"cardinality": 434})), "bad_cardinality", "cardinality: ");
    assert_refusal(
        basis(json!({"p": 431, "over": "Fp2", "cardinality": 432})),
        "bad_cardinality",
        "`over`",
    );
    assert_refusal(basis(json!({"p": "2^255 - 19"})), "unsupported_curve", "`cardinality`");
    assert_refusal(basis(json!({"p": 437})), "not_prime", "p: ");
    assert_refusal(
        basis(json!({"p": 431, "curve": {"weierstrass": ["i", 0]}})),
        "unsupported_curve",
        "outside Fp",
    );
    assert_refusal(basis(json!({"p": 431, "point": {"x": 430}})), "not_on_curve", "twist");
    assert_refusal(basis(json!({"op": "weil", "points": ["O", "O"]})), "unsupported", "op: ");
    assert_eq!(ask("--constant-time", basis(json!({})))["code"], "unsupported");
}

#[test]
fn points_may_be_abscissas_and_elements_bytes() {
    let order = |point| small(json!({"op": "order", "point": point}));
    // 52 + 363i, in two little-endian halves.
    let spellings =
        [json!({"x": K[0]}), json!({"x": {"bytes": "34006B01"}}), json!("{x: {bytes: 34006b01}}")];
    assert!(spellings.into_iter().all(|point| ask("", order(point))["order"] == "4"));
    assert_refusal(order(json!({"x": {"bytes": "3400"}})), "syntax", "8 hex digits");
    assert_refusal(order(json!({"x": {"bytes": "af010000"}})), "syntax", "below p");
    assert_refusal(order(json!({"x": "34006b01"})), "syntax", "bytes");

    let weil = |points| small(json!({"op": "weil", "points": points}));
    assert_eq!(
        ask("", weil(json!({"x": [P[0], Q[0], "132*i + 339"]}))),
        ask("", weil(json!([P, Q])))
    );
    assert_refusal(weil(json!({"x": [P[0], Q[0], K[0]]})), "not_on_curve", "x(P - Q)");
    let flags = "weil -p 431 --montgomery 6 --torsion 16 --json --points {x:[305*i+387,173*i+386,132*i+339]}";
    assert_eq!(words(flags, "").lines(), [ask("", weil(json!([P, Q])))]);
}

#[test]
fn any_curve_is_served_at_every_length_of_p() {
    for p in ["2^521 - 1", "2^1279 - 1"] {
        let curve = json!({"montgomery": [0]});
        let request = json!({"op": "order", "p": p, "over": "Fp", "curve": curve, "torsion": 4, "point": [0, 0]});
        assert_eq!(ask("", request)["order"], "2");
    }
}
