#version 450
#extension GL_EXT_buffer_reference : require

layout(local_size_x = 64) in;
layout(buffer_reference, std430, buffer_reference_align = 4) buffer Tensor { float at[]; };
layout(push_constant) uniform Tensors { Tensor left; Tensor right; Tensor product; };

void main() {
    uint element = gl_GlobalInvocationID.x;
    product.at[element] = left.at[element] * right.at[element];
}
