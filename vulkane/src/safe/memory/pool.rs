//! The blocks of one memory type, and the ranges in them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::block::{Block, Dedication};
use super::budget::Limit;
use super::ranges::{Kind, Linear, Placed, Request, Shelved};
use super::{Allocation, MemoryPoolStrategy};
use crate::raw;
use crate::safe::context::Context;
use crate::safe::lock::{self, Mutex};
use crate::safe::{Error, MemoryPropertyFlags, Result, sort};

pub(super) const SMALLEST_BLOCK: u64 = 4 << 20;
const LARGEST_BLOCK: u64 = 128 << 20;
/// Drivers hand out large memory in pages of this size.
const BLOCK_STEP: u64 = 2 << 20;

/// How a pool grows.
#[derive(Debug, Clone)]
pub(super) struct Policy {
    pub strategy: MemoryPoolStrategy,
    pub fixed_block_size: Option<u64>,
    pub cap: u64,
    pub name: Option<String>,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            strategy: MemoryPoolStrategy::Tlsf,
            fixed_block_size: None,
            cap: u64::MAX,
            name: None,
        }
    }
}

pub(super) struct Pool {
    pub context: Arc<Context>,
    pub memory_type: u32,
    pub flags: MemoryPropertyFlags,
    pub policy: Policy,
    /// An eighth of a small heap, so that a few blocks do not fill it.
    pub largest_block: u64,
    /// Ranges start and end on multiples of this, so that flushing one never touches another.
    atom: u64,
    pub state: Mutex<State, { lock::MEMORY_POOL }>,
}

pub(super) struct State {
    pub tlsf: Shelved,
    /// A block's position is its region in `tlsf`.
    pub slots: Vec<Option<Slot>>,
    free_slots: Vec<u32>,
    /// The one empty block that is kept, so that a range that comes and goes costs no driver call.
    spare: Option<u32>,
    /// The linear block that took the last range.
    current: usize,
    held: u64,
    /// What `held` has in blocks that ranges share.
    held_shared: u64,
    /// By slot and offset.
    pub names: HashMap<(u32, u64), Box<str>>,
}

pub(super) struct Slot {
    pub block: Arc<Block>,
    pub layout: Layout,
    pub used: u64,
    pub count: usize,
    /// Defragmentation is emptying it.
    pub is_closed: bool,
    /// Defragmentation has closed it since it last took a range. Its old ranges may outlive the
    /// defragmentation, in flight, and it must not be kept as the spare when they go.
    pub is_surplus: bool,
}

pub(super) enum Layout {
    Tlsf,
    Linear(Linear),
    Dedicated(Kind),
}

impl Pool {
    pub fn new(
        context: &Arc<Context>,
        memory_type: u32,
        flags: MemoryPropertyFlags,
        policy: Policy,
    ) -> Arc<Self> {
        let heap = context.physical.memory_types()[memory_type as usize].heap;
        let heap_size = context.physical.memory_heaps()[heap as usize].size;
        let state = State {
            tlsf: Shelved::new(context.limits.bufferImageGranularity.max(1)),
            slots: Vec::new(),
            free_slots: Vec::new(),
            spare: None,
            current: 0,
            held: 0,
            held_shared: 0,
            names: HashMap::new(),
        };
        Arc::new(Self {
            context: context.clone(),
            memory_type,
            flags,
            largest_block: policy
                .fixed_block_size
                .unwrap_or((heap_size / 8).clamp(1, LARGEST_BLOCK)),
            policy,
            atom: Block::atom(context, flags),
            state: Mutex::new(state),
        })
    }

    /// The request in whole atoms, or `None` if that overflows.
    #[inline]
    pub fn pad(&self, request: Request) -> Option<Request> {
        if self.atom == 1 {
            return Some(request);
        }
        let (mut divisor, mut rest) = (request.alignment, self.atom);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        let alignment = (request.alignment / divisor).checked_mul(self.atom)?;
        Some(Request {
            size: request.size.checked_next_multiple_of(self.atom)?,
            alignment,
            ..request
        })
    }

    /// A range of a block that is there already. The request has been padded.
    #[inline(always)]
    pub fn allocate(self: &Arc<Self>, request: &Request) -> Option<Allocation> {
        let mut state = self.state.lock();
        let shelved = state.tlsf.reuse(request);
        let placed = shelved.or_else(|| state.place(self.policy.strategy, request))?;
        Some(self.hand_out(&mut state, placed, request))
    }

    /// As [`allocate`](Self::allocate), but it misses no gap, and may take long.
    pub fn allocate_thoroughly(self: &Arc<Self>, request: &Request) -> Option<Allocation> {
        let mut state = self.state.lock();
        let placed = state.tlsf.settled().allocate_thoroughly(request)?;
        Some(self.hand_out(&mut state, placed, request))
    }

    /// A range of a new block: of `block_size` if that is given, and smaller if need be.
    pub fn grow(
        self: &Arc<Self>,
        request: &Request,
        limit: Limit,
        block_size: Option<u64>,
    ) -> Result<Allocation> {
        let mut state = self.state.lock();
        // Another thread may have added a block meanwhile.
        if let Some(placed) = state.place(self.policy.strategy, request) {
            return Ok(self.hand_out(&mut state, placed, request));
        }
        // A block is an eighth of what is held: few blocks, and never much of them unused.
        let grown = (state.held_shared / 8).max(request.size.saturating_mul(4));
        let grown = grown.clamp(SMALLEST_BLOCK, LARGEST_BLOCK).next_multiple_of(BLOCK_STEP);
        let grown = grown.min(self.largest_block);
        let least = self.policy.fixed_block_size.unwrap_or(request.size);
        let mut size = self.policy.fixed_block_size.or(block_size).unwrap_or(grown);
        size = size.min(self.policy.cap - state.held).max(least);
        let block = loop {
            match self.new_block(&state, size, limit, None) {
                Err(error) if is_full(&error) && size > least => size = (size / 2).max(least),
                other => break other?,
            }
        };
        let granularity = self.context.limits.bufferImageGranularity.max(1);
        let region = state.insert(
            block,
            match self.policy.strategy {
                MemoryPoolStrategy::Tlsf => Layout::Tlsf,
                MemoryPoolStrategy::Linear => Layout::Linear(Linear::new(size, granularity)),
            },
        );
        let placed =
            state.place_in(region, request).expect("an empty block holds a range of its size");
        Ok(self.hand_out(&mut state, placed, request))
    }

    /// A block of its own. The request has not been padded.
    pub fn allocate_dedicated(
        self: &Arc<Self>,
        request: &Request,
        limit: Limit,
        dedication: Option<Dedication<'_>>,
    ) -> Result<Allocation> {
        let mut state = self.state.lock();
        let block = self.new_block(&state, request.size, limit, dedication)?;
        Ok(self.hand_out_whole(&mut state, block, request))
    }

    /// Takes in a block of its memory type and of the request's size, as one range.
    pub fn hand_out_whole(
        self: &Arc<Self>,
        state: &mut State,
        block: Block,
        request: &Request,
    ) -> Allocation {
        let region = state.insert(block, Layout::Dedicated(request.kind));
        self.hand_out(state, Placed { region, offset: 0, ticket: 0 }, request)
    }

    fn new_block(
        &self,
        state: &State,
        size: u64,
        limit: Limit,
        dedication: Option<Dedication<'_>>,
    ) -> Result<Block> {
        let (held, cap) = (state.held, self.policy.cap);
        if size > cap - held {
            let problem =
                format!("the pool holds {held} bytes, and {size} more would pass its cap of {cap}");
            return Err(Error::OutOfMemory(problem.into()));
        }
        Block::new(&self.context, (self.memory_type, self.flags), size, limit, dedication)
    }

    #[inline(always)]
    fn hand_out(
        self: &Arc<Self>,
        state: &mut State,
        placed: Placed,
        request: &Request,
    ) -> Allocation {
        state.spare.take_if(|spare| *spare == placed.region);
        let slot = state.slot(placed.region);
        slot.used += request.size;
        slot.count += 1;
        slot.is_surplus = false;
        Allocation::new(self.clone(), slot.block.clone(), placed, *request)
    }

    #[inline]
    pub fn free(&self, placed: Placed, request: &Request) {
        let mut guard = self.state.lock();
        let state = &mut *guard;
        if !state.names.is_empty() {
            state.names.remove(&(placed.region, placed.offset));
        }
        let slot =
            state.slots[placed.region as usize].as_mut().expect("a block outlives its ranges");
        slot.used -= request.size;
        slot.count -= 1;
        match &mut slot.layout {
            // An empty block is one free range, so that it can be given back or used whole.
            Layout::Tlsf if slot.count == 0 => {
                state.tlsf.settled();
                state.tlsf.merge(placed)
            }
            Layout::Tlsf => state.tlsf.free(placed, request),
            Layout::Linear(linear) => linear.free(placed.ticket),
            Layout::Dedicated(_) => {}
        }
        if slot.count == 0 {
            let is_reusable = !slot.is_surplus && !matches!(slot.layout, Layout::Dedicated(_));
            let surplus =
                if is_reusable { state.spare.replace(placed.region) } else { Some(placed.region) };
            let block = surplus.map(|region| state.remove(region));
            drop(guard);
            drop(block);
        }
    }

    /// Gives the spare block back, and returns its size.
    pub fn trim(&self) -> u64 {
        let mut state = self.state.lock();
        state.spare.take().map_or(0, |spare| state.remove(spare).size)
    }
}

impl State {
    fn place(&mut self, strategy: MemoryPoolStrategy, request: &Request) -> Option<Placed> {
        match strategy {
            MemoryPoolStrategy::Tlsf => {
                self.tlsf.allocate(request).or_else(|| self.place_in(self.spare?, request))
            }
            MemoryPoolStrategy::Linear => {
                let mut regions = (self.current..self.slots.len()).chain(0..self.current);
                let placed = regions.find_map(|region| self.place_in(region as u32, request))?;
                self.current = placed.region as usize;
                Some(placed)
            }
        }
    }

    fn place_in(&mut self, region: u32, request: &Request) -> Option<Placed> {
        match &mut self.slots[region as usize].as_mut()?.layout {
            Layout::Tlsf => self.tlsf.settled().allocate_at_start(region, request),
            Layout::Linear(linear) => {
                linear.allocate(request).map(|(offset, ticket)| Placed { region, offset, ticket })
            }
            Layout::Dedicated(_) => None,
        }
    }

    #[inline]
    fn slot(&mut self, region: u32) -> &mut Slot {
        self.slots[region as usize].as_mut().expect("a range lies in a block")
    }

    fn insert(&mut self, block: Block, layout: Layout) -> u32 {
        let region = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        self.held += block.size;
        if !matches!(layout, Layout::Dedicated(_)) {
            self.held_shared += block.size;
        }
        if matches!(layout, Layout::Tlsf) {
            self.tlsf.settled().add_region(region, block.size);
        }
        let block = Arc::new(block);
        let slot = Slot { block, layout, used: 0, count: 0, is_closed: false, is_surplus: false };
        self.slots[region as usize] = Some(slot);
        region
    }

    fn remove(&mut self, region: u32) -> Arc<Block> {
        let slot = self.slots[region as usize].take().expect("a block is removed once");
        self.free_slots.push(region);
        self.held -= slot.block.size;
        if !matches!(slot.layout, Layout::Dedicated(_)) {
            self.held_shared -= slot.block.size;
        }
        if matches!(slot.layout, Layout::Tlsf) {
            self.tlsf.settled().remove_region(region);
        }
        slot.block
    }

    /// Each block with its region.
    pub fn blocks(&self) -> impl Iterator<Item = (u32, &Slot)> {
        (0..).zip(&self.slots).filter_map(|(region, slot)| Some((region, slot.as_ref()?)))
    }

    /// The ranges of a block, in order.
    pub fn ranges(&self, region: u32, slot: &Slot) -> Vec<(Range<u64>, Kind)> {
        let mut ranges: Vec<_> = match &slot.layout {
            Layout::Tlsf => self.tlsf.live(region),
            Layout::Linear(linear) => linear.live().collect(),
            Layout::Dedicated(kind) => vec![(0..slot.block.size, *kind)],
        };
        sort::by_key(&mut ranges, |range| range.0.start);
        ranges
    }
}

/// Whether a smaller block, or one of another type, might still be had.
pub(super) fn is_full(error: &Error) -> bool {
    matches!(error, Error::OutOfMemory(_))
        || matches!(
            error.vk_result(),
            Some(raw::VK_ERROR_OUT_OF_DEVICE_MEMORY | raw::VK_ERROR_TOO_MANY_OBJECTS)
        )
}
