//! Vulkan that safe code cannot crash.
//!
//! - Any object can be dropped at any time, in any order. What the GPU still uses lives on until it
//!   is done.
//! - Arguments and state are checked, in release builds too. A broken rule is an [`Error`] that
//!   names it, and the driver never sees the call.
//! - Memory cannot be mapped while the GPU may use it, nor used while it is mapped.
//!
//! What the GPU executes or interprets is trusted, and a missing barrier gives undefined contents.
//!
//! ```
//! use vulkane::safe::*;
//!
//! let device = Device::select(&DeviceNeeds::new())?;
//! let queue = device.queue();
//! let buffer = queue.upload_buffer(&[1u32, 2, 3, 4], BufferUsage::TRANSFER_SRC)?;
//! queue.run(|rec| {
//!     rec.fill_buffer(&buffer, 4, 8, 7);
//!     Ok(())
//! })?;
//! assert_eq!(queue.read_buffer::<u32>(&buffer, ..)?, [1, 7, 7, 4]);
//! # Ok::<(), Error>(())
//! ```

// Each module uses only those above it.
#[macro_use]
mod error;

mod check;
mod extensible;
mod id;
mod lock;
mod sort;
mod types;
mod unshared;

mod track;

#[macro_use]
mod context;

mod command_memory;
mod memory;

mod device;

mod resource;
mod shader;

mod binding;
mod pipeline;

#[macro_use]
mod command;
mod sync;

mod queue;

mod encoder;
mod interop;
mod present;
mod transfer;

#[cfg(feature = "shader-macro")]
pub mod typed;

pub use binding::*;
pub use command::*;
#[cfg(vk_has = "VK_KHR_cooperative_matrix")]
pub use context::CooperativeMatrixShape;
pub use context::{
    ApiVersion, DebugCallback, DebugMessage, DebugObject, DeviceFeatures, Feature, Instance,
    InstanceCreateInfo, MemoryHeap, MemoryType, PhysicalDevice, PhysicalDeviceGroup,
    PhysicalDeviceProperties, QueueFamily,
};
pub use context::{DeviceIdentity, DriverInfo, Ownership, SubgroupProperties, SubgroupSizeControl};
pub use device::{AdoptedDeviceInfo, Device, DeviceCreateInfo, DeviceNeeds, QueueCreateInfo};
pub use encoder::*;
pub use error::{CompileError, Diagnostic, Error, FileError, Misuse, Result, ShaderLoadError};
pub use id::ResourceId;
pub use interop::*;
pub use memory::{
    AllocationInfo, AllocationReport, Allocator, BlockReport, DeviceMemory, HeapBudget, Mapping,
    MemoryPool, MemoryPoolCreateInfo, MemoryPoolStrategy, MemoryReport, MemoryRequirements,
    MemoryStatistics, MemoryUsage, ReadMapping,
};
pub use pipeline::*;
pub use present::*;
pub use queue::{Queue, SubmitInfo};
pub use resource::{
    AccelerationStructure, Buffer, BufferCreateInfo, BufferView, ClearValue, Geometry,
    GeometryInstance, Image, ImageCreateInfo, ImageRegion, ImageView, ImageViewCreateInfo, Sampler,
    SamplerCreateInfo, StructureSource, Subresources,
};
pub use shader::*;
pub use sync::{Fence, Semaphore, Submission};
pub use transfer::{
    ByteSize, Defragmentation, DefragmentationStep, FlushingPolicy, Movable, PendingDropQueue,
    Readback, StructureCompaction, SyncPoint, Uploader,
};
pub use types::*;
