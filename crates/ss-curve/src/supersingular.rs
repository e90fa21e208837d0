//! Curves that are known to have (p + 1)² or (p − 1)² points.
//!
//! Such a curve is (Z/M)², with M = p ± 1. On any other, the points that M kills are a subgroup of
//! index at least 2, and at least about p/4: its order divides M², and Hasse's bound leaves no
//! other room. So a few points tell the curves apart, and for a large p one does.

use core::array::from_fn;
use core::hash::{Hash, Hasher};

use fp2::{Field, Fp2, Natural};
use zle_arith::public;

use crate::curve::{Curve, Model};
use crate::error::Error;
use crate::formulas::kummer::Kummer;
use crate::montgomery_model::montgomery_model;
use crate::rational;
use crate::sampling::{SECURITY_BITS, hashed_stream, random_abscissa};
use crate::sign::Sign;
use crate::x_point::{MultiplyEach, multiply_in_lanes};

/// A [`Curve`] whose group is (Z/(p ± 1))².
///
/// The codomain of a secret [`isogeny`](Self::isogeny) is secret too, and `Debug` prints it.
#[derive(Clone, Debug)]
pub struct Supersingular<F: Field> {
    curve: Curve<F>,
    montgomery: Curve<F>,
    kummer: Kummer<F>,
    sign: Sign,
}

impl<F: Field> Supersingular<F> {
    /// Checks the order of the curve, at the price of at most one ladder for a Montgomery model
    /// of cryptographic size. The time depends on the curve.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedOrder`].
    #[inline(never)]
    pub fn new(curve: Curve<F>) -> Result<Self, Error> {
        let mut presumed = Self::presume(curve, Sign::Plus).ok_or(Error::UnsupportedOrder)?;
        let (kummer, field) = (presumed.kummer, presumed.curve.field());
        // With p + 1 points over Fp a curve has (p + 1)² over Fp2, and B says whether this is its twist.
        let over_fp = rational::is_supersingular(&kummer, &mut hashed_stream(&presumed.curve));
        for sign in [Sign::Plus, Sign::Minus] {
            presumed.sign = sign;
            let has_order = match over_fp {
                Some(verdict) => {
                    verdict && bool::from(kummer.b.is_square()) == (sign == Sign::Plus)
                }
                None => {
                    Self::have_order([&presumed], &|points, k| multiply_in_lanes(field, points, k))
                        [0]
                }
            };
            if has_order {
                return Ok(presumed);
            }
        }
        Err(Error::UnsupportedOrder)
    }

    /// A curve whose order the caller has still to show. `None` if it has no Montgomery model, as all
    /// those do that have such an order.
    #[doc(hidden)]
    #[inline(never)]
    pub fn presume(curve: Curve<F>, sign: Sign) -> Option<Self> {
        let montgomery = match curve.model() {
            Model::Montgomery(_) => curve.clone(),
            Model::Weierstrass(_) => montgomery_model(&curve)?,
        };
        Some(Self { kummer: montgomery.kummer().ok()?, curve, montgomery, sign })
    }

    /// Whether each curve has the order that is presumed of all.
    #[doc(hidden)]
    #[inline(never)]
    pub fn have_order<const N: usize>(
        curves: [&Self; N],
        multiply: MultiplyEach<'_, F>,
    ) -> [bool; N] {
        let bits = curves[0].curve.field().characteristic().bit_length_vartime();
        let (mut streams, mut verdicts) =
            (curves.map(|curve| hashed_stream(&curve.curve)), [true; N]);
        for _ in 0..SECURITY_BITS.div_ceil(bits.saturating_sub(4).max(1)) {
            let mut points: [_; N] =
                from_fn(|j| random_abscissa(&curves[j].kummer, &mut streams[j]));
            multiply(&mut points, &curves[0].exponent());
            verdicts = from_fn(|j| verdicts[j] && points[j].is_identity().into());
            if verdicts == [false; N] {
                break;
            }
        }
        verdicts
    }

    /// The curve, in the model that was given.
    pub fn curve(&self) -> &Curve<F> {
        &self.curve
    }

    /// The same curve, with the same points, as By² = x³ + Ax² + x.
    #[must_use]
    pub fn to_montgomery(&self) -> Self {
        Self { curve: self.montgomery.clone(), ..self.clone() }
    }

    /// The quadratic twist, as a Montgomery curve. It has (p − 1)² points if this one has (p + 1)²,
    /// and the other way round.
    #[must_use]
    pub fn quadratic_twist(&self) -> Self {
        let factor = Fp2::non_square(self.curve.field());
        let sign = if self.sign == Sign::Plus { Sign::Minus } else { Sign::Plus };
        Self::from_montgomery([self.kummer.a(), self.kummer.b * factor], sign)
    }

    /// p + 1 or p − 1: the largest order of a point.
    pub fn exponent(&self) -> F::Uint {
        self.sign.exponent(self.curve.field())
    }

    /// The exponent divided by `n`.
    ///
    /// # Errors
    ///
    /// [`Error::BadTorsion`] unless n divides it, which is when E\[n\] is (Z/n)².
    pub fn cofactor(&self, n: &F::Uint) -> Result<F::Uint, Error> {
        public::checked_quotient(&self.exponent(), n).ok_or(self.bad_torsion())
    }

    /// The largest e for which `prime`^e divides the exponent, so that E\[`prime`^e\] is a
    /// [`Torsion`](crate::Torsion). It is 0 for 0 and 1.
    pub fn max_exponent(&self, prime: u64) -> u32 {
        if prime < 2 { 0 } else { public::remove_power(self.exponent().words_mut(), prime) }
    }

    pub(crate) fn bad_torsion(&self) -> Error {
        Error::BadTorsion { plus: self.sign == Sign::Plus }
    }

    /// The curve of `[A, B]`, whose order an isogeny or a twist has shown.
    #[inline(never)]
    pub(crate) fn from_montgomery(coefficients: [Fp2<F>; 2], sign: Sign) -> Self {
        let curve = Curve::from_model(Model::Montgomery(coefficients));
        let kummer = curve.kummer().expect("the model is Montgomery's");
        Self { montgomery: curve.clone(), curve, kummer, sign }
    }

    #[doc(hidden)]
    pub fn kummer(&self) -> &Kummer<F> {
        &self.kummer
    }

    #[doc(hidden)]
    pub fn sign(&self) -> Sign {
        self.sign
    }
}

/// Curves are equal when their models are.
impl<F: Field> PartialEq for Supersingular<F> {
    fn eq(&self, other: &Self) -> bool {
        self.curve == other.curve
    }
}

impl<F: Field> Eq for Supersingular<F> {}

impl<F: Field> Hash for Supersingular<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.curve.hash(state);
    }
}
