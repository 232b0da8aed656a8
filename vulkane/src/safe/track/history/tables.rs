//! Accesses through bindless tables.
//!
//! A history keeps two short lists for each part of a table: the accesses through the table, and the
//! accesses that named one of its members. Each kind looks at the list of the other, so neither costs
//! more for a larger table or a longer history.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Conflicts, History, Observer, Rule};
use crate::safe::PipelineStage2 as Stages;
use crate::safe::track::index::{IndexSet, IndexTable, Word};
use crate::safe::track::{Access, BufferRange, Part, RangeMap, Time, TrackedTable, WHOLE};

const BUFFERS: usize = Part::Buffers as usize;

/// The last time of each kind of access.
#[derive(Debug, Default)]
struct Latest(SmallVec<[(Access, Time); 2]>);

impl Latest {
    fn note(&mut self, access: Access, time: Time) {
        match self.0.iter_mut().find(|(known, _)| *known == access) {
            Some((_, latest)) => *latest = time.max(*latest),
            None => self.0.extend((time > 0).then_some((access, time))),
        }
    }

    fn time(&self) -> Time {
        self.0.iter().map(|&(_, time)| time).max().unwrap_or(0)
    }

    /// No access counts as later than `latest`.
    fn check(&self, rule: Rule<'_>, latest: Time, found: &mut Conflicts) {
        self.0.iter().for_each(|&(access, time)| rule.check(access, time.min(latest), found));
    }
}

#[derive(Debug)]
pub(super) struct TableHistory {
    table: Arc<TrackedTable>,
    /// For each part: the accesses through the table.
    indexed: [Latest; 2],
    /// For each part: the accesses that named a member.
    named: [Latest; 2],
    /// How many of the table's insertions `named` knows of.
    insertions: Option<u64>,
}

impl TableHistory {
    pub fn latest(&self) -> Time {
        self.indexed.iter().chain(&self.named).map(Latest::time).max().unwrap_or(0)
    }

    fn writes_buffers(&self) -> bool {
        self.indexed[BUFFERS].0.iter().any(|(access, _)| !access.is_read())
    }
}

impl History {
    /// The word of this number, of the resources that may have been written.
    #[inline]
    pub fn written_word(&self, number: u32) -> u64 {
        let tables = self.tables.iter().filter(|one| one.writes_buffers());
        tables
            .fold(self.written.word(number), |all, one| all | one.table.word(Part::Buffers, number))
    }

    /// What an access to a resource must wait for among the accesses through tables.
    #[inline(never)]
    pub(super) fn add_table_conflicts(
        &self,
        index: u32,
        range: &Range<u64>,
        rule: Rule<'_>,
        found: &mut Conflicts,
    ) {
        let excluded = self.excluded.get(index).filter(|_| rule.observer == Observer::Host);
        for (one, part) in self.tables.iter().flat_map(|one| Part::BOTH.map(|part| (one, part))) {
            let (indexed, mut possible) = (&one.indexed[part as usize], Conflicts::default());
            indexed.check(rule, Time::MAX, &mut possible);
            match excluded {
                _ if possible.latest == 0 => {}
                None if one.table.has(part, index, range) => {
                    found.add(possible.stages, possible.latest)
                }
                None => {}
                Some(excluded) => {
                    let runs = one
                        .table
                        .runs(part, index, range, 0)
                        .into_iter()
                        .flat_map(|run| excluded.runs(run));
                    runs.for_each(|(_, latest)| {
                        indexed.check(rule, latest.unwrap_or(Time::MAX), found)
                    });
                }
            }
        }
    }

    /// Whether an access by the host conflicts with one through a table.
    pub fn is_reached_by_table(&self, index: u32, range: &Range<u64>, later: Access) -> bool {
        let (rule, mut found) = (self.rule(later, Observer::Host), Conflicts::default());
        self.add_table_conflicts(index, range, rule, &mut found);
        found.latest > 0
    }

    fn rule(&self, later: Access, observer: Observer) -> Rule<'_> {
        Rule { later, observer, barriers: &self.barriers, oldest: self.oldest }
    }

    /// What an access through a table must wait for.
    pub fn table_conflicts(
        &mut self,
        table: &Arc<TrackedTable>,
        part: Part,
        later: Access,
        observer: Observer,
    ) -> Conflicts {
        let position = self.catch_up(table);
        let (rule, mut found) = (self.rule(later, observer), Conflicts::default());
        self.tables[position].named[part as usize].check(rule, Time::MAX, &mut found);
        // Any two tables may share a buffer.
        for other in self.tables.iter().filter(|_| part == Part::Buffers) {
            other.indexed[BUFFERS].check(rule, Time::MAX, &mut found);
        }
        found
    }

    pub fn record_table(
        &mut self,
        table: &Arc<TrackedTable>,
        part: Part,
        access: Access,
        time: Time,
    ) {
        let position = self.catch_up(table);
        self.tables[position].indexed[part as usize].note(access, time);
    }

    /// Adds the accesses so far of the members that are new to this history. Returns the table's position.
    fn catch_up(&mut self, table: &Arc<TrackedTable>) -> usize {
        let position =
            self.tables.iter().position(|one| Arc::ptr_eq(&one.table, table)).unwrap_or_else(
                || {
                    let (indexed, named) = Default::default();
                    self.tables.push(TableHistory {
                        table: table.clone(),
                        indexed,
                        named,
                        insertions: None,
                    });
                    self.tables.len() - 1
                },
            );
        let inserted = table.inserted_since(&mut self.tables[position].insertions);
        if inserted.as_ref().is_some_and(Vec::is_empty) {
            return position;
        }
        if self.has_member_among(&self.range_reads.indices) {
            self.sort_range_reads();
        }
        let named = &mut self.tables[position].named;
        let members = inserted.unwrap_or_else(|| {
            for stamp in self.whole_reads.iter() {
                let parts = Part::BOTH
                    .into_iter()
                    .filter(|&part| table.word(part, stamp.word.number) & stamp.word.bits != 0);
                parts.for_each(|part| named[part as usize].note(stamp.access, stamp.time));
            }
            let among = |part| {
                table.among(part, self.resources.keys()).into_iter().map(move |index| (part, index))
            };
            Part::BOTH.into_iter().flat_map(among).collect()
        });
        for (part, index) in members {
            let named = &mut named[part as usize];
            self.whole_reads.of(index).for_each(|stamp| named.note(stamp.access, stamp.time));
            let Some(resource) = self.resources.get_mut(index) else { continue };
            let since = self.oldest.max(resource.floor);
            for run in table.all_runs(part, index) {
                resource
                    .classes
                    .iter_mut()
                    .for_each(|class| named.note(class.access, class.latest_of(&run, since)));
            }
        }
        position
    }

    #[inline(never)]
    pub(super) fn note_member_access(
        &mut self,
        index: u32,
        range: &Range<u64>,
        access: Access,
        time: Time,
    ) {
        self.note_named(access, time, &|table, part| table.has(part, index, range));
    }

    pub(super) fn note_member_reads(&mut self, word: Word, access: Access, time: Time) {
        self.note_named(access, time, &|table, part| {
            table.word(part, word.number) & word.bits != 0
        });
    }

    fn note_named(
        &mut self,
        access: Access,
        time: Time,
        is_member: &dyn Fn(&TrackedTable, Part) -> bool,
    ) {
        for TableHistory { table, named, .. } in &mut self.tables {
            let parts = Part::BOTH.into_iter().filter(|&part| is_member(table, part));
            parts.for_each(|part| named[part as usize].note(access, time));
        }
    }

    pub(super) fn has_member(&self, index: u32) -> bool {
        self.tables
            .iter()
            .any(|one| Part::BOTH.into_iter().any(|part| one.table.has(part, index, &WHOLE)))
    }

    pub(super) fn has_member_among(&self, buffers: &IndexSet) -> bool {
        self.tables.iter().any(|one| buffers.meets(&|number| one.table.word(Part::Buffers, number)))
    }

    pub fn for_each_table_access(&self, visit: &mut dyn FnMut(&Arc<TrackedTable>, Part, Access)) {
        for (one, part) in self.tables.iter().flat_map(|one| Part::BOTH.map(|part| (one, part))) {
            one.indexed[part as usize]
                .0
                .iter()
                .for_each(|&(access, _)| visit(&one.table, part, access));
        }
    }

    /// The tables whose textures were read, each with the stages that did.
    pub fn texture_tables(&self) -> impl Iterator<Item = (&Arc<TrackedTable>, Stages)> {
        self.tables.iter().filter_map(|one| {
            let stages =
                one.indexed[Part::Textures as usize].0.iter().map(|(access, _)| access.stages);
            Some((&one.table, stages.reduce(|all, stages| all | stages)?))
        })
    }

    /// For the history of a command buffer: none of its accesses through a table reaches these bytes.
    pub fn exclude(&mut self, buffer: &BufferRange) {
        self.excluded
            .get_or_insert_with(buffer.index, RangeMap::default)
            .update(buffer.range(), |_| Some(0));
    }

    pub(super) fn append_tables(&mut self, other: &Self, time: Time) {
        if other.tables.iter().any(|one| one.indexed[BUFFERS].time() > 0) {
            let before =
                self.tables.iter().map(|one| one.indexed[BUFFERS].time()).max().unwrap_or(0);
            let (mut excluded, none) = (IndexTable::default(), RangeMap::default());
            for (index, ranges) in other.excluded.iter() {
                let (new, old) = (
                    excluded.get_or_insert_with(index, RangeMap::default),
                    self.excluded.get(index).unwrap_or(&none),
                );
                for (run, _) in ranges.runs(WHOLE).filter(|(_, latest)| latest.is_some()) {
                    old.runs(run)
                        .for_each(|(run, latest)| new.update(run, |_| latest.or(Some(before))));
                }
            }
            self.excluded = excluded;
        }
        other.for_each_table_access(&mut |table, part, access| {
            self.record_table(table, part, access, time)
        });
    }
}
