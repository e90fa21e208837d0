//! The constant-time audit that `docs/constant-time.md` describes.
//!
//! The harness, `xtask/audit`, calls the libraries on secrets that it marks as uninitialised, so
//! that memcheck reports each branch or address that depends on one.

mod build;
mod coverage;
mod differences;
mod division;
mod findings;
mod memcheck;
mod prime;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use self::build::{Build, Profile};
use self::division::Trapped;
use self::findings::Findings;
use self::memcheck::Job;
use crate::cross::compiler::{AARCH64, Compiler};
use crate::shell;

/// `RUSTFLAGS` and the variables `CARGO_PROFILE_RELEASE_*` hold in every build.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// Audit this prime, such as '2^127 - 1', as a `named_prime!` and at run time
    #[arg(long, value_name = "EXPR", conflicts_with_all = ["aarch64", "timing"])]
    prime: Option<String>,
    /// Build with the `[profile.release]` of this manifest [default: the workspace's]
    #[arg(long, value_name = "MANIFEST")]
    profile_of: Option<PathBuf>,
    /// Audit every layer once under each of these settings [default: all]
    #[arg(long, num_args = 0.., value_name = "NAME", conflicts_with_all = ["profile_of", "timing"])]
    profiles: Option<Vec<Profile>>,
    /// Compare the instructions that aarch64 executes for different secrets, under QEMU
    #[arg(long, conflicts_with = "timing")]
    aarch64: bool,
    #[command(flatten)]
    compiler: Compiler,
    /// Print a record of the commit, the compiler, the flags, the CPU and the verdicts
    #[arg(long, conflicts_with = "timing")]
    json: bool,
    /// Report a statistical timing test instead, on the real CPU
    #[arg(long)]
    timing: bool,
    /// How long each timing test runs
    #[arg(long, default_value_t = 3, requires = "timing")]
    seconds: u64,
    /// Run only the suites, or the timing tests, whose names hold each word; commas list alternatives
    #[arg(long, num_args = 1.., value_name = "WORD", conflicts_with = "aarch64")]
    only: Vec<String>,
}

pub fn run(options: &Options) -> Result<()> {
    ensure!(
        cfg!(all(target_arch = "x86_64", target_os = "linux")),
        "the audit runs on x86-64 Linux only"
    );
    let builds = match options.profiles.as_deref() {
        None => vec![Build::of_manifest(
            options.profile_of.as_ref().unwrap_or(&shell::root().join("Cargo.toml")),
        )?],
        Some([]) => Profile::value_variants().iter().copied().map(Build::of_profile).collect(),
        Some(some) => some.iter().copied().map(Build::of_profile).collect(),
    };
    if options.timing {
        let program = builds[0].compile(&mut shell::cargo("build --bin timing"))?.join("timing");
        return shell::run(
            Command::new(program).arg(options.seconds.to_string()).args(&options.only),
        );
    }

    let audit = if options.aarch64 { on_aarch64 } else { on_this_machine };
    let all = builds.iter().map(|build| audit(options, build)).collect::<Result<Vec<_>>>()?;
    if options.json {
        let mut rustc =
            if options.aarch64 { options.compiler.rustc() } else { Command::new("rustc") };
        println!("{:#}", findings::record(&mut rustc, options.prime.as_deref(), &all)?);
    } else if let [findings] = &all[..] {
        findings.print();
    }
    for findings in &all {
        findings.faults.iter().for_each(|fault| eprintln!("\n{fault}"));
        eprintln!("\n{}", findings.summary());
    }
    ensure!(all.iter().all(|findings| findings.faults.is_empty()), "the audit failed");
    eprintln!("Every run caught its controls.");
    Ok(())
}

fn on_this_machine(options: &Options, build: &Build) -> Result<Findings> {
    for (tool, package) in [("valgrind", "valgrind"), ("objdump", "binutils")] {
        shell::read(Command::new(tool).arg("--version"))
            .with_context(|| format!("the audit needs {tool}: install the package {package}"))?;
    }
    let is_chosen = |name: &str| {
        options.only.iter().all(|words| words.split(',').any(|word| name.contains(word)))
    };
    let (mut cargo, mut findings) =
        (shell::cargo("build --no-default-features --bin audit"), Findings::new(build));
    let is_whole = options.prime.is_none() && options.profiles.is_none();
    if let Some(text) = &options.prime {
        let (feature, digits) = prime::read(text)?;
        cargo.args(["--features", feature]).env("AUDIT_PRIME", digits);
    } else if is_whole {
        cargo.arg("--features=every-prime");
    }
    let reads_the_heap = options.prime.is_none() && is_chosen("heap");
    let programs = build.compile(cargo.args(reads_the_heap.then_some("--bin=differences")))?;

    let mut jobs = Job::list(&programs.join("audit"))?;
    jobs.retain(|job| is_chosen(&job.suite));
    ensure!(reads_the_heap || !jobs.is_empty(), "no suite has such a name");
    memcheck::run(&Trapped::new(&programs.join("audit"))?, &jobs, &mut findings);
    if reads_the_heap {
        differences::on_the_heap(&programs.join("differences"), &mut findings)?;
    }
    if is_whole && options.only.is_empty() {
        findings.faults.extend(coverage::check(&findings)?);
    }
    Ok(findings)
}

fn on_aarch64(options: &Options, build: &Build) -> Result<Findings> {
    shell::run(build.configure(&mut options.compiler.cargo("build --bin differences", AARCH64)?))?;
    let mut findings = Findings::new(build);
    differences::under_qemu(
        &shell::target().join("cross").join(AARCH64).join("release/differences"),
        &mut findings,
    )?;
    Ok(findings)
}
