//! Frames as real programs record them, in the CPU time of the recording thread.
//!
//! `cases` lists the frames and their variants, and `data` says what they hold. Each kind of frame is a
//! module with a [`Content`](content::Content), which records it through an encoder and through ash.
//! `ours`, `raw` and `threads` submit and wait. `validate` shows that the rows are valid, and that they
//! all compute the same.

pub mod cases;
pub mod content;
pub mod data;
pub mod kernels;
mod ours;
mod passes;
mod plain;
mod raw;
pub mod scene;
mod submits;
mod threads;
mod validate;

use cases::{Case, HEADLINES, Headline, Library, Row};

use crate::Result;
use crate::driver::Driver;
use crate::measure::{Bench, Clock, Rounds, Timing, in_turns};

/// So many frames are held in flight while the next is recorded, in the variant that does that.
const FRAMES_BEFORE: usize = 2;
/// A round has at least so many operations, so that reading the clock counts for little.
const OPERATIONS_OF_A_ROUND: usize = 100;

/// One library's way to draw the same frame again and again.
pub trait Frames: Send {
    /// Records a frame, submits it, and waits for the oldest that is in flight.
    fn frame(&mut self) -> Result;

    /// Waits for all that is still going on, so that another row has the queue and the cores.
    fn rest(&mut self) -> Result {
        Ok(())
    }

    /// After a rest, reads back the texels or the words that the frames wrote.
    fn output(&mut self) -> Result<Vec<u32>>;
}

impl Row {
    fn frames_of_a_round(&self) -> usize {
        OPERATIONS_OF_A_ROUND.div_ceil(self.operations)
    }
}

impl Rounds for Row {
    fn round(&mut self) -> Result {
        (0..self.frames_of_a_round()).try_for_each(|_| self.frames.frame())
    }

    fn rest(&mut self) -> Result {
        self.frames.rest()
    }
}

pub fn run(bench: &Bench) -> Result {
    let wanted = |headline: &Headline| {
        let mut cases = headline.cases();
        for Case { name, libraries, .. } in &mut cases {
            libraries.retain(|library| bench.wants_on_any_driver(name, library.name()));
        }
        cases.retain(|case| !case.libraries.is_empty());
        cases
    };
    let families: Vec<Vec<Case>> = HEADLINES.iter().map(wanted).collect();
    if families.iter().all(Vec::is_empty) {
        return Err("no row matches: a row's name starts as in \"scene, vulkane encoder\"".into());
    }
    if Driver::current() == Some(Driver::Validated) {
        return validate::run(families.into_iter().flatten());
    }
    for (headline, cases) in HEADLINES.iter().zip(families) {
        let rows = cases.iter().map(Case::rows).collect::<Result<Vec<_>>>()?;
        let mut rows: Vec<Row> = rows.into_iter().flatten().collect();
        match bench.options.frames {
            Some(count) => rows.iter_mut().try_for_each(|row| repeat(bench, row, count))?,
            None => compare(bench, headline, &mut rows)?,
        }
    }
    Ok(())
}

/// Runs a row for a profiler, after enough frames that its pools and caches are full.
fn repeat(bench: &Bench, row: &mut Row, count: usize) -> Result {
    (0..5).try_for_each(|_| row.frames.frame())?;
    counted_frames(&mut *row.frames, count)?;
    row.frames.rest()?;
    let label = bench.label(&row.case, row.library.name());
    println!("{label}  {} operations", count * row.operations);
    Ok(())
}

/// A profiler finds the frames under this name, apart from the work that sets them up.
#[inline(never)]
fn counted_frames(frames: &mut dyn Frames, count: usize) -> Result {
    (0..count).try_for_each(|_| frames.frame())
}

/// A frame and its variants take turns together, since they are compared with each other.
fn compare(bench: &Bench, headline: &Headline, rows: &mut [Row]) -> Result {
    let timings = in_turns(rows, Clock::Thread)?.into_iter().zip(&*rows);
    let timed: Vec<(&Row, Timing)> = timings
        .map(|(timing, row)| (row, timing.per(row.operations * row.frames_of_a_round())))
        .collect();
    let find = |case: &str, library| {
        let found = timed.iter().find(|(row, _)| row.case == case && row.library == library);
        found.map(|(_, timing)| timing)
    };
    for case in timed.chunk_by(|(one, _), (other, _)| one.case == other.case) {
        for (row, timing) in case {
            println!("{}  {:.1} ns", bench.label(&row.case, row.library.name()), timing.median);
        }
        for (row, timing) in case.iter().filter(|(row, _)| row.library != Library::Ash) {
            let label = bench.label(&row.case, row.library.name());
            if let Some(ash) = find(&row.case, Library::Ash) {
                println!("{label} / ash  {}", timing.over(ash));
            }
            let is_variant = row.library == Library::Explicit
                || (row.library == Library::Encoder && row.case != headline.name);
            if let Some(own) = find(headline.name, Library::Encoder).filter(|_| is_variant) {
                println!("{label} / {} by encoder  {}", headline.name, timing.over(own));
            }
        }
        let figures = case.iter().map(|(row, timing)| (row.library.name(), timing.median));
        bench.keep(&case[0].0.case, &figures.collect::<Vec<_>>())?;
    }
    Ok(())
}
