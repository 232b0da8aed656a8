//! An encoder's dispatches.

use std::ops::RangeBounds;

use super::CommandEncoder;
use crate::safe::check::Bounds;
use crate::safe::command::{Recorder, Scope};
use crate::safe::track::Extent;
use crate::safe::{Buffer, BufferAccess};

/// Dispatches and traces, each of which sees what those before it wrote. It starts with nothing bound, and
/// ends when it is dropped.
#[derive(Debug)]
#[must_use = "the pass ends when it is dropped"]
pub struct ComputePassEncoder<'a>(&'a mut CommandEncoder);

impl CommandEncoder {
    /// Begins a pass. The label names it in errors and debuggers.
    pub fn compute_pass(&mut self, label: &str) -> ComputePassEncoder<'_> {
        self.begin_pass("compute_pass", label);
        self.recorder.forget_bindings();
        ComputePassEncoder(self)
    }
}

impl ComputePassEncoder<'_> {
    binding_methods!();
    dispatch_methods!(bind_pipeline);
    query_methods!();
    pass_methods!();

    /// As [`CommandEncoder::declare_buffer`], for the next dispatch or trace only.
    pub fn declare_buffer_for_next(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        access: BufferAccess,
    ) {
        self.recorder().declare_buffer(
            "declare_buffer_for_next",
            buffer,
            Bounds::of(bytes),
            access,
            Extent::Command,
        );
    }

    /// Ends the pass, as dropping it does.
    pub fn end(self) {}

    #[inline(always)]
    fn recorder(&mut self) -> &mut Recorder {
        &mut self.0.recorder
    }
}

impl Drop for ComputePassEncoder<'_> {
    fn drop(&mut self) {
        self.recorder().close_labels();
        self.recorder().record("compute_pass", "", Scope::OUTSIDE, |rec| {
            [Extent::Command, Extent::Pass]
                .into_iter()
                .for_each(|extent| rec.memory.tracker.end_declarations(extent));
            rec.check_queries_ended()
        });
        self.0.end_pass();
    }
}
