//! The options that bear on an answer.

use root_extract::group::{LOG_PRIME_BITS, LOG_PRIME_BITS_VARTIME};

/// How to answer. The default is the fastest algorithms, the usual solution, and no check.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Whether to call only the libraries' constant-time entry points. The engine's own handling of
    /// integers takes variable time either way.
    pub constant_time: bool,
    /// The seed of a random solution, if one is wanted. It is too short for keys.
    pub seed: Option<u64>,
    /// Whether to check each answer against its request.
    pub verify: bool,
    /// Whether to give the paper's steps for `solve`, which takes variable time.
    pub explain: bool,
}

impl Settings {
    /// The most bits of a prime at which a log is needed.
    pub(crate) fn prime_bits(self) -> u32 {
        if self.constant_time { LOG_PRIME_BITS } else { LOG_PRIME_BITS_VARTIME }
    }
}
