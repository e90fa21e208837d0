//! The subcommands and the explanations.

use num_bigint::BigUint;
use num_integer::Integer;
use serde_json::json;

use crate::{K, ask, command, random, run, solve, words};

#[test]
fn operations_print_readable_answers() {
    let cases = [
        ("order -p 431 --montgomery 6 --point 363*i+52,102*i+353", 0, "order = 4\n"),
        (r#"order -p 431 --weierstrass 0,6,0,1,0 --point ["0","0"]"#, 0, "order = 2\n"),
        ("root --cyclic 9 --point -1 -k -2", 0, "root = [5]\n"),
        ("dlog --cyclic 4,4 --point 1,2 --basis 0,1 1,0", 0, "coefficients = [2, 1]\n"),
        ("basis --cyclic 9 --point 2", 0, "P1 = [2]\norders = [9]\n"),
        ("basis --cyclic []", 0, "orders = []\n"),
        ("order --cyclic 9 --point 3 --json", 0, "{\"status\": \"ok\", \"order\": \"3\"}\n"),
        (
            "root --cyclic 9 --point 1 -k 3",
            1,
            "no solution: point: the element has no 3^1-th root, and that power divides k\n",
        ),
    ];
    for (line, status, stdout) in cases {
        let ran = words(line, "");
        assert_eq!((ran.status, ran.stdout.as_str()), (status, stdout), "{line}: {}", ran.stderr);
    }
}

#[test]
fn a_bare_p_says_that_it_means_fp2() {
    let says_so = |line: &str| words(line, "").stderr.contains("--over Fp");
    let real = "order -p 431 --montgomery 6 --point 0,0";
    assert!(says_so(real) && says_so("basis -p 631 --weierstrass 30,34"));
    assert!(words("basis -p 433 --montgomery 0 --json", "").stdout.contains("--over Fp"));
    for flags in ["--json", "--over Fp", "--over Fp2", "--modulus x^2+1"] {
        assert!(!says_so(&format!("{real} {flags}")), "{flags}");
    }
    assert!(!says_so("order -p 431 --montgomery 6 --point 363*i+52,102*i+353"));
}

#[test]
fn errors_point_at_the_text() {
    let cases = [
        ("order -p 431 --montgomery 6 --point 1,2*/i", "2*>>/<<i"),
        ("solve --cyclic 4 --point 1 --point 2 --coefficients 1", "there are 2 and 1"),
        ("basis -p 431^2 --montgomery 6", "p is the characteristic"),
        ("run --explain --constant-time", "cannot be used with"),
        ("run no-such-file.json", "cannot open no-such-file.json"),
        ("random -p sqisign-p249", "sqisign-p248"),
        ("random -r 249", "more than e = 248"),
        ("random --torsion 2^249", "[bad_torsion]"),
        // The least prime that splits in all nine fields of class number one.
        ("random -p 15073", "nowhere to start"),
    ];
    for (line, message) in cases {
        let ran = words(line, "");
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{line}");
        assert!(ran.stderr.contains(message), "{line}: {}", ran.stderr);
    }
}

#[test]
fn no_message_repeats_a_control_character() {
    let lines = [
        "run a@b",
        "run - a@b",
        "run --jobs a@b",
        "run --backend a@b",
        "run --a@b",
        "run -@",
        "a@b",
        "random -p a@b",
        "order --cyclic 4 --point 1@@",
        "order --cyclic 4 --point 1@@ --json",
        "run -",
    ];
    for control in ["\x1B[2J", "\x07", "\x7F", "\u{9B}", "\u{202E}", "\u{2067}", "\u{61C}"] {
        let first = control.chars().next().unwrap();
        for line in lines {
            let input = format!("{}\n{{\"k\": {control}}}\nx{control}", json!({control: 1}));
            let ran = words(&line.replace('@', control), &input);
            let shown = ran.stdout + &ran.stderr;
            assert!(ran.status == 2 && !shown.contains(first), "{line}: {shown:?}");
            let is_escaped = shown.contains(&first.escape_unicode().to_string());
            assert!(is_escaped || line == "run -@", "{line}: {shown:?}");
        }
    }
}

#[test]
fn the_shipped_example_is_solved_by_algorithm_2() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/sqisign-p248.json");
    let ran = command(&["run", "--verify", "--explain", file], "");
    assert_eq!(ran.status, 0);
    assert!(ran.stdout.contains("Case: Algorithm 2"));
}

#[test]
fn explanations_show_the_steps() {
    let steps = |request| ask("--explain", request)["steps"].to_string();
    let solvable = steps(solve(K, [4, 12]));
    for step in ["u = 2", "r = 2", "u + r = 4 = e", "Algorithm 2", "k1 = ", "Root: R", ": solvable"]
    {
        assert!(solvable.contains(step), "{solvable}");
    }
    let unsolvable = steps(solve(K, [8, 0]));
    for step in ["u + r = 5 != e", "Root: none", "no solution"] {
        assert!(unsolvable.contains(step), "{unsolvable}");
    }
    let cyclic =
        json!({"op": "solve", "cyclic": [4], "equations": [{"point": [1], "coefficients": [1]}]});
    assert!(steps(cyclic).contains("prime by prime"));
    assert!(ask("", solve(K, [4, 12])).get("steps").is_none());
}

#[test]
fn random_problems_are_as_asked_and_solvable() {
    // 73 has neither j = 1728 nor j = 0; at 433 the default torsion is on the twist.
    for p in ["5", "7", "13", "73", "433", "sike-p434 --torsion 2^3*3^2"] {
        let problems = random(&format!("-p {p} --count 3 --equations 3 --fresh-curves --steps 9"));
        assert_eq!(problems[2]["equations"].as_array().unwrap().len(), 3);
        assert_eq!(run("--verify", &problems).status, 0, "{p}");
    }
    let problems = random("-p 2^127-1 -r 7 --count 5");
    for problem in &problems {
        let [m, n] = [0, 1].map(|index| {
            problem["equations"][0]["coefficients"][index]
                .as_str()
                .unwrap()
                .parse::<BigUint>()
                .unwrap()
        });
        assert_eq!(m.gcd(&n).trailing_zeros(), Some(7));
        assert_eq!(
            (&problem["torsion"], &problem["curve"]),
            (&json!("2^127"), &problems[0]["curve"])
        );
    }
    assert_eq!(random("-p 2^127-1 -r 7 --count 5"), problems);
    assert_ne!(random("-p 2^127-1 -r 7 --seed 1")[0]["curve"], problems[0]["curve"]);
    let fresh = random("-p 2^127-1 --count 2 --fresh-curves");
    assert_ne!(fresh[0]["curve"], fresh[1]["curve"]);
}

#[test]
fn params_and_completions() {
    assert!(words("params", "").stdout.contains("sike-p434     434   2^216*3^137 - 1\n"));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(words(&format!("completions {shell}"), "").stdout.contains("constant-time"));
    }
}
