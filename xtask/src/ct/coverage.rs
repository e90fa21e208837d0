//! Keeps the audit and its page in step with the libraries.
//!
//! Rustdoc says what is public. Each public function must be audited, be named `_vartime`, or be
//! listed in `exemptions.md` with a reason; and the page must list exactly the reasons that the code
//! gives to `declassify`, which makes a secret public.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::findings::Findings;
use crate::workspace::LIBRARIES;
use crate::{rustdoc, shell};

const PAGE: &str = "docs/constant-time.md";
const EXEMPTIONS: &str = "xtask/audit/exemptions.md";
/// Methods of standard traits that copy, wipe, print or repeat another.
const ROUTINE: [&str; 5] = ["clone", "clone_from", "drop", "fmt", "hash_slice"];
/// The sections of a trait's page whose methods belong to other types.
const IMPLS_OF_A_TRAIT: [&str; 2] = ["foreign-impls", "implementors"];

type Names = BTreeSet<String>;

/// One message for each way in which the code, the audit and the page disagree.
pub fn check(findings: &Findings) -> Result<Vec<String>> {
    let page = fs::read_to_string(shell::root().join(PAGE))?;
    let public = public_functions()?;
    // Rustdoc shows default features alone, and a drop is routine.
    let functions = findings.rows.iter().map(|row| row.function.clone());
    let audited: Names =
        functions.filter(|name| !name.starts_with("ff::") && !name.ends_with("::drop")).collect();
    let exempt = exemptions(&fs::read_to_string(shell::root().join(EXEMPTIONS))?)?;
    let is_exempt = |function| exempt.iter().any(|entry| covers(entry, function));
    let listed: Names =
        rows(section(&page, "Declassifications")?).flat_map(|row| quoted(row[0])).collect();
    let mut written = Names::new();
    for library in LIBRARIES {
        collect_reasons(&shell::root().join("crates").join(library).join("src"), &mut written)?;
    }

    let forgotten = public.difference(&audited).filter(|name| !name.ends_with("_vartime"));
    let stale = exempt.iter().filter(|entry| !public.iter().any(|name| covers(entry, name)));
    let faults = [
        (
            "public, but neither audited nor listed",
            Vec::from_iter(forgotten.filter(|f| !is_exempt(f))),
        ),
        ("listed, but not public", stale.collect()),
        ("audited under a name that is not public", audited.difference(&public).collect()),
        (
            "declassified, but not listed",
            (written.union(&findings.reasons)).filter(|reason| !listed.contains(*reason)).collect(),
        ),
        ("listed, but declassified nowhere", listed.difference(&written).collect()),
        ("declassified, but by no audited call", written.difference(&findings.reasons).collect()),
    ];
    let found = faults.iter().filter(|(_, names)| !names.is_empty());
    Ok(found.map(|(fault, names)| format!("coverage: {fault}: {names:#?}")).collect())
}

/// Whether an entry of the page, which may end in `*`, stands for the function.
fn covers(entry: &str, function: &str) -> bool {
    entry.strip_suffix('*').map_or(entry == function, |owner| function.starts_with(owner))
}

/// The functions that are excused from the audit. A row lists types, then methods, then a
/// reason, and stands for every `Type::method` of those.
fn exemptions(page: &str) -> Result<Names> {
    let mut names = Names::new();
    for row in rows(page) {
        ensure!(row.len() == 3 && !row[2].is_empty(), "{EXEMPTIONS}: {row:?} needs a reason");
        for owner in quoted(row[0]) {
            names.extend(quoted(row[1]).map(|method| format!("{owner}::{method}")));
        }
    }
    Ok(names)
}

fn section<'p>(page: &'p str, heading: &str) -> Result<&'p str> {
    (page.split("\n## ").find(|section| section.starts_with(heading)))
        .with_context(|| format!("{PAGE} has no section \"{heading}\""))
}

/// The cells of each row of a table, without its header.
fn rows(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = text.lines().filter(|line| line.starts_with("| `"));
    lines.map(|line| line.trim_matches('|').split('|').map(str::trim).collect())
}

/// The spans of a cell that are in backticks.
fn quoted(cell: &str) -> impl Iterator<Item = String> {
    cell.split('`').skip(1).step_by(2).map(str::to_owned)
}

/// Adds the reason, a string literal, of each call of `declassify` in a file or folder.
fn collect_reasons(path: &Path, reasons: &mut Names) -> Result<()> {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| collect_reasons(&entry?.path(), reasons));
    }
    let source = fs::read_to_string(path)?.replace("fn declassify(", "");
    let calls = source.split("declassify(").skip(1);
    reasons.extend(calls.filter_map(|call| call.split('"').nth(1)).map(str::to_owned));
    Ok(())
}

/// Names such as `Fp::sqrt` and `group::Solver::root`.
fn public_functions() -> Result<Names> {
    let mut names = Names::new();
    for item in rustdoc::libraries(&LIBRARIES)?.iter().flatten() {
        let Some((_, name)) = item.path.split_once("::") else { continue };
        if item.kind == "fn" {
            names.insert(name.to_owned());
        }
        let methods = (item.members.iter())
            .filter(|member| !IMPLS_OF_A_TRAIT.contains(&member.section.as_str()))
            .filter_map(|member| member.anchor.trim_start_matches("ty").strip_prefix("method."))
            .filter_map(|numbered| numbered.split('-').next())
            .filter(|method| !ROUTINE.contains(method));
        names.extend(methods.map(|method| format!("{name}::{method}")));
    }
    Ok(names)
}
