//! The dense id of an object, by which tracking finds it without hashing.

/// Identifies an object among those of its device, past and present.
///
/// The index is small, and is used again once the object is gone. The epoch tells its users apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId {
    index: u32,
    epoch: u32,
}

impl ResourceId {
    pub(crate) const fn new(index: u32, epoch: u32) -> Self {
        Self { index, epoch }
    }

    /// No two live objects of a device have the same one, and it stays below the largest number
    /// of objects that were ever alive at once, with those that the library keeps to use again.
    #[inline]
    pub const fn index(self) -> u32 {
        self.index
    }

    /// How many objects had this index before.
    pub const fn epoch(self) -> u32 {
        self.epoch
    }
}
