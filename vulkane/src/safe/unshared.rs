//! A large value that is built where it will be shared.

use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// An `Arc` of which no clone exists yet, so that it can be changed with no atomic operation.
#[derive(Debug)]
pub(crate) struct Unshared<T>(Arc<T>);

impl<T> Unshared<T> {
    /// The memory comes first, so that the value need not be copied there.
    #[inline(always)]
    pub fn new(make: impl FnOnce() -> T) -> Self {
        let mut place = Unshared(Arc::<T>::new_uninit());
        MaybeUninit::write(&mut place, make());
        // SAFETY: it was just written.
        Self(unsafe { place.0.assume_init() })
    }

    #[inline(always)]
    pub fn share(self) -> Arc<T> {
        self.0
    }
}

impl<T> Deref for Unshared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Unshared<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: nothing else points to the value, and `as_ptr` keeps the right to write to it.
        unsafe { &mut *Arc::as_ptr(&self.0).cast_mut() }
    }
}
