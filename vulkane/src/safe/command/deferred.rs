//! Commands that the driver does not see at once: those of bundles, and of an encoder's render passes.
//!
//! The barriers of a pass are known only when it ends, and must stand in front of it. So its first commands wait in
//! a list. A pass that ends by then is recorded straight into the primary command buffer, after its barriers. A longer
//! one goes on in a secondary command buffer, a segment, whose cost is small beside that of so many commands. Large
//! bundles are secondary command buffers between the segments.

use smallvec::SmallVec;

use super::pass::Pass;
use super::rendering::RawRendering;
use super::secondary::Inherited;
use super::{Recorder, RenderingInfo, Scope, View};
use crate::raw::VkCommandBuffer;
use crate::safe::command_memory::{Data, RawCommand, RawView};
use crate::safe::context::Stages;
use crate::safe::pipeline::TargetKey;
use crate::safe::track::{Extent, Mode, PassConflict};
use crate::safe::{CommandBufferUsage, Rect, Result, SubpassContents};

/// With this many commands, copying them through the list has cost about what a segment does.
const LISTED: usize = 96;

/// An encoder's render pass, of which the driver has not heard yet.
pub(super) struct DeferredPass {
    rendering: RawRendering,
    /// The secondary command buffers that have ended, in order.
    secondaries: SmallVec<[VkCommandBuffer; 2]>,
}

impl Recorder {
    #[inline(never)]
    pub(super) fn defer(&mut self, command: RawCommand, data: Data<'_>) {
        self.memory.list.push(command, data);
        if self.memory.list.len() == LISTED && self.inherited.is_none() {
            self.record("render_pass", "", Scope::DRAWS, Self::open_segment);
        }
    }

    fn deferred(&mut self) -> &mut DeferredPass {
        self.pass
            .as_mut()
            .and_then(|pass| pass.deferred.as_mut())
            .expect("an encoder's pass is open")
    }

    /// Begins a secondary command buffer with the listed commands, to which later ones go directly.
    fn open_segment(&mut self) -> Result<()> {
        let Some(Pass { key, deferred: Some(pass), .. }) = &self.pass else {
            unreachable!("an encoder's pass is open")
        };
        // SAFETY: the target is that of the pass, whose objects are kept, and the usage is the primary's.
        self.handle = unsafe {
            self.memory.begin_segment(self.usage, &key.raw(pass.rendering.stand_in_pass(), 0))
        }?;
        self.record_list();
        Ok(())
    }

    /// `handle` is inside the pass.
    fn record_list(&mut self) {
        // SAFETY: each command was checked for this pass, after those before it, and has its view filled in.
        unsafe { self.memory.list.record(&self.context.table, self.handle, &RawView::default()) };
        self.memory.list.clear();
        self.is_deferred = false;
    }

    /// Ends the secondary command buffer that has the commands since the last one, if there are any.
    fn close_segment(&mut self) -> Result<()> {
        if self.is_deferred && self.memory.list.len() > 0 {
            self.open_segment()?;
        }
        if !std::mem::replace(&mut self.is_deferred, true) {
            let segment = std::mem::replace(&mut self.handle, self.memory.handle);
            // SAFETY: it is recording, and no segment is closed while a query or a label of it is open.
            unsafe { self.memory.end(segment) }?;
            self.deferred().secondaries.push(segment);
        }
        Ok(())
    }

    /// Begins an encoder's pass. It starts with nothing bound, and draws to all of its area.
    pub fn begin_deferred_pass(&mut self, info: &RenderingInfo<'_>) -> Result<()> {
        let (mut pass, rendering) = self.prepare_rendering(info)?;
        self.forget_bindings();
        self.drawing.view =
            Some(View { viewport: Some(pass.area.into()), scissor: Some(pass.area) });
        pass.deferred = Some(DeferredPass { rendering, secondaries: SmallVec::new() });
        self.is_deferred = true;
        self.enter_pass(pass, SubpassContents::INLINE)
    }

    /// Places the barriers of an encoder's pass, and then records it.
    pub fn end_deferred_pass(&mut self) -> Result<()> {
        self.check_queries_ended()?;
        if let Some(PassConflict { index, writer, reader }) =
            self.memory.tracker.pass_conflict(Stages::SHADERS)
        {
            refuse!(
                "",
                "{} is written by {writer:?}, and used by {reader:?} only to read",
                self.context.label(index)
            );
        }
        // A render pass that stands in has to store a read-only depth. Synchronization validation takes that for a hazard
        // with the draws that sample the depth, if they are in the same command buffer.
        let stores_read_depth = !self.context.has_dynamic_rendering
            && self.pass.as_ref().is_some_and(|pass| pass.is_depth_read_only)
            && self.memory.list.len() > 0;
        let is_inline =
            self.is_deferred && !stores_read_depth && self.deferred().secondaries.is_empty();
        if !is_inline {
            self.close_segment()?;
        }
        self.flush_barriers();
        self.memory.tracker.end_declarations(Extent::Pass);
        let Some(Pass { key, deferred: Some(pass), .. }) = &self.pass else {
            unreachable!("an encoder's pass is open")
        };
        let contents = if is_inline {
            SubpassContents::INLINE
        } else {
            SubpassContents::SECONDARY_COMMAND_BUFFERS
        };
        // SAFETY: the primary is outside a pass, and the barriers have given the attachments their layouts. Each
        // secondary command buffer was ended, is for this pass, and lives as long as the primary's commands.
        unsafe {
            pass.rendering.begin(&self.context, self.handle, key, contents);
            if !is_inline {
                self.context.table.vkCmdExecuteCommands(
                    self.handle,
                    pass.secondaries.len() as u32,
                    pass.secondaries.as_ptr(),
                );
            }
        }
        self.record_list();
        // SAFETY: it has begun that pass, in which nothing is open.
        unsafe { RawRendering::end(&self.context, self.handle) };
        (self.pass, self.drawing.view, self.scope) = (None, None, Scope::outside_on(self.family()));
        Ok(())
    }

    /// That of the encoder's pass, unless the recording has failed.
    pub fn target(&self) -> Option<TargetKey> {
        self.pass.as_ref().filter(|_| self.error.is_none()).map(|pass| pass.key)
    }

    /// Begins a bundle for a target that was checked. It must be empty.
    pub fn begin_bundle(&mut self, key: TargetKey) -> Result<()> {
        self.open(Mode::Automatic, CommandBufferUsage::SIMULTANEOUS_USE);
        (self.is_deferred, self.drawing.view) = (true, Some(View::default()));
        self.inherited = Some(Inherited::new(key));
        self.enter_pass(Pass::new(key, Rect::default(), false), SubpassContents::INLINE)
    }

    /// Whether a secondary command buffer can be executed here in an encoder's pass. A query or a label that is
    /// open must end in the segment that began it.
    pub fn can_execute(&self) -> bool {
        let has_open_label = self.context.has_debug_utils && self.open_labels > self.outer_labels;
        !(self.has_active_query() || has_open_label)
    }

    /// Gives an encoder's pass the commands of a bundle, one by one.
    ///
    /// # Safety
    ///
    /// The bundle was [included](Self::include) here, is kept alive, and `view` has all that it inherits.
    pub unsafe fn replay(&mut self, bundle: &Self, view: &RawView) {
        for (command, data) in bundle.memory.list.iter() {
            // SAFETY: the commands were checked for such a pass, and rely on nothing that came before them.
            unsafe { self.emit(command.within(view), data) };
        }
    }

    /// Has an encoder's pass execute a secondary command buffer here, where it [can](Self::can_execute).
    ///
    /// # Safety
    ///
    /// `secondary` has the commands of a bundle that [`replay`](Self::replay) could take, is of this family, can be
    /// in flight several times, and is kept alive.
    pub unsafe fn execute(&mut self, secondary: VkCommandBuffer) -> Result<()> {
        self.close_segment().map(|()| self.deferred().secondaries.push(secondary))
    }
}
