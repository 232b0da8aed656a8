//! Fences.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::raw::VkFence;
use crate::safe::context::{Context, Deadline, FenceCell, Point};
use crate::safe::error::call;
use crate::safe::lock::{self, Mutex};
use crate::safe::{Device, Error, Result};

/// Tells the host that a submission has finished.
pub struct Fence {
    /// Declared before `context`, which it must not outlive.
    pub(crate) cell: Arc<FenceCell>,
    /// Held around every call that needs the fence to itself.
    pub(crate) state: Mutex<FenceState, { lock::OBJECT_STATE }>,
    pub(crate) context: Arc<Context>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FenceState {
    Unsignaled,
    CreatedSignaled,
    Submitted(Point),
}

impl Fence {
    /// A fence that is ready to be submitted.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn new(device: &Device) -> Result<Self> {
        Self::create(device, FenceState::Unsignaled)
    }

    /// A fence that is signalled already, for the first turn of a loop that waits and resets.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn new_signaled(device: &Device) -> Result<Self> {
        Self::create(device, FenceState::CreatedSignaled)
    }

    fn create(device: &Device, state: FenceState) -> Result<Self> {
        let cell = FenceCell::new(device.context(), state == FenceState::CreatedSignaled)?;
        Ok(Self {
            cell: Arc::new(cell),
            state: Mutex::new(state),
            context: device.context().clone(),
        })
    }

    /// Whether it is signalled.
    ///
    /// # Errors
    ///
    /// The device was lost, or the driver ran out of memory.
    pub fn is_signaled(&self) -> Result<bool> {
        let state = *self.state.lock();
        match state {
            FenceState::Submitted(point) => self.context.has_finished(point),
            _ => Ok(state == FenceState::CreatedSignaled),
        }
    }

    /// Waits until it is signalled.
    ///
    /// # Errors
    ///
    /// It was not submitted, so the wait would never end. Or as [`is_signaled`](Self::is_signaled).
    pub fn wait(&self) -> Result<()> {
        call("Fence::wait", || {
            ensure!(
                self.wait_until(Deadline::NEVER)?,
                "",
                "the fence was not submitted, so nothing will signal it"
            );
            Ok(())
        })
    }

    /// Waits at most this long, and not at all if it was not submitted. Returns whether it is
    /// signalled.
    ///
    /// # Errors
    ///
    /// As [`is_signaled`](Self::is_signaled).
    pub fn wait_timeout(&self, timeout: Duration) -> Result<bool> {
        self.wait_until(Deadline::after(timeout))
    }

    fn wait_until(&self, deadline: Deadline) -> Result<bool> {
        let state = *self.state.lock();
        match state {
            FenceState::Submitted(point) => self.context.wait(point, deadline),
            _ => Ok(state == FenceState::CreatedSignaled),
        }
    }

    /// Makes it ready to be submitted again.
    ///
    /// # Errors
    ///
    /// [`Error::InUse`] if its submission has not finished, or the driver failed.
    pub fn reset(&self) -> Result<()> {
        call("Fence::reset", || {
            let mut state = self.state.lock();
            if let FenceState::Submitted(point) = *state
                && !self.context.has_finished(point)?
            {
                let problem =
                    format_args!("the fence's submission has not finished: wait for it first");
                return Err(Error::in_use("vkResetFences-pFences-01123", problem));
            }
            // SAFETY: its submission has finished, and another needs the lock.
            unsafe { self.cell.reset(&self.context) }?;
            *state = FenceState::Unsignaled;
            Ok(())
        })
    }

    /// Names it in validation messages and debuggers.
    pub fn set_name(&self, name: &str) {
        let _alone = self.state.lock();
        // SAFETY: the fence is alive, and the lock keeps resets, submissions and other namers out.
        unsafe { self.context.name_object(self.raw(), name) };
    }

    /// The raw handle. It is valid while `self` lives. The library sees only its own submissions
    /// and resets of it.
    pub fn raw(&self) -> VkFence {
        self.cell.handle
    }
}

impl fmt::Debug for Fence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Fence").field(&self.raw()).finish()
    }
}
