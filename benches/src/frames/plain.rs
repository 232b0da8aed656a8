//! The row `plain`: the draws of the workload `draws`, each with a set, a vertex buffer and a push.

use std::sync::Arc;

use ash::vk;
use vulkane::safe::*;

use super::content::{Content, Output, Target};
use super::data::{MESHES, PLAIN_DRAWS, PLAIN_SETS};
use crate::Result;
use crate::draws::scene::{Scene, objects};
use crate::draws::shift;
use crate::gpu::{Gpu, to_ash};

pub struct Assets {
    scene: Scene,
    raw_sets: Vec<vk::DescriptorSet>,
    raw_meshes: Vec<vk::Buffer>,
}

impl Assets {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let scene = Scene::new(gpu, PLAIN_SETS, MESHES)?;
        let raw_sets = scene.sets.iter().map(|set| to_ash(set.raw())).collect();
        let raw_meshes = scene.meshes.iter().map(|mesh| to_ash(mesh.raw())).collect();
        Ok(Self { scene, raw_sets, raw_meshes })
    }
}

pub struct Plain {
    pub assets: Arc<Assets>,
    pub target: Target,
}

impl Content for Plain {
    fn encode(&self, encoder: &mut CommandEncoder) -> Result {
        let Scene { dynamic_pipeline, sets, meshes, .. } = &self.assets.scene;
        let mut pass = self.target.pass(encoder);
        pass.bind_pipeline(dynamic_pipeline);
        for (draw, (set, mesh)) in (0..PLAIN_DRAWS).zip(objects(sets, meshes)) {
            pass.bind_descriptor_set(0, set);
            pass.bind_vertex_buffer(0, mesh, ..);
            pass.push_constants(0, &shift(draw));
            pass.draw(3, 1, 0, 0);
        }
        Ok(())
    }

    unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer) {
        let Assets { scene, raw_sets, raw_meshes } = &*self.assets;
        let (point, stages) = (vk::PipelineBindPoint::GRAPHICS, vk::ShaderStageFlags::VERTEX);
        let layout = to_ash(scene.dynamic_pipeline.layout().raw());
        // SAFETY: these are the commands of `encode`, and the caller keeps what they use alive.
        unsafe {
            self.target.begin_raw_pass(device, commands, &[self.target.drawn_to_cleared()]);
            device.cmd_bind_pipeline(commands, point, to_ash(scene.dynamic_pipeline.raw()));
            for (draw, (&set, &mesh)) in (0..PLAIN_DRAWS).zip(objects(raw_sets, raw_meshes)) {
                let shift = shift(draw);
                device.cmd_bind_descriptor_sets(commands, point, layout, 0, &[set], &[]);
                device.cmd_bind_vertex_buffers(commands, 0, &[mesh], &[0]);
                device.cmd_push_constants(commands, layout, stages, 0, bytemuck::bytes_of(&shift));
                device.cmd_draw(commands, 3, 1, 0, 0);
            }
            device.cmd_end_rendering(commands);
        }
    }

    fn output(&self) -> Output<'_> {
        Output::Image(&self.target.image)
    }
}
