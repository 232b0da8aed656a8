//! How far a queue has got: has submission N finished?

use std::collections::VecDeque;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use parking_lot::RwLock;

use super::Context;
use crate::raw::{
    self, Chain, PFN_vkDestroyFence, VkDevice, VkFence, VkFenceCreateInfo, VkSemaphore,
    VkSemaphoreCreateInfo, VkSemaphoreTypeCreateInfo, VkSemaphoreWaitInfo,
};
use crate::safe::lock::{self, Mutex};
use crate::safe::{Error, Result};

/// When a wait gives up, if ever.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub const NEVER: Self = Self(None);

    pub fn after(timeout: Duration) -> Self {
        Self(Instant::now().checked_add(timeout))
    }

    /// Repeats a Vulkan wait until it succeeds or the deadline has passed. Drivers add the timeout
    /// to a clock, and some overflow, so no single wait is long.
    pub fn wait(self, mut wait: impl FnMut(u64) -> Result<raw::VkResult>) -> Result<bool> {
        const LONGEST: Duration = Duration::from_secs(3600);
        loop {
            let left = self.0.map_or(LONGEST, |end| end.saturating_duration_since(Instant::now()));
            if wait(left.min(LONGEST).as_nanos() as u64)? == raw::VK_SUCCESS {
                return Ok(true);
            }
            if left.is_zero() {
                return Ok(false);
            }
        }
    }
}

/// A fence that a timeline can hold. It has no reference to the [`Context`], which holds the
/// timeline, so each other holder keeps the context alive itself.
#[derive(Debug)]
pub(crate) struct FenceCell {
    pub handle: VkFence,
    /// Read while waiting, and written while resetting, so that no waiter misses the signal.
    pub users: RwLock<()>,
    is_pooled: bool,
    device: VkDevice,
    destroy: PFN_vkDestroyFence,
}

impl FenceCell {
    pub fn new(context: &Context, is_signaled: bool) -> Result<Self> {
        let flags =
            if is_signaled { raw::VkFenceCreateFlags::SIGNALED } else { Default::default() };
        let info = VkFenceCreateInfo { flags, ..Default::default() };
        let missing = || Error::vulkan("vkDestroyFence", raw::VK_ERROR_INITIALIZATION_FAILED);
        let destroy = context.table.address("vkDestroyFence").ok_or_else(missing)?;
        // SAFETY: this is the type of the command of that name.
        let destroy =
            unsafe { std::mem::transmute::<raw::PFN_vkVoidFunction, PFN_vkDestroyFence>(destroy) };
        let mut handle = VkFence::NULL;
        // SAFETY: the device is alive, and the info is valid.
        let result =
            unsafe { context.table.vkCreateFence(context.handle, &info, ptr::null(), &mut handle) };
        context.check("vkCreateFence", result)?;
        Ok(Self {
            handle,
            users: RwLock::new(()),
            is_pooled: false,
            device: context.handle,
            destroy,
        })
    }

    /// # Safety
    ///
    /// No submission that signals it is unfinished, and none is made during the call.
    pub unsafe fn reset(&self, context: &Context) -> Result<()> {
        let _alone = self.users.write();
        // SAFETY: the caller vouches that it is idle, and the lock keeps waiters out.
        let result = unsafe { context.table.vkResetFences(context.handle, 1, &self.handle) };
        context.check("vkResetFences", result).map(drop)
    }
}

impl Drop for FenceCell {
    fn drop(&mut self) {
        // SAFETY: a timeline holds the cell until it is signalled, and the device outlives it.
        unsafe { (self.destroy)(self.device, self.handle, ptr::null()) }
    }
}

/// Numbers a queue's submissions from 1, and knows which have finished.
///
/// Each signals `semaphore` where the device has timeline semaphores, and else a fence from a
/// pool. A submission that has the user's fence is finished only once that is signalled too.
#[derive(Debug, Default)]
pub(crate) struct Timeline {
    pub semaphore: VkSemaphore,
    submitted: AtomicU64,
    finished: AtomicU64,
    fences: Mutex<Fences, { lock::TIMELINE }>,
}

#[derive(Debug, Default)]
struct Fences {
    pending: VecDeque<(u64, Arc<FenceCell>)>,
    /// Of the pool, and not reset yet.
    spare: Vec<Arc<FenceCell>>,
}

impl Timeline {
    /// Gives it a semaphore. The device must have the feature.
    pub(super) fn create_semaphore(context: &Context) -> Result<VkSemaphore> {
        let mut kind = VkSemaphoreTypeCreateInfo {
            semaphoreType: raw::VkSemaphoreType::TIMELINE,
            ..Default::default()
        };
        let pnext = Chain::<VkSemaphoreCreateInfo>::new().with(&mut kind).head();
        let info = VkSemaphoreCreateInfo { pNext: pnext, ..Default::default() };
        let mut handle = VkSemaphore::NULL;
        // SAFETY: the device is alive, and the info is valid.
        let result = unsafe {
            context.table.vkCreateSemaphore(context.handle, &info, ptr::null(), &mut handle)
        };
        context.check("vkCreateSemaphore", result).map(|_| handle)
    }

    /// # Safety
    ///
    /// The queue is idle, and `context` is its device.
    pub(super) unsafe fn destroy(self, context: &Context) {
        if !self.semaphore.is_null() {
            // SAFETY: the caller vouches that nothing uses it.
            unsafe {
                context.table.vkDestroySemaphore(context.handle, self.semaphore, ptr::null())
            };
        }
    }

    pub fn submitted(&self) -> u64 {
        self.submitted.load(Ordering::Acquire)
    }

    /// The last submission that was seen to be finished. The driver is not asked.
    pub fn finished(&self) -> u64 {
        self.finished.load(Ordering::Acquire)
    }

    /// An unsignalled fence for the next submission, if the timeline needs one.
    pub fn fence_for_next(&self, context: &Context) -> Result<Option<Arc<FenceCell>>> {
        if !self.semaphore.is_null() {
            return Ok(None);
        }
        let spare = self.fences.lock().spare.pop();
        let Some(fence) = spare else {
            let mut fence = FenceCell::new(context, false)?;
            fence.is_pooled = true;
            return Ok(Some(Arc::new(fence)));
        };
        // SAFETY: a spare fence was seen signalled, and only the caller can submit it.
        unsafe { fence.reset(context) }.map(|()| Some(fence))
    }

    /// Notes that the next submission was made, with this fence. The queue must be locked.
    pub fn advance(&self, fence: Option<Arc<FenceCell>>) {
        let mut fences = self.fences.lock();
        let number = self.submitted() + 1;
        fences.pending.extend(fence.map(|fence| (number, fence)));
        self.submitted.store(number, Ordering::Release);
    }

    /// Notes that the device was waited for. Work on a lost device never counts as finished.
    pub fn note_idle(&self, context: &Context) {
        if !context.is_lost() {
            let mut fences = self.fences.lock();
            self.finished.store(self.submitted(), Ordering::Release);
            fences.pending.clear();
        }
    }

    /// Asks the driver for the last submission that has finished.
    #[inline]
    pub fn poll(&self, context: &Context) -> Result<u64> {
        let finished = self.finished();
        if finished == self.submitted() { Ok(finished) } else { self.ask_driver(context) }
    }

    fn ask_driver(&self, context: &Context) -> Result<u64> {
        let (table, device) = (&context.table, context.handle);
        let mut fences = self.fences.lock();
        let mut reached = self.submitted();
        if reached == self.finished() {
            return Ok(reached);
        }
        context.check_not_lost()?;
        if !self.semaphore.is_null() {
            let mut value = 0;
            // SAFETY: the semaphore is a live timeline semaphore.
            let result =
                unsafe { table.vkGetSemaphoreCounterValue(device, self.semaphore, &mut value) };
            context.check("vkGetSemaphoreCounterValue", result)?;
            reached = reached.min(value);
        }
        while let Some((number, fence)) = fences.pending.front().filter(|front| front.0 <= reached)
        {
            // SAFETY: the cell keeps the fence alive, and none is reset while it is listed here.
            let status = unsafe { table.vkGetFenceStatus(device, fence.handle) };
            if context.check("vkGetFenceStatus", status)? != raw::VK_SUCCESS {
                reached = number - 1;
                break;
            }
            let number = *number;
            self.note_finished(&mut fences, number);
        }
        Ok(self.finished.fetch_max(reached, Ordering::AcqRel).max(reached))
    }

    /// Waits for a submission that has been made. Returns whether it finished in time.
    ///
    /// A wait that succeeds is the proof, and the driver is not asked again.
    pub fn wait(&self, context: &Context, number: u64, deadline: Deadline) -> Result<bool> {
        if self.finished() >= number || self.poll(context)? >= number {
            return Ok(true);
        }
        while self.finished() < number {
            let next_fence =
                self.fences.lock().pending.front().filter(|front| front.0 <= number).cloned();
            let reached = next_fence.as_ref().map_or(number, |front| front.0);
            let is_in_time = match next_fence {
                Some((_, fence)) => self.wait_for_fence(context, reached, &fence, deadline)?,
                // Another thread has seen the submission's fence signalled.
                None if self.semaphore.is_null() => true,
                None => context.wait_for_semaphore(self.semaphore, number, deadline)?,
            };
            if !is_in_time {
                return Ok(false);
            }
            // A wait may also succeed because the device was lost.
            context.check_not_lost()?;
            self.note_finished(&mut self.fences.lock(), reached);
        }
        Ok(true)
    }

    /// Notes that this submission and all before it have finished, and takes back their fences.
    fn note_finished(&self, fences: &mut Fences, number: u64) {
        self.finished.fetch_max(number, Ordering::AcqRel);
        while let Some((_, fence)) = fences.pending.pop_front_if(|front| front.0 <= number) {
            if fence.is_pooled {
                fences.spare.push(fence);
            }
        }
    }

    fn wait_for_fence(
        &self,
        context: &Context,
        number: u64,
        fence: &FenceCell,
        deadline: Deadline,
    ) -> Result<bool> {
        let _waiting = fence.users.read();
        // Another thread may have seen it signalled and reset it, before the lock was taken.
        if self.finished() >= number {
            return Ok(true);
        }
        deadline.wait(|timeout| {
            // SAFETY: the cell keeps the fence alive, and the lock keeps it from being reset.
            let result = unsafe {
                context.table.vkWaitForFences(
                    context.handle,
                    1,
                    &fence.handle,
                    raw::VK_TRUE,
                    timeout,
                )
            };
            context.check("vkWaitForFences", result)
        })
    }
}

impl Context {
    /// `semaphore` must be a timeline semaphore of this device that the caller keeps alive.
    pub fn wait_for_semaphore(
        &self,
        semaphore: VkSemaphore,
        value: u64,
        deadline: Deadline,
    ) -> Result<bool> {
        let info = VkSemaphoreWaitInfo {
            semaphoreCount: 1,
            pSemaphores: &semaphore,
            pValues: &value,
            ..Default::default()
        };
        deadline.wait(|timeout| {
            self.check_not_lost()?;
            // SAFETY: a timeline semaphore exists only with the feature, and the info is valid.
            self.check("vkWaitSemaphores", unsafe {
                self.table.vkWaitSemaphores(self.handle, &info, timeout)
            })
        })
    }
}
