//! A bundle sets dynamic state and pushes descriptors as a pass does.

use DynamicState as State;

use super::*;

/// A canvas with a depth that is cleared to 0.5, and a stencil that is cleared to 5.
struct Tested<'a> {
    scene: Scene<'a>,
    depth: ImageView,
}

const DEPTH: Format = Format::D32_SFLOAT_S8_UINT;

impl<'a> Tested<'a> {
    fn new(gpu: &'a Gpu) -> Self {
        let usage = ImageUsage::DEPTH_STENCIL_ATTACHMENT;
        let depth = gpu.image(ImageCreateInfo::new_2d(DEPTH, SIZE, usage)).view().unwrap();
        Self { scene: Scene::new(gpu), depth }
    }

    fn target() -> RenderTarget {
        RenderTarget::dynamic(&[RGBA], Some(DEPTH), SampleCount::TYPE_1)
    }

    fn builder(&self, states: &[State]) -> GraphicsPipelineBuilder<'_> {
        self.scene.canvas.builder(Self::target()).no_depth_test().dynamic(states)
    }

    fn draw(&self, draws: impl FnOnce(&mut RenderPassEncoder<'_>)) -> Vec<u8> {
        let colors = [RenderingAttachment::new(&self.scene.canvas.view).clear(BLACK[0])];
        let depth = RenderingAttachment::new(&self.depth).clear(ClearValue::DepthStencil(0.5, 5));
        let info = RenderingInfo::new(&colors).depth(depth);
        self.scene.encode(|encoder| draws(&mut encoder.render_pass("tested", info))).unwrap()
    }
}

/// The commands leave those reds, in a pass and in a bundle. A bundle that sets nothing is refused.
macro_rules! assert_both_leave {
    ($tested:ident, $builder:expr, $reds:expr, |$to:ident| $commands:block) => {{
        let pipeline = $builder.build().unwrap();
        let direct = $tested.draw(|$to| {
            $to.bind_pipeline(&pipeline);
            $commands
        });
        assert_computed_eq!(direct, $reds, "in a pass");
        let [mut $to, mut bare] = [(); 2].map(|()| $tested.scene.gpu.queue.bundle_encoder(Tested::target()));
        bare.bind_pipeline(&pipeline);
        paint!(bare, 0..1, 1);
        refused(bare.finish(), "draw:");
        $to.bind_pipeline(&pipeline);
        $commands
        let bundle = $to.finish().unwrap();
        assert_computed_eq!($tested.draw(|pass| pass.execute_bundles(&[&bundle])), $reds, "in a bundle");
    }};
}

#[test]
fn a_bundle_sets_the_states_of_vulkan_1_0() {
    for gpu in each_gpu(PLAIN) {
        let tested = Tested::new(&gpu);
        let scaled = Blend::new(BlendFactor::CONSTANT_COLOR, BlendFactor::ZERO, BlendOp::ADD);
        let builder = tested.builder(&[State::BLEND_CONSTANTS]).blend(scaled);
        assert_both_leave!(tested, builder, [51, 102, 0, 0], |to| {
            for (pixel, share) in [(0, 0.2), (1, 0.4)] {
                to.set_blend_constants([share; 4]);
                paint!(to, pixel..pixel + 1, 255);
            }
        });

        let builder = tested.builder(&[State::DEPTH_BIAS]).depth_test(CompareOp::LESS, false);
        assert_both_leave!(tested, builder.depth_bias(DepthBias::default()), [1, 0, 0, 0], |to| {
            for (pixel, constant) in [(0, -1000.0), (1, 1000.0)] {
                to.set_depth_bias(DepthBias::new(constant, 0.0));
                paint!(to, pixel..pixel + 1, 1, 0.5);
            }
        });

        // Each pixel is drawn twice, and the first draw inverts the bits that it may write.
        let states =
            [State::STENCIL_REFERENCE, State::STENCIL_COMPARE_MASK, State::STENCIL_WRITE_MASK];
        let stencil = Stencil::new(CompareOp::EQUAL, 0).on_pass(StencilOp::INVERT);
        let builder = tested.builder(&states).stencil_test(stencil, stencil);
        assert_both_leave!(tested, builder, [2, 0, 2, 1], |to| {
            for (pixel, [reference, compared, written]) in
                (0..).zip([[5, 255, 0], [4, 255, 0], [4, 4, 1], [5, 255, 1]])
            {
                to.set_stencil_reference(reference);
                to.set_stencil_compare_mask(compared);
                to.set_stencil_write_mask(written);
                (1..3).for_each(|red| paint!(to, pixel..pixel + 1, red));
            }
        });

        // The draw is refused without a width. Its line lies outside the picture.
        let builder = tested.builder(&[State::LINE_WIDTH]).topology(Topology::LINE_LIST);
        assert_both_leave!(tested, builder, [0; 4], |to| {
            to.set_line_width(1.0);
            paint!(to, 9..10, 1);
        });
    }
}

#[test]
fn a_bundle_sets_the_depth_bounds() {
    let gpu = Gpu::with(PLAIN.with_depth_bounds());
    if !has(&gpu, PLAIN.with_depth_bounds()) {
        // Even the newer lavapipe lacks it, so `driver_lacks` would fail there. SwiftShader has it.
        return say_of_this_test("the driver lacks depthBounds");
    }
    let tested = Tested::new(&gpu);
    let builder = tested.builder(&[State::DEPTH_BOUNDS]).depth_bounds(0.0..=1.0);
    assert_both_leave!(tested, builder, [0, 1, 0, 0], |to| {
        for (pixel, bounds) in [(0, 0.0..=0.4), (1, 0.4..=0.6)] {
            to.set_depth_bounds(bounds);
            paint!(to, pixel..pixel + 1, 1);
        }
    });
}

#[test]
fn a_bundle_sets_the_extended_states() {
    let Some(gpu) = Machine::real().needing(PLAIN.with_extended_dynamic_state()) else { return };
    let tested = Tested::new(&gpu);
    let builder = tested.builder(&[State::CULL_MODE, State::FRONT_FACE]);
    assert_both_leave!(tested, builder, [1, 0, 0, 1], |to| {
        for pixel in 0..4 {
            to.set_cull_mode([CullMode::BACK, CullMode::FRONT][pixel as usize / 2]);
            to.set_front_face(
                [FrontFace::COUNTER_CLOCKWISE, FrontFace::CLOCKWISE][pixel as usize % 2],
            );
            paint!(to, pixel..pixel + 1, 1);
        }
    });

    // Each pixel is drawn twice, both times nearer than the cleared depth.
    let states = [State::DEPTH_TEST_ENABLE, State::DEPTH_WRITE_ENABLE, State::DEPTH_COMPARE_OP];
    let (less, greater) = (CompareOp::LESS, CompareOp::GREATER);
    assert_both_leave!(tested, tested.builder(&states), [2, 0, 2, 1], |to| {
        for (pixel, (tests, writes, op)) in (0..).zip([
            (false, false, greater),
            (true, false, greater),
            (true, false, less),
            (true, true, less),
        ]) {
            to.set_depth_test_enable(tests);
            to.set_depth_write_enable(writes);
            to.set_depth_compare_op(op);
            (1..3).for_each(|red| paint!(to, pixel..pixel + 1, red, 0.25));
        }
    });
}

#[test]
fn a_viewport_and_a_scissor_hold_for_the_rest_of_their_bundle_and_no_longer() {
    for gpu in each_gpu(PLAIN) {
        let scene = Scene::new(&gpu);
        let second = scene.canvas.builder(target()).blend(Blend::ADD).build().unwrap();
        let clipped = scene.bundle(|bundle| {
            paint!(bundle, 0..4, 1);
            bundle.set_scissor(Rect::new([1, 0], [1, 1]));
            bundle.bind_pipeline(&second);
            paint!(bundle, 0..4, 10);
        });
        let shifted = scene.bundle(|bundle| {
            bundle.set_viewport(Viewport::new([2.0, 0.0], [4.0, 1.0]));
            bundle.bind_pipeline(&second);
            paint!(bundle, 0..1, 20);
        });
        let (clipped, shifted) = (clipped.unwrap(), shifted.unwrap());
        let reds = |scissor: Rect| {
            scene.draw(|pass| {
                pass.set_scissor(scissor);
                pass.execute_bundles(&[&clipped, &shifted]);
                pass.bind_pipeline(&second);
                paint!(pass, 0..4, 100);
            })
        };
        assert_computed_eq!(reds(SIZE.into()).unwrap(), [101, 111, 121, 101]);
        assert_computed_eq!(reds(Rect::new([3, 0], [1, 1])).unwrap(), [0, 10, 0, 101]);
    }
}

#[test]
fn a_bundle_checks_its_states() {
    let gpu = vulkan_1_0(PLAIN);
    let scene = Scene::new(&gpu);
    refused(scene.bundle(|bundle| bundle.set_line_width(2.0)), "wideLines");
    refused(scene.bundle(|bundle| bundle.set_cull_mode(CullMode::BACK)), "set_cull_mode:");
    refused(scene.bundle(|bundle| bundle.set_depth_bounds(0.0..=2.0)), "set_depth_bounds:");
    let endless = Viewport::new([0.0; 2], [f32::INFINITY; 2]);
    refused(scene.bundle(|bundle| bundle.set_viewport(endless)), "set_viewport:");
    refused(
        scene.bundle(|bundle| bundle.set_scissor(Rect::new([u32::MAX; 2], [1; 2]))),
        "set_scissor:",
    );
}

#[test]
fn a_bundle_pushes_descriptors_that_are_kept_alive_and_ordered() {
    let (gpu, other) = (discrete(pushing()), Gpu::new());
    if !has(&gpu, pushing()) {
        return driver_lacks("pushDescriptor");
    }
    let scene = Scene::new(&gpu);
    let module = gpu.wgsl(
        "@group(0) @binding(0) var<storage> red: u32;
         @fragment fn main() -> @location(0) vec4f { return vec4(f32(red) / 255); }",
    );
    let binding = DescriptorBinding::new(0, DescriptorType::STORAGE_BUFFER, ShaderStage::FRAGMENT);
    let layout = DescriptorSetLayout::for_pushing(&gpu.device, &[binding]).unwrap();
    let builder = scene.canvas.builder(target()).fragment(&module).set_layout(0, &layout);
    let (pipeline, filled) = (builder.build().unwrap(), gpu.storage(&[0u32]));
    let bundle_of = |buffers: &[&Buffer]| {
        scene.bundle(|bundle| {
            bundle.bind_pipeline(&pipeline);
            for (pixel, &buffer) in (0..).zip(buffers) {
                bundle.push_descriptor_set(0, &[buffer.into()]);
                paint!(bundle, pixel..pixel + 1, 0);
            }
        })
    };
    let bundle = bundle_of(&[&gpu.storage(&[7u32]), &filled]).unwrap();
    for (red, scissor) in [(8, [4, 1]), (9, [2, 1])] {
        gpu.device.wait_idle().unwrap();
        // It would take the place of the dropped buffer, if that were free.
        let _next = gpu.storage(&[100u32]);
        let reds = scene.encode(|encoder| {
            encoder.fill_buffer(&filled, 0, 4, red.into());
            let mut pass = scene.pass(encoder);
            pass.set_scissor(scissor);
            pass.execute_bundles(&[&bundle]);
        });
        assert_computed_eq!(reds.unwrap(), [7, red, 0, 0]);
    }

    refused(bundle_of(&[&other.storage(&[0u32])]), "another device");
    refused(bundle_of(&[&gpu.buffer(4, MemoryUsage::DeviceOnly)]), "STORAGE_BUFFER");
    let nothing = scene.bundle(|bundle| {
        bundle.bind_pipeline(&pipeline);
        bundle.push_descriptor_set(0, &[]);
        paint!(bundle, 0..1, 0);
    });
    refused(nothing, "binding 0");
}
