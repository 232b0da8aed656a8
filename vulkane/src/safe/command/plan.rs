//! What an encoder knows of each resource: how it is first used, and what it is left as.
//!
//! Barriers between its own commands are recorded at once. Those before the first uses depend on
//! what is in flight when it is submitted, and are worked out then.

use std::sync::Arc;

use smallvec::SmallVec;

use super::reads::Reads;
use super::tracker::entry;
use super::{CommandBufferRecording, ImageBarrier, MemoryBarrier, TableCourse, Want};
use crate::safe::context::{Dependency, Hazards, Indices, Uses, Word, indices_of};
use crate::safe::resource::{ImageInner, PerSubresource, Selection};
use crate::safe::{Image, ImageLayout, ResourceId, Result};

/// The course of one buffer or one subresource.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Course {
    /// The uses that no barrier of the encoder's own stands before. Empty while it is not used.
    pub first: Want,
    pub hazards: Hazards,
    pub layout: ImageLayout,
}

impl Course {
    /// Of a buffer that has only been read.
    fn of_reads(uses: Uses) -> Self {
        let first = Want { uses, ..Want::default() };
        Self { first, hazards: Hazards::after(uses, false), layout: first.layout }
    }

    /// Whether it is written, or its layout is changed, at any time.
    #[inline]
    pub fn is_changed(&self) -> bool {
        !self.hazards.written.is_empty()
    }

    /// Returns what the next uses must wait for, within the encoder.
    #[inline(always)]
    pub(super) fn advance(&mut self, want: Want) -> Dependency {
        if self.first.uses.is_empty() {
            (self.first, self.layout) = (want, want.layout);
        } else if !self.is_changed() && self.layout == want.layout && want.uses.writes().is_empty()
        {
            self.first.uses |= want.uses;
        }
        self.hazards
            .advance(want.uses, std::mem::replace(&mut self.layout, want.layout) != want.layout)
    }

    /// As [`advance`](Self::advance). Once a buffer is written, its first uses are settled.
    #[inline(always)]
    fn advance_buffer(&mut self, uses: Uses) -> Dependency {
        if self.is_changed() {
            return self.hazards.advance(uses, false);
        }
        self.advance(Want { uses, ..Want::default() })
    }
}

pub(crate) struct BufferCourse {
    pub index: u32,
    /// It may be false until a command names the buffer to write it.
    pub(super) is_mappable: bool,
    pub course: Course,
    /// What the next command does to it, while that is being gathered.
    wanted: Uses,
}

#[derive(Default)]
pub(crate) struct Plan {
    /// By a resource's index: its position in the list for its kind, if it is there.
    positions: Vec<Option<u32>>,
    pub buffers: Vec<BufferCourse>,
    /// The indices of `buffers`.
    listed: Indices,
    /// What was done to buffers while they were not listed. It is empty once a table's buffers are used.
    reads: Reads,
    /// The positions of the buffers that are `wanted`.
    wanted: Vec<usize>,
    pub images: Vec<(Arc<ImageInner>, PerSubresource<Course>)>,
    pub tables: Vec<TableCourse>,
}

/// A change of layout, with what it waits for and what waits for it.
pub(crate) struct Transition {
    pub image: Image,
    pub selection: Selection,
    pub layouts: [ImageLayout; 2],
    pub dependency: Dependency,
}

/// The barriers in front of one command. All that changes no layout is one barrier for all memory,
/// which costs a driver no more than one for each resource.
#[derive(Default)]
pub(crate) struct Barriers {
    pub memory: Dependency,
    pub transitions: SmallVec<[Transition; 4]>,
}

impl Barriers {
    pub fn is_empty(&self) -> bool {
        self.memory.earlier.is_empty() && self.transitions.is_empty()
    }

    pub fn add_image(
        &mut self,
        (image, selection): (&Arc<ImageInner>, Selection),
        (old, want): (ImageLayout, Want),
        dependency: Dependency,
    ) {
        if old == want.layout {
            return self.memory.add(dependency);
        }
        let layouts = [if want.discards { ImageLayout::UNDEFINED } else { old }, want.layout];
        // Mip levels that follow each other share a barrier.
        if let Some(last) = self.transitions.last_mut()
            && (last.image.id(), last.layouts, last.dependency)
                == (image.owned.id, layouts, dependency)
            && (last.selection.mips.end, &last.selection.layers)
                == (selection.mips.start, &selection.layers)
        {
            last.selection.mips.end = selection.mips.end;
            return;
        }
        self.transitions.push(Transition {
            image: Image(image.clone()),
            selection,
            layouts,
            dependency,
        });
    }
}

impl Plan {
    #[inline]
    fn position(&self, index: u32) -> Option<usize> {
        Some((*self.positions.get(index as usize)?)? as usize)
    }

    /// The course of a buffer that its commands name.
    pub fn buffer(&self, index: u32) -> Option<Course> {
        if let Some(position) = self.position(index) {
            return Some(self.buffers[position].course);
        }
        Some(self.reads.of(index)).filter(|uses| !uses.is_empty()).map(Course::of_reads)
    }

    /// The id may be of any object of the device.
    pub fn image(&self, id: ResourceId) -> Option<&PerSubresource<Course>> {
        let position = self.position(id.index())?;
        self.images.get(position).filter(|one| one.0.owned.id == id).map(|one| &one.1)
    }

    /// Visits the buffers that its commands name. One that is only read may come once for each use, and
    /// is left out unless `among` has its bit in the word of that number.
    pub fn for_each_buffer(
        &self,
        among: &dyn Fn(usize) -> u64,
        visit: &mut dyn FnMut(u32, Course),
    ) {
        self.buffers.iter().for_each(|one| visit(one.index, one.course));
        self.reads.for_each_word(&mut |read, (number, bits)| {
            for index in indices_of((number, bits & !self.listed.word(number) & among(number))) {
                visit(index, Course::of_reads(read));
            }
        });
    }

    /// Has the bit of each buffer that it writes, among those of the word of this number.
    pub fn may_write(&self, number: usize) -> u64 {
        let is_any = self.tables.iter().any(|table| table.buffers.is_changed());
        if is_any { u64::MAX } else { self.listed.word(number) }
    }

    /// Returns its position.
    #[inline]
    pub(super) fn add_buffer(&mut self, index: u32, is_mappable: bool) -> usize {
        let position =
            self.position(index).unwrap_or_else(|| self.push_buffer(index, self.reads.of(index)));
        self.buffers[position].is_mappable |= is_mappable;
        position
    }

    /// A read of a buffer that nothing else has used waits for nothing.
    fn want_reads(&mut self, read: Uses, (number, bits): Word) {
        let listed = self.listed.word(number);
        self.reads.with(read).insert_word((number, bits & !listed));
        for index in indices_of((number, bits & listed)) {
            let position = self.add_buffer(index, false);
            self.want_buffer(position, read);
        }
    }

    /// Gives every buffer that is or will be read a course, as a table may hold any of them.
    fn list_all(&mut self, wanted: &Reads) {
        let earlier = std::mem::take(&mut self.reads);
        for reads in [&earlier, wanted] {
            reads.for_each_word(&mut |_, word| {
                for index in indices_of(word) {
                    if !self.listed.contains(index) {
                        self.push_buffer(index, earlier.of(index));
                    }
                }
            });
        }
        self.reads = earlier;
        self.reads.clear();
    }

    #[inline(always)]
    pub(super) fn want_buffer(&mut self, position: usize, uses: Uses) {
        let wanted = &mut self.buffers[position].wanted;
        if wanted.is_empty() {
            self.wanted.push(position);
        }
        *wanted |= uses;
    }

    /// Returns what the wanted uses of buffers must wait for.
    #[inline(always)]
    fn advance_buffers(&mut self) -> Dependency {
        let mut all = Dependency::default();
        for &position in &self.wanted {
            let BufferCourse { course, wanted, .. } = &mut self.buffers[position];
            all.add(course.advance_buffer(std::mem::take(wanted)));
        }
        self.wanted.clear();
        all
    }

    /// As if these were the wanted uses, by position. No buffer comes twice.
    #[inline(always)]
    pub(super) fn advance_list(&mut self, list: &[(usize, Uses)]) -> Dependency {
        let mut all = Dependency::default();
        for &(position, uses) in list {
            all.add(self.buffers[position].course.advance_buffer(uses));
        }
        all
    }

    /// `reads` are its uses so far.
    #[inline(never)]
    fn push_buffer(&mut self, index: u32, reads: Uses) -> usize {
        let course = match reads.is_empty() {
            true => self.through_tables(index, |table| table.buffers),
            false => Course::of_reads(reads),
        };
        *entry(&mut self.positions, index, None) = Some(self.buffers.len() as u32);
        self.listed.insert(index);
        self.buffers.push(BufferCourse { index, is_mappable: false, course, wanted: Uses::NONE });
        self.buffers.len() - 1
    }

    pub fn add_image(&mut self, image: &Arc<ImageInner>) -> &mut PerSubresource<Course> {
        let position = self.position(image.owned.id.index()).unwrap_or_else(|| {
            *entry(&mut self.positions, image.owned.id.index(), None) =
                Some(self.images.len() as u32);
            self.images.push((image.clone(), self.image_through_tables(image)));
            self.images.len() - 1
        });
        &mut self.images[position].1
    }

    pub fn clear(&mut self) {
        self.tables.clear();
        self.wanted.clear();
        self.listed.clear();
        self.reads.clear();
        for one in self.buffers.drain(..) {
            self.positions[one.index as usize] = None;
        }
        for (image, _) in self.images.drain(..) {
            self.positions[image.owned.id.index() as usize] = None;
        }
    }
}

impl CommandBufferRecording<'_> {
    /// Records the barriers that the gathered wants need, and clears those.
    #[inline]
    pub(crate) fn grant_wants(&mut self) -> Result<()> {
        if !self.tracker.wants.is_empty() {
            return self.grant_all_wants();
        }
        let memory = self.tracker.plan.advance_buffers();
        self.wait_for(memory)
    }

    #[inline(never)]
    fn grant_all_wants(&mut self) -> Result<()> {
        let (wants, plan) = (&mut self.tracker.wants, &mut self.tracker.plan);
        if wants.tables.iter().any(|(_, [_, buffers])| !buffers.is_empty())
            || plan.tables.iter().any(|table| !table.buffers.first.uses.is_empty())
        {
            plan.list_all(&wants.reads);
        }
        if !wants.tables.is_empty() {
            wants.add_members(plan)?;
        }
        for (index, is_mappable, uses) in wants.buffers() {
            let position = plan.add_buffer(index, is_mappable);
            plan.want_buffer(position, uses);
        }
        wants.reads.for_each_word(&mut |read, word| plan.want_reads(read, word));
        let mut barriers = Barriers { memory: plan.advance_buffers(), ..Barriers::default() };
        for (image, wanted) in &wants.images {
            image.check_usable_on(self.context, self.pool.family.index)?;
            let courses = plan.add_image(image);
            for (selection, want) in wanted.runs(&image.all()).filter(|run| !run.1.uses.is_empty())
            {
                image.check_layout(want.layout)?;
                let runs: SmallVec<[_; 1]> = courses.runs(&selection).collect();
                for (run, mut course) in runs {
                    let old =
                        if course.first.uses.is_empty() { want.layout } else { course.layout };
                    let dependency = course.advance(want);
                    courses.update(&run, |_, _, _| Ok(course))?;
                    barriers.add_image((image, run), (old, want), dependency);
                }
            }
            courses.join();
        }
        wants.tables.iter().for_each(|want| plan.advance_table(want, &mut barriers));
        wants.clear();
        self.place(&barriers)
    }

    /// Leaves the images of swapchains ready to present, and lets the host see what was written to
    /// buffers that it can map.
    pub(crate) fn close_plan(&mut self) -> Result<()> {
        let (wants, plan) = (&mut self.tracker.wants, &self.tracker.plan);
        // A last use that could be anything is a change of layout that was asked for.
        let is_due = |course: Course| course.hazards.written != Uses::ANY;
        for (image, _) in
            plan.images.iter().filter(|one| one.0.is_presentable && is_due(one.1.get(0, 0)))
        {
            let want =
                Want { uses: Uses::PRESENT, layout: ImageLayout::PRESENT_SRC_KHR, discards: false };
            wants.image(image, &image.all(), want)?;
        }
        let mut barriers = Barriers::default();
        let mappable = plan.buffers.iter().filter(|one| one.is_mappable).map(|one| &one.course);
        for course in mappable.chain(plan.tables.iter().map(|one| &one.buffers)) {
            barriers.memory.add(course.hazards.dependency(Uses::HOST, false));
        }
        self.grant_wants()?;
        self.place(&barriers)
    }

    pub(crate) fn place(&mut self, barriers: &Barriers) -> Result<()> {
        if barriers.transitions.is_empty() {
            return self.wait_for(barriers.memory);
        }
        let memory =
            (!barriers.memory.earlier.is_empty()).then(|| MemoryBarrier::of(barriers.memory));
        let images = barriers.transitions.iter().map(
            |Transition { image, selection, layouts, dependency }| {
                let [src, dst] = dependency.sides();
                let barrier = ImageBarrier::new(image, layouts[0], layouts[1])
                    .subresources(selection.to_public());
                barrier.src(src.0, src.1).dst(dst.0, dst.1)
            },
        );
        self.barriers(memory.as_slice(), &[], &images.collect::<SmallVec<[_; 4]>>())
    }
}
