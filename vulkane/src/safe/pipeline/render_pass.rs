//! Render passes.

use std::ptr;
use std::sync::Arc;

use super::subpass::AttachmentUse;
use super::target::Target;
use super::{Attachment, RenderTarget, Subpass, TargetKey};
use crate::raw::{
    self, VK_ATTACHMENT_UNUSED, VK_SUBPASS_EXTERNAL, VkAttachmentReference, VkRenderPass,
    VkSubpassDependency, VkSubpassDescription,
};
use crate::safe::context::{Compatibility, Context, Owned, Stages, Subject};
use crate::safe::error::call;
use crate::safe::{
    AccessFlags as Access, Device, Format, ImageAspect, ImageLayout, LoadOp,
    PipelineStage as Stage, QueueFlags, Result, check,
};

type Side = (Stage, Access);

const WRITES: Access = Access::COLOR_ATTACHMENT_WRITE.union(Access::DEPTH_STENCIL_ATTACHMENT_WRITE);
const READS: Access = Access::COLOR_ATTACHMENT_READ
    .union(Access::DEPTH_STENCIL_ATTACHMENT_READ)
    .union(Access::INPUT_ATTACHMENT_READ);
/// The stages that touch attachments.
const PIXELS: Stage = Stage::EARLY_FRAGMENT_TESTS
    .union(Stage::FRAGMENT_SHADER)
    .union(Stage::LATE_FRAGMENT_TESTS)
    .union(Stage::COLOR_ATTACHMENT_OUTPUT);

/// What to create a [`RenderPass`] with.
///
/// The dependencies follow from it: the attachments wait for all earlier commands, each subpass for
/// the pixels of those before, and all later commands for the attachments.
#[derive(Debug, Clone)]
#[must_use]
pub struct RenderPassCreateInfo<'a> {
    attachments: &'a [Attachment],
    subpasses: &'a [Subpass],
    src: Side,
    dst: Side,
    /// It has no dependencies, since barriers around it order all.
    pub(super) is_stand_in: bool,
}

impl<'a> RenderPassCreateInfo<'a> {
    /// One subpass that draws to all these attachments: the colours in order, and at most one depth.
    pub fn new(attachments: &'a [Attachment]) -> Self {
        Self {
            attachments,
            subpasses: &[],
            src: (Stage::ALL_COMMANDS, Access::MEMORY_WRITE),
            dst: (Stage::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE),
            is_stand_in: false,
        }
    }

    /// These subpasses instead.
    pub fn subpasses(self, subpasses: &'a [Subpass]) -> Self {
        Self { subpasses, ..self }
    }

    /// The attachments wait only for these stages and accesses of earlier commands.
    pub fn src(self, stages: Stage, access: Access) -> Self {
        Self { src: (stages, access), ..self }
    }

    /// Only these stages and accesses of later commands wait for the attachments.
    pub fn dst(self, stages: Stage, access: Access) -> Self {
        Self { dst: (stages, access), ..self }
    }

    fn steps(&self, context: &Context) -> Result<Vec<Step>> {
        let all = self.attachments;
        let mut subpasses = self.subpasses.to_vec();
        if subpasses.is_empty() {
            subpasses.push((0..).zip(all).fold(Subpass::new(), |subpass, (at, one)| {
                if one.format.aspects() == ImageAspect::COLOR {
                    subpass.color(at)
                } else {
                    subpass.depth(at)
                }
            }));
        }
        let step = |subpass: Subpass| {
            let uses = subpass.checked_uses(all)?;
            let (count, most) =
                (subpass.inputs.len(), context.limits.maxPerStageDescriptorInputAttachments);
            ensure!(
                count <= most as usize,
                "VkSubpassDescription-inputAttachmentCount-12293",
                "it has {count} inputs, but maxPerStageDescriptorInputAttachments is {most}"
            );
            let of = |at: u32| (all[at as usize].format, all[at as usize].samples);
            let colors = subpass.colors.iter().map(|color| of(color.0));
            let key = TargetKey::new(context, colors, subpass.depth.map(|depth| of(depth.0)))?;
            Ok(Step { subpass, uses, key })
        };
        let about =
            |at: usize| move |error: crate::safe::Error| error.about(format_args!("subpass {at}"));
        let steps = subpasses.into_iter().enumerate().map(|(at, one)| step(one).map_err(about(at)));
        let steps: Vec<Step> = steps.collect::<Result<_>>()?;
        for (at, attachment) in all.iter().enumerate() {
            let Some(first) = steps.iter().find_map(|step| step.use_of(at)) else {
                refuse!("", "no subpass uses attachment {at}")
            };
            ensure!(
                first.is_written || attachment.load == LoadOp::LOAD,
                "VkRenderPassCreateInfo-pAttachments-00836",
                "attachment {at} is read before it is written, so it must be loaded"
            );
        }
        Ok(steps)
    }

    fn dependencies(&self, steps: &[Step]) -> Vec<VkSubpassDependency> {
        let (before, after) = ((PIXELS, WRITES), (PIXELS, READS | WRITES));
        let between = |from, to, src: Side, dst: Side| VkSubpassDependency {
            srcSubpass: from,
            dstSubpass: to,
            srcStageMask: src.0,
            dstStageMask: dst.0,
            srcAccessMask: src.1,
            dstAccessMask: dst.1,
            dependencyFlags: match from.max(to) {
                VK_SUBPASS_EXTERNAL => Default::default(),
                _ => raw::VkDependencyFlags::BY_REGION,
            },
        };
        let mut all = Vec::new();
        for (at, step) in (0..).zip(steps) {
            let is_shared = |others: &[Step], one: &AttachmentUse| {
                others.iter().any(|other| other.use_of(one.attachment).is_some())
            };
            let (earlier, later) = (&steps[..at as usize], &steps[at as usize + 1..]);
            if step.uses.iter().any(|one| !is_shared(earlier, one)) {
                all.push(between(VK_SUBPASS_EXTERNAL, at, self.src, after));
            }
            for (from, other) in (0..).zip(earlier) {
                let other = std::slice::from_ref(other);
                if from + 1 == at || step.uses.iter().any(|one| is_shared(other, one)) {
                    all.push(between(from, at, before, after));
                }
            }
            if step.uses.iter().any(|one| !is_shared(later, one)) {
                all.push(between(at, VK_SUBPASS_EXTERNAL, before, self.dst));
            }
        }
        all
    }
}

/// Attachments, and the steps that draw to them. A clone is another handle to the same pass.
///
/// Passes that differ only in how attachments are loaded, stored and left are compatible: they take
/// each other's pipelines and framebuffers.
#[derive(Clone)]
pub struct RenderPass(pub(crate) Arc<PassInner>);

wrapper!(RenderPass, VkRenderPass);

pub(crate) struct PassInner {
    pub owned: Owned<VkRenderPass>,
    pub attachments: Vec<Attachment>,
    pub steps: Vec<Step>,
    /// Equal for compatible passes.
    pub compatibility: Compatibility,
    /// Those of the commands before and after it.
    pub outer_stages: Stage,
}

pub(crate) struct Step {
    pub subpass: Subpass,
    pub uses: Vec<AttachmentUse>,
    pub key: TargetKey,
}

impl Step {
    pub fn use_of(&self, attachment: usize) -> Option<&AttachmentUse> {
        self.uses.iter().find(|one| one.attachment == attachment)
    }

    fn reference(&self, attachment: Option<u32>) -> VkAttachmentReference {
        let layout = attachment.and_then(|at| self.use_of(at as usize)).map(|one| one.layout);
        VkAttachmentReference {
            attachment: attachment.unwrap_or(VK_ATTACHMENT_UNUSED),
            layout: layout.unwrap_or_default(),
        }
    }
}

impl RenderPass {
    /// Calls [`vkCreateRenderPass`](crate::raw::DeviceDispatch::vkCreateRenderPass).
    ///
    /// # Errors
    ///
    /// The device cannot draw to an attachment, a subpass does not fit them, or the driver failed.
    pub fn new(device: &Device, info: RenderPassCreateInfo<'_>) -> Result<Self> {
        call("RenderPass::new", || Self::create(device.context(), &info))
    }

    /// A pass that clears one colour attachment, draws to it, and leaves it in `final_layout`.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), or the format has no colour.
    pub fn simple_color(
        device: &Device,
        format: Format,
        final_layout: ImageLayout,
    ) -> Result<Self> {
        Self::simple(
            device,
            Attachment::new(format).final_layout(final_layout),
            Subpass::new().color(0),
        )
    }

    /// As [`simple_color`](Self::simple_color), for a depth attachment.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), or the format has neither depth nor stencil.
    pub fn depth_only(device: &Device, format: Format, final_layout: ImageLayout) -> Result<Self> {
        Self::simple(
            device,
            Attachment::new(format).final_layout(final_layout),
            Subpass::new().depth(0),
        )
    }

    fn simple(device: &Device, attachment: Attachment, subpass: Subpass) -> Result<Self> {
        Self::new(device, RenderPassCreateInfo::new(&[attachment]).subpasses(&[subpass]))
    }

    /// One of its subpasses, to build a pipeline for.
    pub fn subpass(&self, index: u32) -> RenderTarget {
        RenderTarget(Target::Subpass(self.clone(), index))
    }

    pub(crate) fn create(context: &Arc<Context>, info: &RenderPassCreateInfo<'_>) -> Result<Self> {
        let checked = |(at, one): (usize, &Attachment)| {
            one.checked(context).map_err(|error| error.about(format_args!("attachment {at}")))
        };
        let attachments: Vec<_> =
            info.attachments.iter().enumerate().map(checked).collect::<Result<_>>()?;
        let mut steps = info.steps(context)?;
        let stages =
            Stages::of(context, QueueFlags::GRAPHICS | QueueFlags::COMPUTE | QueueFlags::TRANSFER);
        for (side, (its, access)) in [("source", info.src), ("destination", info.dst)] {
            ensure!(!its.is_empty(), "", "there are no {side} stages");
            stages.check(side, its.into(), access.into())?;
        }

        let lists = |(at, step): (usize, &Step)| {
            let Subpass { colors, depth, inputs } = &step.subpass;
            let is_in = |others: &[Step], one| others.iter().any(|step| step.use_of(one).is_some());
            let is_preserved = |&one: &usize| {
                step.use_of(one).is_none() && is_in(&steps[..at], one) && is_in(&steps[at..], one)
            };
            let references: [Vec<VkAttachmentReference>; 4] = [
                inputs.iter().map(|&one| step.reference(Some(one))).collect(),
                colors.iter().map(|one| step.reference(Some(one.0))).collect(),
                colors.iter().map(|one| step.reference(one.1)).collect(),
                vec![step.reference(depth.map(|one| one.0))],
            ];
            (
                references,
                (0..attachments.len()).filter(is_preserved).map(|one| one as u32).collect(),
            )
        };
        let lists: Vec<(_, Vec<u32>)> = steps.iter().enumerate().map(lists).collect();
        let subpasses: Vec<_> = (lists.iter())
            .map(|([inputs, colors, resolves, depth], preserved)| VkSubpassDescription {
                pipelineBindPoint: raw::VkPipelineBindPoint::GRAPHICS,
                inputAttachmentCount: inputs.len() as u32,
                pInputAttachments: inputs.as_ptr(),
                colorAttachmentCount: colors.len() as u32,
                pColorAttachments: colors.as_ptr(),
                pResolveAttachments: if_used(resolves),
                pDepthStencilAttachment: if_used(depth),
                preserveAttachmentCount: preserved.len() as u32,
                pPreserveAttachments: preserved.as_ptr(),
                ..Default::default()
            })
            .collect();
        let dependencies = if info.is_stand_in { Vec::new() } else { info.dependencies(&steps) };
        let create_info = raw::VkRenderPassCreateInfo {
            attachmentCount: check::count("attachments", &attachments)?,
            pAttachments: attachments.as_ptr(),
            subpassCount: check::count("subpasses", &subpasses)?,
            pSubpasses: subpasses.as_ptr(),
            dependencyCount: check::count("dependencies", &dependencies)?,
            pDependencies: dependencies.as_ptr(),
            ..Default::default()
        };
        // SAFETY: the attachments and the subpasses were checked, and the rest follows from them.
        let owned = unsafe {
            Owned::create(context, "vkCreateRenderPass", |table, device, pass| {
                table.vkCreateRenderPass(device, &create_info, ptr::null(), pass)
            })
        }?;

        let formats: Vec<_> =
            info.attachments.iter().map(|one| (one.format, one.samples)).collect();
        let named = steps
            .iter()
            .map(|step| &step.subpass)
            .map(|one| (&one.colors, one.depth.map(|it| it.0), &one.inputs));
        let compatibility = context
            .compatibilities
            .of(Subject::RenderPass, &(formats, named.collect::<Vec<_>>(), info.src, info.dst));
        (0..)
            .zip(&mut steps)
            .for_each(|(at, step)| step.key.subpass = Some((compatibility.id(), at)));
        let (attachments, outer_stages) = (info.attachments.to_vec(), info.src.0 | info.dst.0);
        Ok(Self(Arc::new(PassInner { owned, attachments, steps, compatibility, outer_stages })))
    }
}

fn if_used(references: &[VkAttachmentReference]) -> *const VkAttachmentReference {
    let is_used = references.iter().any(|one| one.attachment != VK_ATTACHMENT_UNUSED);
    if is_used { references.as_ptr() } else { ptr::null() }
}
