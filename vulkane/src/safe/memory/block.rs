//! One `VkDeviceMemory`.

use std::ops::Range;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::budget::{self, Limit};
use crate::raw::{
    self, Chain, VkBuffer, VkDeviceMemory, VkImage, VkMappedMemoryRange, VkMemoryAllocateFlagsInfo,
    VkMemoryAllocateInfo, VkMemoryDedicatedAllocateInfo,
};
use crate::safe::context::{Context, Owned};
use crate::safe::lock::{self, Mutex};
use crate::safe::{Feature, MemoryPropertyFlags, Result};

/// The live, unbound resource of this device that a block is allocated for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Dedication<'a> {
    Buffer(&'a Owned<VkBuffer>),
    Image(&'a Owned<VkImage>),
}

impl Dedication<'_> {
    /// Whether the device can be asked about, and told of, dedicated allocations.
    pub fn is_supported(context: &Context) -> bool {
        context.enabled.meets("VK_VERSION_1_1,VK_KHR_dedicated_allocation")
    }
}

pub(super) struct Block {
    pub owned: Owned<VkDeviceMemory>,
    pub size: u64,
    pub memory_type: u32,
    pub flags: MemoryPropertyFlags,
    /// The driver was told which resource it is for, so no other may be bound to it.
    pub is_for_one_resource: bool,
    /// Null until it is first needed. From then on the block stays mapped.
    host: AtomicPtr<u8>,
    /// Mapping needs the memory to itself, so binding takes this too.
    pub lock: Mutex<(), { lock::MEMORY_BLOCK }>,
    /// Declared after `owned`, so that the count falls only once the driver's has.
    _reservation: Reservation,
}

/// A block's share of the device's counts.
struct Reservation {
    context: Arc<Context>,
    heap: usize,
    size: u64,
}

impl Drop for Reservation {
    fn drop(&mut self) {
        budget::release(&self.context, self.heap, self.size);
    }
}

impl Block {
    /// `size` is not 0, and is the resource's own if there is one. The type is a usable one.
    pub fn new(
        context: &Arc<Context>,
        kind: (u32, MemoryPropertyFlags),
        size: u64,
        limit: Limit,
        dedication: Option<Dedication<'_>>,
    ) -> Result<Self> {
        // SAFETY: an empty chain is valid.
        unsafe { Self::with_chain(context, kind, size, limit, dedication, Chain::new()) }
    }

    /// # Safety
    ///
    /// The chain is valid for this allocation, and has no dedication and no flags.
    pub unsafe fn with_chain(
        context: &Arc<Context>,
        (memory_type, flags): (u32, MemoryPropertyFlags),
        size: u64,
        limit: Limit,
        dedication: Option<Dedication<'_>>,
        chain: Chain<'_, VkMemoryAllocateInfo>,
    ) -> Result<Self> {
        let heap = context.physical.memory_types()[memory_type as usize].heap as usize;
        budget::reserve(context, heap, size, limit)?;
        let reservation = Reservation { context: context.clone(), heap, size };

        let dedication = dedication.filter(|_| Dedication::is_supported(context));
        let mut dedicated = VkMemoryDedicatedAllocateInfo::default();
        match dedication {
            Some(Dedication::Buffer(buffer)) => dedicated.buffer = buffer.handle,
            Some(Dedication::Image(image)) => dedicated.image = image.handle,
            None => {}
        }
        let mut addressable = VkMemoryAllocateFlagsInfo {
            flags: raw::VkMemoryAllocateFlags::DEVICE_ADDRESS,
            ..Default::default()
        };
        let chain = chain
            .with_if(dedication.is_some(), &mut dedicated)
            .with_if(context.features.contains(Feature::BUFFER_DEVICE_ADDRESS), &mut addressable);
        let info = VkMemoryAllocateInfo {
            pNext: chain.head(),
            allocationSize: size,
            memoryTypeIndex: memory_type,
            ..Default::default()
        };
        // SAFETY: `reserve` checked the size and the count, these two structs follow what is
        // enabled, and the caller vouches for the others.
        let owned = unsafe {
            Owned::create(context, "vkAllocateMemory", |table, device, memory| {
                table.vkAllocateMemory(device, &info, ptr::null(), memory)
            })
        };
        let owned = match owned {
            Err(error) if error.vk_result() == Some(raw::VK_ERROR_OUT_OF_DEVICE_MEMORY) => {
                drop(reservation);
                budget::note_refusal(context, heap, size);
                return Err(error);
            }
            other => other?,
        };
        Ok(Self {
            owned,
            size,
            memory_type,
            flags,
            is_for_one_resource: dedication.is_some(),
            host: AtomicPtr::default(),
            lock: Mutex::new(()),
            _reservation: reservation,
        })
    }

    /// The host address of its first byte. All of it lies within the address space.
    pub fn host_address(&self) -> Result<*mut u8> {
        let mapped =
            || Some(self.host.load(Ordering::Acquire)).filter(|address| !address.is_null());
        if let Some(address) = mapped() {
            return Ok(address);
        }
        ensure!(
            self.flags.contains(MemoryPropertyFlags::HOST_VISIBLE),
            "vkMapMemory-memory-00682",
            "the memory is {:?}, but must be HOST_VISIBLE: allocate it for Upload or Readback",
            self.flags
        );
        ensure!(
            isize::try_from(self.size).is_ok(),
            "",
            "a block of {} bytes is too large to map",
            self.size
        );
        let _alone = self.lock.lock();
        if let Some(address) = mapped() {
            return Ok(address);
        }
        let (context, mut address) = (&self.owned.context, ptr::null_mut());
        // SAFETY: the memory is host visible and not mapped yet, and the lock is held.
        let result = unsafe {
            let flags = Default::default();
            context.table.vkMapMemory(
                context.handle,
                self.owned.handle,
                0,
                raw::VK_WHOLE_SIZE,
                flags,
                &mut address,
            )
        };
        context.check("vkMapMemory", result)?;
        self.host.store(address.cast(), Ordering::Release);
        Ok(address.cast())
    }

    /// The unit in which the host's cache and the device exchange bytes, or 1 if they need not.
    pub fn atom(context: &Context, flags: MemoryPropertyFlags) -> u64 {
        let is_mappable = flags.contains(MemoryPropertyFlags::HOST_VISIBLE);
        let is_coherent = flags.contains(MemoryPropertyFlags::HOST_COHERENT);
        if is_mappable && !is_coherent { context.limits.nonCoherentAtomSize.max(1) } else { 1 }
    }

    /// The range, widened to whole atoms or the end of the block.
    pub fn atoms(&self, range: &Range<u64>) -> Range<u64> {
        let atom = Self::atom(&self.owned.context, self.flags);
        range.start - range.start % atom..range.end.next_multiple_of(atom).min(self.size)
    }

    /// Gives what the host wrote to the device, or else takes what the device wrote. The block
    /// must be mapped, and the range within it.
    pub fn exchange(&self, range: &Range<u64>, is_to_device: bool) -> Result<()> {
        if self.flags.contains(MemoryPropertyFlags::HOST_COHERENT) {
            return Ok(());
        }
        let (context, atoms) = (&self.owned.context, self.atoms(range));
        let range = VkMappedMemoryRange {
            memory: self.owned.handle,
            offset: atoms.start,
            size: atoms.end - atoms.start,
            ..Default::default()
        };
        // SAFETY: the whole block is mapped, and the range is whole atoms or ends with the block.
        let (command, result) = unsafe {
            match is_to_device {
                true => (
                    "vkFlushMappedMemoryRanges",
                    context.table.vkFlushMappedMemoryRanges(context.handle, 1, &range),
                ),
                false => (
                    "vkInvalidateMappedMemoryRanges",
                    context.table.vkInvalidateMappedMemoryRanges(context.handle, 1, &range),
                ),
            }
        };
        context.check(command, result).map(drop)
    }
}
