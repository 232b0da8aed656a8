//! The pools behind the sets of one layout.
//!
//! A pool is made for an exact number of sets, which are all allocated at once and never freed one
//! by one. So no pool can run out or become fragmented.

use std::ptr;

use super::set_layout::{SetKind, SetLayoutInner};
use crate::raw::{self, Chain, VkDescriptorPool, VkDescriptorPoolSize, VkDescriptorSet};
use crate::safe::context::Owned;
use crate::safe::{DescriptorType, Result};

const MAX_SETS: usize = 1024;
/// A pool of large sets has fewer of them.
const MAX_DESCRIPTORS: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Pools {
    /// Sets that were used before. Each keeps its index, so that making a set takes no lock of the device.
    pub spare: Vec<Owned<VkDescriptorSet>>,
    /// Sets that have no index yet.
    pub unused: Vec<VkDescriptorSet>,
    pools: Vec<Owned<VkDescriptorPool>>,
}

impl Pools {
    /// The caller keeps the layout for as long as it has the set.
    #[inline]
    pub fn take(&mut self, layout: &SetLayoutInner) -> Result<Owned<VkDescriptorSet>> {
        self.spare.pop().map_or_else(|| self.take_unused(layout), Ok)
    }

    fn take_unused(&mut self, layout: &SetLayoutInner) -> Result<Owned<VkDescriptorSet>> {
        if self.unused.is_empty() {
            let fitting = (MAX_DESCRIPTORS / layout.len().max(1)).clamp(1, MAX_SETS);
            let fitting = if layout.kind == SetKind::Table { 1 } else { fitting };
            self.grow(layout, fitting.min(4 << self.pools.len().min(8)) as u32)?;
        }
        let handle = self.unused.pop().expect("a new pool has a set");
        // SAFETY: nothing else has the set, and the layout that holds its pool outlives it.
        Ok(unsafe { Owned::borrowed(&layout.owned.context, handle) })
    }

    fn grow(&mut self, layout: &SetLayoutInner, sets: u32) -> Result<()> {
        let context = &layout.owned.context;
        let size = |kind, count| VkDescriptorPoolSize { r#type: kind, descriptorCount: count };
        let mut sizes: Vec<_> =
            layout.bindings.iter().map(|one| size(one.descriptor_type, one.count * sets)).collect();
        if sizes.is_empty() {
            // Older drivers take no pool without a size.
            sizes.push(size(DescriptorType::SAMPLER, 1));
        }
        let blocks = layout.bindings.iter().filter(|one| one.is_inline()).count() as u32;
        let mut inline = raw::VkDescriptorPoolInlineUniformBlockCreateInfoEXT {
            maxInlineUniformBlockBindings: blocks * sets,
            ..Default::default()
        };
        let chain =
            Chain::<raw::VkDescriptorPoolCreateInfo>::new().with_if(blocks > 0, &mut inline);
        let info = raw::VkDescriptorPoolCreateInfo {
            pNext: chain.head(),
            flags: match layout.kind {
                SetKind::Table => raw::VkDescriptorPoolCreateFlags::UPDATE_AFTER_BIND,
                _ => Default::default(),
            },
            maxSets: sets,
            poolSizeCount: sizes.len() as u32,
            pPoolSizes: sizes.as_ptr(),
            ..Default::default()
        };
        // SAFETY: the layout has these types, and no count is 0.
        let pool = unsafe {
            Owned::create(context, "vkCreateDescriptorPool", |table, device, pool| {
                table.vkCreateDescriptorPool(device, &info, ptr::null(), pool)
            })
        }?;
        let layouts = vec![layout.owned.handle; sets as usize];
        let info = raw::VkDescriptorSetAllocateInfo {
            descriptorPool: pool.handle,
            descriptorSetCount: sets,
            pSetLayouts: layouts.as_ptr(),
            ..Default::default()
        };
        let mut handles = vec![VkDescriptorSet::NULL; layouts.len()];
        // SAFETY: nothing else has the pool, and both it and `handles` have room for the sets.
        let result = unsafe {
            context.table.vkAllocateDescriptorSets(context.handle, &info, handles.as_mut_ptr())
        };
        context.check("vkAllocateDescriptorSets", result)?;
        self.pools.push(pool);
        self.unused.extend(handles);
        Ok(())
    }
}
