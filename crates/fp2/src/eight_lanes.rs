//! Eight copies of a named field, as [`Lanes`].

use core::array::from_fn;
use core::marker::PhantomData;

use zle_arith::Natural;

use crate::field::{Arithmetic, Lanes, Sealed};
use crate::fp::Fp;
use crate::kernel::digits::NamedPrime;
use crate::kernel::radix::{Multiplier, Radix};
use crate::mask::{Bits, MAX_LANES, Mask, PerLane};

/// Eight lanes of the prime `P`, on the instructions `S` or else on `T`.
#[derive(Clone, Copy, Debug)]
pub struct Eight<P, S, T = S>(Either<S, T>, PhantomData<P>);

#[derive(Clone, Copy, Debug)]
enum Either<S, T> {
    First(S),
    Second(T),
}

impl<P: NamedPrime, S: Multiplier, T: Multiplier> Eight<P, S, T> {
    /// The lanes on `S`, if the prime suits them.
    pub fn new(simd: S) -> Option<Self> {
        P::DIGITS.map(|_| Self(Either::First(simd), PhantomData))
    }

    /// The same on `T`, whose words are not those of `S`.
    pub fn with_second(simd: T) -> Option<Self> {
        const { assert!(S::WORD_BITS != T::WORD_BITS) };
        P::DIGITS.map(|_| Self(Either::Second(simd), PhantomData))
    }
}

/// Evaluates an expression in the kernels `$kernels` of these lanes.
macro_rules! in_radix {
    ($lanes:expr, |$kernels:ident| $body:expr) => {
        match $lanes.0 {
            Either::First(simd) => {
                let $kernels = Radix::<P, S>(simd, PhantomData);
                $body
            }
            Either::Second(_) if const { S::WORD_BITS == T::WORD_BITS } => unreachable!(),
            Either::Second(simd) => {
                let $kernels = Radix::<P, T>(simd, PhantomData);
                $body
            }
        }
    };
}

/// The same with the vector instructions enabled.
macro_rules! vectorised {
    ($lanes:expr, |$kernels:ident| $body:expr) => {
        in_radix!($lanes, |$kernels| $kernels.0.run(
            #[inline(always)]
            move || $body
        ))
    };
}

/// One of the prime's constants in every lane.
macro_rules! constant {
    ($lanes:expr, $name:ident) => {
        vectorised!($lanes, |k| k.store(&k.splat(&k.digits().$name)))
    };
}

impl<P, S, T> Sealed for Eight<P, S, T> {}

impl<P: NamedPrime, S: Multiplier, T: Multiplier> Lanes for Eight<P, S, T> {
    type Field = P;
    type Mask = Bits;

    const COUNT: usize = MAX_LANES;

    fn field(self) -> P {
        P::default()
    }
}

// The compiler has a result written where it belongs only if it comes from one call. So the choice between
// the two kinds of instructions is not inlined.
impl<P: NamedPrime, S: Multiplier, T: Multiplier> Arithmetic<Bits> for Eight<P, S, T> {
    type Raw = P::Blocks;

    fn raw_zero(self) -> P::Blocks {
        P::ZERO
    }

    #[inline(never)]
    fn raw_one(self) -> P::Blocks {
        constant!(self, one)
    }

    #[inline(never)]
    fn raw_add(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        vectorised!(self, |k| k.add(a, b))
    }

    #[inline(never)]
    fn raw_sub(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        vectorised!(self, |k| k.sub(a, b))
    }

    #[inline(never)]
    fn raw_mul(self, a: &P::Blocks, b: &P::Blocks) -> P::Blocks {
        vectorised!(self, |k| Multiplier::mul(k, a, b))
    }

    fn raw_mul_assign(self, a: &mut P::Blocks, b: &P::Blocks) {
        *a = self.raw_mul(a, b);
    }

    fn raw_square(self, a: &P::Blocks) -> P::Blocks {
        self.raw_mul(a, a)
    }

    fn raw_half(self, a: &P::Blocks) -> P::Blocks {
        self.raw_mul(a, &constant!(self, half))
    }

    /// One inversion on one lane, shared by Montgomery's trick, beats an exponentiation on eight.
    fn raw_invert(self, a: &P::Blocks) -> P::Blocks {
        let all = Fp { raw: *a, lanes: self };
        let mut lanes: PerLane<_> = from_fn(|j| all.lane(j));
        Fp::invert_all_or_zero(&mut lanes);
        Fp::pack(self, &|j| lanes[j]).raw
    }

    #[inline(never)]
    fn raw_canonical(self, a: &P::Blocks) -> P::Blocks {
        vectorised!(self, |k| k.canonical(a))
    }

    fn raw_is_zero(self, a: &P::Blocks) -> Bits {
        let mask = vectorised!(self, |k| k
            .0
            .values_of(k.equal(&k.load(&k.canonical(a)), &k.load(&P::ZERO))));
        Bits::from_fn(MAX_LANES, |lane| mask[lane] as u8)
    }

    #[inline]
    fn raw_join(self, real: &P::Blocks, imaginary: &P::Blocks) -> [P::Blocks; 2] {
        [*real, *imaginary]
    }

    #[inline]
    fn raw_part(self, a: &[P::Blocks; 2], part: usize) -> P::Blocks {
        a[part]
    }

    #[inline(never)]
    fn raw_add2(self, a: &[P::Blocks; 2], b: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        vectorised!(self, |k| [k.add(&a[0], &b[0]), k.add(&a[1], &b[1])])
    }

    #[inline(never)]
    fn raw_sub2(self, a: &[P::Blocks; 2], b: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        vectorised!(self, |k| [k.sub(&a[0], &b[0]), k.sub(&a[1], &b[1])])
    }

    fn raw_sub2_into(self, out: &mut [P::Blocks; 2], a: &[P::Blocks; 2], b: &[P::Blocks; 2]) {
        *out = self.raw_sub2(a, b);
    }

    fn raw_conjugate_if(self, [_, imaginary]: &mut [P::Blocks; 2], mask: Bits) {
        vectorised!(self, |k| {
            let opposite = k.load(&k.sub(&P::ZERO, imaginary));
            *imaginary = k.store(&k.blend(k.load(imaginary), &opposite, k.0.spread(mask.0)));
        });
    }

    #[inline(never)]
    fn raw_mul2(self, a: &[P::Blocks; 2], b: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        vectorised!(self, |k| Multiplier::mul2(k, a, b))
    }

    #[inline(never)]
    fn raw_square2(self, a: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        vectorised!(self, |k| Multiplier::square2(k, a))
    }

    #[inline(never)]
    fn raw_unreduced_add2(self, a: &[P::Blocks; 2], b: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        vectorised!(self, |k| [k.unreduced_add(&a[0], &b[0]), k.unreduced_add(&a[1], &b[1])])
    }

    #[inline(never)]
    fn raw_unreduced_sub2(self, a: &[P::Blocks; 2], b: &[P::Blocks; 2]) -> [P::Blocks; 2] {
        vectorised!(self, |k| [k.unreduced_sub(&a[0], &b[0]), k.unreduced_sub(&a[1], &b[1])])
    }

    // A kernel writes its place with vector stores, where the caller would call `memcpy`.
    fn raw_mul2_into(
        self,
        out: &mut [P::Blocks; 2],
        a: Option<&[P::Blocks; 2]>,
        b: &[P::Blocks; 2],
    ) {
        vectorised!(self, |k| *out = Multiplier::mul2(k, a.unwrap_or(out), b));
    }

    fn raw_square2_into(self, out: &mut [P::Blocks; 2], a: Option<&[P::Blocks; 2]>) {
        vectorised!(self, |k| *out = Multiplier::square2(k, a.unwrap_or(out)));
    }

    fn raw_square_assign(self, a: &mut P::Blocks, times: u32) {
        (0..times).for_each(|_| *a = self.raw_square(a));
    }

    fn raw_square_unitary_assign(self, a: &mut [P::Blocks; 2], times: u32) {
        vectorised!(self, |k| for _ in 0..times {
            Multiplier::square_unitary(k, a);
        });
    }

    #[inline(never)]
    fn raw_select<const K: usize>(
        self,
        a: &[P::Blocks; K],
        b: &[P::Blocks; K],
        mask: Bits,
    ) -> [P::Blocks; K] {
        vectorised!(self, |k| {
            let mask = k.0.spread(mask.0);
            let mut selected = [P::ZERO; K];
            for part in 0..K {
                selected[part] = k.store(&k.blend(k.load(&a[part]), &k.load(&b[part]), mask));
            }
            selected
        })
    }

    #[inline(never)]
    fn raw_gather<'t>(
        self,
        table: impl Iterator<Item = &'t [P::Blocks; 2]> + Clone,
        index: &PerLane<u32>,
    ) -> [P::Blocks; 2] {
        vectorised!(self, |k| {
            let lane = k.0.vector_of(index);
            let group = k.0.shift_right(lane, 3);
            let mut found = [P::ZERO; 2];
            for (part, target) in found.iter_mut().enumerate() {
                let mut columns = k.load(&P::ZERO);
                for (entries, position) in table.clone().zip(0_u64..) {
                    let here = k.0.is_zero(k.0.xor(group, k.0.splat(position)));
                    columns = k.blend(columns, &k.permute(k.load(&entries[part]), lane), here);
                }
                *target = k.store(&columns);
            }
            found
        })
    }

    #[inline(never)]
    fn raw_broadcast(self, a: &[P::Blocks; 2], lane: usize) -> [P::Blocks; 2] {
        vectorised!(self, |k| {
            let index = k.0.splat(lane as u64);
            [k.store(&k.permute(k.load(&a[0]), index)), k.store(&k.permute(k.load(&a[1]), index))]
        })
    }

    fn raw_position<'t>(
        self,
        table: impl Iterator<Item = &'t P::Blocks>,
        len: usize,
        key: &P::Blocks,
    ) -> PerLane<u32> {
        vectorised!(self, |k| {
            let mut index = k.0.splat(0);
            for (entries, start) in table.zip((0..).step_by(MAX_LANES)) {
                for position in start..len.min(start + MAX_LANES) {
                    let here = k.0.splat(position as u64);
                    index = k.0.blend(
                        index,
                        here,
                        k.equal(&k.permute(k.load(entries), here), &k.load(key)),
                    );
                }
            }
            k.0.values_of(index)
        })
    }

    #[inline(never)]
    fn raw_pack(self, write: &dyn Fn(usize, &mut [u64])) -> P::Blocks {
        let blocks = in_radix!(self, |k| {
            let (mut blocks, mut element) = (P::ZERO, P::Uint::default());
            for lane in 0..MAX_LANES {
                write(lane, element.words_mut());
                k.write_lane(&mut blocks, lane, element.words());
            }
            blocks
        });
        self.raw_mul(&blocks, &constant!(self, into_lanes))
    }

    fn raw_words(_: &[P::Blocks; 2]) -> Option<&[u64]> {
        None
    }

    #[inline(never)]
    fn raw_unpack(self, a: &P::Blocks, lane: usize, words: &mut [u64]) {
        let plain = &self.raw_canonical(&self.raw_mul(a, &constant!(self, out_of_lanes)));
        in_radix!(self, |k| k.read_lane(plain, lane, words));
    }
}
