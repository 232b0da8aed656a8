//! Binding pipelines, sets and push constants, and checking that they fit together.
//!
//! A set that has met a pipeline's needs is not looked at again until the needs or the layouts of
//! images change. So binding it compares one stamp, and most draws only test one flag.

use std::sync::Arc;

use bytemuck::Pod;
use smallvec::SmallVec;

use super::recording::Work;
use super::tracker::Stamp;
use super::{CommandBufferRecording, Scope};
use crate::raw::{VkPipelineBindPoint as Point, VkPipelineLayout};
use crate::safe::binding::{MAX_SETS, SetInner, SetNeeds, Written};
use crate::safe::context::Definition;
use crate::safe::pipeline::{Compiled, words};
use crate::safe::resource::{Step, StructureUse};
use crate::safe::{
    ComputePipeline, DescriptorSet, DescriptorSetLayout, DescriptorType, GraphicsPipeline, Result,
    ShaderStage, check,
};

/// The pipeline that was bound last, and what is bound for it.
#[derive(Default)]
pub(super) struct Bound<'a> {
    pub pipeline: Option<&'a Compiled>,
    pub point: Point,
    /// Those of the pipeline, at hand.
    pub layout: VkPipelineLayout,
    pub definitions: &'a [(Definition, Definition)],
    pub needs: &'a [SetNeeds],
    push_size: u32,
    /// For each of `needs`: the stamp of a set that can be bound with no further check, and how
    /// many offsets it takes.
    expected: [(Stamp, usize); MAX_SETS],
    pub sets: Sets<'a>,
    /// Those of the other two bind points, if they were ever used.
    parked: SmallVec<[(Point, Sets<'a>); 2]>,
    /// The stages and the size that the words in `pushed` were pushed for.
    push_range: (ShaderStage, u32),
    pushed: u64,
}

/// For each number: what the layouts that it was bound with agree on, and its set.
#[derive(Default)]
pub(super) struct Sets<'a>(pub [(Definition, Option<&'a SetInner>); MAX_SETS]);

impl Bound<'_> {
    fn switch_to(&mut self, point: Point) {
        let old = std::mem::replace(&mut self.point, point);
        if let Some((its, sets)) = self.parked.iter_mut().find(|one| one.0 == point) {
            *its = old;
            std::mem::swap(sets, &mut self.sets);
        } else if self.pipeline.is_some() {
            self.parked.push((old, std::mem::take(&mut self.sets)));
        }
    }

    /// To be called whenever the pipeline, the epoch or a definition in `sets` has changed.
    pub fn expect_stamps(&mut self, layout_epoch: u32) {
        let layouts = self.pipeline.map_or(&[][..], |one| one.interface.layout.set_layouts());
        for (at, (needs, layout)) in self.needs.iter().zip(layouts).enumerate() {
            let disturbs = self.sets.0[at].0 != self.definitions[at].1;
            let stamp = if disturbs { Stamp::default() } else { Stamp::of(needs, layout_epoch) };
            self.expected[at] = (stamp, layout.0.dynamic.len());
        }
    }
}

impl<'a> CommandBufferRecording<'a> {
    /// Makes it the pipeline that sets, push constants and dispatches are for.
    #[inline]
    pub fn bind_compute_pipeline(&mut self, pipeline: &ComputePipeline) {
        self.record("bind_compute_pipeline", "vkCmdBindPipeline", Scope::COMPUTE, |rec| {
            rec.bind_pipeline(&pipeline.0, Point::COMPUTE)
        });
    }

    /// Makes it the pipeline that sets, push constants and draws are for. State that it does not
    /// have as dynamic must be set again for a later pipeline that does.
    #[inline]
    pub fn bind_graphics_pipeline(&mut self, pipeline: &GraphicsPipeline) {
        self.record("bind_graphics_pipeline", "vkCmdBindPipeline", Scope::GRAPHICS_STATE, |rec| {
            rec.bind_pipeline(&pipeline.0, Point::GRAPHICS)
        });
    }

    pub(super) fn bind_pipeline(&mut self, pipeline: &Arc<Compiled>, point: Point) -> Result<()> {
        pipeline.owned.belongs_to(self.context)?;
        let pipeline = self.keep(pipeline.owned.id, pipeline);
        let (bound, layout) = (&mut self.bound, &pipeline.interface.layout.0);
        if bound.point != point {
            bound.switch_to(point);
        }
        (bound.pipeline, bound.needs) = (Some(pipeline), &pipeline.interface.sets);
        (bound.layout, bound.definitions) = (layout.owned.handle, &layout.definitions);
        bound.push_size = layout.push_size;
        let range = (layout.push_stages, layout.push_size);
        if layout.push_size > 0 && range != bound.push_range {
            (bound.push_range, bound.pushed) = (range, 0);
        }
        bound.expect_stamps(self.layout_epoch);
        if let Some(raster) = &pipeline.raster {
            self.drawing.switch_to(raster);
        }
        self.checked_for = Work::Nothing;
        // SAFETY: the queue has the bind point, and the tracker keeps the pipeline.
        unsafe { self.table.vkCmdBindPipeline(self.handle, point, pipeline.owned.handle) };
        Ok(())
    }

    /// Binds a set to the number `index` of the pipeline that was bound last. See
    /// [`vkCmdBindDescriptorSets`](crate::raw::DeviceDispatch::vkCmdBindDescriptorSets).
    #[inline(always)]
    pub fn bind_descriptor_set(&mut self, index: u32, set: &DescriptorSet) {
        self.bind_descriptor_set_with_offsets(index, set, &[]);
    }

    /// As [`bind_descriptor_set`](Self::bind_descriptor_set), with an offset for each dynamic
    /// buffer, in the order of their bindings.
    #[inline(always)]
    pub fn bind_descriptor_set_with_offsets(
        &mut self,
        index: u32,
        set: &DescriptorSet,
        offsets: &[u32],
    ) {
        self.record(
            "bind_descriptor_set",
            "vkCmdBindDescriptorSets",
            Scope::SHADER_STATE,
            #[inline(always)]
            |rec| {
                let (at, stamp) = (index as usize, rec.tracker.stamp(set.0.index()));
                let is_known = at < rec.bound.needs.len()
                    && set.0.is_of(rec.context)
                    && rec.bound.expected[at % MAX_SETS] == (stamp, offsets.len());
                if !is_known {
                    std::hint::cold_path();
                    rec.admit_set(at, set, offsets)?;
                }
                if !offsets.is_empty() {
                    rec.use_dynamic_buffers(&set.0, offsets)?;
                }
                // SAFETY: the tracker holds a set that is known or was admitted, and is cleared only
                // once the recording is over.
                rec.bound.sets.0[at % MAX_SETS].1 = Some(unsafe { &*Arc::as_ptr(&set.0) });
                let (Bound { point, layout, .. }, count) = (&rec.bound, offsets.len() as u32);
                // SAFETY: the set fits the layout, the offsets were checked, and the tracker keeps both.
                unsafe {
                    rec.table.vkCmdBindDescriptorSets(
                        rec.handle,
                        *point,
                        *layout,
                        index,
                        1,
                        &set.1.handle,
                        count,
                        offsets.as_ptr(),
                    )
                };
                Ok(())
            },
        );
    }

    /// The layout of the set `index` of the pipeline that was bound last.
    pub(super) fn set_layout(&self, index: usize) -> Result<&'a DescriptorSetLayout> {
        let Some(pipeline) = self.bound.pipeline else {
            refuse!("", "no pipeline is bound: bind it before its sets")
        };
        let layouts = pipeline.interface.layout.set_layouts();
        match layouts.get(index) {
            Some(layout) => Ok(layout),
            None => refuse!(
                "vkCmdBindDescriptorSets-firstSet-00360",
                "index is {index}, but the pipeline has {} sets",
                layouts.len()
            ),
        }
    }

    /// Notes what was pushed to a number that the pipeline has, or with `None` that it is about to be.
    pub(super) fn note_pushed(&mut self, at: usize, set: Option<&'a SetInner>) {
        if self.bound.sets.0[at].0 != self.bound.definitions[at].1 {
            self.disturb_sets(at);
        }
        self.bound.sets.0[at].1 = set;
        self.checked_for = Work::Nothing;
    }

    /// Checks that the set can be bound to this number, and holds it.
    #[inline(never)]
    fn admit_set(&mut self, at: usize, set: &DescriptorSet, offsets: &[u32]) -> Result<()> {
        let has_met = self.bound.needs.get(at).is_some_and(|needs| set.1.has_met(needs));
        let has_met = (has_met
            && set.0.is_of(self.context)
            && self.bound.expected[at % MAX_SETS].1 == offsets.len())
            || self.check_alone(at, set, offsets)?;
        let (needs, index) = (&self.bound.needs[at], set.0.index());
        if self.tracker.stamp(index) == Stamp::ABSENT {
            self.tracker.add_set(set);
        }
        if self.bound.sets.0[at].0 != self.bound.definitions[at].1 {
            self.disturb_sets(at);
        }
        let (stamp, gathers) = (Stamp::of(needs, self.layout_epoch), self.tracker.gathers_sets);
        // An encoder counts a write only for a pipeline that draws.
        if has_met && !(gathers && needs.writes) {
            self.tracker.set_stamp(index, stamp);
            if gathers {
                self.tracker.wants.read_set(needs, set);
            }
        }
        self.recheck_if(self.tracker.stamp(index) != stamp);
        Ok(())
    }

    /// Checks that the set fits this number. Returns whether it meets the pipeline's needs, if those
    /// depend on nothing else. One that fails them is an error only at a draw, since another pipeline
    /// may come first.
    #[inline(never)]
    fn check_alone(
        &self,
        at: usize,
        DescriptorSet(set, digest): &DescriptorSet,
        offsets: &[u32],
    ) -> Result<bool> {
        let layout = self.set_layout(at)?;
        let ((definition, _), needs) = (self.bound.definitions[at], &self.bound.needs[at]);
        set.owned.belongs_to(self.context)?;
        if self.tracker.stamp(set.index()) == Stamp::ABSENT {
            set.check_complete()?;
        }
        if set.layout.0.definition != definition || set.layout.0.dynamic.len() != offsets.len() {
            return Self::wrong_set((at, layout), set, offsets).map(|()| false);
        }
        let stands_alone = !needs.has_images && !needs.is_entangled && !digest.is_table;
        let is_met =
            stands_alone && needs.slots.iter().all(|slot| slot.check(set, |_| None).is_ok());
        if is_met {
            digest.note_met(needs);
        }
        Ok(is_met)
    }

    #[cold]
    fn wrong_set(
        (index, layout): (usize, &DescriptorSetLayout),
        set: &SetInner,
        offsets: &[u32],
    ) -> Result<()> {
        let (given, wanted) = (set.layout.0.kind, layout.0.kind);
        ensure!(
            given == wanted,
            "pDescriptorSets-00358",
            "the layout of {} is for {given}, but that of set {index} is for {wanted}",
            set.owned
        );
        let (given, wanted) = (set.layout.bindings(), layout.bindings());
        if let Some(at) =
            (0..given.len().max(wanted.len())).find(|&at| given.get(at) != wanted.get(at))
        {
            refuse!(
                "pDescriptorSets-00358",
                "{} has {:?} where set {index} of the pipeline has {:?}",
                set.owned,
                given.get(at),
                wanted.get(at)
            );
        }
        refuse!(
            "dynamicOffsetCount-00359",
            "there are {} offsets, but {} has {} dynamic buffers",
            offsets.len(),
            set.owned,
            set.layout.0.dynamic.len()
        )
    }

    fn use_dynamic_buffers(&mut self, set: &SetInner, offsets: &[u32]) -> Result<()> {
        for (&(at, alignment), &offset) in set.layout.0.dynamic.iter().zip(offsets) {
            let written = set.descriptors[at].as_ref().and_then(Written::bytes);
            let (buffer, bytes) =
                written.expect("a dynamic descriptor is a buffer, and was written");
            let (offset, size) = (u64::from(offset), bytes.end - bytes.start);
            let moved = check::aligned("the offset", offset, alignment, "").and_then(|()| {
                check::span(
                    "the range",
                    bytes.start + offset,
                    size,
                    buffer.size,
                    "pDescriptorSets-01979",
                )
            });
            let moved = moved.map_err(|error| error.about(set.layout.0.describe(at)))?;
            self.tracker.held.use_span(buffer.span(moved));
        }
        Ok(())
    }

    /// Forgets the sets that binding this one with the pipeline's layout disturbs.
    #[inline(never)]
    fn disturb_sets(&mut self, index: usize) {
        let Bound { sets: Sets(sets), definitions, .. } = &mut self.bound;
        let kept = (0..=index).take_while(|&at| sets[at].0 == definitions[at].1).count();
        sets[kept..].fill(Default::default());
        (kept..=index).for_each(|at| sets[at].0 = definitions[at].1);
        self.bound.expect_stamps(self.layout_epoch);
        self.checked_for = Work::Nothing;
    }

    /// Sets push constants of the pipeline that was bound last, from the byte `offset` on. The
    /// offset and the size are multiples of 4. See
    /// [`vkCmdPushConstants`](crate::raw::DeviceDispatch::vkCmdPushConstants).
    #[inline(always)]
    pub fn push_constants(&mut self, offset: u32, value: &impl Pod) {
        self.push_constant_bytes(offset, bytemuck::bytes_of(value));
    }

    /// As [`push_constants`](Self::push_constants), from bytes.
    #[inline(always)]
    pub fn push_constant_bytes(&mut self, offset: u32, bytes: &[u8]) {
        self.record("push_constants", "vkCmdPushConstants", Scope::SHADER_STATE, |rec| {
            let (bound, size) = (&mut rec.bound, bytes.len() as u64);
            let end = u64::from(offset) + size;
            if size == 0 || (end | size) % 4 != 0 || end > bound.push_size.into() {
                return rec.wrong_push(offset.into(), size);
            }
            bound.pushed |= words(offset..end as u32);
            let (stages, data) = (bound.push_range.0, bytes.as_ptr().cast());
            // SAFETY: the bytes lie in the layout's one range, and these are its stages.
            unsafe {
                rec.table.vkCmdPushConstants(
                    rec.handle,
                    bound.layout,
                    stages,
                    offset,
                    size as u32,
                    data,
                )
            };
            Ok(())
        });
    }

    #[cold]
    fn wrong_push(&self, offset: u64, size: u64) -> Result<()> {
        ensure!(
            self.bound.pipeline.is_some(),
            "",
            "no pipeline is bound: bind it before its constants"
        );
        check::aligned("offset", offset, 4, "offset-00368")?;
        check::aligned("the size of the value", size, 4, "size-00369")?;
        check::span("the value", offset, size, self.bound.push_size.into(), "offset-01795")
            .map(drop)
    }

    /// The sets and the push constants are what the bound pipeline needs.
    pub(super) fn check_bindings(&mut self, pipeline: &'a Compiled) -> Result<()> {
        let missing = pipeline.interface.pushed & !self.bound.pushed;
        ensure!(
            missing == 0,
            "None-08601",
            "the shaders read the byte {} of the push constants, which was not pushed",
            4 * missing.trailing_zeros()
        );
        for (at, needs) in pipeline.interface.sets.iter().enumerate() {
            let Some(first) = needs.slots.first() else { continue };
            let (link, set) = self.bound.sets.0[at];
            let Some(set) = set.filter(|_| link == self.bound.definitions[at].1) else {
                refuse!(
                    "None-08600",
                    "the shaders use {}, but no set is bound there for this layout",
                    first.used
                )
            };
            let stamp = Stamp::of(needs, self.layout_epoch);
            let index = set.owned.id.index();
            if self.tracker.stamp(index) != stamp {
                self.check_set(needs, set)?;
                self.tracker
                    .set_stamp(index, if needs.is_entangled { Stamp::UNCHECKED } else { stamp });
                if self.tracker.gathers_sets {
                    self.tracker.wants.set(needs, set)?;
                }
            }
        }
        Ok(())
    }

    /// From here on, no pipeline, set, buffer or state counts as bound.
    pub(crate) fn forget_bindings(&mut self) {
        (self.bound, self.drawing) = Default::default();
        self.checked_for = Work::Nothing;
    }

    fn check_set(&mut self, needs: &SetNeeds, set: &SetInner) -> Result<()> {
        for slot in &needs.slots {
            let about = |error: crate::safe::Error| error.about(&slot.used);
            slot.check(set, |at| self.bound.sets.0[at].1).map_err(about)?;
            let input = slot.used.image.and_then(|image| image.input_attachment_index);
            let input =
                input.filter(|_| slot.used.descriptor_type == DescriptorType::INPUT_ATTACHMENT);
            for (element, written) in set.descriptors[slot.positions.clone()].iter().enumerate() {
                if let (Some(Written::Image(view, layout, _)), Some(_)) = (written, slot.used.image)
                {
                    if let Some(first) = input {
                        self.check_input(first as usize + element, view).map_err(about)?;
                    }
                    let used = self.use_image(&view.image).map_err(about)?;
                    used.expect(&view.selection, *layout, "imageLayout-00344").map_err(about)?;
                } else if let Some(Written::Structure(structure)) = written {
                    self.tracker
                        .structures
                        .push(StructureUse { structure: structure.clone(), step: Step::Read });
                }
            }
        }
        Ok(())
    }
}
