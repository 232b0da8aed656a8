//! Running ray-tracing pipelines.

use super::query::QueryUse;
use super::recorder::Work;
use super::{Recorder, Scope};
use crate::raw::{VkPipelineBindPoint, VkTraceRaysIndirectCommandKHR};
use crate::safe::{
    Buffer, DriverId, Feature, PipelineStatistics, RayTracingPipeline, Result, ShaderBindingTable,
};

impl Recorder {
    pub fn bind_ray_tracing_pipeline(&mut self, pipeline: &RayTracingPipeline) {
        self.record("bind_ray_tracing_pipeline", "vkCmdBindPipeline", Scope::COMPUTE, |rec| {
            rec.bind_pipeline(&pipeline.0, VkPipelineBindPoint::RAY_TRACING_KHR)
        });
    }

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
                rec.context
                    .table
                    .vkCmdTraceRaysKHR(rec.handle, start, misses, hits, callables, x, y, z)
            };
            Ok(())
        });
    }

    pub fn trace_rays_indirect(
        &mut self,
        table: &ShaderBindingTable,
        buffer: &Buffer,
        offset: u64,
    ) {
        self.record("trace_rays_indirect", "", Scope::COMPUTE, |rec| {
            let rule = "vkCmdTraceRaysIndirectKHR-rayTracingPipelineTraceRaysIndirect-03637";
            rec.context.require(Feature::RAY_TRACING_PIPELINE_TRACE_RAYS_INDIRECT, "it", rule)?;
            rec.read_arguments(buffer, offset, size_of::<VkTraceRaysIndirectCommandKHR>() as u64)?;
            let address = buffer.device_address()? + offset;
            rec.check_trace(table)?;
            let [start, misses, hits, callables] = &table.regions;
            // SAFETY: the buffer, the table, the pipeline and all that it uses were checked.
            unsafe {
                rec.context
                    .table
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
            !(self.uses.traces && self.uses.queries.iter().any(counts) && is_lavapipe()),
            "",
            "lavapipe crashes on a command buffer that traces rays and counts compute invocations: use two"
        );
        Ok(())
    }

    fn check_trace(&mut self, table: &ShaderBindingTable) -> Result<()> {
        let its = &*table.pipeline.0;
        let Some(pipeline) = self.bound.pipeline.filter(|bound| std::ptr::eq(&**bound, its)) else {
            refuse!(
                "",
                "the table is for {}, which is not the pipeline that was bound last",
                its.owned
            )
        };
        // Nothing writes a table once it is made, so it needs no barrier.
        self.hold_buffer(&table.buffer);
        self.uses.traces = true;
        self.prepare_work(&pipeline, Work::Rays)
    }
}
