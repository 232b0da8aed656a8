//! Timestamps, occlusion and statistics.

use std::time::Duration;

use crate::canvas::*;
use crate::prelude::*;

const ALL: PipelineStage = PipelineStage::ALL_COMMANDS;
/// A query that no GPU has written never becomes available.
const WAITING: &str = "waiting for a query";

#[test]
fn timestamps_become_a_duration() {
    let profile = Profile::discrete().with_properties(|all| all.limits.timestampPeriod = 4.0);
    let gpu = Gpu::simulated(profile);
    let (pool, buffer) =
        (QueryPool::timestamps(&gpu.device, 2).unwrap(), gpu.buffer(MIB, MemoryUsage::DeviceOnly));
    let commands = gpu.record(|rec| {
        rec.reset_queries(&pool, ..);
        rec.write_timestamp(&pool, 0, ALL);
        rec.fill_buffer(&buffer, 0, MIB, 1);
        rec.write_timestamp(&pool, 1, PipelineStage2::CLEAR);
        rec.barrier(MemoryBarrier::new());
        rec.copy_query_results(&pool, .., &buffer, 8);
    });
    refused(pool.wait(..), "no work that writes query 0");
    gpu.sim().hold();
    gpu.queue.submit(&[&commands], None).unwrap();
    assert_eq!(pool.poll(..).unwrap(), None);
    gpu.sim().release();
    if !can_execute(WAITING) {
        return;
    }
    let ticks = pool.wait(..).unwrap();
    assert_eq!(pool.elapsed(0, 1).unwrap(), Duration::from_nanos(4 * (ticks[1] - ticks[0])));
    assert_eq!(gpu.read::<u64>(&buffer)[1..3], ticks);
}

#[test]
fn queries_keep_their_order() {
    let gpu = Gpu::new();
    refused(QueryPool::timestamps(&gpu.device, 0), "count is 0");
    refused(
        QueryPool::pipeline_statistics(&gpu.device, PipelineStatistics::CLIPPING_PRIMITIVES, 1),
        "pipelineStatisticsQuery",
    );
    let (times, samples) = (
        QueryPool::timestamps(&gpu.device, 2).unwrap(),
        QueryPool::occlusion(&gpu.device, 2).unwrap(),
    );
    let (reset, write) = (
        gpu.record(|rec| rec.reset_queries(&times, ..)),
        gpu.record(|rec| rec.write_timestamp(&times, 0, ALL)),
    );
    refused(gpu.queue.submit(&[&write, &reset], None), "was not reset");
    refused(gpu.queue.submit(&[&write], None), "was not reset");
    gpu.queue.submit(&[&reset, &write], None).unwrap();
    gpu.queue.wait_idle().unwrap();
    refused(gpu.queue.submit(&[&write], None), "was not reset");
    refused(times.wait(..), "query 1");
    refused(times.wait(..3), "0..2");
    refused(samples.elapsed(0, 1), "is for OCCLUSION");

    gpu.refuses("is for TIMESTAMP", |rec| rec.begin_query(&times, 0));
    gpu.refuses("0..2", |rec| rec.write_timestamp(&times, 2, ALL));
    gpu.refuses("no query of", |rec| rec.end_query(&samples));
    let active = |words, then: &dyn Fn(&mut CommandBufferRecording<'_>)| {
        gpu.refuses(words, |rec| {
            rec.begin_query(&samples, 0);
            then(rec);
        })
    };
    active("was not ended", &|_| {});
    active("active already", &|rec| rec.begin_query(&samples, 1));
    active("is active", &|rec| rec.reset_queries(&samples, ..));
}

#[test]
fn samples_and_invocations_are_counted() {
    let gpu = Gpu::with(
        DeviceFeatures::new().with_occlusion_query_precise().with_pipeline_statistics_query(),
    );
    let canvas = Canvas::new(&gpu);
    let (pipeline, samples) = (canvas.pipeline(), QueryPool::occlusion(&gpu.device, 2).unwrap());
    gpu.run(|rec| rec.reset_queries(&samples, ..));
    canvas.draw(&gpu, &pipeline, |rec| {
        for (query, pixels) in [(0, 0..3), (1, 7..8)] {
            rec.begin_query(&samples, query);
            columns(rec, pixels, 1, 0.0);
            rec.end_query(&samples);
        }
    });
    if can_execute(WAITING) {
        assert_eq!(samples.wait(..).unwrap(), [3, 0]);
    }
    refused(
        canvas.record(&gpu, &pipeline, |rec| rec.begin_query(&samples, 0)),
        "begun in the subpass",
    );

    let counted =
        PipelineStatistics::INPUT_ASSEMBLY_VERTICES | PipelineStatistics::INPUT_ASSEMBLY_PRIMITIVES;
    let statistics = QueryPool::pipeline_statistics(&gpu.device, counted, 1);
    if !gpu.device.features().contains(Feature::PIPELINE_STATISTICS_QUERY) {
        refused(statistics, "pipelineStatisticsQuery");
        return;
    }
    let statistics = statistics.unwrap();
    gpu.run(|rec| rec.reset_queries(&statistics, ..));
    canvas.draw(&gpu, &pipeline, |rec| {
        rec.begin_query(&statistics, 0);
        columns(rec, 0..2, 1, 0.0);
        rec.end_query(&statistics);
    });
    if can_execute(WAITING) {
        assert_eq!(statistics.wait(..).unwrap(), [6, 2]);
    }
}

#[test]
fn a_copy_on_another_queue_leaves_a_timestamp_its_clock() {
    let gpu = Gpu::simulated(Profile::discrete());
    let (pool, buffer) =
        (QueryPool::timestamps(&gpu.device, 2).unwrap(), gpu.buffer(8, MemoryUsage::DeviceOnly));
    gpu.run(|rec| {
        rec.reset_queries(&pool, ..);
        (0..2).for_each(|query| rec.write_timestamp(&pool, query, ALL));
    });
    if !can_execute(WAITING) {
        return;
    }
    let (before, side) =
        (pool.elapsed(0, 1).unwrap(), gpu.device.queue_for(QueueFlags::COMPUTE).unwrap());
    let copy = record_for(&side, |rec| rec.copy_query_results(&pool, ..1, &buffer, 0)).unwrap();
    side.submit(&[&copy], None).unwrap();
    assert_eq!(pool.elapsed(0, 1).unwrap(), before);
}

/// Lavapipe waits for the whole device when results are read, so there the readers are still in the
/// driver when the main thread goes on.
#[test]
fn reading_results_holds_up_no_submission_and_no_signal() {
    let gpu = Gpu::new();
    let pool = QueryPool::timestamps(&gpu.device, 2).unwrap();
    let stamp = |query| {
        gpu.record(|rec| {
            rec.reset_queries(&pool, query..=query);
            rec.write_timestamp(&pool, query, ALL);
        })
    };
    gpu.queue.submit(&[&stamp(0)], None).unwrap();
    if !can_execute(WAITING) {
        return;
    }
    let (first, gate) = (pool.wait(..1).unwrap(), Semaphore::timeline(&gpu.device, 0).unwrap());
    gpu.queue.submit_with(SubmitInfo::new(&[]).wait_value(&gate, 1, ALL)).unwrap();
    std::thread::scope(|scope| {
        let readers = [(); 2].map(|()| scope.spawn(|| pool.wait(..1).unwrap()));
        std::thread::sleep(Duration::from_millis(200));
        gpu.queue.submit(&[&stamp(1)], None).unwrap();
        // Whether a reader is still at it depends on the driver.
        let again = gpu.queue.submit(&[&stamp(0)], None);
        assert!(matches!(again, Ok(()) | Err(Error::InUse(_))), "{again:?}");
        gate.signal(1).unwrap();
        for values in readers.map(|reader| reader.join().unwrap()) {
            assert!(values == first || again.is_ok());
        }
    });
    gpu.queue.submit(&[&stamp(0)], None).unwrap();
    assert_ne!(pool.wait(..1).unwrap(), first);
}
