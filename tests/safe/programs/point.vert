#version 450
// One point on the first pixel, or outside the picture. Any index is valid, so any bytes can be indices.

layout(location = 0) in uint per_instance;
layout(location = 0) flat out uint value;
layout(set = 0, binding = 0) readonly buffer Stored { uint stored[]; };
layout(push_constant) uniform Pushed { uint pushed; };

void main() {
    value = per_instance + uint(gl_VertexIndex) + stored[0];
    gl_Position = vec4(vec2((pushed & 1u) == 1u ? -0.5 : 9.0), 0.0, 1.0);
    gl_PointSize = 1.0;
}
