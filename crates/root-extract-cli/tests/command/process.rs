//! Exit statuses and pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::json;

use crate::{BINARY, K, run, solve};

fn spawn(arguments: &[&str]) -> Child {
    let mut command = Command::new(BINARY);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

#[test]
fn the_status_is_that_of_the_worst_answer() {
    let requests = [solve(K, [4, 12]), solve(K, [1, 0]), json!({}), solve(K, [4, 12])];
    for (count, status) in [0, 0, 1, 2, 2].into_iter().enumerate() {
        let ran = run("", &requests[..count]);
        assert_eq!((ran.status, ran.lines().len()), (status, count));
    }
}

#[test]
fn a_script_can_hold_a_dialogue() {
    let mut child = spawn(&["run", "-"]);
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (point, order) in [(1, "8"), (2, "4"), (4, "2")] {
        let request = json!({"op": "order", "cyclic": [8], "point": [point]});
        writeln!(child.stdin.as_ref().unwrap(), "{request}").unwrap();
        assert!(answers.next().unwrap().unwrap().ends_with(&format!("\"{order}\"}}")));
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    for arguments in [&["run", "-"][..], &["random", "-p", "431", "--count", "1000000000"]] {
        let mut child = spawn(arguments);
        drop(child.stdout.take());
        // The input never ends, so only the closed output can stop the run.
        let mut input = child.stdin.take().unwrap();
        while writeln!(input, "{}", solve(K, [4, 12])).is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &[][..]));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_an_error() {
    let lines = [
        "--help",
        "run -h",
        "--version",
        "params",
        "completions bash",
        "basis --cyclic 4",
        "random -p 7",
    ];
    for line in lines {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = Command::new(BINARY).args(line.split(' ')).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(output.stderr.starts_with(b"error: cannot write"), "{line}");
    }
}
