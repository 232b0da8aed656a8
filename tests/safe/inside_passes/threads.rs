//! One pass is recorded on several threads.

use super::*;

#[test]
fn the_driver_records_the_draws_of_a_pass_on_the_threads_that_finish_them() {
    for gpu in [discrete, vulkan_1_0].into_iter().map(|new| new(PLAIN)) {
        let scene = Scene::new(&gpu);
        let adding = scene.canvas.builder(target()).blend(Blend::ADD).build().unwrap();
        let record = |mut bundle: RenderBundleEncoder, pixel: u32| {
            bundle.bind_pipeline(&adding);
            (0..20 * (pixel + 1)).for_each(|_| paint!(bundle, pixel..pixel + 1, 1));
            bundle.finish().unwrap()
        };
        let reds = scene.draw(|pass| {
            pass.set_scissor([3, 1]);
            let bundles = std::thread::scope(|scope| {
                let threads = [0, 1, 2, 3].map(|pixel| {
                    let bundle = pass.bundle_encoder();
                    scope.spawn(move || record(bundle, pixel))
                });
                threads.map(|thread| thread.join().unwrap())
            });
            assert_eq!(gpu.sim().calls("vkCmdDraw"), 200);
            pass.execute_bundles(&bundles.each_ref());
        });
        assert_eq!(gpu.sim().calls("vkCmdDraw"), 200, "no draw was recorded twice");
        assert_computed_eq!(reds.unwrap(), [20, 40, 60, 0]);
    }
}

#[test]
fn the_bundle_of_a_pass_gets_its_viewport_and_its_barriers() {
    for gpu in each_gpu(PLAIN) {
        let scene = Scene::new(&gpu);
        let reds = scene.encode(|encoder| {
            let indices = gpu.buffer_for(12, BufferUsage::INDEX_BUFFER, MemoryUsage::DeviceOnly);
            encoder.update_buffer(&indices, 0, &[0u32, 1, 2]);
            let mut pass = scene.pass(encoder);
            pass.set_viewport(Viewport::new([2.0, 0.0], [4.0, 1.0]));
            let mut bundle = pass.bundle_encoder();
            bundle.bind_pipeline(&scene.pipeline);
            bundle.push_constants(0, &[1.0, 0.0, 0.0, 1.0, 0f32]);
            bundle.bind_index_buffer(&indices, .., IndexType::UINT32);
            bundle.draw_indexed(3, 1, 0, 0, 0);
            drop(indices);
            pass.execute_bundles(&[&bundle.finish().unwrap()]);
        });
        assert_computed_eq!(reds.unwrap(), [0, 0, 255, 0]);
    }
}

#[test]
fn the_bundle_of_a_pass_may_outlive_it_and_be_replayed_in_others() {
    for gpu in each_gpu(PLAIN) {
        let (scene, mut dropped) = (Scene::new(&gpu), gpu.queue.encoder().unwrap());
        let pass = scene.pass(&mut dropped);
        let [mut bundle, _unfinished] = [(); 2].map(|()| pass.bundle_encoder());
        pass.end();
        drop(dropped);
        bundle.bind_pipeline(&scene.pipeline);
        paint!(bundle, 1..3, 5);
        let bundle = bundle.finish().unwrap();
        for _ in 0..2 {
            let reds = scene.draw(|pass| pass.execute_bundles(&[&bundle, &bundle]));
            assert_computed_eq!(reds.unwrap(), [0, 5, 5, 0]);
        }
    }
}

#[test]
fn the_bundle_of_a_pass_is_checked_as_any_other() {
    let (gpu, other) = (Gpu::new(), Gpu::new());
    let (scene, foreign) = (Scene::new(&gpu), Scene::new(&other));
    let mut encoder = gpu.queue.encoder().unwrap();
    let pass = scene.pass(&mut encoder);
    let [mut unbound, mut mixed, empty] = [(); 3].map(|()| pass.bundle_encoder());
    pass.end();
    unbound.draw(3, 1, 0, 0);
    refused(unbound.finish(), "must be a graphics pipeline");
    mixed.bind_pipeline(&foreign.pipeline);
    refused(mixed.finish(), "another device");
    let empty = empty.finish().unwrap();
    refused(foreign.draw(|pass| pass.execute_bundles(&[&empty])), "another device");
    let (_, depth) = attachment(&gpu, Format::D32_SFLOAT, SampleCount::TYPE_1);
    let info = RenderingInfo::new(&[]).depth(RenderingAttachment::new(&depth));
    refused(
        scene.encode(|it| it.render_pass("depth", info).execute_bundles(&[&empty])),
        "a bundle is for",
    );
    encoder.finish().expect("the errors of its bundles are not those of the pass");

    // A pass that has failed gives an encoder all the same, and keeps its own error.
    let failed = scene.encode(|encoder| {
        let mut pass = foreign.pass(encoder);
        let mut bundle = pass.bundle_encoder();
        bundle.bind_pipeline(&scene.pipeline);
        bundle.finish().iter().for_each(|bundle| pass.execute_bundles(&[bundle]));
    });
    refused(failed, "render_pass:");
}
