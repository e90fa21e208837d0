//! The examples of the help and of the manual, run as they are printed.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{BINARY, Ran, command, words};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Runs a pipeline of `echo` and `root-extract`, which may name files from the repository's root.
fn shell(line: &str) -> Ran {
    let start = Ran { status: 0, stdout: String::new(), stderr: String::new() };
    line.split(" | ").fold(start, |last, stage| {
        assert_eq!(last.status, 0, "{line}: {}", last.stderr);
        // Every second piece is in quotes.
        let pieces = stage.split('\'').enumerate().flat_map(|(index, piece)| {
            if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() }
        });
        let from_root = |piece: &str| match piece.starts_with("crates/") {
            true => format!("{ROOT}/{piece}"),
            false => piece.to_owned(),
        };
        let pieces: Vec<_> = pieces.map(from_root).collect();
        match pieces.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
            ["echo", text] => Ran { stdout: text.to_string(), ..last },
            ["root-extract", arguments @ ..] => command(arguments, &last.stdout),
            _ => panic!("{line}"),
        }
    })
}

/// The manual's blocks of code in one language, of which there must be some.
fn blocks(language: &str) -> Vec<String> {
    let manual = std::fs::read_to_string(format!("{ROOT}/docs/command.md")).unwrap();
    let manual = manual.replace("\r\n", "\n");
    let fenced = manual.split("```").skip(1).step_by(2);
    let code = fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    let blocks: Vec<_> = code.map(str::to_owned).collect();
    assert!(!blocks.is_empty(), "{language}");
    blocks
}

/// What an interpreter prints for a script, with the command on its path. `None` if it is not there, or fails.
fn interpret(interpreter: &[&str], script: &str) -> Option<String> {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let folders = Path::new(BINARY).parent().map(Path::to_owned).into_iter();
    let path = std::env::join_paths(folders.chain(std::env::split_paths(&inherited))).unwrap();
    let mut child = (Command::new(interpreter[0]).args(&interpreter[1..]).env("PATH", path))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .ok()?;
    child.stdin.take()?.write_all(script.as_bytes()).ok()?;
    let output = child.wait_with_output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

fn assert_succeeds(line: &str) {
    let ran = shell(line);
    assert_eq!(ran.status, 0, "{line}: {}{}", ran.stdout, ran.stderr);
}

#[test]
fn the_examples_in_the_help_work() {
    let pages = ["", "run", "solve", "root", "dlog", "basis", "order", "weil", "tate", "random"];
    for page in pages {
        let help = words(&format!("{page} --help"), "").stdout.replace("\\\n", "");
        let examples: Vec<_> = help.lines().filter_map(|line| line.strip_prefix("  $ ")).collect();
        assert!(!examples.is_empty(), "{page}");
        examples.into_iter().for_each(assert_succeeds);
    }
}

#[test]
fn the_commands_in_the_manual_print_what_it_shows() {
    blocks("sh").concat().lines().for_each(assert_succeeds);
    let sessions = format!("\n{}", blocks("console").concat().replace("\\\n", ""));
    for session in sessions.split("\n$ ").skip(1) {
        let (line, shown) = session.split_once('\n').unwrap();
        assert_eq!(shell(line).stdout.trim_end(), shown.trim_end(), "{line}");
    }
}

#[test]
fn the_scripts_in_the_manual_confirm_their_answers() {
    let systems = [
        ("gp", &["gp", "-q", "-f"][..], "", "1 1"),
        (
            "python",
            &["python3", "-"],
            "import importlib.util as u; exit(not u.find_spec('passagemath_schemes'))",
            "True True",
        ),
    ];
    for (language, interpreter, probe, verdict) in systems {
        if interpret(interpreter, probe).is_none() {
            eprintln!("skipped the manual's {language} script, which needs more than is installed");
            continue;
        }
        for script in blocks(language) {
            assert_eq!(interpret(interpreter, &script).unwrap().trim_end(), verdict, "{language}");
        }
    }
}
