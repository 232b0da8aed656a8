#version 450

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 target;

layout(binding = 0) uniform texture2D before;
layout(binding = 1) uniform sampler filtering;

// Each pass adds one step, so the last target shows how many passes came before it.
void main() {
    target = texture(sampler2D(before, filtering), uv) + 1.0 / 255;
}
