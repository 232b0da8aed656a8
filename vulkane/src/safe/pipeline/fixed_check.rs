//! The rules for fixed state, whether a pipeline or a command sets it.

use super::fixed::Fixed;
use super::{Blend, DepthBias, DynamicStates, Stencil, TargetKey};
use crate::raw::tables::TopologyRow;
use crate::safe::context::Context;
use crate::safe::{
    BlendFactor as Factor, BlendOp, CullMode, DynamicState, Feature, Format, FormatFeatures,
    ImageAspect, PolygonMode, Result, Topology, check,
};

impl Fixed {
    /// Returns the dynamic states.
    pub fn check(&self, context: &Context, target: &TargetKey) -> Result<DynamicStates> {
        self.check_assembly(context)?;
        self.check_rasterization(context)?;
        self.check_tests(context, target)?;
        let unset = [DynamicState::VIEWPORT, DynamicState::SCISSOR];
        let unset = unset.iter().filter(|_| self.viewport.is_none() && !self.discard);
        self.dynamic.iter().chain(unset).try_fold(DynamicStates::default(), |all, &state| {
            Ok(DynamicStates(all.0 | DynamicStates::check(context, state)?.0))
        })
    }

    fn check_assembly(&self, context: &Context) -> Result<()> {
        let topology = self.topology;
        check::known(&context.enabled, "topology", topology, "")?;
        let (row, name) = (TopologyRow::of(topology), format!("{topology:?}"));
        if row.is_some_and(|row| row.has_adjacency) {
            let rule = "VkPipelineInputAssemblyStateCreateInfo-topology-00429";
            context.require(Feature::GEOMETRY_SHADER, &name, rule)?;
        }
        if topology == Topology::TRIANGLE_FAN {
            let rule = "VkPipelineInputAssemblyStateCreateInfo-triangleFans-04452";
            context.require_portable(Feature::TRIANGLE_FANS, &name, rule)?;
        }
        if self.primitive_restart && row.is_some_and(|row| row.is_list) {
            let feature = match topology {
                Topology::PATCH_LIST => "primitiveTopologyPatchListRestart",
                _ => "primitiveTopologyListRestart",
            };
            ensure!(
                context.features.contains_named(feature),
                "VkPipelineInputAssemblyStateCreateInfo-topology-06252",
                "a restart in a {name} needs the feature {feature}: enable it on the device"
            );
        }
        let (size, most) = (self.patch_size, context.limits.maxTessellationPatchSize);
        ensure!(
            topology != Topology::PATCH_LIST || (1..=most).contains(&size),
            "VkPipelineTessellationStateCreateInfo-patchControlPoints-01214",
            "a patch has {size} vertices, but must have 1 to {most}"
        );
        Ok(())
    }

    fn check_rasterization(&self, context: &Context) -> Result<()> {
        let mode = self.polygon_mode;
        let modes = [PolygonMode::FILL, PolygonMode::LINE, PolygonMode::POINT];
        ensure!(
            modes.contains(&mode),
            "",
            "polygon_mode is {mode:?}, but must be one of {modes:?}"
        );
        if mode == PolygonMode::POINT {
            let rule = "VkPipelineRasterizationStateCreateInfo-pointPolygons-04458";
            context.require_portable(Feature::POINT_POLYGONS, "polygon_mode POINT", rule)?;
        }
        for (is_used, feature, what) in [
            (mode != PolygonMode::FILL, Feature::FILL_MODE_NON_SOLID, "this polygon_mode"),
            (self.depth_clamp, Feature::DEPTH_CLAMP, "depth_clamp"),
            (self.sample_shading.is_some(), Feature::SAMPLE_RATE_SHADING, "sample_shading"),
            (self.logic_op.is_some(), Feature::LOGIC_OP, "logic_op"),
        ] {
            if is_used {
                context.require(feature, what, "")?;
            }
        }
        let share = self.sample_shading.unwrap_or(0.0);
        ensure!(
            (0.0..=1.0).contains(&share),
            "VkPipelineMultisampleStateCreateInfo-minSampleShading-00786",
            "sample_shading is {share}, but must lie between 0.0 and 1.0"
        );
        self.logic_op.map_or(Ok(()), |op| check::known(&context.enabled, "logic_op", op, ""))?;
        self.depth_bias.map_or(Ok(()), |bias| bias.check(context))?;
        check::known(&context.enabled, "front_face", self.front_face, "")?;
        check_cull_mode(self.cull_mode)?;
        check_line_width(context, self.line_width)
    }

    fn check_tests(&self, context: &Context, target: &TargetKey) -> Result<()> {
        let has = |aspect| target.format_of(aspect) != Format::UNDEFINED;
        let has_depth_test = self.depth.flatten().is_some() || self.depth_bounds.is_some();
        ensure!(
            !has_depth_test || has(ImageAspect::DEPTH),
            "",
            "there is a depth test, but no depth attachment"
        );
        ensure!(
            self.stencil.is_none() || has(ImageAspect::STENCIL),
            "",
            "there is a stencil test, but no attachment has a stencil"
        );
        if let Some((op, _)) = self.depth.flatten() {
            check::known(&context.enabled, "the depth test", op, "")?;
        }
        self.depth_bounds.map_or(Ok(()), |bounds| check_depth_bounds(context, bounds))?;
        if let Some([front, back]) = self.stencil {
            [front, back].iter().try_for_each(|side| side.check(context))?;
            if (front.reference, front.masks) != (back.reference, back.masks) {
                let rule = "VkPipelineDepthStencilStateCreateInfo-separateStencilMaskRef-04453";
                context.require_portable(
                    Feature::SEPARATE_STENCIL_MASK_REF,
                    "a stencil for each side",
                    rule,
                )?;
            }
        }
        Ok(())
    }

    /// One for each colour of the target.
    pub fn checked_blends(&self, context: &Context, colors: &[Format]) -> Result<Vec<Blend>> {
        let blends = match self.blends[..] {
            [] => vec![Blend::REPLACE; colors.len()],
            [all] => vec![all; colors.len()],
            _ => self.blends.clone(),
        };
        let (given, wanted) = (blends.len(), colors.len());
        ensure!(
            given == wanted,
            "renderPass-07609",
            "there are {given} blends for {wanted} colours"
        );
        if blends.iter().any(|blend| *blend != blends[0]) {
            let rule = "VkPipelineColorBlendStateCreateInfo-pAttachments-00605";
            context.require(Feature::INDEPENDENT_BLEND, "a blend for each attachment", rule)?;
        }
        blends.iter().zip(colors).try_for_each(|(blend, &format)| blend.check(context, format))?;
        Ok(blends)
    }
}

impl Blend {
    fn factors(&self) -> impl Iterator<Item = Factor> {
        self.equations.into_iter().flatten().flat_map(|equation| [equation.0, equation.1])
    }

    pub(super) fn is_dual_source(&self) -> bool {
        self.factors()
            .any(|one| (Factor::SRC1_COLOR.0..=Factor::ONE_MINUS_SRC1_ALPHA.0).contains(&one.0))
    }

    fn check(&self, context: &Context, format: Format) -> Result<()> {
        check::known_bits(&context.enabled, "write_mask", self.write_mask, "")?;
        ensure!(
            format != Format::E5B9G9R9_UFLOAT_PACK32
                || self.write_mask.is_empty()
                || self.write_mask == Self::REPLACE.write_mask,
            "None-09043",
            "the components of {format:?} share an exponent, so all or none are written"
        );
        let Some(equations) = self.equations else { return Ok(()) };
        ensure!(
            context.format_features(format).contains(FormatFeatures::COLOR_ATTACHMENT_BLEND),
            "renderPass-06041",
            "the device cannot blend {format:?}"
        );
        self.factors().try_for_each(|one| check::known(&context.enabled, "a factor", one, ""))?;
        for (_, _, op) in equations {
            ensure!(
                (BlendOp::ADD.0..=BlendOp::MAX.0).contains(&op.0),
                "",
                "the safe layer lacks the blend {op:?}"
            );
        }
        if self.is_dual_source() {
            let rule = "VkPipelineColorBlendAttachmentState-srcColorBlendFactor-00608";
            context.require(Feature::DUAL_SRC_BLEND, "a factor of SRC1", rule)?;
        }
        if self
            .factors()
            .take(2)
            .any(|one| [Factor::CONSTANT_ALPHA, Factor::ONE_MINUS_CONSTANT_ALPHA].contains(&one))
        {
            let rule = "VkPipelineColorBlendAttachmentState-constantAlphaColorBlendFactors-04454";
            context.require_portable(
                Feature::CONSTANT_ALPHA_COLOR_BLEND_FACTORS,
                "CONSTANT_ALPHA",
                rule,
            )?;
        }
        Ok(())
    }
}

impl Stencil {
    fn check(&self, context: &Context) -> Result<()> {
        check::known(&context.enabled, "the stencil test", self.compare, "")?;
        self.ops
            .iter()
            .try_for_each(|&op| check::known(&context.enabled, "a stencil operation", op, ""))
    }
}

impl DepthBias {
    pub(crate) fn check(&self, context: &Context) -> Result<()> {
        let is_finite = [self.constant, self.slope, self.clamp].iter().all(|one| one.is_finite());
        ensure!(is_finite, "", "{self:?} is not finite");
        match self.clamp == 0.0 {
            true => Ok(()),
            false => context.require(Feature::DEPTH_BIAS_CLAMP, "a clamp of the depth bias", ""),
        }
    }
}

pub(crate) fn check_cull_mode(mode: CullMode) -> Result<()> {
    ensure!(CullMode::FRONT_AND_BACK.contains(mode), "", "the cull mode is {mode:?}");
    Ok(())
}

pub(crate) fn check_line_width(context: &Context, width: f32) -> Result<()> {
    ensure!(width.is_finite(), "", "the line width is {width}");
    if width == 1.0 {
        Ok(())
    } else {
        context.require(Feature::WIDE_LINES, "a line width other than 1", "")
    }
}

pub(crate) fn check_depth_bounds(context: &Context, [least, most]: [f32; 2]) -> Result<()> {
    context.require(Feature::DEPTH_BOUNDS, "a test of depth bounds", "")?;
    ensure!(least <= most, "", "the depth bounds are {least}..={most}, which is empty");
    context.check_depths("the bounding", [least, most], "")
}
