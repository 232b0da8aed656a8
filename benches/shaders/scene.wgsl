// scene.vert and scene.frag, for wgpu.

override GAIN: f32;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) shade: f32,
}

@group(0) @binding(0) var<uniform> view: mat4x4f;
@group(1) @binding(0) var<uniform> tint: vec4f;
@group(1) @binding(1) var first: texture_2d<f32>;
@group(1) @binding(2) var second: texture_2d<f32>;
@group(1) @binding(3) var third: texture_2d<f32>;
@group(1) @binding(4) var filtering: sampler;
@group(2) @binding(0) var<uniform> model: mat4x4f;

@vertex
fn vertex(@location(0) corner: vec4f) -> Varyings {
    return Varyings(view * model * vec4(corner.xy, 0, 1), corner.xy, corner.z);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    return vec4(
        textureSample(first, filtering, in.uv).r * tint.r,
        textureSample(second, filtering, in.uv).g * GAIN,
        textureSample(third, filtering, in.uv).b * in.shade,
        1);
}
