//! Labels inside passes and bundles.

use super::*;

/// How many labels the driver has seen begun, ended and inserted.
fn seen(gpu: &Gpu) -> [usize; 3] {
    ["Begin", "End", "Insert"]
        .map(|verb| gpu.sim().calls(&format!("vkCmd{verb}DebugUtilsLabelEXT")))
}

#[test]
fn labels_of_passes_reach_the_driver_and_those_left_open_end_with_their_pass() {
    if !has_validation() {
        return;
    }
    for gpu in [discrete, vulkan_1_0].into_iter().map(|new| new(PLAIN)) {
        let scene = Scene::new(&gpu);
        let bundle = scene.bundle(|bundle| paint!(bundle, 1..2, 2)).unwrap();
        let reds = scene.encode(|encoder| {
            let mut pass = encoder.compute_pass("compute");
            pass.begin_label("left open");
            pass.begin_label("closed");
            pass.insert_label("a\0b");
            pass.end_label();
            pass.end();
            assert_eq!(seen(&gpu), [3, 3, 1]);

            let mut pass = scene.pass(encoder);
            pass.begin_label("around a bundle");
            pass.bind_pipeline(&scene.pipeline);
            paint!(pass, 0..1, 1);
            pass.execute_bundles(&[&bundle]);
            pass.insert_label("after");
            pass.end_label();
            pass.begin_label("left open");
            pass.execute_bundles(&[&bundle]);
        });
        assert_computed_eq!(reds.unwrap(), [1, 2, 0, 0]);
        // A label may be begun anew in each command buffer that it spans.
        let [begun, ended, inserted] = seen(&gpu);
        assert!(begun >= 6, "{begun} labels were begun");
        assert_eq!([ended, inserted], [begun, 2]);
    }
}

#[test]
fn labels_of_a_bundle_reach_the_driver_and_those_left_open_end_with_it() {
    if !has_validation() {
        return;
    }
    for gpu in [discrete, vulkan_1_0].into_iter().map(|new| new(PLAIN)) {
        let scene = Scene::new(&gpu);
        let bundle = scene.bundle(|bundle| {
            bundle.begin_label("left open");
            bundle.begin_label("closed");
            paint!(bundle, 1..2, 2);
            bundle.end_label();
            bundle.insert_label("last");
        });
        let bundle = bundle.unwrap();
        let reds = scene.draw(|pass| pass.execute_bundles(&[&bundle, &bundle]));
        assert_computed_eq!(reds.unwrap(), [0, 2, 0, 0]);
        // The driver may record the bundle more than once, and the pass has one label itself.
        let [begun, ended, inserted] = seen(&gpu);
        assert!(inserted > 0);
        assert_eq!([begun, ended], [2 * inserted + 1; 2]);
    }
}

#[test]
fn a_pass_or_a_bundle_cannot_end_a_label_from_outside_it() {
    let gpu = Gpu::new();
    let (scene, words) = (Scene::new(&gpu), "no label is open");
    let within_label = |encode: &dyn Fn(&mut CommandEncoder)| {
        scene.encode(|encoder| {
            encoder.begin_label("frame");
            encode(encoder);
        })
    };
    refused(within_label(&|encoder| encoder.compute_pass("compute").end_label()), words);
    refused(within_label(&|encoder| scene.pass(encoder).end_label()), words);
    refused(scene.bundle(|bundle| bundle.end_label()), words);

    // What a pass left open is not the encoder's to end.
    let after_pass = scene.encode(|encoder| {
        encoder.compute_pass("compute").begin_label("left open");
        scene.pass(encoder).begin_label("left open");
        encoder.end_label();
    });
    refused(after_pass, words);
}
