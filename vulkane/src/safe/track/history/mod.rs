//! The accesses so far, and which of them a later access must wait for.

mod search;
mod tables;

use std::ops::Range;

pub(super) use search::Search;
use smallvec::SmallVec;
use tables::TableHistory;

use super::access::expanded;
use super::barriers::BarrierHistory;
use super::index::{IndexSet, IndexTable, Word};
use super::range_log::RangeLog;
use super::reads::{RangeRead, RangeReads, Stamp, WholeReads};
use super::{Access, AccessKind, RangeMap, Time, WHOLE};
use crate::safe::PipelineStage2 as Stages;

/// That of one command buffer, or of the submissions in flight on one queue.
#[derive(Debug, Default)]
pub(super) struct History {
    pub barriers: BarrierHistory,
    resources: IndexTable<Resource>,
    /// Has at least the resources that were written.
    written: IndexSet,
    whole_reads: WholeReads,
    range_reads: RangeReads,
    tables: Vec<TableHistory>,
    /// For bytes of buffers: no use of a table after this time has reached them.
    excluded: IndexTable<RangeMap<Option<Time>>>,
    /// What is from before this time has finished.
    oldest: Time,
    /// How many accesses were recorded since it was last cleared or swept, and how many were left then.
    added: usize,
    swept: usize,
    #[expect(clippy::vec_box, reason = "the boxes are what is reused")]
    spare: Vec<Box<RangeLog>>,
}

#[derive(Debug, Default)]
struct Resource {
    /// The time of the last write to all of it. That has waited for every access before it.
    floor: Time,
    classes: SmallVec<[Class; 3]>,
}

/// The accesses of one kind, by the same stages, to one resource.
#[derive(Debug)]
struct Class {
    access: Access,
    /// It began no later than the first write to all of the resource.
    is_first: bool,
    latest: Time,
    /// The last access to all of the resource.
    whole: Time,
    ranges: Option<Box<RangeLog>>,
}

/// Who makes the later access.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Observer {
    /// A later command on the same queue, which the barriers so far have held back.
    SameQueue,
    OtherQueue,
    Host,
}

/// The earlier accesses that a later one must wait for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct Conflicts {
    pub stages: Stages,
    /// 0 if there is none.
    pub latest: Time,
}

impl Conflicts {
    #[inline(always)]
    fn add(&mut self, stages: Stages, time: Time) {
        if time > 0 {
            *self = Self { stages: self.stages | stages, latest: self.latest.max(time) };
        }
    }
}

/// The one rule for when two accesses to the same bytes conflict.
#[derive(Clone, Copy)]
struct Rule<'a> {
    later: Access,
    observer: Observer,
    barriers: &'a BarrierHistory,
    oldest: Time,
}

impl Rule<'_> {
    /// The first time at which an access like `earlier` conflicts.
    #[inline(always)]
    fn since(self, earlier: Access) -> Time {
        const NEVER: Time = Time::MAX;
        let Self { later, oldest, .. } = self;
        let is_transition = |access: Access| access.kind == AccessKind::Transition;
        if earlier.is_read() && later.is_read() {
            NEVER
        } else if is_transition(later) {
            // Its barrier must name the earlier stages, even to join a chain of barriers.
            oldest
        } else if self.observer != Observer::SameQueue {
            // Two explicit command buffers are the user's to order, but for their layouts.
            if earlier.is_explicit() && later.is_explicit() && !is_transition(earlier) {
                NEVER
            } else {
                oldest
            }
        } else if is_transition(earlier)
            && !earlier.is_explicit()
            && expanded(earlier.stages).contains(later.stages)
        {
            NEVER
        } else {
            oldest.max(self.barriers.unordered_since(earlier.stages, later.stages))
        }
    }

    /// For an access that was last made at `time`.
    #[inline(always)]
    fn check(self, earlier: Access, time: Time, found: &mut Conflicts) {
        if time >= self.since(earlier) {
            found.add(earlier.stages, time);
        }
    }
}

impl Class {
    /// The latest time from `since` on at which some of `range` was accessed, or else 0.
    #[inline(always)]
    fn latest_of(&mut self, range: &Range<u64>, since: Time) -> Time {
        if self.latest < since {
            return 0;
        }
        let whole = if self.whole >= since { self.whole } else { 0 };
        match &mut self.ranges {
            Some(ranges) if whole < self.latest => {
                whole.max(ranges.latest(range, since.max(whole)))
            }
            _ => whole,
        }
    }
}

impl History {
    /// What an access to some of a resource must wait for, among those from the time `since` on.
    #[inline(always)]
    pub fn conflicts(
        &mut self,
        index: u32,
        range: &Range<u64>,
        later: Access,
        observer: Observer,
        since: Time,
    ) -> Conflicts {
        if !later.is_read() && self.range_reads.indices.contains(index) {
            self.sort_range_reads();
        }
        let mut rule =
            Rule { later, observer, barriers: &self.barriers, oldest: self.oldest.max(since) };
        let mut found = Conflicts::default();
        if let Some(resource) = self.resources.get_mut(index) {
            rule.oldest = rule.oldest.max(resource.floor);
            for class in &mut resource.classes {
                found.add(class.access.stages, class.latest_of(range, rule.since(class.access)));
            }
        }
        if !later.is_read() {
            self.whole_reads
                .of(index)
                .for_each(|stamp| rule.check(stamp.access, stamp.time, &mut found));
        }
        if !self.tables.is_empty() {
            self.add_table_conflicts(index, range, rule, &mut found);
        }
        found
    }

    /// As [`conflicts`](Self::conflicts), for callers that are not hot.
    #[inline(never)]
    pub fn find(
        &mut self,
        index: u32,
        range: &Range<u64>,
        later: Access,
        observer: Observer,
    ) -> Conflicts {
        self.conflicts(index, range, later, observer, 0)
    }

    /// The class of an access, whose latest time is `time` from now on.
    #[inline(always)]
    fn class<'a>(
        resources: &'a mut IndexTable<Resource>,
        written: &mut IndexSet,
        (index, access, time): (u32, Access, Time),
        is_whole: bool,
    ) -> &'a mut Class {
        let Resource { floor, classes } = resources.get_or_insert_with(index, Resource::default);
        let position =
            classes.iter().position(|class| class.access == access).unwrap_or_else(|| {
                if !access.is_read() {
                    written.insert(index);
                }
                let is_first = *floor == 0 || *floor == time;
                classes.push(Class { access, is_first, latest: 0, whole: 0, ranges: None });
                classes.len() - 1
            });
        if is_whole && !access.is_read() && !access.is_explicit() {
            *floor = time.max(*floor);
        }
        let class = &mut classes[position];
        class.latest = class.latest.max(time);
        class
    }

    /// Adds an access, which has waited for all that it conflicts with unless it is explicit.
    #[inline(always)]
    pub fn record(&mut self, index: u32, range: Range<u64>, access: Access, time: Time) {
        let is_whole = range == WHOLE;
        // The ranges of a class are kept in the order of their times.
        if access.is_read() && !is_whole && self.range_reads.indices.contains(index) {
            self.sort_range_reads();
        }
        if !self.tables.is_empty() {
            self.note_member_access(index, &range, access, time);
        }
        self.added += 1;
        let class =
            Self::class(&mut self.resources, &mut self.written, (index, access, time), is_whole);
        if is_whole {
            class.whole = class.whole.max(time);
        } else {
            class
                .ranges
                .get_or_insert_with(|| self.spare.pop().unwrap_or_default())
                .push(range, time);
        }
    }

    /// As [`record`](Self::record), for callers that are not hot.
    #[inline(never)]
    pub fn add(&mut self, index: u32, range: Range<u64>, access: Access, time: Time) {
        self.record(index, range, access, time);
    }

    /// Adds reads of whole resources.
    pub fn record_whole_reads(&mut self, word: Word, access: Access, time: Time) {
        self.added += 1;
        self.whole_reads.add(Stamp { word, access, time }, self.oldest);
        if !self.tables.is_empty() {
            self.note_member_reads(word, access, time);
        }
    }

    /// Adds reads of parts of the buffers in `indices`. `fill` puts them into an empty list.
    pub fn record_range_reads(
        &mut self,
        indices: &IndexSet,
        (is_explicit, time): (bool, Time),
        fill: &mut dyn FnMut(&mut Vec<RangeRead>),
    ) {
        fill(self.range_reads.add_batch(indices, is_explicit, time));
        if self.has_member_among(indices) {
            self.sort_range_reads();
        }
    }

    /// Gives each read of a part of a buffer to the record of that buffer.
    #[cold]
    #[inline(never)]
    fn sort_range_reads(&mut self) {
        let mut reads = std::mem::take(&mut self.range_reads);
        for batch in &reads.batches {
            for read in &batch.reads {
                self.record(read.index, read.range.clone(), batch.access(read), batch.time);
            }
        }
        reads.clear();
        self.range_reads = reads;
    }

    /// Adds the whole history of a command buffer, as of one time.
    pub fn append(&mut self, other: &Self, time: Time) {
        for (index, resource) in other.resources.iter() {
            let since = resource.floor.max(1);
            for class in resource.classes.iter().filter(|class| class.latest >= since) {
                match &class.ranges {
                    Some(ranges) if class.whole < since => {
                        self.append_ranges(index, (class.access, ranges), since, time)
                    }
                    _ => self.add(index, WHOLE, class.access, time),
                }
            }
        }
        other
            .whole_reads
            .iter()
            .for_each(|stamp| self.record_whole_reads(stamp.word, stamp.access, time));
        if let Some(first) = other.range_reads.batches.front() {
            let RangeReads { indices, batches, .. } = &other.range_reads;
            self.record_range_reads(indices, (first.is_explicit, time), &mut |reads| {
                batches.iter().for_each(|batch| reads.extend_from_slice(&batch.reads));
            });
        }
        if !other.tables.is_empty() {
            self.append_tables(other, time);
        }
    }

    fn append_ranges(
        &mut self,
        index: u32,
        (access, ranges): (Access, &RangeLog),
        since: Time,
        time: Time,
    ) {
        if self.range_reads.indices.contains(index) {
            self.sort_range_reads();
        }
        if self.has_member(index) {
            ranges
                .entries()
                .iter()
                .for_each(|entry| self.note_member_access(index, &entry.range, access, time));
        }
        self.added += ranges.entries().len();
        let class =
            Self::class(&mut self.resources, &mut self.written, (index, access, time), false);
        class
            .ranges
            .get_or_insert_with(|| self.spare.pop().unwrap_or_default())
            .append(ranges, since, time);
    }

    /// The stages that have read all of a resource in a draw.
    pub fn whole_read_stages(&self, index: u32) -> Stages {
        self.whole_reads.stages_of(index)
    }

    /// The resources that were read whole in a draw, some of them several times.
    pub fn whole_read_words(&self) -> impl Iterator<Item = Word> {
        self.whole_reads.iter().map(|stamp| stamp.word)
    }

    /// Visits the accesses but for those through tables. `among` is given the number of a word and whether
    /// the accesses only read, and says which of its resources are of interest.
    pub fn for_each_access(
        &self,
        is_first_only: bool,
        among: &dyn Fn(u32, bool) -> u64,
        visit: &mut dyn FnMut(u32, &Range<u64>, Access),
    ) {
        let is_among =
            |index: u32, is_read| Word::of(index).and(among(index / 64, is_read)).bits != 0;
        for (index, resource) in self.resources.iter() {
            let classes = resource.classes.iter().filter(|class| class.is_first || !is_first_only);
            for class in classes.filter(|class| is_among(index, class.access.is_read())) {
                match &class.ranges {
                    Some(ranges) if class.whole == 0 => ranges
                        .entries()
                        .iter()
                        .for_each(|entry| visit(index, &entry.range, class.access)),
                    _ => visit(index, &WHOLE, class.access),
                }
            }
        }
        for Stamp { word, access, .. } in self.whole_reads.iter() {
            word.and(among(word.number, true))
                .indices()
                .for_each(|index| visit(index, &WHOLE, *access));
        }
        if self.range_reads.indices.meets(&|number| among(number, true)) {
            for batch in &self.range_reads.batches {
                let reads = batch.reads.iter().filter(|read| is_among(read.index, true));
                reads.for_each(|read| visit(read.index, &read.range, batch.access(read)));
            }
        }
    }

    /// Forgets what is from before `oldest`. Over many calls, that takes a constant time for each access.
    pub fn expire(&mut self, oldest: Time) {
        self.oldest = oldest;
        self.range_reads.expire(oldest);
        self.tables.retain(|table| table.latest() >= oldest);
        if self.added < self.swept + 64 {
            return;
        }
        let (mut finished, mut left) = (Vec::new(), self.whole_reads.len());
        for (index, Resource { classes, .. }) in self.resources.iter_mut() {
            classes.retain(|class| {
                class.ranges.iter_mut().for_each(|ranges| ranges.expire(oldest));
                left += class.ranges.as_ref().map_or(1, |ranges| ranges.entries().len());
                class.latest >= oldest
            });
            finished.extend(classes.is_empty().then_some(index));
        }
        for index in finished {
            self.resources.remove(index);
            self.written.set(index, false);
        }
        (self.added, self.swept) = (0, left);
    }

    /// Gives back the memory that it keeps for later accesses.
    pub fn shrink(&mut self) {
        self.spare = Vec::new();
        self.range_reads.shrink();
        self.swept = 0;
    }

    /// A measure of the memory that it has taken since it was cleared.
    pub fn size(&self) -> usize {
        self.swept + self.added + self.range_reads.len()
    }

    #[inline]
    pub fn clear(&mut self) {
        // The newest spare log is taken first, so a frame like the last gets the same logs.
        for (_, resource) in self.resources.iter_mut().rev() {
            for mut ranges in
                resource.classes.iter_mut().rev().filter_map(|class| class.ranges.take())
            {
                ranges.clear();
                self.spare.push(ranges);
            }
        }
        self.barriers.clear();
        self.resources.clear();
        self.written.clear();
        self.whole_reads.clear();
        self.range_reads.clear();
        self.tables.clear();
        self.excluded.clear();
        (self.added, self.swept) = (0, 0);
    }
}
