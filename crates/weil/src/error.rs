//! Why a pairing has no value.

/// Why an input was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// N does not suit the curve, or a point belongs to another curve.
    #[error(transparent)]
    Curve(#[from] ss_curve::Error),
    /// N does not kill an argument.
    #[error("argument {} of the pairing is not in the torsion subgroup", index + 1)]
    NotInTorsion {
        /// 0 for P, and 1 for Q.
        index: usize,
    },
}

impl From<fp2::Error> for Error {
    fn from(error: fp2::Error) -> Self {
        Self::Curve(error.into())
    }
}

impl From<zle_arith::Error> for Error {
    fn from(error: zle_arith::Error) -> Self {
        Self::Curve(error.into())
    }
}
