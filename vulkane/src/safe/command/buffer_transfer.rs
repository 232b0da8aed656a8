//! Filling, updating and copying buffers.

use std::ops::Range;

use bytemuck::Pod;
use smallvec::SmallVec;

use super::{CommandBufferRecording, Scope};
use crate::raw::{VK_WHOLE_SIZE, VkBufferCopy};
use crate::safe::context::Stages;
use crate::safe::track::Access;
use crate::safe::{Buffer, BufferUsage, PipelineStage2, Result, check};

/// Bytes to copy from one buffer to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BufferCopy {
    /// Where they start in the source.
    pub src_offset: u64,
    /// Where they start in the destination.
    pub dst_offset: u64,
    /// How many they are.
    pub size: u64,
}

impl CommandBufferRecording<'_> {
    /// Repeats `value` over `size` bytes, or with `WHOLE_SIZE` over all whole words to the end. The
    /// offset and the size are multiples of 4. See
    /// [`vkCmdFillBuffer`](crate::raw::DeviceDispatch::vkCmdFillBuffer).
    pub fn fill_buffer(&mut self, buffer: &Buffer, offset: u64, size: u64, value: u32) {
        let scope = if self.0.context.has_maintenance1 {
            Scope::TRANSFER
        } else {
            Scope::GRAPHICS_OR_COMPUTE
        };
        self.0.record("fill_buffer", "vkCmdFillBuffer", scope, |rec| {
            rec.check_buffer("buffer", buffer, BufferUsage::TRANSFER_DST, "dstBuffer-00029")?;
            check::aligned("offset", offset, 4, "dstOffset-00025")?;
            let len = if size == VK_WHOLE_SIZE { buffer.size() / 4 * 4 } else { buffer.size() };
            let bytes = check::span("the range", offset, size, len, "size-00027")?;
            let size = bytes.end - offset;
            check::aligned("size", size, 4, "size-00028")?;
            rec.access_buffer(buffer, bytes, Access::write(Stages::FILL));
            rec.flush_barriers();
            // SAFETY: the buffer and the range were checked, and the buffer is kept.
            unsafe {
                rec.context.table.vkCmdFillBuffer(rec.handle, buffer.raw(), offset, size, value)
            };
            Ok(())
        });
    }

    /// Writes up to 65,536 bytes that travel in the command buffer. The offset and the size are
    /// multiples of 4. See [`vkCmdUpdateBuffer`](crate::raw::DeviceDispatch::vkCmdUpdateBuffer).
    pub fn update_buffer<T: Pod>(&mut self, buffer: &Buffer, offset: u64, data: &[T]) {
        self.0.record("update_buffer", "vkCmdUpdateBuffer", Scope::TRANSFER, |rec| {
            let size = size_of_val(data) as u64;
            rec.check_buffer("buffer", buffer, BufferUsage::TRANSFER_DST, "dstBuffer-00034")?;
            ensure!(
                size <= 65536,
                "dataSize-00037",
                "data has {size} bytes, but may have 65536: use an Uploader"
            );
            check::aligned("offset", offset, 4, "dstOffset-00036")?;
            check::aligned("the size of data", size, 4, "dataSize-00038")?;
            let bytes = check::span("data", offset, size, buffer.size(), "dataSize-00033")?;
            rec.access_buffer(buffer, bytes, Access::write(Stages::FILL));
            rec.flush_barriers();
            rec.memory.weight += size as usize / 32;
            // SAFETY: the buffer and the range were checked, and the buffer is kept.
            unsafe {
                rec.context.table.vkCmdUpdateBuffer(
                    rec.handle,
                    buffer.raw(),
                    offset,
                    size,
                    data.as_ptr().cast(),
                )
            };
            Ok(())
        });
    }

    /// Copies bytes. No byte may be written twice, or both read and written. See
    /// [`vkCmdCopyBuffer`](crate::raw::DeviceDispatch::vkCmdCopyBuffer).
    pub fn copy_buffer(&mut self, src: &Buffer, dst: &Buffer, regions: &[BufferCopy]) {
        self.0.record("copy_buffer", "vkCmdCopyBuffer", Scope::TRANSFER, |rec| {
            rec.check_buffer("src", src, BufferUsage::TRANSFER_SRC, "srcBuffer-00118")?;
            rec.check_buffer("dst", dst, BufferUsage::TRANSFER_DST, "dstBuffer-00120")?;
            let mut raw: SmallVec<[VkBufferCopy; 8]> = SmallVec::with_capacity(regions.len());
            for region in regions {
                let from = check::span(
                    "the source",
                    region.src_offset,
                    region.size,
                    src.size(),
                    "size-00115",
                )?;
                let size = from.end - from.start;
                let to = check::span(
                    "the destination",
                    region.dst_offset,
                    size,
                    dst.size(),
                    "size-00116",
                )?;
                raw.push(VkBufferCopy { srcOffset: from.start, dstOffset: to.start, size });
                rec.access_buffer(src, from, Access::read(PipelineStage2::COPY));
                rec.access_buffer(dst, to, Access::write(PipelineStage2::COPY));
            }
            // Regions are copied in no order, so they may be sorted.
            raw.sort_unstable_by_key(|region| region.dstOffset);
            let written = |region: &VkBufferCopy| region.dstOffset..region.dstOffset + region.size;
            check_written_once(raw.iter().map(written), "pRegions-12482")?;
            for region in raw.iter().filter(|_| src.id() == dst.id()) {
                let read = region.srcOffset..region.srcOffset + region.size;
                let next = raw.partition_point(|other| written(other).end <= read.start);
                ensure!(
                    raw.get(next).is_none_or(|other| other.dstOffset >= read.end),
                    "pRegions-00117",
                    "some of the bytes {read:?} are both read and written"
                );
            }
            let count = check::count("regions", &raw)?;
            if count > 0 {
                rec.flush_barriers();
                // SAFETY: the buffers and the regions were checked, and both are kept.
                unsafe {
                    rec.context.table.vkCmdCopyBuffer(
                        rec.handle,
                        src.raw(),
                        dst.raw(),
                        count,
                        raw.as_ptr(),
                    )
                };
            }
            Ok(())
        });
    }
}

/// The ranges are sorted by their start.
pub(super) fn check_written_once(
    ranges: impl Iterator<Item = Range<u64>>,
    rule: &'static str,
) -> Result<()> {
    let mut end = 0;
    for range in ranges {
        ensure!(
            range.start >= end,
            rule,
            "two regions write the byte {} of the destination",
            range.start
        );
        end = range.end;
    }
    Ok(())
}
