//! The search for two generators of a curve's whole ℓ-part. It depends on the curve alone.
//!
//! **What it finds is a stored format.** Each draw, each sign and the order of the candidates must
//! stay as they are; `tests/logs/format.rs` of `ph2d` pins them.

use core::array::from_fn;

use fp2::{Field, Fp2, Natural};
use zle_arith::public;

use crate::formulas::jacobian::{Affine, Jacobian};
use crate::formulas::kummer::{Kummer, Xz};
use crate::sampling::{basis_stream, random_abscissa};
use crate::torsion::Torsion;
use crate::x_point::{MultiplyEach, XPoint, multiply_in_lanes};

impl<F: Field> Torsion<F> {
    /// Searches for the [`basis`](Self::basis) now, so that it and [`complete`](Self::complete) need not. The
    /// subgroup of a `Basis` that was found has had that done.
    #[inline(never)]
    pub fn prepare(&mut self) {
        if self.generators.is_none() {
            let field = self.curve().field();
            Self::prepare_each([self], &|points, k| multiply_in_lanes(field, points, k));
        }
    }

    /// Two points that generate all the points of ℓ-power order.
    #[doc(hidden)]
    #[inline(never)]
    pub fn generators(&self) -> [Affine<F>; 2] {
        let mut prepared = self.clone();
        prepared.prepare();
        prepared.generators.expect("the search ends when it has found them")
    }

    /// [`prepare`](Self::prepare) on curves of one order, for one ℓ.
    #[doc(hidden)]
    #[inline(never)]
    pub fn prepare_each<const N: usize>(mut all: [&mut Self; N], multiply: MultiplyEach<'_, F>) {
        if all[0].ring().prime() == 2 {
            Self::entangle(&mut all, multiply);
        }
        if all.iter().any(|torsion| torsion.generators.is_none()) {
            Self::sample(&mut all, multiply);
        }
    }

    /// The same for ℓ = 2 on a curve of any order, where it may fail, and says so.
    #[doc(hidden)]
    pub fn try_to_prepare(&mut self) -> bool {
        let field = self.curve().field();
        Self::entangle(&mut [self], &|points, k| multiply_in_lanes(field, points, k));
        self.generators.is_some()
    }

    /// Takes the 2-parts of an entangled pair, on the curves that have one.
    #[inline(never)]
    fn entangle<const N: usize>(all: &mut [&mut Self; N], multiply: MultiplyEach<'_, F>) {
        let (cofactor, kummers) =
            (all[0].cofactor(), all.each_ref().map(|torsion| *torsion.curve.kummer()));
        let pairs = kummers.each_ref().map(Entangled::find);
        // Past a word, the cheaper x-only formulas save more than a second square root costs.
        let cleared = (cofactor.bit_length_vartime() > 64 && pairs.iter().any(Option::is_some))
            .then(|| {
                [0, 1].map(|k| {
                    let mut points: [_; N] = from_fn(|j| {
                        let Kummer { a24, .. } = kummers[j];
                        let abscissa = |pair: &Entangled<F>| pair.abscissas(&kummers[j])[k];
                        XPoint {
                            xz: pairs[j].as_ref().map_or(Xz::identity(a24.field()), abscissa),
                            a24,
                        }
                    });
                    multiply(&mut points, &cofactor);
                    points
                })
            });
        for (j, torsion) in all.iter_mut().enumerate() {
            torsion.generators = pairs[j].as_ref().map(|pair| match &cleared {
                Some([first, second]) => [torsion.lift(&first[j].xz), torsion.lift(&second[j].xz)],
                None => torsion.multiply_both(&pair.points(&kummers[j]), &cofactor),
            });
        }
    }

    /// On the other curves, draws points until one has full order, and then until one is independent of
    /// it. The ℓ-part has rank 2, so each draw succeeds with a probability of about 1 − 1/ℓ or more.
    #[inline(never)]
    fn sample<const N: usize>(all: &mut [&mut Self; N], multiply: MultiplyEach<'_, F>) {
        let to_socle = public::quotient(&all[0].full_order, &all[0].ring().prime().into());
        let (mut streams, mut firsts) =
            (all.each_ref().map(|torsion| basis_stream(torsion.curve())), [None; N]);
        while all.iter().any(|torsion| torsion.generators.is_none()) {
            let mut points: [_; N] =
                from_fn(|j| random_abscissa(all[j].curve.kummer(), &mut streams[j]));
            multiply(&mut points, &all[0].cofactor());
            let mut socles = points;
            multiply(&mut socles, &to_socle);
            for (j, torsion) in
                all.iter_mut().enumerate().filter(|(_, torsion)| torsion.generators.is_none())
            {
                let (point, socle) = (points[j].xz, socles[j].xz);
                match &firsts[j] {
                    Some((first, below)) if torsion.are_independent(below, &socle).into() => {
                        torsion.generators = Some([torsion.lift(first), torsion.lift(&point)]);
                    }
                    None if !bool::from(socle.z.is_zero()) => firsts[j] = Some((point, socle)),
                    _ => {}
                }
            }
        }
    }

    /// The part of p ± 1 that is prime to ℓ.
    fn cofactor(&self) -> F::Uint {
        public::quotient(&self.curve.exponent(), &self.full_order)
    }
}

/// Two points that generate E/2E, for one square root and no ladder. This is the entangled basis of
/// Zanon, Simplicio, Pereira, Doliskani and Barreto, which SIKE's key compression uses
/// (<https://github.com/microsoft/PQCrypto-SIDH>). It does not exist for A = 0, nor in every tiny field.
///
/// With h = x² + Ax + 1 = (x − α)(x − β), the classes of Bx, B(x − α) and B(x − β) modulo squares
/// identify a point of E/2E. Take x₁ + x₂ = −A, so that h(x₁) = h(x₂), and x₂ = w²x₁. If Bx₁ and h(x₁)
/// are non-squares, both points are on the curve and outside 2E, and they differ in E/2E because
/// (x₁ − α)(x₂ − α) = −h(x₁).
struct Entangled<F: Field> {
    w: Fp2<F>,
    /// 1 + w², so that x₁ = −A/z.
    z: Fp2<F>,
    /// h(x₁)·z².
    h: Fp2<F>,
}

impl<F: Field> Entangled<F> {
    fn find(kummer: &Kummer<F>) -> Option<Self> {
        let (a, field) = (kummer.a(), kummer.b.field());
        if a.is_zero().into() {
            return None;
        }
        // Bx₁ = −AB/z must be a non-square.
        let wanted = if (a * kummer.b).is_square().into() { -1 } else { 1 };
        let (p, beta) = (field.characteristic(), field.beta());
        for k in 1..128 {
            // For w = k + i the norm of z is a word, and reciprocity gives its symbol.
            let norm = u64::abs_diff(k * k + 1, beta).pow(2) + 4 * beta * k * k;
            if public::jacobi(norm, p.words()) == wanted {
                let w = Fp2::from_u64(field, k) + Fp2::i(field);
                let (z, aw) = (w * w + Fp2::one(field), a * w);
                let h = (z + aw) * (z - aw);
                if !bool::from(h.is_square()) {
                    return Some(Self { w, z, h });
                }
            }
        }
        None
    }

    #[inline(never)]
    fn abscissas(&self, kummer: &Kummer<F>) -> [Xz<F>; 2] {
        let x = -kummer.a();
        [Xz { x, z: self.z }, Xz { x: x * self.w * self.w, z: self.z }]
    }

    /// The points on the short model, where y₂ = w·y₁.
    fn points(&self, kummer: &Kummer<F>) -> [Jacobian<F>; 2] {
        let (scale, [first, second]) = (kummer.b * self.z, self.abscissas(kummer));
        let (first, second, shift) =
            (first.x * scale, second.x * scale, kummer.a_third * scale * self.z);
        let y = (first * self.h).sqrt().expect("a product of two non-squares is a square") * scale;
        [Jacobian::new(first + shift, y, self.z), Jacobian::new(second + shift, y * self.w, self.z)]
    }
}
