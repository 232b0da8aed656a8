//! What binding a set reads of it, kept in the user's handle.
//!
//! The way from a set to its buffers is a chain of loads, each of which misses the cache when a frame
//! has thousands of sets.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use smallvec::SmallVec;

use super::{SetInner, SetNeeds};
use crate::raw::VkDescriptorSet;
use crate::safe::resource::BufferSpan;

pub(crate) struct Digest {
    pub handle: VkDescriptorSet,
    pub is_table: bool,
    /// The definitions of the last two needs that it met, such as those of a shadow and a main pass.
    met: AtomicU64,
    /// For each descriptor, the buffer that it shows. If a dynamic offset moves it, it has no bytes.
    pub buffers: SmallVec<[Option<BufferSpan>; 2]>,
}

impl Digest {
    pub fn of(set: &SetInner) -> Self {
        let buffers = SmallVec::from_elem(None, set.descriptors.len());
        let (handle, is_table) = (set.owned.handle, set.table.is_some());
        let mut digest = Self { handle, is_table, met: AtomicU64::new(0), buffers };
        (0..set.descriptors.len()).for_each(|position| digest.refresh(set, position));
        digest
    }

    /// To be called when a descriptor was written.
    pub fn refresh(&mut self, set: &SetInner, position: usize) {
        let shown = set.descriptors[position].as_ref().and_then(|written| written.bytes());
        let is_dynamic = set.layout.0.dynamic.iter().any(|dynamic| dynamic.0 == position);
        self.buffers[position] =
            shown.map(|(buffer, bytes)| buffer.span(if is_dynamic { 0..0 } else { bytes.clone() }));
        *self.met.get_mut() = 0;
    }

    /// If so, the set is complete, has their layout, and passes the check of each slot. The needs
    /// must be of the set's device.
    #[inline]
    pub fn has_met(&self, needs: &SetNeeds) -> bool {
        let (met, number) = (self.met.load(Relaxed), needs.definition.number());
        met as u32 == number || (met >> 32) as u32 == number
    }

    /// Only for needs that depend on nothing but the set's descriptors. Of two threads that note at
    /// once, one may be forgotten.
    pub fn note_met(&self, needs: &SetNeeds) {
        self.met
            .store(self.met.load(Relaxed) << 32 | u64::from(needs.definition.number()), Relaxed);
    }
}
