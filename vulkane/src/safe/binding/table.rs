//! The slots of a bindless table, and when each is free again.
//!
//! Work never lists what a table holds. It takes a [`Pin`], which holds back every slot that is given
//! up later, and whoever needs to know whether it uses a resource asks the table.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use parking_lot::Mutex;
use smallvec::SmallVec;

use super::{
    Descriptor, DescriptorBinding, DescriptorSetLayout, Payload, SetInner, Written, write,
};
use crate::raw::VkDescriptorSet;
use crate::safe::check::overlap;
use crate::safe::context::{Context, Footprint, LayoutWatch, Ledger};
use crate::safe::memory::Allocation;
use crate::safe::resource::{Backing, ViewInner};
use crate::safe::{Error, ImageLayout, ResourceId, Result};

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
    /// Taken after the ledger, and held while the set is written.
    slots: Mutex<Slots>,
    /// Has every texture that is in another layout than shaders read it in.
    watch: Arc<LayoutWatch>,
}

#[derive(Default)]
struct Slots {
    entries: [Vec<Option<Entry>>; 3],
    free: [Vec<u32>; 3],
    /// By the index of a buffer or an image: the slots that have it.
    places: Vec<SmallVec<[Place; 1]>>,
    /// Oldest first, and the oldest has a pin.
    epochs: VecDeque<Epoch>,
    first_epoch: u64,
}

struct Entry {
    written: Written,
    /// One more holder keeps defragmentation from moving it.
    _memory: Option<Arc<Allocation>>,
    /// The last epoch whose pins still have it, once its slot was dropped.
    given_up_in: Option<u64>,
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
    table: Arc<Table>,
    pub epoch: u64,
}

impl Footprint for Pin {}

impl Table {
    /// What shaders read its textures in.
    pub const LAYOUT: ImageLayout = ImageLayout::SHADER_READ_ONLY_OPTIMAL;

    /// The layout of the set is a table's.
    pub(super) fn new(set: &SetInner, placeholders: [Descriptor<'_>; 3]) -> Result<Self> {
        let (context, mut arrays) = (&set.owned.context, [const { None }; 3]);
        for binding in set.layout.bindings() {
            let array = binding.binding as usize;
            let written = placeholders[array].checked(context, binding)?;
            let payload = Payload::new(&written, &[]);
            for start in (0..binding.count).step_by(1024) {
                let elements = (start..binding.count).take(1024);
                let writes: Vec<_> =
                    elements.map(|at| payload.raw(set.owned.handle, binding, at)).collect();
                // SAFETY: the descriptor suits every element, and nothing else has the set yet.
                unsafe { write::send(context, &writes) };
            }
            arrays[array] = Some((*binding, written));
        }
        let watch = Arc::default();
        let watches = &mut context.ledger.lock().layout_watches;
        watches.retain(|one| one.strong_count() > 0);
        watches.push(Arc::downgrade(&watch));
        Ok(Self {
            layout: set.layout.clone(),
            set: set.owned.handle,
            arrays,
            slots: Mutex::default(),
            watch,
        })
    }

    fn context(&self) -> &Context {
        &self.layout.0.owned.context
    }

    pub fn is_of(&self, context: &Context) -> bool {
        self.layout.0.owned.is_of(context)
    }

    pub(super) fn insert(&self, array: usize, descriptor: &Descriptor<'_>) -> Result<Place> {
        let kind = ["textures", "samplers", "buffers"][array];
        let Some((binding, _)) = &self.arrays[array] else {
            refuse!("", "the table has no {kind}")
        };
        let written = descriptor.checked(self.context(), binding)?;
        let is_full = |slots: &Slots| {
            slots.free[array].is_empty() && slots.entries[array].len() == binding.count as usize
        };
        if is_full(&self.slots.lock()) {
            self.context().retire()?;
        }
        let ledger = self.context().ledger.lock();
        check_insertion(self.context(), &ledger, &written)?;
        let mut slots = self.slots.lock();
        if is_full(&slots) {
            let waiting = slots.entries[array]
                .iter()
                .flatten()
                .filter(|one| one.given_up_in.is_some())
                .count();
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
        if let Some((id, backing)) = resource_of(&written) {
            let at = id.index() as usize;
            let len = slots.places.len().max(at + 1);
            slots.places.resize(len, SmallVec::new());
            slots.places[at].push(place);
            memory = backing.binding.as_ref().map(|binding| binding.allocation.clone());
            self.watch.lock().insert(id.index());
        }
        self.write(&mut slots, place, &written);
        slots.entries[array][index as usize] =
            Some(Entry { written, _memory: memory, given_up_in: None });
        Ok(place)
    }

    /// The slot is free, or is being freed, and the descriptor was checked for its array.
    fn write(&self, _locked: &mut Slots, place: Place, written: &Written) {
        let (binding, _) = self.arrays[place.array].as_ref().expect("a slot is of an array");
        let payload = Payload::new(written, &[]);
        // SAFETY: the binding may be written while it is bound and pending, but for the elements that
        // shaders index. Those are trusted to be taken slots.
        unsafe { write::send(self.context(), &[payload.raw(self.set, binding, place.index)]) };
    }

    pub(super) fn release(&self, place: Place) {
        let mut slots = self.slots.lock();
        let epoch = (slots.first_epoch + slots.epochs.len() as u64).saturating_sub(1);
        slots.entry(place).as_mut().expect("a slot has an entry").given_up_in = Some(epoch);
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
        if let Some((id, _)) = resource_of(&entry.written) {
            slots.places[id.index() as usize].retain(|other| *other != place);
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

    /// Whether a slot has some of these bytes of a buffer, or any of an image.
    pub fn touches(&self, index: u32, bytes: &Range<u64>) -> bool {
        let slots = self.slots.lock();
        slots
            .holding(index)
            .any(|entry| entry.written.bytes().is_none_or(|own| overlap(own.1, bytes)))
    }

    pub fn has(&self, index: u32) -> bool {
        self.touches(index, &(0..u64::MAX))
    }

    /// The views of an image that slots have. The caller holds the image.
    pub fn views_of(&self, id: ResourceId) -> SmallVec<[Arc<ViewInner>; 1]> {
        self.slots.lock().holding(id.index()).filter_map(Entry::view).cloned().collect()
    }

    /// The views that a pin of this epoch has, and that are not in the layout that shaders read. The
    /// ledger must be locked, and the caller hold such a pin.
    pub fn strays(&self, epoch: u64) -> Vec<Arc<ViewInner>> {
        let slots = self.slots.lock();
        self.watch.lock().iter().flat_map(|&index| slots.strays(index, epoch)).cloned().collect()
    }

    /// Stops watching what is no stray. The ledger must be locked, with no submission half checked.
    pub fn settle(&self) {
        let slots = self.slots.lock();
        self.watch.lock().retain(|&index| slots.strays(index, 0).next().is_some());
    }
}

impl Slots {
    fn entry(&mut self, place: Place) -> &mut Option<Entry> {
        &mut self.entries[place.array][place.index as usize]
    }

    fn holding(&self, resource_index: u32) -> impl Iterator<Item = &Entry> {
        let places = self.places.get(resource_index as usize).into_iter().flatten();
        places.filter_map(|place| self.entries[place.array][place.index as usize].as_ref())
    }

    fn strays(&self, resource_index: u32, epoch: u64) -> impl Iterator<Item = &Arc<ViewInner>> {
        let views = self
            .holding(resource_index)
            .filter(move |one| one.given_up_in.is_none_or(|last| epoch <= last))
            .filter_map(Entry::view);
        views.filter(|view| {
            let state = view.image.state.lock();
            state.layouts.runs(&view.selection).any(|run| run.1 != Table::LAYOUT)
        })
    }
}

impl Entry {
    fn view(&self) -> Option<&Arc<ViewInner>> {
        if let Written::Image(view, ..) = &self.written { Some(view) } else { None }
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

fn resource_of(written: &Written) -> Option<(ResourceId, &Backing)> {
    match written {
        Written::Image(view, ..) => Some((view.image.owned.id, &view.image.backing)),
        _ => written.bytes().map(|(buffer, _)| (buffer.owned.id, &buffer.backing)),
    }
}

/// Work that is in flight can reach it at once, so what submission checks is checked here.
fn check_insertion(context: &Context, ledger: &Ledger, written: &Written) -> Result<()> {
    if let Written::Image(view, layout, _) = written {
        let (image, wanted) = (&view.image, Table::LAYOUT);
        ensure!(*layout == wanted, "", "the layout is {layout:?}, but a table's is {wanted:?}");
        ensure!(
            !image.is_presentable && image.info.only_family.is_none(),
            "",
            "{} is a swapchain's, or exclusive to a family",
            image.owned
        );
    }
    let Some((id, _)) = resource_of(written) else { return Ok(()) };
    ensure!(!context.is_moved(id), "", "defragmentation has moved the image: make its view anew");
    let bytes = written.bytes().map_or(0..u64::MAX, |own| own.1.clone());
    match ledger.claims.iter().any(|claim| claim.resource == id && overlap(&claim.bytes, &bytes)) {
        true => Err(Error::in_use(
            "",
            format_args!("its bytes are mapped, or released to another device"),
        )),
        false => Ok(()),
    }
}
