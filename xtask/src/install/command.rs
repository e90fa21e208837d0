//! The two ways to install the command, each tried on the README's problem in an empty folder.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::shell::{self, cargo};
use crate::workspace::{ENGINE, LIBRARIES};

const PROBLEM: &str = "crates/root-extract-cli/examples/sqisign-p248.json";
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn check_git(scratch: &Path, url: &str) -> Result<()> {
    check_install(
        &scratch.join("git"),
        cargo("install --locked root-extract-cli --git").arg(url),
        "git",
    )
}

/// Installs from the output of `cargo package`. A package asks a registry for its siblings, which are
/// not published, so patches point to their unpacked archives.
pub fn check_package(scratch: &Path) -> Result<()> {
    let folder = scratch.join("package");
    shell::run(
        cargo("package --quiet --workspace --allow-dirty --target-dir").arg(folder.join("target")),
    )?;
    let unpack = |name| {
        let archive = folder.join(format!("target/package/{name}-{VERSION}.crate"));
        shell::run(Command::new("tar").arg("-xzf").arg(archive).current_dir(&folder))?;
        anyhow::Ok(folder.join(format!("{name}-{VERSION}")))
    };
    let mut install = cargo("install --path");
    install.arg(unpack("root-extract-cli")?);
    for library in LIBRARIES.into_iter().chain([ENGINE]) {
        install
            .arg("--config")
            .arg(format!("patch.crates-io.{library}.path={:?}", unpack(library)?));
    }
    check_install(&folder, &mut install, "the packages")
}

/// Runs `install`, and then the installed command. The build must use our `fp2`, which is in the
/// same folder of crates as the command, and not the unrelated crate of that name.
fn check_install(folder: &Path, install: &mut Command, source: &str) -> Result<()> {
    // What is checked is where the sources come from, and an optimised build takes minutes.
    install
        .args(["--debug", "--quiet", "--message-format", "json-render-diagnostics", "--root"])
        .arg(folder)
        .env("CARGO_TARGET_DIR", folder.join("target"));
    let messages: Vec<Value> =
        shell::read(install)?.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
    // The folder above each package that built a target of this name.
    let parents = |name| {
        let built = messages.iter().filter(|message| message["target"]["name"] == name);
        built
            .filter_map(|message| Path::new(message["manifest_path"].as_str()?).ancestors().nth(2))
            .collect::<Vec<_>>()
    };
    let (fp2, command) = (parents("fp2"), parents("root-extract"));
    ensure!(
        fp2.len() == 1 && fp2 == command,
        "the command came from {command:?}, but fp2 from {fp2:?}"
    );

    let empty = folder.join("empty");
    fs::create_dir_all(&empty)?;
    let mut command = Command::new(folder.join("bin/root-extract"));
    command
        .args(["run", "--verify", "-"])
        .current_dir(&empty)
        .stdin(fs::File::open(shell::root().join(PROBLEM))?);
    let answer: Value = serde_json::from_str(&shell::read(&mut command)?)?;
    ensure!(answer["status"] == "ok" && answer["basis"][1].is_array(), "the answer is {answer}");
    println!("the command from {source} links our fp2 and solves the README's problem");
    Ok(())
}
