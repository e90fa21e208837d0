//! The solver's shortcuts in a curve's E\[ℓ^e\]: an [`Extractor`], its tables, and a [`Batch`].
//!
//! Each is built when a problem first needs it, or once enough have come to pay for it. That depends on the
//! number of calls and not on their operands, except in variable time. A problem that is not valid, or is past
//! a limit, goes on to the solver's general way, which names the cause as it does in any group.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fp2::{Field, Lanes, Natural};
use once_cell::race::OnceBox;
use ph2d::internal::{Atlas, Claim, HallChart, Verdict};
use ph2d::{Basis, RootsOfUnity};
use rand_core::Rng;
use ss_curve::{Point, Supersingular, Torsion};
use zeroize::{Zeroize, Zeroizing};
use zle_arith::internal::{Integer, PrimePower, Timing};

use super::{CurveGroup, Group, Shortcuts, Solver};
use crate::{Batch, Equation, Error, Extractor, NoSolution};

/// A basis gets its tables once it has been used as often as they take to pay.
const USES_BEFORE_TABLES: usize = 10;
/// This many problems in one call fill the lanes, and get the tables at once.
const FULL_BATCH: usize = 8;
/// Fewer problems than this are solved sooner one by one than in lanes.
const FEWEST_IN_LANES: usize = 4;
/// In fields of more words, the tables of one basis would take tens of megabytes.
const MOST_WORDS_WITH_TABLES: usize = 32;
/// How many of the bases that callers give are kept.
const KEPT_BASES: usize = 16;

impl<'g, F: Field + 'g> Solver<'g, CurveGroup<F>> {
    /// A solver for E\[ℓ^e\], where ℓ^e is the order of `roots`. It answers as [`new`](Self::new) would, and
    /// shares their tables with the solvers on other curves.
    ///
    /// A program that makes its solvers for a field in this way alone compiles no code for composite orders there.
    ///
    /// ```
    /// use root_extract::fp2::{Fp2, P248, crypto_bigint::U256};
    /// use root_extract::group::{Equation, Solver};
    /// use root_extract::ph2d::RootsOfUnity;
    /// use root_extract::ss_curve::{Curve, Supersingular};
    ///
    /// let roots = RootsOfUnity::new(P248, 2, 248)?; // once for each prime
    /// let curve = Supersingular::new(Curve::montgomery(Fp2::from_u64(P248, 6))?)?;
    /// let solver = Solver::for_torsion(&curve, &roots)?;
    ///
    /// let k = solver.basis()?[0];
    /// let (m, n) = (U256::from(3u8), U256::from(4u8));
    /// let basis = solver.solve(&[Equation::new(k, [m, n])])?;
    /// assert_eq!(basis[0] * m + basis[1] * n, k);
    /// # Ok::<(), root_extract::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInput`], if the curve has no such torsion or lies over another field.
    pub fn for_torsion(curve: &Supersingular<F>, roots: &RootsOfUnity<F>) -> Result<Self, Error> {
        if roots.generator().field() != curve.curve().field() {
            return Err(ph2d::Error::DifferentRoots.into());
        }
        let ring = roots.ring();
        let torsion = Torsion::new(curve, ring.prime(), ring.exponent())?;
        let group = CurveGroup::torsion(curve, ring.modulus())?;
        let roots = OnceBox::with_value(Box::new(roots.clone()));
        Ok(Self::assemble(group, &[], Tuned::shortcuts(torsion, roots)))
    }
}

/// A basis, which gets its tables when they pay.
struct Kept<F: Field> {
    plain: Extractor<F>,
    uses: AtomicUsize,
    prepared: OnceBox<Extractor<F>>,
}

impl<F: Field> Kept<F> {
    fn boxed(basis: Basis<F>) -> Box<Self> {
        Box::new(Self { plain: basis.into(), uses: AtomicUsize::new(0), prepared: OnceBox::new() })
    }

    /// The fastest extractor that exists.
    fn best(&self) -> &Extractor<F> {
        self.prepared.get().unwrap_or(&self.plain)
    }

    /// Counts one use, and gives the extractor for it.
    fn use_once(&self) -> Result<&Extractor<F>, ph2d::Error> {
        if self.uses.fetch_add(1, Relaxed) >= USES_BEFORE_TABLES {
            self.prepare()
        } else {
            Ok(self.best())
        }
    }

    #[inline(never)]
    fn prepare(&self) -> Result<&Extractor<F>, ph2d::Error> {
        if const { F::Uint::WORDS > MOST_WORDS_WITH_TABLES } {
            return Ok(&self.plain);
        }
        self.prepared.get_or_try_init(|| {
            let mut extractor = Box::new(self.plain.clone());
            extractor.basis.prepare().map(|()| extractor)
        })
    }
}

/// The atlas of E\[ℓ^e\], and its one chart. Its cells are only ever filled, so threads need no lock.
pub(super) struct Tuned<F: Field> {
    torsion: Torsion<F>,
    exponents: [Vec<u32>; 1],
    roots: OnceBox<RootsOfUnity<F>>,
    /// The basis of [`Torsion::basis`].
    own: OnceBox<Kept<F>>,
    batch: OnceBox<Batch<F>>,
    /// The bases in which logs were taken more than once, in variable time.
    given: [OnceBox<Kept<F>>; KEPT_BASES],
    /// A hash table of the fingerprints of recent bases, so that one which never recurs takes no place.
    seen: [AtomicUsize; KEPT_BASES],
}

/// The atlas and its chart share one [`Tuned`].
struct Shared<F: Field>(Arc<Tuned<F>>);

impl<F: Field> Tuned<F> {
    pub fn shortcuts<'g>(
        torsion: Torsion<F>,
        roots: OnceBox<RootsOfUnity<F>>,
    ) -> Shortcuts<'g, CurveGroup<F>>
    where
        F: 'g,
    {
        Shortcuts::new(Shared(Arc::new(Self {
            exponents: [vec![torsion.ring().exponent(); 2]],
            torsion,
            roots,
            own: OnceBox::new(),
            batch: OnceBox::new(),
            given: [const { OnceBox::new() }; KEPT_BASES],
            seen: [const { AtomicUsize::new(0) }; KEPT_BASES],
        })))
    }

    fn has_logs(&self, timing: Timing) -> bool {
        self.torsion.ring().prime() >> timing.log_prime_bits() == 0
    }

    #[inline(never)]
    fn roots(&self) -> &RootsOfUnity<F> {
        self.roots.get_or_init(|| Box::new(RootsOfUnity::for_torsion(&self.torsion)))
    }

    #[inline(never)]
    fn own(&self) -> Result<&Kept<F>, ph2d::Error> {
        self.own.get_or_try_init(|| Basis::find(&self.torsion, self.roots()).map(Kept::boxed))
    }

    /// The extractor for one more problem.
    fn extractor(&self) -> Option<&Extractor<F>> {
        self.own().and_then(Kept::use_once).ok()
    }

    /// The log in a basis of the caller's, which is kept from its second use on.
    fn log_vartime(
        &self,
        point: &Point<F>,
        points: &[Point<F>; 2],
        fingerprint: usize,
    ) -> Result<[F::Uint; 2], ph2d::Error> {
        let mut kept = self.given.iter().filter_map(OnceBox::get);
        if let Some(kept) = kept.find(|kept| kept.plain.basis.points() == *points) {
            return kept.use_once()?.basis.log_vartime(point);
        }
        let basis = Basis::new_vartime(&self.torsion, self.roots(), points)?;
        let log = basis.log_vartime(point);
        if self.seen[fingerprint % KEPT_BASES].swap(fingerprint, Relaxed) == fingerprint
            && let Some(place) = self.given.iter().find(|place| place.get().is_none())
        {
            place.get_or_init(|| Kept::boxed(basis));
        }
        log
    }
}

/// An extractor's result as an atlas gives it, which is `None` for any error but that there is no solution.
fn to_verdict<T>(result: Result<T, Error>) -> Option<Verdict<T>> {
    match result {
        Ok(answer) => Some(Ok(answer)),
        Err(Error::NoSolution(reason)) => Some(Err(Box::new(reason))),
        Err(_) => None,
    }
}

/// The result that [`to_verdict`] was given.
pub(super) fn from_verdict<T>(verdict: Verdict<T>) -> Result<T, Error> {
    verdict.map_err(|reason| {
        Error::NoSolution(*reason.downcast::<NoSolution>().expect("only this file makes reasons"))
    })
}

/// The equations in the extractor's form, if each has two coefficients.
#[inline(never)]
fn convert<F: Field>(claims: &[Claim<'_, CurveGroup<F>>]) -> Option<Zeroizing<Vec<Equation<F>>>> {
    let mut equations = Zeroizing::new(Vec::with_capacity(claims.len()));
    for &(point, coefficients) in claims {
        let &[m, n] = coefficients else { return None };
        equations.push(Equation::new(*point, m, n));
    }
    Some(equations)
}

impl<'g, F: Field + 'g> Atlas<'g, CurveGroup<F>> for Shared<F> {
    fn chart_vartime(
        &self,
        _: &CurveGroup<F>,
        _: &[PrimePower],
    ) -> Result<Box<dyn HallChart<CurveGroup<F>> + 'g>, ph2d::Error> {
        self.0.own()?;
        Ok(Box::new(Self(self.0.clone())))
    }

    fn charts_primes_together(&self) -> bool {
        true
    }

    fn table_size(&self) -> usize {
        let bases = self.0.given.iter().chain([&self.0.own]).filter_map(OnceBox::get);
        let bases = bases.map(|kept| kept.best().basis.table_size()).sum::<usize>();
        bases.max(self.0.roots.get().map_or(0, RootsOfUnity::table_size))
            + self.0.batch.get().map_or(0, Batch::table_size)
    }

    fn order_exponent(
        &self,
        _: &CurveGroup<F>,
        point: &Point<F>,
        _: &F::Uint,
        _: u32,
    ) -> Result<u32, ph2d::Error> {
        Ok(self.0.torsion.order_exponent(point)?)
    }

    fn log(
        &self,
        group: &CurveGroup<F>,
        _: &[PrimePower],
        point: &Point<F>,
        [p, q]: [&Point<F>; 2],
        timing: Timing,
    ) -> Result<Option<Vec<Integer>>, ph2d::Error> {
        let log = match timing {
            // That basis is secret, so it is neither compared nor kept.
            Timing::Constant => Basis::new(&self.0.torsion, self.0.roots(), &[*p, *q])?.log(point),
            Timing::Variable => {
                let fingerprint = group.fingerprint_vartime(p) ^ group.fingerprint_vartime(q) >> 1;
                self.0.log_vartime(point, &[*p, *q], fingerprint as usize)
            }
        };
        Ok(Some(Integer::list(&log?)))
    }

    fn root(
        &self,
        point: &Point<F>,
        k: &F::Uint,
        rng: Option<&mut dyn Rng>,
        timing: Timing,
    ) -> Option<Verdict<Point<F>>> {
        // A unit k is left to the solver, which inverts it without tables. For any other k the root is not unique,
        // so both timings go the same way in order to agree: here if ℓ has constant-time logs, and else neither.
        let is_unit = || self.0.torsion.ring().residue(k).is_unit().into();
        if !self.0.has_logs(Timing::Constant) || timing == Timing::Variable && is_unit() {
            return None;
        }
        let extractor = self.0.extractor()?;
        let root = match (rng, timing) {
            (None, Timing::Constant) => extractor.root(point, k),
            (None, Timing::Variable) => extractor.root_vartime(point, k),
            (Some(rng), Timing::Constant) => extractor.root_random(point, k, rng),
            (Some(rng), Timing::Variable) => extractor.root_random_vartime(point, k, rng),
        };
        to_verdict(root)
    }

    fn solve(
        &self,
        equations: &[Claim<'_, CurveGroup<F>>],
        rng: Option<&mut dyn Rng>,
        timing: Timing,
    ) -> Option<Verdict<[Point<F>; 2]>> {
        if !self.0.has_logs(timing) {
            return None;
        }
        if equations.is_empty() && rng.is_none() {
            let known = self.0.own.get().map(|kept| kept.plain.basis.points());
            return Some(Ok(known.unwrap_or_else(|| self.0.torsion.basis())));
        }
        let equations = convert::<F>(equations)?;
        let extractor = self.0.extractor()?;
        let basis = match (rng, timing) {
            (None, Timing::Constant) => extractor.solve_system(&equations),
            (None, Timing::Variable) => extractor.solve_system_vartime(&equations),
            (Some(rng), Timing::Constant) => extractor.solve_random(&equations, rng),
            (Some(rng), Timing::Variable) => extractor.solve_random_vartime(&equations, rng),
        };
        to_verdict(basis)
    }

    fn solve_each(
        &self,
        equations: &[Claim<'_, CurveGroup<F>>],
        store: &mut dyn FnMut(usize, [Point<F>; 2]),
    ) {
        if equations.len() < FEWEST_IN_LANES || !self.0.has_logs(Timing::Constant) {
            return;
        }
        let Ok(own) = self.0.own() else { return };
        let has_tables =
            own.prepared.get().is_some() || equations.len() >= FULL_BATCH && own.prepare().is_ok();
        if const { F::Wide::COUNT > 1 }
            && has_tables
            && self.0.torsion.curve().field().wide().is_some()
            && let Some(equations) = convert::<F>(equations)
        {
            let batch = self.0.batch.get_or_init(|| Box::new(Batch::new(own.best())));
            let mut answers = batch.solve(&equations);
            for (index, answer) in answers.iter().enumerate() {
                if let Ok(basis) = answer {
                    store(index, *basis);
                }
            }
            // As bytes, since the padding of a point holds what was on the stack.
            answers.clear();
            answers.spare_capacity_mut().zeroize();
        }
    }
}

impl<F: Field> HallChart<CurveGroup<F>> for Shared<F> {
    fn exponents(&self) -> &[Vec<u32>] {
        &self.0.exponents
    }

    fn coordinates(
        &self,
        _: &CurveGroup<F>,
        point: &Point<F>,
        timing: Timing,
    ) -> Result<Vec<Integer>, ph2d::Error> {
        let basis = &self.0.own()?.use_once()?.basis;
        Ok(Integer::list(&match timing {
            Timing::Constant => basis.log(point)?,
            Timing::Variable => basis.log_vartime(point)?,
        }))
    }

    fn combine(&self, _: &CurveGroup<F>, coordinates: &[Integer]) -> Point<F> {
        let own = self.0.own.get().expect("a chart is made after its basis");
        // In a product, a coordinate counts modulo a multiple of ℓ^e that `F::Uint` holds.
        own.best().basis.combine(&[coordinates[0].to(), coordinates[1].to()])
    }
}
