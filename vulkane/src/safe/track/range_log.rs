//! When ranges of one resource were accessed in one way.

use std::ops::Range;

use super::{RangeMap, Time};
use crate::safe::check::overlap;

/// A search looks at up to this many entries one by one.
const SCANNED: usize = 16;

/// Recording a range only appends it. Most searches ask about the few entries since the last barrier,
/// and read those. A search that reaches further back indexes the entries, each of them once.
#[derive(Debug, Default)]
pub(super) struct RangeLog {
    /// Oldest first.
    entries: Vec<Entry>,
    /// Encloses all entries, if there is one.
    hull: Range<u64>,
    /// The latest time of each position, among the entries in `indexed`.
    index: RangeMap<Time>,
    indexed: Range<usize>,
    /// How many entries searches have read or indexed.
    #[cfg(test)]
    pub steps: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub range: Range<u64>,
    pub time: Time,
}

impl RangeLog {
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// An entry counts as no older than the one before it.
    #[inline(always)]
    pub fn push(&mut self, range: Range<u64>, time: Time) {
        let time = self.entries.last().map_or(time, |last| time.max(last.time));
        self.widen(&range);
        self.entries.push(Entry { range, time });
    }

    #[inline(always)]
    fn widen(&mut self, range: &Range<u64>) {
        self.hull = match self.entries.is_empty() {
            true => range.clone(),
            false => self.hull.start.min(range.start)..self.hull.end.max(range.end),
        };
    }

    /// Pushes the entries of `other` from `since` on, all with this time.
    pub fn append(&mut self, other: &Self, since: Time, time: Time) {
        let entries = &other.entries[other.first_since(since)..];
        self.widen(&other.hull);
        self.entries.extend(entries.iter().map(|entry| Entry { range: entry.range.clone(), time }));
    }

    fn first_since(&self, since: Time) -> usize {
        self.entries.partition_point(|entry| entry.time < since)
    }

    /// The latest time from `since` on at which some of `range` was accessed, or else 0.
    #[inline]
    pub fn latest(&mut self, range: &Range<u64>, since: Time) -> Time {
        if !overlap(&self.hull, range) {
            return 0;
        }
        for entry in self.entries.iter().rev().take(SCANNED) {
            #[cfg(test)]
            (self.steps += 1);
            if entry.time < since {
                return 0;
            } else if overlap(&entry.range, range) {
                return entry.time;
            }
        }
        if self.entries.len() <= SCANNED { 0 } else { self.search_index(range, since) }
    }

    #[inline(never)]
    fn search_index(&mut self, range: &Range<u64>, since: Time) -> Time {
        let first = self.first_since(since);
        // Starting anew loses less work than closing a gap that is longer than the index.
        if first > self.indexed.end + self.indexed.len() {
            self.index.clear();
            self.indexed = first..first;
        }
        let start = first.min(self.indexed.start);
        for entry in
            self.entries[start..self.indexed.start].iter().chain(&self.entries[self.indexed.end..])
        {
            #[cfg(test)]
            (self.steps += 1);
            self.index.update(entry.range.clone(), |time| time.max(entry.time));
        }
        self.indexed = start..self.entries.len();
        let times = self.index.runs(range.clone()).map(|(_, time)| time);
        times.filter(|&time| time >= since).max().unwrap_or(0)
    }

    /// Forgets the entries before `since`, once they are at least half of all.
    pub fn expire(&mut self, since: Time) {
        let first = self.first_since(since);
        if 2 * first >= self.entries.len() {
            self.entries.drain(..first);
            self.entries.shrink_to(4 * self.entries.len().max(1024));
            self.index.clear();
            self.indexed = 0..0;
        }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.index.clear();
        (self.hull, self.indexed) = (0..0, 0..0);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_search_finds_what_reading_every_entry_does(
            steps in prop::collection::vec((0..500u64, 1..6u64, 0..120u64, 0..60u8), 0..300),
        ) {
            let (mut log, mut all, mut floor) = (RangeLog::default(), Vec::<Entry>::new(), 1);
            for (time, (start, len, back, action)) in (1..).zip(steps) {
                let (range, since) = (start..start + len, floor.max(Time::saturating_sub(time, back)));
                let hits = all.iter().filter(|one| one.time >= since && overlap(&one.range, &range));
                match action {
                    0 => {
                        floor = since;
                        log.expire(floor);
                    }
                    1..20 => prop_assert_eq!(log.latest(&range, since), hits.map(|one| one.time).max().unwrap_or(0)),
                    _ => {
                        log.push(range.clone(), time);
                        all.push(Entry { range, time });
                    }
                }
            }
        }
    }

    #[test]
    fn a_search_among_scattered_ranges_takes_as_many_steps_at_a_hundred_times_the_size() {
        let steps = |count: u64| {
            let mut log = RangeLog::default();
            for time in 1..=count {
                let start = time * 7919 % count * 256;
                assert_eq!(log.latest(&(start..start + 64), 1), 0);
                log.push(start..start + 64, time);
            }
            log.steps as f64 / count as f64
        };
        assert!(steps(100_000) <= 1.1 * steps(1000), "{} against {}", steps(100_000), steps(1000));
    }
}
