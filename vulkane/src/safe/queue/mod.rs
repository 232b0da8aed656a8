//! Queues and submission.
//!
//! A submission is checked and made under the lock of the device's `InFlight`, and changes nothing if it
//! fails. That then retains its command buffers and semaphores until the queue's timeline has passed it.

mod batch;
mod info;
mod resources;
mod submit;

use std::fmt;
use std::sync::Arc;

pub use info::SubmitInfo;

use super::command::with_label;
use super::command_memory::FamilyPool;
use super::context::{Context, Point, QueueState};
use super::error::call;
use super::{
    CommandBuffer, CommandBufferRecording, CommandBufferUsage, Device, Fence, QueueFlags, Result,
    Submission,
};
use crate::raw::{Chain, VkCommandBufferLevel, VkQueue, VkSubmitInfo};

/// Takes work for the GPU, from any thread. A clone is another handle to the same queue, and each
/// is a handle to its [`Device`] too.
#[derive(Clone)]
pub struct Queue {
    device: Device,
    /// Among the device's queues.
    position: usize,
}

impl Device {
    /// The queue that was asked for first.
    pub fn queue(&self) -> Queue {
        self.queue_at(0)
    }

    /// The most specialised queue that can do all of `flags`, if one was created.
    pub fn queue_for(&self, flags: QueueFlags) -> Option<Queue> {
        let able = self
            .context()
            .queues
            .iter()
            .enumerate()
            .filter(|(_, queue)| queue.family.flags.contains(flags));
        let breadth = |flags: QueueFlags| {
            (flags.contains(QueueFlags::GRAPHICS), flags.contains(QueueFlags::COMPUTE))
        };
        able.min_by_key(|(_, queue)| breadth(queue.family.flags))
            .map(|(position, _)| self.queue_at(position))
    }

    /// A queue by its family, and its index there.
    ///
    /// # Panics
    ///
    /// The device was not created with that queue. [`try_get_queue`](Self::try_get_queue) is the
    /// fallible twin.
    #[track_caller]
    pub fn get_queue(&self, family: u32, index: u32) -> Queue {
        match self.try_get_queue(family, index) {
            Ok(queue) => queue,
            Err(error) => panic!("{error}"),
        }
    }

    /// A queue by its family, and its index there.
    ///
    /// # Errors
    ///
    /// The device was not created with that queue.
    pub fn try_get_queue(&self, family: u32, index: u32) -> Result<Queue> {
        call("Device::get_queue", || {
            let created =
                || self.context().queues.iter().map(|queue| (queue.family.index, queue.index));
            match created().position(|queue| queue == (family, index)) {
                Some(position) => Ok(self.queue_at(position)),
                None => refuse!(
                    "vkGetDeviceQueue-queueIndex-00385",
                    "queue {index} of family {family} was not created; as family and index, there are {:?}",
                    created().collect::<Vec<_>>()
                ),
            }
        })
    }

    fn queue_at(&self, position: usize) -> Queue {
        Queue { device: self.clone(), position }
    }
}

impl Queue {
    /// Submits command buffers, and has `fence` signalled once they have finished. All that they
    /// use stays alive until then.
    ///
    /// # Errors
    ///
    /// As [`submit_with`](Self::submit_with).
    pub fn submit(&self, commands: &[&CommandBuffer], fence: Option<&Fence>) -> Result<()> {
        let info = SubmitInfo::new(commands);
        self.submit_with(fence.into_iter().fold(info, SubmitInfo::fence)).map(drop)
    }

    /// Submits command buffers with waits and signals.
    ///
    /// If they use an image whose layout another queue changes, or change the layout of one that
    /// another queue uses, they wait for that queue by themselves. So they do for any resource, if
    /// either side is an [encoder's](crate::safe::CommandEncoder).
    ///
    /// # Errors
    ///
    /// Nothing was submitted, because:
    /// - a command buffer was not ended, is of another family or device, or is still in flight;
    /// - it uses bytes that are mapped, an image that is in another layout than it expects, or a
    ///   resource that defragmentation has moved;
    /// - the fence was not reset, or a semaphore cannot take this wait or signal now;
    /// - or the driver failed.
    pub fn submit_with(&self, info: SubmitInfo<'_>) -> Result<Submission> {
        // SAFETY: an empty chain is valid.
        unsafe { self.submit_with_chain(info, Chain::new()) }
    }

    /// As [`submit_with`](Self::submit_with), with structs that extend `VkSubmitInfo`.
    ///
    /// # Safety
    ///
    /// The chain meets the specification's valid usage rules for a batch with exactly the command
    /// buffers and the semaphores of `info`, and holds no `VkTimelineSemaphoreSubmitInfo`. An
    /// encoder's command buffer may get one with barriers in front of it, so no struct may then count them.
    ///
    /// # Errors
    ///
    /// As [`submit_with`](Self::submit_with).
    pub unsafe fn submit_with_chain(
        &self,
        info: SubmitInfo<'_>,
        chain: Chain<'_, VkSubmitInfo>,
    ) -> Result<Submission> {
        // SAFETY: the caller vouches for the chain.
        let point = call("Queue::submit", || unsafe {
            submit::submit(self.pool(), self.position, &info, chain.head())
        })?;
        Ok(self.submission(point.number))
    }

    /// Records commands, submits them and waits for them.
    ///
    /// # Errors
    ///
    /// What `record` returns, the first command that failed, or as [`submit`](Self::submit).
    pub fn run(
        &self,
        record: impl FnOnce(&mut CommandBufferRecording<'_>) -> Result<()>,
    ) -> Result<()> {
        self.start(&[], record)?.wait()
    }

    /// As [`run`](Self::run). `device` and `family` must be the queue's own.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), or they are not.
    pub fn one_shot(
        &self,
        device: &Device,
        family: u32,
        record: impl FnOnce(&mut CommandBufferRecording<'_>) -> Result<()>,
    ) -> Result<()> {
        call("Queue::one_shot", || {
            ensure!(
                std::ptr::eq(&**device.context(), self.context()),
                "",
                "the queue belongs to another device"
            );
            ensure!(
                family == self.family(),
                "",
                "family is {family}, but the queue is of family {}",
                self.family()
            );
            self.run(record)
        })
    }

    /// Records commands and submits them, to run after other submissions.
    pub(crate) fn start(
        &self,
        after: &[Submission],
        record: impl FnOnce(&mut CommandBufferRecording<'_>) -> Result<()>,
    ) -> Result<Submission> {
        let mut commands = CommandBuffer::allocate(self.pool(), VkCommandBufferLevel::PRIMARY)?;
        let mut rec = commands.begin_with(CommandBufferUsage::ONE_TIME_SUBMIT)?;
        if let Err(error) = record(&mut rec) {
            return Err(rec.error().cloned().unwrap_or(error));
        }
        rec.end()?;
        self.submit_with(after.iter().fold(SubmitInfo::new(&[&commands]), SubmitInfo::after))
    }

    /// All that was submitted so far.
    pub fn last_submission(&self) -> Submission {
        self.submission(self.state().timeline.submitted())
    }

    /// Waits until all that was submitted has finished.
    ///
    /// # Errors
    ///
    /// The device was lost, or the driver ran out of memory.
    pub fn wait_idle(&self) -> Result<()> {
        self.context().wait_idle(self.position)
    }

    /// Runs `body` inside a group that debuggers show the submissions under.
    pub fn labeled<T>(&self, name: &str, body: impl FnOnce() -> T) -> T {
        struct Close<'a>(&'a Queue);

        impl Drop for Close<'_> {
            fn drop(&mut self) {
                if self.0.context().has_debug_utils {
                    // SAFETY: the command is there, the queue is locked, and a label is open.
                    self.0.with_raw(|queue| unsafe {
                        self.0.context().table.vkQueueEndDebugUtilsLabelEXT(queue)
                    });
                }
            }
        }

        let table = &self.context().table;
        with_label(self.context(), name, |label| {
            // SAFETY: the command is there, and the queue is locked.
            self.with_raw(|queue| unsafe { table.vkQueueBeginDebugUtilsLabelEXT(queue, label) })
        });
        let _close = Close(self);
        body()
    }

    /// Names it in validation messages and debuggers.
    pub fn set_name(&self, name: &str) {
        // SAFETY: the queue is locked.
        self.with_raw(|queue| unsafe { self.context().name_object(queue, name) });
    }

    /// The index of its family.
    pub fn family(&self) -> u32 {
        self.state().family.index
    }

    /// Its index within its family.
    pub fn index(&self) -> u32 {
        self.state().index
    }

    /// What it can do.
    pub fn flags(&self) -> QueueFlags {
        self.state().family.flags
    }

    /// The device that it belongs to.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// The raw handle. While other threads use the queue, take it through
    /// [`with_raw`](Self::with_raw) instead.
    pub fn raw(&self) -> VkQueue {
        self.state().handle
    }

    /// Runs `body` with the raw handle, while no other thread can use the queue. Using this queue
    /// through the safe layer inside `body` deadlocks.
    pub fn with_raw<T>(&self, body: impl FnOnce(VkQueue) -> T) -> T {
        let _alone = self.state().lock.lock();
        body(self.raw())
    }

    pub(crate) fn context(&self) -> &Context {
        self.device.context()
    }

    /// That of its encoders, and of the commands that it records itself.
    #[inline]
    pub(crate) fn pool(&self) -> &Arc<FamilyPool> {
        self.device.pool(self.position)
    }

    pub(crate) fn state(&self) -> &QueueState {
        &self.context().queues[self.position]
    }

    fn submission(&self, number: u64) -> Submission {
        Submission {
            context: self.device.context().clone(),
            point: Point { queue: self.position, number },
        }
    }
}

impl fmt::Debug for Queue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Queue({} of family {})", self.index(), self.family())
    }
}
