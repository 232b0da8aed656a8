//! The buffers that uploads pass through.

use std::sync::Arc;

use super::ByteSize;
use crate::safe::lock::{self, Mutex};
use crate::safe::memory::{Allocation, OpenMapping};
use crate::safe::track::AccessKind;
use crate::safe::{
    AllocationInfo, Allocator, Buffer, BufferCreateInfo, BufferUsage, MemoryUsage, Result,
};

const LARGEST_CHUNK: u64 = 4 << 20;
const SMALLEST_CHUNK: u64 = 256;

/// Hands out chunks of one size, and takes them back when they are dropped.
pub(super) struct Staging {
    allocator: Allocator,
    pub chunk_size: u64,
    spare: Arc<Mutex<Vec<Buffer>, { lock::RECYCLING }>>,
}

/// A staging buffer that is filled from the front. The GPU may be reading what is filled already.
pub(super) struct Chunk {
    pub buffer: Buffer,
    filled: u64,
    /// The rest from some byte on, with that byte's offset.
    mapping: Option<(OpenMapping<Arc<Allocation>>, u64)>,
    /// Where it goes back to, unless it was made for one oversized piece.
    home: Option<Arc<Mutex<Vec<Buffer>, { lock::RECYCLING }>>>,
}

impl Staging {
    /// The chunks divide a batch evenly.
    pub fn new(allocator: Allocator, batch_size: u64) -> Self {
        let batch_size = batch_size.max(SMALLEST_CHUNK);
        Self {
            allocator,
            chunk_size: batch_size.div_ceil(batch_size.div_ceil(LARGEST_CHUNK)),
            spare: Arc::default(),
        }
    }

    /// An empty chunk of at least this size.
    pub fn take(&self, least: u64) -> Result<Chunk> {
        let home = (least <= self.chunk_size).then(|| self.spare.clone());
        let spare = home.as_ref().and_then(|home| home.lock().pop());
        let info =
            BufferCreateInfo { size: least.max(self.chunk_size), usage: BufferUsage::TRANSFER_SRC };
        let memory = AllocationInfo::new(MemoryUsage::Upload).name("staging");
        let buffer = spare.map_or_else(|| self.allocator.create_buffer(info, memory), Ok)?;
        Ok(Chunk { buffer, filled: 0, mapping: None, home })
    }
}

impl Chunk {
    /// The first free offset that is a multiple of `alignment`, and the bytes from there on.
    #[inline]
    pub fn room(&self, alignment: u64) -> (u64, u64) {
        let offset = self.filled.next_multiple_of(alignment);
        (offset, self.buffer.size().saturating_sub(offset))
    }

    /// `offset` is one that [`room`](Self::room) gave, and `data` fits.
    #[inline]
    pub fn write(&mut self, offset: u64, data: &[u8]) -> Result<()> {
        let (mapping, start) = match &mut self.mapping {
            Some(open) => open,
            closed => {
                let allocation = self.buffer.0.binding()?.allocation.clone();
                closed.insert((
                    OpenMapping::new(allocation, offset..self.buffer.size(), AccessKind::Write)?,
                    offset,
                ))
            }
        };
        mapping.bytes_mut()[(offset - *start) as usize..][..data.len()].copy_from_slice(data);
        self.filled = offset + data.len() as u64;
        Ok(())
    }

    /// Hands what is filled to the GPU.
    pub fn close(&mut self) -> Result<()> {
        if let Some((mapping, _)) = &mut self.mapping {
            mapping.flush()?;
            self.mapping = None;
            // The next mapping may not share an atom with bytes that are in flight.
            let atom = self.buffer.0.owned.context.limits.nonCoherentAtomSize;
            self.filled = self.filled.next_multiple_of(atom.max(1));
        }
        Ok(())
    }
}

impl ByteSize for Chunk {
    fn byte_size(&self) -> u64 {
        self.buffer.size()
    }
}

impl Drop for Chunk {
    fn drop(&mut self) {
        if let Some(home) = &self.home {
            home.lock().push(self.buffer.share());
        }
    }
}
