//! A solver takes the paper's way in E[ℓ^e] by itself, and products and wrappers keep what their parts know.

use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::fp2::crypto_bigint::U64;
use root_extract::fp2::{Field, P248, RuntimePrime};
use root_extract::group::{
    ConstantTimeGroup, CurveGroup, CyclicProduct, Equation, Group, Kit, Product, Shortcuts, Solver,
};
use root_extract::ph2d::{self, Basis, RootsOfUnity};
use root_extract::ss_curve::{Point, Supersingular, Torsion};
use root_extract::{Error, Extractor, NoSolution, TooLarge};
use subtle::Choice;

use crate::support::{curve, problem};

/// A prime at which no log can be taken.
const LARGE: u64 = (1 << 55) + 3;

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn general<F: Field>(equation: &root_extract::Equation<F>) -> Equation<Point<F>, F::Uint> {
    Equation::new(equation.point, equation.coefficients)
}

/// A wrapper with an element type of its own. It has no generators, so only the shortcuts can serve it.
struct Boxed<G> {
    inner: G,
    rank: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
struct Element<E>(E);

fn boxed<G: Group>(inner: G) -> Boxed<G> {
    Boxed { rank: inner.rank(), inner }
}

impl<G: Group> Group for Boxed<G> {
    type Element = Element<G::Element>;
    type Uint = G::Uint;

    fn identity(&self) -> Self::Element {
        Element(self.inner.identity())
    }
    fn add(&self, left: &Self::Element, right: &Self::Element) -> Self::Element {
        Element(self.inner.add(&left.0, &right.0))
    }
    fn negate(&self, element: &Self::Element) -> Self::Element {
        Element(self.inner.negate(&element.0))
    }
    fn equal(&self, left: &Self::Element, right: &Self::Element) -> Choice {
        self.inner.equal(&left.0, &right.0)
    }
    fn fingerprint_vartime(&self, element: &Self::Element) -> u64 {
        self.inner.fingerprint_vartime(&element.0)
    }
    fn exponent(&self) -> G::Uint {
        self.inner.exponent()
    }
    fn generators(&self) -> Vec<Self::Element> {
        panic!("a search was started")
    }
    fn rank(&self) -> Option<usize> {
        self.rank
    }
    fn shortcuts<'g>(&self, kit: impl Kit) -> Result<Shortcuts<'g, Self>, ph2d::Error>
    where
        Self: 'g,
    {
        Shortcuts::of_wrapper(self, kit, |boxed| &boxed.inner, |element| &element.0, Element)
    }
}

impl<G: ConstantTimeGroup> ConstantTimeGroup for Boxed<G> {}

/// Every operation at every r, for long enough that the tables are built on the way.
fn check_against_extractor<F: Field>(solver: &Solver<'_, CurveGroup<F>>, extractor: &Extractor<F>) {
    let ring = extractor.basis().torsion().ring();
    assert_eq!(solver.basis(), Ok(extractor.basis().points().into()));
    let hidden = extractor.solve_random(&[], &mut rng(0)).unwrap();
    for r in (0..=ring.exponent()).cycle().take(14) {
        let own = problem(extractor, r, &mut rng(r.into()));
        let equations = [general(&own)];
        let basis = solver.solve(&equations).unwrap();
        assert!(bool::from(extractor.verify(&[own], &[basis[0], basis[1]])));
        assert_eq!(extractor.solve(&own).map(Vec::from).as_ref(), Ok(&basis));
        assert_eq!(solver.solve_vartime(&equations), Ok(basis));
        let random = extractor.solve_random(&[own], &mut rng(1)).map(Vec::from);
        assert_eq!(solver.solve_random(&equations, &mut rng(1)), random);
        assert_eq!(solver.solve_random_vartime(&equations, &mut rng(1)), random);

        let k = ring.prime_power(r).value();
        let root = extractor.root(&own.point, &k);
        assert_eq!([solver.root(&own.point, &k), solver.root_vartime(&own.point, &k)], [root; 2]);
        let random = solver.root_random(&own.point, &k, &mut rng(2)).unwrap();
        assert_eq!(random.multiply(&k), own.point);
        assert_eq!(solver.root_random_vartime(&own.point, &k, &mut rng(2)), Ok(random));

        let point = Point::combine(&own.coefficients, &hidden).unwrap();
        assert_eq!(solver.log(&point, &hidden), Ok(own.coefficients.into()));
        assert_eq!(solver.log_vartime(&point, &hidden), Ok(own.coefficients.into()));
    }
}

#[test]
fn a_solver_in_prime_power_torsion_answers_as_an_extractor_does() {
    let field = &RuntimePrime::new(&U64::from(431u16)).unwrap();
    for (seed, prime, exponent) in [(1, 2, 4), (2, 2, 3), (3, 3, 3), (4, 3, 1)] {
        let curve = curve(field, false, seed);
        let extractor = Extractor::new(&curve, prime, exponent).unwrap();
        let group = CurveGroup::torsion(&curve, &prime.pow(exponent).into()).unwrap();
        check_against_extractor(&Solver::new(group).unwrap(), &extractor);
        let roots = RootsOfUnity::new(field, prime, exponent).unwrap();
        check_against_extractor(&Solver::for_torsion(&curve, &roots).unwrap(), &extractor);
    }
}

#[test]
fn its_refusals_name_their_cause() {
    let other = &RuntimePrime::new(&U64::from(47u8)).unwrap();
    let field = &RuntimePrime::new(&U64::from(431u16)).unwrap();
    let curve = curve(field, false, 1);
    let roots = RootsOfUnity::new(field, 2, 3).unwrap();
    let solver = Solver::for_torsion(&curve, &roots).unwrap();
    let [p, q] = solver.basis().unwrap()[..] else { panic!() };
    let [one, two] = [1u8, 2].map(U64::from);

    let unsolvable = [Equation::new(p, [two, two])];
    let reason = NoSolution::WrongOrder { prime: 2, equation: 0, found: 3, needed: 2 };
    assert_eq!(solver.solve_vartime(&unsolvable), Err(reason.into()));
    assert_eq!(solver.solve(&unsolvable), Err(NoSolution::Undisclosed.into()));
    let reason = NoSolution::NotDivisible { prime: 2, exponent: 1 };
    assert_eq!(solver.root_vartime(&p, &two), Err(reason.into()));
    assert_eq!(solver.root(&p, &two), Err(NoSolution::Undisclosed.into()));
    let count = Error::CoefficientCount { equation: 0, found: 1, needed: 2 };
    assert_eq!(solver.solve(&[Equation::new(p + p, [two])]), Err(count));
    assert_eq!(solver.log_vartime(&p, &[p]), Err(Error::NotABasis));
    assert_eq!(solver.log_vartime(&p, &[p, p + q + q]), Err(Error::NotABasis));
    let outside = Torsion::new(&curve, 2, 4).unwrap().basis()[0];
    assert_eq!(solver.solve(&[Equation::new(outside, [one, one])]), Err(Error::NotInGroup));
    assert_eq!(solver.root_vartime(&outside, &one), Err(Error::NotInGroup));

    let refusal = Solver::for_torsion(&curve, &RootsOfUnity::new(other, 2, 3).unwrap());
    assert_eq!(refusal.err(), Some(Error::InvalidInput(ph2d::Error::DifferentRoots)));
}

#[test]
fn past_the_constant_time_limit_only_a_root_without_a_log_is_taken() {
    let field = &RuntimePrime::new(&U64::from(65_537u64 * 24 - 1)).unwrap();
    let group = CurveGroup::torsion(&curve(field, false, 1), &65_537u64.into()).unwrap();
    let solver = Solver::new(group).unwrap();
    assert_eq!(solver.basis(), Err(TooLarge::Prime { bits: 17, limit_bits: 16 }.into()));
    let p = solver.basis_vartime().unwrap()[0];
    assert_eq!(solver.root(&(p + p), &2u64.into()), Ok(p));
    assert_eq!(solver.order(&p), Ok(65_537u64.into()));
    assert_eq!(solver.table_size(), 0);
    assert_eq!(solver.complete_basis_vartime(&p).map(|basis| basis[0]), Ok(p));
}

#[test]
fn tables_come_with_use_and_only_for_a_basis_that_recurs() {
    let field = &RuntimePrime::new(&U64::from(431u16)).unwrap();
    let group = CurveGroup::torsion(&curve(field, false, 1), &16u64.into()).unwrap();
    let solver = Solver::new(group).unwrap();
    let [p, q] = solver.basis().unwrap()[..] else { panic!() };
    let size_after = |calls: usize, call: &dyn Fn(u64)| {
        (0..calls as u64).for_each(call);
        solver.table_size()
    };
    let solve = |_| drop(solver.complete_basis(&p).unwrap());
    let plain = size_after(1, &solve);
    assert_eq!(size_after(9, &solve), plain);
    let prepared = size_after(1, &solve);
    assert!(prepared > plain);

    let log = |k: u64| {
        let basis = [p + q * U64::from(k), q];
        assert_eq!(solver.log_vartime(&p, &basis), Ok(vec![U64::ONE, ((16 - k) % 16).into()]));
    };
    assert_eq!(size_after(16, &log), prepared);
    assert!(size_after(13, &|_| log(5)) > prepared + plain);
}

/// At a named prime, so that the lanes run where the CPU has them.
#[test]
fn equations_solved_together_get_the_answers_that_they_get_alone() {
    let curve = curve(P248, false, 1);
    let extractor = Extractor::new(&curve, 2, 20).unwrap();
    let solver =
        Solver::new(boxed(CurveGroup::torsion(&curve, &(1u64 << 20).into()).unwrap())).unwrap();
    let mut own: Vec<_> = (0..11).map(|r| problem(&extractor, 2 * r, &mut rng(r.into()))).collect();
    own[1].point = own[0].point;
    own[2].point = Torsion::new(&curve, 2, 21).unwrap().basis()[0];
    let mut equations: Vec<_> =
        own.iter().map(|own| Equation::new(Element(own.point), own.coefficients)).collect();
    let wrap = |basis: [_; 2]| Vec::from(basis.map(Element));

    let alone: Vec<_> = own.iter().map(|own| extractor.solve(own).map(wrap)).collect();
    assert_eq!(solver.solve_each(&equations), alone);
    let prepared = crate::support::prepared(&extractor);
    let lanes = root_extract::Batch::new(&prepared).table_size();
    assert_eq!(solver.table_size(), prepared.basis().table_size() + lanes);

    let mut alone: Vec<_> = own.iter().map(|own| extractor.solve_vartime(own).map(wrap)).collect();
    assert_eq!(solver.solve_each_vartime(&equations), alone);
    equations[3].coefficients.pop();
    alone[3] = Err(Error::CoefficientCount { equation: 0, found: 1, needed: 2 });
    assert_eq!(solver.solve_each_vartime(&equations), alone);
}

/// Solves a system that a random basis satisfies, and checks the orders of that basis.
fn check_solving<G: Group<Uint = U64>>(group: G, orders: &[u64]) {
    let solver = Solver::new(group).unwrap();
    let group = solver.group();
    let orders: Vec<_> = orders.iter().map(|&order| U64::from(order)).collect();
    let hidden = solver.solve_random_vartime(&[], &mut rng(1)).unwrap();
    assert_eq!(hidden.iter().map(|x| solver.order_vartime(x).unwrap()).collect::<Vec<_>>(), orders);
    let row: Vec<_> = (5u64..).take(orders.len()).map(U64::from).collect();
    let equations = [Equation::new(group.linear_combination(&row, &hidden), row.clone())];
    let basis = solver.solve_vartime(&equations).unwrap();
    assert!(bool::from(group.equal(&group.linear_combination(&row, &basis), &equations[0].point)));
    assert_eq!(solver.verify_vartime(&equations, &basis), Ok(true));
}

#[test]
fn products_and_wrappers_solve_at_a_prime_too_large_for_logs() {
    let field = &RuntimePrime::new(&U64::from(LARGE * 168 - 1)).unwrap();
    let curve = Supersingular::with_complex_multiplication(field).unwrap();
    let points = || CurveGroup::torsion(&curve, &(4 * LARGE).into()).unwrap();
    let cyclic = |order: u64| CyclicProduct::new([order.into()]).unwrap();
    let n = 4 * LARGE;
    check_solving(boxed(points()), &[n, n]);
    check_solving(Product::new(points(), cyclic(6)).unwrap(), &[n, n, 6]);
    check_solving(boxed(Product::new(cyclic(6), boxed(points())).unwrap()), &[6, n, n]);

    let shared = Solver::new(Product::new(points(), cyclic(LARGE)).unwrap()).unwrap();
    assert_eq!(shared.basis_vartime(), Err(TooLarge::Prime { bits: 56, limit_bits: 52 }.into()));
    let rankless = Solver::new(Boxed { inner: points(), rank: None });
    assert_eq!(rankless.err(), Some(Error::InvalidInput(ph2d::Error::InconsistentGroup)));
}

#[test]
fn a_wrapper_has_the_roots_logs_and_charts_of_its_group() {
    let field = &RuntimePrime::new(&U64::from(431u16)).unwrap();
    let curve = curve(field, false, 1);
    for order in [16u64, 432] {
        let group = CurveGroup::torsion(&curve, &order.into()).unwrap();
        let plain = Solver::new(group.clone()).unwrap();
        let solver = Solver::new(boxed(group)).unwrap();
        let [p, q] = plain.solve_random(&[], &mut rng(1)).unwrap()[..] else { panic!() };
        let log = [6u64, 10].map(U64::from);
        let point = p * log[0] + q * log[1];
        assert_eq!(solver.log(&Element(point), &[Element(p), Element(q)]), Ok(log.into()));
        let two = U64::from(2u8);
        assert_eq!(solver.root(&Element(point), &two), plain.root(&point, &two).map(Element));

        let chart = solver.group().chart_vartime(2).unwrap();
        assert_eq!(chart.exponents(), [4, 4]);
        let element = chart.combine(solver.group(), &log);
        assert_eq!(solver.order(&element), Ok(8u64.into()));
        assert_eq!(chart.coordinates(solver.group(), &element), Ok(log.into()));
    }
}

#[test]
fn the_chart_of_a_curve_at_one_prime_has_the_stored_basis() {
    let field = &RuntimePrime::new(&U64::from(431u16)).unwrap();
    let curve = curve(field, false, 1);
    let group = CurveGroup::new(&curve);
    let log = [5u64, 7].map(U64::from);
    for (prime, exponent) in [(2, 4), (3, 3)] {
        let torsion = Torsion::new(&curve, prime, exponent).unwrap();
        let basis = Basis::find(&torsion, &RootsOfUnity::for_torsion(&torsion)).unwrap();
        let chart = group.chart_vartime(prime).unwrap();
        assert_eq!(chart.combine(&group, &log), basis.combine(&log));
        assert_eq!(chart.coordinates(&group, &basis.combine(&log)), Ok(log.into()));
        let outside = Torsion::new(&curve, 5 - prime, 1).unwrap().basis()[0];
        assert!(chart.coordinates(&group, &outside).is_err());
    }
    assert_eq!(group.chart_vartime(5).unwrap().exponents(), [0, 0]);
}
