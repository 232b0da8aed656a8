//! The members of a bindless table.
//!
//! Work never lists what a table holds. It accesses all the table's textures or all its buffers at once,
//! and whoever needs to know whether that concerns a resource asks the table.

use std::collections::VecDeque;
use std::ops::Range;

use smallvec::SmallVec;

use super::index::{IndexSet, IndexTable};
use super::{RangeMap, WHOLE};
use crate::safe::lock::{self, Mutex};

/// A history that has missed more insertions than these looks at all members again.
const RECENT: usize = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Textures,
    Buffers,
}

impl Part {
    pub(super) const BOTH: [Self; 2] = [Self::Textures, Self::Buffers];
}

/// What one slot shows.
#[derive(Debug)]
pub(crate) struct Member {
    pub part: Part,
    pub index: u32,
    pub ranges: SmallVec<[Range<u64>; 1]>,
}

/// The slots that show some bytes or subresources.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
struct Slots {
    /// With those that were given up, and that earlier work still has.
    held: u32,
    taken: u32,
    /// The last epoch of the table in which one was given up.
    given_up_in: u64,
}

#[derive(Debug, Default)]
pub(crate) struct TrackedTable(Mutex<Members, { lock::LEAF }>);

#[derive(Debug, Default)]
struct Members {
    parts: [IndexTable<RangeMap<Slots>>; 2],
    insertions: u64,
    /// The resources of the last insertions, oldest first.
    recent: VecDeque<(Part, u32)>,
}

impl Members {
    fn update(&mut self, member: &Member, change: &dyn Fn(Slots) -> Slots) {
        let part = &mut self.parts[member.part as usize];
        let slots = part.get_or_insert_with(member.index, RangeMap::default);
        member.ranges.iter().for_each(|range| slots.update(range.clone(), change));
        if slots.uniform() == Some(Slots::default()) {
            part.remove(member.index);
        }
    }
}

impl TrackedTable {
    pub fn insert(&self, member: &Member) {
        let mut members = self.0.lock();
        members.update(member, &|old| Slots { held: old.held + 1, taken: old.taken + 1, ..old });
        members.insertions += 1;
        if members.recent.len() == RECENT {
            members.recent.pop_front();
        }
        members.recent.push_back((member.part, member.index));
    }

    /// Only work that has pinned the table in this epoch or before still has the member.
    pub fn give_up(&self, member: &Member, epoch: u64) {
        self.0.lock().update(member, &|old| Slots {
            taken: old.taken - 1,
            given_up_in: epoch,
            ..old
        });
    }

    /// The member was given up.
    pub fn remove(&self, member: &Member) {
        let remove = |old: Slots| {
            if old.held == 1 { Slots::default() } else { Slots { held: old.held - 1, ..old } }
        };
        self.0.lock().update(member, &remove);
    }

    /// The parts of `range` that work which has pinned the table in this epoch can reach. With an epoch
    /// of 0, those that any work can.
    pub(super) fn runs(
        &self,
        part: Part,
        index: u32,
        range: &Range<u64>,
        epoch: u64,
    ) -> SmallVec<[Range<u64>; 2]> {
        let is_reached =
            |slots: &Slots| slots.taken > 0 || (slots.held > 0 && slots.given_up_in >= epoch);
        let members = self.0.lock();
        let Some(slots) = members.parts[part as usize].get(index) else { return SmallVec::new() };
        slots
            .runs(range.clone())
            .filter(|(_, slots)| is_reached(slots))
            .map(|(run, _)| run)
            .collect()
    }

    pub(super) fn all_runs(&self, part: Part, index: u32) -> SmallVec<[Range<u64>; 2]> {
        self.runs(part, index, &WHOLE, 0)
    }

    /// Whether any work can reach some of `range`.
    pub(super) fn has(&self, part: Part, index: u32, range: &Range<u64>) -> bool {
        let members = self.0.lock();
        let slots = members.parts[part as usize].get(index);
        slots.is_some_and(|slots| slots.runs(range.clone()).any(|(_, slots)| slots.held > 0))
    }

    pub(super) fn word(&self, part: Part, number: u32) -> u64 {
        self.0.lock().parts[part as usize].keys().word(number)
    }

    /// The members among `indices`.
    pub(super) fn among(&self, part: Part, indices: &IndexSet) -> Vec<u32> {
        let mut common = Vec::new();
        self.0.lock().parts[part as usize]
            .keys()
            .for_each_common(indices, &mut |index| common.push(index));
        common
    }

    /// Sets `seen` to the number of insertions so far, and returns the resources of those after it, if it
    /// is recent enough for them to be known.
    pub(super) fn inserted_since(&self, seen: &mut Option<u64>) -> Option<Vec<(Part, u32)>> {
        let members = self.0.lock();
        let missed = members.insertions - seen.replace(members.insertions)?;
        let skipped = members.recent.len().checked_sub(missed.try_into().ok()?)?;
        Some(members.recent.range(skipped..).copied().collect())
    }
}
