//! The commands that reset, write and copy queries.

use std::ops::{Range, RangeBounds};
use std::sync::Arc;

use super::query_pool::{Phase, RESULTS};
use super::{CommandBufferRecording, QueryPool, QueryPoolInner, QueryState, Recorder, Scope};
use crate::raw::VkQueryControlFlags;
use crate::safe::check::{self, Bounds};
use crate::safe::command_memory::{Data, RawCommand};
use crate::safe::context::{InFlight, Point, Stages};
use crate::safe::track::{Access, Kept};
use crate::safe::{
    AccessFlags2, Buffer, BufferUsage, Feature, PipelineStage, PipelineStage2, PipelineStatistics,
    QueryType, QueueFlags, Result,
};

/// A query between its beginning and its end.
pub(super) struct ActiveQuery {
    pool: Kept<QueryPoolInner>,
    query: usize,
    pub is_in_pass: bool,
}

/// What a command does to queries, which is checked at submission.
#[derive(Clone)]
pub(crate) struct QueryUse {
    pub pool: Arc<QueryPoolInner>,
    pub queries: Range<usize>,
    /// The phase that they must be in, and the one that they are left in.
    phases: (Option<Phase>, Phase),
}

impl QueryUse {
    /// Returns the states from before.
    pub fn apply(&self, in_flight: &InFlight, submission: Point) -> Result<Vec<QueryState>> {
        if self.phases.1 == Phase::Reset {
            self.pool.wait_for_readers(in_flight, &self.queries)?;
        }
        let (mut states, (needed, phase)) = (self.pool.states.lock(), self.phases);
        if let Some(at) =
            self.queries.clone().find(|&at| needed.is_some_and(|it| it != states[at].phase))
        {
            let (rule, problem) = match needed {
                Some(Phase::Reset) => ("vkCmdBeginQuery-None-00807", "written, but was not reset"),
                _ => ("vkCmdCopyQueryPoolResults-None-08752", "copied, but was not written"),
            };
            refuse!(rule, "query {at} of {} is {problem} before", self.pool.owned);
        }
        let before = states[self.queries.clone()].to_vec();
        for state in &mut states[self.queries.clone()] {
            let is_copy = needed == Some(Phase::Written);
            *state = QueryState {
                phase,
                submission: Some(submission),
                writer: if is_copy { state.writer } else { submission.queue },
            };
        }
        Ok(before)
    }
}

impl CommandBufferRecording<'_> {
    /// Makes queries ready to be written, outside a render pass.
    pub fn reset_queries(&mut self, pool: &QueryPool, queries: impl RangeBounds<u32>) {
        self.0.record("reset_queries", "vkCmdResetQueryPool", Scope::GRAPHICS_OR_COMPUTE, |rec| {
            let (first, count) =
                rec.use_queries(pool, Bounds::of(queries), (None, Phase::Reset))?;
            // SAFETY: the pool has the queries, none is active, and the pool is kept.
            unsafe { rec.context.table.vkCmdResetQueryPool(rec.handle, pool.raw(), first, count) };
            Ok(())
        });
    }

    /// Copies the values of written queries to the byte `offset` of a buffer, each as a `u64`. For
    /// barriers it counts as a transfer.
    pub fn copy_query_results(
        &mut self,
        pool: &QueryPool,
        queries: impl RangeBounds<u32>,
        dst: &Buffer,
        offset: u64,
    ) {
        self.0.record(
            "copy_query_results",
            "vkCmdCopyQueryPoolResults",
            Scope::GRAPHICS_OR_COMPUTE,
            |rec| {
                let (first, count) = rec.use_queries(
                    pool,
                    Bounds::of(queries),
                    (Some(Phase::Written), Phase::Written),
                )?;
                rec.check_buffer("dst", dst, BufferUsage::TRANSFER_DST, "dstBuffer-00825")?;
                check::aligned("offset", offset, 8, "flags-00823")?;
                let stride = pool.0.stride();
                let bytes = check::span(
                    "the values",
                    offset,
                    u64::from(count) * stride,
                    dst.size(),
                    "dstBuffer-00824",
                )?;
                rec.access_buffer(dst, bytes, Access::write(Stages::FILL));
                rec.flush_barriers();
                // SAFETY: the queries and the range were checked, and both objects are kept.
                unsafe {
                    rec.context.table.vkCmdCopyQueryPoolResults(
                        rec.handle,
                        pool.raw(),
                        first,
                        count,
                        dst.raw(),
                        offset,
                        stride,
                        RESULTS,
                    )
                };
                Ok(())
            },
        );
    }
}

impl Recorder {
    /// Writes the time at which all earlier commands have finished.
    pub fn write_timestamp(&mut self, pool: &QueryPool, query: u32) {
        self.write_timestamp_at(pool, query, PipelineStage2::BOTTOM_OF_PIPE);
    }

    pub fn write_timestamp_at(&mut self, pool: &QueryPool, query: u32, stage: PipelineStage2) {
        self.record("write_timestamp", "vkCmdWriteTimestamp", Scope::ANYWHERE, |rec| {
            pool.0.check_kind(pool.0.kind == QueryType::TIMESTAMP, "queryPool-01416")?;
            let family = rec.family();
            ensure!(
                family.timestamp_valid_bits > 0,
                "timestampValidBits-00829",
                "family {} has no timestamps",
                family.index
            );
            ensure!(
                stage.0.count_ones() == 1,
                "pipelineStage-parameter",
                "stage is {stage:?}, but must be one"
            );
            rec.memory.pool.stages.check("timestamp's", stage, AccessFlags2::empty())?;
            // Where several of the older stages cover it, the highest is the last to run.
            let covering = rec.memory.pool.stages.to_sync1(stage, PipelineStage::BOTTOM_OF_PIPE);
            let stage = PipelineStage(1 << covering.0.ilog2());
            rec.use_queries(pool, Bounds::of(query..=query), (Some(Phase::Reset), Phase::Written))?;
            // SAFETY: the query and the stage were checked, and the pool is kept.
            unsafe {
                rec.emit(RawCommand::WriteTimestamp { pool: pool.raw(), query, stage }, Data::NONE)
            };
            Ok(())
        });
    }

    pub fn begin_query(&mut self, pool: &QueryPool, query: u32) {
        self.record("begin_query", "vkCmdBeginQuery", Scope::SHADER_STATE, |rec| {
            let QueryPoolInner { kind, statistics, .. } = *pool.0;
            pool.0.check_kind(kind != QueryType::TIMESTAMP, "queryType-02804")?;
            let is_free = rec.queries[slot(pool)].is_none();
            ensure!(is_free, "queryPool-01922", "a query for {kind:?} is active already");
            let compute = PipelineStatistics::COMPUTE_SHADER_INVOCATIONS;
            for (is_needed, flag) in [
                (statistics != compute, QueueFlags::GRAPHICS),
                (statistics.contains(compute), QueueFlags::COMPUTE),
            ] {
                ensure!(
                    !is_needed || rec.family().flags.contains(flag),
                    "",
                    "the query needs a queue for {flag:?}"
                );
            }
            rec.use_queries(pool, Bounds::of(query..=query), (Some(Phase::Reset), Phase::Written))?;
            let active = ActiveQuery {
                pool: rec.keep(pool.id(), &pool.0),
                query: query as usize,
                is_in_pass: rec.pass.is_some(),
            };
            rec.queries[slot(pool)] = Some(active);
            let is_precise = kind == QueryType::OCCLUSION
                && rec.context.features.contains(Feature::OCCLUSION_QUERY_PRECISE);
            let flags = if is_precise { VkQueryControlFlags::PRECISE } else { Default::default() };
            // SAFETY: the query was checked, none of its type is active, and the pool is kept.
            unsafe {
                rec.emit(RawCommand::BeginQuery { pool: pool.raw(), query, flags }, Data::NONE)
            };
            Ok(())
        });
    }

    pub fn end_query(&mut self, pool: &QueryPool) {
        self.record("end_query", "vkCmdEndQuery", Scope::SHADER_STATE, |rec| {
            let active =
                rec.queries[slot(pool)].take_if(|active| std::ptr::eq(&*active.pool, &*pool.0));
            let Some(ActiveQuery { query, is_in_pass, .. }) = active else {
                refuse!("None-01923", "no query of {} is active", pool.0.owned)
            };
            ensure!(
                is_in_pass == rec.pass.is_some(),
                "None-07007",
                "the query was begun outside the pass"
            );
            // SAFETY: the query is active, and was begun in this subpass or outside any.
            unsafe {
                rec.emit(RawCommand::EndQuery { pool: pool.raw(), query: query as u32 }, Data::NONE)
            };
            Ok(())
        });
    }

    /// No active query counts what mesh shaders lack.
    pub(super) fn check_mesh_statistics(&self) -> Result<()> {
        let allowed = PipelineStatistics::FRAGMENT_SHADER_INVOCATIONS
            | PipelineStatistics::COMPUTE_SHADER_INVOCATIONS;
        let counted =
            self.queries[0].as_ref().map(|active| active.pool.statistics).unwrap_or_default()
                & !allowed;
        ensure!(
            counted.is_empty(),
            "pipelineStatistics-07076",
            "a query counts {counted:?}, which meshes lack"
        );
        Ok(())
    }

    /// For the end of an encoder's pass, outside which no query can be active.
    pub fn check_queries_ended(&self) -> Result<()> {
        ensure!(!self.has_active_query(), "", "a query that was begun in the pass was not ended");
        Ok(())
    }

    pub(super) fn has_active_query(&self) -> bool {
        self.queries.iter().any(Option::is_some)
    }

    /// Returns the first of the queries, and their number.
    pub(super) fn use_queries(
        &mut self,
        pool: &QueryPool,
        queries: Bounds,
        phases: (Option<Phase>, Phase),
    ) -> Result<(u32, u32)> {
        pool.0.owned.belongs_to(&self.context)?;
        let queries = pool.0.within(queries)?;
        let is_among = |active: &&ActiveQuery| {
            std::ptr::eq(&*active.pool, &*pool.0) && queries.contains(&active.query)
        };
        if let Some(active) = self.queries.iter().flatten().find(is_among) {
            refuse!("", "query {} of {} is active", active.query, pool.0.owned);
        }
        let range = (queries.start as u32, queries.len() as u32);
        self.uses.queries.push(QueryUse { pool: pool.0.clone(), queries, phases });
        Ok(range)
    }
}

/// Where a recording keeps the active query of this pool's type.
fn slot(pool: &QueryPool) -> usize {
    (pool.0.kind == QueryType::OCCLUSION).into()
}
