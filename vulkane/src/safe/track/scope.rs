//! The accesses of one command, render pass or bundle.

use std::ops::Range;
use std::sync::Arc;

use super::access::bit_numbers;
use super::index::{IndexSet, Word};
use super::reads::RangeRead;
use super::{Access, AccessKind, Part, Time, TrackedTable};
use crate::safe::PipelineStage2 as Stages;

/// No barrier stands between them. Whoever adds a resource keeps it alive.
#[derive(Debug, Default)]
pub(super) struct UsageScope {
    pub accesses: Vec<ScopeAccess>,
    /// By the number of a stage's bit: the resources that draws read all of. An image among them is read
    /// in the layout of textures.
    whole_reads: ByStage,
    /// The stages that have some.
    pub read_stages: Stages,
    /// The parts of buffers that draws read, and those buffers.
    pub range_reads: Vec<RangeRead>,
    pub range_read_indices: IndexSet,
    pub tables: Vec<TableAccess>,
    /// The stages that can use device addresses.
    pub address_stages: Stages,
}

#[derive(Debug)]
struct ByStage([IndexSet; 64]);

impl Default for ByStage {
    fn default() -> Self {
        Self(std::array::from_fn(|_| IndexSet::default()))
    }
}

#[derive(Debug, Clone)]
pub(super) struct ScopeAccess {
    pub index: u32,
    /// The time of the last change of its layout, which has waited for all that came before. 0 if there is none.
    pub since: Time,
    pub range: Range<u64>,
    pub access: Access,
}

#[derive(Debug, Clone)]
pub(super) struct TableAccess {
    pub table: Arc<TrackedTable>,
    pub part: Part,
    pub access: Access,
}

impl UsageScope {
    #[inline(always)]
    pub fn add(&mut self, index: u32, range: Range<u64>, access: Access) {
        self.accesses.push(ScopeAccess { index, since: 0, range, access });
    }

    /// Whether `stage`, which is a single one, reads all of the resource already.
    #[inline(always)]
    pub fn is_read_whole(&self, index: u32, stage: Stages) -> bool {
        self.whole_reads.0[stage.0.trailing_zeros() as usize].contains(index)
    }

    #[inline(always)]
    pub fn read_whole(&mut self, word: Word, stages: Stages) {
        self.read_stages |= stages;
        for number in bit_numbers(stages) {
            *self.whole_reads.0[number as usize].word_mut(word.number) |= word.bits;
        }
    }

    #[inline(always)]
    pub fn read_range(&mut self, index: u32, range: Range<u64>, stages: Stages) {
        match self.range_reads.last_mut() {
            Some(last) if last.index == index => {
                if last.stages == stages
                    && (last.range.start..=last.range.end).contains(&range.start)
                {
                    return last.range.end = last.range.end.max(range.end);
                }
            }
            _ => self.range_read_indices.insert(index),
        }
        self.range_reads.push(RangeRead { index, stages, range });
    }

    pub fn add_table(&mut self, table: &Arc<TrackedTable>, part: Part, access: Access) {
        let is_same = |one: &TableAccess| {
            Arc::ptr_eq(&one.table, table) && (one.part, one.access) == (part, access)
        };
        if !self.tables.iter().any(is_same) {
            self.tables.push(TableAccess { table: table.clone(), part, access });
        }
    }

    /// Visits the reads of whole resources, stage by stage.
    pub fn for_each_whole_read(&self, visit: &mut dyn FnMut(Word, Access)) {
        for number in bit_numbers(self.read_stages) {
            let access = Access::new(Stages(1 << number), AccessKind::Read);
            self.whole_reads.0[number as usize].for_each_word(|word| visit(word, access));
        }
    }

    pub fn whole_read_stages(&self, index: u32) -> Stages {
        let stages = bit_numbers(self.read_stages)
            .filter(|&number| self.whole_reads.0[number as usize].contains(index));
        stages.fold(Stages::empty(), |all, number| all | Stages(1 << number))
    }

    /// Visits the reads of draws of the resources whose bits `among` gives.
    pub fn for_each_draw_read(
        &self,
        among: &dyn Fn(u32) -> u64,
        visit: &mut dyn FnMut(u32, &Range<u64>, Access),
    ) {
        self.for_each_whole_read(&mut |word, access| {
            word.and(among(word.number))
                .indices()
                .for_each(|index| visit(index, &super::WHOLE, access));
        });
        if self.range_read_indices.meets(among) {
            let reads = self
                .range_reads
                .iter()
                .filter(|read| Word::of(read.index).and(among(read.index / 64)).bits != 0);
            reads.for_each(|read| visit(read.index, &read.range, Access::read(read.stages)));
        }
    }

    /// Has at least the stages of the draws and of the accesses through tables.
    pub fn other_stages(&self) -> Stages {
        let tables = self.tables.iter().fold(Stages::empty(), |all, one| all | one.access.stages);
        if self.range_reads.is_empty() { tables | self.read_stages } else { Stages(u64::MAX) }
    }

    #[inline(always)]
    pub fn has_draw_reads(&self) -> bool {
        !self.read_stages.is_empty() || !self.range_reads.is_empty()
    }

    pub fn clear_draw_reads(&mut self) {
        for number in bit_numbers(std::mem::take(&mut self.read_stages)) {
            self.whole_reads.0[number as usize].clear();
        }
        self.range_reads.clear();
        self.range_read_indices.clear();
    }

    pub fn clear(&mut self) {
        self.accesses.clear();
        self.clear_draw_reads();
        self.tables.clear();
        self.address_stages = Stages::empty();
    }
}
