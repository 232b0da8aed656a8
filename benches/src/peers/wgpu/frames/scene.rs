//! The rows `scene` and `materials` through wgpu.

use bytemuck::{bytes_of, cast_slice};
use wgpu::*;

use crate::Result;
use crate::frames::data::{self, Draw, INDICES, MESHES, OBJECT_SIZE, PIPELINES, SceneSize};
use crate::frames::scene::{Bound, Mesh};
use crate::peers::wgpu::{Gpu, VERTICES};

pub struct Scene {
    draws: Vec<Draw>,
    bound: Bound<RenderPipeline, BindGroup, Buffer>,
}

impl Scene {
    pub(super) fn new(gpu: &Gpu, size: SceneSize) -> Result<Self> {
        // A least size spares wgpu a check at each draw.
        let uniform = |size, has_dynamic_offset| BindingType::Buffer {
            ty: BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: BufferSize::new(size),
        };
        let texture = BindingType::Texture {
            sample_type: TextureSampleType::Float { filterable: true },
            view_dimension: TextureViewDimension::D2,
            multisampled: false,
        };
        let sampler = BindingType::Sampler(SamplerBindingType::Filtering);
        let material = [uniform(16, false), texture, texture, texture, sampler];
        let groups = [
            gpu.group_layout(ShaderStages::VERTEX, &[uniform(OBJECT_SIZE, false)]),
            gpu.group_layout(ShaderStages::FRAGMENT, &material),
            gpu.group_layout(ShaderStages::VERTEX, &[uniform(OBJECT_SIZE, true)]),
        ];
        let layout = gpu.pipeline_layout(&groups.each_ref().map(Some));
        let module =
            gpu.device.create_shader_module(include_wgsl!("../../../../shaders/scene.wgsl"));
        let pipeline = |at| {
            let constants = [("GAIN", data::shade(at).into())];
            gpu.render_pipeline(Some(&layout), &module, &VERTICES, &constants)
        };
        let sampler = gpu.device.create_sampler(&Default::default());
        let material = |at: usize| {
            if at.is_multiple_of(data::MATERIALS_OF_A_LOAD) {
                gpu.wait(gpu.queue.submit([]))?;
            }
            let tint = gpu.buffer(bytes_of(&[data::shade(at); 4]), BufferUsages::UNIFORM);
            let views = [0, 1, 2]
                .map(|which| gpu.texture(data::TEXTURE_SIDE, &data::texture(3 * at + which)));
            let [first, second, third] = views.each_ref().map(BindingResource::TextureView);
            let sampler = BindingResource::Sampler(&sampler);
            Ok(gpu.group(&groups[1], [tint.as_entire_binding(), first, second, third, sampler]))
        };
        let mesh = |at| Mesh {
            vertices: gpu.buffer(bytes_of(&data::vertices(at)), BufferUsages::VERTEX),
            indices: gpu.buffer(bytes_of(&INDICES), BufferUsages::INDEX),
        };
        let written = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let camera = gpu.buffer(bytes_of(&data::camera(-1.0)), written);
        let buffer = &gpu.buffer(cast_slice(&size.objects()), written);
        let object = BufferBinding { buffer, offset: 0, size: BufferSize::new(OBJECT_SIZE) };
        let bound = Bound {
            pipelines: (0..PIPELINES).map(pipeline).collect(),
            camera: gpu.group(&groups[0], [camera.as_entire_binding()]),
            materials: (0..size.materials).map(material).collect::<Result<_>>()?,
            objects: gpu.group(&groups[2], [BindingResource::Buffer(object)]),
            meshes: (0..MESHES).map(mesh).collect(),
        };
        Ok(Self { draws: size.draw_list(), bound })
    }

    pub(super) fn draw(&self, pass: &mut RenderPass<'_>) {
        let Bound { pipelines, camera, materials, objects, meshes } = &self.bound;
        pass.set_pipeline(&pipelines[0]);
        pass.set_bind_group(0, camera, &[]);
        for draw in &self.draws {
            if let Some(pipeline) = draw.pipeline {
                pass.set_pipeline(&pipelines[pipeline as usize]);
            }
            if let Some(material) = draw.material {
                pass.set_bind_group(1, &materials[material as usize], &[]);
            }
            let mesh = &meshes[draw.mesh as usize];
            pass.set_bind_group(2, objects, &[draw.object_offset]);
            pass.set_vertex_buffer(0, mesh.vertices.slice(..));
            pass.set_index_buffer(mesh.indices.slice(..), IndexFormat::Uint16);
            pass.draw_indexed(0..INDICES.len() as u32, 0, 0..1);
        }
    }
}
