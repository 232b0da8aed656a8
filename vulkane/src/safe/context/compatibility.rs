//! Numbers for descriptions, so that two objects that were defined alike compare as one word.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Weak};

use crate::safe::lock::{self, Mutex};

/// Equal for equal descriptions on one device, for as long as a [`Compatibility`] of them lives. No number
/// is ever given out again, not even by another device. The default is that of no description.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct CompatibilityId(pub u64);

/// Descriptions of different subjects are never equal.
#[derive(Debug, Clone, Copy, Hash)]
pub(crate) enum Subject {
    SetLayout,
    PushConstants,
    /// The push constants and the set layouts of a pipeline layout, up to some set.
    LayoutPrefix,
    SetNeeds,
    RenderPass,
}

type Known = Mutex<HashMap<Arc<[u8]>, Weak<Interned>>, { lock::LEAF }>;

/// The descriptions that live objects of a device have.
#[derive(Debug, Default)]
pub(crate) struct Compatibilities(Arc<Known>);

/// Keeps the number of a description.
#[derive(Debug, Clone)]
pub(crate) struct Compatibility(Arc<Interned>);

#[derive(Debug)]
struct Interned {
    id: CompatibilityId,
    description: Arc<[u8]>,
    known: Arc<Known>,
}

/// Keeps all that a value feeds it. `Hash` makes that differ for values that differ, so the bytes stand for
/// the value, whose type this module is too low to know.
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}

impl Compatibilities {
    /// All descriptions of one subject have one type.
    pub fn of(&self, subject: Subject, description: &impl Hash) -> Compatibility {
        let mut bytes = Bytes(Vec::new());
        (subject, description).hash(&mut bytes);
        self.intern(bytes.0.into())
    }

    fn intern(&self, description: Arc<[u8]>) -> Compatibility {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let mut known = self.0.lock();
        let place = known.entry(description.clone()).or_default();
        Compatibility(place.upgrade().unwrap_or_else(|| {
            let id = CompatibilityId(NEXT.fetch_add(1, Ordering::Relaxed));
            let new = Arc::new(Interned { id, description, known: self.0.clone() });
            *place = Arc::downgrade(&new);
            new
        }))
    }
}

impl Compatibility {
    pub fn id(&self) -> CompatibilityId {
        self.0.id
    }
}

impl Drop for Interned {
    fn drop(&mut self) {
        let mut known = self.known.lock();
        // Another thread may have interned the description anew since the last handle went.
        if known.get(&self.description).is_some_and(|entry| entry.strong_count() == 0) {
            known.remove(&self.description);
        }
        let len = known.len();
        if known.capacity() > 8 * len.max(16) {
            known.shrink_to(2 * len);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_lasts_as_long_as_its_description_and_never_returns() {
        let (all, other_device) = (Compatibilities::default(), Compatibilities::default());
        let of = |subject, lists: [&[u32]; 2]| all.of(subject, &lists);
        let first = of(Subject::SetLayout, [&[1], &[2]]);
        let id = first.id();
        assert_eq!(of(Subject::SetLayout, [&[1], &[2]]).id(), id);
        assert_ne!(of(Subject::SetLayout, [&[1, 2], &[]]).id(), id);
        assert_ne!(of(Subject::RenderPass, [&[1], &[2]]).id(), id);
        assert_ne!(other_device.of(Subject::SetLayout, &[&[1u32][..], &[2]]).id(), id);
        drop(first);
        assert!(all.0.lock().is_empty());
        assert_ne!(of(Subject::SetLayout, [&[1], &[2]]).id(), id);
    }
}
