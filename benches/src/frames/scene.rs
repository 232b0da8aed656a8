//! The rows `scene` and `materials`: sorted, indexed draws with a camera, a material and an object.

use std::sync::Arc;

use ash::vk;
use vulkane::safe::*;

use super::content::{Content, Loader, Output, Target, bindings, mappable_uniforms};
use super::data::{self, Draw, INDICES, MESHES, OBJECT_SIZE, PIPELINES, SIDE, SceneSize};
use crate::Result;
use crate::draws::scene::{VERTEX_ATTRIBUTES, VERTEX_BINDINGS};
use crate::gpu::{Gpu, to_ash};

pub struct Mesh<B> {
    pub vertices: B,
    pub indices: B,
}

/// What the draws bind, in the types of one library.
pub struct Bound<P, S, B> {
    pub pipelines: Vec<P>,
    pub camera: S,
    pub materials: Vec<S>,
    pub objects: S,
    pub meshes: Vec<Mesh<B>>,
}

pub struct Assets {
    draws: Vec<Draw>,
    ours: Bound<GraphicsPipeline, DescriptorSet, Buffer>,
    raw: Bound<vk::Pipeline, vk::DescriptorSet, vk::Buffer>,
    layout: PipelineLayout,
}

impl Assets {
    pub fn new(gpu: &Gpu, size: SceneSize) -> Result<Self> {
        let device = &gpu.device;
        let layout = pipeline_layout(device)?;
        let (vertex, fragment) = (gpu.shader("scene.vert")?, gpu.shader("scene.frag")?);
        let pipeline = |at| {
            GraphicsPipeline::builder(Target::formats(), &vertex)
                .fragment(ShaderEntry::from(&fragment).constant(0, data::shade(at)))
                .vertex_input(&VERTEX_BINDINGS, &VERTEX_ATTRIBUTES)
                .layout(&layout)
                .build()
        };
        let mut loader = Loader::new(device);
        let sampler = Sampler::new(device, SamplerCreateInfo::nearest())?;
        let camera = mappable_uniforms(device, &data::camera(1.0))?;
        let objects = mappable_uniforms(device, &size.objects())?;
        let ours = Bound {
            pipelines: (0..PIPELINES).map(pipeline).collect::<Result<_, Error>>()?,
            camera: layout.create_set(0, &[(&camera).into()])?,
            materials: (0..size.materials)
                .map(|at| material(&mut loader, &layout, &sampler, at))
                .collect::<Result<_>>()?,
            objects: layout.create_set(2, &[Descriptor::buffer(&objects, ..OBJECT_SIZE)])?,
            meshes: (0..MESHES).map(|at| mesh(&mut loader, at)).collect::<Result<_>>()?,
        };
        loader.wait()?;
        let raw_mesh = |mesh: &Mesh<Buffer>| Mesh {
            vertices: to_ash(mesh.vertices.raw()),
            indices: to_ash(mesh.indices.raw()),
        };
        let raw = Bound {
            pipelines: ours.pipelines.iter().map(|pipeline| to_ash(pipeline.raw())).collect(),
            camera: to_ash(ours.camera.raw()),
            materials: ours.materials.iter().map(|set| to_ash(set.raw())).collect(),
            objects: to_ash(ours.objects.raw()),
            meshes: ours.meshes.iter().map(raw_mesh).collect(),
        };
        Ok(Self { draws: size.draw_list(), ours, raw, layout })
    }
}

fn pipeline_layout(device: &Device) -> Result<PipelineLayout> {
    use DescriptorType as Type;
    let set = |types, stages| DescriptorSetLayout::new(device, &bindings(types, stages));
    let texture = Type::SAMPLED_IMAGE;
    let material = [Type::UNIFORM_BUFFER, texture, texture, texture, Type::SAMPLER];
    let camera = set(&[Type::UNIFORM_BUFFER], ShaderStage::VERTEX)?;
    let object = set(&[Type::UNIFORM_BUFFER_DYNAMIC], ShaderStage::VERTEX)?;
    Ok(PipelineLayout::new(device, &[&camera, &set(&material, ShaderStage::FRAGMENT)?, &object])?)
}

fn material(
    loader: &mut Loader<'_>,
    layout: &PipelineLayout,
    sampler: &Sampler,
    at: usize,
) -> Result<DescriptorSet> {
    if at.is_multiple_of(data::MATERIALS_OF_A_LOAD) {
        loader.wait()?;
    }
    let tint = &loader.buffer(&[data::shade(at); 4], BufferUsage::UNIFORM_BUFFER)?;
    let mut texture = |which| loader.texture(data::TEXTURE_SIDE, &data::texture(3 * at + which));
    let [first, second, third] = &[texture(0)?, texture(1)?, texture(2)?];
    let all = [tint.into(), first.into(), second.into(), third.into(), sampler.into()];
    Ok(layout.create_set(1, &all)?)
}

fn mesh(loader: &mut Loader<'_>, at: usize) -> Result<Mesh<Buffer>> {
    Ok(Mesh {
        vertices: loader.buffer(&data::vertices(at), BufferUsage::VERTEX_BUFFER)?,
        indices: loader.buffer(&INDICES, BufferUsage::INDEX_BUFFER)?,
    })
}

pub struct Scene {
    pub assets: Arc<Assets>,
    pub target: Target,
}

/// A pass and an explicit recording have the same commands, but for the one that binds a pipeline.
macro_rules! draw {
    ($to:ident.$bind_pipeline:ident, $assets:expr) => {{
        let Assets { draws, ours, .. } = $assets;
        $to.$bind_pipeline(&ours.pipelines[0]);
        $to.bind_descriptor_set(0, &ours.camera);
        for draw in draws {
            if let Some(pipeline) = draw.pipeline {
                $to.$bind_pipeline(&ours.pipelines[pipeline as usize]);
            }
            if let Some(material) = draw.material {
                $to.bind_descriptor_set(1, &ours.materials[material as usize]);
            }
            let mesh = &ours.meshes[draw.mesh as usize];
            $to.bind_descriptor_set_with_offsets(2, &ours.objects, &[draw.object_offset]);
            $to.bind_vertex_buffer(0, &mesh.vertices, ..);
            $to.bind_index_buffer(&mesh.indices, .., IndexType::UINT16);
            $to.draw_indexed(INDICES.len() as u32, 1, 0, 0, 0);
        }
    }};
}

impl Scene {
    /// The frame through explicit recording, with the barrier of ash's.
    pub fn record_explicitly(&self, rec: &mut CommandBufferRecording<'_>) {
        let (stage, write) =
            (PipelineStage2::COLOR_ATTACHMENT_OUTPUT, AccessFlags2::COLOR_ATTACHMENT_WRITE);
        let (old, new) = (ImageLayout::UNDEFINED, ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
        let barrier = ImageBarrier::color(&self.target.image, old, new);
        rec.image_barrier(barrier.src(stage, write).dst(stage, write));
        rec.begin_rendering(RenderingInfo::new(&self.target.cleared()));
        rec.set_viewport_and_scissor([SIDE; 2]);
        draw!(rec.bind_graphics_pipeline, &*self.assets);
        rec.end_rendering();
    }
}

impl Content for Scene {
    fn encode(&self, encoder: &mut CommandEncoder) -> Result {
        let mut pass = self.target.pass(encoder);
        draw!(pass.bind_pipeline, &*self.assets);
        Ok(())
    }

    unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer) {
        let Assets { draws, raw, layout, .. } = &*self.assets;
        let (point, layout) = (vk::PipelineBindPoint::GRAPHICS, to_ash(layout.raw()));
        // SAFETY: these are the commands of `encode`, and the caller keeps what they use alive.
        unsafe {
            let bind_set = |index, set, offsets: &[u32]| {
                device.cmd_bind_descriptor_sets(commands, point, layout, index, &[set], offsets)
            };
            self.target.begin_raw_pass(device, commands, &[self.target.drawn_to_cleared()]);
            device.cmd_bind_pipeline(commands, point, raw.pipelines[0]);
            bind_set(0, raw.camera, &[]);
            for draw in draws {
                if let Some(pipeline) = draw.pipeline {
                    device.cmd_bind_pipeline(commands, point, raw.pipelines[pipeline as usize]);
                }
                if let Some(material) = draw.material {
                    bind_set(1, raw.materials[material as usize], &[]);
                }
                let mesh = &raw.meshes[draw.mesh as usize];
                bind_set(2, raw.objects, &[draw.object_offset]);
                device.cmd_bind_vertex_buffers(commands, 0, &[mesh.vertices], &[0]);
                device.cmd_bind_index_buffer(commands, mesh.indices, 0, vk::IndexType::UINT16);
                device.cmd_draw_indexed(commands, INDICES.len() as u32, 1, 0, 0, 0);
            }
            device.cmd_end_rendering(commands);
        }
    }

    fn output(&self) -> Output<'_> {
        Output::Image(&self.target.image)
    }
}
