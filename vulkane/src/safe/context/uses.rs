//! The ways in which the GPU uses a resource, and which of them must wait for which.

use std::ops::{BitOr, BitOrAssign};

use super::stages::{MESH, TASK};
use crate::safe::types::{MESH_STAGE, RAY_STAGES, TASK_STAGE};
use crate::safe::{AccessFlags2 as A, PipelineStage2 as S, ShaderStage};

/// A set of pairs of a stage and an access.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Uses(u64);

const TESTS: S = S::EARLY_FRAGMENT_TESTS.union(S::LATE_FRAGMENT_TESTS);
const SHADERS: [(ShaderStage, S); 8] = [
    (ShaderStage::VERTEX, S::VERTEX_SHADER),
    // No pipeline has one of these without the other, and the bits are few.
    (
        ShaderStage::TESSELLATION_CONTROL.union(ShaderStage::TESSELLATION_EVALUATION),
        S::TESSELLATION_CONTROL_SHADER.union(S::TESSELLATION_EVALUATION_SHADER),
    ),
    (TASK_STAGE, TASK),
    (MESH_STAGE, MESH),
    (RAY_STAGES, S::RAY_TRACING_SHADER),
    (ShaderStage::GEOMETRY, S::GEOMETRY_SHADER),
    (ShaderStage::FRAGMENT, S::FRAGMENT_SHADER),
    (ShaderStage::COMPUTE, S::COMPUTE_SHADER),
];
/// In the order of [`ShaderUse`].
const SHADER_ACCESSES: [A; 5] = [
    A::UNIFORM_READ,
    A::SHADER_SAMPLED_READ,
    A::SHADER_STORAGE_READ,
    A::SHADER_STORAGE_READ.union(A::SHADER_STORAGE_WRITE),
    A::ACCELERATION_STRUCTURE_READ,
];
const WRITING: A = A::TRANSFER_WRITE
    .union(A::COLOR_ATTACHMENT_WRITE)
    .union(A::DEPTH_STENCIL_ATTACHMENT_WRITE)
    .union(A::SHADER_STORAGE_WRITE)
    .union(A::ACCELERATION_STRUCTURE_WRITE)
    .union(A::MEMORY_WRITE);

#[derive(Debug, Clone, Copy)]
pub(crate) enum ShaderUse {
    Uniform,
    Sampled,
    ReadOnlyStorage,
    Storage,
    Traced,
}

/// Each has a bit, in this order. Those of the shaders follow.
macro_rules! uses {
    ($($name:ident: $stage:expr, $access:expr;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "the constants' names")]
        enum Bit { $($name),* }

        const FIXED: &[(S, A)] = &[$(($stage, $access)),*];

        impl Uses {
            $(pub const $name: Self = Self(1 << Bit::$name as u32);)*
        }
    };
}

uses! {
    INDIRECT: S::DRAW_INDIRECT, A::INDIRECT_COMMAND_READ;
    INDEX: S::INDEX_INPUT, A::INDEX_READ;
    VERTEX: S::VERTEX_ATTRIBUTE_INPUT, A::VERTEX_ATTRIBUTE_READ;
    COPY_READ: S::COPY, A::TRANSFER_READ;
    COPY_WRITE: S::COPY, A::TRANSFER_WRITE;
    BLIT_READ: S::BLIT, A::TRANSFER_READ;
    BLIT_WRITE: S::BLIT, A::TRANSFER_WRITE;
    RESOLVE_READ: S::RESOLVE, A::TRANSFER_READ;
    RESOLVE_WRITE: S::RESOLVE, A::TRANSFER_WRITE;
    CLEAR: S::CLEAR, A::TRANSFER_WRITE;
    // Releases of the specification differ on whether filling a buffer is a clear or a copy.
    FILL: S::CLEAR.union(S::COPY), A::TRANSFER_WRITE;
    COLOR: S::COLOR_ATTACHMENT_OUTPUT, A::COLOR_ATTACHMENT_READ.union(A::COLOR_ATTACHMENT_WRITE);
    DEPTH_READ: TESTS, A::DEPTH_STENCIL_ATTACHMENT_READ;
    DEPTH: TESTS, A::DEPTH_STENCIL_ATTACHMENT_READ.union(A::DEPTH_STENCIL_ATTACHMENT_WRITE);
    // A render pass stores even a read-only depth, and that counts as a write.
    DEPTH_STORED: TESTS, A::DEPTH_STENCIL_ATTACHMENT_READ.union(A::DEPTH_STENCIL_ATTACHMENT_WRITE);
    BUILD_INPUT: S::ACCELERATION_STRUCTURE_BUILD, A::SHADER_READ;
    BUILD_READ: S::ACCELERATION_STRUCTURE_BUILD, A::ACCELERATION_STRUCTURE_READ;
    BUILD_WRITE: S::ACCELERATION_STRUCTURE_BUILD, A::ACCELERATION_STRUCTURE_READ.union(A::ACCELERATION_STRUCTURE_WRITE);
    HOST: S::HOST, A::HOST_READ;
    PRESENT: S::ALL_COMMANDS, A::empty();
    ANY: S::ALL_COMMANDS, A::MEMORY_READ.union(A::MEMORY_WRITE);
}

const fn pair(bit: usize) -> (S, A) {
    match bit.checked_sub(FIXED.len()) {
        None => FIXED[bit],
        Some(at) => {
            (SHADERS[at / SHADER_ACCESSES.len()].1, SHADER_ACCESSES[at % SHADER_ACCESSES.len()])
        }
    }
}

impl Uses {
    pub const NONE: Self = Self(0);
    const WRITES: u64 = {
        let (mut writes, mut bit) = (0, 0);
        while bit < FIXED.len() + SHADERS.len() * SHADER_ACCESSES.len() {
            writes |= ((pair(bit).1.0 & WRITING.0 != 0) as u64) << bit;
            bit += 1;
        }
        writes
    };

    pub fn shader(stage: ShaderStage, how: ShaderUse) -> Self {
        let at = SHADERS.iter().position(|one| one.0.intersects(stage));
        at.map_or(Self::ANY, |at| {
            Self(1 << (FIXED.len() + at * SHADER_ACCESSES.len() + how as usize))
        })
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Those that write. They may read too.
    #[inline]
    pub fn writes(self) -> Self {
        Self(self.0 & Self::WRITES)
    }

    #[inline]
    pub fn reads(self) -> Self {
        Self(self.0 & !Self::WRITES)
    }

    /// Of a single use. It is below 64.
    #[inline(always)]
    pub fn number(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// The single uses that it has.
    #[inline]
    pub fn each(self) -> impl Iterator<Item = Self> {
        super::indices_of((0, self.0)).map(|number| Self(1 << number))
    }

    pub fn stages_and_access(self) -> (S, A) {
        let pairs = self.each().map(|one| pair(one.number()));
        pairs.fold((S::empty(), A::empty()), |all, one| (all.0 | one.0, all.1 | one.1))
    }
}

impl BitOr for Uses {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Uses {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Later uses that wait for earlier ones. With no earlier one, only a layout change needs it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Dependency {
    pub earlier: Uses,
    pub later: Uses,
}

impl Dependency {
    /// Only what was written needs to be made available.
    pub fn sides(self) -> [(S, A); 2] {
        let (stages, access) = self.earlier.stages_and_access();
        [(stages, access & WRITING), self.later.stages_and_access()]
    }

    #[inline]
    pub fn add(&mut self, other: Self) {
        if !other.earlier.is_empty() {
            self.earlier |= other.earlier;
            self.later |= other.later;
        }
    }
}

/// What a resource's next use may have to wait for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Hazards {
    /// The last write. A layout change is one, and stands here as the uses that waited for it.
    pub written: Uses,
    /// The reads that have waited for that.
    pub visible: Uses,
    /// All reads since.
    pub read: Uses,
}

impl Hazards {
    /// What is left by uses that have waited for all before them.
    #[inline]
    pub fn after(uses: Uses, changes_layout: bool) -> Self {
        let is_read_only = uses.writes().is_empty();
        Self {
            written: if changes_layout { uses } else { uses.writes() },
            visible: if is_read_only { uses } else { Uses::NONE },
            read: uses.reads(),
        }
    }

    /// What `uses` must wait for. `is_change` says that they write, or that the layout changes.
    #[inline]
    pub fn dependency(&self, uses: Uses, is_change: bool) -> Dependency {
        let unseen = Uses(uses.0 & !self.visible.0);
        match (is_change, self.visible.is_empty()) {
            (true, true) => Dependency { earlier: self.written | self.read, later: uses },
            // The reads have waited for the write, so waiting for them is enough.
            (true, false) => Dependency { earlier: self.read, later: uses },
            (false, _) if unseen.is_empty() => Dependency::default(),
            (false, _) => Dependency { earlier: self.written, later: unseen },
        }
    }

    /// Notes the next uses, and returns what they must wait for.
    #[inline]
    pub fn advance(&mut self, uses: Uses, changes_layout: bool) -> Dependency {
        let is_change = changes_layout || !uses.writes().is_empty();
        let dependency = self.dependency(uses, is_change);
        if is_change {
            *self = Self::after(uses, changes_layout);
        } else {
            self.visible |= uses;
            self.read |= uses;
        }
        dependency
    }

    /// Adds uses that may have come before or after, and that have waited for none of these.
    #[inline]
    pub fn add_beside(&mut self, other: Self) {
        self.read |= other.read;
        if !other.written.is_empty() {
            (self.written, self.visible) = (self.written | other.written, Uses::NONE);
        }
    }

    /// Adds what came before, unless a write here has waited for all of that.
    #[inline]
    pub fn add_older(&mut self, older: Self) {
        if self.written.is_empty() {
            self.written = older.written;
            self.visible |= older.visible;
            self.read |= older.read;
        }
    }
}
