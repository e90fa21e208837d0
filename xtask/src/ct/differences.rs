//! Runs `xtask/audit/src/bin/differences`, which makes each call on several secrets: on this machine for what
//! it leaves on the heap, and under QEMU for the instructions that it executes too.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::findings::{CLEAN, Findings, Row};
use crate::cross::compiler::QEMU;
use crate::shell;

const BRANCH: &str = "control: a branch";
const COPY: &str = "control: a copy that is not wiped";

/// One call on one secret: the address and the function of each block of instructions, folded into a word
/// every so often, so that a difference can be placed.
type Trace = Vec<(u64, String)>;
const BLOCKS_IN_A_WORD: usize = 64;

pub fn on_the_heap(program: &Path, findings: &mut Findings) -> Result<()> {
    judge(&shell::read(&mut Command::new(program))?, "heap", None, findings)
}

pub fn under_qemu(program: &Path, findings: &mut Findings) -> Result<()> {
    let (emulator, arguments) = QEMU.split_once(' ').context("QEMU has arguments")?;
    let mut child = Command::new(emulator)
        .args(arguments.split(' '))
        // Without chaining, every block is logged each time that it runs.
        .args(["-d", "exec,nochain"])
        .arg(program)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .context("this check needs QEMU (Debian: qemu-user)")?;
    let traces = read_traces(BufReader::with_capacity(
        1 << 20,
        child.stderr.take().context("it is piped")?,
    ))?;
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "{} ended with {}", program.display(), output.status);
    judge(&String::from_utf8(output.stdout)?, "aarch64", Some(&traces), findings)
}

/// A line is `Trace 0: host [base/address/flags/flags] function`.
fn read_traces(log: impl BufRead) -> Result<Vec<Trace>> {
    let (mut traces, mut current, mut blocks) = (Vec::new(), None::<Trace>, 0);
    for line in log.lines() {
        let line = line?;
        let Some((fields, function)) = line.split_once("] ") else {
            eprintln!("{line}");
            continue;
        };
        match (function, &mut current) {
            ("audit_begin", _) => (current, blocks) = (Some(Trace::new()), 0),
            ("audit_end", _) => traces.extend(current.take()),
            (_, Some(trace)) => {
                let address =
                    u64::from_str_radix(fields.split('/').nth(1).unwrap_or_default(), 16)?;
                if blocks % BLOCKS_IN_A_WORD == 0 {
                    trace.push((0, function.into()));
                }
                let (word, _) = trace.last_mut().context("the first block starts a word")?;
                (*word, blocks) = (
                    (word.rotate_left(29) ^ address).wrapping_mul(0x9e37_79b9_7f4a_7c15),
                    blocks + 1,
                );
            }
            (_, None) => {}
        }
    }
    Ok(traces)
}

/// Adds a row for each line of the program's `output`. Fails unless the controls differ.
fn judge(
    output: &str,
    backend: &str,
    mut traces: Option<&[Trace]>,
    findings: &mut Findings,
) -> Result<()> {
    let mut missed = if traces.is_some() { vec![BRANCH, COPY] } else { vec![COPY] };
    for line in output.lines() {
        let [function, subject, secrets, words] = line.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        let mut fault =
            (words != "0").then(|| ("not wiped", format!(": {words} words depend on the secret")));
        if let Some(traces) = &mut traces {
            let own =
                traces.split_off(..secrets.parse::<usize>()?).context("the trace lacks a call")?;
            if let Some(other) = own.iter().find(|other| **other != own[0]) {
                let first =
                    own[0].iter().zip(other).find(|(a, b)| a != b).map_or("the end", |(a, _)| &a.1);
                fault = Some((
                    "LEAK",
                    format!(
                        ": the instructions first differ within {BLOCKS_IN_A_WORD} blocks of {first}"
                    ),
                ));
            }
        }
        let (verdict, report) = fault.unwrap_or((CLEAN, String::new()));
        match (function, verdict) {
            (BRANCH, "LEAK") | (COPY, "not wiped") => missed.retain(|control| *control != function),
            (BRANCH | COPY, _) => {}
            _ => findings.add(Row::new([function, subject, backend, verdict]), &report),
        }
    }
    ensure!(missed.is_empty(), "these were not caught: {missed:?}");
    Ok(())
}
