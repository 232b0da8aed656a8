//! Buffers that draws only read.
//!
//! A frame has thousands of them, and most need no barrier. So they are bits, which are merged and
//! compared 64 at a time, and a buffer gets a course of its own only when something else uses it.

use crate::safe::context::{Indices, Uses, Word};

#[derive(Default)]
pub(crate) struct Reads {
    /// By the number of a use.
    buffers: Vec<Indices>,
    /// The uses that may have a buffer.
    present: Uses,
}

impl Reads {
    /// The buffers that have a use, which is a single one that does not write.
    #[inline(always)]
    pub fn with(&mut self, read: Uses) -> &mut Indices {
        if read.number() >= self.buffers.len() {
            std::hint::cold_path();
            self.buffers.resize_with(read.number() + 1, Indices::default);
        }
        self.present |= read;
        &mut self.buffers[read.number()]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.present.is_empty()
    }

    /// The uses of one buffer.
    #[inline]
    pub fn of(&self, index: u32) -> Uses {
        let mut all = Uses::NONE;
        for read in self.present.each() {
            if self.buffers[read.number()].contains(index) {
                all |= read;
            }
        }
        all
    }

    /// A buffer with several uses is in several words.
    pub fn for_each_word(&self, visit: &mut dyn FnMut(Uses, Word)) {
        for read in self.present.each() {
            for word in self.buffers[read.number()].words() {
                visit(read, word);
            }
        }
    }

    pub fn clear(&mut self) {
        for read in std::mem::take(&mut self.present).each() {
            self.buffers[read.number()].clear();
        }
    }
}
