// The entry points that index a bindless table. They are compiled together with shaders.wgsl.
enable wgpu_binding_array;

struct Cell { value: u32 }

@group(1) @binding(0) var textures: binding_array<texture_2d<u32>>;
@group(1) @binding(2) var<storage, read_write> cells: binding_array<Cell>;
// Byte 1 is the index of a buffer, and byte 2 that of a texture.
var<immediate> pushed: u32;

fn indexed() -> u32 {
    let texel = textureLoad(textures[pushed >> 16], vec2(0), 0).x;
    return 11 * cells[(pushed >> 8) & 255].value + 13 * texel;
}

@compute @workgroup_size(1)
fn dispatch_indexing_adding() {
    add(inputs(indexed()));
}

@compute @workgroup_size(1)
fn dispatch_changing_table() {
    cells[(pushed >> 8) & 255].value = inputs(indexed());
}

@fragment
fn draw_indexing(@location(0) @interpolate(flat) value: u32) -> @location(0) u32 {
    return value + inputs(indexed());
}
