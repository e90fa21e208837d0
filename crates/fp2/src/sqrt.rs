//! Square roots, for every p and in constant time.
//!
//! Write p − 1 = 2^s·q with q odd, and ν = −β = i², a non-square. Then g = ν^q generates the 2^s-th
//! roots of unity. For w = x^((q−1)/2), the product x·w² = x^q is one of them, and Tonelli and
//! Shanks cancel it with a power of g. For p = 3 mod 4, g = −1 and one exponentiation is all.

use core::iter::repeat_n;

use subtle::{Choice, ConditionallyNegatable, ConditionallySelectable, ConstantTimeEq, CtOption};
use zle_arith::{Natural, public, words};

use crate::{Field, Fp, Fp2};

impl<F: Field> Fp<F> {
    /// The even square root, if there is one in Fp.
    pub fn sqrt(&self) -> CtOption<Self> {
        let mut root = self * self.inverse_sqrt().0;
        root.conditional_negate(root.parity());
        CtOption::new(root, root.square().ct_eq(self))
    }

    /// For x ≠ 0, a w with x·w² = 1 and a set flag, or with ν·x·w² = 1 and a clear one.
    #[inline(never)]
    fn inverse_sqrt(&self) -> (Self, Choice) {
        let (field, one) = (self.lanes, Self::one(self.lanes));
        let p = field.characteristic();
        let s = (1..).find(|&position| public::bit(p.words(), position)).expect("p is above 1")
            as usize;
        let half_odd_part = shifted_right(p, s + 1);
        let w =
            if s == 1 { self.power_p_minus_3_over_4() } else { self.power(half_odd_part.words()) };
        let unity = self * w.square();
        if s == 1 {
            return (w, unity.ct_eq(&one));
        }
        let nu = -one.times_beta();
        let nu_w = nu.power(half_odd_part.words());
        let g = nu * nu_w.square();
        let mut exponent = F::Uint::default();
        cancel(&unity, &g, 0..s, exponent.words_mut());
        let w = w * g.secret_power(exponent.words(), 1..s);
        let is_square = !bit(exponent.words(), 0);
        (Self::conditional_select(&(w * nu_w), &w, is_square), is_square)
    }

    /// x^((p−3)/4). If p + 1 = c·2^t, the exponent is c − 1 followed by t − 2 ones, which are taken
    /// sixteen at a time.
    fn power_p_minus_3_over_4(&self) -> Self {
        let p = self.lanes.characteristic();
        let t = (0..).take_while(|&position| public::bit(p.words(), position)).count();
        let append = |mut high: Self, count, ones: &Self| -> Self {
            high.square_assign(count);
            high * ones
        };
        // ones[k] = x^(2^(2^k) − 1).
        let mut ones: [Self; 5] = [*self; 5];
        for k in 1..5 {
            ones[k] = append(ones[k - 1], 1 << (k - 1), &ones[k - 1]);
        }
        let pieces = (0..4).filter(|k| (t - 2) >> k & 1 == 1).chain(repeat_n(4, (t - 2) / 16));
        pieces
            .fold(self.power(shifted_right(p, t).words()), |high, k| append(high, 1 << k, &ones[k]))
    }
}

impl<F: Field> Fp2<F> {
    /// Whether this is the root that [`sqrt`](Self::sqrt) does not give of its square.
    #[doc(hidden)]
    pub fn is_other_root(&self) -> Choice {
        self.real().parity() | (self.real().is_zero() & self.imaginary().parity())
    }

    /// The square root whose real part is even, or whose imaginary part is if the real one is zero.
    ///
    /// That is the root of SQIsign's round 2 code. Its round 1 code and `sqisign-verify`'s `sqrt`
    /// choose the sign otherwise.
    pub fn sqrt(&self) -> CtOption<Self> {
        // Two exponentiations in Fp, as in SQIsign's `fp2_sqrt` (<https://github.com/SQISign/the-sqisign>).
        // If (x + y·i)² = a + b·i, then δ = (a ± √norm)/2 is x² for one sign and ν·y² for the other.
        // For b = 0 one of them is zero, so take the other, which is a.
        let (a, b, norm) = (self.real(), self.imaginary(), self.norm());
        let delta =
            Fp::conditional_select(&(a + norm * norm.inverse_sqrt().0).half(), &a, b.is_zero());
        let (w, is_square) = delta.inverse_sqrt();
        let (found, other) = (delta * w, (b * w).half());
        let mut root = Self::conditional_select(
            &Self::new(-other.times_beta(), found),
            &Self::new(found, other),
            is_square,
        );
        root.conditional_negate(root.is_other_root());
        CtOption::new(root, root.square().ct_eq(self))
    }
}

fn shifted_right<U: Natural>(mut integer: U, shift: usize) -> U {
    words::shift_right(integer.words_mut(), shift as u32);
    integer
}

type Bits = core::ops::Range<usize>;

fn bit(words: &[u64], index: usize) -> Choice {
    Choice::from((words[index / 64] >> (index % 64)) as u8 & 1)
}

/// Writes into `bits` of `exponent` the k with unity·g^k = 1, where g has order 2^|bits|. Halving
/// the range costs s·log s, which matters for primes like 2^e·f + 1.
fn cancel<F: Field>(unity: &Fp<F>, g: &Fp<F>, bits: Bits, exponent: &mut [u64]) {
    if bits.len() == 1 {
        let is_minus_one = !unity.ct_eq(&Fp::one(g.lanes));
        exponent[bits.start / 64] |= u64::from(is_minus_one.unwrap_u8()) << (bits.start % 64);
        return;
    }
    let middle = bits.start.midpoint(bits.end);
    let (low, high) = (bits.start..middle, middle..bits.end);
    let raise = |x: &Fp<F>, by: &Bits| by.clone().fold(*x, |power, _| power.square());
    cancel(&raise(unity, &high), &raise(g, &high), low.clone(), exponent);
    cancel(&(unity * g.secret_power(exponent, low.clone())), &raise(g, &low), high, exponent);
}
