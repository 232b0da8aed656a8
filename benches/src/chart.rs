//! The chart of docs/performance.md. A panel that has no new figures keeps those that it shows.

use std::fmt::Write;
use std::fs;

use crate::Result;
use crate::frames::cases::HEADLINES;
use crate::kept::{self, Figure};
use crate::measure::Bench;

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/images/performance.svg");

/// The panels below those of `frames`: a group of rows, its heading, and the unit of its figures.
const PANELS: &[(&str, &str, &str)] = &[
    ("draw", "A draw with its bindings, null driver", "ns"),
    ("dispatch", "A dependent dispatch, null driver", "ns"),
    ("churn 1000 live", "Free and allocate, 1,000 alive", "ns"),
    ("churn 100000 live", "Free and allocate, 100,000 alive", "ns"),
    ("upload 256 B", "An upload of 256 B, lavapipe", "ns"),
    ("first build", "First debug build", "s"),
];

const WIDTH: usize = 720;
const LINE: usize = 20;
const BARS_START: f64 = 140.0;
const LONGEST_BAR: f64 = 490.0;

/// Which panels take the figures of their workload's last run, if it has had one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Renew {
    Frames,
    All,
}

pub fn run(_: &Bench) -> Result {
    draw(Renew::All)
}

pub fn draw(renew: Renew) -> Result {
    let old = fs::read_to_string(FILE)?;
    let figures = |group: &str, heading: &str, is_renewed: bool| {
        if is_renewed && kept::has(group)? {
            return kept::read(group);
        }
        println!("the panel {heading:?} keeps its figures");
        shown(&old, heading)
            .ok_or(format!("no figures for {group:?}: run its workload first").into())
    };
    let (mut body, mut y) = (String::new(), LINE + 4);
    let note = "CPU time, with no GPU. Shorter is better; each panel has its own scale.";
    writeln!(body, r#"<text x="12" y="{y}">{note}</text>"#)?;
    for frame in &HEADLINES {
        let heading = format!("Frames on RADV: {}, per {}", frame.name, frame.unit);
        panel(&mut body, &mut y, &heading, figures(frame.name, &heading, true)?, "ns")?;
    }
    for (group, heading, unit) in PANELS {
        panel(&mut body, &mut y, heading, figures(group, heading, renew == Renew::All)?, unit)?;
    }
    let height = y + LINE;
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="white"/>
{body}</svg>
"#
    );
    fs::write(FILE, svg)?;
    println!("wrote docs/images/performance.svg");
    Ok(())
}

/// Draws a panel below `y`, with the fastest row first, and moves `y` to its last line.
fn panel(
    body: &mut String,
    y: &mut usize,
    heading: &str,
    mut figures: Vec<Figure>,
    unit: &str,
) -> Result {
    *y += LINE + 12;
    writeln!(body, r#"<text x="12" y="{y}" font-weight="bold">{heading}</text>"#)?;
    figures.sort_by(|one, other| one.value.total_cmp(&other.value));
    let largest = figures.last().map_or(1.0, |figure| figure.value);
    for Figure { row, value } in figures {
        *y += LINE;
        let (length, top) = (LONGEST_BAR * value / largest, *y - 12);
        let color = if row.starts_with("vulkane") { "#c2410c" } else { "#94a3b8" };
        let (name_end, figure_start) = (BARS_START - 8.0, BARS_START + length + 6.0);
        writeln!(
            body,
            r#"<text x="{name_end}" y="{y}" text-anchor="end">{row}</text>
<rect x="{BARS_START}" y="{top}" width="{length:.1}" height="15" fill="{color}"/>
<text x="{figure_start:.1}" y="{y}">{value:.0} {unit}</text>"#
        )?;
    }
    Ok(())
}

/// Reads back what [`panel`] wrote under a heading: a name and a figure for each row.
fn shown(svg: &str, heading: &str) -> Option<Vec<Figure>> {
    let (_, below) = svg.split_once(&format!(">{heading}</text>\n"))?;
    let texts: Vec<&str> = below
        .lines()
        .take_while(|line| !line.contains("font-weight"))
        .filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1))
        .collect();
    let figure = |[row, figure]: &[&str; 2]| {
        Some(Figure { row: (*row).to_owned(), value: figure.split_once(' ')?.0.parse().ok()? })
    };
    texts.as_chunks().0.iter().map(figure).collect()
}
