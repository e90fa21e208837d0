//! Logs of roots of unity and of points.

use root_extract::fp2::Field;
use root_extract::ph2d::{self, Basis, RootsOfUnity};
use root_extract::ss_curve::Point;

use crate::{Case, Instance, Job, Logs, Secrecy, VALID};

impl<F: Field + 'static> Instance<F> {
    /// The log tables of the prime.
    pub fn roots(&'static self) -> Job {
        Job::new(
            "RootsOfUnity::new",
            self.prime,
            |_| self.new_roots(),
            |_, roots| roots.log(roots.generator()).ok() == Some(1.into()),
        )
        .one_case()
        .secrecy(Secrecy::NoSecret)
    }

    /// A log in μ_(ℓ^e).
    pub fn cyclic_log(&'static self) -> Job {
        let roots = self.new_roots();
        let powers = self.each(|case| roots.generator().pow_vartime(&case.logs[0][1]));
        Job::new(
            "cyclic log",
            self.prime,
            move |case| roots.log(&powers[case]).expect(VALID),
            |case, log| log == self.cases[case].logs[0][1],
        )
        .precomputed("log tables")
    }

    /// The logs of two points on a new curve, in a new basis. All four points are checked.
    pub fn logs(&'static self) -> Job {
        let roots = self.new_roots();
        let work = move |case| {
            let Case { torsion, basis, other, .. } = &self.cases[case];
            Basis::new(torsion, &roots, basis).expect(VALID).change_of_basis(other).expect(VALID)
        };
        Job::new("two logs, new basis", self.prime, work, |case, logs| {
            logs == self.cases[case].logs
        })
        .precomputed("log tables")
    }

    /// The same for a basis whose Weil pairing is known.
    pub fn logs_with_pairing(&'static self) -> Job {
        let (roots, pairings) = (self.new_roots(), self.each(Case::weil));
        let work = move |case| {
            let Case { torsion, basis, other, .. } = &self.cases[case];
            Basis::with_pairing_unchecked(torsion, &roots, basis, &pairings[case])?
                .change_of_basis(other)
        };
        Job::new("two logs, new basis, known pairing", self.prime, work, |case, logs| {
            logs == Ok(self.cases[case].logs)
        })
        .precomputed("log tables, pairing")
    }

    /// The logs of two points in a prepared basis.
    pub fn logs_prepared(&'static self) -> Job {
        self.with_tables("two logs, prepared basis", Basis::change_of_basis)
    }

    /// The same for two points that are trusted to be in the torsion.
    pub fn logs_trusted(&'static self) -> Job {
        self.with_tables("two logs, prepared basis, trusted points", |basis, [p, q]| {
            Ok([basis.log_unchecked(p)?, basis.log_unchecked(q)?])
        })
    }

    fn with_tables(
        &'static self,
        name: &'static str,
        logs: impl Fn(&Basis<F>, &[Point<F>; 2]) -> Result<Logs<F>, ph2d::Error> + 'static,
    ) -> Job {
        let mut basis =
            Basis::new(&self.curves[0], &self.new_roots(), &self.cases[0].basis).expect(VALID);
        basis.prepare().expect(VALID);
        Job::new(
            name,
            self.prime,
            move |case| logs(&basis, &self.recurring[case].other).expect(VALID),
            |case, logs| logs == self.recurring[case].logs,
        )
        .precomputed("curve tables")
    }

    pub(crate) fn new_roots(&self) -> RootsOfUnity<F> {
        RootsOfUnity::new(self.field(), self.ring().prime(), self.ring().exponent()).expect(VALID)
    }
}
