//! Buffers.

use std::ops::{Range, RangeBounds};
use std::ptr;
use std::sync::Arc;

use bytemuck::Pod;

use super::backing::{self, Backing};
use crate::raw::{Chain, VkBuffer, VkBufferCreateInfo, VkBufferDeviceAddressInfo};
use crate::safe::check::{self, Bounds};
use crate::safe::context::{Context, Owned};
use crate::safe::error::call;
use crate::safe::memory::{Allocation, Binding, Dedication, OpenMapping};
use crate::safe::track::{AccessKind, BufferRange, Holds, Tracked, TrackedHandle};
use crate::safe::{
    AllocationInfo, Allocator, BufferUsage, Device, DeviceMemory, Feature, Mapping,
    MemoryPropertyFlags, MemoryRequirements, MemoryUsage, PhysicalDevice, ReadMapping, Result,
};

/// A usage whose name has one of these words has rules that the library does not check.
const UNCHECKED_USAGES: [&str; 3] = ["VIDEO", "DESCRIPTOR", "TILE_MEMORY"];

/// What to create a [`Buffer`] with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BufferCreateInfo {
    /// In bytes.
    pub size: u64,
    /// All that it will be used for.
    pub usage: BufferUsage,
}

impl BufferCreateInfo {
    /// The library checks all rules of its usage.
    pub(crate) fn check_usage_is_known(&self) -> Result<()> {
        let is_unchecked = |name: &&str| UNCHECKED_USAGES.iter().any(|word| name.contains(word));
        if let Some(name) = check::bits_of(self.usage).map(|bit| bit.1).find(is_unchecked) {
            refuse!(
                "",
                "usage has {name}, whose rules the library does not check: use Buffer::with_chain"
            );
        }
        Ok(())
    }

    pub(crate) fn check(&self, context: &Context) -> Result<()> {
        let Self { size, usage } = *self;
        ensure!(size > 0, "VkBufferCreateInfo-size-00912", "size is 0");
        // Without a limit of its own, a driver may overflow when it rounds a size up.
        let heaps = context.physical.memory_heaps().iter().map(|heap| heap.size);
        let most = context.later_limits.max_buffer_size.min(heaps.max().unwrap_or(0));
        ensure!(
            size <= most,
            "VkBufferCreateInfo-size-06409",
            "size is {size}, but no buffer of this device can pass {most}"
        );
        ensure!(!usage.is_empty(), "VkBufferCreateInfo-None-09500", "usage is empty");
        if usage.contains(BufferUsage::SHADER_DEVICE_ADDRESS) {
            context.require(
                Feature::BUFFER_DEVICE_ADDRESS,
                "the usage SHADER_DEVICE_ADDRESS",
                "",
            )?;
        }
        check::known_bits(&context.enabled, "usage", usage, "VkBufferCreateInfo-None-09499")
    }
}

/// An array of bytes for the GPU. [`Allocator::create_buffer`] is the shortest way to one.
pub struct Buffer(pub(crate) TrackedHandle<BufferInner>, pub(crate) BufferHeader);

wrapper!(Buffer, VkBuffer, |inner| inner);

/// What a command reads of a buffer. It stands in the user's handle, which is in the cache already.
#[derive(Clone, Copy)]
pub(crate) struct BufferHeader {
    pub handle: VkBuffer,
    pub size: u64,
    /// Its usage once it has memory, and nothing before, so that a command checks both at once.
    pub usable_as: BufferUsage,
    pub is_mappable: bool,
}

pub(crate) struct BufferInner {
    pub size: u64,
    pub usage: BufferUsage,
    pub owned: Owned<VkBuffer>,
    /// Declared after `owned`, so that the buffer goes before its memory does.
    pub backing: Backing,
}

impl Buffer {
    /// Creates a buffer with no memory. It can be used once it is bound.
    ///
    /// # Errors
    ///
    /// The size or the usage is 0 or beyond what the device has enabled, or the driver failed.
    pub fn new(device: &Device, info: BufferCreateInfo) -> Result<Self> {
        call("Buffer::new", || BufferInner::new(device.context(), info).map(Self::wrap))
    }

    /// As [`new`](Self::new), with structs that extend `VkBufferCreateInfo`, and with any usage.
    ///
    /// # Safety
    ///
    /// The chain and the usage meet the specification's valid usage rules, here and wherever the
    /// buffer is bound or used. The chain takes away no usage that `info` names.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub unsafe fn with_chain(
        device: &Device,
        info: BufferCreateInfo,
        chain: Chain<'_, VkBufferCreateInfo>,
    ) -> Result<Self> {
        call("Buffer::with_chain", || {
            // SAFETY: the caller vouches for the chain and the usage.
            unsafe { BufferInner::create(device.context(), info, chain, false) }.map(Self::wrap)
        })
    }

    /// Creates a buffer, and binds it to a range from the device's allocator that has `flags`.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new) and [`Allocator::allocate`], or `physical` is not the device's.
    pub fn new_bound(
        device: &Device,
        physical: &PhysicalDevice,
        info: BufferCreateInfo,
        flags: MemoryPropertyFlags,
    ) -> Result<(Self, DeviceMemory)> {
        call("Buffer::new_bound", || {
            ensure!(
                physical == device.physical_device(),
                "",
                "the device was not made from {physical:?}"
            );
            let usage = match flags.contains(MemoryPropertyFlags::HOST_VISIBLE) {
                false => MemoryUsage::DeviceOnly,
                true if info.usage == BufferUsage::TRANSFER_DST => MemoryUsage::Readback,
                true => MemoryUsage::Upload,
            };
            let mut buffer = BufferInner::new(device.context(), info)?;
            let memory =
                buffer.allocate(device.allocator(), &AllocationInfo::new(usage).require(flags))?;
            Ok((Self::wrap(buffer), DeviceMemory(memory)))
        })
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
        call("Buffer::bind_memory", || {
            self.bind_with(|inner| inner.bind(&memory.0, (offset, false)))
        })
    }

    /// In bytes.
    #[inline]
    pub fn size(&self) -> u64 {
        self.1.size
    }

    /// What it was created for.
    pub fn usage(&self) -> BufferUsage {
        self.0.usage
    }

    /// Maps all of it.
    ///
    /// # Errors
    ///
    /// As [`DeviceMemory::map`], or it has no memory, was adopted, or is released to another device.
    pub fn map(&self) -> Result<Mapping<'_>> {
        self.map_range(..)
    }

    /// Maps some of its bytes, while the GPU and other mappings may go on using the others.
    ///
    /// # Errors
    ///
    /// As [`map`](Self::map), or the range is empty or out of bounds.
    pub fn map_range(&self, bytes: impl RangeBounds<u64>) -> Result<Mapping<'_>> {
        call("Buffer::map", || self.mapping(Bounds::of(bytes), AccessKind::Write).map(Mapping))
    }

    /// Maps some of its bytes to read them, which the GPU and other readers may do at the same time.
    ///
    /// # Errors
    ///
    /// As [`map_range`](Self::map_range), but only a write to those bytes is in the way.
    pub fn map_read(&self, bytes: impl RangeBounds<u64>) -> Result<ReadMapping<'_>> {
        call("Buffer::map_read", || {
            self.mapping(Bounds::of(bytes), AccessKind::Read).map(ReadMapping)
        })
    }

    /// Copies `data` to the byte `offset`, through a mapping.
    ///
    /// # Errors
    ///
    /// As [`map_range`](Self::map_range). No data is no error.
    pub fn write<T: Pod>(&self, offset: u64, data: &[T]) -> Result<()> {
        if size_of_val(data) == 0 {
            return Ok(());
        }
        call("Buffer::write", || {
            let bytes: &[u8] = bytemuck::cast_slice(data);
            let range = Bounds::of(offset..offset.saturating_add(bytes.len() as u64));
            let mut mapping = self.mapping(range, AccessKind::Write)?;
            mapping.bytes_mut().copy_from_slice(bytes);
            mapping.flush()
        })
    }

    /// Copies some of its bytes out, through a mapping.
    ///
    /// # Errors
    ///
    /// As [`map_read`](Self::map_read), or the bytes are not a whole number of elements.
    pub fn read<T: Pod>(&self, bytes: impl RangeBounds<u64>) -> Result<Vec<T>> {
        call("Buffer::read", || {
            let mapping = ReadMapping(self.mapping(Bounds::of(bytes), AccessKind::Read)?);
            let mut elements = vec![T::zeroed(); check::elements::<T>(mapping.len() as u64)?];
            bytemuck::cast_slice_mut(&mut elements).copy_from_slice(&mapping);
            Ok(elements)
        })
    }

    /// Its address, for shaders. The library cannot see a use through it, so a recording that has
    /// one must [declare it](crate::safe::CommandEncoder::declare_buffer).
    ///
    /// # Errors
    ///
    /// It has no memory, or was not created for `SHADER_DEVICE_ADDRESS`.
    pub fn device_address(&self) -> Result<u64> {
        call("Buffer::device_address", || {
            self.0.check_usage(
                "it",
                BufferUsage::SHADER_DEVICE_ADDRESS,
                "VkBufferDeviceAddressInfo-buffer-02601",
            )?;
            let context = &self.0.owned.context;
            if context.is_group {
                let (feature, rule) = (
                    Feature::BUFFER_DEVICE_ADDRESS_MULTI_DEVICE,
                    "vkGetBufferDeviceAddress-device-03325",
                );
                context.require(feature, "an address on a group of devices", rule)?;
            }
            let info = VkBufferDeviceAddressInfo { buffer: self.raw(), ..Default::default() };
            // SAFETY: the buffer is bound, and has the usage, which it can only with the feature.
            Ok(unsafe { context.table.vkGetBufferDeviceAddress(context.handle, &info) })
        })
    }

    fn mapping(&self, bytes: Bounds, kind: AccessKind) -> Result<OpenMapping<&Allocation>> {
        let (binding, bytes) = (self.0.binding()?, bytes.within("the range", self.size(), "")?);
        OpenMapping::new(
            &*binding.allocation,
            binding.offset + bytes.start..binding.offset + bytes.end,
            kind,
        )
    }

    pub(crate) fn wrap(inner: BufferInner) -> Self {
        let header = inner.header();
        Self(TrackedHandle::new(Arc::new(inner)), header)
    }

    /// Another handle to the same buffer, which defragmentation does not update.
    pub(crate) fn share(&self) -> Self {
        Self(TrackedHandle::new(self.0.clone()), self.1)
    }

    /// The bytes lie within it, and are not empty.
    #[inline(always)]
    pub(crate) fn range(&self, bytes: Range<u64>) -> BufferRange {
        BufferRange {
            index: self.0.index(),
            is_mappable: self.1.is_mappable,
            buffer_size: self.1.size,
            bytes,
        }
    }

    /// Whether it is this device's, and has memory and the usage, which is not empty.
    #[inline(always)]
    pub(crate) fn is_usable(&self, context: &Context, usage: BufferUsage) -> bool {
        self.0.is_of(&context.holds) && self.1.usable_as.contains(usage)
    }

    /// Gives it memory. Nothing holds a buffer that has none, so its handle is the only one.
    pub(crate) fn bind_with<T>(
        &mut self,
        bind: impl FnOnce(&mut BufferInner) -> Result<T>,
    ) -> Result<T> {
        let Some(inner) = self.0.get_mut().filter(|inner| !inner.backing.is_bound()) else {
            refuse!("vkBindBufferMemory-buffer-07459", "the buffer is bound already")
        };
        let outcome = bind(inner);
        self.1 = inner.header();
        outcome
    }
}

impl Allocator {
    /// Creates a buffer with memory. Dropping the buffer frees both.
    ///
    /// # Errors
    ///
    /// As [`Buffer::new`] and [`allocate`](Self::allocate).
    pub fn create_buffer<'a>(
        &self,
        info: BufferCreateInfo,
        memory: impl Into<AllocationInfo<'a>>,
    ) -> Result<Buffer> {
        let memory = memory.into();
        call("Allocator::create_buffer", || {
            let mut buffer = BufferInner::new(self.context(), info)?;
            buffer.allocate(self, &memory)?;
            Ok(Buffer::wrap(buffer))
        })
    }

    /// Allocates memory for a buffer that has none, and binds it. The buffer keeps the memory
    /// alive, so the result may be dropped.
    ///
    /// # Errors
    ///
    /// As [`allocate`](Self::allocate), or the buffer is bound already.
    pub fn bind_buffer<'a>(
        &self,
        buffer: &mut Buffer,
        memory: impl Into<AllocationInfo<'a>>,
    ) -> Result<DeviceMemory> {
        call("Allocator::bind_buffer", || {
            buffer.bind_with(|inner| inner.allocate(self, &memory.into())).map(DeviceMemory)
        })
    }
}

impl Tracked for BufferInner {
    fn holds(&self) -> &Holds {
        &self.owned.context.holds
    }

    fn index(&self) -> u32 {
        self.owned.id.index()
    }
}

impl BufferInner {
    pub fn new(context: &Arc<Context>, info: BufferCreateInfo) -> Result<Self> {
        info.check_usage_is_known()?;
        let can_move = !info.usage.contains(BufferUsage::SHADER_DEVICE_ADDRESS);
        // SAFETY: an empty chain is valid, and the usage has no rule that `create` does not check.
        unsafe { Self::create(context, info, Chain::new(), can_move) }
    }

    /// # Safety
    ///
    /// As [`Buffer::with_chain`].
    unsafe fn create(
        context: &Arc<Context>,
        info @ BufferCreateInfo { size, usage }: BufferCreateInfo,
        chain: Chain<'_, VkBufferCreateInfo>,
        can_move: bool,
    ) -> Result<Self> {
        info.check(context)?;
        let (mode, families) = backing::sharing(context);
        let info = VkBufferCreateInfo {
            pNext: chain.head(),
            size,
            // Defragmentation copies a buffer, and these two cost nothing.
            usage: if can_move {
                usage | BufferUsage::TRANSFER_SRC | BufferUsage::TRANSFER_DST
            } else {
                usage
            },
            sharingMode: mode,
            queueFamilyIndexCount: families.len() as u32,
            pQueueFamilyIndices: families.as_ptr(),
            ..Default::default()
        };
        // SAFETY: the size and the usage were checked, and the caller vouches for the chain.
        let owned = unsafe {
            Owned::create(context, "vkCreateBuffer", |table, device, buffer| {
                table.vkCreateBuffer(device, &info, ptr::null(), buffer)
            })
        }?;
        let backing = Backing::new(Dedication::Buffer(&owned), can_move);
        Ok(Self { owned, size, usage, backing })
    }

    fn allocate(
        &mut self,
        allocator: &Allocator,
        info: &AllocationInfo<'_>,
    ) -> Result<Arc<Allocation>> {
        let allocation = self.backing.allocate(Dedication::Buffer(&self.owned), allocator, info)?;
        if let Some(name) = info.name {
            self.owned.set_name(name);
        }
        Ok(allocation)
    }

    pub fn bind(&mut self, allocation: &Arc<Allocation>, place: (u64, bool)) -> Result<()> {
        self.backing.bind(Dedication::Buffer(&self.owned), allocation, place)
    }

    fn header(&self) -> BufferHeader {
        let usable_as = if self.backing.is_bound() { self.usage } else { BufferUsage::empty() };
        let (handle, is_mappable) = (self.owned.handle, self.backing.is_mappable());
        BufferHeader { handle, size: self.size, usable_as, is_mappable }
    }

    pub fn set_name(&self, name: &str) {
        self.owned.set_name(name);
        self.backing.set_name(name);
    }

    pub fn binding(&self) -> Result<&Binding> {
        match &self.backing.binding {
            Some(binding) => Ok(binding),
            None => {
                self.check_bound()?;
                refuse!("", "{} was adopted, so only the code that made it can map it", self.owned)
            }
        }
    }

    pub fn check_bound(&self) -> Result<()> {
        ensure!(self.backing.is_bound(), "", "{} has no memory: bind it first", self.owned);
        Ok(())
    }

    /// It has memory, and was created for `usage`.
    pub fn check_usage(&self, what: &str, usage: BufferUsage, rule: &'static str) -> Result<()> {
        self.check_bound()?;
        ensure!(
            self.usage.contains(usage),
            rule,
            "{what} is {}, which was created for {:?}, but needs {usage:?}",
            self.owned,
            self.usage
        );
        Ok(())
    }
}
