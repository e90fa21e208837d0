//! The compiler settings that are audited, and the audit's programs built with them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use clap::ValueEnum;
use serde::Serialize;

use crate::shell;

/// Settings that people ship. Each changes Cargo's default release profile.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Profile {
    /// opt-level = 2
    #[value(name = "2")]
    Two,
    /// opt-level = 3
    #[value(name = "3")]
    Three,
    /// opt-level = "s"
    S,
    /// opt-level = "z"
    Z,
    /// Fat LTO with one codegen unit
    Lto,
    /// target-cpu=x86-64-v3
    V3,
}

#[derive(Clone, Debug, Serialize)]
pub struct Build {
    pub name: String,
    /// Lines of `[profile.release]`.
    profile: Vec<String>,
    rustflags: String,
}

impl Build {
    /// The `[profile.release]` of a manifest, under the environment's variables and flags.
    pub fn of_manifest(manifest: &Path) -> Result<Self> {
        let text = fs::read_to_string(manifest)
            .with_context(|| format!("cannot read {}", manifest.display()))?;
        let tables: toml::Table = text.parse()?;
        let release =
            tables.get("profile").and_then(|profiles| profiles.get("release")?.as_table());
        let variable =
            |key: &str| format!("CARGO_PROFILE_RELEASE_{}", key.replace('-', "_").to_uppercase());
        let profile = (release.into_iter().flatten())
            .filter(|(key, value)| !value.is_table() && env::var_os(variable(key)).is_none())
            .map(|(key, value)| format!("{key} = {value}"));
        Ok(Self {
            name: "release".into(),
            profile: profile.collect(),
            rustflags: env::var("RUSTFLAGS").unwrap_or_default(),
        })
    }

    pub fn of_profile(profile: Profile) -> Self {
        let (lines, flag): (&[&str], _) = match profile {
            Profile::Two => (&["opt-level = 2"], ""),
            Profile::Three => (&["opt-level = 3"], ""),
            Profile::S => (&["opt-level = \"s\""], ""),
            Profile::Z => (&["opt-level = \"z\""], ""),
            Profile::Lto => (&["lto = \"fat\"", "codegen-units = 1"], ""),
            Profile::V3 => (&[], " -Ctarget-cpu=x86-64-v3"),
        };
        Self {
            name: format!("profile-{profile:?}").to_lowercase(),
            profile: lines.iter().map(|&line| line.into()).collect(),
            rustflags: env::var("RUSTFLAGS").unwrap_or_default() + flag,
        }
    }

    /// Adds the settings to a `cargo build`. Symbols and line tables, which the reports need, change no code.
    pub fn configure<'c>(&self, cargo: &'c mut Command) -> &'c mut Command {
        let symbols = ["debug = \"line-tables-only\"", "strip = false"];
        for line in self.profile.iter().map(String::as_str).chain(symbols) {
            cargo.args(["--config", &format!("profile.release.{line}")]);
        }
        if !self.rustflags.is_empty() {
            cargo.env("RUSTFLAGS", &self.rustflags);
        }
        cargo.args(["--release", "--manifest-path", "xtask/audit/Cargo.toml"])
    }

    /// Runs a `cargo build` for this machine, and returns the folder of the programs.
    pub fn compile(&self, cargo: &mut Command) -> Result<PathBuf> {
        let target = shell::target().join("audit").join(&self.name);
        shell::run(self.configure(cargo).arg("--target-dir").arg(&target))?;
        Ok(target.join("release"))
    }
}
