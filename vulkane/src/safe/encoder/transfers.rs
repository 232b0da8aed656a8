//! An encoder's transfer commands. Each is the explicit one, without its layouts.

use std::ops::RangeBounds;

use bytemuck::Pod;

use super::CommandEncoder;
use crate::safe::{
    Buffer, BufferCopy, BufferImageCopy, ClearValue, Filter, Image, ImageBlit, ImageCopy,
    ImageLayout, ImageRegion, QueryPool, Subresources,
};

const FROM: ImageLayout = ImageLayout::TRANSFER_SRC_OPTIMAL;
const TO: ImageLayout = ImageLayout::TRANSFER_DST_OPTIMAL;

impl CommandEncoder {
    /// As [`CommandBufferRecording::fill_buffer`](crate::safe::CommandBufferRecording::fill_buffer).
    pub fn fill_buffer(&mut self, buffer: &Buffer, offset: u64, size: u64, value: u32) {
        self.outside_pass("fill_buffer").fill_buffer(buffer, offset, size, value);
    }

    /// As [`CommandBufferRecording::update_buffer`](crate::safe::CommandBufferRecording::update_buffer).
    pub fn update_buffer<T: Pod>(&mut self, buffer: &Buffer, offset: u64, data: &[T]) {
        self.outside_pass("update_buffer").update_buffer(buffer, offset, data);
    }

    /// As [`CommandBufferRecording::copy_buffer`](crate::safe::CommandBufferRecording::copy_buffer).
    pub fn copy_buffer(&mut self, src: &Buffer, dst: &Buffer, regions: &[BufferCopy]) {
        self.outside_pass("copy_buffer").copy_buffer(src, dst, regions);
    }

    /// As [`CommandBufferRecording::copy_query_results`](crate::safe::CommandBufferRecording::copy_query_results).
    pub fn copy_query_results(
        &mut self,
        pool: &QueryPool,
        queries: impl RangeBounds<u32>,
        dst: &Buffer,
        offset: u64,
    ) {
        self.outside_pass("copy_query_results").copy_query_results(pool, queries, dst, offset);
    }

    /// As [`CommandBufferRecording::copy_buffer_to_image`](crate::safe::CommandBufferRecording::copy_buffer_to_image).
    pub fn copy_buffer_to_image(&mut self, src: &Buffer, dst: &Image, regions: &[BufferImageCopy]) {
        self.outside_pass("copy_buffer_to_image").copy_buffer_to_image(src, dst, TO, regions);
    }

    /// As [`CommandBufferRecording::copy_image_to_buffer`](crate::safe::CommandBufferRecording::copy_image_to_buffer).
    pub fn copy_image_to_buffer(&mut self, src: &Image, dst: &Buffer, regions: &[BufferImageCopy]) {
        self.outside_pass("copy_image_to_buffer").copy_image_to_buffer(src, FROM, dst, regions);
    }

    /// As [`CommandBufferRecording::copy_image`](crate::safe::CommandBufferRecording::copy_image). No subresource may be both read and written.
    pub fn copy_image(&mut self, src: &Image, dst: &Image, regions: &[ImageCopy]) {
        self.outside_pass("copy_image").copy_image(src, FROM, dst, TO, regions);
    }

    /// As [`CommandBufferRecording::blit_image`](crate::safe::CommandBufferRecording::blit_image).
    pub fn blit_image(&mut self, src: &Image, dst: &Image, regions: &[ImageBlit], filter: Filter) {
        self.outside_pass("blit_image").blit_image(src, FROM, dst, TO, regions, filter);
    }

    /// As [`CommandBufferRecording::resolve_image`](crate::safe::CommandBufferRecording::resolve_image).
    pub fn resolve_image(&mut self, src: &Image, dst: &Image, regions: &[ImageCopy]) {
        self.outside_pass("resolve_image").resolve_image(src, FROM, dst, TO, regions);
    }

    /// As [`CommandBufferRecording::clear_image`](crate::safe::CommandBufferRecording::clear_image).
    pub fn clear_image(
        &mut self,
        image: &Image,
        subresources: Subresources,
        value: impl Into<ClearValue>,
    ) {
        self.outside_pass("clear_image").clear_image(image, TO, subresources, value);
    }

    /// Fills every mip level from level 0, and filters linearly if the format can.
    pub fn generate_mipmaps(&mut self, image: &Image) {
        for mip in 1..image.mip_levels() {
            let blit = ImageBlit::new(ImageRegion::mip(mip - 1), ImageRegion::mip(mip));
            self.blit_image(image, image, &[blit], image.0.mip_filter());
        }
    }
}
