//! What the checks of one build found, as a table and as a record to file.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use std::{env, fs};

use anyhow::Result;
use serde::Serialize;
use serde_json::{Value, json};

use super::build::Build;
use crate::shell;

/// The verdict on a call that passed.
pub const CLEAN: &str = "clean";

/// One audited call.
#[derive(Serialize)]
pub struct Row {
    pub function: String,
    /// The prime, ring or group that it ran on.
    subject: String,
    backend: String,
    verdict: String,
}

impl Row {
    pub fn new(fields: [&str; 4]) -> Self {
        let [function, subject, backend, verdict] = fields.map(str::to_owned);
        Self { function, subject, backend, verdict }
    }
}

#[derive(Serialize)]
pub struct Findings {
    build: Build,
    pub faults: Vec<String>,
    /// The reasons for which a secret was declassified.
    pub reasons: BTreeSet<String>,
    pub rows: Vec<Row>,
}

impl Findings {
    pub fn new(build: &Build) -> Self {
        Self {
            build: build.clone(),
            faults: Vec::new(),
            reasons: BTreeSet::new(),
            rows: Vec::new(),
        }
    }

    /// Adds a call, and unless it is clean a fault with this `report`.
    pub fn add(&mut self, row: Row, report: &str) {
        let Row { function, subject, backend, verdict } = &row;
        if verdict != CLEAN {
            self.faults.push(format!("{function}, {subject}, {backend}: {verdict}{report}"));
        }
        self.rows.push(row);
    }

    pub fn summary(&self) -> String {
        let clean = self.rows.iter().filter(|row| row.verdict == CLEAN).count();
        format!(
            "{}: {clean} of {} calls are clean; faults: {}",
            self.build.name,
            self.rows.len(),
            self.faults.len()
        )
    }

    /// Calls of a function share a line if they differ only in subject.
    pub fn print(&self) {
        let mut backends = BTreeMap::<_, BTreeSet<&str>>::new();
        for row in &self.rows {
            backends
                .entry((&row.function, &row.verdict, &row.subject))
                .or_default()
                .insert(&row.backend);
        }
        let mut lines = BTreeMap::<_, Vec<&str>>::new();
        for ((function, verdict, subject), backends) in backends {
            lines
                .entry((function, verdict, Vec::from_iter(backends).join(" ")))
                .or_default()
                .push(subject);
        }
        let width = self.rows.iter().map(|row| row.function.len()).max().unwrap_or(0);
        let print = |function, verdict, backends: &str, subjects: &str| {
            println!("{function:<width$}  {verdict:<11}  {backends:<22}  {subjects}");
        };
        print("function", "verdict", "back end", "prime:ℓ, ring or group");
        for ((function, verdict, backends), subjects) in lines {
            print(function, verdict, &backends, &subjects.join(" "));
        }
    }
}

/// The findings, with what it takes to repeat them. What cannot be told is `null`.
pub fn record(rustc: &mut Command, prime: Option<&str>, builds: &[Findings]) -> Result<Value> {
    let output = |command: &mut Command| Some(shell::read(command).ok()?.trim().to_owned());
    let git =
        |arguments: &[&str]| output(Command::new("git").args(arguments).current_dir(shell::root()));
    let cpuinfo = fs::read_to_string("/proc/cpuinfo")?;
    let cpu = |key: &str| {
        cpuinfo
            .lines()
            .filter_map(|line| line.split_once(':'))
            .find(|(own, _)| own.trim() == key)
            .map(|(_, value)| value.trim())
    };
    let is_a_setting = |name: &str| {
        ["CARGO_PROFILE_RELEASE_", "CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_RUST"]
            .iter()
            .any(|start| name.starts_with(start))
    };
    let variables = env::vars_os()
        .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)));
    Ok(json!({
        "verdict": if builds.iter().all(|build| build.faults.is_empty()) { CLEAN } else { "failed" },
        "commit": git(&["rev-parse", "HEAD"]),
        "has_uncommitted_changes": git(&["status", "--porcelain"]).map(|changes| !changes.is_empty()),
        "arguments": env::args().skip(1).collect::<Vec<_>>(),
        "compiler": output(rustc.arg("-vV").current_dir(shell::root())),
        "environment": variables.filter(|(name, _)| is_a_setting(name)).collect::<BTreeMap<_, _>>(),
        "cpu": { "name": cpu("model name"), "family": cpu("cpu family"), "model": cpu("model"), "flags": cpu("flags") },
        "prime": prime,
        "builds": builds,
    }))
}
