//! The slots of a bindless table, and when each is free again.
//!
//! Work never lists what a table holds. It takes a [`Pin`], which holds back every slot that is given
//! up later, and whoever needs to know whether it uses a resource asks the table.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Descriptor, DescriptorBinding, DescriptorSetLayout, SetInner, Written};
use crate::raw::VkDescriptorSet;
use crate::safe::command_memory::update_set;
use crate::safe::context::{Context, InFlight};
use crate::safe::lock::{self, Mutex};
use crate::safe::memory::Allocation;
use crate::safe::resource::Backing;
use crate::safe::track::{AccessKind, Member, Obstacle, Part, TEXTURE_LAYOUT, TrackedTable};
use crate::safe::{Error, ResourceId, Result};

// The arrays, each with the number of its binding.
pub(super) const TEXTURES: usize = 0;
pub(super) const SAMPLERS: usize = 1;
pub(super) const BUFFERS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Place {
    pub array: usize,
    pub index: u32,
}

pub(crate) struct Table {
    /// Holds the pool of the set, and never gives the set to another.
    layout: DescriptorSetLayout,
    set: VkDescriptorSet,
    /// For each array that it has: its binding, and what its free slots show.
    arrays: [Option<(DescriptorBinding, Written)>; 3],
    /// Held while the set is written.
    slots: Mutex<Slots, { lock::TABLE_SLOTS }>,
    pub tracked: Arc<TrackedTable>,
}

#[derive(Default)]
struct Slots {
    entries: [Vec<Option<Entry>>; 3],
    free: [Vec<u32>; 3],
    /// Oldest first, and the oldest has a pin.
    epochs: VecDeque<Epoch>,
    first_epoch: u64,
}

struct Entry {
    written: Written,
    /// One more holder keeps defragmentation from moving it.
    _memory: Option<Arc<Allocation>>,
    /// Its slot was dropped, and pins still have it.
    is_given_up: bool,
}

/// Pins, and the slots that were given up after them and before any other.
#[derive(Default)]
struct Epoch {
    pins: usize,
    given_up: Vec<Place>,
}

/// While it lives, no slot that was taken when it was made, or since, is freed. Dropping it can drop
/// resources.
pub(crate) struct Pin {
    pub table: Arc<Table>,
    pub epoch: u64,
}

impl Table {
    /// The layout of the set is a table's.
    pub(super) fn new(set: &SetInner, placeholders: [Descriptor<'_>; 3]) -> Result<Self> {
        let (context, mut arrays) = (&set.owned.context, [const { None }; 3]);
        for binding in set.layout.bindings() {
            let array = binding.binding as usize;
            let written = placeholders[array].checked(context, binding, true)?;
            for start in (0..binding.count).step_by(1024) {
                let elements = (start..binding.count).take(1024);
                let writes: Vec<_> = elements.filter_map(|at| written.raw(binding, at)).collect();
                // SAFETY: the descriptor suits every element, and nothing else has the set yet.
                unsafe { update_set(context, set.owned.handle, &writes) };
            }
            arrays[array] = Some((*binding, written));
        }
        Ok(Self {
            layout: set.layout.clone(),
            set: set.owned.handle,
            arrays,
            slots: Mutex::default(),
            tracked: Arc::default(),
        })
    }

    fn context(&self) -> &Context {
        &self.layout.0.owned.context
    }

    pub(super) fn insert(&self, array: usize, descriptor: &Descriptor<'_>) -> Result<Place> {
        let kind = ["textures", "samplers", "buffers"][array];
        let Some((binding, _)) = &self.arrays[array] else {
            refuse!("", "the table has no {kind}")
        };
        let written = descriptor.checked(self.context(), binding, true)?;
        let is_full = |slots: &Slots| {
            slots.free[array].is_empty() && slots.entries[array].len() == binding.count as usize
        };
        if is_full(&self.slots.lock()) {
            self.context().retire()?;
        }
        let in_flight = self.context().in_flight.lock();
        check_insertion(&in_flight, &written)?;
        let mut slots = self.slots.lock();
        if is_full(&slots) {
            let waiting =
                slots.entries[array].iter().flatten().filter(|one| one.is_given_up).count();
            let count = binding.count;
            ensure!(waiting > 0, "", "all {count} slots for {kind} are taken");
            let problem = format_args!(
                "all {count} slots for {kind} are taken, {waiting} of them only until work that has bound the table is done"
            );
            return Err(Error::in_use("", problem));
        }
        let index = slots.free[array].pop().unwrap_or_else(|| {
            slots.entries[array].push(None);
            slots.entries[array].len() as u32 - 1
        });
        let (place, mut memory) = (Place { array, index }, None);
        if let Some((member, _, backing)) = member_of(&written) {
            self.tracked.insert(&member);
            memory = backing.binding.as_ref().map(|binding| binding.allocation.clone());
        }
        self.write(&mut slots, place, &written);
        slots.entries[array][index as usize] =
            Some(Entry { written, _memory: memory, is_given_up: false });
        Ok(place)
    }

    /// The slot is free, or is being freed, and the descriptor was checked for its array.
    fn write(&self, _locked: &mut Slots, place: Place, written: &Written) {
        let (binding, _) = self.arrays[place.array].as_ref().expect("a slot is of an array");
        // SAFETY: the binding may be written while it is bound and pending, but for the elements that
        // shaders index. Those are trusted to be taken slots.
        unsafe {
            update_set(self.context(), self.set, written.raw(binding, place.index).as_slice())
        };
    }

    pub(super) fn release(&self, place: Place) {
        let mut slots = self.slots.lock();
        let epoch = (slots.first_epoch + slots.epochs.len() as u64).saturating_sub(1);
        let entry = slots.entry(place).as_mut().expect("a slot has an entry");
        entry.is_given_up = true;
        if let Some((member, ..)) = member_of(&entry.written) {
            self.tracked.give_up(&member, epoch);
        }
        let freed = match slots.epochs.back_mut() {
            Some(last) => return last.given_up.push(place),
            None => self.free(&mut slots, place),
        };
        drop(slots);
        drop(freed);
    }

    /// The entry must be dropped without the lock.
    #[must_use]
    fn free(&self, slots: &mut Slots, place: Place) -> Entry {
        let (_, placeholder) = self.arrays[place.array].as_ref().expect("a slot is of an array");
        self.write(slots, place, placeholder);
        let entry = slots.entry(place).take().expect("a slot has an entry");
        if let Some((member, ..)) = member_of(&entry.written) {
            self.tracked.remove(&member);
        }
        slots.free[place.array].push(place.index);
        entry
    }

    pub fn pin(self: &Arc<Self>) -> Pin {
        let mut slots = self.slots.lock();
        match slots.epochs.back_mut().filter(|last| last.given_up.is_empty()) {
            Some(last) => last.pins += 1,
            None => slots.epochs.push_back(Epoch { pins: 1, given_up: Vec::new() }),
        }
        Pin { table: self.clone(), epoch: slots.first_epoch + slots.epochs.len() as u64 - 1 }
    }
}

impl Slots {
    fn entry(&mut self, place: Place) -> &mut Option<Entry> {
        &mut self.entries[place.array][place.index as usize]
    }
}

impl Drop for Pin {
    fn drop(&mut self) {
        // Declared first, so that the entries go after the lock does.
        let mut freed = Vec::new();
        let mut slots = self.table.slots.lock();
        let at = (self.epoch - slots.first_epoch) as usize;
        slots.epochs[at].pins -= 1;
        while let Some(over) = slots.epochs.pop_front_if(|epoch| epoch.pins == 0) {
            slots.first_epoch += 1;
            freed.extend(over.given_up.into_iter().map(|place| self.table.free(&mut slots, place)));
        }
    }
}

/// What a slot shows, with the id and the backing of that resource. A sampler is none.
fn member_of(written: &Written) -> Option<(Member, ResourceId, &Backing)> {
    match written {
        Written::Image(view, ..) => {
            let image = &view.image;
            let ranges = image.header.ranges(&view.selection).collect();
            Some((
                Member { part: Part::Textures, index: image.header.index, ranges },
                image.owned.id,
                &image.backing,
            ))
        }
        Written::Buffer(buffer) => {
            let (owner, ranges) = (buffer.owner.as_ref()?, [buffer.range.bytes.clone()].into());
            Some((
                Member { part: Part::Buffers, index: buffer.range.index, ranges },
                owner.owned.id,
                &owner.backing,
            ))
        }
        _ => None,
    }
}

/// Work that is in flight can reach it at once, so what submission checks is checked here.
fn check_insertion(in_flight: &InFlight, written: &Written) -> Result<()> {
    if let Written::Image(view, layout, _) = written {
        let (image, wanted) = (&view.image, TEXTURE_LAYOUT);
        ensure!(*layout == wanted, "", "the layout is {layout:?}, but a table's is {wanted:?}");
        ensure!(
            !image.header.is_presentable && image.info.only_family.is_none(),
            "",
            "{} is a swapchain's, or exclusive to a family",
            image.owned
        );
    }
    let Some((member, id, _)) = member_of(written) else { return Ok(()) };
    match member
        .ranges
        .iter()
        .find_map(|range| in_flight.accesses.claims.obstacle(id, range, AccessKind::Write, None))
    {
        None => Ok(()),
        Some(Obstacle::Moved) => {
            refuse!("", "defragmentation has moved the image: make its view anew")
        }
        Some(_) => Err(Error::in_use(
            "",
            format_args!("its bytes are mapped, or released to another device"),
        )),
    }
}
