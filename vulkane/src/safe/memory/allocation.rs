//! A range of a block, and the resources that are bound to it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::MemoryRequirements;
use super::block::Block;
use super::pool::Pool;
use super::ranges::{Kind, Placed, Request};
use crate::raw::{VkDeviceMemory, VkResult};
use crate::safe::context::Context;
use crate::safe::lock::{self, MappedMutexGuard, Mutex, MutexGuard};
use crate::safe::track::{AccessKind, Holders, RangeMap, WHOLE};
use crate::safe::{Error, MemoryPropertyFlags, ResourceId, Result, check};

/// A range of device memory. It is freed when this and every resource bound to it are gone, and
/// the GPU is done with them.
pub struct DeviceMemory(pub(crate) Arc<Allocation>);

impl DeviceMemory {
    /// In bytes. It may be a little more than was asked for.
    pub fn size(&self) -> u64 {
        self.0.request.size
    }

    /// Where the range starts in [`raw`](Self::raw).
    pub fn offset(&self) -> u64 {
        self.0.placed.offset
    }

    /// The index of its memory type.
    pub fn memory_type(&self) -> u32 {
        self.0.block.memory_type
    }

    /// The flags of its memory type.
    pub fn flags(&self) -> MemoryPropertyFlags {
        self.0.flags()
    }

    /// Names it in reports.
    pub fn set_name(&self, name: &str) {
        self.0.set_name(name);
    }

    /// The block that it lies in, which other ranges may share. The library maps and frees it.
    pub fn raw(&self) -> VkDeviceMemory {
        self.0.raw()
    }
}

impl fmt::Debug for DeviceMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DeviceMemory({:?} of {:?})", self.0.range(), self.raw())
    }
}

pub(crate) struct Allocation {
    pub(super) block: Arc<Block>,
    pub(super) pool: Arc<Pool>,
    pub(super) placed: Placed,
    pub(super) request: Request,
    /// It is boxed on first use, which keeps this small.
    users: Mutex<Option<Box<Users>>, { lock::ALLOCATION }>,
}

/// Ranges here count from the start of the block.
#[derive(Debug, Default)]
pub(super) struct Users {
    /// Sorted, and no two overlap.
    pub tenants: SmallVec<[Tenant; 1]>,
    /// The atoms that are mapped.
    pub mappings: RangeMap<Holders>,
    /// Its host address was handed out, so it must stay where it is.
    pub is_pinned: bool,
}

#[derive(Debug)]
pub(super) struct Tenant {
    pub id: ResourceId,
    pub range: Range<u64>,
    pub kind: Kind,
}

impl Users {
    pub fn tenants_in(&self, range: &Range<u64>) -> impl Iterator<Item = &Tenant> {
        let first = self.tenants.partition_point(|tenant| tenant.range.end <= range.start);
        self.tenants[first..].iter().take_while(|tenant| tenant.range.start < range.end)
    }

    /// Whether a mapping keeps out an access of this kind.
    pub fn is_mapped(&self, range: &Range<u64>, kind: AccessKind) -> bool {
        self.mappings.runs(range.clone()).any(|(_, holders)| holders.excludes(kind))
    }
}

impl Allocation {
    #[inline]
    pub(super) fn new(
        pool: Arc<Pool>,
        block: Arc<Block>,
        placed: Placed,
        request: Request,
    ) -> Self {
        Self { block, pool, placed, request, users: Mutex::default() }
    }

    pub(super) fn users(&self) -> MappedMutexGuard<'_, Users, { lock::ALLOCATION }> {
        MutexGuard::map(self.users.lock(), |users| &mut **users.get_or_insert_default())
    }

    pub fn context(&self) -> &Arc<Context> {
        &self.pool.context
    }

    pub fn size(&self) -> u64 {
        self.request.size
    }

    pub fn flags(&self) -> MemoryPropertyFlags {
        self.block.flags
    }

    pub fn raw(&self) -> VkDeviceMemory {
        self.block.owned.handle
    }

    pub(super) fn range(&self) -> Range<u64> {
        self.placed.offset..self.placed.offset + self.request.size
    }

    pub fn name(&self) -> Option<Box<str>> {
        self.pool.state.lock().names.get(&(self.placed.region, self.placed.offset)).cloned()
    }

    pub fn set_name(&self, name: &str) {
        self.pool.state.lock().names.insert((self.placed.region, self.placed.offset), name.into());
    }

    /// Whether the host may know where it is.
    pub fn is_held_by_host(&self) -> bool {
        let users = self.users();
        users.is_pinned || users.is_mapped(&WHOLE, AccessKind::Write)
    }
}

impl Drop for Allocation {
    #[inline]
    fn drop(&mut self) {
        self.pool.free(self.placed, &self.request);
    }
}

/// A resource's place in an allocation.
pub(crate) struct Binding {
    pub allocation: Arc<Allocation>,
    /// From the start of the allocation.
    pub offset: u64,
    pub is_mappable: bool,
    /// The memory was allocated for this resource.
    pub is_own: bool,
}

impl Binding {
    /// Checks that the resource may lie there, and calls `bind` with the block and the offset in
    /// it. `is_own` says that the memory was just allocated for this resource.
    pub fn new(
        (context, id, needs): (&Context, ResourceId, &MemoryRequirements),
        allocation: &Arc<Allocation>,
        (offset, is_own): (u64, bool),
        command: &'static str,
        bind: impl FnOnce(VkDeviceMemory, u64) -> VkResult,
    ) -> Result<Self> {
        let block = &allocation.block;
        block.owned.belongs_to(context)?;
        ensure!(
            is_own || !(needs.requires_dedicated || block.is_for_one_resource),
            "",
            "dedicated memory is for one resource only: let the allocator's bind_buffer or bind_image allocate it"
        );
        ensure!(
            needs.memory_type_bits >> block.memory_type & 1 != 0,
            "",
            "the memory has type {}, but the resource takes only the types {:#b}",
            block.memory_type,
            needs.memory_type_bits
        );
        let whole = allocation.range();
        let within = check::span("the resource", offset, needs.size, allocation.size(), "")?;
        let range = whole.start + within.start..whole.start + within.end;
        check::aligned("the offset in the memory's block", range.start, needs.alignment, "")?;

        let mut users = allocation.users();
        ensure!(
            users.tenants_in(&range).next().is_none(),
            "",
            "another resource is bound to the bytes {within:?}"
        );
        let page = context.limits.bufferImageGranularity.max(1);
        let pages =
            range.start - range.start % page..range.end.next_multiple_of(page).min(block.size);
        let leaves_allocation = pages.start < whole.start || pages.end > whole.end;
        ensure!(
            users.tenants_in(&pages).all(|tenant| tenant.kind == needs.kind)
                && (allocation.request.kind == needs.kind || !leaves_allocation),
            "",
            "at offset {offset} a buffer and an image could share a page of {page} bytes (bufferImageGranularity)"
        );
        if users.is_mapped(&range, AccessKind::Write) {
            return Err(Error::in_use("", format_args!("the bytes {within:?} are mapped")));
        }
        let result = {
            let _not_being_mapped = block.lock.lock();
            bind(block.owned.handle, range.start)
        };
        context.check(command, result)?;
        let position = users.tenants.partition_point(|tenant| tenant.range.start < range.start);
        users.tenants.insert(position, Tenant { id, range, kind: needs.kind });
        let is_mappable = block.flags.contains(MemoryPropertyFlags::HOST_VISIBLE);
        Ok(Self { allocation: allocation.clone(), offset, is_mappable, is_own })
    }
}

impl Drop for Binding {
    fn drop(&mut self) {
        let start = self.allocation.placed.offset + self.offset;
        let tenants = &mut self.allocation.users().tenants;
        if let Ok(position) = tenants.binary_search_by_key(&start, |tenant| tenant.range.start) {
            tenants.remove(position);
        }
    }
}
