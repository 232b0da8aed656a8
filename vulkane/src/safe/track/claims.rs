//! Why the GPU may not use a resource now: it is mapped, released to another device, or was moved.

use std::ops::Range;

use super::index::{IndexSet, IndexTable};
use super::{AccessKind, RangeMap};
use crate::safe::ResourceId;

/// The mappings that have some bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Holders {
    readers: usize,
    has_writer: bool,
}

impl Holders {
    /// Whether they keep out an access of this kind.
    pub fn excludes(self, kind: AccessKind) -> bool {
        self.has_writer || (self.readers > 0 && kind != AccessKind::Read)
    }

    /// With one more mapping of this kind, or one fewer.
    pub fn changed(self, kind: AccessKind, is_added: bool) -> Self {
        match kind {
            AccessKind::Read if is_added => Self { readers: self.readers + 1, ..self },
            AccessKind::Read => Self { readers: self.readers.saturating_sub(1), ..self },
            _ => Self { has_writer: is_added, ..self },
        }
    }
}

/// Which device has a shared resource.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Whereabouts {
    #[default]
    Here,
    /// Its release or its acquisition is being submitted.
    Changing,
    Released,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Mapped,
    Released,
    /// Defragmentation has made a copy that takes its place.
    Moved,
}

#[derive(Debug)]
struct Claim {
    id: ResourceId,
    mapped: RangeMap<Holders>,
    whereabouts: Whereabouts,
    is_moved: bool,
}

/// A claim can outlive its resource, so that dropping one never waits for a submission. It is void then, and
/// goes when a later resource with the same index meets it.
#[derive(Debug, Default)]
pub(crate) struct Claims {
    claims: IndexTable<Claim>,
    /// That of the last claim which ended, for its capacity.
    spare: RangeMap<Holders>,
}

impl Claims {
    pub fn is_empty(&self) -> bool {
        self.claims.is_empty()
    }

    pub(super) fn indices(&self) -> &IndexSet {
        self.claims.keys()
    }

    fn change(&mut self, id: ResourceId, change: impl FnOnce(&mut Claim)) {
        let new = |mapped| Claim { id, mapped, whereabouts: Whereabouts::Here, is_moved: false };
        let claim =
            self.claims.get_or_insert_with(id.index(), || new(std::mem::take(&mut self.spare)));
        if claim.id.epoch() > id.epoch() {
            return;
        } else if claim.id != id {
            *claim = new(RangeMap::default());
        }
        change(claim);
        if claim.whereabouts == Whereabouts::Here
            && !claim.is_moved
            && claim.mapped.uniform() == Some(Holders::default())
        {
            self.spare = self.claims.remove(id.index()).expect("it was just changed").mapped;
        }
    }

    /// Adds a mapping of some bytes, or ends one that was added.
    pub fn set_mapped(
        &mut self,
        id: ResourceId,
        bytes: Range<u64>,
        kind: AccessKind,
        is_mapped: bool,
    ) {
        if is_mapped || self.get(id).is_some() {
            self.change(id, |claim| {
                claim.mapped.update(bytes, |holders| holders.changed(kind, is_mapped))
            });
        }
    }

    pub fn set_whereabouts(&mut self, id: ResourceId, whereabouts: Whereabouts) {
        self.change(id, |claim| claim.whereabouts = whereabouts);
    }

    pub fn set_moved(&mut self, id: ResourceId, is_moved: bool) {
        self.change(id, |claim| claim.is_moved = is_moved);
    }

    fn get(&self, id: ResourceId) -> Option<&Claim> {
        self.claims.get(id.index()).filter(|claim| claim.id == id)
    }

    pub fn whereabouts(&self, id: ResourceId) -> Whereabouts {
        self.get(id).map(|claim| claim.whereabouts).unwrap_or_default()
    }

    /// What keeps the GPU from an access to some of a resource. The obstacle `exempt` does not count.
    pub fn obstacle(
        &self,
        id: ResourceId,
        range: &Range<u64>,
        kind: AccessKind,
        exempt: Option<Obstacle>,
    ) -> Option<Obstacle> {
        let claim = self.get(id)?;
        let all = [
            (Obstacle::Released, claim.whereabouts != Whereabouts::Here),
            (
                Obstacle::Mapped,
                claim.mapped.runs(range.clone()).any(|(_, holders)| holders.excludes(kind)),
            ),
            (Obstacle::Moved, claim.is_moved),
        ];
        all.into_iter()
            .find(|&(obstacle, holds)| holds && Some(obstacle) != exempt)
            .map(|(obstacle, _)| obstacle)
    }

    /// The resource that has, or once had, a claim under this index.
    pub(super) fn id(&self, index: u32) -> ResourceId {
        self.claims.get(index).expect("the index is one of a claim").id
    }

    /// The bytes of a claim that the host has, each with how. Those of a released resource are all.
    pub(super) fn taken(&self, index: u32) -> Vec<(Range<u64>, AccessKind)> {
        let claim = self.claims.get(index).expect("the index is one of a claim");
        if claim.whereabouts != Whereabouts::Here {
            return vec![(super::WHOLE, AccessKind::Write)];
        }
        let runs =
            claim.mapped.runs(super::WHOLE).filter(|(_, holders)| *holders != Holders::default());
        runs.map(|(run, holders)| {
            (run, if holders.has_writer { AccessKind::Write } else { AccessKind::Read })
        })
        .collect()
    }

    pub(super) fn forget(&mut self, index: u32) {
        self.claims.remove(index);
    }
}
