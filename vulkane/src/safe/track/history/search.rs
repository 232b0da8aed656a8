//! Asking a history about many accesses at once.

use std::cell::RefCell;
use std::ops::Range;

use super::{Conflicts, History, Observer};
use crate::safe::track::scope::UsageScope;
use crate::safe::track::{Access, Dependency, Time, WHOLE};

/// Adds up what accesses must wait for. A frame reads thousands of ranges of one buffer in the same way,
/// so it stops looking at them once it has found all that the whole buffer could add.
pub(in crate::safe::track) struct Search {
    observer: Observer,
    recent: [Option<Progress>; 8],
    pub dependency: Dependency,
    /// The latest of the earlier accesses, or 0.
    pub latest: Time,
}

#[derive(Clone, Copy)]
struct Progress {
    index: u32,
    access: Access,
    possible: Conflicts,
    found: Conflicts,
}

impl Search {
    pub fn new(observer: Observer) -> Self {
        Self { observer, recent: [None; _], dependency: Dependency::default(), latest: 0 }
    }

    pub fn add(&mut self, history: &mut History, index: u32, range: &Range<u64>, access: Access) {
        let key = 2 * (index as usize + access.stages.0.trailing_zeros() as usize)
            + usize::from(access.is_read());
        let progress = match &mut self.recent[key % 8] {
            Some(known) if (known.index, known.access) == (index, access) => known,
            place => {
                let possible = history.find(index, &WHOLE, access, self.observer);
                place.insert(Progress { index, access, possible, found: Conflicts::default() })
            }
        };
        let is_complete = match self.observer {
            Observer::SameQueue => progress.found.stages == progress.possible.stages,
            _ => progress.found.latest == progress.possible.latest,
        };
        if !is_complete {
            let found = if *range == WHOLE {
                progress.possible
            } else {
                history.find(index, range, access, self.observer)
            };
            progress.found.add(found.stages, found.latest);
            self.add_found(found, access);
        }
    }

    pub fn add_found(&mut self, found: Conflicts, access: Access) {
        self.dependency.add(found.stages, access.stages);
        self.latest = self.latest.max(found.latest);
    }

    /// Adds the reads of the draws of a scope.
    pub fn add_draw_reads(&mut self, history: &mut History, scope: &UsageScope) {
        let shared = RefCell::new(history);
        scope.for_each_draw_read(
            &|number| shared.borrow().written_word(number),
            &mut |index, range, access| self.add(&mut shared.borrow_mut(), index, range, access),
        );
    }

    /// Adds the accesses of a command buffer. `among` is as [`History::for_each_access`] takes it.
    pub fn add_all(
        &mut self,
        history: &mut History,
        later: &History,
        among: &dyn Fn(u32, bool) -> u64,
    ) {
        let shared = RefCell::new(history);
        // A read can conflict only with a write.
        let among = |number, is_read| {
            among(number, is_read)
                & if is_read { shared.borrow().written_word(number) } else { u64::MAX }
        };
        // On one queue, the barriers of the command buffer hold its later accesses back.
        let is_first_only = self.observer == Observer::SameQueue;
        later.for_each_access(is_first_only, &among, &mut |index, range, access| {
            self.add(&mut shared.borrow_mut(), index, range, access)
        });
        let history = shared.into_inner();
        later.for_each_table_access(&mut |table, part, access| {
            self.add_found(history.table_conflicts(table, part, access, self.observer), access);
        });
    }
}
