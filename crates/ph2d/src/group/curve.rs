//! E\[N\] as a [`Group`], whose charts are bases with logs by pairings.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use fp2::{Field, Fp2, Natural};
use rand_core::{Rng, SeedableRng};
use ss_curve::internal::{ChaCha20Rng, Scalars, Terms, combine};
use ss_curve::{Point, Supersingular, Torsion};
use subtle::{Choice, ConstantTimeEq};
use zeroize::Zeroize;
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::curve_chart::CurveChart;
use super::hall::require_member;
use super::weil_chart::{self, WeilChart};
use super::{
    Chart, ConstantTimeGroup, Group, HallChart, SylowGenerator, count_multiples, is_past_tables,
    mix, split_order,
};
use crate::{Basis, Error, RootsOfUnity};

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
        let (scalars, bits) = ([Scalars::splat(reduced.words())], self.order.bit_length_vartime());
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
        let exponent = split_order(&self.order, prime)?.0;
        if exponent > 0 && is_past_tables(prime) {
            return Ok(Box::new(WeilChart::new(&self.curve, PrimePower { prime, exponent })?));
        }
        let basis = if exponent == 0 {
            None
        } else {
            let torsion = Torsion::new(&self.curve, prime, exponent)?;
            Some(Basis::find(&torsion, &RootsOfUnity::for_torsion(&torsion))?)
        };
        Ok(Box::new(PairingChart { basis, exponents: [exponent; 2] }))
    }

    fn hall_chart_vartime<'g>(
        &self,
        powers: &[PrimePower],
    ) -> Result<Option<Box<dyn HallChart<Self> + 'g>>, Error>
    where
        Self: 'g,
    {
        if !have_tables(powers) {
            return Ok(None);
        }
        Ok(Some(Box::new(CurveChart::find(&self.curve, &self.order, powers)?)))
    }

    fn direct_log(
        &self,
        powers: &[PrimePower],
        element: &Point<F>,
        basis: &[Point<F>],
        timing: Timing,
    ) -> Result<Option<Vec<Integer>>, Error> {
        let (Ok(points), true) = (basis.try_into(), have_tables(powers)) else { return Ok(None) };
        let chart = CurveChart::with_basis(&self.curve, &self.order, powers, points, timing)?;
        chart.map(|chart| chart.log(&self.curve, element, timing)).transpose()
    }

    fn basis_without_chart_vartime(
        &self,
        prime: &Integer,
    ) -> Option<Vec<SylowGenerator<Point<F>>>> {
        let exponent = Integer::new(self.order.words()).split_power_vartime(prime).0;
        let basis = (exponent > 0).then(|| weil_chart::find_basis(&self.curve, prime, exponent))?;
        Some(basis.map(|element| SylowGenerator { element, exponent }).into())
    }

    fn are_independent_vartime(&self, prime: &Integer, socle: &[Point<F>]) -> bool {
        match socle {
            [p, q] => weil_chart::are_independent(&self.curve, prime, [p, q]),
            _ => socle.len() < 2 && socle.iter().all(|point| !bool::from(point.is_identity())),
        }
    }

    /// On the x-line, where a step needs no inversion.
    fn order_exponent(
        &self,
        element: &Point<F>,
        prime: &F::Uint,
        bound: u32,
    ) -> Result<u32, Error> {
        if bound == 1 || prime.bit_length_vartime() > 32 {
            return Ok(count_multiples(self, element, prime, bound));
        }
        Ok(Torsion::new(&self.curve, prime.words()[0], bound)?.order_exponent(element)?)
    }
}

fn have_tables(powers: &[PrimePower]) -> bool {
    !powers.iter().any(|power| is_past_tables(power.prime))
}

impl<F: Field> HallChart<CurveGroup<F>> for CurveChart<F> {
    fn exponents(&self) -> &[Vec<u32>] {
        &self.exponents
    }

    fn coordinates(
        &self,
        group: &CurveGroup<F>,
        element: &Point<F>,
        timing: Timing,
    ) -> Result<Vec<Integer>, Error> {
        // At any prime, a pairing's ladder tests the point for nothing.
        if self.exponents.is_empty() {
            require_member(group.contains(element))?;
        }
        self.log(&group.curve, element, timing)
    }

    fn combine(&self, group: &CurveGroup<F>, coordinates: &[Integer]) -> Point<F> {
        self.point(&group.curve, coordinates)
    }
}

impl<F: Field> ConstantTimeGroup for CurveGroup<F> {}

/// A basis of the ℓ-part, unless that is trivial.
struct PairingChart<F: Field> {
    basis: Option<Basis<F>>,
    exponents: [u32; 2],
}

impl<F: Field> Chart<CurveGroup<F>> for PairingChart<F> {
    fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    fn coordinates(&self, _: &CurveGroup<F>, element: &Point<F>) -> Result<Vec<F::Uint>, Error> {
        self.basis.as_ref().map_or(Ok(vec![0.into(); 2]), |basis| Ok(basis.log(element)?.to_vec()))
    }

    fn coordinates_vartime(
        &self,
        _: &CurveGroup<F>,
        element: &Point<F>,
    ) -> Result<Vec<F::Uint>, Error> {
        self.basis
            .as_ref()
            .map_or(Ok(vec![0.into(); 2]), |basis| Ok(basis.log_vartime(element)?.to_vec()))
    }

    fn combine(&self, group: &CurveGroup<F>, coordinates: &[F::Uint]) -> Point<F> {
        let scalars = core::array::from_fn(|k| coordinates.get(k).copied().unwrap_or_default());
        self.basis.as_ref().map_or_else(|| group.identity(), |basis| basis.combine(&scalars))
    }
}

pub(super) fn fingerprint<F: Field>(element: &Fp2<F>) -> u64 {
    mix(mix(0, element.real().fingerprint()), element.imaginary().fingerprint())
}

/// Points that share x and the real part of y are at most two.
pub(super) fn point_fingerprint<F: Field>(point: &Point<F>) -> u64 {
    mix(fingerprint(&point.short().x), point.short().y.real().fingerprint())
}
