//! `cargo xtask least-versions`: checks that every package builds with the least version that its
//! manifest allows of each direct dependency. The lock files hide a requirement that is too low.
//!
//! Cargo's own flag for this is unstable. So a copy of the repository, without lock files, gains a
//! dependency that requires each of those versions exactly.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, cargo};
use crate::workspace::{self, Dependency, MANIFESTS};

pub fn run() -> Result<()> {
    let scratch = shell::target().join("least-versions");
    let (copy, pins) = (scratch.join("copy"), scratch.join("pins"));
    for manifest in MANIFESTS {
        eprintln!("least versions: {manifest}");
        let packages = workspace::packages(manifest)?;
        let dependencies = packages.iter().flat_map(|package| &package.dependencies);
        let published = dependencies.filter(|dependency| dependency.source.is_some());
        let settings = published.map(pin).collect::<Result<BTreeSet<_>>>()?;
        shell::new_project(&pins, &String::from_iter(settings), "lib.rs", "")?;

        copy_sources(&copy)?;
        let member = copy.join(packages[0].manifest_path.strip_prefix(shell::root())?);
        // No target has this `cfg`, so the pins steer the resolver and are never built.
        let table = format!("\n[target.'cfg(any())'.dependencies.user]\npath = {pins:?}\n");
        fs::write(&member, fs::read_to_string(&member)? + &table)?;
        shell::run(
            cargo("check --quiet --workspace --all-targets --all-features --manifest-path")
                .arg(copy.join(manifest))
                // One feature of the audit reads a prime, here 2^61 − 1.
                .env("AUDIT_PRIME", "1fffffffffffffff")
                .env("CARGO_TARGET_DIR", scratch.join("target")),
        )
        .with_context(|| format!("a requirement in the packages of {manifest} is too low"))?;
    }
    Ok(())
}

/// The line of a manifest that holds a dependency to the least version allowed.
fn pin(Dependency { name, req, .. }: &Dependency) -> Result<String> {
    let least = req.trim_start_matches(['^', '~', '=']);
    ensure!(
        least.split('.').all(|part| part.parse::<u64>().is_ok()),
        "cannot tell the least version of {name} that `{req}` allows"
    );
    let version = least.to_owned() + &".0".repeat(2 - least.matches('.').count());
    // With its own key, a second requirement on one crate reaches the resolver, which explains the clash.
    let key = format!("{name}-{}", version.replace('.', "-"));
    Ok(format!(
        "{key} = {{ package = {name:?}, version = \"={version}\", default-features = false }}\n"
    ))
}

fn copy_sources(copy: &Path) -> Result<()> {
    if copy.exists() {
        fs::remove_dir_all(copy)?;
    }
    for file in workspace::files()?.iter().filter(|file| !file.ends_with("Cargo.lock")) {
        let destination = copy.join(file);
        fs::create_dir_all(destination.parent().unwrap_or(copy))?;
        fs::copy(shell::root().join(file), destination)?;
    }
    Ok(())
}
