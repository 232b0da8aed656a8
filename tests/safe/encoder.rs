//! What the encoder does, and what it refuses. `barriers` and `programs` test its barriers.

use crate::canvas::*;
use crate::prelude::*;

fn target() -> RenderTarget {
    RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1)
}

fn red(red: u8) -> [f32; 5] {
    [f32::from(red) / 255.0, 0.0, 0.0, 1.0, 0.0]
}

fn whole(size: u64) -> [BufferCopy; 1] {
    [BufferCopy { src_offset: 0, dst_offset: 0, size }]
}

fn draw(
    gpu: &Gpu,
    view: &ImageView,
    draw: impl FnOnce(&mut RenderPassEncoder<'_>),
) -> Result<CommandBuffer> {
    let mut encoder = gpu.queue.encoder()?;
    draw(&mut encoder.render_pass(
        "scene",
        RenderingInfo::new(&[RenderingAttachment::new(view).clear(BLACK[0])]),
    ));
    encoder.finish()
}

#[test]
fn encoders_are_submitted_in_any_order_among_explicit_work() {
    for gpu in Gpu::each() {
        let module = gpu.wgsl(crate::compute::ADD);
        let double = ComputePipeline::builder(module.entry("double")).build().unwrap();
        let (data, out) = (gpu.storage(&[1u32]), gpu.buffer(4, MemoryUsage::Readback));
        let set = double.layout().create_set(0, &[(&data).into()]).unwrap();
        let (mut copies, mut doubles) =
            (gpu.queue.encoder().unwrap(), gpu.queue.encoder().unwrap());
        copies.copy_buffer(&data, &out, &whole(4));
        std::thread::scope(|scope| {
            scope.spawn(|| {
                let mut pass = doubles.compute_pass("double");
                pass.bind_pipeline(&double);
                pass.bind_descriptor_set(0, &set);
                (0..3).for_each(|_| pass.dispatch(1, 1, 1));
            });
        });
        let (copies, doubles) = (copies.finish().unwrap(), doubles.finish().unwrap());
        let fill = gpu.record(|rec| rec.fill_buffer(&data, 0, 4, 5));
        gpu.queue.submit(&[&fill, &doubles], None).unwrap();
        gpu.queue.submit_with(SubmitInfo::new(&[&copies])).unwrap().wait().unwrap();
        assert_computed_eq!(out.read::<u32>(..).unwrap(), [40]);
        refused(gpu.queue.submit(&[&copies], None), "one submission");
    }
}

#[test]
fn bundles_stand_between_direct_draws_and_follow_the_viewport() {
    for gpu in Gpu::each() {
        let canvas = Canvas::new(&gpu);
        let pipeline = canvas.builder(target()).build().unwrap();
        let mut bundle = gpu.queue.bundle_encoder(target());
        bundle.bind_pipeline(&pipeline);
        bundle.push_constants(0, &red(2));
        bundle.draw(3, 2, 0, 1);
        let bundle = bundle.finish().unwrap();
        let run = |scissor: Rect| {
            let commands = draw(&gpu, &canvas.view, |pass| {
                pass.bind_pipeline(&pipeline);
                pass.push_constants(0, &red(1));
                pass.draw(3, 2, 0, 0);
                pass.set_scissor(scissor);
                pass.execute_bundles(&[&bundle, &bundle]);
                pass.set_scissor(SIZE);
                pass.bind_pipeline(&pipeline);
                pass.push_constants(0, &red(3));
                pass.draw(3, 1, 0, 3);
            });
            gpu.queue.submit(&[&commands.unwrap()], None).unwrap();
            reds(&gpu, &canvas.image)
        };
        assert_computed_eq!(run(SIZE.into()), [1, 2, 2, 3]);
        assert_computed_eq!(run(Rect::new([2, 0], [2, 1])), [1, 1, 2, 3]);
    }
}

#[test]
fn an_image_goes_from_a_transfer_queue_through_mips_to_the_host() {
    for gpu in Gpu::each() {
        let usage = ImageUsage::TRANSFER_SRC | ImageUsage::TRANSFER_DST;
        let image = gpu.image(ImageCreateInfo::new_2d(RGBA, [4, 4], usage).all_mip_levels());
        let (src, out) = (gpu.storage(&[[8u8; 4]; 16]), gpu.buffer(4, MemoryUsage::Readback));
        let mut uploads = gpu.device.queue_for(QueueFlags::TRANSFER).unwrap().encoder().unwrap();
        uploads.copy_buffer_to_image(&src, &image, &[BufferImageCopy::default()]);
        uploads.submit().unwrap();
        let mut encoder = gpu.queue.encoder().unwrap();
        encoder.generate_mipmaps(&image);
        encoder.copy_image_to_buffer(&image, &out, &[BufferImageCopy::new(0, ImageRegion::mip(2))]);
        encoder.submit().unwrap().wait().unwrap();
        assert_computed_eq!(out.read::<u8>(..).unwrap(), [8; 4]);
    }
}

#[test]
fn the_first_error_names_its_pass_and_its_command() {
    let gpu = Gpu::new();
    let canvas = Canvas::new(&gpu);
    let failed = draw(&gpu, &canvas.view, |pass| {
        pass.draw(3, 1, 0, 0);
        pass.push_constants(0, &1u8);
    });
    refused(failed, "draw: in the pass \"scene\": the pipeline that was bound last");
    let classic = draw(&gpu, &canvas.view, |pass| {
        pass.bind_pipeline(&canvas.pipeline());
        pass.draw(3, 1, 0, 0);
    });
    refused(classic, "is for subpass 0 of a render pass");

    let mut encoder = gpu.queue.encoder().unwrap();
    encoder.compute_pass("fine").end();
    encoder.compute_pass("physics").dispatch(1, 1, 1);
    encoder.compute_pass("later").dispatch(1, 1, 1);
    let error = refused(encoder.finish(), "dispatch: in the pass \"physics\": the pipeline");
    assert!(!error.to_string().contains("later"));

    let mut encoder = gpu.queue.encoder().unwrap();
    std::mem::forget(
        encoder.render_pass("lost", RenderingInfo::new(&[RenderingAttachment::new(&canvas.view)])),
    );
    refused(encoder.finish(), "\"lost\" was forgotten");

    let mut bundle = gpu.queue.bundle_encoder(target());
    bundle.draw(3, 1, 0, 0);
    refused(bundle.finish(), "must be a graphics pipeline");
    let other = gpu
        .queue
        .bundle_encoder(RenderTarget::dynamic(&[], None, SampleCount::TYPE_1))
        .finish()
        .unwrap();
    refused(draw(&gpu, &canvas.view, |pass| pass.execute_bundles(&[&other])), "a bundle is for");
}

#[test]
fn conflicting_uses_within_a_pass_are_refused() {
    let gpu = Gpu::with(DeviceFeatures::new().with_fragment_stores_and_atomics());
    let canvas = Canvas::new(&gpu);
    let module = gpu.wgsl(
        "@group(0) @binding(0) var own: texture_2d<f32>;
         @group(0) @binding(0) var<storage, read_write> log: u32;
         @fragment fn reads() -> @location(0) vec4f { return textureLoad(own, vec2(0), 0); }
         @fragment fn writes() { log = 1; }",
    );
    let usage = BufferUsage::STORAGE_BUFFER | BufferUsage::INDEX_BUFFER;
    let buffer = gpu.buffer_for(16, usage, MemoryUsage::DeviceOnly);
    buffer.set_name("shared");
    let record = |name, descriptor| {
        let pipeline = canvas.builder(target()).fragment(module.entry(name)).build().unwrap();
        draw(&gpu, &canvas.view, |pass| {
            pass.bind_pipeline(&pipeline);
            pass.bind_descriptor_set(0, &pipeline.layout().create_set(0, &[descriptor]).unwrap());
            pass.push_constants(0, &red(1));
            pass.bind_index_buffer(&buffer, .., IndexType::UINT16);
            pass.draw_indexed(3, 1, 0, 0, 0);
        })
    };
    refused(
        record("reads", (&canvas.view).into()),
        "COLOR_ATTACHMENT_OPTIMAL and in SHADER_READ_ONLY_OPTIMAL",
    );
    refused(
        record("writes", (&buffer).into()),
        "\"shared\" is written by FRAGMENT_SHADER, and used by INDEX_INPUT",
    );
}

#[test]
fn command_memory_is_recycled() {
    let gpu = Gpu::simulated(Profile::vulkan_1_0());
    let canvas = Canvas::new(&gpu);
    let pipeline = canvas.builder(target()).build().unwrap();
    let frame = || {
        let commands = draw(&gpu, &canvas.view, |pass| pass.bind_pipeline(&pipeline)).unwrap();
        gpu.queue.submit(&[&commands], None).unwrap();
        drop(commands);
        gpu.device.queue().wait_idle().unwrap();
        gpu.sim().live_objects()
    };
    let first = frame();
    assert!((0..20).all(|_| frame() == first));
}

#[test]
fn a_pipeline_that_never_draws_writes_nothing() {
    let gpu = Gpu::with(DeviceFeatures::new().with_fragment_stores_and_atomics());
    let canvas = Canvas::new(&gpu);
    let module = gpu.wgsl(
        "@group(0) @binding(0) var<storage, read_write> log: f32;
         @fragment fn reads() -> @location(0) vec4f { return vec4(log); }
         @fragment fn writes() { log = 1; }",
    );
    let [reads, writes] = ["reads", "writes"]
        .map(|name| canvas.builder(target()).fragment(module.entry(name)).build().unwrap());
    let commands = draw(&gpu, &canvas.view, |pass| {
        pass.bind_pipeline(&writes);
        pass.bind_descriptor_set(
            0,
            &reads.layout().create_set(0, &[(&gpu.storage(&[0.2f32])).into()]).unwrap(),
        );
        pass.bind_pipeline(&reads);
        pass.push_constants(0, &red(0));
        pass.draw(3, 1, 0, 0);
    });
    gpu.queue.submit(&[&commands.unwrap()], None).unwrap();
    assert_computed_eq!(reds(&gpu, &canvas.image), [51, 0, 0, 0]);
}
