//! Up to four logs at once, each at its own place of a [`Quad`]. This is for tabulated digits in μ_(p+1).
//!
//! A digit is kept as the *code* of its table entry: twice its size, plus 1 if it is negative.

use alloc::vec::Vec;

use fp2::internal::{Block, Quad, Quads};
use fp2::{Field, Fp2, terms};
use ss_curve::internal::Table;
use subtle::Choice;

use super::search::Steps;

/// The rows and the baby steps in the lanes' form. They are powers of a public generator.
#[derive(Clone, Debug)]
pub struct Tables {
    /// The baby steps, and then each row.
    columns: Vec<Block>,
    /// B/2 + 1 of them are in each.
    entries: usize,
    row_length: usize,
}

impl Tables {
    /// A copy of `count` rows and of the baby steps.
    #[inline(never)]
    pub fn new<F: Field>(
        quads: Quads<F>,
        rows: &Table<F>,
        count: usize,
        baby_steps: &[Fp2<F>],
    ) -> Self {
        let entries = baby_steps.len();
        let row_length = entries.div_ceil(4) * quads.columns();
        let mut columns = Vec::with_capacity((count + 1) * row_length);
        for row in [baby_steps].into_iter().chain((0..count).map(|row| rows.row(row))) {
            for group in row.chunks(4) {
                let group = [0, 1, 2, 3].map(|place| &group[place.min(group.len() - 1)]);
                columns.extend_from_slice(quads.pack(&group).canonical_columns());
            }
        }
        Self { columns, entries, row_length }
    }

    /// The memory that they take, in bytes.
    pub fn size(&self) -> usize {
        size_of_val(self.columns.as_slice())
    }
}

/// The [`Steps`] of some logs.
pub struct Packed<'t, F: Field> {
    tables: &'t Tables,
    prime: u64,
    /// Whether only two places are in use, whose products take half the time.
    is_pair: bool,
    /// For each place, 1 while all its digits have existed.
    exist: [u32; 4],
    scratch: [Quad<F>; 2],
}

impl<'t, F: Field> Packed<'t, F> {
    /// For `count` logs at the prime ℓ.
    pub fn new(quads: Quads<F>, tables: &'t Tables, prime: u64, count: usize) -> Self {
        Self { tables, prime, is_pair: count <= 2, exist: [1; 4], scratch: [quads.zero(); 2] }
    }

    /// Whether the element at a place had a log.
    pub fn exists(&self, place: usize) -> Choice {
        Choice::from(self.exist[place] as u8)
    }
}

/// Whether `count` logs are faster in a quad than one after the other. A single one is only at a short run-time
/// prime: a named prime has a faster square of its own, and a long one has the lanes for each product.
pub fn pays<F: Field>(quads: Quads<F>, count: usize) -> bool {
    count > 1 || F::NAMED.is_none() && quads.columns() <= 20
}

/// The size of a digit, and whether it is negative.
pub fn decode(code: u32) -> (u32, Choice) {
    (code >> 1, Choice::from(code as u8 & 1))
}

fn set_product<F: Field>(out: &mut Quad<F>, a: &Quad<F>, b: &Quad<F>, is_pair: bool) {
    let (a, b) = (terms![a[0, 1, 2, 3]], terms![b[0, 1, 2, 3]]);
    if is_pair { out.set_two_products(a, b) } else { out.set_products(a, b) }
}

impl<F: Field> Steps for Packed<'_, F> {
    type Element = Quad<F>;
    type Digit = [u32; 4];

    #[inline(never)]
    fn raise(&mut self, element: &mut Quad<F>, times: u32) {
        if self.prime == 2 {
            return element.square_assign(times);
        }
        let [base, square] = &mut self.scratch;
        for _ in 0..times {
            base.set_sum(terms![element[0, 1, 2, 3]]);
            for position in (0..self.prime.ilog2()).rev() {
                if self.prime >> position & 1 == 0 {
                    element.square_assign(1);
                    continue;
                }
                square.set_squares(terms![element[0, 1, 2, 3]]);
                set_product(element, square, base, self.is_pair);
            }
        }
    }

    #[inline(never)]
    fn divide_out(&mut self, element: &mut Quad<F>, first_row: usize, digits: &[[u32; 4]]) {
        let Tables { columns, row_length, .. } = self.tables;
        let [entry, spare] = &mut self.scratch;
        if digits.len() % 2 == 1 {
            spare.set_sum(terms![element[0, 1, 2, 3]]);
        }
        // The products alternate between two quads, and the last lands in the element.
        let (mut from, mut to) =
            if digits.len() % 2 == 1 { (spare, element) } else { (element, spare) };
        for (row, codes) in columns.chunks(*row_length).skip(first_row + 1).zip(digits) {
            // The inverse of an entry is its conjugate.
            entry.set_entries(row, &codes.map(|code| code ^ 1));
            set_product(to, from, entry, self.is_pair);
            (from, to) = (to, from);
        }
    }

    #[inline(never)]
    fn leaf(&mut self, element: &mut Quad<F>) -> [u32; 4] {
        let mut codes = element.codes_in(&self.tables.columns, self.tables.entries);
        for (code, exists) in codes.iter_mut().zip(&mut self.exist) {
            let is_found = !*code >> 31;
            *exists &= is_found;
            *code &= is_found.wrapping_neg();
        }
        codes
    }
}
