//! Timestamps and queries inside passes, and around bundles.

use super::*;

const COUNTING: DeviceFeatures =
    PLAIN.with_occlusion_query_precise().with_pipeline_statistics_query();

/// Where nothing executes, a query never gets a result.
fn results(pool: &QueryPool) -> Vec<u64> {
    if can_execute("waiting for a query") { pool.wait(..).unwrap() } else { Vec::new() }
}

fn idle_kernel(gpu: &Gpu) -> ComputePipeline {
    let module = gpu.wgsl("@compute @workgroup_size(4) fn main() {}");
    ComputePipeline::builder(&module).build().unwrap()
}

#[test]
fn timestamps_stand_between_the_commands_of_passes() {
    for gpu in each_gpu(PLAIN) {
        let scene = Scene::new(&gpu);
        let (pool, kernel) = (QueryPool::timestamps(&gpu.device, 5).unwrap(), idle_kernel(&gpu));
        let bundle = scene.bundle(|bundle| paint!(bundle, 1..2, 2)).unwrap();
        let reds = scene.encode(|encoder| {
            // This one is dropped before the encoder is finished.
            let dropped = QueryPool::timestamps(&gpu.device, 2).unwrap();
            [&pool, &dropped].iter().for_each(|pool| encoder.reset_queries(pool, ..));
            let mut pass = encoder.compute_pass("compute");
            pass.bind_pipeline(&kernel);
            pass.write_timestamp(&pool, 0);
            pass.dispatch(1, 1, 1);
            pass.write_timestamp(&pool, 1);
            pass.write_timestamp(&dropped, 0);
            pass.end();
            let mut pass = scene.pass(encoder);
            pass.bind_pipeline(&scene.pipeline);
            pass.write_timestamp(&pool, 2);
            paint!(pass, 0..1, 1);
            pass.write_timestamp(&pool, 3);
            pass.execute_bundles(&[&bundle]);
            pass.write_timestamp(&pool, 4);
            pass.write_timestamp(&dropped, 1);
        });
        assert_computed_eq!(reds.unwrap(), [1, 2, 0, 0]);
        let times = results(&pool);
        assert_computed!(times.is_sorted() && times.first() < times.last(), "{times:?}");
    }
}

#[test]
fn a_compute_pass_counts_the_invocations_between_its_begin_and_its_end() {
    for gpu in each_gpu(COUNTING) {
        if !has(&gpu, COUNTING) {
            return driver_lacks("pipelineStatisticsQuery");
        }
        let counted = PipelineStatistics::COMPUTE_SHADER_INVOCATIONS;
        let pool = QueryPool::pipeline_statistics(&gpu.device, counted, 2).unwrap();
        let mut encoder = gpu.queue.encoder().unwrap();
        encoder.reset_queries(&pool, ..);
        let mut pass = encoder.compute_pass("counted");
        pass.bind_pipeline(&idle_kernel(&gpu));
        for (query, groups) in [(0, 2), (1, 5)] {
            pass.dispatch(100, 1, 1);
            pass.begin_query(&pool, query);
            (0..2).for_each(|_| pass.dispatch(groups, 1, 1));
            pass.end_query(&pool);
        }
        pass.end();
        encoder.submit().unwrap();
        assert_computed_eq!(results(&pool), [16, 40]);
    }
}

#[test]
fn a_query_counts_the_draws_of_the_bundles_that_it_encloses() {
    for gpu in each_gpu(COUNTING) {
        if !has(&gpu, COUNTING) {
            return driver_lacks("pipelineStatisticsQuery");
        }
        let (scene, counted) = (Scene::new(&gpu), PipelineStatistics::INPUT_ASSEMBLY_VERTICES);
        let samples = QueryPool::occlusion(&gpu.device, 2).unwrap();
        let vertices = QueryPool::pipeline_statistics(&gpu.device, counted, 2).unwrap();
        let kept = scene.bundle(|bundle| paint!(bundle, 1..3, 2)).unwrap();
        for pools in [&[&samples][..], &[&vertices], &[&samples, &vertices]] {
            let reds = scene.encode(|encoder| {
                pools.iter().for_each(|pool| encoder.reset_queries(pool, ..));
                let mut pass = scene.pass(encoder);
                let mut own = pass.bundle_encoder();
                own.bind_pipeline(&scene.pipeline);
                paint!(own, 3..4, 3);
                pass.execute_bundles(&[&kept]);

                pools.iter().for_each(|pool| pass.begin_query(pool, 0));
                pass.execute_bundles(&[&kept]);
                pools.iter().for_each(|pool| pass.end_query(pool));

                pass.bind_pipeline(&scene.pipeline);
                pools.iter().for_each(|pool| pass.begin_query(pool, 1));
                paint!(pass, 0..1, 1);
                pass.execute_bundles(&[&kept, &own.finish().unwrap(), &kept]);
                pass.bind_pipeline(&scene.pipeline);
                paint!(pass, 0..1, 1);
                pools.iter().for_each(|pool| pass.end_query(pool));
                pass.execute_bundles(&[&kept]);
            });
            assert_computed_eq!(reds.unwrap(), [1, 2, 2, 3]);
            for pool in pools {
                let each = if pool.query_type() == QueryType::OCCLUSION { 1 } else { 3 };
                assert_computed_eq!(results(pool), [2 * each, 7 * each]);
            }
        }
    }
}

#[test]
fn wrong_timestamps_in_passes_are_refused() {
    let (gpu, other) = (Gpu::new(), Gpu::new());
    let scene = Scene::new(&gpu);
    let [times, foreign] = [&gpu, &other].map(|gpu| QueryPool::timestamps(&gpu.device, 2).unwrap());
    let samples = QueryPool::occlusion(&gpu.device, 2).unwrap();
    for (pool, query, words) in [
        (&foreign, 0, "another device"),
        (&times, 2, "0..2"),
        (&samples, 0, "is for OCCLUSION"),
        (&times, 0, "was not reset"),
    ] {
        refused(scene.encode(|it| it.compute_pass("compute").write_timestamp(pool, query)), words);
        refused(scene.draw(|pass| pass.write_timestamp(pool, query)), words);
    }
}

#[test]
fn a_query_ends_in_the_pass_in_which_it_began() {
    let Some(gpu) = Machine::real().needing(COUNTING) else { return };
    let other = Gpu::with(COUNTING);
    let (scene, counted) = (Scene::new(&gpu), PipelineStatistics::COMPUTE_SHADER_INVOCATIONS);
    let [pool, foreign] =
        [&gpu, &other].map(|gpu| QueryPool::pipeline_statistics(&gpu.device, counted, 2).unwrap());
    let computes = |words, commands: &dyn Fn(&mut ComputePassEncoder<'_>)| {
        let result = scene.encode(|encoder| {
            encoder.reset_queries(&pool, ..);
            commands(&mut encoder.compute_pass("first"));
            encoder.compute_pass("second").end_query(&pool);
        });
        assert!(refused(result, words).to_string().contains("\"first\""));
    };
    computes("was not ended", &|pass| pass.begin_query(&pool, 0));
    computes("no query of", &|pass| pass.end_query(&pool));
    computes("active already", &|pass| (0..2).for_each(|query| pass.begin_query(&pool, query)));
    computes("0..2", &|pass| pass.begin_query(&pool, 2));
    computes("another device", &|pass| pass.begin_query(&foreign, 0));
    let times = QueryPool::timestamps(&gpu.device, 1).unwrap();
    computes("is for TIMESTAMP", &|pass| pass.begin_query(&times, 0));

    let samples = QueryPool::occlusion(&gpu.device, 2).unwrap();
    let bundle = scene.bundle(|bundle| paint!(bundle, 0..1, 1)).unwrap();
    let after_bundle = |words, commands: &dyn Fn(&mut RenderPassEncoder<'_>)| {
        let result = scene.encode(|encoder| {
            encoder.reset_queries(&samples, ..);
            let mut pass = scene.pass(encoder);
            pass.begin_query(&samples, 0);
            pass.execute_bundles(&[&bundle]);
            commands(&mut pass);
        });
        refused(result, words);
    };
    after_bundle("was not ended", &|_| {});
    after_bundle("active already", &|pass| pass.begin_query(&samples, 1));
    after_bundle("no query of", &|pass| (0..2).for_each(|_| pass.end_query(&samples)));
}
