//! The encoder, its states, and the commands that move no data.

use std::fmt;
use std::ops::RangeBounds;

use crate::raw::VkCommandBufferLevel;
use crate::safe::command::{Recorder, Scope};
use crate::safe::error::call;
use crate::safe::track::{Access, ImageAccess, Mode};
use crate::safe::unshared::Unshared;
use crate::safe::{
    Buffer, BufferAccess, CommandBuffer, CommandBufferRecording, CommandBufferUsage, Image,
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
    pub(super) recorder: Unshared<Recorder>,
    /// That of the last pass.
    label: String,
    /// A pass has it. That stays so if the pass is forgotten.
    is_in_pass: bool,
    queue: Queue,
}

impl Queue {
    /// An encoder for this queue's family, whose commands are submitted once.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn encoder(&self) -> Result<CommandEncoder> {
        self.encoder_for(CommandBufferUsage::ONE_TIME_SUBMIT)
    }

    /// An encoder whose [finished](CommandEncoder::finish) commands can be submitted any number of times, also while
    /// they are in flight. Each submission waits for the work before it as a new encoder would.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn reusable_encoder(&self) -> Result<CommandEncoder> {
        self.encoder_for(CommandBufferUsage::SIMULTANEOUS_USE)
    }

    #[inline(always)]
    fn encoder_for(&self, usage: CommandBufferUsage) -> Result<CommandEncoder> {
        let memory = self.pool().take(VkCommandBufferLevel::PRIMARY);
        let recorder = Unshared::new(|| Recorder::new(memory));
        let mut encoder = CommandEncoder {
            recorder,
            label: String::new(),
            is_in_pass: false,
            queue: self.clone(),
        };
        encoder.recorder.begin_primary(Mode::Automatic, usage)?;
        Ok(encoder)
    }
}

impl CommandEncoder {
    /// Ends the recording. The result can be submitted to any queue of the family: once, unless the encoder is a
    /// [reusable one](Queue::reusable_encoder).
    ///
    /// The image of a swapchain is left ready to present, and a buffer that can be mapped ready for
    /// the host.
    ///
    /// # Errors
    ///
    /// The first command that failed, with the label of its pass. Or the driver ran out of memory.
    pub fn finish(mut self) -> Result<CommandBuffer> {
        self.end().map(|()| CommandBuffer::new(self.recorder))
    }

    fn end(&mut self) -> Result<()> {
        self.outside_pass("finish").0.record("finish", "", Scope::OUTSIDE, |rec| {
            for image in rec.uses.swapchain_images.clone() {
                // A last use that could be anything is a change of layout that was asked for.
                if rec.memory.tracker.last_stages(image.header.index)
                    != PipelineStage2::ALL_COMMANDS
                {
                    let present = ImageAccess::new(
                        Access::read(PipelineStage2::ALL_COMMANDS),
                        ImageLayout::PRESENT_SRC_KHR,
                    );
                    rec.access_image(&image, &image.all(), present, "")?;
                }
            }
            rec.memory.tracker.release_to_host();
            rec.flush_barriers();
            Ok(())
        });
        self.recorder.end()
    }

    /// Finishes, and submits to the queue that it came from.
    ///
    /// # Errors
    ///
    /// As [`finish`](Self::finish) and [`Queue::submit_with`].
    pub fn submit(mut self) -> Result<crate::safe::Submission> {
        call("CommandEncoder::submit", || self.end())?;
        self.queue.submit_with(crate::safe::SubmitInfo::new(&[&CommandBuffer::new(self.recorder)]))
    }

    /// Declares that some bytes of a buffer, or `..` for all, are accessed through its device address, from here to
    /// the end of the encoder. The buffer stays alive as long as the commands do.
    ///
    /// Only the work that can use addresses is ordered by it: shaders whose module has the capability
    /// `PhysicalStorageBufferAddresses`, traces, and builds of acceleration structures. Each of those counts as making
    /// every access that is declared. A pass can declare bytes for itself, and a compute pass for one dispatch.
    pub fn declare_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        access: BufferAccess,
    ) {
        self.outside_pass("declare_buffer").declare_buffer(buffer, bytes, access);
    }

    /// [Declares](Self::declare_buffer) all of a buffer as read and written.
    pub fn keep_buffer(&mut self, buffer: &Buffer) {
        self.outside_pass("keep_buffer").keep_buffer(buffer);
    }

    /// As [`CommandBufferRecording::exclude_from_tables`].
    pub fn exclude_from_tables(&mut self, buffer: &Buffer, bytes: impl RangeBounds<u64>) {
        self.outside_pass("exclude_from_tables").exclude_from_tables(buffer, bytes);
    }

    /// Puts subresources into a layout, for explicit commands that expect it. If that is the last use
    /// of a swapchain's image, it stays in that layout.
    pub fn transition(&mut self, image: &Image, subresources: Subresources, layout: ImageLayout) {
        self.outside_pass("transition").0.record("transition", "", Scope::OUTSIDE, |rec| {
            rec.use_image(&image.0)?;
            image.0.check_layout(layout)?;
            rec.access_image(
                &image.0,
                &subresources.resolve(&image.0)?,
                ImageAccess::new(Access::ANY, layout),
                "",
            )?;
            rec.flush_barriers();
            Ok(())
        });
    }

    /// As [`CommandBufferRecording::build_structures`].
    pub fn build_structures(&mut self, builds: &[StructureBuild<'_>]) {
        self.outside_pass("build_structures").build_structures(builds);
    }

    /// As [`CommandBufferRecording::reset_queries`].
    pub fn reset_queries(&mut self, pool: &QueryPool, queries: impl RangeBounds<u32>) {
        self.outside_pass("reset_queries").reset_queries(pool, queries);
    }

    /// Writes the time at which all earlier commands have finished.
    pub fn write_timestamp(&mut self, pool: &QueryPool, query: u32) {
        self.outside_pass("write_timestamp").write_timestamp(
            pool,
            query,
            PipelineStage2::BOTTOM_OF_PIPE,
        );
    }

    /// As [`CommandBufferRecording::begin_label`].
    pub fn begin_label(&mut self, name: &str) {
        self.outside_pass("begin_label").begin_label(name);
    }

    /// As [`CommandBufferRecording::end_label`].
    pub fn end_label(&mut self) {
        self.outside_pass("end_label").end_label();
    }

    /// As [`CommandBufferRecording::insert_label`].
    pub fn insert_label(&mut self, name: &str) {
        self.outside_pass("insert_label").insert_label(name);
    }

    /// The recording, which has failed if a pass was never ended. `name` is what the user has called.
    #[inline]
    pub(super) fn outside_pass(&mut self, name: &'static str) -> CommandBufferRecording<'_> {
        if std::mem::take(&mut self.is_in_pass) {
            let label = &self.label;
            self.recorder.record(name, "", Scope::ANYWHERE, |_| {
                refuse!("", "the pass {label:?} was forgotten, and never ended")
            });
        }
        CommandBufferRecording(&mut self.recorder)
    }

    /// Gives it to a pass. One that has failed stays as it is.
    pub(super) fn begin_pass(&mut self, name: &'static str, label: &str) {
        if self.outside_pass(name).error().is_none() {
            self.recorder.begin_label(label);
            self.recorder.fence_labels();
            self.label.clear();
            self.label.push_str(label);
            self.is_in_pass = true;
        }
    }

    /// The pass has closed its own labels.
    pub(super) fn end_pass(&mut self) {
        if std::mem::take(&mut self.is_in_pass) {
            self.recorder.end_label();
            if let Some(error) = self.recorder.error.take() {
                self.recorder.error =
                    Some(error.about(format_args!("in the pass {:?}", self.label)));
            }
        }
    }
}

impl fmt::Debug for CommandEncoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandEncoder")
            .field("pass", &self.is_in_pass.then_some(&self.label))
            .field("error", &self.recorder.error)
            .finish_non_exhaustive()
    }
}
