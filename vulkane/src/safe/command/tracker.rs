//! What a recording uses. An object is found by its index.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use super::held::Held;
use super::query::QueryUse;
use super::secondary::Inherited;
use super::set_buffers::SetBuffers;
use super::{Plan, Storage, TableUse, Wants};
use crate::raw::VkPipelineBindPoint;
use crate::safe::binding::{SetInner, SetNeeds};
use crate::safe::context::{Context, Indices};
use crate::safe::resource::{ImageInner, PerSubresource, Selection, StructureUse};
use crate::safe::{DescriptorSet, ImageLayout, ResourceId, Result};

const NONE: u32 = u32::MAX;

/// Its vectors keep their capacity, so that a recording like the last one allocates nothing.
///
/// Every object given to it belongs to one device. It holds each, so no index is reused meanwhile.
pub(crate) struct Tracker {
    pub held: Held,
    /// By an object's index: its position in `images` or in `others`, or `NONE`.
    positions: Vec<u32>,
    pub images: Vec<ImageUse>,
    /// The indices of its sets.
    sets: Vec<u32>,
    /// By a set's index.
    stamps: Vec<Stamp>,
    /// Objects that are only kept alive.
    others: Vec<(ResourceId, Arc<dyn Any + Send + Sync>)>,
    /// Their buffers count as this one's. Their images are in `images`.
    pub(super) secondaries: Vec<Arc<Storage>>,
    pub queries: Vec<QueryUse>,
    pub structures: Vec<StructureUse>,
    /// It or a secondary of it runs a ray-tracing pipeline.
    pub(super) traces: bool,
    /// With those of its secondaries.
    pub tables: Vec<TableUse>,
    /// What was last pushed to each number of each bind point.
    pub(super) pushed: Vec<(VkPipelineBindPoint, u32, Arc<SetInner>)>,
    /// For a secondary command buffer inside a pass.
    pub(super) inherited: Option<Inherited>,
    /// It is an encoder's, so `plan` has all that it does.
    pub is_planned: bool,
    pub plan: Plan,
    pub(super) set_buffers: SetBuffers,
    /// What the sets of its draws use is added to `wants`.
    pub gathers_sets: bool,
    pub wants: Wants,
}

/// What is known of a set, in one word: the needs that it last met, and the layout epoch then, or 0
/// if they have no image. No set has the default.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct Stamp(u64);

impl Stamp {
    /// The tracker does not hold the set.
    pub const ABSENT: Self = Self(1);
    /// The tracker holds it, and it must be checked.
    pub const UNCHECKED: Self = Self(2);

    #[inline]
    pub fn of(needs: &SetNeeds, layout_epoch: u32) -> Self {
        let epoch = if needs.has_images { layout_epoch } else { 0 };
        Self(u64::from(needs.definition.number()) << 32 | u64::from(epoch))
    }
}

pub(crate) struct ImageUse {
    pub image: Arc<ImageInner>,
    pub layouts: PerSubresource<LayoutUse>,
    pub changes_layout: bool,
    /// The last barrier command that named it.
    pub barrier: u64,
}

/// `UNDEFINED` stands for no layout in particular.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct LayoutUse {
    /// What it must be in when the command buffer starts.
    pub first: ImageLayout,
    /// What the commands so far leave it in.
    pub last: ImageLayout,
}

impl Tracker {
    pub fn new(context: &Arc<Context>) -> Self {
        Self {
            held: Held::new(context),
            positions: Vec::new(),
            images: Vec::new(),
            sets: Vec::new(),
            stamps: Vec::new(),
            others: Vec::new(),
            secondaries: Vec::new(),
            queries: Vec::new(),
            structures: Vec::new(),
            traces: false,
            tables: Vec::new(),
            pushed: Vec::new(),
            inherited: None,
            is_planned: false,
            plan: Plan::default(),
            set_buffers: SetBuffers::default(),
            gathers_sets: false,
            wants: Wants::default(),
        }
    }

    #[inline]
    fn position(&self, id: ResourceId) -> usize {
        self.positions.get(id.index() as usize).map_or(NONE, |&position| position) as usize
    }

    /// No list is longer than there are indices.
    #[inline]
    fn set_position(&mut self, id: ResourceId, position: usize) {
        *entry(&mut self.positions, id.index(), NONE) = position as u32;
    }

    #[inline]
    pub fn use_image(&mut self, image: &Arc<ImageInner>) -> &mut ImageUse {
        let mut position = self.position(image.owned.id);
        if position >= self.images.len() {
            position = self.images.len();
            self.set_position(image.owned.id, position);
            self.held.use_image(image.owned.id.index());
            let layouts = PerSubresource::new(image.all(), LayoutUse::default());
            self.images.push(ImageUse {
                image: image.clone(),
                layouts,
                changes_layout: false,
                barrier: 0,
            });
        }
        &mut self.images[position]
    }

    /// Of the set that has the index.
    #[inline]
    pub(super) fn stamp(&self, set: u32) -> Stamp {
        self.stamps.get(set as usize).map_or(Stamp::ABSENT, |&stamp| stamp)
    }

    /// The set is held.
    #[inline]
    pub(super) fn set_stamp(&mut self, set: u32, stamp: Stamp) {
        *entry(&mut self.stamps, set, Stamp::ABSENT) = stamp;
    }

    /// Adds a set that is not there yet. It keeps its buffers alive, since it cannot be written now.
    #[inline]
    pub(super) fn add_set(&mut self, DescriptorSet(set, digest): &DescriptorSet) {
        self.held.loans.borrow(set);
        for span in digest.buffers.iter().flatten() {
            self.held.use_span(span.clone());
        }
        if digest.is_table {
            set.table.iter().for_each(|table| self.add_table(table));
        }
        self.set_stamp(set.index(), Stamp::UNCHECKED);
        self.sets.push(set.index());
    }

    /// Returns whether it holds the object now, which it does unless another has the same index.
    #[inline]
    pub(super) fn keep<T: Send + Sync + 'static>(
        &mut self,
        id: ResourceId,
        object: &Arc<T>,
    ) -> bool {
        if let Some((_, kept)) = self.others.get(self.position(id)) {
            return std::ptr::addr_eq(Arc::as_ptr(kept), Arc::as_ptr(object));
        }
        self.set_position(id, self.others.len());
        self.others.push((id, object.clone()));
        true
    }

    /// Whether it uses these bytes of the buffer or the image that has the index.
    pub fn touches(&self, index: u32, bytes: &Range<u64>) -> bool {
        self.held.touches(index, bytes)
            || self.secondaries.iter().any(|one| one.tracker.held.touches(index, bytes))
            || self.tables.iter().any(|used| used.table.touches(index, bytes))
            || self.structures.first().is_some_and(|used| used.structure.changing.index() == index)
    }

    /// The buffers, images and sets that its commands name, and then those of each secondary.
    pub fn named(&self) -> impl Iterator<Item = &Indices> {
        let secondaries = self.secondaries.iter().map(|one| &one.tracker);
        std::iter::once(self).chain(secondaries).map(|one| one.held.loans.marks())
    }

    pub fn clear(&mut self) {
        for used in &self.images {
            self.positions[used.image.owned.id.index() as usize] = NONE;
        }
        for (id, _) in &self.others {
            self.positions[id.index() as usize] = NONE;
        }
        self.sets.extend(self.pushed.iter().map(|one| one.2.owned.id.index()));
        for &set in &self.sets {
            self.stamps[set as usize] = Stamp::ABSENT;
        }
        self.held.clear();
        self.images.clear();
        self.others.clear();
        self.sets.clear();
        self.secondaries.clear();
        self.queries.clear();
        self.structures.clear();
        self.traces = false;
        self.tables.clear();
        self.pushed.clear();
        (self.inherited, self.is_planned, self.gathers_sets) = (None, false, false);
        self.plan.clear();
        self.set_buffers.clear();
        self.wants.clear();
    }
}

/// An object's place in a list by index, which grows to have it.
#[inline]
pub(super) fn entry<T: Copy>(list: &mut Vec<T>, index: u32, empty: T) -> &mut T {
    let index = index as usize;
    if index >= list.len() {
        std::hint::cold_path();
        list.resize((index + 1).next_power_of_two(), empty);
    }
    &mut list[index]
}

impl ImageUse {
    /// A command needs the subresources in `layout`, which is not `UNDEFINED`.
    #[inline]
    pub fn expect(
        &mut self,
        selection: &Selection,
        layout: ImageLayout,
        rule: &'static str,
    ) -> Result<()> {
        let image = &self.image.owned;
        self.layouts.update(selection, |known, mip, layer| {
            if known.last == ImageLayout::UNDEFINED {
                return Ok(LayoutUse { first: layout, last: layout });
            }
            ensure!(
                known.last == layout,
                rule,
                "mip level {mip} of layer {layer} of {image} must be in {layout:?}, but earlier commands leave it in {:?}",
                known.last
            );
            Ok(known)
        })
    }

    /// A command puts the subresources into `layout`, which is not `UNDEFINED`.
    pub fn change(&mut self, selection: &Selection, layout: ImageLayout) -> Result<()> {
        self.changes_layout = true;
        self.layouts.update(selection, |known, _, _| Ok(LayoutUse { last: layout, ..known }))
    }
}
