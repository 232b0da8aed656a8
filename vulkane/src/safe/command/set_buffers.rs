//! What dispatches do to the buffers of a set, as positions in the plan.
//!
//! The way from a set to the course of one of its buffers is a chain of seven loads. An encoder takes
//! it when it first meets the set, and after that reads a flat list.

use std::ops::Range;

use super::bind::Bound;
use super::tracker::{Stamp, Tracker, entry};
use super::{CommandBufferRecording, Plan};
use crate::safe::binding::{SetInner, SetKind, SetNeeds};
use crate::safe::context::{Indices, Uses};
use crate::safe::{ResourceId, Result};

/// The tracker holds each set, so its index and its descriptors stay as they are until this is cleared.
#[derive(Default)]
pub(super) struct SetBuffers {
    /// By a set's index: the needs that it was last listed for, and its part of `buffers`.
    lists: Vec<(Stamp, [usize; 2])>,
    sets: Vec<ResourceId>,
    /// Each with its position in the plan. No part has one twice.
    buffers: Vec<(usize, Uses)>,
    /// The positions in the part that is being listed.
    listed: Indices,
}

impl SetBuffers {
    /// What shaders with these needs do to the set. `None` if they use more than its buffers, or if
    /// its descriptors can change.
    #[inline(always)]
    fn of(
        &mut self,
        plan: &mut Plan,
        needs: &SetNeeds,
        set: &SetInner,
    ) -> Option<&[(usize, Uses)]> {
        let list = match self.lists.get(set.owned.id.index() as usize) {
            Some(&(stamp, [start, end])) if stamp == Stamp::of(needs, 0) => start..end,
            _ if needs.has_images || set.layout.0.kind != SetKind::Written => return None,
            _ => self.list(plan, needs, set),
        };
        Some(&self.buffers[list])
    }

    #[inline(never)]
    fn list(&mut self, plan: &mut Plan, needs: &SetNeeds, set: &SetInner) -> Range<usize> {
        let start = self.buffers.len();
        for slot in needs.slots.iter().filter(|slot| !slot.uses.is_empty()) {
            for written in &set.descriptors[slot.positions.clone()] {
                let Some((buffer, _)) = written.as_ref().and_then(|one| one.bytes()) else {
                    continue;
                };
                let position =
                    plan.add_buffer(buffer.owned.id.index(), buffer.backing.is_mappable());
                if self.listed.contains(position as u32) {
                    let same = self.buffers[start..].iter_mut().filter(|one| one.0 == position);
                    same.for_each(|one| one.1 |= slot.uses);
                } else {
                    self.listed.insert(position as u32);
                    self.buffers.push((position, slot.uses));
                }
            }
        }
        self.listed.clear();
        let list = (Stamp::of(needs, 0), [start, self.buffers.len()]);
        *entry(&mut self.lists, set.owned.id.index(), Default::default()) = list;
        self.sets.push(set.owned.id);
        start..self.buffers.len()
    }

    pub fn clear(&mut self) {
        self.sets.drain(..).for_each(|id| self.lists[id.index() as usize] = Default::default());
        self.buffers.clear();
    }
}

impl CommandBufferRecording<'_> {
    /// Records the barriers that the wants so far and the bound pipeline's sets need. A set that is
    /// missing is left for the dispatch to refuse.
    #[inline(always)]
    pub(crate) fn grant_bound_sets(&mut self) -> Result<()> {
        let Bound { needs, definitions, sets, .. } = &self.bound;
        let Tracker { set_buffers, plan, wants, .. } = &mut *self.tracker;
        // With one list there is nothing to merge.
        if let ([needs], [definitions, ..], (link, Some(set))) = (needs, definitions, &sets.0[0])
            && *link == definitions.1
            && wants.is_empty()
            && let Some(list) = set_buffers.of(plan, needs, set)
        {
            let memory = plan.advance_list(list);
            return self.wait_for(memory);
        }
        self.grant_merged_sets()
    }

    #[inline(never)]
    fn grant_merged_sets(&mut self) -> Result<()> {
        let Bound { needs, definitions, sets, .. } = &self.bound;
        let Tracker { set_buffers, plan, wants, .. } = &mut *self.tracker;
        for ((needs, definitions), (link, set)) in needs.iter().zip(*definitions).zip(&sets.0) {
            let Some(set) = set.filter(|_| *link == definitions.1) else { continue };
            match set_buffers.of(plan, needs, set) {
                Some(list) => list.iter().for_each(|&(at, uses)| plan.want_buffer(at, uses)),
                None => wants.set(needs, set)?,
            }
        }
        self.grant_wants()
    }
}
