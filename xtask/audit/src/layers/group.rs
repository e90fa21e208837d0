//! The constant-time groups of `ph2d`, and `root_extract::group::Solver` in each.

use fp2::Field;
use fp2::crypto_bigint::{U128, U256, Uint};
use root_extract::group::{
    ConstantTimeGroup, CurveGroup, CyclicProduct, Equation, Product, Solver,
};
use ss_curve::Supersingular;

use super::logs;
use crate::report::{check, cleared, refused, subject, wiped};
use crate::secret::{Observe, SecretRng, hide};

pub fn cyclic<const N: usize>(name: &str, orders: &[Uint<N>], equations: usize) {
    subject(name);
    let group = CyclicProduct::new(orders.to_vec()).unwrap();
    let element = group.element(&vec![hide(Uint::MAX); orders.len()]).unwrap();
    check("group::CyclicProduct::element", &element);
    let equation = Equation::new(element.clone(), element);
    check("group::Equation::new", &equation);
    wiped("group::Equation::zeroize", equation);
    let solver = audit("CyclicProduct", group, equations);
    refused("group::Solver::order", solver.order(&vec![hide(Uint::MAX); orders.len()]));
}

/// Groups with a part that has no chart: a large prime, and a product that is not factored.
pub fn uncharted() {
    subject("uncharted");
    let mersenne = |bits: u32| U256::from(U128::MAX.shr_vartime(128 - bits).resize());
    let (large, small) = (mersenne(89), U256::from(12_u64));
    let order = large * mersenne(127) * small;
    let solver = Solver::new(CyclicProduct::new([order]).unwrap()).unwrap();
    let element = vec![hide(small)];
    check("group::Solver::root", &solver.root(&element, &hide(small)));
    refused("group::Solver::root", solver.root(&element, &hide(large)));
    check("group::Solver::order", &solver.order(&vec![hide(large * mersenne(127))]));
    refused("group::Solver::order", solver.order(&element));
}

/// E\[`order`\], for an even order with several primes; and its 2-part alone, unless that is E\[2\].
pub fn curve<F: Field<Uint = Uint<N>>, const N: usize>(
    name: &str,
    curve: &Supersingular<F>,
    order: &Uint<N>,
) {
    subject(name);
    let group = CurveGroup::torsion(curve, order).unwrap();
    let solver = audit("CurveGroup", group, 2);
    let basis = solver.solve_random(&[], &mut SecretRng::new()).unwrap();
    logs::pairings(curve, order, &[basis[0], basis[1]]);
    let twos = order.trailing_zeros_vartime();
    if twos > 1 {
        prime_power(&format!("{name}:2"), curve, &Uint::ONE.shl_vartime(twos));
    }
}

/// E\[`order`\] for a prime power, where the solver takes the paper's way. It builds its tables on the way.
pub fn prime_power<F: Field<Uint = Uint<N>>, const N: usize>(
    name: &str,
    curve: &Supersingular<F>,
    order: &Uint<N>,
) {
    subject(name);
    let solver = audit("CurveGroup", CurveGroup::torsion(curve, order).unwrap(), 1);
    let basis = solver.solve_random(&[], &mut SecretRng::new()).unwrap();
    problems(&solver, &basis, 2);
    solve_each(&solver, &basis, 8);
}

/// E\[`order`\] × Z/12.
pub fn product<F: Field<Uint = Uint<N>>, const N: usize>(
    name: &str,
    curve: &Supersingular<F>,
    order: &Uint<N>,
) {
    subject(name);
    let left = CurveGroup::torsion(curve, order).unwrap();
    let right = CyclicProduct::new([12_u64.into()]).unwrap();
    audit("Product", Product::new(left, right).unwrap(), 1);
}

/// The group's exponent must be even.
fn audit<'g, G, const N: usize>(name: &str, group: G, equations: usize) -> Solver<'g, G>
where
    G: ConstantTimeGroup<Uint = Uint<N>, Element: Observe> + 'g,
{
    let solver = Solver::new(group).unwrap();
    let basis = solver.solve_random(&[], &mut SecretRng::new()).unwrap();
    check("group::Solver::solve_random", &basis);
    operations(name, solver.group(), &basis[0], &basis[1]);
    problems(&solver, &basis, equations);
    solve_each(&solver, &basis, 2);
    solver
}

fn operations<G, const N: usize>(name: &str, group: &G, a: &G::Element, b: &G::Element)
where
    G: ConstantTimeGroup<Uint = Uint<N>, Element: Observe>,
{
    let call = |method, output: &dyn Observe| check(&format!("group::{name}::{method}"), output);
    let k: Uint<N> = Uint::MAX;
    call("add", &group.add(a, b));
    call("negate", &group.negate(a));
    call("equal", &group.equal(a, b));
    call("contains", &group.contains(a));
    call("is_identity", &group.is_identity(a));
    call("multiply", &group.multiply(a, &hide(k)));
    call("multiply_vartime", &group.multiply_vartime(a, &k));
    call("linear_combination", &group.linear_combination(&hide([k; 2]), &[a.clone(), b.clone()]));
    call("random", &group.random(&mut SecretRng::new()));
    let mut copy = a.clone();
    group.wipe(&mut copy);
    cleared(&format!("group::{name}::wipe"), &copy);
    let chart = group.chart_vartime(2).unwrap();
    let element = chart.combine(group, &vec![hide(Uint::ONE); chart.exponents().len()]);
    check("group::Chart::combine", &element);
    check("group::Chart::coordinates", &chart.coordinates(group, &element));
}

fn problems<'g, G, const N: usize>(solver: &Solver<'g, G>, basis: &[G::Element], count: usize)
where
    G: ConstantTimeGroup<Uint = Uint<N>, Element: Observe> + 'g,
{
    let (group, mut rng) = (solver.group(), SecretRng::new());
    let equation = |row| {
        let coefficients: Vec<Uint<N>> =
            (0..basis.len()).map(|slot| hide(((6 * row + 4 * slot + 2) as u64).into())).collect();
        Equation::new(group.linear_combination(&coefficients, basis), coefficients)
    };
    let system: Vec<Equation<G::Element, Uint<N>>> = (0..count).map(equation).collect();
    let Equation { point, coefficients, .. } = &system[0];
    check("group::Solver::solve", &solver.solve(&system));
    refused(
        "group::Solver::solve",
        solver.solve(&[Equation::new(basis[0].clone(), &coefficients[..])]),
    );
    check("group::Solver::solve_random", &solver.solve_random(&system, &mut rng));
    check("group::Solver::verify", &solver.verify(&system, basis));
    check("group::Solver::complete_basis", &solver.complete_basis(&basis[0]));
    check("group::Solver::log", &solver.log(point, basis));
    refused("group::Solver::log", solver.log(point, &vec![point.clone(); basis.len()]));
    check("group::Solver::verify_log", &solver.verify_log(point, basis, coefficients));
    check("group::Solver::order", &solver.order(point));
    let two = hide(2_u64.into());
    check("group::Solver::root", &solver.root(point, &two));
    refused("group::Solver::root", solver.root(&basis[0], &two));
    check("group::Solver::root_random", &solver.root_random(point, &two, &mut rng));
    check("group::Solver::verify_root", &solver.verify_root(point, &two, &basis[0]));
}

/// `count` equations, of which the first has no solution.
fn solve_each<'g, G, const N: usize>(solver: &Solver<'g, G>, basis: &[G::Element], count: u64)
where
    G: ConstantTimeGroup<Uint = Uint<N>, Element: Observe> + 'g,
{
    let equation = |k: u64| {
        let mut coefficients = vec![hide(Uint::ZERO); basis.len()];
        coefficients[0] = hide(k.into());
        Equation::new(solver.group().multiply(&basis[0], &hide(k.max(1).into())), coefficients)
    };
    let mut answers = solver.solve_each(&Vec::from_iter((0..count).map(equation))).into_iter();
    refused("group::Solver::solve_each", answers.next().unwrap());
    answers.for_each(|answer| check("group::Solver::solve_each", &answer));
}
