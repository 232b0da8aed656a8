//! Recycling what is behind command buffers.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::ptr;
use std::sync::Arc;

use super::CommandList;
use crate::raw::{self, VkCommandBuffer, VkCommandBufferLevel as Level, VkCommandPool};
use crate::safe::context::{Context, Owned, Stages};
use crate::safe::lock::{self, Mutex};
use crate::safe::track::{KeepAlive, Shrink, Tracker};
use crate::safe::{CommandBufferUsage, Format, QueueFamily, Result, SampleCount};

/// The memory of the command buffers of one queue family that are not in use.
pub(crate) struct FamilyPool {
    pub context: Arc<Context>,
    pub family: QueueFamily,
    pub stages: Stages,
    /// For each level.
    spare: Mutex<[Spare; 2], { lock::RECYCLING }>,
}

struct Spare {
    parts: Vec<Box<Parts>>,
    in_use: usize,
    shrink: Shrink,
}

/// What outlives one use of a command buffer. It has a `VkCommandPool` of its own, so any thread can record into
/// it without a lock.
pub(crate) struct Parts {
    pub tracker: Tracker,
    pub keep_alive: KeepAlive,
    /// The commands of a bundle, or those of a render pass that the driver has not seen yet.
    pub list: CommandList,
    /// A measure of what the driver holds for the commands, beside what the tracker tells.
    pub weight: usize,
    /// Null until it is allocated.
    pub handle: VkCommandBuffer,
    pub level: Level,
    /// The raw command buffer has a debug name.
    is_named: bool,
    raw_pool: Option<Owned<VkCommandPool>>,
    /// Secondary command buffers of the same pool, and how many of them are begun.
    segments: Vec<VkCommandBuffer>,
    segments_begun: usize,
    /// A raw command buffer is not in its initial state.
    needs_reset: bool,
    shrink: Shrink,
}

/// One use of some [`Parts`], which go back to their pool when it is dropped.
pub(crate) struct CommandMemory {
    parts: ManuallyDrop<Box<Parts>>,
    pub pool: Arc<FamilyPool>,
}

/// What a secondary command buffer draws to.
#[cfg_attr(
    not(vk_has = "VK_KHR_dynamic_rendering"),
    expect(dead_code, reason = "a render pass has the formats")
)]
pub(crate) struct RawTarget<'a> {
    /// Null for dynamic rendering, which the other members describe.
    pub render_pass: raw::VkRenderPass,
    pub subpass: u32,
    pub colors: &'a [Format],
    pub depth: Format,
    pub stencil: Format,
    pub samples: SampleCount,
}

impl FamilyPool {
    pub fn new(context: &Arc<Context>, family: QueueFamily) -> Arc<Self> {
        let spare =
            [(); 2].map(|()| Spare { parts: Vec::new(), in_use: 0, shrink: Shrink::above(16) });
        let stages = Stages::of(context, family.flags);
        Arc::new(Self { context: context.clone(), family, stages, spare: Mutex::new(spare) })
    }

    /// It makes no Vulkan call, so the result may still have to be [allocated](CommandMemory::allocate).
    pub fn take(self: &Arc<Self>, level: Level) -> CommandMemory {
        // Declared first, so that the surplus goes after the lock does.
        let mut surplus = Vec::new();
        let parts = {
            let spare = &mut self.spare.lock()[level.0 as usize];
            spare.in_use += 1;
            if let Some(needed) = spare.shrink.note(spare.in_use) {
                surplus.extend(spare.parts.drain(..spare.parts.len().saturating_sub(needed)));
            }
            spare.parts.pop()
        };
        let mut memory = CommandMemory {
            parts: ManuallyDrop::new(parts.unwrap_or_else(|| Parts::new(level))),
            pool: self.clone(),
        };
        memory.set_name(None);
        memory
    }

    pub fn trim(&self) {
        let surplus = self.spare.lock().each_mut().map(|spare| std::mem::take(&mut spare.parts));
        drop(surplus);
    }
}

impl Parts {
    fn new(level: Level) -> Box<Self> {
        Box::new(Self {
            tracker: Tracker::default(),
            keep_alive: KeepAlive::default(),
            list: CommandList::default(),
            weight: 0,
            handle: VkCommandBuffer::NULL,
            level,
            is_named: false,
            raw_pool: None,
            segments: Vec::new(),
            segments_begun: 0,
            needs_reset: false,
            shrink: Shrink::above(2048),
        })
    }
}

impl CommandMemory {
    /// Gives it a raw command buffer, unless it has one.
    #[inline]
    pub fn allocate(&mut self) -> Result<()> {
        if self.handle.is_null() {
            self.parts.handle = self.allocate_raw(self.level)?;
        }
        Ok(())
    }

    #[cold]
    fn allocate_raw(&mut self, level: Level) -> Result<VkCommandBuffer> {
        let FamilyPool { context, family, .. } = &*self.pool;
        let info =
            raw::VkCommandPoolCreateInfo { queueFamilyIndex: family.index, ..Default::default() };
        let raw_pool = match &mut self.parts.raw_pool {
            Some(raw_pool) => raw_pool,
            // SAFETY: the device has a queue in that family.
            none => none.insert(unsafe {
                Owned::create(context, "vkCreateCommandPool", |table, device, pool| {
                    table.vkCreateCommandPool(device, &info, ptr::null(), pool)
                })
            }?),
        };
        let info = raw::VkCommandBufferAllocateInfo {
            commandPool: raw_pool.handle,
            level,
            commandBufferCount: 1,
            ..Default::default()
        };
        let mut handle = VkCommandBuffer::NULL;
        // SAFETY: nothing else has the pool, and there is room for one handle.
        let result =
            unsafe { context.table.vkAllocateCommandBuffers(context.handle, &info, &mut handle) };
        context.check("vkAllocateCommandBuffers", result).map(|_| handle)
    }

    /// Gives its raw command buffer a debug name, or takes away that of an earlier use.
    #[inline]
    pub fn set_name(&mut self, name: Option<&str>) {
        if std::mem::replace(&mut self.parts.is_named, name.is_some()) || name.is_some() {
            // SAFETY: it has had a name, or is given one once it is allocated, and it is borrowed exclusively.
            unsafe { self.pool.context.name_object(self.handle, name.unwrap_or_default()) };
        }
    }

    /// Lets go of all that the commands use, and forgets them. Returns whether it is far larger than its recent
    /// uses have needed.
    pub fn release(&mut self) -> bool {
        let parts = &mut **self.parts;
        parts.keep_alive.release(&self.pool.context.holds);
        let size = parts.tracker.size() + parts.list.len() + std::mem::take(&mut parts.weight);
        parts.tracker.clear();
        parts.list.clear();
        parts.shrink.note(size).is_some()
    }

    /// Puts its raw command buffers into their initial state. None of them may be in flight, which the exclusive
    /// borrow shows: a submission shares what it runs.
    pub fn reset(&mut self) -> Result<()> {
        if let Some(raw_pool) = self.raw_pool.as_ref().filter(|_| self.needs_reset) {
            let context = &self.pool.context;
            // SAFETY: no command buffer of the pool is in flight, and nothing else has the pool.
            let result = unsafe {
                context.table.vkResetCommandPool(
                    context.handle,
                    raw_pool.handle,
                    Default::default(),
                )
            };
            context.check("vkResetCommandPool", result)?;
            (self.parts.needs_reset, self.parts.segments_begun) = (false, 0);
        }
        Ok(())
    }

    /// Begins its raw command buffer anew. A secondary one is for a render pass if it has a target.
    ///
    /// # Safety
    ///
    /// The usage has at most one bit, which is not `RENDER_PASS_CONTINUE`. The target is valid on this family, and
    /// its render pass lives for as long as the commands are used.
    pub unsafe fn begin(
        &mut self,
        usage: CommandBufferUsage,
        target: Option<&RawTarget<'_>>,
    ) -> Result<()> {
        self.allocate()?;
        self.reset()?;
        // SAFETY: it is in its initial state, and the caller vouches for the rest.
        unsafe { self.begin_raw(self.handle, usage, target) }
    }

    /// Begins another secondary command buffer, which lives as long as the commands of the main one do.
    ///
    /// # Safety
    ///
    /// As [`begin`](Self::begin).
    pub unsafe fn begin_segment(
        &mut self,
        usage: CommandBufferUsage,
        target: &RawTarget<'_>,
    ) -> Result<VkCommandBuffer> {
        if self.segments_begun == self.segments.len() {
            let new = self.allocate_raw(Level::SECONDARY)?;
            self.parts.segments.push(new);
        }
        let segment = self.segments[self.segments_begun];
        self.parts.segments_begun += 1;
        self.parts.weight += 256;
        // SAFETY: it was not begun since the pool was reset, and the caller vouches for the rest.
        unsafe { self.begin_raw(segment, usage, Some(target)) }.map(|()| segment)
    }

    /// # Safety
    ///
    /// As [`begin`](Self::begin), and `handle` is one of its own in the initial state.
    unsafe fn begin_raw(
        &mut self,
        handle: VkCommandBuffer,
        mut usage: CommandBufferUsage,
        target: Option<&RawTarget<'_>>,
    ) -> Result<()> {
        let mut inheritance = raw::VkCommandBufferInheritanceInfo::default();
        #[cfg(vk_has = "VK_KHR_dynamic_rendering")]
        let formats;
        if let Some(target) = target {
            usage |= CommandBufferUsage::RENDER_PASS_CONTINUE;
            (inheritance.renderPass, inheritance.subpass) = (target.render_pass, target.subpass);
            #[cfg(vk_has = "VK_KHR_dynamic_rendering")]
            if target.render_pass.is_null() {
                formats = raw::VkCommandBufferInheritanceRenderingInfoKHR {
                    colorAttachmentCount: target.colors.len() as u32,
                    pColorAttachmentFormats: target.colors.as_ptr(),
                    depthAttachmentFormat: target.depth,
                    stencilAttachmentFormat: target.stencil,
                    rasterizationSamples: target.samples,
                    ..Default::default()
                };
                inheritance.pNext = ptr::from_ref(&formats).cast();
            }
        }
        let is_secondary = target.is_some() || self.level == Level::SECONDARY;
        let inheritance = if is_secondary { ptr::from_ref(&inheritance) } else { ptr::null() };
        let info = raw::VkCommandBufferBeginInfo {
            flags: usage,
            pInheritanceInfo: inheritance,
            ..Default::default()
        };
        self.parts.needs_reset = true;
        let context = &self.pool.context;
        // SAFETY: the caller vouches for the handle and the info, and the pool is not shared.
        context
            .check("vkBeginCommandBuffer", unsafe {
                context.table.vkBeginCommandBuffer(handle, &info)
            })
            .map(drop)
    }

    /// # Safety
    ///
    /// `handle` is one of its own that is recording, and has no render pass, query or label open.
    pub unsafe fn end(&mut self, handle: VkCommandBuffer) -> Result<()> {
        let context = &self.pool.context;
        // SAFETY: the caller vouches for the handle, and the pool is not shared.
        context
            .check("vkEndCommandBuffer", unsafe { context.table.vkEndCommandBuffer(handle) })
            .map(drop)
    }
}

impl Deref for CommandMemory {
    type Target = Parts;

    #[inline(always)]
    fn deref(&self) -> &Parts {
        &self.parts
    }
}

impl DerefMut for CommandMemory {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Parts {
        &mut self.parts
    }
}

impl CommandMemory {
    /// Its parts and its pool at once.
    #[inline(always)]
    pub fn split(&mut self) -> (&mut Parts, &FamilyPool) {
        (&mut self.parts, &self.pool)
    }
}

impl Drop for CommandMemory {
    fn drop(&mut self) {
        let is_oversized = self.release();
        // SAFETY: the field is not used again.
        let parts = unsafe { ManuallyDrop::take(&mut self.parts) };
        let spare = &mut self.pool.spare.lock()[parts.level.0 as usize];
        spare.in_use -= 1;
        if !is_oversized {
            spare.parts.push(parts);
        }
    }
}
