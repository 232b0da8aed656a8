//! The buffers, images and sets that a recording holds, and the bytes of the buffers that it uses.

use std::ops::Range;
use std::sync::Arc;

use super::tracker::entry;
use crate::safe::Buffer;
use crate::safe::check::overlap;
use crate::safe::context::{Context, Indices, Loans};
use crate::safe::resource::BufferSpan;

const NONE: u32 = u32::MAX;

pub(crate) struct Held {
    pub loans: Loans,
    /// Those of which all counts as used.
    whole: Indices,
    /// By a buffer's index: the position of its last part, or `NONE`.
    last_parts: Vec<u32>,
    parts: Vec<Part>,
}

struct Part {
    index: u32,
    /// Joined with the later ranges that touch it.
    bytes: Range<u64>,
    /// The position of the same buffer's part before it, or `NONE`.
    earlier: u32,
}

impl Held {
    pub fn new(context: &Arc<Context>) -> Self {
        let (loans, whole) = (Loans::new(context), Indices::default());
        Self { loans, whole, last_parts: Vec::new(), parts: Vec::new() }
    }

    /// An empty range only keeps the buffer alive.
    #[inline(always)]
    pub fn use_buffer(&mut self, buffer: &Buffer, bytes: Range<u64>) {
        if !self.whole.contains(buffer.0.index()) {
            self.loans.borrow(&buffer.0);
            self.add_bytes(buffer.span(bytes));
        }
    }

    /// For a buffer that the caller keeps alive.
    #[inline(always)]
    pub fn use_span(&mut self, span: BufferSpan) {
        if !self.whole.contains(span.index) {
            self.loans.mark(span.index);
            self.add_bytes(span);
        }
    }

    /// For an image that the caller keeps alive.
    pub fn use_image(&mut self, index: u32) {
        self.loans.mark(index);
        self.whole.insert(index);
    }

    #[inline(always)]
    fn add_bytes(&mut self, BufferSpan { index, is_whole, bytes }: BufferSpan) {
        if is_whole { self.whole.insert(index) } else { self.add_part(index, bytes) }
    }

    fn add_part(&mut self, index: u32, bytes: Range<u64>) {
        if bytes.is_empty() {
            return;
        }
        let last = entry(&mut self.last_parts, index, NONE);
        match self.parts.get_mut(*last as usize).map(|part| &mut part.bytes) {
            Some(used) if bytes.start <= used.end && used.start <= bytes.end => {
                *used = used.start.min(bytes.start)..used.end.max(bytes.end);
            }
            _ => {
                assert!(
                    self.parts.len() < NONE as usize,
                    "memory ends before 2^32 ranges are used"
                );
                let earlier = std::mem::replace(last, self.parts.len() as u32);
                self.parts.push(Part { index, bytes, earlier });
            }
        }
    }

    pub fn touches(&self, index: u32, bytes: &Range<u64>) -> bool {
        let mut position = self.last_parts.get(index as usize).map_or(NONE, |&last| last);
        while let Some(part) = self.parts.get(position as usize) {
            if overlap(&part.bytes, bytes) {
                return true;
            }
            position = part.earlier;
        }
        self.whole.contains(index)
    }

    pub fn clear(&mut self) {
        for part in &self.parts {
            self.last_parts[part.index as usize] = NONE;
        }
        self.parts.clear();
        self.whole.clear();
        self.loans.clear();
    }
}
