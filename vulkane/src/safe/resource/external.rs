//! What a resource has whose memory other devices can reach.

use std::sync::Arc;

use crate::safe::context::Context;
use crate::safe::lock::{self, Mutex};
use crate::safe::{Error, ResourceId, Result};

/// An opaque handle to memory or a semaphore: an `OwnedFd`, or on Windows an `OwnedHandle`.
#[cfg(not(windows))]
pub type ExternalHandle = std::os::fd::OwnedFd;
/// An opaque handle to memory or a semaphore: an `OwnedFd`, or on Windows an `OwnedHandle`.
#[cfg(windows)]
pub type ExternalHandle = std::os::windows::io::OwnedHandle;

/// What an importer must know of memory beside its handle. Another process builds it anew from the
/// fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct ExternalMemoryInfo {
    /// Of the whole allocation, in bytes.
    pub size: u64,
    /// The index of its memory type.
    pub memory_type: u32,
    /// Where the resource starts in it.
    pub offset: u64,
    /// The driver was told which resource it is for.
    pub is_dedicated: bool,
    /// The exporter's GPU, which the importer's must be. It is checked if it is known.
    pub device_uuid: Option<[u8; 16]>,
    /// The exporter's driver, likewise.
    pub driver_uuid: Option<[u8; 16]>,
}

impl ExternalMemoryInfo {
    /// An allocation that is not dedicated, with the resource at its start.
    pub const fn new(size: u64, memory_type: u32) -> Self {
        Self {
            size,
            memory_type,
            offset: 0,
            is_dedicated: false,
            device_uuid: None,
            driver_uuid: None,
        }
    }

    /// The resource starts at this byte.
    pub const fn offset(self, offset: u64) -> Self {
        Self { offset, ..self }
    }

    /// Whether it was allocated with `VkMemoryDedicatedAllocateInfo`.
    pub const fn dedicated(self, is_dedicated: bool) -> Self {
        Self { is_dedicated, ..self }
    }

    /// The exporter's [identity](crate::safe::PhysicalDevice::identity).
    pub const fn exported_by(self, device_uuid: [u8; 16], driver_uuid: [u8; 16]) -> Self {
        Self { device_uuid: Some(device_uuid), driver_uuid: Some(driver_uuid), ..self }
    }
}

/// The handle of an object that can be exported. Vulkan gives a Win32 handle only once for each
/// object, so the first is kept, and each export is a duplicate.
#[derive(Debug, Default)]
pub(crate) struct Exported(Mutex<Option<ExternalHandle>, { lock::NAMING }>);

impl Exported {
    /// `first` is not called again once it has succeeded.
    pub fn duplicate(
        &self,
        first: impl FnOnce() -> Result<ExternalHandle>,
    ) -> Result<ExternalHandle> {
        let mut kept = self.0.lock();
        let handle = kept.take().map_or_else(first, Ok)?;
        kept.insert(handle).try_clone().map_err(|error| {
            Error::OutOfMemory(format!("the handle could not be duplicated: {error}").into())
        })
    }
}

pub(crate) struct External {
    pub context: Arc<Context>,
    pub id: ResourceId,
    pub memory: ExternalMemoryInfo,
    /// `None` if it was imported.
    pub exported: Option<Exported>,
}
