//! Beginning and ending render passes, and what a draw must agree on with them.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::deferred::DeferredPass;
use super::recorder::Work;
use super::{CommandBufferRecording, Recorder, Scope};
use crate::raw::{VkClearValue, VkRenderPassBeginInfo};
use crate::safe::pipeline::{FramebufferInner, PassInner, TargetKey};
use crate::safe::resource::ViewInner;
use crate::safe::track::{Access, ImageAccess, Kept};
use crate::safe::{
    AccessFlags2, Attachment, ClearValue, Framebuffer, ImageLayout, LoadOp, Rect, RenderPass,
    Result, SubpassContents,
};

/// The pass that a recording is in.
pub(super) struct Pass {
    pub key: TargetKey,
    /// Empty in a secondary command buffer, which does not know it.
    pub area: Rect,
    pub is_depth_read_only: bool,
    /// For a render pass that this recording has begun.
    pub subpass: Option<ActiveSubpass>,
    /// For an encoder's pass.
    pub deferred: Option<DeferredPass>,
}

#[derive(Clone, Copy)]
pub(super) struct ActiveSubpass {
    pass: Kept<PassInner>,
    framebuffer: Kept<FramebufferInner>,
    at: usize,
}

impl Pass {
    pub fn new(key: TargetKey, area: Rect, is_depth_read_only: bool) -> Self {
        Self { key, area, is_depth_read_only, subpass: None, deferred: None }
    }
}

/// How to begin a render pass.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct RenderPassBegin<'a> {
    framebuffer: &'a Framebuffer,
    pass: &'a RenderPass,
    clear_values: &'a [ClearValue],
    area: Rect,
    contents: SubpassContents,
}

impl<'a> RenderPassBegin<'a> {
    /// The framebuffer's own pass, over all of it. There is a value for each attachment up to the
    /// last that is cleared.
    pub fn new(framebuffer: &'a Framebuffer, clear_values: &'a [ClearValue]) -> Self {
        let (pass, area) = (framebuffer.render_pass(), framebuffer.extent().into());
        Self { framebuffer, pass, clear_values, area, contents: SubpassContents::INLINE }
    }

    /// Another pass that is compatible with the framebuffer's.
    pub fn render_pass(self, pass: &'a RenderPass) -> Self {
        Self { pass, ..self }
    }

    /// Only these pixels.
    pub fn area(self, area: Rect) -> Self {
        Self { area, ..self }
    }

    /// The first subpass takes secondary command buffers, and nothing else.
    pub fn secondaries(self) -> Self {
        Self { contents: SubpassContents::SECONDARY_COMMAND_BUFFERS, ..self }
    }
}

impl CommandBufferRecording<'_> {
    /// Begins the framebuffer's render pass, over all of it. There is a value for each attachment up
    /// to the last that is cleared.
    pub fn begin_render_pass(&mut self, framebuffer: &Framebuffer, clear_values: &[ClearValue]) {
        self.begin_render_pass_with(RenderPassBegin::new(framebuffer, clear_values));
    }

    /// See [`vkCmdBeginRenderPass`](crate::raw::DeviceDispatch::vkCmdBeginRenderPass).
    pub fn begin_render_pass_with(&mut self, begin: RenderPassBegin<'_>) {
        self.0.record("begin_render_pass", "vkCmdBeginRenderPass", Scope::GRAPHICS, |rec| {
            let RenderPassBegin { framebuffer, pass, clear_values, area, contents } = begin;
            ensure!(
                !rec.is_secondary(),
                "bufferlevel",
                "a secondary command buffer cannot begin a pass"
            );
            framebuffer.0.owned.belongs_to(&rec.context)?;
            pass.0.owned.belongs_to(&rec.context)?;
            ensure!(
                pass.0.compatibility.id() == framebuffer.render_pass().0.compatibility.id(),
                "VkRenderPassBeginInfo-renderPass-00904",
                "{} is not compatible with that of {}",
                pass.0.owned,
                framebuffer.0.owned
            );
            rec.memory.pool.stages.check(
                "pass's outer",
                pass.0.outer_stages.into(),
                AccessFlags2::empty(),
            )?;
            let extent = framebuffer.extent();
            ensure!(
                !area.is_empty() && Rect::from(extent).contains(&area),
                "VkRenderPassBeginInfo-pNext-02852",
                "the area is {area:?}, but must not be empty, and the framebuffer is {extent:?}"
            );
            let (pass, framebuffer) =
                (rec.keep(pass.id(), &pass.0), rec.keep(framebuffer.id(), &framebuffer.0));
            let values = rec.load_attachments(&pass, &framebuffer, clear_values)?;
            let info = VkRenderPassBeginInfo {
                renderPass: pass.owned.handle,
                framebuffer: framebuffer.owned.handle,
                renderArea: area.checked()?,
                clearValueCount: values.len() as u32,
                pClearValues: values.as_ptr(),
                ..Default::default()
            };
            rec.enter_subpass(ActiveSubpass { pass, framebuffer, at: 0 }, area, contents)?;
            // SAFETY: the pass, the framebuffer and its images were checked, and are kept.
            unsafe { rec.context.table.vkCmdBeginRenderPass(rec.handle, &info, contents) };
            Ok(())
        });
    }

    /// Goes on to the next subpass, which takes draws (`INLINE`) or `SECONDARY_COMMAND_BUFFERS`.
    pub fn next_subpass(&mut self, contents: SubpassContents) {
        self.0.record("next_subpass", "vkCmdNextSubpass", Scope::IN_PASS, |rec| {
            let Some(Pass { subpass: Some(ActiveSubpass { pass, framebuffer, at }), area, .. }) =
                rec.leave_pass()?
            else {
                refuse!("", "this command buffer has begun no render pass")
            };
            ensure!(at + 1 < pass.steps.len(), "None-00909", "subpass {at} is the last");
            rec.enter_subpass(ActiveSubpass { pass, framebuffer, at: at + 1 }, area, contents)?;
            // SAFETY: there is a next subpass, and the contents were checked.
            unsafe { rec.context.table.vkCmdNextSubpass(rec.handle, contents) };
            Ok(())
        });
    }

    /// Ends the render pass, in its last subpass.
    pub fn end_render_pass(&mut self) {
        self.0.record("end_render_pass", "vkCmdEndRenderPass", Scope::IN_PASS, |rec| {
            let Some(ActiveSubpass { pass, framebuffer, at }) =
                rec.leave_pass()?.and_then(|pass| pass.subpass)
            else {
                refuse!("", "this command buffer has begun no render pass")
            };
            let count = pass.steps.len();
            ensure!(
                at + 1 == count,
                "None-00910",
                "it is in subpass {at}, but the pass has {count}"
            );
            for (view, attachment) in framebuffer.views.iter().zip(&pass.attachments) {
                rec.memory.tracker.set_layout(
                    &view.0.image.header,
                    &view.0.selection,
                    attachment.final_layout,
                );
            }
            // SAFETY: it is in the last subpass of a pass that it began.
            unsafe { rec.context.table.vkCmdEndRenderPass(rec.handle) };
            Ok(())
        });
    }
}

impl Recorder {
    fn load_attachments(
        &mut self,
        pass: &PassInner,
        framebuffer: &FramebufferInner,
        clear_values: &[ClearValue],
    ) -> Result<SmallVec<[VkClearValue; 8]>> {
        let (given, most) = (clear_values.len(), pass.attachments.len());
        ensure!(given <= most, "", "there are {given} clear values for {most} attachments");
        let mut values = SmallVec::new();
        for (at, (view, attachment)) in framebuffer.views.iter().zip(&pass.attachments).enumerate()
        {
            let image = &view.0.image;
            image.check_layout(attachment.final_layout)?;
            self.check_image(image)?;
            if attachment.load == LoadOp::LOAD {
                image.check_layout(attachment.initial_layout)?;
                self.access_image(
                    image,
                    &view.0.selection,
                    ImageAccess::new(Access::ANY, attachment.initial_layout),
                    "initialLayout-00900",
                )?;
            }
            match (attachment.load, clear_values.get(at)) {
                (LoadOp::CLEAR, Some(value)) => {
                    values.resize(at, VkClearValue::default());
                    values.push(value.for_format(&self.context, attachment.format)?);
                }
                (LoadOp::CLEAR, None) => refuse!(
                    "VkRenderPassBeginInfo-clearValueCount-00902",
                    "attachment {at} is cleared, but there are only {given} clear values"
                ),
                _ => {}
            }
        }
        let mut uses = pass.steps.iter().flat_map(|step| &step.uses);
        uses.try_for_each(|one| {
            framebuffer.views[one.attachment].0.image.check_layout(one.layout)
        })?;
        Ok(values)
    }

    /// `what` draws within `scissor`, and was made for `key`.
    pub(super) fn check_fits_pass(
        &mut self,
        what: &dyn fmt::Display,
        key: &TargetKey,
        scissor: Rect,
        writes_depth_or_stencil: bool,
    ) -> Result<()> {
        let pass = self.pass.as_ref().expect("the scope is that of a pass");
        ensure!(
            *key == pass.key,
            "",
            "{what} is for {key}, which is not compatible with this {}",
            pass.key
        );
        if let Some(inherited) = &mut self.inherited {
            inherited.area = inherited.area.around(scissor);
            inherited.writes_depth_or_stencil |= writes_depth_or_stencil;
            return Ok(());
        }
        ensure!(
            pass.area.contains(&scissor),
            "",
            "the scissor is {scissor:?}, but the render area only {:?}",
            pass.area
        );
        ensure!(
            !(writes_depth_or_stencil && pass.is_depth_read_only),
            "vkCmdDraw-None-06886",
            "{what} writes depth or stencil, which is read-only"
        );
        Ok(())
    }

    /// The view shows the subpass's input attachment of this index.
    pub(super) fn check_input(&mut self, index: usize, view: &Arc<ViewInner>) -> Result<()> {
        if let Some(inherited) = &mut self.inherited {
            inherited.inputs.push((index, view.clone()));
            return Ok(());
        }
        let subpass = self.pass.as_ref().and_then(|pass| pass.subpass.as_ref());
        let attached = subpass.and_then(|ActiveSubpass { pass, framebuffer, at }| {
            Some(&framebuffer.views[*pass.steps[*at].subpass.inputs.get(index)? as usize].0)
        });
        ensure!(
            attached.is_some_and(|one| {
                one.overlaps(view) && one.selection == view.selection && one.format == view.format
            }),
            "vkCmdDraw-None-07469",
            "{} is not what the framebuffer has as input attachment {index}",
            view.owned
        );
        Ok(())
    }

    fn enter_subpass(
        &mut self,
        subpass: ActiveSubpass,
        area: Rect,
        contents: SubpassContents,
    ) -> Result<()> {
        let ActiveSubpass { pass, framebuffer, at } = subpass;
        let step = &pass.steps[at];
        for (position, view) in framebuffer.views.iter().enumerate() {
            // No descriptor has the layout for drawing, so none can read what the subpass lacks.
            let layout: ImageLayout = step
                .use_of(position)
                .map_or(Attachment::drawn_layout(view.0.format), |one| one.layout);
            self.memory.tracker.set_layout(&view.0.image.header, &view.0.selection, layout);
        }
        let is_depth_read_only = step.subpass.is_depth_read_only();
        self.enter_pass(
            Pass { subpass: Some(subpass), ..Pass::new(step.key, area, is_depth_read_only) },
            contents,
        )
    }

    #[inline]
    pub(super) fn enter_pass(&mut self, pass: Pass, contents: SubpassContents) -> Result<()> {
        self.scope = match contents {
            SubpassContents::INLINE => Scope::DRAWS,
            SubpassContents::SECONDARY_COMMAND_BUFFERS => Scope::SECONDARIES,
            _ => refuse!(
                "",
                "contents is {contents:?}, but must be INLINE or SECONDARY_COMMAND_BUFFERS"
            ),
        };
        self.pass = Some(pass);
        self.checked_for = Work::Nothing;
        self.recheck_sets();
        Ok(())
    }

    pub(super) fn leave_pass(&mut self) -> Result<Option<Pass>> {
        let is_closed = self.queries.iter().flatten().all(|query| !query.is_in_pass);
        ensure!(is_closed, "", "a query that was begun in the subpass was not ended");
        self.scope = Scope::outside_on(self.family());
        self.checked_for = Work::Nothing;
        self.recheck_sets();
        Ok(self.pass.take())
    }
}
