//! Many problems at once, eight to a vector.

use alloc::vec::Vec;
use core::array::from_fn;

use fp2::internal::{Mask, PerLane};
use fp2::{Backend, Field, Lanes};
use ph2d::Basis;
use ph2d::internal::{LaneBasis, Located, with_stand_ins};
use ss_curve::internal::{Affine, require_member};
use ss_curve::{Curve, Point};
use zeroize::ZeroizeOnDrop;
use zle_arith::internal::Timing;

use crate::algorithm_2::solve_lanes;
use crate::equation::Equation;
use crate::error::{Error, require_solvable};
use crate::extractor::Extractor;
use crate::root::divide_row;

/// Answers the problems with these indices, one to a lane. One that it leaves `None` is asked again alone.
type InLanes<'a, L, T> =
    &'a dyn Fn(&LaneBasis<L>, PerLane<usize>) -> PerLane<Option<Result<T, Error>>>;

/// Extractions, roots and logs for any number of problems, in constant time and with the answers that an
/// [`Extractor`] gives.
///
/// With [`Backend::Ifma`] or [`Backend::Avx2`] active when it is made, at a named prime, it takes eight at a time.
/// Otherwise it takes them one by one. A bad problem costs the others nothing. `Debug` prints its basis.
///
/// Vector lanes can show their data in their speed: see [`Backend::Ifma`].
#[derive(Clone, Debug)]
pub struct Batch<F: Field, L: Lanes<Field = F> = <F as Field>::Wide> {
    extractor: Extractor<F>,
    wide: Option<LaneBasis<L>>,
    /// The lanes take about as long as this many problems one by one.
    break_even: usize,
}

impl<F: Field, L: Lanes<Field = F>> ZeroizeOnDrop for Batch<F, L> {}

impl<F: Field> Batch<F> {
    /// Copies the extractor's tables into the form that the lanes read, so
    /// [prepare](Extractor::prepare) it first.
    pub fn new(extractor: &Extractor<F>) -> Self {
        let break_even = if Backend::active() == Backend::Avx2 { 6 } else { 4 };
        Self { break_even, ..Self::with_lanes(extractor, extractor.curve().field().wide()) }
    }
}

impl<F: Field, L: Lanes<Field = F>> Batch<F, L> {
    /// For tests and the audit: even a single problem takes these lanes.
    #[doc(hidden)]
    pub fn with_lanes(extractor: &Extractor<F>, lanes: Option<L>) -> Self {
        Self {
            extractor: extractor.clone(),
            wide: if const { L::COUNT > 1 } {
                lanes.map(|lanes| extractor.basis.lanes().to_lanes(lanes))
            } else {
                None
            },
            break_even: 1,
        }
    }

    /// How many problems are solved at a time: 8 or 1.
    pub fn lanes(&self) -> usize {
        if self.wide.is_some() { L::COUNT } else { 1 }
    }

    /// The memory that the lanes' tables take, in bytes.
    pub fn table_size(&self) -> usize {
        self.wide.as_ref().map_or(0, LaneBasis::size)
    }

    /// The answer to each equation on the extractor's curve, in order.
    pub fn solve(&self, equations: &[Equation<F>]) -> Vec<Result<[Point<F>; 2], Error>> {
        let curve = self.extractor.curve();
        self.answer(
            equations.len(),
            &|index| curve.contains(&equations[index].point),
            &|wide, group| solve_group(wide, group.map(|index| (curve, &equations[index])), None),
            &|index| self.extractor.solve(&equations[index]),
        )
    }

    /// The answer to each equation on its own extractor's curve, in order. Those with this batch's
    /// field and torsion share the lanes, and any others are solved one by one.
    #[inline(never)]
    pub fn solve_across_curves(
        &self,
        problems: &[(&Extractor<F>, &Equation<F>)],
    ) -> Vec<Result<[Point<F>; 2], Error>> {
        let own = self.extractor.basis.lanes();
        self.answer(
            problems.len(),
            &|index| {
                let (extractor, equation) = problems[index];
                own.shares_logs_with(extractor.basis.lanes())
                    && extractor.curve().contains(&equation.point)
            },
            &|wide, group| {
                let known = wide.with_curves(&|lane| problems[group[lane]].0.basis.lanes());
                solve_group(
                    &known,
                    group.map(|index| (problems[index].0.curve(), problems[index].1)),
                    None,
                )
            },
            &|index| problems[index].0.solve(problems[index].1),
        )
    }

    /// [`Extractor::solve_on_new_curve`] for each equation, in this batch's torsion. The ladders that check
    /// the curves and find their bases run in the lanes too.
    #[inline(never)]
    pub fn solve_on_new_curves(
        &self,
        problems: &[(&Curve<F>, &Equation<F>)],
    ) -> Vec<Result<[Point<F>; 2], Error>> {
        let roots = self.extractor.basis.roots();
        let in_lanes: InLanes<'_, L, _> = &|wide, group| {
            let problems = group.map(|index| problems[index]);
            let bases = match roots.proves_order_at(roots.ring().exponent()) {
                true => problems.map(|(curve, _)| Basis::presume(curve, roots)),
                false => {
                    Basis::find_in_lanes(wide.lanes(), problems.map(|(curve, _)| curve), roots)
                }
            };
            let found: PerLane<_> =
                from_fn(|lane| Some((bases[lane].as_ref()?.lanes(), problems[lane])));
            let all = with_stand_ins(&found).filter(|all| wide.shares_logs_with(all[0].0));
            let Some(all) = all else { return from_fn(|_| None) };
            let mut known = wide.with_curves(&|lane| all[lane].0);
            let [is_member, is_basis] = known.calibrate(Timing::Constant);
            let answers =
                solve_group(&known, all.map(|(_, problem)| *problem), Some(is_member & is_basis));
            // Only a point that is found to be a member proves a presumed order.
            from_fn(|lane| {
                found[lane]
                    .and(answers[lane])
                    .filter(|answer| !matches!(answer, Err(Error::NotInGroup)))
            })
        };
        self.answer(
            problems.len(),
            &|index| {
                problems[index].0.field() == roots.generator().field()
                    && problems[index].0.contains(&problems[index].1.point)
            },
            in_lanes,
            &|index| Extractor::solve_on_new_curve(roots, problems[index].0, problems[index].1),
        )
    }

    /// [`Basis::log`] of each point, in the extractor's basis.
    pub fn log(&self, points: &[Point<F>]) -> Vec<Result<[F::Uint; 2], Error>> {
        self.answer(
            points.len(),
            &|index| self.extractor.curve().contains(&points[index]),
            &|wide, group| {
                let packed = Affine::pack(wide.lanes(), &|lane| points[group[lane]].short());
                let (rows, is_member) = wide.coordinates(&packed, wide.whole(Timing::Constant));
                from_fn(|lane| {
                    Some(
                        require_member(is_member.lane(lane))
                            .map(|()| rows[lane])
                            .map_err(Error::from),
                    )
                })
            },
            &|index| Ok(self.extractor.basis.log(&points[index])?),
        )
    }

    /// [`Extractor::root`] of each point and its k.
    pub fn root(&self, problems: &[(Point<F>, F::Uint)]) -> Vec<Result<Point<F>, Error>> {
        let curve = self.extractor.curve();
        self.answer(
            problems.len(),
            &|index| curve.contains(&problems[index].0),
            &|wide, group| {
                let mut located = locate(wide, group.map(|index| &problems[index].0));
                let exist: PerLane<_> = from_fn(|lane| {
                    divide_row(wide.ring(), &mut located.rows[lane], &problems[group[lane]].1, None)
                });
                let roots = wide.point_at(&mut located).to_affine();
                let disclose = |lane| {
                    require_member(located.is_member.lane(lane))?;
                    require_solvable(exist[lane]).map(|()| curve.wrap(roots.lane(lane)))
                };
                from_fn(|lane| Some(disclose(lane)))
            },
            &|index| self.extractor.root(&problems[index].0, &problems[index].1),
        )
    }

    /// Takes the problems that fit a lane in groups, whose spare lanes repeat the last, and the others alone.
    /// What fits depends only on what is public, as the curve of a point is.
    #[inline(always)]
    fn answer<T: Copy>(
        &self,
        count: usize,
        fits: &dyn Fn(usize) -> bool,
        in_lanes: InLanes<'_, L, T>,
        alone: &dyn Fn(usize) -> Result<T, Error>,
    ) -> Vec<Result<T, Error>> {
        // Each is overwritten below.
        let (mut answers, mut is_done) =
            (alloc::vec![Err(Error::DifferentCurves); count], alloc::vec![false; count]);
        if const { L::COUNT > 1 }
            && let Some(wide) = &self.wide
            && self.extractor.scope(Timing::Constant).is_ok()
        {
            let fitting: Vec<_> = (0..count).filter(|&index| fits(index)).collect();
            for group in fitting.chunks(L::COUNT).filter(|group| group.len() >= self.break_even) {
                let found = in_lanes(wide, from_fn(|lane| group[lane.min(group.len() - 1)]));
                for (&index, answer) in group.iter().zip(found) {
                    (answers[index], is_done[index]) =
                        (answer.unwrap_or(answers[index]), answer.is_some());
                }
            }
        }
        (0..count).filter(|&index| !is_done[index]).for_each(|index| answers[index] = alone(index));
        answers
    }
}

#[inline(never)]
fn locate<F: Field, L: Lanes<Field = F>>(
    known: &LaneBasis<L>,
    points: PerLane<&Point<F>>,
) -> Located<L> {
    known.locate(
        &Affine::pack(known.lanes(), &|lane| points[lane].short()),
        known.whole(Timing::Constant),
    )
}

/// No point is a member in a lane whose basis is not valid, so that the verdict there tells nothing of it.
#[inline(never)]
fn solve_group<F: Field, L: Lanes<Field = F>>(
    known: &LaneBasis<L>,
    problems: PerLane<(&Curve<F>, &Equation<F>)>,
    is_valid: Option<L::Mask>,
) -> PerLane<Option<Result<[Point<F>; 2], Error>>> {
    let mut located = locate(known, problems.map(|(_, equation)| &equation.point));
    located.is_member = is_valid.map_or(located.is_member, |is_valid| is_valid & located.is_member);
    let solved = solve_lanes(known, &mut located, &|lane| &problems[lane].1.coefficients);
    from_fn(|lane| Some(solved.disclose(lane, problems[lane].0)))
}
