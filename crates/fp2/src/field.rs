//! The traits of a field: what users name, what formulas are generic over, and what a back end supplies.

use core::fmt::Debug;

use zeroize::Zeroize;
use zle_arith::Natural;

use crate::kernel::native;
use crate::kernel::quad::Kernels;
use crate::kernel::quad::columns::Columns;
use crate::mask::{Mask, PerLane};
use crate::modulus::Modulus;

/// Keeps [`Field`] and [`Lanes`] to the types of this crate and of [`named_prime!`](crate::named_prime).
pub trait Sealed {}

/// Fp and its quadratic extension Fp2 = Fp\[i\] / (i² + β). Sealed.
///
/// The value is a named prime such as [`P248`](crate::P248), which holds nothing, or a reference to
/// a [`RuntimePrime`](crate::RuntimePrime). Elements carry it, so that they have operators.
pub trait Field: Sealed + Copy + Debug + Eq + Send + Sync {
    /// An integer wide enough for p.
    type Uint: Natural;

    /// The lanes that batches use.
    #[doc(hidden)]
    type Wide: Lanes<Field = Self>;

    /// The storage of a quad.
    #[doc(hidden)]
    type Columns: Columns;

    /// The modulus, if it is known at compile time.
    #[doc(hidden)]
    const NAMED: Option<&'static Modulus<Self::Uint>>;

    /// The field itself, if its type holds nothing.
    #[doc(hidden)]
    const ONLY: Option<Self> = None;

    #[doc(hidden)]
    fn modulus(&self) -> &Modulus<Self::Uint>;

    /// The lanes, if the active back end has them for this field.
    #[doc(hidden)]
    fn wide(self) -> Option<Self::Wide>;

    /// The kernels of quads, if the active back end has them.
    #[doc(hidden)]
    #[inline(always)]
    fn quad_kernels(self) -> Option<&'static dyn Kernels> {
        native::quad_kernels()
    }

    /// Sees the number of multiplications in Fp, squarings included, that an operation stands for.
    #[doc(hidden)]
    #[inline(always)]
    fn count(self, _multiplications: usize) {}

    /// The prime p.
    fn characteristic(self) -> Self::Uint {
        self.modulus().p
    }

    /// The least β ≥ 1 for which −β is not a square. It is 1 when p = 3 mod 4.
    fn beta(self) -> u64 {
        self.modulus().beta
    }
}

/// One or more copies of a field, computed in step. Sealed.
///
/// Every [`Field`] is one lane, and that is all most code needs to know. Batches run the same
/// generic code on eight.
pub trait Lanes: Sealed + Arithmetic<Self::Mask> + Copy + Debug + Send + Sync {
    /// The field in each lane.
    type Field: Field;
    /// A secret condition in each lane: [`Choice`](subtle::Choice) for a [`Field`].
    type Mask: Mask;
    /// The number of lanes.
    const COUNT: usize;

    /// The field in each lane.
    fn field(self) -> Self::Field;
}

/// The operations that [`Fp`](crate::Fp) and [`Fp2`](crate::Fp2) wrap, for the mask `M`. Other
/// crates cannot name it.
///
/// A name that ends in 2 is for Fp2. One that ends in `into` overwrites `out`, which is also the
/// operand where that is `None`: inner loops use these to avoid a copy.
pub trait Arithmetic<M>: Copy {
    /// An element of Fp in each lane, in Montgomery form and not always fully reduced.
    type Raw: Copy + Send + Sync + Zeroize;

    fn raw_zero(self) -> Self::Raw;
    fn raw_one(self) -> Self::Raw;
    fn raw_add(self, a: &Self::Raw, b: &Self::Raw) -> Self::Raw;
    fn raw_sub(self, a: &Self::Raw, b: &Self::Raw) -> Self::Raw;
    fn raw_mul(self, a: &Self::Raw, b: &Self::Raw) -> Self::Raw;
    fn raw_mul_assign(self, a: &mut Self::Raw, b: &Self::Raw);
    fn raw_square(self, a: &Self::Raw) -> Self::Raw;
    fn raw_square_assign(self, a: &mut Self::Raw, times: u32);
    fn raw_half(self, a: &Self::Raw) -> Self::Raw;
    /// Zero gives zero.
    fn raw_invert(self, a: &Self::Raw) -> Self::Raw;
    /// The representative below p.
    fn raw_canonical(self, a: &Self::Raw) -> Self::Raw;
    fn raw_is_zero(self, a: &Self::Raw) -> M;

    /// The element of Fp2 with this real and imaginary part.
    fn raw_join(self, real: &Self::Raw, imaginary: &Self::Raw) -> [Self::Raw; 2];
    /// Its real part for 0, and its imaginary part for 1.
    fn raw_part(self, a: &[Self::Raw; 2], part: usize) -> Self::Raw;
    fn raw_add2(self, a: &[Self::Raw; 2], b: &[Self::Raw; 2]) -> [Self::Raw; 2];
    fn raw_sub2(self, a: &[Self::Raw; 2], b: &[Self::Raw; 2]) -> [Self::Raw; 2];
    fn raw_sub2_into(self, out: &mut [Self::Raw; 2], a: &[Self::Raw; 2], b: &[Self::Raw; 2]);
    /// Negates the imaginary part where the mask is set.
    fn raw_conjugate_if(self, a: &mut [Self::Raw; 2], mask: M);
    /// A sum that only a product or a square may read.
    fn raw_unreduced_add2(self, a: &[Self::Raw; 2], b: &[Self::Raw; 2]) -> [Self::Raw; 2];
    /// A difference that only a product or a square may read.
    fn raw_unreduced_sub2(self, a: &[Self::Raw; 2], b: &[Self::Raw; 2]) -> [Self::Raw; 2];
    fn raw_mul2(self, a: &[Self::Raw; 2], b: &[Self::Raw; 2]) -> [Self::Raw; 2];
    fn raw_mul2_into(
        self,
        out: &mut [Self::Raw; 2],
        a: Option<&[Self::Raw; 2]>,
        b: &[Self::Raw; 2],
    );
    fn raw_square2(self, a: &[Self::Raw; 2]) -> [Self::Raw; 2];
    fn raw_square2_into(self, out: &mut [Self::Raw; 2], a: Option<&[Self::Raw; 2]>);
    /// Squares an element of norm 1 `times` times.
    fn raw_square_unitary_assign(self, a: &mut [Self::Raw; 2], times: u32);

    /// `b` where the mask is set, and `a` elsewhere.
    fn raw_select<const K: usize>(
        self,
        a: &[Self::Raw; K],
        b: &[Self::Raw; K],
        mask: M,
    ) -> [Self::Raw; K];
    /// See [`Fp2::gather`](crate::Fp2::gather).
    fn raw_gather<'t>(
        self,
        table: impl Iterator<Item = &'t [Self::Raw; 2]> + Clone,
        index: &PerLane<u32>,
    ) -> [Self::Raw; 2]
    where
        Self::Raw: 't;
    /// See [`Fp::position`](crate::Fp::position).
    fn raw_position<'t>(
        self,
        table: impl Iterator<Item = &'t Self::Raw>,
        len: usize,
        key: &Self::Raw,
    ) -> PerLane<u32>
    where
        Self::Raw: 't;
    /// Lane `lane`, which is public, copied to all.
    fn raw_broadcast(self, a: &[Self::Raw; 2], lane: usize) -> [Self::Raw; 2];
    /// The element whose lane j `write(j, words)` gives, in the form of a single lane.
    fn raw_pack(self, write: &dyn Fn(usize, &mut [u64])) -> Self::Raw;
    /// The words of an element, if this is a single lane.
    fn raw_words(a: &[Self::Raw; 2]) -> Option<&[u64]>;
    /// Writes one lane over zero words, in the form of a single lane.
    fn raw_unpack(self, a: &Self::Raw, lane: usize, words: &mut [u64]);
}
