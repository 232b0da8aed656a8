#version 450

// A corner in x and y, and the mesh's own shade in z.
layout(location = 0) in vec4 corner;
layout(location = 0) out vec2 uv;
layout(location = 1) flat out float shade;

layout(set = 0, binding = 0) uniform Camera { mat4 view; };
layout(set = 2, binding = 0) uniform Object { mat4 model; };

void main() {
    gl_Position = view * model * vec4(corner.xy, 0, 1);
    uv = corner.xy;
    shade = corner.z;
}
