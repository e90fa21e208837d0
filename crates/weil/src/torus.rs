//! The group μ_M of M-th roots of unity, for M = p ± 1, in which all pairing values lie.
//!
//! For M = p + 1 these are the elements of norm 1, whose inverse is their conjugate. For M = p − 1
//! they are Fp*, and z is kept as the pair (z, 1/z). Either way an inverse is free, and a square
//! costs two operations in Fp. Costello, Jao, Longa, Naehrig, Renes and Urbanik compute so in
//! *Efficient compression of SIDH public keys* (<https://doi.org/10.1007/978-3-319-56620-7_24>).

use fp2::{Field, Fp, Fp2, Lanes};
use ss_curve::Supersingular;
use ss_curve::internal::{Ratio, Sign};
use zeroize::Zeroize;
use zle_arith::public::SlidingWindows;

/// An element of μ_M. For M = p − 1 its two parts are z and 1/z.
#[derive(Clone, Copy, Debug)]
pub struct Unity<L: Lanes>(pub Fp2<L>);

impl<L: Lanes> Zeroize for Unity<L> {
    fn zeroize(&mut self) {
        self.0.zeroize();
    }
}

/// The operations of μ_M.
#[derive(Clone, Copy, Debug)]
pub struct Torus<L> {
    /// The field.
    pub lanes: L,
    /// Which M.
    pub sign: Sign,
}

impl<L: Lanes> Torus<L> {
    /// 1.
    #[inline(never)]
    pub fn one(self) -> Unity<L> {
        let one = Fp::one(self.lanes);
        Unity(if self.sign == Sign::Plus { one.into() } else { Fp2::new(one, one) })
    }

    /// Two ratios to the power (p² − 1)/M, with one inversion for both. Zero gives no root of unity.
    #[inline(never)]
    pub fn project(self, ratios: &[Ratio<L>; 2]) -> [Unity<L>; 2] {
        let (mut values, mut norms) = ([self.one(); 2], [Fp::one(self.lanes); 2]);
        for (k, Ratio { numerator, denominator }) in ratios.iter().enumerate() {
            // (n/d)^(p−1) is z²/|z| for z = conj(n)·d, and (n/d)^(p+1) is |n|²/|n||d|.
            (values[k].0, norms[k]) = if self.sign == Sign::Plus {
                let z = numerator.conjugate() * denominator;
                (z * z, z.norm())
            } else {
                let (n, d) = (numerator.norm(), denominator.norm());
                (Fp2::new(n * n, d * d), n * d)
            };
        }
        Fp::invert_all_or_zero(&mut norms);
        [Unity(values[0].0 * norms[0]), Unity(values[1].0 * norms[1])]
    }

    /// Multiplies `target` by `factor`.
    #[inline(never)]
    pub fn multiply(self, Unity(target): &mut Unity<L>, Unity(factor): &Unity<L>) {
        match self.sign {
            Sign::Plus => *target *= factor,
            Sign::Minus => {
                *target =
                    Fp2::new(target.real() * factor.real(), target.imaginary() * factor.imaginary())
            }
        }
    }

    /// Squares `target` `times` times.
    #[inline(never)]
    pub fn square(self, Unity(target): &mut Unity<L>, times: u32) {
        if self.sign == Sign::Plus {
            return target.square_unitary_assign(times);
        }
        let (mut z, mut inverse) = (target.real(), target.imaginary());
        z.square_assign(times);
        inverse.square_assign(times);
        *target = Fp2::new(z, inverse);
    }

    /// Raises `target` to the power `prime`^`times`.
    #[inline(never)]
    pub fn raise_repeatedly(self, target: &mut Unity<L>, prime: u64, times: u32) {
        match (prime, self.sign) {
            (2, _) => self.square(target, times),
            (3, Sign::Plus) => {
                let one = Fp::one(self.lanes);
                let (three, mut a, mut b) =
                    (one + one + one, target.0.real(), target.0.imaginary());
                (0..times).for_each(|_| cube(&mut a, &mut b, &one, &three));
                target.0 = Fp2::new(a, b);
            }
            _ => (0..times).for_each(|_| self.raise(target, &[prime])),
        }
    }

    /// The inverse.
    #[inline]
    pub fn invert(self, x: &Unity<L>) -> Unity<L> {
        Unity(if self.sign == Sign::Plus {
            x.0.conjugate()
        } else {
            Fp2::new(x.0.imaginary(), x.0.real())
        })
    }

    /// Inverts `target` where the mask is set.
    #[inline(never)]
    pub fn invert_if(self, Unity(target): &mut Unity<L>, mask: L::Mask) {
        match self.sign {
            Sign::Plus => target.conjugate_if(mask),
            Sign::Minus => {
                *target = Fp2::select(target, &Fp2::new(target.imaginary(), target.real()), mask)
            }
        }
    }

    /// A value that x shares with 1/x and with nothing else: its trace, or half of it.
    #[inline(never)]
    pub fn trace(self, x: &Unity<L>) -> Fp<L> {
        if self.sign == Sign::Plus { x.0.real() } else { x.0.real() + x.0.imaginary() }
    }

    /// Raises `target` to a public power, by a sliding window.
    #[inline(never)]
    pub fn raise(self, target: &mut Unity<L>, exponent: &[u64]) {
        let mut windows = SlidingWindows::new(exponent);
        let (base, mut table);
        let odd_powers: &[Unity<L>] = if windows.entries() == 1 {
            base = [*target];
            &base
        } else {
            table = [*target; SlidingWindows::MAX_ENTRIES];
            self.square(target, 1);
            for k in 1..table.len() {
                table[k] = table[k - 1];
                self.multiply(&mut table[k], target);
            }
            &table
        };
        let Some((index, squarings)) = windows.next() else { return *target = self.one() };
        *target = odd_powers[index];
        self.square(target, squarings);
        for (index, squarings) in windows {
            self.multiply(target, &odd_powers[index]);
            self.square(target, squarings);
        }
    }
}

impl<F: Field> Torus<F> {
    /// The group of a curve's pairings.
    pub fn of(curve: &Supersingular<F>) -> Self {
        Self { lanes: curve.curve().field(), sign: curve.sign() }
    }

    /// Whether an element of μ_(ℓ^e) generates it.
    #[inline(never)]
    pub fn has_order(self, x: &Unity<F>, prime: u64, exponent: u32) -> subtle::Choice {
        let mut power = *x;
        self.raise_repeatedly(&mut power, prime, exponent - 1);
        !power.0.equals(&self.one().0)
    }

    /// The field element.
    pub fn to_field(self, x: &Unity<F>) -> Fp2<F> {
        if self.sign == Sign::Plus { x.0 } else { x.0.real().into() }
    }

    /// A field element, and whether it is in μ_M.
    #[inline(never)]
    pub fn from_field(self, x: &Fp2<F>) -> (Unity<F>, subtle::Choice) {
        match self.sign {
            Sign::Plus => (Unity(*x), x.norm().equals(&Fp::one(self.lanes))),
            Sign::Minus => (
                Unity(Fp2::new(x.real(), x.real().invert_or_zero())),
                x.imaginary().is_zero() & !x.real().is_zero(),
            ),
        }
    }
}

/// With norm 1, (a + bi)³ = a(4a² − 3) + b(4a² − 1)·i: a squaring and two products in Fp.
#[inline(never)]
fn cube<L: Lanes>(a: &mut Fp<L>, b: &mut Fp<L>, one: &Fp<L>, three: &Fp<L>) {
    let four_aa = a.double().square();
    let real = &four_aa - three;
    let imaginary = &four_aa - one;
    *a *= &real;
    *b *= &imaginary;
}
