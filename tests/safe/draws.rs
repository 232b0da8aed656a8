//! Draws, their buffers and their state.

use crate::canvas::*;
use crate::prelude::*;

struct Mesh {
    pipeline: GraphicsPipeline,
    corners: Buffer,
    pixels: Buffer,
    indices: Buffer,
}

impl Mesh {
    fn new(gpu: &Gpu, canvas: &Canvas) -> Self {
        let bindings = [
            VertexBinding::new(0, 8, InputRate::VERTEX),
            VertexBinding::new(3, 4, InputRate::INSTANCE),
        ];
        let attributes = [
            VertexAttribute::new(0, 0, Format::R32G32_SFLOAT, 0),
            VertexAttribute::new(1, 3, Format::R32_UINT, 0),
        ];
        let builder = GraphicsPipeline::builder(&canvas.pass, canvas.module.entry("placed"))
            .fragment(&canvas.module);
        let usage = BufferUsage::VERTEX_BUFFER;
        Self {
            pipeline: builder.vertex_input(&bindings, &attributes).extent(SIZE).build().unwrap(),
            corners: gpu
                .queue
                .upload_buffer(&[[9.0f32, 9.0], [0.0, -1.0], [0.0, 3.0], [1.5, -1.0]], usage)
                .unwrap(),
            pixels: gpu.queue.upload_buffer(&[3u32, 0, 2], usage).unwrap(),
            indices: gpu.queue.upload_buffer(&[9u16, 2, 1, 0], BufferUsage::INDEX_BUFFER).unwrap(),
        }
    }

    fn bind(&self, rec: &mut CommandBufferRecording<'_>) {
        rec.bind_vertex_buffer(0, &self.corners, ..);
        rec.bind_vertex_buffer(3, &self.pixels, ..);
        rec.bind_index_buffer(&self.indices, .., IndexType::UINT16);
        paint(rec, 50, 0.0);
    }
}

#[test]
fn all_four_draws_land() {
    for gpu in Gpu::each() {
        let canvas = Canvas::new(&gpu);
        let mesh = Mesh::new(&gpu, &canvas);
        let arguments = [3u32, 2, 1, 0, 3, 1, 1, 1, 0];
        let arguments = gpu.queue.upload_buffer(&arguments, BufferUsage::INDIRECT_BUFFER).unwrap();
        let draw = |draw: &dyn Fn(&mut CommandBufferRecording<'_>)| {
            canvas.draw(&gpu, &mesh.pipeline, |rec| {
                mesh.bind(rec);
                draw(rec);
            })
        };
        assert_computed_eq!(draw(&|rec| rec.draw(3, 2, 1, 1)), [50, 0, 50, 0]);
        assert_computed_eq!(draw(&|rec| rec.draw_indexed(3, 1, 1, 1, 2)), [0, 0, 50, 0]);
        assert_computed_eq!(draw(&|rec| rec.draw_indirect(&arguments, 0, 1, 0)), [50, 0, 0, 50]);
        assert_computed_eq!(
            draw(&|rec| rec.draw_indexed_indirect(&arguments, 16, 1, 0)),
            [0, 0, 0, 50]
        );
        assert_computed_eq!(draw(&|rec| rec.draw(0, 9, 9, 9)), [0; 4]);
    }
}

#[test]
fn a_draw_past_a_buffer_is_refused() {
    let gpu = Gpu::new();
    let canvas = Canvas::new(&gpu);
    let mesh = Mesh::new(&gpu, &canvas);
    let arguments = gpu.queue.upload_buffer(&[0u32; 8], BufferUsage::INDIRECT_BUFFER).unwrap();
    let refuses = |words, draw: &dyn Fn(&mut CommandBufferRecording<'_>)| {
        let recorded = canvas.record(&gpu, &mesh.pipeline, |rec| {
            mesh.bind(rec);
            draw(rec);
            rec.draw(3, 1, 1, 0);
        });
        refused(recorded, words);
    };
    refuses("vertex 4 is drawn, but vertex binding 0 has 32 bytes", &|rec| rec.draw(3, 1, 2, 0));
    refuses("vertex 8589934589", &|rec| rec.draw(u32::MAX, 1, u32::MAX, 0));
    refuses("instance 3 is drawn, but vertex binding 3", &|rec| rec.draw_indexed(3, 4, 0, 0, 0));
    refuses("the index buffer has 4", &|rec| rec.draw_indexed(3, 1, 2, 0, 0));
    refuses("has 31 bytes", &|rec| rec.bind_vertex_buffer(0, &mesh.corners, ..31));
    refuses("multiple of 4", &|rec| rec.bind_vertex_buffer(3, &mesh.pixels, 2..));
    refuses("VERTEX_BUFFER", &|rec| rec.bind_vertex_buffer(0, &mesh.indices, ..));
    refuses("must be below", &|rec| rec.bind_vertex_buffer(32, &mesh.corners, ..));
    refuses("multiple of 4", &|rec| rec.bind_index_buffer(&mesh.indices, 2.., IndexType::UINT32));
    refuses("indexTypeUint8", &|rec| rec.bind_index_buffer(&mesh.indices, .., IndexType::UINT8));
    refuses("within 32", &|rec| rec.draw_indexed_indirect(&arguments, 16, 1, 0));
    refuses("multiDrawIndirect", &|rec| rec.draw_indirect(&arguments, 0, 2, 16));
    refuses("inside a render pass", &|rec| rec.barrier(MemoryBarrier::new()));
    refused(
        canvas.record(&gpu, &mesh.pipeline, |rec| columns(rec, 0..1, 0, 0.0)),
        "no buffer is bound there",
    );
    let unindexed = canvas.record(&gpu, &canvas.pipeline(), |rec| {
        paint(rec, 0, 0.0);
        rec.draw_indexed(3, 1, 0, 0, 0);
    });
    refused(unindexed, "no index buffer");
    gpu.refuses("only be recorded inside", |rec| rec.draw(3, 1, 0, 0));
}

#[test]
fn dynamic_state_must_be_set_and_only_if_it_is_dynamic() {
    let gpu = Gpu::new();
    let canvas = Canvas::new(&gpu);
    let (fixed, dynamic) = (canvas.pipeline(), canvas.builder(&canvas.pass).build().unwrap());
    let draw = |pipeline, set: &dyn Fn(&mut CommandBufferRecording<'_>)| {
        canvas.record(&gpu, pipeline, |rec| {
            set(rec);
            columns(rec, 0..4, 9, 0.0);
        })
    };
    refused(draw(&dynamic, &|rec| rec.set_viewport(SIZE)), "[SCISSOR], which was not set");
    refused(draw(&fixed, &|rec| rec.set_scissor(SIZE)), "[SCISSOR] was set, but is not dynamic");
    let replaced = draw(&dynamic, &|rec| {
        rec.set_viewport_and_scissor(SIZE);
        rec.bind_graphics_pipeline(&fixed);
        rec.bind_graphics_pipeline(&dynamic);
    });
    refused(replaced, "[VIEWPORT, SCISSOR], which was not set");
    let widened = draw(&dynamic, &|rec| {
        rec.set_viewport_and_scissor(SIZE);
        columns(rec, 0..4, 9, 0.0);
        rec.set_scissor([5, 1]);
    });
    refused(widened, "the render area");
    refused(draw(&dynamic, &|rec| rec.set_viewport([0, 1])), "width is 0");
    refused(
        draw(&dynamic, &|rec| rec.set_viewport(Viewport::new([f32::NAN; 2], [1.0; 2]))),
        "viewportBoundsRange",
    );
    refused(draw(&dynamic, &|rec| rec.set_scissor(Rect::new([1, 0], [u32::MAX, 1]))), "2^31");
    refused(draw(&dynamic, &|rec| rec.set_line_width(2.0)), "wideLines");

    let reds = canvas.draw(&gpu, &dynamic, |rec| {
        rec.set_viewport(SIZE);
        rec.set_scissor(Rect::new([1, 0], [2, 1]));
        columns(rec, 0..4, 9, 0.0);
    });
    assert_computed_eq!(reds, [0, 9, 9, 0]);
}

#[test]
fn all_four_blend_constants_arrive() {
    let gpu = Gpu::new();
    let canvas = Canvas::new(&gpu);
    let blend = Blend::new(BlendFactor::CONSTANT_COLOR, BlendFactor::ZERO, BlendOp::ADD);
    let builder = canvas.builder(&canvas.pass).extent(SIZE).blend(blend);
    canvas.draw(&gpu, &builder.dynamic(&[DynamicState::BLEND_CONSTANTS]).build().unwrap(), |rec| {
        rec.set_blend_constants([0.2, 0.4, 0.6, 0.8]);
        rec.push_constants(0, &[1.0f32, 1.0, 1.0, 1.0, 0.0]);
        rec.draw(3, 1, 0, 0);
    });
    let pixels = gpu.queue.read_image::<[u8; 4]>(&canvas.image, ImageRegion::mip(0)).unwrap();
    assert_computed_eq!(pixels[0], [51, 102, 153, 204]);
}

#[test]
fn blending_and_culling_change_what_is_drawn() {
    let gpu = Gpu::new();
    let canvas = Canvas::new(&gpu);
    let builder = || canvas.builder(&canvas.pass).extent(SIZE);
    let twice = |builder: GraphicsPipelineBuilder<'_>, cull: Option<CullMode>| {
        canvas.draw(&gpu, &builder.build().unwrap(), |rec| {
            cull.into_iter().for_each(|mode| rec.set_cull_mode(mode));
            columns(rec, 0..2, 10, 0.0);
            columns(rec, 1..3, 20, 0.0);
        })
    };
    assert_computed_eq!(twice(builder().cull_mode(CullMode::BACK), None), [10, 20, 20, 0]);
    assert_computed_eq!(twice(builder().cull_mode(CullMode::FRONT), None), [0; 4]);
    assert_computed_eq!(
        twice(builder().dynamic(&[DynamicState::CULL_MODE]), Some(CullMode::FRONT)),
        [0; 4]
    );
    assert_computed_eq!(twice(builder().blend(Blend::ADD), None), [10, 30, 20, 0]);
    assert_computed_eq!(
        twice(builder().blend(Blend::REPLACE.write_mask(ColorComponents::G)), None),
        [0; 4]
    );
}

#[test]
fn secondary_command_buffers_are_recorded_on_threads() {
    for gpu in Gpu::each() {
        let canvas = Canvas::new(&gpu);
        let (pipeline, pool) =
            (canvas.pipeline(), CommandPool::new(&gpu.device, gpu.queue.family()).unwrap());
        let record = |pixel: u32| {
            let mut secondary = pool.allocate_secondary().unwrap();
            let mut rec = secondary.begin(&canvas.pass).unwrap();
            rec.bind_graphics_pipeline(&pipeline);
            columns(&mut rec, pixel..pixel + 1, pixel as u8 + 1, 0.0);
            rec.end().unwrap();
            secondary
        };
        let all = std::thread::scope(|scope| {
            [0, 1, 2, 3]
                .map(|pixel| scope.spawn(move || record(pixel)))
                .map(|one| one.join().unwrap())
        });
        let begin = RenderPassBegin::new(&canvas.framebuffer, &BLACK);
        let execute = |begin, then: &dyn Fn(&mut CommandBufferRecording<'_>)| {
            gpu.try_record(|rec| {
                rec.begin_render_pass_with(begin);
                rec.execute_commands(&all.each_ref());
                then(rec);
                rec.end_render_pass();
            })
        };
        refused(execute(begin, &|_| {}), "not begun for secondary");
        refused(execute(begin.secondaries(), &|rec| rec.draw(3, 1, 0, 0)), "takes only secondary");
        refused(execute(begin.secondaries().area([2, 1].into()), &|_| {}), "the render area");
        gpu.refuses("is for a render pass", |rec| rec.execute_commands(&[&all[0]]));
        let commands = execute(begin.secondaries(), &|_| {}).unwrap();
        drop((all, pipeline));
        gpu.queue.submit(&[&commands], None).unwrap();
        assert_computed_eq!(reds(&gpu, &canvas.image), [1, 2, 3, 4]);
    }
}
