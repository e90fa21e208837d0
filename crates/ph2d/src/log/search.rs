//! The order in which a log's digits are found, whatever form its elements have.

use core::ops::Range;

use super::radix::Radix;

/// What finding digits takes, in plain or in [packed](super::packed) form.
pub trait Steps {
    type Element: Copy;
    type Digit;

    /// Raises an element to the power ℓ^`times`.
    fn raise(&mut self, element: &mut Self::Element, times: u32);

    /// Divides it by the base of each row from `first_row` on, to the power of that row's digit.
    fn divide_out(&mut self, element: &mut Self::Element, first_row: usize, digits: &[Self::Digit]);

    /// Its log in μ_B. The element may be spoilt.
    fn leaf(&mut self, element: &mut Self::Element) -> Self::Digit;
}

/// Finds the digits in `run`, given the element whose log has those at its top and no others.
pub fn find_run<S: Steps>(
    steps: &mut S,
    radix: &Radix,
    element: &mut S::Element,
    mut run: Range<usize>,
    digits: &mut [S::Digit],
) {
    let first_row = digits.len() - run.end;
    while run.len() > 1 {
        let lower = run.start..run.start + radix.cuts[run.len()];
        let mut power = *element;
        steps.raise(&mut power, radix.width * (run.end - lower.end) as u32);
        find_run(steps, radix, &mut power, lower.clone(), digits);
        steps.divide_out(element, first_row + lower.start, &digits[lower.clone()]);
        run.start = lower.end;
    }
    digits[run.start] = steps.leaf(element);
}
