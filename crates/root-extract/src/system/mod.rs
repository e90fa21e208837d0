//! Root extraction in (Z/ℓ^e)^N, on coordinates.
//!
//! Row j of M holds the coefficients of equation j, and row j of C the coordinates of its point.
//! A solution is an invertible X with M·X = C; its rows are the coordinates of the basis.
//!
//! With U·M·V = diag(ℓ^r_j) in Smith form, and X = V·Y, the equations come apart:
//! ℓ^r_j·Y_j = (U·C)_j. So Y_j is an ℓ^r_j-th root where r_j < e, and is free where r_j = e. A root
//! is unique modulo ℓ, so Y can be invertible exactly when the roots exist and are independent.
//!
//! For one equation this is [Algorithm 2](crate::algorithm_2): the Smith form is its
//! steps 2 and 6, Y₁ is its root R, the completion is K′, and X = V·Y is Algorithm 1's step 2. For two,
//! the row operation is the elimination of [Algorithm 3](crate::algorithm_3).

mod completion;
mod diagnosis;

use rand_core::Rng;
use subtle::{Choice, ConstantTimeEq, CtOption};
use zle_arith::internal::{Divisor, smith_reduce};
use zle_arith::{Matrix, Natural, Residue, SmithForm};

use self::completion::Completion;
pub(crate) use self::diagnosis::diagnose_vartime;

/// The coordinates of a basis, one element to a row. They mean nothing unless `solvable` is set.
pub(crate) struct Candidate<'r, U: Natural> {
    pub(crate) basis: Matrix<'r, U>,
    pub(crate) solvable: Choice,
}

/// The canonical solution, or with a generator a uniformly random one: any root for each Y_j that is
/// fixed, and any completion. The two matrices have the same ring and shape.
pub(crate) fn solve<'r, U: Natural>(
    coefficients: &Matrix<'r, U>,
    points: &Matrix<'r, U>,
    rng: Option<&mut dyn Rng>,
) -> Candidate<'r, U> {
    Diagonal::new(coefficients, points).solve(rng)
}

/// Some Z with `left`·Z = `right`, invertible or not.
pub(crate) fn solve_linear<'r, U: Natural>(
    left: Matrix<'r, U>,
    right: Matrix<'r, U>,
) -> CtOption<Matrix<'r, U>> {
    let diagonal = Diagonal { smith: smith_reduce(left, right) };
    let (roots, exist) = diagonal.roots();
    CtOption::new(
        diagonal.smith.right().product(&roots).expect("there is a root for each column"),
        exist,
    )
}

/// Divides reduced coordinates by k = ℓ^r·u, and says whether that is possible.
#[inline(never)]
pub(crate) fn divide<'r, U: Natural>(
    vector: &mut [Residue<'r, U>],
    k: &Residue<'r, U>,
    r: u32,
) -> Choice {
    let power = Divisor::new(k.ring(), r);
    let unit_inverse = power.invert_cofactor(k);
    vector.iter_mut().fold(Choice::from(1), |all, entry| {
        let (quotient, is_exact) = power.divide(entry);
        *entry = quotient * unit_inverse;
        all & is_exact
    })
}

/// The system ℓ^r_j·Y_j = (U·C)_j.
struct Diagonal<'r, U: Natural> {
    /// U·C stands in the place of U.
    smith: SmithForm<'r, U>,
}

impl<'r, U: Natural> Diagonal<'r, U> {
    fn new(coefficients: &Matrix<'r, U>, points: &Matrix<'r, U>) -> Self {
        Self { smith: smith_reduce(coefficients.clone(), points.clone()) }
    }

    /// r_j. It is e past the end of the diagonal.
    fn valuation(&self, row: usize) -> u32 {
        self.smith.valuations().get(row).copied().unwrap_or(self.smith.right().ring().exponent())
    }

    /// The least ℓ^r_j-th roots, one for each unknown row, and whether they all exist.
    fn roots(&self) -> (Matrix<'r, U>, Choice) {
        let points = self.smith.left();
        let ring = points.ring();
        let rank = self.smith.right().rows();
        let mut roots = Matrix::zero(ring, rank, points.columns());
        let mut exist = Choice::from(1);
        for row in 0..points.rows().min(rank) {
            let power = Divisor::new(ring, self.valuation(row));
            for (root, coordinate) in roots.row_mut(row).iter_mut().zip(points.row(row)) {
                let is_exact;
                (*root, is_exact) = power.divide(coordinate);
                exist &= is_exact;
            }
        }
        // The equations beyond the rank have become 0 = (U·C)_j.
        let surplus = (rank..points.rows()).flat_map(|row| points.row(row));
        (roots, surplus.map(Residue::is_zero).fold(exist, |all, is_zero| all & is_zero))
    }

    /// Completes the roots to a basis and undoes V.
    fn solve(&self, mut rng: Option<&mut dyn Rng>) -> Candidate<'r, U> {
        let (roots, mut solvable) = self.roots();
        let exponent = roots.ring().exponent();
        let rank = roots.rows();
        let mut completion = Completion::new(roots);
        for row in 0..rank {
            let r = self.valuation(row);
            completion.fill_with_standard_vector(row, r.ct_eq(&exponent));
            if let Some(rng) = &mut rng {
                completion.randomise(row, r, *rng);
            }
            solvable &= completion.accept(row);
        }
        let basis = self.smith.right().product(completion.basis()).expect("V and Y are both N × N");
        Candidate { basis, solvable }
    }
}
