//! What a shader may do with the texels of a view.

use super::Numeric;
use crate::raw::tables::FormatRow;
use crate::safe::context::Context;
use crate::safe::{Format, FormatFeatures, ImageAspect};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Texels {
    pub format: Format,
    pub numeric: Numeric,
    pub is_64_bit: bool,
    /// How many a shader must give to write a texel.
    pub components: usize,
    pub has_atomics: bool,
    pub can_blend: bool,
    pub can_compare: bool,
    /// Whether a shader that names no format can read them, and write them, as storage.
    pub without_format: [bool; 2],
}

impl Texels {
    pub fn of_image(context: &Context, format: Format, aspects: ImageAspect) -> Self {
        let features = context.format_features(format);
        let mut texels = Self::new(context, format, features, false);
        if aspects == ImageAspect::STENCIL {
            (texels.numeric, texels.can_blend, texels.can_compare) =
                (Numeric::Unsigned, false, false);
        }
        texels
    }

    pub fn of_buffer(context: &Context, format: Format) -> Self {
        Self::new(context, format, context.physical.format_properties(format).bufferFeatures, true)
    }

    fn new(context: &Context, format: Format, features: FormatFeatures, is_buffer: bool) -> Self {
        let has_depth = format.aspects().contains(ImageAspect::DEPTH);
        // An older device has a feature for each, which the module was checked against.
        let [reads, writes, compares] =
            later_features(context, format, is_buffer).unwrap_or([true, true, has_depth]);
        let atomics =
            FormatFeatures::STORAGE_IMAGE_ATOMIC | FormatFeatures::STORAGE_TEXEL_BUFFER_ATOMIC;
        Self {
            format,
            numeric: FormatRow::of(format).map_or(Numeric::Float, FormatRow::numeric_type),
            components: FormatRow::of(format).map_or(0, FormatRow::written_components),
            is_64_bit: format.component_bits().first() == Some(&64),
            has_atomics: features.intersects(atomics),
            can_blend: features.contains(FormatFeatures::SAMPLED_IMAGE_FILTER_LINEAR),
            can_compare: compares,
            without_format: [reads, writes],
        }
    }
}

#[cfg(vk_has = "VK_KHR_format_feature_flags2")]
fn later_features(context: &Context, format: Format, is_buffer: bool) -> Option<[bool; 3]> {
    use crate::raw::{self, Chain, VkFormatFeatureFlags2KHR as Flags};
    context.enabled.meets("VK_VERSION_1_3,VK_KHR_format_feature_flags2").then(|| {
        let mut later = raw::VkFormatProperties3KHR::default();
        let pnext = Chain::<raw::VkFormatProperties2>::new().with(&mut later).head();
        let mut all = raw::VkFormatProperties2 { pNext: pnext, ..Default::default() };
        let physical = &context.physical;
        // SAFETY: the struct is enabled, and so is the command, which it depends on.
        unsafe {
            physical.dispatch().vkGetPhysicalDeviceFormatProperties2(
                physical.raw(),
                format,
                &mut all,
            )
        };
        let flags = if is_buffer { later.bufferFeatures } else { later.optimalTilingFeatures };
        [
            Flags::STORAGE_READ_WITHOUT_FORMAT,
            Flags::STORAGE_WRITE_WITHOUT_FORMAT,
            Flags::SAMPLED_IMAGE_DEPTH_COMPARISON,
        ]
        .map(|flag| flags.contains(flag))
    })
}

#[cfg(not(vk_has = "VK_KHR_format_feature_flags2"))]
fn later_features(_: &Context, _: Format, _: bool) -> Option<[bool; 3]> {
    None
}
