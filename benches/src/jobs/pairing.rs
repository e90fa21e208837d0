//! The public pairings, and the two ways to reach a Tate pairing.

use root_extract::fp2::{Field, Fp2, Natural};
use root_extract::ss_curve::Point;
use root_extract::ss_curve::internal::{Affine, Sign};
use root_extract::weil::internal::{Lines, Torus, Unity, final_exponentiation};
use root_extract::weil::{Error, Pairing};

use crate::{Case, Instance, Job, Secrecy, VALID};

type Method<F> = fn(&Pairing<F>, &Point<F>, &Point<F>) -> Result<Fp2<F>, Error>;

impl<F: Field + 'static> Instance<F> {
    /// The reduced Tate pairing.
    pub fn tate(&'static self) -> Job {
        self.pairing_job("Tate pairing", Pairing::tate, Case::tate)
    }

    /// The Weil pairing, which checks both points.
    pub fn weil(&'static self) -> Job {
        self.pairing_job("Weil pairing, Q checked", Pairing::weil, Case::weil)
    }

    /// The Weil pairing that trusts Q to be in the torsion, as the peers do.
    pub fn weil_unchecked(&'static self) -> Job {
        self.pairing_job("Weil pairing", Pairing::weil_unchecked, Case::weil)
    }

    /// One cubical ladder and the final power. For odd ℓ it gives the square of the pairing.
    pub fn cubical(&'static self) -> Job {
        let cofactor = self.cases[0].cofactor();
        let work = move |case| {
            let [p, q] = self.affine(case);
            let curve = self.cases[case].torsion.supersingular();
            let ladder = curve.kummer().monodromy(self.ring().modulus().words(), p, &[*q]);
            final_exponentiation(self.torus(), &ladder, cofactor.words())
        };
        Job::new("cubical ladder", self.prime, work, |case, [value, _]| {
            let tate = self.cases[case].tate();
            self.torus().to_field(&value)
                == if self.ring().prime() == 2 { tate } else { tate.square() }
        })
    }

    /// A Miller loop that makes its lines first, which leaks P.
    pub fn miller(&'static self) -> Job {
        let cofactor = self.cases[0].cofactor();
        self.miller_job("Miller loop, fresh lines", move |case| {
            Lines::tate(
                &[self.lines(case)],
                None,
                self.torus(),
                self.affine(case)[1],
                cofactor.words(),
            )
        })
        .secrecy(Secrecy::VariableTime)
    }

    /// A Miller loop on stored lines.
    pub fn miller_stored(&'static self) -> Job {
        let cofactor = self.cases[0].cofactor();
        let lines: Vec<[Lines<F>; 1]> = (0..self.cases.len()).map(|k| [self.lines(k)]).collect();
        self.miller_job("Miller loop, stored lines", move |case| {
            Lines::tate(&lines[case], None, self.torus(), self.affine(case)[1], cofactor.words())
        })
        .precomputed("lines of P")
    }

    fn pairing_job(
        &'static self,
        name: &str,
        method: Method<F>,
        expected: fn(&Case<F>) -> Fp2<F>,
    ) -> Job {
        let pairings = self.each(Case::pairing);
        let work = move |case: usize| {
            let [p, q] = &self.cases[case].basis;
            method(&pairings[case], p, q).expect(VALID)
        };
        Job::new(name, self.prime, work, move |case, value| value == expected(&self.cases[case]))
    }

    fn miller_job(
        &'static self,
        name: &str,
        work: impl Fn(usize) -> [Unity<F>; 2] + 'static,
    ) -> Job {
        Job::new(name, self.prime, work, |case, [value, _]| {
            self.torus().to_field(&value) == self.cases[case].tate()
        })
    }

    fn lines(&self, case: usize) -> Lines<F> {
        let a = self.cases[case].torsion.curve().short_a();
        Lines::new(a, Sign::Plus, self.affine(case)[0], self.ring().modulus().words())
    }

    fn affine(&self, case: usize) -> [&Affine<F>; 2] {
        let Case { torsion, basis, .. } = &self.cases[case];
        basis.each_ref().map(|point| torsion.curve().unwrap(point).expect(VALID))
    }

    fn torus(&self) -> Torus<F> {
        Torus { lanes: self.field(), sign: Sign::Plus }
    }
}
