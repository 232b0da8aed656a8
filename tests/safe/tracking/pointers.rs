//! A kernel that reaches its buffer through device addresses.

use vulkane::safe::shaderc::ShaderKind;

use super::*;

pub const ADDRESSES: DeviceFeatures = PLAIN.with_buffer_device_address();
pub const WORDS: &str = "#extension GL_EXT_buffer_reference : require
    layout(buffer_reference, std430, buffer_reference_align = 4) buffer Words { uint at[]; };";
const OPERATION: &str = "
    layout(push_constant) uniform Push { Words a; Words b; Words result; uint slots; };
    void main() {
        uint sum = 2 * b.at[0] + 1;
        for (uint slot = 0; slot < slots; slot++) sum += a.at[64 * slot];
        result.at[0] = sum;
    }";

/// The discrete card with a [`numbered`] buffer.
pub struct Pointers {
    pub buffer: Buffer,
    pub pipeline: ComputePipeline,
    /// The same kernel with descriptors, which cannot use an address.
    pub kernel: Kernel,
    pub gpu: Gpu,
}

impl Pointers {
    pub fn new(slots: u32, features: DeviceFeatures) -> Option<Self> {
        let gpu = Machine::simulated(Profile::discrete()).needing(features)?;
        let module = gpu.glsl(ShaderKind::Compute, &[WORDS, OPERATION].concat());
        Some(Self {
            buffer: numbered(&gpu, slots, BufferUsage::SHADER_DEVICE_ADDRESS),
            pipeline: ComputePipeline::builder(&module).build().unwrap(),
            kernel: Kernel::new(&gpu),
            gpu,
        })
    }

    pub fn constants(&self, operation: &Operation) -> Vec<u8> {
        let (base, Operation { a, b, out }) = (self.buffer.device_address().unwrap(), operation);
        let addresses = [a.start, b.start, *out].map(|at| (base + SLOT * at).to_ne_bytes());
        [addresses.as_flattened(), &((a.end - a.start) as u32).to_ne_bytes()].concat()
    }

    /// It declares nothing.
    pub fn run(&self, pass: &mut ComputePassEncoder<'_>, operation: &Operation) {
        pass.bind_pipeline(&self.pipeline);
        pass.push_constant_bytes(0, &self.constants(operation));
        pass.dispatch(1, 1, 1);
    }

    /// Runs it in a pass of its own.
    pub fn pass(&self, encoder: &mut CommandEncoder, operation: &Operation) {
        self.run(&mut encoder.compute_pass("pointers"), operation);
    }
}
