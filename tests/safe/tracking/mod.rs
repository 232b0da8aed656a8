//! What the library knows of who uses which bytes, and what it allows and orders because of that.

#[cfg(feature = "shaderc")]
mod declared;
mod declaring;
mod decoder;
mod excluded;
#[cfg(feature = "shaderc")]
mod kept;
#[cfg(feature = "shaderc")]
mod pointers;
mod ranges;
mod read_mappings;
mod readers;
mod reusable;

use std::ops::Range;

use crate::machines::*;
use crate::prelude::*;

/// Every device accepts it as the offset of a descriptor, and as the size of a non-coherent atom.
const SLOT: u64 = 256;
const PLAIN: DeviceFeatures = DeviceFeatures::new();

fn bytes(slots: Range<u64>) -> Range<u64> {
    SLOT * slots.start..SLOT * slots.end
}

fn slot(at: u64) -> Range<u64> {
    bytes(at..at + 1)
}

/// The discrete card, and one with Vulkan 1.0. Both can hold back their work.
fn simulated(features: DeviceFeatures) -> impl Iterator<Item = Gpu> {
    [discrete, vulkan_1_0].into_iter().map(move |new| new(features))
}

/// A buffer that can be mapped, of which each slot is filled with its number.
fn numbered(gpu: &Gpu, slots: u32, usage: BufferUsage) -> Buffer {
    let (size, usage) = (SLOT * u64::from(slots), usage | BufferUsage::STORAGE_BUFFER);
    let buffer = gpu.buffer_for(size, usage, MemoryUsage::Readback);
    let words: Vec<_> = (0..slots).map(|at| [at; SLOT as usize / 4]).collect();
    buffer.write(0, &words).unwrap();
    buffer
}

/// The first word of each slot, as the host sees it once all work has finished.
fn firsts(gpu: &Gpu, buffer: &Buffer) -> Vec<u32> {
    gpu.device.wait_idle().unwrap();
    buffer.read::<u32>(..).unwrap().into_iter().step_by(SLOT as usize / 4).collect()
}

fn fill(encoder: &mut CommandEncoder, buffer: &Buffer, at: u64, value: u32) {
    encoder.fill_buffer(buffer, slot(at).start, SLOT, value);
}

fn copy(from: u64, to: u64) -> [BufferCopy; 1] {
    [BufferCopy { src_offset: slot(from).start, dst_offset: slot(to).start, size: SLOT }]
}

#[track_caller]
fn encoded(gpu: &Gpu, encode: impl FnOnce(&mut CommandEncoder)) -> CommandBuffer {
    try_encode(gpu, encode).unwrap()
}

fn try_encode(gpu: &Gpu, encode: impl FnOnce(&mut CommandEncoder)) -> Result<CommandBuffer> {
    let mut encoder = gpu.queue.encoder()?;
    encode(&mut encoder);
    encoder.finish()
}

/// Submits an encoder, and returns the number of barrier commands between its commands.
#[track_caller]
fn barriers_inside(gpu: &Gpu, encode: impl FnOnce(&mut CommandEncoder)) -> usize {
    let mut commands = None;
    let count = batches_of(gpu, || commands = Some(encoded(gpu, encode))).len();
    gpu.queue.submit(&[&commands.unwrap()], None).unwrap();
    count
}

/// The call fails because something else has those bytes.
#[track_caller]
fn assert_in_use<T: std::fmt::Debug>(result: Result<T>) {
    assert!(matches!(result, Err(Error::InUse(_))), "{result:?}");
}

/// A dispatch that reads two ranges of slots, and sets the first word of the slot `out`.
#[derive(Debug, Clone)]
struct Operation {
    a: Range<u64>,
    b: Range<u64>,
    out: u64,
}

impl Operation {
    fn unary(from: u64, out: u64) -> Self {
        Self { a: from..from + 1, b: from..from + 1, out }
    }

    /// The sum of `a`, twice the first of `b`, and 1.
    fn apply(&self, words: &mut [u32]) {
        let a = self.a.clone().map(|at| words[at as usize]).fold(1, u32::wrapping_add);
        words[self.out as usize] = a.wrapping_add(words[self.b.start as usize].wrapping_mul(2));
    }
}

/// Runs an [`Operation`] through descriptors.
struct Kernel(ComputePipeline);

impl Kernel {
    fn new(gpu: &Gpu) -> Self {
        let module = gpu.wgsl(
            "@group(0) @binding(0) var<storage> a: array<u32>;
             @group(0) @binding(1) var<storage> b: u32;
             @group(0) @binding(2) var<storage, read_write> out: u32;
             @compute @workgroup_size(1) fn main() {
                 var sum = 2 * b + 1;
                 for (var at = 0u; at < arrayLength(&a); at += 64) { sum += a[at]; }
                 out = sum;
             }",
        );
        Self(ComputePipeline::builder(&module).build().unwrap())
    }

    fn run(&self, pass: &mut ComputePassEncoder<'_>, buffer: &Buffer, operation: &Operation) {
        let Operation { a, b, out } = operation.clone();
        let ranges = [bytes(a), bytes(b), slot(out)].map(|range| Descriptor::buffer(buffer, range));
        pass.bind_pipeline(&self.0);
        pass.bind_descriptor_set(0, &self.0.layout().create_set(0, &ranges).unwrap());
        pass.dispatch(1, 1, 1);
    }

    /// Runs them all in one pass.
    fn run_all(&self, encoder: &mut CommandEncoder, buffer: &Buffer, operations: &[Operation]) {
        let mut pass = encoder.compute_pass("kernels");
        operations.iter().for_each(|operation| self.run(&mut pass, buffer, operation));
    }
}

/// What the operations make of a [`numbered`] buffer.
fn computed(slots: u32, operations: &[Operation]) -> Vec<u32> {
    let mut words: Vec<u32> = (0..slots).collect();
    operations.iter().for_each(|operation| operation.apply(&mut words));
    words
}
