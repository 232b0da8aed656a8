//! Query pools, and reading their results.

use std::ops::{Range, RangeBounds};
use std::ptr;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};

use crate::raw::{VkQueryPool, VkQueryPoolCreateInfo, VkQueryResultFlags};
use crate::safe::check::{Bounds, overlap};
use crate::safe::context::{Deadline, InFlight, Owned, Point};
use crate::safe::error::call;
use crate::safe::lock;
use crate::safe::{Device, Error, Feature, PipelineStatistics, QueryType, Result};

/// More would only make a driver overflow.
const MAX_QUERIES: u32 = 1 << 24;
/// Those of Vulkan 1.0, of which this is the last.
const STATISTICS: PipelineStatistics =
    PipelineStatistics(2 * PipelineStatistics::COMPUTE_SHADER_INVOCATIONS.0 - 1);

/// Timestamps or counters that the GPU writes. A clone is another handle to the same pool.
///
/// A query is reset, then written once, then read. Submitting work that breaks this order is an
/// error, so no read can hang.
#[derive(Clone)]
pub struct QueryPool(pub(crate) Arc<QueryPoolInner>);

wrapper!(QueryPool, VkQueryPool);

pub(crate) struct QueryPoolInner {
    pub owned: Owned<VkQueryPool>,
    pub kind: QueryType,
    pub statistics: PipelineStatistics,
    pub count: u32,
    /// What the submissions so far leave each query as.
    pub states: lock::Mutex<Vec<QueryState>, { lock::OBJECT_STATE }>,
    /// The queries that each reader is asking the driver for. It holds no lock meanwhile, since
    /// lavapipe waits for the whole device then, and that may wait for another thread's signal. A condition
    /// variable takes only a plain lock, so this one has no rank, and no other is taken under it.
    reads: Mutex<Vec<Range<usize>>>,
    read_ended: Condvar,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Phase {
    #[default]
    New,
    Reset,
    Written,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct QueryState {
    pub(super) phase: Phase,
    /// The last that used it.
    pub submission: Option<Point>,
    /// The queue that last wrote it.
    pub(super) writer: usize,
}

impl QueryPool {
    /// A pool of `count` timestamps.
    ///
    /// # Errors
    ///
    /// The count is 0 or above 2^24, or the driver failed.
    pub fn timestamps(device: &Device, count: u32) -> Result<Self> {
        call("QueryPool::timestamps", || {
            Self::new(device, QueryType::TIMESTAMP, Default::default(), count)
        })
    }

    /// A pool of `count` queries for the samples that pass the depth and stencil tests.
    ///
    /// # Errors
    ///
    /// As [`timestamps`](Self::timestamps).
    pub fn occlusion(device: &Device, count: u32) -> Result<Self> {
        call("QueryPool::occlusion", || {
            Self::new(device, QueryType::OCCLUSION, Default::default(), count)
        })
    }

    /// A pool of `count` queries, each with a value for every bit of `statistics`, lowest first.
    ///
    /// # Errors
    ///
    /// As [`timestamps`](Self::timestamps), or the feature `pipelineStatisticsQuery` is off.
    pub fn pipeline_statistics(
        device: &Device,
        statistics: PipelineStatistics,
        count: u32,
    ) -> Result<Self> {
        call("QueryPool::pipeline_statistics", || {
            let rule = "VkQueryPoolCreateInfo-queryType-00791";
            device.context().require(Feature::PIPELINE_STATISTICS_QUERY, "it", rule)?;
            ensure!(
                !statistics.is_empty() && STATISTICS.contains(statistics),
                "VkQueryPoolCreateInfo-queryType-09534",
                "statistics is {statistics:?}, but must be some of those of Vulkan 1.0"
            );
            Self::new(device, QueryType::PIPELINE_STATISTICS, statistics, count)
        })
    }

    pub(crate) fn new(
        device: &Device,
        kind: QueryType,
        statistics: PipelineStatistics,
        count: u32,
    ) -> Result<Self> {
        ensure!(
            (1..=MAX_QUERIES).contains(&count),
            "VkQueryPoolCreateInfo-queryCount-02763",
            "count is {count}, but must be 1 to {MAX_QUERIES}"
        );
        let info = VkQueryPoolCreateInfo {
            queryType: kind,
            queryCount: count,
            pipelineStatistics: statistics,
            ..Default::default()
        };
        // SAFETY: the type, the count and the statistics were checked.
        let owned = unsafe {
            Owned::create(device.context(), "vkCreateQueryPool", |table, device, pool| {
                table.vkCreateQueryPool(device, &info, ptr::null(), pool)
            })
        }?;
        let states = lock::Mutex::new(vec![QueryState::default(); count as usize]);
        let (reads, read_ended) = Default::default();
        Ok(Self(Arc::new(QueryPoolInner {
            owned,
            kind,
            statistics,
            count,
            states,
            reads,
            read_ended,
        })))
    }

    /// How many queries it has.
    pub fn count(&self) -> u32 {
        self.0.count
    }

    /// What its queries measure.
    pub fn query_type(&self) -> QueryType {
        self.0.kind
    }

    /// The values of these queries, once the work that writes them has finished. A timestamp is in
    /// ticks of `timestampPeriod` nanoseconds.
    ///
    /// # Errors
    ///
    /// The pool lacks a query, no work that writes it was submitted since its reset, or the device
    /// was lost.
    pub fn wait(&self, queries: impl RangeBounds<u32>) -> Result<Vec<u64>> {
        let read = call("QueryPool::wait", || {
            self.0.read(self.0.within(Bounds::of(queries))?, Deadline::NEVER)
        });
        read.map(Option::unwrap_or_default)
    }

    /// As [`wait`](Self::wait), but `None` in the place of waiting.
    ///
    /// # Errors
    ///
    /// As [`wait`](Self::wait).
    pub fn poll(&self, queries: impl RangeBounds<u32>) -> Result<Option<Vec<u64>>> {
        let now = Deadline::after(Duration::ZERO);
        call("QueryPool::poll", || self.0.read(self.0.within(Bounds::of(queries))?, now))
    }

    /// The time from one timestamp to a later one of the same queue. It waits for both.
    ///
    /// # Errors
    ///
    /// As [`wait`](Self::wait), or these are no timestamps, or two queues wrote them.
    pub fn elapsed(&self, from: u32, to: u32) -> Result<Duration> {
        call("QueryPool::elapsed", || {
            self.0.check_kind(self.0.kind == QueryType::TIMESTAMP, "")?;
            let (start, end) = (self.wait(from..=from)?[0], self.wait(to..=to)?[0]);
            let states = self.0.states.lock();
            let [queue, other] = [from, to].map(|at| states[at as usize].writer);
            ensure!(
                queue == other,
                "",
                "the timestamps {from} and {to} are of two queues, which have their own clocks"
            );
            let context = &self.0.owned.context;
            // The counter wraps round at its valid bits.
            let mask = !u64::MAX.unbounded_shl(context.queues[queue].family.timestamp_valid_bits);
            let ticks = end.wrapping_sub(start) & mask;
            Ok(Duration::from_nanos(
                (ticks as f64 * f64::from(context.limits.timestampPeriod)) as u64,
            ))
        })
    }
}

impl QueryPoolInner {
    pub(super) fn within(&self, queries: Bounds) -> Result<Range<usize>> {
        let queries = queries.within("the range of queries", self.count.into(), "")?;
        Ok(queries.start as usize..queries.end as usize)
    }

    pub(super) fn check_kind(&self, is_right: bool, rule: &'static str) -> Result<()> {
        ensure!(is_right, rule, "{} is for {:?}", self.owned, self.kind);
        Ok(())
    }

    /// The bytes of one query's results.
    pub(super) fn stride(&self) -> u64 {
        8 * u64::from(self.statistics.0.count_ones().max(1))
    }

    /// Returns once nobody reads these queries. The lock of what is in flight keeps new readers out.
    pub(super) fn wait_for_readers(
        &self,
        in_flight: &InFlight,
        queries: &Range<usize>,
    ) -> Result<()> {
        const PATIENCE: Duration = Duration::from_millis(500);
        let is_read =
            |reads: &mut Vec<Range<usize>>| reads.iter().any(|read| overlap(read, queries));
        while self.read_ended.wait_while_for(&mut self.reads.lock(), is_read, PATIENCE).timed_out()
        {
            if in_flight.open_waits.iter().any(|wait| wait.is_open()) {
                let problem = format_args!(
                    "queries of {} are reset while another thread reads them, and the driver holds \
                     that back: signal what the queues wait for first",
                    self.owned
                );
                return Err(Error::in_use("", problem));
            }
        }
        Ok(())
    }

    fn read(&self, queries: Range<usize>, deadline: Deadline) -> Result<Option<Vec<u64>>> {
        let context = &self.owned.context;
        loop {
            // A submission that is being checked may change the states, and then not be made.
            let in_flight = context.in_flight.lock();
            let states = self.states.lock();
            if let Some(at) = queries.clone().find(|&at| states[at].phase != Phase::Written) {
                refuse!("", "no work that writes query {at} of {} was submitted", self.owned);
            }
            let is_open =
                |point: &Point| context.queues[point.queue].timeline.finished() < point.number;
            let Some(open) =
                states[queries.clone()].iter().filter_map(|one| one.submission).find(is_open)
            else {
                context.check_not_lost()?;
                break self.reads.lock().push(queries.clone());
            };
            drop((states, in_flight));
            if !context.wait(open, deadline)? {
                return Ok(None);
            }
        }
        let mut values = vec![0u64; queries.len() * self.stride() as usize / 8];
        // SAFETY: the queries were written, the entry in `reads` keeps resets out, and `values` has room.
        let result = unsafe {
            context.table.vkGetQueryPoolResults(
                context.handle,
                self.owned.handle,
                queries.start as u32,
                queries.len() as u32,
                size_of_val(&values[..]),
                values.as_mut_ptr().cast(),
                self.stride(),
                RESULTS,
            )
        };
        let mut reads = self.reads.lock();
        let own = reads.iter().position(|read| *read == queries);
        reads.swap_remove(own.expect("only the reader takes its entry away"));
        self.read_ended.notify_all();
        drop(reads);
        context.check("vkGetQueryPoolResults", result).map(|_| Some(values))
    }
}

pub(super) const RESULTS: VkQueryResultFlags =
    VkQueryResultFlags::TYPE_64.union(VkQueryResultFlags::WAIT);
