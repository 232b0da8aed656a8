//! Keeping objects alive for a command buffer without touching them.
//!
//! Cloning an `Arc` and dropping it again are two atomic writes to a line that is seldom in the
//! cache, and a frame uses thousands of buffers and sets. So a command buffer only marks the index of
//! such an object, and the user's [`TrackedHandle`] goes on keeping it alive. A handle that is dropped
//! while its index is marked leaves its `Arc` with the device's [`Holds`], until the last mark goes.
//!
//! While a command buffer is being recorded, it writes its marks without a lock, and a dropped handle
//! reads them. A mark is made while the handle is borrowed, so whichever thread drops the handle later
//! sees it. When the recording ends, its marks are added to a count for each index. So a drop looks at
//! one count and at the few open recordings, however many command buffers exist.

use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::index::{IndexSet, IndexTable, Word};
use super::sync::{AtomicU64, Mutex};

/// Recordings beyond these clone the `Arc` of each object, so that a drop never has more to look at.
const WATCHED: usize = 32;

type Object = Arc<dyn Send + Sync>;

/// A bit for each index. They are atomic only so that other threads can look on.
#[derive(Clone, Default)]
struct Marks(Arc<[AtomicU64]>);

impl Marks {
    #[inline(always)]
    fn word(&self, number: u32) -> u64 {
        self.0.get(number as usize).map_or(0, |word| word.load(Relaxed))
    }
}

/// Which objects of a device its command buffers have marked.
#[derive(Default)]
pub(crate) struct Holds(Mutex<State>);

#[derive(Default)]
struct State {
    /// Those of the open recordings that are watched.
    open: Vec<Marks>,
    /// They have no bit set.
    spare: Vec<Marks>,
    /// How many ended recordings have marked each index: bit n of that count is in the set n.
    counts: Vec<IndexSet>,
    /// The marked objects whose handle is gone.
    orphans: IndexTable<Object>,
}

impl State {
    /// The bits of the marked indices.
    #[inline]
    fn marked(&self, number: u32) -> u64 {
        let counted = self.counts.iter().fold(0, |all, digit| all | digit.word(number));
        self.open.iter().fold(counted, |all, marks| all | marks.word(number))
    }

    fn is_marked(&self, index: u32) -> bool {
        let word = Word::of(index);
        self.marked(word.number) & word.bits != 0
    }

    /// Adds 1 to 64 counts at once, or subtracts it.
    fn count(&mut self, Word { number, mut bits }: Word, is_added: bool) {
        let mut digit = 0;
        while bits != 0 {
            if digit == self.counts.len() {
                self.counts.push(IndexSet::default());
            }
            let word = self.counts[digit].word_mut(number);
            *word ^= bits;
            bits &= if is_added { !*word } else { *word };
            digit += 1;
        }
    }
}

/// An object that command buffers keep alive by a mark.
pub(crate) trait Tracked: Send + Sync + 'static {
    /// Those of its device. They never change.
    fn holds(&self) -> &Holds;

    /// No other live object of the device has it. It never changes.
    fn index(&self) -> u32;
}

/// An `Arc` that a [`KeepAlive`] can rely on.
pub(crate) struct TrackedHandle<T: Tracked> {
    object: Arc<T>,
    /// The address of its device's holds.
    device: usize,
    index: u32,
}

impl<T: Tracked> TrackedHandle<T> {
    #[inline]
    pub fn new(object: Arc<T>) -> Self {
        Self { device: std::ptr::from_ref(object.holds()).addr(), index: object.index(), object }
    }

    #[inline(always)]
    pub fn index(&self) -> u32 {
        self.index
    }

    #[inline(always)]
    pub fn is_of(&self, device: &Holds) -> bool {
        self.device == std::ptr::from_ref(device).addr()
    }

    /// The object, if no other handle and no command buffer has it.
    pub fn get_mut(&mut self) -> Option<&mut T> {
        // Another handle could mark it and go between the two tests, if they came in the other order.
        Arc::get_mut(&mut self.object)?;
        let is_marked = self.object.holds().0.lock().is_marked(self.index);
        Arc::get_mut(&mut self.object).filter(|_| !is_marked)
    }
}

impl<T: Tracked> Deref for TrackedHandle<T> {
    type Target = Arc<T>;

    #[inline(always)]
    fn deref(&self) -> &Arc<T> {
        &self.object
    }
}

impl<T: Tracked> Drop for TrackedHandle<T> {
    fn drop(&mut self) {
        let mut state = self.object.holds().0.lock();
        if state.is_marked(self.index) {
            state.orphans.get_or_insert_with(self.index, || self.object.clone());
        }
    }
}

/// The objects of one command buffer. They live from its `open` until its `release`, and all belong to
/// the device whose holds each call is given.
#[derive(Default)]
pub(crate) struct KeepAlive {
    /// While it is open.
    marks: Option<Marks>,
    /// Whether dropped handles look at `marks`.
    is_watched: bool,
    /// The words that have a mark. They have their bits once it is closed.
    words: Vec<Word>,
    owned: Vec<Object>,
}

impl KeepAlive {
    /// It must be new or released.
    pub fn open(&mut self, holds: &Holds) {
        let mut state = holds.0.lock();
        // No two watched recordings may share the empty marks, which are told apart by their address.
        let marks = state.spare.pop().unwrap_or_else(|| Marks(Arc::new([AtomicU64::new(0)])));
        self.is_watched = state.open.len() < WATCHED;
        state.open.extend(self.is_watched.then(|| marks.clone()));
        self.marks = Some(marks);
    }

    /// Keeps the object of a handle alive.
    #[inline(always)]
    pub fn mark<T: Tracked>(&mut self, holds: &Holds, handle: &TrackedHandle<T>) {
        debug_assert!(handle.is_of(holds), "the caller checks the device");
        if self.insert(holds, handle.index) && !self.is_watched {
            std::hint::cold_path();
            self.owned.push(handle.object.clone());
        }
    }

    /// Keeps any object alive that has this index.
    #[inline]
    pub fn keep<T: Send + Sync + 'static>(&mut self, holds: &Holds, index: u32, object: &Arc<T>) {
        if self.insert(holds, index) {
            self.owned.push(object.clone());
        }
    }

    /// Keeps an object alive that has no index.
    pub fn push(&mut self, object: Object) {
        self.owned.push(object);
    }

    /// Returns whether the mark is new.
    #[inline(always)]
    fn insert(&mut self, holds: &Holds, index: u32) -> bool {
        let Word { number, bits } = Word::of(index);
        if let Some(word) = self.marks.as_ref().and_then(|marks| marks.0.get(number as usize))
            && let old @ 1.. = word.load(Relaxed)
        {
            word.store(old | bits, Relaxed);
            return old & bits == 0;
        }
        self.start_word(holds, Word { number, bits });
        true
    }

    #[cold]
    #[inline(never)]
    fn start_word(&mut self, holds: &Holds, word: Word) {
        let marks = self.marks.as_mut().expect("only an open recording marks objects");
        if word.number as usize >= marks.0.len() {
            let numbers = 0..(word.number + 1).next_power_of_two();
            let larger = Marks(numbers.map(|number| AtomicU64::new(marks.word(number))).collect());
            let mut state = holds.0.lock();
            state
                .open
                .iter_mut()
                .filter(|open| Arc::ptr_eq(&open.0, &marks.0))
                .for_each(|own| *own = larger.clone());
            *marks = larger;
        }
        marks.0[word.number as usize].store(word.bits, Relaxed);
        self.words.push(word);
    }

    /// Nothing more is marked. It does nothing unless it is open.
    pub fn close(&mut self, holds: &Holds) {
        let Some(marks) = self.marks.take() else { return };
        let mut state = holds.0.lock();
        for word in &mut self.words {
            word.bits = marks.word(word.number);
            marks.0[word.number as usize].store(0, Relaxed);
            state.count(*word, true);
        }
        state.open.retain(|open| !Arc::ptr_eq(&open.0, &marks.0));
        if state.spare.len() < WATCHED {
            state.spare.push(marks);
        }
    }

    /// Lets go of all objects, which can drop them.
    pub fn release(&mut self, holds: &Holds) {
        self.close(holds);
        if !self.words.is_empty() {
            let mut state = holds.0.lock();
            for word in self.words.drain(..) {
                state.count(word, false);
                let orphans = word.and(state.orphans.keys().word(word.number));
                if orphans.bits != 0 {
                    let freed = orphans.and(!state.marked(word.number)).indices();
                    self.owned.extend(freed.filter_map(|index| state.orphans.remove(index)));
                }
            }
        }
        self.owned.clear();
    }
}

/// A pointer to an object that a [`KeepAlive`] holds.
pub(crate) struct Kept<T>(NonNull<T>);

// SAFETY: it stands for a `&T`.
unsafe impl<T: Sync> Send for Kept<T> {}
// SAFETY: it stands for a `&T`.
unsafe impl<T: Sync> Sync for Kept<T> {}

impl<T> Kept<T> {
    /// # Safety
    ///
    /// A `KeepAlive` has the object, and is not released while the result or a copy of it is used.
    #[inline(always)]
    pub unsafe fn new(object: &Arc<T>) -> Self {
        Self(NonNull::from(&**object))
    }
}

impl<T> Clone for Kept<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Kept<T> {}

impl<T> Deref for Kept<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: whoever made it vouched that the object is held, and a held object is not changed.
        unsafe { self.0.as_ref() }
    }
}
