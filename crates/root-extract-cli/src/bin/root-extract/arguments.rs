//! The command line. The doc comments of flags and subcommands are its help.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum, value_parser};
use clap_complete::Shell;
use root_extract::fp2::{self, Backend};
use root_extract_engine::Settings;
use root_extract_engine::internal::{EQUATIONS, printable};

use crate::help;

const MOST_JOBS: i64 = 1024;

/// Root extraction in the torsion of supersingular curves, and in finite abelian groups
#[derive(Parser)]
#[command(name = "root-extract", bin_name = "root-extract", version)]
#[command(after_help = help::MAIN, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

impl Arguments {
    /// The arguments of the process, or what to print instead: an error, the help or the version.
    pub fn from_command_line() -> Result<Self, clap::Error> {
        Self::try_parse().map_err(|error| {
            // clap quotes arguments raw among its own colour codes, so it is given escaped ones to
            // fail on. Only invalid UTF-8 then fails in another way, and that is not quoted.
            let escaped = std::env::args_os().map(|text| printable(&text.to_string_lossy()));
            match Self::try_parse_from(escaped) {
                Err(escaped) if error.kind() != ErrorKind::InvalidUtf8 => escaped,
                _ => error,
            }
        })
    }
}

#[derive(Subcommand)]
#[expect(clippy::large_enum_variant, reason = "there is one in a run")]
pub enum Command {
    /// Answer JSON requests, with one line of JSON each
    #[command(after_help = help::RUN)]
    Run(Run),
    #[command(flatten)]
    Operation(Operation),
    /// Print seeded problems on random supersingular curves, as requests for `run`
    #[command(after_help = help::RANDOM)]
    Random(Random),
    /// List the named primes, which have tuned kernels
    Params,
    /// Print a completion script for a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that will read the script
        shell: Shell,
    },
}

#[derive(Args)]
pub struct Run {
    /// The requests; `-` is standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// Threads; answers do not depend on it [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..=MOST_JOBS))]
    pub jobs: Option<u16>,
    /// Add the paper's steps to each answer to `solve`, under the key "steps"
    #[arg(long, conflicts_with = "constant_time")]
    pub explain: bool,
    #[command(flatten)]
    pub mode: Mode,
}

#[derive(Subcommand)]
pub enum Operation {
    /// Find a basis P, Q with K = m*P + n*Q, for one equation or several
    #[command(after_help = help::SOLVE)]
    Solve {
        /// K; repeat it for each equation
        #[arg(long, required = true, allow_hyphen_values = true)]
        point: Vec<String>,
        /// The coefficients of one equation; repeat them for each
        #[arg(long, required = true, allow_hyphen_values = true, value_name = "M,N")]
        coefficients: Vec<String>,
        /// Show the paper's steps: u, r, the existence test, the case, the logs and the root
        #[arg(long, conflicts_with = "constant_time")]
        explain: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Find R with k*R = point
    #[command(after_help = help::ROOT)]
    Root {
        /// The element to divide
        #[arg(long, allow_hyphen_values = true)]
        point: String,
        /// The divisor: any integer
        #[arg(short, long, allow_hyphen_values = true)]
        k: String,
        /// Print every root, if there are at most 65,536
        #[arg(long)]
        all: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Find the coefficients of a point in a basis, or in any generators
    #[command(after_help = help::DLOG)]
    Dlog {
        /// The element whose coefficients are wanted
        #[arg(long, allow_hyphen_values = true)]
        point: String,
        /// The elements of the basis, one argument each
        #[arg(long, required_unless_present = "generators", num_args = 1.., value_name = "POINT")]
        basis: Vec<String>,
        /// In place of a basis, up to 64 elements of any orders, dependent or not
        #[arg(long, conflicts_with = "basis", num_args = 1.., value_name = "POINT")]
        generators: Vec<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Find a basis, or complete a point to one
    #[command(after_help = help::BASIS)]
    Basis {
        /// The element that the basis starts with
        #[arg(long, allow_hyphen_values = true)]
        point: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Find the order of a point
    #[command(after_help = help::ORDER)]
    Order {
        /// The element whose order is wanted
        #[arg(long, allow_hyphen_values = true)]
        point: String,
        #[command(flatten)]
        common: Common,
    },
    /// Evaluate the Weil pairing, as Sage's P.weil_pairing(Q, N)
    #[command(after_help = help::WEIL)]
    Weil(Pair),
    /// Evaluate the reduced Tate pairing, as Sage's P.tate_pairing(Q, N, 2)
    #[command(after_help = help::TATE)]
    Tate(Pair),
}

#[derive(Args)]
pub struct Pair {
    /// The two arguments of the pairing, or {x: [x(P), x(Q), x(P - Q)]}
    #[arg(long, required = true, num_args = 1..=2, value_names = ["P", "Q"], action = clap::ArgAction::Set)]
    pub points: Vec<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Common {
    /// Print the answer as `run` does
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub group: Group,
    #[command(flatten)]
    pub mode: Mode,
}

#[derive(Args)]
#[command(next_help_heading = "The group")]
#[command(group(ArgGroup::new("shape").required(true)))]
pub struct Group {
    /// The characteristic: a prime of at least 5, or a name from `params`
    #[arg(short, long, required_unless_present_any = ["cyclic", "curve"])]
    pub p: Option<String>,
    /// The monic quadratic that defines Fp2 [default: x^2 + 1]
    #[arg(long, allow_hyphen_values = true, value_name = "POLYNOMIAL")]
    pub modulus: Option<String>,
    /// The curve B*y^2 = x^3 + A*x^2 + x
    #[arg(long, group = "shape", allow_hyphen_values = true, value_name = "A[,B]")]
    pub montgomery: Option<String>,
    /// The curve of a4,a6 or of a1,a2,a3,a4,a6
    #[arg(long, group = "shape", allow_hyphen_values = true, value_name = "COEFFICIENTS")]
    pub weierstrass: Option<String>,
    /// The curve of an equation, as Sage or Magma prints it
    #[arg(long, group = "shape", allow_hyphen_values = true, value_name = "EQUATION")]
    pub curve: Option<String>,
    /// The field of the points, Fp or Fp2; with it the curve may be any, ordinary too
    #[arg(long, value_name = "FIELD")]
    pub over: Option<String>,
    /// The number of points over that field, which is needed from 2^64 elements up
    #[arg(long, value_name = "N")]
    pub cardinality: Option<String>,
    /// Work in the N-torsion [default: all the points]
    #[arg(long, value_name = "N")]
    pub torsion: Option<String>,
    /// In place of a curve, the group Z/n1 x ... x Z/nk
    #[arg(long, group = "shape", value_name = "N1,...,NK")]
    #[arg(conflicts_with_all = ["p", "modulus", "over", "cardinality", "torsion"])]
    pub cyclic: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "How to compute")]
pub struct Mode {
    /// Use only the constant-time algorithms; the default is the fastest ones
    #[arg(long)]
    constant_time: bool,
    /// Draw a random solution; without it a request always gets the same one
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Check each answer against its request before printing it
    #[arg(long)]
    verify: bool,
    /// The field kernels; answers do not depend on them. With --constant-time, auto never means ifma
    #[arg(long, value_enum, default_value_t)]
    backend: Kernels,
}

impl Mode {
    /// Activates the back end, and returns the other flags.
    pub fn activate(&self, explain: bool) -> Result<Settings, fp2::Error> {
        let &Self { constant_time, seed, verify, backend } = self;
        let backend = match backend {
            // AVX-512 can show its data in its speed: see docs/constant-time.md.
            Kernels::Auto if constant_time && Backend::fastest() == Backend::Ifma => Backend::Avx2,
            Kernels::Auto => Backend::fastest(),
            Kernels::Portable => Backend::Portable,
            Kernels::Adx => Backend::Adx,
            Kernels::Avx2 => Backend::Avx2,
            Kernels::Ifma => Backend::Ifma,
        };
        backend.activate()?;
        let mut settings = Settings::default();
        settings.constant_time = constant_time;
        settings.seed = seed;
        settings.verify = verify;
        settings.explain = explain;
        Ok(settings)
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Kernels {
    #[default]
    Auto,
    Portable,
    Adx,
    Avx2,
    Ifma,
}

#[derive(Args)]
pub struct Random {
    /// The characteristic: a prime of at least 5, or a name from `params`
    #[arg(short, long, default_value = "sqisign-p248")]
    pub p: String,
    /// A divisor of p + 1 or p - 1 [default: the largest power of a prime below 2^16]
    #[arg(long, value_name = "N")]
    pub torsion: Option<String>,
    /// How many problems
    #[arg(short = 'n', long, default_value_t = 1)]
    pub count: u64,
    /// Equations in each problem
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u16).range(1..=EQUATIONS as i64))]
    pub equations: u16,
    /// Make gcd(m, n, N) = l^r, for the least prime l of N [default: e/2 for one equation, else 0]
    #[arg(short, long)]
    pub r: Option<u32>,
    /// Put each problem on its own curve
    #[arg(long)]
    pub fresh_curves: bool,
    /// 2-isogenies in the walk to a curve [default: the bits of p, or 16 above 1,024 bits]
    #[arg(long)]
    pub steps: Option<u32>,
    /// The same seed gives the same problems
    #[arg(long, default_value_t = 0, value_name = "N")]
    pub seed: u64,
}
