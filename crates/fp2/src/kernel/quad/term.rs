//! The operands of the kernels: signed choices among the four elements of a quad.

use crate::kernel::simd::{Block, Simd52};

/// What one place of a [`Pattern`] takes.
#[derive(Clone, Copy, Debug)]
pub enum Pick {
    /// Zero.
    Nothing,
    /// The element at this place, below 4.
    Plus(usize),
    /// Its opposite.
    Minus(usize),
}

/// Four [`Pick`]s as vectors: for each lane its source, and whether to complement it and to keep it.
#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    source: Block,
    complement: Block,
    keep: Block,
}

impl Pattern {
    /// The pattern that moves whole elements.
    #[must_use]
    pub const fn new(picks: [Pick; 4]) -> Self {
        let mut lanes = [Pick::Nothing; 8];
        let mut lane = 0;
        while lane < 8 {
            lanes[lane] = match picks[lane / 2] {
                Pick::Nothing => Pick::Nothing,
                Pick::Plus(place) => Pick::Plus(2 * place + lane % 2),
                Pick::Minus(place) => Pick::Minus(2 * place + lane % 2),
            };
            lane += 1;
        }
        Self::of_lanes(lanes)
    }

    /// The pattern whose picks are of single lanes.
    pub(super) const fn of_lanes(picks: [Pick; 8]) -> Self {
        let mut pattern = Self { source: Block::ZERO, complement: Block::ZERO, keep: Block::ZERO };
        let mut lane = 0;
        while lane < 8 {
            if let Pick::Plus(source) | Pick::Minus(source) = picks[lane] {
                assert!(source < 8, "a quad has four places");
                pattern.source.0[lane] = source as u64;
                pattern.keep.0[lane] = u64::MAX;
            }
            if let Pick::Minus(_) = picks[lane] {
                pattern.complement.0[lane] = u64::MAX;
            }
            lane += 1;
        }
        pattern
    }

    #[inline(always)]
    pub(super) fn load<S: Simd52>(&self, simd: S) -> Shuffle<S> {
        Shuffle {
            simd,
            source: simd.load(&[self.source], 0),
            complement: simd.mask(&self.complement),
            keep: simd.mask(&self.keep),
        }
    }
}

/// A [`Pattern`] in registers.
#[derive(Clone, Copy)]
pub(super) struct Shuffle<S: Simd52> {
    simd: S,
    pub source: S::Vector,
    /// −1 in the lanes that are negated. A complement is an opposite plus that.
    pub complement: S::Vector,
    keep: S::Vector,
}

impl<S: Simd52> Shuffle<S> {
    /// The pattern's picks, with complements in place of opposites.
    #[inline(always)]
    pub fn complemented(self, column: S::Vector) -> S::Vector {
        let simd = self.simd;
        simd.and(simd.xor(simd.permute(column, self.source), self.complement), self.keep)
    }

    #[inline(always)]
    pub fn apply(self, column: S::Vector) -> S::Vector {
        self.simd.sub(self.complemented(column), self.complement)
    }
}

/// A [`Pattern`] of one quad. The operand of a kernel is a sum of these.
#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    pub(crate) columns: &'a [Block],
    pub(crate) pattern: &'a Pattern,
    /// The secret that is xored to each lane's source: 0, or 4 to exchange the halves of the quad.
    pub(crate) exchange: u64,
    /// Of what may be read at each place.
    pub(crate) weights: [u8; 4],
}

impl Term<'_> {
    /// The weight of what it picks for one place.
    pub(crate) fn weight(&self, place: usize) -> u8 {
        let Pattern { source, keep, .. } = self.pattern;
        self.weights[source.0[2 * place] as usize / 2] & keep.0[2 * place] as u8
    }
}

/// Writes the sum of some terms, column by column.
#[inline(always)]
pub(super) fn sum<S: Simd52>(simd: S, out: &mut [Block], terms: &[Term<'_>]) {
    let mut ones = simd.splat(0);
    for term in terms {
        ones = simd.sub(ones, term.pattern.load(simd).complement);
    }
    for j in 0..out.len() {
        simd.store(out, j, ones);
    }
    for term in terms {
        let columns = &term.columns[..out.len()];
        let mut shuffle = term.pattern.load(simd);
        shuffle.source = simd.xor(shuffle.source, simd.splat(term.exchange));
        for j in 0..out.len() {
            let picked = shuffle.complemented(simd.load(columns, j));
            simd.store(out, j, simd.add(simd.load(out, j), picked));
        }
    }
}

/// Copies columns by vector moves, where `copy_from_slice` would call `memcpy`.
#[inline(always)]
pub(super) fn copy<S: Simd52>(simd: S, to: &mut [Block], from: &[Block]) {
    for j in 0..from.len() {
        simd.store(to, j, simd.load(from, j));
    }
}
