//! Cargo for another target.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::shell;

pub const AARCH64: &str = "aarch64-unknown-linux-gnu";
/// Runs its programs. The default CPU has SVE, which is slow to emulate.
pub const QEMU: &str = "qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu";

#[derive(Debug, clap::Args)]
pub struct Compiler {
    /// A compiler that has aarch64 and the standard library's sources, such as that of `.ci/debian-rustc`
    /// [default: the pinned one, after `rustup target add`]
    #[arg(long, value_name = "PATH")]
    rustc: Option<PathBuf>,
}

impl Compiler {
    pub fn rustc(&self) -> Command {
        Command::new(self.rustc.as_deref().unwrap_or("rustc".as_ref()))
    }

    /// `cargo` with a subcommand and its arguments. Each target but aarch64 gets `core` and `alloc` alone.
    pub fn cargo(&self, arguments: &str, target: &str) -> Result<Command> {
        let mut command = shell::cargo(&format!("{arguments} --quiet --target {target}"));
        command
            .env("CARGO_TARGET_DIR", shell::target().join("cross"))
            .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
            .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", QEMU);
        let Some(rustc) = &self.rustc else { return Ok(command) };
        command.env("RUSTC", rustc.canonicalize()?);
        if target != AARCH64 {
            // That compiler has no linker for wasm32, and the pinned one has.
            let libraries = shell::read(Command::new("rustc").args(["--print", "target-libdir"]))?;
            let linker = PathBuf::from(libraries.trim()).with_file_name("bin").join("rust-lld");
            command
                .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker)
                .env("RUSTC_BOOTSTRAP", "1")
                .arg("-Zbuild-std=core,alloc");
        }
        Ok(command)
    }
}
