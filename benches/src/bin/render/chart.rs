//! The bar chart of our time over the peers'.
//!
//! It paints its own background, so it reads the same on a light page and on a dark one.

use root_extract_benches::report::{IN_D, LAYERS, Report};

use crate::tables::is_shown;

/// The prime of the headline figures.
const PRIME: &str = "p500";

/// The sections that are drawn, with the rows that the page has at [`PRIME`], and their titles.
const PANELS: [(&str, &str); 2] = [
    (LAYERS, "Against the same operation in sqisign-verify"),
    (IN_D, "Against the logs of two points in sqisign-verify"),
];

const WIDTH: f64 = 760.0;
const MARGIN: f64 = 20.0;
const LINE: f64 = 20.0;
/// Where bars start, and the length of the longest.
const LEFT: f64 = 270.0;
const SPAN: f64 = 430.0;

const STYLE: &str = "\
text { font-family: Helvetica, Arial, DejaVu Sans, sans-serif; font-size: 13px; fill: #1f2328 }
.title { font-size: 16px; font-weight: bold }
.panel { font-weight: bold }
.note { font-size: 12px; fill: #59636e }
.page { fill: #ffffff; stroke: #d1d9e0 }
.win { fill: #2a78c6 }
.loss { fill: #d9730d }
line { stroke: #59636e; stroke-dasharray: 3 3 }";

pub fn draw(report: &Report) -> Result<String, &'static str> {
    let panels = PANELS.map(|(section, _)| bars(report, section));
    if panels.iter().any(Vec::is_empty) {
        return Err("the run lacks a section of the chart");
    }
    let scale = SPAN / panels.iter().flatten().map(|bar| bar.1).fold(1.0, f64::max);
    let parity = LEFT + scale;

    let mut y = 1.6 * LINE;
    let mut shapes = vec![
        text("title", MARGIN, y, "start", "Our time over the peer's, at p = 27·2⁵⁰⁰ − 1"),
        text("note", MARGIN, y + LINE, "start", "Shorter is faster. Orange bars are losses."),
    ];
    y += LINE;
    for ((_, title), bars) in PANELS.iter().zip(&panels) {
        y += 1.7 * LINE;
        shapes.push(text("panel", MARGIN, y, "start", title));
        shapes.push(text("note", parity, y, "middle", "peer"));
        let (top, bottom) = (y + 5.0, y + LINE * bars.len() as f64 + 7.0);
        shapes
            .push(format!(r#"<line x1="{parity:.1}" x2="{parity:.1}" y1="{top}" y2="{bottom}"/>"#));
        for &(name, ratio) in bars {
            y += LINE;
            let (class, length) = (if ratio > 1.0 { "loss" } else { "win" }, ratio * scale);
            shapes.push(text("name", LEFT - 8.0, y, "end", name));
            shapes.push(format!(
                r#"<rect class="{class}" x="{LEFT}" y="{}" width="{length:.1}" height="14"/>"#,
                y - 11.5
            ));
            // A figure that would cross the peer's line goes after it.
            let end = LEFT + length;
            let x = if (parity - 38.0..parity).contains(&end) { parity } else { end };
            shapes.push(text("ratio", x + 5.0, y, "start", &format!("{ratio:.2}")));
        }
    }
    y += 1.7 * LINE;
    let footer = format!(
        "{} Ours is constant time, except “vartime”.",
        report.conditions().replace('`', "")
    );
    shapes.push(text("note", MARGIN, y, "start", &footer));

    let height = y + MARGIN;
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img">
<title>Our time over the peer's</title>
<style>
{STYLE}
</style>
<rect class="page" x="0.5" y="0.5" width="{}" height="{}" rx="6"/>
{}
</svg>
"#,
        WIDTH - 1.0,
        height - 1.0,
        shapes.join("\n")
    ))
}

fn bars<'a>(report: &'a Report, section: &str) -> Vec<(&'a str, f64)> {
    (report.rows.iter())
        .filter(|row| row.section == section && row.prime == PRIME && is_shown(row))
        .filter_map(|row| Some((row.ours.name.as_str(), row.ratio?)))
        .collect()
}

fn text(class: &str, x: f64, y: f64, anchor: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text class="{class}" x="{x:.1}" y="{y}" text-anchor="{anchor}">{content}</text>"#)
}
