//! Clears, blits, resolves and mip generation.

use smallvec::SmallVec;

use super::image_copy::{Direction, check_pair};
use super::{CommandBufferRecording, ImageBarrier, ImageCopy, Recorder, Scope};
use crate::raw::{VkImageBlit, VkImageCopy, VkImageResolve, VkOffset3D};
use crate::safe::resource::Area;
use crate::safe::{
    AccessFlags2, ClearValue, Filter, FormatFeatures, Image, ImageAspect, ImageLayout, ImageRegion,
    ImageType, PipelineStage2, Result, SampleCount, Subresources, check,
};

/// Texels to scale from one image into another. The default is all of mip level 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[must_use]
pub struct ImageBlit {
    src: ImageRegion,
    dst: ImageRegion,
    mirror: [bool; 3],
}

impl ImageBlit {
    /// Stretches `src` over `dst`.
    pub fn new(src: ImageRegion, dst: ImageRegion) -> Self {
        Self { src, dst, mirror: [false; 3] }
    }

    /// Flips it along x, y or z.
    pub fn mirror(self, mirror: [bool; 3]) -> Self {
        Self { mirror, ..self }
    }
}

impl crate::safe::resource::ImageInner {
    /// The best filter for making one mip level from another.
    pub(crate) fn mip_filter(&self) -> Filter {
        let is_smooth = self.aspects() == ImageAspect::COLOR
            && self.features.contains(FormatFeatures::SAMPLED_IMAGE_FILTER_LINEAR);
        if is_smooth { Filter::LINEAR } else { Filter::NEAREST }
    }
}

impl CommandBufferRecording<'_> {
    /// Clears whole subresources, in all aspects. `layout` is `TRANSFER_DST_OPTIMAL` or `GENERAL`.
    /// See [`vkCmdClearColorImage`](crate::raw::DeviceDispatch::vkCmdClearColorImage).
    pub fn clear_image(
        &mut self,
        image: &Image,
        layout: ImageLayout,
        subresources: Subresources,
        value: impl Into<ClearValue>,
    ) {
        let value = value.into();
        let is_color = image.0.aspects() == ImageAspect::COLOR;
        let (command, scope) = match is_color {
            true => ("vkCmdClearColorImage", Scope::GRAPHICS_OR_COMPUTE),
            false => ("vkCmdClearDepthStencilImage", Scope::GRAPHICS),
        };
        self.0.record("clear_image", command, scope, |rec| {
            let (format, selection) = (image.format(), subresources.resolve(&image.0)?);
            ensure!(
                !format.is_compressed(),
                "image-00007",
                "{format:?} is compressed, so it cannot be cleared"
            );
            ensure!(
                image.0.format.block_size <= 16,
                "image-09678",
                "a texel of {format:?} is larger than a clear value"
            );
            let value = value.for_format(&rec.context, format)?;
            rec.use_for_transfer(
                (image, layout),
                Direction::Write,
                PipelineStage2::CLEAR,
                &mut [(&selection, true)].into_iter(),
            )?;
            rec.flush_barriers();
            let range = selection.raw(image.0.aspects());
            // SAFETY: the image and the range were checked, and the value is of the image's kind.
            unsafe {
                match is_color {
                    true => rec.context.table.vkCmdClearColorImage(
                        rec.handle,
                        image.raw(),
                        layout,
                        &value.color,
                        1,
                        &range,
                    ),
                    false => rec.context.table.vkCmdClearDepthStencilImage(
                        rec.handle,
                        image.raw(),
                        layout,
                        &value.depthStencil,
                        1,
                        &range,
                    ),
                }
            }
            Ok(())
        });
    }

    /// Scales texels and converts their format. Within one image, no subresource may be both read
    /// and written. See [`vkCmdBlitImage`](crate::raw::DeviceDispatch::vkCmdBlitImage).
    pub fn blit_image(
        &mut self,
        src: &Image,
        src_layout: ImageLayout,
        dst: &Image,
        dst_layout: ImageLayout,
        regions: &[ImageBlit],
        filter: Filter,
    ) {
        self.0.record("blit_image", "vkCmdBlitImage", Scope::GRAPHICS, |rec| {
            rec.blit((src, src_layout), (dst, dst_layout), regions, filter)
        });
    }

    /// Makes one sample of each texel's many. See
    /// [`vkCmdResolveImage`](crate::raw::DeviceDispatch::vkCmdResolveImage).
    pub fn resolve_image(
        &mut self,
        src: &Image,
        src_layout: ImageLayout,
        dst: &Image,
        dst_layout: ImageLayout,
        regions: &[ImageCopy],
    ) {
        self.0.record("resolve_image", "vkCmdResolveImage", Scope::GRAPHICS, |rec| {
            ensure!(
                src.samples() != SampleCount::TYPE_1,
                "srcImage-00257",
                "the source is not multisampled"
            );
            ensure!(
                dst.samples() == SampleCount::TYPE_1,
                "dstImage-00259",
                "the destination is multisampled"
            );
            ensure!(
                src.format() == dst.format(),
                "srcImage-01386",
                "the images are {:?} and {:?}",
                src.format(),
                dst.format()
            );
            dst.0.check_features(FormatFeatures::COLOR_ATTACHMENT, "dstImage-02003")?;
            let pairs: SmallVec<[_; 1]> = regions
                .iter()
                .map(|region| region.resolve(&src.0, &dst.0))
                .collect::<Result<_>>()?;
            rec.use_pairs((src, src_layout), (dst, dst_layout), PipelineStage2::RESOLVE, &pairs)?;
            let resolve =
                |VkImageCopy { srcSubresource, srcOffset, dstSubresource, dstOffset, extent }| {
                    VkImageResolve { srcSubresource, srcOffset, dstSubresource, dstOffset, extent }
                };
            let raw: SmallVec<[_; 1]> = pairs.iter().map(ImageCopy::raw).map(resolve).collect();
            let count = check::count("regions", &raw)?;
            if count > 0 {
                rec.flush_barriers();
                // SAFETY: the images and the regions were checked, and both are kept.
                unsafe {
                    rec.context.table.vkCmdResolveImage(
                        rec.handle,
                        src.raw(),
                        src_layout,
                        dst.raw(),
                        dst_layout,
                        count,
                        raw.as_ptr(),
                    )
                };
            }
            Ok(())
        });
    }

    /// Fills every mip level from level 0, which is in `old_layout`, and leaves them all in
    /// `new_layout`. It places its own barriers, and filters linearly if the format can.
    ///
    /// The image needs both transfer usages.
    pub fn generate_mipmaps(
        &mut self,
        image: &Image,
        old_layout: ImageLayout,
        new_layout: ImageLayout,
    ) {
        use ImageLayout as Layout;
        self.0.record("generate_mipmaps", "vkCmdBlitImage", Scope::GRAPHICS, |rec| {
            ensure!(
                old_layout != Layout::UNDEFINED,
                "",
                "old_layout is UNDEFINED, which would discard level 0"
            );
            let (src, dst) = (Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL);
            let filter = image.0.mip_filter();
            let blits = PipelineStage2::ALL_TRANSFER;
            let (read, write) = (AccessFlags2::TRANSFER_READ, AccessFlags2::TRANSFER_WRITE);
            let first = [
                ImageBarrier::new(image, old_layout, src).mips(..1).dst(blits, read),
                ImageBarrier::new(image, Layout::UNDEFINED, dst).mips(1..).dst(blits, write),
            ];
            rec.barriers(&[], &[], &first[..image.mip_levels().min(2) as usize])?;
            for mip in 1..image.mip_levels() {
                let blit = ImageBlit::new(ImageRegion::mip(mip - 1), ImageRegion::mip(mip));
                rec.blit((image, src), (image, dst), &[blit], filter)?;
                rec.barriers(
                    &[],
                    &[],
                    &[ImageBarrier::new(image, dst, src)
                        .mips(mip..=mip)
                        .src(blits, write)
                        .dst(blits, read)],
                )?;
            }
            rec.barriers(&[], &[], &[ImageBarrier::new(image, src, new_layout).src(blits, write)])
        });
    }
}

impl Recorder {
    fn blit(
        &mut self,
        src: (&Image, ImageLayout),
        dst: (&Image, ImageLayout),
        regions: &[ImageBlit],
        filter: Filter,
    ) -> Result<()> {
        let (from, to) = (&src.0.0, &dst.0.0);
        from.check_features(FormatFeatures::BLIT_SRC, "srcImage-01999")?;
        to.check_features(FormatFeatures::BLIT_DST, "dstImage-02000")?;
        ensure!(
            (from.info.samples | to.info.samples) == SampleCount::TYPE_1,
            "srcImage-00233",
            "a multisampled image cannot be blitted"
        );
        let (is_color, formats) = (
            (from.aspects() | to.aspects()) == ImageAspect::COLOR,
            [from.info.format, to.info.format],
        );
        ensure!(
            if is_color {
                from.format.numeric_type() == to.format.numeric_type()
            } else {
                formats[0] == formats[1]
            },
            if is_color { "srcImage-00229" } else { "srcImage-00231" },
            "a blit cannot turn {:?} into {:?}",
            formats[0],
            formats[1]
        );
        match filter {
            Filter::NEAREST => {}
            Filter::LINEAR if is_color => {
                from.check_features(FormatFeatures::SAMPLED_IMAGE_FILTER_LINEAR, "filter-02001")?
            }
            _ => refuse!("", "filter is {filter:?}, but must be NEAREST, or LINEAR for colour"),
        }
        let mut pairs: SmallVec<[(Area, Area); 1]> = SmallVec::new();
        let mut raw: SmallVec<[VkImageBlit; 1]> = SmallVec::new();
        for region in regions {
            let (read, written) = (region.src.resolve(from)?, region.dst.resolve(to)?);
            check_pair(&read, &written)?;
            let has_volume =
                [from, to].iter().any(|image| image.info.image_type == ImageType::TYPE_3D);
            ensure!(
                !has_volume
                    || (read.selection.layers == (0..1) && written.selection.layers == (0..1)),
                "srcImage-00240",
                "a blit with a 3D image takes only layer 0 of the other"
            );
            // A side of one texel looks the same mirrored, and Vulkan wants it unmirrored.
            let mirror = std::array::from_fn(|axis| region.mirror[axis] && read.extent[axis] > 1);
            raw.push(VkImageBlit {
                srcSubresource: read.raw_layers(),
                srcOffsets: corners(&read, mirror),
                dstSubresource: written.raw_layers(),
                dstOffsets: corners(&written, [false; 3]),
            });
            // A filter reads beyond the region.
            pairs.push((
                Area { offset: [0; 3], extent: from.mip_extent(read.selection.mips.start), ..read },
                written,
            ));
        }
        self.use_pairs(src, dst, PipelineStage2::BLIT, &pairs)?;
        let count = check::count("regions", &raw)?;
        if count > 0 {
            self.flush_barriers();
            // SAFETY: the images, the filter and the regions were checked, and both are kept.
            unsafe {
                self.context.table.vkCmdBlitImage(
                    self.handle,
                    src.0.raw(),
                    src.1,
                    dst.0.raw(),
                    dst.1,
                    count,
                    raw.as_ptr(),
                    filter,
                )
            };
        }
        Ok(())
    }
}

fn corners(area: &Area, mirror: [bool; 3]) -> [VkOffset3D; 2] {
    [false, true].map(|is_second| {
        let [x, y, z] = std::array::from_fn(|axis| {
            let is_far = is_second != mirror[axis];
            (area.offset[axis] + if is_far { area.extent[axis] } else { 0 }).cast_signed()
        });
        VkOffset3D { x, y, z }
    })
}
