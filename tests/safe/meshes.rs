//! Task and mesh shaders.

use crate::canvas::*;
use crate::prelude::*;

/// Workgroup `n` paints pixel `n` in the red that the buffer has. The task shader starts three.
const MESH: &str = "enable wgpu_mesh_shader;
    @group(0) @binding(0) var<storage> red: u32;
    var<task_payload> shift: u32;
    struct Corner { @builtin(position) position: vec4f }
    struct Face { @builtin(triangle_indices) corners: vec3u, @location(0) @per_primitive color: vec4f }
    struct Mesh {
        @builtin(vertices) corners: array<Corner, ROOM>,
        @builtin(primitives) faces: array<Face, 1>,
        @builtin(vertex_count) corner_count: u32,
        @builtin(primitive_count) face_count: u32,
    }
    var<workgroup> mesh: Mesh;
    fn paint(pixel: u32) {
        for (var at = 0; at < 3; at++) {
            let corner = array(vec2f(0, -50), vec2f(0, 50), vec2f(1, 0))[at];
            mesh.corners[at].position = vec4((f32(pixel) + corner.x) / 2 - 1, corner.y, 0, 1);
        }
        mesh.faces[0] = Face(vec3(0, 1, 2), vec4(f32(red) / 255));
        mesh.corner_count = 3;
        mesh.face_count = 1;
    }
    @task @payload(shift) @workgroup_size(1) fn three() -> @builtin(mesh_task_size) vec3u {
        shift = 1;
        return vec3(3, 1, 1);
    }
    @mesh(mesh) @workgroup_size(1) fn alone(@builtin(workgroup_id) id: vec3u) { paint(id.x); }
    @mesh(mesh) @payload(shift) @workgroup_size(1) fn shifted(@builtin(workgroup_id) id: vec3u) { paint(id.x + shift); }
    struct Paint { @location(0) @per_primitive color: vec4f }
    @fragment fn flat(paint: Paint) -> @location(0) vec4f { return paint.color; }
    @fragment fn blended(@location(0) color: vec4f) -> @location(0) vec4f { return color; }";

const FEATURES: DeviceFeatures = DeviceFeatures::new().with_task_shader().with_mesh_shader();

fn module(gpu: &Gpu, corners: u32) -> ShaderModule {
    gpu.wgsl(&MESH.replace("ROOM", &corners.to_string()))
}

fn builder<'a>(
    target: impl Into<RenderTarget>,
    module: &'a ShaderModule,
    mesh: &'a str,
) -> GraphicsPipelineBuilder<'a> {
    GraphicsPipeline::mesh_builder(target, module.entry(mesh))
        .fragment(module.entry("flat"))
        .extent(SIZE)
}

#[test]
fn every_kind_of_mesh_draw_runs_behind_its_barriers() {
    let Some(gpu) = Machine::real().needing(FEATURES.with_draw_indirect_count()) else { return };
    let (canvas, module, red) = (Canvas::new(&gpu), module(&gpu, 3), gpu.storage(&[0u32]));
    let target = RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1);
    let arguments = gpu.buffer_for(12, BufferUsage::INDIRECT_BUFFER, MemoryUsage::DeviceOnly);
    let drawn = |pipeline: &GraphicsPipeline,
                 value: u32,
                 draw: &dyn Fn(&mut RenderPassEncoder<'_>)| {
        let mut encoder = gpu.queue.encoder().unwrap();
        encoder.update_buffer(&red, 0, &[value]);
        encoder.update_buffer(&arguments, 0, &[2u32, 1, 1]);
        let mut pass = encoder.render_pass(
            "meshes",
            RenderingInfo::new(&[RenderingAttachment::new(&canvas.view).clear(BLACK[0])]),
        );
        pass.bind_pipeline(pipeline);
        pass.bind_descriptor_set(0, &pipeline.layout().create_set(0, &[(&red).into()]).unwrap());
        draw(&mut pass);
        pass.end();
        encoder.submit().unwrap();
        reds(&gpu, &canvas.image)
    };
    let alone = builder(target.clone(), &module, "alone").build().unwrap();
    assert_computed_eq!(drawn(&alone, 10, &|pass| pass.draw_mesh_tasks(3, 1, 1)), [10, 10, 10, 0]);
    assert_computed_eq!(
        drawn(&alone, 20, &|pass| pass.draw_mesh_tasks_indirect(&arguments, 0, 1, 0)),
        [20, 20, 0, 0]
    );
    let count = DrawCount::new(&arguments, 4, 1);
    assert_computed_eq!(
        drawn(&alone, 30, &|pass| pass.draw_mesh_tasks_indirect_count(&arguments, 0, count, 12)),
        [30, 30, 0, 0]
    );

    let tasked = builder(target.clone(), &module, "shifted").task(&module).build().unwrap();
    let mut bundle = gpu.queue.bundle_encoder(target);
    bundle.bind_pipeline(&tasked);
    bundle.bind_descriptor_set(0, &tasked.layout().create_set(0, &[(&red).into()]).unwrap());
    bundle.draw_mesh_tasks(1, 1, 1);
    let bundle = bundle.finish().unwrap();
    assert_computed_eq!(
        drawn(&alone, 40, &|pass| pass.execute_bundles(&[&bundle])),
        [0, 40, 40, 40]
    );
}

#[test]
fn a_mesh_pipeline_is_checked_against_itself_and_the_limits() {
    let Some(gpu) = Machine::real().needing(FEATURES) else { return };
    let (canvas, module) = (Canvas::new(&gpu), module(&gpu, 3));
    let alone = || builder(&canvas.pass, &module, "alone");
    let huge = naga::compile_wgsl(&MESH.replace("ROOM", "1025")).unwrap();
    refused(ShaderModule::from_spirv(&gpu.device, &huge), "maxMeshOutputVertices");
    let wide =
        gpu.wgsl(&MESH.replace("ROOM", "3").replace("workgroup_size(1)", "workgroup_size(64, 64)"));
    refused(builder(&canvas.pass, &wide, "alone").build(), "maxMeshWorkGroupInvocations");
    refused(builder(&canvas.pass, &module, "shifted").build(), "a task shader gives 0");
    refused(alone().fragment(module.entry("blended")).build(), "per primitive in only one");
    refused(alone().topology(Topology::LINE_LIST).build(), "takes no vertex input");
    refused(alone().geometry(&module).build(), "no tessellation or geometry");
    refused(canvas.builder(&canvas.pass).task(&module).build(), "needs a mesh shader");
}

#[test]
fn a_draw_is_of_its_pipelines_kind() {
    let Some(gpu) = Machine::real().needing(FEATURES.with_pipeline_statistics_query()) else {
        return;
    };
    let (canvas, module) = (Canvas::new(&gpu), module(&gpu, 3));
    let pipeline = builder(&canvas.pass, &module, "alone").build().unwrap();
    let set = pipeline.layout().create_set(0, &[(&gpu.storage(&[0u32])).into()]).unwrap();
    let after_one = |words, draw: &dyn Fn(&mut CommandBufferRecording<'_>)| {
        let recorded = canvas.record(&gpu, &pipeline, |rec| {
            rec.bind_descriptor_set(0, &set);
            rec.draw_mesh_tasks(1, 1, 1);
            draw(rec);
        });
        refused(recorded, words);
    };
    after_one("use draw_mesh_tasks", &|rec| rec.draw(3, 1, 0, 0));
    after_one("workgroups, but there may be", &|rec| rec.draw_mesh_tasks(65535, 65535, 65535));
    let pool = QueryPool::pipeline_statistics(
        &gpu.device,
        PipelineStatistics::VERTEX_SHADER_INVOCATIONS,
        1,
    )
    .unwrap();
    after_one("which meshes lack", &|rec| {
        rec.begin_query(&pool, 0);
        rec.draw_mesh_tasks(1, 1, 1);
    });
    let classic = canvas.record(&gpu, &canvas.pipeline(), |rec| {
        columns(rec, 0..1, 1, 0.0);
        rec.draw_mesh_tasks(1, 1, 1);
    });
    refused(classic, "has no mesh shader");
}

#[test]
fn a_device_without_the_feature_names_it() {
    let gpu = Gpu::new();
    let spirv = naga::compile_wgsl(&MESH.replace("ROOM", "3")).unwrap();
    refused(ShaderModule::from_spirv(&gpu.device, &spirv), "VK_EXT_mesh_shader");
    let barrier = MemoryBarrier::new().dst(PipelineStage2::MESH_SHADER, AccessFlags2::SHADER_READ);
    gpu.refuses("MESH_SHADER", |rec| rec.barrier(barrier));
}
