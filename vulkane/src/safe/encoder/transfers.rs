//! An encoder's transfer commands. Each is the explicit one, without its layouts.

use std::ops::RangeBounds;

use bytemuck::Pod;

use super::CommandEncoder;
use crate::safe::command::{Direction, Want};
use crate::safe::context::Uses;
use crate::safe::resource::Area;
use crate::safe::{
    Buffer, BufferCopy, BufferImageCopy, ClearValue, CommandBufferRecording, Filter, Image,
    ImageBlit, ImageCopy, ImageLayout, ImageRegion, QueryPool, Result, Subresources,
};

const FROM: ImageLayout = ImageLayout::TRANSFER_SRC_OPTIMAL;
const TO: ImageLayout = ImageLayout::TRANSFER_DST_OPTIMAL;

impl CommandEncoder {
    /// As [`CommandBufferRecording::fill_buffer`].
    pub fn fill_buffer(&mut self, buffer: &Buffer, offset: u64, size: u64, value: u32) {
        self.prepare("fill_buffer", |rec| rec.want_buffer(buffer, Uses::FILL))
            .fill_buffer(buffer, offset, size, value);
    }

    /// As [`CommandBufferRecording::update_buffer`].
    pub fn update_buffer<T: Pod>(&mut self, buffer: &Buffer, offset: u64, data: &[T]) {
        self.prepare("update_buffer", |rec| rec.want_buffer(buffer, Uses::FILL))
            .update_buffer(buffer, offset, data);
    }

    /// As [`CommandBufferRecording::copy_buffer`].
    pub fn copy_buffer(&mut self, src: &Buffer, dst: &Buffer, regions: &[BufferCopy]) {
        self.prepare("copy_buffer", |rec| {
            rec.want_buffer(src, Uses::COPY_READ)?;
            rec.want_buffer(dst, Uses::COPY_WRITE)
        })
        .copy_buffer(src, dst, regions);
    }

    /// As [`CommandBufferRecording::copy_query_results`].
    pub fn copy_query_results(
        &mut self,
        pool: &QueryPool,
        queries: impl RangeBounds<u32>,
        dst: &Buffer,
        offset: u64,
    ) {
        self.prepare("copy_query_results", |rec| rec.want_buffer(dst, Uses::FILL))
            .copy_query_results(pool, queries, dst, offset);
    }

    /// As [`CommandBufferRecording::copy_buffer_to_image`].
    pub fn copy_buffer_to_image(&mut self, src: &Buffer, dst: &Image, regions: &[BufferImageCopy]) {
        self.prepare("copy_buffer_to_image", |rec| {
            rec.want_buffer(src, Uses::COPY_READ)?;
            regions.iter().try_for_each(|one| {
                rec.want_area(dst, &one.region.resolve(&dst.0)?, Uses::COPY_WRITE)
            })
        })
        .copy_buffer_to_image(src, dst, TO, regions);
    }

    /// As [`CommandBufferRecording::copy_image_to_buffer`].
    pub fn copy_image_to_buffer(&mut self, src: &Image, dst: &Buffer, regions: &[BufferImageCopy]) {
        self.prepare("copy_image_to_buffer", |rec| {
            rec.want_buffer(dst, Uses::COPY_WRITE)?;
            regions.iter().try_for_each(|one| {
                rec.want_area(src, &one.region.resolve(&src.0)?, Uses::COPY_READ)
            })
        })
        .copy_image_to_buffer(src, FROM, dst, regions);
    }

    /// As [`CommandBufferRecording::copy_image`]. No subresource may be both read and written.
    pub fn copy_image(&mut self, src: &Image, dst: &Image, regions: &[ImageCopy]) {
        let areas = regions.iter().map(|one| one.resolve(&src.0, &dst.0));
        self.prepare("copy_image", |rec| {
            rec.want_pairs([src, dst], areas, [Uses::COPY_READ, Uses::COPY_WRITE])
        })
        .copy_image(src, FROM, dst, TO, regions);
    }

    /// As [`CommandBufferRecording::blit_image`].
    pub fn blit_image(&mut self, src: &Image, dst: &Image, regions: &[ImageBlit], filter: Filter) {
        let areas =
            regions.iter().map(|one| Ok((one.src.resolve(&src.0)?, one.dst.resolve(&dst.0)?)));
        self.prepare("blit_image", |rec| {
            rec.want_pairs([src, dst], areas, [Uses::BLIT_READ, Uses::BLIT_WRITE])
        })
        .blit_image(src, FROM, dst, TO, regions, filter);
    }

    /// As [`CommandBufferRecording::resolve_image`].
    pub fn resolve_image(&mut self, src: &Image, dst: &Image, regions: &[ImageCopy]) {
        let areas = regions.iter().map(|one| one.resolve(&src.0, &dst.0));
        self.prepare("resolve_image", |rec| {
            rec.want_pairs([src, dst], areas, [Uses::RESOLVE_READ, Uses::RESOLVE_WRITE])
        })
        .resolve_image(src, FROM, dst, TO, regions);
    }

    /// As [`CommandBufferRecording::clear_image`].
    pub fn clear_image(
        &mut self,
        image: &Image,
        subresources: Subresources,
        value: impl Into<ClearValue>,
    ) {
        self.prepare("clear_image", |rec| {
            Direction::Write.check(&image.0)?;
            rec.use_image(&image.0)?;
            let want = Want { uses: Uses::CLEAR, layout: TO, discards: true };
            rec.tracker.wants.image(&image.0, &subresources.resolve(&image.0)?, want)
        })
        .clear_image(image, TO, subresources, value);
    }

    /// Fills every mip level from level 0, and filters linearly if the format can.
    pub fn generate_mipmaps(&mut self, image: &Image) {
        for mip in 1..image.mip_levels() {
            let blit = ImageBlit::new(ImageRegion::mip(mip - 1), ImageRegion::mip(mip));
            self.blit_image(image, image, &[blit], image.0.mip_filter());
        }
    }
}

impl CommandBufferRecording<'_> {
    pub(super) fn want_buffer(&mut self, buffer: &Buffer, uses: Uses) -> Result<()> {
        self.use_buffer(buffer, 0..0)?;
        self.tracker.wants.buffer(buffer, uses);
        Ok(())
    }

    fn want_area(&mut self, image: &Image, area: &Area, uses: Uses) -> Result<()> {
        let is_written = !uses.writes().is_empty();
        let (direction, layout) =
            if is_written { (Direction::Write, TO) } else { (Direction::Read, FROM) };
        direction.check(&image.0)?;
        self.use_image(&image.0)?;
        let is_whole = area.extent == image.mip_extent(area.selection.mips.start)
            && area.aspects == image.0.aspects();
        self.tracker.wants.image(
            &image.0,
            &area.selection,
            Want { uses, layout, discards: is_written && is_whole },
        )
    }

    fn want_pairs(
        &mut self,
        [src, dst]: [&Image; 2],
        mut areas: impl Iterator<Item = Result<(Area, Area)>>,
        uses: [Uses; 2],
    ) -> Result<()> {
        areas.try_for_each(|pair| {
            let (from, to) = pair?;
            self.want_area(src, &from, uses[0])?;
            self.want_area(dst, &to, uses[1])
        })
    }
}
