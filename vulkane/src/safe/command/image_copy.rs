//! Copies to, from and between images.

use std::ops::Range;

use smallvec::SmallVec;

use super::buffer_transfer::check_written_once;
use super::{BufferImageCopy, CommandBufferRecording, ImageCopy, Recorder, Scope};
use crate::raw::VkBufferImageCopy;
use crate::safe::resource::{Area, ImageInner};
use crate::safe::track::{Access, AccessKind, ImageAccess, Selection};
use crate::safe::{
    Buffer, BufferUsage, FormatFeatures, Image, ImageAspect, ImageLayout, ImageUsage,
    PipelineStage2, QueueFamily, QueueFlags, Result, SampleCount, check,
};

/// What a command does with an image.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Read,
    Write,
}

impl Direction {
    fn needs(self) -> (ImageUsage, FormatFeatures, ImageLayout) {
        match self {
            Self::Read => (
                ImageUsage::TRANSFER_SRC,
                FormatFeatures::TRANSFER_SRC,
                ImageLayout::TRANSFER_SRC_OPTIMAL,
            ),
            Self::Write => (
                ImageUsage::TRANSFER_DST,
                FormatFeatures::TRANSFER_DST,
                ImageLayout::TRANSFER_DST_OPTIMAL,
            ),
        }
    }

    /// The image can be copied from, or to.
    pub fn check(self, image: &ImageInner) -> Result<()> {
        let (usage, features, _) = self.needs();
        image.check_usage(
            if self == Self::Read { "the source" } else { "the destination" },
            usage,
            "",
        )?;
        image.check_features(features, "")
    }
}

impl CommandBufferRecording<'_> {
    /// Copies texels from a buffer. `layout` is `TRANSFER_DST_OPTIMAL` or `GENERAL`. See
    /// [`vkCmdCopyBufferToImage`](crate::raw::DeviceDispatch::vkCmdCopyBufferToImage).
    pub fn copy_buffer_to_image(
        &mut self,
        src: &Buffer,
        dst: &Image,
        layout: ImageLayout,
        regions: &[BufferImageCopy],
    ) {
        self.0.record("copy_buffer_to_image", "vkCmdCopyBufferToImage", Scope::TRANSFER, |rec| {
            rec.check_buffer("src", src, BufferUsage::TRANSFER_SRC, "srcBuffer-00174")?;
            let raw = rec.buffer_image_regions(src, (dst, layout), Direction::Write, regions)?;
            let count = check::count("regions", &raw)?;
            if count > 0 {
                rec.flush_barriers();
                // SAFETY: the resources and the regions were checked, and both are kept.
                unsafe {
                    rec.context.table.vkCmdCopyBufferToImage(
                        rec.handle,
                        src.raw(),
                        dst.raw(),
                        layout,
                        count,
                        raw.as_ptr(),
                    )
                };
            }
            Ok(())
        });
    }

    /// Copies texels to a buffer. `layout` is `TRANSFER_SRC_OPTIMAL` or `GENERAL`. The bytes from
    /// the first to the last texel of one region may not overlap those of another. See
    /// [`vkCmdCopyImageToBuffer`](crate::raw::DeviceDispatch::vkCmdCopyImageToBuffer).
    pub fn copy_image_to_buffer(
        &mut self,
        src: &Image,
        layout: ImageLayout,
        dst: &Buffer,
        regions: &[BufferImageCopy],
    ) {
        self.0.record("copy_image_to_buffer", "vkCmdCopyImageToBuffer", Scope::TRANSFER, |rec| {
            rec.check_buffer("dst", dst, BufferUsage::TRANSFER_DST, "dstBuffer-00191")?;
            let raw = rec.buffer_image_regions(dst, (src, layout), Direction::Read, regions)?;
            let count = check::count("regions", &raw)?;
            if count > 0 {
                rec.flush_barriers();
                // SAFETY: the resources and the regions were checked, and both are kept.
                unsafe {
                    rec.context.table.vkCmdCopyImageToBuffer(
                        rec.handle,
                        src.raw(),
                        layout,
                        dst.raw(),
                        count,
                        raw.as_ptr(),
                    )
                };
            }
            Ok(())
        });
    }

    /// Copies texel blocks, bit for bit, between images of one type whose blocks have one size. See
    /// [`vkCmdCopyImage`](crate::raw::DeviceDispatch::vkCmdCopyImage).
    pub fn copy_image(
        &mut self,
        src: &Image,
        src_layout: ImageLayout,
        dst: &Image,
        dst_layout: ImageLayout,
        regions: &[ImageCopy],
    ) {
        self.0.record("copy_image", "vkCmdCopyImage", Scope::TRANSFER, |rec| {
            let (a, b) = (src.0.format, dst.0.format);
            let is_color = (src.0.aspects() | dst.0.aspects()) == ImageAspect::COLOR;
            let is_same_shape = (!(a.is_compressed && b.is_compressed)
                || a.block_extent == b.block_extent)
                && a.is_alpha_only == b.is_alpha_only;
            ensure!(
                src.format() == dst.format()
                    || (is_color && a.block_size == b.block_size && is_same_shape),
                "srcImage-01548",
                "{:?} and {:?} do not have texel blocks of one size and kind",
                src.format(),
                dst.format()
            );
            ensure!(
                src.samples() == dst.samples(),
                "srcImage-00136",
                "the images have {:?} and {:?} samples",
                src.samples(),
                dst.samples()
            );
            ensure!(
                src.image_type() == dst.image_type(),
                "",
                "the images are {:?} and {:?}",
                src.image_type(),
                dst.image_type()
            );
            ensure!(
                is_color
                    || src.samples() == SampleCount::TYPE_1
                    || rec.family().flags.contains(QueueFlags::GRAPHICS),
                "commandBuffer-12449",
                "multisampled depth and stencil are copied only on a graphics queue"
            );
            let pairs: SmallVec<[_; 1]> = regions
                .iter()
                .map(|region| region.resolve(&src.0, &dst.0))
                .collect::<Result<_>>()?;
            for (from, to) in &pairs {
                check_steps(rec.family(), &src.0, from)?;
                check_steps(rec.family(), &dst.0, to)?;
            }
            rec.use_pairs((src, src_layout), (dst, dst_layout), PipelineStage2::COPY, &pairs)?;
            let raw: SmallVec<[_; 1]> = pairs.iter().map(ImageCopy::raw).collect();
            let count = check::count("regions", &raw)?;
            if count > 0 {
                rec.flush_barriers();
                // SAFETY: the images and the regions were checked, and both are kept.
                unsafe {
                    rec.context.table.vkCmdCopyImage(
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
}

impl Recorder {
    fn buffer_image_regions(
        &mut self,
        buffer: &Buffer,
        (image, layout): (&Image, ImageLayout),
        direction: Direction,
        regions: &[BufferImageCopy],
    ) -> Result<SmallVec<[VkBufferImageCopy; 1]>> {
        let mut checked: SmallVec<[(Area, Range<u64>); 1]> = SmallVec::new();
        let mut raw = SmallVec::new();
        for region in regions {
            let area = region.region.resolve(&image.0)?;
            check_buffer_area(self.family(), &image.0, &area)?;
            let bytes = region.bytes(self.family(), buffer, &image.0, &area)?;
            let kind =
                if direction == Direction::Write { AccessKind::Read } else { AccessKind::Write };
            self.access_buffer(buffer, bytes.clone(), Access::new(PipelineStage2::COPY, kind));
            raw.push(VkBufferImageCopy {
                bufferOffset: bytes.start,
                bufferRowLength: region.pitch[0],
                bufferImageHeight: region.pitch[1],
                imageSubresource: area.raw_layers(),
                imageOffset: area.raw_offset(),
                imageExtent: area.raw_extent(),
            });
            checked.push((area, bytes));
        }
        self.use_for_transfer(
            (image, layout),
            direction,
            PipelineStage2::COPY,
            &mut checked.iter().map(|(area, _)| area.part_of(&image.0)),
        )?;
        if direction == Direction::Write {
            check_apart(checked.iter().map(|one| &one.0), "pRegions-12483")?;
        } else {
            checked.sort_unstable_by_key(|one| one.1.start);
            check_written_once(checked.iter().map(|one| one.1.clone()), "pRegions-12485")?;
        }
        Ok(raw)
    }

    /// Checks an image's usage and layout for one side of a transfer at a stage, and declares that access. Each
    /// selection comes with whether the command covers all its texels.
    pub(super) fn use_for_transfer(
        &mut self,
        (image, layout): (&Image, ImageLayout),
        direction: Direction,
        stage: PipelineStage2,
        parts: &mut dyn Iterator<Item = (&Selection, bool)>,
    ) -> Result<()> {
        if !self.is_relocation {
            direction.check(&image.0)?;
        }
        let optimal = direction.needs().2;
        ensure!(
            [optimal, ImageLayout::GENERAL].contains(&layout),
            "",
            "the layout is {layout:?}, but must be {optimal:?} or GENERAL"
        );
        self.use_image(&image.0)?;
        let is_written = direction == Direction::Write;
        let access = if is_written { Access::write(stage) } else { Access::read(stage) };
        for (selection, is_whole) in parts {
            self.access_image(
                &image.0,
                selection,
                ImageAccess { access, layout, discards: is_written && is_whole },
                "",
            )?;
        }
        Ok(())
    }

    /// As `use_for_transfer` for both sides. No texel may be written twice, or read and written.
    pub(super) fn use_pairs(
        &mut self,
        src: (&Image, ImageLayout),
        dst: (&Image, ImageLayout),
        stage: PipelineStage2,
        pairs: &[(Area, Area)],
    ) -> Result<()> {
        self.use_for_transfer(
            src,
            Direction::Read,
            stage,
            &mut pairs.iter().map(|(from, _)| from.part_of(&src.0.0)),
        )?;
        self.use_for_transfer(
            dst,
            Direction::Write,
            stage,
            &mut pairs.iter().map(|(_, to)| to.part_of(&dst.0.0)),
        )?;
        let is_one_image = src.0.id() == dst.0.id();
        ensure!(
            !is_one_image
                || !pairs
                    .iter()
                    .any(|read| pairs.iter().any(|written| read.0.overlaps(&written.1))),
            "",
            "some texels are both read and written"
        );
        check_apart(pairs.iter().map(|pair| &pair.1), "")
    }
}

/// A queue of this family can copy the area to or from a buffer.
pub(crate) fn check_buffer_area(
    family: &QueueFamily,
    image: &ImageInner,
    area: &Area,
) -> Result<()> {
    ensure!(
        image.info.samples == SampleCount::TYPE_1,
        "",
        "{} is multisampled: resolve it first",
        image.owned
    );
    ensure!(
        area.aspects.0.is_power_of_two(),
        "VkBufferImageCopy-aspectMask-09103",
        "{} has depth and stencil: give the region one aspect",
        image.owned
    );
    ensure!(
        area.aspects == ImageAspect::COLOR || family.flags.contains(QueueFlags::GRAPHICS),
        "",
        "depth and stencil are copied to and from buffers only on a graphics queue"
    );
    check_steps(family, image, area)
}

/// The area lies on the format's blocks and the family's granularity, or reaches the edge.
fn check_steps(family: &QueueFamily, image: &ImageInner, area: &Area) -> Result<()> {
    let size = image.mip_extent(area.selection.mips.start);
    // A step of 0 has only the multiple 0, which leaves the whole mip level, as Vulkan means it.
    let steps: [u32; 3] = std::array::from_fn(|axis| {
        image.format.block_extent[axis].saturating_mul(family.min_image_transfer_granularity[axis])
    });
    let fits = |axis: usize| {
        let (offset, extent) = (area.offset[axis], area.extent[axis]);
        offset.is_multiple_of(steps[axis])
            && (extent.is_multiple_of(steps[axis]) || offset + extent == size[axis])
    };
    ensure!(
        (0..3).all(fits),
        "",
        "the region has offset {:?} and extent {:?}, but family {} copies {:?} in steps of {steps:?} (0 is the whole side)",
        area.offset,
        area.extent,
        family.index,
        image.info.format
    );
    Ok(())
}

pub(super) fn check_pair(from: &Area, to: &Area) -> Result<()> {
    ensure!(
        from.aspects == to.aspects,
        "",
        "the source has the aspects {:?}, and the destination {:?}",
        from.aspects,
        to.aspects
    );
    let layers = [from, to].map(|area| area.selection.layers.len());
    ensure!(
        layers[0] == layers[1],
        "",
        "the source has {} layers, and the destination {}",
        layers[0],
        layers[1]
    );
    Ok(())
}

fn check_apart<'a>(
    mut written: impl Iterator<Item = &'a Area> + Clone,
    rule: &'static str,
) -> Result<()> {
    while let Some(area) = written.next() {
        ensure!(
            !written.clone().any(|other| area.overlaps(other)),
            rule,
            "two regions write the same texels"
        );
    }
    Ok(())
}
