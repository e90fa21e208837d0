//! Miller's loop with its lines stored: the Tate pairing of a fixed point, at 2M + 1S a bit.
//!
//! A step from T goes to the *third* point of its line, −2T or −(T ± P), and not to the sum. No
//! vertical line is then needed, except at the end and for −P. Instead the signs alternate: with
//! T = σ·jP, the function h has the divisor j(P) − σ(T) − (j − σ)(O), and each line enters h to the
//! power σ that it starts from. At j = n this is f_(n,P).
//!
//! For M = p + 1, the final exponent makes an inverse the same as a conjugate, so one product does.
//!
//! SIKE's key compression stores its lines too (<https://github.com/microsoft/PQCrypto-SIDH>), and
//! <https://arxiv.org/abs/1103.0337> has a loop without vertical lines.

use alloc::vec;
use alloc::vec::Vec;

use fp2::internal::{Quads, Unreduced};
use fp2::{Field, Fp2, Lanes};
use ss_curve::internal::{Affine, Jacobian, Ratio, Sign, Table};
use zle_arith::public;

use crate::torus::{Torus, Unity};

mod packed;

pub use self::packed::PackedLines;

/// One factor of the function.
#[derive(Clone, Copy, Debug)]
struct Step {
    /// The index, in the chain of points T, of the one that its line goes through.
    from: u32,
    /// Whether the line is a tangent, before which the function is squared.
    squares_first: bool,
    is_vertical: bool,
    is_inverted: bool,
}

/// What a link of the chain adds to T.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Addend {
    Itself,
    Point,
    Opposite,
}

/// The chain and the factors for an order n, from its non-adjacent form.
fn schedule(order: &[u64]) -> (Vec<Addend>, Vec<Step>) {
    let (mut links, mut steps, mut is_negated) = (Vec::new(), Vec::new(), false);
    let digits = public::non_adjacent_form(order);
    for digit in
        digits.into_iter().flat_map(|digit| [Some(0), (digit != 0).then_some(digit)]).flatten()
    {
        let addend = match digit {
            0 => Addend::Itself,
            _ if (digit < 0) == is_negated => Addend::Point,
            _ => Addend::Opposite,
        };
        if addend == Addend::Opposite {
            steps.push(Step {
                from: 0,
                squares_first: false,
                is_vertical: true,
                is_inverted: !is_negated,
            });
        }
        let from = links.len() as u32;
        steps.push(Step {
            from,
            squares_first: digit == 0,
            is_vertical: false,
            is_inverted: is_negated,
        });
        links.push(addend);
        is_negated = !is_negated;
    }
    // The last line ends at O.
    if let Some(last) = steps.last_mut() {
        last.is_vertical = true;
    }
    (links, steps)
}

/// The lines of a public point of order exactly n.
#[derive(Clone, Debug)]
pub struct Lines<L: Lanes> {
    steps: Vec<Step>,
    /// λ and c of each line y − λx − c, or x − c; conjugated if the step uses conjugates.
    coefficients: Table<L>,
}

impl<F: Field> Lines<F> {
    /// The lines of `point`, whose order is `order` > 1, on y² = x³ + ax + b.
    #[inline(never)]
    pub fn new(a: &Fp2<F>, sign: Sign, point: &Affine<F>, order: &[u64]) -> Self {
        let (links, steps) = schedule(order);
        let (mut chain, mut last) = (Vec::with_capacity(links.len() + 1), Jacobian::from(point));
        for addend in links {
            chain.push(last);
            match addend {
                Addend::Itself => last.double_assign(a, 1),
                Addend::Point => last = last.add_affine(a, point),
                Addend::Opposite => last = last.add_affine(a, &point.negate_if(1.into())),
            }
            last = last.negate();
        }
        chain.push(last);
        let mut points = vec![*point; chain.len()];
        Jacobian::all_to_affine(&chain, &mut points);

        let (mut rises, mut runs) = (vec![*a; points.len() - 1], vec![*a; points.len() - 1]);
        for (k, pair) in points.windows(2).enumerate() {
            (rises[k], runs[k]) = slope(a, &pair[0], &pair[1]);
        }
        Fp2::invert_all_or_zero(&mut runs);
        let mut coefficients = Vec::with_capacity(2 * steps.len());
        for step in &steps {
            let from = step.from as usize;
            let (Affine { x, y, .. }, slope) = (&points[from], &rises[from] * &runs[from]);
            let constant = if step.is_vertical { x } else { &(y - &(&slope * x)) };
            for coefficient in [&slope, constant] {
                let conjugates = step.is_inverted && sign == Sign::Plus;
                coefficients.push(if conjugates { coefficient.conjugate() } else { *coefficient });
            }
        }
        Self { coefficients: Table::new(coefficients.len(), coefficients), steps }
    }

    /// The same lines for other lanes.
    pub fn to_lanes<L: Lanes<Field = F>>(&self, lanes: L) -> Lines<L> {
        Lines { steps: self.steps.clone(), coefficients: self.coefficients.to_lanes(lanes) }
    }
}

impl<L: Lanes> Lines<L> {
    /// The reduced Tate pairings with `q` of one or two fixed points, of order n = M/`cofactor`. A `packed` copy of
    /// two points' lines takes their place while the back end has quads.
    #[inline(never)]
    pub fn tate(
        lines: &[Self],
        packed: Option<&PackedLines>,
        torus: Torus<L>,
        q: &Affine<L>,
        cofactor: &[u64],
    ) -> [Unity<L>; 2] {
        // For each point the numerator and the denominator, or the one product that stands for both.
        let mut products = [[Fp2::one(torus.lanes); 2]; 2];
        if const { L::COUNT == 1 }
            && let (Some(packed), Some(quads)) = (packed, Quads::of(torus.lanes))
        {
            [products[0][0], products[1][0]] = packed.run(quads, &lines[0].steps, q);
        } else {
            let (points, used) = match torus.sign {
                Sign::Plus => ([[q.x, q.y], [q.x.conjugate(), q.y.conjugate()]], 1),
                Sign::Minus => ([[q.x, q.y]; 2], 2),
            };
            for (lines, products) in lines.iter().zip(&mut products) {
                lines.run(&points, &mut products[..used]);
            }
        }

        // A line vanishes only at multiples of P, which pair to 1.
        let ratio =
            |[n, d]: &[Fp2<L>; 2]| Ratio::or_one(n, d, n.is_zero() | d.is_zero() | q.is_identity);
        let mut values = torus.project(&[ratio(&products[0]), ratio(&products[1])]);
        for value in &mut values[..lines.len()] {
            torus.raise(value, cofactor);
        }
        values
    }

    /// The steps, at the first of the `points`, or if they are inverted at the second.
    #[inline(never)]
    fn run(&self, points: &[[Fp2<L>; 2]; 2], products: &mut [Fp2<L>]) {
        for (index, &step) in self.steps.iter().enumerate() {
            let slope = self.coefficients.get(0, 2 * index);
            let constant = self.coefficients.get(0, 2 * index + 1);
            apply(step, [&slope, &constant], points, products);
        }
    }

    /// The memory that the lines take, in bytes.
    pub fn size(&self) -> usize {
        self.coefficients.size() + size_of_val(self.steps.as_slice())
    }
}

#[inline(never)]
fn apply<L: Lanes>(
    step: Step,
    [slope, constant]: [&Fp2<L>; 2],
    points: &[[Fp2<L>; 2]; 2],
    products: &mut [Fp2<L>],
) {
    let [x, y] = &points[usize::from(step.is_inverted)];
    let side = usize::from(step.is_inverted).min(products.len() - 1);
    if step.is_vertical {
        return multiply(products, step, side, &x.minus(constant));
    }
    let shifted = y - constant;
    let sloped = x * slope;
    multiply(products, step, side, &shifted.minus(&sloped));
}

#[inline(always)]
fn multiply<L: Lanes>(products: &mut [Fp2<L>], step: Step, side: usize, line: &Unreduced<L>) {
    if step.squares_first {
        products.iter_mut().for_each(|product| product.square_assign(1));
    }
    line.scale(&mut products[side]);
}

/// The rise and the run of the line through two public points of a chain.
fn slope<F: Field>(a: &Fp2<F>, from: &Affine<F>, to: &Affine<F>) -> (Fp2<F>, Fp2<F>) {
    let run = &to.x - &from.x;
    if run.is_zero().into() {
        let xx = from.x * from.x;
        (xx + xx + xx + a, from.y + from.y)
    } else {
        (&to.y - &from.y, run)
    }
}
