//! What buffers and images have in common: the memory behind them.

use std::sync::Arc;

use super::External;
use crate::raw::{
    self, Chain, VkMemoryDedicatedRequirements, VkMemoryRequirements2, VkSharingMode,
};
use crate::safe::context::Context;
use crate::safe::memory::{Allocation, Binding, Dedication, Kind};
use crate::safe::{AllocationInfo, Allocator, MemoryRequirements, Result};

pub(crate) struct Backing {
    pub needs: MemoryRequirements,
    pub binding: Option<Binding>,
    /// Whether defragmentation can make a copy that stands in for it.
    pub can_move: bool,
    /// What keeps the resource and its memory alive, if they are not the library's.
    foreign: Option<Arc<dyn Send + Sync>>,
    /// If its memory can be exported, or was imported.
    pub external: Option<Box<External>>,
}

impl Backing {
    /// Asks the driver what a new resource needs.
    pub fn new(resource: Dedication<'_>, can_move: bool) -> Self {
        let (context, kind) = match resource {
            Dedication::Buffer(buffer) => (&buffer.context, Kind::Buffer),
            Dedication::Image(image) => (&image.context, Kind::Image),
        };
        let (table, device) = (&context.table, context.handle);
        let mut dedicated = VkMemoryDedicatedRequirements::default();
        let pnext = Chain::<VkMemoryRequirements2>::new().with(&mut dedicated).head();
        let mut out = VkMemoryRequirements2 { pNext: pnext, ..Default::default() };
        // SAFETY: the resource is alive, and dedicated allocations depend on the newer commands.
        unsafe {
            match (resource, Dedication::is_supported(context)) {
                (Dedication::Buffer(buffer), true) => {
                    let info = raw::VkBufferMemoryRequirementsInfo2 {
                        buffer: buffer.handle,
                        ..Default::default()
                    };
                    table.vkGetBufferMemoryRequirements2(device, &info, &mut out);
                }
                (Dedication::Image(image), true) => {
                    let info = raw::VkImageMemoryRequirementsInfo2 {
                        image: image.handle,
                        ..Default::default()
                    };
                    table.vkGetImageMemoryRequirements2(device, &info, &mut out);
                }
                (Dedication::Buffer(buffer), false) => {
                    table.vkGetBufferMemoryRequirements(
                        device,
                        buffer.handle,
                        &mut out.memoryRequirements,
                    );
                }
                (Dedication::Image(image), false) => {
                    table.vkGetImageMemoryRequirements(
                        device,
                        image.handle,
                        &mut out.memoryRequirements,
                    );
                }
            }
        }
        let needs = MemoryRequirements::from_raw(out.memoryRequirements, dedicated, kind);
        Self { needs, binding: None, can_move, foreign: None, external: None }
    }

    /// For a resource that has memory from elsewhere, for as long as `owner` lives.
    pub fn foreign(owner: Arc<dyn Send + Sync>) -> Self {
        let needs = MemoryRequirements { memory_type_bits: 0, ..MemoryRequirements::new(0, 1) };
        Self { needs, binding: None, can_move: false, foreign: Some(owner), external: None }
    }

    pub fn is_bound(&self) -> bool {
        self.binding.is_some() || self.foreign.is_some()
    }

    /// Allocates memory for `resource`, which this is the backing of, and binds it.
    pub fn allocate(
        &mut self,
        resource: Dedication<'_>,
        allocator: &Allocator,
        info: &AllocationInfo<'_>,
    ) -> Result<Arc<Allocation>> {
        match resource {
            Dedication::Buffer(buffer) => buffer.belongs_to(allocator.context())?,
            Dedication::Image(image) => image.belongs_to(allocator.context())?,
        }
        let allocation = allocator.allocate_for(&self.needs, info, Some(resource))?;
        self.bind(resource, &allocation, (0, true))?;
        Ok(allocation)
    }

    /// Binds `resource`, which this is the backing of, and which is not bound yet. `place` is the
    /// offset, and whether the memory was allocated for it.
    pub fn bind(
        &mut self,
        resource: Dedication<'_>,
        allocation: &Arc<Allocation>,
        place: (u64, bool),
    ) -> Result<()> {
        assert!(self.binding.is_none(), "the caller checks that it is not bound");
        let (context, id, command) = match resource {
            Dedication::Buffer(buffer) => (&*buffer.context, buffer.id, "vkBindBufferMemory"),
            Dedication::Image(image) => (&*image.context, image.id, "vkBindImageMemory"),
        };
        // SAFETY: `Binding` has checked the memory and the offset, and the resource is unbound, so
        // its one owner, who is the caller, has it to itself.
        let bind = |memory, offset| unsafe {
            match resource {
                Dedication::Buffer(buffer) => {
                    context.table.vkBindBufferMemory(context.handle, buffer.handle, memory, offset)
                }
                Dedication::Image(image) => {
                    context.table.vkBindImageMemory(context.handle, image.handle, memory, offset)
                }
            }
        };
        self.binding =
            Some(Binding::new((context, id, &self.needs), allocation, place, command, bind)?);
        Ok(())
    }

    pub fn is_mappable(&self) -> bool {
        self.binding.as_ref().is_some_and(|binding| binding.is_mappable)
    }

    pub fn set_name(&self, name: &str) {
        if let Some(binding) = self.binding.as_ref().filter(|binding| binding.is_own) {
            binding.allocation.set_name(name);
        }
    }
}

/// The mode and the families that let every queue of the device use a resource.
pub(super) fn sharing(context: &Context) -> (VkSharingMode, &[u32]) {
    match context.families.len() {
        0 | 1 => (VkSharingMode::EXCLUSIVE, &[]),
        _ => (VkSharingMode::CONCURRENT, &context.families),
    }
}
