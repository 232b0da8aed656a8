//! The row `passes`: each pass clears a target of its own, and samples the target before.

use std::sync::Arc;

use ash::vk;
use vulkane::safe::*;

use super::content::{Content, Loader, Output, Target};
use super::data::{self, PASSES, SIDE};
use crate::Result;
use crate::gpu::{Gpu, to_ash};

pub struct Assets {
    pipeline: GraphicsPipeline,
    sampler: Sampler,
    first_picture: ImageView,
}

impl Assets {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let (vertex, fragment) = (gpu.shader("pass.vert")?, gpu.shader("pass.frag")?);
        let pipeline =
            GraphicsPipeline::builder(Target::formats(), &vertex).fragment(&fragment).build()?;
        let mut loader = Loader::new(&gpu.device);
        let first_picture = loader.texture(SIDE, &data::first_picture())?;
        loader.wait()?;
        let sampler = Sampler::new(&gpu.device, SamplerCreateInfo::nearest())?;
        Ok(Self { pipeline, sampler, first_picture })
    }
}

struct Pass {
    target: Target,
    /// It holds the target of the pass before.
    set: DescriptorSet,
    raw_set: vk::DescriptorSet,
}

pub struct Passes {
    assets: Arc<Assets>,
    passes: Vec<Pass>,
}

impl Passes {
    pub fn new(device: &Device, assets: Arc<Assets>) -> Result<Self> {
        let mut passes: Vec<Pass> = Vec::new();
        for _ in 0..PASSES {
            let before = passes.last().map_or(&assets.first_picture, |pass| &pass.target.view);
            let descriptors = [before.into(), (&assets.sampler).into()];
            let set = assets.pipeline.layout().create_set(0, &descriptors)?;
            passes.push(Pass { target: Target::new(device)?, raw_set: to_ash(set.raw()), set });
        }
        Ok(Self { assets, passes })
    }
}

impl Content for Passes {
    fn encode(&self, encoder: &mut CommandEncoder) -> Result {
        for Pass { target, set, .. } in &self.passes {
            let mut pass = target.pass(encoder);
            pass.bind_pipeline(&self.assets.pipeline);
            pass.bind_descriptor_set(0, set);
            pass.draw(3, 1, 0, 0);
        }
        Ok(())
    }

    unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer) {
        let (point, pipeline) = (vk::PipelineBindPoint::GRAPHICS, &self.assets.pipeline);
        let (layout, pipeline) = (to_ash(pipeline.layout().raw()), to_ash(pipeline.raw()));
        let mut before: Option<&Target> = None;
        for (at, Pass { target, raw_set, .. }) in self.passes.iter().enumerate() {
            // The frame before sampled every target but the last.
            let own = match at + 1 < PASSES {
                true => target.sampled_to_cleared(),
                false => target.drawn_to_cleared(),
            };
            let barriers: &[_] = match before.replace(target) {
                Some(before) => &[before.drawn_to_sampled(), own],
                None => &[own],
            };
            // SAFETY: these are the commands of `encode`, and the caller keeps what they use alive.
            unsafe {
                target.begin_raw_pass(device, commands, barriers);
                device.cmd_bind_pipeline(commands, point, pipeline);
                device.cmd_bind_descriptor_sets(commands, point, layout, 0, &[*raw_set], &[]);
                device.cmd_draw(commands, 3, 1, 0, 0);
                device.cmd_end_rendering(commands);
            }
        }
    }

    fn output(&self) -> Output<'_> {
        Output::Image(&self.passes[PASSES - 1].target.image)
    }
}
