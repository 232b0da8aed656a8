#version 450

// The colour depends on the pipeline, the mesh and every part of the material.
layout(constant_id = 0) const float GAIN = 1;

layout(location = 0) in vec2 uv;
layout(location = 1) flat in float shade;
layout(location = 0) out vec4 target;

layout(set = 1, binding = 0) uniform Material { vec4 tint; };
layout(set = 1, binding = 1) uniform texture2D first;
layout(set = 1, binding = 2) uniform texture2D second;
layout(set = 1, binding = 3) uniform texture2D third;
layout(set = 1, binding = 4) uniform sampler filtering;

void main() {
    target = vec4(
        texture(sampler2D(first, filtering), uv).r * tint.r,
        texture(sampler2D(second, filtering), uv).g * GAIN,
        texture(sampler2D(third, filtering), uv).b * shade,
        1);
}
