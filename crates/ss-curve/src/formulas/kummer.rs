//! x-only arithmetic on By² = x³ + Ax² + x, where a point and its opposite are one (X : Z).
//!
//! The formulas are Montgomery's, under the names of Costello and Smith. Doubling and tripling are
//! complete. Addition needs the difference of its operands, and fails only if that is O or
//! T = (0, 0); the ladder corrects those two by selection.

use fp2::internal::{Mask, Unreduced};
use fp2::{Field, Fp2, Lanes, Natural};
use subtle::Choice;
use zle_arith::public;

use super::digits::Scalars;
use super::jacobian::Affine;
use super::packed;

/// Fewer doublings or triplings than this save less than the way into the lanes and back costs.
const SHORTEST_PACKED_RUN: u32 = 10;

/// The abscissa X/Z, or O if Z is zero.
#[derive(Clone, Copy, Debug)]
pub struct Xz<L: Lanes> {
    pub x: Fp2<L>,
    pub z: Fp2<L>,
}

/// X + Z and X − Z, which are all that doubling and addition read of a point.
type Hadamard<'a, L> = [&'a Unreduced<L>; 2];

impl<L: Lanes> Xz<L> {
    pub fn affine(x: &Fp2<L>) -> Self {
        Self { x: *x, z: Fp2::one(x.field()) }
    }

    pub fn identity(lanes: L) -> Self {
        Self { x: Fp2::one(lanes), z: Fp2::zero(lanes) }
    }

    #[inline(never)]
    pub fn select(a: &Self, b: &Self, mask: L::Mask) -> Self {
        Self { x: Fp2::select(&a.x, &b.x, mask), z: Fp2::select(&a.z, &b.z, mask) }
    }

    /// The point whose lane j is `lane(j)`.
    #[inline(never)]
    pub fn pack<'p>(lanes: L, lane: &dyn Fn(usize) -> &'p Xz<L::Field>) -> Self
    where
        L: 'p,
    {
        Self { x: Fp2::pack(lanes, &|j| &lane(j).x), z: Fp2::pack(lanes, &|j| &lane(j).z) }
    }

    pub fn equals(&self, other: &Self) -> L::Mask {
        (&self.x * other.z).equals(&(&other.x * self.z))
    }

    /// Whether this is not (0 : 0).
    pub fn is_point(&self) -> L::Mask {
        !(self.x.is_zero() & self.z.is_zero())
    }

    /// X + Z and X − Z.
    #[inline(never)]
    pub fn hadamard(&self) -> [Unreduced<L>; 2] {
        [self.x.plus(&self.z), self.x.minus(&self.z)]
    }

    /// The sum with a point that differs from this by `difference`.
    #[inline(never)]
    pub fn sum(&self, other: &Self, difference: &Self) -> Self {
        let mut sum = *self;
        sum.xadd(other.hadamard().each_ref(), &difference.x);
        sum.x *= &difference.z;
        sum
    }

    /// Adds the point to each of `others`, which come with the abscissa of their difference from it,
    /// and then doubles it.
    #[inline(never)]
    pub fn xdbladd(&mut self, a24: &Fp2<L>, others: &mut [(&mut Self, &Fp2<L>)]) {
        let sum = self.x.plus(&self.z);
        let difference = self.x.minus(&self.z);
        for (other, x) in others {
            other.xadd([&sum, &difference], x);
        }
        self.set_double([&sum, &difference], a24, None);
    }

    /// Multiplies the point by `prime`^`times`, where `prime` is 2 or 3. A `c24` is the denominator of `a24`, and
    /// costs one product more.
    #[inline(never)]
    pub fn multiply_by_power(
        &mut self,
        prime: u64,
        times: u32,
        a24: &Fp2<L>,
        c24: Option<&Fp2<L>>,
    ) {
        if const { L::COUNT == 1 }
            && times >= SHORTEST_PACKED_RUN
            && let Some(line) =
                &mut packed::Line::new(&[c24.unwrap_or(&Fp2::one(a24.field())), a24])
        {
            *self = line.multiple(self, prime, times);
            return;
        }
        for _ in 0..times {
            if prime == 2 { self.xdbl(a24, c24) } else { self.xtpl(a24, c24) }
        }
    }

    #[inline(never)]
    pub fn xdbl(&mut self, a24: &Fp2<L>, c24: Option<&Fp2<L>>) {
        self.set_double([&self.x.plus(&self.z), &self.x.minus(&self.z)], a24, c24);
    }

    #[inline(never)]
    fn xadd(&mut self, other: Hadamard<'_, L>, x: &Fp2<L>) {
        self.set_sum([&self.x.plus(&self.z), &self.x.minus(&self.z)], other, x);
    }

    /// xDBL, in 3M + 2S. With s = (X + Z)² and d = (X − Z)², so that s − d = 4XZ, twice the point is
    /// (s·d : 4XZ·(d + 4XZ·`a24`)), where `a24` = (A + 2)/4.
    #[inline(always)]
    pub fn set_double(
        &mut self,
        [sum, difference]: Hadamard<'_, L>,
        a24: &Fp2<L>,
        c24: Option<&Fp2<L>>,
    ) {
        let s = sum.square();
        let d = difference.square();
        let four_xz = s.minus(&d);
        let d = if let Some(c24) = c24 { &(&d * c24) } else { &d };
        let scaled = &four_xz * a24;
        let quadratic = d.plus(&scaled);
        self.x.set_product(&s, d);
        self.z.set_product(&four_xz, &quadratic);
    }

    /// xADD, in 3M + 2S. With u = (X_P + Z_P)(X_Q − Z_Q) and v = (X_P − Z_P)(X_Q + Z_Q), the sum is
    /// ((u + v)² : `x`·(u − v)²), where `x` is the abscissa of P − Q.
    #[inline(always)]
    pub fn set_sum(&mut self, p: Hadamard<'_, L>, q: Hadamard<'_, L>, x: &Fp2<L>) {
        let u = p[0] * q[1];
        let v = p[1] * q[0];
        let difference = u.minus(&v);
        let sum = u.plus(&v);
        let squared = difference.square();
        self.x.set_square(&sum);
        self.z.set_product(&squared, x);
    }

    /// xTPL, in 6M + 5S: xADD on P and 2P, with the factors X and Z of their difference cancelled.
    /// With s and d as in xDBL and q = X² + AXZ + Z², it is (X·(sd − 4qZ²)² : Z·(sd − 4qX²)²).
    #[inline(never)]
    fn xtpl(&mut self, a24: &Fp2<L>, c24: Option<&Fp2<L>>) {
        let s = self.x.plus(&self.z).square();
        let d = self.x.minus(&self.z).square();
        let scaled = if let Some(c24) = c24 { &(&d * c24) } else { &d };
        let q = scaled.plus(&(&s.minus(&d) * a24));
        let four_xx = self.x.plus(&self.x).square();
        let four_zz = (&s + &d).double().minus(&four_xx);
        let sd = &s * scaled;
        self.x *= &sd.minus(&(&q * &four_zz)).square();
        self.z *= &sd.minus(&(&q * &four_xx)).square();
    }

    /// Puts the sum of the two points in `added`, and here twice this one, or where `swap` is set
    /// twice the other.
    #[inline(never)]
    fn ladder_step(&mut self, added: &mut Self, swap: L::Mask, x: &Fp2<L>, a24: &Fp2<L>) {
        let first = [&self.x.plus(&self.z), &self.x.minus(&self.z)];
        let second = [&added.x.plus(&added.z), &added.x.minus(&added.z)];
        let chosen = [
            &Unreduced::select(first[0], second[0], swap),
            &Unreduced::select(first[1], second[1], swap),
        ];
        added.set_sum(first, second, x);
        self.set_double(chosen, a24, None);
    }

    /// k times the point, for k below 2^`bits`: Montgomery's ladder, at 6M + 4S a bit.
    #[inline(never)]
    pub fn ladder(&self, a24: &Fp2<L>, k: &Scalars<'_>, bits: u32) -> Self {
        let x = &self.x * self.z.invert_or_zero();
        let multiple_of_origin = Self::select(&Self::identity(a24.field()), self, k.bit::<L>(0));
        Self::select(&Self::ladder_from(&x, a24, k, bits)[0], &multiple_of_origin, x.is_zero())
    }

    /// k and k + 1 times the point at an abscissa that is not zero.
    #[inline(never)]
    pub fn ladder_from(x: &Fp2<L>, a24: &Fp2<L>, k: &Scalars<'_>, bits: u32) -> [Self; 2] {
        // After a set bit the pair is ((n + 1)P, nP), and after a clear one (nP, (n + 1)P).
        let (mut doubled, mut added) = (Self::identity(a24.field()), Self::affine(x));
        let mut packed = packed::Chains::new(a24, &doubled, Some((&added, x)));
        for position in (0..bits).rev() {
            let swap = k.bit_change::<L>(position);
            match &mut packed {
                Some(packed) => packed.step(swap.lane(0), swap.lane(0)),
                None => doubled.ladder_step(&mut added, swap, x, a24),
            }
        }
        if let Some(packed) = &packed {
            [doubled, added] = packed.pair(a24.field());
        }
        let is_odd = k.bit::<L>(0);
        [Self::select(&doubled, &added, is_odd), Self::select(&added, &doubled, is_odd)]
    }

    /// k times the point, with its factors 2 and 3 taken by their own formulas. Leaks k ≥ 1, but
    /// not the point.
    #[inline(never)]
    pub fn multiply_vartime(&self, a24: &Fp2<L>, k: &<L::Field as Field>::Uint) -> Self {
        let (mut multiple, mut rest) = (*self, *k);
        let rest = rest.words_mut();
        let twos = public::remove_power(rest, 2);
        multiple.multiply_by_power(3, public::remove_power(rest, 3), a24, None);
        if public::bit_length(rest) > 1 {
            multiple = multiple.ladder(a24, &Scalars::splat(rest), public::bit_length(rest));
        }
        multiple.multiply_by_power(2, twos, a24, None);
        multiple
    }
}

impl<F: Field> Xz<F> {
    /// The a, b and c for which P + Q and P − Q are the roots of aX² − 2bXZ + cZ².
    #[inline(never)]
    fn biquadratic(&self, other: &Self, a24: &Fp2<F>) -> [Fp2<F>; 3] {
        let (xx, zz, xz, zx) =
            (self.x * other.x, self.z * other.z, self.x * other.z, self.z * other.x);
        let twice_a = (a24.double() - Fp2::one(a24.field())).double().double();
        [(xz - zx) * (xz - zx), (xx + zz) * (xz + zx) + twice_a * xz * zx, (xx - zz) * (xx - zz)]
    }

    /// Whether the third point is the difference or the sum of the two.
    pub fn differ_by(&self, other: &Self, Self { x, z }: &Self, a24: &Fp2<F>) -> Choice {
        let [a, b, c] = self.biquadratic(other, a24);
        ((a * x - (b + b) * z) * x + c * z * z).is_zero()
    }

    /// One of those two, and whether they are defined over the field. The form is scaled as SQIsign
    /// scales it, by the square of the conjugate of both Z's, so that the root is SQIsign's too.
    #[inline(never)]
    pub fn difference(&self, other: &Self, a24: &Fp2<F>) -> (Self, Choice) {
        let (one, zz) = (Fp2::one(a24.field()), (self.z * other.z).conjugate());
        let scale = Fp2::select(&(zz * zz), &one, zz.is_zero());
        let [a, b, c] = self.biquadratic(other, a24).map(|coefficient| coefficient * scale);
        let root = (b * b - a * c).sqrt();
        let difference = Self { x: b + root.unwrap_or(one), z: a };
        (Self::select(&difference, &Self::identity(a24.field()), a.is_zero()), root.is_some())
    }
}

/// A Montgomery model of a short curve: (x, y) on it is (B·x + AB/3, B²·y) there.
#[derive(Clone, Copy, Debug)]
pub struct Kummer<L: Lanes> {
    /// (A + 2)/4.
    pub(crate) a24: Fp2<L>,
    pub(crate) b: Fp2<L>,
    pub(crate) b_inverse: Fp2<L>,
    pub(crate) a_third: Fp2<L>,
}

impl<L: Lanes> Kummer<L> {
    /// The Montgomery abscissa of x/z on the short model, times z.
    pub(crate) fn numerator(&self, x: &Fp2<L>, z: &Fp2<L>) -> Fp2<L> {
        x * self.b_inverse - z * self.a_third
    }

    /// The Montgomery abscissa of a finite point.
    #[inline(never)]
    pub(crate) fn abscissa(&self, point: &Affine<L>) -> Fp2<L> {
        &point.x * self.b_inverse - &self.a_third
    }

    /// The way back.
    #[inline(never)]
    pub(crate) fn short_abscissa(&self, x: &Fp2<L>) -> Fp2<L> {
        (x + self.a_third) * self.b
    }

    #[inline(never)]
    pub(crate) fn project(&self, point: &Affine<L>) -> Xz<L> {
        let identity = Xz::identity(self.b.field());
        Xz::select(&Xz::affine(&self.abscissa(point)), &identity, point.is_identity)
    }

    /// Whether a public n ≥ 1 kills the point.
    pub fn kills(&self, n: &<L::Field as Field>::Uint, point: &Affine<L>) -> L::Mask {
        self.project(point).multiply_vartime(&self.a24, n).z.is_zero()
    }

    /// The model whose lane j is `lane(j)`.
    pub fn pack<'k>(lanes: L, lane: &dyn Fn(usize) -> &'k Kummer<L::Field>) -> Self
    where
        L: 'k,
    {
        Self {
            a24: Fp2::pack(lanes, &|j| &lane(j).a24),
            b: Fp2::pack(lanes, &|j| &lane(j).b),
            b_inverse: Fp2::pack(lanes, &|j| &lane(j).b_inverse),
            a_third: Fp2::pack(lanes, &|j| &lane(j).a_third),
        }
    }
}

impl<F: Field> Kummer<F> {
    /// The A of the model.
    pub(crate) fn a(&self) -> Fp2<F> {
        self.a_third + self.a_third + self.a_third
    }
}
