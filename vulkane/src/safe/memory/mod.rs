//! Device memory: blocks from the driver, ranges within them, and mapping.
//!
//! A range belongs to one [`Allocation`]. Each resource in it keeps that alive, and a submission
//! keeps its resources alive, so a range is never reused while the GPU uses it.

mod allocation;
mod allocator;
mod block;
mod budget;
mod choice;
mod compaction;
mod custom_pool;
mod mapping;
mod pool;
mod ranges;
mod report;
mod request;
mod svg;

pub use allocation::DeviceMemory;
pub(crate) use allocation::{Allocation, Binding};
pub use allocator::Allocator;
pub(crate) use block::Dedication;
pub use budget::HeapBudget;
pub(crate) use compaction::Compaction;
pub use custom_pool::{MemoryPool, MemoryPoolCreateInfo, MemoryPoolStrategy};
pub(crate) use mapping::OpenMapping;
pub use mapping::{Mapping, ReadMapping};
pub(crate) use ranges::Kind;
pub use report::{AllocationReport, BlockReport, MemoryReport, MemoryStatistics};
pub use request::{AllocationInfo, MemoryRequirements, MemoryUsage};
