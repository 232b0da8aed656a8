//! Reading buffers and images back to the host.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Range, RangeBounds};

use bytemuck::Pod;

use crate::safe::check::{self, Bounds};
use crate::safe::command::{Direction, check_buffer_area};
use crate::safe::error::call;
use crate::safe::{
    AllocationInfo, Buffer, BufferCopy, BufferCreateInfo, BufferImageCopy, BufferUsage,
    CommandBufferRecording, Image, ImageLayout, ImageRegion, MemoryBarrier, MemoryUsage, Queue,
    Result, Submission,
};

/// A blocking read of a buffer stages this many bytes at a time.
const PIECE: u64 = 16 << 20;

/// Data on its way to the host. It is a copy, so the source may be changed or dropped meanwhile.
#[must_use]
pub struct Readback<T> {
    staging: Buffer,
    submission: Submission,
    elements: PhantomData<fn() -> T>,
}

impl<T: Pod> Readback<T> {
    /// The data if it has arrived. It never waits.
    ///
    /// # Errors
    ///
    /// The device was lost, or the driver ran out of memory.
    pub fn poll(&self) -> Result<Option<Vec<T>>> {
        self.submission.is_finished()?.then(|| self.staging.read(..)).transpose()
    }

    /// Waits for the data.
    ///
    /// # Errors
    ///
    /// As [`poll`](Self::poll). It can be tried again.
    pub fn wait(&self) -> Result<Vec<T>> {
        self.submission.wait()?;
        self.staging.read(..)
    }

    /// The copy that brings it.
    pub fn submission(&self) -> &Submission {
        &self.submission
    }
}

impl<T> fmt::Debug for Readback<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Readback({} bytes, {:?})", self.staging.size(), self.submission)
    }
}

impl Queue {
    /// Reads bytes of a buffer that has the usage `TRANSFER_SRC`, as the work submitted to this
    /// queue so far leaves them.
    ///
    /// # Errors
    ///
    /// The range is out of bounds or not a whole number of elements, the buffer cannot be read, or
    /// as [`submit`](Self::submit).
    pub fn read_buffer<T: Pod>(
        &self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
    ) -> Result<Vec<T>> {
        call("Queue::read_buffer", || {
            let bytes = self.readable::<T>(buffer, Bounds::of(bytes))?;
            let mut elements = vec![T::zeroed(); check::elements::<T>(bytes.end - bytes.start)?];
            let pieces =
                bytemuck::cast_slice_mut::<T, u8>(&mut elements).chunks_mut(PIECE as usize);
            for (piece, start) in pieces.zip(bytes.step_by(PIECE as usize)) {
                let readback = self.copy_bytes::<u8>(buffer, start..start + piece.len() as u64)?;
                readback.submission.wait()?;
                piece.copy_from_slice(&readback.staging.map_read(..)?);
            }
            Ok(elements)
        })
    }

    /// As [`read_buffer`](Self::read_buffer), without waiting.
    ///
    /// # Errors
    ///
    /// As [`read_buffer`](Self::read_buffer).
    pub fn start_read_buffer<T: Pod>(
        &self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
    ) -> Result<Readback<T>> {
        call("Queue::read_buffer", || {
            self.copy_bytes(buffer, self.readable::<T>(buffer, Bounds::of(bytes))?)
        })
    }

    /// Reads texels of an image that has the usage `TRANSFER_SRC`, as the work submitted so far
    /// leaves them. Rows follow each other with no gaps, then slices, then layers. The image stays
    /// in its layout.
    ///
    /// # Errors
    ///
    /// The region is out of bounds, was never written, or is not a whole number of elements. Or the
    /// queue cannot copy it, or as [`submit`](Self::submit).
    pub fn read_image<T: Pod>(&self, image: &Image, region: ImageRegion) -> Result<Vec<T>> {
        self.start_read_image(image, region)?.wait()
    }

    /// As [`read_image`](Self::read_image), without waiting.
    ///
    /// # Errors
    ///
    /// As [`read_image`](Self::read_image).
    pub fn start_read_image<T: Pod>(
        &self,
        image: &Image,
        region: ImageRegion,
    ) -> Result<Readback<T>> {
        call("Queue::read_image", || {
            let area = region.resolve(&image.0)?;
            image.0.check_usable_on(self.context(), self.family())?;
            Direction::Read.check(&image.0)?;
            check_buffer_area(&self.state().family, &image.0, &area)?;
            let size = area.packed_size(&image.0);
            check::elements::<T>(size)?;
            let layouts = image.0.layouts(&area.selection);
            ensure!(
                layouts.iter().all(|run| run.1 != ImageLayout::UNDEFINED),
                "",
                "some of the region is in the layout UNDEFINED, so it has no contents"
            );
            self.copy_out(size, |rec, staging| {
                let from = ImageLayout::TRANSFER_SRC_OPTIMAL;
                rec.transition(image, area.selection.to_public(), from);
                rec.copy_image_to_buffer(image, from, staging, &[BufferImageCopy::new(0, region)]);
                for (run, layout) in layouts {
                    rec.transition(image, run.to_public(), layout);
                }
            })
        })
    }

    fn readable<T>(&self, buffer: &Buffer, bytes: Bounds) -> Result<Range<u64>> {
        buffer.0.owned.belongs_to(self.context())?;
        buffer.0.check_usage(
            "buffer",
            BufferUsage::TRANSFER_SRC,
            "vkCmdCopyBuffer-srcBuffer-00118",
        )?;
        let bytes = bytes.within("the range", buffer.size(), "vkCmdCopyBuffer-size-00115")?;
        check::elements::<T>(bytes.end - bytes.start).map(|_| bytes)
    }

    fn copy_bytes<T>(&self, buffer: &Buffer, bytes: Range<u64>) -> Result<Readback<T>> {
        let size = bytes.end - bytes.start;
        self.copy_out(size, |rec, staging| {
            rec.barrier(MemoryBarrier::new());
            rec.copy_buffer(
                buffer,
                staging,
                &[BufferCopy { src_offset: bytes.start, dst_offset: 0, size }],
            );
        })
    }

    fn copy_out<T>(
        &self,
        size: u64,
        copy: impl FnOnce(&mut CommandBufferRecording<'_>, &Buffer),
    ) -> Result<Readback<T>> {
        let info = BufferCreateInfo { size, usage: BufferUsage::TRANSFER_DST };
        let staging = self
            .device()
            .allocator()
            .create_buffer(info, AllocationInfo::new(MemoryUsage::Readback).name("readback"))?;
        let submission = self.start(&[], |rec| {
            copy(rec, &staging);
            rec.pipeline_barrier(&[MemoryBarrier::new(), MemoryBarrier::to_host()], &[], &[]);
            Ok(())
        })?;
        Ok(Readback { staging, submission, elements: PhantomData })
    }
}
