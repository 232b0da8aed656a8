//! An encoder's dispatches.

use bytemuck::Pod;
use smallvec::SmallVec;

use super::CommandEncoder;
use crate::safe::command::Scope;
use crate::safe::context::Uses;
use crate::safe::{
    Buffer, ComputePipeline, Descriptor, DescriptorSet, RayTracingPipeline, ShaderBindingTable,
};

/// Dispatches and traces, each of which sees what those before it wrote. It starts with nothing bound, and
/// ends when it is dropped.
#[derive(Debug)]
#[must_use = "the pass ends when it is dropped"]
pub struct ComputePassEncoder<'a>(&'a mut CommandEncoder, Kept);

/// The indices of the buffers that every dispatch counts as writing, each with whether it can be mapped.
type Kept = SmallVec<[(u32, bool); 4]>;

impl CommandEncoder {
    /// Begins a pass. The label names it in errors and debuggers.
    pub fn compute_pass(&mut self, label: &str) -> ComputePassEncoder<'_> {
        self.lock("compute_pass", label);
        self.rec.forget_bindings();
        let kept = self
            .rec
            .tracker
            .wants
            .buffers()
            .map(|(index, is_mappable, _)| (index, is_mappable))
            .collect();
        ComputePassEncoder(self, kept)
    }
}

impl ComputePassEncoder<'_> {
    /// Makes it the pipeline that sets, push constants and dispatches are for.
    #[inline]
    pub fn bind_pipeline(&mut self, pipeline: &ComputePipeline) {
        self.0.rec.bind_compute_pipeline(pipeline);
    }

    /// Binds a set to the number `index` of the pipeline.
    #[inline]
    pub fn bind_descriptor_set(&mut self, index: u32, set: &DescriptorSet) {
        self.0.rec.bind_descriptor_set(index, set);
    }

    /// As [`bind_descriptor_set`](Self::bind_descriptor_set), with an offset for each dynamic buffer.
    pub fn bind_descriptor_set_with_offsets(
        &mut self,
        index: u32,
        set: &DescriptorSet,
        offsets: &[u32],
    ) {
        self.0.rec.bind_descriptor_set_with_offsets(index, set, offsets);
    }

    /// As [`CommandBufferRecording::push_descriptor_set`](crate::safe::CommandBufferRecording::push_descriptor_set).
    pub fn push_descriptor_set(&mut self, index: u32, descriptors: &[Descriptor<'_>]) {
        self.0.rec.push_descriptor_set(index, descriptors);
    }

    /// Sets push constants from the byte `offset` on.
    #[inline]
    pub fn push_constants(&mut self, offset: u32, value: &impl Pod) {
        self.0.rec.push_constants(offset, value);
    }

    /// As [`push_constants`](Self::push_constants), from bytes.
    #[inline]
    pub fn push_constant_bytes(&mut self, offset: u32, bytes: &[u8]) {
        self.0.rec.push_constant_bytes(offset, bytes);
    }

    /// Runs this many workgroups.
    #[inline]
    pub fn dispatch(&mut self, x: u32, y: u32, z: u32) {
        self.prepare("dispatch", None);
        self.0.rec.dispatch(x, y, z);
    }

    /// Runs as many workgroups as three `u32` at the byte `offset` say by then. They are trusted.
    pub fn dispatch_indirect(&mut self, buffer: &Buffer, offset: u64) {
        self.prepare("dispatch_indirect", Some(buffer));
        self.0.rec.dispatch_indirect(buffer, offset);
    }

    /// Makes it the pipeline that sets, push constants and traces are for.
    pub fn bind_ray_tracing_pipeline(&mut self, pipeline: &RayTracingPipeline) {
        self.0.rec.bind_ray_tracing_pipeline(pipeline);
    }

    /// As [`CommandBufferRecording::trace_rays`](crate::safe::CommandBufferRecording::trace_rays).
    pub fn trace_rays(&mut self, table: &ShaderBindingTable, x: u32, y: u32, z: u32) {
        self.prepare("trace_rays", None);
        self.0.rec.trace_rays(table, x, y, z);
    }

    /// As [`CommandBufferRecording::trace_rays_indirect`](crate::safe::CommandBufferRecording::trace_rays_indirect).
    pub fn trace_rays_indirect(
        &mut self,
        table: &ShaderBindingTable,
        buffer: &Buffer,
        offset: u64,
    ) {
        self.prepare("trace_rays_indirect", Some(buffer));
        self.0.rec.trace_rays_indirect(table, buffer, offset);
    }

    /// Ends the pass, as dropping it does.
    pub fn end(self) {}

    #[inline]
    fn prepare(&mut self, name: &'static str, arguments: Option<&Buffer>) {
        self.0.rec.record(name, "", Scope::COMPUTE, |rec| {
            for &(index, is_mappable) in &self.1 {
                rec.tracker.wants.add_buffer(index, is_mappable, Uses::ANY);
            }
            arguments.map_or(Ok(()), |buffer| rec.want_buffer(buffer, Uses::INDIRECT))?;
            rec.grant_bound_sets()
        });
    }
}

impl Drop for ComputePassEncoder<'_> {
    fn drop(&mut self) {
        self.0.unlock();
    }
}
