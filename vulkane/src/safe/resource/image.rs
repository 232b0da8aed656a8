//! Images, and the layout that each subresource is in.

use std::ptr;
use std::sync::Arc;

use super::backing::{self, Backing};
use super::image_info::TRANSFERS;
use super::presentable::Presentable;
use super::{ImageCreateInfo, Subresources};
use crate::raw::tables::FormatRow;
use crate::raw::{Chain, VkExtent3D, VkImage, VkImageCreateInfo, VkImageTiling, VkSharingMode};
use crate::safe::context::{Context, Owned};
use crate::safe::error::call;
use crate::safe::lock::{self, Mutex};
use crate::safe::memory::{Allocation, Dedication};
use crate::safe::track::{ImageHeader, Selection};
use crate::safe::{
    AllocationInfo, Allocator, Device, DeviceMemory, Error, Format, FormatFeatures, ImageAspect,
    ImageLayout, ImageType, ImageUsage, MemoryRequirements, MemoryUsage, Result, SampleCount,
};

/// Texels in a layout that the driver chooses. [`Allocator::create_image`] creates any kind.
///
/// The library knows the layout of each mip level and layer, and refuses work that expects another.
/// Depth and stencil share one.
pub struct Image(pub(crate) Arc<ImageInner>);

wrapper!(Image, VkImage, |inner| inner);

pub(crate) struct ImageInner {
    pub owned: Owned<VkImage>,
    pub info: ImageCreateInfo,
    pub format: &'static FormatRow,
    pub features: FormatFeatures,
    pub header: ImageHeader,
    /// If it is a swapchain image.
    pub presentable: Option<Mutex<Presentable, { lock::OBJECT_STATE }>>,
    /// Declared after `owned`, so that the image goes before its memory does.
    pub backing: Backing,
}

impl Drop for ImageInner {
    fn drop(&mut self) {
        self.owned.context.layouts.lock().remove(self.header.index);
    }
}

impl Image {
    /// Creates an image with no memory. It can be used once it is bound.
    ///
    /// # Errors
    ///
    /// The description breaks a rule, [`Error::Unsupported`] says what the device cannot do, or the
    /// driver failed.
    pub fn new(device: &Device, info: ImageCreateInfo) -> Result<Self> {
        call("Image::new", || ImageInner::new(device.context(), info).map(Self::wrap))
    }

    /// As [`new`](Self::new), with structs that extend `VkImageCreateInfo`, and with any usage.
    ///
    /// # Safety
    ///
    /// The chain and the usage meet the specification's valid usage rules, here and wherever the
    /// image is bound, viewed or used. The chain takes away no usage that `info` names.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub unsafe fn with_chain(
        device: &Device,
        info: ImageCreateInfo,
        chain: Chain<'_, VkImageCreateInfo>,
    ) -> Result<Self> {
        call("Image::with_chain", || {
            // SAFETY: the caller vouches for the chain and the usage.
            unsafe { ImageInner::create(device.context(), info, chain, false) }.map(Self::wrap)
        })
    }

    /// Creates a 2D image with one mip level, in video memory from the device's allocator.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new) and [`Allocator::allocate`].
    pub fn new_2d_bound(
        device: &Device,
        format: Format,
        extent: [u32; 2],
        usage: ImageUsage,
    ) -> Result<Self> {
        let info = ImageCreateInfo::new_2d(format, extent, usage);
        call("Image::new_2d_bound", || {
            Self::new_bound(device.allocator(), info, &MemoryUsage::DeviceOnly.into())
        })
    }

    pub(crate) fn new_bound(
        allocator: &Allocator,
        info: ImageCreateInfo,
        memory: &AllocationInfo<'_>,
    ) -> Result<Self> {
        let mut image = ImageInner::new(allocator.context(), info)?;
        image.allocate(allocator, memory)?;
        Ok(Self::wrap(image))
    }

    /// The memory that it needs.
    pub fn memory_requirements(&self) -> MemoryRequirements {
        self.0.backing.needs
    }

    /// Binds it to the bytes of `memory` from `offset` on, and keeps that memory alive.
    ///
    /// # Errors
    ///
    /// It is bound already, the place does not meet its requirements, or another resource is there.
    pub fn bind_memory(&mut self, memory: &DeviceMemory, offset: u64) -> Result<()> {
        call("Image::bind_memory", || self.unbound()?.bind(&memory.0, (offset, false)))
    }

    /// 1D, 2D or 3D.
    pub fn image_type(&self) -> ImageType {
        self.0.info.image_type
    }

    /// Its format.
    pub fn format(&self) -> Format {
        self.0.info.format
    }

    /// The width, height and depth of mip level 0.
    pub fn extent(&self) -> [u32; 3] {
        self.0.info.extent
    }

    /// The width, height and depth of a mip level.
    pub fn mip_extent(&self, mip: u32) -> [u32; 3] {
        self.0.mip_extent(mip)
    }

    /// How many mip levels it has.
    pub fn mip_levels(&self) -> u32 {
        self.0.info.mip_levels
    }

    /// How many layers it has.
    pub fn array_layers(&self) -> u32 {
        self.0.info.array_layers
    }

    /// How many samples each texel has.
    pub fn samples(&self) -> SampleCount {
        self.0.info.samples
    }

    /// What it was created for.
    pub fn usage(&self) -> ImageUsage {
        self.0.info.usage
    }

    /// The layout that all work submitted so far leaves a subresource in, if the image has that one.
    pub fn layout(&self, mip: u32, layer: u32) -> Option<ImageLayout> {
        (mip < self.mip_levels() && layer < self.array_layers()).then(|| {
            self.0.layouts(&Selection { mips: mip..mip + 1, layers: layer..layer + 1 })[0].1
        })
    }

    /// Tells the library of a layout change that a raw submission made.
    ///
    /// # Safety
    ///
    /// The subresources are in that layout when work that is submitted from now on uses them.
    ///
    /// # Errors
    ///
    /// The image does not have those subresources.
    pub unsafe fn assume_layout(
        &self,
        subresources: Subresources,
        layout: ImageLayout,
    ) -> Result<()> {
        call("Image::assume_layout", || {
            let selection = subresources.resolve(&self.0)?;
            let context = &self.0.owned.context;
            let _no_submission = context.in_flight.lock();
            context.layouts.lock().set_selection(self.0.header.index, &selection, layout);
            Ok(())
        })
    }

    fn wrap(inner: ImageInner) -> Self {
        Self(Arc::new(inner))
    }

    /// Another handle to the same image, which defragmentation does not update.
    pub(crate) fn share(&self) -> Self {
        Self(self.0.clone())
    }

    /// Nothing holds an image that has no memory, so its handle is the only one.
    pub(crate) fn unbound(&mut self) -> Result<&mut ImageInner> {
        match Arc::get_mut(&mut self.0).filter(|inner| !inner.backing.is_bound()) {
            Some(inner) => Ok(inner),
            None => refuse!("vkBindImageMemory-image-07460", "the image is bound already"),
        }
    }
}

impl Allocator {
    /// Creates an image with memory. Dropping the image frees both.
    ///
    /// # Errors
    ///
    /// As [`Image::new`] and [`allocate`](Self::allocate).
    pub fn create_image<'a>(
        &self,
        info: ImageCreateInfo,
        memory: impl Into<AllocationInfo<'a>>,
    ) -> Result<Image> {
        call("Allocator::create_image", || Image::new_bound(self, info, &memory.into()))
    }

    /// Allocates memory for an image that has none, and binds it. The image keeps the memory
    /// alive, so the result may be dropped.
    ///
    /// # Errors
    ///
    /// As [`allocate`](Self::allocate), or the image is bound already.
    pub fn bind_image<'a>(
        &self,
        image: &mut Image,
        memory: impl Into<AllocationInfo<'a>>,
    ) -> Result<DeviceMemory> {
        call("Allocator::bind_image", || {
            image.unbound()?.allocate(self, &memory.into()).map(DeviceMemory)
        })
    }
}

impl ImageInner {
    pub fn new(context: &Arc<Context>, info: ImageCreateInfo) -> Result<Self> {
        info.check_usage_is_known()?;
        // SAFETY: an empty chain is valid, and the usage has no rule that `create` does not check.
        unsafe { Self::create(context, info, Chain::new(), info.usage.intersects(TRANSFERS)) }
    }

    /// # Safety
    ///
    /// As [`Image::with_chain`].
    unsafe fn create(
        context: &Arc<Context>,
        info: ImageCreateInfo,
        chain: Chain<'_, VkImageCreateInfo>,
        may_move: bool,
    ) -> Result<Self> {
        let format = info.check(context)?;
        let features = context.format_features(info.format);
        // Defragmentation copies an image. One that is never copied otherwise may be faster without
        // the usage, so it stays where it is.
        let can_move = may_move
            && features.contains(FormatFeatures::TRANSFER_SRC | FormatFeatures::TRANSFER_DST)
            && match info.check_support(context, info.usage | TRANSFERS) {
                Err(Error::Unsupported(_)) => false,
                other => other.map(|()| true)?,
            };
        let (mode, families) = match info.only_family {
            Some(_) => (VkSharingMode::EXCLUSIVE, &[][..]),
            None => backing::sharing(context),
        };
        let [width, height, depth] = info.extent;
        let create_info = VkImageCreateInfo {
            pNext: chain.head(),
            flags: info.flags,
            imageType: info.image_type,
            format: info.format,
            extent: VkExtent3D { width, height, depth },
            mipLevels: info.mip_levels,
            arrayLayers: info.array_layers,
            samples: info.samples,
            tiling: VkImageTiling::OPTIMAL,
            usage: if can_move { info.usage | TRANSFERS } else { info.usage },
            sharingMode: mode,
            queueFamilyIndexCount: families.len() as u32,
            pQueueFamilyIndices: families.as_ptr(),
            ..Default::default()
        };
        // SAFETY: the description was checked, and the caller vouches for the chain.
        let owned = unsafe {
            Owned::create(context, "vkCreateImage", |table, device, image| {
                table.vkCreateImage(device, &create_info, ptr::null(), image)
            })
        }?;
        let backing = Backing::new(Dedication::Image(&owned), can_move);
        Ok(Self::assemble(owned, info, format, backing, None))
    }

    pub(super) fn assemble(
        owned: Owned<VkImage>,
        info: ImageCreateInfo,
        format: &'static FormatRow,
        backing: Backing,
        presentable: Option<Presentable>,
    ) -> Self {
        let features = owned.context.format_features(info.format);
        let header = ImageHeader {
            handle: owned.handle,
            index: owned.id.index(),
            aspects: info.format.aspects(),
            mips: info.mip_levels,
            layers: info.array_layers,
            is_presentable: presentable.is_some(),
        };
        owned.context.layouts.lock().add(header);
        Self {
            owned,
            info,
            format,
            features,
            header,
            presentable: presentable.map(Mutex::new),
            backing,
        }
    }

    /// The selection in pieces, with the layouts that the submissions so far leave them in.
    pub fn layouts(&self, selection: &Selection) -> Vec<(Selection, ImageLayout)> {
        self.owned.context.layouts.lock().runs(self.header.index, selection)
    }

    fn allocate(
        &mut self,
        allocator: &Allocator,
        info: &AllocationInfo<'_>,
    ) -> Result<Arc<Allocation>> {
        let allocation = self.backing.allocate(Dedication::Image(&self.owned), allocator, info)?;
        if let Some(name) = info.name {
            self.owned.set_name(name);
        }
        Ok(allocation)
    }

    pub fn bind(&mut self, allocation: &Arc<Allocation>, place: (u64, bool)) -> Result<()> {
        self.backing.bind(Dedication::Image(&self.owned), allocation, place)
    }

    pub fn set_name(&self, name: &str) {
        self.owned.set_name(name);
        self.backing.set_name(name);
    }

    pub fn all(&self) -> Selection {
        self.header.all()
    }

    pub fn aspects(&self) -> ImageAspect {
        self.header.aspects
    }

    pub fn mip_extent(&self, mip: u32) -> [u32; 3] {
        self.info.extent.map(|side| side.unbounded_shr(mip).max(1))
    }

    /// The aspects that were asked for, or else all that it has.
    pub fn checked_aspects(&self, asked: Option<ImageAspect>) -> Result<ImageAspect> {
        let (all, aspects) = (self.aspects(), asked.unwrap_or(self.aspects()));
        ensure!(
            !aspects.is_empty() && all.contains(aspects),
            "",
            "the aspect is {aspects:?}, but {} has {all:?}",
            self.owned
        );
        Ok(aspects)
    }

    pub fn check_bound(&self) -> Result<()> {
        ensure!(self.backing.is_bound(), "", "{} has no memory: bind it first", self.owned);
        Ok(())
    }

    /// It is this device's, has memory, and may be used by queues of this family.
    pub fn check_usable_on(&self, context: &Context, family: u32) -> Result<()> {
        self.owned.belongs_to(context)?;
        let only = self.info.only_family.unwrap_or(family);
        ensure!(
            only == family,
            "vkQueueSubmit-pSubmits-02808",
            "{} is exclusive to family {only}, but this is family {family}",
            self.owned
        );
        self.check_bound()
    }

    /// It was created for one of `usages`.
    pub fn check_usage(&self, what: &str, usages: ImageUsage, rule: &'static str) -> Result<()> {
        let usage = self.info.usage;
        ensure!(
            usage.intersects(usages),
            rule,
            "{what} needs the usage {usages:?}, but {} was created for {usage:?}",
            self.owned
        );
        Ok(())
    }

    pub fn check_features(&self, features: FormatFeatures, rule: &'static str) -> Result<()> {
        let (format, missing) = (self.info.format, features & !self.features);
        ensure!(
            missing.is_empty(),
            rule,
            "{} is {format:?}, for which the device lacks {missing:?}",
            self.owned
        );
        Ok(())
    }
}

impl Context {
    /// What an image of an enabled format can do. Vulkan 1.0 has no bits for transfers, and allows
    /// them on every format.
    pub(crate) fn format_features(&self, format: Format) -> FormatFeatures {
        let features = self.physical.format_properties(format).optimalTilingFeatures;
        let is_implied = !features.is_empty() && !self.has_maintenance1;
        if is_implied {
            features | FormatFeatures::TRANSFER_SRC | FormatFeatures::TRANSFER_DST
        } else {
            features
        }
    }
}
