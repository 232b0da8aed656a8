//! Running ray-tracing pipelines.

use super::query::QueryUse;
use super::recording::Work;
use super::{CommandBufferRecording, Scope};
use crate::raw::{VkPipelineBindPoint, VkTraceRaysIndirectCommandKHR};
use crate::safe::{
    Buffer, DriverId, Feature, PipelineStatistics, RayTracingPipeline, Result, ShaderBindingTable,
};

impl CommandBufferRecording<'_> {
    /// Makes it the pipeline that sets, push constants and traces are for.
    pub fn bind_ray_tracing_pipeline(&mut self, pipeline: &RayTracingPipeline) {
        self.record("bind_ray_tracing_pipeline", "vkCmdBindPipeline", Scope::COMPUTE, |rec| {
            rec.bind_pipeline(&pipeline.0, VkPipelineBindPoint::RAY_TRACING_KHR)
        });
    }

    /// Runs the generation shader this many times. The table is for the pipeline that was bound last.
    /// See [`vkCmdTraceRaysKHR`](crate::raw::DeviceDispatch::vkCmdTraceRaysKHR).
    pub fn trace_rays(&mut self, table: &ShaderBindingTable, x: u32, y: u32, z: u32) {
        self.record("trace_rays", "vkCmdTraceRaysKHR", Scope::COMPUTE, |rec| {
            let (limits, counts) = (&rec.context.limits, [x, y, z].map(u128::from));
            for (axis, rule) in
                ["width-03638", "height-03639", "depth-03640"].into_iter().enumerate()
            {
                let most = u128::from(limits.maxComputeWorkGroupCount[axis])
                    * u128::from(limits.maxComputeWorkGroupSize[axis]);
                ensure!(
                    counts[axis] <= most,
                    rule,
                    "there are {counts:?} rays, but axis {axis} may have {most}"
                );
            }
            let most = table.pipeline.1.limits.max_invocations;
            ensure!(
                counts.iter().product::<u128>() <= most.into(),
                "width-03641",
                "there are {counts:?} rays, but maxRayDispatchInvocationCount is {most}"
            );
            rec.check_trace(table)?;
            let [start, misses, hits, callables] = &table.regions;
            // SAFETY: the counts, the table, the pipeline and all that it uses were checked.
            unsafe {
                rec.table.vkCmdTraceRaysKHR(rec.handle, start, misses, hits, callables, x, y, z)
            };
            Ok(())
        });
    }

    /// As [`trace_rays`](Self::trace_rays), with the counts that three `u32` at the byte `offset` have by
    /// then. They are trusted. The buffer needs `SHADER_DEVICE_ADDRESS` too, and the device the feature
    /// `rayTracingPipelineTraceRaysIndirect`.
    pub fn trace_rays_indirect(
        &mut self,
        table: &ShaderBindingTable,
        buffer: &Buffer,
        offset: u64,
    ) {
        self.record("trace_rays_indirect", "", Scope::COMPUTE, |rec| {
            let rule = "vkCmdTraceRaysIndirectKHR-rayTracingPipelineTraceRaysIndirect-03637";
            rec.context.require(Feature::RAY_TRACING_PIPELINE_TRACE_RAYS_INDIRECT, "it", rule)?;
            rec.use_arguments(buffer, offset, size_of::<VkTraceRaysIndirectCommandKHR>() as u64)?;
            let address = buffer.device_address()? + offset;
            rec.check_trace(table)?;
            let [start, misses, hits, callables] = &table.regions;
            // SAFETY: the buffer, the table, the pipeline and all that it uses were checked.
            unsafe {
                rec.table
                    .vkCmdTraceRaysIndirectKHR(rec.handle, start, misses, hits, callables, address)
            };
            Ok(())
        });
    }

    /// lavapipe traces in the place of the compute shader. A query for compute invocations then puts that
    /// shader back, and crashes if there was none.
    pub(super) fn check_lavapipe_traces(&self) -> Result<()> {
        let counts = |used: &QueryUse| {
            used.pool.statistics.contains(PipelineStatistics::COMPUTE_SHADER_INVOCATIONS)
        };
        let is_lavapipe = || {
            self.context.physical.driver().is_ok_and(|driver| driver.id == DriverId::MESA_LLVMPIPE)
        };
        ensure!(
            !(self.tracker.traces && self.tracker.queries.iter().any(counts) && is_lavapipe()),
            "",
            "lavapipe crashes on a command buffer that traces rays and counts compute invocations: use two"
        );
        Ok(())
    }

    fn check_trace(&mut self, table: &ShaderBindingTable) -> Result<()> {
        let its = &*table.pipeline.0;
        let Some(pipeline) = self.bound.pipeline.filter(|&bound| std::ptr::eq(bound, its)) else {
            refuse!(
                "",
                "the table is for {}, which is not the pipeline that was bound last",
                its.owned
            )
        };
        self.tracker.held.use_buffer(&table.buffer, 0..table.buffer.size());
        self.tracker.traces = true;
        if self.checked_for != Work::Rays {
            self.check_bindings(pipeline)?;
            self.checked_for = Work::Rays;
        }
        Ok(())
    }
}
