//! Frames through wgpu, drawn directly or replayed from a bundle.

use wgpu::*;

use super::{FORMAT, Gpu, VERTICES, cleared_pass};
use crate::Result;
use crate::draws::scene::{EXTENT, TRIANGLE, objects};
use crate::draws::{Renderer, shift};

pub struct Scene {
    pipeline: RenderPipeline,
    groups: Vec<BindGroup>,
    meshes: Vec<Buffer>,
    pub(super) gpu: Gpu,
}

impl Scene {
    pub fn new(groups: usize, meshes: usize) -> Result<Self> {
        let gpu = Gpu::new()?;
        let device = &gpu.device;
        let material = device.create_bind_group_layout(&BindGroupLayoutDescriptor {
            label: None,
            entries: &[BindGroupLayoutEntry {
                binding: 0,
                visibility: ShaderStages::VERTEX,
                ty: BindingType::Buffer {
                    ty: BufferBindingType::Uniform,
                    has_dynamic_offset: false,
                    // This spares wgpu a check at each draw.
                    min_binding_size: BufferSize::new(16),
                },
                count: None,
            }],
        });
        let layout = device.create_pipeline_layout(&PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&material)],
            immediate_size: 16,
        });
        let module = &device.create_shader_module(include_wgsl!("../../../shaders/draw.wgsl"));
        let pipeline = gpu.render_pipeline(Some(&layout), module, &VERTICES, &[]);
        let tint = || gpu.buffer(bytemuck::bytes_of(&[1.0f32; 4]), BufferUsages::UNIFORM);
        let groups = (0..groups).map(|_| gpu.bind_group(&material, &[&tint()])).collect();
        let mesh = |_| gpu.buffer(bytemuck::bytes_of(&TRIANGLE), BufferUsages::VERTEX);
        let meshes = (0..meshes).map(mesh).collect();
        gpu.wait(gpu.queue.submit([]))?;
        Ok(Self { pipeline, groups, meshes, gpu })
    }
}

pub struct Frames<'a> {
    scene: &'a Scene,
    target: TextureView,
    bundle: Option<RenderBundle>,
}

/// A pass and a bundle have the same commands.
macro_rules! draw {
    ($to:ident, $scene:expr, $draws:expr) => {{
        let Scene { pipeline, groups, meshes, .. } = $scene;
        $to.set_pipeline(pipeline);
        for (draw, (group, mesh)) in (0..$draws).zip(objects(groups, meshes)) {
            $to.set_bind_group(0, group, &[]);
            $to.set_vertex_buffer(0, mesh.slice(..));
            $to.set_immediates(0, bytemuck::bytes_of(&shift(draw)));
            $to.draw(0..3, 0..1);
        }
    }};
}

impl Scene {
    pub(super) fn draw(&self, pass: &mut RenderPass<'_>, draws: usize) {
        draw!(pass, self, draws)
    }
}

impl<'a> Frames<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let texture = scene.gpu.device.create_texture(&TextureDescriptor {
            label: None,
            size: Extent3d { width: EXTENT[0], height: EXTENT[1], depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: TextureDimension::D2,
            format: FORMAT,
            usage: TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        Self { scene, target: texture.create_view(&Default::default()), bundle: None }
    }

    /// Every frame replays this many draws.
    pub fn bundled(mut self, draws: usize) -> Self {
        let mut bundle =
            self.scene.gpu.device.create_render_bundle_encoder(&RenderBundleEncoderDescriptor {
                color_formats: &[Some(FORMAT)],
                sample_count: 1,
                ..Default::default()
            });
        draw!(bundle, self.scene, draws);
        self.bundle = Some(bundle.finish(&Default::default()));
        self
    }
}

impl Renderer for Frames<'_> {
    fn frame(&mut self, draws: usize) -> Result {
        let gpu = &self.scene.gpu;
        let mut encoder = gpu.encoder();
        let mut pass = cleared_pass(&mut encoder, &self.target);
        match &self.bundle {
            Some(bundle) => pass.execute_bundles([bundle]),
            None => self.scene.draw(&mut pass, draws),
        }
        drop(pass);
        gpu.wait(gpu.queue.submit([encoder.finish()]))
    }
}
