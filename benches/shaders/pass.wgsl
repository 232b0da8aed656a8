// pass.vert and pass.frag, for wgpu.

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

@group(0) @binding(0) var before: texture_2d<f32>;
@group(0) @binding(1) var filtering: sampler;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let uv = 2 * vec2f(vec2(index & 1, index >> 1));
    return Varyings(vec4(2 * uv - 1, 0, 1), uv);
}

@fragment
fn fragment(@location(0) uv: vec2f) -> @location(0) vec4f {
    // In wgpu, y points up on the target and down in a texture.
    return textureSample(before, filtering, vec2(uv.x, 1 - uv.y)) + 1.0 / 255;
}
