//! One operation, from its flags.

use std::io::{self, BufWriter, Write};

use root_extract_cli::pipeline;
use root_extract_engine::internal::parse::{self, Refusal};
use root_extract_engine::{Answer, Engine, Request, Status};

use crate::arguments::{Group, Operation, Pair};
use crate::failure::Failure;
use crate::readable;

const FP2_NOTE: &str = "note: the curve and the points are over Fp, but the group is taken over Fp2; \
                        for the group over Fp, add --over Fp";

pub fn answer(operation: &Operation) -> Result<Status, Failure> {
    let (name, common) = match operation {
        Operation::Solve { common, .. } => ("solve", common),
        Operation::Root { common, .. } => ("root", common),
        Operation::Dlog { common, .. } => ("dlog", common),
        Operation::Basis { common, .. } => ("basis", common),
        Operation::Order { common, .. } => ("order", common),
        Operation::Weil(Pair { common, .. }) => ("weil", common),
        Operation::Tate(Pair { common, .. }) => ("tate", common),
    };
    let explain = matches!(operation, Operation::Solve { explain: true, .. });
    let settings = common.mode.activate(explain)?;
    let parsed = request(name, &common.group, operation)?;
    let is_bare_p = common.group.p.is_some() && common.group.modulus.is_none();
    if !common.json && is_bare_p && parsed.as_ref().is_ok_and(Request::may_mean_fp) {
        // A note that cannot be shown is no reason to withhold the answer.
        writeln!(io::stderr(), "{FP2_NOTE}").ok();
    }
    let engine = Engine::new();
    let answer = pipeline::with_progress(|| match engine.parse(|| parsed) {
        Ok(request) => engine.answer(&request, settings),
        Err(refusal) => Answer::refusal(None, refusal.error),
    });
    let mut output = BufWriter::new(io::stdout().lock());
    if common.json {
        writeln!(output, "{answer}")?;
    } else {
        readable::write(&answer, &mut output)?;
    }
    output.flush()?;
    Ok(answer.outcome.status())
}

fn request(
    name: &str,
    group: &Group,
    operation: &Operation,
) -> Result<Result<Request, Refusal>, Failure> {
    let element = |text: &String| if group.cyclic.is_some() { list(text) } else { tuple(text) };
    let elements = |texts: &[String]| match texts {
        // Three abscissas are both points.
        [text] if is_triple(text) => tuple(text),
        _ => format!("[{}]", texts.iter().map(element).collect::<Vec<_>>().join(", ")),
    };
    let mut values = vec![
        ("op", Some(name.to_owned())),
        ("p", group.p.clone()),
        ("modulus", group.modulus.as_deref().map(tuple)),
        ("montgomery", group.montgomery.as_deref().map(tuple)),
        ("weierstrass", group.weierstrass.as_deref().map(tuple)),
        ("curve", group.curve.clone()),
        ("over", group.over.clone()),
        ("cardinality", group.cardinality.clone()),
        ("torsion", group.torsion.clone()),
        ("cyclic", group.cyclic.as_deref().map(list)),
    ];
    let mut equations = Vec::new();
    match operation {
        Operation::Solve { point, coefficients, .. } if point.len() != coefficients.len() => {
            let points = point.len();
            let rows = coefficients.len();
            return Err(Failure::Usage(format!(
                "each equation takes one --point and one --coefficients, but there are {points} \
                 and {rows}"
            )));
        }
        Operation::Solve { point, coefficients, .. } => {
            equations
                .extend(point.iter().map(element).zip(coefficients.iter().map(|row| list(row))));
        }
        Operation::Root { point, k, all, .. } => {
            values.push(("all", all.then(|| "true".into())));
            values.extend([("point", Some(element(point))), ("k", Some(k.clone()))]);
        }
        Operation::Dlog { point, basis, generators, .. } => {
            let (key, list) =
                if basis.is_empty() { ("generators", generators) } else { ("basis", basis) };
            values.extend([("point", Some(element(point))), (key, Some(elements(list)))]);
        }
        Operation::Basis { point, .. } => values.push(("point", point.as_ref().map(element))),
        Operation::Order { point, .. } => values.push(("point", Some(element(point)))),
        Operation::Weil(pair) | Operation::Tate(pair) => {
            values.push(("points", Some(elements(&pair.points))));
        }
    }
    let values: Vec<_> =
        values.iter().filter_map(|(key, text)| Some((*key, text.as_deref()?))).collect();
    let equations: Vec<_> =
        equations.iter().map(|(point, row)| (point.as_str(), row.as_str())).collect();
    Ok(parse::texts(&values, &equations))
}

/// Puts brackets around `x, y`, and drops the quotes of a list that was copied from JSON.
fn tuple(text: &str) -> String {
    let text = text.replace(['"', '\''], "");
    let mut depth = 0;
    let is_bare_comma = |c| {
        depth += i64::from("([<{".contains(c)) - i64::from(")]>}".contains(c));
        c == ',' && depth == 0
    };
    if text.chars().any(is_bare_comma) { format!("[{text}]") } else { text }
}

/// Whether this is `{x: [a, b, c]}`, and not the `{x: [real, imaginary]}` of one point.
fn is_triple(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.matches(',').count() >= 2
}

/// Puts brackets around a list that has none, even one of a single value.
fn list(text: &str) -> String {
    let text = tuple(text);
    if text.trim_start().starts_with(['(', '[', '<']) { text } else { format!("[{text}]") }
}
