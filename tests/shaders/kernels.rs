//! What the compilers write, run on the driver and compared with the CPU.

use bytemuck::Pod;
use vulkane::safe::*;

use crate::rig::{Gpu, TRANSFERS, assert_computed, assert_computed_eq};

/// Runs the module's only entry point in `groups` workgroups. Binding 0 holds `input`, and binding 1
/// has room for `count` results.
pub fn run<I: Pod, P: Pod, O: Pod>(
    gpu: &Gpu,
    spirv: &[u32],
    (input, push_constants): (&[I], Option<P>),
    (groups, count): (usize, usize),
) -> Vec<O> {
    let module = ShaderModule::from_spirv(&gpu.device, spirv).unwrap();
    let pipeline = ComputePipeline::builder(&module).build().unwrap();
    let usage = BufferUsage::STORAGE_BUFFER | BufferUsage::UNIFORM_BUFFER | TRANSFERS;
    let input = gpu.queue.upload_buffer(input, usage).unwrap();
    let output = gpu.queue.upload_buffer(&vec![O::zeroed(); count], usage).unwrap();
    let set = pipeline.layout().create_set(0, &[(&input).into(), (&output).into()]).unwrap();
    gpu.run(|rec| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
        if let Some(value) = &push_constants {
            rec.push_constants(0, value);
        }
        rec.dispatch(groups as u32, 1, 1);
    });
    gpu.read(&output)
}

/// The shader copies a `mat3`, column by column, and then a `vec3[2]` out of a uniform block.
fn echoes_a_uniform_block(spirv: Result<Vec<u32>>) {
    let spirv = spirv.unwrap();
    assert_eq!(Reflection::from_spirv(&spirv).unwrap().entry_points()[0].bindings[0].min_size, 80);
    let values: Vec<f32> = (1..=15u8).map(f32::from).collect();
    let padded: Vec<[f32; 4]> =
        values.chunks(3).map(|of| [of[0], of[1], of[2], f32::NAN]).collect();
    assert_computed_eq!(
        run::<_, _, f32>(&Gpu::new(), &spirv, (&padded, None::<u32>), (1, 15)),
        values
    );
}

const ECHO_GLSL: &str = "#version 450
    layout(binding = 0) uniform Block { mat3 turn; vec3 ends[2]; };
    layout(binding = 1) buffer Echo { float echo[]; };
    void main() {
        for (int i = 0; i < 9; i++) echo[i] = turn[i / 3][i % 3];
        for (int i = 0; i < 6; i++) echo[9 + i] = ends[i / 3][i % 3];
    }";

#[cfg(any(feature = "shaderc", feature = "slang"))]
const ECHO_HLSL: &str = "
    [[vk::binding(0)]] cbuffer Block { column_major float3x3 turn; float3 ends[2]; };
    [[vk::binding(1)]] RWStructuredBuffer<float> echo;
    [shader(\"compute\")] [numthreads(1, 1, 1)] void echo_block() {
        for (int i = 0; i < 9; i++) echo[i] = turn[i % 3][i / 3];
        for (int j = 0; j < 6; j++) echo[9 + j] = ends[j / 3][j % 3];
    }";

#[test]
fn naga_lays_out_a_mat3_and_an_array_of_vec3_in_strides_of_16() {
    echoes_a_uniform_block(naga::compile_glsl(ECHO_GLSL, naga::ShaderStage::Compute));
    echoes_a_uniform_block(naga::compile_wgsl(
        "struct Block { turn: mat3x3f, ends: array<vec3f, 2> }
        @group(0) @binding(0) var<uniform> block: Block;
        @group(0) @binding(1) var<storage, read_write> echo: array<f32>;
        @compute @workgroup_size(1) fn main() {
            for (var i = 0; i < 9; i++) { echo[i] = block.turn[i / 3][i % 3]; }
            for (var i = 0; i < 6; i++) { echo[9 + i] = block.ends[i / 3][i % 3]; }
        }",
    ));
}

#[cfg(feature = "shaderc")]
#[test]
fn shaderc_lays_out_a_mat3_and_an_array_of_vec3_in_strides_of_16() {
    use vulkane::safe::shaderc::*;
    for level in [OptimizationLevel::Zero, OptimizationLevel::Performance] {
        let optimize = |options: &mut CompileOptions<'_>| options.set_optimization_level(level);
        let spirv = compile_with_options(ECHO_GLSL, ShaderKind::Compute, "echo", "main", optimize);
        echoes_a_uniform_block(spirv);
    }
    echoes_a_uniform_block(compile_hlsl(ECHO_HLSL, ShaderKind::Compute, "echo", "echo_block"));
}

#[cfg(feature = "slang")]
#[test]
fn slang_lays_out_a_mat3_and_an_array_of_vec3_in_strides_of_16() {
    echoes_a_uniform_block(slang::compile_slang(ECHO_HLSL, "echo_block"));
}

#[cfg(feature = "slang")]
#[test]
fn slang_differentiates_forwards_and_backwards() {
    let gpu = Gpu::new();
    let session = slang::SlangSession::with_search_paths(&[crate::support::CORPUS]).unwrap();
    let curve = session.load_file("curve").unwrap();
    let xs: Vec<f32> = (-24..=24i8).map(|step| f32::from(step) / 8.0).collect();
    let value: fn(f32) -> f32 = |x| x * x * x + x.sin();
    let slope: fn(f32) -> f32 = |x| 3.0 * x * x + x.cos();
    for (name, exact) in [("value", value), ("forward", slope), ("backward", slope)] {
        let spirv = curve.compile_entry_point(name).unwrap();
        let results: Vec<f32> = run(&gpu, &spirv, (&xs, None::<u32>), (xs.len(), xs.len()));
        for (&x, result) in xs.iter().zip(results) {
            // Vulkan allows a sine or a cosine an error of 2^-11.
            assert_computed!(
                (result - exact(x)).abs() < 1e-3,
                "{name}({x}) is {result}, not {}",
                exact(x)
            );
        }
    }
}
