//! Dynamic rendering: a pass with no render pass and no framebuffer.

use std::sync::Arc;

use smallvec::SmallVec;

use super::pass::Pass;
use super::{CommandBufferRecording, Recorder, Scope};
use crate::raw::{self, VkClearValue, VkCommandBuffer, VkRenderPassBeginInfo};
use crate::safe::context::{Context, Owned, Stages};
use crate::safe::pipeline::{TargetKey, common_extent};
use crate::safe::track::{Access, ImageAccess};
use crate::safe::{
    Attachment, ClearValue, ImageAspect, ImageLayout, ImageView, LoadOp, PipelineStage2, Rect,
    RenderPass, Result, SampleCount, StoreOp, SubpassContents,
};

/// An image that dynamic rendering or an encoder's pass draws to. In an explicit recording it must be
/// in `COLOR_ATTACHMENT_OPTIMAL` or `DEPTH_STENCIL_ATTACHMENT_OPTIMAL`, and stays there.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct RenderingAttachment<'a> {
    view: &'a ImageView,
    resolve: Option<&'a ImageView>,
    operations: Operations,
}

#[derive(Debug, Clone, Copy)]
struct Operations {
    load: LoadOp,
    clear: Option<ClearValue>,
    store: StoreOp,
    is_read_only: bool,
}

impl<'a> RenderingAttachment<'a> {
    /// It keeps its contents, and is stored.
    pub fn new(view: &'a ImageView) -> Self {
        let operations = Operations {
            load: LoadOp::LOAD,
            clear: None,
            store: StoreOp::STORE,
            is_read_only: false,
        };
        Self { view, resolve: None, operations }
    }

    /// It starts with this value.
    pub fn clear(mut self, value: impl Into<ClearValue>) -> Self {
        (self.operations.load, self.operations.clear) = (LoadOp::CLEAR, Some(value.into()));
        self
    }

    /// It starts with any contents, since every pixel is drawn.
    pub fn overwrite(mut self) -> Self {
        (self.operations.load, self.operations.clear) = (LoadOp::DONT_CARE, None);
        self
    }

    /// Its contents are not needed after the pass.
    pub fn discard(mut self) -> Self {
        self.operations.store = StoreOp::DONT_CARE;
        self
    }

    /// The samples of a colour are resolved to this view in the end.
    pub fn resolve(self, view: &'a ImageView) -> Self {
        Self { resolve: Some(view), ..self }
    }

    /// A depth that is only tested against, in `DEPTH_STENCIL_READ_ONLY_OPTIMAL`, so that shaders
    /// may read it too.
    pub fn read_only(mut self) -> Self {
        self.operations.is_read_only = true;
        self
    }
}

/// What dynamic rendering draws to.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct RenderingInfo<'a> {
    colors: &'a [RenderingAttachment<'a>],
    depth: Option<RenderingAttachment<'a>>,
    area: Option<Rect>,
    contents: SubpassContents,
}

impl<'a> RenderingInfo<'a> {
    /// These colours, over as many pixels and layers as all attachments have.
    pub fn new(colors: &'a [RenderingAttachment<'a>]) -> Self {
        Self { colors, depth: None, area: None, contents: SubpassContents::INLINE }
    }

    /// The attachment for depth and stencil.
    pub fn depth(self, depth: RenderingAttachment<'a>) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Only these pixels.
    pub fn area(self, area: Rect) -> Self {
        Self { area: Some(area), ..self }
    }

    /// The pass takes secondary command buffers, and nothing else.
    pub fn secondaries(self) -> Self {
        Self { contents: SubpassContents::SECONDARY_COMMAND_BUFFERS, ..self }
    }
}

impl RenderingAttachment<'_> {
    fn layout(&self) -> ImageLayout {
        match self.operations.is_read_only {
            true => ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL,
            false => Attachment::drawn_layout(self.view.0.format),
        }
    }

    fn described(&self) -> Attachment {
        let (layout, image) = (self.layout(), &self.view.0.image);
        let store =
            if self.operations.is_read_only { StoreOp::STORE } else { self.operations.store };
        let (format, samples) = (self.view.0.format, image.info.samples);
        Attachment {
            format,
            samples,
            load: self.operations.load,
            store,
            initial_layout: layout,
            final_layout: layout,
        }
    }

    fn check(&self) -> Result<()> {
        let (view, is_color) = (self.view, self.view.0.format.aspects() == ImageAspect::COLOR);
        let is_kept_depth = !is_color && self.operations.load == LoadOp::LOAD;
        ensure!(
            !self.operations.is_read_only || is_kept_depth,
            "",
            "only a depth that keeps its contents can be read-only"
        );
        let is_single = |view: &ImageView| view.0.image.info.samples == SampleCount::TYPE_1;
        ensure!(
            self.resolve.is_none_or(|to| is_color
                && !is_single(view)
                && is_single(to)
                && to.0.format == view.0.format),
            "",
            "only a multisampled colour is resolved, and only to one sample of its own format"
        );
        self.views().try_for_each(|view| view.0.image.check_layout(self.layout()))
    }

    fn views(&self) -> impl Iterator<Item = &ImageView> + Clone {
        [Some(self.view), self.resolve].into_iter().flatten()
    }
}

/// A checked [`RenderingInfo`], as the driver takes it.
pub(super) struct RawRendering {
    area: raw::VkRect2D,
    #[cfg_attr(
        not(vk_has = "VK_KHR_dynamic_rendering"),
        expect(dead_code, reason = "a stand-in has them")
    )]
    layers: u32,
    /// The colours, then the depth.
    attachments: SmallVec<[RawAttachment; 2]>,
    /// On a device without dynamic rendering.
    stand_in: Option<(raw::VkRenderPass, raw::VkFramebuffer)>,
}

#[cfg_attr(
    not(vk_has = "VK_KHR_dynamic_rendering"),
    expect(dead_code, reason = "a stand-in has them")
)]
struct RawAttachment {
    view: raw::VkImageView,
    layout: ImageLayout,
    resolve: raw::VkImageView,
    resolve_mode: raw::VkResolveModeFlags,
    operations: Operations,
    clear: VkClearValue,
}

impl RenderingInfo<'_> {
    fn attachments(&self) -> impl Iterator<Item = &RenderingAttachment<'_>> + Clone {
        self.colors.iter().chain(&self.depth)
    }
}

impl CommandBufferRecording<'_> {
    /// Begins a pass, with [`vkCmdBeginRendering`](https://docs.vulkan.org/refpages/latest/refpages/source/vkCmdBeginRendering.html).
    /// On a device without that, a render pass and a framebuffer are made to stand in for it.
    pub fn begin_rendering(&mut self, info: RenderingInfo<'_>) {
        self.0.record("begin_rendering", "vkCmdBeginRendering", Scope::GRAPHICS, |rec| {
            ensure!(!rec.is_secondary(), "", "a secondary command buffer cannot begin a pass");
            let (pass, rendering) = rec.prepare_rendering(&info)?;
            let key = pass.key;
            rec.enter_pass(pass, info.contents)?;
            // SAFETY: it is outside a pass, the attachments are in their layouts, and the contents were checked.
            unsafe { rendering.begin(&rec.context, rec.handle, &key, info.contents) };
            Ok(())
        });
    }

    /// Ends what [`begin_rendering`](Self::begin_rendering) began.
    pub fn end_rendering(&mut self) {
        self.0.record("end_rendering", "vkCmdEndRendering", Scope::IN_PASS, |rec| {
            let is_dynamic = rec.leave_pass()?.is_some_and(|pass| pass.subpass.is_none());
            ensure!(
                is_dynamic && !rec.is_secondary(),
                "None-06161",
                "this command buffer has begun no dynamic rendering"
            );
            // SAFETY: it has begun that kind of pass, in which nothing is open.
            unsafe { RawRendering::end(&rec.context, rec.handle) };
            Ok(())
        });
    }
}

impl Recorder {
    /// Checks the attachments, keeps them, and declares their accesses.
    #[inline]
    pub(super) fn prepare_rendering(
        &mut self,
        info: &RenderingInfo<'_>,
    ) -> Result<(Pass, RawRendering)> {
        let views = info.attachments().flat_map(RenderingAttachment::views).map(|view| &*view.0);
        let ends =
            info.area.map(|area| [0, 1].map(|at| area.offset[at].saturating_add(area.extent[at])));
        let (extent, layers) = common_extent(&self.context, views, ends)?;
        let area = info.area.unwrap_or(extent.into());
        ensure!(!area.is_empty(), "VkRenderingInfo-None-08994", "the area is empty");
        let of = |one: &RenderingAttachment<'_>| (one.view.0.format, one.view.0.image.info.samples);
        let key =
            TargetKey::new(&self.context, info.colors.iter().map(of), info.depth.as_ref().map(of))?;
        let mut rendering = RawRendering {
            area: area.checked()?,
            layers,
            attachments: SmallVec::new(),
            stand_in: None,
        };
        for attachment in info.attachments() {
            attachment.check()?;
            rendering.attachments.push(self.use_attachment(attachment, area, layers)?);
        }
        if !self.context.has_dynamic_rendering {
            rendering.stand_in = Some(self.stand_in(info, extent, layers)?);
        }
        let is_depth_read_only = info.depth.is_some_and(|one| one.operations.is_read_only);
        Ok((Pass::new(key, area, is_depth_read_only), rendering))
    }

    fn use_attachment(
        &mut self,
        attachment: &RenderingAttachment<'_>,
        area: Rect,
        layers: u32,
    ) -> Result<RawAttachment> {
        let (RenderingAttachment { view, resolve, operations }, layout) =
            (*attachment, attachment.layout());
        let access = match layout {
            ImageLayout::COLOR_ATTACHMENT_OPTIMAL => {
                Access::write(PipelineStage2::COLOR_ATTACHMENT_OUTPUT)
            }
            // The render pass that stands in stores even a read-only depth, and that counts as a write.
            _ if operations.is_read_only && self.context.has_dynamic_rendering => {
                Access::read(Stages::TESTS)
            }
            _ => Access::write(Stages::TESTS),
        };
        for (view, is_replaced) in attachment.views().zip([operations.load != LoadOp::LOAD, true]) {
            let [width, height, _] = view.extent();
            let is_whole =
                area == [width, height].into() && view.0.selection.layers.len() == layers as usize;
            self.check_image(&view.0.image)?;
            self.keep(view.id(), &view.0);
            let access = ImageAccess { access, layout, discards: is_replaced && is_whole };
            self.access_image(&view.0.image, &view.0.selection, access, "pRenderingInfo-09592")?;
        }
        let resolve_mode = match (resolve, view.0.texels.numeric) {
            (None, _) => raw::VkResolveModeFlags::NONE,
            (_, crate::safe::resource::Numeric::Float) => raw::VkResolveModeFlags::AVERAGE,
            _ => raw::VkResolveModeFlags::SAMPLE_ZERO,
        };
        let clear = operations.clear.map_or(Ok(VkClearValue::default()), |value| {
            value.for_format(&self.context, view.0.format)
        })?;
        Ok(RawAttachment {
            view: view.raw(),
            layout,
            resolve: resolve.map(ImageView::raw).unwrap_or_default(),
            resolve_mode,
            operations,
            clear,
        })
    }

    /// Makes and keeps a render pass and a framebuffer for attachments that were checked.
    #[inline(never)]
    fn stand_in(
        &mut self,
        info: &RenderingInfo<'_>,
        extent: [u32; 2],
        layers: u32,
    ) -> Result<(raw::VkRenderPass, raw::VkFramebuffer)> {
        let colors: SmallVec<[_; 8]> =
            info.colors.iter().map(|one| (one.described(), one.resolve.is_some())).collect();
        let pass = RenderPass::stand_in(
            &self.context,
            &colors,
            info.depth.as_ref().map(RenderingAttachment::described),
        )?;
        let resolved = info.colors.iter().filter_map(|one| one.resolve);
        let views: SmallVec<[_; 8]> =
            info.attachments().map(|one| one.view).chain(resolved).collect();
        // SAFETY: the pass was made for these views, whose layouts have shown their usage, and they have the size.
        let framebuffer = Arc::new(unsafe { Owned::framebuffer(&pass, &views, extent, layers) }?);
        Ok((self.keep(pass.id, &pass).handle, self.keep(framebuffer.id, &framebuffer).handle))
    }
}

impl RawRendering {
    /// Null unless a render pass stands in.
    pub fn stand_in_pass(&self) -> raw::VkRenderPass {
        self.stand_in.map(|(pass, _)| pass).unwrap_or_default()
    }

    /// # Safety
    ///
    /// `to` is a primary command buffer of the recording that has prepared it, and is outside a render pass. The key
    /// is the one that came with it, the attachments are in their layouts, and the contents are valid.
    #[inline]
    #[cfg_attr(
        not(vk_has = "VK_KHR_dynamic_rendering"),
        expect(unused_variables, reason = "only a stand-in begins")
    )]
    pub unsafe fn begin(
        &self,
        context: &Context,
        to: VkCommandBuffer,
        key: &TargetKey,
        contents: SubpassContents,
    ) {
        if let Some((pass, framebuffer)) = self.stand_in {
            let values: SmallVec<[_; 9]> = self.attachments.iter().map(|one| one.clear).collect();
            let begin = VkRenderPassBeginInfo {
                renderPass: pass,
                framebuffer,
                renderArea: self.area,
                clearValueCount: values.len() as u32,
                pClearValues: values.as_ptr(),
                ..Default::default()
            };
            // SAFETY: the pass and the framebuffer were made for the attachments, and the caller vouches for the rest.
            return unsafe { context.table.vkCmdBeginRenderPass(to, &begin, contents) };
        }
        #[cfg(vk_has = "VK_KHR_dynamic_rendering")]
        {
            let mut all: SmallVec<[_; 9]> = SmallVec::new();
            for one in &self.attachments {
                all.push(raw::VkRenderingAttachmentInfoKHR {
                    imageView: one.view,
                    imageLayout: one.layout,
                    resolveMode: one.resolve_mode,
                    resolveImageView: one.resolve,
                    resolveImageLayout: one.layout,
                    loadOp: one.operations.load,
                    storeOp: if one.operations.is_read_only {
                        StoreOp::NONE
                    } else {
                        one.operations.store
                    },
                    clearValue: one.clear,
                    ..Default::default()
                });
            }
            let colors = key.colors().len();
            let with = |aspect| {
                all.get(colors)
                    .filter(|_| key.depth.aspects().contains(aspect))
                    .map_or(std::ptr::null(), std::ptr::from_ref)
            };
            let info = raw::VkRenderingInfoKHR {
                flags: match contents {
                    SubpassContents::INLINE => Default::default(),
                    _ => raw::VkRenderingFlagsKHR::CONTENTS_SECONDARY_COMMAND_BUFFERS,
                },
                renderArea: self.area,
                layerCount: self.layers,
                colorAttachmentCount: colors as u32,
                pColorAttachments: all.as_ptr(),
                pDepthAttachment: with(ImageAspect::DEPTH),
                pStencilAttachment: with(ImageAspect::STENCIL),
                ..Default::default()
            };
            // SAFETY: nothing stands in, so the feature is on. Each attachment was checked, and is kept.
            unsafe { context.table.vkCmdBeginRenderingKHR(to, &info) };
        }
    }

    /// # Safety
    ///
    /// `to` is in a pass that [`begin`](Self::begin) began, in which no query is active.
    #[inline]
    pub unsafe fn end(context: &Context, to: VkCommandBuffer) {
        #[cfg(vk_has = "VK_KHR_dynamic_rendering")]
        if context.has_dynamic_rendering {
            // SAFETY: the caller vouches that it has begun dynamic rendering.
            return unsafe { context.table.vkCmdEndRenderingKHR(to) };
        }
        // SAFETY: the caller vouches that it has begun a stand-in, which has one subpass.
        unsafe { context.table.vkCmdEndRenderPass(to) }
    }
}
