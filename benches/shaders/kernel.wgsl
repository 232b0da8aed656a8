// kernel.comp, for wgpu.

override FACTOR: u32;

@group(0) @binding(0) var<storage, read> weights: array<u32>;
// wgpu tracks whole buffers, and refuses a read-only binding of one that the dispatch also writes.
@group(0) @binding(1) var<storage, read_write> before: array<u32>;
@group(0) @binding(2) var<storage, read_write> after: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    after[id.x] = before[id.x] * FACTOR + weights[id.x];
}
