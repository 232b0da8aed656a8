//! What a simulated machine looks like.

use std::sync::Arc;

use vulkane::raw::*;

const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

type Edit<T> = Option<Arc<dyn Fn(&mut T) + Send + Sync>>;

/// A machine to simulate. `None` leaves a thing as the real device has it.
#[derive(Clone)]
pub struct Profile {
    /// The physical devices. Each is the first real one.
    pub devices: Vec<Listing>,
    /// The type of each device whose listing has none.
    pub device_type: Option<VkPhysicalDeviceType>,
    /// The highest instance version. With 1.0 there is no `vkEnumerateInstanceVersion`, and
    /// asking for more is `VK_ERROR_INCOMPATIBLE_DRIVER`.
    pub instance_version: Option<u32>,
    /// The highest device version.
    pub device_version: Option<u32>,
    /// Instance and device extensions that are not offered.
    pub hidden_extensions: Vec<&'static str>,
    /// No instance or device extension but these is offered.
    pub only_extensions: Option<Vec<&'static str>>,
    /// The devices are listed only on request, and need `VK_KHR_portability_subset`.
    pub portability: bool,
    /// Set by [`with_surfaces`](Self::with_surfaces).
    pub surfaces: bool,
    /// Binary and timeline semaphores can be exported and imported as file descriptors.
    pub shares_semaphores: bool,
    /// Waits succeed, but a timeline semaphore's counter reads 0 and a fence reads as unsignalled.
    pub polls_stay_behind: bool,
    /// With any, `VK_KHR_cooperative_matrix` is offered. Its features are all off.
    pub matrix_shapes: Vec<MatrixShape>,
    /// A command that is not enabled has a pointer all the same. Calling it is a violation.
    pub trap_disabled_commands: bool,
    /// Built with [`queue_family`]. All their queues are one real queue.
    pub queue_families: Option<Vec<VkQueueFamilyProperties>>,
    pub memory: Option<Memory>,
    /// One for each heap. With it `VK_EXT_memory_budget` is offered; with `memory` alone, hidden.
    pub budget: Option<Vec<Budget>>,
    /// A mask for the `memoryTypeBits` of every buffer.
    pub buffer_memory_types: u32,
    /// A mask for the `memoryTypeBits` of every image.
    pub image_memory_types: u32,
    pub prefers_dedicated: bool,
    pub requires_dedicated: bool,
    pub buffer_image_granularity: Option<u64>,
    pub non_coherent_atom_size: Option<u64>,
    pub max_memory_allocation_count: Option<u32>,
    /// Set by [`with_features`](Self::with_features).
    pub edit_features: Edit<VkPhysicalDeviceFeatures>,
    /// Set by [`with_properties`](Self::with_properties).
    pub edit_properties: Edit<VkPhysicalDeviceProperties>,
}

/// M, N and K, and the types of A, B, C and the result.
pub type MatrixShape = ([u32; 3], [VkComponentTypeKHR; 4]);

/// One entry in the list of physical devices.
#[derive(Debug, Clone, Copy, Default)]
pub struct Listing {
    pub name: Option<&'static str>,
    pub device_type: Option<VkPhysicalDeviceType>,
}

impl Listing {
    pub fn new(name: &'static str, device_type: VkPhysicalDeviceType) -> Self {
        Self { name: Some(name), device_type: Some(device_type) }
    }
}

/// Heaps and memory types. A host-visible type that is not coherent has a separate host copy.
#[derive(Debug, Clone)]
pub struct Memory {
    pub heaps: Vec<VkMemoryHeap>,
    pub types: Vec<VkMemoryType>,
}

/// What `VK_EXT_memory_budget` reports for a heap. It does not limit allocation.
#[derive(Debug, Clone, Copy)]
pub struct Budget {
    pub budget: u64,
    /// The usage with nothing allocated. Live allocations are added to it.
    pub usage: u64,
}

/// A family of `count` queues that can transfer any part of an image.
pub fn queue_family(flags: VkQueueFlags, count: u32) -> VkQueueFamilyProperties {
    VkQueueFamilyProperties {
        queueFlags: flags,
        queueCount: count,
        timestampValidBits: 64,
        minImageTransferGranularity: VkExtent3D { width: 1, height: 1, depth: 1 },
    }
}

impl Profile {
    /// The real device as it is.
    pub fn native() -> Self {
        Self {
            devices: vec![Listing::default()],
            device_type: None,
            instance_version: None,
            device_version: None,
            hidden_extensions: Vec::new(),
            only_extensions: None,
            portability: false,
            surfaces: false,
            shares_semaphores: false,
            polls_stay_behind: false,
            matrix_shapes: Vec::new(),
            trap_disabled_commands: false,
            queue_families: None,
            memory: None,
            budget: None,
            buffer_memory_types: u32::MAX,
            image_memory_types: u32::MAX,
            prefers_dedicated: false,
            requires_dedicated: false,
            buffer_image_granularity: None,
            non_coherent_atom_size: None,
            max_memory_allocation_count: None,
            edit_features: None,
            edit_properties: None,
        }
    }

    /// A discrete card.
    ///
    /// | Type | Flags | Heap |
    /// | --- | --- | --- |
    /// | 0 | device-local | 0: 8 GiB |
    /// | 1 | host-visible, coherent | 1: 16 GiB |
    /// | 2 | host-visible, cached | 1 |
    /// | 3 | device-local, host-visible, coherent | 2: 256 MiB |
    ///
    /// Family 0 has two queues for everything. Family 1 has one for compute, and leaves its
    /// transfer bit out, as the specification allows. Family 2 has one for transfers.
    pub fn discrete() -> Self {
        use {VkMemoryPropertyFlags as M, VkQueueFlags as Q};
        let heap = |size, flags| VkMemoryHeap { size, flags };
        let on_heap = |index, flags| VkMemoryType { propertyFlags: flags, heapIndex: index };
        Self {
            device_type: Some(VkPhysicalDeviceType::DISCRETE_GPU),
            memory: Some(Memory {
                heaps: vec![
                    heap(8 * GIB, VkMemoryHeapFlags::DEVICE_LOCAL),
                    heap(16 * GIB, VkMemoryHeapFlags::empty()),
                    heap(256 * MIB, VkMemoryHeapFlags::DEVICE_LOCAL),
                ],
                types: vec![
                    on_heap(0, M::DEVICE_LOCAL),
                    on_heap(1, M::HOST_VISIBLE | M::HOST_COHERENT),
                    on_heap(1, M::HOST_VISIBLE | M::HOST_CACHED),
                    on_heap(2, M::DEVICE_LOCAL | M::HOST_VISIBLE | M::HOST_COHERENT),
                ],
            }),
            queue_families: Some(vec![
                queue_family(Q::GRAPHICS | Q::COMPUTE | Q::TRANSFER, 2),
                queue_family(Q::COMPUTE, 1),
                queue_family(Q::TRANSFER, 1),
            ]),
            ..Self::native()
        }
    }

    /// A discrete card behind a Vulkan 1.0 loader, with no extensions but those for debugging.
    pub fn vulkan_1_0() -> Self {
        Self {
            instance_version: Some(VK_API_VERSION_1_0),
            device_version: Some(VK_API_VERSION_1_0),
            only_extensions: Some(vec!["VK_EXT_debug_utils", "VK_EXT_validation_features"]),
            ..Self::discrete()
        }
    }

    /// A discrete Vulkan 1.1 card, whose timeline semaphores have only their KHR names.
    pub fn khr_timeline() -> Self {
        Self { device_version: Some(VK_API_VERSION_1_1), ..Self::discrete() }
    }

    /// A machine whose only driver is a portability driver, as MoltenVK is.
    pub fn portability() -> Self {
        Self { portability: true, ..Self::native() }
    }

    /// Offers headless surfaces of a scripted window, with or without `swapchainMaintenance1`.
    pub fn with_surfaces(mut self, has_present_fences: bool) -> Self {
        self.hidden_extensions
            .extend(["VK_KHR_surface_maintenance1", "VK_KHR_swapchain_maintenance1"]);
        self.hidden_extensions.extend((!has_present_fences).then_some(super::surface::FENCES));
        if let Some(only) = &mut self.only_extensions {
            only.extend(["VK_KHR_surface", "VK_EXT_headless_surface", "VK_KHR_swapchain"]);
        }
        Self { surfaces: true, ..self }
    }

    /// Edits the Vulkan 1.0 features.
    pub fn with_features(
        self,
        edit: impl Fn(&mut VkPhysicalDeviceFeatures) + Send + Sync + 'static,
    ) -> Self {
        Self { edit_features: Some(Arc::new(edit)), ..self }
    }

    /// Edits each device's properties and limits, after the other fields have been applied.
    pub fn with_properties(
        self,
        edit: impl Fn(&mut VkPhysicalDeviceProperties) + Send + Sync + 'static,
    ) -> Self {
        Self { edit_properties: Some(Arc::new(edit)), ..self }
    }

    /// Sets `minImageTransferGranularity` of the families that can only transfer.
    pub fn with_transfer_granularity(mut self, [width, height, depth]: [u32; 3]) -> Self {
        for family in self.queue_families.iter_mut().flatten() {
            if family.queueFlags == VkQueueFlags::TRANSFER {
                family.minImageTransferGranularity = VkExtent3D { width, height, depth };
            }
        }
        self
    }

    /// Resizes a heap of the simulated memory.
    pub fn with_heap_size(mut self, heap: usize, size: u64) -> Self {
        self.memory.as_mut().expect("the profile has no simulated memory").heaps[heap].size = size;
        self
    }

    /// The instance extensions that the simulator implements, and the loader does not hear of.
    pub(super) fn invented_for_instances(&self) -> Vec<&'static str> {
        let surfaces = super::surface::EXTENSIONS.into_iter().filter(|_| self.surfaces);
        surfaces.chain(self.portability.then_some(super::instance::PORTABILITY)).collect()
    }

    pub(super) fn hides(&self, extension: &str) -> bool {
        self.hidden_extensions.contains(&extension)
            || self.only_extensions.as_ref().is_some_and(|only| !only.contains(&extension))
            || extension == "VK_EXT_memory_budget" && self.memory.is_some() && self.budget.is_none()
    }
}
