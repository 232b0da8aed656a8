//! Explicit recording.

use std::fmt;
use std::ops::RangeBounds;

use super::{BufferAccess, Recorder, Scope};
use crate::raw::VkCommandBuffer;
use crate::safe::check::Bounds;
use crate::safe::track::Extent;
use crate::safe::{
    Buffer, Error, Image, ImageLayout, PipelineStage2, QueryPool, Result, Subresources,
};

/// A command buffer that is being recorded. Its methods are Vulkan's commands, one to one, so you
/// place the barriers.
///
/// A command returns nothing. The first one that breaks a rule is kept, later ones do nothing, and
/// [`end`](Self::end) returns the error.
#[must_use = "the commands can be submitted only after `end`"]
pub struct CommandBufferRecording<'a>(pub(crate) &'a mut Recorder);

impl CommandBufferRecording<'_> {
    /// Finishes the recording. Labels that are still open are closed.
    ///
    /// # Errors
    ///
    /// The first command that failed, or the driver ran out of memory. The command buffer cannot be
    /// submitted then, but it can be begun again.
    pub fn end(self) -> Result<()> {
        self.0.end()
    }

    /// The first command that failed, if one has.
    pub fn error(&self) -> Option<&Error> {
        self.0.error.as_ref()
    }

    binding_methods!();
    dispatch_methods!(bind_compute_pipeline);
    draw_methods!(bind_graphics_pipeline);
    query_methods!();

    /// Writes the time at which all earlier commands have passed one stage.
    pub fn write_timestamp(
        &mut self,
        pool: &QueryPool,
        query: u32,
        stage: impl Into<PipelineStage2>,
    ) {
        self.0.write_timestamp_at(pool, query, stage.into());
    }

    /// Counts all of a buffer as read and written, for a use that the library cannot see: by a raw command, or
    /// through its address. It stays alive, and cannot be mapped, while the commands are in flight.
    pub fn keep_buffer(&mut self, buffer: &Buffer) {
        self.0.declare_buffer(
            "keep_buffer",
            buffer,
            Bounds::ALL,
            BufferAccess::Write,
            Extent::Encoder,
        );
    }

    /// As [`keep_buffer`](Self::keep_buffer), for some bytes. The host can go on writing the others, and reading
    /// those that are only read.
    pub fn declare_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        access: BufferAccess,
    ) {
        self.0.declare_buffer("declare_buffer", buffer, Bounds::of(bytes), access, Extent::Encoder);
    }

    /// Declares that no shader of this command buffer reaches these bytes through a
    /// [bindless table](crate::safe::BindlessTable), so that the host can write them while it is in flight. That is
    /// trusted, as the shaders' indices are. In a secondary command buffer it has no effect.
    pub fn exclude_from_tables(&mut self, buffer: &Buffer, bytes: impl RangeBounds<u64>) {
        self.0.exclude_from_tables(buffer, Bounds::of(bytes));
    }

    /// As [`keep_buffer`](Self::keep_buffer), for an image.
    pub fn keep_image(&mut self, image: &Image) {
        self.0.record("keep_image", "", Scope::ANYWHERE, |rec| {
            rec.use_image(&image.0).map(|()| rec.memory.tracker.keep_image(&image.0.header))
        });
    }

    /// Tells the library of a layout change that a raw command made.
    ///
    /// # Safety
    ///
    /// The subresources are in that layout at this place in the commands.
    pub unsafe fn assume_layout(
        &mut self,
        image: &Image,
        subresources: Subresources,
        layout: ImageLayout,
    ) {
        self.0.record("assume_layout", "", Scope::OUTSIDE, |rec| {
            ensure!(
                layout != ImageLayout::UNDEFINED,
                "",
                "the layout is UNDEFINED, which nothing can be changed to"
            );
            rec.use_image(&image.0)?;
            rec.memory.tracker.set_layout(
                &image.0.header,
                &subresources.resolve(&image.0)?,
                layout,
            );
            rec.recheck_sets();
            Ok(())
        });
    }

    /// The raw handle, for raw commands between the safe ones. They must leave the state as the
    /// library knows it, and what they use must be [kept](Self::keep_buffer).
    pub fn raw(&self) -> VkCommandBuffer {
        self.0.handle
    }

    #[inline(always)]
    fn recorder(&mut self) -> &mut Recorder {
        self.0
    }
}

impl fmt::Debug for CommandBufferRecording<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandBufferRecording")
            .field("handle", &self.0.handle)
            .field("error", &self.0.error)
            .finish_non_exhaustive()
    }
}
