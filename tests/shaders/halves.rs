//! `f16` and `bf16` in uploads, buffers and push constants.

use vulkane::half::{bf16, f16};
use vulkane::safe::*;

use crate::kernels::run;
use crate::rig::{Gpu, assert_computed_eq, refused, say};

const COUNT: usize = 2048;

/// The shader works out `x * scale + offset`, with both of those in its push constants.
fn computes_in_f16(spirv: &[u32], needs: DeviceFeatures) {
    let without = Gpu::with(needs.without(Feature::SHADER_FLOAT16));
    let error =
        refused(ShaderModule::from_spirv(&without.device, spirv), "which needs the feature");
    let gpu = Gpu::with(needs);
    let lacking = needs.difference(gpu.device.features());
    if lacking.iter().all(|feature| feature == Feature::SHADER_FLOAT16) {
        assert!(error.to_string().contains("shaderFloat16"), "{error}");
    }
    if !lacking.is_empty() {
        let error = ShaderModule::from_spirv(&gpu.device, spirv).unwrap_err().to_string();
        assert!(lacking.iter().any(|feature| error.contains(feature.name())), "{error}");
        return say(&format!("the driver lacks {lacking:?}, so an f16 kernel was only refused"));
    }
    // Each product and each sum is exact, so neither rounding nor fusing can change a bit.
    let xs: Vec<f16> =
        (0..COUNT).map(|at| f16::from_f32((at % 1024) as f32 / 4.0 - 128.0)).collect();
    let [scale, offset] = [1.5, -0.25].map(f16::from_f32);
    let push = [scale, offset];
    let results: Vec<f16> = run(&gpu, spirv, (&xs, Some(push)), (COUNT / 64, COUNT));
    assert_computed_eq!(results, xs.iter().map(|&x| x * scale + offset).collect::<Vec<_>>());
}

#[test]
fn a_kernel_of_naga_computes_in_f16() {
    let spirv = naga::compile_wgsl(
        "enable f16;
        @group(0) @binding(0) var<storage> xs: array<f16>;
        @group(0) @binding(1) var<storage, read_write> results: array<f16>;
        var<immediate> packed: u32;
        @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
            let line = vec2h(unpack2x16float(packed));
            results[id.x] = xs[id.x] * line.x + line.y;
        }",
    );
    let needs = DeviceFeatures::new()
        .with_shader_float16()
        .with_storage_buffer_16bit_access()
        .with_uniform_and_storage_buffer_16bit_access();
    computes_in_f16(&spirv.unwrap(), needs);
}

#[cfg(feature = "shaderc")]
#[test]
fn a_kernel_of_shaderc_takes_f16_push_constants() {
    use vulkane::safe::shaderc::*;
    let source = "#version 450
        #extension GL_EXT_shader_explicit_arithmetic_types_float16 : require
        layout(local_size_x = 64) in;
        layout(binding = 0) readonly buffer Input { float16_t xs[]; };
        layout(binding = 1) buffer Output { float16_t results[]; };
        layout(push_constant) uniform Line { float16_t scale; float16_t offset; };
        void main() {
            results[gl_GlobalInvocationID.x] = xs[gl_GlobalInvocationID.x] * scale + offset;
        }";
    // In SPIR-V 1.0 the validation layer takes these buffers for uniform ones, and wants their feature.
    let spirv = compile_with_options(source, ShaderKind::Compute, "line", "main", |options| {
        options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
    });
    let needs = DeviceFeatures::new()
        .with_shader_float16()
        .with_storage_buffer_16bit_access()
        .with_storage_push_constant16();
    computes_in_f16(&spirv.unwrap(), needs);
}

#[test]
fn a_kernel_unpacks_bf16_on_any_device() {
    let spirv = naga::compile_wgsl(
        "@group(0) @binding(0) var<storage> pairs: array<u32>;
        @group(0) @binding(1) var<storage, read_write> results: array<vec2f>;
        var<immediate> scales: u32;
        fn unpack(pair: u32) -> vec2f { return bitcast<vec2f>(vec2u(pair << 16, pair & 0xFFFF0000)); }
        @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
            results[id.x] = unpack(pairs[id.x]) * unpack(scales);
        }",
    );
    // From about 2^-64 to 2^64, which no `f16` could hold. Two mantissas of 8 bits fit an `f32`.
    let xs: Vec<bf16> =
        (0..COUNT as u16).map(|at| bf16::from_bits(0x1F80 + at * 8 + at % 7)).collect();
    let scales = [3.25, -0.75].map(bf16::from_f32);
    let input = (&xs[..], Some(scales));
    let results: Vec<f32> = run(&Gpu::new(), &spirv.unwrap(), input, (COUNT / 128, COUNT));
    let expected = xs.iter().zip(scales.iter().cycle()).map(|(x, by)| x.to_f32() * by.to_f32());
    assert_computed_eq!(results, expected.collect::<Vec<_>>());
}
