//! The encoder places the barriers that known cases need, and no others.

use crate::canvas::*;
use crate::prelude::*;

const WHOLE: [BufferCopy; 1] = [BufferCopy { src_offset: 0, dst_offset: 0, size: 16 }];
const SHADER: &str = "
    @group(0) @binding(0) var<storage, read_write> src: u32;
    @group(0) @binding(1) var<storage, read_write> dst: u32;
    @compute @workgroup_size(1) fn main() { dst = src; }";

/// Those of recording and submitting one encoder.
fn barriers(gpu: &Gpu, encode: impl FnOnce(&mut CommandEncoder)) -> Vec<Vec<String>> {
    gpu.sim().barriers_of(|| {
        let mut encoder = gpu.queue.encoder().unwrap();
        encode(&mut encoder);
        encoder.submit().unwrap();
    })
}

fn buffers<const N: usize>(gpu: &Gpu) -> [Buffer; N] {
    [(); N].map(|()| gpu.buffer_for(16, BufferUsage::STORAGE_BUFFER, MemoryUsage::DeviceOnly))
}

#[test]
fn two_reads_need_none_and_a_command_has_one_batch() {
    let gpu = Gpu::simulated(Profile::discrete());
    let [a, b, c, d] = buffers(&gpu);
    let seen = barriers(&gpu, |encoder| {
        encoder.copy_buffer(&a, &b, &WHOLE);
        encoder.copy_buffer(&a, &c, &WHOLE);
        encoder.copy_buffer(&b, &c, &WHOLE);
        encoder.copy_buffer(&b, &d, &WHOLE);
    });
    assert_eq!(seen, [["COPY -> COPY"]]);
}

#[test]
fn reflection_tells_storage_that_is_only_read() {
    let gpu = Gpu::simulated(Profile::discrete());
    let pipeline = ComputePipeline::builder(&gpu.wgsl(SHADER)).build().unwrap();
    let [a, b, c] = buffers(&gpu);
    let copies = |pairs: &[[&Buffer; 2]]| {
        gpu.queue.wait_idle().unwrap();
        barriers(&gpu, |encoder| {
            let mut pass = encoder.compute_pass("copies");
            pass.bind_pipeline(&pipeline);
            for pair in pairs {
                pass.bind_descriptor_set(
                    0,
                    &pipeline.layout().create_set(0, &pair.map(Into::into)).unwrap(),
                );
                pass.dispatch(1, 1, 1);
            }
        })
    };
    assert_eq!(copies(&[[&a, &b], [&a, &c]]).len(), 0);
    assert_eq!(copies(&[[&a, &b], [&b, &c]]), [["COMPUTE_SHADER -> COMPUTE_SHADER"]]);
    assert_eq!(copies(&[[&a, &b], [&c, &a]]).len(), 1);
    assert_eq!(copies(&[[&a, &a]]).len(), 0, "a dispatch does not wait for itself");
    assert_eq!(copies(&[[&a, &a], [&a, &b]]).len(), 1);
}

#[test]
fn first_uses_wait_only_for_work_in_flight_that_they_clash_with() {
    let gpu = Gpu::simulated(Profile::discrete());
    let [a, b, c, d, e] = buffers(&gpu);
    let copy = |from, to| barriers(&gpu, |encoder| encoder.copy_buffer(from, to, &WHOLE));
    gpu.sim().hold();
    assert_eq!(copy(&a, &b).len(), 0);
    assert_eq!(copy(&b, &c), [["COPY -> COPY"]]);
    assert_eq!(copy(&b, &d).len(), 0, "the write is visible to copies already");
    gpu.queue.submit(&[&gpu.record(|rec| rec.fill_buffer(&e, 0, 4, 1))], None).unwrap();
    assert_eq!(
        barriers(&gpu, |encoder| encoder.fill_buffer(&e, 0, 4, 1)),
        [["ALL_COMMANDS -> COPY | CLEAR"]]
    );
    gpu.sim().release();
    assert_eq!(copy(&c, &b).len(), 0, "all has finished");
}

#[test]
fn another_queue_is_waited_for_only_on_a_clash() {
    let gpu = Gpu::simulated(Profile::vulkan_1_0());
    let [a, b, c] = buffers(&gpu);
    let copy = |queue: &Queue, from, to| {
        let mut encoder = queue.encoder().unwrap();
        encoder.copy_buffer(from, to, &WHOLE);
        encoder.submit().unwrap();
    };
    gpu.sim().hold();
    copy(&gpu.device.get_queue(2, 0), &a, &b);
    copy(&gpu.queue, &a, &c);
    // Without timeline semaphores the wait is the host's, where the test can see it.
    std::thread::scope(|scope| {
        scope.spawn(|| copy(&gpu.queue, &b, &c));
        scope.spawn(|| {
            gpu.device.get_queue(1, 0).start_read_buffer::<u8>(&b, ..).map(drop).unwrap()
        });
        gpu.sim().wait_until_blocked(2);
        assert_eq!(gpu.sim().held(), 2);
        gpu.sim().release();
    });
}

#[test]
fn mip_levels_change_their_layouts_one_by_one() {
    let gpu = Gpu::simulated(Profile::discrete());
    let usage = ImageUsage::TRANSFER_SRC | ImageUsage::TRANSFER_DST;
    let image = gpu.image(ImageCreateInfo::new_2d(RGBA, [4, 4], usage).all_mip_levels());
    let seen = barriers(&gpu, |encoder| {
        encoder.clear_image(&image, Subresources::ALL.mips(..1), [0.0; 4]);
        encoder.generate_mipmaps(&image);
    });
    let (from, to) = ("TRANSFER_SRC_OPTIMAL", "TRANSFER_DST_OPTIMAL");
    assert_eq!(
        seen,
        [
            vec![format!("CLEAR -> BLIT, mips 0..1, {to} -> {from}")],
            vec![format!("BLIT -> BLIT, mips 1..2, {to} -> {from}")],
            vec![
                format!("NONE -> CLEAR, mips 0..1, UNDEFINED -> {to}"),
                format!("NONE -> BLIT, mips 1..3, UNDEFINED -> {to}")
            ],
        ]
    );
}

#[test]
fn a_pass_has_its_barriers_in_front_and_the_host_gets_one_at_the_end() {
    let gpu = Gpu::simulated(Profile::discrete());
    let canvas = Canvas::new(&gpu);
    let pipeline =
        canvas.builder(RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1)).build().unwrap();
    let indices = gpu.buffer_for(8, BufferUsage::INDEX_BUFFER, MemoryUsage::DeviceOnly);
    let out = gpu.buffer(16, MemoryUsage::Readback);
    let seen = barriers(&gpu, |encoder| {
        encoder.update_buffer(&indices, 0, &[0u16, 1, 2, 0]);
        let colors = [RenderingAttachment::new(&canvas.view).clear(BLACK[0])];
        let mut pass = encoder.render_pass("scene", RenderingInfo::new(&colors));
        pass.bind_pipeline(&pipeline);
        pass.push_constants(0, &[1.0f32, 0.0, 0.0, 0.0, 0.0]);
        pass.bind_index_buffer(&indices, .., IndexType::UINT16);
        (0..3).for_each(|pixel| pass.draw_indexed(3, 1, 0, 0, pixel));
        pass.end();
        encoder.copy_image_to_buffer(&canvas.image, &out, &[BufferImageCopy::default()]);
    });
    assert_eq!(
        seen,
        [
            ["COPY | CLEAR -> INDEX_INPUT"],
            [
                "COLOR_ATTACHMENT_OUTPUT -> COPY, mips 0..1, COLOR_ATTACHMENT_OPTIMAL -> TRANSFER_SRC_OPTIMAL"
            ],
            ["COPY -> HOST"],
            ["NONE -> COLOR_ATTACHMENT_OUTPUT, mips 0..1, UNDEFINED -> COLOR_ATTACHMENT_OPTIMAL"],
        ]
    );
    gpu.queue.wait_idle().unwrap();
    assert_computed_eq!(out.read::<u32>(..).unwrap(), [255, 255, 255, 0]);
}

#[test]
fn a_depth_is_tested_and_sampled_in_one_pass() {
    for gpu in Gpu::each() {
        let canvas = Canvas::new(&gpu);
        let (_, depth) = attachment(&gpu, Format::D32_SFLOAT, SampleCount::TYPE_1);
        let shows = gpu.wgsl(
            "@group(0) @binding(0) var depth: texture_depth_2d;
             @fragment fn main() -> @location(0) vec4f { return vec4(textureLoad(depth, vec2(0), 0)); }",
        );
        let target = RenderTarget::dynamic(&[RGBA], Some(Format::D32_SFLOAT), SampleCount::TYPE_1);
        let pipeline = canvas
            .builder(target)
            .fragment(&shows)
            .depth_test(CompareOp::LESS, false)
            .build()
            .unwrap();
        let read_only = Descriptor::in_layout(&depth, ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL);
        let colors = [RenderingAttachment::new(&canvas.view).clear(BLACK[0])];
        let mut encoder = gpu.queue.encoder().unwrap();
        for _ in 0..2 {
            let attached = RenderingAttachment::new(&depth);
            encoder
                .render_pass(
                    "depth",
                    RenderingInfo::new(&[]).depth(attached.clear(ClearValue::depth(0.2))),
                )
                .end();
            for _ in 0..2 {
                let mut pass = encoder
                    .render_pass("shown", RenderingInfo::new(&colors).depth(attached.read_only()));
                pass.bind_pipeline(&pipeline);
                pass.bind_descriptor_set(
                    0,
                    &pipeline.layout().create_set(0, &[read_only]).unwrap(),
                );
                for (pixel, depth) in [(0, 0.1f32), (1, 0.3)] {
                    pass.push_constants(0, &[0.0, 0.0, 0.0, 0.0, depth]);
                    pass.draw(3, 1, 0, pixel);
                }
            }
        }
        encoder.submit().unwrap();
        assert_computed_eq!(reds(&gpu, &canvas.image), [51, 0, 0, 0]);
    }
}

#[test]
fn replaying_a_bundle_records_none_of_its_draws() {
    let gpu = Gpu::simulated(Profile::discrete());
    let canvas = Canvas::new(&gpu);
    let target = RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1);
    let mut bundle = gpu.queue.bundle_encoder(target.clone());
    bundle.bind_pipeline(&canvas.builder(target).build().unwrap());
    bundle.push_constants(0, &[0.0f32; 5]);
    (0..100).for_each(|_| bundle.draw(3, 1, 0, 0));
    let bundle = bundle.finish().unwrap();
    let begun = || {
        let before = gpu.sim().calls("vkBeginCommandBuffer");
        let mut encoder = gpu.queue.encoder().unwrap();
        encoder
            .render_pass("replay", RenderingInfo::new(&[RenderingAttachment::new(&canvas.view)]))
            .execute_bundles(&[&bundle]);
        encoder.finish().unwrap();
        gpu.sim().calls("vkBeginCommandBuffer") - before
    };
    assert_eq!([begun(), begun(), begun()], [2, 1, 1]);
}

#[test]
fn a_set_that_comes_again_counts_as_the_pipeline_of_the_moment_uses_it() {
    let gpu = Gpu::simulated(Profile::discrete());
    let forth = ComputePipeline::builder(&gpu.wgsl(SHADER)).build().unwrap();
    let only_reads = gpu.wgsl(&SHADER.replace("dst = src;", "let sum = dst + src;"));
    let layout = &forth.layout().set_layouts()[0];
    let reader = ComputePipeline::builder(&only_reads).set_layout(0, layout).build().unwrap();
    let [a, b] = buffers(&gpu);
    let set = forth.layout().create_set(0, &[(&a).into(), (&b).into()]).unwrap();
    let count = |pipelines: &[&ComputePipeline]| {
        gpu.queue.wait_idle().unwrap();
        let seen = barriers(&gpu, |encoder| {
            let mut pass = encoder.compute_pass("turns");
            for pipeline in pipelines {
                pass.bind_pipeline(pipeline);
                pass.bind_descriptor_set(0, &set);
                pass.dispatch(1, 1, 1);
            }
        });
        seen.len()
    };
    assert_eq!(count(&[&reader, &reader, &reader]), 0);
    assert_eq!(count(&[&forth, &forth, &forth]), 2);
    assert_eq!(count(&[&reader, &forth, &reader, &reader]), 2);
}

#[test]
fn a_dispatch_does_not_wait_for_itself_when_two_sets_share_a_buffer() {
    let gpu = Gpu::simulated(Profile::discrete());
    let shader = gpu.wgsl(&SHADER.replace("@group(0) @binding(1)", "@group(1) @binding(0)"));
    let pipeline = ComputePipeline::builder(&shader).build().unwrap();
    let [shared] = buffers(&gpu);
    let sets = [0, 1].map(|at| pipeline.layout().create_set(at, &[(&shared).into()]).unwrap());
    let seen = barriers(&gpu, |encoder| {
        let mut pass = encoder.compute_pass("in place");
        pass.bind_pipeline(&pipeline);
        (0..).zip(&sets).for_each(|(at, set)| pass.bind_descriptor_set(at, set));
        (0..2).for_each(|_| pass.dispatch(1, 1, 1));
    });
    assert_eq!(seen, [["COMPUTE_SHADER -> COMPUTE_SHADER"]]);
}

#[test]
fn a_buffer_that_a_draw_only_reads_is_ordered_against_writes() {
    let gpu = Gpu::simulated(Profile::discrete());
    let [a, b] =
        [(); 2].map(|()| gpu.buffer_for(8, BufferUsage::INDEX_BUFFER, MemoryUsage::DeviceOnly));
    let of = |encode: &dyn Fn(&mut CommandEncoder)| -> Vec<String> {
        barriers(&gpu, encode).concat().into_iter().filter(|one| !one.contains("mips")).collect()
    };
    let (to_fill, to_draw) = ("INDEX_INPUT -> COPY | CLEAR", "COPY | CLEAR -> INDEX_INPUT");
    let seen = of(&|encoder| {
        draw_from(&gpu, encoder, &a);
        encoder.fill_buffer(&b, 0, 8, 0);
        encoder.fill_buffer(&a, 0, 8, 0);
    });
    assert_eq!(seen, [to_fill]);

    gpu.queue.wait_idle().unwrap();
    gpu.sim().hold();
    assert_eq!(of(&|encoder| draw_from(&gpu, encoder, &a)).len(), 0);
    assert_eq!(of(&|encoder| encoder.fill_buffer(&b, 0, 8, 0)).len(), 0);
    assert_eq!(of(&|encoder| draw_from(&gpu, encoder, &a)).len(), 0);
    assert_eq!(of(&|encoder| encoder.fill_buffer(&a, 0, 8, 0)), [to_fill]);
    assert_eq!(of(&|encoder| draw_from(&gpu, encoder, &b)), [to_draw]);
    gpu.queue.submit(&[&gpu.record(|rec| rec.keep_buffer(&b))], None).unwrap();
    assert_eq!(of(&|encoder| draw_from(&gpu, encoder, &b)), ["ALL_COMMANDS -> INDEX_INPUT"]);
    gpu.sim().release();
}

#[test]
fn a_draw_and_a_write_on_another_queue_keep_their_order() {
    let gpu = Gpu::simulated(Profile::discrete());
    let indices = gpu.buffer_for(8, BufferUsage::INDEX_BUFFER, MemoryUsage::DeviceOnly);
    let (side, gate) = (gpu.device.get_queue(1, 0), Semaphore::timeline(&gpu.device, 0).unwrap());
    for value in [1, 2] {
        let (mut draws, mut fills) = (gpu.queue.encoder().unwrap(), side.encoder().unwrap());
        draw_from(&gpu, &mut draws, &indices);
        fills.fill_buffer(&indices, 0, 8, 0);
        let mut both = [(&gpu.queue, draws.finish().unwrap()), (&side, fills.finish().unwrap())];
        both.rotate_left(value as usize % 2);
        let [(first, gated), (second, next)] = &both;
        let stage = PipelineStage::ALL_COMMANDS;
        first.submit_with(SubmitInfo::new(&[gated]).wait_value(&gate, value, stage)).unwrap();
        second.submit(&[next], None).unwrap();
        assert_eq!(gpu.sim().held(), 2);
        gate.signal(value).unwrap();
        gpu.device.wait_idle().unwrap();
    }
}
