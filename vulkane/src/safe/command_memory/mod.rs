//! What commands are recorded into, and the Vulkan calls that record them.
//!
//! Nothing here checks a command or knows a wrapper: all is handles and numbers. That lets a device own the
//! pools that recycle this memory, although the recordings that fill it are built on the device.

mod barrier;
mod descriptor;
mod list;
mod pool;

pub(crate) use barrier::{BarrierCall, RawBarriers};
pub(crate) use descriptor::{RawDescriptor, RawResource, update_set};
pub(crate) use list::{CommandList, Data, Indirect, RawCommand, RawView};
pub(crate) use pool::{CommandMemory, FamilyPool, RawTarget};
