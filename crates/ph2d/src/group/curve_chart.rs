//! Coordinates in E\[N\] at any set of its primes, by pairings.
//!
//! A cubical ladder has an odd length or a power of two. So the chart has several *pieces*: the 2-part,
//! all the odd primes that have tables together, and each prime that is too large for them.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use fp2::{Field, Natural};
use ss_curve::internal::Affine;
use ss_curve::{Point, Supersingular, Torsion};
use zle_arith::internal::{Integer, PrimePower, Timing, idempotent_vartime};

use super::hall::HallChart;
use super::weil_chart::WeilChart;
use super::{CurveGroup, is_past_tables};
use crate::basis::Basis;
use crate::composite::CompositeBasis;
use crate::error::Error;
use crate::roots::RootsOfUnity;

/// A basis of a Hall subgroup of E\[N\].
pub struct CurveChart<F: Field> {
    pieces: Vec<(Scaling, PieceBasis<F>)>,
    exponents: Vec<Vec<u32>>,
}

enum PieceBasis<F: Field> {
    PrimePower(Box<Basis<F>>),
    Composite(Box<CompositeBasis<F>>),
    LargePrime(Box<WeilChart<F>>),
}

/// How a piece E\[m\] lies in E\[N\]. A point gets there by multiplication by u = N/m.
struct Scaling {
    powers: Vec<PrimePower>,
    /// Whether m has a basis for one prime: it is the 2-part, a large prime's part, or all the odd part of N.
    is_prime_power: bool,
    modulus: Integer,
    cofactor: Integer,
    whole: Integer,
    /// From the log of u·K to this piece's term in the coordinates of K, modulo N.
    to_coordinate: Integer,
    /// From a coordinate to a scalar of this piece's basis, modulo m.
    to_scalar: Integer,
}

impl Scaling {
    /// The pieces for some `powers` of N = `whole`. Each holds u times the chart's basis. The exception is a
    /// prime power whose basis is found and not `given`: that basis is the chart's own ℓ-part, so that the
    /// chart of E\[ℓ^e\] has the basis of [`Torsion::basis`].
    fn of_pieces(whole: &Integer, powers: &[PrimePower], given: bool) -> Vec<Self> {
        let (even, odd) = powers.split_at(powers.partition_point(|power| power.prime == 2));
        let (odd, large) = odd.split_at(odd.partition_point(|power| !is_past_tables(power.prime)));
        let odd_part = whole.split_power_vartime(&2.into()).1;
        let piece = |powers: &[PrimePower]| {
            let modulus = Integer::product_vartime(&PrimePower::values(powers));
            let is_prime_power = matches!(powers, [power] if power.prime == 2 || is_past_tables(power.prime) || modulus == odd_part);
            let cofactor = whole.quotient_vartime(&modulus);
            let idempotent = idempotent_vartime(whole, &modulus);
            let inverse = cofactor.invert_mod(&modulus).0;
            let (to_coordinate, to_scalar) = match is_prime_power && !given {
                true => (idempotent.mul_mod(&inverse, whole), 1.into()),
                false => (idempotent, inverse),
            };
            Self {
                powers: powers.to_vec(),
                is_prime_power,
                modulus,
                cofactor,
                whole: whole.clone(),
                to_coordinate,
                to_scalar,
            }
        };
        [even, odd]
            .into_iter()
            .chain(large.chunks(1))
            .filter(|powers| !powers.is_empty())
            .map(piece)
            .collect()
    }

    fn torsion<F: Field>(
        &self,
        curve: &Supersingular<F>,
    ) -> Result<(Torsion<F>, RootsOfUnity<F>), Error> {
        let torsion = Torsion::new(curve, self.powers[0].prime, self.powers[0].exponent)?;
        let roots = RootsOfUnity::for_torsion(&torsion);
        Ok((torsion, roots))
    }

    /// u·`point`, which is in E\[m\] exactly when the point is in E\[N\].
    #[inline(never)]
    fn project<F: Field>(
        &self,
        curve: &Supersingular<F>,
        point: &Point<F>,
    ) -> Result<Affine<F>, Error> {
        Ok(curve
            .curve()
            .unwrap(point)?
            .multiply_vartime(curve.curve().short_a(), self.cofactor.words()))
    }
}

impl<F: Field> CurveChart<F> {
    /// The chart at increasing `powers` of N = `order`. At each prime its basis depends only on the
    /// curve and N. If N is a prime power, it is that of [`Torsion::basis`].
    pub fn find(
        curve: &Supersingular<F>,
        order: &F::Uint,
        powers: &[PrimePower],
    ) -> Result<Self, Error> {
        let mut pieces = Vec::new();
        for scaling in Scaling::of_pieces(&Integer::trimmed_vartime(order.words()), powers, false) {
            let basis = if is_past_tables(scaling.powers[0].prime) {
                PieceBasis::LargePrime(Box::new(WeilChart::new(curve, scaling.powers[0])?))
            } else if scaling.is_prime_power {
                let (torsion, roots) = scaling.torsion(curve)?;
                PieceBasis::PrimePower(Box::new(Basis::find(&torsion, &roots)?))
            } else {
                let odd_part = scaling.whole.split_power_vartime(&2.into()).1;
                PieceBasis::Composite(Box::new(CompositeBasis::find(
                    curve,
                    &scaling.powers,
                    &odd_part,
                )))
            };
            pieces.push((scaling, basis));
        }
        Ok(Self::new(pieces, powers))
    }

    /// The chart of all of E\[N\] whose basis is `points`, with no search. `None` at a large prime, and
    /// where the points cannot stand for generators of E/NE, as some odd primes of N divide M/N too.
    pub fn with_basis(
        curve: &Supersingular<F>,
        order: &F::Uint,
        powers: &[PrimePower],
        [p, q]: [&Point<F>; 2],
        timing: Timing,
    ) -> Result<Option<Self>, Error> {
        let scalings = Scaling::of_pieces(&Integer::trimmed_vartime(order.words()), powers, true);
        let cofactor = Integer::trimmed_vartime(curve.cofactor(order)?.words());
        let suits = |piece: &Scaling| {
            !is_past_tables(piece.powers[0].prime)
                && (piece.is_prime_power || piece.modulus.gcd_vartime(&cofactor).is_one_vartime())
        };
        if scalings.is_empty() || !scalings.iter().all(suits) {
            return Ok(None);
        }
        let mut pieces = Vec::new();
        for scaling in scalings {
            let points = [scaling.project(curve, p)?, scaling.project(curve, q)?];
            let basis = if scaling.is_prime_power {
                let (torsion, roots) = scaling.torsion(curve)?;
                PieceBasis::PrimePower(Box::new(Basis::from_affine(
                    &torsion, &roots, &points, timing,
                )?))
            } else {
                PieceBasis::Composite(Box::new(CompositeBasis::new(
                    curve,
                    &scaling.powers,
                    &points,
                )?))
            };
            pieces.push((scaling, basis));
        }
        Ok(Some(Self::new(pieces, powers)))
    }

    fn new(pieces: Vec<(Scaling, PieceBasis<F>)>, powers: &[PrimePower]) -> Self {
        Self { pieces, exponents: powers.iter().map(|power| vec![power.exponent; 2]).collect() }
    }
}

impl<F: Field> HallChart<CurveGroup<F>> for CurveChart<F> {
    fn exponents(&self) -> &[Vec<u32>] {
        &self.exponents
    }

    /// The ladders of the pairings also show whether the point is in E\[N\].
    fn coordinates(
        &self,
        group: &CurveGroup<F>,
        point: &Point<F>,
        timing: Timing,
    ) -> Result<Vec<Integer>, Error> {
        let curve = group.supersingular();
        let mut coordinates = vec![Integer::from(0); 2];
        for (scaling, basis) in &self.pieces {
            let point = scaling.project(curve, point)?;
            let logs = match basis {
                PieceBasis::PrimePower(basis) => {
                    Integer::list(&basis.lanes().log(&point, basis.lanes().whole(timing))?)
                }
                PieceBasis::Composite(basis) => basis.log(curve, &point, timing)?.into(),
                PieceBasis::LargePrime(basis) => basis.log(&curve.curve().wrap(point), timing)?,
            };
            for (coordinate, log) in coordinates.iter_mut().zip(logs) {
                *coordinate = log
                    .mul_mod(&scaling.to_coordinate, &scaling.whole)
                    .add_mod(coordinate, &scaling.whole);
            }
        }
        Ok(coordinates)
    }

    fn combine(&self, group: &CurveGroup<F>, coordinates: &[Integer]) -> Point<F> {
        let curve = group.supersingular();
        let mut sum = curve.curve().identity();
        for (scaling, basis) in &self.pieces {
            let scalar = |k: usize| coordinates[k].mul_mod(&scaling.to_scalar, &scaling.modulus);
            sum += match basis {
                PieceBasis::PrimePower(basis) => basis.combine(&[scalar(0).to(), scalar(1).to()]),
                PieceBasis::Composite(basis) => {
                    curve.curve().wrap(basis.combine(curve, &[scalar(0), scalar(1)]))
                }
                PieceBasis::LargePrime(basis) => basis.combine(&[scalar(0).to(), scalar(1).to()]),
            };
        }
        sum
    }
}
