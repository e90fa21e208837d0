//! Any group, through the general solver.

use num_bigint::BigUint;
use root_extract::group::{ConstantTimeGroup, Equation, Group, Solver};
use root_extract::zle_arith::Natural;

use crate::answer::Outcome;
use crate::error::Error;
use crate::fault::{Fault, needs_variable_time};
use crate::integer::{narrow_all, widen};
use crate::limits::{ROOT_BYTES, ROOTS};
use crate::request::{GroupSpec, Kind, Member};
use crate::resolve::{Problem, Resolved};
use crate::roots::Roots;

/// How the elements of a group are written.
pub(super) trait Notation<E> {
    /// The element, unless these are not the coordinates of one.
    fn read(&self, member: &Member) -> Option<E>;

    fn write(&self, element: &E) -> Member;

    fn read_all(&self, members: &mut dyn Iterator<Item = &Member>) -> Result<Vec<E>, Fault> {
        let mut elements = Vec::with_capacity(members.size_hint().0);
        for (index, member) in members.enumerate() {
            elements.push(self.read(member).ok_or(Fault::OffCurve(index))?);
        }
        Ok(elements)
    }

    fn write_all(&self, elements: &[E]) -> Vec<Member> {
        elements.iter().map(|element| self.write(element)).collect()
    }
}

/// The lists of a [`Problem`], in the types of its group.
pub(super) struct Operands<E, U> {
    pub elements: Vec<E>,
    pub scalars: Vec<U>,
}

impl<E: Clone, U: Natural> Operands<E, U> {
    pub(super) fn read(problem: &Problem, notation: &impl Notation<E>) -> Result<Self, Fault> {
        let elements = notation.read_all(&mut problem.members().iter().copied())?;
        Ok(Self { elements, scalars: narrow_all(problem.scalars()) })
    }

    /// The equations of `solve` or `basis`.
    pub(super) fn equations(&self) -> Vec<Equation<E, U>> {
        let equation = |(index, point): (usize, &E)| {
            let rank = self.scalars.len() / self.elements.len();
            Equation::new(point.clone(), &self.scalars[index * rank..][..rank])
        };
        self.elements.iter().enumerate().map(equation).collect()
    }
}

/// Answers any problem but a pairing.
pub(super) fn answer_any<G: ConstantTimeGroup>(
    solver: &Solver<G>,
    notation: &impl Notation<G::Element>,
    problem: &Problem,
    operands: &Operands<G::Element, G::Uint>,
) -> Result<Outcome, Fault> {
    match problem.kind {
        Kind::Order if problem.settings.constant_time => {
            Ok(Outcome::Order(widen(&solver.order(&operands.elements[0])?)))
        }
        Kind::AllRoots | Kind::LogInSpan | Kind::Order => {
            answer_others(solver, notation, problem, operands)
        }
        _ => answer(solver, notation, problem, operands),
    }
}

/// Finds a basis, a root or a log in a basis, in the timing that the problem asks for.
pub(super) fn answer<G: ConstantTimeGroup>(
    solver: &Solver<G>,
    notation: &impl Notation<G::Element>,
    problem: &Problem,
    operands: &Operands<G::Element, G::Uint>,
) -> Result<Outcome, Fault> {
    if !problem.settings.constant_time {
        return answer_vartime(solver, notation, problem, operands);
    }
    let Operands { elements, scalars } = operands;
    Ok(match problem.kind {
        Kind::Solve | Kind::Basis => {
            let basis = match problem.rng() {
                None => solver.solve(&operands.equations()),
                Some(mut rng) => solver.solve_random(&operands.equations(), &mut rng),
            }?;
            basis_outcome(problem, notation.write_all(&basis))?
        }
        Kind::Root => Outcome::Root(notation.write(&match problem.rng() {
            None => solver.root(&elements[0], &scalars[0]),
            Some(mut rng) => solver.root_random(&elements[0], &scalars[0], &mut rng),
        }?)),
        Kind::Dlog => coefficients(&solver.log(&elements[0], &elements[1..])?),
        _ => return Err(misplaced()),
    })
}

/// Finds a basis, a root or a log in a basis, in variable time.
pub(super) fn answer_vartime<G: Group>(
    solver: &Solver<G>,
    notation: &impl Notation<G::Element>,
    problem: &Problem,
    operands: &Operands<G::Element, G::Uint>,
) -> Result<Outcome, Fault> {
    let Operands { elements, scalars } = operands;
    Ok(match problem.kind {
        Kind::Solve | Kind::Basis => {
            let basis = match problem.rng() {
                None => solver.solve_vartime(&operands.equations()),
                Some(mut rng) => solver.solve_random_vartime(&operands.equations(), &mut rng),
            }?;
            basis_outcome(problem, notation.write_all(&basis))?
        }
        Kind::Root => Outcome::Root(notation.write(&match problem.rng() {
            None => solver.root_vartime(&elements[0], &scalars[0]),
            Some(mut rng) => solver.root_random_vartime(&elements[0], &scalars[0], &mut rng),
        }?)),
        Kind::Dlog => coefficients(&solver.log_vartime(&elements[0], &elements[1..])?),
        _ => return Err(misplaced()),
    })
}

/// Finds all the roots, a log in the span of any elements, or an order in variable time. These stand apart from [`answer`] so that
/// they are not compiled for each named prime.
pub(super) fn answer_others<G: Group>(
    solver: &Solver<G>,
    notation: &impl Notation<G::Element>,
    problem: &Problem,
    Operands { elements, scalars }: &Operands<G::Element, G::Uint>,
) -> Result<Outcome, Fault> {
    match (problem.kind, problem.settings.constant_time) {
        (Kind::AllRoots, true) => Err(needs_variable_time("all")),
        (Kind::LogInSpan, true) => Err(needs_variable_time("generators")),
        (Kind::AllRoots, false) => {
            let roots = solver.all_roots_vartime(&elements[0], &scalars[0])?;
            Ok(all_roots(&problem.request.group, &mut roots.map(|root| notation.write(&root)))?)
        }
        (Kind::LogInSpan, false) => {
            Ok(coefficients(&solver.log_in_span_vartime(&elements[0], &elements[1..])?))
        }
        (Kind::Order, _) => Ok(Outcome::Order(widen(&solver.order_vartime(&elements[0])?))),
        _ => Err(misplaced()),
    }
}

/// The libraries do not say which element is outside the group, so it is looked for.
#[inline(never)]
pub(super) fn blame<G: Group>(group: &G, elements: &[G::Element], fault: Fault) -> Fault {
    use root_extract::Error::{NotABasis, NotInGroup};
    if !matches!(fault, Fault::Library(NotInGroup | NotABasis)) {
        return fault;
    }
    let outsider = elements.iter().position(|element| !bool::from(group.contains(element)));
    outsider.map_or(fault, Fault::Outside)
}

fn misplaced() -> Fault {
    Error::internal("an operation came to the wrong solver").into()
}

/// A basis as the answer to `solve`, or with its orders as the answer to `basis`.
fn basis_outcome(problem: &Problem, basis: Vec<Member>) -> Result<Outcome, Fault> {
    Ok(match problem.kind {
        Kind::Basis => Outcome::Basis { basis, orders: orders(problem)? },
        _ => Outcome::Solution(basis),
    })
}

/// The orders of a basis. A solver tells them only from its charts, so it is asked only where it must be.
fn orders(problem: &Problem) -> Result<Vec<BigUint>, Fault> {
    Ok(match (&problem.group, &problem.request.group) {
        (Resolved::Torsion(group), _) => vec![group.order.clone(); 2],
        (Resolved::Rational(field, group), _) => field.any_curves().orders(group)?,
        (_, GroupSpec::Cyclic(orders)) => orders.clone(),
        (_, GroupSpec::Curve(_)) => Vec::new(),
    })
}

fn coefficients(logs: &[impl Natural]) -> Outcome {
    Outcome::Coefficients(logs.iter().map(widen).collect())
}

pub(super) fn rank(group: &impl Group) -> usize {
    group.rank().expect("curves and cyclic products state their rank")
}

/// Collects the roots, unless their number or their size is past the limit. Both are known beforehand.
fn all_roots(group: &GroupSpec, roots: &mut dyn Iterator<Item = Member>) -> Result<Outcome, Error> {
    let bytes = |n: &BigUint| n.bits().div_ceil(8) as usize;
    let root_bytes = match group {
        GroupSpec::Curve(spec) => 4 * bytes(&spec.field.p),
        GroupSpec::Cyclic(orders) => orders.iter().map(bytes).sum(),
    };
    let cause = match roots.size_hint().0 {
        count if count > ROOTS => format!("there are more than {ROOTS} roots"),
        count if count * root_bytes > ROOT_BYTES => {
            format!("the {count} roots may take more than {} MiB", ROOT_BYTES >> 20)
        }
        _ => return Ok(Outcome::Roots(Roots::pack(roots))),
    };
    Err(Error::too_large(cause + "; without this key you get one").in_key("all"))
}
