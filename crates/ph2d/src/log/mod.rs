//! Pohlig–Hellman in μ_(ℓ^e), in e·log e operations.
//!
//! Write h = g^x, and x = Σ x_j·B^j in n signed digits to the base B = ℓ^w ([`radix`]). If a power
//! h′ of h has only some run of those digits, at the top of its log, then raising it to B^k pushes the
//! upper k of them out, and leaves the lower ones at the top. So find those first, divide them out of
//! h′, and go on to the upper ones. A run of one digit is a log in μ_B ([`leaves`]), and where each
//! longer run is cut is chosen for the least cost, by an optimal strategy.
//!
//! Dividing out a digit takes a table entry: row m holds the powers of g^(B^m / ℓ^pad).
//!
//! A power of an element of low order is 1, and CPUs draw less power on such data and run a shade faster. So in
//! constant time the element is first divided by g^c, for a fixed c with no zero digit.
//!
//! SIKE's key compression takes its logs so (<https://github.com/microsoft/PQCrypto-SIDH>).

mod leaves;
pub mod radix;

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use fp2::internal::{MAX_LANES, Mask, PerLane};
use fp2::{Field, Fp2, Lanes};
use ss_curve::internal::Table;
use subtle::Choice;
use weil::internal::{Torus, Unity};
use zeroize::Zeroizing;
use zle_arith::internal::{Integer, PrimePower, Timing};

use self::leaves::{Digit, Leaves, push_powers};
use self::radix::{Radix, Usage};

/// The tables for logs to one generator of μ_(ℓ^e).
#[derive(Clone, Debug)]
pub struct Logs<L: Lanes> {
    pub torus: Torus<L>,
    radix: Radix,
    /// Each row's powers from 0 to B/2, or if they are not tabulated from 0 to 1.
    rows: Table<L>,
    leaves: Leaves<L>,
    /// g^−c and c.
    offset: (Unity<L>, Integer),
}

impl<F: Field> Logs<F> {
    /// The tables for a `generator` of order `power`. Below 2^16, they do not leak it.
    #[inline(never)]
    pub fn new(torus: Torus<F>, power: PrimePower, generator: &Unity<F>, usage: Usage) -> Self {
        let radix = Radix::new(power, size_of::<F::Uint>(), usage);
        let entries = if radix.is_tabulated { radix.base() as usize / 2 + 1 } else { 2 };
        let (mut rows, mut row_base) = (Vec::with_capacity(radix.count * entries), *generator);
        // In row 0 only the multiples of ℓ^pad are digits, and the entries between them are filler.
        push_powers(torus, generator, power.prime.pow(radix.pad) as usize, entries, &mut rows);
        for row in 1..radix.count {
            let times = if row == 1 { radix.width - radix.pad } else { radix.width };
            torus.raise_repeatedly(&mut row_base, power.prime, times);
            push_powers(torus, &row_base, 1, entries, &mut rows);
        }
        let (rows, leaves) = (Table::new(entries, rows), Leaves::new(torus, &row_base, &radix));
        let mut logs = Self { torus, rows, leaves, radix, offset: (torus.one(), 0.into()) };
        // A few logs are to a generator that may be secret, in a group so small that any data may be 1.
        if matches!(usage, Usage::ManyLogs) {
            let (mut offset, digit) =
                (torus.one(), |j| (logs.radix.offset_digit(j), Choice::from(0)));
            for (row, (size, is_negative)) in (0..logs.radix.count).map(digit).enumerate() {
                logs.divide_out(
                    &mut offset,
                    row,
                    &Digit { size: [size; MAX_LANES], is_negative },
                    Timing::Variable,
                );
            }
            logs.offset = (offset, logs.radix.assemble(&digit, &0.into()));
        }
        logs
    }

    pub fn to_lanes<L: Lanes<Field = F>>(&self, lanes: L) -> Logs<L> {
        let torus = Torus { lanes, sign: self.torus.sign };
        let (rows, leaves) = (self.rows.to_lanes(lanes), self.leaves.to_lanes(torus));
        let offset = (Unity(Fp2::pack(lanes, &|_| &self.offset.0.0)), self.offset.1.clone());
        Logs { torus, radix: self.radix.clone(), rows, leaves, offset }
    }
}

impl<L: Lanes> Logs<L> {
    /// The log of an element of μ_M in each lane, and whether it has one of the expected size: its
    /// order must divide ℓ^`order_exponent`, which is public. A smaller one has fewer digits to find.
    #[inline(never)]
    pub fn log(
        &self,
        element: &Unity<L>,
        order_exponent: u32,
        timing: Timing,
    ) -> (Vec<Integer>, L::Mask) {
        let mut digits = Zeroizing::new(vec![Digit::zero(); self.radix.count]);
        let run = self.radix.zero_digits(order_exponent)..self.radix.count;
        let (mut element, mut offset) = (*element, &Integer::from(0));
        if timing == Timing::Constant && run.start == 0 {
            self.torus.multiply(&mut element, &self.offset.0);
            offset = &self.offset.1;
        }
        let exists = self.find_run(element, run, &mut digits, timing);
        let mut logs = Vec::with_capacity(L::COUNT);
        for lane in 0..L::COUNT {
            logs.push(
                self.radix.assemble(
                    &|j| (digits[j].size[lane], digits[j].is_negative.lane(lane)),
                    offset,
                ),
            );
        }
        (logs, exists)
    }

    /// Finds the digits in `run`, given the element whose log has those at its top and no others.
    /// Returns whether it has a log: if the lowest digit exists then all do, so the last one tells.
    fn find_run(
        &self,
        mut element: Unity<L>,
        mut run: Range<usize>,
        digits: &mut [Digit<L>],
        timing: Timing,
    ) -> L::Mask {
        let (radix, first_row) = (&self.radix, digits.len() - run.end);
        while run.len() > 1 {
            let lower = run.start..run.start + radix.cuts[run.len()];
            let (mut power, upper_digits) = (element, (run.end - lower.end) as u32);
            self.torus.raise_repeatedly(&mut power, radix.power.prime, radix.width * upper_digits);
            self.find_run(power, lower.clone(), digits, timing);
            for position in lower.clone() {
                self.divide_out(&mut element, first_row + position, &digits[position], timing);
            }
            run.start = lower.end;
        }
        let is_found;
        (digits[run.start], is_found) = self.leaves.log(self.torus, &element, timing);
        is_found
    }

    /// Divides an element by a row's base to the power `digit`.
    #[inline(never)]
    fn divide_out(&self, element: &mut Unity<L>, row: usize, digit: &Digit<L>, timing: Timing) {
        let mut divide = |power: &mut Unity<L>| {
            self.torus.invert_if(power, !digit.is_negative);
            self.torus.multiply(element, power);
        };
        match self.radix.is_tabulated {
            true => divide(&mut Unity(self.rows.read(row, &digit.size, timing))),
            false => divide(&mut Unity(self.power(&self.rows.get(row, 1), &digit.size))),
        }
    }

    /// `base` to a secret power below ℓ, by squaring and multiplying.
    #[inline(never)]
    fn power(&self, base: &Fp2<L>, exponents: &PerLane<u32>) -> Fp2<L> {
        let (one, mut power) = (self.torus.one(), self.torus.one());
        for bit in (0..=self.radix.power.prime.ilog2()).rev() {
            let is_set = L::Mask::from_fn(L::COUNT, |lane| (exponents[lane] >> bit) as u8);
            self.torus.square(&mut power, 1);
            self.torus.multiply(&mut power, &Unity(Fp2::select(&one.0, base, is_set)));
        }
        power.0
    }

    /// The memory that the tables take, in bytes.
    pub fn size(&self) -> usize {
        self.rows.size() + self.leaves.size()
    }
}
