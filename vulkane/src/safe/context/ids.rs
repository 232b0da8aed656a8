//! Giving out ids, and what messages call the objects that have them.

use std::collections::HashMap;
use std::fmt;

use crate::safe::ResourceId;

/// The indices of one page.
const PAGE: u32 = 256;
/// So many pages are not worth giving back.
const ALWAYS_KEPT: u32 = 16;

#[derive(Debug, Default)]
pub(super) struct Ids {
    pages: Vec<Page>,
    /// The numbers of the pages that have room.
    open: Vec<u32>,
    names: HashMap<u32, Box<str>>,
    structures: Option<ResourceId>,
}

/// An entry outlives its object for the sake of its epoch, until all of its page is free.
#[derive(Debug, Default)]
struct Page {
    entries: Vec<Entry>,
    /// Positions in `entries`.
    free: Vec<u8>,
    /// No entry that was given back had a later epoch.
    first_epoch: u32,
}

impl Page {
    fn is_full(&self) -> bool {
        self.free.is_empty() && self.entries.len() == PAGE as usize
    }
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    /// Of the object that has the index, or of the next.
    epoch: u32,
    noun: &'static &'static str,
    handle: u64,
}

/// What a message calls an object.
#[derive(Debug, Clone)]
pub(crate) struct Label {
    noun: &'static str,
    handle: u64,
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
        let id = ids.structures.unwrap_or_else(|| ids.take(&"acceleration structures", 0));
        *ids.structures.insert(id)
    }

    /// Whether the buffer or the image of this id still exists.
    pub fn is_alive(&self, id: ResourceId) -> bool {
        self.ids.lock().entry(id.index()).is_some_and(|entry| entry.epoch == id.epoch())
    }

    /// Of the object that has the index.
    pub fn label(&self, index: u32) -> Label {
        let ids = self.ids.lock();
        let (noun, handle) = ids.entry(index).map_or(("object", 0), |one| (*one.noun, one.handle));
        Label { noun, handle, name: ids.names.get(&index).cloned() }
    }
}

impl Ids {
    fn entry(&self, index: u32) -> Option<Entry> {
        self.pages[(index / PAGE) as usize].entries.get((index % PAGE) as usize).copied()
    }

    pub fn take(&mut self, noun: &'static &'static str, handle: u64) -> ResourceId {
        let number = self.open.last().copied().unwrap_or_else(|| {
            assert!(self.pages.len() < 1 << 24, "memory ends before 2^32 objects are alive");
            self.pages.push(Page::default());
            *self.open.push_mut(self.pages.len() as u32 - 1)
        });
        let page = &mut self.pages[number as usize];
        let position = page.free.pop().map_or(page.entries.len(), usize::from);
        if position == page.entries.len() {
            page.entries.push(Entry { epoch: page.first_epoch, noun, handle });
        }
        if page.is_full() {
            self.open.pop();
        }
        let entry = &mut page.entries[position];
        (entry.noun, entry.handle) = (noun, handle);
        ResourceId::new(number * PAGE + position as u32, entry.epoch)
    }

    pub fn set_name(&mut self, id: ResourceId, name: Option<&str>) {
        _ = match name {
            Some(name) => self.names.insert(id.index(), name.into()),
            None => self.names.remove(&id.index()),
        };
        if self.names.capacity() > 8 * self.names.len().max(64) {
            self.names.shrink_to(2 * self.names.len());
        }
    }

    /// The object has no name. An index whose epochs have run out is never used again.
    pub fn give_back(&mut self, id: ResourceId) {
        let (number, position) = (id.index() / PAGE, id.index() % PAGE);
        let page = &mut self.pages[number as usize];
        page.entries[position as usize].epoch = id.epoch() + 1;
        if id.epoch() + 1 == u32::MAX {
            return;
        }
        self.open.extend(page.is_full().then_some(number));
        page.free.push(position as u8);
        if number >= ALWAYS_KEPT && page.free.len() == PAGE as usize {
            let first_epoch = page.entries.iter().fold(0, |last, entry| entry.epoch.max(last));
            *page = Page { first_epoch, ..Page::default() };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_comes_back_with_a_new_epoch_until_those_run_out() {
        let mut ids = Ids::default();
        let (first, second) = (ids.take(&"buffer", 1), ids.take(&"buffer", 2));
        assert_eq!((first.index(), second.index()), (0, 1));
        ids.give_back(first);
        assert_eq!(ids.take(&"image", 3), ResourceId::new(0, 1));
        ids.give_back(ResourceId::new(second.index(), u32::MAX - 1));
        assert_eq!(ids.take(&"image", 4), ResourceId::new(2, 0));
    }

    #[test]
    fn no_id_returns_after_the_pages_of_a_crowd_were_given_back() {
        let (mut ids, mut seen) = (Ids::default(), std::collections::HashSet::new());
        for _ in 0..3 {
            let crowd: Vec<_> = (0..100 * PAGE).map(|_| ids.take(&"buffer", 1)).collect();
            assert!(crowd.iter().all(|&id| id.index() < 100 * PAGE && seen.insert(id)));
            crowd.into_iter().for_each(|id| ids.give_back(id));
            let kept = ids.pages.iter().filter(|page| page.entries.capacity() > 0);
            assert_eq!(kept.count(), ALWAYS_KEPT as usize);
        }
    }
}
