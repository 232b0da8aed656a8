//! Who uses what: keeping objects alive, image layouts, barriers, and what the host may map.
//!
//! Nothing here calls Vulkan or knows an object. A resource is its dense index, and a part of it is a
//! range: the bytes of a buffer, or the subresources of an image as [`ImageHeader`] numbers them.
//!
//! A command declares each [`Access`] once, before its Vulkan call. That record then moves through
//! three places, each of which spans more time than the one before:
//!
//! 1. A [`UsageScope`](scope::UsageScope) gathers the accesses of one command, render pass or bundle.
//!    No barrier can stand between them.
//! 2. The [`Tracker`] of a command buffer flushes the scope: it looks in its [`History`] for earlier
//!    accesses that conflict and that no barrier since has covered, gives the [`Barriers`] that must
//!    come first, and adds the scope to the history. Its time counts commands.
//! 3. [`DeviceAccesses`] has a history for each queue, whose time counts submissions. A submission asks
//!    it which barriers and waits its command buffers need, and a mapping whether bytes are in use.
//!
//! A barrier orders pipeline stages, and covers every access of them to any resource. So a history
//! keeps only when each range was last accessed, and when each pair of stages was last ordered.
//!
//! Most resources of a frame are only read by draws. Those stay bits in an [`IndexSet`](index::IndexSet), or entries
//! in a flat list of ranges, and get a record of their own only once something writes them.
//!
//! [`KeepAlive`] holds the objects of a command buffer, by a bit for each where it can.

mod access;
mod barriers;
mod claims;
mod declarations;
mod device;
mod history;
mod image;
mod index;
mod keep_alive;
mod layouts;
#[cfg(test)]
mod model;
mod range_log;
mod range_map;
mod reads;
mod scope;
mod shrink;
mod table;
mod tracker;

/// What `keep_alive` shares between threads. The loom tests put their own in its place.
mod sync {
    pub use std::sync::atomic::AtomicU64;

    pub type Mutex<T> = crate::safe::lock::Mutex<T, { crate::safe::lock::LEAF }>;
}

pub(crate) use access::{Access, AccessKind, BufferRange, Dependency, Mode, Time, WHOLE};
pub(crate) use barriers::{Barriers, Transition};
pub(crate) use claims::{Holders, Obstacle, Whereabouts};
pub(crate) use declarations::Extent;
pub(crate) use device::{Batch, DeviceAccesses, Refusal};
use history::History;
pub(crate) use image::{ImageHeader, ImageLayouts, Selection};
pub(crate) use keep_alive::{Holds, KeepAlive, Kept, Tracked, TrackedHandle};
pub(crate) use layouts::{ImageAccess, LayoutConflict, TEXTURE_LAYOUT};
pub(crate) use range_map::RangeMap;
pub(crate) use shrink::Shrink;
pub(crate) use table::{Member, Part, TrackedTable};
pub(crate) use tracker::{PassConflict, Tracker};
