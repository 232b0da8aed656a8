//! Semaphores that are exported or imported.

use std::sync::Arc;

use super::{ExternalHandle, os};
use crate::raw::{Chain, VkExportSemaphoreCreateInfo};
use crate::safe::error::call;
use crate::safe::resource::Exported;
use crate::safe::{Device, Feature, Result, Semaphore, SemaphoreType};

impl Semaphore {
    /// A binary semaphore that can be [exported](Self::export).
    ///
    /// # Errors
    ///
    /// The device lacks [the extension](super::EXTERNAL_SEMAPHORE_EXTENSION) or cannot export such a
    /// semaphore, or the driver ran out of memory.
    pub fn exportable_binary(device: &Device) -> Result<Self> {
        call("Semaphore::exportable_binary", || Self::exportable(device, None))
    }

    /// A timeline semaphore with this value that can be [exported](Self::export).
    ///
    /// # Errors
    ///
    /// As [`exportable_binary`](Self::exportable_binary), or the device lacks `timelineSemaphore`.
    pub fn exportable_timeline(device: &Device, value: u64) -> Result<Self> {
        call("Semaphore::exportable_timeline", || Self::exportable(device, Some(value)))
    }

    /// A new handle to it. From now on the library sees only some of its signals and waits, so it
    /// lets a wait through whose signal it does not know.
    ///
    /// # Safety
    ///
    /// The handle is only imported, passed on or closed, and all who have the semaphore together
    /// keep Vulkan's rules:
    ///
    /// - A binary one is signalled and waited for in turns, and each wait is submitted after its
    ///   signal and all that this depends on.
    /// - The values of a timeline one rise in the order in which the signals run, and each value
    ///   that a submission waits for is signalled in the end. Dropping the device waits for that.
    /// - Where a presentation or a wait for a binary semaphore depends on such a value, its signal
    ///   is submitted first.
    ///
    /// # Errors
    ///
    /// It was not created as exportable, or the system has no more handles.
    pub unsafe fn export(&self) -> Result<ExternalHandle> {
        call("Semaphore::export", || {
            let owned = &self.0.owned;
            let Some(exported) = &self.0.exported else {
                refuse!(os::SEMAPHORE_IS_EXPORTABLE, "{owned} was not created as exportable")
            };
            // SAFETY: only a semaphore that was created for export has `exported`, which asks once.
            let handle = exported
                .duplicate(|| unsafe { os::export_semaphore(&owned.context, owned.handle) })?;
            self.share();
            Ok(handle)
        })
    }

    /// The semaphore that a handle was exported from. The handle is used up, also by an error.
    ///
    /// # Safety
    ///
    /// `handle` is an opaque handle to a semaphore of this `kind`, and of the same GPU and driver.
    /// All who have it keep to what [`export`](Self::export) asks.
    ///
    /// # Errors
    ///
    /// The device lacks [the extension](super::EXTERNAL_SEMAPHORE_EXTENSION) or `timelineSemaphore`,
    /// it cannot import such a semaphore, or the driver refuses the handle.
    pub unsafe fn import(
        device: &Device,
        kind: SemaphoreType,
        handle: ExternalHandle,
    ) -> Result<Self> {
        call("Semaphore::import", || {
            check(device, kind, true)?;
            let semaphore = match kind {
                SemaphoreType::TIMELINE => Self::timeline(device, 0)?,
                _ => Self::binary(device)?,
            };
            // SAFETY: the semaphore is new, and the caller vouches for the handle.
            unsafe { os::import_semaphore(device.context(), semaphore.raw(), handle) }?;
            semaphore.share();
            Ok(semaphore)
        })
    }

    fn exportable(device: &Device, value: Option<u64>) -> Result<Self> {
        check(device, value.map_or(SemaphoreType::BINARY, |_| SemaphoreType::TIMELINE), false)?;
        let mut link =
            VkExportSemaphoreCreateInfo { handleTypes: os::SEMAPHORE, ..Default::default() };
        // SAFETY: the device has the handle type for this kind.
        let mut semaphore =
            unsafe { Self::with_chain(device, value, Chain::new().with(&mut link)) }?;
        Arc::get_mut(&mut semaphore.0).expect("it is new").exported = Some(Exported::default());
        Ok(semaphore)
    }

    fn share(&self) {
        // A submission that is being checked may put an older state back.
        let _no_submission = self.0.owned.context.in_flight.lock();
        self.0.state.lock().share();
    }
}

fn check(device: &Device, kind: SemaphoreType, is_import: bool) -> Result<()> {
    device.context().require_extension(os::SEMAPHORE_EXTENSION, "sharing a semaphore")?;
    if kind == SemaphoreType::TIMELINE {
        let rule = "VkSemaphoreTypeCreateInfo-timelineSemaphore-03252";
        device.context().require(Feature::TIMELINE_SEMAPHORE, "a timeline semaphore", rule)?;
    }
    let support = device.physical_device().external_semaphore_support(kind);
    support.check(is_import, format_args!("a {kind:?} semaphore")).map(drop)
}
