//! E\[N\] as a [`Group`], whose charts are bases with logs by pairings.

use alloc::boxed::Box;
use alloc::vec::Vec;

use fp2::{Field, Fp2, Natural};
use rand_core::{Rng, SeedableRng};
use ss_curve::internal::{ChaCha20Rng, Scalars, Terms, combine};
use ss_curve::{Point, Supersingular, Torsion};
use subtle::{Choice, ConstantTimeEq};
use zeroize::Zeroize;
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::curve_chart::CurveChart;
use super::hall::HallChart;
use super::shortcuts::{Atlas, SylowGenerator};
use super::{
    Chart, ConstantTimeGroup, Group, Kit, Shortcuts, count_multiples, mix, split_order, weil_chart,
};
use crate::Error;

/// E\[N\] ≅ (Z/N)² for any N that divides p ± 1, up to all of E(Fp2).
#[derive(Clone, Debug)]
pub struct CurveGroup<F: Field> {
    curve: Supersingular<F>,
    order: F::Uint,
    cofactor: F::Uint,
}

impl<F: Field> CurveGroup<F> {
    /// All of E(Fp2).
    pub fn new(curve: &Supersingular<F>) -> Self {
        Self { curve: curve.clone(), order: curve.exponent(), cofactor: 1.into() }
    }

    /// E\[`order`\].
    ///
    /// # Errors
    ///
    /// [`Error::Curve`] unless `order` divides p ± 1.
    pub fn torsion(curve: &Supersingular<F>, order: &F::Uint) -> Result<Self, Error> {
        Ok(Self { curve: curve.clone(), order: *order, cofactor: curve.cofactor(order)? })
    }

    /// The curve.
    pub fn supersingular(&self) -> &Supersingular<F> {
        &self.curve
    }
}

impl<F: Field> Group for CurveGroup<F> {
    type Element = Point<F>;
    type Uint = F::Uint;

    fn identity(&self) -> Point<F> {
        self.curve.curve().identity()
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

    fn exponent(&self) -> F::Uint {
        self.order
    }

    /// Finding two generators takes the factors of N. These 130 random points need none, and fail
    /// to generate with a probability below 2^−128.
    fn generators(&self) -> Vec<Point<F>> {
        let mut rng = ChaCha20Rng::from_seed([0; 32]);
        (0..130)
            .map(|_| {
                self.curve.curve().random_point_vartime(&mut rng).multiply_vartime(&self.cofactor)
            })
            .collect()
    }

    fn rank(&self) -> Option<usize> {
        Some(2)
    }

    fn contains(&self, element: &Point<F>) -> Choice {
        let Ok(point) = self.curve.curve().unwrap(element) else { return Choice::from(0) };
        if self.cofactor == 1.into() {
            Choice::from(1)
        } else {
            self.curve.kummer().kills(&self.order, point)
        }
    }

    fn wipe(&self, element: &mut Point<F>) {
        element.zeroize();
    }

    fn multiply(&self, element: &Point<F>, scalar: &F::Uint) -> Point<F> {
        let curve = self.curve.curve();
        let Ok(point) = curve.unwrap(element) else { return element.multiply(scalar) };
        let reduced = Integer::new(scalar.words()).modulo(&Integer::new(self.order.words()));
        let scalars = [Scalars::splat(reduced.words())];
        let bits = self.order.bit_length_vartime();
        curve.wrap(combine(curve.short_a(), &[*point], &scalars, bits, Terms::Any).to_affine())
    }

    fn multiply_vartime(&self, element: &Point<F>, scalar: &F::Uint) -> Point<F> {
        element.multiply_vartime(scalar)
    }

    fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Point<F> {
        self.curve.curve().random_point(rng).multiply_vartime(&self.cofactor)
    }

    fn chart_vartime<'g>(&self, prime: u64) -> Result<Box<dyn Chart<Self> + 'g>, Error>
    where
        Self: 'g,
    {
        // As a group of its own the ℓ-part has the basis of `Torsion`, and refuses the other points.
        let power = PrimePower { prime, exponent: split_order(&self.order, prime)?.0 };
        let part = Self::torsion(&self.curve, &power.value().to())?;
        Shortcuts::new(Pairings).chart_at(&part, prime)
    }

    fn shortcuts<'g>(&self, kit: impl Kit) -> Result<Shortcuts<'g, Self>, Error>
    where
        Self: 'g,
    {
        let order = Integer::trimmed_vartime(self.order.words());
        if let Some(power) =
            PrimePower::recognise_vartime(&order, Timing::Variable.log_prime_bits())
            && let Some(tuned) =
                kit.for_torsion(Torsion::new(&self.curve, power.prime, power.exponent)?)
        {
            return Ok(tuned);
        }
        Ok(Shortcuts::new(Pairings))
    }
}

impl<F: Field> ConstantTimeGroup for CurveGroup<F> {}

/// The atlas for any N.
struct Pairings;

impl<'g, F: Field + 'g> Atlas<'g, CurveGroup<F>> for Pairings {
    fn chart_vartime(
        &self,
        group: &CurveGroup<F>,
        powers: &[PrimePower],
    ) -> Result<Box<dyn HallChart<CurveGroup<F>> + 'g>, Error> {
        Ok(Box::new(CurveChart::find(&group.curve, &group.order, powers)?))
    }

    fn charts_primes_together(&self) -> bool {
        true
    }

    /// Multiplies on the x-line, where a step needs no inversion.
    fn order_exponent(
        &self,
        group: &CurveGroup<F>,
        element: &Point<F>,
        prime: &F::Uint,
        bound: u32,
    ) -> Result<u32, Error> {
        if bound == 1 || prime.bit_length_vartime() > Timing::Variable.log_prime_bits() {
            return Ok(count_multiples(group, element, prime, bound));
        }
        Ok(Torsion::new(&group.curve, prime.words()[0], bound)?.order_exponent(element)?)
    }

    fn sylow_basis_vartime(
        &self,
        group: &CurveGroup<F>,
        prime: &Integer,
    ) -> Result<Option<Vec<SylowGenerator<Point<F>>>>, Error> {
        let exponent = Integer::new(group.order.words()).split_power_vartime(prime).0;
        let basis = weil_chart::find_basis(&group.curve, prime, exponent)?;
        Ok(Some(basis.map(|element| SylowGenerator { element, exponent }).into()))
    }

    fn are_independent_vartime(
        &self,
        group: &CurveGroup<F>,
        prime: &Integer,
        socle: &[&Point<F>],
    ) -> Result<bool, Error> {
        match *socle {
            [] => Ok(true),
            [point] => Ok(!bool::from(point.is_identity())),
            [p, q] => weil_chart::are_independent(&group.curve, prime, [p, q]),
            _ => Ok(false),
        }
    }

    /// Pairs the point with the given basis, which spares the search for one.
    fn log(
        &self,
        group: &CurveGroup<F>,
        powers: &[PrimePower],
        element: &Point<F>,
        basis: [&Point<F>; 2],
        timing: Timing,
    ) -> Result<Option<Vec<Integer>>, Error> {
        let chart = CurveChart::with_basis(&group.curve, &group.order, powers, basis, timing)?;
        chart.map(|chart| chart.coordinates(group, element, timing)).transpose()
    }
}

pub(super) fn fingerprint<F: Field>(element: &Fp2<F>) -> u64 {
    mix(mix(0, element.real().fingerprint()), element.imaginary().fingerprint())
}

/// Only P and −P share an x, so leaving out the imaginary part of y makes at most two points collide.
pub(super) fn point_fingerprint<F: Field>(point: &Point<F>) -> u64 {
    mix(fingerprint(&point.short().x), point.short().y.real().fingerprint())
}
