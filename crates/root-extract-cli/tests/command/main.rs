//! The binary, as a user runs it.

mod answers;
mod examples;
mod people;
mod pipeline;
mod process;
mod reach;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const BINARY: &str = env!("CARGO_BIN_EXE_root-extract");

// A basis of E[16] on y^2 = x^3 + 6x^2 + x over F_431(i), and K = 4P + 12Q, from PARI.
const P: [&str; 2] = ["305*i + 387", "202*i + 409"];
const Q: [&str; 2] = ["173*i + 386", "326*i + 66"];
const K: [&str; 2] = ["363*i + 52", "102*i + 353"];

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Ran {
    fn lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| line.parse().unwrap()).collect()
    }
}

fn command(arguments: &[&str], input: &str) -> Ran {
    let mut child = (Command::new(BINARY).args(arguments))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_owned());
    let writer = std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    writer.join().unwrap().ok();
    Ran {
        status: output.status.code().unwrap(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// A command whose arguments have no spaces.
fn words(line: &str, input: &str) -> Ran {
    command(&line.split_whitespace().collect::<Vec<_>>(), input)
}

fn run(flags: &str, requests: &[Value]) -> Ran {
    let input: String = requests.iter().map(|request| format!("{request}\n")).collect();
    words(&format!("run - {flags}"), &input)
}

fn ask(flags: &str, request: Value) -> Value {
    run(flags, &[request]).lines().remove(0)
}

fn random(flags: &str) -> Vec<Value> {
    let ran = words(&format!("random {flags}"), "");
    assert_eq!(ran.status, 0, "{flags}: {}", ran.stderr);
    ran.lines()
}

/// `base` with the keys of `changes` replaced, or removed where they are null.
fn with(mut base: Value, changes: Value) -> Value {
    let entries = base.as_object_mut().unwrap();
    entries.extend(changes.as_object().unwrap().clone());
    entries.retain(|_, value| !value.is_null());
    base
}

/// A request in E[16] of the curve above.
fn small(changes: Value) -> Value {
    with(json!({"p": 431, "curve": {"montgomery": [6]}, "torsion": 16}), changes)
}

fn solve(point: impl Into<Value>, coefficients: [i64; 2]) -> Value {
    small(
        json!({"op": "solve", "equations": [{"point": point.into(), "coefficients": coefficients}]}),
    )
}
