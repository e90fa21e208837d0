//! The points of any curve over Fp or Fp2, as a [`Group`].
//!
//! Over Fq they are Z/n₁ × Z/n₂, where n₂ divides n₁ and q − 1. So an ℓ-part is cyclic unless ℓ divides
//! q − 1 and ℓ² the cardinality. Only those few primes are looked for when the group is made.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::{Mul, Sub};

use fp2::{Field, Fp, Fp2, Natural};
use rand_core::{Rng, SeedableRng};
use ss_curve::internal::{Affine, ChaCha20Rng};
use ss_curve::{Curve, Point};
use subtle::{Choice, ConstantTimeEq};
use zle_arith::internal::{Effort, Factors, Integer, PrimePower, Timing};

use super::by_prime::PrimeCharts;
use super::cardinality::{CurveOver, Over};
use super::curve::point_fingerprint;
use super::hall::HallChart;
use super::shortcuts::{Atlas, SylowGenerator};
use super::socle::SEARCH_LIMIT;
use super::{Chart, Group, Kit, Shortcuts, SylowBasis, count_multiples, split_order};
use crate::Error;

/// E(Fp) or E(Fp2) for any curve, ordinary or supersingular, or the points of it that N kills. All of
/// it is variable time. `U` must hold the number of points.
///
/// A basis has the orders n₁ and n₂ of Z/n₁ × Z/n₂, with n₂ dividing n₁, less any that is 1. Over Fp2, a
/// curve with (p ± 1)² points is far better served by [`CurveGroup`](super::CurveGroup).
#[derive(Clone, Debug)]
pub struct RationalPoints<F: Field, U> {
    base: CurveOver<F>,
    /// Of the whole curve.
    cardinality: Integer,
    /// n₁.
    exponent: U,
    /// The product of the orders of the cyclic ℓ-parts.
    cyclic_order: Integer,
    /// For the ℓ-parts that may not be cyclic, ℓ and a basis.
    parts: Vec<(u64, Vec<SylowGenerator<Point<F>>>)>,
}

impl<F: Field, U: Natural> RationalPoints<F, U> {
    /// The number of points of a curve. It is counted if the field has fewer than 2^64 elements. In a
    /// larger one it is recognised if it is p + 1 over Fp, or (p ± 1)² over Fp2.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownCardinality`], [`Error::NotOverFp`] or [`Error::ExponentTooLarge`].
    pub fn count_vartime(curve: &Curve<F>, over: Over) -> Result<U, Error> {
        let cardinality = CurveOver::new(curve, over)?.cardinality()?;
        cardinality.checked_to_vartime().ok_or(Error::ExponentTooLarge { bits: 64 * U::WORDS })
    }

    /// All the points, of which there must be `cardinality`.
    ///
    /// # Errors
    ///
    /// [`Error::WrongCardinality`] or [`Error::NotOverFp`]. [`Error::SearchTooLarge`] or
    /// [`Error::UnknownStructure`] if a large prime may divide n₂.
    pub fn new_vartime(curve: &Curve<F>, over: Over, cardinality: &U) -> Result<Self, Error> {
        Self::torsion_vartime(curve, over, cardinality, cardinality)
    }

    /// The points that `order` kills, which need not be (Z/`order`)².
    ///
    /// # Errors
    ///
    /// [`Error::WrongCardinality`], [`Error::NotOverFp`] or [`Error::ZeroOrder`]. [`Error::SearchTooLarge`] or
    /// [`Error::UnknownStructure`] if a large prime of `order` may divide n₂.
    pub fn torsion_vartime(
        curve: &Curve<F>,
        over: Over,
        cardinality: &U,
        order: &U,
    ) -> Result<Self, Error> {
        let base = CurveOver::new(curve, over)?;
        let n = Integer::trimmed_vartime(cardinality.words());
        if !base.has_cardinality(&n) {
            return Err(Error::WrongCardinality);
        }
        if *order == U::default() {
            return Err(Error::ZeroOrder);
        }
        let mut cyclic_order = Integer::trimmed_vartime(order.words()).gcd_vartime(&n);
        let units = base.size.checked_sub_vartime(&1.into()).expect("q is positive");
        let suspects = Factors::new_vartime(&cyclic_order.gcd_vartime(&units), &[], Effort::Full);
        if !suspects.rest.is_one_vartime() {
            return Err(Error::UnknownStructure);
        }

        // The search for the structure needs a `Group`, so it runs in the whole curve, which the cardinality kills.
        let mut group = Self {
            base,
            cardinality: n.clone(),
            exponent: *cardinality,
            cyclic_order: n,
            parts: Vec::new(),
        };
        let mut parts = Vec::new();
        let mut exponent = Integer::from(1);
        for (prime, _) in &suspects.prime_powers {
            if group.cardinality.split_power_vartime(prime).0 > 1 {
                let bound;
                (bound, cyclic_order) = cyclic_order.split_power_vartime(prime);
                if prime.bit_length_vartime() > Timing::Variable.chart_prime_bits() {
                    return Err(Error::UnknownStructure);
                }
                let word = prime.words()[0];
                let basis: Vec<_> = group
                    .sylow_basis(word)?
                    .into_iter()
                    .map(|generator| descend(generator, prime, bound))
                    .collect();
                exponent = exponent.mul_vartime(&prime.pow_vartime(basis[0].exponent));
                parts.push((word, basis));
            }
        }
        (group.exponent, group.cyclic_order, group.parts) =
            (exponent.mul_vartime(&cyclic_order).to(), cyclic_order, parts);
        Ok(group)
    }

    /// A basis of the curve's whole ℓ-part, from random points until they span enough.
    fn sylow_basis(&self, prime: u64) -> Result<Vec<SylowGenerator<Point<F>>>, Error> {
        let (size, cofactor) = split_order(&self.exponent, prime)?;
        let mut rng = ChaCha20Rng::from_seed([0; 32]);
        let mut points = Vec::new();
        loop {
            points
                .extend([(); 3].map(|()| self.random_point(&mut rng).multiply_vartime(&cofactor)));
            // A point whose order is the size of the ℓ-part shows that it is cyclic, without a log.
            let is_whole =
                |point: &&Point<F>| count_multiples(self, point, &prime.into(), size) == size;
            if let Some(&element) = points.iter().find(is_whole) {
                return Ok(alloc::vec![SylowGenerator { element, exponent: size }]);
            }
            if prime > SEARCH_LIMIT.isqrt() {
                return Err(Error::SearchTooLarge { prime, rank: 2 });
            }
            let basis = SylowBasis::spanning(
                self,
                prime,
                points.iter().map(|point| (*point, size)).collect(),
            )?;
            points = basis.elements().to_vec();
            if basis.exponents().iter().sum::<u32>() == size {
                let generator = |(element, &exponent)| SylowGenerator { element, exponent };
                return Ok(points.into_iter().zip(basis.exponents()).map(generator).collect());
            }
        }
    }

    /// A basis of the group's ℓ-part.
    fn basis_at(&self, prime: &Integer) -> Vec<SylowGenerator<Point<F>>> {
        if let Some((_, basis)) =
            self.parts.iter().find(|(other, _)| Integer::from(*other) == *prime)
        {
            return basis.clone();
        }
        let exponent = self.cyclic_order.split_power_vartime(prime).0;
        if exponent == 0 {
            return Vec::new();
        }
        let cofactor: U = self.cardinality.quotient_vartime(&prime.pow_vartime(exponent)).to();
        let mut rng = ChaCha20Rng::from_seed([0; 32]);
        loop {
            let element = self.random_point(&mut rng).multiply_vartime(&cofactor);
            if !bool::from(
                element.multiply_vartime(&prime.pow_vartime(exponent - 1).to::<U>()).is_identity(),
            ) {
                return alloc::vec![SylowGenerator { element, exponent }];
            }
        }
    }

    /// A uniform point of the whole curve: an abscissa or ∞, and one of two places above it.
    fn random_point<R: Rng + ?Sized>(&self, rng: &mut R) -> Point<F> {
        let curve = &self.base.curve;
        let line = self.base.size.add_vartime(&1.into());
        let mut draw = || {
            let place = u64::from(rng.next_u32() & 1);
            let x = self.base.random_element(rng);
            if Integer::random_below(&line, rng).is_zero().into() {
                return (place == 0).then(|| curve.identity());
            }
            let point = (place < self.base.ordinates(&x).1).then(|| curve.lift_x(&x).ok())??;
            Some(if place == 0 { point } else { -point })
        };
        // The bound keeps a broken `rng` from hanging the call. A sound one reaches it only where O is
        // nearly the only point.
        (0..1024).find_map(|_| draw()).unwrap_or(curve.identity())
    }
}

/// The multiple of a generator that spans the part of its group that ℓ^`bound` kills.
fn descend<F: Field>(
    SylowGenerator { mut element, exponent }: SylowGenerator<Point<F>>,
    prime: &Integer,
    bound: u32,
) -> SylowGenerator<Point<F>> {
    for _ in bound..exponent {
        element = element.multiply_vartime(&prime.to::<F::Uint>());
    }
    SylowGenerator { element, exponent: exponent.min(bound) }
}

impl<F: Field, U: Natural> Group for RationalPoints<F, U> {
    type Element = Point<F>;
    type Uint = U;

    fn identity(&self) -> Point<F> {
        self.base.curve.identity()
    }

    fn add(&self, left: &Point<F>, right: &Point<F>) -> Point<F> {
        left + right
    }

    fn negate(&self, element: &Point<F>) -> Point<F> {
        -element
    }

    fn equal(&self, left: &Point<F>, right: &Point<F>) -> Choice {
        left.ct_eq(right)
    }

    fn fingerprint_vartime(&self, element: &Point<F>) -> u64 {
        point_fingerprint(element)
    }

    fn exponent(&self) -> U {
        self.exponent
    }

    /// These 130 random points fail to generate with a probability below 2^−128.
    fn generators(&self) -> Vec<Point<F>> {
        let mut rng = ChaCha20Rng::from_seed([0; 32]);
        (0..130).map(|_| self.random(&mut rng)).collect()
    }

    fn rank(&self) -> Option<usize> {
        let cyclic = usize::from(!self.cyclic_order.is_one_vartime());
        Some(self.parts.iter().map(|(_, basis)| basis.len()).fold(cyclic, usize::max))
    }

    fn contains(&self, element: &Point<F>) -> Choice {
        let Ok(Affine { x, y, .. }) = self.base.curve.unwrap(element) else {
            return Choice::from(0);
        };
        Choice::from(u8::from(self.base.has(x) && self.base.has(y)))
            & element.multiply_vartime(&self.exponent).is_identity()
    }

    fn multiply_vartime(&self, element: &Point<F>, scalar: &U) -> Point<F> {
        element.multiply_vartime(scalar)
    }

    fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Point<F> {
        let cofactor: U = self.cardinality.quotient_vartime(&self.cyclic_order).to();
        let mut sum = self.random_point(rng).multiply_vartime(&cofactor);
        for (prime, basis) in &self.parts {
            for SylowGenerator { element, exponent } in basis {
                let order = PrimePower { prime: *prime, exponent: *exponent }.value();
                sum += element.multiply_vartime(&Integer::random_below(&order, rng).to::<U>());
            }
        }
        sum
    }

    fn chart_vartime<'g>(&self, prime: u64) -> Result<Box<dyn Chart<Self> + 'g>, Error>
    where
        Self: 'g,
    {
        split_order(&self.exponent, prime)?;
        Ok(Box::new(SylowBasis::of_basis(self, prime, self.basis_at(&prime.into()))?))
    }

    fn shortcuts<'g>(&self, kit: impl Kit) -> Result<Shortcuts<'g, Self>, Error>
    where
        Self: 'g,
    {
        Ok(Shortcuts::new(KnownStructure(PrimeCharts::new(kit))))
    }

    fn add_each_vartime(&self, sums: &mut [Point<F>], addends: &[&Point<F>]) {
        let curve = &self.base.curve;
        match self.base.over {
            Over::Fp => add_by_chords(curve, sums, addends, Fp2::real, Fp::invert_all_or_zero),
            Over::Fp2 => add_by_chords(curve, sums, addends, |x| *x, Fp2::invert_all_or_zero),
        }
    }
}

/// The atlas: a chart for each prime, and a generator of each cyclic ℓ-part.
struct KnownStructure<'g, G: Group>(PrimeCharts<'g, G>);

impl<'g, F: Field + 'g, U: Natural> Atlas<'g, RationalPoints<F, U>>
    for KnownStructure<'g, RationalPoints<F, U>>
{
    fn chart_vartime(
        &self,
        group: &RationalPoints<F, U>,
        powers: &[PrimePower],
    ) -> Result<Box<dyn HallChart<RationalPoints<F, U>> + 'g>, Error> {
        self.0.chart_vartime(group, powers)
    }

    fn sylow_basis_vartime(
        &self,
        group: &RationalPoints<F, U>,
        prime: &Integer,
    ) -> Result<Option<Vec<SylowGenerator<Point<F>>>>, Error> {
        Ok(Some(group.basis_at(prime)).filter(|basis| basis.len() == 1))
    }
}

/// Adds by the chord's formulas in the field `T` of the coordinates, with one inversion for all.
fn add_by_chords<F: Field, T>(
    curve: &Curve<F>,
    sums: &mut [Point<F>],
    addends: &[&Point<F>],
    narrow: impl Fn(&Fp2<F>) -> T,
    invert_all: impl Fn(&mut [T]),
) where
    T: Copy + Into<Fp2<F>> + Sub<Output = T> + Mul<Output = T>,
{
    let run =
        |(sum, addend): (&Point<F>, &&Point<F>)| narrow(&addend.short().x) - narrow(&sum.short().x);
    let mut inverses: Vec<_> = sums.iter().zip(addends).map(run).collect();
    invert_all(&mut inverses);
    for ((sum, addend), inverse) in sums.iter_mut().zip(addends).zip(inverses) {
        let p = sum.short();
        let q = addend.short();
        // There is no chord at equal abscissas. A false alarm only costs time.
        if bool::from(p.is_identity | q.is_identity)
            || p.x.real().fingerprint() == q.x.real().fingerprint()
        {
            *sum += *addend;
        } else {
            let px = narrow(&p.x);
            let py = narrow(&p.y);
            let slope = (narrow(&q.y) - py) * inverse;
            let x = slope * slope - px - narrow(&q.x);
            *sum = curve.wrap(Affine::new(x.into(), (slope * (px - x) - py).into()));
        }
    }
}
