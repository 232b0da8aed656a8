//! `include_shader!`: what it generates, against what the GPU reads.

#[path = "../rig/mod.rs"]
mod rig;

use rig::{Gpu, refused};
use vulkane::glam::{Mat3, Vec3};
use vulkane::half::f16;
use vulkane::include_shader;
use vulkane::safe::typed::{AddressSpace, RuntimeSized, VertexInput};
use vulkane::safe::*;

include_shader!(mod echo = "echo.wgsl");
include_shader!(mod glsl = "echo.comp", define(WIDTH = "1"));
include_shader!(mod tuned = "tuned.wgsl");
include_shader!(mod draw = "draw.wgsl", flip_y);
include_shader!(mod rays = "../../examples/ray_query.wgsl");

use echo::types::{Awkward, Inner, List};

/// Its 37 numbers count up from `n`.
fn awkward(n: u32) -> Awkward {
    let x = |at: u32| (n + at) as f32;
    let v = |at| Vec3::new(x(at), x(at + 1), x(at + 2));
    Awkward::new(
        n,
        v(1),
        n as i32 + 4,
        Mat3::from_cols(v(5), v(8), v(11)),
        [v(14), v(17), v(20)],
        [[x(23), x(24)], [x(25), x(26)]],
        [Inner::new(x(27), v(28)), Inner::new(x(31), v(32))],
        [n + 35, n + 36],
    )
}

#[test]
fn the_gpu_echoes_every_field_under_uniform_and_storage_rules() {
    let gpu = Gpu::new();
    let (module, layout) = (echo::load(&gpu.device), echo::pipeline_layout(&gpu.device));
    let (module, layout) = (module.unwrap(), layout.unwrap());
    let entry = echo::entry_points::main::entry(&module);
    let pipeline = ComputePipeline::builder(entry).layout(&layout).build().unwrap();
    let first = gpu.queue.upload_buffer(&[awkward(0)], BufferUsage::UNIFORM_BUFFER).unwrap();
    let items = vec![awkward(37), awkward(74)];
    let (rest, numbers) = (gpu.storage(&List::new(2).with_tail(&items)), gpu.storage(&[0f32; 111]));
    let inputs = echo::sets::Set0 { first: &first, rest: &Descriptor::buffer(&rest, ..) };
    let outputs = echo::sets::Set2 { numbers: &numbers };
    let sets = [inputs.create(&layout), layout.create_set(1, &[]), outputs.create(&layout)];
    gpu.dispatch(&pipeline, &sets.map(Result::unwrap).each_ref(), 1);
    rig::assert_computed_eq!(
        gpu.read::<f32>(&numbers),
        (0..111).map(|n| n as f32).collect::<Vec<_>>()
    );
    rig::assert_computed_eq!(List::split(&gpu.read(&rest)), Some((List::new(2), items)));
    assert_eq!(List::size_with(2), gpu.read::<u8>(&rest).len() as u64);
    refused(outputs.create(&PipelineLayout::new(&gpu.device, &[]).unwrap()), "has no set 2");
}

#[test]
fn glsl_has_std140_std430_push_constants_and_specialization() {
    use glsl::types::{Loose, Push, Tight};
    let gpu = Gpu::new();
    let (module, layout) = (glsl::load(&gpu.device), glsl::pipeline_layout(&gpu.device));
    let (module, layout) = (module.unwrap(), layout.unwrap());
    let entry = glsl::entry_points::main::entry(&module, &glsl::Overrides { BIAS: 100.0 });
    let pipeline = ComputePipeline::builder(entry).layout(&layout).build().unwrap();
    let loose = Loose::new([1.0, 2.0], [3.0, 4.0, 5.0]);
    assert_eq!((loose.r#type[1].get(), loose.self_[0]), (2.0, 3.0));
    let loose = gpu.queue.upload_buffer(&[loose], BufferUsage::UNIFORM_BUFFER).unwrap();
    let tight = gpu.storage(&Tight::new([6.0, 7.0]).with_tail(&[0.0; 4]));
    let set = glsl::sets::Set0 { loose: &loose, tight: &tight }.create(&layout).unwrap();
    gpu.run(|rec| {
        rec.barrier(MemoryBarrier::new());
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
        rec.push_constants(0, &Push::new(8.0, [9.0, 10.0]));
        rec.dispatch(1, 1, 1);
    });
    rig::assert_computed_eq!(Tight::split(&gpu.read(&tight)).unwrap().1, [102.0, 5.0, 7.0, 10.0]);
}

#[test]
fn overrides_are_set_when_a_pipeline_is_created() {
    let gpu = Gpu::new();
    let module = tuned::load(&gpu.device).unwrap();
    let run = |overrides| {
        let entry = tuned::entry_points::main::entry(&module, &overrides);
        let pipeline = ComputePipeline::builder(entry).build().unwrap();
        let results = gpu.storage(&[0f32; 4]);
        let set = tuned::sets::Set0 { results: &results }.create(pipeline.layout()).unwrap();
        gpu.dispatch(&pipeline, &[&set], 1);
        gpu.read::<f32>(&results)
    };
    assert_eq!(tuned::entry_points::main::WORKGROUP_SIZE, [2, 1, 1]);
    rig::assert_computed_eq!(run(tuned::Overrides::new(1)), [6.0, 6.0, 0.0, 0.0]);
    let all = tuned::Overrides { WIDTH: 3, SHIFT: 2, NEGATE: true, GAIN: 4.0 };
    rig::assert_computed_eq!(run(all), [-32.0, -32.0, -32.0, 0.0]);
}

/// In a cross build, the macro and the compiler run on different kinds of host.
#[test]
fn the_spirv_is_that_of_the_run_time_compiler() {
    assert_eq!(rays::SPIRV, naga::compile_wgsl(rays::SOURCE).unwrap());
    assert_eq!(echo::SPIRV, naga::compile_wgsl(echo::SOURCE).unwrap());
    assert_eq!(draw::SPIRV, naga::Options::new().flip_y(true).compile_wgsl(draw::SOURCE).unwrap());
}

#[test]
fn constants_globals_and_entry_points_are_described() {
    use echo::constants::{AXES, COUNT, SCALE};
    use echo::globals::first::{BINDING, NAME, SET, SPACE};
    assert_eq!((COUNT, SCALE, AXES), (3, 0.5, [[1, 2], [3, 3]]));
    assert_eq!((NAME, SET, BINDING, SPACE), ("first", 0, 3, AddressSpace::Uniform));
    let position = VertexInput::new("position", 0, Format::R32G32B32_SFLOAT);
    let cell = VertexInput::new("cell", 2, Format::R32G32_UINT);
    assert_eq!(draw::entry_points::place::INPUTS, [position, cell]);
    let expected = [
        DescriptorBinding::new(0, DescriptorType::STORAGE_BUFFER, ShaderStage::VERTEX),
        DescriptorBinding::new(1, DescriptorType::SAMPLED_IMAGE, ShaderStage::FRAGMENT),
        DescriptorBinding::new(2, DescriptorType::SAMPLER, ShaderStage::FRAGMENT),
    ];
    assert_eq!(draw::sets::Set0::BINDINGS, expected);
}

#[test]
fn halves_lie_where_wgsl_puts_them() {
    let x = f16::ONE;
    let halves = draw::types::Halves::new(x, [x; 3], [[x; 3]; 3]);
    let is_set = bytemuck::cast::<_, [u16; 20]>(halves).map(|bits| u8::from(bits != 0));
    assert_eq!(is_set, [1, 0, 0, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0]);
}

#[test]
fn a_set_takes_an_acceleration_structure() {
    let Some(gpu) = rig::Machine::real().needing(DeviceFeatures::new().with_ray_query()) else {
        return;
    };
    let scene =
        AccelerationStructure::for_instances(&gpu.device, 1, StructureFlags::empty()).unwrap();
    let picture =
        gpu.image(ImageCreateInfo::new_2d(Format::R8G8B8A8_UNORM, [1, 1], ImageUsage::STORAGE));
    let pipeline = ComputePipeline::builder(&rays::load(&gpu.device).unwrap()).build().unwrap();
    let resources = rays::sets::Set0 {
        scene: &scene,
        hits: &gpu.storage(&[0u32; 3]),
        picture: &picture.view().unwrap(),
    };
    assert_eq!(
        resources.create(pipeline.layout()).unwrap().layout().bindings(),
        rays::sets::Set0::BINDINGS
    );
}
