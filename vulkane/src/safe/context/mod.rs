//! From the loader to the state that all objects of a device share.
//!
//! Each object keeps its parent alive: a [`Context`] its physical device, that its instance, and
//! that the loader. So they are destroyed in the right order, whatever order they are dropped in.

#[macro_use]
mod owned;

mod compatibility;
mod debug;
mod extensions;
mod feature_structs;
mod features;
mod group;
mod identity;
mod ids;
mod in_flight;
mod instance;
#[cfg(vk_has = "VK_KHR_cooperative_matrix")]
mod matrices;
mod ownership;
mod physical;
mod properties;
mod shared;
mod stages;
mod subgroups;
mod timeline;
mod version;

pub(crate) use compatibility::{Compatibility, CompatibilityId, Subject};
pub use debug::{DebugCallback, DebugMessage, DebugObject};
pub(crate) use extensions::{ExtensionSet, Names, check_dependencies};
pub(crate) use feature_structs::FeatureStructs;
pub use features::{DeviceFeatures, Feature};
pub use group::PhysicalDeviceGroup;
pub use identity::{DeviceIdentity, DriverInfo};
pub(crate) use in_flight::{InFlight, OpenWait, Point, Retained};
pub use instance::{Instance, InstanceCreateInfo};
#[cfg(vk_has = "VK_KHR_cooperative_matrix")]
pub use matrices::CooperativeMatrixShape;
pub(crate) use owned::Owned;
pub use ownership::Ownership;
pub use physical::PhysicalDevice;
pub use properties::{MemoryHeap, MemoryType, PhysicalDeviceProperties, QueueFamily};
pub(crate) use shared::{Context, MemoryUse, QueueState};
pub(crate) use stages::{Stages, to_sync1_access};
pub use subgroups::{SubgroupProperties, SubgroupSizeControl};
pub(crate) use timeline::{Deadline, FenceCell};
pub use version::ApiVersion;
