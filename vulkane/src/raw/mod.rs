//! The whole Vulkan API, generated from the registry, under the specification's own names.
//!
//! - Enums and flags are open newtypes. Each value is there under its C name
//!   ([`VK_FORMAT_R8G8B8A8_UNORM`]) and a short one ([`VkFormat::R8G8B8A8_UNORM`]).
//! - `Default` zeroes a struct and sets its `sType`, and that of each struct in it. A union is all
//!   zeros. [`Chain`] builds a `pNext` chain.
//! - Commands are methods of three tables: [`EntryDispatch`], [`InstanceDispatch`] and
//!   [`DeviceDispatch`]. Each is `unsafe`: the caller keeps the specification's valid usage rules.
//!
//! ```
//! use vulkane::raw::*;
//!
//! let entry = Entry::load()?;
//! let mut instance = VkInstance::NULL;
//! // SAFETY: the create info is valid, and the instance is destroyed once, while `entry` lives.
//! unsafe {
//!     let info = VkInstanceCreateInfo::default();
//!     assert_eq!(entry.vkCreateInstance(&info, std::ptr::null(), &mut instance), VK_SUCCESS);
//!     let table = InstanceDispatch::load(&entry, instance, &Enabled::new(VK_API_VERSION_1_0));
//!     table.vkDestroyInstance(instance, std::ptr::null());
//! }
//! # Ok::<(), LoadError>(())
//! ```

#[macro_use]
mod handle;
#[macro_use]
mod record;
#[macro_use]
mod newtype;

mod chain;
mod dispatch;
pub(crate) mod enabled;
mod enumerate;
mod loader;
pub(crate) mod tables;

pub use chain::Chain;
pub use dispatch::{DeviceDispatch, EntryDispatch, InstanceDispatch};
pub use enabled::Enabled;
pub use enumerate::enumerate;
pub use generated::*;
pub use handle::Handle;
pub use loader::{Entry, LoadError};
pub(crate) use newtype::Named;
pub use record::{Extends, Tagged, text_of};

#[allow(
    missing_docs,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unsafe_op_in_unsafe_fn,
    clippy::all,
    clippy::undocumented_unsafe_blocks,
    reason = "generated: the names are C's, and each command's contract is the specification's"
)]
mod generated {
    use std::ffi::{CStr, c_char, c_ulong, c_void};
    use std::fmt::{self, Debug, Formatter};
    use std::mem::offset_of;

    use super::dispatch::{CommandRow, DeviceDispatch, EntryDispatch, InstanceDispatch};
    use super::record::{Extends, Tagged, Text, debug_record, debug_tagged};
    use super::tables::{
        ExtensionRow, FeatureRow, FeatureStructRow, FormatClass, FormatRow, Numeric, SpirvEnable,
        SpirvRow, TopologyRow,
    };

    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}
