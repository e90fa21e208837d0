//! Each library as the only dependency of a project that runs its README's examples.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::shell::{self, cargo};
use crate::workspace::{ENGINE, LIBRARIES};

/// Crates that only the command and its engine may depend on.
const COMMAND_ONLY: [&str; 6] =
    ["root-extract-cli", ENGINE, "clap", "serde_json", "indicatif", "num-bigint"];

pub fn check(scratch: &Path, url: &str) -> Result<()> {
    for library in LIBRARIES {
        let readme =
            fs::read_to_string(shell::root().join("crates").join(library).join("README.md"))?;
        let examples: String = examples(&readme).collect();
        ensure!(!examples.is_empty(), "the README of {library} has no example");
        let project = scratch.join(library);
        shell::new_project(
            &project,
            &format!("{library} = {{ git = {url:?} }}\n"),
            "main.rs",
            &format!("fn main() {{\n{examples}}}\n"),
        )?;

        let in_project = |arguments| {
            let mut command = cargo(arguments);
            command.current_dir(&project).env("CARGO_TARGET_DIR", scratch.join("target"));
            command
        };
        shell::run(&mut in_project("run --quiet"))?;
        for line in shell::read(&mut in_project("tree --quiet --prefix none"))?.lines() {
            let name = line.split(' ').next().unwrap_or(line);
            ensure!(!COMMAND_ONLY.contains(&name), "{library} pulls in {name}");
            ensure!(name != "fp2" || line.contains(url), "{library} links another fp2: {line}");
        }
        println!("{library} works as the only dependency");
    }
    Ok(())
}

/// Each example of a README as a statement, with the lines that rustdoc hides. A closure around it
/// lets it use `?`.
fn examples(readme: &str) -> impl Iterator<Item = String> {
    readme.split("```rust\n").skip(1).map(|rest| {
        let lines = rest.lines().take_while(|line| *line != "```");
        let body: Vec<_> = lines.map(|line| line.strip_prefix("# ").unwrap_or(line)).collect();
        format!("(|| {{\n{}\n}})().unwrap();\n", body.join("\n"))
    })
}
