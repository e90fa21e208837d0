//! Seeded inputs in one torsion subgroup, and the answers that every side must reach.
//!
//! Logs are checked against the matrix that made the points. The other answers come by another
//! route than the one that is timed, so our side is checked as the peers are.

use std::array::from_fn;

use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::fp2::{Field, Fp2, Natural};
use root_extract::ss_curve::{Curve, Model, Point, Supersingular, Torsion, XBasis, XPoint};
use root_extract::weil::Pairing;
use root_extract::zle_arith::Ring;
use root_extract::{Equation, Extractor};

use crate::VALID;

/// The number of inputs of a job.
pub const CASES: usize = 8;

/// The number of curves for the basis search, whose time varies most.
pub const CURVES: usize = 8 * CASES;

/// The isogenies of degree 2 between one curve and the next.
const WALK: u32 = 16;

/// The logs of two points, one to a row.
pub type Logs<F> = [[<F as Field>::Uint; 2]; 2];

/// The inputs at one prime and one ℓ^e.
#[derive(Debug)]
pub struct Instance<F: Field> {
    /// How tables name it.
    pub prime: &'static str,
    /// [`CURVES`] random curves y² = x³ + Ax² + x.
    pub curves: Vec<Torsion<F>>,
    /// An input on each of the first curves.
    pub cases: Vec<Case<F>>,
    /// Inputs that share the first curve and its basis.
    pub recurring: Vec<Case<F>>,
}

/// Two bases of one curve, and two problems.
#[derive(Debug)]
pub struct Case<F: Field> {
    /// The subgroup.
    pub torsion: Torsion<F>,
    /// P and Q.
    pub basis: [Point<F>; 2],
    /// R and S, a random basis.
    pub other: [Point<F>; 2],
    /// The logs of R and S in P and Q. The first is a unit.
    pub logs: Logs<F>,
    /// A solvable problem with r = 0.
    pub primitive: Equation<F>,
    /// A solvable problem with r = e/2.
    pub equation: Equation<F>,
}

impl<F: Field + 'static> Instance<F> {
    /// The inputs in E\[`ell`^`exponent`\], for p = 3 mod 4. They live as long as the jobs that read them.
    pub fn new(prime: &'static str, field: F, ell: u64, exponent: u32) -> &'static Self {
        let mut rng = ChaCha8Rng::seed_from_u64(exponent.into());
        let mut curve = supersingular(&Fp2::zero(field));
        let curves: Vec<Torsion<F>> = (0..CURVES)
            .map(|_| {
                curve = curve.random_walk_vartime(WALK, &mut rng).expect(VALID);
                Torsion::new(&curve, ell, exponent).expect(VALID)
            })
            .collect();
        let cases: Vec<Case<F>> = (curves[..CASES].iter())
            .map(|torsion| {
                Case::new(torsion, Case::new(torsion, torsion.basis(), &mut rng).other, &mut rng)
            })
            .collect();
        let recurring: Vec<Case<F>> =
            (0..CASES).map(|_| Case::new(&curves[0], cases[0].basis, &mut rng)).collect();
        Box::leak(Box::new(Self { prime, curves, cases, recurring }))
    }

    /// The field.
    pub fn field(&self) -> F {
        self.curves[0].curve().field()
    }

    /// Z/ℓ^e.
    pub fn ring(&self) -> &Ring<F::Uint> {
        self.curves[0].ring()
    }

    /// The bits of a scalar below ℓ^e.
    pub fn scalar_bits(&self) -> u32 {
        (-self.ring().one()).value().bit_length_vartime()
    }

    /// The A of one of the curves.
    pub fn coefficient(&self, curve: usize) -> Fp2<F> {
        match self.curves[curve].curve().model() {
            Model::Montgomery([a, b]) if *b == Fp2::one(self.field()) => *a,
            _ => unreachable!("a walk from y² = x³ + x keeps B = 1"),
        }
    }

    /// Whether these are the abscissas of a basis on one of the curves.
    pub fn is_x_basis(&self, curve: usize, abscissas: &[Fp2<F>; 2]) -> bool {
        let torsion = &self.curves[curve];
        match abscissas.each_ref().map(|x| torsion.curve().lift_x(x)) {
            [Ok(p), Ok(q)] => torsion.is_basis(&[p, q]).into(),
            _ => false,
        }
    }

    /// An extractor on the first curve, with its log tables.
    pub(crate) fn extractor(&self) -> Extractor<F> {
        let ring = self.ring();
        Extractor::new(self.curves[0].supersingular(), ring.prime(), ring.exponent()).expect(VALID)
    }
}

impl<F: Field> Case<F> {
    fn new(torsion: &Torsion<F>, basis: [Point<F>; 2], rng: &mut ChaCha8Rng) -> Self {
        let ring = torsion.ring();
        let mut invertible = || loop {
            let [a, b, c, d] = from_fn(|_| ring.random(rng));
            if (a.is_unit() & (a * d - b * c).is_unit()).into() {
                break [[a, b], [c, d]];
            }
        };
        let logs = invertible().map(|row| row.map(|entry| entry.value()));
        let other = logs.map(|row| sum(&row, &basis));
        let [primitive, equation] = [0, ring.exponent() / 2].map(|r| {
            let [m, n] = invertible()[0].map(|entry| (entry * ring.prime_power(r)).value());
            Equation::new(sum(&[m, n], &other), m, n)
        });
        Self { torsion: torsion.clone(), basis, other, logs, primitive, equation }
    }

    /// x(P), x(Q), x(P − Q), and then the same for R and S.
    pub fn abscissas(&self) -> [[Fp2<F>; 3]; 2] {
        [self.basis, self.other].map(|points| {
            let x = XBasis::from_points(self.torsion.curve(), &points).expect(VALID);
            [x.p, x.q, x.difference]
        })
    }

    /// The abscissa of kP, where k is the first of the logs.
    pub fn multiple(&self) -> Fp2<F> {
        let multiple = self.basis[0].multiply_vartime(&self.logs[0][0]);
        self.torsion.curve().coordinates(&multiple).expect(VALID).expect(VALID)[0]
    }

    /// The abscissa of P + kQ, for the same k.
    pub fn shifted_multiple(&self) -> Fp2<F> {
        let sum = sum(&[1.into(), self.logs[0][0]], &self.basis);
        self.torsion.curve().coordinates(&sum).expect(VALID).expect(VALID)[0]
    }

    /// P and Q, by their abscissas.
    pub fn x_basis(&self) -> XBasis<F> {
        XBasis::from_points(self.torsion.curve(), &self.basis).expect(VALID)
    }

    /// The abscissa of a point of order 2^e that is not above (0, 0).
    pub fn kernel(&self) -> Fp2<F> {
        let [p, _] = self.torsion.basis_above_origin().expect(VALID);
        self.torsion.curve().coordinates(&p).expect(VALID).expect(VALID)[0]
    }

    /// The j-invariant of the quotient by 2^`doublings` times that point, by steps of degree 2 with no strategy.
    pub fn codomain(&self, doublings: u32) -> Fp2<F> {
        let mut curve = self.torsion.supersingular().clone();
        let mut kernel = [XPoint::new(curve.curve(), &self.kernel()).expect(VALID)];
        for left in (doublings..self.torsion.ring().exponent()).rev() {
            curve =
                curve.isogeny(&kernel[0].double_repeatedly(left), 2, 1, &mut kernel).expect(VALID);
        }
        curve.curve().j_invariant()
    }

    /// The pairings of order ℓ^e.
    pub fn pairing(&self) -> Pairing<F> {
        Pairing::new(self.torsion.supersingular(), self.torsion.ring().modulus()).expect(VALID)
    }

    /// e(P, Q), as the root of e(R, S) by the determinant of the logs.
    pub fn weil(&self) -> Fp2<F> {
        let [[a, b], [c, d]] =
            self.logs.map(|row| row.map(|entry| self.torsion.ring().residue(&entry)));
        let power = self.pairing().weil(&self.other[0], &self.other[1]).expect(VALID);
        power.pow_vartime(&(a * d - b * c).invert().expect(VALID).value())
    }

    /// t(P, Q) = e(P, Q)^(−(p + 1)/ℓ^e).
    pub fn tate(&self) -> Fp2<F> {
        self.weil().conjugate().pow_vartime(&self.cofactor())
    }

    /// Whether these are the logs, up to the common sign that abscissas lose.
    pub fn are_x_logs(&self, logs: &Logs<F>) -> bool {
        let negate = |entry| (-self.torsion.ring().residue(&entry)).value();
        *logs == self.logs || logs.map(|row| row.map(negate)) == self.logs
    }

    /// Whether `solution` is a basis that satisfies the equation.
    pub(crate) fn solves(&self, equation: &Equation<F>, solution: &[Point<F>; 2]) -> bool {
        self.torsion.is_basis(solution).into()
            && sum(&equation.coefficients, solution) == equation.point
    }

    /// (p + 1)/ℓ^e.
    pub fn cofactor(&self) -> F::Uint {
        self.torsion.supersingular().cofactor(self.torsion.ring().modulus()).expect(VALID)
    }
}

/// y² = x³ + Ax² + x, with its order checked.
pub(crate) fn supersingular<F: Field>(a: &Fp2<F>) -> Supersingular<F> {
    Supersingular::new(Curve::montgomery(*a).expect(VALID)).expect(VALID)
}

/// mP + nQ, by two multiplications.
fn sum<F: Field>([m, n]: &[F::Uint; 2], [p, q]: &[Point<F>; 2]) -> Point<F> {
    p.multiply_vartime(m) + q.multiply_vartime(n)
}

/// The little-endian bytes that every peer reads.
pub fn encode<F: Field>(element: &Fp2<F>) -> Vec<u8> {
    let mut bytes = vec![0; Fp2::encoded_len(element.field())];
    element.encode(&mut bytes).expect("the length is the field's");
    bytes
}

/// The inverse of [`encode`].
pub fn decode<F: Field>(field: F, bytes: &[u8]) -> Fp2<F> {
    Fp2::decode(field, bytes).expect("a peer encodes an element of the field")
}
