//! What draws have read. A frame has thousands of such reads, and almost none of them ever meets a
//! write, so they are recorded in bulk and with no record for each resource.

use std::collections::VecDeque;
use std::ops::Range;

use smallvec::SmallVec;

use super::index::{IndexSet, IndexTable, Word};
use super::{Access, Time};
use crate::safe::PipelineStage2 as Stages;

/// The last reads of whole resources, for 64 resources at a time.
#[derive(Debug, Default)]
pub(super) struct WholeReads(IndexTable<SmallVec<[Stamp; 2]>>);

/// Of the stamps of one word and access, no two have the same bit.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stamp {
    pub word: Word,
    pub access: Access,
    pub time: Time,
}

impl WholeReads {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Stamps of that word from before `oldest` are forgotten.
    #[inline]
    pub fn add(&mut self, new: Stamp, oldest: Time) {
        let stamps = self.0.get_or_insert_with(new.word.number, SmallVec::new);
        let mut bits = new.word.bits;
        stamps.retain(|old| {
            if old.access == new.access {
                let moved = if old.time == new.time { old.word.bits } else { new.word.bits };
                (bits, old.word.bits) = (bits | moved, old.word.bits & !moved);
            }
            old.word.bits != 0 && old.time >= oldest
        });
        stamps.push(Stamp { word: Word { bits, ..new.word }, ..new });
    }

    /// The stamps that have a resource.
    #[inline]
    pub fn of(&self, index: u32) -> impl Iterator<Item = &Stamp> {
        let word = Word::of(index);
        let stamps = self.0.get(word.number).map_or(&[][..], |stamps| stamps);
        stamps.iter().filter(move |stamp| stamp.word.bits & word.bits != 0)
    }

    pub fn stages_of(&self, index: u32) -> Stages {
        self.of(index).fold(Stages::empty(), |all, stamp| all | stamp.access.stages)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Stamp> {
        self.0.iter().flat_map(|(_, stamps)| stamps)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

#[derive(Debug, Clone)]
pub(super) struct RangeRead {
    pub index: u32,
    pub stages: Stages,
    pub range: Range<u64>,
}

/// Reads of parts of buffers, in the order of the draws.
#[derive(Debug, Default)]
pub(super) struct RangeReads {
    /// Has at least the buffers of `batches`.
    pub indices: IndexSet,
    /// Oldest first.
    pub batches: VecDeque<ReadBatch>,
    spare: Vec<Vec<RangeRead>>,
}

#[derive(Debug)]
pub(super) struct ReadBatch {
    pub reads: Vec<RangeRead>,
    pub is_explicit: bool,
    pub time: Time,
}

impl ReadBatch {
    pub fn access(&self, read: &RangeRead) -> Access {
        let access = Access::read(read.stages);
        if self.is_explicit { access.made_explicit() } else { access }
    }
}

impl RangeReads {
    pub fn len(&self) -> usize {
        self.batches.iter().map(|batch| batch.reads.len()).sum()
    }

    /// Returns an empty list for reads of these buffers.
    pub fn add_batch(
        &mut self,
        indices: &IndexSet,
        is_explicit: bool,
        time: Time,
    ) -> &mut Vec<RangeRead> {
        self.indices.insert_all(indices);
        let reads = self.spare.pop().unwrap_or_default();
        &mut self.batches.push_back_mut(ReadBatch { reads, is_explicit, time }).reads
    }

    /// Forgets the batches from before `oldest`.
    #[inline]
    pub fn expire(&mut self, oldest: Time) {
        // The newest spare list is taken first, so a frame like the last gets the same lists.
        let (first, mut is_expired) = (self.spare.len(), false);
        while let Some(mut batch) = self.batches.pop_front_if(|batch| batch.time < oldest) {
            batch.reads.clear();
            self.spare.push(batch.reads);
            is_expired = true;
        }
        self.spare[first..].reverse();
        if is_expired && self.batches.is_empty() {
            self.indices.clear();
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.expire(Time::MAX);
    }

    pub fn shrink(&mut self) {
        self.spare = Vec::new();
        self.batches.shrink_to_fit();
    }
}
