//! Checking the bound sets against the bound pipeline, and declaring what its shaders do to them.
//!
//! A set remembers the needs that it has met, so its descriptors are checked once in its life. The tracker
//! remembers the sets that have declared their accesses, so a set that comes again within a scope costs one bit.

use std::sync::Arc;

use super::Recorder;
use super::bind::Source;
use super::recorder::Uses;
use crate::safe::binding::{Contents, DynamicBuffer, SetInner, SetNeeds, Shape, Written};
use crate::safe::pipeline::Compiled;
use crate::safe::resource::{Step, StructureInner, StructureUse};
use crate::safe::track::{Access, BufferRange, ImageAccess, Mode, Part, Tracker};
use crate::safe::{DescriptorType, Error, Result, check};

impl Recorder {
    /// The push constants are what the pipeline needs.
    #[inline(always)]
    pub(super) fn check_pushed(&self, pipeline: &Compiled) -> Result<()> {
        let missing = pipeline.interface.pushed & !self.bound.pushed;
        ensure!(
            missing == 0,
            "None-08601",
            "the shaders read the byte {} of the push constants, which was not pushed",
            4 * missing.trailing_zeros()
        );
        Ok(())
    }

    /// The layouts of images, or what a structure holds, may have changed. So every set declares its accesses again.
    pub(super) fn recheck_sets(&mut self) {
        self.memory.tracker.forget_sets();
        self.bound.unchecked = u32::MAX;
    }

    /// Checks the sets that have changed, and declares their accesses. A pipeline is bound.
    #[inline(never)]
    pub(super) fn check_sets(&mut self) -> Result<()> {
        let pipeline = self.bound.pipeline.expect("the caller has checked the pipeline");
        // Each of an encoder's dispatches has a scope of its own, and so declares all its sets.
        let is_one_of_many = self.pass.is_some() || self.memory.tracker.mode() == Mode::Explicit;
        let due =
            std::mem::replace(&mut self.bound.unchecked, if is_one_of_many { 0 } else { u32::MAX });
        let mut due = due & pipeline.interface.used_sets;
        while due != 0 {
            let number = due.trailing_zeros() as usize;
            self.check_set(number, &pipeline.interface.sets[number], is_one_of_many)?;
            due &= due - 1;
        }
        if pipeline.interface.has_foreign_samplers {
            self.check_foreign_samplers(&pipeline)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn check_set(&mut self, number: usize, needs: &SetNeeds, is_one_of_many: bool) -> Result<()> {
        let (bound, tracker) = (&self.bound.sets[number], &mut self.memory.tracker);
        let Some(contents) = bound.contents().filter(|_| bound.prefix == needs.prefix) else {
            refuse!(
                "None-08600",
                "the shaders use {}, but no set is bound there for this layout",
                needs.slots[0].used
            )
        };
        for (dynamic, &offset) in needs.dynamic.iter().zip(&bound.offsets) {
            if let Some(access) = dynamic.access {
                declare_buffer(tracker, &dynamic.moved(contents, offset), access, is_one_of_many);
            }
        }
        match bound.source {
            Source::Set(set) => {
                if is_one_of_many {
                    if tracker.has_set(number, set.index) {
                        return Ok(());
                    }
                    // A set of a pipeline with foreign samplers must be looked at whenever it is bound.
                    if !needs.is_entangled {
                        tracker.add_set(number, set.index);
                    }
                }
                if !set.has_met(needs.id) {
                    needs.check(contents)?;
                    set.note_met(needs.id);
                }
                if needs.is_table {
                    declare_table(tracker, needs, &set);
                }
            }
            _ => needs.check(contents)?,
        }
        // What is not a buffer or a plain texture is rare, and needs more of the recorder.
        let mut has_more = needs.has_inputs;
        for used in &needs.accesses {
            let is_bulk_read = is_one_of_many && used.access.is_read();
            for (position, summary) in
                used.positions.clone().zip(&contents.summaries[used.positions.clone()])
            {
                match summary.shape {
                    Shape::WholeBuffer if is_bulk_read => {
                        tracker.read_whole_in_draw(summary.index, used.access.stages)
                    }
                    Shape::Texture
                        if is_bulk_read
                            && tracker.try_read_texture(summary.index, used.access.stages) => {}
                    _ => match &contents.written[position] {
                        Some(Written::Buffer(buffer)) => {
                            declare_buffer(tracker, &buffer.range, used.access, is_one_of_many)
                        }
                        _ => has_more = true,
                    },
                }
            }
        }
        if has_more { self.declare_others(number, needs, is_one_of_many) } else { Ok(()) }
    }

    /// Declares the accesses to what [`check_set`](Self::check_set) has left.
    #[inline(never)]
    fn declare_others(
        &mut self,
        number: usize,
        needs: &SetNeeds,
        is_one_of_many: bool,
    ) -> Result<()> {
        // The list is put back whatever happens, and nothing below looks at it.
        let sets = std::mem::take(&mut self.bound.sets);
        let contents = sets[number].contents().expect("the set was checked");
        let outcome = needs.accesses.iter().try_for_each(|used| {
            let slot = &needs.slots[used.slot].used;
            let input = slot.image.and_then(|image| image.input_attachment_index);
            let input = input.filter(|_| slot.descriptor_type == DescriptorType::INPUT_ATTACHMENT);
            let is_bulk_read = is_one_of_many && used.access.is_read();
            let declared =
                used.positions.clone().enumerate().try_for_each(|(element, position)| {
                    let (summary, tracker) =
                        (contents.summaries[position], &mut self.memory.tracker);
                    match contents.written[position].as_ref().expect("a bound set is complete") {
                        Written::Image(view, layout, _) => {
                            let is_declared = summary.shape == Shape::Texture
                                && is_bulk_read
                                && tracker.try_read_texture(summary.index, used.access.stages);
                            input.map_or(Ok(()), |first| {
                                self.check_input(first as usize + element, view)
                            })?;
                            if !is_declared {
                                self.check_image(&view.image)?;
                                self.access_image(
                                    &view.image,
                                    &view.selection,
                                    ImageAccess::new(used.access, *layout),
                                    "imageLayout-00344",
                                )?;
                            }
                        }
                        Written::Texels(view) => {
                            declare_buffer(tracker, &view.0.range, used.access, is_one_of_many)
                        }
                        Written::Structure(structure) => {
                            tracker.access_buffer(
                                &structure.buffer.range(structure.bytes.clone()),
                                used.access,
                            );
                            tracker.access_whole(structure.changing.index(), used.access);
                            self.uses.read_structure(structure);
                        }
                        Written::Buffer(_) | Written::Sampler(_) | Written::Inline => {}
                    }
                    Ok(())
                });
            declared.map_err(|error: Error| error.about(slot))
        });
        self.bound.sets = sets;
        outcome
    }

    #[inline(never)]
    fn check_foreign_samplers(&self, pipeline: &Compiled) -> Result<()> {
        let contents = |number: usize| self.bound.sets[number].contents();
        for (number, needs) in
            pipeline.interface.sets.iter().enumerate().filter(|(_, needs)| needs.is_entangled)
        {
            contents(number).map_or(Ok(()), |own| needs.check_foreign_samplers(own, &contents))?;
        }
        Ok(())
    }

    /// Checks the dynamic offsets of the set that was just bound to this number. If the set has declared its
    /// accesses, so do the ranges that they give.
    #[inline(always)]
    pub(super) fn move_dynamic_buffers(
        &mut self,
        number: usize,
        set: &SetInner,
        offsets: &[u32],
        is_declared: bool,
    ) -> Result<()> {
        let pipeline = self.bound.pipeline.expect("a set is bound for a pipeline");
        let bound = &mut self.bound.sets[number].offsets;
        if bound.len() != offsets.len() {
            bound.resize(offsets.len(), 0);
        }
        bound.copy_from_slice(offsets);
        let dynamics = &pipeline.interface.sets[number].dynamic[..offsets.len()];
        for (dynamic, &offset) in dynamics.iter().zip(offsets) {
            let moved = dynamic.moved(&set.contents, offset);
            if u64::from(offset) & (dynamic.alignment - 1) != 0
                || moved.bytes.end > moved.buffer_size
            {
                return wrong_offset(set, dynamic, offset);
            }
            match dynamic.access {
                Some(access) if is_declared && access.is_read() => {
                    self.memory.tracker.read_in_draw(&moved, access.stages)
                }
                // A write counts only once something is drawn.
                Some(_) => self.bound.unchecked |= 1 << number,
                None => {}
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn declare_buffer(
    tracker: &mut Tracker,
    range: &BufferRange,
    access: Access,
    is_one_of_many: bool,
) {
    match is_one_of_many && access.is_read() {
        true => tracker.read_in_draw(range, access.stages),
        false => tracker.access_buffer(range, access),
    }
}

#[inline(never)]
fn declare_table(tracker: &mut Tracker, needs: &SetNeeds, set: &SetInner) {
    let table = set.table.as_ref().expect("only a table's set has a table's layout");
    for used in &needs.accesses {
        let part = if needs.slots[used.slot].used.image.is_some() {
            Part::Textures
        } else {
            Part::Buffers
        };
        tracker.access_table(&table.tracked, part, used.access);
    }
}

#[cold]
fn wrong_offset(set: &SetInner, dynamic: &DynamicBuffer, offset: u32) -> Result<()> {
    let BufferRange { bytes, buffer_size, .. } = dynamic.moved(&set.contents, offset);
    let checked =
        check::aligned("the offset", offset.into(), dynamic.alignment, "").and_then(|()| {
            check::span(
                "the range",
                bytes.start,
                bytes.end - bytes.start,
                buffer_size,
                "pDescriptorSets-01979",
            )
        });
    checked.map(drop).map_err(|error| error.about(set.layout.0.describe(dynamic.position)))
}

impl DynamicBuffer {
    /// Its bytes at an offset. The set is complete.
    #[inline(always)]
    fn moved(&self, contents: &Contents, offset: u32) -> BufferRange {
        let Some(Written::Buffer(buffer)) = &contents.written[self.position] else {
            unreachable!("a dynamic descriptor is a buffer, and was written")
        };
        let BufferRange { bytes, .. } = &buffer.range;
        BufferRange {
            bytes: bytes.start + u64::from(offset)..bytes.end + u64::from(offset),
            ..buffer.range
        }
    }
}

impl Uses {
    /// Reading a structure again, with no build in between, needs no second check.
    pub(super) fn read_structure(&mut self, structure: &Arc<StructureInner>) {
        let mut reads =
            self.structures.iter().rev().take(8).take_while(|one| matches!(one.step, Step::Read));
        if !reads.any(|one| Arc::ptr_eq(&one.structure, structure)) {
            self.structures.push(StructureUse { structure: structure.clone(), step: Step::Read });
        }
    }
}
