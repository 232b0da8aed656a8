//! The user's handle to a command buffer.

use std::fmt;
use std::sync::Arc;

use super::{CommandBufferRecording, Recorder};
use crate::raw::{VkCommandBuffer, VkCommandBufferLevel};
use crate::safe::command_memory::FamilyPool;
use crate::safe::error::call;
use crate::safe::track::Mode;
use crate::safe::unshared::Unshared;
use crate::safe::{CommandBufferUsage, Result};

/// Commands for a queue. It keeps alive all that they use, until it is begun again or dropped.
///
/// ```
/// use vulkane::safe::*;
///
/// let device = Device::select(&DeviceNeeds::new())?;
/// let queue = device.queue();
/// let info = BufferCreateInfo { size: 16, usage: BufferUsage::TRANSFER_DST };
/// let buffer = device.allocator().create_buffer(info, MemoryUsage::DeviceOnly)?;
///
/// let mut commands = CommandPool::new(&device, queue.family())?.allocate_primary()?;
/// let mut rec = commands.begin()?;
/// rec.fill_buffer(&buffer, 0, WHOLE_SIZE, 0);
/// rec.end()?;
///
/// let fence = Fence::new(&device)?;
/// queue.submit(&[&commands], Some(&fence))?;
/// fence.wait()?;
/// # Ok::<(), Error>(())
/// ```
pub struct CommandBuffer {
    pub(crate) recorder: Arc<Recorder>,
    pub(super) name: Option<Box<str>>,
}

impl CommandBuffer {
    #[inline]
    pub(crate) fn new(recorder: Unshared<Recorder>) -> Self {
        Self { recorder: recorder.share(), name: None }
    }

    pub(crate) fn allocate(pool: &Arc<FamilyPool>, level: VkCommandBufferLevel) -> Result<Self> {
        let mut memory = pool.take(level);
        memory.allocate().map(|()| Self::new(Unshared::new(|| Recorder::new(memory))))
    }

    /// Forgets what was recorded, and starts anew. The result can be submitted any number of times,
    /// each after the one before has finished.
    ///
    /// It never waits. If the old commands are still in flight, they keep their raw command buffer,
    /// and this takes another from the pool.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn begin(&mut self) -> Result<CommandBufferRecording<'_>> {
        self.begin_with(CommandBufferUsage::empty())
    }

    /// As [`begin`](Self::begin), for `ONE_TIME_SUBMIT`, or for `SIMULTANEOUS_USE` so that it can be
    /// submitted again while it is in flight.
    ///
    /// # Errors
    ///
    /// As [`begin`](Self::begin), or `usage` is anything else.
    pub fn begin_with(&mut self, usage: CommandBufferUsage) -> Result<CommandBufferRecording<'_>> {
        call("CommandBuffer::begin", || {
            Recorder::check_usage(usage)?;
            let recorder = self.start()?;
            recorder.begin_primary(Mode::Explicit, usage).map(|()| CommandBufferRecording(recorder))
        })
    }

    /// Resets it, and gives its raw command buffer its name.
    pub(super) fn start(&mut self) -> Result<&mut Recorder> {
        self.reset()?;
        let recorder = Arc::get_mut(&mut self.recorder).expect("`reset` leaves it unshared");
        recorder.memory.set_name(self.name.as_deref());
        Ok(recorder)
    }

    /// Forgets what was recorded, and lets go of all that it used. It never waits.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn reset(&mut self) -> Result<()> {
        if Arc::get_mut(&mut self.recorder).is_none() {
            self.recorder.context.retire()?;
        }
        if Arc::get_mut(&mut self.recorder).is_none() {
            self.recorder =
                Self::allocate(&self.recorder.memory.pool, self.recorder.memory.level)?.recorder;
        }
        Arc::get_mut(&mut self.recorder).expect("it is unshared, or new").reset()
    }

    /// Names it in errors, and from the next [`begin`](Self::begin) on in validation messages and
    /// debuggers.
    pub fn set_name(&mut self, name: &str) {
        self.name = Some(name.into());
    }

    /// The index of the queue family that it can be submitted to.
    pub fn family(&self) -> u32 {
        self.recorder.family().index
    }

    /// The raw handle. It is valid until the next [`begin`](Self::begin) or [`reset`](Self::reset).
    pub fn raw(&self) -> VkCommandBuffer {
        self.recorder.memory.handle
    }
}

impl fmt::Debug for CommandBuffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "CommandBuffer({name:?})"),
            None => write!(f, "CommandBuffer({:#x})", u64::from(self.raw())),
        }
    }
}
