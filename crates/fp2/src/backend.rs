//! The choice of kernels, made at run time.

use core::fmt;
use core::sync::atomic::{AtomicU8, Ordering};

use crate::kernel::native;

/// A family of field kernels.
///
/// The fastest one that the CPU has is active until [`activate`](Self::activate) chooses another.
/// All give the same results and share one representation of elements, so the choice, which holds
/// for the whole process, may change at any time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain Rust, for every 64-bit target.
    Portable = 1,
    /// x86-64 MULX and ADX assembly for primes of more than 128 bits, and AVX2 table scans.
    Adx = 2,
    /// [`Adx`](Self::Adx), and AVX-512 IFMA: the curve formulas of a single problem from 129 to 2,048 bits, eight
    /// lanes for batches at named primes, and single products of more than 768 bits. A build of this crate with debug
    /// assertions leaves out the first.
    ///
    /// **Vector lanes can show their data in their speed,** through the power that they draw, as those of AVX-512 do on
    /// Zen 4. Extractions and logs shift their data so that no secret order makes it constant, but a point that is chosen
    /// for it can. Run `cargo xtask ct --timing` on your CPU, or activate [`Adx`](Self::Adx) first.
    Ifma = 3,
    /// [`Adx`](Self::Adx), and eight AVX2 lanes for batches at named primes.
    Avx2 = 4,
}

/// The active back end, or zero before the first use. The kernels' safety rests on it: it names
/// only a back end that the CPU can run.
static ACTIVE: AtomicU8 = AtomicU8::new(0);

impl Backend {
    /// The fastest back end that this CPU has.
    #[must_use]
    pub fn fastest() -> Self {
        native::fastest()
    }

    /// Whether this CPU has the back end.
    #[must_use]
    pub fn is_available(self) -> bool {
        match Self::fastest() {
            Self::Portable => self == Self::Portable,
            Self::Adx | Self::Avx2 => self != Self::Ifma,
            Self::Ifma => true,
        }
    }

    /// The back end in use.
    #[inline]
    #[must_use]
    pub fn active() -> Self {
        match Self::stored() {
            0 => Self::first_use(),
            1 => Self::Portable,
            2 => Self::Adx,
            3 => Self::Ifma,
            _ => Self::Avx2,
        }
    }

    pub(crate) fn store(self) {
        ACTIVE.store(self as u8, Ordering::Relaxed);
    }

    /// The number of the active back end, or zero before the first use.
    #[inline(always)]
    pub(crate) fn stored() -> u8 {
        ACTIVE.load(Ordering::Relaxed)
    }

    #[cold]
    fn first_use() -> Self {
        // Another thread may have chosen meanwhile, and its choice stands.
        ACTIVE
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |current| {
                (current == 0).then(|| Self::fastest() as u8)
            })
            .ok();
        Self::active()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Portable => "portable",
            Self::Adx => "adx",
            Self::Ifma => "ifma",
            Self::Avx2 => "avx2",
        })
    }
}
