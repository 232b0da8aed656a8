//! The commands that passes and bundles share with recordings.

mod bundle_state;
mod labels;
mod queries;
mod threads;

use crate::canvas::*;
use crate::machines::*;
use crate::prelude::*;

const PLAIN: DeviceFeatures = DeviceFeatures::new();

fn target() -> RenderTarget {
    RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1)
}

/// The driver, the discrete card and Vulkan 1.0, each with those of the features that it has.
fn each_gpu(features: DeviceFeatures) -> impl Iterator<Item = Gpu> {
    let real = |features| gpu_on(Machine::real(), features);
    [real, discrete, vulkan_1_0].into_iter().map(move |new| new(features))
}

/// Draws a range of pixels to a pass or a bundle, with the shader `column`.
macro_rules! paint {
    ($to:ident, $pixels:expr, $red:expr) => {
        paint!($to, $pixels, $red, 0.0)
    };
    ($to:ident, $pixels:expr, $red:expr, $depth:expr) => {{
        let (pixels, red): (std::ops::Range<u32>, u8) = ($pixels, $red);
        $to.push_constants(0, &[f32::from(red) / 255.0, 0.0, 0.0, 1.0, $depth]);
        $to.draw(3, pixels.len() as u32, 0, pixels.start);
    }};
}
use paint;

/// A canvas, and a pipeline for an encoder's pass on it.
struct Scene<'a> {
    gpu: &'a Gpu,
    canvas: Canvas,
    pipeline: GraphicsPipeline,
}

impl<'a> Scene<'a> {
    fn new(gpu: &'a Gpu) -> Self {
        let canvas = Canvas::new(gpu);
        Self { pipeline: canvas.builder(target()).build().unwrap(), canvas, gpu }
    }

    fn pass<'e>(&self, encoder: &'e mut CommandEncoder) -> RenderPassEncoder<'e> {
        let colors = [RenderingAttachment::new(&self.canvas.view).clear(BLACK[0])];
        encoder.render_pass("scene", RenderingInfo::new(&colors))
    }

    /// Submits an encoder, and returns the reds that it leaves.
    fn encode(&self, encode: impl FnOnce(&mut CommandEncoder)) -> Result<Vec<u8>> {
        let mut encoder = self.gpu.queue.encoder()?;
        encode(&mut encoder);
        encoder.submit().map(|_| reds(self.gpu, &self.canvas.image))
    }

    fn draw(&self, draws: impl FnOnce(&mut RenderPassEncoder<'_>)) -> Result<Vec<u8>> {
        self.encode(|encoder| draws(&mut self.pass(encoder)))
    }

    /// The pipeline is bound when `draws` begins.
    fn bundle(&self, draws: impl FnOnce(&mut RenderBundleEncoder)) -> Result<RenderBundle> {
        let mut bundle = self.gpu.queue.bundle_encoder(target());
        bundle.bind_pipeline(&self.pipeline);
        draws(&mut bundle);
        bundle.finish()
    }
}
