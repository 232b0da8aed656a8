//! One raw swapchain and its images. A `Swapchain` makes another whenever the surface changes.

use std::ptr;
use std::sync::Arc;

use super::Surface;
use super::choice::Choice;
use crate::raw::{self, Chain, VkPresentInfoKHR, VkResult, VkSwapchainKHR};
use crate::safe::context::{FenceCell, Owned};
use crate::safe::resource::ImageInner;
use crate::safe::{
    Error, Image, ImageCreateInfo, ImageLayout, ImageView, Queue, Result, Submission, Subresources,
};

/// Its images keep it alive, and it keeps the surface.
pub(super) struct RawSwapchain {
    pub handle: VkSwapchainKHR,
    owned: Option<Owned<VkSwapchainKHR>>,
    surface: Surface,
}

impl Drop for RawSwapchain {
    /// Any thread may drop the last image, so a new swapchain must not see this one half gone.
    fn drop(&mut self) {
        let mut current = self.surface.0.current.lock();
        if let Some(owned) = self.owned.take() {
            current.take_if(|it| *it == (owned.context.handle, owned.handle));
        }
    }
}

pub(super) struct Generation {
    pub raw: Arc<RawSwapchain>,
    pub choice: Choice,
    pub images: Vec<Image>,
    pub views: Vec<ImageView>,
    /// The image that was acquired and not presented yet.
    pub held: Option<usize>,
    /// Whether each image has been presented.
    pub was_presented: Vec<bool>,
    /// Those of its presentations that may be unfinished, if the device has such fences.
    pub fences: Vec<FenceCell>,
}

impl Generation {
    /// Retires the surface's raw swapchain, even if the driver fails. The choice is for this surface and
    /// queue, and has no side of 0.
    pub fn new(queue: &Queue, surface: &Surface, choice: Choice) -> Result<Self> {
        let context = queue.device().context();
        let info = ImageCreateInfo::new_2d(choice.format.0, choice.shape.extent, choice.usage);
        let info = info.exclusive_to(queue.family());
        info.check_safe(context)?;
        let mut current = surface.0.current.lock();
        if current.is_some_and(|(device, _)| device != context.handle) {
            let problem =
                format_args!("images of the surface's swapchain on another device are still alive");
            return Err(Error::in_use("", problem));
        }
        let [width, height] = choice.shape.extent;
        let create_info = raw::VkSwapchainCreateInfoKHR {
            surface: surface.raw(),
            minImageCount: choice.image_count,
            imageFormat: choice.format.0,
            imageColorSpace: choice.format.1,
            imageExtent: raw::VkExtent2D { width, height },
            imageArrayLayers: 1,
            imageUsage: choice.usage,
            preTransform: choice.shape.transform,
            compositeAlpha: choice.alpha,
            presentMode: choice.present_mode,
            clipped: raw::VK_TRUE,
            oldSwapchain: current.take().map(|old| old.1).unwrap_or_default(),
            ..Default::default()
        };
        // SAFETY: the choice is among what the surface has, the lock holds the surface, and the old
        // swapchain is not retired and no longer acquired from.
        let owned = unsafe {
            Owned::create(context, "vkCreateSwapchainKHR", |table, device, swapchain| {
                table.vkCreateSwapchainKHR(device, &create_info, ptr::null(), swapchain)
            })
        }?;
        let handle = owned.handle;
        *current = Some((context.handle, handle));
        drop(current);
        let raw = Arc::new(RawSwapchain { handle, owned: Some(owned), surface: surface.clone() });

        // SAFETY: the swapchain is alive, and the count matches the array.
        let handles = raw::enumerate(|count, images| unsafe {
            context.table.vkGetSwapchainImagesKHR(context.handle, handle, count, images)
        });
        let handles = handles.map_err(|result| Error::vulkan("vkGetSwapchainImagesKHR", result))?;
        // SAFETY: the description is the swapchain's, which has these images for as long as it lives.
        let adopt = |handle| unsafe { ImageInner::presentable(context, handle, info, raw.clone()) };
        let images = handles.into_iter().map(adopt).collect::<Result<Vec<_>>>()?;
        let views = images.iter().map(Image::view).collect::<Result<_>>()?;
        let was_presented = vec![false; images.len()];
        Ok(Self { raw, choice, images, views, held: None, was_presented, fences: Vec::new() })
    }

    /// Makes sure that work has waited for the held image, so that its acquire semaphore can be
    /// used again or destroyed.
    pub fn settle(&mut self, queue: &Queue) -> Result<()> {
        if let Some(image) =
            self.held.map(|at| &self.images[at]).filter(|image| image.0.turns() == 0)
        {
            queue.start(&[], |rec| {
                rec.keep_image(image);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Presents the held image. Returns a result after which it is no longer held, and the last
    /// submission that used it.
    pub fn present(
        &mut self,
        queue: &Queue,
        fence: Option<FenceCell>,
    ) -> Result<(VkResult, Submission)> {
        let index = self.held.expect("a frame holds an image");
        let (image, context) = (&self.images[index], queue.device().context());
        let (_queue, (semaphores, point)) = loop {
            let locked = queue.state().lock.lock();
            let mut in_flight = context.in_flight.lock();
            context.check_not_lost()?;
            if in_flight.has_open_waits() {
                let problem = format_args!(
                    "submitted work waits for a timeline value that has no signal yet"
                );
                return Err(Error::in_use("vkQueuePresentKHR-pWaitSemaphores-03268", problem));
            }
            if let Some(taken) = image.0.start_presenting() {
                break (locked, taken);
            }
            drop((in_flight, locked));
            queue.start(&[], |rec| {
                rec.transition(image, Subresources::ALL, ImageLayout::PRESENT_SRC_KHR);
                Ok(())
            })?;
        };
        let position = index as u32;
        let chain = Chain::<VkPresentInfoKHR>::new();
        #[cfg(vk_has = "VK_EXT_swapchain_maintenance1")]
        let mut fences = raw::VkSwapchainPresentFenceInfoEXT {
            swapchainCount: 1,
            pFences: fence.as_ref().map_or(ptr::null(), |fence| &fence.handle),
            ..Default::default()
        };
        #[cfg(vk_has = "VK_EXT_swapchain_maintenance1")]
        let chain = chain.with_if(fence.is_some(), &mut fences);
        let info = VkPresentInfoKHR {
            pNext: chain.head(),
            waitSemaphoreCount: semaphores.len() as u32,
            pWaitSemaphores: semaphores.as_ptr(),
            swapchainCount: 1,
            pSwapchains: &self.raw.handle,
            pImageIndices: &position,
            ..Default::default()
        };
        // SAFETY: the queue is locked and supports the surface. The image is acquired and in its
        // layout, each semaphore's signal was submitted, and the fence is unsignalled.
        let result = unsafe { context.table.vkQueuePresentKHR(queue.raw(), &info) };
        // After any other failure the waits may have been queued, and the image given back.
        if [raw::VK_ERROR_OUT_OF_HOST_MEMORY, raw::VK_ERROR_OUT_OF_DEVICE_MEMORY].contains(&result)
        {
            image.0.cancel_presenting();
            return Err(Error::vulkan("vkQueuePresentKHR", result));
        }
        (self.held, self.was_presented[index]) = (None, true);
        self.fences.extend(fence);
        Ok((result, Submission { context: context.clone(), point }))
    }
}
