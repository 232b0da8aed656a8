//! Image views.

use std::ops::RangeBounds;
use std::ptr;
use std::sync::Arc;

use super::image_info::{VIEWED, checked_format};
use super::{Image, ImageInner, Subresources, Texels};
use crate::raw::{VkComponentMapping, VkImageCreateFlags, VkImageView, VkImageViewCreateInfo};
use crate::safe::context::Owned;
use crate::safe::error::call;
use crate::safe::track::Selection;
use crate::safe::{
    ComponentSwizzle, Feature, Format, FormatFeatures, ImageAspect, ImageType, ImageUsage,
    ImageViewType, Result, check,
};

/// What to create an [`ImageView`] with. The default shows the whole image as it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[must_use]
pub struct ImageViewCreateInfo {
    view_type: Option<ImageViewType>,
    format: Option<Format>,
    subresources: Subresources,
    aspects: Option<ImageAspect>,
    swizzle: [ComponentSwizzle; 4],
}

impl ImageViewCreateInfo {
    /// The whole image as it is.
    pub fn new() -> Self {
        Self::default()
    }

    /// Otherwise it is the image's type, an array if it has several layers, and a cube if it has
    /// whole cubes of a cube image.
    pub fn view_type(self, view_type: ImageViewType) -> Self {
        Self { view_type: Some(view_type), ..self }
    }

    /// Reads the texels as another format. The image must have a mutable format.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Only these mip levels.
    pub fn mips(self, mips: impl RangeBounds<u32>) -> Self {
        Self { subresources: self.subresources.mips(mips), ..self }
    }

    /// Only these layers.
    pub fn layers(self, layers: impl RangeBounds<u32>) -> Self {
        Self { subresources: self.subresources.layers(layers), ..self }
    }

    /// Only the depth, or only the stencil. A shader can read only one of them.
    pub fn aspect(self, aspect: ImageAspect) -> Self {
        Self { aspects: Some(aspect), ..self }
    }

    /// Where red, green, blue and alpha come from.
    pub fn swizzle(self, swizzle: [ComponentSwizzle; 4]) -> Self {
        Self { swizzle, ..self }
    }
}

/// Some of an image, for a shader or an attachment. It keeps the image alive. A clone is another
/// handle to the same view.
#[derive(Clone)]
pub struct ImageView(pub(crate) Arc<ViewInner>);

wrapper!(ImageView, VkImageView);

pub(crate) struct ViewInner {
    pub owned: Owned<VkImageView>,
    pub image: Arc<ImageInner>,
    pub view_type: ImageViewType,
    pub format: Format,
    pub selection: Selection,
    pub aspects: ImageAspect,
    pub is_swizzled: bool,
    pub texels: Texels,
}

impl ViewInner {
    pub fn extent(&self) -> [u32; 3] {
        self.image.mip_extent(self.selection.mips.start)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.image, &other.image) && self.selection.overlaps(&other.selection)
    }

    /// A pass can render to it.
    pub fn check_attachable(&self) -> Result<()> {
        let view = &self.owned;
        let rule = "VkFramebufferCreateInfo-pAttachments-00883";
        ensure!(self.selection.mips.len() == 1, rule, "{view} has several mip levels");
        let rule = "VkFramebufferCreateInfo-pAttachments-00884";
        ensure!(!self.is_swizzled, rule, "{view} is swizzled");
        let rule = "VkFramebufferCreateInfo-flags-04113";
        ensure!(self.view_type != ImageViewType::TYPE_3D, rule, "{view} is of a 3D image");
        Ok(())
    }
}

impl Image {
    /// A view of the whole image.
    ///
    /// # Errors
    ///
    /// As [`ImageView::new`].
    pub fn view(&self) -> Result<ImageView> {
        ImageView::new(self, ImageViewCreateInfo::new())
    }
}

impl ImageView {
    /// Calls [`vkCreateImageView`](crate::raw::DeviceDispatch::vkCreateImageView).
    ///
    /// # Errors
    ///
    /// The image has no memory or no usage that needs a view, the description does not fit it, or
    /// the driver failed.
    pub fn new(image: &Image, info: ImageViewCreateInfo) -> Result<Self> {
        call("ImageView::new", || {
            let (image, context) = (&image.0, &image.0.owned.context);
            image.check_bound()?;
            image.check_usage("a view", VIEWED, "VkImageViewCreateInfo-image-04441")?;
            let selection = info.subresources.resolve(image)?;
            let aspects = image.checked_aspects(info.aspects)?;
            let view_type = checked_type(image, info.view_type, selection.layers.len())?;
            let format = info.format.unwrap_or(image.info.format);
            check_format(image, format)?;
            for swizzle in info.swizzle {
                check::known(
                    &context.enabled,
                    "a swizzle",
                    swizzle,
                    "VkComponentMapping-r-parameter",
                )?;
            }
            let own = [
                ComponentSwizzle::R,
                ComponentSwizzle::G,
                ComponentSwizzle::B,
                ComponentSwizzle::A,
            ];
            let is_swizzled = info
                .swizzle
                .iter()
                .zip(own)
                .any(|(&one, own)| one != own && one != ComponentSwizzle::IDENTITY);
            if is_swizzled {
                let rule = "VkImageViewCreateInfo-imageViewFormatSwizzle-04465";
                context.require_portable(Feature::IMAGE_VIEW_FORMAT_SWIZZLE, "a swizzle", rule)?;
            }

            let [r, g, b, a] = info.swizzle;
            let create_info = VkImageViewCreateInfo {
                image: image.owned.handle,
                viewType: view_type,
                format,
                components: VkComponentMapping { r, g, b, a },
                subresourceRange: selection.raw(aspects),
                ..Default::default()
            };
            // SAFETY: the image is bound, and each member was checked against it.
            let owned = unsafe {
                Owned::create(context, "vkCreateImageView", |table, device, view| {
                    table.vkCreateImageView(device, &create_info, ptr::null(), view)
                })
            }?;
            Ok(Self(Arc::new(ViewInner {
                owned,
                image: image.clone(),
                view_type,
                format,
                selection,
                aspects,
                is_swizzled,
                texels: Texels::of_image(context, format, aspects),
            })))
        })
    }

    /// How a shader sees it.
    pub fn view_type(&self) -> ImageViewType {
        self.0.view_type
    }

    /// The format that it reads the texels as.
    pub fn format(&self) -> Format {
        self.0.format
    }

    /// The aspects that it shows.
    pub fn aspects(&self) -> ImageAspect {
        self.0.aspects
    }

    /// The width, height and depth of its first mip level.
    pub fn extent(&self) -> [u32; 3] {
        self.0.extent()
    }

    /// The mip levels and layers that it shows.
    pub fn subresources(&self) -> Subresources {
        self.0.selection.to_public()
    }
}

fn checked_type(
    image: &ImageInner,
    asked: Option<ImageViewType>,
    layers: usize,
) -> Result<ImageViewType> {
    use ImageViewType as View;
    let context = &image.owned.context;
    let (is_cubes, is_one) = (image.info.is_cube() && layers.is_multiple_of(6), layers == 1);
    // Each type that the image can have, and whether these layers can. The first that fits is best.
    let choices: &[(View, bool)] = match image.info.image_type {
        ImageType::TYPE_1D => &[(View::TYPE_1D, is_one), (View::TYPE_1D_ARRAY, true)],
        ImageType::TYPE_3D => &[(View::TYPE_3D, true)],
        _ => &[
            (View::TYPE_2D, is_one),
            (View::CUBE, is_cubes && layers == 6),
            (View::CUBE_ARRAY, is_cubes),
            (View::TYPE_2D_ARRAY, true),
        ],
    };
    let fitting: Vec<View> =
        choices.iter().filter(|choice| choice.1).map(|choice| choice.0).collect();
    let view_type = asked.unwrap_or(fitting[0]);
    ensure!(
        fitting.contains(&view_type),
        "VkImageViewCreateInfo-subResourceRange-01021",
        "view_type is {view_type:?}, but {layers} layers of {} can only be one of {fitting:?}",
        image.owned
    );
    if view_type == View::CUBE_ARRAY {
        context.require(
            Feature::IMAGE_CUBE_ARRAY,
            "an array of cubes",
            "VkImageViewCreateInfo-viewType-01004",
        )?;
    }
    Ok(view_type)
}

fn check_format(image: &ImageInner, format: Format) -> Result<()> {
    let (context, own) = (&image.owned.context, image.info.format);
    let row = checked_format(context, format, "VkImageViewCreateInfo-format-parameter")?;
    if format != own {
        ensure!(
            image.info.flags.contains(VkImageCreateFlags::MUTABLE_FORMAT),
            "VkImageViewCreateInfo-image-12397",
            "the format is {format:?}, but the image is {own:?} and was created without mutable_format"
        );
        ensure!(
            row.compatibility_class == image.format.compatibility_class,
            "VkImageViewCreateInfo-image-01761",
            "the format is {format:?}, which is not of the class of the image's {own:?}"
        );
        if row.component_bits != image.format.component_bits {
            let rule = "VkImageViewCreateInfo-imageViewFormatReinterpretation-04466";
            context.require_portable(
                Feature::IMAGE_VIEW_FORMAT_REINTERPRETATION,
                "a view with other components",
                rule,
            )?;
        }
    }
    let features = context.format_features(format);
    let attachments = FormatFeatures::COLOR_ATTACHMENT | FormatFeatures::DEPTH_STENCIL_ATTACHMENT;
    for (usage, needed, rule) in [
        (ImageUsage::SAMPLED, FormatFeatures::SAMPLED_IMAGE, "VkImageViewCreateInfo-usage-02274"),
        (ImageUsage::STORAGE, FormatFeatures::STORAGE_IMAGE, "VkImageViewCreateInfo-usage-02275"),
        (
            ImageUsage::COLOR_ATTACHMENT,
            FormatFeatures::COLOR_ATTACHMENT,
            "VkImageViewCreateInfo-usage-08931",
        ),
        (
            ImageUsage::DEPTH_STENCIL_ATTACHMENT,
            FormatFeatures::DEPTH_STENCIL_ATTACHMENT,
            "VkImageViewCreateInfo-usage-02277",
        ),
        (ImageUsage::INPUT_ATTACHMENT, attachments, "VkImageViewCreateInfo-usage-08932"),
    ] {
        ensure!(
            !image.info.usage.contains(usage) || features.intersects(needed),
            rule,
            "the image has the usage {usage:?}, for which {format:?} needs {needed:?} on this device"
        );
    }
    Ok(())
}
