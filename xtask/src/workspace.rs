//! What the workspace holds.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::shell::{self, cargo};

/// The six libraries, lowest first.
pub const LIBRARIES: [&str; 6] = ["zle-arith", "fp2", "ss-curve", "weil", "ph2d", "root-extract"];

/// The crate between the libraries and the command. Unlike them, it needs `std`.
pub const ENGINE: &str = "root-extract-engine";

/// The workspace, and the packages that are kept out of it.
pub const MANIFESTS: [&str; 3] =
    ["Cargo.toml", "benches/peers/Cargo.toml", "xtask/audit/Cargo.toml"];

/// A package, as `cargo metadata` describes it.
#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    pub manifest_path: PathBuf,
    /// Each feature, and what it turns on.
    pub features: BTreeMap<String, Vec<String>>,
    /// Of every kind, and for every target.
    pub dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
pub struct Dependency {
    pub name: String,
    /// The versions allowed, such as `^1.8`.
    pub req: String,
    /// `None` for a path.
    pub source: Option<String>,
}

/// The members of one of the [`MANIFESTS`].
pub fn packages(manifest: &str) -> Result<Vec<Package>> {
    #[derive(Deserialize)]
    struct Metadata {
        packages: Vec<Package>,
    }
    let json =
        shell::read(cargo("metadata --no-deps --format-version 1 --manifest-path").arg(manifest))?;
    Ok(serde_json::from_str::<Metadata>(&json)?.packages)
}

/// A member of the main workspace.
pub fn package(name: &str) -> Result<Package> {
    let found = packages(MANIFESTS[0])?.into_iter().find(|package| package.name == name);
    found.with_context(|| format!("the workspace has no package {name}"))
}

/// The files of the working tree that git does not ignore, relative to the root.
pub fn files() -> Result<Vec<PathBuf>> {
    let list = shell::read(
        Command::new("git")
            .args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"])
            .current_dir(shell::root()),
    )?;
    let files = list.split_terminator('\0').map(PathBuf::from);
    // Git lists a deleted file until the deletion is staged.
    Ok(files.filter(|file| shell::root().join(file).symlink_metadata().is_ok()).collect())
}
