//! Binary and timeline semaphores.

use std::ptr;
use std::sync::Arc;
use std::time::Duration;

use super::semaphore_state::{SemaphoreState, Timeline};
use crate::raw::{
    self, Chain, VkSemaphore, VkSemaphoreCreateInfo, VkSemaphoreSignalInfo,
    VkSemaphoreTypeCreateInfo,
};
use crate::safe::context::{Deadline, OpenWait, Owned};
use crate::safe::error::call;
use crate::safe::lock::{self, Mutex};
use crate::safe::resource::Exported;
use crate::safe::{Device, Feature, Result};

/// Orders work between queues. A clone is another handle to the same semaphore.
///
/// A binary one is signalled and waited for in turns. A timeline one has a value that only rises,
/// and that the host can wait for and set too.
#[derive(Clone)]
pub struct Semaphore(pub(crate) Arc<SemaphoreInner>);

wrapper!(Semaphore, VkSemaphore);

pub(crate) struct SemaphoreInner {
    pub owned: Owned<VkSemaphore>,
    pub state: Mutex<SemaphoreState, { lock::OBJECT_STATE }>,
    /// If it can be exported.
    pub exported: Option<Exported>,
}

impl Semaphore {
    /// A binary semaphore that is not signalled.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn binary(device: &Device) -> Result<Self> {
        // SAFETY: an empty chain is valid.
        unsafe { Self::with_chain(device, None, Chain::new()) }
    }

    /// A timeline semaphore with this value.
    ///
    /// # Errors
    ///
    /// The device lacks `timelineSemaphore`, or the driver ran out of memory.
    pub fn timeline(device: &Device, value: u64) -> Result<Self> {
        // SAFETY: an empty chain is valid.
        unsafe { Self::with_chain(device, Some(value), Chain::new()) }
    }

    /// A timeline semaphore if it has a value, and else a binary one, with structs that extend
    /// `VkSemaphoreCreateInfo`.
    ///
    /// # Safety
    ///
    /// The chain meets the specification's valid usage rules, and does not give the type.
    ///
    /// # Errors
    ///
    /// As [`timeline`](Self::timeline).
    pub unsafe fn with_chain(
        device: &Device,
        value: Option<u64>,
        chain: Chain<'_, VkSemaphoreCreateInfo>,
    ) -> Result<Self> {
        let context = device.context();
        let state = match value {
            Some(value) => {
                let rule = "VkSemaphoreTypeCreateInfo-timelineSemaphore-03252";
                call("Semaphore::timeline", || {
                    context.require(Feature::TIMELINE_SEMAPHORE, "a timeline semaphore", rule)
                })?;
                SemaphoreState::Timeline(Timeline::new(
                    value,
                    context.later_limits.max_timeline_difference,
                ))
            }
            None => SemaphoreState::Binary(Default::default()),
        };
        let mut kind = VkSemaphoreTypeCreateInfo {
            semaphoreType: raw::VkSemaphoreType::TIMELINE,
            initialValue: value.unwrap_or(0),
            ..Default::default()
        };
        let info = VkSemaphoreCreateInfo {
            pNext: chain.with_if(value.is_some(), &mut kind).head(),
            ..Default::default()
        };
        // SAFETY: the feature was checked, and the caller vouches for the chain.
        let owned = unsafe {
            Owned::create(context, "vkCreateSemaphore", |table, device, semaphore| {
                table.vkCreateSemaphore(device, &info, ptr::null(), semaphore)
            })
        }?;
        Ok(Self(Arc::new(SemaphoreInner { owned, state: Mutex::new(state), exported: None })))
    }

    /// Whether it is a timeline semaphore.
    pub fn is_timeline(&self) -> bool {
        matches!(*self.0.state.lock(), SemaphoreState::Timeline(_))
    }

    /// The value of a timeline semaphore. The submission that signalled it counts as finished from
    /// then on.
    ///
    /// # Errors
    ///
    /// It is binary, the device was lost, or the driver ran out of memory.
    pub fn value(&self) -> Result<u64> {
        call("Semaphore::value", || self.catch_up())
    }

    /// Waits until a timeline semaphore has at least this value. Another thread may still have to
    /// submit the signal.
    ///
    /// # Errors
    ///
    /// As [`value`](Self::value).
    pub fn wait(&self, value: u64) -> Result<()> {
        self.wait_until(value, Deadline::NEVER).map(drop)
    }

    /// Waits at most this long. Returns whether the value was reached.
    ///
    /// # Errors
    ///
    /// As [`value`](Self::value).
    pub fn wait_timeout(&self, value: u64, timeout: Duration) -> Result<bool> {
        self.wait_until(value, Deadline::after(timeout))
    }

    /// Raises a timeline semaphore to this value from the host.
    ///
    /// # Errors
    ///
    /// It is binary, has that value already, or has a submitted signal that does not wait for this
    /// one. Or the driver failed.
    pub fn signal(&self, value: u64) -> Result<()> {
        call("Semaphore::signal", || {
            let _no_submission = self.0.owned.context.in_flight.lock();
            self.0.with_timeline(|timeline| {
                timeline.check_host_signal(value)?;
                self.0.signal_from_host(timeline, value)
            })
        })
    }

    fn wait_until(&self, value: u64, deadline: Deadline) -> Result<bool> {
        call("Semaphore::wait", || {
            if self.catch_up()? >= value {
                return Ok(true);
            }
            let context = &self.0.owned.context;
            let is_in_time = context.wait_for_semaphore(self.raw(), value, deadline)?;
            self.catch_up().map(|_| is_in_time)
        })
    }

    /// A queue's own timeline is signalled just after the user's semaphores. Waiting for it too
    /// lets whoever has seen the value map what the submission wrote.
    fn catch_up(&self) -> Result<u64> {
        let context = &self.0.owned.context;
        let (value, point) = {
            // A submission that is being checked may still be taken back.
            let _no_submission = context.in_flight.lock();
            self.0.with_timeline(|timeline| Ok((timeline.current, timeline.reached_by)))?
        };
        point.map_or(Ok(true), |point| context.wait(point, Deadline::NEVER)).map(|_| value)
    }
}

impl SemaphoreInner {
    /// Runs `body` on the state of a timeline semaphore, brought up to date with the driver.
    pub fn with_timeline<T>(&self, body: impl FnOnce(&mut Timeline) -> Result<T>) -> Result<T> {
        let SemaphoreState::Timeline(timeline) = &mut *self.state.lock() else {
            refuse!("", "{} is binary, so it has no value", self.owned)
        };
        let (context, mut value) = (&self.owned.context, 0);
        context.check_not_lost()?;
        // SAFETY: it is a live timeline semaphore.
        let result = unsafe {
            context.table.vkGetSemaphoreCounterValue(context.handle, self.owned.handle, &mut value)
        };
        context.check("vkGetSemaphoreCounterValue", result)?;
        timeline.advance_to(value);
        body(timeline)
    }

    /// `timeline` is its own locked state, and has passed `check_host_signal`.
    fn signal_from_host(&self, timeline: &mut Timeline, value: u64) -> Result<()> {
        let context = &self.owned.context;
        let info =
            VkSemaphoreSignalInfo { semaphore: self.owned.handle, value, ..Default::default() };
        // SAFETY: the value was checked against every signal, and the lock keeps new ones out.
        context.check("vkSignalSemaphore", unsafe {
            context.table.vkSignalSemaphore(context.handle, &info)
        })?;
        timeline.advance_to(value);
        Ok(())
    }
}

/// A submitted wait for this value.
pub(crate) struct Blocked(pub Arc<SemaphoreInner>, pub u64);

impl OpenWait for Blocked {
    fn is_open(&self) -> bool {
        matches!(&*self.0.state.lock(), SemaphoreState::Timeline(timeline) if timeline.is_open(self.1))
    }

    fn release(&self) -> Result<()> {
        self.0.with_timeline(|timeline| match timeline.check_host_signal(self.1) {
            Ok(()) => self.0.signal_from_host(timeline, self.1),
            Err(_) => Ok(()),
        })
    }
}
