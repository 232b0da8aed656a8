//! The ways to get a picture into a frame.

use crate::prelude::*;

fn clear_in_pass(rec: &mut CommandBufferRecording<'_>, framebuffer: &Framebuffer, level: u8) {
    rec.begin_render_pass(framebuffer, &[red(level)]);
    rec.end_render_pass();
}

#[test]
fn a_render_pass_draws_with_framebuffers_that_follow_the_rebuilds() {
    for stage in Stage::each() {
        let mut swapchain = stage.swapchain();
        let pass = RenderPass::simple_color(
            &stage.device,
            swapchain.format(),
            ImageLayout::PRESENT_SRC_KHR,
        );
        let (pass, mut framebuffers) = (pass.unwrap(), Vec::new());
        let before = submissions(stage.sim());
        for level in 0..20 {
            stage.sim().window().resize([16 + u32::from(level) / 7, 16]);
            let frame = next(&mut swapchain);
            if frame.is_rebuilt() {
                let views = frame.swapchain().views().iter();
                framebuffers =
                    views.map(|view| Framebuffer::new(&pass, &[view]).unwrap()).collect();
            }
            submit(&stage.queue, |rec| clear_in_pass(rec, &framebuffers[frame.index()], level))
                .unwrap();
            frame.present().unwrap();
            assert_computed_eq!(stage.sim().shown(), [level, 0, 0, 255]);
        }
        assert_eq!(submissions(stage.sim()) - before, 20);
    }
}

#[test]
fn only_an_image_in_another_layout_costs_one_more_submission() {
    for stage in Stage::each() {
        let mut swapchain = stage.try_swapchain(plain().usage(ImageUsage::TRANSFER_DST)).unwrap();
        stage.show(&mut swapchain, 5);
        assert_eq!(submissions(stage.sim()), 5);
        assert_computed_eq!(stage.sim().shown(), [4, 0, 0, 255]);
        let frame = next(&mut swapchain);
        submit(&stage.queue, |rec| clear(rec, frame.image(), 77)).unwrap();
        frame.present().unwrap();
        assert_eq!(submissions(stage.sim()), 7);
        assert_computed_eq!(stage.sim().shown(), [77, 0, 0, 255]);
    }
}

#[test]
fn an_encoder_leaves_the_image_ready_to_present() {
    for stage in Stage::each() {
        let mut swapchain = stage.try_swapchain(plain().usage(ImageUsage::TRANSFER_DST)).unwrap();
        let mut count = 0;
        for level in 0..12 {
            let frame = next(&mut swapchain);
            if level % 2 == 0 {
                let mut encoder = stage.queue.encoder().unwrap();
                encoder.clear_image(frame.image(), Subresources::ALL, red(level));
                encoder.submit().unwrap();
                count += 1;
            }
            if level % 4 != 0 {
                let (mut encoder, kept) =
                    (stage.queue.encoder().unwrap(), RenderingAttachment::new(frame.view()));
                let color = if level % 2 == 0 { kept } else { kept.clear(red(level)) };
                encoder.render_pass("frame", RenderingInfo::new(&[color])).end();
                encoder.submit().unwrap();
                count += 1;
            }
            frame.present().unwrap();
            assert_eq!(submissions(stage.sim()), count);
            assert_computed_eq!(stage.sim().shown(), [level, 0, 0, 255]);
        }
    }
}

fn clear(rec: &mut CommandBufferRecording<'_>, image: &Image, level: u8) {
    rec.transition(image, Subresources::ALL, ImageLayout::GENERAL);
    rec.clear_image(image, ImageLayout::GENERAL, Subresources::ALL, red(level));
}

#[test]
fn several_submissions_and_queues_share_a_frame() {
    for stage in Stage::each() {
        let mut swapchain = stage.try_swapchain(plain().usage(ImageUsage::TRANSFER_DST)).unwrap();
        let queues = [0, 1].map(|index| stage.device.get_queue(0, index));
        let turns: [&[usize]; 5] = [&[0, 0, 0], &[1], &[1, 0], &[0, 1, 0, 1], &[0]];
        for turns in turns.into_iter().cycle().take(15) {
            let frame = next(&mut swapchain);
            for (level, &queue) in (1..).zip(turns) {
                submit(&queues[queue], |rec| clear(rec, frame.image(), level)).unwrap();
            }
            frame.present().unwrap();
            assert_computed_eq!(stage.sim().shown(), [turns.len() as u8, 0, 0, 255]);
        }

        let frame = next(&mut swapchain);
        let compute = stage.device.get_queue(1, 0);
        refused(submit(&compute, |rec| clear(rec, frame.image(), 1)), "family");
        submit(&queues[0], |rec| clear(rec, frame.image(), 2)).unwrap();
        let two = [3, 4].map(|level| stage.record(|rec| clear(rec, frame.image(), level)));
        queues[1].submit(&[&two[0], &two[1]], None).unwrap();
        frame.present().unwrap();
        assert_computed_eq!(stage.sim().shown(), [4, 0, 0, 255]);
    }
}

#[test]
fn a_compute_shader_writes_to_a_frame() {
    let stage = Stage::first();
    let mut swapchain = stage.try_swapchain(plain().usage(ImageUsage::STORAGE)).unwrap();
    let module = stage.wgsl(
        "@group(0) @binding(0) var screen: texture_storage_2d<rgba8unorm, write>;
         @compute @workgroup_size(1) fn main() { textureStore(screen, vec2(0), vec4f(0, 1, 0, 1)); }",
    );
    let pipeline = ComputePipeline::builder(&module).build().unwrap();
    let frame = next(&mut swapchain);
    let set = pipeline.layout().create_set(0, &[frame.view().into()]).unwrap();
    let dispatch = |rec: &mut CommandBufferRecording<'_>| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
        rec.dispatch(1, 1, 1);
    };
    submit(&stage.queue, |rec| {
        rec.transition(frame.image(), Subresources::ALL, ImageLayout::GENERAL)
    })
    .unwrap();
    submit(&stage.queue, dispatch).unwrap();
    frame.present().unwrap();
    assert_computed_eq!(stage.sim().shown(), [0, 255, 0, 255]);
    refused(submit(&stage.queue, dispatch), "not that of the current frame");
}

#[test]
fn a_stale_view_is_refused() {
    const STALE: &str = "not that of the current frame";
    for stage in Stage::each() {
        let mut swapchain = stage.swapchain();
        let frame = next(&mut swapchain);
        let pass =
            RenderPass::simple_color(&stage.device, frame.view().format(), ImageLayout::GENERAL);
        let first = Framebuffer::new(&pass.unwrap(), &[frame.view()]).unwrap();
        let draw = || submit(&stage.queue, |rec| clear_in_pass(rec, &first, 1));
        frame.present().unwrap();
        refused(draw(), STALE);

        // A submission that is refused for one image leaves the other as it was.
        let frame = next(&mut swapchain);
        let both = |rec: &mut CommandBufferRecording<'_>| {
            record_paint(rec, frame.image(), frame.view(), 1);
            clear_in_pass(rec, &first, 1);
        };
        refused(submit(&stage.queue, both), STALE);
        frame.present().unwrap();

        stage.show(&mut swapchain, 1);
        assert_eq!(next(&mut swapchain).index(), 0);
        draw().unwrap();
        swapchain.set_present_modes(&[]);
        assert_eq!(stage.show(&mut swapchain, 8), 1);
        refused(draw(), STALE);
        drop(swapchain);
        refused(draw(), STALE);
    }
}

#[test]
fn a_real_headless_surface_takes_frames() {
    let machine = Machine::real();
    let made = headless_instance(&machine, has_validation());
    let Some(instance) = instance_with(&machine, "VK_EXT_headless_surface", made) else { return };
    let surface = Surface::headless(&instance).unwrap();
    let device = surface.instance().select_device(&DeviceNeeds::new().present(&surface)).unwrap();
    let mut swapchain = Swapchain::new(&device.queue(), &surface, plain()).unwrap();
    let own_size = surface.support(device.physical_device()).unwrap().extent;
    for number in 0..100 {
        let size = own_size.unwrap_or([32 + number / 10, 32]);
        swapchain.resize(size);
        if own_size.is_some() && number % 10 == 0 {
            swapchain.set_present_modes(&[]);
        }
        let frame = next(&mut swapchain);
        assert_eq!((frame.extent(), frame.is_rebuilt()), (size, number % 10 == 0));
        if number % 3 != 0 {
            paint(&device.queue(), &frame, 1).unwrap();
        }
        if number % 7 != 2 {
            frame.present().unwrap();
        }
    }
    drop(next(&mut swapchain));
}
