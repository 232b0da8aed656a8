//! Dense ids, so that a recording finds an object by indexing and never by hashing.

use std::collections::BTreeSet;
use std::fmt;

use super::Indices;

/// Identifies an object among those of its device, past and present.
///
/// The index is small, and is used again once the object is gone. The epoch tells its users apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId {
    index: u32,
    epoch: u32,
}

impl ResourceId {
    /// No two live objects of a device have the same one, and it stays below the largest number
    /// of objects that were ever alive at once.
    #[inline]
    pub const fn index(self) -> u32 {
        self.index
    }

    /// How many objects had this index before.
    pub const fn epoch(self) -> u32 {
        self.epoch
    }
}

#[derive(Debug, Default)]
pub(super) struct Ids {
    /// By index.
    entries: Vec<Entry>,
    free: Vec<u32>,
    structures: Option<ResourceId>,
    /// Resources for which defragmentation has made a copy, and that something from before holds.
    moved: BTreeSet<u32>,
}

#[derive(Debug, Default)]
struct Entry {
    /// Of the object that has the index, or of the next.
    epoch: u32,
    label: Label,
}

/// What a message calls an object.
#[derive(Debug, Default, Clone)]
pub(crate) struct Label {
    pub(super) noun: &'static str,
    pub(super) handle: u64,
    pub(super) name: Option<Box<str>>,
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "the {} {name:?}", self.noun),
            None => write!(f, "the {} {:#x}", self.noun, self.handle),
        }
    }
}

impl super::Context {
    /// Stands for all bottom-level structures that can change. Whatever traces rays reads it, and so
    /// need not name each.
    pub fn changing_structures(&self) -> ResourceId {
        let mut ids = self.ids.lock();
        let label = Label { noun: "acceleration structures", ..Label::default() };
        let id = ids.structures.unwrap_or_else(|| ids.take(label));
        *ids.structures.insert(id)
    }

    /// If so, its index is its own.
    pub fn is_alive(&self, id: ResourceId) -> bool {
        self.ids.lock().entries[id.index as usize].epoch == id.epoch
    }

    /// Of the object that has the index.
    pub fn label(&self, index: u32) -> Label {
        self.ids.lock().entries[index as usize].label.clone()
    }

    /// The ledger must be locked, so that no submission is being checked meanwhile.
    pub fn set_moved(&self, id: ResourceId, is_moved: bool) {
        let moved = &mut self.ids.lock().moved;
        _ = if is_moved { moved.insert(id.index) } else { moved.remove(&id.index) };
    }

    pub fn is_moved(&self, id: ResourceId) -> bool {
        self.ids.lock().moved.contains(&id.index)
    }

    /// The first of the indices whose resource was moved.
    pub fn first_moved(&self, indices: &Indices) -> Option<u32> {
        let moved = &self.ids.lock().moved;
        for (number, bits) in indices.words().take_while(|_| !moved.is_empty()) {
            let first = 64 * number as u32;
            let mut near = moved.range(first..=first + 63);
            if let Some(&index) = near.find(|&index| bits >> (index % 64) & 1 != 0) {
                return Some(index);
            }
        }
        None
    }
}

impl Ids {
    pub fn take(&mut self, label: Label) -> ResourceId {
        let index = self.free.pop().unwrap_or_else(|| {
            self.entries.push(Entry::default());
            u32::try_from(self.entries.len() - 1)
                .expect("memory ends before 2^32 objects are alive")
        });
        let entry = &mut self.entries[index as usize];
        entry.label = label;
        ResourceId { index, epoch: entry.epoch }
    }

    pub fn set_name(&mut self, id: ResourceId, name: &str) {
        self.entries[id.index as usize].label.name = Some(name.into());
    }

    /// An index whose epochs have run out is never used again.
    pub fn give_back(&mut self, id: ResourceId) {
        let epoch = id.epoch + 1;
        self.entries[id.index as usize] = Entry { epoch, label: Label::default() };
        self.moved.remove(&id.index);
        if epoch < u32::MAX {
            self.free.push(id.index);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_comes_back_with_a_new_epoch_until_those_run_out() {
        let mut ids = Ids::default();
        let (first, second) = (ids.take(Label::default()), ids.take(Label::default()));
        assert_eq!((first.index(), second.index()), (0, 1));
        ids.give_back(first);
        assert_eq!(ids.take(Label::default()), ResourceId { index: 0, epoch: 1 });
        ids.give_back(ResourceId { epoch: u32::MAX - 1, ..second });
        assert_eq!(ids.take(Label::default()), ResourceId { index: 2, epoch: 0 });
    }
}
