//! Reads what is public from rustdoc's HTML, since its JSON needs a nightly compiler.
//!
//! The markup is that of the pinned toolchain. If an upgrade changes it, so do the API listings.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::shell;
use crate::workspace::LIBRARIES;

/// What has a page of its own: a module, type, trait, function, constant or macro.
pub struct Item {
    /// Rustdoc's word for it, such as `mod`, `struct` or `fn`.
    pub kind: String,
    /// From the crate's name on, such as `ph2d::group::Units`.
    pub path: String,
    /// The code at the top of the page. A module has none.
    pub declaration: Option<String>,
    /// Whether it is a trait that `dyn` refuses.
    pub dyn_incompatible: bool,
    pub members: Vec<Member>,
}

/// An entry on an item's page: a field, variant, impl, associated item or re-export.
pub struct Member {
    /// The id of the heading above it, such as `required-methods`.
    pub section: String,
    /// Its own id, such as `method.sqrt`. Repeats are numbered, as in `method.add-1`.
    pub anchor: String,
    pub code: String,
}

/// The public items of each of the `libraries`, with default features.
pub fn libraries(libraries: &[&str]) -> Result<Vec<Vec<Item>>> {
    let target = shell::target().join("api");
    let folders = Vec::from_iter(
        libraries.iter().map(|name| target.join("doc").join(name.replace('-', "_"))),
    );
    // Rustdoc links to a sibling only if its folder exists, and cargo deletes a folder just before
    // filling it. So the links are the same in every run only with all folders made, and one job.
    folders.iter().try_for_each(fs::create_dir_all)?;
    let mut rustdoc = shell::cargo("doc --quiet --no-deps --jobs 1 --target-dir");
    shell::run(rustdoc.arg(&target).args(libraries.iter().map(|library| format!("-p{library}"))))?;
    folders.iter().map(|folder| read_module(folder, "")).collect()
}

/// The items in a module's folder and below. `parent` is empty, or a path that ends in `::`.
fn read_module(folder: &Path, parent: &str) -> Result<Vec<Item>> {
    let module = format!("{parent}{}", folder.file_name().unwrap_or_default().display());
    let mut items = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            items.extend(read_module(&entry.path(), &format!("{module}::"))?);
            continue;
        }
        let (kind, path) =
            match entry.file_name().to_string_lossy().split('.').collect::<Vec<_>>()[..] {
                ["index", "html"] => ("mod".to_owned(), module.clone()),
                [kind, name, "html"] => (kind.to_owned(), format!("{module}::{name}")),
                _ => continue,
            };
        // A page without content redirects from the private module that defines the item.
        if let Some((_, page)) = fs::read_to_string(entry.path())?.split_once("id=\"main-content\"")
        {
            let library = module.split("::").next().unwrap_or_default();
            items.push(Item {
                declaration: between(page, "<pre class=\"rust item-decl\">", "</pre>")
                    .map(|html| plain(html, library)),
                dyn_incompatible: page.contains("This trait is <b>not</b>"),
                members: members(page, library).with_context(|| format!("the page of {path}"))?,
                kind,
                path,
            });
        }
    }
    Ok(items)
}

/// A page's entries, in order, without the blanket impls.
fn members(page: &str, library: &str) -> Result<Vec<Member>> {
    let (mut section, mut members) = ("", Vec::new());
    for (start, _) in page.match_indices(" id=\"") {
        let (before, rest) = page.split_at(start);
        let anchor = between(rest, "\"", "\"").unwrap_or_default();
        let (open, close) = match before.rsplit('<').next() {
            Some("h2") => {
                section = anchor;
                continue;
            }
            _ if section == "blanket-implementations" => continue,
            Some("section") => ("class=\"code-header\">", "</section>"),
            Some("span" | "dt") => ("<code>", "</code>"),
            _ => continue,
        };
        let html = between(rest, open, close).with_context(|| format!("{anchor} has no code"))?;
        // Notes on stability may follow the heading that holds the code.
        let code = plain(html.split("</h").next().unwrap_or(html), library);
        members.push(Member { section: section.into(), anchor: anchor.into(), code });
    }
    Ok(members)
}

/// Code from a page of `library`, without markup and on one line.
fn plain(html: &str, library: &str) -> String {
    let mut text = String::new();
    for piece in html.split('<') {
        let (tag, content) = piece.split_once('>').unwrap_or(("", piece));
        if tag.starts_with("div") || tag == "/div" {
            text.push(' ');
        }
        text += &qualified(tag, library).unwrap_or_else(|| content.replace('ⓘ', ""));
    }
    let mut text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&amp;", "&")];
    // What is left of the line breaks in a long signature.
    let wrapping = [("( ", "("), (", )", ")"), (", {", " {")];
    for (from, to) in entities.into_iter().chain(wrapping) {
        text = text.replace(from, to);
    }
    text.trim_end_matches(',').to_owned()
}

/// The path that a link to one of our types or traits stands for: all six crates have an `Error`.
fn qualified(tag: &str, library: &str) -> Option<String> {
    let (kind, path) = between(tag, " title=\"", "\"")?.split_once(' ')?;
    let (owner, name) = (path.split_once("::")?.0, path.rsplit_once("::")?.1);
    let is_ours = LIBRARIES.contains(&owner.replace('_', "-").as_str());
    let is_type = ["struct", "enum", "union", "trait", "type"].contains(&kind)
        && !tag.contains("class=\"associatedtype\"");
    // The path of a sibling's item runs through the private module that defines it.
    (is_ours && is_type)
        .then(|| if owner == library { path.into() } else { format!("{owner}::{name}") })
}

fn between<'t>(text: &'t str, open: &str, close: &str) -> Option<&'t str> {
    Some(text.split_once(open)?.1.split_once(close)?.0)
}
