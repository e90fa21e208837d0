//! Multiples of points, bases, and the check of a curve's order.

use std::array::from_fn;

use root_extract::fp2::{Field, Fp2, Natural};
use root_extract::ss_curve::{Point, XPoint};

use crate::instance::supersingular;
use crate::{CASES, CURVES, Case, Instance, Job, Secrecy, VALID};

/// The curves in one run of a basis search.
const SEARCHES: usize = CURVES / CASES;

impl<F: Field + 'static> Instance<F> {
    /// x(kP), for k below ℓ^e.
    pub fn ladder(&'static self) -> Job {
        let bits = self.scalar_bits();
        let points = self
            .each(|case| XPoint::new(case.torsion.curve(), &case.abscissas()[0][0]).expect(VALID));
        Job::new(
            "x-only ladder",
            self.prime,
            move |case| points[case].multiply(&self.cases[case].logs[0][0], bits),
            |case, multiple| multiple.x().into_option() == Some(self.cases[case].multiple()),
        )
    }

    /// mP + nQ as an affine point. Its time follows the width of `U`, which must hold ℓ^e.
    pub fn combination<U: Natural>(&'static self) -> Job {
        let scalars = self.each(|case| {
            case.logs[0].map(|wide| {
                let mut narrow = U::default();
                narrow.words_mut().copy_from_slice(&wide.words()[..U::WORDS]);
                narrow
            })
        });
        Job::new(
            "two-scalar multiplication",
            self.prime,
            move |case| Point::combine(&scalars[case], &self.cases[case].basis),
            |case, sum| sum.ok() == Some(self.cases[case].other[0]),
        )
    }

    /// x(P + kQ), for k below ℓ^e.
    pub fn three_point_ladder(&'static self) -> Job {
        let (bits, bases) = (self.scalar_bits(), self.each(Case::x_basis));
        let work = move |case: usize| {
            let Case { torsion, logs, .. } = &self.cases[case];
            bases[case].three_point_ladder(torsion.curve(), &logs[0][0], bits).expect(VALID)
        };
        Job::new("three-point ladder", self.prime, work, |case, sum| {
            sum.x().into_option() == Some(self.cases[case].shifted_multiple())
        })
    }

    /// x(mP + nQ), for m and n below ℓ^e.
    pub fn two_scalar_ladder(&'static self) -> Job {
        let (bits, bases) = (self.scalar_bits(), self.each(Case::x_basis));
        let work = move |case: usize| {
            let Case { torsion, logs, .. } = &self.cases[case];
            bases[case].combine(torsion.curve(), &logs[0], bits).expect(VALID)
        };
        Job::new("two-scalar ladder", self.prime, work, |case, sum| {
            sum.x().into_option() == Some(self.cases[case].abscissas()[1][0])
        })
    }

    /// The codomain of an isogeny of degree 2^e.
    pub fn isogeny(&'static self) -> Job {
        let kernels =
            self.each(|case| XPoint::new(case.torsion.curve(), &case.kernel()).expect(VALID));
        let work = move |case: usize| {
            let curve = self.cases[case].torsion.supersingular();
            curve.isogeny(&kernels[case], 2, self.ring().exponent(), &mut []).expect(VALID)
        };
        Job::new("isogeny of degree 2^e", self.prime, work, |case, codomain| {
            codomain.curve().j_invariant() == self.cases[case].codomain(0)
        })
    }

    /// A basis of full points.
    pub fn basis(&'static self) -> Job {
        self.search_job(
            "basis, full points",
            |curve| self.curves[curve].basis(),
            |curve, basis| self.curves[curve].is_basis(basis).into(),
        )
    }

    /// Any side's basis search, over all the curves.
    pub fn search_job<T>(
        &self,
        name: &str,
        search: impl Fn(usize) -> T + 'static,
        is_basis: impl Fn(usize, &T) -> bool + 'static,
    ) -> Job {
        Job::new(
            name,
            self.prime,
            move |case| from_fn(|k| search(SEARCHES * case + k)),
            move |case, bases: [T; SEARCHES]| {
                (0..SEARCHES).all(|k| is_basis(SEARCHES * case + k, &bases[k]))
            },
        )
        .operations(SEARCHES)
        .secrecy(Secrecy::NoSecret)
    }

    /// From A to a curve whose order is checked.
    pub fn validation(&'static self) -> Job {
        let coefficients: [Fp2<F>; CASES] = from_fn(|curve| self.coefficient(curve));
        Job::new(
            "curve and its order check",
            self.prime,
            move |case| supersingular(&coefficients[case]),
            |_, curve| curve.exponent() > self.field().characteristic(),
        )
        .secrecy(Secrecy::NoSecret)
    }

    /// Something of each case.
    pub fn each<T>(&self, part: impl Fn(&Case<F>) -> T) -> Vec<T> {
        self.cases.iter().map(part).collect()
    }
}
