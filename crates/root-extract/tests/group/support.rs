//! Tiny groups in plain integers, which share nothing with the solver, and a black box.

use std::collections::BTreeSet;
use std::sync::{Barrier, Mutex};

use root_extract::group::{Chart, CyclicProduct, Equation, Group, Solver};
use root_extract::ph2d::group::SylowBasis;
use subtle::Choice;
use zle_arith::Natural;
use zle_arith::crypto_bigint::U64;

pub type Vector = Vec<u64>;

pub fn wide(vector: &[u64]) -> Vec<U64> {
    vector.iter().map(|&x| U64::from(x)).collect()
}

pub fn narrow(vector: &[U64]) -> Vector {
    vector.iter().map(|&x| u64::from(x)).collect()
}

pub fn equation(point: &[u64], coefficients: &[u64]) -> Equation<Vec<U64>, U64> {
    Equation::new(wide(point), wide(coefficients))
}

pub fn solver(orders: &[u64]) -> Solver<'static, CyclicProduct<U64>> {
    Solver::new(CyclicProduct::new(wide(orders)).unwrap()).unwrap()
}

/// Every list with one item from each of `choices`.
pub fn tuples<T: Clone>(choices: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    choices.into_iter().fold(vec![vec![]], |lists, items| {
        let extend = |list: &Vec<T>, item: &T| [list.clone(), vec![item.clone()]].concat();
        lists.iter().flat_map(|list| items.iter().map(move |item| extend(list, item))).collect()
    })
}

pub fn elements(orders: &[u64]) -> Vec<Vector> {
    tuples(orders.iter().map(|&n| (0..n).collect()))
}

pub fn combine(orders: &[u64], scalars: &[u64], terms: &[Vector]) -> Vector {
    let sum = |slot| scalars.iter().zip(terms).map(|(k, x)| k * x[slot]).sum::<u64>();
    orders.iter().enumerate().map(|(slot, n)| sum(slot) % n).collect()
}

/// Every basis of Z/`orders` whose slots have the orders `slots`.
pub fn bases(orders: &[u64], slots: &[u64]) -> BTreeSet<Vec<Vector>> {
    let is_zero = |x: &Vector| x.iter().all(|&x| x == 0);
    let killed = |&k| {
        let all = elements(orders).into_iter();
        all.filter(|x| is_zero(&combine(orders, &[k], std::slice::from_ref(x)))).collect()
    };
    let scalars = elements(slots);
    let is_basis = |b: &Vec<Vector>| !scalars[1..].iter().any(|k| is_zero(&combine(orders, k, b)));
    assert_eq!(scalars.len(), elements(orders).len());
    tuples(slots.iter().map(killed)).into_iter().filter(is_basis).collect()
}

/// A product of cyclic groups with no coordinates, redundant generators and a loose exponent.
pub struct BlackBox<U> {
    inner: CyclicProduct<U>,
    pub exponent: U,
    pub generators: Vec<Vec<U>>,
    /// The primes at which a chart was asked for.
    pub charted: Mutex<Vec<u64>>,
    /// Holds each thread that asks for the chart at 2, until all have.
    pub meeting: Option<Barrier>,
    pub rank: Option<usize>,
    /// Whether its charts break their word, and leave out the last coordinate.
    pub is_short: bool,
}

impl<U: Natural> BlackBox<U> {
    pub fn new(orders: Vec<U>, exponent: U) -> Self {
        let inner = CyclicProduct::new(orders).unwrap();
        let mut sum = inner.identity();
        let mut generators = vec![inner.identity()];
        for generator in inner.generators() {
            sum = inner.add(&sum, &generator);
            generators.extend([inner.add(&sum, &sum), inner.negate(&sum)]);
        }
        Self {
            inner,
            exponent,
            generators,
            charted: Mutex::default(),
            meeting: None,
            rank: None,
            is_short: false,
        }
    }
}

pub fn black_box(orders: &[u64]) -> Solver<'static, BlackBox<U64>> {
    let exponent = 10 * orders.iter().product::<u64>();
    Solver::new(BlackBox::new(wide(orders), exponent.into())).unwrap()
}

impl<U: Natural> Group for BlackBox<U> {
    type Element = Vec<U>;
    type Uint = U;

    fn identity(&self) -> Vec<U> {
        self.inner.identity()
    }
    fn add(&self, left: &Vec<U>, right: &Vec<U>) -> Vec<U> {
        self.inner.add(left, right)
    }
    fn negate(&self, element: &Vec<U>) -> Vec<U> {
        self.inner.negate(element)
    }
    fn equal(&self, left: &Vec<U>, right: &Vec<U>) -> Choice {
        self.inner.equal(left, right)
    }
    fn fingerprint_vartime(&self, element: &Vec<U>) -> u64 {
        self.inner.fingerprint_vartime(element)
    }
    fn exponent(&self) -> U {
        self.exponent
    }
    fn generators(&self) -> Vec<Vec<U>> {
        self.generators.clone()
    }
    fn rank(&self) -> Option<usize> {
        self.rank
    }
    fn chart_vartime<'g>(&self, prime: u64) -> Result<Box<dyn Chart<Self> + 'g>, ph2d::Error> {
        self.charted.lock().unwrap().push(prime);
        if let (2, Some(meeting)) = (prime, &self.meeting) {
            meeting.wait();
        }
        let basis = SylowBasis::from_generators_vartime(self, prime, &self.generators)?;
        Ok(if self.is_short { Box::new(Short(basis)) } else { Box::new(basis) })
    }
}

struct Short<U: Natural>(SylowBasis<BlackBox<U>>);

impl<U: Natural> Chart<BlackBox<U>> for Short<U> {
    fn exponents(&self) -> &[u32] {
        self.0.exponents()
    }
    fn coordinates(&self, group: &BlackBox<U>, element: &Vec<U>) -> Result<Vec<U>, ph2d::Error> {
        let mut coordinates = self.0.coordinates(group, element)?;
        coordinates.pop();
        Ok(coordinates)
    }
    fn combine(&self, group: &BlackBox<U>, coordinates: &[U]) -> Vec<U> {
        self.0.combine(group, coordinates)
    }
}
