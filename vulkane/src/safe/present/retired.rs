//! Knowing when the presentation engine is done with a raw swapchain and its semaphores.
//!
//! With `swapchainMaintenance1` each presentation signals a fence. Without it Vulkan has no such
//! signal. Presentations are then taken to end in order: all of an old swapchain's have ended once
//! an image of a later one was presented and came back, or once the queue is idle.

use std::sync::Arc;
use std::time::Duration;

use super::generation::Generation;
use crate::raw;
use crate::safe::context::{Context, FenceCell};
use crate::safe::{Queue, Result};

/// A window that is resized on every frame never gives an image back. At this many, it waits.
const MAX_RETIRED: usize = 4;
/// A driver that drops a presentation may never signal its fence.
const PATIENCE: Duration = Duration::from_secs(1);

pub(super) struct Retired {
    generations: Vec<Generation>,
    /// Present fences that were seen signalled.
    spare: Vec<FenceCell>,
    has_fences: bool,
}

impl Retired {
    pub fn new(context: &Context) -> Self {
        let has_fences = context.features.contains_named("swapchainMaintenance1");
        Self { generations: Vec::new(), spare: Vec::new(), has_fences }
    }

    pub fn push(&mut self, generation: Generation) {
        self.generations.push(generation);
    }

    /// An unsignalled fence for the next presentation of `current`, if the device takes one.
    pub fn fence(
        &mut self,
        context: &Context,
        current: &mut Generation,
    ) -> Result<Option<FenceCell>> {
        if !self.has_fences {
            return Ok(None);
        }
        reap(context, current, &mut self.spare)?;
        let Some(fence) = self.spare.pop() else { return FenceCell::new(context, false).map(Some) };
        // SAFETY: it was seen signalled, and only the caller can use it.
        unsafe { fence.reset(context) }.map(|()| Some(fence))
    }

    /// Whether all frames should finish, and be [drained](Self::drain), before another is retired.
    pub fn is_full(&self) -> bool {
        self.generations.len() >= MAX_RETIRED
    }

    /// Drops what is done with. `is_overtaken` says that, if there are no fences, all presentations
    /// of retired generations have ended.
    pub fn collect(&mut self, context: &Context, is_overtaken: bool) -> Result<()> {
        for generation in &mut self.generations {
            reap(context, generation, &mut self.spare)?;
        }
        self.generations.retain(|one| match self.has_fences {
            true => !one.fences.is_empty(),
            false => !is_overtaken && one.was_presented.contains(&true),
        });
        Ok(())
    }

    /// Drops all but those that have a fence which is still unsignalled.
    pub fn drain(&mut self, queue: &Queue) -> Result<()> {
        queue.wait_idle()?;
        self.collect(queue.context(), true)
    }

    /// Waits for all of it, for as long as there is hope.
    pub fn finish(&mut self, queue: &Queue) -> Result<()> {
        let context = queue.context();
        if !self.generations.is_empty() {
            self.drain(queue)?;
        }
        let fences: Vec<_> =
            self.generations.iter().flat_map(|one| &one.fences).map(|one| one.handle).collect();
        if !fences.is_empty() {
            let (count, timeout) = (fences.len() as u32, PATIENCE.as_nanos() as u64);
            // SAFETY: the fences are alive, and nothing resets them meanwhile.
            let result = unsafe {
                context.table.vkWaitForFences(
                    context.handle,
                    count,
                    fences.as_ptr(),
                    raw::VK_TRUE,
                    timeout,
                )
            };
            context.check("vkWaitForFences", result)?;
        }
        self.collect(context, true)
    }

    /// Leaves what may still be in use to the device's last handle.
    pub fn hand_over(&mut self, context: &Context) {
        if !self.generations.is_empty() {
            let rest = Arc::new(std::mem::replace(self, Self::new(context)));
            context.in_flight.lock().until_idle.push(rest);
        }
    }
}

/// Moves the signalled fences of a generation to `spare`.
fn reap(context: &Context, generation: &mut Generation, spare: &mut Vec<FenceCell>) -> Result<()> {
    for at in (0..generation.fences.len()).rev() {
        // SAFETY: the fence is alive.
        let status =
            unsafe { context.table.vkGetFenceStatus(context.handle, generation.fences[at].handle) };
        if context.check("vkGetFenceStatus", status)? == raw::VK_SUCCESS {
            spare.push(generation.fences.swap_remove(at));
        }
    }
    Ok(())
}
