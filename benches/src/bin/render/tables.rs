//! A report as Markdown tables.

use root_extract_benches::report::{
    COUNTS, Count, IN_D, LAYERS, Report, Row, SCHEMES, SIZES, STARTING_CURVE, Side, Sizes,
};

/// The sections that a user reads. The others are for those who work on the code.
const PAGE: [&str; 4] = [IN_D, LAYERS, SCHEMES, STARTING_CURVE];

/// The starts of the names of their rows that only vary another.
const VARIANTS: [&str; 8] = [
    "two logs, new basis, ",
    "two logs, prepared basis, ",
    "Algorithm 2, new trusted",
    "batch, different",
    "batch of",
    "vartime, r = e/2",
    "Fp2 mul, ",
    "Weil pairing, ",
];

/// Whether the page and the chart have this row.
pub fn is_shown(row: &Row) -> bool {
    PAGE.contains(&row.section.as_str())
        && !VARIANTS.iter().any(|start| row.ours.name.starts_with(start))
}

/// Every section that has rows.
pub fn all(report: &Report) -> String {
    let mut titles = Vec::new();
    for title in report.rows.iter().map(|row| row.section.as_str()).chain([SIZES, COUNTS]) {
        if !titles.contains(&title) {
            titles.push(title);
        }
    }
    let sections = titles.into_iter().filter_map(|title| section(report, title));
    format!("{}\n{}", report.conditions(), String::from_iter(sections))
}

/// The sections of `docs/performance.md`.
pub fn page(report: &Report) -> Result<String, String> {
    let rows = report.rows.iter().filter(|row| is_shown(row)).cloned().collect();
    let report = &Report { rows, ..report.clone() };
    let sections = PAGE
        .iter()
        .map(|title| section(report, title).ok_or(format!("the run lacks the section {title}")));
    Ok(format!("{}\n{}", report.conditions(), sections.collect::<Result<String, _>>()?))
}

/// A heading and its table, unless that has no rows.
fn section(report: &Report, title: &str) -> Option<String> {
    let table = match title {
        SIZES => table(
            "Prime|Log tables|Prepared curve, with them|Copy for the lanes",
            report.sizes.iter().map(size_cells),
        ),
        COUNTS => table(
            "p|Cyclic log|÷ e·log₂ e|÷ e²|Algorithm 2|÷ e·log₂ e|÷ e²",
            report.counts.iter().map(count_cells),
        ),
        _ => table(
            "Ours|Prime|Time|Against|Its time|Ratio|Median|Precomputed|Constant time",
            report.rows.iter().filter(|row| row.section == title).map(time_cells),
        ),
    };
    Some(format!("\n### {title}\n\n{}", table?))
}

fn size_cells(sizes: &Sizes) -> Vec<String> {
    let [roots, prepared, lanes] = [sizes.roots, sizes.prepared, sizes.lanes]
        .map(|bytes| format!("{} kB", bytes.div_ceil(1000)));
    vec![sizes.prime.clone(), roots, prepared, lanes]
}

fn count_cells(count: &Count) -> Vec<String> {
    let e = f64::from(count.exponent);
    let scaled = [count.log, count.extraction].into_iter().flat_map(|total| {
        let per_digit = total as f64 / e;
        [total.to_string(), format!("{:.2}", per_digit / e.log2()), format!("{:.3}", per_digit / e)]
    });
    let p = format!("{}·{}^{} − 1", count.cofactor, count.prime, count.exponent);
    [p].into_iter().chain(scaled).collect()
}

/// Where both sides share a cell, ours comes first.
fn time_cells(row: &Row) -> Vec<String> {
    let against = row.against.as_ref();
    let both = |cell: fn(&Side) -> &str| {
        Vec::from_iter([&row.ours].into_iter().chain(against).map(cell)).join(" / ")
    };
    let [ratio, median] = [row.ratio, row.median_ratio]
        .map(|ratio| ratio.map(|x| format!("{x:.3}")).unwrap_or_default());
    vec![
        row.ours.name.clone(),
        row.prime.clone(),
        duration(row.ours.nanoseconds),
        against.map(|side| side.name.clone()).unwrap_or_default(),
        against.map(|side| duration(side.nanoseconds)).unwrap_or_default(),
        ratio,
        median,
        both(|side| &side.precomputed),
        both(|side| match side.constant_time {
            Some(true) => "yes",
            Some(false) => "no",
            None => "no secret",
        }),
    ]
}

/// Three significant digits and a unit.
fn duration(nanoseconds: f64) -> String {
    let (value, unit) = match nanoseconds {
        ..999.5 => (nanoseconds, "ns"),
        ..999_500.0 => (nanoseconds / 1e3, "µs"),
        ..999_500_000.0 => (nanoseconds / 1e6, "ms"),
        _ => (nanoseconds / 1e9, "s"),
    };
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$} {unit}")
}

/// A table that also lines up in a terminal, with the columns of `header` that have any content.
fn table(header: &str, rows: impl Iterator<Item = Vec<String>>) -> Option<String> {
    let mut lines = vec![header.split('|').map(String::from).collect()];
    lines.extend(rows);
    let columns: Vec<_> = (0..lines[0].len())
        .filter(|column| lines[1..].iter().any(|line| !line[*column].is_empty()))
        .map(|column| {
            let widths = lines.iter().map(|line| line[column].chars().count());
            (column, widths.fold(3, usize::max))
        })
        .collect();
    if columns.is_empty() {
        return None;
    }
    let line = |cell: &dyn Fn(usize, usize) -> String| {
        let cells: Vec<_> = columns.iter().map(|&(index, width)| cell(index, width)).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let mut text: Vec<_> = (lines.iter())
        .map(|cells| line(&|index, width| format!("{:width$}", cells[index])))
        .collect();
    text.insert(1, line(&|_, width| "-".repeat(width)));
    Some(text.concat())
}
