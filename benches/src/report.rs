//! Runs `frames` and `growth`, and writes their figures into docs/performance.md and its chart.

use std::fmt::Write;
use std::fs;

use crate::Result;
use crate::chart::{self, Renew};
use crate::driver::Driver;
use crate::frames::cases::{HEADLINES, Library, VARIANT_TARGET};
use crate::growth::{self, COSTS, RESIDUES};
use crate::kept;
use crate::measure::{Bench, group_on};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/performance.md");

pub fn run(bench: &Bench) -> Result {
    if !cfg!(feature = "heavy-peers") || !bench.options.is_whole_run() {
        return Err("a report has every row, so it needs wgpu and takes no filter".into());
    }
    crate::run(&["frames".into()])?;
    crate::run(&["growth".into()])?;
    let mut page = fs::read_to_string(PAGE)?;
    for (name, table) in [
        ("frames on RADV", frames(None)?),
        ("frames on the null driver", frames(Some(Driver::Null))?),
        ("variants", variants()?),
        ("costs", costs()?),
        ("heap", heap()?),
    ] {
        page = with_table(&page, name, &table)?;
    }
    fs::write(PAGE, page)?;
    println!("wrote docs/performance.md");
    chart::draw(Renew::Frames)
}

/// Replaces the table that follows the comment with this name.
fn with_table(page: &str, name: &str, table: &str) -> Result<String> {
    let mark = format!("<!-- report: {name} -->\n\n");
    let (above, below) =
        page.split_once(&mark).ok_or(format!("docs/performance.md lacks {mark:?}"))?;
    let below: String =
        below.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
    Ok(format!("{above}{mark}{table}{below}"))
}

/// The nanoseconds of a library in a case, if it has a row there. No driver stands for RADV.
fn time(case: &str, driver: Option<Driver>, library: Library) -> Result<Option<f64>> {
    let figures = kept::read(&group_on(case, driver))?;
    Ok(figures.iter().find(|figure| figure.row == library.name()).map(|figure| figure.value))
}

fn needed_time(case: &str, driver: Option<Driver>, library: Library) -> Result<f64> {
    time(case, driver, library)?.ok_or(format!("{case} has no row of {}", library.name()).into())
}

fn frames(driver: Option<Driver>) -> Result<String> {
    let has_targets = driver.is_none();
    let mut table =
        String::from("| Frame | ns per | ash | Vulkane | wgpu | Vulkane / ash | wgpu / ash |");
    table += match has_targets {
        true => " At most | Met |\n| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: | --- |\n",
        false => "\n| --- | --- | ---: | ---: | ---: | ---: | ---: |\n",
    };
    for frame in &HEADLINES {
        let ash = needed_time(frame.name, driver, Library::Ash)?;
        let ours = needed_time(frame.name, driver, Library::Encoder)?;
        let wgpu = time(frame.name, driver, Library::Wgpu)?;
        let times = [Some(ash), Some(ours), wgpu].map(|time| time.map(number).unwrap_or_default());
        let ratios =
            [Some(ours), wgpu].map(|time| time.map(|time| ratio(time / ash)).unwrap_or_default());
        let (times, ratios) = (times.join(" | "), ratios.join(" | "));
        write!(table, "| {} | {} | {times} | {ratios} |", frame.name, frame.unit)?;
        if has_targets {
            write!(table, " {} × | {} |", frame.target, verdict(ours / ash <= frame.target))?;
        }
        table.push('\n');
    }
    Ok(table)
}

fn variants() -> Result<String> {
    let mut table = format!(
        "| Variant | ash, ns | Vulkane, ns | wgpu, ns | Over the frame itself | At most {VARIANT_TARGET} × \
         | The same on the null driver |\n| --- | ---: | ---: | ---: | ---: | --- | ---: |\n"
    );
    for frame in &HEADLINES {
        for case in frame.cases() {
            let (name, library) = match case.name == frame.name {
                false => (case.name.clone(), Library::Encoder),
                true => (format!("{}, recorded explicitly", case.name), Library::Explicit),
            };
            if !case.libraries.contains(&library) {
                continue;
            }
            let over_frame = |driver| -> Result<f64> {
                let own = needed_time(&case.name, driver, library)?;
                Ok(own / needed_time(frame.name, driver, Library::Encoder)?)
            };
            write!(table, "| {name} |")?;
            for column in [Library::Ash, library, Library::Wgpu] {
                // The peers have no explicit rows of their own.
                let is_shown = library == Library::Encoder || column == library;
                let time = time(&case.name, None, column)?.filter(|_| is_shown);
                write!(table, " {} |", time.map(number).unwrap_or_default())?;
            }
            let (radv, null) = (over_frame(None)?, over_frame(Some(Driver::Null))?);
            let met = verdict(radv <= VARIANT_TARGET);
            writeln!(table, " {} | {met} | {} |", ratio(radv), ratio(null))?;
        }
    }
    Ok(table)
}

fn costs() -> Result<String> {
    let mut table = format!(
        "| What grows | n | ns per | At n | At 10 n | At 100 n | First step | Second step | At most {} × |\n\
         | --- | ---: | --- | ---: | ---: | ---: | ---: | ---: | --- |\n",
        growth::TARGET
    );
    for cost in &COSTS {
        let times: Vec<f64> = kept::read(cost.name)?.iter().map(|figure| figure.value).collect();
        let steps: Vec<f64> = times.windows(2).map(|pair| pair[1] / pair[0]).collect();
        let met = verdict(steps.iter().all(|&step| step <= growth::TARGET));
        let cells = times.into_iter().map(number).chain(steps.into_iter().map(ratio));
        let (least, cells) = (grouped(cost.least as i64), cells.collect::<Vec<_>>().join(" | "));
        writeln!(table, "| {} | {least} | {} | {cells} | {met} |", cost.name, cost.unit)?;
    }
    Ok(table)
}

fn heap() -> Result<String> {
    let mut table = String::from(
        "| KiB that stay: Rust's (with the driver's) | n | At n | At 10 n | At 100 n |\n\
         | --- | ---: | ---: | ---: | ---: |\n",
    );
    for residue in &RESIDUES {
        let name = group_on(residue.name, residue.other_driver);
        write!(table, "| {name} | {} |", grouped(residue.least as i64))?;
        for pair in kept::read(&name)?.as_chunks::<2>().0 {
            let [rust, all] = pair.each_ref().map(|figure| grouped(figure.value.round() as i64));
            write!(table, " {rust} ({all}) |")?;
        }
        table.push('\n');
    }
    Ok(table)
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "Yes" } else { "**No**" }
}

fn ratio(value: f64) -> String {
    if value < 10.0 { format!("{value:.2} ×") } else { format!("{value:.0} ×") }
}

fn number(value: f64) -> String {
    if value < 100.0 { format!("{value:.1}") } else { grouped(value.round() as i64) }
}

/// With a comma between the thousands.
fn grouped(value: i64) -> String {
    match value.abs() < 1000 {
        true => value.to_string(),
        false => format!("{},{:03}", grouped(value / 1000), value.abs() % 1000),
    }
}
