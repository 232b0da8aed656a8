//! The sets and the push constants of a pipeline.

use std::ptr;
use std::sync::Arc;

use super::set_layout::{SetKind, check_stages};
use super::{Descriptor, DescriptorBinding, DescriptorSet, DescriptorSetLayout, limits};
use crate::raw::{VkPipelineLayout, VkPipelineLayoutCreateInfo, VkPushConstantRange};
use crate::safe::context::{Compatibility, Context, Owned, Subject};
use crate::safe::error::call;
use crate::safe::{DescriptorType, Device, EntryPoint, Result, ShaderStage, check};

/// No device binds more, and a recording has a bit for each.
const MAX_SETS: usize = 32;
/// A recording has a bit for each word.
const MAX_PUSH_SIZE: u32 = 256;

/// The set layouts and the push constants that a pipeline's shaders may use. A clone is another
/// handle to the same layout.
///
/// Sets stay bound across pipelines whose layouts have the same push constants, and the same set
/// layouts up to theirs.
#[derive(Clone)]
pub struct PipelineLayout(pub(crate) Arc<PipelineLayoutInner>);

wrapper!(PipelineLayout, VkPipelineLayout);

pub(crate) struct PipelineLayoutInner {
    pub owned: Owned<VkPipelineLayout>,
    pub sets: Vec<DescriptorSetLayout>,
    /// That of its push constants, and then for each set that of all that must agree for it to stay bound.
    pub prefixes: Vec<Compatibility>,
    pub push_stages: ShaderStage,
    pub push_size: u32,
}

impl PipelineLayout {
    /// A layout with these sets, and no push constants.
    ///
    /// # Errors
    ///
    /// The sets pass a limit of the device together, or the driver failed.
    pub fn new(device: &Device, sets: &[&DescriptorSetLayout]) -> Result<Self> {
        Self::with_push_constants(device, sets, ShaderStage::empty(), 0)
    }

    /// As [`new`](Self::new), with `size` bytes of push constants that `stages` share.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), or the size is no multiple of 4, or passes 256 or the device's limit.
    pub fn with_push_constants(
        device: &Device,
        sets: &[&DescriptorSetLayout],
        stages: ShaderStage,
        size: u32,
    ) -> Result<Self> {
        let sets = sets.iter().copied().cloned().collect();
        call("PipelineLayout::new", || Self::create(device.context(), sets, stages, size))
    }

    /// The smallest layout that serves all these entry points, and has the `given` sets.
    pub(crate) fn derive(
        context: &Arc<Context>,
        entries: &[&EntryPoint],
        given: &[(u32, &DescriptorSetLayout)],
    ) -> Result<Self> {
        let count = given.iter().map(|one| (one.0 as usize).saturating_add(1)).max().unwrap_or(0);
        check_set_count(context, count)?;
        let mut sets: Vec<Vec<DescriptorBinding>> = vec![Vec::new(); count];
        let given = |set: u32| given.iter().rfind(|one| one.0 == set).map(|one| one.1.clone());
        let (mut push_stages, mut push_size) = (ShaderStage::empty(), 0);
        for entry in entries {
            if let Some(range) = &entry.push_constants {
                push_stages |= entry.stage;
                push_size = push_size.max(range.end.saturating_add(3) & !3);
            }
            for used in entry.bindings.iter().filter(|used| given(used.set).is_none()) {
                let (set, number) = (used.set as usize, used.binding);
                check_set_count(context, set.saturating_add(1))?;
                let Some(count) = used.count else {
                    refuse!(
                        "",
                        "{used} is an array with no length: write the layout out, or give set_layout one"
                    )
                };
                sets.resize(sets.len().max(set + 1), Vec::new());
                let new = DescriptorBinding::new(number, used.descriptor_type, entry.stage);
                match sets[set].iter_mut().find(|known| known.binding == number) {
                    Some(known) => {
                        merge(known, new.count(count)).map_err(|error| error.about(used))?
                    }
                    None => sets[set].push(new.count(count)),
                }
            }
        }
        let sets = (0..).zip(sets).map(|(set, bindings)| {
            given(set).map_or_else(
                || DescriptorSetLayout::create(context, bindings, SetKind::Written),
                Ok,
            )
        });
        Self::create(context, sets.collect::<Result<_>>()?, push_stages, push_size)
    }

    fn create(
        context: &Arc<Context>,
        sets: Vec<DescriptorSetLayout>,
        stages: ShaderStage,
        size: u32,
    ) -> Result<Self> {
        check_set_count(context, sets.len())?;
        sets.iter().try_for_each(|set| set.0.owned.belongs_to(context))?;
        ensure!(
            sets.iter().filter(|set| set.0.kind == SetKind::Pushed).count() <= 1,
            "VkPipelineLayoutCreateInfo-pSetLayouts-00293",
            "more than one set is pushed"
        );
        for with_tables in [false, true] {
            let counted = sets.iter().filter(|set| with_tables || set.0.kind != SetKind::Table);
            let all: Vec<_> = counted.flat_map(DescriptorSetLayout::bindings).copied().collect();
            limits::check(context, &all, with_tables)?;
            if sets.iter().all(|set| set.0.kind != SetKind::Table) {
                break;
            }
        }
        let stages = if size == 0 { ShaderStage::empty() } else { stages };
        if size > 0 {
            let most = context.limits.maxPushConstantsSize.min(MAX_PUSH_SIZE);
            let what = "the size of the push constants";
            ensure!(
                size <= most,
                "VkPushConstantRange-size-00298",
                "{what} is {size}, but may be {most}"
            );
            check::aligned(what, size.into(), 4, "VkPushConstantRange-size-00297")?;
            ensure!(!stages.is_empty(), "", "the push constants have no stages");
            check_stages(context, stages, "VkPushConstantRange-stageFlags-parameter")?;
        }
        let handles: Vec<_> = sets.iter().map(DescriptorSetLayout::raw).collect();
        let range = VkPushConstantRange { stageFlags: stages, offset: 0, size };
        let info = VkPipelineLayoutCreateInfo {
            setLayoutCount: handles.len() as u32,
            pSetLayouts: handles.as_ptr(),
            pushConstantRangeCount: (size > 0).into(),
            pPushConstantRanges: &range,
            ..Default::default()
        };
        // SAFETY: the sets and the range were checked.
        let owned = unsafe {
            Owned::create(context, "vkCreatePipelineLayout", |table, device, layout| {
                table.vkCreatePipelineLayout(device, &info, ptr::null(), layout)
            })
        }?;
        let mut prefixes =
            vec![context.compatibilities.of(Subject::PushConstants, &(stages, size))];
        for (before, set) in sets.iter().enumerate() {
            prefixes.push(
                context
                    .compatibilities
                    .of(Subject::LayoutPrefix, &(prefixes[before].id(), set.0.id)),
            );
        }
        let inner =
            PipelineLayoutInner { owned, sets, prefixes, push_stages: stages, push_size: size };
        Ok(Self(Arc::new(inner)))
    }

    /// Its set layouts. A layout's position is the number of its set.
    pub fn set_layouts(&self) -> &[DescriptorSetLayout] {
        &self.0.sets
    }

    /// The bytes of its push constants.
    pub fn push_constant_size(&self) -> u32 {
        self.0.push_size
    }

    /// A set for the number `set`, as [`DescriptorSet::with`] makes it.
    ///
    /// # Errors
    ///
    /// There is no such set, or as [`DescriptorSet::with`].
    pub fn create_set(&self, set: u32, descriptors: &[Descriptor<'_>]) -> Result<DescriptorSet> {
        call("PipelineLayout::create_set", || match self.0.sets.get(set as usize) {
            Some(layout) => DescriptorSet::with(layout, descriptors),
            None => refuse!("", "set is {set}, but the layout has {} sets", self.0.sets.len()),
        })
    }
}

impl PipelineLayoutInner {
    /// `stage` has room for its descriptors, and for `more` other resources.
    pub fn check_resources(&self, stage: ShaderStage, more: usize) -> Result<()> {
        let counts = |one: &&DescriptorBinding| {
            one.stages.contains(stage)
                && one.descriptor_type != DescriptorType::SAMPLER
                && !one.is_inline()
        };
        let bindings = self.sets.iter().flat_map(DescriptorSetLayout::bindings).filter(counts);
        let count = bindings.map(|one| u64::from(one.count)).sum::<u64>() + more as u64;
        let context = &self.owned.context;
        let mut most = context.limits.maxPerStageResources;
        if self.sets.iter().any(|set| set.0.kind == SetKind::Table) {
            most = most.max(limits::indexing(context).maxPerStageUpdateAfterBindResources);
        }
        ensure!(
            count <= most.into(),
            "layout-01687",
            "{stage:?} has {count} resources, but maxPerStageResources is {most}"
        );
        Ok(())
    }
}

fn check_set_count(context: &Context, count: usize) -> Result<()> {
    let most = MAX_SETS.min(context.limits.maxBoundDescriptorSets as usize);
    ensure!(
        count <= most,
        "VkPipelineLayoutCreateInfo-setLayoutCount-00286",
        "there are {count} sets, but maxBoundDescriptorSets is {most}"
    );
    Ok(())
}

fn merge(known: &mut DescriptorBinding, new: DescriptorBinding) -> Result<()> {
    use DescriptorType as Type;
    let types = [known.descriptor_type, new.descriptor_type];
    if types[0] != types[1] {
        // A combined descriptor serves an image and a sampler that share a binding.
        let parts = [Type::SAMPLER, Type::SAMPLED_IMAGE, Type::COMBINED_IMAGE_SAMPLER];
        ensure!(types.iter().all(|one| parts.contains(one)), "", "it is used as both of {types:?}");
        known.descriptor_type = Type::COMBINED_IMAGE_SAMPLER;
    }
    known.stages |= new.stages;
    known.count = known.count.max(new.count);
    Ok(())
}
