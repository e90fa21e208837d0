//! A random point R in each lane, which is added to K on the way to coordinates and to the answer on the way back.
//!
//! The pairing of a point of low order soon becomes 1 when it is squared, and some CPUs run vectors of constant
//! data a shade faster than others. With R the lanes see only uniformly random points, whatever the problem.

use fp2::{Field, Lanes};
use ph2d::internal::{LaneBasis, Located, Scope};
use rand_core::Rng;
use ss_curve::internal::{Affine, Jacobian};
use zeroize::Zeroizing;
use zle_arith::internal::Timing;

pub(crate) struct Blinding<L: Lanes> {
    point: Affine<L>,
    rows: Zeroizing<alloc::vec::Vec<[<L::Field as Field>::Uint; 2]>>,
}

impl<L: Lanes> Blinding<L> {
    #[inline(never)]
    pub fn new(known: &LaneBasis<L>, rng: &mut dyn Rng) -> Self {
        let mut random = || known.ring().random(rng).value();
        let rows: Zeroizing<alloc::vec::Vec<_>> =
            Zeroizing::new((0..L::COUNT).map(|_| [random(), random()]).collect());
        Self { point: known.combine(&rows, Timing::Constant).to_affine(), rows }
    }

    #[inline(never)]
    pub fn locate(&self, known: &LaneBasis<L>, point: &Affine<L>, scope: Scope) -> Located<L> {
        let mut located = known.locate(&point.add(known.short_a(), &self.point), scope);
        self.subtract_from(known, &mut located);
        located
    }

    #[inline(never)]
    pub fn point_at(&self, known: &LaneBasis<L>, located: &mut Located<L>) -> Jacobian<L> {
        self.subtract_from(known, located);
        known.point_at(located).add_affine(known.short_a(), &self.point)
    }

    fn subtract_from(&self, known: &LaneBasis<L>, located: &mut Located<L>) {
        for (entry, own) in located.rows.as_flattened_mut().iter_mut().zip(self.rows.as_flattened())
        {
            *entry = (known.ring().residue(entry) - known.ring().residue(own)).value();
        }
    }
}
