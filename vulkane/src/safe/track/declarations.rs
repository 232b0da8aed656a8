//! Buffers that the user has declared as accessed through their device addresses.
//!
//! Every command that can use addresses accesses all that is declared. Doing that range by range would
//! cost each command a time that grows with the declarations. So a range is checked only when it is new,
//! or something else has accessed it since. And it enters the history only when something could ask.

use std::ops::Range;

use super::index::IndexTable;
use super::scope::{ScopeAccess, TableAccess, UsageScope};
use super::{Access, AccessKind, BufferRange, Dependency, History, Part, RangeMap, Time, WHOLE};
use crate::safe::PipelineStage2 as Stages;

/// For how long a declaration holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Encoder,
    Pass,
    Command,
}

#[derive(Debug, Default)]
pub(super) struct Declarations {
    /// For each extent.
    layers: [Layer; 3],
    /// Whether any layer may have a range.
    has_any: bool,
    /// The last command that could use addresses.
    last: LastUse,
}

#[derive(Debug, Clone, Copy, Default)]
struct LastUse {
    stages: Stages,
    time: Time,
}

#[derive(Debug, Default)]
struct Layer {
    ranges: IndexTable<RangeMap<Option<Declared>>>,
    /// What the next command that can use addresses must check.
    unchecked: Vec<Unchecked>,
    /// When it first had a range that is written.
    writes_since: Option<Time>,
    writes_mappable: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Declared {
    kind: AccessKind,
    /// The time of the first command that it can hold for.
    since: Time,
}

#[derive(Debug)]
struct Unchecked {
    index: u32,
    range: Range<u64>,
    kind: AccessKind,
}

impl Layer {
    /// Another access is about to be checked. Gives the history what that could conflict with, and has the
    /// next command that uses addresses check those ranges again.
    fn touch(
        &mut self,
        history: &mut History,
        last: LastUse,
        index: u32,
        range: &Range<u64>,
        kind: AccessKind,
    ) {
        let Some(ranges) = self.ranges.get(index) else { return };
        for (run, declared) in ranges.runs(range.clone()) {
            let Some(declared) =
                declared.filter(|declared| [declared.kind, kind] != [AccessKind::Read; 2])
            else {
                continue;
            };
            if declared.since <= last.time {
                history.add(index, run.clone(), Access::new(last.stages, declared.kind), last.time);
            }
            self.unchecked.push(Unchecked { index, range: run, kind: declared.kind });
        }
    }

    /// Gives the history all its ranges, and has them all checked again.
    fn touch_all(&mut self, history: &mut History, last: LastUse) {
        self.unchecked.clear();
        let indices: Vec<u32> = self.ranges.iter().map(|(index, _)| index).collect();
        indices
            .into_iter()
            .for_each(|index| self.touch(history, last, index, &WHOLE, AccessKind::Write));
    }
}

impl Declarations {
    #[inline(always)]
    pub fn has_any(&self) -> bool {
        self.has_any
    }

    fn touch(&mut self, history: &mut History, index: u32, range: &Range<u64>, kind: AccessKind) {
        self.layers
            .iter_mut()
            .for_each(|layer| layer.touch(history, self.last, index, range, kind));
    }

    /// It holds for the command of the time `now`, and for later ones.
    pub fn declare(
        &mut self,
        history: &mut History,
        buffer: &BufferRange,
        kind: AccessKind,
        extent: Extent,
        now: Time,
    ) {
        let (index, range) = (buffer.index, buffer.range());
        self.touch(history, index, &range, kind);
        let layer = &mut self.layers[extent as usize];
        layer.ranges.get_or_insert_with(index, RangeMap::default).update(range.clone(), |old| {
            let is_enough = |old: &Declared| old.kind == kind || old.kind == AccessKind::Write;
            old.filter(is_enough).or(Some(Declared { kind, since: now }))
        });
        layer.unchecked.push(Unchecked { index, range, kind });
        if kind == AccessKind::Write {
            layer.writes_since.get_or_insert(now);
            layer.writes_mappable |= buffer.is_mappable;
        }
        self.has_any = true;
    }

    /// Adds to the scope of the command of the time `now` what that must check. Returns what else it must wait
    /// for, and the stages with which it may write to buffers that the host can map.
    pub fn apply(
        &mut self,
        history: &mut History,
        scope: &mut UsageScope,
        now: Time,
    ) -> (Dependency, Stages) {
        let (stages, last) = (scope.address_stages, self.last);
        if !stages.is_empty() && stages != last.stages {
            self.layers.iter_mut().for_each(|layer| layer.touch_all(history, last));
        }
        let due = self.layers.each_ref().map(|layer| layer.unchecked.len());
        for ScopeAccess { index, range, access, .. } in &scope.accesses {
            self.touch(history, *index, range, access.kind);
        }
        for layer in self.layers.iter_mut().filter(|_| scope.has_draw_reads()) {
            let declared = layer.ranges.keys().clone();
            scope.for_each_draw_read(
                &|number| declared.word(number),
                &mut |index, range, access| {
                    layer.touch(history, last, index, range, access.kind);
                },
            );
        }
        for TableAccess { table, access, .. } in
            scope.tables.iter().filter(|one| one.part == Part::Buffers)
        {
            let layers = self.layers.iter_mut();
            for layer in layers.filter(|layer| !access.is_read() || layer.writes_since.is_some()) {
                for index in table.among(Part::Buffers, layer.ranges.keys()) {
                    for run in table.all_runs(Part::Buffers, index) {
                        layer.touch(history, last, index, &run, access.kind);
                    }
                }
            }
        }
        let (mut dependency, mut host_writes) = Default::default();
        if stages.is_empty() {
            return (dependency, host_writes);
        }
        for (layer, due) in self.layers.iter_mut().zip(due) {
            for Unchecked { index, range, kind } in layer.unchecked.drain(..due) {
                scope.add(index, range, Access::new(stages, kind));
            }
            let has_written = layer.writes_since.is_some_and(|since| since <= last.time);
            if has_written && history.barriers.unordered_since(last.stages, stages) <= last.time {
                Dependency::add(&mut dependency, last.stages, stages);
            }
            if layer.writes_mappable {
                host_writes = stages;
            }
        }
        self.last = LastUse { stages, time: now };
        (dependency, host_writes)
    }

    /// Forgets the declarations of an extent, whose accesses stay in the history.
    #[inline]
    pub fn end(&mut self, history: &mut History, extent: Extent) {
        if self.has_any && !self.layers[extent as usize].ranges.is_empty() {
            self.end_layer(history, extent);
        }
    }

    fn end_layer(&mut self, history: &mut History, extent: Extent) {
        let mut layer = std::mem::take(&mut self.layers[extent as usize]);
        layer.touch_all(history, self.last);
        for Unchecked { index, range, kind } in &layer.unchecked {
            self.touch(history, *index, range, *kind);
        }
        layer.clear();
        self.layers[extent as usize] = layer;
    }

    #[inline]
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.has_any) {
            self.layers.iter_mut().for_each(Layer::clear);
            self.last = LastUse::default();
        }
    }
}

impl Layer {
    fn clear(&mut self) {
        self.ranges.clear();
        self.unchecked.clear();
        (self.writes_since, self.writes_mappable) = (None, false);
    }
}
