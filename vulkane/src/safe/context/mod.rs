//! From the loader to the state that all objects of a device share.
//!
//! Each object keeps its parent alive: a [`Context`] its physical device, that its instance, and
//! that the loader. So they are destroyed in the right order, whatever order they are dropped in.

#[macro_use]
mod owned;

mod debug;
mod definitions;
mod extensions;
mod feature_structs;
mod features;
mod group;
mod identity;
mod ids;
mod indices;
mod instance;
mod ledger;
mod loans;
#[cfg(vk_has = "VK_KHR_cooperative_matrix")]
mod matrices;
mod ownership;
mod physical;
mod properties;
mod shared;
mod stages;
mod subgroups;
mod timeline;
mod uses;
mod version;

pub use debug::{DebugCallback, DebugMessage, DebugObject};
pub(crate) use definitions::Definition;
pub(crate) use extensions::{ExtensionSet, Names, check_dependencies};
pub(crate) use feature_structs::FeatureStructs;
pub use features::{DeviceFeatures, Feature};
pub use group::PhysicalDeviceGroup;
pub use identity::{DeviceIdentity, DriverInfo};
pub use ids::ResourceId;
pub(crate) use indices::{Indices, Word, indices_of};
pub use instance::{Instance, InstanceCreateInfo};
pub(crate) use ledger::{Claim, Footprint, LayoutWatch, Ledger, OpenWait, Point};
pub(crate) use loans::{Lendable, Lent, Loans};
#[cfg(vk_has = "VK_KHR_cooperative_matrix")]
pub use matrices::CooperativeMatrixShape;
pub(crate) use owned::Owned;
pub use ownership::Ownership;
pub use physical::PhysicalDevice;
pub use properties::{MemoryHeap, MemoryType, PhysicalDeviceProperties, QueueFamily};
pub(crate) use shared::{Context, MemoryUse, QueueState};
pub(crate) use stages::{Stages, to_first_access, to_first_stages};
pub use subgroups::{SubgroupProperties, SubgroupSizeControl};
pub(crate) use timeline::{Deadline, FenceCell};
pub(crate) use uses::{Dependency, Hazards, ShaderUse, Uses};
pub use version::ApiVersion;
