//! Pools that the user lays out.

use std::fmt;
use std::sync::Arc;

use super::pool::{Policy, Pool};
use super::{AllocationInfo, Allocator, MemoryStatistics, MemoryUsage};
use crate::safe::context::Context;
use crate::safe::error::call;
use crate::safe::{MemoryPropertyFlags, Result};

/// How a pool places ranges in its blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum MemoryPoolStrategy {
    /// Two-level segregated fit, for ranges that are freed in any order.
    #[default]
    Tlsf,
    /// Each range follows the one before. Space comes back when the oldest range is freed, as in a
    /// ring, or the newest, as in a stack, and a block whose ranges are all freed starts afresh.
    Linear,
}

/// What to create a [`MemoryPool`] with.
#[derive(Debug, Clone)]
#[must_use]
pub struct MemoryPoolCreateInfo {
    choice: AllocationInfo<'static>,
    memory_type_bits: u32,
    policy: Policy,
}

impl MemoryPoolCreateInfo {
    /// A TLSF pool with no cap, in the memory type that suits this use best.
    pub fn new(usage: MemoryUsage) -> Self {
        Self { choice: usage.into(), memory_type_bits: u32::MAX, policy: Policy::default() }
    }

    /// Takes only a memory type that has these flags.
    pub fn require(self, flags: MemoryPropertyFlags) -> Self {
        Self { choice: self.choice.require(flags), ..self }
    }

    /// Takes a memory type that has these flags if there is one.
    pub fn prefer(self, flags: MemoryPropertyFlags) -> Self {
        Self { choice: self.choice.prefer(flags), ..self }
    }

    /// Takes only one of these memory types, such as those that a typical resource allows.
    pub fn memory_type_bits(self, memory_type_bits: u32) -> Self {
        Self { memory_type_bits, ..self }
    }

    /// How ranges are placed.
    pub fn strategy(mut self, strategy: MemoryPoolStrategy) -> Self {
        self.policy.strategy = strategy;
        self
    }

    /// Every block has this many bytes, and no range more. Otherwise blocks start small and grow.
    pub fn block_size(mut self, bytes: u64) -> Self {
        self.policy.fixed_block_size = Some(bytes);
        self
    }

    /// The pool never holds more than this many bytes.
    pub fn max_bytes(mut self, bytes: u64) -> Self {
        self.policy.cap = bytes;
        self
    }

    /// Names it in reports.
    pub fn name(mut self, name: &str) -> Self {
        self.policy.name = Some(name.to_owned());
        self
    }
}

/// Blocks of one memory type that are kept apart from the allocator's own. Pass `&pool` where an
/// [`AllocationInfo`] is taken. The blocks are freed once the pool and all its ranges are gone.
#[derive(Clone)]
pub struct MemoryPool(Arc<Pool>);

impl Allocator {
    /// Creates a pool. Its first block is allocated with its first range.
    ///
    /// # Errors
    ///
    /// No memory type suits, or the cap leaves no room for a block.
    pub fn create_pool(&self, info: MemoryPoolCreateInfo) -> Result<MemoryPool> {
        call("Allocator::create_pool", || {
            let (least, cap) = (info.policy.fixed_block_size.unwrap_or(1), info.policy.cap);
            ensure!(least > 0, "", "the block size is 0");
            ensure!(
                least <= cap,
                "",
                "max_bytes is {cap}, but must be at least {least}, for one block"
            );
            let index = self.best_type(&info.choice, info.memory_type_bits)?;
            let pool =
                Pool::new(&self.0.context, index, self.0.types.flags[index as usize], info.policy);
            let mut pools = self.0.custom_pools.lock();
            pools.retain(|pool| pool.strong_count() > 0);
            pools.push(Arc::downgrade(&pool));
            Ok(MemoryPool(pool))
        })
    }
}

impl MemoryPool {
    /// The index of its memory type.
    pub fn memory_type(&self) -> u32 {
        self.0.memory_type
    }

    /// What it holds.
    pub fn statistics(&self) -> MemoryStatistics {
        MemoryStatistics::of([&self.0])
    }

    /// Gives back the one empty block that it keeps. Returns how many bytes that was.
    pub fn trim(&self) -> u64 {
        self.0.trim()
    }

    #[inline]
    pub(super) fn suited_to(
        &self,
        context: &Arc<Context>,
        info: &AllocationInfo<'_>,
        type_bits: u32,
    ) -> Result<&Arc<Pool>> {
        let Pool { memory_type, flags, .. } = *self.0;
        ensure!(Arc::ptr_eq(&self.0.context, context), "", "the pool belongs to another device");
        ensure!(
            type_bits >> memory_type & 1 != 0,
            "",
            "the pool has memory type {memory_type}, but only the types {type_bits:#b} will do"
        );
        ensure!(
            flags.contains(info.required),
            "",
            "the pool is {flags:?}, but {:?} is required",
            info.required
        );
        Ok(&self.0)
    }
}

impl fmt::Debug for MemoryPool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("MemoryPool").field(&self.0.policy).finish()
    }
}
