//! Render passes, framebuffers and dynamic rendering.

use ImageLayout as Layout;

use crate::canvas::*;
use crate::prelude::*;

const ONE: SampleCount = SampleCount::TYPE_1;
const FOUR: SampleCount = SampleCount::TYPE_4;
const DEPTH: Format = Format::D32_SFLOAT;
const CLEARS: [ClearValue; 2] = [BLACK[0], ClearValue::depth(1.0)];

fn near_then_far(rec: &mut CommandBufferRecording<'_>) {
    columns(rec, 0..2, 10, 0.25);
    columns(rec, 1..3, 20, 0.5);
}

#[test]
fn depth_hides_and_samples_resolve_in_a_render_pass() {
    for gpu in Gpu::each() {
        let canvas = Canvas::new(&gpu);
        let attachments = [
            Attachment::new(RGBA).samples(FOUR).discard(),
            Attachment::new(DEPTH).samples(FOUR).discard(),
            Attachment::new(RGBA).overwrite().final_layout(Layout::GENERAL),
        ];
        let subpasses = [Subpass::new().resolved_color(0, 2).depth(1)];
        let pass = RenderPass::new(
            &gpu.device,
            RenderPassCreateInfo::new(&attachments).subpasses(&subpasses),
        )
        .unwrap();
        let [color, depth] = [RGBA, DEPTH].map(|format| attachment(&gpu, format, FOUR).1);
        let framebuffer = Framebuffer::new(&pass, &[&color, &depth, &canvas.view]).unwrap();
        let pipeline = canvas.builder(&pass).extent(SIZE).sample_mask(1).build().unwrap();
        gpu.run(|rec| {
            rec.begin_render_pass(&framebuffer, &CLEARS);
            rec.bind_graphics_pipeline(&pipeline);
            columns(rec, 0..2, 40, 0.25);
            columns(rec, 1..3, 80, 0.5);
            rec.end_render_pass();
        });
        assert_eq!(canvas.image.layout(0, 0), Some(Layout::GENERAL));
        assert_computed_eq!(reds(&gpu, &canvas.image), [10, 10, 20, 0]);
    }
}

#[test]
fn dynamic_rendering_does_the_same_directly_and_through_a_secondary() {
    Gpu::each().for_each(render_dynamically);
}

fn render_dynamically(gpu: Gpu) {
    let canvas = Canvas::new(&gpu);
    let [(color, color_view), (depth, depth_view)] =
        [RGBA, DEPTH].map(|format| attachment(&gpu, format, FOUR));
    let target = RenderTarget::dynamic(&[RGBA], Some(DEPTH), FOUR);
    let pipeline = canvas.builder(target.clone()).extent(SIZE).build().unwrap();
    let draw = |rec: &mut CommandBufferRecording<'_>| {
        rec.bind_graphics_pipeline(&pipeline);
        near_then_far(rec);
    };
    let mut secondary =
        CommandPool::new(&gpu.device, gpu.queue.family()).unwrap().allocate_secondary().unwrap();
    let mut rec = secondary.begin(target).unwrap();
    draw(&mut rec);
    rec.end().unwrap();

    let colors = [RenderingAttachment::new(&color_view).clear(BLACK[0]).resolve(&canvas.view)];
    let info =
        RenderingInfo::new(&colors).depth(RenderingAttachment::new(&depth_view).clear(CLEARS[1]));
    for is_direct in [true, false] {
        gpu.run(|rec| {
            for image in [&color, &canvas.image] {
                rec.image_barrier(ImageBarrier::color(
                    image,
                    Layout::UNDEFINED,
                    Layout::COLOR_ATTACHMENT_OPTIMAL,
                ));
            }
            rec.transition(&depth, Subresources::ALL, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
            rec.begin_rendering(if is_direct { info } else { info.secondaries() });
            if is_direct {
                draw(rec)
            } else {
                rec.execute_commands(&[&secondary])
            }
            rec.end_rendering();
        });
        assert_computed_eq!(reds(&gpu, &canvas.image), [10, 10, 20, 0]);
    }

    let stranger = attachment(&gpu, RGBA, FOUR).1;
    let refuses = |words, info, end: fn(&mut CommandBufferRecording<'_>)| {
        gpu.refuses(words, |rec| {
            rec.begin_rendering(info);
            draw(rec);
            end(rec);
        })
    };
    let read_only = RenderingAttachment::new(&depth_view).read_only();
    refuses("not compatible", RenderingInfo::new(&colors), |_| {});
    refuses("read-only", info.depth(read_only), |_| {});
    refuses("keeps its contents", info.depth(read_only.overwrite()), |_| {});
    refuses("have room for [4, 1]", info.area([5, 1].into()), |_| {});
    refuses("is given for depth", info.depth(RenderingAttachment::new(&stranger)), |_| {});
    refuses("has begun no render pass", info, |rec| rec.end_render_pass());
    refuses("was not ended", info, |_| {});
}

#[test]
fn a_stencil_masks_later_draws() {
    let gpu = Gpu::new();
    let (canvas, format) = (Canvas::new(&gpu), stencil_format(&gpu));
    let pass = RenderPass::new(
        &gpu.device,
        RenderPassCreateInfo::new(&[RGBA, format].map(Attachment::new)),
    )
    .unwrap();
    let framebuffer =
        Framebuffer::new(&pass, &[&canvas.view, &attachment(&gpu, format, ONE).1]).unwrap();
    let with = |side| canvas.builder(&pass).extent(SIZE).no_depth_test().stencil_test(side, side);
    let marks =
        with(Stencil::new(CompareOp::ALWAYS, 5).on_pass(StencilOp::REPLACE)).build().unwrap();
    let tests = with(Stencil::new(CompareOp::EQUAL, 0))
        .dynamic(&[DynamicState::STENCIL_REFERENCE])
        .build()
        .unwrap();
    gpu.run(|rec| {
        rec.begin_render_pass(&framebuffer, &CLEARS);
        rec.bind_graphics_pipeline(&marks);
        columns(rec, 1..3, 1, 0.0);
        rec.bind_graphics_pipeline(&tests);
        rec.set_stencil_reference(5);
        columns(rec, 2..4, 2, 0.0);
        rec.end_render_pass();
    });
    assert_computed_eq!(reds(&gpu, &canvas.image), [0, 1, 2, 0]);
}

#[test]
fn a_compatible_pass_loads_what_another_stored() {
    let gpu = Gpu::new();
    let canvas = Canvas::new(&gpu);
    let loads = [Attachment::new(RGBA).load(Layout::TRANSFER_SRC_OPTIMAL)];
    let pass = RenderPass::new(&gpu.device, RenderPassCreateInfo::new(&loads)).unwrap();
    let pipeline = canvas.pipeline();
    let adds = gpu.record(|rec| {
        rec.begin_render_pass_with(
            RenderPassBegin::new(&canvas.framebuffer, &[]).render_pass(&pass),
        );
        rec.bind_graphics_pipeline(&pipeline);
        columns(rec, 3..4, 30, 0.0);
        rec.end_render_pass();
    });
    refused(gpu.queue.submit(&[&adds], None), "but it is in UNDEFINED");
    canvas.draw(&gpu, &pipeline, near_then_far);
    gpu.queue.submit(&[&adds], None).unwrap();
    assert_computed_eq!(reds(&gpu, &canvas.image), [10, 20, 20, 30]);
}

#[test]
fn bad_passes_and_framebuffers_are_refused() {
    let gpu = Gpu::new();
    let (color, depth, new) = (Attachment::new(RGBA), Attachment::new(DEPTH), Subpass::new);
    let pass = |attachments: &[Attachment], subpasses: &[Subpass]| {
        RenderPass::new(&gpu.device, RenderPassCreateInfo::new(attachments).subpasses(subpasses))
    };
    refused(pass(&[color], &[new().color(1)]), "subpass 0: it uses attachment 1");
    refused(pass(&[color], &[new().depth(0)]), "cannot be a DEPTH_STENCIL_ATTACHMENT");
    refused(pass(&[color], &[new().color(0).input(0)]), "a second time");
    refused(pass(&[color], &[new().input(0)]), "must be loaded");
    refused(pass(&[depth, depth], &[]), "no subpass uses attachment 0");
    refused(pass(&[color, depth.samples(FOUR)], &[]), "samples");
    refused(pass(&[color, color], &[new().resolved_color(0, 1)]), "only it may be multisampled");
    refused(pass(&[color.samples(SampleCount::TYPE_64)], &[]), "attachment 0: samples");
    refused(pass(&[color.final_layout(Layout::UNDEFINED)], &[]), "be left in UNDEFINED");
    refused(pass(&[color.load(Layout::UNDEFINED)], &[]), "cannot come");
    refused(pass(&[Attachment::new(Format::BC1_RGB_UNORM_BLOCK)], &[]), "cannot draw to");
    let too_many = vec![color; gpu.device.limits().maxColorAttachments as usize + 1];
    refused(pass(&too_many, &[]), "maxColorAttachments");

    let canvas = Canvas::new(&gpu);
    let two = pass(&[color, color], &[new().color(0), new().color(1)]).unwrap();
    refused(Framebuffer::new(&two, &[&canvas.view]), "has 2 attachments");
    refused(Framebuffer::new(&two, &[&canvas.view; 2]), "another attachment");
    refused(Framebuffer::new(&canvas.pass, &[&attachment(&gpu, RGBA, FOUR).1]), "the samples");
    refused(Framebuffer::with_extent(&canvas.pass, &[&canvas.view], [5, 1]), "room for [4, 1]");
    let texture = gpu.queue.upload_image_rgba([1, 1], &[0; 4]).unwrap();
    refused(Framebuffer::new(&canvas.pass, &[&texture.view().unwrap()]), "COLOR_ATTACHMENT");

    let framebuffer =
        Framebuffer::new(&two, &[&canvas.view, &attachment(&gpu, RGBA, ONE).1]).unwrap();
    let refuses = |words, then: &dyn Fn(&mut CommandBufferRecording<'_>)| {
        gpu.refuses(words, |rec| {
            rec.begin_render_pass(&framebuffer, &[BLACK[0]; 2]);
            then(rec);
        })
    };
    refuses("it is in subpass 0", &|rec| rec.end_render_pass());
    refuses("is the last", &|rec| (0..2).for_each(|_| rec.next_subpass(SubpassContents::INLINE)));
    refuses("inside a render pass", &|rec| rec.begin_render_pass(&framebuffer, &[]));
    refuses("not compatible", &|rec| {
        rec.bind_graphics_pipeline(&canvas.pipeline());
        columns(rec, 0..1, 0, 0.0);
    });
    gpu.refuses("attachment 1 is cleared", |rec| rec.begin_render_pass(&framebuffer, &BLACK));
    gpu.refuses("another kind", |rec| rec.begin_render_pass(&framebuffer, &CLEARS));
    let other = RenderPassBegin::new(&framebuffer, &BLACK).render_pass(&canvas.pass);
    gpu.refuses("not compatible", |rec| rec.begin_render_pass_with(other));
}

#[test]
fn an_attachment_cannot_be_sampled_while_it_is_drawn_to() {
    let gpu = Gpu::new();
    let canvas = Canvas::new(&gpu);
    let reads = gpu.wgsl(
        "@group(0) @binding(0) var own: texture_2d<f32>;
         @fragment fn main() -> @location(0) vec4f { return textureLoad(own, vec2(0), 0); }",
    );
    let pipeline = canvas.builder(&canvas.pass).fragment(&reads).extent(SIZE).build().unwrap();
    let set = pipeline.layout().create_set(0, &[(&canvas.view).into()]).unwrap();
    let recorded = canvas.record(&gpu, &pipeline, |rec| {
        rec.bind_descriptor_set(0, &set);
        columns(rec, 0..1, 0, 0.0);
    });
    refused(recorded, "leave it in COLOR_ATTACHMENT_OPTIMAL");
}

#[test]
fn a_read_only_depth_takes_a_pipeline_whose_writes_are_switched_off() {
    let gpu = Gpu::new();
    let (canvas, (image, depth)) = (Canvas::new(&gpu), attachment(&gpu, DEPTH, ONE));
    let builder = canvas.builder(RenderTarget::dynamic(&[RGBA], Some(DEPTH), ONE)).extent(SIZE);
    let pipeline = builder.dynamic(&[DynamicState::DEPTH_WRITE_ENABLE]).build().unwrap();
    let record = |writes: &[bool]| {
        gpu.try_record(|rec| {
            rec.transition(&image, Subresources::ALL, Layout::DEPTH_STENCIL_READ_ONLY_OPTIMAL);
            let colors = [RenderingAttachment::new(&canvas.view)];
            rec.begin_rendering(
                RenderingInfo::new(&colors).depth(RenderingAttachment::new(&depth).read_only()),
            );
            rec.bind_graphics_pipeline(&pipeline);
            for &writes in writes {
                rec.set_depth_write_enable(writes);
                columns(rec, 0..1, 0, 0.0);
            }
            rec.end_rendering();
        })
    };
    record(&[false]).unwrap();
    refused(record(&[false, true]), "read-only");
}
