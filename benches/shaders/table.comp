#version 450
#extension GL_EXT_nonuniform_qualifier : require

layout(set = 0, binding = 2) readonly buffer Input { uint value; } inputs[];
layout(set = 1, binding = 0) writeonly buffer Output { uint result; };
layout(push_constant) uniform Choice { uint slot; };

void main() {
    result = inputs[slot].value;
}
