//! Rows of field elements that every lane shares.

use alloc::vec::Vec;
use core::fmt;

use fp2::internal::PerLane;
use fp2::{Field, Fp2, Lanes};
use zeroize::Zeroize;
use zle_arith::internal::Timing;

/// Rows of equal length. Several lanes hold consecutive entries side by side, not copies of one, so
/// a table takes about the same memory on any number of them. It is wiped when dropped.
#[derive(Clone)]
pub struct Table<L: Lanes> {
    blocks: Vec<Fp2<L>>,
    row_length: usize,
}

impl<F: Field> Table<F> {
    /// The entries, cut into rows.
    pub fn new(row_length: usize, entries: Vec<Fp2<F>>) -> Self {
        Self { blocks: entries, row_length }
    }

    /// The same table for other lanes.
    #[inline(never)]
    pub fn to_lanes<L: Lanes<Field = F>>(&self, lanes: L) -> Table<L> {
        // Growing would leave copies behind that nothing wipes.
        let rows = self.blocks.chunks(self.row_length);
        let mut blocks = Vec::with_capacity(rows.len() * self.row_length.div_ceil(L::COUNT));
        for row in rows {
            for group in row.chunks(L::COUNT) {
                blocks.push(Fp2::pack(lanes, &|j| &group[j.min(group.len() - 1)]));
            }
        }
        Table { blocks, row_length: self.row_length }
    }
}

impl<L: Lanes> Table<L> {
    /// The blocks of one row.
    #[inline]
    pub fn row(&self, row: usize) -> &[Fp2<L>] {
        let length = self.row_length.div_ceil(L::COUNT);
        &self.blocks[row * length..][..length]
    }

    /// A row's entry at an index for each lane, which in constant time reads the whole row.
    #[inline(never)]
    pub fn read(&self, row: usize, index: &PerLane<u32>, timing: Timing) -> Fp2<L> {
        match timing {
            Timing::Constant => Fp2::gather(self.blocks[0].field(), self.row(row).iter(), index),
            Timing::Variable => self.get(row, index[0] as usize),
        }
    }

    /// A row's entry at a public index, in every lane.
    #[inline]
    pub fn get(&self, row: usize, index: usize) -> Fp2<L> {
        self.row(row)[index / L::COUNT].broadcast(index % L::COUNT)
    }

    /// The memory that the entries take, in bytes.
    pub fn size(&self) -> usize {
        size_of_val(self.blocks.as_slice())
    }
}

impl<L: Lanes> Drop for Table<L> {
    #[inline(never)]
    fn drop(&mut self) {
        self.blocks.iter_mut().for_each(Zeroize::zeroize);
    }
}

impl<L: Lanes> fmt::Debug for Table<L> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Table").field("bytes", &self.size()).finish_non_exhaustive()
    }
}
