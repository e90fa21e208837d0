//! `cargo xtask api`: the listings in `docs/api`, which make every change to the API a diff.
//!
//! A line starts with the path of an item, and repeats the impl or variant that it is inside, so
//! that it can be sorted and read alone.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Result, ensure};

use crate::rustdoc::{self, Item, Member};
use crate::shell;
use crate::workspace::{self, ENGINE, LIBRARIES};

const FOLDER: &str = "docs/api";

/// Auto traits that stable Rust cannot name.
const UNSTABLE: [&str; 2] = ["impl-Freeze-", "impl-UnsafeUnpin-"];

#[derive(Debug, Default, clap::Args)]
pub struct Options {
    /// Rewrites the listings, instead of comparing with them
    #[arg(long)]
    write: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let mut stale = Vec::new();
    let libraries = [LIBRARIES.as_slice(), &[ENGINE]].concat();
    for (library, items) in libraries.iter().zip(rustdoc::libraries(&libraries)?) {
        let lines = items.iter().flat_map(lines).chain(features(library)?);
        let listing = String::from_iter(BTreeSet::from_iter(lines.map(|line| line + "\n")));
        let file = format!("{FOLDER}/{library}.txt");
        let path = shell::root().join(&file);
        let stored = fs::read_to_string(&path).unwrap_or_default();
        if stored == listing {
            continue;
        }
        if options.write {
            fs::write(path, listing)?;
        } else {
            print_missing('-', &stored, &listing);
            print_missing('+', &listing, &stored);
            stale.push(file);
        }
    }
    ensure!(
        stale.is_empty(),
        "the public API differs from {}. If that is meant, run `cargo xtask api --write`",
        stale.join(", ")
    );
    Ok(())
}

/// Prints the lines of `text` that `other` lacks.
fn print_missing(sign: char, text: &str, other: &str) {
    let other = BTreeSet::from_iter(other.lines());
    text.lines().filter(|line| !other.contains(line)).for_each(|line| eprintln!("{sign} {line}"));
}

/// Each feature, with the library's other features that it turns on.
fn features(library: &str) -> Result<Vec<String>> {
    let features = workspace::package(library)?.features;
    let lines = features.iter().map(|(feature, implied)| {
        let own = Vec::from_iter(implied.iter().filter(|name| features.contains_key(*name)));
        format!("{}: feature {feature} = {own:?}", library.replace('-', "_"))
    });
    Ok(lines.collect())
}

fn lines(item: &Item) -> Vec<String> {
    let mut lines = vec![heading(item)];
    lines.extend(item.dyn_incompatible.then(|| "not dyn compatible".into()));
    // The impl or variant that the members after it belong to.
    let mut parent = String::new();
    for Member { section, anchor, code } in &item.members {
        let code = without_macro_text(code);
        let kind = anchor.split(['.', '-']).next().unwrap_or_default();
        lines.push(match (section.as_str(), kind) {
            ("synthetic-implementations", _)
                if UNSTABLE.iter().any(|id| anchor.starts_with(id)) =>
            {
                continue;
            }
            ("synthetic-implementations", _) => with_sorted_bounds(&code),
            // How methods are grouped into inherent impls is no part of the API.
            ("implementations", "impl") => {
                parent = code;
                continue;
            }
            (_, "impl") => {
                parent.clone_from(&code);
                code
            }
            (_, "variant") if anchor.contains(".field.") => {
                format!("variant {parent} {{ {code} }}")
            }
            (_, "variant") => {
                parent.clone_from(&code);
                format!("variant {code}")
            }
            (_, "structfield") => format!("field {code}"),
            (_, "reexport") => code,
            _ if section.starts_with("required-") => format!("required {code}"),
            _ if section.starts_with("provided-") => format!("provided {code}"),
            // A trait fixes the signatures of its methods.
            (_, "method") if section != "implementations" => continue,
            _ => format!("{parent} {{ {code} }}"),
        });
    }
    lines.iter().map(|line| format!("{}: {line}", item.path)).collect()
}

/// The declaration with its attributes, less the body whose members have their own lines.
fn heading(item: &Item) -> String {
    let Some(declaration) = &item.declaration else { return "pub mod".into() };
    match declaration.split_once(" {") {
        Some((head, body)) if ["struct", "enum", "union", "trait"].contains(&&*item.kind) => {
            let private = if body.contains("/* private fields */") { " { .. }" } else { "" };
            format!("{head}{private}")
        }
        _ => declaration.clone(),
    }
}

/// Rustdoc prints a constant that a macro computes as the macro's source, which is private.
fn without_macro_text(code: &str) -> String {
    match (code.split_once("{ $"), code.rsplit_once('}')) {
        (Some((before, _)), Some((_, after))) => format!("{before}_{after}"),
        _ => code.into(),
    }
}

/// The bounds of an auto trait come in the order of the type's private fields.
fn with_sorted_bounds(code: &str) -> String {
    let Some((head, bounds)) = code.split_once(" where ") else { return code.into() };
    let mut depth = 0;
    let is_separator = |character| {
        depth += i32::from("<([".contains(character)) - i32::from(">)]".contains(character));
        character == ',' && depth == 0
    };
    let mut bounds = Vec::from_iter(bounds.split(is_separator).map(|bound| {
        let (subject, traits) = bound.trim().split_once(": ").unwrap_or((bound, ""));
        let traits = Vec::from_iter(BTreeSet::from_iter(traits.split(" + ")));
        format!("{subject}: {}", traits.join(" + "))
    }));
    bounds.sort();
    format!("{head} where {}", bounds.join(", "))
}
