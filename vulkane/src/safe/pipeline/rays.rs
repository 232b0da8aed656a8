//! Ray-tracing pipelines.

use std::ptr;
use std::sync::Arc;

use super::compiled::{Compiled, Interface, LayoutChoice, common_setters};
use super::entry::Stage;
use super::{PipelineCache, ShaderEntry};
use crate::raw::{self, VK_SHADER_UNUSED_KHR as UNUSED, VkRayTracingShaderGroupTypeKHR as Kind};
use crate::safe::context::{Context, Owned};
use crate::safe::{Feature, PipelineLayout, Result, ShaderStage, check};

/// The shaders that start rays and that rays run. It needs the feature `rayTracingPipeline`, and
/// traces with a [`ShaderBindingTable`](crate::safe::ShaderBindingTable). A clone is another handle to
/// the same pipeline.
#[derive(Clone)]
pub struct RayTracingPipeline(pub(crate) Arc<Compiled>, pub(crate) Arc<Groups>);

wrapper!(RayTracingPipeline, VkPipeline);

/// What a shader binding table needs to know of a pipeline.
pub(crate) struct Groups {
    pub limits: GroupLimits,
    /// For the generation, the misses, the hits and the callables: the handle of each group, and the
    /// bytes of its record that its shaders read.
    pub regions: [Vec<(Vec<u8>, u64)>; 4],
}

pub(crate) struct GroupLimits {
    pub handle_alignment: u64,
    pub base_alignment: u64,
    pub max_stride: u64,
    pub max_invocations: u32,
}

/// The shaders that run when a ray meets one kind of geometry. With none, a hit does nothing.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct HitGroup<'a>([Option<ShaderEntry<'a>>; 3]);

impl<'a> HitGroup<'a> {
    /// For triangles.
    pub fn triangles() -> Self {
        Self::default()
    }

    /// For boxes, in which this shader finds the hits.
    pub fn boxes(intersection: impl Into<ShaderEntry<'a>>) -> Self {
        Self([None, None, Some(intersection.into())])
    }

    /// Runs for the nearest hit of a ray.
    pub fn closest_hit(mut self, shader: impl Into<ShaderEntry<'a>>) -> Self {
        self.0[0] = Some(shader.into());
        self
    }

    /// Decides whether a hit of geometry that is not opaque counts.
    pub fn any_hit(mut self, shader: impl Into<ShaderEntry<'a>>) -> Self {
        self.0[1] = Some(shader.into());
        self
    }
}

/// Describes a [`RayTracingPipeline`]. Misses, hit groups and callables are each numbered from 0, in
/// the order in which they are added. Unless it is given a layout, it derives one from the shaders.
#[derive(Debug, Clone)]
#[must_use]
pub struct RayTracingPipelineBuilder<'a> {
    generation: ShaderEntry<'a>,
    misses: Vec<ShaderEntry<'a>>,
    hits: Vec<HitGroup<'a>>,
    callables: Vec<ShaderEntry<'a>>,
    max_recursion: u32,
    layout: LayoutChoice<'a>,
    cache: Option<&'a PipelineCache>,
}

impl RayTracingPipeline {
    /// Starts a description with the shader that generates rays.
    pub fn builder<'a>(generation: impl Into<ShaderEntry<'a>>) -> RayTracingPipelineBuilder<'a> {
        RayTracingPipelineBuilder {
            generation: generation.into(),
            misses: Vec::new(),
            hits: Vec::new(),
            callables: Vec::new(),
            max_recursion: 1,
            layout: LayoutChoice::default(),
            cache: None,
        }
    }

    /// Its sets and push constants.
    pub fn layout(&self) -> &PipelineLayout {
        &self.0.interface.layout
    }
}

/// The shaders and the groups of a pipeline, as they are found.
#[derive(Default)]
struct Parts<'a> {
    stages: Vec<Stage<'a>>,
    groups: Vec<raw::VkRayTracingShaderGroupCreateInfoKHR>,
    /// For each group: its region, and the bytes of its record.
    records: Vec<(usize, u64)>,
}

impl<'a> Parts<'a> {
    /// `shaders` are the general one, and those of a hit group.
    fn add(
        &mut self,
        context: &Context,
        region: usize,
        shaders: [Option<&ShaderEntry<'a>>; 4],
    ) -> Result<()> {
        use ShaderStage as S;
        let general = [S::RAYGEN, S::MISS, S::empty(), S::CALLABLE][region];
        let (mut numbers, mut record) = ([UNUSED; 4], 0);
        for (at, stage) in
            [general, S::CLOSEST_HIT, S::ANY_HIT, S::INTERSECTION].into_iter().enumerate()
        {
            if let Some(shader) = shaders[at] {
                numbers[at] = check::count("the pipeline", &self.stages)?;
                record = record
                    .max(self.stages.push_mut(shader.resolve(context, stage)?).entry.shader_record);
            }
        }
        self.groups.push(raw::VkRayTracingShaderGroupCreateInfoKHR {
            r#type: match shaders {
                [Some(_), ..] => Kind::GENERAL,
                [.., Some(_)] => Kind::PROCEDURAL_HIT_GROUP,
                _ => Kind::TRIANGLES_HIT_GROUP,
            },
            generalShader: numbers[0],
            closestHitShader: numbers[1],
            anyHitShader: numbers[2],
            intersectionShader: numbers[3],
            ..Default::default()
        });
        self.records.push((region, record));
        Ok(())
    }
}

impl<'a> RayTracingPipelineBuilder<'a> {
    /// Adds a shader for rays that hit nothing.
    pub fn miss(mut self, shader: impl Into<ShaderEntry<'a>>) -> Self {
        self.misses.push(shader.into());
        self
    }

    /// Adds a hit group.
    pub fn hit_group(mut self, group: HitGroup<'a>) -> Self {
        self.hits.push(group);
        self
    }

    /// Adds a shader that others call.
    pub fn callable(mut self, shader: impl Into<ShaderEntry<'a>>) -> Self {
        self.callables.push(shader.into());
        self
    }

    /// How deep rays may start further rays. With the default of 1, only the generation traces. That
    /// the shaders keep to it is trusted.
    pub fn max_recursion(self, depth: u32) -> Self {
        Self { max_recursion: depth, ..self }
    }

    common_setters!();

    /// Calls [`vkCreateRayTracingPipelinesKHR`](crate::raw::DeviceDispatch::vkCreateRayTracingPipelinesKHR).
    ///
    /// # Errors
    ///
    /// The device lacks the feature, a shader disagrees with the layout or passes a limit, or the
    /// driver failed.
    pub fn build(&self) -> Result<RayTracingPipeline> {
        let created = self.create(self.generation.module.context());
        created.map_err(|error| {
            error.during("RayTracingPipelineBuilder::build", "VkRayTracingPipelineCreateInfoKHR")
        })
    }

    fn parts(&self, context: &Context) -> Result<Parts<'a>> {
        let mut parts = Parts::default();
        let generation = std::slice::from_ref(&self.generation);
        for (region, shaders) in [(0, generation), (1, &self.misses), (3, &self.callables)] {
            shaders
                .iter()
                .try_for_each(|one| parts.add(context, region, [Some(one), None, None, None]))?;
        }
        for HitGroup([closest, any, intersection]) in &self.hits {
            parts.add(context, 2, [None, closest.as_ref(), any.as_ref(), intersection.as_ref()])?;
        }
        Ok(parts)
    }

    fn create(&self, context: &Arc<Context>) -> Result<RayTracingPipeline> {
        let rule = "vkCreateRayTracingPipelinesKHR-rayTracingPipeline-03586";
        context.require(Feature::RAY_TRACING_PIPELINE, "a ray-tracing pipeline", rule)?;
        let limits: raw::VkPhysicalDeviceRayTracingPipelinePropertiesKHR =
            context.physical.extended_properties("VK_KHR_ray_tracing_pipeline").unwrap_or_default();
        let (depth, most) = (self.max_recursion, limits.maxRayRecursionDepth);
        ensure!(
            depth <= most,
            "maxPipelineRayRecursionDepth-03589",
            "max_recursion is {depth}, but maxRayRecursionDepth is {most}"
        );
        let Parts { stages, groups, records } = self.parts(context)?;
        let entries: Vec<_> = stages.iter().map(|stage| &stage.entry).collect();
        let interface = Interface::new(context, &self.layout, &stages)?;
        for entry in &entries {
            interface.layout.0.check_resources(entry.stage, 0)?;
            let (size, most) = (entry.hit_attributes, limits.maxRayHitAttributeSize);
            ensure!(
                size <= most.into(),
                "",
                "{:?} has {size} bytes of hit attributes, but maxRayHitAttributeSize is {most}",
                entry.name
            );
        }

        let raw_stages: Vec<_> = stages.iter().map(Stage::raw).collect();
        let info = raw::VkRayTracingPipelineCreateInfoKHR {
            stageCount: check::count("the pipeline", &raw_stages)?,
            pStages: raw_stages.as_ptr(),
            groupCount: check::count("the pipeline", &groups)?,
            pGroups: groups.as_ptr(),
            maxPipelineRayRecursionDepth: depth,
            layout: interface.layout.raw(),
            basePipelineIndex: -1,
            ..Default::default()
        };
        let cache = PipelineCache::handle(self.cache, context)?;
        // SAFETY: the shaders were checked against the device and the layout, and each group names
        // shaders of its kinds.
        let owned = unsafe {
            Owned::create(context, "vkCreateRayTracingPipelinesKHR", |table, device, pipeline| {
                table.vkCreateRayTracingPipelinesKHR(
                    device,
                    Default::default(),
                    cache,
                    1,
                    &info,
                    ptr::null(),
                    pipeline,
                )
            })
        }?;
        let handle_size = limits.shaderGroupHandleSize.max(1) as usize;
        let mut handles = vec![0u8; groups.len() * handle_size];
        // SAFETY: the pipeline has these groups, and there is room for a handle of each.
        context.check("vkGetRayTracingShaderGroupHandlesKHR", unsafe {
            context.table.vkGetRayTracingShaderGroupHandlesKHR(
                context.handle,
                owned.handle,
                0,
                info.groupCount,
                handles.len(),
                handles.as_mut_ptr().cast(),
            )
        })?;
        let mut regions: [Vec<_>; 4] = Default::default();
        for ((region, record), handle) in records.into_iter().zip(handles.chunks(handle_size)) {
            regions[region].push((handle.to_vec(), record));
        }
        let limits = GroupLimits {
            handle_alignment: limits.shaderGroupHandleAlignment.max(1).into(),
            base_alignment: limits.shaderGroupBaseAlignment.max(1).into(),
            max_stride: limits.maxShaderGroupStride.into(),
            max_invocations: limits.maxRayDispatchInvocationCount,
        };
        let compiled = Compiled { owned, interface, raster: None };
        Ok(RayTracingPipeline(Arc::new(compiled), Arc::new(Groups { limits, regions })))
    }
}
