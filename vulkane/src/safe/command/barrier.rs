//! Barriers and layout changes.
//!
//! Each is given with the stages and accesses of `synchronization2`, or with the older ones. On a
//! device without that feature, it is recorded with the older ones that cover it.

use std::ops::RangeBounds;

use smallvec::SmallVec;

use super::{CommandBufferRecording, Scope};
use crate::raw::{self, VK_QUEUE_FAMILY_IGNORED, VK_WHOLE_SIZE};
use crate::safe::check::Bounds;
use crate::safe::context::{Dependency, to_first_access, to_first_stages};
use crate::safe::resource::Selection;
use crate::safe::{
    AccessFlags, AccessFlags2, Buffer, Feature, Image, ImageAspect, ImageLayout, PipelineStage,
    PipelineStage2, Result, Subresources,
};

type Side = (PipelineStage2, AccessFlags2);

/// Makes later work wait for earlier work, and see what that wrote.
///
/// Until it is narrowed, it holds every later command back until every earlier one is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct MemoryBarrier {
    pub(super) src: Side,
    pub(super) dst: Side,
}

/// A [`MemoryBarrier`] for one buffer.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct BufferBarrier<'a> {
    memory: MemoryBarrier,
    buffer: &'a Buffer,
    bytes: Bounds,
}

/// A [`MemoryBarrier`] for one image, which also changes its layout.
///
/// The old layout is the one that the subresources are in, or `UNDEFINED` to discard their contents.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct ImageBarrier<'a> {
    memory: MemoryBarrier,
    image: &'a Image,
    layouts: [ImageLayout; 2],
    subresources: Subresources,
    /// What the constructor says of the image.
    is_color: Option<bool>,
}

macro_rules! sides {
    ($barrier:ty, $($memory:ident)?) => {
        impl $barrier {
            /// Waits only for these stages of earlier commands, and for these accesses of theirs.
            pub fn src(mut self, stages: impl Into<PipelineStage2>, access: impl Into<AccessFlags2>) -> Self {
                self$(.$memory)?.src = (stages.into(), access.into());
                self
            }

            /// Holds back only these stages of later commands, for these accesses of theirs.
            pub fn dst(mut self, stages: impl Into<PipelineStage2>, access: impl Into<AccessFlags2>) -> Self {
                self$(.$memory)?.dst = (stages.into(), access.into());
                self
            }
        }
    };
}

sides!(MemoryBarrier,);
sides!(BufferBarrier<'_>, memory);
sides!(ImageBarrier<'_>, memory);

impl MemoryBarrier {
    /// Between all commands.
    pub const fn new() -> Self {
        let all = PipelineStage2::ALL_COMMANDS;
        Self {
            src: (all, AccessFlags2::MEMORY_WRITE),
            dst: (all, AccessFlags2::MEMORY_READ.union(AccessFlags2::MEMORY_WRITE)),
        }
    }

    /// Lets the host read what earlier commands wrote, once it has waited for them.
    pub const fn to_host() -> Self {
        Self { dst: (PipelineStage2::HOST, AccessFlags2::HOST_READ), ..Self::new() }
    }

    pub(super) fn of(dependency: Dependency) -> Self {
        let [src, dst] = dependency.sides();
        Self { src, dst }
    }
}

impl Default for MemoryBarrier {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> BufferBarrier<'a> {
    /// For all of the buffer, between all commands.
    pub fn new(buffer: &'a Buffer) -> Self {
        Self { memory: MemoryBarrier::new(), buffer, bytes: Bounds::ALL }
    }

    /// Only for these bytes.
    pub fn bytes(self, bytes: impl RangeBounds<u64>) -> Self {
        Self { bytes: Bounds::of(bytes), ..self }
    }
}

impl<'a> ImageBarrier<'a> {
    /// For all of an image of any format, between all commands.
    pub fn new(image: &'a Image, old: ImageLayout, new: ImageLayout) -> Self {
        Self {
            memory: MemoryBarrier::new(),
            image,
            layouts: [old, new],
            subresources: Subresources::ALL,
            is_color: None,
        }
    }

    /// As [`new`](Self::new), for a colour image.
    pub fn color(image: &'a Image, old: ImageLayout, new: ImageLayout) -> Self {
        Self { is_color: Some(true), ..Self::new(image, old, new) }
    }

    /// As [`new`](Self::new), for an image with depth, stencil or both.
    pub fn depth(image: &'a Image, old: ImageLayout, new: ImageLayout) -> Self {
        Self { is_color: Some(false), ..Self::new(image, old, new) }
    }

    /// Only for these mip levels.
    pub fn mips(self, mips: impl RangeBounds<u32>) -> Self {
        self.subresources(self.subresources.mips(mips))
    }

    /// Only for these layers.
    pub fn layers(self, layers: impl RangeBounds<u32>) -> Self {
        self.subresources(self.subresources.layers(layers))
    }

    /// Only for these mip levels and layers.
    pub fn subresources(self, subresources: Subresources) -> Self {
        Self { subresources, ..self }
    }
}

impl CommandBufferRecording<'_> {
    /// Makes `dst_stages` of later commands wait for `src_stages` of earlier ones.
    pub fn memory_barrier(
        &mut self,
        src_stages: PipelineStage,
        dst_stages: PipelineStage,
        src_access: AccessFlags,
        dst_access: AccessFlags,
    ) {
        let barrier = MemoryBarrier::new().src(src_stages, src_access).dst(dst_stages, dst_access);
        self.record("memory_barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.lone_barrier(barrier)
        });
    }

    /// One barrier for all memory.
    #[inline]
    pub fn barrier(&mut self, barrier: MemoryBarrier) {
        self.record("barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.lone_barrier(barrier)
        });
    }

    /// One barrier for a buffer.
    pub fn buffer_barrier(&mut self, barrier: BufferBarrier<'_>) {
        self.record("buffer_barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.barriers(&[], &[barrier], &[])
        });
    }

    /// One barrier for an image.
    pub fn image_barrier(&mut self, barrier: ImageBarrier<'_>) {
        self.record("image_barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.barriers(&[], &[], &[barrier])
        });
    }

    /// Several barriers at once, which is cheaper than one after the other. No two may name the
    /// same subresource.
    pub fn pipeline_barrier(
        &mut self,
        memory: &[MemoryBarrier],
        buffers: &[BufferBarrier<'_>],
        images: &[ImageBarrier<'_>],
    ) {
        self.record("pipeline_barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.barriers(memory, buffers, images)
        });
    }

    /// Changes subresources to `layout`, with a barrier between all commands, and keeps their
    /// contents. The old layout is what this recording left them in, or else what the work that has
    /// been submitted by now does.
    pub fn transition(&mut self, image: &Image, subresources: Subresources, layout: ImageLayout) {
        self.record("transition", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            let selection = subresources.resolve(&image.0)?;
            let barrier = |(run, old): (Selection, ImageLayout)| {
                ImageBarrier::new(image, old, layout).subresources(run.to_public())
            };
            let mut barriers: SmallVec<[ImageBarrier<'_>; 2]> = SmallVec::new();
            for (run, known) in rec.use_image(&image.0)?.layouts.runs(&selection) {
                match known.last {
                    ImageLayout::UNDEFINED => {
                        barriers.extend(image.0.state.lock().layouts.runs(&run).map(barrier))
                    }
                    old => barriers.push(barrier((run, old))),
                }
            }
            rec.barriers(&[], &[], &barriers)
        });
    }

    pub(crate) fn barriers(
        &mut self,
        memory: &[MemoryBarrier],
        buffers: &[BufferBarrier<'_>],
        images: &[ImageBarrier<'_>],
    ) -> Result<()> {
        let all = || {
            memory
                .iter()
                .chain(buffers.iter().map(|one| &one.memory))
                .chain(images.iter().map(|one| &one.memory))
        };
        let mut stages = [PipelineStage2::empty(); 2];
        for MemoryBarrier { src, dst } in all() {
            self.pool.stages.check("source", src.0, src.1)?;
            self.pool.stages.check("destination", dst.0, dst.1)?;
            stages = [stages[0] | src.0, stages[1] | dst.0];
        }
        let mut ranges: SmallVec<[(u64, u64); 4]> = SmallVec::new();
        for BufferBarrier { buffer, bytes, .. } in buffers {
            let bytes =
                bytes.within("the range", buffer.size(), "VkBufferMemoryBarrier-size-01189")?;
            ranges.push((
                bytes.start,
                if bytes.end == buffer.size() { VK_WHOLE_SIZE } else { bytes.end - bytes.start },
            ));
            self.use_buffer(buffer, 0..0)?;
        }
        self.barrier_count += 1;
        let mut selections: SmallVec<[Selection; 4]> = SmallVec::new();
        for barrier in images {
            let selection = self.track_image_barrier(barrier, images.iter().zip(&selections))?;
            selections.push(selection);
        }
        if all().next().is_none() {
            return Ok(());
        }

        // The older and the newer structs differ only in how they take the two sides.
        macro_rules! lists {
            ($memory:ident, $buffer:ident, $image:ident, |$one:ident| $($member:ident: $value:expr),*) => {(
                memory.iter().map(|$one| raw::$memory { $($member: $value,)* ..Default::default() }).collect::<SmallVec<[_; 1]>>(),
                buffers.iter().zip(&ranges).map(|(BufferBarrier { memory: $one, buffer, .. }, &(offset, size))| raw::$buffer {
                    $($member: $value,)*
                    srcQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    dstQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    buffer: buffer.raw(),
                    offset,
                    size,
                    ..Default::default()
                }).collect::<SmallVec<[_; 4]>>(),
                images.iter().zip(&selections).map(|(ImageBarrier { memory: $one, image, layouts, .. }, selection)| raw::$image {
                    $($member: $value,)*
                    oldLayout: layouts[0],
                    newLayout: layouts[1],
                    srcQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    dstQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    image: image.raw(),
                    subresourceRange: selection.raw(image.0.aspects()),
                    ..Default::default()
                }).collect::<SmallVec<[_; 4]>>(),
            )};
        }
        let count =
            |len: usize| u32::try_from(len).expect("memory ends before 2^32 barriers exist");
        let counts = [memory.len(), buffers.len(), images.len()].map(count);
        if self.context.features.contains(Feature::SYNCHRONIZATION2) {
            let (memory, buffers, images) = lists!(
                VkMemoryBarrier2KHR, VkBufferMemoryBarrier2KHR, VkImageMemoryBarrier2KHR,
                |one| srcStageMask: one.src.0, srcAccessMask: one.src.1, dstStageMask: one.dst.0, dstAccessMask: one.dst.1
            );
            let info = raw::VkDependencyInfoKHR {
                memoryBarrierCount: counts[0],
                pMemoryBarriers: memory.as_ptr(),
                bufferMemoryBarrierCount: counts[1],
                pBufferMemoryBarriers: buffers.as_ptr(),
                imageMemoryBarrierCount: counts[2],
                pImageMemoryBarriers: images.as_ptr(),
                ..Default::default()
            };
            // SAFETY: the feature is on, and every barrier was checked above.
            unsafe { self.table.vkCmdPipelineBarrier2KHR(self.handle, &info) };
        } else {
            let (memory, buffers, images) = lists!(
                VkMemoryBarrier, VkBufferMemoryBarrier, VkImageMemoryBarrier,
                |one| srcAccessMask: to_first_access(one.src.1), dstAccessMask: to_first_access(one.dst.1)
            );
            // SAFETY: every barrier was checked above, and the stages cover those of each.
            unsafe {
                self.table.vkCmdPipelineBarrier(
                    self.handle,
                    to_first_stages(stages[0], self.pool.stages, PipelineStage::TOP_OF_PIPE),
                    to_first_stages(stages[1], self.pool.stages, PipelineStage::BOTTOM_OF_PIPE),
                    Default::default(),
                    counts[0],
                    memory.as_ptr(),
                    counts[1],
                    buffers.as_ptr(),
                    counts[2],
                    images.as_ptr(),
                );
            }
        }
        Ok(())
    }

    fn track_image_barrier<'b>(
        &mut self,
        barrier: &ImageBarrier<'_>,
        mut earlier: impl Iterator<Item = (&'b ImageBarrier<'b>, &'b Selection)>,
    ) -> Result<Selection> {
        let (image, [old, new]) = (&barrier.image.0, barrier.layouts);
        let selection = barrier.subresources.resolve(image)?;
        ensure!(
            barrier
                .is_color
                .is_none_or(|is_color| is_color == (image.aspects() == ImageAspect::COLOR)),
            "VkImageMemoryBarrier-image-09241",
            "{} has {:?}: use the other of ImageBarrier::color and ImageBarrier::depth",
            image.owned,
            image.aspects()
        );
        if !*self.is_relocation {
            image.check_layout(new)?;
            if old != ImageLayout::UNDEFINED {
                image.check_layout(old)?;
            }
        }
        let count = self.barrier_count;
        self.note_layout_change();
        let used = self.use_image(image)?;
        let is_repeated = std::mem::replace(&mut used.barrier, count) == count;
        ensure!(
            !is_repeated
                || !earlier
                    .any(|(other, its)| other.image.id() == image.owned.id
                        && its.overlaps(&selection)),
            "",
            "two barriers name the same subresource of {}",
            image.owned
        );
        if old != ImageLayout::UNDEFINED {
            used.expect(&selection, old, "VkImageMemoryBarrier-oldLayout-01197")?;
        }
        if old != new {
            used.change(&selection, new)?;
        }
        Ok(selection)
    }
}
