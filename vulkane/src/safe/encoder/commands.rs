//! The encoder, its states, and the commands that move no data.

use std::fmt;
use std::ops::RangeBounds;

use super::open::Open;
use super::render_pass::OpenPass;
use crate::safe::command::{Scope, Want};
use crate::safe::context::Uses;
use crate::safe::error::call;
use crate::safe::{
    Buffer, CommandBuffer, CommandBufferRecording, CommandBufferUsage, CommandPool, Image,
    ImageLayout, PipelineStage2, QueryPool, Queue, Result, StructureBuild, Subresources,
};

/// Records commands, and places the barriers and layout changes that they need.
///
/// Encoders can be recorded on any threads, and submitted in any order among other work: each sees
/// what was submitted before it, on any queue. A command returns nothing. The first that fails is
/// kept, later ones do nothing, and [`finish`](Self::finish) returns the error.
///
/// ```
/// use vulkane::safe::*;
///
/// let device = Device::select(&DeviceNeeds::new())?;
/// let queue = device.queue();
/// let info = BufferCreateInfo { size: 8, usage: BufferUsage::TRANSFER_SRC | BufferUsage::TRANSFER_DST };
/// let near = device.allocator().create_buffer(info, MemoryUsage::DeviceOnly)?;
/// let far = device.allocator().create_buffer(info, MemoryUsage::Readback)?;
///
/// let mut encoder = queue.encoder()?;
/// encoder.fill_buffer(&near, 0, WHOLE_SIZE, 7);
/// encoder.copy_buffer(&near, &far, &[BufferCopy { src_offset: 0, dst_offset: 0, size: 8 }]);
/// encoder.submit()?.wait()?;
/// assert_eq!(far.read::<u32>(..)?, [7, 7]);
/// # Ok::<(), Error>(())
/// ```
#[must_use = "the commands run only once they are submitted"]
pub struct CommandEncoder {
    pub(super) rec: Open,
    /// The label of the pass that has it. It stays here if that is forgotten.
    locked_by: Option<Box<str>>,
    pub(super) pass: Option<OpenPass>,
    queue: Queue,
}

impl Queue {
    /// An encoder for this queue's family.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn encoder(&self) -> Result<CommandEncoder> {
        let buffer = self.pool().allocate_primary()?;
        let mut rec =
            Open::new(buffer, |buffer| buffer.begin_with(CommandBufferUsage::ONE_TIME_SUBMIT))?;
        rec.tracker.is_planned = true;
        Ok(CommandEncoder { rec, locked_by: None, pass: None, queue: self.clone() })
    }
}

impl CommandEncoder {
    /// Ends the recording. The result can be submitted once, to any queue of the family.
    ///
    /// The image of a swapchain is left ready to present, and a buffer that can be mapped ready for
    /// the host.
    ///
    /// # Errors
    ///
    /// The first command that failed, with the label of its pass. Or the driver ran out of memory.
    pub fn finish(mut self) -> Result<CommandBuffer> {
        self.prepare("finish", |rec| rec.close_plan());
        self.rec.end()
    }

    /// Finishes, and submits to the queue that it came from.
    ///
    /// # Errors
    ///
    /// As [`finish`](Self::finish) and [`Queue::submit_with`].
    pub fn submit(self) -> Result<crate::safe::Submission> {
        let queue = self.queue.clone();
        let commands = call("CommandEncoder::submit", || self.finish())?;
        queue.submit_with(crate::safe::SubmitInfo::new(&[&commands]))
    }

    /// Counts a buffer as read and written by the next transfer, or by all of the next pass, in a
    /// way that the library cannot see, such as through its address.
    pub fn keep_buffer(&mut self, buffer: &Buffer) {
        self.unlocked("keep_buffer").record("keep_buffer", "", Scope::OUTSIDE, |rec| {
            rec.use_buffer(buffer, 0..buffer.size())?;
            rec.tracker.wants.buffer(buffer, Uses::ANY);
            Ok(())
        });
    }

    /// Puts subresources into a layout, for explicit commands that expect it. If that is the last use
    /// of a swapchain's image, it stays in that layout.
    pub fn transition(&mut self, image: &Image, subresources: Subresources, layout: ImageLayout) {
        self.prepare("transition", |rec| {
            rec.use_image(&image.0)?;
            let want = Want { uses: Uses::ANY, layout, discards: false };
            rec.tracker.wants.image(&image.0, &subresources.resolve(&image.0)?, want)
        });
    }

    /// As [`CommandBufferRecording::build_structures`].
    pub fn build_structures(&mut self, builds: &[StructureBuild<'_>]) {
        self.unlocked("build_structures").build_structures(builds);
    }

    /// As [`CommandBufferRecording::reset_queries`].
    pub fn reset_queries(&mut self, pool: &QueryPool, queries: impl RangeBounds<u32>) {
        self.unlocked("reset_queries").reset_queries(pool, queries);
    }

    /// Writes the time at which all earlier commands have finished.
    pub fn write_timestamp(&mut self, pool: &QueryPool, query: u32) {
        self.unlocked("write_timestamp").write_timestamp(
            pool,
            query,
            PipelineStage2::BOTTOM_OF_PIPE,
        );
    }

    /// As [`CommandBufferRecording::begin_label`].
    pub fn begin_label(&mut self, name: &str) {
        self.unlocked("begin_label").begin_label(name);
    }

    /// As [`CommandBufferRecording::end_label`].
    pub fn end_label(&mut self) {
        self.unlocked("end_label").end_label();
    }

    /// The recording, which has failed if a pass was never ended.
    pub(super) fn unlocked(&mut self, name: &'static str) -> &mut Open {
        if let Some(label) = self.locked_by.take() {
            self.rec.record(name, "", Scope::ANYWHERE, |_| {
                refuse!("", "the pass {label:?} was forgotten, and never ended")
            });
        }
        &mut self.rec
    }

    /// Gathers the uses of the next command, and places its barriers.
    #[inline]
    pub(super) fn prepare(
        &mut self,
        name: &'static str,
        gather: impl FnOnce(&mut CommandBufferRecording<'static>) -> Result<()>,
    ) -> &mut Open {
        let open = self.unlocked(name);
        open.record(name, "", Scope::OUTSIDE, |rec| gather(rec).and_then(|()| rec.grant_wants()));
        open
    }

    /// Gives it to a pass. One that has failed stays as it is.
    pub(super) fn lock(&mut self, name: &'static str, label: &str) {
        if self.unlocked(name).error().is_none() {
            self.rec.begin_label(label);
            self.locked_by = Some(label.into());
        }
    }

    pub(super) fn unlock(&mut self) {
        if let Some(label) = self.locked_by.take() {
            self.rec.end_label();
            self.rec.error = self
                .rec
                .error
                .take()
                .map(|error| error.about(format_args!("in the pass {label:?}")));
        }
    }

    pub(super) fn pool(&self) -> &CommandPool {
        self.queue.pool()
    }
}

impl fmt::Debug for CommandEncoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandEncoder")
            .field("pass", &self.locked_by)
            .field("error", &self.rec.error())
            .finish_non_exhaustive()
    }
}
