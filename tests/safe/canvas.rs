//! A small picture to draw to, for the tests of graphics.

use crate::prelude::*;

pub const RGBA: Format = Format::R8G8B8A8_UNORM;
pub const SIZE: [u32; 2] = [4, 1];
pub const BLACK: [ClearValue; 1] = [ClearValue::Color([0.0; 4])];

/// `column` covers the pixel of its instance, and `placed` takes its corners from a buffer. Both
/// have the pushed depth and colour.
pub const SHADERS: &str = "
    struct Paint { color: vec4f, depth: f32 }
    var<immediate> paint: Paint;
    @vertex fn column(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> @builtin(position) vec4f {
        let corner = array(vec2f(0, -50), vec2f(0, 50), vec2f(1, 0))[v];
        return vec4((f32(i) + corner.x) / 2 - 1, corner.y, paint.depth, 1);
    }
    @vertex fn placed(@location(0) corner: vec2f, @location(1) pixel: u32) -> @builtin(position) vec4f {
        return vec4((f32(pixel) + corner.x) / 2 - 1, corner.y, paint.depth, 1);
    }
    @fragment fn fill() -> @location(0) vec4f { return paint.color; }";

pub fn attachment(gpu: &Gpu, format: Format, samples: SampleCount) -> (Image, ImageView) {
    let drawn = match format.aspects() {
        ImageAspect::COLOR => ImageUsage::COLOR_ATTACHMENT | ImageUsage::INPUT_ATTACHMENT,
        _ => ImageUsage::DEPTH_STENCIL_ATTACHMENT,
    };
    let usage = drawn | ImageUsage::TRANSFER_SRC | ImageUsage::SAMPLED;
    let image = gpu.image(ImageCreateInfo::new_2d(format, SIZE, usage).samples(samples));
    let view = image.view().unwrap();
    (image, view)
}

/// Vulkan requires only one of these two formats. The one with a floating-point depth is preferred.
pub fn stencil_format(gpu: &Gpu) -> Format {
    let format = Format::D32_SFLOAT_S8_UINT;
    let features = gpu.device.physical_device().format_properties(format).optimalTilingFeatures;
    if features.contains(FormatFeatures::DEPTH_STENCIL_ATTACHMENT) {
        format
    } else {
        Format::D24_UNORM_S8_UINT
    }
}

/// A pass whose one draw only reads a buffer of three 16-bit indices.
pub fn draw_from(gpu: &Gpu, encoder: &mut CommandEncoder, indices: &Buffer) {
    let canvas = Canvas::new(gpu);
    let pipeline = canvas.builder(RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1));
    let colors = [RenderingAttachment::new(&canvas.view).clear(BLACK[0])];
    let mut pass = encoder.render_pass("indexed", RenderingInfo::new(&colors));
    pass.bind_pipeline(&pipeline.build().unwrap());
    pass.push_constants(0, &[0f32; 5]);
    pass.bind_index_buffer(indices, .., IndexType::UINT16);
    pass.draw_indexed(3, 1, 0, 0, 0);
}

/// The red of each pixel.
pub fn reds(gpu: &Gpu, image: &Image) -> Vec<u8> {
    gpu.queue
        .read_image::<[u8; 4]>(image, ImageRegion::mip(0))
        .unwrap()
        .iter()
        .map(|pixel| pixel[0])
        .collect()
}

pub fn paint(rec: &mut CommandBufferRecording<'_>, red: u8, depth: f32) {
    rec.push_constants(0, &[f32::from(red) / 255.0, 0.0, 0.0, 1.0, depth]);
}

/// Draws the pixels of a range with the shader `column`.
pub fn columns(
    rec: &mut CommandBufferRecording<'_>,
    pixels: std::ops::Range<u32>,
    red: u8,
    depth: f32,
) {
    paint(rec, red, depth);
    rec.draw(3, pixels.len() as u32, 0, pixels.start);
}

pub struct Canvas {
    pub image: Image,
    pub view: ImageView,
    pub pass: RenderPass,
    pub framebuffer: Framebuffer,
    pub module: ShaderModule,
}

impl Canvas {
    pub fn new(gpu: &Gpu) -> Self {
        let (image, view) = attachment(gpu, RGBA, SampleCount::TYPE_1);
        let pass =
            RenderPass::simple_color(&gpu.device, RGBA, ImageLayout::TRANSFER_SRC_OPTIMAL).unwrap();
        let framebuffer = Framebuffer::new(&pass, &[&view]).unwrap();
        Self { image, view, pass, framebuffer, module: gpu.wgsl(SHADERS) }
    }

    pub fn builder(&self, target: impl Into<RenderTarget>) -> GraphicsPipelineBuilder<'_> {
        GraphicsPipeline::builder(target, self.module.entry("column")).fragment(&self.module)
    }

    /// For its own pass and size.
    pub fn pipeline(&self) -> GraphicsPipeline {
        self.builder(&self.pass).extent(SIZE).build().unwrap()
    }

    pub fn record(
        &self,
        gpu: &Gpu,
        pipeline: &GraphicsPipeline,
        draw: impl FnOnce(&mut CommandBufferRecording<'_>),
    ) -> Result<CommandBuffer> {
        gpu.try_record(|rec| {
            rec.begin_render_pass(&self.framebuffer, &BLACK);
            rec.bind_graphics_pipeline(pipeline);
            draw(rec);
            rec.end_render_pass();
        })
    }

    /// The reds that the draws leave.
    #[track_caller]
    pub fn draw(
        &self,
        gpu: &Gpu,
        pipeline: &GraphicsPipeline,
        draw: impl FnOnce(&mut CommandBufferRecording<'_>),
    ) -> Vec<u8> {
        gpu.queue.submit(&[&self.record(gpu, pipeline, draw).unwrap()], None).unwrap();
        reds(gpu, &self.image)
    }
}
