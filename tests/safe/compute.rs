//! Compute pipelines and dispatches.

use DescriptorType as Type;

use crate::prelude::*;

const COMPUTE: ShaderStage = ShaderStage::COMPUTE;

pub const ADD: &str = "
    @group(0) @binding(0) var<storage, read_write> data: array<u32>;
    var<immediate> step: u32;
    @compute @workgroup_size(2) fn add(@builtin(global_invocation_id) id: vec3u) { data[id.x] += step; }
    @compute @workgroup_size(1) fn double(@builtin(global_invocation_id) id: vec3u) { data[id.x] *= 2; }";

#[test]
fn push_constants_and_indirect_counts_arrive() {
    for gpu in Gpu::each() {
        let module = gpu.wgsl(ADD);
        let layout = PipelineLayout::from_shaders([&module]).unwrap();
        let [add, double] = ["add", "double"]
            .map(|name| ComputePipeline::new(&gpu.device, &layout, &module, name).unwrap());
        assert_eq!((add.workgroup_size(), layout.push_constant_size()), ([2, 1, 1], 4));
        let data = gpu.storage(&[1u32, 2, 3, 4]);
        let set = layout.create_set(0, &[(&data).into()]).unwrap();
        let counts =
            gpu.queue.upload_buffer(&[0u32, 3, 1, 1], BufferUsage::INDIRECT_BUFFER).unwrap();
        let commands = gpu.record(|rec| {
            rec.bind_compute_pipeline(&add);
            rec.bind_descriptor_set(0, &set);
            rec.push_constants(0, &10u32);
            rec.dispatch(2, 1, 1);
            rec.barrier(MemoryBarrier::new());
            rec.bind_compute_pipeline(&double);
            rec.dispatch_indirect(&counts, 4);
        });
        drop((module, layout, add, double, set, counts));
        gpu.queue.submit(&[&commands], None).unwrap();
        assert_computed_eq!(gpu.read::<u32>(&data), [22, 24, 26, 14]);
    }
}

#[test]
fn each_entry_point_gets_its_own_layout() {
    let gpu = Gpu::new();
    let module = gpu.wgsl(ADD);
    let size = |name| {
        ComputePipeline::builder(module.entry(name)).build().unwrap().layout().push_constant_size()
    };
    assert_eq!([size("add"), size("double")], [4, 0]);
    refused(ComputePipeline::builder(&module).build(), "has 2 entry points");
    refused(ComputePipeline::builder(module.entry("main")).build(), "\"double\"");
    refused(ComputePipeline::builder(module.entry("add").constant(7, 1u32)).build(), "Id(7)");
}

#[test]
fn a_shader_that_disagrees_with_its_layout_is_refused() {
    let gpu = Gpu::new();
    let module = gpu.wgsl(ADD);
    let build = |binding, kind, stages, push| {
        let set = DescriptorSetLayout::new(
            &gpu.device,
            &[DescriptorBinding::new(binding, kind, stages)],
        )?;
        let layout = PipelineLayout::with_push_constants(&gpu.device, &[&set], COMPUTE, push)?;
        ComputePipeline::new(&gpu.device, &layout, &module, "add")
    };
    refused(
        build(1, Type::STORAGE_BUFFER, COMPUTE, 4),
        "binding 0 of set 0 (\"data\"): COMPUTE uses it",
    );
    refused(
        build(0, Type::UNIFORM_BUFFER, COMPUTE, 4),
        "needs STORAGE_BUFFER, but the layout has UNIFORM",
    );
    refused(build(0, Type::STORAGE_BUFFER, ShaderStage::VERTEX, 4), "it is for VERTEX");
    refused(build(0, Type::STORAGE_BUFFER, COMPUTE, 0), "4 bytes of push constants");
    refused(build(0, Type::STORAGE_BUFFER, COMPUTE, 6), "multiple of 4");
    let too_many = gpu.device.limits().maxPushConstantsSize + 4;
    refused(build(0, Type::STORAGE_BUFFER, COMPUTE, too_many), "may be");
    build(0, Type::STORAGE_BUFFER_DYNAMIC, ShaderStage::ALL, 16).unwrap();
}

#[test]
fn a_workgroup_beyond_the_limits_is_refused() {
    let gpu = Gpu::new();
    let build = |source: &str| ComputePipeline::builder(&gpu.wgsl(source)).build();
    refused(build("@compute @workgroup_size(4096) fn main() {}"), "maxComputeWorkGroupSize");
    refused(
        build("@compute @workgroup_size(64, 64) fn main() {}"),
        "maxComputeWorkGroupInvocations",
    );
    let small = Profile::native().with_properties(|all| all.limits.maxComputeSharedMemorySize = 8);
    let gpu = Gpu::simulated(small);
    let shared =
        gpu.wgsl("var<workgroup> a: vec4u; @compute @workgroup_size(1) fn main() { a.x = 1; }");
    refused(ComputePipeline::builder(&shared).build(), "maxComputeSharedMemorySize");
}

#[test]
fn a_dispatch_needs_all_that_its_shader_uses() {
    let gpu = Gpu::new();
    let module = gpu.wgsl(ADD);
    let [add, double] =
        ["add", "double"].map(|name| ComputePipeline::builder(module.entry(name)).build().unwrap());
    let data = gpu.storage(&[0u32; 4]);
    let set = add.layout().create_set(0, &[(&data).into()]).unwrap();
    let refuses = |words, body: &dyn Fn(&mut CommandBufferRecording<'_>)| {
        gpu.refuses(words, |rec| {
            rec.bind_compute_pipeline(&add);
            body(rec);
            rec.dispatch(1, 1, 1);
        })
    };
    gpu.refuses("must be a compute pipeline", |rec| rec.dispatch(1, 1, 1));
    gpu.refuses("no pipeline is bound", |rec| rec.bind_descriptor_set(0, &set));
    gpu.refuses("no pipeline is bound", |rec| rec.push_constants(0, &1u32));
    refuses("binding 0 of set 0 (\"data\"), but no set", &|rec| rec.push_constants(0, &1u32));
    refuses("was not pushed", &|rec| rec.bind_descriptor_set(0, &set));
    refuses("has 1 sets", &|rec| rec.bind_descriptor_set(1, &set));
    refuses("within 4", &|rec| rec.push_constants(0, &1u64));
    refuses("within 4", &|rec| rec.push_constants(u32::MAX - 3, &1u32));
    refuses("multiple of 4", &|rec| rec.push_constants(0, &1u16));
    refuses("maxComputeWorkGroupCount", &|rec| rec.dispatch(1, 1, u32::MAX));
    refuses("INDIRECT_BUFFER", &|rec| rec.dispatch_indirect(&data, 0));
    // The two layouts have other push constants, so the set does not carry over.
    refuses("no set is bound there for this layout", &|rec| {
        rec.bind_descriptor_set(0, &set);
        rec.bind_compute_pipeline(&double);
    });
    let other = Gpu::new();
    other.refuses("another device", |rec| rec.bind_compute_pipeline(&add));
}

#[test]
fn sets_may_be_bound_in_any_order_and_a_new_layout_disturbs_later_ones() {
    let gpu = Gpu::new();
    let source = |first: &str| {
        format!(
            "@group(0) @binding({first}) var<storage, read_write> a: u32;
             @group(1) @binding(0) var<storage, read_write> b: u32;
             @compute @workgroup_size(1) fn main() {{ b += a; }}"
        )
    };
    let [one, other] = ["0", "1"]
        .map(|first| ComputePipeline::builder(&gpu.wgsl(&source(first))).build().unwrap());
    let (a, b) = (gpu.storage(&[5u32]), gpu.storage(&[1u32]));
    let set = |pipeline: &ComputePipeline, index, buffer| {
        pipeline.layout().create_set(index, &[Descriptor::buffer(buffer, ..)]).unwrap()
    };
    let first = |rec: &mut CommandBufferRecording<'_>| {
        rec.bind_compute_pipeline(&one);
        rec.bind_descriptor_set(1, &set(&other, 1, &b));
        rec.bind_descriptor_set(0, &set(&one, 0, &a));
        rec.dispatch(1, 1, 1);
    };
    gpu.run(first);
    assert_computed_eq!(gpu.read::<u32>(&b), [6]);
    gpu.refuses("binding 0 of set 1", |rec| {
        first(rec);
        rec.bind_compute_pipeline(&other);
        rec.bind_descriptor_set(0, &set(&other, 0, &a));
        rec.dispatch(1, 1, 1);
    });
    gpu.refuses("where set 0 of the pipeline has", |rec| {
        rec.bind_compute_pipeline(&one);
        rec.bind_descriptor_set(0, &set(&other, 0, &a));
    });
}

#[test]
fn a_secondary_command_buffer_dispatches_and_counts_as_a_use() {
    let gpu = Gpu::simulated(Profile::discrete());
    let double = ComputePipeline::builder(gpu.wgsl(ADD).entry("double")).build().unwrap();
    let data = gpu.buffer_for(4, BufferUsage::STORAGE_BUFFER, MemoryUsage::Upload);
    let set = double.layout().create_set(0, &[(&data).into()]).unwrap();
    let mut secondary = CommandPool::new(&gpu.device, 0).unwrap().allocate_secondary().unwrap();
    gpu.refuses("was not ended", |rec| rec.execute_commands(&[&secondary]));
    let mut rec = secondary.begin_outside_pass().unwrap();
    rec.bind_compute_pipeline(&double);
    rec.bind_descriptor_set(0, &set);
    rec.dispatch(1, 1, 1);
    rec.pipeline_barrier(&[MemoryBarrier::new(), MemoryBarrier::to_host()], &[], &[]);
    rec.end().unwrap();
    let commands = gpu.record(|rec| rec.execute_commands(&[&secondary, &secondary]));
    secondary.reset().unwrap();

    let mut mapping = data.map().unwrap();
    mapping[0] = 3;
    mapping[1..].fill(0);
    refused(gpu.queue.submit(&[&commands], None), "mapped");
    drop(mapping);
    gpu.sim().hold();
    gpu.queue.submit(&[&commands], None).unwrap();
    refused(data.map(), "has not finished");
    gpu.sim().release();
    assert_computed_eq!(data.read::<u32>(..).unwrap(), [12]);
}

#[test]
fn only_the_push_constants_that_are_read_must_be_pushed() {
    let gpu = Gpu::new();
    let module = gpu.wgsl(
        "struct Block { first: vec3u, second: vec4u, unread: u32 }
         var<immediate> block: Block;
         @group(0) @binding(0) var<storage, read_write> sum: u32;
         @compute @workgroup_size(1) fn main() { sum = block.first.z + block.second.w; }",
    );
    let (pipeline, sum) =
        (ComputePipeline::builder(&module).build().unwrap(), gpu.storage(&[0u32]));
    let record = |second: &[u8]| {
        gpu.try_record(|rec| {
            rec.bind_compute_pipeline(&pipeline);
            rec.bind_descriptor_set(0, &pipeline.layout().create_set(0, &[(&sum).into()]).unwrap());
            rec.push_constants(0, &[0u32, 0, 3]);
            rec.push_constant_bytes(16, second);
            rec.dispatch(1, 1, 1);
        })
    };
    let second = bytemuck::bytes_of(&[0u32, 0, 0, 4]);
    refused(record(&second[..12]), "the byte 28");
    gpu.queue.submit(&[&record(second).unwrap()], None).unwrap();
    assert_computed_eq!(gpu.read::<u32>(&sum), [7]);
}

#[test]
fn a_layout_needs_nothing_of_another_entry_point() {
    let gpu = Gpu::new();
    let module = gpu.wgsl(
        "@group(0) @binding(0) var<storage, read_write> word: u32;
         @group(1) @binding(0) var picture: texture_2d<u32>;
         @compute @workgroup_size(2) fn look() { word = textureLoad(picture, vec2(0), 0).x; }
         @compute @workgroup_size(1) fn store() { word += 7; }",
    );
    let (pipeline, word) =
        (ComputePipeline::builder(module.entry("store")).build().unwrap(), gpu.storage(&[0u32]));
    gpu.dispatch(&pipeline, &[&pipeline.layout().create_set(0, &[(&word).into()]).unwrap()], 1);
    assert_computed_eq!(gpu.read::<u32>(&word), [7]);
}
