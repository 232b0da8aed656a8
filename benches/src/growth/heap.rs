//! A global allocator that counts the bytes that are allocated. Only the program `counting` has it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use crate::Result;

static BYTES: AtomicIsize = AtomicIsize::new(0);

pub struct Counting;

// SAFETY: `System` does the work, with the caller's own arguments.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.fetch_add(layout.size() as isize, Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, address: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        BYTES.fetch_add(size as isize - layout.size() as isize, Relaxed);
        // SAFETY: the memory came from `System`, and the caller's promises are passed on.
        unsafe { System.realloc(address, layout, size) }
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        BYTES.fetch_sub(layout.size() as isize, Relaxed);
        // SAFETY: the memory came from `System`, with this layout.
        unsafe { System.dealloc(address, layout) }
    }
}

/// Bytes of the heap.
#[derive(Debug, Clone, Copy)]
pub struct Heap {
    /// What Rust code has allocated.
    pub rust: isize,
    /// What `malloc` has given out, to Rust and to the driver.
    pub all: isize,
}

impl Heap {
    pub fn now() -> Result<Self> {
        // SAFETY: it only reads the statistics of `malloc`.
        let info = unsafe { libc::mallinfo2() };
        match BYTES.load(Relaxed) {
            0 => Err("this program does not count its heap: run the workload growth".into()),
            rust => Ok(Self { rust, all: (info.uordblks + info.hblkhd) as isize }),
        }
    }

    /// How much more is allocated now than at that time.
    pub fn growth(self) -> Result<Self> {
        let now = Self::now()?;
        Ok(Self { rust: now.rust - self.rust, all: now.all - self.all })
    }
}
