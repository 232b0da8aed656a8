//! Pushed descriptors, and draws whose count is in a buffer.

use crate::canvas::*;
use crate::prelude::*;

const COPY: &str = "
    @group(0) @binding(0) var<storage> src: vec2u;
    @group(0) @binding(1) var<storage, read_write> dst: vec2u;
    @compute @workgroup_size(1) fn main() { dst = src + 1; }";

fn storage(number: u32) -> DescriptorBinding {
    DescriptorBinding::new(number, DescriptorType::STORAGE_BUFFER, ShaderStage::COMPUTE)
}

fn pushing() -> Option<(Gpu, ComputePipeline)> {
    let Some(feature) = Feature::from_name("pushDescriptor") else {
        say("this release of vk.xml has no feature for pushing descriptors");
        return None;
    };
    let gpu = Machine::real().needing(DeviceFeatures::new().with(feature))?;
    let layout = DescriptorSetLayout::for_pushing(&gpu.device, &[storage(0), storage(1)]).unwrap();
    let pipeline =
        ComputePipeline::builder(&gpu.wgsl(COPY)).set_layout(0, &layout).build().unwrap();
    Some((gpu, pipeline))
}

#[test]
fn pushed_descriptors_are_kept_alive_and_get_barriers() {
    let Some((gpu, pipeline)) = pushing() else { return };
    let mut encoder = gpu.queue.encoder().unwrap();
    let mut pass = encoder.compute_pass("chain");
    pass.bind_pipeline(&pipeline);
    let mut last = gpu.storage(&[10u32, 20]);
    for _ in 0..5 {
        let next = gpu.storage(&[0u32; 2]);
        pass.push_descriptor_set(0, &[(&last).into(), (&next).into()]);
        pass.dispatch(1, 1, 1);
        last = next;
    }
    pass.end();
    encoder.submit().unwrap();
    assert_computed_eq!(gpu.read::<u32>(&last), [15, 25]);
}

#[test]
fn a_push_is_checked_as_a_set_is() {
    refused(DescriptorSetLayout::for_pushing(&Gpu::new().device, &[storage(0)]), "pushDescriptor");
    let Some((gpu, pipeline)) = pushing() else { return };
    let (good, short) = (gpu.storage(&[0u32; 2]), gpu.storage(&[0u32]));
    let push = |words, descriptors: &[Descriptor<'_>]| {
        gpu.refuses(words, |rec| {
            rec.bind_compute_pipeline(&pipeline);
            rec.push_descriptor_set(0, &[(&good).into(); 2]);
            rec.dispatch(1, 1, 1);
            rec.push_descriptor_set(0, descriptors);
            rec.dispatch(1, 1, 1);
        })
    };
    push("needs 8 bytes", &[(&good).into(), (&short).into()]);
    push("nothing is given for binding 1", &[(&good).into()]);
    push("inline data is written", &[(&good).into(), Descriptor::inline(&0u32)]);
    gpu.refuses("no pipeline is bound", |rec| rec.push_descriptor_set(0, &[]));

    let layout = &pipeline.layout().set_layouts()[0];
    let written = ComputePipeline::builder(&gpu.wgsl(COPY)).build().unwrap();
    let set = written.layout().create_set(0, &[(&good).into(); 2]).unwrap();
    gpu.refuses("is for sets that are written", |rec| {
        rec.bind_compute_pipeline(&written);
        rec.push_descriptor_set(0, &[(&good).into(); 2]);
    });
    gpu.refuses("that of set 0 is for pushing", |rec| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
    });
    refused(DescriptorSet::new(layout), "is for pushing");
    refused(PipelineLayout::new(&gpu.device, &[layout, layout]), "more than one set");
    let dynamic =
        DescriptorBinding::new(0, DescriptorType::UNIFORM_BUFFER_DYNAMIC, ShaderStage::COMPUTE);
    refused(DescriptorSetLayout::for_pushing(&gpu.device, &[dynamic]), "cannot be pushed");
    refused(
        DescriptorSetLayout::for_pushing(&gpu.device, &[storage(0).count(1 << 20)]),
        "maxPushDescriptors",
    );
}

#[test]
fn a_buffer_gives_the_number_of_draws() {
    let features =
        DeviceFeatures::new().with_draw_indirect_count().with_draw_indirect_first_instance();
    let Some(gpu) = Machine::real().needing(features) else { return };
    let (canvas, usage) = (Canvas::new(&gpu), BufferUsage::INDIRECT_BUFFER);
    let plain =
        gpu.queue.upload_buffer(&[0u32, 1, 2, 3].map(|pixel| [3, 1, 0, pixel]), usage).unwrap();
    let indexed =
        gpu.queue.upload_buffer(&[3u32, 2, 1, 0].map(|pixel| [3, 1, 0, 0, pixel]), usage).unwrap();
    let indices = gpu.queue.upload_buffer(&[0u32, 1, 2], BufferUsage::INDEX_BUFFER).unwrap();
    let counts = gpu.buffer_for(8, usage, MemoryUsage::DeviceOnly);
    let pipeline =
        canvas.builder(RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1)).build().unwrap();

    let mut encoder = gpu.queue.encoder().unwrap();
    encoder.update_buffer(&counts, 0, &[2u32, 4]);
    let mut pass = encoder.render_pass(
        "counted",
        RenderingInfo::new(&[RenderingAttachment::new(&canvas.view).clear(BLACK[0])]),
    );
    pass.bind_pipeline(&pipeline);
    pass.push_constants(0, &[1.0f32, 0.0, 0.0, 1.0, 0.0]);
    pass.draw_indirect_count(&plain, 0, DrawCount::new(&counts, 0, 4), 16);
    pass.bind_index_buffer(&indices, .., IndexType::UINT32);
    pass.draw_indexed_indirect_count(&indexed, 0, DrawCount::new(&counts, 4, 1), 20);
    pass.end();
    encoder.submit().unwrap();
    assert_computed_eq!(reds(&gpu, &canvas.image), [255, 255, 0, 255]);

    for (words, count, stride) in [
        ("must end within 64", DrawCount::new(&counts, 0, 5), 16),
        ("must end within 8", DrawCount::new(&counts, 8, 1), 16),
        ("multiple of 4", DrawCount::new(&counts, 2, 1), 16),
        ("needs INDIRECT_BUFFER", DrawCount::new(&indices, 0, 1), 16),
        ("stride is 0", DrawCount::new(&counts, 0, 1), 0),
    ] {
        refused(
            canvas.record(&gpu, &canvas.pipeline(), |rec| {
                rec.draw_indirect_count(&plain, 0, count, stride)
            }),
            words,
        );
    }
}

#[test]
fn a_count_in_a_buffer_needs_its_feature() {
    let gpu = Gpu::new();
    let (canvas, buffer) = (
        Canvas::new(&gpu),
        gpu.buffer_for(16, BufferUsage::INDIRECT_BUFFER, MemoryUsage::DeviceOnly),
    );
    let draw = |rec: &mut CommandBufferRecording<'_>| {
        rec.draw_indirect_count(&buffer, 0, DrawCount::new(&buffer, 0, 1), 16)
    };
    refused(canvas.record(&gpu, &canvas.pipeline(), draw), "drawIndirectCount");
}
