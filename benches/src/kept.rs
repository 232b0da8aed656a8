//! The figures of the last whole run of each group of rows, for the chart and the tables.

use std::fs;
use std::path::PathBuf;

use crate::{Result, driver};

pub struct Figure {
    pub row: String,
    pub value: f64,
}

/// Replaces what was kept of a group, so that it never mixes two runs.
pub fn write(group: &str, figures: &[(&str, f64)]) -> Result {
    let lines: String = figures.iter().map(|(row, figure)| format!("{row}\t{figure}\n")).collect();
    Ok(fs::write(file_of(group)?, lines)?)
}

pub fn has(group: &str) -> Result<bool> {
    Ok(file_of(group)?.try_exists()?)
}

/// The rows of a group, in the order in which they ran.
pub fn read(group: &str) -> Result<Vec<Figure>> {
    let lines = fs::read_to_string(file_of(group)?)
        .map_err(|error| format!("no figures for {group:?}: run its workload first ({error})"))?;
    let figure = |line: &str| {
        let (row, value) = line.split_once('\t').ok_or("a kept row has no figure")?;
        Ok(Figure { row: row.to_owned(), value: value.parse()? })
    };
    lines.lines().map(figure).collect()
}

fn file_of(group: &str) -> Result<PathBuf> {
    Ok(driver::built_files()?.join(format!("{group}.tsv")))
}
