//! The one call for pipeline barriers. On a device without `synchronization2`, it records the older stages and
//! accesses that cover the given ones.

use smallvec::SmallVec;

use super::FamilyPool;
use crate::raw::{self, VK_QUEUE_FAMILY_IGNORED, VkCommandBuffer};
use crate::safe::context::to_sync1_access;
use crate::safe::track::{Barriers, Dependency, Transition};
use crate::safe::{AccessFlags2 as Access, Feature, ImageLayout, PipelineStage, PipelineStage2};

#[derive(Clone, Copy, Default)]
pub(crate) struct RawBarriers<'a> {
    pub memory: &'a [raw::VkMemoryBarrier2KHR],
    pub buffers: &'a [raw::VkBufferMemoryBarrier2KHR],
    pub images: &'a [raw::VkImageMemoryBarrier2KHR],
}

/// The accesses of the last memory barrier that the library placed. A chain of dispatches or copies places the
/// same one again and again.
#[derive(Default)]
pub(crate) struct BarrierCall {
    dependency: Dependency,
    written: PipelineStage2,
    src_access: Access,
    dst_access: Access,
}

/// Those that an image can have in a layout.
fn accesses_in(layout: ImageLayout) -> Access {
    let sampled = Access::SHADER_SAMPLED_READ | Access::INPUT_ATTACHMENT_READ | Access::MEMORY_READ;
    match layout {
        ImageLayout::SHADER_READ_ONLY_OPTIMAL => sampled,
        // A render pass stores even a read-only depth.
        ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL => {
            sampled | Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_WRITE
        }
        ImageLayout::TRANSFER_SRC_OPTIMAL => Access::TRANSFER_READ | Access::MEMORY_READ,
        ImageLayout::TRANSFER_DST_OPTIMAL => Access::TRANSFER_WRITE | Access::MEMORY_WRITE,
        ImageLayout::PRESENT_SRC_KHR => Access::empty(),
        _ => !(Access::UNIFORM_READ | Access::ACCELERATION_STRUCTURE_READ),
    }
}

impl FamilyPool {
    /// Records the barriers that tracking has asked for.
    ///
    /// # Safety
    ///
    /// `to` is as [`record_barriers`](Self::record_barriers) wants it. The stages are those of commands of this
    /// family, and each image is alive, usable on it, and in the old layout by then.
    #[inline]
    pub unsafe fn place(&self, to: VkCommandBuffer, barriers: &Barriers, last: &mut BarrierCall) {
        let Barriers { memory: dependency, written, .. } = *barriers;
        if !dependency.src.is_empty() && (last.dependency, last.written) != (dependency, written) {
            let src_access = self.stages.writes_of(dependency.src & written);
            *last = BarrierCall {
                dependency,
                written,
                src_access,
                dst_access: self.stages.accesses_of(dependency.dst),
            };
        }
        let memory = [raw::VkMemoryBarrier2KHR {
            srcStageMask: dependency.src,
            srcAccessMask: last.src_access,
            dstStageMask: dependency.dst,
            dstAccessMask: last.dst_access,
            ..Default::default()
        }];
        let raw = RawBarriers {
            memory: &memory[..usize::from(!dependency.src.is_empty())],
            ..Default::default()
        };
        // SAFETY: the caller vouches for the stages and the images, and the accesses are those of the stages.
        unsafe {
            match barriers.transitions.is_empty() {
                true => self.record_barriers(to, raw),
                false => self.place_transitions(to, barriers, raw),
            }
        }
    }

    /// # Safety
    ///
    /// As [`place`](Self::place), and `memory` is valid.
    #[inline(never)]
    unsafe fn place_transitions(
        &self,
        to: VkCommandBuffer,
        barriers: &Barriers,
        memory: RawBarriers<'_>,
    ) {
        let mut images: SmallVec<[_; 4]> = SmallVec::with_capacity(barriers.transitions.len());
        for Transition { image, range, old, new, dependency } in &barriers.transitions {
            let src_access = self.stages.writes_of(dependency.src & barriers.written);
            let dst_access = self.stages.accesses_of(dependency.dst) & accesses_in(*new);
            for selection in image.selections(range) {
                images.push(raw::VkImageMemoryBarrier2KHR {
                    srcStageMask: dependency.src,
                    srcAccessMask: src_access,
                    dstStageMask: dependency.dst,
                    dstAccessMask: dst_access,
                    oldLayout: *old,
                    newLayout: *new,
                    srcQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    dstQueueFamilyIndex: VK_QUEUE_FAMILY_IGNORED,
                    image: image.handle,
                    subresourceRange: selection.raw(image.aspects),
                    ..Default::default()
                });
            }
        }
        // SAFETY: the caller vouches for the stages and the images, and the accesses are those of the stages.
        unsafe { self.record_barriers(to, RawBarriers { images: &images, ..memory }) }
    }

    /// # Safety
    ///
    /// `to` is a command buffer of this family that is recording outside a render pass, and that the caller has
    /// to itself. Every barrier is valid there with `synchronization2`.
    #[inline]
    pub unsafe fn record_barriers(&self, to: VkCommandBuffer, barriers: RawBarriers<'_>) {
        if !self.context.features.contains(Feature::SYNCHRONIZATION2) {
            // SAFETY: the caller vouches for all of it.
            return unsafe { self.record_sync1(to, barriers) };
        }
        let RawBarriers { memory, buffers, images } = barriers;
        let info = raw::VkDependencyInfoKHR {
            memoryBarrierCount: count(memory),
            pMemoryBarriers: memory.as_ptr(),
            bufferMemoryBarrierCount: count(buffers),
            pBufferMemoryBarriers: buffers.as_ptr(),
            imageMemoryBarrierCount: count(images),
            pImageMemoryBarriers: images.as_ptr(),
            ..Default::default()
        };
        // SAFETY: the feature is on, and the caller vouches for the barriers.
        unsafe { self.context.table.vkCmdPipelineBarrier2KHR(to, &info) }
    }

    /// # Safety
    ///
    /// As [`record_barriers`](Self::record_barriers).
    #[inline(never)]
    unsafe fn record_sync1(&self, to: VkCommandBuffer, barriers: RawBarriers<'_>) {
        let mut all = Dependency::default();
        macro_rules! older {
            ($list:ident as $name:ident { $($member:ident),* }) => {{
                let mut older: SmallVec<[_; 2]> = SmallVec::new();
                for one in barriers.$list {
                    all = Dependency { src: all.src | one.srcStageMask, dst: all.dst | one.dstStageMask };
                    older.push(raw::$name {
                        srcAccessMask: to_sync1_access(one.srcAccessMask),
                        dstAccessMask: to_sync1_access(one.dstAccessMask),
                        $($member: one.$member,)*
                        ..Default::default()
                    });
                }
                older
            }};
        }
        let memory = older!(memory as VkMemoryBarrier {});
        let buffers = older!(buffers as VkBufferMemoryBarrier { srcQueueFamilyIndex, dstQueueFamilyIndex, buffer, offset, size });
        let images = older!(images as VkImageMemoryBarrier {
            oldLayout, newLayout, srcQueueFamilyIndex, dstQueueFamilyIndex, image, subresourceRange
        });
        // SAFETY: the caller vouches for the barriers, and the stages cover those of each.
        unsafe {
            self.context.table.vkCmdPipelineBarrier(
                to,
                self.stages.to_sync1(all.src, PipelineStage::TOP_OF_PIPE),
                self.stages.to_sync1(all.dst, PipelineStage::BOTTOM_OF_PIPE),
                Default::default(),
                count(&memory),
                memory.as_ptr(),
                count(&buffers),
                buffers.as_ptr(),
                count(&images),
                images.as_ptr(),
            );
        }
    }
}

#[inline(always)]
fn count<T>(barriers: &[T]) -> u32 {
    u32::try_from(barriers.len()).expect("memory ends before 2^32 barriers exist")
}
