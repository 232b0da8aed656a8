//! Acceleration structures.

use std::ops::Range;
use std::ptr;
use std::sync::Arc;

use super::geometry::{Described, Shape};
use super::{StructureSource, StructureState};
use crate::raw::{self, VkAccelerationStructureKHR, VkAccelerationStructureTypeKHR as Level};
use crate::safe::context::{Context, Owned};
use crate::safe::error::call;
use crate::safe::lock::{self, Mutex};
use crate::safe::{
    Allocator, Buffer, BufferCreateInfo, BufferUsage, Device, Feature, MemoryUsage, ResourceId,
    Result, StructureFlags,
};

/// Geometry, or instances of it, in the form that rays are traced through. It needs the feature
/// `accelerationStructure`. A clone is another handle to the same structure.
///
/// A top-level structure keeps alive the bottom-level ones that it was last built from. Neither keeps
/// the buffers of its geometry once the build has finished. Submitting work that reads a structure
/// which no earlier work builds is an error.
#[derive(Clone)]
pub struct AccelerationStructure(pub(crate) Arc<StructureInner>);

wrapper!(AccelerationStructure, VkAccelerationStructureKHR);

pub(crate) struct StructureInner {
    pub owned: Owned<VkAccelerationStructureKHR>,
    /// Declared after `owned`, so that it goes last. To barriers, it stands for the structure.
    pub buffer: Buffer,
    pub bytes: Range<u64>,
    pub address: u64,
    pub is_top: bool,
    pub flags: StructureFlags,
    /// What `Context::changing_structures` gives.
    pub changing: ResourceId,
    /// For the memory that a build needs while it runs.
    pub allocator: Allocator,
    pub state: Mutex<StructureState, { lock::STRUCTURE_STATE }>,
    /// Those of the build that was recorded last. A driver plans an update when it is recorded.
    pub recorded: Mutex<Vec<Shape>, { lock::NAMING }>,
}

impl AccelerationStructure {
    /// A structure with room for what is built from `source`. It is empty until a command builds it;
    /// [`Queue::build_structure`](crate::safe::Queue::build_structure) does both.
    ///
    /// Without `ALLOW_UPDATE`, a bottom-level structure can be built only once.
    ///
    /// # Errors
    ///
    /// The device lacks the feature, the source or the flags break a rule, or memory ran out.
    pub fn new<'a>(
        device: &Device,
        source: impl Into<StructureSource<'a>>,
        flags: StructureFlags,
    ) -> Result<Self> {
        let source = source.into();
        call("AccelerationStructure::new", || {
            Self::sized_for(device, &Described::new(device.context(), source)?, flags)
        })
    }

    /// As [`new`](Self::new), for a top-level structure with room for this many instances.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn for_instances(device: &Device, count: u32, flags: StructureFlags) -> Result<Self> {
        call("AccelerationStructure::for_instances", || {
            Self::sized_for(device, &Described::instances(device.context(), count)?, flags)
        })
    }

    /// The bytes of memory that it takes.
    pub fn size(&self) -> u64 {
        self.0.bytes.end
    }

    /// What it was created with.
    pub fn flags(&self) -> StructureFlags {
        self.0.flags
    }

    /// Whether it holds instances, and so is one that shaders trace.
    pub fn is_top_level(&self) -> bool {
        self.0.is_top
    }

    fn sized_for(device: &Device, source: &Described<'_>, flags: StructureFlags) -> Result<Self> {
        let preferences = StructureFlags::PREFER_FAST_TRACE | StructureFlags::PREFER_FAST_BUILD;
        let known = preferences
            | StructureFlags::ALLOW_UPDATE
            | StructureFlags::ALLOW_COMPACTION
            | StructureFlags::LOW_MEMORY;
        ensure!(known.contains(flags), "", "the flags are {flags:?}, but may only be {known:?}");
        ensure!(
            !flags.contains(preferences),
            "VkAccelerationStructureBuildGeometryInfoKHR-flags-03796",
            "the flags have both of {preferences:?}"
        );
        let size = source.sizes(device.context(), flags).accelerationStructureSize;
        Self::create(device.allocator(), source.is_top, flags, size)
    }

    /// The device has the feature, and the flags were checked.
    pub(crate) fn create(
        allocator: &Allocator,
        is_top: bool,
        flags: StructureFlags,
        size: u64,
    ) -> Result<Self> {
        let context = allocator.context();
        let usage =
            BufferUsage::ACCELERATION_STRUCTURE_STORAGE | BufferUsage::SHADER_DEVICE_ADDRESS;
        let buffer =
            allocator.create_buffer(BufferCreateInfo { size, usage }, MemoryUsage::DeviceOnly)?;
        let info = raw::VkAccelerationStructureCreateInfoKHR {
            buffer: buffer.raw(),
            size,
            r#type: level(is_top),
            ..Default::default()
        };
        // SAFETY: the device has the feature, and the buffer has the usage and the size.
        let owned = unsafe {
            Owned::create(context, "vkCreateAccelerationStructureKHR", |table, device, new| {
                table.vkCreateAccelerationStructureKHR(device, &info, ptr::null(), new)
            })
        }?;
        let info = raw::VkAccelerationStructureDeviceAddressInfoKHR {
            accelerationStructure: owned.handle,
            ..Default::default()
        };
        // SAFETY: its buffer is bound, and has an address.
        let address = unsafe {
            context.table.vkGetAccelerationStructureDeviceAddressKHR(context.handle, &info)
        };
        Ok(Self(Arc::new(StructureInner {
            owned,
            buffer,
            bytes: 0..size,
            address,
            is_top,
            flags,
            changing: context.changing_structures(),
            allocator: allocator.clone(),
            state: Mutex::default(),
            recorded: Mutex::default(),
        })))
    }
}

fn level(is_top: bool) -> Level {
    if is_top { Level::TOP_LEVEL } else { Level::BOTTOM_LEVEL }
}

impl StructureInner {
    /// It is a bottom level that may be written while a top level has it.
    pub fn is_changing(&self) -> bool {
        !self.is_top && self.flags.contains(StructureFlags::ALLOW_UPDATE)
    }
}

impl Described<'_> {
    /// A build with no structure and no scratch memory yet. It points into `self`.
    pub fn raw(&self, flags: StructureFlags) -> raw::VkAccelerationStructureBuildGeometryInfoKHR {
        raw::VkAccelerationStructureBuildGeometryInfoKHR {
            r#type: level(self.is_top),
            flags,
            geometryCount: self.geometries.len() as u32,
            pGeometries: self.geometries.as_ptr(),
            ..Default::default()
        }
    }

    /// It was described for this device, and the flags were checked.
    pub fn sizes(
        &self,
        context: &Context,
        flags: StructureFlags,
    ) -> raw::VkAccelerationStructureBuildSizesInfoKHR {
        let counts: Vec<u32> = self.shapes.iter().map(|shape| shape.primitives).collect();
        let (place, mut sizes) =
            (raw::VkAccelerationStructureBuildTypeKHR::DEVICE, Default::default());
        // SAFETY: describing checks the feature and the geometries, and each has a count.
        unsafe {
            context.table.vkGetAccelerationStructureBuildSizesKHR(
                context.handle,
                place,
                &self.raw(flags),
                counts.as_ptr(),
                &mut sizes,
            )
        };
        sizes
    }
}

impl Context {
    /// It is an error unless the device can have acceleration structures.
    pub fn require_structures(&self) -> Result<()> {
        let what = "an acceleration structure";
        self.require(Feature::ACCELERATION_STRUCTURE, what, "")?;
        if self.is_group {
            let rule = "vkGetAccelerationStructureBuildSizesKHR-device-03618";
            self.require(Feature::BUFFER_DEVICE_ADDRESS_MULTI_DEVICE, what, rule)?;
        }
        Ok(())
    }
}
