//! The state of a recording, and what all commands share.

use std::sync::Arc;

use super::bind::Bound;
use super::draw::Drawing;
use super::pass::Pass;
use super::query::{ActiveQuery, QueryUse};
use super::secondary::Inherited;
use super::{MemoryBarrier, TableUse};
use crate::raw::VkCommandBuffer;
use crate::safe::command_memory::{BarrierCall, CommandMemory, Data, RawCommand};
use crate::safe::context::{Context, Point};
use crate::safe::error::call;
use crate::safe::lock::{self, Mutex};
use crate::safe::resource::{ImageInner, StructureUse};
use crate::safe::track::{Kept, Mode};
use crate::safe::{CommandBufferUsage, Error, QueueFamily, QueueFlags, ResourceId, Result};

/// Where commands may be recorded, as bits. Those of a queue stand for outside a render pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scope(u32);

impl Scope {
    pub(super) const NOWHERE: Self = Self(0);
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
    #[cfg_attr(
        not(vk_has = "VK_EXT_mesh_shader"),
        allow(dead_code, reason = "nothing draws meshes")
    )]
    Meshes,
    Compute,
    Rays,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    /// It was never begun, or was reset.
    Empty,
    /// It is being recorded, or its recording failed or was dropped before `end`.
    Unfinished,
    Executable,
}

/// The objects whose state a submission checks, beside buffers and layouts.
#[derive(Default)]
pub(crate) struct Uses {
    pub queries: Vec<QueryUse>,
    pub structures: Vec<StructureUse>,
    pub tables: Vec<TableUse>,
    pub swapchain_images: Vec<Arc<ImageInner>>,
    /// An image that only the family of the recording may use, if there is one.
    pub exclusive: Option<Arc<ImageInner>>,
    /// It runs a ray-tracing pipeline.
    pub traces: bool,
}

/// One use of a command buffer or a bundle. The user's handle and the submissions in flight share it, and it is
/// changed only while the handle has it alone.
///
/// Every [`Kept`] in it points at an object that `memory` holds, and is forgotten before that is released.
pub(crate) struct Recorder {
    pub context: Arc<Context>,
    pub memory: CommandMemory,
    /// Where commands go: its own raw command buffer, or a segment of a render pass.
    pub handle: VkCommandBuffer,
    /// Commands go to the list of `memory` instead.
    pub(super) is_deferred: bool,
    /// What may be recorded now. It is nothing after an error, so one test covers both.
    pub(super) scope: Scope,
    /// What may follow with no further check of the pipeline and the state.
    pub(super) checked_for: Work,
    pub(super) bound: Bound,
    pub(super) drawing: Drawing,
    pub(super) pass: Option<Pass>,
    /// At most one of each type.
    pub(super) queries: [Option<ActiveQuery>; 2],
    /// How many labels are open, and how many of them were opened outside the encoder's current pass.
    pub(super) open_labels: u32,
    pub(super) outer_labels: u32,
    /// The last barrier for all memory that the user has placed, which was checked then.
    pub(super) checked_barrier: Option<MemoryBarrier>,
    pub(super) last_barrier: BarrierCall,
    /// For a bundle, and for a secondary command buffer inside a pass.
    pub inherited: Option<Box<Inherited>>,
    pub uses: Uses,
    pub error: Option<Error>,
    pub status: Status,
    pub usage: CommandBufferUsage,
    /// It is defragmentation's own copy, so it may use moved resources, and usages that were added.
    pub is_relocation: bool,
    pub last_submission: Mutex<Option<Point>, { lock::OBJECT_STATE }>,
}

impl Recorder {
    #[inline(always)]
    pub fn new(memory: CommandMemory) -> Self {
        Self {
            context: memory.pool.context.clone(),
            handle: memory.handle,
            memory,
            is_deferred: false,
            scope: Scope::NOWHERE,
            checked_for: Work::Nothing,
            bound: Bound::default(),
            drawing: Drawing::default(),
            pass: None,
            queries: [None, None],
            open_labels: 0,
            outer_labels: 0,
            checked_barrier: None,
            last_barrier: BarrierCall::default(),
            inherited: None,
            uses: Uses::default(),
            error: None,
            status: Status::Empty,
            usage: CommandBufferUsage::empty(),
            is_relocation: false,
            last_submission: Mutex::new(None),
        }
    }

    /// Forgets what was recorded, and lets go of all that it used.
    pub(super) fn reset(&mut self) -> Result<()> {
        self.forget_bindings();
        (self.pass, self.queries, self.inherited, self.error, self.uses) = Default::default();
        (self.scope, self.status, self.open_labels, self.is_relocation) =
            (Scope::NOWHERE, Status::Empty, 0, false);
        *self.last_submission.get_mut() = None;
        self.memory.release();
        self.memory.reset()
    }

    /// Starts recording outside a render pass. It must be empty. Unless its commands are deferred, its raw command
    /// buffer has just been begun with this usage.
    #[inline]
    pub(super) fn open(&mut self, mode: Mode, usage: CommandBufferUsage) {
        self.memory.keep_alive.open(&self.context.holds);
        self.memory.tracker.begin(mode);
        (self.handle, self.usage, self.status) = (self.memory.handle, usage, Status::Unfinished);
        self.scope = Scope::outside_on(self.family());
    }

    #[inline]
    pub(super) fn check_usage(usage: CommandBufferUsage) -> Result<()> {
        use CommandBufferUsage as Usage;
        ensure!(
            [Usage::empty(), Usage::ONE_TIME_SUBMIT, Usage::SIMULTANEOUS_USE].contains(&usage),
            "vkBeginCommandBuffer-commandBuffer-02840",
            "usage is {usage:?}, but must be ONE_TIME_SUBMIT, SIMULTANEOUS_USE or empty"
        );
        Ok(())
    }

    /// Begins a primary command buffer that is empty, for `ONE_TIME_SUBMIT`, `SIMULTANEOUS_USE` or neither.
    #[inline]
    pub fn begin_primary(&mut self, mode: Mode, usage: CommandBufferUsage) -> Result<()> {
        Self::check_usage(usage)?;
        self.status = Status::Unfinished;
        // SAFETY: the usage was checked, and there is no target.
        unsafe { self.memory.begin(usage, None) }?;
        self.open(mode, usage);
        Ok(())
    }

    /// Ends the recording, and closes the labels that are still open.
    pub fn end(&mut self) -> Result<()> {
        let is_in_pass = self.pass.is_some() && self.inherited.is_none();
        if !is_in_pass {
            self.close_labels();
        }
        self.scope = Scope::NOWHERE;
        self.memory.keep_alive.close(&self.context.holds);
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
            if !self.is_deferred {
                // SAFETY: the command buffer is recording, and has nothing open.
                unsafe { self.memory.end(self.handle) }?;
            }
            if !self.is_secondary() {
                self.memory.tracker.finish();
            }
            self.status = Status::Executable;
            Ok(())
        })
    }

    pub fn family(&self) -> &QueueFamily {
        &self.memory.pool.family
    }

    pub fn is_secondary(&self) -> bool {
        self.memory.level == crate::raw::VkCommandBufferLevel::SECONDARY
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
    pub fn fail(&mut self, name: &'static str, command: &'static str, error: Error) {
        self.scope = Scope::NOWHERE;
        self.error.get_or_insert(error.during(name, command));
    }

    #[inline]
    pub(super) fn recheck_if(&mut self, has_changed: bool) {
        if has_changed {
            self.checked_for = Work::Nothing;
        }
    }

    /// Keeps an object of this device alive, and lends it to the state of the recording.
    #[inline(always)]
    pub(super) fn keep<T: Send + Sync + 'static>(
        &mut self,
        id: ResourceId,
        object: &Arc<T>,
    ) -> Kept<T> {
        self.memory.keep_alive.keep(&self.context.holds, id.index(), object);
        // SAFETY: it is held, and what the recorder keeps of the result goes before `memory` is released.
        unsafe { Kept::new(object) }
    }

    /// Gives a command to the driver, or to the list of a bundle or of a render pass that is deferred.
    ///
    /// # Safety
    ///
    /// The command is valid at this place, and all that it names is kept alive.
    #[inline(always)]
    pub(super) unsafe fn emit(&mut self, command: RawCommand, data: Data<'_>) {
        if self.is_deferred {
            std::hint::cold_path();
            self.defer(command, data);
        } else {
            // SAFETY: the handle is recording, and is this recorder's alone. The caller vouches for the command.
            unsafe { command.record(&self.context.table, self.handle, data) }
        }
    }

    /// In an encoder, places the barriers that the accesses which were declared since the last call need. The
    /// recording is outside a render pass of the driver's.
    #[inline(always)]
    pub fn flush_barriers(&mut self) {
        let (parts, pool) = self.memory.split();
        if parts.tracker.mode() == Mode::Automatic {
            // SAFETY: each access was declared with stages of this family, for a resource that is kept alive and
            // that the family may use. The tracker knows the layouts, and submission establishes the first ones.
            parts.tracker.flush_barriers(|barriers| unsafe {
                pool.place(parts.handle, barriers, &mut self.last_barrier)
            });
        }
    }
}
