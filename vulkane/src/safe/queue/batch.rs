//! Handing checked batches to the driver, with `vkQueueSubmit2` where the device has it.

use std::ffi::c_void;
use std::ops::Range;

use smallvec::SmallVec;

use crate::raw::{
    self, VkCommandBuffer, VkFence, VkQueue, VkSemaphore, VkSubmitInfo,
    VkTimelineSemaphoreSubmitInfo,
};
use crate::safe::context::{Context, Stages};
use crate::safe::{Feature, PipelineStage, PipelineStage2, Result};

type List<T> = SmallVec<[T; 4]>;

/// The batches of one submission, which share these lists.
#[derive(Default)]
pub(super) struct Batches {
    waits: List<raw::VkSemaphoreSubmitInfoKHR>,
    commands: List<raw::VkCommandBufferSubmitInfoKHR>,
    signals: List<raw::VkSemaphoreSubmitInfoKHR>,
    batches: SmallVec<[Batch; 2]>,
}

#[derive(Clone, Default)]
struct Batch {
    waits: Range<usize>,
    commands: Range<usize>,
    signals: Range<usize>,
    /// Extends `VkSubmitInfo`.
    chain: *mut c_void,
}

/// The value is 0 for a binary semaphore.
#[inline]
fn operation(
    semaphore: VkSemaphore,
    value: u64,
    stages: PipelineStage2,
) -> raw::VkSemaphoreSubmitInfoKHR {
    raw::VkSemaphoreSubmitInfoKHR { semaphore, value, stageMask: stages, ..Default::default() }
}

impl Batches {
    #[inline]
    pub fn wait(&mut self, semaphore: VkSemaphore, value: u64, stages: PipelineStage2) {
        self.waits.push(operation(semaphore, value, stages));
    }

    #[inline]
    pub fn run(&mut self, context: &Context, handle: VkCommandBuffer) {
        // On a group, 0 is all members, of which only the first signals the timeline.
        self.commands.push(raw::VkCommandBufferSubmitInfoKHR {
            commandBuffer: handle,
            deviceMask: context.is_group.into(),
            ..Default::default()
        });
    }

    #[inline]
    pub fn signal(&mut self, semaphore: VkSemaphore, value: u64) {
        self.signals.push(operation(semaphore, value, PipelineStage2::ALL_COMMANDS));
    }

    /// Whether the batch that is being filled signals anything.
    pub fn has_signals(&self) -> bool {
        self.signals.len() > self.batches.last().map_or(0, |last| last.signals.end)
    }

    /// Makes a batch of all that was added since the last.
    #[inline]
    pub fn end_batch(&mut self, chain: *mut c_void) {
        let last = self.batches.last().cloned().unwrap_or_default();
        self.batches.push(Batch {
            waits: last.waits.end..self.waits.len(),
            commands: last.commands.end..self.commands.len(),
            signals: last.signals.end..self.signals.len(),
            chain,
        });
    }

    /// # Safety
    ///
    /// The queue is locked, and the batches and the fence are valid on it now. `stages` are those of its family.
    #[inline]
    pub unsafe fn submit(
        &self,
        context: &Context,
        queue: VkQueue,
        stages: Stages,
        fence: VkFence,
    ) -> Result<()> {
        if !context.features.contains(Feature::SYNCHRONIZATION2)
            || self.batches.iter().any(|batch| !batch.chain.is_null())
        {
            // SAFETY: the caller vouches for all of it.
            return context
                .check("vkQueueSubmit", unsafe { self.submit_sync1(context, queue, stages, fence) })
                .map(drop);
        }
        let mut infos: SmallVec<[_; 3]> = SmallVec::new();
        for Batch { waits, commands, signals, .. } in &self.batches {
            infos.push(raw::VkSubmitInfo2KHR {
                waitSemaphoreInfoCount: waits.len() as u32,
                pWaitSemaphoreInfos: self.waits[waits.start..].as_ptr(),
                commandBufferInfoCount: commands.len() as u32,
                pCommandBufferInfos: self.commands[commands.start..].as_ptr(),
                signalSemaphoreInfoCount: signals.len() as u32,
                pSignalSemaphoreInfos: self.signals[signals.start..].as_ptr(),
                ..Default::default()
            });
        }
        // SAFETY: the feature is on, the caller vouches for the batches, and the lists outlive the call.
        let result = unsafe {
            context.table.vkQueueSubmit2KHR(queue, infos.len() as u32, infos.as_ptr(), fence)
        };
        context.check("vkQueueSubmit2", result).map(drop)
    }

    /// # Safety
    ///
    /// As [`submit`](Self::submit).
    #[inline(never)]
    unsafe fn submit_sync1(
        &self,
        context: &Context,
        queue: VkQueue,
        stages: Stages,
        fence: VkFence,
    ) -> raw::VkResult {
        let columns = |list: &[raw::VkSemaphoreSubmitInfoKHR]| -> (List<VkSemaphore>, List<u64>) {
            list.iter().map(|one| (one.semaphore, one.value)).unzip()
        };
        let ((waited, wait_values), (signalled, signal_values)) =
            (columns(&self.waits), columns(&self.signals));
        let wait_stages: List<_> = self
            .waits
            .iter()
            .map(|one| stages.to_sync1(one.stageMask, PipelineStage::BOTTOM_OF_PIPE))
            .collect();
        let handles: List<_> = self.commands.iter().map(|one| one.commandBuffer).collect();
        let values = |batch: &Batch| VkTimelineSemaphoreSubmitInfo {
            pNext: batch.chain,
            waitSemaphoreValueCount: batch.waits.len() as u32,
            pWaitSemaphoreValues: wait_values[batch.waits.start..].as_ptr(),
            signalSemaphoreValueCount: batch.signals.len() as u32,
            pSignalSemaphoreValues: signal_values[batch.signals.start..].as_ptr(),
            ..Default::default()
        };
        let values: List<_> = self.batches.iter().map(values).collect();
        let has_timelines = context.features.contains(Feature::TIMELINE_SEMAPHORE);
        let infos: List<_> = (self.batches.iter().zip(&values))
            .map(|(batch, values)| VkSubmitInfo {
                pNext: if has_timelines { std::ptr::from_ref(values).cast() } else { batch.chain },
                waitSemaphoreCount: batch.waits.len() as u32,
                pWaitSemaphores: waited[batch.waits.start..].as_ptr(),
                pWaitDstStageMask: wait_stages[batch.waits.start..].as_ptr(),
                commandBufferCount: batch.commands.len() as u32,
                pCommandBuffers: handles[batch.commands.start..].as_ptr(),
                signalSemaphoreCount: batch.signals.len() as u32,
                pSignalSemaphores: signalled[batch.signals.start..].as_ptr(),
                ..Default::default()
            })
            .collect();
        // SAFETY: the caller vouches for the batches, and the lists outlive the call.
        unsafe { context.table.vkQueueSubmit(queue, infos.len() as u32, infos.as_ptr(), fence) }
    }
}
