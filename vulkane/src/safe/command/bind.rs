//! Binding pipelines, sets and push constants, and keeping to Vulkan's rules for what stays bound.

use std::sync::Arc;

use bytemuck::Pod;
use smallvec::SmallVec;

use super::recorder::Work;
use super::{Recorder, Scope};
use crate::raw::{VkPipelineBindPoint as BindPoint, VkPipelineLayout};
use crate::safe::binding::{Contents, SetInner, SetKind};
use crate::safe::command_memory::{Data, RawCommand};
use crate::safe::context::CompatibilityId;
use crate::safe::pipeline::{Compiled, words};
use crate::safe::track::Kept;
use crate::safe::{
    ComputePipeline, Descriptor, DescriptorSet, DescriptorSetLayout, GraphicsPipeline, Result,
    ShaderStage, check,
};

/// The pipeline that was bound last, and what is bound for it.
#[derive(Default)]
pub(super) struct Bound {
    pub pipeline: Option<Kept<Compiled>>,
    pub point: BindPoint,
    /// Those of the pipeline, at hand.
    layout: VkPipelineLayout,
    push_size: u32,
    /// By their numbers. There are at least as many as the pipeline has.
    pub sets: Vec<BoundSet>,
    /// A bit for each number whose set must be checked, and declare its accesses, before the next draw or dispatch.
    pub unchecked: u32,
    /// Those of the other two bind points, if they were ever used.
    parked: Vec<(BindPoint, Vec<BoundSet>)>,
    /// The stages and the size that the words in `pushed` were pushed for.
    push_range: (ShaderStage, u32),
    pub pushed: u64,
}

#[derive(Default)]
pub(super) struct BoundSet {
    /// What the layouts that it was bound with agree on.
    pub prefix: CompatibilityId,
    /// The layout of the sets that can be bound here with no further check. There is none if binding one would
    /// disturb other sets, or if the pipeline lacks this number.
    expected: CompatibilityId,
    dynamic_count: usize,
    /// The needs for which the tracker remembers the sets of this number.
    needs: CompatibilityId,
    pub source: Source,
    pub offsets: SmallVec<[u32; 4]>,
    /// What was last pushed to this number. It is boxed because few numbers ever have any.
    pushed: Option<Box<Contents>>,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Source {
    #[default]
    Nothing,
    Set(Kept<SetInner>),
    Pushed,
}

impl BoundSet {
    #[inline(always)]
    pub fn contents(&self) -> Option<&Contents> {
        match &self.source {
            Source::Nothing => None,
            Source::Set(set) => Some(&set.contents),
            Source::Pushed => self.pushed.as_deref(),
        }
    }
}

impl Bound {
    /// Keeps the capacity of its list of sets.
    pub fn clear(&mut self) {
        self.sets.clear();
        *self = Self { sets: std::mem::take(&mut self.sets), ..Self::default() };
    }

    #[cold]
    fn switch_to(&mut self, point: BindPoint) {
        let old = std::mem::replace(&mut self.point, point);
        if let Some((its, sets)) = self.parked.iter_mut().find(|(its, _)| *its == point) {
            *its = old;
            std::mem::swap(sets, &mut self.sets);
        } else if self.pipeline.is_some() {
            self.parked.push((old, std::mem::take(&mut self.sets)));
        }
        self.sets.iter_mut().for_each(|set| set.needs = CompatibilityId::default());
    }

    /// Forgets the sets that binding one to this number with the pipeline's layout disturbs.
    #[inline(always)]
    fn prepare(&mut self, pipeline: &Compiled, number: usize) {
        if self.sets[number].prefix != pipeline.interface.sets[number].prefix {
            self.disturb(pipeline, number);
        }
    }

    #[inline(never)]
    fn disturb(&mut self, pipeline: &Compiled, number: usize) {
        let needs = &pipeline.interface.sets[..=number];
        let kept = self
            .sets
            .iter()
            .zip(needs)
            .take_while(|(set, needs)| set.prefix == needs.prefix)
            .count();
        for (at, set) in self.sets.iter_mut().enumerate().skip(kept) {
            (set.prefix, set.expected) =
                needs.get(at).map(|needs| (needs.prefix, needs.layout)).unwrap_or_default();
            set.source = Source::Nothing;
        }
        self.unchecked = u32::MAX;
    }
}

impl Recorder {
    #[inline]
    pub fn bind_compute_pipeline(&mut self, pipeline: &ComputePipeline) {
        self.record("bind_compute_pipeline", "vkCmdBindPipeline", Scope::COMPUTE, |rec| {
            rec.bind_pipeline(&pipeline.0, BindPoint::COMPUTE)
        });
    }

    pub fn bind_graphics_pipeline(&mut self, pipeline: &GraphicsPipeline) {
        self.record("bind_graphics_pipeline", "vkCmdBindPipeline", Scope::GRAPHICS_STATE, |rec| {
            rec.bind_pipeline(&pipeline.0, BindPoint::GRAPHICS)?;
            let raster = pipeline.0.raster.as_ref().expect("a graphics pipeline has that part");
            rec.drawing.switch_to(raster);
            Ok(())
        });
        self.apply_view();
    }

    #[inline]
    pub(super) fn bind_pipeline(
        &mut self,
        pipeline: &Arc<Compiled>,
        point: BindPoint,
    ) -> Result<()> {
        pipeline.owned.belongs_to(&self.context)?;
        let kept = self.keep(pipeline.owned.id, pipeline);
        let (bound, interface) = (&mut self.bound, &pipeline.interface);
        if bound.point != point {
            bound.switch_to(point);
        }
        (bound.pipeline, bound.layout, bound.push_size) =
            (Some(kept), interface.raw_layout, interface.push_range.1);
        if bound.push_size > 0 && interface.push_range != bound.push_range {
            (bound.push_range, bound.pushed) = (interface.push_range, 0);
        }
        if bound.sets.len() < interface.sets.len() {
            std::hint::cold_path();
            bound.sets.resize_with(interface.sets.len(), BoundSet::default);
        }
        for (number, set) in bound.sets.iter_mut().enumerate() {
            set.expected = CompatibilityId::default();
            let Some(needs) = interface.sets.get(number) else { continue };
            if set.prefix == needs.prefix {
                set.expected = needs.layout;
            }
            set.dynamic_count = needs.dynamic.len();
            if std::mem::replace(&mut set.needs, needs.id) != needs.id {
                self.memory.tracker.forget_sets_of(number);
            }
        }
        (bound.unchecked, self.checked_for) = (u32::MAX, Work::Nothing);
        // SAFETY: the queue has the bind point, and the pipeline is kept.
        unsafe {
            self.emit(
                RawCommand::BindPipeline { point, pipeline: pipeline.owned.handle },
                Data::NONE,
            )
        };
        Ok(())
    }

    #[inline(always)]
    pub fn bind_descriptor_set(&mut self, index: u32, set: &DescriptorSet) {
        self.bind_descriptor_set_with_offsets(index, set, &[]);
    }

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
                let number = index as usize;
                let bound = match rec.bound.sets.get_mut(number) {
                    Some(bound)
                        if bound.expected == set.1.bindable_as
                            && bound.dynamic_count == offsets.len() =>
                    {
                        bound
                    }
                    _ => rec.admit_set(number, set, offsets)?,
                };
                // SAFETY: the tracker has only sets that are held, and any other is marked just below. The recorder
                // forgets it before its memory is released.
                bound.source = Source::Set(unsafe { Kept::new(&set.0) });
                let is_declared = rec.memory.tracker.has_set(number, set.0.index());
                if !is_declared {
                    rec.memory.keep_alive.mark(&rec.context.holds, &set.0);
                    rec.bound.unchecked |= 1 << number;
                }
                if !offsets.is_empty() {
                    rec.move_dynamic_buffers(number, &set.0, offsets, is_declared)?;
                }
                let Bound { point, layout, .. } = rec.bound;
                let command = RawCommand::BindSet { point, layout, index, set: set.1.handle };
                // SAFETY: the set fits the layout, the offsets were checked, and both objects are kept.
                unsafe { rec.emit(command, Data::bytes(bytemuck::cast_slice(offsets))) };
                Ok(())
            },
        );
    }

    /// The pipeline that was bound last, which has a set of this number.
    #[inline]
    fn pipeline_with_set(&self, number: usize) -> Result<Kept<Compiled>> {
        let Some(pipeline) = self.bound.pipeline else {
            refuse!("", "no pipeline is bound: bind it before its sets")
        };
        let count = pipeline.interface.sets.len();
        ensure!(
            number < count,
            "vkCmdBindDescriptorSets-firstSet-00360",
            "index is {number}, but the pipeline has {count} sets"
        );
        Ok(pipeline)
    }

    /// Checks that the set can be bound to this number, and makes room for it.
    #[cold]
    #[inline(never)]
    fn admit_set(
        &mut self,
        number: usize,
        DescriptorSet(set, header): &DescriptorSet,
        offsets: &[u32],
    ) -> Result<&mut BoundSet> {
        let pipeline = self.pipeline_with_set(number)?;
        let needs = &pipeline.interface.sets[number];
        if header.bindable_as != needs.layout || offsets.len() != needs.dynamic.len() {
            set.owned.belongs_to(&self.context)?;
            set.check_complete()?;
            if set.layout.0.id != needs.layout || offsets.len() != needs.dynamic.len() {
                wrong_set(number, &pipeline.interface.layout.set_layouts()[number], set, offsets)?;
            }
            set.table.iter().for_each(|table| self.uses.add_table(table, None));
        }
        self.bound.prepare(&pipeline, number);
        Ok(&mut self.bound.sets[number])
    }

    pub fn push_descriptor_set(&mut self, index: u32, descriptors: &[Descriptor<'_>]) {
        self.record("push_descriptor_set", "vkCmdPushDescriptorSet", Scope::SHADER_STATE, |rec| {
            let (number, pipeline) = (index as usize, rec.pipeline_with_set(index as usize)?);
            let layout = &pipeline.interface.layout.set_layouts()[number].0;
            ensure!(
                layout.kind == SetKind::Pushed,
                "set-00365",
                "the layout of set {index} is for {}",
                layout.kind
            );
            layout.check_count(descriptors.len())?;
            rec.bound.prepare(&pipeline, number);
            rec.bound.unchecked |= 1 << number;
            let (bound, mut raw) = (&mut rec.bound.sets[number], SmallVec::new());
            let contents = bound.pushed.get_or_insert_default();
            layout.check_all(descriptors, false, contents, &mut raw)?;
            bound.source = Source::Pushed;
            let (keep_alive, holds) = (&mut rec.memory.keep_alive, &rec.context.holds);
            for (descriptor, written) in descriptors.iter().zip(contents.written.iter().flatten()) {
                match descriptor.as_buffer() {
                    Some(buffer) => keep_alive.mark(holds, &buffer.0),
                    None => written.keep(keep_alive, holds),
                }
            }
            let Bound { point, layout, .. } = rec.bound;
            // SAFETY: the layout is for pushing, which needs the command. Each descriptor suits its element, and is kept.
            unsafe {
                rec.emit(
                    RawCommand::PushDescriptors { point, layout, index },
                    Data { bytes: &[], descriptors: &raw },
                )
            };
            Ok(())
        });
    }

    #[inline(always)]
    pub fn push_constants(&mut self, offset: u32, value: &impl Pod) {
        self.push_constant_bytes(offset, bytemuck::bytes_of(value));
    }

    #[inline(always)]
    pub fn push_constant_bytes(&mut self, offset: u32, bytes: &[u8]) {
        self.record(
            "push_constants",
            "vkCmdPushConstants",
            Scope::SHADER_STATE,
            #[inline(always)]
            |rec| {
                let (bound, size) = (&mut rec.bound, bytes.len() as u64);
                let end = u64::from(offset) + size;
                if size == 0 || (end | size) % 4 != 0 || end > bound.push_size.into() {
                    return rec.wrong_push(offset.into(), size);
                }
                bound.pushed |= words(offset..end as u32);
                let command = RawCommand::PushConstants {
                    layout: bound.layout,
                    stages: bound.push_range.0,
                    offset,
                };
                // SAFETY: the bytes lie in the layout's one range, and these are its stages.
                unsafe { rec.emit(command, Data::bytes(bytes)) };
                Ok(())
            },
        );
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

    /// From here on, no pipeline, set, buffer or state counts as bound.
    pub fn forget_bindings(&mut self) {
        self.bound.clear();
        self.drawing.clear();
        self.checked_for = Work::Nothing;
    }
}

#[cold]
fn wrong_set(
    index: usize,
    layout: &DescriptorSetLayout,
    set: &SetInner,
    offsets: &[u32],
) -> Result<()> {
    let (given, wanted, name) = (set.layout.0.kind, layout.0.kind, &*set.owned);
    ensure!(
        given == wanted,
        "pDescriptorSets-00358",
        "the layout of {name} is for {given}, but that of set {index} is for {wanted}"
    );
    let (given, wanted) = (set.layout.bindings(), layout.bindings());
    if let Some(at) = (0..given.len().max(wanted.len())).find(|&at| given.get(at) != wanted.get(at))
    {
        refuse!(
            "pDescriptorSets-00358",
            "{name} has {:?} where set {index} of the pipeline has {:?}",
            given.get(at),
            wanted.get(at)
        );
    }
    refuse!(
        "dynamicOffsetCount-00359",
        "there are {} offsets, but {name} has {} dynamic buffers",
        offsets.len(),
        set.layout.0.dynamic.len()
    )
}
