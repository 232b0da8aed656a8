//! What the library keeps on the heap and in the driver.

use vulkane::safe::*;

use crate::bare_gpu;
use crate::heap::kept_by;
use crate::rig::*;

const PLAIN: DeviceFeatures = DeviceFeatures::new();
const FORMAT: Format = Format::R8G8B8A8_UNORM;
/// What is no longer in use must be given back within this many ordinary frames.
const GRACE: usize = 1000;

fn target() -> RenderTarget {
    RenderTarget::dynamic(&[FORMAT], None, SampleCount::TYPE_1)
}

/// A pipeline that takes its corners from a buffer, and a picture for it.
struct Scene {
    pipeline: GraphicsPipeline,
    view: ImageView,
}

impl Scene {
    fn new(gpu: &Gpu) -> Self {
        let module = gpu.wgsl(
            "@vertex fn place(@location(0) at: vec4f) -> @builtin(position) vec4f { return at; }
             @fragment fn fill() -> @location(0) vec4f { return vec4(1.0); }",
        );
        let builder = GraphicsPipeline::builder(target(), &module).fragment(&module).vertex_input(
            &[VertexBinding::new(0, 16, InputRate::VERTEX)],
            &[VertexAttribute::new(0, 0, Format::R32G32B32A32_SFLOAT, 0)],
        );
        let image =
            gpu.image(ImageCreateInfo::new_2d(FORMAT, [1, 1], ImageUsage::COLOR_ATTACHMENT));
        Self { pipeline: builder.build().unwrap(), view: image.view().unwrap() }
    }

    fn pass<'a>(&self, encoder: &'a mut CommandEncoder) -> RenderPassEncoder<'a> {
        let colors = [RenderingAttachment::new(&self.view).clear([0.0; 4])];
        encoder.render_pass("scene", RenderingInfo::new(&colors))
    }
}

fn mesh(gpu: &Gpu) -> Buffer {
    gpu.queue.upload_buffer(&[0f32; 12], BufferUsage::VERTEX_BUFFER | TRANSFERS).unwrap()
}

fn ordinary_frames(gpu: &Gpu, buffer: &Buffer, count: usize) {
    for _ in 0..count {
        let mut encoder = gpu.queue.encoder().unwrap();
        encoder.fill_buffer(buffer, 0, 4, 0);
        encoder.submit().unwrap().wait().unwrap();
    }
}

fn crowd(gpu: &Gpu, count: usize) -> Vec<Buffer> {
    (0..count).map(|_| gpu.buffer(4, MemoryUsage::DeviceOnly)).collect()
}

#[test]
fn frames_that_rewrite_the_buffers_of_kept_bundles_keep_nothing() {
    let gpu = bare_gpu(PLAIN);
    let (scene, meshes) = (Scene::new(&gpu), [(); 100].map(|()| mesh(&gpu)));
    let bundle = |mesh: &Buffer| {
        let mut bundle = gpu.queue.bundle_encoder(target());
        bundle.bind_pipeline(&scene.pipeline);
        bundle.bind_vertex_buffer(0, mesh, ..);
        bundle.draw(3, 1, 0, 0);
        bundle.finish().unwrap()
    };
    let bundles: Vec<_> = meshes.iter().cycle().take(500).map(bundle).collect();
    let bundles: Vec<_> = bundles.iter().collect();
    let mut uploader = Uploader::new(&gpu.queue, FlushingPolicy::new());
    let mut frame = |_| {
        meshes.iter().for_each(|mesh| uploader.write_buffer(mesh, 0, &[0f32; 12]).unwrap());
        uploader.flush().unwrap();
        let mut encoder = gpu.queue.encoder().unwrap();
        scene.pass(&mut encoder).execute_bundles(&bundles);
        encoder.submit().unwrap().wait().unwrap();
    };
    (0..20).for_each(&mut frame);
    let kept = kept_by(|| (0..200).for_each(&mut frame));
    // One pointer a frame for each buffer would be 156 KiB.
    assert!(kept < 32 * KIB, "200 frames have kept {kept} bytes");
}

#[test]
fn a_frame_of_200_passes_keeps_as_much_among_100_000_objects_as_alone() {
    let kept = |objects: usize, are_kept: bool| {
        let gpu = bare_gpu(PLAIN);
        let mut crowd = crowd(&gpu, objects);
        let (scene, mesh) = (Scene::new(&gpu), mesh(&gpu));
        crowd.retain(|_| are_kept);
        kept_by(|| {
            for _ in 0..3 {
                let mut encoder = gpu.queue.encoder().unwrap();
                for _ in 0..200 {
                    let mut pass = scene.pass(&mut encoder);
                    pass.bind_pipeline(&scene.pipeline);
                    pass.bind_vertex_buffer(0, &mesh, ..);
                    pass.draw(3, 1, 0, 0);
                }
                encoder.submit().unwrap().wait().unwrap();
            }
        })
    };
    let (alone, among) = (kept(0, true), [true, false].map(|are_kept| kept(100_000, are_kept)));
    // This leaves room for a few tables with a word for each object, but not for a bit in each pass.
    let most = alone * 3 / 2 + 2 * MIB;
    assert!(
        among.iter().all(|&kept| kept <= most),
        "{alone} bytes alone, and {among:?} in a crowd"
    );
}

/// `make` creates many objects. After they are dropped, at most a twentieth of their memory stays.
#[track_caller]
fn assert_given_back<T>(gpu: &Gpu, make: impl FnOnce() -> T) {
    let buffer = gpu.buffer(4, MemoryUsage::DeviceOnly);
    ordinary_frames(gpu, &buffer, 3);
    let mut peak = 0;
    let kept = kept_by(|| {
        let mut objects = None;
        peak = kept_by(|| objects = Some(make()));
        drop(objects);
        ordinary_frames(gpu, &buffer, GRACE);
    });
    assert!(kept <= peak / 20, "{kept} of {peak} bytes are kept");
}

#[test]
fn the_memory_of_100_000_buffers_is_given_back() {
    let gpu = bare_gpu(PLAIN);
    assert_given_back(&gpu, || crowd(&gpu, 100_000));
}

#[test]
fn the_memory_of_100_000_distinct_set_layouts_is_given_back() {
    let gpu = bare_gpu(PLAIN);
    let layout = |at: u32| {
        let bindings = [at % 50, 50 + at / 50 % 50, 100 + at / 2500].map(|number| {
            DescriptorBinding::new(number, DescriptorType::STORAGE_BUFFER, ShaderStage::COMPUTE)
        });
        DescriptorSetLayout::new(&gpu.device, &bindings).unwrap()
    };
    let kept = kept_by(|| (0..10_000).for_each(|at| drop(layout(at))));
    assert!(kept < 16 * KIB, "layouts that were dropped one by one have kept {kept} bytes");
    assert_given_back(&gpu, || (0..100_000).map(layout).collect::<Vec<_>>());
}

/// Each has 64 KiB of data in its commands. They have run when this returns.
fn burst(gpu: &Gpu) -> Vec<CommandBuffer> {
    let (buffer, data) = (gpu.buffer(64 * KIB, MemoryUsage::DeviceOnly), vec![0u8; 64 << 10]);
    let encode = |_| {
        let mut encoder = gpu.queue.encoder().unwrap();
        encoder.update_buffer(&buffer, 0, &data);
        encoder.finish().unwrap()
    };
    let all: Vec<_> = (0..2000).map(encode).collect();
    for commands in &all {
        gpu.queue.submit_with(SubmitInfo::new(&[commands])).unwrap().wait().unwrap();
    }
    all
}

#[test]
fn the_heap_of_a_burst_of_2_000_encoders_is_given_back() {
    let gpu = bare_gpu(PLAIN);
    assert_given_back(&gpu, || burst(&gpu));
}

#[test]
fn the_command_pools_of_a_burst_of_2_000_encoders_are_given_back() {
    let gpu = Gpu::simulated(Profile::discrete());
    let (buffer, sim) = (gpu.buffer(4, MemoryUsage::DeviceOnly), gpu.sim());
    drop(burst(&gpu));
    ordinary_frames(&gpu, &buffer, GRACE);
    let live = sim.live_objects();
    assert!(live["VkCommandPool"].max(live["VkCommandBuffer"]) <= 100, "{live:?}");

    // Giving back does not go so far that ordinary frames make their pools anew.
    let made = || ["vkCreateCommandPool", "vkAllocateCommandBuffers"].map(|name| sim.calls(name));
    let before = made();
    ordinary_frames(&gpu, &buffer, 300);
    assert_eq!(made(), before);
}
