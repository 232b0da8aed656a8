//! The state of a recording, and what all commands share.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::bind::Bound;
use super::draw::Drawing;
use super::lone_barrier::CheckedBarrier;
use super::pass::Pass;
use super::query::ActiveQuery;
use super::tracker::Tracker;
use super::{ImageUse, Status, Storage};
use crate::raw::{DeviceDispatch, VkCommandBuffer, VkCommandBufferLevel, VkDebugUtilsLabelEXT};
use crate::safe::context::Context;
use crate::safe::error::call;
use crate::safe::resource::ImageInner;
use crate::safe::{
    Buffer, BufferUsage, CommandBufferUsage, Error, Image, ImageLayout, QueueFamily, QueueFlags,
    ResourceId, Result, Subresources, check,
};

/// Where commands may be recorded, as bits. Those of a queue stand for outside a render pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scope(u32);

impl Scope {
    const NOWHERE: Self = Self(0);
    pub const TRANSFER: Self = Self(QueueFlags::TRANSFER.0);
    pub const COMPUTE: Self = Self(QueueFlags::COMPUTE.0);
    pub const GRAPHICS: Self = Self(QueueFlags::GRAPHICS.0);
    pub const GRAPHICS_OR_COMPUTE: Self = Self::GRAPHICS.or(Self::COMPUTE);
    pub const OUTSIDE: Self = Self::GRAPHICS_OR_COMPUTE.or(Self::TRANSFER);
    /// In a pass that takes draws.
    pub const DRAWS: Self = Self(1 << 30);
    /// In a pass that takes only secondary command buffers.
    pub const SECONDARIES: Self = Self(1 << 31);
    pub const IN_PASS: Self = Self::DRAWS.or(Self::SECONDARIES);
    pub const GRAPHICS_STATE: Self = Self::GRAPHICS.or(Self::DRAWS);
    pub const SHADER_STATE: Self = Self::GRAPHICS_OR_COMPUTE.or(Self::DRAWS);
    pub const ANYWHERE: Self = Self::OUTSIDE.or(Self::DRAWS);

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn outside_on(family: &QueueFamily) -> Self {
        Self(family.flags.0 & Self::OUTSIDE.0)
    }
}

/// A kind of command that runs shaders.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Work {
    Nothing,
    Vertices,
    Meshes,
    Compute,
    Rays,
}

/// A command buffer that is being recorded. Its methods are Vulkan's commands, one to one, so you
/// place the barriers.
///
/// A command returns nothing. The first one that breaks a rule is kept, later ones do nothing, and
/// [`end`](Self::end) returns the error.
#[must_use = "the commands can be submitted only after `end`"]
pub struct CommandBufferRecording<'a> {
    pub(crate) context: &'a Context,
    pub(crate) table: &'a DeviceDispatch,
    pub(crate) handle: VkCommandBuffer,
    pub(crate) tracker: &'a mut Tracker,
    pub(crate) pool: &'a super::pool::Shared,
    status: &'a mut Status,
    pub(crate) is_relocation: &'a mut bool,
    usage: CommandBufferUsage,
    /// What may be recorded now. It is nothing after an error, so one test covers both.
    pub(super) scope: Scope,
    pub(crate) error: Option<Error>,
    open_labels: u32,
    pub(super) barrier_count: u64,
    pub(super) last_barrier: Option<CheckedBarrier>,
    pub(super) is_secondary: bool,
    /// What may follow with no further check of the pipeline, the sets and the state.
    pub(super) checked_for: Work,
    /// Grows whenever an image may have changed its layout. It is never 0.
    pub(super) layout_epoch: u32,
    pub(super) bound: Bound<'a>,
    pub(super) drawing: Drawing<'a>,
    pub(super) pass: Option<Pass<'a>>,
    /// At most one of each type.
    pub(super) queries: [Option<ActiveQuery<'a>>; 2],
}

impl<'a> CommandBufferRecording<'a> {
    /// The raw command buffer has just been begun.
    pub(super) fn new(storage: &'a mut Storage, usage: CommandBufferUsage) -> Self {
        let (parts, pool, status, is_relocation) = storage.split();
        Self {
            context: &pool.context,
            table: &pool.context.table,
            handle: parts.handle,
            tracker: &mut parts.tracker,
            pool,
            status,
            is_relocation,
            usage,
            scope: Scope::outside_on(&pool.family),
            error: None,
            open_labels: 0,
            barrier_count: 0,
            last_barrier: None,
            is_secondary: parts.level == VkCommandBufferLevel::SECONDARY,
            checked_for: Work::Nothing,
            layout_epoch: 1,
            bound: Bound::default(),
            drawing: Drawing::default(),
            pass: None,
            queries: [None, None],
        }
    }

    /// Finishes the recording. Labels that are still open are closed.
    ///
    /// # Errors
    ///
    /// The first command that failed, or the driver ran out of memory. The command buffer cannot be
    /// submitted then, but it can be begun again.
    pub fn end(mut self) -> Result<()> {
        let is_in_pass = self.pass.is_some() && !self.is_secondary;
        for _ in (0..self.open_labels).filter(|_| !is_in_pass) {
            self.end_label();
        }
        self.error.take().map_or(Ok(()), Err)?;
        call("end", || {
            ensure!(
                !is_in_pass,
                "vkEndCommandBuffer-commandBuffer-00060",
                "a render pass was not ended"
            );
            ensure!(
                !self.has_active_query(),
                "vkEndCommandBuffer-commandBuffer-00061",
                "a query was not ended"
            );
            self.check_lavapipe_traces()?;
            // SAFETY: the command buffer is recording, and has nothing open.
            self.context.check("vkEndCommandBuffer", unsafe {
                self.table.vkEndCommandBuffer(self.handle)
            })?;
            *self.status = Status::Executable(self.usage);
            Ok(())
        })
    }

    /// The first command that failed, if one has.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// Opens a group of commands that debuggers and validation messages show under a name.
    pub fn begin_label(&mut self, name: &str) {
        self.record("begin_label", "", Scope::ANYWHERE, |rec| {
            rec.open_labels += 1;
            // SAFETY: the command is there, and the command buffer is recording.
            with_label(rec.context, name, |label| unsafe {
                rec.table.vkCmdBeginDebugUtilsLabelEXT(rec.handle, label)
            });
            Ok(())
        });
    }

    /// Closes the group that was opened last.
    pub fn end_label(&mut self) {
        self.record("end_label", "vkCmdEndDebugUtilsLabelEXT", Scope::ANYWHERE, |rec| {
            ensure!(rec.open_labels > 0, "commandBuffer-01912", "no label is open");
            rec.open_labels -= 1;
            if rec.context.has_debug_utils {
                // SAFETY: the command is there, and this command buffer has a label open.
                unsafe { rec.table.vkCmdEndDebugUtilsLabelEXT(rec.handle) };
            }
            Ok(())
        });
    }

    /// Marks this place for debuggers.
    pub fn insert_label(&mut self, name: &str) {
        self.record("insert_label", "", Scope::ANYWHERE, |rec| {
            // SAFETY: the command is there, and the command buffer is recording.
            with_label(rec.context, name, |label| unsafe {
                rec.table.vkCmdInsertDebugUtilsLabelEXT(rec.handle, label)
            });
            Ok(())
        });
    }

    /// Counts all of a buffer as used, for a use that the library cannot see: by a raw command, or
    /// through its address. It stays alive, and cannot be mapped, while the commands are in flight.
    pub fn keep_buffer(&mut self, buffer: &Buffer) {
        self.record("keep_buffer", "", Scope::ANYWHERE, |rec| {
            rec.use_buffer(buffer, 0..buffer.size())
        });
    }

    /// As [`keep_buffer`](Self::keep_buffer), for an image.
    pub fn keep_image(&mut self, image: &Image) {
        self.record("keep_image", "", Scope::ANYWHERE, |rec| rec.use_image(&image.0).map(drop));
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
        self.record("assume_layout", "", Scope::OUTSIDE, |rec| {
            ensure!(
                layout != ImageLayout::UNDEFINED,
                "",
                "the layout is UNDEFINED, which nothing can be changed to"
            );
            rec.note_layout_change();
            rec.use_image(&image.0)?.change(&subresources.resolve(&image.0)?, layout)
        });
    }

    /// The raw handle, for raw commands between the safe ones. They must leave the state as the
    /// library knows it, and what they use must be [kept](Self::keep_buffer).
    pub fn raw(&self) -> VkCommandBuffer {
        self.handle
    }

    pub(crate) fn family(&self) -> &QueueFamily {
        &self.pool.family
    }

    /// Runs a command's body if it may be recorded now, and keeps its error. `command` completes
    /// the rules that the body names only by their end.
    #[inline(always)]
    pub(crate) fn record(
        &mut self,
        name: &'static str,
        command: &'static str,
        scope: Scope,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) {
        if self.scope.0 & scope.0 == 0 {
            return self.misplaced(name, command, scope);
        }
        if let Err(error) = body(self) {
            self.fail(name, command, error);
        }
    }

    #[cold]
    #[inline(never)]
    fn misplaced(&mut self, name: &'static str, command: &'static str, scope: Scope) {
        if self.error.is_some() {
            return;
        }
        let (QueueFamily { index, flags, .. }, needed) =
            (self.family(), scope.0 & Scope::OUTSIDE.0);
        let (rule, problem) = match self.scope {
            Scope::SECONDARIES => ("", "the pass takes only secondary command buffers".to_owned()),
            Scope::DRAWS if scope.0 & Scope::SECONDARIES.0 != 0 => {
                ("", "the pass was not begun for secondary command buffers".to_owned())
            }
            Scope::DRAWS => ("", "it cannot be recorded inside a render pass".to_owned()),
            _ if needed == 0 => {
                ("renderpass", "it can only be recorded inside a render pass".to_owned())
            }
            _ => (
                "commandBuffer-cmdpool",
                format!(
                    "it needs a queue for {:?}, but family {index} has only {flags:?}",
                    QueueFlags(needed)
                ),
            ),
        };
        self.fail(name, command, Error::misuse(rule, format_args!("{problem}")));
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, name: &'static str, command: &'static str, error: Error) {
        self.scope = Scope::NOWHERE;
        self.error.get_or_insert(error.during(name, command));
    }

    #[inline]
    pub(super) fn recheck_if(&mut self, has_changed: bool) {
        if has_changed {
            self.checked_for = Work::Nothing;
        }
    }

    pub(super) fn note_layout_change(&mut self) {
        let next = self.layout_epoch.checked_add(1);
        self.layout_epoch = next.expect("memory ends before 2^32 barriers are recorded");
        self.bound.expect_stamps(self.layout_epoch);
        self.checked_for = Work::Nothing;
    }

    /// Keeps an object of this device alive, and lends it for the rest of the recording.
    #[inline]
    pub(super) fn keep<T: Send + Sync + 'static>(
        &mut self,
        id: ResourceId,
        object: &Arc<T>,
    ) -> &'a T {
        assert!(self.tracker.keep(id, object), "no other live object has its index");
        // SAFETY: the tracker holds the object, and is cleared only once this borrow of it ends.
        unsafe { &*Arc::as_ptr(object) }
    }

    /// If so, [`check_buffer`](Self::check_buffer) would pass.
    #[inline(always)]
    pub(super) fn can_use(&self, buffer: &Buffer, usage: BufferUsage) -> bool {
        buffer.0.is_of(self.context) && buffer.1.usable_as.contains(usage)
    }

    /// Checks that the buffer is this device's, and has memory and the usage, which is not empty.
    #[inline]
    pub(crate) fn check_buffer(
        &self,
        what: &str,
        buffer: &Buffer,
        usage: BufferUsage,
        rule: &'static str,
    ) -> Result<()> {
        if self.can_use(buffer, usage) {
            return Ok(());
        }
        buffer.0.owned.belongs_to(self.context)?;
        if *self.is_relocation { Ok(()) } else { buffer.0.check_usage(what, usage, rule) }
    }

    /// For a buffer of any usage.
    pub(crate) fn use_buffer(&mut self, buffer: &Buffer, bytes: Range<u64>) -> Result<()> {
        buffer.0.owned.belongs_to(self.context)?;
        buffer.0.check_bound()?;
        self.tracker.held.use_buffer(buffer, bytes);
        Ok(())
    }

    /// Checks that this queue family may use the image, and that it has memory.
    pub(crate) fn use_image(&mut self, image: &Arc<ImageInner>) -> Result<&mut ImageUse> {
        image.check_usable_on(self.context, self.family().index)?;
        Ok(self.tracker.use_image(image))
    }
}

impl fmt::Debug for CommandBufferRecording<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandBufferRecording")
            .field("handle", &self.handle)
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}

/// Calls `command` with a label, if the device has the commands for labels.
pub(crate) fn with_label(
    context: &Context,
    name: &str,
    command: impl FnOnce(&VkDebugUtilsLabelEXT),
) {
    if context.has_debug_utils {
        let name = check::lossy_c_string(name);
        command(&VkDebugUtilsLabelEXT { pLabelName: name.as_ptr(), ..Default::default() });
    }
}
