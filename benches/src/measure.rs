//! Running rows in turns, and printing their medians.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::driver::Driver;
use crate::options::Options;
use crate::{Result, kept};

/// How often each row has its turn.
const TURNS: usize = 15;
/// A turn runs rounds for this long to bring the row's data back into the caches, and then times
/// rounds for as long again.
const HALF_TURN: Duration = Duration::from_millis(15);

/// One library's way to do a round of a workload.
pub struct Row<'a> {
    pub name: &'static str,
    pub round: Box<dyn FnMut() -> Result + 'a>,
}

impl<'a> Row<'a> {
    pub fn new(name: &'static str, round: impl FnMut() -> Result + 'a) -> Self {
        Self { name, round: Box::new(round) }
    }
}

/// Work that can be timed again and again.
pub trait Rounds {
    fn round(&mut self) -> Result;

    /// Ends a turn. It is not timed.
    fn rest(&mut self) -> Result {
        Ok(())
    }
}

impl Rounds for Row<'_> {
    fn round(&mut self) -> Result {
        (self.round)()
    }
}

/// The nanoseconds of each round of half a turn.
fn half_turn(row: &mut impl Rounds, clock: Clock) -> Result<Vec<f64>> {
    let (mut times, mut spent) = (Vec::new(), Duration::ZERO);
    while spent < HALF_TURN {
        let time = clock.time(|| row.round())?;
        times.push(time.as_nanos() as f64);
        spent += time;
    }
    Ok(times)
}

/// Gives the rows their turns, so that a slow spell of the machine falls on all alike.
pub fn in_turns(rows: &mut [impl Rounds], clock: Clock) -> Result<Vec<Timing>> {
    let mut turns = vec![Vec::new(); rows.len()];
    for _ in 0..TURNS {
        for (row, turns) in rows.iter_mut().zip(&mut turns) {
            half_turn(row, clock)?;
            turns.push(half_turn(row, clock)?);
            row.rest()?;
        }
    }
    Ok(turns.into_iter().map(Timing::of).collect())
}

/// The nanoseconds that a row took.
pub struct Timing {
    /// The median of all rounds.
    pub median: f64,
    /// The median of each turn.
    turns: Vec<f64>,
}

impl Timing {
    /// Takes the times of the rounds, turn by turn.
    pub fn of(turns: Vec<Vec<f64>>) -> Self {
        let median = |times| quartiles(times)[1];
        Self { median: median(turns.concat()), turns: turns.into_iter().map(median).collect() }
    }

    /// The time of one of a round's operations.
    pub fn per(self, operations: usize) -> Self {
        let share = |time: f64| time / operations as f64;
        Self { median: share(self.median), turns: self.turns.into_iter().map(share).collect() }
    }

    /// The ratio of the medians, and between which ratios the middle half of the turns lay.
    pub fn over(&self, other: &Self) -> String {
        let ratios = self.turns.iter().zip(&other.turns).map(|(own, other)| own / other);
        let [low, _, high] = quartiles(ratios.collect());
        format!("{:.2} x ({low:.2} to {high:.2})", self.median / other.median)
    }
}

fn quartiles(mut values: Vec<f64>) -> [f64; 3] {
    values.sort_unstable_by(f64::total_cmp);
    [1, 2, 3].map(|quarters| values[values.len() * quarters / 4])
}

/// What a group of rows has in common.
pub struct Group<'a> {
    pub name: &'a str,
    pub clock: Clock,
    /// The figure is the time of a round over this.
    pub operations: usize,
}

#[derive(Debug, Clone, Copy)]
pub enum Clock {
    /// Of all threads, the driver's too. Other programs disturb it little.
    Cpu,
    /// The CPU time of the calling thread alone.
    Thread,
    /// For where one thread might wait for another.
    Wall,
}

impl Clock {
    pub fn time(self, work: impl FnOnce() -> Result) -> Result<Duration> {
        let start = self.now();
        work()?;
        Ok(self.now() - start)
    }

    fn now(self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        let clock = match self {
            Self::Wall => return START.elapsed(),
            Self::Cpu => libc::CLOCK_PROCESS_CPUTIME_ID,
            Self::Thread => libc::CLOCK_THREAD_CPUTIME_ID,
        };
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: it writes one `timespec`.
        let code = unsafe { libc::clock_gettime(clock, &mut time) };
        assert_eq!(code, 0, "this system has no CPU clock");
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }
}

/// A workload's run on one driver.
pub struct Bench {
    /// The driver, unless it is the workload's first.
    pub other_driver: Option<Driver>,
    pub options: Options,
}

impl Bench {
    pub fn label(&self, group: &str, row: &str) -> String {
        format!("{}, {row}", group_on(group, self.other_driver))
    }

    pub fn wants(&self, group: &str, row: &str) -> bool {
        self.wants_label(&self.label(group, row), row)
    }

    /// As [`wants`](Self::wants), but a filter that names no driver also holds on the others.
    pub fn wants_on_any_driver(&self, group: &str, row: &str) -> bool {
        self.wants(group, row) || self.wants_label(&format!("{group}, {row}"), row)
    }

    fn wants_label(&self, label: &str, library: &str) -> bool {
        let passes = |name: &str, starts: &[String]| {
            starts.is_empty() || starts.iter().any(|start| name.starts_with(start))
        };
        passes(label, &self.options.rows) && passes(library, &self.options.libraries)
    }

    /// Times the rows in turns, and prints their medians.
    pub fn compare(&self, group: &Group<'_>, mut rows: Vec<Row<'_>>) -> Result {
        rows.retain(|row| self.wants(group.name, row.name));
        let mut medians = Vec::new();
        for (timing, row) in in_turns(&mut rows, group.clock)?.into_iter().zip(&rows) {
            let median = timing.per(group.operations).median;
            println!("{}  {median:.1} ns", self.label(group.name, row.name));
            medians.push((row.name, median));
        }
        self.keep(group.name, &medians)
    }

    /// Keeps a group's figures for the chart and the tables, if they are all of its rows.
    pub fn keep(&self, group: &str, figures: &[(&str, f64)]) -> Result {
        match self.options.is_whole_run() {
            true => kept::write(&group_on(group, self.other_driver), figures),
            false => Ok(()),
        }
    }
}

/// The name of a group on a driver that is not its workload's first.
pub fn group_on(group: &str, other_driver: Option<Driver>) -> String {
    match other_driver {
        None => group.to_owned(),
        Some(driver) => format!("{group} on {}", driver.name()),
    }
}
