//! What `run` answers, and what the answers must not depend on.

use root_extract::fp2::Backend;
use root_extract_engine::internal::NAMED_PRIMES;
use serde_json::{Value, json};

use crate::{K, P, Q, ask, random, run, small, solve, with};

const MODES: [&str; 2] = ["--verify", "--verify --constant-time"];

#[test]
fn unique_answers_are_those_of_pari() {
    let cases = [
        (json!({"op": "dlog", "point": K, "basis": [P, Q]}), "coefficients", json!(["4", "12"])),
        (json!({"op": "order", "point": K}), "order", json!("4")),
        (json!({"op": "order", "point": P, "torsion": null}), "order", json!("16")),
        (json!({"op": "weil", "points": [P, Q]}), "value", json!("302*i + 418")),
        (json!({"op": "tate", "points": [P, Q]}), "value", json!("418*i + 129")),
        (json!({"op": "root", "point": P, "k": -17}), "root", json!([P[0], "229*i + 22"])),
        (
            json!({"op": "solve", "equations": [
                {"point": ["85*i + 123", "277*i + 408"], "coefficients": [-15, 3]},
                {"point": P, "coefficients": [1, "2^100"]},
            ]}),
            "basis",
            json!([P, Q]),
        ),
    ];
    for (request, key, expected) in cases {
        for mode in MODES {
            assert_eq!(ask(mode, small(request.clone()))[key], expected, "{request}");
        }
    }
}

#[test]
fn cyclic_groups_of_every_width() {
    for bits in [3, 300, 3000] {
        let order = format!("2^{bits}");
        let group = json!({"cyclic": [order, 9]});
        let log = json!({"op": "dlog", "point": [6, 1], "basis": [[3, 0], [0, 2]]});
        let order = json!({"op": "order", "point": [format!("2^({bits} - 1)"), 3]});
        for mode in MODES {
            let answers =
                run(mode, &[log.clone(), order.clone()].map(|op| with(op, group.clone())));
            assert_eq!(answers.lines()[0]["coefficients"], json!(["2", "5"]));
            assert_eq!(answers.lines()[1]["order"], "6");
        }
    }
}

/// The log of K in the basis that is found must be the coefficients that were asked for.
#[test]
fn every_field_type_solves_its_problems() {
    let at_run_time = ["433", "2^448-2^224-1", "2^521-1", "2^1279-1", "2^2203-1"];
    for p in NAMED_PRIMES.map(|prime| prime.name).into_iter().chain(at_run_time) {
        let problem = random(&format!("-p {p} --torsion 2^4 -r 1 --steps 1")).remove(0);
        let equation = &problem["equations"][0];
        let basis = ask("", problem.clone())["basis"].clone();
        let log =
            json!({"op": "dlog", "equations": null, "point": equation["point"], "basis": basis});
        assert_eq!(ask("", with(problem.clone(), log))["coefficients"], equation["coefficients"]);
    }
}

#[test]
fn refusals_name_the_key_and_the_cause() {
    let outside = ["85*i + 123", "277*i + 408"];
    let second = |point| {
        let equations =
            json!([{"point": K, "coefficients": [4, 4]}, {"point": point, "coefficients": [1, 0]}]);
        json!({"op": "solve", "torsion": 8, "equations": equations})
    };
    let product = |request| with(request, json!({"p": null, "curve": null, "torsion": null}));
    let basis = |changes| small(with(json!({"op": "basis"}), changes));
    let cases = [
        (basis(json!({"p": 435})), "not_prime", "p: "),
        (basis(json!({"p": 433})), "bad_modulus", "modulus: x^2 + 1, the default"),
        (basis(json!({"curve": {"montgomery": [2]}})), "singular_curve", "curve: "),
        (basis(json!({"curve": {"montgomery": [1]}})), "unsupported_curve", "curve: "),
        (basis(json!({"torsion": 43})), "bad_torsion", "on the quadratic twist"),
        (basis(json!({"torsion": "2^4000"})), "bad_torsion", "does not divide p + 1"),
        (small(second(json!([1, 1]))), "not_on_curve", "equations[1].point: "),
        (small(second(json!(outside))), "not_in_torsion", "equations[1].point: "),
        (small(json!({"op": "dlog", "point": K, "basis": [P, K]})), "not_a_basis", "basis: "),
        (
            small(json!({"op": "dlog", "torsion": 12, "point": K, "basis": [K, Q]})),
            "not_in_torsion",
            "basis[1]: ",
        ),
        (
            small(json!({"op": "weil", "torsion": 4, "points": [K, Q]})),
            "not_in_torsion",
            "points[1]: ",
        ),
        (
            product(json!({"op": "dlog", "cyclic": ["2^61 - 1"], "point": [1], "basis": [[1]]})),
            "too_large",
            "cyclic: ",
        ),
        (
            product(json!({"op": "dlog", "cyclic": ["2^4423 - 1"], "point": [1], "basis": [[1]]})),
            "too_large",
            "4423 bits",
        ),
        (product(json!({"op": "basis", "cyclic": ["2^8000", "3^200"]})), "too_large", "multiple"),
    ];
    let requests: Vec<Value> = cases.iter().map(|case| case.0.clone()).collect();
    for mode in MODES {
        for (answer, (_, code, words)) in run(mode, &requests).lines().iter().zip(&cases) {
            assert_eq!(answer["code"], *code, "{answer}");
            assert!(answer["message"].as_str().unwrap().contains(words), "{answer}");
        }
    }
}

#[test]
fn several_equations_in_mixed_orders_take_variable_time() {
    let equations = json!([{"point": [1, 1], "coefficients": [0, 1]}, {"point": [1, 2], "coefficients": [1, 0]}]);
    let request = json!({"op": "solve", "cyclic": [2, 4], "equations": equations});
    assert_eq!(ask("--verify", request.clone())["basis"], json!([["1", "2"], ["1", "1"]]));
    assert_eq!(ask("--constant-time", request)["code"], "unsupported");
}

#[test]
fn a_large_prime_is_refused_before_p_is_tested() {
    // This p is composite, which a primality test would have reported.
    let request = small(
        json!({"op": "dlog", "p": "(2^61 - 1)*2^8000 - 1", "torsion": "2^61 - 1", "point": "O", "basis": ["O", "O"]}),
    );
    assert_eq!(ask("", request)["code"], "too_large");
}

#[test]
fn only_logs_and_bases_have_a_limit_on_the_prime() {
    let group = json!({"cyclic": ["65537^2"]});
    let answers = |flags| {
        let operations = [
            json!({"op": "order", "point": [65537]}),
            json!({"op": "root", "point": [6], "k": 3}),
            json!({"op": "dlog", "point": [6], "basis": [[2]]}),
        ];
        run(flags, &operations.map(|operation| with(operation, group.clone()))).lines()
    };
    let (fastest, constant) = (answers(""), answers("--constant-time"));
    assert_eq!((&fastest[0]["order"], &fastest[1]["root"]), (&json!("65537"), &json!(["2"])));
    assert_eq!(fastest[..2], constant[..2]);
    assert_eq!(fastest[2]["coefficients"], json!(["3"]));
    assert_eq!(constant[2]["code"], "too_large");
}

#[test]
fn only_the_default_mode_gives_reasons() {
    let message = |flags, request| ask(flags, request)["message"].as_str().unwrap().to_owned();
    assert_eq!(
        message("--verify", solve(K, [2, 6])),
        "equations[0].point: its 2-part has order 2^2, but the coefficients need order 2^3"
    );
    let completion = small(json!({"op": "basis", "point": K}));
    assert!(message("", completion.clone()).starts_with("point: its 2-part has order 2^2"));
    for request in [solve(K, [2, 6]), completion] {
        assert!(message("--constant-time", request).contains("run without it"));
    }
}

/// Crowds, scattered curves, recurring bases and failures, against each request alone in a process.
#[test]
fn answers_do_not_depend_on_lanes_caches_or_threads() {
    let mut requests = random("--count 21 --seed 1");
    requests.extend(random("--count 6 --fresh-curves --steps 4 -r 0 --seed 2"));
    for index in [3, 23] {
        requests[index]["equations"][0]["coefficients"] = json!([2, 2]);
    }
    // The point has order 2^124, so it is outside this torsion in every lane.
    (10..13).for_each(|index| requests[index]["torsion"] = json!("2^100"));
    requests[5]["equations"][0]["point"] = json!([1, 1]);
    let log = small(json!({"op": "dlog", "point": K, "basis": [P, Q]}));
    requests.extend(vec![log; 9]);
    requests.extend(vec![small(json!({"op": "root", "point": K, "k": 4})); 9]);

    let mut successes: Vec<Vec<Value>> = Vec::new();
    for mode in ["", "--constant-time"] {
        let alone: Vec<Value> = requests.iter().map(|request| ask(mode, request.clone())).collect();
        let backends = [Backend::Portable, Backend::Adx, Backend::Avx2, Backend::Ifma];
        for backend in backends.into_iter().filter(|backend| backend.is_available()) {
            for jobs in [1, 3] {
                let flags = format!("{mode} --backend {backend} --jobs {jobs} --verify");
                assert_eq!(run(&flags, &requests).lines(), alone, "{flags}");
            }
        }
        successes.push(alone.into_iter().filter(|answer| answer["status"] == "ok").collect());
    }
    assert_eq!(successes[0].len(), requests.len() - 6);
    assert_eq!(successes[0], successes[1]);
}

#[test]
fn a_seed_gives_each_request_its_own_random_solution() {
    let kinds = [
        solve(K, [4, 12]),
        small(json!({"op": "root", "point": K, "k": 4})),
        small(json!({"op": "basis"})),
        small(json!({"op": "basis", "torsion": null})),
        json!({"op": "basis", "cyclic": [8, 8], "point": [1, 2]}),
    ];
    for request in kinds {
        let requests = vec![request; 12];
        let first = run("--seed 1 --verify --jobs 1", &requests);
        assert_eq!(first.status, 0, "{}", first.stdout);
        assert!(first.lines().iter().any(|answer| *answer != first.lines()[0]));
        assert_eq!(run("--seed 1 --jobs 3 --constant-time", &requests).stdout, first.stdout);
        assert_ne!(run("--seed 2", &requests).stdout, first.stdout);
    }
}
