//! The number of points of a curve over Fq, for q = p or p².
//!
//! It is q + 1 − t with |t| ≤ 2√q, and the quadratic twist has q + 1 + t. Mestre's observation is that
//! the orders of points on the two curves fix t together, even where those on one do not.
//!
//! Let the groups be Z/n₁ × Z/n₂ and Z/n₁′ × Z/n₂′. The squares of n₂ and n₂′ divide t² − 4q, they share
//! at most a 4, and the two cardinalities share a divisor of 2t. So lcm(n₁, n₁′) is about q/32 or more.
//! A wrong t is off by at most 4√q, so it kills a random point of each curve with a probability of
//! about 128/√q at most.

use alloc::vec::Vec;

use fp2::{Field, Fp, Fp2, Natural};
use rand_core::Rng;
use ss_curve::internal::{Affine, ChaCha20Rng, Sign, hashed_stream};
use ss_curve::{Curve, Model};
use zle_arith::internal::Integer;

use crate::Error;

/// Up to this many bits of q, the bound above is of no use, and every abscissa is looked at.
const ENUMERATED_BITS: u32 = 16;
/// Up to this many bits of q, baby steps and giant steps find t within a second.
const COUNTED_BITS: u32 = 64;
/// A wrong cardinality passes with probability 2^−128.
const SECURITY_BITS: u32 = 128;

/// The field that the points of a curve are taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Over {
    /// The prime field.
    Fp,
    /// Its quadratic extension.
    Fp2,
}

/// A curve y² = x³ + ax + b, and a field Fq that it is defined over.
#[derive(Clone, Debug)]
pub(super) struct CurveOver<F: Field> {
    /// The short model.
    pub curve: Curve<F>,
    pub over: Over,
    /// q.
    pub size: Integer,
}

/// A point, and the a of its own model of the curve or of the twist.
struct Sample<F: Field> {
    a: Fp2<F>,
    point: Affine<F>,
    is_on_twist: bool,
}

impl<F: Field> CurveOver<F> {
    pub fn new(curve: &Curve<F>, over: Over) -> Result<Self, Error> {
        let p = Integer::trimmed_vartime(curve.field().characteristic().words());
        let size = if over == Over::Fp { p } else { p.mul_vartime(&p) };
        let own = Self { curve: curve.to_weierstrass(), over, size };
        let is_defined = coefficients(curve).iter().all(|coefficient| own.has(coefficient));
        is_defined.then_some(own).ok_or(Error::NotOverFp)
    }

    /// Whether an element is in Fq.
    pub fn has(&self, element: &Fp2<F>) -> bool {
        self.over == Over::Fp2 || element.imaginary().is_zero().into()
    }

    pub fn random_element<R: Rng + ?Sized>(&self, rng: &mut R) -> Fp2<F> {
        match self.over {
            Over::Fp => Fp::random(self.curve.field(), rng).into(),
            Over::Fp2 => Fp2::random(self.curve.field(), rng),
        }
    }

    /// x³ + ax + b, and the number of its square roots in Fq.
    pub fn ordinates(&self, x: &Fp2<F>) -> (Fp2<F>, u64) {
        let value = (x.square() + self.curve.short_a()) * x + coefficients(&self.curve)[4];
        let is_square =
            if self.over == Over::Fp { value.real().is_square() } else { value.is_square() };
        (value, u64::from(2 * is_square.unwrap_u8() - value.is_zero().unwrap_u8()))
    }

    /// The number of points: counted in a small field, and recognised in a large one if the curve is
    /// supersingular with t = 0 over Fp, or t = ±2p over Fp2.
    pub fn cardinality(&self) -> Result<Integer, Error> {
        let bits = self.size.bit_length_vartime();
        let q = self.size.words()[0];
        if bits <= ENUMERATED_BITS {
            return Ok(self.enumerate(q).into());
        }
        if bits <= COUNTED_BITS {
            return Ok(integer(self.search(q.into())));
        }
        let [plus, minus] = [Sign::Plus, Sign::Minus]
            .map(|sign| Integer::trimmed_vartime(sign.exponent(self.curve.field()).words()));
        let guesses = match self.over {
            Over::Fp => alloc::vec![plus],
            Over::Fp2 => alloc::vec![plus.pow_vartime(2), minus.pow_vartime(2)],
        };
        guesses
            .into_iter()
            .find(|guess| self.has_cardinality(guess))
            .ok_or(Error::UnknownCardinality)
    }

    /// Whether the curve has so many points. No factor of the number is needed.
    pub fn has_cardinality(&self, claim: &Integer) -> bool {
        let bits = self.size.bit_length_vartime();
        if bits <= ENUMERATED_BITS {
            return self.cardinality().as_ref() == Ok(claim);
        }
        let both = self.size.add_vartime(&1.into()).mul_vartime(&2.into());
        let Some(twist) = both.checked_sub_vartime(claim) else { return false };
        let twice_trace =
            twist.checked_sub_vartime(claim).or_else(|| claim.checked_sub_vartime(&twist));
        if twice_trace.is_none_or(|twice| twice.pow_vartime(2) > self.size.mul_vartime(&16.into()))
        {
            return false;
        }
        let mut samples = self.samples();
        let rounds = SECURITY_BITS.div_ceil((bits / 2).saturating_sub(8).max(1));
        (0..rounds).flat_map(|_| [false, true]).all(|on_twist| {
            let Sample { a, point, .. } =
                samples.find(|sample| sample.is_on_twist == on_twist).expect("they have no end");
            point
                .multiply_vartime(&a, if on_twist { &twist } else { claim }.words())
                .is_identity
                .into()
        })
    }

    fn enumerate(&self, q: u64) -> u64 {
        let field = self.curve.field();
        let p = field.characteristic().words()[0];
        let element = |k| Fp2::new(Fp::from_u64(field, k % p), Fp::from_u64(field, k / p));
        1 + (0..q).map(|k| self.ordinates(&element(k)).1).sum::<u64>()
    }

    /// The number of points, by Mestre's method. The candidates are an arithmetic progression, at first all of
    /// Hasse's interval. Each sample keeps those that kill it, which are one again.
    fn search(&self, q: u128) -> u128 {
        let width = (4 * q).isqrt();
        let mut first = q + 1 - width;
        let mut step = 1;
        let mut count = 2 * width + 1;
        let mut samples = self.samples();
        while count > 1 {
            let Sample { a, point, is_on_twist } = samples.next().expect("they have no end");
            let times = |k| point.multiply_vartime(&a, integer(k).words());
            let start = times(if is_on_twist { 2 * q + 2 - first } else { first });
            let stride = times(step).negate_if(u8::from(is_on_twist).into());
            let zeros = first_two_zeros(&a, &start, &stride, count);
            let period = zeros.get(1).map_or(count, |second| second - zeros[0]);
            (first, step, count) =
                (first + zeros[0] * step, step * period, (count - zeros[0]).div_ceil(period));
        }
        first
    }

    /// With f = x³ + ax + b, the point (xf, f²) is on y² = x³ + af²x + bf³. That is the curve if f is
    /// a square, and otherwise its twist, so no square root is taken.
    fn samples(&self) -> impl Iterator<Item = Sample<F>> {
        let mut rng: ChaCha20Rng = hashed_stream(&self.curve);
        core::iter::repeat_with(move || self.random_element(&mut rng)).filter_map(|x| {
            let (f, count) = self.ordinates(&x);
            let a = f.square() * self.curve.short_a();
            let point = Affine::new(x * f, f.square());
            (count != 1).then_some(Sample { a, point, is_on_twist: count == 0 })
        })
    }
}

/// The least two k below `count` for which `start` + k·`stride` is O, by baby steps and giant steps.
fn first_two_zeros<F: Field>(
    a: &Fp2<F>,
    start: &Affine<F>,
    stride: &Affine<F>,
    count: u128,
) -> Vec<u128> {
    // Here p is below 2^64, so a fingerprint is the whole of its element, and equal keys are equal points.
    let key = |Affine { x, y, is_identity }: &Affine<F>| {
        let parts = [x.real(), x.imaginary(), y.real(), y.imaginary()];
        (parts.map(|part| part.fingerprint()), is_identity.unwrap_u8())
    };
    let babies = count.isqrt() as u32 + 1;
    let mut multiple = Affine::identity(a.field());
    let mut table = Vec::with_capacity(babies as usize);
    for baby in 0..babies {
        table.push((key(&multiple.negate_if(1.into())), baby));
        multiple = multiple.add(a, stride);
    }
    table.sort_unstable();
    let giants = core::iter::successors(Some(*start), |giant| Some(giant.add(a, &multiple)));
    let zeros = (0..count).step_by(babies as usize).zip(giants).flat_map(|(offset, giant)| {
        let key = key(&giant);
        let matches = table[table.partition_point(|entry| entry.0 < key)..].iter();
        matches
            .take_while(move |entry| entry.0 == key)
            .map(move |entry| offset + u128::from(entry.1))
    });
    zeros.take_while(|&k| k < count).take(2).collect()
}

fn coefficients<F: Field>(curve: &Curve<F>) -> &[Fp2<F>] {
    match curve.model() {
        Model::Montgomery(coefficients) => coefficients,
        Model::Weierstrass(coefficients) => coefficients,
        _ => unreachable!("the sibling crate has no other model"),
    }
}

fn integer(value: u128) -> Integer {
    Integer::trimmed_vartime(&[value as u64, (value >> 64) as u64])
}
