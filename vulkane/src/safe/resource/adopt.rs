//! Wrapping buffers and images that other code made.

use std::sync::Arc;

use super::{
    Backing, Buffer, BufferCreateInfo, BufferInner, Image, ImageCreateInfo, ImageInner,
    Subresources,
};
use crate::raw::{VkBuffer, VkImage};
use crate::safe::context::Owned;
use crate::safe::error::call;
use crate::safe::{Device, ImageLayout, Ownership, Result};

/// The guards go before the device does, since they may free memory of it.
fn backing(device: &Device, ownership: Ownership) -> Backing {
    Backing::foreign(Arc::new((ownership, device.context().clone())))
}

impl Buffer {
    /// Wraps a buffer that other code made and bound. The library does not know its memory, so it
    /// neither maps nor frees that: a [guard](Ownership::keeping) can free it.
    ///
    /// # Safety
    ///
    /// - `handle` is null, or a buffer of this device that is not protected, has at least the size
    ///   and the usage of `info`, and is wholly bound to memory that the library does not map.
    /// - It and its memory live until the library [lets go](Ownership) of it, and no other code
    ///   names it meanwhile.
    /// - Each queue that uses it is of a family that it is shared with, or that owns it.
    /// - The host does not touch its memory while work that uses it is in flight.
    ///
    /// # Errors
    ///
    /// The handle is null, or no buffer of this device can be as `info` says.
    pub unsafe fn adopt(
        device: &Device,
        handle: VkBuffer,
        info: BufferCreateInfo,
        ownership: Ownership,
    ) -> Result<Self> {
        call("Buffer::adopt", || {
            let (is_owned, backing) = (ownership.is_owned, backing(device, ownership));
            // SAFETY: the caller vouches for the handle, and the backing keeps its guards.
            let owned = unsafe { Owned::adopted(device.context(), handle, is_owned) }?;
            info.check(device.context())?;
            let BufferCreateInfo { size, usage } = info;
            Ok(Self::wrap(BufferInner { size, usage, owned, backing }))
        })
    }
}

impl Image {
    /// Wraps an image that other code made and bound, such as one of an OpenXR swapchain. All of it
    /// is in `layout`, or that is `UNDEFINED` and its contents are not needed.
    ///
    /// # Safety
    ///
    /// - `handle` is null, or an image of this device that is not protected, has optimal tiling, is
    ///   as `info` describes it, and is wholly bound to memory that the library does not map.
    /// - It and its memory live until the library [lets go](Ownership) of it, and no other code
    ///   names it meanwhile.
    /// - Each queue that uses it is of a family that it is shared with, or that owns it.
    ///   [`ImageCreateInfo::exclusive_to`] has that checked.
    /// - Work that uses it is submitted only while its maker allows that, and only after
    ///   [`assume_layout`](Self::assume_layout) has told of each layout change by other code.
    /// - The usage is as [`with_chain`](Self::with_chain) wants it.
    ///
    /// # Errors
    ///
    /// The handle is null, or no image of this device can be as `info` says, or in that layout.
    pub unsafe fn adopt(
        device: &Device,
        handle: VkImage,
        info: ImageCreateInfo,
        layout: ImageLayout,
        ownership: Ownership,
    ) -> Result<Self> {
        call("Image::adopt", || {
            let (is_owned, backing) = (ownership.is_owned, backing(device, ownership));
            // SAFETY: the caller vouches for the handle, and the backing keeps its guards.
            let owned = unsafe { Owned::adopted(device.context(), handle, is_owned) }?;
            let format = info.check(device.context())?;
            let image = Self(Arc::new(ImageInner::assemble(owned, info, format, backing, None)));
            if layout != ImageLayout::UNDEFINED {
                image.0.check_layout(layout)?;
                // SAFETY: the caller vouches for the layout.
                unsafe { image.assume_layout(Subresources::ALL, layout) }?;
            }
            Ok(image)
        })
    }
}
