//! A global allocator that counts the bytes that each thread takes and gives back.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static TAKEN: Cell<u64> = const { Cell::new(0) };
    static GIVEN_BACK: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: `System` does the work. The provided `realloc` and `alloc_zeroed` go through `alloc`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        TAKEN.set(TAKEN.get() + layout.size() as u64);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        GIVEN_BACK.set(GIVEN_BACK.get() + layout.size() as u64);
        // SAFETY: the memory came from `System`, with this layout.
        unsafe { System.dealloc(address, layout) }
    }
}

/// The bytes that `body` allocates on this thread, whether or not it frees them.
pub fn taken_by(body: impl FnOnce()) -> u64 {
    let before = TAKEN.get();
    body();
    TAKEN.get() - before
}

/// By how many bytes the heap is larger after `body`. Drivers are not Rust, and do not count.
pub fn kept_by(body: impl FnOnce()) -> u64 {
    let before = GIVEN_BACK.get();
    taken_by(body).saturating_sub(GIVEN_BACK.get() - before)
}

#[test]
fn what_is_freed_counts_as_taken_and_not_as_kept() {
    let mut kept = Vec::new();
    let mut body = || {
        kept.push(std::hint::black_box(vec![0u8; 1000]));
        std::hint::black_box(vec![0u8; 24]);
    };
    body();
    assert_eq!([taken_by(&mut body), kept_by(&mut body)], [1024, 1000]);
}
