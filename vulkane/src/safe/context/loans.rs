//! Keeping objects alive for a command buffer without touching them.
//!
//! Cloning an `Arc` and dropping it again are two atomic writes to a line that is seldom in the
//! cache, and a frame uses thousands of buffers and sets. So a command buffer only marks the index
//! of what it borrows, and the user's handle goes on keeping that alive. A handle that is dropped
//! leaves its `Arc` to each command buffer that has it marked.
//!
//! A mark is made while the handle is borrowed, so whichever thread drops the handle later sees it.

use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use parking_lot::Mutex;

use super::indices::Words;
use super::{Context, Indices, ResourceId};

/// A handle has a bit for each group, so that it need not ask every borrower of the device.
const GROUPS: usize = u32::BITS as usize;

/// All [`Loans`] of a device. No other lock is taken under these.
#[derive(Default)]
pub(super) struct Borrowers {
    groups: [Mutex<Vec<Option<Borrower>>>; GROUPS],
    made: AtomicU32,
}

#[derive(Default)]
struct Borrower {
    marks: Words,
    /// What it has marked, and whose handle is gone.
    inherited: Vec<Arc<dyn Any + Send + Sync>>,
}

impl Borrowers {
    /// Visits those of some groups that have marked an index.
    fn of(&self, groups: u32, index: u32, visit: &mut dyn FnMut(&mut Borrower)) {
        for group in super::indices_of((0, groups.into())) {
            for borrower in self.groups[group as usize].lock().iter_mut().flatten() {
                if borrower.marks.contains(index) {
                    visit(borrower);
                }
            }
        }
    }
}

pub(crate) trait Lendable: Any + Send + Sync {
    /// Its device and its id. They never change.
    fn home(&self) -> (&Context, ResourceId);
}

/// An `Arc` that [`Loans`] can rely on.
pub(crate) struct Lent<T: Lendable> {
    object: Arc<T>,
    /// The address of its context.
    device: usize,
    index: u32,
    /// The groups that have ever borrowed it.
    groups: AtomicU32,
}

impl<T: Lendable> Lent<T> {
    pub fn new(object: Arc<T>) -> Self {
        let (context, id) = object.home();
        let device = std::ptr::from_ref(context).addr();
        Self { object, device, index: id.index(), groups: AtomicU32::new(0) }
    }

    #[inline(always)]
    pub fn index(&self) -> u32 {
        self.index
    }

    #[inline(always)]
    pub fn is_of(&self, context: &Context) -> bool {
        self.device == std::ptr::from_ref(context).addr()
    }

    /// The object, if nothing else holds it or has borrowed it.
    pub fn get_mut(&mut self) -> Option<&mut T> {
        let (mut is_borrowed, groups) = (false, self.groups.get_mut());
        self.object.home().0.borrowers.of(*groups, self.index, &mut |_| is_borrowed = true);
        if is_borrowed {
            return None;
        }
        *groups = 0;
        Arc::get_mut(&mut self.object)
    }
}

impl<T: Lendable> Deref for Lent<T> {
    type Target = Arc<T>;

    #[inline(always)]
    fn deref(&self) -> &Arc<T> {
        &self.object
    }
}

impl<T: Lendable> Drop for Lent<T> {
    fn drop(&mut self) {
        let bequeath = &mut |heir: &mut Borrower| heir.inherited.push(self.object.clone());
        self.object.home().0.borrowers.of(self.groups.load(Relaxed), self.index, bequeath);
    }
}

/// The indices of some objects of one device, which live until this is cleared or dropped.
pub(crate) struct Loans {
    marks: Indices,
    group: usize,
    /// Within the group.
    position: usize,
    context: Arc<Context>,
}

impl Loans {
    pub fn new(context: &Arc<Context>) -> Self {
        let group = context.borrowers.made.fetch_add(1, Relaxed) as usize % GROUPS;
        let mut members = context.borrowers.groups[group].lock();
        let position = members.iter().position(Option::is_none).unwrap_or(members.len());
        if position == members.len() {
            members.push(None);
        }
        members[position] = Some(Borrower::default());
        Self { marks: Indices::default(), group, position, context: context.clone() }
    }

    /// The handle must be of the same device.
    #[inline(always)]
    pub fn borrow<T: Lendable>(&mut self, handle: &Lent<T>) {
        debug_assert!(handle.is_of(&self.context), "the caller checks the device");
        if handle.groups.load(Relaxed) & 1 << self.group == 0 {
            std::hint::cold_path();
            handle.groups.fetch_or(1 << self.group, Relaxed);
        }
        self.mark(handle.index);
    }

    /// For an object that the caller keeps alive in some other way, for as long.
    #[inline(always)]
    pub fn mark(&mut self, index: u32) {
        if !self.marks.try_insert(index) {
            self.mark_first_of_word(index);
        }
    }

    #[cold]
    #[inline(never)]
    fn mark_first_of_word(&mut self, index: u32) {
        let capacity = self.marks.capacity();
        self.marks.insert(index);
        if self.marks.capacity() != capacity {
            self.with_borrower(|marks, borrower| borrower.marks = marks.view());
        }
    }

    #[inline]
    pub fn marks(&self) -> &Indices {
        &self.marks
    }

    /// This can drop resources.
    pub fn clear(&mut self) {
        if !self.marks.is_empty() {
            let inherited = self.with_borrower(|marks, borrower| {
                marks.clear();
                std::mem::take(&mut borrower.inherited)
            });
            drop(inherited);
        }
    }

    fn with_borrower<R>(&mut self, body: impl FnOnce(&mut Indices, &mut Borrower) -> R) -> R {
        let mut members = self.context.borrowers.groups[self.group].lock();
        body(&mut self.marks, members[self.position].as_mut().expect("it leaves only when dropped"))
    }
}

impl Drop for Loans {
    fn drop(&mut self) {
        let borrower = self.context.borrowers.groups[self.group].lock()[self.position].take();
        drop(borrower);
    }
}
