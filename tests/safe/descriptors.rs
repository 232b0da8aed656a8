//! Descriptor sets and their layouts.

use DescriptorType as Type;

use crate::prelude::*;

const COMPUTE: ShaderStage = ShaderStage::COMPUTE;
const COPY: &str = "
    @group(0) @binding(0) var<uniform> src: vec4u;
    @group(0) @binding(1) var<storage, read_write> dst: vec4u;
    @compute @workgroup_size(1) fn main() { dst = src; }";

fn copier(gpu: &Gpu, src: DescriptorBinding, dst: Type) -> ComputePipeline {
    let set =
        DescriptorSetLayout::new(&gpu.device, &[DescriptorBinding::new(1, dst, COMPUTE), src])
            .unwrap();
    let layout = PipelineLayout::new(&gpu.device, &[&set]).unwrap();
    ComputePipeline::new(&gpu.device, &layout, &gpu.wgsl(COPY), "main").unwrap()
}

#[test]
fn bad_layouts_are_refused() {
    // A real device may have no limit on samplers.
    let gpu = Gpu::simulated(
        Profile::native().with_properties(|all| all.limits.maxPerStageDescriptorSamplers = 16),
    );
    let new = |bindings: &[DescriptorBinding]| DescriptorSetLayout::new(&gpu.device, bindings);
    let of = |kind| DescriptorBinding::new(0, kind, COMPUTE);
    refused(new(&[of(Type::SAMPLER); 2]), "listed twice");
    refused(new(&[of(Type::SAMPLER).count(0)]), "count of 0");
    refused(new(&[of(Type::SAMPLER).count(u32::MAX)]), "maxPerStageDescriptorSamplers");
    refused(new(&[of(Type::INPUT_ATTACHMENT)]), "only FRAGMENT");
    refused(new(&[of(Type::INLINE_UNIFORM_BLOCK).count(4)]), "inlineUniformBlock");
    refused(new(&[of(Type(77))]), "77");
    refused(new(&[DescriptorBinding::new(u32::MAX, Type::SAMPLER, COMPUTE)]), "above 65535");
    let empty = new(&[]).unwrap();
    DescriptorSet::new(&empty).unwrap();
    let too_many = vec![&empty; gpu.device.limits().maxBoundDescriptorSets as usize + 1];
    refused(PipelineLayout::new(&gpu.device, &too_many), "maxBoundDescriptorSets");
}

#[test]
fn a_write_is_checked_and_names_its_binding() {
    let gpu = Gpu::new();
    let pipeline = ComputePipeline::builder(&gpu.wgsl(COPY)).build().unwrap();
    let mut set = DescriptorSet::new(&pipeline.layout().set_layouts()[0]).unwrap();
    let uniform = gpu.buffer_for(MIB, BufferUsage::UNIFORM_BUFFER, MemoryUsage::DeviceOnly);
    let sampler = Sampler::new(&gpu.device, SamplerCreateInfo::nearest()).unwrap();
    refused(set.write(2, &uniform), "no binding 2");
    refused(set.write(1, &uniform), "binding 1: the buffer is");
    refused(set.write(0, &sampler), "a sampler is written, but binding 0 is UNIFORM_BUFFER");
    refused(set.write(0, Descriptor::buffer(&uniform, 1..17)), "multiple of");
    refused(set.write(0, Descriptor::buffer(&uniform, MIB..)), "not empty");
    refused(set.write_array(0, 1, [&uniform]), "binding 0 has 1");
    refused(
        pipeline.layout().create_set(0, &[(&uniform).into()]),
        "nothing is given for binding 1",
    );

    let run = |set: &DescriptorSet| {
        gpu.try_record(|rec| {
            rec.bind_compute_pipeline(&pipeline);
            rec.bind_descriptor_set(0, set);
            rec.dispatch(1, 1, 1);
        })
    };
    set.write(0, Descriptor::buffer(&uniform, ..16)).unwrap();
    refused(run(&set), "binding 1 of the descriptor set");
    set.write(1, &gpu.storage(&[0u32; 3])).unwrap();
    refused(run(&set), "binding 1 of set 0 (\"dst\"): the shader needs 16 bytes");
}

/// The limit is simulated, because a real one can be 4 GiB.
#[test]
fn a_range_beyond_the_limit_is_refused() {
    let profile = Profile::native().with_properties(|all| all.limits.maxUniformBufferRange = 16384);
    let gpu = Gpu::simulated(profile);
    let pipeline = ComputePipeline::builder(&gpu.wgsl(COPY)).build().unwrap();
    let mut set = DescriptorSet::new(&pipeline.layout().set_layouts()[0]).unwrap();
    let uniform = gpu.buffer_for(16385, BufferUsage::UNIFORM_BUFFER, MemoryUsage::DeviceOnly);
    refused(set.write(0, &uniform), "binds at most");
    set.write(0, Descriptor::buffer(&uniform, ..16384)).unwrap();
}

#[test]
fn a_set_cannot_be_written_while_it_is_recorded_or_in_flight() {
    let gpu = Gpu::simulated(Profile::discrete());
    let pipeline = ComputePipeline::builder(&gpu.wgsl(COPY)).build().unwrap();
    let uniform = gpu.queue.upload_buffer(&[1u32; 4], BufferUsage::UNIFORM_BUFFER).unwrap();
    let data = gpu.storage(&[0u32; 4]);
    let mut set = pipeline.layout().create_set(0, &[(&uniform).into(), (&data).into()]).unwrap();
    drop(uniform);
    let commands = gpu.record(|rec| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
        rec.dispatch(1, 1, 1);
    });
    assert!(matches!(refused(set.write(1, &data), "binding 1 is written"), Error::InUse(_)));
    gpu.sim().hold();
    gpu.queue.submit(&[&commands], None).unwrap();
    drop(commands);
    refused(set.write(1, &data), "binding 1 is written");
    gpu.sim().release();
    set.write(1, &data).unwrap();
    assert_computed_eq!(gpu.read::<u32>(&data), [1; 4]);
}

#[test]
fn dynamic_offsets_move_the_bytes_that_are_used() {
    let gpu = Gpu::simulated(Profile::discrete());
    let src = DescriptorBinding::new(0, Type::UNIFORM_BUFFER_DYNAMIC, COMPUTE);
    let pipeline = copier(&gpu, src, Type::STORAGE_BUFFER_DYNAMIC);
    let frames = gpu.buffer_for(512, BufferUsage::UNIFORM_BUFFER, MemoryUsage::Upload);
    let data = gpu.storage(&[0u32; 68]);
    let set = pipeline
        .layout()
        .create_set(0, &[&frames, &data].map(|one| Descriptor::buffer(one, ..16)))
        .unwrap();
    let record = |offsets: &[u32]| {
        gpu.try_record(|rec| {
            rec.bind_compute_pipeline(&pipeline);
            rec.bind_descriptor_set_with_offsets(0, &set, offsets);
            rec.dispatch(1, 1, 1);
        })
    };
    refused(record(&[0]), "2 dynamic buffers");
    refused(record(&[2, 0]), "binding 0: the offset is 2");
    refused(record(&[0, 512]), "binding 1: the range");

    frames.write(256, &[7u32; 4]).unwrap();
    gpu.sim().hold();
    gpu.queue.submit(&[&record(&[256, 256]).unwrap()], None).unwrap();
    // The next frame's uniforms are written while this one is in flight.
    frames.write(0, &[8u32; 4]).unwrap();
    refused(frames.write(256, &[9u32]), "has not finished");
    gpu.sim().release();
    assert_computed_eq!(gpu.read::<u32>(&data)[62..], [0, 0, 7, 7, 7, 7]);
}

#[test]
fn an_inline_block_reaches_the_shader() {
    let features = DeviceFeatures::new().with_inline_uniform_block();
    let Some(gpu) = Machine::real().needing(features) else { return };
    let src = DescriptorBinding::new(0, Type::INLINE_UNIFORM_BLOCK, COMPUTE).count(16);
    let (pipeline, data) = (copier(&gpu, src, Type::STORAGE_BUFFER), gpu.storage(&[0u32; 4]));
    refused(
        pipeline.layout().create_set(0, &[Descriptor::inline(&1u32), (&data).into()]),
        "it has 16 bytes",
    );
    let set = pipeline
        .layout()
        .create_set(0, &[Descriptor::inline(&[1u32, 2, 3, 4]), (&data).into()])
        .unwrap();
    gpu.dispatch(&pipeline, &[&set], 1);
    assert_computed_eq!(gpu.read::<u32>(&data), [1, 2, 3, 4]);
}

#[test]
fn pools_grow_and_sets_are_reused() {
    let gpu = Gpu::simulated(Profile::vulkan_1_0());
    let layout =
        DescriptorSetLayout::new(&gpu.device, &[DescriptorBinding::new(0, Type::SAMPLER, COMPUTE)])
            .unwrap();
    let pools = || {
        let sets: Vec<_> = (0..5000).map(|_| DescriptorSet::new(&layout).unwrap()).collect();
        let handles: std::collections::HashSet<u64> =
            sets.iter().map(|set| set.raw().into()).collect();
        assert_eq!(handles.len(), 5000);
        gpu.sim().live_objects()["VkDescriptorPool"]
    };
    let first = pools();
    assert!(first <= 16 && pools() == first, "{first} pools");
}

#[test]
fn an_image_must_suit_the_shader_and_be_in_its_layout() {
    let gpu = Gpu::new();
    let module = gpu.wgsl(
        "@group(0) @binding(0) var src: texture_2d<f32>;
         @group(0) @binding(1) var dst: texture_storage_2d<r32uint, write>;
         @group(1) @binding(0) var how: sampler;
         @compute @workgroup_size(1) fn main() {
             textureStore(dst, vec2(0), vec4u(round(textureSampleLevel(src, how, vec2(0.5), 0) * 255)));
         }",
    );
    let pipeline = ComputePipeline::builder(&module).build().unwrap();
    let usage = ImageUsage::STORAGE | ImageUsage::SAMPLED | ImageUsage::TRANSFER_SRC;
    let image = |format| ImageCreateInfo::new_2d(format, [1, 1], usage);
    let (src, dst) = (
        gpu.queue.upload_image_rgba([1, 1], &[77; 4]).unwrap(),
        gpu.image(image(Format::R32_UINT)),
    );
    let record = |src: &Image, dst: &Image, sampler, then: Option<ImageLayout>| {
        let images =
            pipeline.layout().create_set(0, &[(&src.view()?).into(), (&dst.view()?).into()])?;
        let how =
            pipeline.layout().create_set(1, &[(&Sampler::new(&gpu.device, sampler)?).into()])?;
        gpu.try_record(|rec| {
            rec.transition(dst, Subresources::ALL, ImageLayout::GENERAL);
            rec.bind_compute_pipeline(&pipeline);
            rec.bind_descriptor_set(0, &images);
            rec.bind_descriptor_set(1, &how);
            rec.dispatch(1, 1, 1);
            if let Some(layout) = then {
                rec.transition(dst, Subresources::ALL, layout);
                rec.dispatch(1, 1, 1);
            }
        })
    };
    let nearest = SamplerCreateInfo::nearest();
    refused(record(&dst, &dst, nearest, None), "(\"src\"): the shader takes the texels for f32");
    refused(
        record(&gpu.image(image(Format::R32_SFLOAT).array_layers(2)), &dst, nearest, None),
        "TYPE_2D_ARRAY",
    );
    refused(
        record(&src, &gpu.image(image(Format::R8G8B8A8_UINT)), nearest, None),
        "names R32_UINT",
    );
    refused(record(&src, &src, nearest, None), "needs the usage STORAGE");
    refused(record(&src, &dst, nearest.compare(CompareOp::LESS), None), "compares depths");
    refused(
        record(&src, &dst, nearest, Some(ImageLayout::TRANSFER_SRC_OPTIMAL)),
        "(\"dst\"): mip level 0",
    );
    let empty = record(&gpu.image(image(Format::R32_SFLOAT)), &dst, nearest, None).unwrap();
    refused(gpu.queue.submit(&[&empty], None), "it is in UNDEFINED");

    gpu.queue.submit(&[&record(&src, &dst, nearest, None).unwrap()], None).unwrap();
    assert_computed_eq!(gpu.queue.read_image::<u32>(&dst, ImageRegion::mip(0)).unwrap(), [77]);
}

#[test]
fn a_set_from_before_defragmentation_cannot_be_used() {
    let gpu = Gpu::new();
    let pipeline =
        ComputePipeline::builder(gpu.wgsl(crate::compute::ADD).entry("double")).build().unwrap();
    let all: Vec<_> = (0..48).map(|_| gpu.storage(&vec![1u32; 1 << 17])).collect();
    let mut buffers: Vec<_> = all.into_iter().step_by(2).collect();
    let set = |buffer: &Buffer| pipeline.layout().create_set(0, &[buffer.into()]).unwrap();
    let old: Vec<_> = buffers.iter().map(set).collect();
    let moved =
        gpu.device.allocator().defragment(&gpu.queue).step(&mut buffers, 1).unwrap().moved[0];
    let stale = gpu.record(|rec| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &old[moved]);
        rec.dispatch(1, 1, 1);
    });
    refused(gpu.queue.submit(&[&stale], None), "make its views and sets anew");
    gpu.dispatch(&pipeline, &[&set(&buffers[moved])], 1);
    assert_computed_eq!(gpu.read::<u32>(&buffers[moved])[..2], [2, 1]);
}
