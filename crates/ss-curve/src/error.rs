//! What can be wrong with a curve, a point or a torsion subgroup.

/// Why an input was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// ℓ^e is not a valid prime power.
    #[error(transparent)]
    Arithmetic(#[from] zle_arith::Error),
    /// Elements of two fields met in one call.
    #[error("the elements belong to different fields")]
    DifferentFields,
    /// Points of two curves met in one call.
    #[error("the point belongs to another curve")]
    DifferentCurves,
    /// The discriminant is zero.
    #[error("the curve is singular")]
    Singular,
    /// The curve is ordinary, or another twist of a supersingular one.
    #[error("the curve has neither (p + 1)^2 nor (p - 1)^2 points")]
    UnsupportedOrder,
    /// x-only arithmetic was asked of a Weierstrass model.
    #[error("x-only arithmetic needs a Montgomery model")]
    NotMontgomery,
    /// The coordinates miss the equation.
    #[error("the point is not on the curve")]
    NotOnCurve,
    /// N is zero, or E\[N\] is not all defined over Fp2.
    #[error(
        "the torsion does not divide the exponent p {own} 1 of the curve: any divisor of that would do, \
         such as l^e up to e = `max_exponent(l)`, and those of p {other} 1 are on `quadratic_twist()`",
        own = if *plus { '+' } else { '-' },
        other = if *plus { '-' } else { '+' }
    )]
    BadTorsion {
        /// Whether the curve has (p + 1)² points.
        plus: bool,
    },
    /// N times the point is not the identity.
    #[error("the point is not in the torsion subgroup")]
    NotInTorsion,
    /// A point that should start a basis has a smaller order.
    #[error("the point does not have the full order of the torsion subgroup")]
    NotFullOrder,
    /// Two points do not generate the torsion subgroup.
    #[error("the points are not a basis of the torsion subgroup")]
    NotABasis,
    /// No two finite points have these three abscissas.
    #[error("x(P), x(Q) and x(P - Q) are not those of finite points P, Q and P - Q")]
    InconsistentXBasis,
    /// No curve with complex multiplication of class number one is supersingular over this field.
    #[error(
        "no curve with complex multiplication of class number one is supersingular over this prime"
    )]
    NoKnownCurve,
    /// The layer below refused a prime, some bytes or some text.
    #[error(transparent)]
    Field(fp2::Error),
    /// The bytes name a curve or a point that has another encoding, or none.
    #[error("the encoding is not canonical")]
    NotCanonical,
    /// x-only addition cannot use a difference that is O or (0, 0).
    #[error("a combination of the points that the formulas divide by is O or (0, 0)")]
    DegenerateXBasis,
    /// The kernel's order is not the degree of the isogeny.
    #[error("the order of the kernel is not the degree of the isogeny")]
    WrongKernelOrder,
    /// The ℓ of an isogeny's degree ℓ^e is no prime below 2^16.
    #[error("the degree of an isogeny must be a power of a prime below 2^16, and {0} is none")]
    UnsupportedDegree(u64),
    /// Points lie above (0, 0) only in E\[2^e\].
    #[error("only the torsion of a power of two has a point above (0, 0)")]
    OddTorsion,
    /// The curve or the prime is not of SQIsign's kind.
    #[error(
        "SQIsign's basis needs E[2^e] on y^2 = x^3 + A*x^2 + x, and p + 1 = c*2^f with c < 2^16 and f > 1"
    )]
    NoSqisignBasis,
    /// The hint names no basis of this curve.
    #[error("the hint does not give a basis on this curve")]
    WrongHint,
}

impl From<fp2::Error> for Error {
    fn from(error: fp2::Error) -> Self {
        match error {
            fp2::Error::DifferentFields => Self::DifferentFields,
            fp2::Error::Arithmetic(error) => Self::Arithmetic(error),
            other => Self::Field(other),
        }
    }
}
