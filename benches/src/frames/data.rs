//! What the frames hold and in which order they use it, whichever library draws them.

use std::ops::Range;

/// The width and the height of every target.
pub const SIDE: u32 = 128;
/// The width and the height of a material's texture.
pub const TEXTURE_SIDE: u32 = 4;

pub const PLAIN_DRAWS: usize = 10_000;
pub const PLAIN_SETS: usize = 256;
pub const MESHES: usize = 1000;
pub const PIPELINES: usize = 20;
pub const PASSES: usize = 100;
pub const DISPATCHES: usize = 1000;
pub const KERNELS: usize = 8;

/// Loading waits after so many materials, since the time that synchronization validation takes grows
/// with the square of the uploads that it has not seen finish.
pub const MATERIALS_OF_A_LOAD: usize = 50;

pub type Matrix = [[f32; 4]; 4];
/// The distance between two objects in their uniform buffer, which suits every device.
const OBJECT_STRIDE: usize = 256;
pub const OBJECT_SIZE: u64 = size_of::<Matrix>() as u64;
pub const INDICES: [u16; 6] = [0, 1, 2, 2, 1, 3];

/// The bytes of one range of a kernel.
const RANGE_SIZE: u64 = 16 << 10;
/// The words of each of the two buffers of the kernels.
pub const KERNEL_WORDS: usize = (DISPATCHES + 1) * RANGE_SIZE as usize / 4;

/// What the buffer of the row `submits` holds at first.
pub const UNFILLED: [u32; 128] = [u32::MAX; 128];
/// So many of its bytes are filled with zero, the only value that wgpu can fill with.
pub const FILLED_BYTES: u64 = 256;

#[derive(Debug, Clone, Copy)]
pub struct SceneSize {
    pub draws: usize,
    pub materials: usize,
}

/// One draw of a sorted scene. The first pipeline and the camera are bound before the first draw.
pub struct Draw {
    /// The pipeline, if the draw before had another.
    pub pipeline: Option<u16>,
    /// The material, if the draw before had another.
    pub material: Option<u32>,
    pub mesh: u16,
    pub object_offset: u32,
}

impl SceneSize {
    /// The draws, sorted by pipeline and then by material. They are spread evenly over the materials.
    pub fn draw_list(self) -> Vec<Draw> {
        let material = |draw: usize| draw * self.materials / self.draws;
        let pipeline = |draw: usize| material(draw) * PIPELINES / self.materials;
        let draw = |at: usize| Draw {
            pipeline: (at > 0 && pipeline(at) != pipeline(at - 1)).then(|| pipeline(at) as u16),
            material: (at == 0 || material(at) != material(at - 1)).then(|| material(at) as u32),
            // The factor is prime, so each 1,000 draws in a row use every mesh once.
            mesh: (at * 7919 % MESHES) as u16,
            object_offset: (at * OBJECT_STRIDE) as u32,
        };
        (0..self.draws).map(draw).collect()
    }

    /// The uniform buffer of the objects. Each moves its mesh to the next pixel of the target.
    pub fn objects(self) -> Vec<Matrix> {
        let object = |at: u32| {
            let mut padded = [Matrix::default(); OBJECT_STRIDE / size_of::<Matrix>()];
            padded[0] = scale_and_move([1.0; 2], [at % SIDE, at / SIDE % SIDE].map(|to| to as f32));
            padded
        };
        (0..self.draws as u32).flat_map(object).collect()
    }
}

/// Maps pixels to clip space, where y points down if `y_direction` is 1 and up if it is -1.
pub fn camera(y_direction: f32) -> Matrix {
    let scale = 2.0 / SIDE as f32;
    scale_and_move([scale, scale * y_direction], [-1.0, -y_direction])
}

fn scale_and_move([width, height]: [f32; 2], [x, y]: [f32; 2]) -> Matrix {
    [[width, 0.0, 0.0, 0.0], [0.0, height, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [x, y, 0.0, 1.0]]
}

/// The corners of a square of one pixel, with a shade of its own.
pub fn vertices(mesh: usize) -> [[f32; 4]; 4] {
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|[x, y]| [x, y, shade(mesh), 0.0])
}

/// A number from a half to one.
pub fn shade(seed: usize) -> f32 {
    0.5 + (noise(seed) % 256) as f32 / 512.0
}

/// A texture of one colour. The three of a material have consecutive numbers.
pub fn texture(number: usize) -> [u32; (TEXTURE_SIDE * TEXTURE_SIDE) as usize] {
    [noise(number); _]
}

/// What the first pass samples. Each channel has room for the step that every pass adds.
pub fn first_picture() -> Vec<u32> {
    (0..(SIDE * SIDE) as usize).map(|at| noise(at) & 0x7f7f_7f7f).collect()
}

pub fn weights() -> Vec<u32> {
    (0..KERNEL_WORDS).map(noise).collect()
}

/// The specialization constant of a kernel. It is odd, so that no bit of an input is lost.
pub fn factor(kernel: usize) -> u32 {
    2 * kernel as u32 + 3
}

/// Dispatch `n` reads range `n` of the weights and of the values, and writes range `n + 1` of the
/// values.
#[inline]
pub fn range(number: usize) -> Range<u64> {
    number as u64 * RANGE_SIZE..(number as u64 + 1) * RANGE_SIZE
}

fn noise(seed: usize) -> u32 {
    ((seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}
