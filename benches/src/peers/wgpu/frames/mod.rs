//! The workload `frames` through wgpu.

mod kernels;
mod passes;
mod scene;

use std::sync::Arc;

use wgpu::util::{DeviceExt, TextureDataOrder};
use wgpu::*;

use super::{FORMAT, Gpu};
use crate::Result;
use crate::frames::Frames;
use crate::frames::cases::Shape;
use crate::frames::data::{FILLED_BYTES, MESHES, PLAIN_DRAWS, PLAIN_SETS, SIDE, UNFILLED};

/// What the threads of a row share.
pub struct Assets {
    gpu: Gpu,
    shared: Shared,
}

enum Shared {
    Plain(Arc<super::Scene>),
    Scene(Arc<scene::Scene>),
    Passes,
    Kernels,
    Submits,
}

impl Assets {
    pub fn new(shape: Shape) -> Result<Self> {
        let (gpu, shared) = match shape {
            Shape::Plain => {
                let scene = super::Scene::new(PLAIN_SETS, MESHES)?;
                (scene.gpu.clone(), Shared::Plain(scene.into()))
            }
            Shape::Scene(size) => {
                let gpu = Gpu::new()?;
                let scene = scene::Scene::new(&gpu, size)?;
                (gpu, Shared::Scene(scene.into()))
            }
            Shape::Passes => (Gpu::new()?, Shared::Passes),
            Shape::Kernels(_) => (Gpu::new()?, Shared::Kernels),
            Shape::Submits => (Gpu::new()?, Shared::Submits),
        };
        Ok(Self { gpu, shared })
    }

    pub fn frames(&self) -> Result<Box<dyn Frames>> {
        let gpu = &self.gpu;
        let content = match &self.shared {
            Shared::Plain(scene) => {
                let scene = scene.clone();
                one_pass(gpu, Output::Flipped, move |pass| scene.draw(pass, PLAIN_DRAWS))
            }
            Shared::Scene(scene) => {
                let scene = scene.clone();
                one_pass(gpu, Output::Texture, move |pass| scene.draw(pass))
            }
            Shared::Passes => passes::content(gpu),
            Shared::Kernels => kernels::content(gpu),
            Shared::Submits => {
                let usage = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
                let buffer = gpu.buffer(bytemuck::bytes_of(&UNFILLED), usage);
                Content {
                    output: Output::Buffer(buffer.clone()),
                    encode: Box::new(move |to| to.clear_buffer(&buffer, 0, Some(FILLED_BYTES))),
                }
            }
        };
        gpu.wait(gpu.queue.submit([]))?;
        Ok(Box::new(Encoded { content, gpu: gpu.clone() }))
    }
}

/// The commands of a frame, and where they leave their result.
struct Content {
    encode: Box<dyn Fn(&mut CommandEncoder) + Send>,
    output: Output,
}

enum Output {
    Texture(Texture),
    /// It is upside down, since in wgpu y points up and this frame has no camera to turn it.
    Flipped(Texture),
    Buffer(Buffer),
}

struct Encoded {
    content: Content,
    gpu: Gpu,
}

impl Frames for Encoded {
    fn frame(&mut self) -> Result {
        let mut encoder = self.gpu.encoder();
        (self.content.encode)(&mut encoder);
        self.gpu.wait(self.gpu.queue.submit([encoder.finish()]))
    }

    fn output(&mut self) -> Result<Vec<u32>> {
        let (gpu, output) = (&self.gpu, &self.content.output);
        let size = match output {
            Output::Buffer(buffer) => buffer.size(),
            _ => (4 * SIDE * SIDE).into(),
        };
        let buffer = &gpu.device.create_buffer(&BufferDescriptor {
            label: None,
            size,
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = gpu.encoder();
        match output {
            Output::Buffer(source) => encoder.copy_buffer_to_buffer(source, 0, buffer, 0, size),
            Output::Texture(texture) | Output::Flipped(texture) => {
                let layout =
                    TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..Default::default() };
                let to = TexelCopyBufferInfo { buffer, layout };
                encoder.copy_texture_to_buffer(texture.as_image_copy(), to, texture.size());
            }
        }
        encoder.map_buffer_on_submit(buffer, MapMode::Read, .., |_| ());
        gpu.wait(gpu.queue.submit([encoder.finish()]))?;
        let bytes = buffer.get_mapped_range(..)?;
        let words: Vec<u32> = bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect();
        Ok(match output {
            Output::Flipped(_) => words.rchunks(SIDE as usize).flatten().copied().collect(),
            _ => words,
        })
    }
}

fn one_pass(
    gpu: &Gpu,
    output: fn(Texture) -> Output,
    draw: impl Fn(&mut RenderPass<'_>) + Send + 'static,
) -> Content {
    let view = gpu.target();
    Content {
        output: output(view.texture().clone()),
        encode: Box::new(move |encoder| draw(&mut super::cleared_pass(encoder, &view))),
    }
}

impl Gpu {
    fn target(&self) -> TextureView {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        self.device.create_texture(&square(SIDE, usage)).create_view(&Default::default())
    }

    fn texture(&self, side: u32, texels: &[u32]) -> TextureView {
        let (info, order) = (square(side, TextureUsages::empty()), TextureDataOrder::default());
        let bytes = bytemuck::cast_slice(texels);
        let texture = self.device.create_texture_with_data(&self.queue, &info, order, bytes);
        texture.create_view(&Default::default())
    }

    /// A layout with these types at the bindings from 0 on.
    fn group_layout(&self, visibility: ShaderStages, types: &[BindingType]) -> BindGroupLayout {
        let entry = |(binding, &ty)| BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries: Vec<_> = (0..).zip(types).map(entry).collect();
        self.device
            .create_bind_group_layout(&BindGroupLayoutDescriptor { label: None, entries: &entries })
    }

    fn group<const N: usize>(
        &self,
        layout: &BindGroupLayout,
        resources: [BindingResource<'_>; N],
    ) -> BindGroup {
        let mut binding = 0;
        let entries = &resources.map(|resource| {
            binding += 1;
            BindGroupEntry { binding: binding - 1, resource }
        });
        self.device.create_bind_group(&BindGroupDescriptor { label: None, layout, entries })
    }

    fn pipeline_layout(&self, groups: &[Option<&BindGroupLayout>]) -> PipelineLayout {
        self.device.create_pipeline_layout(&PipelineLayoutDescriptor {
            bind_group_layouts: groups,
            ..Default::default()
        })
    }
}

/// A texture that can be sampled.
fn square(side: u32, usage: TextureUsages) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: None,
        size: Extent3d { width: side, height: side, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format: FORMAT,
        usage: usage | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}
