//! Buffers and images whose memory is exported or imported.

use std::sync::Arc;

use super::{ExternalHandle, ExternalMemoryInfo, ExternalSupport, os};
use crate::raw::{self, Chain};
use crate::safe::context::Context;
use crate::safe::error::call;
use crate::safe::memory::{Allocation, Dedication};
use crate::safe::resource::{Backing, Exported, External};
use crate::safe::track::Whereabouts;
use crate::safe::{
    AllocationInfo, Allocator, Buffer, BufferCreateInfo, Device, Image, ImageCreateInfo,
    MemoryRequirements, Result, check,
};

/// Where the memory of a new resource comes from.
enum Source<'a> {
    Allocate(AllocationInfo<'a>),
    Import(ExternalHandle, ExternalMemoryInfo),
}

impl Buffer {
    /// Creates a buffer with memory of its own, which can be [exported](Self::export).
    ///
    /// # Errors
    ///
    /// The device lacks [the extension](super::EXTERNAL_MEMORY_EXTENSION) or cannot export such a
    /// buffer, `memory` names a pool, or as [`Allocator::create_buffer`].
    pub fn exportable<'a>(
        device: &Device,
        info: BufferCreateInfo,
        memory: impl Into<AllocationInfo<'a>>,
    ) -> Result<Self> {
        // SAFETY: nothing is imported.
        call("Buffer::exportable", || unsafe {
            Self::shared(device, info, Source::Allocate(memory.into()))
        })
    }

    /// A new handle to its memory, which keeps that alive, and what an importer must know of it.
    ///
    /// # Safety
    ///
    /// The handle is only imported, passed on or closed. Whoever imports it touches the memory only
    /// between the end of a [release](crate::safe::Queue::release_external) and the next
    /// [acquisition](crate::safe::Queue::acquire_external).
    ///
    /// # Errors
    ///
    /// It was not created as [`exportable`](Self::exportable), or the system has no more handles.
    pub unsafe fn export(&self) -> Result<(ExternalHandle, ExternalMemoryInfo)> {
        call("Buffer::export", || export(&self.0.backing, &self.0.owned))
    }

    /// Creates a buffer in memory that was exported. It starts out released, so
    /// [acquire](crate::safe::Queue::acquire_external) it first. The handle is used up, also by an
    /// error.
    ///
    /// # Safety
    ///
    /// - `handle` is an opaque handle to memory of the same GPU and driver, as `memory` describes it.
    /// - If that is dedicated, the exporter's buffer was created just as this one: from the same
    ///   `info`, on a device with queues in the same families.
    /// - Others keep to what [`export`](Self::export) asks of an importer.
    ///
    /// # Errors
    ///
    /// The device lacks [the extension](super::EXTERNAL_MEMORY_EXTENSION) or cannot import such a
    /// buffer, the memory is of another GPU or does not suit the buffer, or the driver refuses it.
    pub unsafe fn import(
        device: &Device,
        info: BufferCreateInfo,
        handle: ExternalHandle,
        memory: ExternalMemoryInfo,
    ) -> Result<Self> {
        // SAFETY: the caller vouches for the handle.
        call("Buffer::import", || unsafe {
            Self::shared(device, info, Source::Import(handle, memory))
        })
    }

    /// # Safety
    ///
    /// An import is as [`import`](Self::import) wants it.
    unsafe fn shared(device: &Device, info: BufferCreateInfo, source: Source<'_>) -> Result<Self> {
        device.context().require_extension(os::MEMORY_EXTENSION, "sharing a buffer")?;
        info.check_usage_is_known().and_then(|()| info.check(device.context()))?;
        let support = device.physical_device().external_buffer_support(info.usage)?;
        support.check(source.is_import(), format_args!("a buffer for {:?}", info.usage))?;
        let mut link =
            raw::VkExternalMemoryBufferCreateInfo { handleTypes: os::MEMORY, ..Default::default() };
        // SAFETY: the usage has no unchecked rule, and the device has the handle type for it.
        let mut buffer = unsafe { Self::with_chain(device, info, Chain::new().with(&mut link)) }?;
        let name = source.name();
        // SAFETY: it was created for the handle type, and the caller vouches for an import.
        buffer.bind_with(|inner| unsafe {
            source.bind(device, Dedication::Buffer(&inner.owned), &mut inner.backing, support)
        })?;
        name.into_iter().for_each(|name| buffer.set_name(name));
        Ok(buffer)
    }
}

impl Image {
    /// As [`Buffer::exportable`], for an image.
    ///
    /// # Errors
    ///
    /// As that, and as [`Allocator::create_image`].
    pub fn exportable<'a>(
        device: &Device,
        info: ImageCreateInfo,
        memory: impl Into<AllocationInfo<'a>>,
    ) -> Result<Self> {
        // SAFETY: nothing is imported.
        call("Image::exportable", || unsafe {
            Self::shared(device, info, Source::Allocate(memory.into()))
        })
    }

    /// As [`Buffer::export`], for an image.
    ///
    /// # Safety
    ///
    /// As that.
    ///
    /// # Errors
    ///
    /// As that.
    pub unsafe fn export(&self) -> Result<(ExternalHandle, ExternalMemoryInfo)> {
        call("Image::export", || export(&self.0.backing, &self.0.owned))
    }

    /// As [`Buffer::import`], for an image.
    ///
    /// # Safety
    ///
    /// As that. The exporter's image was created just as this one, even if the memory is not
    /// dedicated. With [`ImageCreateInfo::exclusive_to`], the devices may have other queues.
    ///
    /// # Errors
    ///
    /// As that.
    pub unsafe fn import(
        device: &Device,
        info: ImageCreateInfo,
        handle: ExternalHandle,
        memory: ExternalMemoryInfo,
    ) -> Result<Self> {
        // SAFETY: the caller vouches for the handle.
        call("Image::import", || unsafe {
            Self::shared(device, info, Source::Import(handle, memory))
        })
    }

    /// # Safety
    ///
    /// An import is as [`import`](Self::import) wants it.
    unsafe fn shared(device: &Device, info: ImageCreateInfo, source: Source<'_>) -> Result<Self> {
        device.context().require_extension(os::MEMORY_EXTENSION, "sharing an image")?;
        info.check_safe(device.context())?;
        let support = device.physical_device().external_image_support(info)?;
        let ImageCreateInfo { extent, format, usage, .. } = info;
        support.check(
            source.is_import(),
            format_args!("a {extent:?} image of {format:?} for {usage:?}"),
        )?;
        let mut link =
            raw::VkExternalMemoryImageCreateInfo { handleTypes: os::MEMORY, ..Default::default() };
        // SAFETY: the usage has no unchecked rule, and the device has the handle type for it.
        let mut image = unsafe { Self::with_chain(device, info, Chain::new().with(&mut link)) }?;
        let (inner, name) = (image.unbound()?, source.name());
        // SAFETY: it was created for the handle type, and the caller vouches for an import.
        unsafe {
            source.bind(device, Dedication::Image(&inner.owned), &mut inner.backing, support)
        }?;
        name.into_iter().for_each(|name| inner.set_name(name));
        Ok(image)
    }
}

fn export(
    backing: &Backing,
    resource: &dyn std::fmt::Display,
) -> Result<(ExternalHandle, ExternalMemoryInfo)> {
    let (Some(External { context, memory, exported: Some(exported), .. }), Some(binding)) =
        (backing.external.as_deref(), &backing.binding)
    else {
        refuse!(os::MEMORY_IS_EXPORTABLE, "{resource} was not created as exportable")
    };
    // SAFETY: only memory that was allocated for export has `exported`, which asks once.
    let handle =
        exported.duplicate(|| unsafe { os::export_memory(context, binding.allocation.raw()) })?;
    Ok((handle, *memory))
}

impl<'a> Source<'a> {
    fn is_import(&self) -> bool {
        matches!(self, Self::Import(..))
    }

    fn name(&self) -> Option<&'a str> {
        match self {
            Self::Allocate(info) => info.name,
            Self::Import(..) => None,
        }
    }

    /// Gives memory to `resource`, which `backing` is of.
    ///
    /// # Safety
    ///
    /// It was created for the handle type, and `support` allows this source. An import is as
    /// [`Buffer::import`] wants it.
    unsafe fn bind(
        self,
        device: &Device,
        resource: Dedication<'_>,
        backing: &mut Backing,
        support: ExternalSupport,
    ) -> Result<()> {
        let (context, allocator, is_import) =
            (device.context(), device.allocator(), self.is_import());
        let mut needs = backing.needs;
        needs.requires_dedicated |= support.requires_dedicated;
        // SAFETY: the caller vouches for the resource and the source.
        let (allocation, memory) = unsafe {
            match self {
                Self::Allocate(info) => allocate(allocator, resource, &needs, &info)?,
                Self::Import(handle, memory) => {
                    (import(allocator, resource, &needs, handle, memory)?, memory)
                }
            }
        };
        backing.bind(resource, &allocation, (memory.offset, true))?;
        let id = match resource {
            Dedication::Buffer(buffer) => buffer.id,
            Dedication::Image(image) => image.id,
        };
        let exported = (!is_import).then(Exported::default);
        backing.external =
            Some(Box::new(External { context: context.clone(), id, memory, exported }));
        if is_import {
            context.in_flight.lock().accesses.claims.set_whereabouts(id, Whereabouts::Released);
        }
        Ok(())
    }
}

/// # Safety
///
/// The device can export the memory of `resource`, which has these needs.
unsafe fn allocate(
    allocator: &Allocator,
    resource: Dedication<'_>,
    needs: &MemoryRequirements,
    info: &AllocationInfo<'_>,
) -> Result<(Arc<Allocation>, ExternalMemoryInfo)> {
    let context = allocator.context();
    let identity = context.physical.identity()?;
    if needs.requires_dedicated {
        require_dedication(context)?;
    }
    let mut link =
        raw::VkExportMemoryAllocateInfo { handleTypes: os::MEMORY, ..Default::default() };
    // SAFETY: the caller vouches for the handle type, and the block is dedicated if it must be.
    let (allocation, memory_type) =
        unsafe { allocator.allocate_external(needs, info, Some(resource), &mut link) }?;
    let memory = ExternalMemoryInfo::new(needs.size, memory_type)
        .dedicated(Dedication::is_supported(context))
        .exported_by(identity.device_uuid, identity.driver_uuid);
    Ok((allocation, memory))
}

/// # Safety
///
/// The device can import the memory of `resource`, which has these needs, and the handle is as
/// [`Buffer::import`] wants it.
unsafe fn import(
    allocator: &Allocator,
    resource: Dedication<'_>,
    needs: &MemoryRequirements,
    handle: ExternalHandle,
    memory: ExternalMemoryInfo,
) -> Result<Arc<Allocation>> {
    let (context, ExternalMemoryInfo { size, memory_type, offset, is_dedicated, .. }) =
        (allocator.context(), memory);
    let own = context.physical.identity()?;
    ensure!(
        memory.device_uuid.is_none_or(|uuid| uuid == own.device_uuid)
            && memory.driver_uuid.is_none_or(|uuid| uuid == own.driver_uuid),
        os::SAME_GPU,
        "the memory was exported by another GPU or driver than {:?}",
        context.physical
    );
    let types = context.physical.memory_types();
    let Some(of_type) =
        types.get(memory_type as usize).filter(|_| needs.memory_type_bits >> memory_type & 1 != 0)
    else {
        refuse!(
            "",
            "the memory has type {memory_type}, but the resource takes only the types {:#b}",
            needs.memory_type_bits
        )
    };
    check::span("the resource", offset, needs.size, size, "")?;
    check::aligned("the offset", offset, needs.alignment, "")?;
    if is_dedicated {
        require_dedication(context)?;
        ensure!(offset == 0, "", "the offset is {offset}, but must be 0 in dedicated memory");
    } else {
        ensure!(
            !needs.requires_dedicated,
            "",
            "the memory is not dedicated, but the resource needs that"
        );
    }
    let whole = MemoryRequirements { size, memory_type_bits: 1 << memory_type, ..*needs };
    let (info, dedication) =
        (AllocationInfo::default().prefer(of_type.flags), is_dedicated.then_some(resource));
    // SAFETY: the caller vouches for the handle, and one memory type makes one attempt.
    let (allocation, _) = unsafe {
        os::import_memory(handle, |link| {
            allocator.allocate_external(&whole, &info, dedication, link)
        })
    }?;
    Ok(allocation)
}

fn require_dedication(context: &Context) -> Result<()> {
    match Dedication::is_supported(context) {
        true => Ok(()),
        false => context.require_extension("VK_KHR_dedicated_allocation", "dedicated memory"),
    }
}
