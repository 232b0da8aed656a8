//! The images of a render pass.

use std::ptr;
use std::sync::Arc;

use super::RenderPass;
use crate::raw::{VkFramebuffer, VkFramebufferCreateInfo, VkRenderPass};
use crate::safe::context::{Context, Owned};
use crate::safe::error::call;
use crate::safe::resource::ViewInner;
use crate::safe::{ImageView, Result};

/// A view for each attachment of a render pass. It keeps them alive. A clone is another handle to
/// the same framebuffer.
#[derive(Clone)]
pub struct Framebuffer(pub(crate) Arc<FramebufferInner>);

wrapper!(Framebuffer, VkFramebuffer);

pub(crate) struct FramebufferInner {
    pub owned: Owned<VkFramebuffer>,
    pub pass: RenderPass,
    pub views: Vec<ImageView>,
    extent: [u32; 2],
}

impl Framebuffer {
    /// A framebuffer with as many pixels and layers as all its views have.
    ///
    /// # Errors
    ///
    /// There is no view, a view does not fit its attachment, two overlap, or the driver failed.
    pub fn new(pass: &RenderPass, views: &[&ImageView]) -> Result<Self> {
        call("Framebuffer::new", || Self::create(pass, views, None))
    }

    /// As [`new`](Self::new), with only this many pixels. A pass with no attachments needs it.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), or a view is smaller.
    pub fn with_extent(pass: &RenderPass, views: &[&ImageView], extent: [u32; 2]) -> Result<Self> {
        call("Framebuffer::with_extent", || Self::create(pass, views, Some(extent)))
    }

    fn create(pass: &RenderPass, views: &[&ImageView], asked: Option<[u32; 2]>) -> Result<Self> {
        let (context, attachments) = (&pass.0.owned.context, &pass.0.attachments);
        ensure!(
            views.len() == attachments.len(),
            "VkFramebufferCreateInfo-attachmentCount-00876",
            "there are {} views, but the pass has {} attachments",
            views.len(),
            attachments.len()
        );
        let (extent, layers) = common_extent(context, views.iter().map(|view| &*view.0), asked)?;
        for (at, (view, attachment)) in views.iter().zip(attachments).enumerate() {
            let (own, wanted) = (
                (view.0.format, view.0.image.info.samples),
                (attachment.format, attachment.samples),
            );
            ensure!(
                own == wanted,
                "VkFramebufferCreateInfo-pAttachments-00880",
                "{} has the format and the samples {own:?}, but attachment {at} has {wanted:?}",
                view.0.owned
            );
        }
        for one in pass.0.steps.iter().flat_map(|step| &step.uses) {
            views[one.attachment].0.image.check_usage("the pass", one.usage, "")?;
        }
        // SAFETY: each view was checked against its attachment and the size.
        let owned = unsafe { Owned::framebuffer(&pass.0.owned, views, extent, layers) }?;
        let views = views.iter().copied().cloned().collect();
        Ok(Self(Arc::new(FramebufferInner { owned, pass: pass.clone(), views, extent })))
    }

    /// Its width and height.
    pub fn extent(&self) -> [u32; 2] {
        self.0.extent
    }

    /// The pass that it was made for.
    pub fn render_pass(&self) -> &RenderPass {
        &self.0.pass
    }
}

impl Owned<VkFramebuffer> {
    /// # Safety
    ///
    /// The views suit the attachments of the pass, and have this size and these layers.
    pub(crate) unsafe fn framebuffer(
        pass: &Owned<VkRenderPass>,
        views: &[&ImageView],
        [width, height]: [u32; 2],
        layers: u32,
    ) -> Result<Self> {
        let handles: Vec<_> = views.iter().map(|view| view.raw()).collect();
        let info = VkFramebufferCreateInfo {
            renderPass: pass.handle,
            attachmentCount: handles.len() as u32,
            pAttachments: handles.as_ptr(),
            width,
            height,
            layers,
            ..Default::default()
        };
        // SAFETY: the caller vouches for the views.
        unsafe {
            Self::create(&pass.context, "vkCreateFramebuffer", |table, device, framebuffer| {
                table.vkCreateFramebuffer(device, &info, ptr::null(), framebuffer)
            })
        }
    }
}

/// Checks that a pass can draw to all these views at once, and returns its size and its layers.
pub(crate) fn common_extent<'a>(
    context: &Context,
    views: impl Iterator<Item = &'a ViewInner> + Clone,
    asked: Option<[u32; 2]>,
) -> Result<([u32; 2], u32)> {
    let limits = &context.limits;
    let (mut room, mut layers) = ([limits.maxFramebufferWidth, limits.maxFramebufferHeight], None);
    for (at, view) in views.clone().enumerate() {
        view.owned.belongs_to(context)?;
        view.check_attachable()?;
        let is_alone = views.clone().take(at).all(|earlier| !earlier.overlaps(view));
        ensure!(is_alone, "", "{} shows texels of another attachment", view.owned);
        room = [0, 1].map(|axis| room[axis].min(view.extent()[axis]));
        layers = Some(
            layers.unwrap_or(limits.maxFramebufferLayers).min(view.selection.layers.len() as u32),
        );
    }
    ensure!(asked.is_some() || layers.is_some(), "", "there is no attachment to give the size");
    let extent = asked.unwrap_or(room);
    ensure!(
        (0..2).all(|axis| (1..=room[axis]).contains(&extent[axis])),
        "",
        "the size is {extent:?}, but must not be empty, and the attachments have room for {room:?}"
    );
    Ok((extent, layers.unwrap_or(1)))
}
