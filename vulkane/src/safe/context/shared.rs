//! The state that every object of a device holds.

use std::collections::HashMap;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use super::compatibility::Compatibilities;
use super::ids::Ids;
use super::timeline::Timeline;
use super::{DeviceFeatures, Feature, InFlight, Owned, Ownership, PhysicalDevice, QueueFamily};
use crate::raw::{
    self, DeviceDispatch, Enabled, Handle, VkDebugUtilsObjectNameInfoEXT, VkDevice, VkQueue,
    VkResult,
};
use crate::safe::lock::{self, Mutex};
use crate::safe::track::{Holds, ImageLayouts};
use crate::safe::{Error, Limits, Result, check};

type StandIns = HashMap<Vec<u32>, Arc<Owned<raw::VkRenderPass>>>;

/// One queue of the device.
#[derive(Debug)]
pub(crate) struct QueueState {
    pub family: QueueFamily,
    pub index: u32,
    pub handle: VkQueue,
    /// Held around every use of `handle`.
    pub lock: Mutex<(), { lock::QUEUE }>,
    pub timeline: Timeline,
}

/// Limits that came after Vulkan 1.0.
#[derive(Debug)]
pub(crate) struct LaterLimits {
    pub max_allocation_size: u64,
    pub max_buffer_size: u64,
    pub max_timeline_difference: u64,
    /// Of an acceleration structure. They are 0 where there can be none.
    pub max_geometries: u64,
    pub max_instances: u64,
    pub max_primitives: u64,
    pub scratch_alignment: u32,
}

/// A device, without its allocator. It is destroyed when its last object is.
pub(crate) struct Context {
    pub handle: VkDevice,
    pub table: DeviceDispatch,
    pub enabled: Enabled,
    pub features: DeviceFeatures,
    pub limits: Limits,
    pub later_limits: LaterLimits,
    /// Whether it drives several physical devices.
    pub is_group: bool,
    pub has_debug_utils: bool,
    pub has_dynamic_rendering: bool,
    pub has_maintenance1: bool,
    pub queues: Vec<QueueState>,
    /// The families that have a queue, each once.
    pub families: Vec<u32>,
    pub in_flight: Mutex<InFlight, { lock::IN_FLIGHT }>,
    /// Only a thread that has locked `in_flight` changes the layout of a listed image.
    pub layouts: Mutex<ImageLayouts, { lock::IMAGE_LAYOUTS }>,
    pub holds: Holds,
    pub memory: Mutex<MemoryUse, { lock::MEMORY_USE }>,
    pub sampler_count: AtomicU32,
    /// The render passes that stand in for dynamic rendering, by their description. They keep the context
    /// alive, so the device's last handle takes them away.
    pub stand_ins: Mutex<Option<StandIns>, { lock::RECYCLING }>,
    pub compatibilities: Compatibilities,
    pub(super) ids: Mutex<Ids, { lock::LEAF }>,
    is_lost: AtomicBool,
    /// If other code made the device. That may have queues of its own.
    pub adoption: Option<Ownership>,
    pub physical: PhysicalDevice,
}

/// What all allocators of a device hold together, beside what the driver last said of each heap.
#[derive(Debug, Default)]
pub(crate) struct MemoryUse {
    pub objects: u32,
    pub heaps: [HeapUse; raw::VK_MAX_MEMORY_HEAPS as usize],
    /// How many more blocks may come or go before the driver is asked again.
    pub fresh_for: u32,
}

#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct HeapUse {
    pub held: u64,
    /// What the process uses beyond `held`.
    pub other: u64,
    pub budget: u64,
}

impl Context {
    /// Takes over a device, and lets go of it on an error.
    ///
    /// # Safety
    ///
    /// `handle` was made from `physical` with these extensions and features, and with these queues,
    /// given as family and index. Unless it is adopted, it has no others.
    pub unsafe fn new(
        physical: &PhysicalDevice,
        handle: VkDevice,
        (enabled, features): (Enabled, DeviceFeatures),
        queues: &[(u32, u32)],
        is_group: bool,
        adoption: Option<Ownership>,
    ) -> Result<Self> {
        let instance = physical.instance();
        // SAFETY: the caller vouches for the device.
        let table =
            unsafe { DeviceDispatch::load(instance.entry(), instance.raw(), handle, &enabled) };
        let mut families: Vec<u32> = queues.iter().map(|queue| queue.0).collect();
        families.sort_unstable();
        families.dedup();
        let mut context = Self {
            handle,
            has_debug_utils: table.is_available("vkSetDebugUtilsObjectNameEXT")
                && table.is_available("vkCmdBeginDebugUtilsLabelEXT"),
            has_dynamic_rendering: features.contains_named("dynamicRendering"),
            has_maintenance1: enabled.meets("VK_VERSION_1_1,VK_KHR_maintenance1"),
            stand_ins: Mutex::new(Some(HashMap::new())),
            table,
            enabled,
            features,
            limits: *physical.limits(),
            later_limits: LaterLimits::of(physical),
            is_group,
            queues: Vec::new(),
            families,
            in_flight: Mutex::new(InFlight::new(queues.len())),
            layouts: Mutex::default(),
            holds: Holds::default(),
            memory: Mutex::default(),
            sampler_count: AtomicU32::new(0),
            compatibilities: Compatibilities::default(),
            ids: Mutex::default(),
            is_lost: AtomicBool::new(false),
            adoption,
            physical: physical.clone(),
        };
        for &(family, index) in queues {
            let mut queue = VkQueue::NULL;
            // SAFETY: the caller vouches that the device has this queue.
            unsafe { context.table.vkGetDeviceQueue(handle, family, index, &mut queue) };
            let mut timeline = Timeline::default();
            if features.contains(Feature::TIMELINE_SEMAPHORE) {
                timeline.semaphore = Timeline::create_semaphore(&context)?;
            }
            let family = physical.queue_families()[family as usize];
            context.queues.push(QueueState {
                family,
                index,
                handle: queue,
                lock: Mutex::new(()),
                timeline,
            });
        }
        Ok(context)
    }

    /// Passes on a success code, and remembers a lost device.
    #[inline]
    pub fn check(&self, command: &'static str, result: VkResult) -> Result<VkResult> {
        if result.0 >= 0 {
            return Ok(result);
        }
        if result == raw::VK_ERROR_DEVICE_LOST {
            self.is_lost.store(true, Ordering::Relaxed);
        }
        Err(Error::vulkan(command, result))
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost.load(Ordering::Relaxed)
    }

    /// After a loss nothing is submitted or waited for, since a driver might never answer.
    pub fn check_not_lost(&self) -> Result<()> {
        match self.is_lost() {
            true => Err(Error::vulkan("an earlier command", raw::VK_ERROR_DEVICE_LOST)),
            false => Ok(()),
        }
    }

    /// `what` needs this feature.
    #[inline]
    pub fn require(&self, feature: Feature, what: &str, rule: &'static str) -> Result<()> {
        ensure!(
            self.features.contains(feature),
            rule,
            "{what} needs the feature {feature:?}: enable it on the device"
        );
        Ok(())
    }

    /// `what` needs this extension.
    pub fn require_extension(&self, name: &str, what: &str) -> Result<()> {
        ensure!(
            self.enabled.has(name),
            "",
            "{what} needs the extension {name}: enable it on the device"
        );
        Ok(())
    }

    /// `what` is something that a portability driver may lack, and this feature says whether it does.
    pub fn require_portable(&self, feature: Feature, what: &str, rule: &'static str) -> Result<()> {
        ensure!(
            self.features.contains(feature) || !self.enabled.has("VK_KHR_portability_subset"),
            rule,
            "{what} needs {feature:?}, which this portability driver lacks"
        );
        Ok(())
    }

    /// A name is only an aid, so a failure to set it is logged.
    ///
    /// # Safety
    ///
    /// `handle` is this device or a live child of it, and the caller synchronises access to it.
    pub unsafe fn name_object<H: Handle>(&self, handle: H, name: &str) {
        if !self.has_debug_utils {
            return;
        }
        let text = check::lossy_c_string(name);
        let info = VkDebugUtilsObjectNameInfoEXT {
            objectType: H::OBJECT_TYPE,
            objectHandle: handle.into(),
            pObjectName: text.as_ptr(),
            ..Default::default()
        };
        // SAFETY: the command is there, and the caller vouches for the handle.
        let result = unsafe { self.table.vkSetDebugUtilsObjectNameEXT(self.handle, &info) };
        if let Err(error) = self.check("vkSetDebugUtilsObjectNameEXT", result) {
            log::warn!("could not set the name {name:?}: {error}");
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: every child and every submission in flight keeps the context alive, and the
        // device's last handle, which does too, has waited for idle.
        unsafe {
            for queue in std::mem::take(&mut self.queues) {
                queue.timeline.destroy(self);
            }
            if self.adoption.as_ref().is_none_or(|adoption| adoption.is_owned) {
                self.table.vkDestroyDevice(self.handle, ptr::null());
            }
        }
    }
}

impl LaterLimits {
    fn of(physical: &PhysicalDevice) -> Self {
        let maintenance3: Option<raw::VkPhysicalDeviceMaintenance3Properties> =
            physical.extended_properties("VK_VERSION_1_1,VK_KHR_maintenance3");
        let timeline: Option<raw::VkPhysicalDeviceTimelineSemaphoreProperties> =
            physical.extended_properties("VK_VERSION_1_2,VK_KHR_timeline_semaphore");
        let structures: raw::VkPhysicalDeviceAccelerationStructurePropertiesKHR =
            physical.extended_properties("VK_KHR_acceleration_structure").unwrap_or_default();
        Self {
            max_geometries: structures.maxGeometryCount,
            max_instances: structures.maxInstanceCount,
            max_primitives: structures.maxPrimitiveCount,
            scratch_alignment: structures.minAccelerationStructureScratchOffsetAlignment,
            max_allocation_size: maintenance3.map_or(u64::MAX, |all| all.maxMemoryAllocationSize),
            max_buffer_size: cfg_select! {
                vk_has = "VK_KHR_maintenance4" => physical
                    .extended_properties("VK_VERSION_1_3,VK_KHR_maintenance4")
                    .map_or(u64::MAX, |all: raw::VkPhysicalDeviceMaintenance4PropertiesKHR| all.maxBufferSize),
                _ => u64::MAX,
            },
            max_timeline_difference: timeline
                .map_or(0, |all| all.maxTimelineSemaphoreValueDifference),
        }
    }
}
