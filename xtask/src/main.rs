//! `cargo xtask`: the workspace's checks and measurements.

mod api;
mod bench;
mod compare;
mod cross;
mod ct;
mod install;
mod least_versions;
mod lint;
mod rustdoc;
mod shell;
mod workspace;

use clap::Parser;

/// The workspace's checks and measurements.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Formatting, clippy, rustdoc, feature combinations, no_std, the API and generated files
    Lint(lint::Options),
    /// The public API of the libraries, against its listings in docs/api
    Api(api::Options),
    /// The criterion benchmarks of every layer
    Bench(bench::Options),
    /// Our layers beside the peer crates, as ratios from one run
    Compare(compare::Options),
    /// The libraries on aarch64, wasm32, Cortex-M4, bare x86-64 and i686
    Cross(cross::Options),
    /// The constant-time audit of the compiled code
    Ct(ct::Options),
    /// Installs the command and uses each library, from outside the checkout
    Install(install::Options),
    /// Checks every package against the least versions that its manifest allows
    LeastVersions,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Lint(options) => lint::run(&options),
        Task::Api(options) => api::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Compare(options) => compare::run(&options),
        Task::Cross(options) => cross::run(&options),
        Task::Ct(options) => ct::run(&options),
        Task::Install(options) => install::run(&options),
        Task::LeastVersions => least_versions::run(),
    }
}
