//! One digit: the log in μ_B, by baby steps and giant steps.
//!
//! An element and its inverse share a trace, so the baby steps g^0, …, g^s stand for −s to s. For a
//! tabulated B they cover the group. Otherwise s is √B, and the element is multiplied by g^−(2s+1)
//! until it is among them: √B/2 times at most.

use alloc::vec::Vec;

use fp2::internal::{MAX_LANES, Mask, PerLane};
use fp2::{Field, Fp, Fp2, Lanes};
use ss_curve::internal::Table;
use subtle::ConditionallySelectable;
use weil::internal::{Torus, Unity};
use zeroize::{Zeroize, Zeroizing};
use zle_arith::internal::Timing;

use super::radix::Radix;

/// A signed digit in each lane.
#[derive(Clone, Copy, Debug)]
pub struct Digit<L: Lanes> {
    pub size: PerLane<u32>,
    pub is_negative: L::Mask,
}

impl<L: Lanes> Digit<L> {
    pub fn zero() -> Self {
        Self { size: [0; MAX_LANES], is_negative: L::Mask::from_bits(0) }
    }
}

impl<L: Lanes> Zeroize for Digit<L> {
    fn zeroize(&mut self) {
        self.size.zeroize();
        self.is_negative.overwrite(0);
    }
}

/// The steps for one generator g of μ_B.
#[derive(Clone, Debug)]
pub struct Leaves<L: Lanes> {
    /// B.
    order: u64,
    /// s + 1.
    count: usize,
    baby_steps: Table<L>,
    /// Their canonical traces.
    traces: Zeroizing<Vec<Fp<L>>>,
    /// g^−(2s+1).
    giant_step: Unity<L>,
    /// For a B that is too large for constant time: each trace's fingerprint and index, sorted.
    sorted: Vec<(u64, u32)>,
}

/// Appends `count` entries: 1, x, x², …, each `repeats` times.
#[inline(never)]
pub fn push_powers<F: Field>(
    torus: Torus<F>,
    x: &Unity<F>,
    repeats: usize,
    count: usize,
    entries: &mut Vec<Fp2<F>>,
) {
    let mut power = torus.one();
    for entry in 0..count {
        if entry == repeats {
            power = *x;
        } else if entry > 0 && entry.is_multiple_of(repeats) {
            torus.multiply(&mut power, x);
        }
        entries.push(power.0);
    }
}

impl<F: Field> Leaves<F> {
    pub fn new(torus: Torus<F>, generator: &Unity<F>, radix: &Radix) -> Self {
        let order = radix.base();
        let count = if radix.is_tabulated { order / 2 } else { order.isqrt() } as usize + 1;
        let mut baby_steps = Vec::with_capacity(count);
        push_powers(torus, generator, 1, count, &mut baby_steps);
        let mut step = Unity(baby_steps[count - 1]);
        torus.square(&mut step, 1);
        torus.multiply(&mut step, generator);
        let giant_step = torus.invert(&step);
        let mut leaves =
            Self::with_steps(torus, order, count, Table::new(count, baby_steps), giant_step);
        if order >> Timing::Constant.log_prime_bits() != 0 {
            leaves.sorted = sorted(&|index| leaves.traces[index].fingerprint(), count);
        }
        leaves
    }

    /// g^0 to g^s.
    pub fn baby_steps(&self) -> &[Fp2<F>] {
        self.baby_steps.row(0)
    }

    pub fn to_lanes<L: Lanes<Field = F>>(&self, torus: Torus<L>) -> Leaves<L> {
        let giant_step = Unity(Fp2::pack(torus.lanes, &|_| &self.giant_step.0));
        Leaves::with_steps(
            torus,
            self.order,
            self.count,
            self.baby_steps.to_lanes(torus.lanes),
            giant_step,
        )
    }
}

impl<L: Lanes> Leaves<L> {
    #[inline(never)]
    fn with_steps(
        torus: Torus<L>,
        order: u64,
        count: usize,
        baby_steps: Table<L>,
        giant_step: Unity<L>,
    ) -> Self {
        let traces = baby_steps.row(0).iter().map(|step| torus.trace(&Unity(*step)).canonical());
        Self {
            order,
            count,
            traces: Zeroizing::new(traces.collect()),
            baby_steps,
            giant_step,
            sorted: Vec::new(),
        }
    }

    /// The log of an element, of a size below B, and whether it has one.
    #[inline(never)]
    pub fn log(&self, torus: Torus<L>, element: &Unity<L>, timing: Timing) -> (Digit<L>, L::Mask) {
        let (mut digit, mut is_found) = self.baby_step(torus, element, timing);
        let (mut element, stride) = (*element, 2 * self.count - 1);
        // The first match is kept. Logs from B − s up matched as negative ones, so it is below B.
        for offset in (stride as u64..self.order).step_by(stride) {
            if timing == Timing::Variable && is_found.lane(0).into() {
                break;
            }
            torus.multiply(&mut element, &self.giant_step);
            let (near, matches) = self.baby_step(torus, &element, timing);
            for lane in 0..L::COUNT {
                let above = (offset as u32).wrapping_add(near.size[lane]);
                let below = (offset as u32).wrapping_sub(near.size[lane]);
                let size = u32::conditional_select(&above, &below, near.is_negative.lane(lane));
                digit.size[lane].conditional_assign(&size, (matches & !is_found).lane(lane));
            }
            (digit.is_negative, is_found) = (digit.is_negative & is_found, is_found | matches);
        }
        (digit, is_found)
    }

    /// The log of an element, and whether it is from −s to s.
    #[inline(never)]
    fn baby_step(
        &self,
        torus: Torus<L>,
        element: &Unity<L>,
        timing: Timing,
    ) -> (Digit<L>, L::Mask) {
        let trace = torus.trace(element);
        let size = if self.sorted.is_empty() {
            trace.position(&self.traces, self.count)
        } else {
            let is_match = |index: u32| self.traces[index as usize].equals(&trace).lane(0).into();
            [search_vartime(&self.sorted, trace.lane(0).fingerprint(), &is_match); MAX_LANES]
        };
        let step = Unity(self.baby_steps.read(0, &size, timing));
        let is_negative = !step.0.imaginary().equals(&element.0.imaginary());
        (Digit { size, is_negative }, torus.trace(&step).equals(&trace))
    }

    pub fn size(&self) -> usize {
        self.baby_steps.size()
            + size_of_val(self.traces.as_slice())
            + size_of_val(self.sorted.as_slice())
    }
}

fn sorted(fingerprint: &dyn Fn(usize) -> u64, count: usize) -> Vec<(u64, u32)> {
    let mut entries: Vec<_> = (0..count).map(fingerprint).zip(0..).collect();
    entries.sort_unstable();
    entries
}

/// The index that has this fingerprint and is a match, or zero.
fn search_vartime(sorted: &[(u64, u32)], fingerprint: u64, is_match: &dyn Fn(u32) -> bool) -> u32 {
    let from = sorted.partition_point(|entry| entry.0 < fingerprint);
    let candidates = sorted[from..].iter().take_while(|entry| entry.0 == fingerprint);
    candidates.map(|entry| entry.1).find(|&index| is_match(index)).unwrap_or(0)
}
