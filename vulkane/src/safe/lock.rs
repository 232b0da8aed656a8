//! Locks that have a rank, and the one order in which a thread may take them.
//!
//! A thread may take a lock only if its rank is higher than that of every lock it holds. Debug
//! builds check this at each call, so a test finds a wrong order even if no deadlock comes of it.

use parking_lot::lock_api::{self, RawMutex};

macro_rules! ranks {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "the constants' names")]
        enum Order { $($name),* }

        #[cfg(debug_assertions)]
        const NAMES: &[&str] = &[$(stringify!($name)),*];

        $($(#[$doc])* pub(crate) const $name: u8 = Order::$name as u8;)*
    };
}

ranks! {
    /// A `VkQueue`. User code runs under it in `Queue::with_raw`, and may lock another queue.
    QUEUE,
    /// The swapchain that a surface has.
    SURFACE,
    /// The secondary command buffers of a bundle.
    BUNDLE,
    /// The submissions in flight and the host's mappings. Dropping a resource can take this lock.
    IN_FLIGHT,
    /// What submissions leave a fence, a semaphore, a query pool or a swapchain image as.
    OBJECT_STATE,
    /// What submissions leave an acceleration structure as. A top level locks its bottom levels.
    STRUCTURE_STATE,
    /// The pin that a command buffer has on a bindless table.
    TABLE_PIN,
    /// The slots of a bindless table.
    TABLE_SLOTS,
    /// The layouts of a device's images.
    IMAGE_LAYOUTS,
    /// The resources and the mappings in an allocation.
    ALLOCATION,
    /// The custom pools of an allocator.
    ALLOCATOR,
    /// The blocks of a memory pool.
    MEMORY_POOL,
    /// What a device's heaps hold.
    MEMORY_USE,
    /// A `VkDeviceMemory`, while it is mapped or bound.
    MEMORY_BLOCK,
    /// The fences of a queue's timeline.
    TIMELINE,
    /// Objects that wait to be used again: sets, command buffers, staging buffers and render passes.
    RECYCLING,
    /// An object's name, its exported handle, or the shapes of its last recorded build.
    NAMING,
    /// No other lock is taken under one of this rank.
    LEAF,
}

pub(crate) type Mutex<T, const RANK: u8> = lock_api::Mutex<Ranked<RANK>, T>;
pub(crate) type MutexGuard<'a, T, const RANK: u8> = lock_api::MutexGuard<'a, Ranked<RANK>, T>;
pub(crate) type MappedMutexGuard<'a, T, const RANK: u8> =
    lock_api::MappedMutexGuard<'a, Ranked<RANK>, T>;

pub(crate) struct Ranked<const RANK: u8>(parking_lot::RawMutex);

// SAFETY: every call goes to parking_lot's mutex, and a guard stays on the thread that counts it.
unsafe impl<const RANK: u8> RawMutex for Ranked<RANK> {
    const INIT: Self = Self(parking_lot::RawMutex::INIT);
    type Guard = <parking_lot::RawMutex as RawMutex>::Guard;

    #[inline]
    fn lock(&self) -> Self::Guard {
        #[cfg(debug_assertions)]
        held::check(RANK);
        let guard = self.0.lock();
        #[cfg(debug_assertions)]
        held::count(RANK, 1);
        guard
    }

    fn try_lock(&self) -> Option<Self::Guard> {
        let guard = self.0.try_lock();
        #[cfg(debug_assertions)]
        held::count(RANK, guard.is_some().into());
        guard
    }

    #[inline]
    unsafe fn unlock(&self, guard: Self::Guard) {
        #[cfg(debug_assertions)]
        held::count(RANK, -1);
        // SAFETY: the caller holds the lock, and got `guard` from it.
        unsafe { self.0.unlock(guard) }
    }

    fn is_locked(&self) -> bool {
        self.0.is_locked()
    }
}

#[cfg(debug_assertions)]
mod held {
    use std::cell::Cell;

    use super::{NAMES, QUEUE, STRUCTURE_STATE};

    thread_local! {
        /// How many locks of each rank this thread holds.
        static HELD: [Cell<i32>; NAMES.len()] = const { [const { Cell::new(0) }; NAMES.len()] };
    }

    pub fn check(rank: u8) {
        let first_forbidden =
            usize::from(rank) + usize::from([QUEUE, STRUCTURE_STATE].contains(&rank));
        let held = HELD.with(|held| (first_forbidden..held.len()).find(|&at| held[at].get() > 0));
        if let Some(held) = held {
            panic!(
                "a lock of rank {} is taken under one of rank {}",
                NAMES[rank as usize], NAMES[held]
            );
        }
    }

    pub fn count(rank: u8, change: i32) {
        HELD.with(|held| held[rank as usize].update(|count| count + change));
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use super::*;

    #[test]
    #[should_panic = "a lock of rank IN_FLIGHT is taken under one of rank LEAF"]
    fn the_wrong_order_panics_even_without_a_second_thread() {
        let (low, high) = (Mutex::<(), IN_FLIGHT>::new(()), Mutex::<(), LEAF>::new(()));
        drop((low.lock(), high.lock()));
        drop((high.lock(), low.lock()));
    }
}
