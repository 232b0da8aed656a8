//! Streaming data to buffers and images.

use std::fmt;

use bytemuck::Pod;

use super::staging::{Chunk, Staging};
use super::upload_batch::UploadBatch;
use super::{FlushingPolicy, PendingDropQueue};
use crate::safe::command::{Direction, check_buffer_area};
use crate::safe::error::call;
use crate::safe::resource::Area;
use crate::safe::track::Selection;
use crate::safe::{
    Buffer, BufferCopy, BufferUsage, Image, ImageLayout, ImageRegion, Queue, Result, Submission,
    check,
};

/// Collects writes to buffers and images, and submits them together through staging memory that it
/// reuses.
///
/// Writes take effect in order, after all work that was submitted to its queue before they are
/// flushed, and before all that is submitted later. It flushes by itself each time the policy's
/// bytes have been written, so data may be far larger than that. It holds at most twice those
/// bytes, and waits for the GPU only when they are all in flight.
///
/// Dropping it flushes, and does not wait.
///
/// ```
/// use vulkane::safe::*;
///
/// let device = Device::select(&DeviceNeeds::new().side_queue(QueueFlags::TRANSFER))?;
/// let usage = BufferUsage::TRANSFER_DST | BufferUsage::VERTEX_BUFFER;
/// let vertices = device.allocator().create_buffer(BufferCreateInfo { size: 4096, usage }, MemoryUsage::DeviceOnly)?;
///
/// let transfers = device.queue_for(QueueFlags::TRANSFER).expect("every queue can transfer");
/// let mut uploader = Uploader::new(&transfers, FlushingPolicy::new());
/// uploader.write_buffer(&vertices, 0, &[0.5f32; 1024])?;
/// let uploaded = uploader.flush()?;
/// device.queue().submit_with(SubmitInfo::new(&[]).after(&uploaded))?;
/// # Ok::<(), Error>(())
/// ```
pub struct Uploader {
    batch: UploadBatch,
    /// The chunk that is being filled.
    chunk: Option<Chunk>,
    /// Full chunks, until the GPU has read them.
    full: PendingDropQueue<Submission, Chunk>,
    staging: Staging,
    after: Vec<Submission>,
    last: Submission,
    queue: Queue,
}

impl Uploader {
    /// An uploader on this queue. It allocates nothing yet.
    pub fn new(queue: &Queue, policy: FlushingPolicy) -> Self {
        Self {
            batch: UploadBatch::default(),
            chunk: None,
            full: PendingDropQueue::new(policy),
            staging: Staging::new(queue.device().allocator().clone(), policy.max_bytes),
            after: Vec::new(),
            last: queue.last_submission(),
            queue: queue.clone(),
        }
    }

    /// Writes `data` to the byte `offset` of a buffer that has the usage `TRANSFER_DST`.
    ///
    /// # Errors
    ///
    /// The data does not fit, or the buffer cannot be written. If staging or a flush on the way
    /// fails, the first part of the data may be written all the same.
    pub fn write_buffer<T: Pod>(&mut self, buffer: &Buffer, offset: u64, data: &[T]) -> Result<()> {
        call("Uploader::write_buffer", || self.write_bytes(buffer, offset, bytes_of(data)))
    }

    /// Writes the texels of a region of an image that has the usage `TRANSFER_DST`, and leaves those
    /// subresources in `layout`. Their other texels are kept.
    ///
    /// `data` has no gaps: rows follow each other, then slices, then layers.
    ///
    /// # Errors
    ///
    /// As [`write_buffer`](Self::write_buffer), or the queue cannot copy that region.
    pub fn write_image<T: Pod>(
        &mut self,
        image: &Image,
        region: ImageRegion,
        data: &[T],
        layout: ImageLayout,
    ) -> Result<()> {
        call("Uploader::write_image", || self.write_texels(image, region, bytes_of(data), layout))
    }

    /// The next flush also waits for this work of another queue, which may still use what is
    /// written. Call it before the writes, since any of them may flush.
    pub fn after(&mut self, submission: &Submission) {
        self.after.push(submission.clone());
    }

    /// Submits the writes so far, without waiting for anything.
    ///
    /// # Errors
    ///
    /// As [`Queue::submit_with`]. The writes are kept, to flush again or to
    /// [`discard`](Self::discard).
    pub fn flush(&mut self) -> Result<Submission> {
        if !self.batch.is_empty() {
            self.chunk.as_mut().map_or(Ok(()), Chunk::close)?;
            self.last = self.queue.start(&self.after, |rec| {
                self.batch.record(rec);
                Ok(())
            })?;
            self.discard();
        }
        Ok(self.last.clone())
    }

    /// Forgets the writes that were not flushed yet, and what they were to wait for.
    pub fn discard(&mut self) {
        self.batch.clear();
        self.after.clear();
    }

    /// Flushes, and waits until every write has arrived.
    ///
    /// # Errors
    ///
    /// As [`flush`](Self::flush), or the wait failed. Writes that were not submitted are lost.
    pub fn finish(mut self) -> Result<()> {
        let flushed = self.flush();
        self.discard();
        flushed?.wait()
    }

    pub(super) fn write_bytes(
        &mut self,
        buffer: &Buffer,
        mut offset: u64,
        mut data: &[u8],
    ) -> Result<()> {
        buffer.0.owned.belongs_to(self.queue.context())?;
        buffer.0.check_usage(
            "buffer",
            BufferUsage::TRANSFER_DST,
            "vkCmdCopyBuffer-dstBuffer-00120",
        )?;
        if !data.is_empty() {
            check::span(
                "data",
                offset,
                data.len() as u64,
                buffer.size(),
                "vkCmdCopyBuffer-size-00116",
            )?;
        }
        while !data.is_empty() {
            let (src_offset, room) = self.make_room(1, 4)?;
            let (piece, rest) = data.split_at(room.min(data.len() as u64) as usize);
            let chunk = self.chunk.as_mut().expect("`make_room` leaves a chunk");
            chunk.write(src_offset, piece)?;
            let size = piece.len() as u64;
            self.batch.add_buffer(
                &chunk.buffer,
                buffer,
                BufferCopy { src_offset, dst_offset: offset, size },
            );
            (offset, data) = (offset + size, rest);
        }
        Ok(())
    }

    pub(super) fn write_texels(
        &mut self,
        image: &Image,
        region: ImageRegion,
        mut data: &[u8],
        layout: ImageLayout,
    ) -> Result<()> {
        let (inner, family) = (&*image.0, self.queue.state().family);
        inner.check_usable_on(self.queue.context(), family.index)?;
        Direction::Write.check(inner)?;
        inner.check_layout(layout)?;
        let area = region.resolve(inner)?;
        check_buffer_area(&family, inner, &area)?;
        let size = area.packed_size(inner);
        ensure!(
            data.len() as u64 == size,
            "",
            "data has {} bytes, but the region has {size}",
            data.len()
        );

        // The texels that the queue can cut an image at, along y and z.
        let steps = [1, 2].map(|axis| match family.min_image_transfer_granularity[axis] {
            0 => u32::MAX,
            blocks => blocks.saturating_mul(inner.format.block_extent[axis]),
        });
        let alignment = 4 * u64::from(inner.format.bytes_in_buffer(area.aspects));
        let mut pieces = Vec::new();
        cut(
            area,
            steps,
            &|area| area.packed_size(inner) <= self.staging.chunk_size,
            inner.format.block_extent[2],
            &mut pieces,
        );
        for area in pieces {
            let (piece, rest) = data.split_at(area.packed_size(inner) as usize);
            let (offset, _) = self.make_room(piece.len() as u64, alignment)?;
            let chunk = self.chunk.as_mut().expect("`make_room` leaves a chunk");
            chunk.write(offset, piece)?;
            self.batch.add_image(&chunk.buffer, offset, image, area, layout);
            data = rest;
        }
        Ok(())
    }

    /// Leaves a chunk with room for `least` bytes, and returns the offset and all of the room.
    #[inline]
    fn make_room(&mut self, least: u64, alignment: u64) -> Result<(u64, u64)> {
        match self.chunk.as_ref().map(|chunk| chunk.room(alignment)) {
            Some(room) if room.1 >= least => Ok(room),
            _ => self.next_chunk(least).map(|chunk| chunk.room(alignment)),
        }
    }

    fn next_chunk(&mut self, least: u64) -> Result<&Chunk> {
        self.chunk.as_mut().map_or(Ok(()), Chunk::close)?;
        if let Some(chunk) = self.chunk.take() {
            self.full.push(chunk);
        }
        if self.full.should_flush() {
            let submission = self.flush()?;
            self.full.flush(|| Ok(submission))?;
        }
        Ok(self.chunk.insert(self.staging.take(least)?))
    }
}

impl Drop for Uploader {
    fn drop(&mut self) {
        if let Err(error) = self.flush() {
            log::error!("an uploader was dropped with writes that could not be submitted: {error}");
        }
        // The submissions keep the staging buffers alive.
        self.full.drop_without_waiting();
    }
}

impl fmt::Debug for Uploader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Uploader")
            .field("queue", &self.queue)
            .field("staging", &self.full)
            .finish_non_exhaustive()
    }
}

pub(super) fn bytes_of<T: Pod>(data: &[T]) -> &[u8] {
    if size_of::<T>() == 0 { &[] } else { bytemuck::cast_slice(data) }
}

/// Halves an area until its pieces fit or cannot be cut: by layers, by slices, then by rows. Each
/// piece is then one run of the packed data, in order.
fn cut(
    area: Area,
    steps: [u32; 2],
    fits: &impl Fn(&Area) -> bool,
    block_depth: u32,
    pieces: &mut Vec<Area>,
) {
    let halve = |axis: usize| {
        let step = steps[axis - 1];
        let first = (area.extent[axis].div_ceil(step) / 2).saturating_mul(step);
        let mut halves = [area.clone(), area.clone()];
        halves[0].extent[axis] = first;
        (halves[1].offset[axis], halves[1].extent[axis]) =
            (area.offset[axis] + first, area.extent[axis] - first);
        (first > 0).then_some(halves)
    };
    let layers = area.selection.layers.clone();
    let halves = if fits(&area) {
        None
    } else if layers.len() > 1 {
        let middle = layers.start.midpoint(layers.end);
        let of = |layers| Area {
            selection: Selection { layers, mips: area.selection.mips.clone() },
            ..area.clone()
        };
        Some([of(layers.start..middle), of(middle..layers.end)])
    } else {
        halve(if area.extent[2] > block_depth { 2 } else { 1 })
    };
    match halves {
        Some(halves) => {
            halves.into_iter().for_each(|half| cut(half, steps, fits, block_depth, pieces))
        }
        None => pieces.push(area),
    }
}
