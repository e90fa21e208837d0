//! Isogenies between Montgomery curves, on their x-lines.
//!
//! Those of degree 2 and 4 are Renes's (<https://doi.org/10.1007/978-3-319-79063-3_11>): their kernel
//! must not hold T = (0, 0), and that of their dual does. Those of odd degree are Vélu's, in the form
//! x·∏((x·x_j − 1)/(x − x_j))² of Costello and Hisil. SIKE and SQIsign use the same maps
//! (<https://github.com/microsoft/PQCrypto-SIDH>, <https://github.com/SQISign/the-sqisign>).
//!
//! Every map reads a point (X : Z) and a kernel point (X′ : Z′) through u = (X + Z)(X′ − Z′) and
//! v = (X − Z)(X′ + Z′), since v + u = 2(XX′ − ZZ′) and v − u = 2(XZ′ − ZX′).

use fp2::internal::Unreduced;
use fp2::{Field, Fp2};
use subtle::Choice;

use super::kummer::Xz;

/// Vélu's formulas take this many points along for each pass over the kernel.
const POINTS_PER_PASS: usize = 8;

/// A curve by (A + 2)/4 = `a24`/`c24`, which spares a chain its inversions.
#[derive(Clone, Copy)]
pub struct Line<F: Field> {
    pub a24: Fp2<F>,
    pub c24: Fp2<F>,
}

/// The points that an isogeny takes along.
pub type Images<'a, 'p, P> = &'a mut dyn Iterator<Item = &'p mut P>;

/// A curve that a chain of isogenies moves, in plain or in [packed](super::packed) form.
pub trait Quotients {
    type Point: Copy;

    /// Multiplies a point by `prime`^`times`.
    fn multiply(&mut self, point: &mut Self::Point, prime: u64, times: u32);

    /// Goes to the quotient by a point whose order `degree` is a prime or 4.
    fn divide(&mut self, kernel: &Self::Point, degree: u64, images: Images<'_, '_, Self::Point>);
}

impl<F: Field> Quotients for Line<F> {
    type Point = Xz<F>;

    #[inline(never)]
    fn multiply(&mut self, point: &mut Xz<F>, prime: u64, times: u32) {
        match prime {
            2 | 3 => point.multiply_by_power(prime, times, &self.a24, Some(&self.c24)),
            _ => (0..times).for_each(|_| *point = self.ladder(point, prime)),
        }
    }

    fn divide(&mut self, kernel: &Xz<F>, degree: u64, images: Images<'_, '_, Xz<F>>) {
        match degree {
            2 => self.divide_by_two(kernel, images),
            3 => self.divide_by_three(kernel, images),
            4 => self.divide_by_four(kernel, images),
            _ => self.divide_by_odd(kernel, degree, images),
        }
    }
}

impl<F: Field> Line<F> {
    /// Montgomery's ladder for a public k. It gives (0 : 0) for O and T.
    fn ladder(&self, point: &Xz<F>, k: u64) -> Xz<F> {
        let mut pair = [Xz::identity(self.a24.field()), *point];
        for position in (0..=k.ilog2()).rev() {
            let bit = usize::from(k >> position & 1 == 1);
            pair[1 - bit] = pair[0].sum(&pair[1], point);
            pair[bit].xdbl(&self.a24, Some(&self.c24));
        }
        pair[0]
    }

    /// Whether a point has the order `prime`^`exponent`.
    pub fn has_order(&mut self, point: &Xz<F>, prime: u64, exponent: u32) -> Choice {
        let mut multiple = *point;
        self.multiply(&mut multiple, prime, exponent - 1);
        let is_finite = !multiple.z.is_zero();
        self.multiply(&mut multiple, prime, 1);
        is_finite & multiple.z.is_zero() & !multiple.x.is_zero()
    }

    /// Where the mask is set, goes to another model of the curve, in which T is not (0, 0).
    ///
    /// For a root α of x² + Ax + 1 and s² = α² − 1, the map (x − α)/s gives A′ = (3α + A)/s. Both roots
    /// exist on a supersingular curve. `c24` must be 1.
    #[inline(never)]
    pub fn move_origin_if(&mut self, mask: Choice, points: Images<'_, '_, Xz<F>>) {
        let one = Fp2::one(self.a24.field());
        let half_a = self.a24 + self.a24 - one;
        let alpha = (half_a * half_a - one).sqrt().unwrap_or(one) - half_a;
        let s = (alpha * alpha - one).sqrt().unwrap_or(one);
        let a24 = alpha + (alpha + half_a + s).double();
        *self = Self {
            a24: Fp2::select(&self.a24, &a24, mask),
            c24: Fp2::select(&one, &s.double().double(), mask),
        };
        for point in points {
            *point = Xz::select(point, &Xz { x: point.x - alpha * point.z, z: s * point.z }, mask);
        }
    }

    /// Goes to the quotient by a point of order 2. With x = X′/Z′ that has A = 2 − 4x².
    fn divide_by_two(&mut self, kernel: &Xz<F>, points: Images<'_, '_, Xz<F>>) {
        let zz = kernel.z * kernel.z;
        *self = Self { a24: zz - kernel.x * kernel.x, c24: zz };
        for point in points {
            let [sum, difference] = cross(&point.hadamard(), &kernel.hadamard());
            sum.scale(&mut point.x);
            difference.scale(&mut point.z);
        }
    }

    /// The same for order 4, as two such steps at once: A = 2 − 4x⁴, and 6M + 2S for each point.
    #[inline(never)]
    fn divide_by_four(&mut self, kernel: &Xz<F>, points: Images<'_, '_, Xz<F>>) {
        let (xx, zz) = (kernel.x.square(), kernel.z.square());
        *self = Self { a24: &zz.plus(&xx) * &zz.minus(&xx), c24: zz.square() };
        let (hadamard, four_zz) = (kernel.hadamard(), zz.double().double());
        for point in points {
            map_by_four(point, &hadamard, &four_zz);
        }
    }

    /// The same for order 3, which fixes the curve: A + 2 = (1 − x)(1 + 3x)³/4x. A point costs 4M + 2S.
    #[inline(never)]
    fn divide_by_three(&mut self, kernel: &Xz<F>, points: Images<'_, '_, Xz<F>>) {
        let Xz { x, z } = kernel;
        let (factor, four_z) = (x.double().plus(&(x + z)), z.double().double());
        *self = Self {
            a24: &(&z.minus(x) * &factor) * &factor.square(),
            c24: &(x * z) * &four_z.square(),
        };
        let hadamard = kernel.hadamard();
        for point in points {
            map_by_three(point, &hadamard);
        }
    }

    /// The same for any odd prime order ℓ, at 4M for each point and each of the (ℓ − 1)/2 abscissas.
    ///
    /// The codomain is found in Edwards form, as Meyer and Reith do: A + 2 and A − 2 go to their ℓ-th
    /// powers times ∏(X_j + Z_j)⁸ and ∏(X_j − Z_j)⁸.
    #[inline(never)]
    fn divide_by_odd(&mut self, kernel: &Xz<F>, order: u64, points: Images<'_, '_, Xz<F>>) {
        let one = Fp2::one(self.a24.field());
        let mut products;
        loop {
            let mut pass: [_; POINTS_PER_PASS] =
                core::array::from_fn(|_| points.next().map(|point| (point, [one; 2])));
            let (mut previous, mut multiple) = (*kernel, *kernel);
            products = [one; 2];
            for j in 1..=order / 2 {
                let hadamard = multiple.hadamard();
                accumulate(&mut products, &hadamard);
                for (point, factors) in pass.iter_mut().flatten() {
                    accumulate(factors, &cross(&point.hadamard(), &hadamard));
                }
                let mut next = multiple;
                if j == 1 {
                    next.xdbl(&self.a24, Some(&self.c24));
                } else {
                    next = multiple.sum(kernel, &previous);
                }
                (previous, multiple) = (multiple, next);
            }
            for (point, [numerator, denominator]) in pass.iter_mut().flatten() {
                point.x *= numerator.square();
                point.z *= denominator.square();
            }
            if pass[POINTS_PER_PASS - 1].is_none() {
                break;
            }
        }
        products.iter_mut().for_each(|product| product.square_assign(3));
        let order = F::Uint::from(order);
        let a = self.a24.pow_vartime(&order) * products[0];
        *self = Self { a24: a, c24: a - (self.a24 - self.c24).pow_vartime(&order) * products[1] };
    }
}

/// v + u and v − u.
#[inline(always)]
fn cross<F: Field>(point: &[Unreduced<F>; 2], kernel: &[Unreduced<F>; 2]) -> [Unreduced<F>; 2] {
    let u = &point[0] * &kernel[1];
    let v = &point[1] * &kernel[0];
    [v.plus(&u), v.minus(&u)]
}

#[inline(never)]
fn accumulate<F: Field>(products: &mut [Fp2<F>; 2], factors: &[Unreduced<F>; 2]) {
    factors[0].scale(&mut products[0]);
    factors[1].scale(&mut products[1]);
}

/// (X·(v + u)² : Z·(v − u)²).
#[inline(never)]
fn map_by_three<F: Field>(point: &mut Xz<F>, kernel: &[Unreduced<F>; 2]) {
    let sum = point.x.plus(&point.z);
    let difference = point.x.minus(&point.z);
    let u = &sum * &kernel[1];
    let v = &difference * &kernel[0];
    point.x *= &v.plus(&u).square();
    point.z *= &v.minus(&u).square();
}

/// With s = (v + u)², d = (v − u)² and t = 4Z′²(X² − Z²), it is (s(t + s) : d(t − d)).
#[inline(never)]
fn map_by_four<F: Field>(point: &mut Xz<F>, kernel: &[Unreduced<F>; 2], four_zz: &Fp2<F>) {
    let sum = point.x.plus(&point.z);
    let difference = point.x.minus(&point.z);
    let u = &sum * &kernel[1];
    let v = &difference * &kernel[0];
    let t = &(&sum * &difference) * four_zz;
    let s = v.plus(&u).square();
    let d = v.minus(&u).square();
    point.x.set_product(&t.plus(&s), &s);
    point.z.set_product(&t.minus(&d), &d);
}
