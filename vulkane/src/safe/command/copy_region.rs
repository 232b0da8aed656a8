//! The regions of copies to, from and between images.

use std::ops::Range;

use super::image_copy::check_pair;
use crate::raw::VkImageCopy;
use crate::safe::resource::{Area, ImageInner};
use crate::safe::{Buffer, ImageAspect, ImageRegion, QueueFamily, QueueFlags, Result, check};

/// Texels to copy between a buffer and an image. The default is all of mip level 0, from byte 0.
///
/// In the buffer, rows follow each other, then slices, then layers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[must_use]
pub struct BufferImageCopy {
    pub(super) buffer_offset: u64,
    pub(super) region: ImageRegion,
    /// The row length and the image height, or 0 for those of the region.
    pub(super) pitch: [u32; 2],
}

impl BufferImageCopy {
    /// The texels of `region` stand in the buffer from this byte on, with no gaps.
    pub fn new(buffer_offset: u64, region: ImageRegion) -> Self {
        Self { buffer_offset, region, pitch: [0; 2] }
    }

    /// A row of the buffer has this many texels, of which the region's are the first.
    pub fn row_length(self, texels: u32) -> Self {
        Self { pitch: [texels, self.pitch[1]], ..self }
    }

    /// A slice or a layer of the buffer has this many rows of texels.
    pub fn image_height(self, texels: u32) -> Self {
        Self { pitch: [self.pitch[0], texels], ..self }
    }

    /// The bytes of the buffer from the first to the last that the copy touches.
    pub(super) fn bytes(
        &self,
        family: &QueueFamily,
        buffer: &Buffer,
        image: &ImageInner,
        area: &Area,
    ) -> Result<Range<u64>> {
        let (block, offset) =
            (u64::from(image.format.bytes_in_buffer(area.aspects)), self.buffer_offset);
        check::aligned("buffer_offset", offset, block, "")?;
        if area.aspects != ImageAspect::COLOR
            || !family.flags.intersects(QueueFlags::GRAPHICS | QueueFlags::COMPUTE)
        {
            check::aligned(
                "buffer_offset, for depth, stencil or a transfer queue,",
                offset,
                4,
                "",
            )?;
        }
        let blocks = area.blocks(image).map(u128::from);
        let mut pitch = [blocks[0], blocks[1]];
        for (axis, what, rules) in [
            (0, "row_length", ["VkBufferImageCopy-bufferRowLength-09101", "bufferRowLength-09106"]),
            (
                1,
                "image_height",
                ["VkBufferImageCopy-bufferImageHeight-09102", "bufferImageHeight-09107"],
            ),
        ] {
            let (texels, least, step) =
                (self.pitch[axis], area.extent[axis], image.format.block_extent[axis]);
            if texels != 0 {
                ensure!(
                    texels >= least,
                    rules[0],
                    "{what} is {texels}, but the region has {least}"
                );
                check::aligned(what, texels.into(), step.into(), rules[1])?;
                pitch[axis] = (texels / step).into();
            }
        }
        let row = pitch[0] * u128::from(block);
        ensure!(
            row <= i32::MAX as u128,
            "bufferRowLength-09108",
            "a row has {row} bytes, but may have 2^31 - 1"
        );
        let slices = blocks[2] * area.selection.layers.len() as u128;
        let size = ((slices - 1) * pitch[1] + blocks[1] - 1) * row + blocks[0] * u128::from(block);
        // One less than the largest, which would stand for the whole buffer.
        let size = size.min((u64::MAX - 1).into()) as u64;
        check::span("the region in the buffer", offset, size, buffer.size(), "")
    }
}

/// Texels to copy or to resolve from one image to another. The default is all of mip level 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[must_use]
pub struct ImageCopy {
    src: ImageRegion,
    dst: ImageRegion,
}

impl ImageCopy {
    /// `dst` needs no extent: it has as many texel blocks as `src`.
    pub fn new(src: ImageRegion, dst: ImageRegion) -> Self {
        Self { src, dst }
    }

    pub(super) fn resolve(&self, src: &ImageInner, dst: &ImageInner) -> Result<(Area, Area)> {
        let from = self.src.resolve(src)?;
        let (src_block, dst_block) = (src.format.block_extent, dst.format.block_extent);
        let mut extent = from.extent;
        for axis in (0..3).filter(|_| src_block != dst_block) {
            check::aligned(
                "a side of the source",
                extent[axis].into(),
                src_block[axis].into(),
                "",
            )?;
            extent[axis] = (extent[axis] / src_block[axis]).saturating_mul(dst_block[axis]);
        }
        let given = self.dst.extent.unwrap_or(extent);
        ensure!(
            given == extent,
            "",
            "the destination has the extent {given:?}, but the source gives {extent:?}"
        );
        let to = self.dst.extent(extent).resolve(dst)?;
        check_pair(&from, &to)?;
        Ok((from, to))
    }

    pub(super) fn raw((from, to): &(Area, Area)) -> VkImageCopy {
        VkImageCopy {
            srcSubresource: from.raw_layers(),
            srcOffset: from.raw_offset(),
            dstSubresource: to.raw_layers(),
            dstOffset: to.raw_offset(),
            extent: from.raw_extent(),
        }
    }
}
