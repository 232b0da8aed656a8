//! Draws whose arguments the GPU reads.

use super::{CommandBufferRecording, Scope};
use crate::raw::{VkDrawIndexedIndirectCommand, VkDrawIndirectCommand};
use crate::safe::{Buffer, BufferUsage, Feature, Result, check};

/// A number of draws that the GPU reads from a buffer. It needs the feature `drawIndirectCount`.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct DrawCount<'a> {
    pub(crate) buffer: &'a Buffer,
    pub(crate) offset: u64,
    pub(crate) max: u32,
}

impl<'a> DrawCount<'a> {
    /// The `u32` at the byte `offset`, or `max` if that is less.
    pub fn new(buffer: &'a Buffer, offset: u64, max: u32) -> Self {
        Self { buffer, offset, max }
    }
}

impl CommandBufferRecording<'_> {
    /// Makes `count` draws, each from the four `u32` that [`draw`](Self::draw) takes. They start at
    /// the byte `offset`, lie `stride` apart, and are trusted. Several need `multiDrawIndirect`.
    pub fn draw_indirect(&mut self, buffer: &Buffer, offset: u64, count: u32, stride: u32) {
        self.record("draw_indirect", "vkCmdDrawIndirect", Scope::DRAWS, |rec| {
            rec.check_indirect::<VkDrawIndirectCommand>(buffer, offset, count, stride)?;
            rec.check_draw(0, 0)?;
            // SAFETY: the buffer, the pipeline and all that it uses were checked.
            unsafe { rec.table.vkCmdDrawIndirect(rec.handle, buffer.raw(), offset, count, stride) };
            Ok(())
        });
    }

    /// As [`draw_indirect`](Self::draw_indirect), from the five numbers that
    /// [`draw_indexed`](Self::draw_indexed) takes.
    pub fn draw_indexed_indirect(&mut self, buffer: &Buffer, offset: u64, count: u32, stride: u32) {
        self.record("draw_indexed_indirect", "vkCmdDrawIndexedIndirect", Scope::DRAWS, |rec| {
            rec.check_indirect::<VkDrawIndexedIndirectCommand>(buffer, offset, count, stride)?;
            rec.check_draw(0, 0)?;
            rec.check_indices(0)?;
            // SAFETY: the buffer, the pipeline and all that it uses were checked.
            unsafe {
                rec.table.vkCmdDrawIndexedIndirect(rec.handle, buffer.raw(), offset, count, stride)
            };
            Ok(())
        });
    }

    /// As [`draw_indirect`](Self::draw_indirect), with a count that the GPU reads.
    pub fn draw_indirect_count(
        &mut self,
        buffer: &Buffer,
        offset: u64,
        count: DrawCount<'_>,
        stride: u32,
    ) {
        self.record("draw_indirect_count", "vkCmdDrawIndirectCount", Scope::DRAWS, |rec| {
            rec.check_counted::<VkDrawIndirectCommand>(buffer, offset, count, stride)?;
            rec.check_draw(0, 0)?;
            // SAFETY: the feature, the buffers, the pipeline and all that it uses were checked.
            unsafe {
                rec.table.vkCmdDrawIndirectCount(
                    rec.handle,
                    buffer.raw(),
                    offset,
                    count.buffer.raw(),
                    count.offset,
                    count.max,
                    stride,
                )
            };
            Ok(())
        });
    }

    /// As [`draw_indexed_indirect`](Self::draw_indexed_indirect), with a count that the GPU reads.
    pub fn draw_indexed_indirect_count(
        &mut self,
        buffer: &Buffer,
        offset: u64,
        count: DrawCount<'_>,
        stride: u32,
    ) {
        self.record(
            "draw_indexed_indirect_count",
            "vkCmdDrawIndexedIndirectCount",
            Scope::DRAWS,
            |rec| {
                rec.check_counted::<VkDrawIndexedIndirectCommand>(buffer, offset, count, stride)?;
                rec.check_draw(0, 0)?;
                rec.check_indices(0)?;
                // SAFETY: the feature, the buffers, the pipeline and all that it uses were checked.
                unsafe {
                    rec.table.vkCmdDrawIndexedIndirectCount(
                        rec.handle,
                        buffer.raw(),
                        offset,
                        count.buffer.raw(),
                        count.offset,
                        count.max,
                        stride,
                    )
                };
                Ok(())
            },
        );
    }

    pub(super) fn check_indirect<T>(
        &mut self,
        buffer: &Buffer,
        offset: u64,
        count: u32,
        stride: u32,
    ) -> Result<()> {
        let (size, stride) = (size_of::<T>() as u64, u64::from(stride));
        if count > 1 {
            self.context.require(
                Feature::MULTI_DRAW_INDIRECT,
                "a count above 1",
                "drawCount-02718",
            )?;
            let most = self.context.limits.maxDrawIndirectCount;
            ensure!(
                count <= most,
                "drawCount-02719",
                "count is {count}, but maxDrawIndirectCount is {most}"
            );
            check_stride(stride, size)?;
        }
        self.use_arguments(buffer, offset, u64::from(count.saturating_sub(1)) * stride + size)
    }

    pub(super) fn check_counted<T>(
        &mut self,
        buffer: &Buffer,
        offset: u64,
        count: DrawCount<'_>,
        stride: u32,
    ) -> Result<()> {
        self.context.require(Feature::DRAW_INDIRECT_COUNT, "a count in a buffer", "None-04445")?;
        let (size, stride) = (size_of::<T>() as u64, u64::from(stride));
        check_stride(stride, size)?;
        self.check_buffer(
            "the count",
            count.buffer,
            BufferUsage::INDIRECT_BUFFER,
            "countBuffer-02715",
        )?;
        check::aligned("the offset of the count", count.offset, 4, "countBufferOffset-02716")?;
        let bytes = check::span(
            "the count",
            count.offset,
            4,
            count.buffer.size(),
            "countBufferOffset-04129",
        )?;
        self.tracker.held.use_buffer(count.buffer, bytes);
        self.use_arguments(buffer, offset, u64::from(count.max.saturating_sub(1)) * stride + size)
    }
}

fn check_stride(stride: u64, size: u64) -> Result<()> {
    ensure!(
        stride >= size && stride.is_multiple_of(4),
        "",
        "stride is {stride}, but must be a multiple of 4, and at least {size}"
    );
    Ok(())
}
