//! Which family of functions was called: the constant-time ones, or those named `_vartime`.

/// What a computation may leak. An algorithm that serves both families takes this, and it is public.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Nothing.
    Constant,
    /// Everything. Only single lanes run in variable time.
    Variable,
}

impl Timing {
    /// The most bits of a prime ℓ at which logs are taken by tables. A digit reads ℓ table entries in constant
    /// time, and takes √ℓ steps otherwise.
    pub const fn log_prime_bits(self) -> u32 {
        match self {
            Self::Constant => 16,
            Self::Variable => 32,
        }
    }

    /// The most bits of a prime at which a group has a chart. Past the tables, a chart takes Pollard's rho method.
    pub const fn chart_prime_bits(self) -> u32 {
        match self {
            Self::Constant => self.log_prime_bits(),
            Self::Variable => 52,
        }
    }
}
