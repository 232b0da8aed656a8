//! What the frames draw.

use vulkane::safe::*;

use crate::Result;
use crate::gpu::Gpu;

pub const EXTENT: [u32; 2] = [64, 64];

/// A triangle of about a pixel.
pub const TRIANGLE: [[f32; 4]; 3] =
    [[-0.5, 0.0, 0.0, 1.0], [-0.46, 0.0, 0.0, 1.0], [-0.5, 0.04, 0.0, 1.0]];

/// One vertex buffer, with four floats for each vertex.
pub const VERTEX_BINDINGS: [VertexBinding; 1] = [VertexBinding::new(0, 16, InputRate::VERTEX)];
pub const VERTEX_ATTRIBUTES: [VertexAttribute; 1] =
    [VertexAttribute::new(0, 0, Format::R32G32B32A32_SFLOAT, 0)];

pub struct Scene {
    pub pass: RenderPass,
    pub pipeline: GraphicsPipeline,
    /// The same, for an encoder's pass.
    pub dynamic_pipeline: GraphicsPipeline,
    /// Each has a uniform buffer of its own.
    pub sets: Vec<DescriptorSet>,
    pub meshes: Vec<Buffer>,
}

impl Scene {
    pub fn new(gpu: &Gpu, sets: usize, meshes: usize) -> Result<Self> {
        let (format, layout) = (Format::R8G8B8A8_UNORM, ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
        let pass = RenderPass::simple_color(&gpu.device, format, layout)?;
        let (vertex, fragment) = (gpu.shader("draw.vert")?, gpu.shader("draw.frag")?);
        let build = |target| {
            GraphicsPipeline::builder(target, &vertex)
                .fragment(&fragment)
                .vertex_input(&VERTEX_BINDINGS, &VERTEX_ATTRIBUTES)
                .build()
        };
        let (pipeline, dynamic_pipeline) = (build(pass.subpass(0))?, build(Self::formats())?);

        let queue = gpu.device.queue();
        let set = |_| {
            let tint = queue.upload_buffer(&[1.0f32; 4], BufferUsage::UNIFORM_BUFFER)?;
            pipeline.layout().create_set(0, &[Descriptor::buffer(&tint, ..)])
        };
        let sets = (0..sets).map(set).collect::<Result<_, Error>>()?;
        let mesh = |_| queue.upload_buffer(&TRIANGLE, BufferUsage::VERTEX_BUFFER);
        let meshes = (0..meshes).map(mesh).collect::<Result<_, Error>>()?;
        queue.wait_idle()?;
        Ok(Self { pass, pipeline, dynamic_pipeline, sets, meshes })
    }

    pub fn formats() -> RenderTarget {
        RenderTarget::dynamic(&[Format::R8G8B8A8_UNORM], None, SampleCount::TYPE_1)
    }

    /// Of a new image to draw to.
    pub fn view(gpu: &Gpu) -> Result<ImageView> {
        Ok(Image::new_2d_bound(
            &gpu.device,
            Format::R8G8B8A8_UNORM,
            EXTENT,
            ImageUsage::COLOR_ATTACHMENT,
        )?
        .view()?)
    }

    /// A framebuffer with an image of its own.
    pub fn target(&self, gpu: &Gpu) -> Result<Framebuffer> {
        Ok(Framebuffer::new(&self.pass, &[&Self::view(gpu)?])?)
    }
}

/// The set and the mesh of each draw, whatever a library calls them. Both change with every draw.
#[inline]
pub fn objects<'a, S, M>(sets: &'a [S], meshes: &'a [M]) -> impl Iterator<Item = (&'a S, &'a M)> {
    let next = |at: &mut usize, len| std::mem::replace(at, if *at + 1 < len { *at + 1 } else { 0 });
    let (mut set, mut mesh) = (0, 0);
    std::iter::repeat_with(move || {
        (&sets[next(&mut set, sets.len())], &meshes[next(&mut mesh, meshes.len())])
    })
}
