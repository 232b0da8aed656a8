//! Checked descriptors, as the driver takes them.

use std::ptr;

use smallvec::SmallVec;

use crate::raw::{self, VkDescriptorSet, VkWriteDescriptorSet};
use crate::safe::DescriptorType;
use crate::safe::context::Context;

/// One element of a binding, and what is written to it.
#[derive(Clone, Copy)]
pub(crate) struct RawDescriptor {
    pub binding: u32,
    pub element: u32,
    pub descriptor_type: DescriptorType,
    pub resource: RawResource,
}

#[derive(Clone, Copy)]
pub(crate) enum RawResource {
    Buffer(raw::VkDescriptorBufferInfo),
    Texels(raw::VkBufferView),
    Image(raw::VkDescriptorImageInfo),
    Structure(raw::VkAccelerationStructureKHR),
}

/// Calls `send` with a write for each descriptor, and their number.
#[inline]
pub(super) fn with_writes(
    set: VkDescriptorSet,
    descriptors: &[RawDescriptor],
    send: impl FnOnce(u32, *const VkWriteDescriptorSet),
) {
    let mut writes: SmallVec<[VkWriteDescriptorSet; 8]> = SmallVec::new();
    let mut structures = Vec::new();
    for one in descriptors {
        let mut write = VkWriteDescriptorSet {
            dstSet: set,
            dstBinding: one.binding,
            dstArrayElement: one.element,
            descriptorCount: 1,
            descriptorType: one.descriptor_type,
            ..Default::default()
        };
        match &one.resource {
            RawResource::Buffer(info) => write.pBufferInfo = info,
            RawResource::Texels(view) => write.pTexelBufferView = view,
            RawResource::Image(info) => write.pImageInfo = info,
            RawResource::Structure(handle) => {
                // With room for all from the start, none of them ever moves.
                structures.reserve_exact(descriptors.len() - structures.len());
                let next = structures.push_mut(raw::VkWriteDescriptorSetAccelerationStructureKHR {
                    accelerationStructureCount: 1,
                    pAccelerationStructures: handle,
                    ..Default::default()
                });
                write.pNext = ptr::from_ref(next).cast();
            }
        }
        writes.push(write);
    }
    send(
        u32::try_from(writes.len()).expect("a layout has fewer than 2^32 descriptors"),
        writes.as_ptr(),
    );
}

/// # Safety
///
/// Each descriptor was checked against its element of the set, which nothing else uses meanwhile.
#[inline]
pub(crate) unsafe fn update_set(
    context: &Context,
    set: VkDescriptorSet,
    descriptors: &[RawDescriptor],
) {
    if !descriptors.is_empty() {
        // SAFETY: the caller vouches for the writes.
        with_writes(set, descriptors, |count, writes| unsafe {
            context.table.vkUpdateDescriptorSets(context.handle, count, writes, 0, ptr::null())
        });
    }
}
