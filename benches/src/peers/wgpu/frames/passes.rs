//! The row `passes` through wgpu.

use wgpu::*;

use super::{Content, Output};
use crate::frames::data::{self, PASSES, SIDE};
use crate::peers::wgpu::{Gpu, cleared_pass};

pub(super) fn content(gpu: &Gpu) -> Content {
    let module = gpu.device.create_shader_module(include_wgsl!("../../../../shaders/pass.wgsl"));
    let pipeline = gpu.render_pipeline(None, &module, &[], &[]);
    let layout = pipeline.get_bind_group_layout(0);
    let sampler = gpu.device.create_sampler(&Default::default());
    let first_picture = gpu.texture(SIDE, &data::first_picture());
    let targets: Vec<TextureView> = (0..PASSES).map(|_| gpu.target()).collect();
    let group = |before| {
        gpu.group(
            &layout,
            [BindingResource::TextureView(before), BindingResource::Sampler(&sampler)],
        )
    };
    let groups: Vec<BindGroup> =
        [&first_picture].into_iter().chain(&targets).take(PASSES).map(group).collect();
    Content {
        output: Output::Texture(targets[PASSES - 1].texture().clone()),
        encode: Box::new(move |encoder| {
            for (target, group) in targets.iter().zip(&groups) {
                let mut pass = cleared_pass(encoder, target);
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(0, group, &[]);
                pass.draw(0..3, 0..1);
            }
        }),
    }
}
