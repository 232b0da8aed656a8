//! From a description of a graphics pipeline to the driver's structs.

use std::ptr;
use std::sync::Arc;

use super::compiled::Interface;
use super::linking::Stages;
use super::{
    Blend, Compiled, DynamicStates, GraphicsPipelineBuilder, PipelineCache, Raster, Stencil,
    TargetKey, VertexAttribute, VertexBinding, vertex,
};
use crate::raw::{self, VkPipeline, VkPipelineShaderStageCreateInfo};
use crate::safe::context::{Context, Owned};
use crate::safe::types::{MESH_STAGE, TASK_STAGE};
use crate::safe::{
    CompareOp, DynamicState, Format, ImageAspect, Result, ShaderStage, ShaderVariable, StencilOp,
    Topology,
};

const LATER_STAGES: [ShaderStage; 4] = [
    ShaderStage::TESSELLATION_CONTROL,
    ShaderStage::TESSELLATION_EVALUATION,
    ShaderStage::GEOMETRY,
    ShaderStage::FRAGMENT,
];

/// All of a description that was checked, and is not in the builder as it stands.
struct Checked<'a> {
    stages: Vec<VkPipelineShaderStageCreateInfo>,
    /// What the vertex shader reads.
    inputs: &'a [ShaderVariable],
    interface: &'a Interface,
    target: TargetKey,
    dynamic: DynamicStates,
    blends: Vec<Blend>,
    depth: Option<(CompareOp, bool)>,
}

impl GraphicsPipelineBuilder<'_> {
    pub(super) fn create(&self) -> Result<Compiled> {
        let (context, fixed) = (self.source.0.module.context(), &self.fixed);
        let target = self.target.checked(context)?;
        let is_mesh = self.check_source()?;
        let mut stages = Vec::new();
        stages
            .extend(self.task.as_ref().map(|task| task.resolve(context, TASK_STAGE)).transpose()?);
        stages.push(self.source.0.resolve(context, self.source.1)?);
        for (shader, stage) in self.later.iter().zip(LATER_STAGES) {
            stages
                .extend(shader.as_ref().map(|shader| shader.resolve(context, stage)).transpose()?);
        }
        ensure!(
            !fixed.discard || self.later[3].is_none(),
            "",
            "nothing is rasterized for the fragment shader"
        );
        // Vulkan ignores the formats of such a pipeline, so it would fit no pass that has any.
        ensure!(
            !fixed.discard
                || self.target.subpass().is_some()
                || (target.colors().is_empty()
                    && [ImageAspect::DEPTH, ImageAspect::STENCIL]
                        .map(|aspect| target.format_of(aspect))
                        == [Format::UNDEFINED; 2]),
            "vkCmdDraw-colorAttachmentCount-06179",
            "nothing is rasterized, so a dynamic target must have no attachment"
        );
        let entries: Vec<_> = stages.iter().map(|stage| &stage.entry).collect();
        let linked = Stages(&entries);
        let mesh = match is_mesh {
            #[cfg(vk_has = "VK_EXT_mesh_shader")]
            true => Some(linked.check_mesh(context, fixed.polygon_mode)?),
            _ => linked.check(context, fixed.topology, fixed.polygon_mode).map(|()| None)?,
        };
        let dynamic = fixed.check(context, &target)?;
        let blends = fixed.checked_blends(context, target.colors())?;
        linked.check_fragment(
            context,
            (&self.target, target.colors()),
            (&blends, fixed.alpha_to_coverage),
        )?;
        let vertices =
            vertex::checked(context, &self.bindings, &self.attributes, &entries[0].inputs)?;
        let interface = Interface::new(context, &self.layout, &stages)?;
        for entry in &entries {
            let colors =
                if entry.stage == ShaderStage::FRAGMENT { target.colors().len() } else { 0 };
            interface.layout.0.check_resources(entry.stage, colors)?;
        }

        let subpass = self.target.subpass().map(|(pass, at)| &pass.0.steps[at as usize].subpass);
        let is_read_only = subpass.is_some_and(|subpass| subpass.is_depth_read_only());
        let has_depth = target.format_of(ImageAspect::DEPTH) != Format::UNDEFINED;
        let depth = fixed.depth.unwrap_or(has_depth.then_some((CompareOp::LESS, !is_read_only)));
        let has_mask = |side: &Stencil| {
            side.masks[1] != 0 || dynamic.contains(DynamicState::STENCIL_WRITE_MASK)
        };
        let writes = (depth.is_some_and(|depth| depth.1)
            && !dynamic.contains(DynamicState::DEPTH_WRITE_ENABLE))
            || fixed
                .stencil
                .iter()
                .flatten()
                .any(|side| side.ops != [StencilOp::KEEP; 3] && has_mask(side));
        ensure!(
            !(writes && is_read_only),
            "vkCmdDraw-None-06886",
            "it writes depth or stencil, which is read-only"
        );

        let raw_stages = stages.iter().map(|stage| stage.raw()).collect();
        let checked = Checked {
            stages: raw_stages,
            inputs: &entries[0].inputs,
            interface: &interface,
            target,
            dynamic,
            blends,
            depth,
        };
        let owned = self.compile(context, &checked)?;
        let scissor =
            fixed.viewport.map(|both| both.1).filter(|_| !dynamic.contains(DynamicState::SCISSOR));
        let raster = Raster {
            target,
            _pass: self.target.subpass().map(|(pass, _)| pass.0.compatibility.clone()),
            vertices,
            dynamic,
            scissor,
            writes_depth_or_stencil: writes,
            mesh,
        };
        Ok(Compiled { owned, interface, raster: Some(raster) })
    }

    /// Returns whether a mesh shader makes the primitives, and nothing for vertices was given then.
    fn check_source(&self) -> Result<bool> {
        let is_mesh = self.source.1 == MESH_STAGE;
        ensure!(
            is_mesh || self.task.is_none(),
            "pStages-02095",
            "a task shader needs a mesh shader"
        );
        ensure!(
            !is_mesh || self.later[..3].iter().all(Option::is_none),
            "pStages-02095",
            "a mesh shader goes with no tessellation or geometry shader"
        );
        let has_assembly =
            self.fixed.topology != Topology::TRIANGLE_LIST || self.fixed.primitive_restart;
        ensure!(
            !is_mesh || (self.bindings.is_empty() && self.attributes.is_empty() && !has_assembly),
            "",
            "a mesh shader takes no vertex input, topology or restart"
        );
        Ok(is_mesh)
    }

    fn compile(&self, context: &Arc<Context>, checked: &Checked<'_>) -> Result<Owned<VkPipeline>> {
        let fixed = &self.fixed;
        let bindings: Vec<_> = self.bindings.iter().map(VertexBinding::raw).collect();
        // The validation layer warns of any other, though one vertex type often serves several shaders.
        let is_read = |one: &&VertexAttribute| {
            let locations = one.location..one.location + one.format.vertex_locations();
            checked.inputs.iter().any(|input| locations.contains(&input.location))
        };
        let attributes: Vec<_> =
            self.attributes.iter().filter(is_read).map(VertexAttribute::raw).collect();
        let (viewport, scissor) = fixed.viewport.unwrap_or(([1, 1].into(), [1, 1].into()));
        let (viewport, scissor) = (viewport.checked(context)?, scissor.checked()?);
        let blends: Vec<_> = checked.blends.iter().map(Blend::raw).collect();
        let dynamic: Vec<_> = checked.dynamic.iter().collect();
        let sample_mask = [fixed.sample_mask as u32, (fixed.sample_mask >> 32) as u32];
        let kept = self.target.raw_subpass(context, &checked.target)?;
        let (pass, subpass) = (kept.handle, kept.index);
        #[cfg(vk_has = "VK_KHR_dynamic_rendering")]
        let mut formats = raw::VkPipelineRenderingCreateInfoKHR {
            colorAttachmentCount: checked.target.colors().len() as u32,
            pColorAttachmentFormats: checked.target.colors().as_ptr(),
            depthAttachmentFormat: checked.target.format_of(ImageAspect::DEPTH),
            stencilAttachmentFormat: checked.target.format_of(ImageAspect::STENCIL),
            ..Default::default()
        };
        let info = raw::VkGraphicsPipelineCreateInfo {
            #[cfg(vk_has = "VK_KHR_dynamic_rendering")]
            pNext: raw::Chain::<raw::VkGraphicsPipelineCreateInfo>::new()
                .with_if(pass.is_null(), &mut formats)
                .head(),
            stageCount: checked.stages.len() as u32,
            pStages: checked.stages.as_ptr(),
            pVertexInputState: &raw::VkPipelineVertexInputStateCreateInfo {
                vertexBindingDescriptionCount: bindings.len() as u32,
                pVertexBindingDescriptions: bindings.as_ptr(),
                vertexAttributeDescriptionCount: attributes.len() as u32,
                pVertexAttributeDescriptions: attributes.as_ptr(),
                ..Default::default()
            },
            pInputAssemblyState: &raw::VkPipelineInputAssemblyStateCreateInfo {
                topology: fixed.topology,
                primitiveRestartEnable: fixed.primitive_restart.into(),
                ..Default::default()
            },
            pTessellationState: &raw::VkPipelineTessellationStateCreateInfo {
                patchControlPoints: fixed.patch_size,
                ..Default::default()
            },
            pViewportState: &raw::VkPipelineViewportStateCreateInfo {
                viewportCount: 1,
                pViewports: &viewport,
                scissorCount: 1,
                pScissors: &scissor,
                ..Default::default()
            },
            pRasterizationState: &self.rasterization(checked),
            pMultisampleState: &raw::VkPipelineMultisampleStateCreateInfo {
                rasterizationSamples: checked.target.samples,
                sampleShadingEnable: fixed.sample_shading.is_some().into(),
                minSampleShading: fixed.sample_shading.unwrap_or(0.0),
                pSampleMask: sample_mask.as_ptr(),
                alphaToCoverageEnable: fixed.alpha_to_coverage.into(),
                ..Default::default()
            },
            pDepthStencilState: &self.tests(checked),
            pColorBlendState: &raw::VkPipelineColorBlendStateCreateInfo {
                logicOpEnable: fixed.logic_op.is_some().into(),
                logicOp: fixed.logic_op.unwrap_or_default(),
                attachmentCount: blends.len() as u32,
                pAttachments: blends.as_ptr(),
                blendConstants: fixed.blend_constants,
                ..Default::default()
            },
            pDynamicState: &raw::VkPipelineDynamicStateCreateInfo {
                dynamicStateCount: dynamic.len() as u32,
                pDynamicStates: dynamic.as_ptr(),
                ..Default::default()
            },
            layout: checked.interface.layout.raw(),
            renderPass: pass,
            subpass,
            basePipelineIndex: -1,
            ..Default::default()
        };
        let cache = PipelineCache::handle(self.cache, context)?;
        // SAFETY: `create` has checked the description, and all that `info` points at is alive.
        unsafe {
            Owned::create(context, "vkCreateGraphicsPipelines", |table, device, pipeline| {
                table.vkCreateGraphicsPipelines(device, cache, 1, &info, ptr::null(), pipeline)
            })
        }
    }

    fn rasterization(&self, checked: &Checked<'_>) -> raw::VkPipelineRasterizationStateCreateInfo {
        let (fixed, bias) = (&self.fixed, self.fixed.depth_bias.unwrap_or_default());
        let has_bias =
            fixed.depth_bias.is_some() || checked.dynamic.contains(DynamicState::DEPTH_BIAS);
        raw::VkPipelineRasterizationStateCreateInfo {
            depthClampEnable: fixed.depth_clamp.into(),
            rasterizerDiscardEnable: fixed.discard.into(),
            polygonMode: fixed.polygon_mode,
            cullMode: fixed.cull_mode,
            frontFace: fixed.front_face,
            depthBiasEnable: has_bias.into(),
            depthBiasConstantFactor: bias.constant,
            depthBiasClamp: bias.clamp,
            depthBiasSlopeFactor: bias.slope,
            lineWidth: fixed.line_width,
            ..Default::default()
        }
    }

    fn tests(&self, checked: &Checked<'_>) -> raw::VkPipelineDepthStencilStateCreateInfo {
        let (compare, writes) = checked.depth.unwrap_or((CompareOp::ALWAYS, false));
        let [front, back] =
            self.fixed.stencil.map(|sides| sides.map(|side| side.raw())).unwrap_or_default();
        let [least, most] = self.fixed.depth_bounds.unwrap_or([0.0, 1.0]);
        raw::VkPipelineDepthStencilStateCreateInfo {
            depthTestEnable: checked.depth.is_some().into(),
            depthWriteEnable: writes.into(),
            depthCompareOp: compare,
            depthBoundsTestEnable: self.fixed.depth_bounds.is_some().into(),
            stencilTestEnable: self.fixed.stencil.is_some().into(),
            front,
            back,
            minDepthBounds: least,
            maxDepthBounds: most,
            ..Default::default()
        }
    }
}
