//! What a pipeline draws to.

use std::fmt;
use std::sync::Arc;

use super::{Attachment, RenderPass};
use crate::raw::{self, VkImageFormatProperties};
use crate::safe::command_memory::RawTarget;
use crate::safe::context::{CompatibilityId, Context};
use crate::safe::resource::checked_format;
use crate::safe::{
    Format, FormatFeatures, ImageAspect, ImageType, ImageUsage, Result, SampleCount,
};

/// No device has more.
const MAX_COLORS: usize = 8;

/// What a pipeline or a secondary command buffer is made for: a subpass, or the formats of dynamic
/// rendering. A `&RenderPass` converts into its first subpass.
#[derive(Debug, Clone)]
#[must_use]
pub struct RenderTarget(pub(crate) Target);

#[derive(Debug, Clone)]
pub(crate) enum Target {
    Subpass(RenderPass, u32),
    Dynamic(Vec<Format>, Option<Format>, SampleCount),
}

impl RenderTarget {
    /// Attachments of these formats, for [`begin_rendering`](crate::safe::CommandBufferRecording::begin_rendering).
    /// It works on any device.
    pub fn dynamic(colors: &[Format], depth: Option<Format>, samples: SampleCount) -> Self {
        Self(Target::Dynamic(colors.to_vec(), depth, samples))
    }

    pub(crate) fn subpass(&self) -> Option<(&RenderPass, u32)> {
        match &self.0 {
            Target::Subpass(pass, index) => Some((pass, *index)),
            Target::Dynamic(..) => None,
        }
    }

    /// `key` is its own.
    pub(crate) fn raw_subpass(
        &self,
        context: &Arc<Context>,
        key: &TargetKey,
    ) -> Result<RawSubpass> {
        match self.subpass() {
            Some((pass, index)) => {
                Ok(RawSubpass { handle: pass.raw(), index, owner: Some(pass.0.clone()) })
            }
            None => key.stand_in(context),
        }
    }

    pub(crate) fn checked(&self, context: &Context) -> Result<TargetKey> {
        match &self.0 {
            Target::Subpass(pass, index) => {
                pass.0.owned.belongs_to(context)?;
                match pass.0.steps.get(*index as usize) {
                    Some(step) => Ok(step.key),
                    None => refuse!(
                        "VkGraphicsPipelineCreateInfo-renderPass-06046",
                        "the subpass is {index}, but {} has {}",
                        pass.0.owned,
                        pass.0.steps.len()
                    ),
                }
            }
            Target::Dynamic(colors, depth, samples) => {
                for &format in colors.iter().chain(depth) {
                    check_format(context, format, *samples)?;
                }
                let with_samples = |format: &Format| (*format, *samples);
                let depth = depth.as_ref().map(with_samples);
                let key = TargetKey::new(context, colors.iter().map(with_samples), depth)?;
                ensure!(
                    key.samples == *samples,
                    "",
                    "there is no attachment, so there must be one sample"
                );
                Ok(key)
            }
        }
    }
}

impl From<&RenderPass> for RenderTarget {
    fn from(pass: &RenderPass) -> Self {
        pass.subpass(0)
    }
}

/// The render pass and the subpass that Vulkan is told of. The handle is null for dynamic rendering.
#[derive(Default)]
pub(crate) struct RawSubpass {
    pub handle: raw::VkRenderPass,
    pub index: u32,
    /// Keeps the handle alive.
    pub owner: Option<Arc<dyn Send + Sync>>,
}

/// A pipeline fits a pass if their keys are equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TargetKey {
    /// What makes render passes compatible, and the subpass. `None` for dynamic rendering.
    pub subpass: Option<(CompatibilityId, u32)>,
    /// Those after the last are `UNDEFINED`.
    colors: [Format; MAX_COLORS],
    /// Or `UNDEFINED`.
    pub depth: Format,
    pub samples: SampleCount,
}

impl TargetKey {
    /// Each attachment is given as a format that was checked, and its samples.
    pub fn new(
        context: &Context,
        colors: impl ExactSizeIterator<Item = (Format, SampleCount)>,
        depth: Option<(Format, SampleCount)>,
    ) -> Result<Self> {
        let (count, most) =
            (colors.len(), MAX_COLORS.min(context.limits.maxColorAttachments as usize));
        ensure!(count <= most, "", "there are {count} colours, but maxColorAttachments is {most}");
        let none = Format::UNDEFINED;
        let mut key =
            Self { subpass: None, colors: [none; _], depth: none, samples: SampleCount::TYPE_1 };
        for (at, (format, samples)) in colors.chain(depth).enumerate() {
            ensure!(
                (format.aspects() == ImageAspect::COLOR) == (at < count),
                "",
                "{format:?} is given for {}",
                if at < count { "colour" } else { "depth" }
            );
            ensure!(
                at == 0 || samples == key.samples,
                "",
                "the attachments have {:?} and {samples:?} samples",
                key.samples
            );
            key.samples = samples;
            *(if at < count { &mut key.colors[at] } else { &mut key.depth }) = format;
        }
        Ok(key)
    }

    /// The subpass that stands in for this dynamic rendering, if the device needs one.
    pub fn stand_in(&self, context: &Arc<Context>) -> Result<RawSubpass> {
        if context.has_dynamic_rendering {
            return Ok(RawSubpass::default());
        }
        let of = |format| Attachment::new(format).samples(self.samples);
        let colors: Vec<_> = self.colors().iter().map(|&format| (of(format), false)).collect();
        let depth = (self.depth != Format::UNDEFINED).then(|| of(self.depth));
        RenderPass::stand_in(context, &colors, depth).map(|pass| RawSubpass {
            handle: pass.handle,
            index: 0,
            owner: Some(pass),
        })
    }

    /// What a secondary command buffer is begun with.
    pub fn raw(&self, render_pass: raw::VkRenderPass, subpass: u32) -> RawTarget<'_> {
        let [depth, stencil] =
            [ImageAspect::DEPTH, ImageAspect::STENCIL].map(|aspect| self.format_of(aspect));
        RawTarget {
            render_pass,
            subpass,
            colors: self.colors(),
            depth,
            stencil,
            samples: self.samples,
        }
    }

    pub fn colors(&self) -> &[Format] {
        &self.colors[..self.colors.iter().take_while(|&&one| one != Format::UNDEFINED).count()]
    }

    /// The depth format if it has this aspect, and else `UNDEFINED`.
    pub fn format_of(&self, aspect: ImageAspect) -> Format {
        if self.depth.aspects().contains(aspect) { self.depth } else { Format::UNDEFINED }
    }
}

impl fmt::Display for TargetKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.subpass {
            Some((_, index)) => write!(f, "subpass {index} of a render pass")?,
            None => write!(f, "dynamic rendering")?,
        }
        let Self { depth, samples, .. } = self;
        write!(
            f,
            " with the colours {:?}, the depth {depth:?} and {samples:?} samples",
            self.colors()
        )
    }
}

/// The device can draw to this format, with this many samples.
pub(super) fn check_format(context: &Context, format: Format, samples: SampleCount) -> Result<()> {
    checked_format(context, format, "VkAttachmentDescription-format-parameter")?;
    let (feature, usage) = match format.aspects() {
        ImageAspect::COLOR => (FormatFeatures::COLOR_ATTACHMENT, ImageUsage::COLOR_ATTACHMENT),
        _ => (FormatFeatures::DEPTH_STENCIL_ATTACHMENT, ImageUsage::DEPTH_STENCIL_ATTACHMENT),
    };
    ensure!(
        context.format_features(format).contains(feature),
        "",
        "the device cannot draw to {format:?}"
    );
    let (physical, mut limits) = (&context.physical, VkImageFormatProperties::default());
    // SAFETY: the format is enabled, and the other arguments are of Vulkan 1.0.
    let result = unsafe {
        physical.dispatch().vkGetPhysicalDeviceImageFormatProperties(
            physical.raw(),
            format,
            ImageType::TYPE_2D,
            raw::VkImageTiling::OPTIMAL,
            usage,
            Default::default(),
            &mut limits,
        )
    };
    if result != raw::VK_ERROR_FORMAT_NOT_SUPPORTED {
        context.check("vkGetPhysicalDeviceImageFormatProperties", result)?;
    }
    ensure!(
        samples.0.count_ones() == 1 && limits.sampleCounts.contains(samples),
        "VkAttachmentDescription-samples-08745",
        "samples is {samples:?}, but {format:?} can have one of {:?}",
        limits.sampleCounts
    );
    Ok(())
}
