//! What a command does to a resource.

use std::ops::Range;

use crate::safe::PipelineStage2 as Stages;

/// Counts the commands of a command buffer, or the submissions of a queue, from 1. 0 is never.
pub(crate) type Time = u64;

/// All of any resource. A range that reaches the end of an image ends here too.
pub(crate) const WHOLE: Range<u64> = 0..u64::MAX;

/// Who places the barriers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[repr(u32)]
pub(crate) enum Mode {
    /// The user does. All commands share one scope, which only the end of a primary command buffer flushes.
    #[default]
    Explicit,
    /// The library does, each time that a scope is flushed.
    Automatic,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum AccessKind {
    Read,
    /// It may read as well.
    Write,
    /// A change of layout, which is a write that the stages of the access have waited for.
    Transition,
}

/// A barrier covers every kind of access that its stages make, so an access names only stages. It has no
/// padding, which would make each copy of it stall.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Access {
    pub stages: Stages,
    pub kind: AccessKind,
    /// That of the command buffer that makes it.
    mode: Mode,
}

impl Access {
    /// For what the library cannot see into.
    pub const ANY: Self = Self::write(Stages::ALL_COMMANDS);

    pub const fn new(stages: Stages, kind: AccessKind) -> Self {
        Self { stages, kind, mode: Mode::Automatic }
    }

    pub const fn read(stages: Stages) -> Self {
        Self::new(stages, AccessKind::Read)
    }

    pub const fn write(stages: Stages) -> Self {
        Self::new(stages, AccessKind::Write)
    }

    /// An explicit recording may hold raw commands, so its accesses count at every stage.
    pub(super) fn made_explicit(self) -> Self {
        Self { stages: Stages::ALL_COMMANDS, mode: Mode::Explicit, ..self }
    }

    #[inline(always)]
    pub fn is_explicit(self) -> bool {
        self.mode == Mode::Explicit
    }

    #[inline(always)]
    pub fn is_read(self) -> bool {
        self.kind == AccessKind::Read
    }
}

/// Some bytes of a buffer. They are not empty.
#[derive(Debug, Clone)]
pub(crate) struct BufferRange {
    pub index: u32,
    pub is_mappable: bool,
    /// Of the whole buffer.
    pub buffer_size: u64,
    pub bytes: Range<u64>,
}

impl BufferRange {
    #[inline(always)]
    pub fn is_whole(&self) -> bool {
        self.bytes.end - self.bytes.start == self.buffer_size
    }

    /// The bytes as histories keep them.
    #[inline(always)]
    pub(super) fn range(&self) -> Range<u64> {
        if self.is_whole() { WHOLE } else { self.bytes.clone() }
    }
}

/// The stages `dst` of later commands wait for the stages `src` of earlier ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Dependency {
    pub src: Stages,
    pub dst: Stages,
}

impl Dependency {
    /// Makes `dst` wait for `src`, unless that is empty.
    #[inline(always)]
    pub(super) fn add(&mut self, src: Stages, dst: Stages) {
        if !src.is_empty() {
            *self = Self { src: self.src | src, dst: self.dst | dst };
        }
    }
}

/// With every stage of the device if it has `ALL_COMMANDS`.
#[inline(always)]
pub(super) fn expanded(stages: Stages) -> Stages {
    if stages.contains(Stages::ALL_COMMANDS) { stages | Stages(!Stages::HOST.0) } else { stages }
}

/// The number of each bit that is set, lowest first.
#[inline(always)]
pub(super) fn bit_numbers(stages: Stages) -> impl Iterator<Item = u32> {
    super::index::Word { number: 0, bits: stages.0 }.indices()
}
