//! What a comparison found, as it is stored, and the titles of its sections.

/// The same work as a peer, on our fastest kernels.
pub const LAYERS: &str = "Field, curve and pairings";
/// Times over D, which is that of a peer's logs of two points.
pub const IN_D: &str = "Logs and extraction, in units of D";
/// The same work at primes that the peer lacks.
pub const WITHOUT_D: &str = "Logs and extraction, at other primes";
/// Our kernel without assembly, against a peer without it.
pub const PORTABLE: &str = "Portable kernel against the fp2 crate";
/// Ratios between two ways to run our own code.
pub const RUN_TIME: &str = "Run-time primes and threads";
/// Whole problems, set-up included, over three Weil pairings in PARI.
pub const SCHEMES: &str = "Published schemes, from nothing";
/// A solve on y² = x³ + 6x² + x, over one on a curve that has no shortcut.
pub const STARTING_CURVE: &str = "The starting curve's shortcuts";
/// Products beside those of GMP.
pub const LONG_PRIMES: &str = "Long primes";
/// The table of [`Sizes`].
pub const SIZES: &str = "Table sizes";
/// The table of [`Count`]s.
pub const COUNTS: &str = "Multiplications in Fp";

/// One run.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub struct Report {
    /// The processor, as it names itself.
    pub processor: String,
    /// Our fastest back end on it.
    pub backend: String,
    /// How many times each input of each job was timed.
    pub rounds: usize,
    /// The times.
    pub rows: Vec<Row>,
    /// The memory that tables take.
    pub sizes: Vec<Sizes>,
    /// The operation counts.
    pub counts: Vec<Count>,
}

/// Our time for one piece of work, and what it is measured against.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub struct Row {
    /// The table that it belongs to.
    pub section: String,
    /// The prime, and the torsion unless it is the power of two.
    pub prime: String,
    /// The numerator.
    pub ours: Side,
    /// The denominator.
    pub against: Option<Side>,
    /// Our best time over the other's.
    pub ratio: Option<f64>,
    /// The median of the ratios within a round.
    pub median_ratio: Option<f64>,
}

/// One side of a [`Row`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub struct Side {
    /// What it does.
    pub name: String,
    /// What it computes before the clock starts.
    pub precomputed: String,
    /// `None` if it has no secret input.
    pub constant_time: Option<bool>,
    /// The time of one operation.
    pub nanoseconds: f64,
}

/// The bytes in the tables of one torsion subgroup.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub struct Sizes {
    /// As in a [`Row`].
    pub prime: String,
    /// The log tables, which all curves share.
    pub roots: usize,
    /// A prepared curve, those included.
    pub prepared: usize,
    /// The copy of both that a batch's lanes read.
    pub lanes: usize,
}

/// Multiplications in Fp, at p = `cofactor`·ℓ^e − 1.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub struct Count {
    /// ℓ.
    pub prime: u64,
    /// e.
    pub exponent: u32,
    /// (p + 1)/ℓ^e.
    pub cofactor: u64,
    /// For a log in μ_(ℓ^e).
    pub log: u64,
    /// For Algorithm 2 on a curve that is not prepared.
    pub extraction: u64,
}

impl Report {
    /// Where and how the times were taken.
    pub fn conditions(&self) -> String {
        format!("{}, back end `{}`, best of {} rounds.", self.processor, self.backend, self.rounds)
    }
}
