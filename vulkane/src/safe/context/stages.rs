//! Which pipeline stages a queue has, and which accesses a stage makes.
//!
//! Registries before 1.3.253 have no such table, so it is written here.

use crate::raw;
use crate::safe::context::Context;
use crate::safe::types::{MESH_STAGE, RAY_STAGES, TASK_STAGE};
use crate::safe::{
    AccessFlags, AccessFlags2 as A, Feature, PipelineStage, PipelineStage2 as S, QueueFlags,
    Result, ShaderStage,
};

const TRANSFERS: S = S::COPY.union(S::BLIT).union(S::RESOLVE).union(S::CLEAR);
const VERTEX_INPUTS: S = S::INDEX_INPUT.union(S::VERTEX_ATTRIBUTE_INPUT);
const TESSELLATION: S = S::TESSELLATION_CONTROL_SHADER.union(S::TESSELLATION_EVALUATION_SHADER);
// Every registry has these two under the names of the first extension that had them.
const TASK: S = raw::VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_NV;
const MESH: S = raw::VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_NV;
const PRE_RASTERIZATION: S =
    S::VERTEX_SHADER.union(TESSELLATION).union(S::GEOMETRY_SHADER).union(TASK).union(MESH);
const SHADERS: S = PRE_RASTERIZATION
    .union(S::FRAGMENT_SHADER)
    .union(S::COMPUTE_SHADER)
    .union(S::RAY_TRACING_SHADER);
const BUILD: S = S::ACCELERATION_STRUCTURE_BUILD;
const TESTS: S = S::EARLY_FRAGMENT_TESTS.union(S::LATE_FRAGMENT_TESTS);
const GRAPHICS: S = S::DRAW_INDIRECT
    .union(VERTEX_INPUTS)
    .union(PRE_RASTERIZATION)
    .union(S::FRAGMENT_SHADER)
    .union(TESTS)
    .union(S::COLOR_ATTACHMENT_OUTPUT);

/// A stage that stands for several.
const GROUPS: [(S, S); 5] = [
    (S::ALL_COMMANDS, GRAPHICS.union(SHADERS).union(TRANSFERS).union(BUILD)),
    (S::ALL_GRAPHICS, GRAPHICS),
    (S::ALL_TRANSFER, TRANSFERS),
    (S::VERTEX_INPUT, VERTEX_INPUTS),
    (S::PRE_RASTERIZATION_SHADERS, PRE_RASTERIZATION),
];

const SHADER_READS: A = A::SHADER_SAMPLED_READ.union(A::SHADER_STORAGE_READ);

const WRITES: A = A::TRANSFER_WRITE
    .union(A::COLOR_ATTACHMENT_WRITE)
    .union(A::DEPTH_STENCIL_ATTACHMENT_WRITE)
    .union(A::SHADER_STORAGE_WRITE)
    .union(A::ACCELERATION_STRUCTURE_WRITE)
    .union(A::MEMORY_WRITE);

/// Accesses, and the stages that make them.
const ACCESSES: [(A, S); 12] = [
    (A::ACCELERATION_STRUCTURE_READ, S::RAY_TRACING_SHADER),
    (
        A::ACCELERATION_STRUCTURE_READ.union(A::ACCELERATION_STRUCTURE_WRITE).union(A::SHADER_READ),
        BUILD,
    ),
    (A::INDIRECT_COMMAND_READ, S::DRAW_INDIRECT),
    (A::INDEX_READ, S::INDEX_INPUT),
    (A::VERTEX_ATTRIBUTE_READ, S::VERTEX_ATTRIBUTE_INPUT),
    (
        A::UNIFORM_READ
            .union(A::SHADER_READ)
            .union(A::SHADER_WRITE)
            .union(SHADER_READS)
            .union(A::SHADER_STORAGE_WRITE),
        SHADERS,
    ),
    (A::INPUT_ATTACHMENT_READ, S::FRAGMENT_SHADER),
    (A::COLOR_ATTACHMENT_READ.union(A::COLOR_ATTACHMENT_WRITE), S::COLOR_ATTACHMENT_OUTPUT),
    (A::DEPTH_STENCIL_ATTACHMENT_READ.union(A::DEPTH_STENCIL_ATTACHMENT_WRITE), TESTS),
    (A::TRANSFER_READ, S::COPY.union(S::BLIT).union(S::RESOLVE)),
    (A::TRANSFER_WRITE, TRANSFERS),
    (A::HOST_READ.union(A::HOST_WRITE), S::HOST),
];

/// The stages that a barrier or a wait may name on a queue family.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stages {
    all: S,
    /// Those of them that may query rays.
    querying: S,
}

impl Stages {
    /// Every stage that runs a shader.
    pub const SHADERS: S = SHADERS;
    /// Those that use a depth and stencil attachment.
    pub const TESTS: S = TESTS;
    /// Releases of the specification differ on whether filling a buffer is a clear or a copy.
    pub const FILL: S = S::CLEAR.union(S::COPY);

    /// The pipeline stage that runs a shader.
    pub fn of_shader(stage: ShaderStage) -> S {
        let all = [
            (ShaderStage::VERTEX, S::VERTEX_SHADER),
            (ShaderStage::TESSELLATION_CONTROL, S::TESSELLATION_CONTROL_SHADER),
            (ShaderStage::TESSELLATION_EVALUATION, S::TESSELLATION_EVALUATION_SHADER),
            (ShaderStage::GEOMETRY, S::GEOMETRY_SHADER),
            (TASK_STAGE, TASK),
            (MESH_STAGE, MESH),
            (ShaderStage::FRAGMENT, S::FRAGMENT_SHADER),
            (ShaderStage::COMPUTE, S::COMPUTE_SHADER),
            (RAY_STAGES, S::RAY_TRACING_SHADER),
        ];
        all.into_iter()
            .find(|(shaders, _)| shaders.intersects(stage))
            .map_or(S::ALL_COMMANDS, |(_, runs)| runs)
    }

    pub fn of(context: &Context, queue: QueueFlags) -> Self {
        let mut stages = S::TOP_OF_PIPE | S::BOTTOM_OF_PIPE | S::HOST | S::ALL_COMMANDS;
        let graphics = GRAPHICS | S::ALL_GRAPHICS | S::VERTEX_INPUT | S::PRE_RASTERIZATION_SHADERS;
        for (flag, more) in [
            (QueueFlags::TRANSFER, S::ALL_TRANSFER | TRANSFERS),
            (
                QueueFlags::COMPUTE,
                S::COMPUTE_SHADER | S::DRAW_INDIRECT | S::RAY_TRACING_SHADER | BUILD,
            ),
            (QueueFlags::GRAPHICS, graphics),
        ] {
            if queue.contains(flag) {
                stages |= more;
            }
        }
        for (feature, its) in [
            (Feature::TESSELLATION_SHADER, TESSELLATION),
            (Feature::GEOMETRY_SHADER, S::GEOMETRY_SHADER),
            (Feature::RAY_TRACING_PIPELINE, S::RAY_TRACING_SHADER),
            (Feature::ACCELERATION_STRUCTURE, BUILD),
            #[cfg(vk_has = "VK_EXT_mesh_shader")]
            (Feature::TASK_SHADER, TASK),
            #[cfg(vk_has = "VK_EXT_mesh_shader")]
            (Feature::MESH_SHADER, MESH),
        ] {
            if !context.features.contains(feature) {
                stages &= !its;
            }
        }
        if cfg!(not(vk_has = "VK_EXT_mesh_shader")) {
            stages &= !(TASK | MESH);
        }
        let can_query = context.features.contains(Feature::RAY_QUERY);
        Self { all: stages, querying: if can_query { stages & SHADERS } else { S::empty() } }
    }

    /// The queue has the stages, and they make the accesses. `side` names them in an error.
    pub fn check(self, side: &str, stages: S, access: A) -> Result<()> {
        let missing = stages & !self.all;
        ensure!(
            missing.is_empty(),
            "",
            "the {side} stages have {missing:?}, which needs another queue family, or a feature such as \
             geometryShader or tessellationShader, or is a stage of an extension that the safe layer lacks"
        );
        let expanded = GROUPS
            .iter()
            .filter(|group| stages.contains(group.0))
            .fold(stages, |all, group| all | group.1);
        let stray =
            access & !(self.made_by(expanded & self.all) | A::MEMORY_READ | A::MEMORY_WRITE);
        ensure!(
            stray.is_empty(),
            "",
            "the {side} access has {stray:?}, which none of the stages {stages:?} makes on this queue"
        );
        Ok(())
    }

    /// None of the stages stands for several.
    #[inline]
    fn made_by(self, stages: S) -> A {
        let queries = if stages.intersects(self.querying) {
            A::ACCELERATION_STRUCTURE_READ
        } else {
            A::empty()
        };
        ACCESSES
            .iter()
            .filter(|(_, makers)| makers.intersects(stages))
            .fold(queries, |all, &(made, _)| all | made)
    }

    /// Every access that stages of tracked commands can make.
    #[inline]
    pub fn accesses_of(self, stages: S) -> A {
        if stages.contains(S::ALL_COMMANDS) {
            return A::MEMORY_READ | A::MEMORY_WRITE;
        }
        // The finer accesses of shaders cover the general ones, which only a build needs.
        let general = if stages.intersects(BUILD) {
            A::SHADER_WRITE
        } else {
            A::SHADER_READ | A::SHADER_WRITE
        };
        self.made_by(stages) & !(general | A::HOST_WRITE)
    }

    /// Those of the [`accesses_of`](Self::accesses_of) them that write.
    #[inline]
    pub fn writes_of(self, stages: S) -> A {
        if stages.is_empty() { A::empty() } else { self.accesses_of(stages) & WRITES }
    }

    /// The stages of Vulkan 1.0 that cover these checked ones. `none` stands for no stage.
    pub fn to_sync1(self, stages: S, none: PipelineStage) -> PipelineStage {
        let mut covering = stages;
        for (finer, coarser) in [
            (TRANSFERS, S::ALL_TRANSFER),
            (VERTEX_INPUTS, S::VERTEX_INPUT),
            (S::PRE_RASTERIZATION_SHADERS, PRE_RASTERIZATION & self.all),
        ] {
            if stages.intersects(finer) {
                covering |= coarser;
            }
        }
        // The bits that both have are the lower 32.
        Some(PipelineStage(covering.0 as u32)).filter(|stages| !stages.is_empty()).unwrap_or(none)
    }
}

/// The accesses of Vulkan 1.0 that cover these checked ones.
pub(crate) fn to_sync1_access(access: A) -> AccessFlags {
    let mut covering = access;
    for (finer, coarser) in
        [(SHADER_READS, A::SHADER_READ), (A::SHADER_STORAGE_WRITE, A::SHADER_WRITE)]
    {
        if access.intersects(finer) {
            covering |= coarser;
        }
    }
    AccessFlags(covering.0 as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finer_stages_and_accesses_become_those_that_cover_them() {
        let (supported, none) = (
            Stages { all: GRAPHICS & !(TESSELLATION | TASK | MESH), querying: S::empty() },
            PipelineStage::TOP_OF_PIPE,
        );
        for (finer, coarser) in [
            (
                S::COPY | S::FRAGMENT_SHADER,
                PipelineStage::TRANSFER | PipelineStage::FRAGMENT_SHADER,
            ),
            (S::INDEX_INPUT, PipelineStage::VERTEX_INPUT),
            (
                S::PRE_RASTERIZATION_SHADERS,
                PipelineStage::VERTEX_SHADER | PipelineStage::GEOMETRY_SHADER,
            ),
            (S::empty(), none),
        ] {
            assert_eq!(supported.to_sync1(finer, none), coarser);
        }
        let both = AccessFlags::SHADER_READ | AccessFlags::SHADER_WRITE;
        assert_eq!(to_sync1_access(A::SHADER_SAMPLED_READ | A::SHADER_STORAGE_WRITE), both);
    }
}
