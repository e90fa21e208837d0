//! The program that `cargo xtask ct` runs under valgrind.
//!
//! Secrets are marked as undefined, so that memcheck reports each branch and address that depends
//! on one. It is for x86-64 Linux.

#![cfg_attr(
    feature = "own-prime",
    allow(dead_code, reason = "those suites need no ring or cyclic group")
)]

mod controls;
mod layers;
mod report;
mod secret;
mod suites;
mod traps;
mod valgrind;

use std::process::ExitCode;

use audit::fixture;

const USAGE: &str = "usage: audit list | run SUITE BACKEND";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["list"] => {
            for suite in suites::all() {
                suite.backends.iter().for_each(|backend| println!("{}\t{backend}", suite.name));
            }
            Ok(())
        }
        ["run", suite, backend] => run(suite, backend),
        _ => Err(USAGE),
    };
    outcome.map_or_else(
        |message| {
            eprintln!("{message}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(name: &str, backend: &str) -> Result<(), &'static str> {
    let suite = suites::all().find(|suite| suite.name == name).ok_or(USAGE)?;
    let backend = *suite.backends.iter().find(|known| known.to_string() == backend).ok_or(USAGE)?;
    if !valgrind::is_running() {
        return Err("the audit means nothing outside valgrind");
    }
    // SAFETY: no suite asks for IFMA, and this is valgrind. It emulates ADX, and where it has
    // no AVX2 or BMI2 it stops the program with SIGILL.
    unsafe { backend.activate_unchecked() };
    traps::print_address();
    zle_arith::internal::set_hook(report::declassified);
    controls::leak();
    (suite.run)();
    report::finish();
    Ok(())
}
