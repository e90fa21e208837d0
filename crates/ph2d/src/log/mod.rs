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
mod packed;
pub mod radix;
mod search;

use alloc::vec;
use alloc::vec::Vec;

use fp2::internal::{MAX_LANES, Mask, PerLane, Quads};
use fp2::{Field, Fp2, Lanes};
use ss_curve::internal::{Sign, Table};
use subtle::Choice;
use weil::internal::{Torus, Unity};
use zeroize::Zeroizing;
use zle_arith::internal::{Integer, PrimePower, Timing};

use self::leaves::{Digit, Leaves, push_powers};
use self::packed::Packed;
use self::radix::{Radix, Usage};
use self::search::{Steps, find_run};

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
    /// For one lane, if the back end had quads when the tables were made.
    packed: Option<packed::Tables>,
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
        let mut logs =
            Self { torus, rows, leaves, radix, offset: (torus.one(), 0.into()), packed: None };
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
            logs.packed = Quads::of(torus.lanes)
                .filter(|_| torus.sign == Sign::Plus && logs.radix.is_tabulated)
                .map(|quads| {
                    packed::Tables::new(
                        quads,
                        &logs.rows,
                        logs.radix.count,
                        logs.leaves.baby_steps(),
                    )
                });
        }
        logs
    }

    pub fn to_lanes<L: Lanes<Field = F>>(&self, lanes: L) -> Logs<L> {
        let torus = Torus { lanes, sign: self.torus.sign };
        let (rows, leaves) = (self.rows.to_lanes(lanes), self.leaves.to_lanes(torus));
        let offset = (Unity(Fp2::pack(lanes, &|_| &self.offset.0.0)), self.offset.1.clone());
        Logs { torus, radix: self.radix.clone(), rows, leaves, offset, packed: None }
    }
}

impl<L: Lanes> Logs<L> {
    /// The logs of up to four elements of μ_M, a lane after the other for each, and whether all have one of the
    /// expected size: their orders must divide ℓ^`order_exponent`, which is public. A smaller one has fewer
    /// digits to find.
    #[inline(never)]
    pub fn log(
        &self,
        elements: &[Unity<L>],
        order_exponent: u32,
        timing: Timing,
    ) -> (Vec<Integer>, L::Mask) {
        let radix = &self.radix;
        let run = radix.zero_digits(order_exponent)..radix.count;
        let is_offset = timing == Timing::Constant && run.start == 0;
        let offset = if is_offset { &self.offset.1 } else { &Integer::from(0) };
        let shifted = |index: usize| {
            let mut element = elements[index];
            if is_offset {
                self.torus.multiply(&mut element, &self.offset.0);
            }
            element
        };
        let mut logs = Vec::with_capacity(elements.len() * L::COUNT);
        let mut exist = L::Mask::from_bits(u8::MAX);

        if const { L::COUNT == 1 }
            && let Some(tables) = &self.packed
            && let Some(quads) = Quads::of(self.torus.lanes)
            && packed::pays(quads, elements.len())
        {
            let all = [0, 1, 2, 3].map(|place| shifted(place.min(elements.len() - 1)).0);
            let mut steps = Packed::new(quads, tables, radix.power.prime, elements.len());
            let mut digits = Zeroizing::new(vec![[0; 4]; radix.count]);
            find_run(&mut steps, radix, &mut quads.pack(&all.each_ref()), run, &mut digits);
            for place in 0..elements.len() {
                logs.push(radix.assemble(&|j| packed::decode(digits[j][place]), offset));
                exist = exist & L::Mask::from_bits(steps.exists(place).unwrap_u8());
            }
            return (logs, exist);
        }

        let mut steps = Plain { logs: self, timing, exists: exist };
        let mut digits = Zeroizing::new(vec![Digit::zero(); radix.count]);
        for index in 0..elements.len() {
            find_run(&mut steps, radix, &mut shifted(index), run.clone(), &mut digits);
            for lane in 0..L::COUNT {
                let digit = |j: usize| (digits[j].size[lane], digits[j].is_negative.lane(lane));
                logs.push(radix.assemble(&digit, offset));
            }
            exist = exist & steps.exists;
        }
        // As spare room they are wiped as bytes, with their padding, which holds what was on the stack.
        digits.clear();
        (logs, exist)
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
        self.rows.size() + self.leaves.size() + self.packed.as_ref().map_or(0, packed::Tables::size)
    }
}

/// The [`Steps`] of one log in each lane.
struct Plain<'l, L: Lanes> {
    logs: &'l Logs<L>,
    timing: Timing,
    /// Whether the last digit existed. If the lowest does then all do, and otherwise the last does not.
    exists: L::Mask,
}

impl<L: Lanes> Steps for Plain<'_, L> {
    type Element = Unity<L>;
    type Digit = Digit<L>;

    fn raise(&mut self, element: &mut Unity<L>, times: u32) {
        self.logs.torus.raise_repeatedly(element, self.logs.radix.power.prime, times);
    }

    fn divide_out(&mut self, element: &mut Unity<L>, first_row: usize, digits: &[Digit<L>]) {
        for (row, digit) in (first_row..).zip(digits) {
            self.logs.divide_out(element, row, digit, self.timing);
        }
    }

    fn leaf(&mut self, element: &mut Unity<L>) -> Digit<L> {
        let digit;
        (digit, self.exists) = self.logs.leaves.log(self.logs.torus, element, self.timing);
        digit
    }
}
