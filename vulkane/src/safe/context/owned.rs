//! The one way to own, name and destroy a handle.

use std::sync::Arc;
use std::{fmt, ptr};

use super::Context;
use crate::raw::{self, DeviceDispatch, Handle, VkDevice, VkResult};
use crate::safe::lock::{self, Mutex};
use crate::safe::{ResourceId, Result};

/// A handle that is a child of a device.
pub(crate) trait Child: Handle + Default + fmt::Debug {
    /// What a message calls it.
    const NOUN: &'static &'static str;

    /// # Safety
    ///
    /// It is a live child of `device`, and nothing uses it.
    unsafe fn destroy(self, table: &DeviceDispatch, device: VkDevice);
}

macro_rules! children {
    ($($handle:ident $noun:literal $destroy:ident;)*) => {$(
        impl Child for raw::$handle {
            const NOUN: &'static &'static str = &$noun;

            unsafe fn destroy(self, table: &DeviceDispatch, device: VkDevice) {
                // SAFETY: the caller vouches for the handle.
                unsafe { table.$destroy(device, self, ptr::null()) }
            }
        }
    )*};
}

children! {
    VkAccelerationStructureKHR "acceleration structure" vkDestroyAccelerationStructureKHR;
    VkBuffer "buffer" vkDestroyBuffer;
    VkBufferView "buffer view" vkDestroyBufferView;
    VkCommandPool "command pool" vkDestroyCommandPool;
    VkDescriptorPool "descriptor pool" vkDestroyDescriptorPool;
    VkDescriptorSetLayout "set layout" vkDestroyDescriptorSetLayout;
    VkDeviceMemory "memory" vkFreeMemory;
    VkFramebuffer "framebuffer" vkDestroyFramebuffer;
    VkImage "image" vkDestroyImage;
    VkImageView "image view" vkDestroyImageView;
    VkPipeline "pipeline" vkDestroyPipeline;
    VkPipelineCache "pipeline cache" vkDestroyPipelineCache;
    VkPipelineLayout "pipeline layout" vkDestroyPipelineLayout;
    VkQueryPool "query pool" vkDestroyQueryPool;
    VkRenderPass "render pass" vkDestroyRenderPass;
    VkSampler "sampler" vkDestroySampler;
    VkSemaphore "semaphore" vkDestroySemaphore;
    VkSwapchainKHR "swapchain" vkDestroySwapchainKHR;
    VkShaderModule "shader module" vkDestroyShaderModule;
}

impl Child for raw::VkDescriptorSet {
    const NOUN: &'static &'static str = &"descriptor set";

    /// A set is only ever borrowed from its pool.
    unsafe fn destroy(self, _: &DeviceDispatch, _: VkDevice) {}
}

/// Destroys its handle when dropped, and keeps the device alive until then. Whatever hands the
/// handle to the GPU keeps the owner alive until the GPU is done.
pub(crate) struct Owned<H: Child> {
    pub handle: H,
    pub id: ResourceId,
    pub context: Arc<Context>,
    /// Whether it has a name.
    is_named: Mutex<bool, { lock::NAMING }>,
    is_borrowed: bool,
}

impl<H: Child> Owned<H> {
    /// # Safety
    ///
    /// If `create` returns no error, it wrote a new child of the device that nothing else owns.
    pub unsafe fn create(
        context: &Arc<Context>,
        command: &'static str,
        create: impl FnOnce(&DeviceDispatch, VkDevice, &mut H) -> VkResult,
    ) -> Result<Self> {
        let mut handle = H::default();
        context.check(command, create(&context.table, context.handle, &mut handle))?;
        Ok(Self::new(context, handle, false))
    }

    /// For a handle that something else destroys.
    ///
    /// # Safety
    ///
    /// It is a child of the device that outlives the result, and nothing else names it meanwhile.
    pub unsafe fn borrowed(context: &Arc<Context>, handle: H) -> Self {
        Self::new(context, handle, true)
    }

    /// For a handle that other code made.
    ///
    /// # Safety
    ///
    /// It is null, or as [`borrowed`](Self::borrowed) wants it. If it is owned, nothing else
    /// destroys it, or uses it once the result is gone.
    pub unsafe fn adopted(context: &Arc<Context>, handle: H, is_owned: bool) -> Result<Self> {
        ensure!(handle.into() != 0, "", "the handle is null");
        Ok(Self::new(context, handle, !is_owned))
    }

    fn new(context: &Arc<Context>, handle: H, is_borrowed: bool) -> Self {
        let id = context.ids.lock().take(H::NOUN, handle.into());
        Self { handle, id, context: context.clone(), is_named: Mutex::new(false), is_borrowed }
    }

    pub fn name(&self) -> Option<Box<str>> {
        self.context.label(self.id.index()).name
    }

    pub fn set_name(&self, name: &str) {
        let mut is_named = self.is_named.lock();
        // SAFETY: the handle is a live child of the device, and the lock keeps other namers out.
        unsafe { self.context.name_object(self.handle, name) };
        self.context.ids.lock().set_name(self.id, Some(name));
        *is_named = true;
    }

    /// Makes it stand for a new object with the same handle and index, and no name. Returns false if the epochs
    /// of the index have run out.
    #[inline]
    pub fn renew(&mut self) -> bool {
        if std::mem::take(self.is_named.get_mut()) {
            // SAFETY: the handle is a live child of the device, and is borrowed exclusively.
            unsafe { self.context.name_object(self.handle, "") };
            self.context.ids.lock().set_name(self.id, None);
        }
        let has_more = self.id.epoch() < u32::MAX - 1;
        self.id = ResourceId::new(self.id.index(), self.id.epoch() + u32::from(has_more));
        has_more
    }

    /// The object must be a child of `context`.
    #[inline]
    pub fn belongs_to(&self, context: &Context) -> Result<()> {
        ensure!(self.is_of(context), "", "{self} belongs to another device");
        Ok(())
    }

    #[inline]
    pub fn is_of(&self, context: &Context) -> bool {
        ptr::eq(&*self.context, context)
    }
}

impl<H: Child> Drop for Owned<H> {
    fn drop(&mut self) {
        if !self.is_borrowed {
            // SAFETY: this is the only owner, and whatever uses the handle would keep it alive.
            unsafe { self.handle.destroy(&self.context.table, self.context.handle) };
        }
        let mut ids = self.context.ids.lock();
        if *self.is_named.get_mut() {
            ids.set_name(self.id, None);
        }
        ids.give_back(self.id);
    }
}

impl<H: Child> fmt::Display for Owned<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.context.label(self.id.index()).fmt(f)
    }
}

impl<H: Child> fmt::Debug for Owned<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.handle)?;
        self.name().map_or(Ok(()), |name| write!(f, " {name:?}"))
    }
}

/// The methods that every wrapper has, for one whose `.0.owned` is an [`Owned`]. A third argument
/// is the part of `.0` that takes the name, if that is not `owned`.
macro_rules! wrapper {
    ($wrapper:ident, $handle:ident) => {
        wrapper!($wrapper, $handle, |inner| inner.owned);
    };
    ($wrapper:ident, $handle:ident, |$inner:ident| $named:expr) => {
        impl $wrapper {
            /// The raw handle. It is valid while `self` lives.
            #[inline]
            pub fn raw(&self) -> $crate::raw::$handle {
                self.0.owned.handle
            }

            /// Tells it from every other object of its device.
            #[inline]
            pub fn id(&self) -> $crate::safe::ResourceId {
                self.0.owned.id
            }

            /// Names it in errors, validation messages and debuggers.
            pub fn set_name(&self, name: &str) {
                let $inner = &self.0;
                $named.set_name(name);
            }
        }

        impl std::fmt::Debug for $wrapper {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let owned: &$crate::safe::context::Owned<_> = &self.0.owned;
                f.debug_tuple(stringify!($wrapper)).field(owned).finish()
            }
        }
    };
}
