//! The description of an image, and whether a device can create it.

use crate::raw::tables::FormatRow;
use crate::raw::{self, VkExtent3D, VkImageCreateFlags, VkImageFormatProperties, VkImageTiling};
use crate::safe::context::Context;
use crate::safe::{
    Error, Feature, Format, ImageType, ImageUsage as Usage, Result, SampleCount, check,
};

const ATTACHMENTS: Usage =
    Usage::COLOR_ATTACHMENT.union(Usage::DEPTH_STENCIL_ATTACHMENT).union(Usage::INPUT_ATTACHMENT);
pub(super) const TRANSFERS: Usage = Usage::TRANSFER_SRC.union(Usage::TRANSFER_DST);
/// The usages that a view can have.
pub(super) const VIEWED: Usage = ATTACHMENTS.union(Usage::SAMPLED).union(Usage::STORAGE);
/// The usages whose rules the library checks.
pub(super) const CHECKED: Usage = VIEWED.union(TRANSFERS).union(Usage::TRANSIENT_ATTACHMENT);

/// What to create an [`Image`](super::Image) with. It has optimal tiling, and unless told
/// otherwise one mip level, one layer and one sample.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct ImageCreateInfo {
    pub(crate) image_type: ImageType,
    pub(crate) format: Format,
    pub(crate) extent: [u32; 3],
    pub(crate) usage: Usage,
    pub(crate) mip_levels: u32,
    pub(crate) array_layers: u32,
    pub(crate) samples: SampleCount,
    pub(crate) flags: VkImageCreateFlags,
    pub(crate) only_family: Option<u32>,
}

impl ImageCreateInfo {
    /// A row of texels.
    pub const fn new_1d(format: Format, width: u32, usage: Usage) -> Self {
        Self { image_type: ImageType::TYPE_1D, ..Self::new_3d(format, [width, 1, 1], usage) }
    }

    /// A picture.
    pub const fn new_2d(format: Format, [width, height]: [u32; 2], usage: Usage) -> Self {
        Self { image_type: ImageType::TYPE_2D, ..Self::new_3d(format, [width, height, 1], usage) }
    }

    /// A volume.
    pub const fn new_3d(format: Format, extent: [u32; 3], usage: Usage) -> Self {
        Self {
            image_type: ImageType::TYPE_3D,
            format,
            extent,
            usage,
            mip_levels: 1,
            array_layers: 1,
            samples: SampleCount::TYPE_1,
            flags: VkImageCreateFlags::empty(),
            only_family: None,
        }
    }

    /// Six square layers that can be viewed as a cube. An array of cubes has six for each.
    pub const fn new_cube(format: Format, side: u32, usage: Usage) -> Self {
        let square = Self::new_2d(format, [side, side], usage);
        Self { array_layers: 6, flags: VkImageCreateFlags::CUBE_COMPATIBLE, ..square }
    }

    /// This many mip levels.
    pub const fn mip_levels(self, mip_levels: u32) -> Self {
        Self { mip_levels, ..self }
    }

    /// Every mip level, down to one texel.
    pub const fn all_mip_levels(self) -> Self {
        let [width, height, depth] = self.extent;
        self.mip_levels((width | height | depth | 1).ilog2() + 1)
    }

    /// This many layers.
    pub const fn array_layers(self, array_layers: u32) -> Self {
        Self { array_layers, ..self }
    }

    /// This many samples for each texel, such as `SampleCount::TYPE_4`.
    pub const fn samples(self, samples: SampleCount) -> Self {
        Self { samples, ..self }
    }

    /// Its views may have another format of the same class, such as the sRGB twin.
    pub const fn mutable_format(self) -> Self {
        Self { flags: self.flags.union(VkImageCreateFlags::MUTABLE_FORMAT), ..self }
    }

    /// Only queues of this family may use it. On a device with queues in several families, some
    /// drivers compress a render target only then.
    pub const fn exclusive_to(self, family: u32) -> Self {
        Self { only_family: Some(family), ..self }
    }

    /// Checks all but the rules of a usage beyond [`CHECKED`].
    pub(super) fn check(&self, context: &Context) -> Result<&'static FormatRow> {
        let Self { format, extent, usage, mip_levels, array_layers: layers, .. } = *self;
        let row = checked_format(context, format, "VkImageCreateInfo-format-parameter")?;
        ensure!(
            !extent.contains(&0),
            "VkImageCreateInfo-extent-00944",
            "the extent is {extent:?}, but no side may be 0"
        );
        let most = self.all_mip_levels().mip_levels;
        ensure!(
            (1..=most).contains(&mip_levels),
            "VkImageCreateInfo-mipLevels-00958",
            "mip_levels is {mip_levels}, but an extent of {extent:?} has 1 to {most}"
        );
        ensure!(layers > 0, "VkImageCreateInfo-arrayLayers-00948", "array_layers is 0");
        ensure!(
            layers == 1 || self.image_type != ImageType::TYPE_3D,
            "VkImageCreateInfo-imageType-00961",
            "array_layers is {layers}, but a 3D image has 1"
        );
        ensure!(
            layers >= 6 || !self.is_cube(),
            "VkImageCreateInfo-flags-08866",
            "array_layers is {layers}, but a cube needs 6"
        );
        ensure!(
            !row.needs_powers_of_two || extent.iter().all(|side| side.is_power_of_two()),
            "VkImageCreateInfo-format-09583",
            "the extent is {extent:?}, but {format:?} needs powers of two"
        );
        if let Some(family) = self.only_family {
            ensure!(
                context.families.contains(&family),
                "",
                "the device has no queue of family {family}"
            );
        }
        self.check_usage(context)?;
        self.check_samples(context)?;
        self.check_support(context, usage)?;
        Ok(row)
    }

    pub(super) fn is_cube(&self) -> bool {
        self.flags.contains(VkImageCreateFlags::CUBE_COMPATIBLE)
    }

    fn check_usage(&self, context: &Context) -> Result<()> {
        let (usage, [width, height, _]) = (self.usage, self.extent);
        ensure!(!usage.is_empty(), "", "usage is empty");
        check::known_bits(&context.enabled, "usage", usage, "VkImageCreateInfo-usage-parameter")?;
        ensure!(
            !usage.contains(Usage::TRANSIENT_ATTACHMENT)
                || (usage.intersects(ATTACHMENTS)
                    && (ATTACHMENTS | Usage::TRANSIENT_ATTACHMENT).contains(usage)),
            "VkImageCreateInfo-usage-00963",
            "usage is {usage:?}, but a transient image must be an attachment and nothing else"
        );
        let most = [context.limits.maxFramebufferWidth, context.limits.maxFramebufferHeight];
        ensure!(
            !usage.intersects(ATTACHMENTS) || (width <= most[0] && height <= most[1]),
            "VkImageCreateInfo-usage-00964",
            "the extent is {:?}, but an attachment has at most {most:?}",
            self.extent
        );
        Ok(())
    }

    fn check_samples(&self, context: &Context) -> Result<()> {
        let samples = self.samples;
        if samples == SampleCount::TYPE_1 {
            return Ok(());
        }
        ensure!(
            samples.0.is_power_of_two(),
            "VkImageCreateInfo-samples-parameter",
            "samples is {samples:?}, but must be one count"
        );
        ensure!(
            self.image_type == ImageType::TYPE_2D && !self.is_cube() && self.mip_levels == 1,
            "VkImageCreateInfo-samples-02257",
            "samples is {samples:?}, which needs a 2D image that is no cube and has one mip level"
        );
        if self.usage.contains(Usage::STORAGE) {
            let what = "a multisampled storage image";
            context.require(
                Feature::SHADER_STORAGE_IMAGE_MULTISAMPLE,
                what,
                "VkImageCreateInfo-usage-00968",
            )?;
        }
        if self.array_layers > 1 {
            let rule = "VkImageCreateInfo-multisampleArrayImage-04460";
            context.require_portable(
                Feature::MULTISAMPLE_ARRAY_IMAGE,
                "a multisampled array",
                rule,
            )?;
        }
        Ok(())
    }

    /// The library checks all rules of its usage.
    pub(super) fn check_usage_is_known(&self) -> Result<()> {
        let unchecked = self.usage & !CHECKED;
        ensure!(
            unchecked.is_empty(),
            "",
            "usage has {unchecked:?}, whose rules the library does not check: use Image::with_chain"
        );
        Ok(())
    }

    /// The device has such an image, and the library checks all rules of its usage.
    pub(crate) fn check_safe(&self, context: &Context) -> Result<()> {
        self.check_usage_is_known().and_then(|()| self.check(context)).map(drop)
    }

    /// Asks the driver whether it can create the image with this usage.
    pub(super) fn check_support(&self, context: &Context, usage: Usage) -> Result<()> {
        let Self { image_type, format, flags, .. } = *self;
        let mut most = VkImageFormatProperties::default();
        // SAFETY: the format and the usage are enabled ones, and the type and the flags are ours.
        let result = unsafe {
            let (physical, tiling) = (&context.physical, VkImageTiling::OPTIMAL);
            let table = physical.dispatch();
            table.vkGetPhysicalDeviceImageFormatProperties(
                physical.raw(),
                format,
                image_type,
                tiling,
                usage,
                flags,
                &mut most,
            )
        };
        let is_supported = result != raw::VK_ERROR_FORMAT_NOT_SUPPORTED;
        if is_supported {
            context.check("vkGetPhysicalDeviceImageFormatProperties", result)?;
        }
        self.check_within(usage, is_supported.then_some(most))
    }

    /// `most` is what the driver allows an image of its kind with this usage, if it allows one.
    pub(crate) fn check_within(
        &self,
        usage: Usage,
        most: Option<VkImageFormatProperties>,
    ) -> Result<()> {
        let Self { image_type, format, extent, mip_levels, array_layers, samples, .. } = *self;
        let unsupported = |what: String| Err(Error::Unsupported([what].into()));
        let kind = format_args!("a {image_type:?} image of {format:?} for {usage:?}");
        let Some(most) = most else { return unsupported(kind.to_string()) };
        let VkExtent3D { width, height, depth } = most.maxExtent;
        let row =
            FormatRow::of(format).map_or((1, [1; 3]), |row| (row.block_size, row.block_extent));
        let blocks = (0..3).map(|axis| u128::from(extent[axis].div_ceil(row.1[axis])));
        // Some drivers overflow, rather than fail, when they work out the size of a huge image.
        let bytes = blocks
            .chain([row.0, array_layers, samples.0].map(u128::from))
            .fold(1, u128::saturating_mul);
        if extent.iter().zip([width, height, depth]).any(|(&side, most)| side > most) {
            unsupported(format!(
                "the extent {extent:?}: {kind} has at most {:?}",
                [width, height, depth]
            ))
        } else if mip_levels > most.maxMipLevels {
            unsupported(format!(
                "{mip_levels} mip levels: {kind} has at most {}",
                most.maxMipLevels
            ))
        } else if array_layers > most.maxArrayLayers {
            unsupported(format!(
                "{array_layers} layers: {kind} has at most {}",
                most.maxArrayLayers
            ))
        } else if !most.sampleCounts.contains(samples) {
            unsupported(format!("{samples:?} samples: {kind} has {:?}", most.sampleCounts))
        } else if bytes > most.maxResourceSize.into() {
            unsupported(format!("{bytes} bytes: {kind} has at most {}", most.maxResourceSize))
        } else {
            Ok(())
        }
    }
}

/// A format that is enabled, and that needs no sampler conversion.
pub(crate) fn checked_format(
    context: &Context,
    format: Format,
    rule: &'static str,
) -> Result<&'static FormatRow> {
    check::known(&context.enabled, "the format", format, rule)?;
    match FormatRow::of(format) {
        Some(row) if !row.is_chroma => Ok(row),
        Some(_) => {
            refuse!("", "the format is {format:?}, but the safe layer has no Y'CbCr conversion")
        }
        None => refuse!(rule, "the format is {format:?}"),
    }
}
