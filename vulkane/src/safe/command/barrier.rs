//! Barriers and layout changes.
//!
//! Each is given with the stages and accesses of `synchronization2`, or with the older ones. On a
//! device without that feature, it is recorded with the older ones that cover it.

use std::ops::RangeBounds;

use smallvec::SmallVec;

use super::{CommandBufferRecording, Recorder, Scope};
use crate::raw::{self, VK_QUEUE_FAMILY_IGNORED, VK_WHOLE_SIZE};
use crate::safe::check::Bounds;
use crate::safe::command_memory::RawBarriers;
use crate::safe::track::{Access, ImageAccess, Selection};
use crate::safe::{
    AccessFlags, AccessFlags2, Buffer, Image, ImageAspect, ImageLayout, PipelineStage,
    PipelineStage2, Result, Subresources,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Side {
    stages: PipelineStage2,
    access: AccessFlags2,
}

/// Makes later work wait for earlier work, and see what that wrote.
///
/// Until it is narrowed, it holds every later command back until every earlier one is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct MemoryBarrier {
    src: Side,
    dst: Side,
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
                self$(.$memory)?.src = Side { stages: stages.into(), access: access.into() };
                self
            }

            /// Holds back only these stages of later commands, for these accesses of theirs.
            pub fn dst(mut self, stages: impl Into<PipelineStage2>, access: impl Into<AccessFlags2>) -> Self {
                self$(.$memory)?.dst = Side { stages: stages.into(), access: access.into() };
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
            src: Side { stages: all, access: AccessFlags2::MEMORY_WRITE },
            dst: Side {
                stages: all,
                access: AccessFlags2::MEMORY_READ.union(AccessFlags2::MEMORY_WRITE),
            },
        }
    }

    /// Lets the host read what earlier commands wrote, once it has waited for them.
    pub const fn to_host() -> Self {
        Self {
            dst: Side { stages: PipelineStage2::HOST, access: AccessFlags2::HOST_READ },
            ..Self::new()
        }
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
        self.0.record("memory_barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.lone_barrier(barrier)
        });
    }

    /// One barrier for all memory.
    #[inline]
    pub fn barrier(&mut self, barrier: MemoryBarrier) {
        self.0.record("barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.lone_barrier(barrier)
        });
    }

    /// One barrier for a buffer.
    pub fn buffer_barrier(&mut self, barrier: BufferBarrier<'_>) {
        self.0.record("buffer_barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.barriers(&[], &[barrier], &[])
        });
    }

    /// One barrier for an image.
    pub fn image_barrier(&mut self, barrier: ImageBarrier<'_>) {
        self.0.record("image_barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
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
        self.0.record("pipeline_barrier", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            rec.barriers(memory, buffers, images)
        });
    }

    /// Changes subresources to `layout`, with a barrier between all commands, and keeps their
    /// contents. The old layout is what this recording left them in, or else what the work that has
    /// been submitted by now does.
    pub fn transition(&mut self, image: &Image, subresources: Subresources, layout: ImageLayout) {
        self.0.record("transition", "vkCmdPipelineBarrier", Scope::TRANSFER, |rec| {
            let selection = subresources.resolve(&image.0)?;
            let barrier = |(run, old): (Selection, ImageLayout)| {
                ImageBarrier::new(image, old, layout).subresources(run.to_public())
            };
            let mut barriers: SmallVec<[ImageBarrier<'_>; 2]> = SmallVec::new();
            rec.use_image(&image.0)?;
            for (run, layout) in rec.memory.tracker.layouts_of(&image.0.header, &selection) {
                match layout {
                    ImageLayout::UNDEFINED => {
                        barriers.extend(image.0.layouts(&run).into_iter().map(barrier))
                    }
                    old => barriers.push(barrier((run, old))),
                }
            }
            rec.barriers(&[], &[], &barriers)
        });
    }
}

/// A barrier of `synchronization2` with the two sides of a [`MemoryBarrier`], and these other members.
macro_rules! raw_barrier {
    ($name:ident { $($member:ident: $value:expr),* }, $sides:expr) => {
        raw::$name {
            srcStageMask: $sides.src.stages,
            srcAccessMask: $sides.src.access,
            dstStageMask: $sides.dst.stages,
            dstAccessMask: $sides.dst.access,
            $($member: $value,)*
            ..Default::default()
        }
    };
}

impl Recorder {
    /// A chain of dispatches or copies places the same barrier again and again, so the last is not checked anew.
    #[inline]
    fn check_sides(&mut self, barrier: MemoryBarrier) -> Result<()> {
        if self.checked_barrier != Some(barrier) {
            let stages = self.memory.pool.stages;
            stages.check("source", barrier.src.stages, barrier.src.access)?;
            stages.check("destination", barrier.dst.stages, barrier.dst.access)?;
            self.checked_barrier = Some(barrier);
        }
        Ok(())
    }

    #[inline]
    fn lone_barrier(&mut self, barrier: MemoryBarrier) -> Result<()> {
        self.check_sides(barrier)?;
        let memory = &[raw_barrier!(VkMemoryBarrier2KHR {}, barrier)];
        // SAFETY: the recording is outside a pass, and the barrier was checked for its family.
        unsafe {
            self.memory
                .pool
                .record_barriers(self.handle, RawBarriers { memory, ..Default::default() })
        };
        Ok(())
    }

    pub(super) fn barriers(
        &mut self,
        memory: &[MemoryBarrier],
        buffers: &[BufferBarrier<'_>],
        images: &[ImageBarrier<'_>],
    ) -> Result<()> {
        let mut raw_memory: SmallVec<[_; 2]> = SmallVec::new();
        for &barrier in memory {
            self.check_sides(barrier)?;
            raw_memory.push(raw_barrier!(VkMemoryBarrier2KHR {}, barrier));
        }
        let mut raw_buffers: SmallVec<[_; 4]> = SmallVec::new();
        for &BufferBarrier { memory, buffer, bytes } in buffers {
            self.check_sides(memory)?;
            let bytes = self.use_buffer(buffer, bytes, "VkBufferMemoryBarrier-size-01189")?.bytes;
            raw_buffers.push(raw_barrier!(
                VkBufferMemoryBarrier2KHR {
                    srcQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    dstQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    buffer: buffer.raw(),
                    offset: bytes.start,
                    size: if bytes.end == buffer.size() {
                        VK_WHOLE_SIZE
                    } else {
                        bytes.end - bytes.start
                    }
                },
                memory
            ));
        }
        self.memory.tracker.begin_barrier();
        let mut raw_images: SmallVec<[_; 4]> = SmallVec::new();
        for barrier in images {
            self.check_sides(barrier.memory)?;
            let selection = self.track_image_barrier(barrier)?;
            raw_images.push(raw_barrier!(
                VkImageMemoryBarrier2KHR {
                    oldLayout: barrier.layouts[0],
                    newLayout: barrier.layouts[1],
                    srcQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    dstQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    image: barrier.image.raw(),
                    subresourceRange: selection.raw(barrier.image.0.aspects())
                },
                barrier.memory
            ));
        }
        if memory.len() + buffers.len() + images.len() > 0 {
            let barriers =
                RawBarriers { memory: &raw_memory, buffers: &raw_buffers, images: &raw_images };
            // SAFETY: the recording is outside a pass, and every barrier was checked above.
            unsafe { self.memory.pool.record_barriers(self.handle, barriers) };
        }
        Ok(())
    }

    fn track_image_barrier(&mut self, barrier: &ImageBarrier<'_>) -> Result<Selection> {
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
        if !self.is_relocation {
            image.check_layout(new)?;
            if old != ImageLayout::UNDEFINED {
                image.check_layout(old)?;
            }
        }
        self.use_image(image)?;
        ensure!(
            self.memory.tracker.name_in_barrier(&image.header, &selection),
            "",
            "two barriers name the same subresource of {}",
            image.owned
        );
        if old != ImageLayout::UNDEFINED {
            let access = ImageAccess::new(Access::read(PipelineStage2::ALL_COMMANDS), old);
            self.access_image(image, &selection, access, "VkImageMemoryBarrier-oldLayout-01197")?;
        }
        if old != new {
            self.memory.tracker.set_layout(&image.header, &selection, new);
            self.recheck_sets();
        }
        Ok(selection)
    }
}
