#version 450

layout(local_size_x = 64) in;
layout(constant_id = 0) const uint FACTOR = 1;

layout(binding = 0) readonly buffer Weights { uint weights[]; };
layout(binding = 1) readonly buffer Before { uint before[]; };
layout(binding = 2) writeonly buffer After { uint after[]; };

void main() {
    uint at = gl_GlobalInvocationID.x;
    after[at] = before[at] * FACTOR + weights[at];
}
