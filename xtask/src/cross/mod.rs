//! `cargo xtask cross`: the libraries on the other targets that they are shipped to.

pub mod compiler;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use self::compiler::{AARCH64, Compiler};
use crate::shell;
use crate::workspace::LIBRARIES;

const WASM32: &str = "wasm32-unknown-unknown";
const I686: &str = "i686-unknown-linux-gnu";
/// What the error on a target with 32-bit limbs asks for.
const CURE: &str = "--cfg=cpubits=\"64\"";

/// Words in the names of the tests that go through all the cases of some kind.
const EXHAUSTIVE: [&str; 9] = [
    "enumeration",
    "every_pair",
    "every_point",
    "every_montgomery",
    "every_kernel",
    "every_method",
    "of_every_length",
    "are_uniform",
    "never_refuse",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Check {
    /// An extraction in wasm32, under Node
    Wasm32,
    /// A build for Cortex-M4
    CortexM4,
    /// A build for x86-64 without an operating system or vector registers
    X86None,
    /// That i686 gives one error, whose cure works
    I686,
    /// That Miri's configuration has no assembly
    Miri,
    /// The libraries' tests on aarch64, under QEMU
    Aarch64,
}

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The checks to run [default: all]
    only: Vec<Check>,
    /// Also emulate the tests that enumerate, which takes most of an hour
    #[arg(long)]
    exhaustive: bool,
    #[command(flatten)]
    compiler: Compiler,
}

pub fn run(Options { only, exhaustive, compiler }: &Options) -> Result<()> {
    let project = shell::target().join("cross/user");
    let library = shell::root().join("crates/root-extract");
    let settings = format!(
        "root-extract = {{ path = {library:?}, features = [\"ff\", \"serde\"] }}\n\
         [profile.dev]\ndebug = false\ndebug-assertions = false\npanic = \"abort\"\n"
    );
    shell::new_project(&project, &settings, "lib.rs", include_str!("bare.rs"))?;
    let user = User { compiler, project: &project };

    for check in
        Check::value_variants().iter().filter(|check| only.is_empty() || only.contains(check))
    {
        eprintln!("cross: {check:?}");
        match check {
            Check::Wasm32 => user.run_in_node(),
            Check::CortexM4 => shell::run(&mut user.build("thumbv7em-none-eabi")?),
            Check::X86None => shell::run(&mut user.build("x86_64-unknown-none")?),
            Check::I686 => user.follow_the_cure(),
            Check::Miri => user.look_for_assembly(),
            Check::Aarch64 => test_under_qemu(compiler, *exhaustive),
        }?;
    }
    Ok(())
}

fn test_under_qemu(compiler: &Compiler, is_exhaustive: bool) -> Result<()> {
    let mut test = compiler.cargo("test --tests -proot-extract-tests", AARCH64)?;
    // At `z` the code is cut into tiny functions, and QEMU is slow to return from each.
    test.env("CARGO_PROFILE_DEV_OPT_LEVEL", "s")
        .args(LIBRARIES.map(|library| format!("-p{library}")));
    if !is_exhaustive {
        test.env("PROPTEST_CASES", "8")
            .arg("--")
            .args(EXHAUSTIVE.map(|word| format!("--skip={word}")));
    }
    shell::run(&mut test)
}

/// The project of `bare.rs`.
struct User<'a> {
    compiler: &'a Compiler,
    project: &'a Path,
}

impl User<'_> {
    fn build(&self, target: &str) -> Result<Command> {
        let kind = if target == WASM32 { "cdylib" } else { "rlib" };
        let mut command = self.compiler.cargo(&format!("rustc --crate-type {kind}"), target)?;
        command.current_dir(self.project);
        Ok(command)
    }

    fn run_in_node(&self) -> Result<()> {
        shell::run(self.build(WASM32)?.env("CARGO_PROFILE_DEV_OPT_LEVEL", "1"))?;
        let script = "const bytes = require('fs').readFileSync(process.argv[1]);
            const { extract } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
            console.log(extract(12, 40) >>> 0 > 1, extract(12, 41));";
        let module = shell::target().join("cross").join(WASM32).join("debug/user.wasm");
        let found =
            shell::read(Command::new("node").args(["-e", script]).arg(module).env("NO_COLOR", "1"))
                .context("this check needs Node (Debian: nodejs)")?;
        ensure!(found.trim() == "true 0", "a solvable and an unsolvable problem gave {found}");
        Ok(())
    }

    fn follow_the_cure(&self) -> Result<()> {
        let messages = String::from_utf8(self.build(I686)?.output()?.stderr)?;
        ensure!(
            messages.contains(CURE) && messages.contains("due to 1 previous error"),
            "i686 should give one error, with the cure:\n{messages}"
        );
        shell::run(self.build(I686)?.env("RUSTFLAGS", CURE))
    }

    /// Miri is nightly, so this compiles what it would interpret.
    fn look_for_assembly(&self) -> Result<()> {
        let listing = shell::target().join("cross/miri.ll");
        let mut build = shell::cargo("rustc --quiet --crate-type rlib -- -Ccodegen-units=1");
        shell::run(
            (build.arg(format!("--emit=llvm-ir={}", listing.display())))
                .current_dir(self.project)
                .env("RUSTFLAGS", "--cfg=miri"),
        )?;
        let text = std::fs::read_to_string(listing)?;
        // `black_box` is an empty template too, which Miri knows.
        let is_assembly = |line: &&str| line.contains(" asm ") && !line.contains("~{memory}\"(ptr");
        let found = text.lines().find(|line| is_assembly(line) || line.contains("@llvm.x86."));
        ensure!(found.is_none(), "Miri would meet {}", found.unwrap_or_default());
        Ok(())
    }
}
