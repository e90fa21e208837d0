//! The basis of E\[2^e\] that SQIsign's round 2 computes from a curve and a byte
//! (<https://github.com/SQISign/the-sqisign>, `ec_curve_to_basis_2f_from_hint`).
//!
//! It is an entangled basis, as in `generators.rs`: x(R) is nA if A is no square and −A/(1 + ni) if it
//! is one, and x(S) = −A − x(R). The hint is 2n, plus 1 in the second case; n = 0 stands for the first
//! that serves from 128 up. The multiples of R and S are P and P − Q, which puts Q above (0, 0).

use core::ops::Range;

use fp2::{Field, Fp2, Natural};
use zle_arith::public;

use crate::formulas::digits::Scalars;
use crate::formulas::kummer::Xz;
use crate::sign::Sign;
use crate::{Error, Model, Torsion, XBasis};

/// The least n that a hint cannot hold.
const UNHINTED: u64 = 128;
/// Searches and the odd part of p + 1 stay below this.
const LIMIT: u64 = 1 << 16;

impl<F: Field> Torsion<F> {
    /// SQIsign's basis and its hint, bit for bit. They depend on the curve alone, and so does the time.
    ///
    /// # Errors
    ///
    /// [`Error::NoSqisignBasis`] unless ℓ = 2, the curve is y² = x³ + Ax² + x with (p + 1)² points, and
    /// p + 1 = c·2^f with c < 2^16 and f > 1.
    pub fn sqisign_basis(&self) -> Result<(XBasis<F>, u8), Error> {
        let (a, _) = self.sqisign_setting()?;
        let is_square = a.is_square().into();
        let hint = match self.first_that_serves(is_square, 1..UNHINTED) {
            _ if a.is_zero().into() => 0,
            n => 2 * n.unwrap_or(0) as u8 + u8::from(is_square),
        };
        Ok((self.sqisign_basis_from_hint(hint).map_err(|_| Error::NoSqisignBasis)?, hint))
    }

    /// The basis that a hint names. Unlike SQIsign's release builds, this checks that it is one.
    ///
    /// # Errors
    ///
    /// [`Error::WrongHint`], or [`Error::NoSqisignBasis`] as for [`sqisign_basis`](Self::sqisign_basis).
    #[inline(never)]
    pub fn sqisign_basis_from_hint(&self, hint: u8) -> Result<XBasis<F>, Error> {
        let (a, cofactor) = self.sqisign_setting()?;
        if a.is_zero().into() {
            return self.sqisign_basis_at_zero(cofactor);
        }
        let (n, is_square) = (u64::from(hint >> 1), hint & 1 == 1);
        let candidates = if n == 0 { UNHINTED..LIMIT } else { n..n + 1 };
        let n = self.first_that_serves(is_square, candidates).ok_or(Error::WrongHint)?;
        let x = candidate(&a, is_square, n);

        // Which of R ± S is the difference depends on each Z, so these are SQIsign's own steps.
        let a24 = &self.curve.kummer().a24;
        let [p, difference] = [x, -a - x].map(|x| {
            self.sqisign_descend(
                Xz::ladder_from(&x, a24, &Scalars::splat(&[cofactor]), cofactor.ilog2() + 1)[0],
                false,
            )
        });
        XBasis::normalised([p, p.difference(&difference, a24).0, difference])
    }

    /// A and the odd part of p + 1.
    fn sqisign_setting(&self) -> Result<(Fp2<F>, u64), Error> {
        let (field, cofactor) = (self.curve().field(), self.curve.cofactor(&self.full_order)?);
        let suits = self.ring().prime() == 2
            && field.beta() == 1
            && self.curve.sign() == Sign::Plus
            && cofactor < LIMIT.into();
        match self.curve().model() {
            Model::Montgomery([a, b]) if suits && *b == Fp2::one(field) => {
                Ok((*a, cofactor.words()[0]))
            }
            _ => Err(Error::NoSqisignBasis),
        }
    }

    /// The first n for which R and S are on the curve, with abscissas that are not squares.
    fn first_that_serves(&self, is_square: bool, mut candidates: Range<u64>) -> Option<u64> {
        let a = self.curve.kummer().a();
        candidates.find(|&n| {
            let x = candidate(&a, is_square, n);
            let other = -a - x;
            [x, Fp2::one(a.field()) - x * other, other]
                .iter()
                .all(|value| !bool::from(value.is_square()))
        })
    }

    /// From the full power of two down to 2^e. SQIsign's doubling on y² = x³ + x has a factor 2 more.
    fn sqisign_descend(&self, mut point: Xz<F>, has_factor_two: bool) -> Xz<F> {
        for _ in self.ring().exponent()..self.full_order.bit_length_vartime() - 1 {
            point.xdbl(&self.curve.kummer().a24, None);
            if has_factor_two {
                point = Xz { x: point.x.double(), z: point.z.double() };
            }
        }
        point
    }

    /// At A = 0 SQIsign stores a basis, which its script finds so. Of the points with x = 1 + ni and the
    /// lesser y, it takes the first two whose 2-parts are a basis, each times the odd part of its order.
    fn sqisign_basis_at_zero(&self, cofactor: u64) -> Result<XBasis<F>, Error> {
        let (curve, field) = (self.curve(), self.curve().field());
        let whole = Self::new(&self.curve, 2, self.full_order.bit_length_vartime() - 1)?;
        let mut points = (1..LIMIT).filter_map(|n| {
            let point =
                curve.lift_x(&(Fp2::one(field) + Fp2::i(field) * Fp2::from_u64(field, n))).ok()?;
            let key = |y: Fp2<F>| (y.real().to_uint(), y.imaginary().to_uint());
            let point = if key(point.affine.y) < key(-point.affine.y) { point } else { -point };
            let divisors =
                (1..=cofactor).filter(|&divisor| public::remainder(&[cofactor], divisor) == 0);
            let mut multiples =
                divisors.map(|divisor| point.multiply_vartime(&F::Uint::from(divisor)));
            multiples.find(|multiple| whole.contains(multiple).into())
        });
        let p = points
            .find(|p| !bool::from(whole.socle(&p.affine).z.is_zero()))
            .ok_or(Error::NoSqisignBasis)?;
        let q = points.find(|q| whole.is_basis(&[p, *q]).into()).ok_or(Error::NoSqisignBasis)?;
        let kummer = self.curve.kummer();
        let [p, q] = whole
            .with_second_above_origin([p, q])
            .map(|point| self.sqisign_descend(kummer.project(&point.affine), true));
        XBasis::normalised([p, q, p.difference(&q, &kummer.a24).0])
    }
}

/// x(R).
fn candidate<F: Field>(a: &Fp2<F>, is_square: bool, n: u64) -> Fp2<F> {
    let (field, n) = (a.field(), Fp2::from_u64(a.field(), n));
    if is_square { -a * (Fp2::one(field) + n * Fp2::i(field)).invert_or_zero() } else { a * n }
}
