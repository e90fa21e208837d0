//! An answer as people read it, in the syntax of PARI/GP.

use std::io::{self, Write};

use root_extract_engine::{Answer, Member, Outcome};

use crate::failure::Failure;

/// Writes an answer, or returns its error.
pub fn write(answer: &Answer, output: &mut impl Write) -> Result<(), Failure> {
    answer.steps.iter().try_for_each(|step| writeln!(output, "{step}"))?;
    match &answer.outcome {
        Outcome::Solution(basis) => write_basis(basis, output),
        Outcome::Basis { basis, orders, .. } => {
            write_basis(basis, output)?;
            writeln!(output, "orders = {orders:?}")
        }
        Outcome::Root(root) => writeln!(output, "root = {root}"),
        Outcome::Roots(roots) => {
            roots.iter().try_for_each(|root| writeln!(output, "root = {root}"))
        }
        Outcome::Coefficients(logs) => writeln!(output, "coefficients = {logs:?}"),
        Outcome::Order(order) => writeln!(output, "order = {order}"),
        Outcome::Value(value) => writeln!(output, "value = {value}"),
        Outcome::NoSolution(reason) => writeln!(output, "no solution: {reason}"),
        Outcome::Error(error) => return Err(error.clone().into()),
        // An outcome without a readable form of its own is still not lost.
        _ => writeln!(output, "{answer}"),
    }?;
    Ok(())
}

fn write_basis(basis: &[Member], output: &mut impl Write) -> io::Result<()> {
    for (index, member) in basis.iter().enumerate() {
        match member {
            Member::Point(_) => writeln!(output, "{} = {member}", ["P", "Q"][index]),
            _ => writeln!(output, "P{} = {member}", index + 1),
        }?;
    }
    Ok(())
}
