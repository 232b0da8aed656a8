//! Recycling the Vulkan objects behind command buffers.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;
use std::{fmt, ptr};

use parking_lot::Mutex;

use super::tracker::Tracker;
use super::{CommandBuffer, SecondaryCommandBuffer};
use crate::raw::{
    VkCommandBuffer, VkCommandBufferAllocateInfo, VkCommandBufferLevel as Level, VkCommandPool,
    VkCommandPoolCreateInfo,
};
use crate::safe::context::{Context, Footprint, Owned, Point, Stages};
use crate::safe::error::call;
use crate::safe::{CommandBufferUsage, Device, QueueFamily, Result};

/// Makes command buffers for one queue family, and reuses their memory once they are done with.
///
/// Each command buffer has a `VkCommandPool` of its own, so any thread can record into it without a
/// lock. A clone is another handle to the same pool.
#[derive(Clone)]
pub struct CommandPool(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub context: Arc<Context>,
    pub family: QueueFamily,
    pub stages: Stages,
    /// For each level.
    spare: Mutex<[Vec<Parts>; 2]>,
}

impl CommandPool {
    /// A pool for a family in which the device has a queue.
    ///
    /// # Errors
    ///
    /// The device has no queue in that family.
    pub fn new(device: &Device, family: u32) -> Result<Self> {
        call("CommandPool::new", || {
            let context = device.context();
            match context.queues.iter().find(|queue| queue.family.index == family) {
                Some(queue) => Ok(Self::for_family(context, queue.family)),
                None => refuse!(
                    "vkCreateCommandPool-queueFamilyIndex-01937",
                    "family is {family}, but the device has queues only in {:?}",
                    context.families
                ),
            }
        })
    }

    pub(crate) fn for_family(context: &Arc<Context>, family: QueueFamily) -> Self {
        let stages = Stages::of(context, family.flags);
        Self(Arc::new(Shared { context: context.clone(), family, stages, spare: Mutex::default() }))
    }

    /// A command buffer to submit to a queue.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn allocate_primary(&self) -> Result<CommandBuffer> {
        Storage::new(&self.0, Level::PRIMARY).map(CommandBuffer::new)
    }

    /// A command buffer for a primary one to execute.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn allocate_secondary(&self) -> Result<SecondaryCommandBuffer> {
        Storage::new(&self.0, Level::SECONDARY).map(CommandBuffer::new).map(SecondaryCommandBuffer)
    }

    /// The index of its queue family.
    pub fn family(&self) -> u32 {
        self.0.family.index
    }

    /// Gives back the memory of the command buffers that were dropped.
    pub fn trim(&self) {
        *self.0.spare.lock() = Default::default();
    }
}

impl fmt::Debug for CommandPool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CommandPool(family {})", self.family())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    /// It was never begun, or was reset.
    Empty,
    /// It was begun, and its recording failed or was dropped before `end`.
    Unfinished,
    Executable(CommandBufferUsage),
}

/// What outlives one use of a command buffer.
pub(crate) struct Parts {
    pub raw_pool: Owned<VkCommandPool>,
    pub handle: VkCommandBuffer,
    pub level: Level,
    pub tracker: Tracker,
    /// The raw command buffer is not in its initial state.
    pub needs_reset: bool,
    /// The raw command buffer has a debug name.
    pub is_named: bool,
}

/// One use of a command buffer. The user's handle and the submissions in flight share it, and it
/// is only changed while the handle has it alone.
pub(crate) struct Storage {
    parts: ManuallyDrop<Parts>,
    pub pool: Arc<Shared>,
    pub status: Status,
    /// It is defragmentation's own copy, so it may use moved resources, and usages that were added.
    pub is_relocation: bool,
    /// Taken after the ledger.
    pub last_submission: Mutex<Option<Point>>,
}

impl Storage {
    pub fn new(pool: &Arc<Shared>, level: Level) -> Result<Self> {
        let spare = pool.spare.lock()[level.0 as usize].pop();
        let parts = spare.map_or_else(|| Parts::new(pool, level), Ok)?;
        Ok(Self {
            parts: ManuallyDrop::new(parts),
            pool: pool.clone(),
            status: Status::Empty,
            is_relocation: false,
            last_submission: Mutex::new(None),
        })
    }

    /// What a recording borrows: the parts, the pool, `status` and `is_relocation`.
    pub(super) fn split(&mut self) -> (&mut Parts, &Shared, &mut Status, &mut bool) {
        (&mut self.parts, &self.pool, &mut self.status, &mut self.is_relocation)
    }
}

impl Parts {
    fn new(pool: &Shared, level: Level) -> Result<Self> {
        let context = &pool.context;
        let info =
            VkCommandPoolCreateInfo { queueFamilyIndex: pool.family.index, ..Default::default() };
        // SAFETY: the device has a queue in that family.
        let raw_pool = unsafe {
            Owned::create(context, "vkCreateCommandPool", |table, device, pool| {
                table.vkCreateCommandPool(device, &info, ptr::null(), pool)
            })
        }?;
        let info = VkCommandBufferAllocateInfo {
            commandPool: raw_pool.handle,
            level,
            commandBufferCount: 1,
            ..Default::default()
        };
        let mut handle = VkCommandBuffer::NULL;
        // SAFETY: nothing else has the pool, and there is room for one handle.
        let result =
            unsafe { context.table.vkAllocateCommandBuffers(context.handle, &info, &mut handle) };
        context.check("vkAllocateCommandBuffers", result)?;
        Ok(Self {
            raw_pool,
            handle,
            level,
            tracker: Tracker::new(context),
            needs_reset: false,
            is_named: false,
        })
    }
}

impl Deref for Storage {
    type Target = Parts;

    #[inline]
    fn deref(&self) -> &Parts {
        &self.parts
    }
}

impl DerefMut for Storage {
    #[inline]
    fn deref_mut(&mut self) -> &mut Parts {
        &mut self.parts
    }
}

impl Footprint for Storage {
    fn touches(&self, index: u32, bytes: &Range<u64>) -> bool {
        self.tracker.touches(index, bytes)
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        // SAFETY: the field is not used again.
        let mut parts = unsafe { ManuallyDrop::take(&mut self.parts) };
        parts.tracker.clear();
        self.pool.spare.lock()[parts.level.0 as usize].push(parts);
    }
}
