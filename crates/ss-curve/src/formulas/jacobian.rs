//! The group law on y² = x³ + ax + b, in Jacobian coordinates (x, y) = (X/Z², Y/Z³).
//!
//! The curves here have even order, on which no single addition formula is complete. So addition
//! selects the slope, of the chord or of the tangent, and shares the rest.

use fp2::internal::Mask;
use fp2::{Fp2, Lanes};
use zeroize::Zeroize;

use zle_arith::public::{self, SlidingWindows};

use super::packed::Xyzz;

/// Fewer doublings than this save less than the way into the lanes and back costs.
const FEWEST_PACKED_DOUBLINGS: u32 = 24;

/// A point by its coordinates, which are zero for the identity.
#[derive(Clone, Copy, Debug)]
pub struct Affine<L: Lanes> {
    /// The abscissa.
    pub x: Fp2<L>,
    /// The ordinate.
    pub y: Fp2<L>,
    /// Whether this is O.
    pub is_identity: L::Mask,
}

/// A point with a denominator, which is zero for the identity.
#[derive(Clone, Copy, Debug)]
pub struct Jacobian<L: Lanes> {
    x: Fp2<L>,
    y: Fp2<L>,
    z: Fp2<L>,
}

impl<L: Lanes> Affine<L> {
    /// The point (x, y).
    pub fn new(x: Fp2<L>, y: Fp2<L>) -> Self {
        Self { x, y, is_identity: L::Mask::from_bits(0) }
    }

    /// O.
    #[inline(never)]
    pub fn identity(lanes: L) -> Self {
        Self { x: Fp2::zero(lanes), y: Fp2::zero(lanes), is_identity: L::Mask::from_bits(u8::MAX) }
    }

    /// The opposite where the mask is set.
    #[must_use]
    #[inline(never)]
    pub fn negate_if(&self, mask: L::Mask) -> Self {
        Self { y: Fp2::select(&self.y, &-&self.y, mask), ..*self }
    }

    /// `b` where the mask is set, and `a` elsewhere.
    #[inline(never)]
    pub fn select(a: &Self, b: &Self, mask: L::Mask) -> Self {
        let is_identity = a.is_identity ^ ((a.is_identity ^ b.is_identity) & mask);
        Self { x: Fp2::select(&a.x, &b.x, mask), y: Fp2::select(&a.y, &b.y, mask), is_identity }
    }

    /// The point whose lane j is `lane(j)`.
    #[inline(never)]
    pub fn pack<'p>(lanes: L, lane: &dyn Fn(usize) -> &'p Affine<L::Field>) -> Self
    where
        L: 'p,
    {
        Self {
            x: Fp2::pack(lanes, &|j| &lane(j).x),
            y: Fp2::pack(lanes, &|j| &lane(j).y),
            is_identity: L::Mask::from_fn(L::COUNT, |j| lane(j).is_identity.unwrap_u8()),
        }
    }

    /// The point in one lane.
    #[inline(never)]
    pub fn lane(&self, lane: usize) -> Affine<L::Field> {
        Affine {
            x: self.x.lane(lane),
            y: self.y.lane(lane),
            is_identity: self.is_identity.lane(lane),
        }
    }

    /// k times the point. Leaks k, but not the point.
    #[inline(never)]
    #[must_use]
    pub fn multiply_vartime(&self, a: &Fp2<L>, k: &[u64]) -> Self {
        if public::trim(k) == [1] {
            *self
        } else {
            Jacobian::from(self).multiply_vartime(a, k).to_affine()
        }
    }

    /// The point with abscissa `x` whose sum with this one, (u, v), has the abscissa `s`. It takes 1/2v.
    ///
    /// The chord through the two has (y − v)² = (x − u)²·(x + u + s), and the curve has
    /// y² − v² = (x − u)·(x² + xu + u² + a). Together they are linear in y.
    #[inline(never)]
    pub(crate) fn recover(&self, a: &Fp2<L>, [x, s]: [&Fp2<L>; 2], inverse: &Fp2<L>) -> Self {
        let Self { x: u, y: v, .. } = self;
        let gap = (x + u) * x + u * u + a - (x - u) * (x + u + s);
        Self::new(*x, v + (x - u) * gap * inverse)
    }

    /// The sum.
    #[inline(never)]
    #[must_use]
    pub fn add(&self, a: &Fp2<L>, other: &Self) -> Self {
        Jacobian::from(self).add_affine(a, other).to_affine()
    }
}

impl<L: Lanes> Zeroize for Affine<L> {
    fn zeroize(&mut self) {
        self.x.zeroize();
        self.y.zeroize();
        self.is_identity.overwrite(u8::MAX);
    }
}

impl<L: Lanes> Zeroize for Jacobian<L> {
    fn zeroize(&mut self) {
        self.x.zeroize();
        self.y.zeroize();
        self.z.zeroize();
    }
}

impl<L: Lanes> From<&Affine<L>> for Jacobian<L> {
    #[inline(never)]
    fn from(point: &Affine<L>) -> Self {
        let lanes = point.x.field();
        Self {
            x: point.x,
            y: point.y,
            z: Fp2::select(&Fp2::one(lanes), &Fp2::zero(lanes), point.is_identity),
        }
    }
}

impl<L: Lanes> Jacobian<L> {
    /// The point (x/z², y/z³).
    pub(crate) fn new(x: Fp2<L>, y: Fp2<L>, z: Fp2<L>) -> Self {
        Self { x, y, z }
    }

    /// The point in the vector lanes, if the back end has quads.
    #[inline(always)]
    pub(super) fn packed(&self, a: &Fp2<L>) -> Option<Xyzz<L::Field>> {
        if const { L::COUNT == 1 } { Xyzz::new(a, [&self.x, &self.y, &self.z]) } else { None }
    }

    /// The opposite.
    #[must_use]
    pub fn negate(&self) -> Self {
        Self { y: -&self.y, ..*self }
    }

    /// Whether twice the point is O.
    pub(crate) fn is_two_torsion(&self) -> L::Mask {
        self.y.is_zero() | self.z.is_zero()
    }

    #[inline(never)]
    fn select(a: &Self, b: &Self, mask: L::Mask) -> Self {
        Self {
            x: Fp2::select(&a.x, &b.x, mask),
            y: Fp2::select(&a.y, &b.y, mask),
            z: Fp2::select(&a.z, &b.z, mask),
        }
    }

    /// 2^`times` times the point.
    #[must_use]
    pub fn double(&self, a: &Fp2<L>, times: u32) -> Self {
        let mut multiple = *self;
        multiple.double_assign(a, times);
        multiple
    }

    /// Doubles `times` times, at 4M + 4S each, in the modified Jacobian coordinates of the EFD.
    ///
    /// The loop carries w = aZ⁴, and V = 2Y, which absorbs the small constants. With the slope
    /// m = 3X² + w and s = X·V², it takes X to m² − 2s, V to 2m(s − X′) − V⁴, Z to Z·V and w to w·V⁴.
    #[inline(never)]
    pub fn double_assign(&mut self, a: &Fp2<L>, times: u32) {
        if times == 0 {
            return;
        }
        if times >= FEWEST_PACKED_DOUBLINGS
            && let Some(packed) = &mut self.packed(a)
        {
            (0..times).for_each(|_| packed.double());
            [self.x, self.y, self.z] = packed.jacobian(a.field());
            return;
        }
        let (mut y, mut w) = (self.y + self.y, &self.z.square().square() * a);
        for remaining in (0..times).rev() {
            Self::double_once([&mut self.x, &mut y, &mut self.z, &mut w], remaining > 0);
        }
        self.y = y.half();
    }

    #[inline(never)]
    fn double_once([x, y, z, w]: [&mut Fp2<L>; 4], keeps_w: bool) {
        let xx = x.square();
        let yy = y.square();
        let slope = xx.double().plus(&(&xx + &*w));
        let s = &*x * &yy;
        let yyyy = yy.square();
        x.set_difference(&slope.square(), &s.double());
        *z *= &*y;
        let gap = &s - &*x;
        y.set_difference(&(&slope * &gap.plus(&gap)), &yyyy);
        if keeps_w {
            *w *= &yyyy;
        }
    }

    /// The sum of any two points.
    #[must_use]
    #[inline(never)]
    pub fn add(&self, a: &Fp2<L>, other: &Self) -> Self {
        let [first, second] =
            [rescale(&self.x, &self.y, &other.z), rescale(&other.x, &other.y, &self.z)];
        let sum = Self::chord_or_tangent(a, &first, &second, &(&self.z * &other.z));
        Self::select(&Self::select(&sum, self, other.z.is_zero()), other, self.z.is_zero())
    }

    /// The sum with any affine point, which saves 4M + 1S.
    #[must_use]
    #[inline(never)]
    pub fn add_affine(&self, a: &Fp2<L>, other: &Affine<L>) -> Self {
        let sum = Self::chord_or_tangent(
            a,
            &[self.x, self.y],
            &rescale(&other.x, &other.y, &self.z),
            &self.z,
        );
        Self::select(&Self::select(&sum, self, other.is_identity), &other.into(), self.z.is_zero())
    }

    /// Adds (x, y), in 8M + 3S. Both points must be finite, and they must not be equal.
    ///
    /// This is the EFD's mixed addition. With the run h = xZ² − X, the rise r = yZ³ − Y and v = X·h²,
    /// the sum is (r² − h³ − 2v, r(v − X′) − Y·h³, Z·h).
    #[inline(never)]
    pub fn add_distinct(&mut self, x: &Fp2<L>, y: &Fp2<L>) {
        let zz = self.z.square();
        let run = (x * &zz).minus(&self.x);
        let rise = (y * &(&zz * &self.z)).minus(&self.y);
        let run_squared = run.square();
        run.scale(&mut self.z);
        let run_cubed = &run * &run_squared;
        let v = &self.x * &run_squared;
        self.x.set_difference(&(&rise.square() - &run_cubed), &v.double());
        let shift = &self.y * &run_cubed;
        self.y.set_difference(&(&rise * &v.minus(&self.x)), &shift);
    }

    /// The sum of two finite points over the one denominator `z`, in 7M + 5S.
    ///
    /// The slope is r/hz, where (r, h) is (y₂ − y₁, x₂ − x₁) for the chord and (3x₁² + az⁴, 2y₁) for
    /// the tangent. Either way the sum is (r² − (x₁ + x₂)h², r(x₁h² − X′) − y₁h³, zh).
    #[inline(never)]
    fn chord_or_tangent(
        a: &Fp2<L>,
        [x1, y1]: &[Fp2<L>; 2],
        [x2, y2]: &[Fp2<L>; 2],
        z: &Fp2<L>,
    ) -> Self {
        let (run, rise) = (x2 - x1, y2 - y1);
        let are_equal = run.is_zero() & rise.is_zero();
        let xx = x1.square();
        let rise = Fp2::select(&rise, &(xx.double() + &xx + &z.square().square() * a), are_equal);
        let run = Fp2::select(&run, &y1.double(), are_equal);
        let run_squared = run.square();
        let x = rise.square() - x1.plus(x2) * &run_squared;
        Self {
            y: (x1 * &run_squared).minus(&x) * &rise - &(y1 * &run) * &run_squared,
            z: z * &run,
            x,
        }
    }

    /// k times the point, by a sliding window. Leaks k, but not the point.
    #[inline(never)]
    #[must_use]
    pub fn multiply_vartime(&self, a: &Fp2<L>, k: &[u64]) -> Self {
        let mut windows = SlidingWindows::new(k);
        let mut odd_multiples = [*self; SlidingWindows::MAX_ENTRIES];
        self.fill_odd_multiples(a, &mut odd_multiples[..windows.entries()]);
        let Some((index, doublings)) = windows.next() else {
            return Self::from(&Affine::identity(a.field()));
        };
        let mut multiple = odd_multiples[index].double(a, doublings);
        for (index, doublings) in windows {
            multiple = multiple.add(a, &odd_multiples[index]);
            multiple.double_assign(a, doublings);
        }
        multiple
    }

    /// Writes 1, 3, 5, … times the point.
    #[inline(never)]
    pub(crate) fn fill_odd_multiples(&self, a: &Fp2<L>, multiples: &mut [Self]) {
        let twice = self.double(a, u32::from(multiples.len() > 1));
        multiples[0] = *self;
        for k in 1..multiples.len() {
            multiples[k] = multiples[k - 1].add(a, &twice);
        }
    }

    /// The coordinates, at the price of an inversion.
    #[inline(never)]
    pub fn to_affine(&self) -> Affine<L> {
        self.with_inverse(&self.z.invert_or_zero())
    }

    /// Writes the coordinates of many points, which share their inversions.
    #[inline(never)]
    pub fn all_to_affine(points: &[Self], affine: &mut [Affine<L>]) {
        for (points, affine) in points.chunks(32).zip(affine.chunks_mut(32)) {
            let inverses = &mut [points[0].z; 32][..points.len()];
            inverses.iter_mut().zip(points).for_each(|(inverse, point)| *inverse = point.z);
            Fp2::invert_all_or_zero(inverses);
            for ((target, point), inverse) in affine.iter_mut().zip(points).zip(&*inverses) {
                *target = point.with_inverse(inverse);
            }
        }
    }

    #[inline(never)]
    fn with_inverse(&self, inverse: &Fp2<L>) -> Affine<L> {
        let [x, y] = rescale(&self.x, &self.y, inverse);
        Affine { x, y, is_identity: inverse.is_zero() }
    }
}

/// (x·z², y·z³).
#[inline(never)]
fn rescale<L: Lanes>(x: &Fp2<L>, y: &Fp2<L>, z: &Fp2<L>) -> [Fp2<L>; 2] {
    let zz = z.square();
    [x * &zz, y * &(&zz * z)]
}
