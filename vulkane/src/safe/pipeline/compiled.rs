//! What a recording needs to know of a pipeline.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::entry::Stage;
use super::vertex::VertexNeeds;
use super::{Rect, TargetKey};
use crate::raw::{VkPipeline, VkPipelineLayout};
use crate::safe::binding::SetNeeds;
use crate::safe::context::{Compatibility, Context, Owned, Stages};
use crate::safe::{
    DescriptorSetLayout, DynamicState, PipelineLayout, PipelineStage2, Result, ShaderStage,
};

pub(crate) struct Compiled {
    pub owned: Owned<VkPipeline>,
    pub interface: Interface,
    /// For a graphics pipeline.
    pub raster: Option<Raster>,
}

/// How its shaders get their resources.
pub(crate) struct Interface {
    pub layout: PipelineLayout,
    /// Those of the layout, at hand: its handle, and the stages and the size of its push constants.
    pub raw_layout: VkPipelineLayout,
    pub push_range: (ShaderStage, u32),
    pub sets: Vec<SetNeeds>,
    /// A bit for the number of each set that a shader uses.
    pub used_sets: u32,
    /// An image of one set is sampled with a sampler of another.
    pub has_foreign_samplers: bool,
    /// The stages whose shaders can use device addresses.
    pub address_stages: PipelineStage2,
    /// The words of push constants that the shaders read.
    pub pushed: u64,
}

pub(crate) struct Raster {
    pub target: TargetKey,
    /// Keeps the number by which the key names a render pass.
    pub _pass: Option<Compatibility>,
    pub vertices: Vec<VertexNeeds>,
    pub dynamic: DynamicStates,
    /// Unless it is dynamic.
    pub scissor: Option<Rect>,
    /// Whatever a dynamic `DEPTH_WRITE_ENABLE` says.
    pub writes_depth_or_stencil: bool,
    /// For a pipeline of a mesh shader.
    pub mesh: Option<MeshGrid>,
}

/// The most workgroups that a draw may start.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(vk_has = "VK_EXT_mesh_shader"), expect(dead_code, reason = "nothing draws meshes"))]
pub(crate) struct MeshGrid {
    pub counts: [u32; 3],
    pub total: u32,
}

/// The layout that a builder was given, or the sets of the one that it derives.
#[derive(Debug, Clone, Default)]
pub(super) struct LayoutChoice<'a> {
    pub whole: Option<&'a PipelineLayout>,
    pub sets: Vec<(u32, &'a DescriptorSetLayout)>,
}

/// The methods of a builder that has a `layout` and a `cache`.
macro_rules! common_setters {
    () => {
        /// Takes this layout.
        pub fn layout(mut self, layout: &'a $crate::safe::PipelineLayout) -> Self {
            self.layout.whole = Some(layout);
            self
        }

        /// Takes this layout for the set `index`, and derives the rest. It is for a set that a shader
        /// cannot describe: a bindless table, one that is pushed, or one with dynamic offsets.
        pub fn set_layout(
            mut self,
            index: u32,
            layout: &'a $crate::safe::DescriptorSetLayout,
        ) -> Self {
            self.layout.sets.push((index, layout));
            self
        }

        /// Looks in this cache, and adds to it.
        pub fn cache(self, cache: &'a $crate::safe::PipelineCache) -> Self {
            Self { cache: Some(cache), ..self }
        }
    };
}
pub(super) use common_setters;

impl Interface {
    /// Checks the entry points against the layout, or derives one.
    pub(super) fn new(
        context: &Arc<Context>,
        LayoutChoice { whole, sets }: &LayoutChoice<'_>,
        stages: &[Stage<'_>],
    ) -> Result<Self> {
        let entries = &stages.iter().map(|stage| &stage.entry).collect::<Vec<_>>();
        ensure!(whole.is_none() || sets.is_empty(), "", "both layout and set_layout are given");
        let layout =
            whole.cloned().map_or_else(|| PipelineLayout::derive(context, entries, sets), Ok)?;
        layout.0.owned.belongs_to(context)?;
        let sets = SetNeeds::of(&layout.0, entries)?;
        let ranges = entries.iter().flat_map(|entry| entry.push_members.clone());
        let addressing = stages.iter().filter(|stage| stage.can_use_addresses());
        Ok(Self {
            raw_layout: layout.raw(),
            push_range: (layout.0.push_stages, layout.0.push_size),
            used_sets: (0..)
                .zip(&sets)
                .fold(0, |all, (number, needs)| all | u32::from(!needs.slots.is_empty()) << number),
            has_foreign_samplers: sets.iter().any(|needs| needs.is_entangled),
            address_stages: addressing.fold(PipelineStage2::empty(), |all, stage| {
                all | Stages::of_shader(stage.entry.stage)
            }),
            pushed: ranges.fold(0, |all, bytes| all | words(bytes)),
            layout,
            sets,
        })
    }
}

/// A bit for each word that these bytes touch, of the first 64.
#[inline]
pub(crate) fn words(bytes: Range<u32>) -> u64 {
    !u64::MAX.unbounded_shl(bytes.end.div_ceil(4)) & u64::MAX.unbounded_shl(bytes.start / 4)
}

/// A set of those dynamic states that the safe layer has.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct DynamicStates(pub u64);

/// What a device needs to set a state by a command.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Provider {
    Core,
    ExtendedDynamicState,
}

impl DynamicStates {
    /// Each has the bit of its position, in any order.
    const ALL: [(DynamicState, Provider); 14] = [
        (DynamicState::VIEWPORT, Provider::Core),
        (DynamicState::SCISSOR, Provider::Core),
        (DynamicState::LINE_WIDTH, Provider::Core),
        (DynamicState::DEPTH_BIAS, Provider::Core),
        (DynamicState::BLEND_CONSTANTS, Provider::Core),
        (DynamicState::DEPTH_BOUNDS, Provider::Core),
        (DynamicState::STENCIL_COMPARE_MASK, Provider::Core),
        (DynamicState::STENCIL_WRITE_MASK, Provider::Core),
        (DynamicState::STENCIL_REFERENCE, Provider::Core),
        (DynamicState::CULL_MODE, Provider::ExtendedDynamicState),
        (DynamicState::FRONT_FACE, Provider::ExtendedDynamicState),
        (DynamicState::DEPTH_TEST_ENABLE, Provider::ExtendedDynamicState),
        (DynamicState::DEPTH_WRITE_ENABLE, Provider::ExtendedDynamicState),
        (DynamicState::DEPTH_COMPARE_OP, Provider::ExtendedDynamicState),
    ];

    /// Empty for a state that the safe layer lacks.
    #[inline(always)]
    pub fn of(state: DynamicState) -> Self {
        Self(Self::ALL.iter().position(|&(one, _)| one == state).map_or(0, |at| 1 << at))
    }

    #[inline(always)]
    pub fn contains(self, state: DynamicState) -> bool {
        self.0 & Self::of(state).0 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = DynamicState> {
        Self::ALL.into_iter().map(|(state, _)| state).filter(move |&state| self.contains(state))
    }

    /// The device can set this state by a command.
    #[inline]
    pub fn check(context: &Context, state: DynamicState) -> Result<Self> {
        let bit = Self::of(state);
        ensure!(bit.0 != 0, "", "the safe layer lacks the dynamic state {state:?}");
        if Self::ALL[bit.0.trailing_zeros() as usize].1 == Provider::ExtendedDynamicState {
            ensure!(
                context.has_extended_dynamic_state(),
                "",
                "the dynamic state {state:?} needs Vulkan 1.3, or the feature extendedDynamicState"
            );
        }
        Ok(bit)
    }
}

impl fmt::Debug for DynamicStates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl Context {
    fn has_extended_dynamic_state(&self) -> bool {
        self.enabled.api_version() >= crate::safe::ApiVersion::V1_3.raw()
            || self.features.contains(crate::safe::Feature::EXTENDED_DYNAMIC_STATE)
    }
}
