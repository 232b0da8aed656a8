//! The accesses of one command buffer, and the barriers between them.

use std::sync::Arc;

use super::declarations::Declarations;
use super::history::{Observer, Search};
use super::index::{IndexSet, IndexTable, Word};
use super::layouts::ImageUse;
use super::scope::{ScopeAccess, TableAccess, UsageScope};
use super::{
    Access, AccessKind, Barriers, BufferRange, Dependency, Extent, History, ImageAccess,
    LayoutConflict, Mode, Part, TEXTURE_LAYOUT, Time, TrackedTable, WHOLE,
};
use crate::safe::{ImageLayout, PipelineStage2 as Stages};

/// A render pass writes some of a resource through a descriptor, and also uses that only to read it.
#[derive(Debug)]
pub(crate) struct PassConflict {
    pub index: u32,
    pub writer: Stages,
    pub reader: Stages,
}

/// Clearing it keeps its capacity, so that a recording like the last one allocates nothing.
///
/// Every resource that it is told of belongs to one device, and is kept alive by the caller, so that no
/// index is used again meanwhile.
#[derive(Debug, Default)]
pub(crate) struct Tracker {
    pub(super) mode: Mode,
    /// The time of the command whose accesses are being declared.
    pub(super) now: Time,
    pub(super) scope: UsageScope,
    /// Those of that command, as far as they are known.
    pub(super) barriers: Barriers,
    pub(super) history: History,
    pub(super) images: IndexTable<ImageUse>,
    /// Has at least the images of which some is in another layout than that of textures.
    pub(super) turned: IndexSet,
    declarations: Declarations,
    /// Has at least the stages of the accesses in the history.
    used_stages: Stages,
    /// The stages that have written to buffers which the host can map.
    host_writes: Stages,
    /// By the number of a set: the descriptor sets whose accesses the scope has.
    sets: Vec<IndexSet>,
}

impl Tracker {
    /// It must be new or cleared.
    #[inline]
    pub fn begin(&mut self, mode: Mode) {
        (self.mode, self.now) = (mode, 1);
    }

    #[inline(always)]
    pub fn mode(&self) -> Mode {
        self.mode
    }

    #[inline(always)]
    pub(super) fn note_written(&mut self, access: Access) {
        if !access.is_read() {
            self.barriers.written |= access.stages;
        }
    }

    /// Declares an access to some bytes of a buffer.
    #[inline(always)]
    pub fn access_buffer(&mut self, buffer: &BufferRange, access: Access) {
        self.note_written(access);
        if buffer.is_mappable && !access.is_read() {
            self.host_writes |= access.stages;
        }
        self.scope.add(buffer.index, buffer.range(), access);
    }

    /// Declares an access to all of something that has an index and that the host cannot map.
    pub fn access_whole(&mut self, index: u32, access: Access) {
        self.note_written(access);
        self.scope.add(index, WHOLE, access);
    }

    /// Declares a read by a draw. It means what [`access_buffer`](Self::access_buffer) would, and is
    /// cheaper when a scope has many.
    #[inline(always)]
    pub fn read_in_draw(&mut self, buffer: &BufferRange, stages: Stages) {
        match buffer.is_whole() {
            true => self.read_whole_in_draw(buffer.index, stages),
            false => self.scope.read_range(buffer.index, buffer.bytes.clone(), stages),
        }
    }

    #[inline(always)]
    pub fn read_whole_in_draw(&mut self, index: u32, stages: Stages) {
        self.scope.read_whole(Word::of(index), stages);
    }

    /// Whether draws of this scope read all of a buffer at `stage`, which is a single one.
    #[inline(always)]
    pub fn is_read_whole(&self, index: u32, stage: Stages) -> bool {
        self.scope.is_read_whole(index, stage)
    }

    /// Declares an access to all members of one part of a table.
    pub fn access_table(&mut self, table: &Arc<TrackedTable>, part: Part, access: Access) {
        self.note_written(access);
        if !access.is_read() {
            self.host_writes |= access.stages;
        }
        self.scope.add_table(table, part, access);
    }

    /// No access of this command buffer through a table reaches these bytes.
    pub fn exclude_from_tables(&mut self, buffer: &BufferRange) {
        self.history.exclude(buffer);
    }

    /// The command can use device addresses at these stages.
    #[inline(always)]
    pub fn use_addresses(&mut self, stages: Stages) {
        self.scope.address_stages |= stages;
    }

    /// Commands that can use device addresses make this access. An explicit recording has it at once.
    pub fn declare(&mut self, buffer: &BufferRange, kind: AccessKind, extent: Extent) {
        match self.mode {
            Mode::Explicit => self.access_buffer(buffer, Access::new(Stages::ALL_COMMANDS, kind)),
            Mode::Automatic => {
                self.declarations.declare(&mut self.history, buffer, kind, extent, self.now)
            }
        }
    }

    #[inline]
    pub fn end_declarations(&mut self, extent: Extent) {
        self.declarations.end(&mut self.history, extent);
    }

    /// Whether the scope has the accesses of a descriptor set, for the set number `number`.
    #[inline(always)]
    pub fn has_set(&self, number: usize, index: u32) -> bool {
        self.sets.get(number).is_some_and(|sets| sets.contains(index))
    }

    #[inline(always)]
    pub fn add_set(&mut self, number: usize, index: u32) {
        if number >= self.sets.len() {
            std::hint::cold_path();
            self.sets.resize_with(number + 1, IndexSet::default);
        }
        self.sets[number].insert(index);
    }

    /// The sets of this number must declare their accesses again.
    #[inline]
    pub fn forget_sets_of(&mut self, number: usize) {
        self.sets.get_mut(number).map(IndexSet::clear);
    }

    #[inline]
    pub fn forget_sets(&mut self) {
        self.sets.iter_mut().for_each(IndexSet::clear);
    }

    /// Adds the scope of a bundle or of a secondary command buffer, which has the same mode.
    pub fn include(&mut self, other: &Self) -> Result<(), LayoutConflict> {
        let theirs = &other.scope;
        for one in &theirs.accesses {
            match other.images.get(one.index).filter(|_| self.mode == Mode::Automatic) {
                Some(image) => {
                    image.layouts.runs(one.range.clone()).try_for_each(|(run, known)| {
                        self.access_range(
                            &image.header,
                            run,
                            ImageAccess::new(one.access, known.current),
                        )
                    })?
                }
                None => self.scope.accesses.push(one.clone()),
            }
        }
        let mut textures = Vec::new();
        theirs.for_each_whole_read(&mut |word, access| {
            let mut listed = self.images.keys().word(word.number);
            if self.mode == Mode::Explicit {
                listed &= !other.images.keys().word(word.number);
            }
            textures.extend(word.and(listed).indices().map(|index| (index, access)));
            self.scope.read_whole(word.and(!listed), access.stages);
        });
        for (index, access) in textures {
            let header = self.images.get(index).expect("it is listed").header;
            self.access_range(&header, WHOLE, ImageAccess::new(access, TEXTURE_LAYOUT))?;
        }
        if self.mode == Mode::Explicit {
            other.images.iter().try_for_each(|(_, image)| self.include_layouts(image))?;
        }
        self.scope.range_reads.extend_from_slice(&theirs.range_reads);
        self.scope.range_read_indices.insert_all(&theirs.range_read_indices);
        theirs.tables.iter().for_each(|one| self.scope.add_table(&one.table, one.part, one.access));
        self.scope.address_stages |= theirs.address_stages;
        self.barriers.written |= other.barriers.written;
        self.host_writes |= other.host_writes;
        Ok(())
    }

    fn include_layouts(
        &mut self,
        ImageUse { header, layouts }: &ImageUse,
    ) -> Result<(), LayoutConflict> {
        self.list(header);
        for (run, known) in layouts.runs(WHOLE) {
            if known.first != ImageLayout::UNDEFINED {
                self.expect_layout(header, run.clone(), known.first)?;
            }
            if known.has_transition {
                self.change_layout(header, run, known.current);
            }
        }
        Ok(())
    }

    /// Looks for bytes or subresources that the scope writes at one of `shaders` and also only reads.
    pub fn pass_conflict(&self, shaders: Stages) -> Option<PassConflict> {
        let writes = || {
            self.scope
                .accesses
                .iter()
                .filter(|one| !one.access.is_read() && one.access.stages.intersects(shaders))
        };
        writes().next()?;
        let (mut written, mut conflict) = (History::default(), None);
        writes().for_each(|one| written.add(one.index, one.range.clone(), one.access, 1));
        let mut indices = IndexSet::default();
        writes().for_each(|one| indices.insert(one.index));
        let mut check = |index, range: &_, access: Access| {
            let writer = written.find(index, range, access, Observer::SameQueue).stages;
            if !writer.is_empty() {
                conflict.get_or_insert(PassConflict { index, writer, reader: access.stages });
            }
        };
        let reads = self.scope.accesses.iter().filter(|one| one.access.is_read());
        reads.for_each(|one| check(one.index, &one.range, one.access));
        self.scope.for_each_draw_read(&|number| indices.word(number), &mut check);
        conflict
    }

    /// Ends the scope of a command or a render pass in an encoder. `place` is given the barriers that must stand
    /// in front of it, if there are any.
    #[inline(always)]
    pub fn flush_barriers(&mut self, place: impl FnOnce(&Barriers)) {
        self.find_barriers();
        if !self.barriers.is_empty() {
            place(&self.barriers);
            self.history.barriers.add(self.barriers.memory, self.now);
        }
        self.record_scope();
    }

    #[inline]
    fn find_barriers(&mut self) {
        let has_more = self.declarations.has_any()
            || !self.scope.tables.is_empty()
            || self.scope.has_draw_reads();
        if has_more || !self.barriers.transitions.is_empty() {
            self.find_other_barriers();
        }
        for ScopeAccess { index, since, range, access } in &self.scope.accesses {
            // Once the barrier has every stage so far, no search can add to it.
            let Dependency { src, dst } = self.barriers.memory;
            let is_complete = src.contains(self.used_stages) && dst.contains(access.stages);
            if *since != self.now && !is_complete {
                let found =
                    self.history.conflicts(*index, range, *access, Observer::SameQueue, *since);
                self.barriers.memory.add(found.stages, access.stages);
            }
        }
    }

    /// Those for declarations, tables, the reads of draws, and layouts.
    #[inline(never)]
    fn find_other_barriers(&mut self) {
        if !self.scope.tables.is_empty() {
            self.restore_textures();
        }
        let Self { scope, history, barriers, .. } = self;
        if self.declarations.has_any() {
            let (dependency, host_writes) = self.declarations.apply(history, scope, self.now);
            barriers.memory.add(dependency.src, dependency.dst);
            barriers.written |= scope.address_stages;
            self.host_writes |= host_writes;
        }
        for TableAccess { table, part, access } in &scope.tables {
            let found = history.table_conflicts(table, *part, *access, Observer::SameQueue);
            barriers.memory.add(found.stages, access.stages);
        }
        if scope.has_draw_reads() {
            let mut search = Search::new(Observer::SameQueue);
            search.add_draw_reads(history, scope);
            barriers.memory.add(search.dependency.src, search.dependency.dst);
        }
        for one in &mut barriers.transitions {
            let access = Access::new(one.dependency.dst, AccessKind::Transition);
            one.dependency.src =
                history.find(one.image.index, &one.range, access, Observer::SameQueue).stages;
        }
    }

    /// Moves the scope and its transitions into the history.
    #[inline]
    fn record_scope(&mut self) {
        let Self { scope, history, barriers, now, used_stages, .. } = self;
        for one in &barriers.transitions {
            *used_stages |= one.dependency.dst;
            history.add(
                one.image.index,
                one.range.clone(),
                Access::new(one.dependency.dst, AccessKind::Transition),
                *now,
            );
        }
        barriers.clear();
        for one in &scope.accesses {
            history.record(one.index, one.range.clone(), one.access, *now);
            *used_stages |= one.access.stages;
        }
        *used_stages |= scope.address_stages;
        scope.accesses.clear();
        scope.address_stages = Stages::empty();
        if scope.has_draw_reads() || !scope.tables.is_empty() {
            self.record_others();
        }
        self.now += 1;
    }

    #[inline(never)]
    fn record_others(&mut self) {
        let (is_explicit, now) = (self.mode == Mode::Explicit, self.now);
        let of = |access: Access| if is_explicit { access.made_explicit() } else { access };
        let Self { scope, history, used_stages, .. } = self;
        *used_stages |= scope.other_stages();
        scope
            .tables
            .drain(..)
            .for_each(|one| history.record_table(&one.table, one.part, of(one.access), now));
        scope.for_each_whole_read(&mut |word, access| {
            history.record_whole_reads(word, of(access), now)
        });
        if !scope.range_reads.is_empty() {
            let UsageScope { range_reads, range_read_indices, .. } = scope;
            history.record_range_reads(range_read_indices, (is_explicit, now), &mut |empty| {
                std::mem::swap(empty, range_reads)
            });
        }
        scope.clear_draw_reads();
    }

    /// For an encoder: the next barriers let the host read what was written to the buffers that it can map.
    pub fn release_to_host(&mut self) {
        self.barriers.memory.add(std::mem::take(&mut self.host_writes), Stages::HOST);
    }

    /// Ends a primary command buffer, so that its history has all its accesses.
    #[inline]
    pub fn finish(&mut self) {
        if self.mode == Mode::Explicit {
            self.scope.accesses.iter_mut().for_each(|one| one.access = one.access.made_explicit());
            self.record_scope();
        }
        [Extent::Command, Extent::Pass, Extent::Encoder]
            .into_iter()
            .for_each(|extent| self.end_declarations(extent));
    }

    /// A measure of the memory that it has taken since it was cleared.
    pub fn size(&self) -> usize {
        self.history.size() + self.scope.accesses.len() + self.scope.range_reads.len()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.scope.clear();
        self.barriers.clear();
        self.history.clear();
        self.images.clear();
        self.turned.clear();
        self.declarations.clear();
        self.forget_sets();
        (self.barriers.written, self.host_writes, self.used_stages) = Default::default();
    }
}
