//! `cargo xtask lint`: every check that reads the code and does not run it.

mod checkout;
mod no_std;

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, cargo};
use crate::workspace::{self, LIBRARIES, MANIFESTS};
use crate::{api, compare};

#[derive(Debug, clap::Args)]
pub struct Options {}

pub fn run(_: &Options) -> Result<()> {
    eprintln!("lint: symbolic links and licences");
    checkout::check()?;
    for manifest in MANIFESTS {
        eprintln!("lint: rustfmt and clippy on {manifest}");
        shell::run(&mut cargo(&format!("fmt --check --all --manifest-path {manifest}")))?;
        shell::run(&mut clippy(&format!("--workspace --all-targets --manifest-path {manifest}")))?;
    }
    shell::run(&mut clippy("--package root-extract-benches --all-targets --all-features"))?;
    eprintln!("lint: rustdoc");
    shell::run(cargo("doc --quiet --workspace --no-deps").env("RUSTDOCFLAGS", "--deny warnings"))?;
    eprintln!("lint: no feature, each feature, and all");
    check_features()?;
    eprintln!("lint: linking without std");
    no_std::link()?;
    eprintln!("lint: the public API");
    api::run(&api::Options::default())?;
    eprintln!("lint: generated files");
    ["ss-curve", "weil", "ph2d", "root-extract"].into_iter().try_for_each(check_pari_values)?;
    compare::check_generated()
}

fn clippy(arguments: &str) -> Command {
    let mut command = cargo(&format!("clippy --quiet --locked {arguments} -- --deny warnings"));
    command.env("CARGO_TARGET_DIR", shell::target());
    command
}

/// Runs clippy on the libraries with no feature, with each one alone, and with all.
fn check_features() -> Result<()> {
    let mut owners = BTreeMap::<_, String>::new();
    for library in LIBRARIES {
        shell::run(&mut clippy(&format!("--package {library} --no-default-features")))?;
        for feature in workspace::package(library)?.features.into_keys() {
            *owners.entry(feature).or_default() += &format!(" --package {library}");
        }
    }
    for (feature, packages) in owners {
        shell::run(&mut clippy(&format!("{packages} --no-default-features --features {feature}")))?;
    }
    shell::run(&mut clippy(&format!("--all-features --package {}", LIBRARIES.join(" --package "))))
}

fn check_pari_values(library: &str) -> Result<()> {
    let folder = shell::root().join(format!("crates/{library}/tests/pari"));
    let fresh =
        shell::read(Command::new("gp").args(["-q", "-f", "values.gp"]).current_dir(&folder))
            .context("this check needs PARI/GP (Debian: pari-gp)")?;
    ensure!(
        fresh == fs::read_to_string(folder.join("values.txt"))?,
        "crates/{library}/tests/pari/values.txt is not what values.gp prints"
    );
    Ok(())
}
