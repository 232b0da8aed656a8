//! Choosing a pool, and what to try when it is full.

use std::fmt;
use std::sync::{Arc, Weak};

use super::block::{Block, Dedication};
use super::budget::{self, Limit};
use super::choice::MemoryTypes;
use super::pool::{Policy, Pool, is_full};
use super::ranges::Request;
use super::{Allocation, AllocationInfo, DeviceMemory, HeapBudget, MemoryRequirements};
use crate::raw::{Chain, Extends, VkMemoryAllocateInfo};
use crate::safe::context::Context;
use crate::safe::error::call;
use crate::safe::lock::{self, Mutex};
use crate::safe::{Error, Result};

/// Hands out ranges of a few large blocks of device memory, in constant time, to any thread.
///
/// Every [`Device`](crate::safe::Device) has one. A clone is another handle to the same allocator.
///
/// ```
/// use vulkane::safe::*;
///
/// let device = Device::select(&DeviceNeeds::new())?;
/// let info = BufferCreateInfo { size: 1024, usage: BufferUsage::UNIFORM_BUFFER };
/// let uniforms = device.allocator().create_buffer(info, MemoryUsage::Upload)?;
/// uniforms.write(0, &[1.0f32, 2.0, 3.0, 4.0])?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Allocator(pub(super) Arc<Shared>);

pub(super) struct Shared {
    pub context: Arc<Context>,
    pub types: MemoryTypes,
    /// One for each memory type.
    default_pools: Vec<Arc<Pool>>,
    pub custom_pools: Mutex<Vec<Weak<Pool>>, { lock::ALLOCATOR }>,
}

impl Allocator {
    pub(crate) fn for_context(context: &Arc<Context>) -> Self {
        let types = MemoryTypes::new(context);
        let pools = (0..)
            .zip(&types.flags)
            .map(|(index, &flags)| Pool::new(context, index, flags, Policy::default()));
        let default_pools = pools.collect();
        Self(Arc::new(Shared {
            context: context.clone(),
            types,
            default_pools,
            custom_pools: Mutex::default(),
        }))
    }

    pub(crate) fn context(&self) -> &Arc<Context> {
        &self.0.context
    }

    /// Allocates memory to bind resources to by hand.
    ///
    /// It takes the best memory type whose heap is within its budget, then the best that has any
    /// room. Before it gives up, it frees what finished submissions and empty blocks still hold.
    ///
    /// # Errors
    ///
    /// The size or the alignment is 0, no memory type suits, or memory ran out.
    #[inline]
    pub fn allocate<'a>(
        &self,
        requirements: &MemoryRequirements,
        info: impl Into<AllocationInfo<'a>>,
    ) -> Result<DeviceMemory> {
        call("Allocator::allocate", || {
            self.allocate_for(requirements, &info.into(), None).map(DeviceMemory)
        })
    }

    /// The state of each heap, fresh from the driver. A heap's position is its index.
    pub fn budgets(&self) -> Vec<HeapBudget> {
        budget::budgets(&self.0.context)
    }

    /// Gives back the one empty block that each pool keeps. Returns how many bytes that was.
    pub fn trim(&self) -> u64 {
        self.pools().iter().map(|pool| pool.trim()).sum()
    }

    pub(super) fn pools(&self) -> Vec<Arc<Pool>> {
        let mut pools = self.0.default_pools.clone();
        pools.extend(self.0.custom_pools.lock().iter().filter_map(Weak::upgrade));
        pools
    }

    pub(crate) fn allocate_for(
        &self,
        needs: &MemoryRequirements,
        info: &AllocationInfo<'_>,
        dedication: Option<Dedication<'_>>,
    ) -> Result<Arc<Allocation>> {
        let MemoryRequirements { size, alignment, kind, memory_type_bits: type_bits, .. } = *needs;
        ensure!(
            size > 0 && alignment > 0,
            "",
            "the size is {size} and the alignment {alignment}, but neither may be 0"
        );
        let pool = match info.pool {
            Some(pool) => pool.suited_to(&self.0.context, info, type_bits)?,
            None => &self.0.default_pools[self.best_type(info, type_bits)? as usize],
        };
        let wish = Wish {
            request: Request { size, alignment, kind },
            must_be_alone: info.is_dedicated || needs.requires_dedicated,
            would_be_alone: needs.prefers_dedicated,
            dedication,
        };
        let quick = wish.shared_in(pool).and_then(|request| pool.allocate(&request));
        let allocation = match quick {
            Some(allocation) => Arc::new(allocation),
            None if info.pool.is_some() => Arc::new(self.search(&[pool], &wish)?),
            None => {
                let candidates = self.0.types.candidates(info, type_bits);
                let pools = candidates
                    .as_slice()
                    .iter()
                    .map(|&index| &self.0.default_pools[usize::from(index)]);
                Arc::new(self.search(&pools.collect::<Vec<_>>(), &wish)?)
            }
        };
        if let Some(name) = info.name {
            allocation.set_name(name);
        }
        Ok(allocation)
    }

    /// A block of its own, to export or to import. The driver is asked at most once for each memory
    /// type that suits. Returns the type too.
    ///
    /// # Safety
    ///
    /// `link` is as [`Block::with_chain`] wants a chain, for each such type. The size is not 0.
    pub(crate) unsafe fn allocate_external(
        &self,
        needs: &MemoryRequirements,
        info: &AllocationInfo<'_>,
        dedication: Option<Dedication<'_>>,
        link: &mut impl Extends<VkMemoryAllocateInfo>,
    ) -> Result<(Arc<Allocation>, u32)> {
        let MemoryRequirements { size, alignment, kind, memory_type_bits: type_bits, .. } = *needs;
        ensure!(info.pool.is_none(), "", "memory that is shared cannot come from a pool");
        self.best_type(info, type_bits)?;
        self.0.context.retire()?;
        let mut failure = Error::OutOfMemory("no memory type has room".into());
        for &index in self.0.types.candidates(info, type_bits).as_slice() {
            let pool = &self.0.default_pools[usize::from(index)];
            let (of_type, chain) = ((pool.memory_type, pool.flags), Chain::new().with(link));
            // SAFETY: the caller vouches for the chain.
            match unsafe {
                Block::with_chain(&pool.context, of_type, size, Limit::Heap, dedication, chain)
            } {
                Err(error) if is_full(&error) => failure = error,
                block => {
                    let request = Request { size, alignment, kind };
                    let allocation = pool.hand_out_whole(&mut pool.state.lock(), block?, &request);
                    return Ok((Arc::new(allocation), pool.memory_type));
                }
            }
        }
        Err(failure)
    }

    #[inline(always)]
    pub(super) fn best_type(&self, info: &AllocationInfo<'_>, type_bits: u32) -> Result<u32> {
        match self.0.types.best(info, type_bits) {
            Some(index) => Ok(index.into()),
            None => {
                self.check_types_are_usable(info, type_bits)?;
                refuse!("", "none of the memory types {type_bits:#b} is {:?}", info.required)
            }
        }
    }

    #[inline(never)]
    fn search(&self, pools: &[&Arc<Pool>], wish: &Wish<'_>) -> Result<Allocation> {
        let mut failure = Error::OutOfMemory("no memory type has room".into());
        for (limit, is_last_try) in
            [(Limit::Budget, false), (Limit::Heap, false), (Limit::Heap, true)]
        {
            if limit == Limit::Heap {
                self.0.context.retire()?;
            }
            if is_last_try {
                self.trim();
            }
            for pool in pools {
                match wish.try_pool(pool, limit) {
                    Err(error) if is_full(&error) => failure = error,
                    other => return other,
                }
            }
        }
        Err(failure)
    }
}

impl fmt::Debug for Allocator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Allocator").field(&self.statistics()).finish()
    }
}

struct Wish<'a> {
    request: Request,
    must_be_alone: bool,
    would_be_alone: bool,
    dedication: Option<Dedication<'a>>,
}

impl Wish<'_> {
    /// The padded request, if a shared block of the pool is its first choice.
    #[inline]
    fn shared_in(&self, pool: &Pool) -> Option<Request> {
        let is_alone = match pool.policy.fixed_block_size {
            Some(_) => false,
            None => self.would_be_alone || self.request.size > pool.largest_block / 2,
        };
        if is_alone || self.must_be_alone { None } else { pool.pad(self.request) }
    }

    fn try_pool(&self, pool: &Arc<Pool>, limit: Limit) -> Result<Allocation> {
        if self.must_be_alone {
            return pool.allocate_dedicated(&self.request, limit, self.dedication);
        }
        let padded = pool.pad(self.request);
        if let Some(block_size) = pool.policy.fixed_block_size {
            let size = self.request.size;
            ensure!(
                padded.is_some_and(|padded| padded.size <= block_size),
                "",
                "{size} bytes do not fit the pool's blocks of {block_size}"
            );
        }
        let outcome = match self.shared_in(pool) {
            Some(request) => pool.grow(&request, limit, None),
            None => pool.allocate_dedicated(&self.request, limit, self.dedication),
        };
        match (outcome, padded) {
            (Err(error), Some(request)) if is_full(&error) => {
                let gap =
                    if limit == Limit::Heap { pool.allocate_thoroughly(&request) } else { None };
                gap.or_else(|| pool.allocate(&request)).ok_or(error)
            }
            (outcome, _) => outcome,
        }
    }
}
