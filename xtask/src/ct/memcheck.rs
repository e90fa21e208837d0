//! Runs the harness under memcheck, and reads what `xtask/audit/src/report.rs` prints.

use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use anyhow::{Result, bail};

use super::division::Trapped;
use super::findings::{Findings, Row};
use crate::shell;

/// The leaks that every run makes on purpose, to show that memcheck would report a real one.
const CONTROLS: [&str; 3] = ["branch", "table index", "division"];

/// One run of the harness: a suite of calls, on one back end.
pub struct Job {
    pub suite: String,
    backend: String,
}

impl Job {
    pub fn list(harness: &Path) -> Result<Vec<Self>> {
        let list = shell::read(Command::new(harness).arg("list"))?;
        let pairs = list.lines().filter_map(|line| line.split_once('\t'));
        Ok(pairs
            .map(|(suite, backend)| Self { suite: suite.into(), backend: backend.into() })
            .collect())
    }

    /// The output of the harness and of memcheck, in one stream, so that a report comes just before
    /// the row of the call that caused it.
    fn run(&self, harness: &Path) -> Result<String> {
        let start = Instant::now();
        let output = shell::read(
            Command::new("valgrind")
                // `--command-line-only` stops `VALGRIND_OPTS` or a `.valgrindrc` from hiding reports.
                .args(["--command-line-only=yes", "--tool=memcheck", "--quiet", "--log-fd=1"])
                .args(["--error-limit=no", "--leak-check=no", "--max-stackframe=8000000"])
                .arg("--num-callers=24")
                .arg(harness)
                .args(["run", &self.suite, &self.backend]),
        );
        eprintln!("{:>12} {}, {} in {:.0?}", "Ran", self.suite, self.backend, start.elapsed());
        output
    }
}

/// Runs the jobs on all cores.
pub fn run(trapped: &Trapped, jobs: &[Job], findings: &mut Findings) {
    let mut outputs: Vec<_> = jobs.iter().map(|_| Ok(String::new())).collect();
    let queue = Mutex::new(jobs.iter().zip(&mut outputs));
    let next = || queue.lock().ok()?.next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((job, output)) = next() {
                    *output = job.run(&trapped.path);
                }
            });
        }
    });
    for (job, output) in jobs.iter().zip(outputs) {
        if let Err(error) = output.and_then(|output| findings.read(job, trapped, &output)) {
            findings.faults.push(format!("{}, {}: {error:#}", job.suite, job.backend));
        }
    }
}

impl Findings {
    /// Adds the output of one job. Fails unless it ran to the end and memcheck caught every control.
    fn read(&mut self, job: &Job, trapped: &Trapped, output: &str) -> Result<()> {
        let (mut subject, mut stubs) = ("", 0);
        let mut caught = Vec::new();
        // Memcheck's lines since the last row or control.
        let mut report = String::new();
        for line in output.lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["stubs", address] => stubs = address.parse()?,
                ["subject", name] => subject = name,
                ["reason", reason] => drop(self.reasons.insert(reason.into())),
                ["control", name, errors] => {
                    if errors != "0" && names_its_cause(name, &job.backend, &report) {
                        caught.push(name);
                    } else {
                        bail!("the control `{name}` was not reported as it should be{report}");
                    }
                    report.clear();
                }
                ["row", function, verdict] => {
                    self.add(Row::new([function, subject, &job.backend, verdict]), &report);
                    report.clear();
                }
                ["end", "0"] if CONTROLS.iter().all(|name| caught.contains(name)) => return Ok(()),
                _ => {
                    report += &format!("\n{line}");
                    if let Some(division) = division_in(line, stubs, trapped) {
                        report += &format!("\n    which is the division {division}");
                    }
                }
            }
        }
        bail!("the run lacks a control, or did not end cleanly{report}")
    }
}

/// Whether a control's report is of the kind that the control is meant to cause.
fn names_its_cause(control: &str, backend: &str, report: &str) -> bool {
    match control {
        "branch" => report.contains("Conditional jump"),
        "table index" => report.contains("Use of uninitialised value"),
        "division" => report.contains("which is the division"),
        // This control reads forbidden memory, so that the report shows which kernel really ran.
        "kernel" => {
            let names_assembly = ["adx::unrolled::", "adx::looped::"]
                .iter()
                .any(|assembly| report.contains(assembly));
            if backend == "portable" {
                !names_assembly
            } else {
                names_assembly && report.contains("name_kernel")
            }
        }
        _ => false,
    }
}

/// The division behind a line such as `==1==    at 0x1F2: division_stubs (in …)`.
fn division_in<'t>(line: &str, stubs: usize, trapped: &'t Trapped) -> Option<&'t str> {
    let (address, _) = line.split_once(" at 0x")?.1.split_once(':')?;
    trapped.describe(usize::from_str_radix(address, 16).ok()?.checked_sub(stubs)?)
}
