//! The paper's steps, from the library's types into the request's notation.

use root_extract::Extractor;
use root_extract::fp2::Field;

use super::opened::Opened;
use crate::factor::PrimePower;
use crate::integer::widen;
use crate::solve::explain::{EquationExplanation, Explanation};
use crate::solve::group::Notation;

pub(super) fn explain<F: Field>(
    extractor: &Extractor<F>,
    opened: &Opened<F>,
    power: PrimePower,
) -> Option<Explanation> {
    let steps = extractor.explain_vartime(&opened.operands.pairs()).ok()?;
    let mut equations = Vec::new();
    for equation in &steps.equations {
        equations.push(EquationExplanation {
            order_exponent: equation.order_exponent,
            valuation: equation.valuation,
            log: [widen(&equation.log[0]), widen(&equation.log[1])],
            root: equation.root.as_ref().map(|root| opened.points.write(root)),
        });
    }
    Some(Explanation {
        torsion: power,
        case: steps.case,
        known_basis: extractor.basis().points().each_ref().map(|point| opened.points.write(point)),
        equations,
        is_solvable: steps.solution.is_ok(),
        smith_valuations: steps.smith_valuations,
    })
}
