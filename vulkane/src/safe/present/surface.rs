//! Something to present to, and what a device can do with it.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{fmt, ptr};

use crate::raw::{
    self, InstanceDispatch, VkDevice, VkInstance, VkResult, VkSurfaceCapabilitiesKHR, VkSurfaceKHR,
    VkSwapchainKHR,
};
use crate::safe::error::{call, succeeded};
use crate::safe::lock::{self, Mutex};
use crate::safe::{
    ColorSpace, DeviceNeeds, Error, Format, ImageUsage, Instance, PhysicalDevice, PresentMode,
    Result,
};

/// A window as Vulkan sees it. It keeps the window alive. A clone is another handle to the same
/// surface.
#[derive(Clone)]
pub struct Surface(pub(super) Arc<SurfaceInner>);

pub(super) struct SurfaceInner {
    handle: VkSurfaceKHR,
    /// The raw swapchain that is not retired. Locked while any is created or destroyed.
    pub current: Mutex<Option<(VkDevice, VkSwapchainKHR)>, { lock::SURFACE }>,
    /// Whether a `Swapchain` has it.
    pub is_taken: AtomicBool,
    instance: Instance,
    _window: Box<dyn Any + Send + Sync>,
}

/// What a physical device can do with a [`Surface`], at the time of asking.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SurfaceSupport {
    /// The formats of its images, each with a colour space.
    pub formats: Vec<(Format, ColorSpace)>,
    /// The ways to present. `FIFO` is always one.
    pub present_modes: Vec<PresentMode>,
    /// What its images can be used for.
    pub usage: ImageUsage,
    /// Its size, unless the swapchain decides that.
    pub extent: Option<[u32; 2]>,
}

impl Surface {
    /// # Safety
    ///
    /// With `extension` enabled, `create` writes a new surface of the instance unless it fails.
    /// The surface is valid for as long as `window` lives.
    pub(super) unsafe fn create(
        instance: &Instance,
        (extension, command): (&str, &'static str),
        window: Box<dyn Any + Send + Sync>,
        create: impl FnOnce(&InstanceDispatch, VkInstance, &mut VkSurfaceKHR) -> VkResult,
    ) -> Result<Self> {
        call("Surface::new", || {
            ensure!(
                instance.enabled().has(extension),
                "",
                "the instance lacks {extension}: create it with Instance::for_display, or enable that"
            );
            let mut handle = VkSurfaceKHR::NULL;
            succeeded(command, create(instance.dispatch(), instance.raw(), &mut handle))?;
            Ok(Self(Arc::new(SurfaceInner {
                handle,
                current: Mutex::default(),
                is_taken: AtomicBool::new(false),
                instance: instance.clone(),
                _window: window,
            })))
        })
    }

    /// Whether queues of this family can present to it.
    ///
    /// # Errors
    ///
    /// The device is of another instance or lacks the family, or the surface was lost.
    pub fn is_supported_by(&self, physical: &PhysicalDevice, family: u32) -> Result<bool> {
        call("Surface::is_supported_by", || {
            ensure!(
                physical.instance().raw() == self.0.instance.raw(),
                "",
                "{physical:?} belongs to another instance"
            );
            let count = physical.queue_families().len();
            ensure!(
                (family as usize) < count,
                "vkGetPhysicalDeviceSurfaceSupportKHR-queueFamilyIndex-01269",
                "family is {family}, but there are only {count}"
            );
            let mut is_supported = raw::VK_FALSE;
            // SAFETY: the device, the family and the surface are of one instance.
            let result = unsafe {
                physical.dispatch().vkGetPhysicalDeviceSurfaceSupportKHR(
                    physical.raw(),
                    family,
                    self.raw(),
                    &mut is_supported,
                )
            };
            succeeded("vkGetPhysicalDeviceSurfaceSupportKHR", result)
                .map(|()| is_supported != raw::VK_FALSE)
        })
    }

    /// The formats, the present modes and the size that it has on a device.
    ///
    /// # Errors
    ///
    /// The device cannot present to it, or the surface was lost.
    pub fn support(&self, physical: &PhysicalDevice) -> Result<SurfaceSupport> {
        call("Surface::support", || {
            for family in physical.queue_families() {
                if self.is_supported_by(physical, family.index)? {
                    // SAFETY: the device supports the surface.
                    return unsafe { self.support_with(physical, &self.capabilities(physical)?) };
                }
            }
            refuse!("", "{physical:?} cannot present to the surface")
        })
    }

    /// # Safety
    ///
    /// The device supports the surface.
    pub(super) unsafe fn capabilities(
        &self,
        physical: &PhysicalDevice,
    ) -> Result<VkSurfaceCapabilitiesKHR> {
        let mut capabilities = VkSurfaceCapabilitiesKHR::default();
        // SAFETY: the caller vouches for the pair.
        let result = unsafe {
            physical.dispatch().vkGetPhysicalDeviceSurfaceCapabilitiesKHR(
                physical.raw(),
                self.raw(),
                &mut capabilities,
            )
        };
        succeeded("vkGetPhysicalDeviceSurfaceCapabilitiesKHR", result).map(|()| capabilities)
    }

    /// # Safety
    ///
    /// The device supports the surface.
    pub(super) unsafe fn support_with(
        &self,
        physical: &PhysicalDevice,
        capabilities: &VkSurfaceCapabilitiesKHR,
    ) -> Result<SurfaceSupport> {
        let (table, device, surface) = (physical.dispatch(), physical.raw(), self.raw());
        // SAFETY: the caller vouches for the pair, and each count matches its array.
        let (formats, modes) = unsafe {
            (
                raw::enumerate(|count, list| {
                    table.vkGetPhysicalDeviceSurfaceFormatsKHR(device, surface, count, list)
                }),
                raw::enumerate(|count, list| {
                    table.vkGetPhysicalDeviceSurfacePresentModesKHR(device, surface, count, list)
                }),
            )
        };
        let formats = formats
            .map_err(|result| Error::vulkan("vkGetPhysicalDeviceSurfaceFormatsKHR", result))?;
        let extent = [capabilities.currentExtent.width, capabilities.currentExtent.height];
        Ok(SurfaceSupport {
            formats: formats.iter().map(|one| (one.format, one.colorSpace)).collect(),
            present_modes: modes.map_err(|result| {
                Error::vulkan("vkGetPhysicalDeviceSurfacePresentModesKHR", result)
            })?,
            usage: capabilities.supportedUsageFlags,
            extent: (extent != [u32::MAX; 2]).then_some(extent),
        })
    }

    /// The instance that it belongs to.
    pub fn instance(&self) -> &Instance {
        &self.0.instance
    }

    /// The raw handle. It is valid while `self` lives.
    pub fn raw(&self) -> VkSurfaceKHR {
        self.0.handle
    }
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Surface").field(&self.raw()).finish()
    }
}

impl Drop for SurfaceInner {
    fn drop(&mut self) {
        // SAFETY: each raw swapchain keeps the surface alive, and the window is dropped after this.
        unsafe {
            self.instance.dispatch().vkDestroySurfaceKHR(
                self.instance.raw(),
                self.handle,
                ptr::null(),
            )
        };
    }
}

impl DeviceNeeds {
    /// The main queue can draw, and can present to this surface. `VK_KHR_swapchain` is enabled.
    pub fn present(self, surface: &Surface) -> Self {
        let surface = surface.clone();
        let can_present =
            move |physical: &PhysicalDevice, family| surface.is_supported_by(physical, family);
        self.queue(crate::safe::QueueFlags::GRAPHICS)
            .extension("VK_KHR_swapchain")
            .presenting(Arc::new(can_present))
    }
}
