//! Command buffers that another one executes.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::pass::Pass;
use super::{CommandBuffer, CommandBufferRecording, Recorder, Scope, Status};
use crate::raw::VkCommandBuffer;
use crate::safe::error::call;
use crate::safe::pipeline::{DynamicStates, TargetKey};
use crate::safe::resource::ViewInner;
use crate::safe::track::Mode;
use crate::safe::{
    CommandBufferUsage as Usage, QueueFlags, Rect, RenderTarget, Result, SubpassContents,
};

/// What a secondary command buffer or a bundle needs of the pass that it is executed in.
pub(crate) struct Inherited {
    pub key: TargetKey,
    /// Around the scissors of its draws.
    pub(super) area: Rect,
    pub(super) writes_depth_or_stencil: bool,
    /// The views that it reads as input attachments, with their indices.
    pub(super) inputs: Vec<(usize, Arc<ViewInner>)>,
    /// Which of the viewport and the scissor a bundle takes from its pass.
    pub states: DynamicStates,
    pub(super) draws_meshes: bool,
}

impl Inherited {
    pub(super) fn new(key: TargetKey) -> Box<Self> {
        let (area, inputs, states) = Default::default();
        Box::new(Self {
            key,
            area,
            writes_depth_or_stencil: false,
            inputs,
            states,
            draws_meshes: false,
        })
    }
}

/// Commands for a primary command buffer to execute, any number of times. Each can be recorded on a
/// thread of its own. It inherits no state, and leaves none behind.
pub struct SecondaryCommandBuffer(pub(crate) CommandBuffer);

impl SecondaryCommandBuffer {
    /// Forgets what was recorded, and starts on draws for a pass that fits `target`. Command buffers
    /// that have executed the old commands keep them.
    ///
    /// # Errors
    ///
    /// The family has no graphics, the target is not valid, or the driver ran out of memory.
    pub fn begin(&mut self, target: impl Into<RenderTarget>) -> Result<CommandBufferRecording<'_>> {
        let target = target.into();
        call("SecondaryCommandBuffer::begin", || {
            let pool = &self.0.recorder.memory.pool;
            ensure!(
                pool.family.flags.contains(QueueFlags::GRAPHICS),
                "VkCommandBufferBeginInfo-flags-09123",
                "family {} has no graphics",
                pool.family.index
            );
            let key = target.checked(&pool.context)?;
            let subpass = target.raw_subpass(&pool.context, &key)?;
            let rec = self.0.start()?;
            // SAFETY: the target was checked, and the recording keeps its render pass.
            unsafe {
                rec.memory
                    .begin(Usage::SIMULTANEOUS_USE, Some(&key.raw(subpass.handle, subpass.index)))
            }?;
            rec.open(Mode::Explicit, Usage::SIMULTANEOUS_USE);
            subpass.owner.into_iter().for_each(|pass| rec.memory.keep_alive.push(pass));
            rec.inherited = Some(Inherited::new(key));
            rec.enter_pass(Pass::new(key, Rect::default(), false), SubpassContents::INLINE)
                .map(|()| CommandBufferRecording(rec))
        })
    }

    /// As [`begin`](Self::begin), for transfers, barriers and dispatches.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn begin_outside_pass(&mut self) -> Result<CommandBufferRecording<'_>> {
        let rec = self.0.start()?;
        // SAFETY: the usage has one bit, and there is no target.
        unsafe { rec.memory.begin(Usage::SIMULTANEOUS_USE, None) }?;
        rec.open(Mode::Explicit, Usage::SIMULTANEOUS_USE);
        Ok(CommandBufferRecording(rec))
    }

    /// As [`CommandBuffer::reset`].
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn reset(&mut self) -> Result<()> {
        self.0.reset()
    }

    /// As [`CommandBuffer::set_name`].
    pub fn set_name(&mut self, name: &str) {
        self.0.set_name(name);
    }

    /// The index of its queue family.
    pub fn family(&self) -> u32 {
        self.0.family()
    }

    /// The raw handle. It is valid until it is next begun or reset.
    pub fn raw(&self) -> VkCommandBuffer {
        self.0.raw()
    }
}

impl fmt::Debug for SecondaryCommandBuffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Secondary{:?}", self.0)
    }
}

impl CommandBufferRecording<'_> {
    /// Runs secondary command buffers, outside a pass or in one that was begun for them. Afterwards
    /// no pipeline, set, buffer or state is bound. No query may be active.
    pub fn execute_commands(&mut self, secondaries: &[&SecondaryCommandBuffer]) {
        let scope = Scope::OUTSIDE.or(Scope::SECONDARIES);
        self.0.record("execute_commands", "vkCmdExecuteCommands", scope, |rec| {
            ensure!(
                !rec.is_secondary(),
                "commandBuffer-09375",
                "this command buffer is secondary itself"
            );
            ensure!(!rec.has_active_query(), "commandBuffer-00101", "a query is active");
            secondaries.iter().try_for_each(|one| rec.use_secondary(one))?;
            rec.forget_bindings();
            let handles: SmallVec<[_; 8]> = secondaries.iter().map(|one| one.raw()).collect();
            let count = crate::safe::check::count("secondaries", &handles)?;
            if count > 0 {
                // SAFETY: each is executable, fits this place, and is kept.
                unsafe {
                    rec.context.table.vkCmdExecuteCommands(rec.handle, count, handles.as_ptr())
                };
            }
            Ok(())
        });
    }
}

impl Recorder {
    fn use_secondary(&mut self, secondary: &SecondaryCommandBuffer) -> Result<()> {
        let theirs = &secondary.0.recorder;
        ensure!(
            Arc::ptr_eq(&theirs.context, &self.context),
            "",
            "{secondary:?} belongs to another device"
        );
        let (family, own) = (secondary.0.family(), self.family().index);
        ensure!(
            family == own,
            "pCommandBuffers-00094",
            "{secondary:?} is for family {family}, not {own}"
        );
        ensure!(
            theirs.status == Status::Executable,
            "pCommandBuffers-00089",
            "the recording of {secondary:?} failed, or was not ended"
        );
        match (theirs.inherited.is_some(), self.pass.is_some()) {
            (true, false) => refuse!("pCommandBuffers-00100", "{secondary:?} is for a render pass"),
            (false, true) => {
                refuse!("pCommandBuffers-00096", "{secondary:?} is not for a render pass")
            }
            _ => self.include(&format_args!("{secondary:?}"), theirs, Rect::default())?,
        }
        self.memory.keep_alive.push(theirs.clone());
        Ok(())
    }

    /// Checks that the commands of a secondary command buffer or a bundle can stand here, and declares their accesses.
    /// They are this device's, and for a pass only if the recording is in one. `scissor` is the one that they inherit.
    pub fn include(&mut self, what: &dyn fmt::Display, other: &Self, scissor: Rect) -> Result<()> {
        if let Some(needs) = &other.inherited {
            self.check_fits_pass(
                what,
                &needs.key,
                needs.area.around(scissor),
                needs.writes_depth_or_stencil,
            )?;
            needs.inputs.iter().try_for_each(|(index, view)| self.check_input(*index, view))?;
            if needs.draws_meshes {
                self.check_mesh_statistics()?;
            }
        }
        other.uses.exclusive.iter().try_for_each(|image| self.check_image(image))?;
        self.memory
            .tracker
            .include(&other.memory.tracker)
            .map_err(|conflict| self.layout_error(conflict, ""))?;
        self.uses.include(&other.uses);
        Ok(())
    }
}
