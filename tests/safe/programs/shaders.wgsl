// Each entry point is named after what it does beyond reading `stored` and `constant`.

@group(0) @binding(0) var<storage> stored: array<u32>;
@group(0) @binding(1) var<uniform> constant: u32;
@group(0) @binding(2) var texel: texture_2d<u32>;
@group(0) @binding(3) var<storage, read_write> words: array<u32>;
@group(0) @binding(4) var pixel: texture_storage_2d<r32uint, write>;

const SLOT = 64u;

fn inputs(more: u32) -> u32 {
    var mixed = 5 * constant + more;
    for (var at = 0u; at < arrayLength(&stored); at += SLOT) {
        mixed += 3 * stored[at];
    }
    return mixed ^ (mixed >> 15);
}

fn sampled() -> u32 {
    return 7 * textureLoad(texel, vec2(0), 0).x;
}

fn add(value: u32) -> u32 {
    for (var at = 0u; at < arrayLength(&words); at += SLOT) {
        words[at] += value;
    }
    return value;
}

@compute @workgroup_size(1)
fn dispatch_adding() {
    add(inputs(0));
}

@compute @workgroup_size(1)
fn dispatch_sampling_adding() {
    add(inputs(sampled()));
}

@compute @workgroup_size(1)
fn dispatch_sampling_storing() {
    textureStore(pixel, vec2(0), vec4(inputs(sampled())));
}

@fragment
fn draw(@location(0) @interpolate(flat) value: u32) -> @location(0) u32 {
    return value + inputs(0);
}

@fragment
fn draw_sampling(@location(0) @interpolate(flat) value: u32) -> @location(0) u32 {
    return value + inputs(sampled());
}

@fragment
fn draw_adding(@location(0) @interpolate(flat) value: u32) -> @location(0) u32 {
    return value + add(inputs(0));
}
