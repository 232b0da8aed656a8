//! The stages and descriptors that only full GLSL can reach.

use vulkane::safe::shaderc::ShaderKind as Kind;

use crate::canvas::*;
use crate::prelude::*;

#[test]
fn constants_size_a_workgroup_and_an_array() {
    let gpu = Gpu::new();
    let module = gpu.glsl(
        Kind::Compute,
        "layout(local_size_x_id = 0) in;
         layout(constant_id = 1) const uint COUNT = 1;
         layout(constant_id = 2) const float SCALE = 1;
         layout(constant_id = 3) const bool NEGATE = false;
         layout(binding = 0) buffer Data { float values[2]; } data[COUNT];
         void main() { data[COUNT - 1].values[gl_LocalInvocationID.x] *= NEGATE ? -SCALE : SCALE; }",
    );
    let entry =
        module.entry("main").constant(0, 2u32).constant(1, 3u32).named_constant("SCALE", 0.5f32);
    refused(
        ComputePipeline::builder(entry.clone().constant(2, 1u32)).build(),
        "is f32, but the value is u32",
    );
    assert!(ComputePipeline::builder(entry.clone().constant(1, 0u32)).build().is_err());
    let small = PipelineLayout::from_shaders([&module]).unwrap();
    refused(
        ComputePipeline::builder(entry.clone()).layout(&small).build(),
        "has 3 elements, but the layout 1",
    );

    let pipeline = ComputePipeline::builder(entry.constant(3, true)).build().unwrap();
    assert_eq!(pipeline.workgroup_size(), [2, 1, 1]);
    let buffers = [(); 3].map(|()| gpu.storage(&[2.0f32, 6.0]));
    let mut set = DescriptorSet::new(&pipeline.layout().set_layouts()[0]).unwrap();
    set.write_array(0, 1, &buffers[1..]).unwrap();
    gpu.refuses("element 0 of binding 0", |rec| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
    });
    set.write(0, &buffers[0]).unwrap();
    gpu.dispatch(&pipeline, &[&set], 1);
    assert_computed_eq!(
        buffers.each_ref().map(|one| gpu.read::<f32>(one)),
        [[2.0, 6.0], [2.0, 6.0], [-1.0, -3.0]]
    );
}

#[test]
fn texel_buffers_and_combined_samplers_work() {
    let gpu = Gpu::new();
    let module = gpu.glsl(
        Kind::Compute,
        "#extension GL_EXT_samplerless_texture_functions : require
         layout(binding = 0) uniform utextureBuffer src;
         layout(binding = 1, r32ui) uniform uimageBuffer dst;
         layout(binding = 2) uniform usampler2D more;
         void main() { imageAtomicAdd(dst, 0, texelFetch(src, 1).y + textureLod(more, vec2(0.5), 0).x); }",
    );
    let pipeline = ComputePipeline::builder(&module).build().unwrap();
    let src = gpu.queue.upload_buffer(&[1u8, 2, 3, 4], BufferUsage::UNIFORM_TEXEL_BUFFER).unwrap();
    let dst =
        gpu.queue.upload_buffer(&[100u32], BufferUsage::STORAGE_TEXEL_BUFFER | TRANSFERS).unwrap();
    refused(BufferView::new(&src, Format::R8G8_UINT, ..3), "multiple of 2");
    refused(BufferView::new(&src, Format::D32_SFLOAT, ..), "the device lacks");
    refused(BufferView::new(&gpu.storage(&[0u32]), Format::R32_UINT, ..), "neither");
    let views = [
        BufferView::new(&src, Format::R8G8_UINT, ..).unwrap(),
        BufferView::new(&dst, Format::R32_UINT, ..).unwrap(),
    ];
    let info = ImageCreateInfo::new_2d(Format::R32_UINT, [1, 1], ImageUsage::SAMPLED);
    let more =
        gpu.queue.upload_image(info, &[20u32], ImageLayout::GENERAL).unwrap().view().unwrap();
    let set = |info| {
        let sampler = Sampler::new(&gpu.device, info).unwrap();
        let combined = Descriptor::in_layout((&more, &sampler), ImageLayout::GENERAL);
        pipeline
            .layout()
            .create_set(0, &[(&views[0]).into(), (&views[1]).into(), combined])
            .unwrap()
    };
    gpu.refuses("is LINEAR, which the device lacks for R32_UINT", |rec| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set(SamplerCreateInfo::linear()));
        rec.dispatch(1, 1, 1);
    });
    gpu.dispatch(&pipeline, &[&set(SamplerCreateInfo::nearest())], 1);
    assert_computed_eq!(gpu.read::<u32>(&dst), [124]);
}

#[test]
fn a_later_subpass_reads_an_earlier_one_past_one_between() {
    for gpu in Gpu::each() {
        let canvas = Canvas::new(&gpu);
        let doubles = gpu.glsl(
            Kind::Fragment,
            "layout(input_attachment_index = 0, binding = 0) uniform subpassInput earlier;
             layout(location = 0) out vec4 color;
             void main() { color = 2 * subpassLoad(earlier); }",
        );
        let subpasses =
            [Subpass::new().color(0), Subpass::new().color(1), Subpass::new().input(0).color(1)];
        let attachments = [Attachment::new(RGBA).discard(), Attachment::new(RGBA)];
        let pass = RenderPass::new(
            &gpu.device,
            RenderPassCreateInfo::new(&attachments).subpasses(&subpasses),
        )
        .unwrap();
        let [first, stranger] = [(); 2].map(|()| attachment(&gpu, RGBA, SampleCount::TYPE_1).1);
        let framebuffer = Framebuffer::new(&pass, &[&first, &canvas.view]).unwrap();
        let writes = canvas.builder(&pass).extent(SIZE).build().unwrap();
        let reads = |at| canvas.builder(pass.subpass(at)).fragment(&doubles).extent(SIZE).build();
        refused(reads(1), "but the subpass has 0");
        let reads = reads(2).unwrap();
        let record = |input: &ImageView| {
            gpu.try_record(|rec| {
                rec.begin_render_pass(&framebuffer, &[BLACK[0]; 2]);
                rec.bind_graphics_pipeline(&writes);
                columns(rec, 1..3, 21, 0.0);
                (0..2).for_each(|_| rec.next_subpass(SubpassContents::INLINE));
                rec.bind_graphics_pipeline(&reads);
                rec.bind_descriptor_set(0, &reads.layout().create_set(0, &[input.into()]).unwrap());
                columns(rec, 0..4, 0, 0.0);
                rec.end_render_pass();
            })
        };
        refused(record(&stranger), "as input attachment 0");
        gpu.queue.submit(&[&record(&first).unwrap()], None).unwrap();
        assert_computed_eq!(reds(&gpu, &canvas.image), [0, 42, 42, 0]);
    }
}

#[test]
fn tessellation_and_geometry_shaders_run() {
    let features = DeviceFeatures::new().with_tessellation_shader().with_geometry_shader();
    let gpu = Gpu::with(features);
    let canvas = Canvas::new(&gpu);
    let geometry = |input: &str| {
        format!(
            "layout({input}) in; layout(triangle_strip, max_vertices = 3) out;
             void main() {{
                 for (int at = 0; at < gl_in.length(); at++) {{
                     gl_Position = gl_in[at].gl_Position + vec4(0.5, 0, 0, 0);
                     EmitVertex();
                 }}
             }}"
        )
    };
    if gpu.device.features().intersection(features) != features {
        let source = format!("#version 450\n{}", geometry("triangles"));
        let spirv =
            vulkane::safe::shaderc::compile_glsl(&source, Kind::Geometry, "test", "main").unwrap();
        refused(ShaderModule::from_spirv(&gpu.device, &spirv), "geometryShader");
        return;
    }
    let control = gpu.glsl(
        Kind::TessControl,
        "layout(vertices = 3) out;
         void main() {
             gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
             gl_TessLevelInner[0] = gl_TessLevelOuter[gl_InvocationID] = 1;
         }",
    );
    let evaluation = gpu.glsl(
        Kind::TessEvaluation,
        "layout(triangles) in;
         void main() {
             gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
             gl_Position.x += 1;
         }",
    );
    let [shifts, of_lines] =
        ["triangles", "lines"].map(|input| gpu.glsl(Kind::Geometry, &geometry(input)));
    let builder =
        |size| canvas.builder(&canvas.pass).extent(SIZE).tessellation(&control, &evaluation, size);
    refused(builder(0).build(), "a patch has 0 vertices");
    refused(builder(3).geometry(&of_lines).build(), "another primitive");
    let pipeline = builder(3).geometry(&shifts).build().unwrap();
    assert_computed_eq!(
        canvas.draw(&gpu, &pipeline, |rec| columns(rec, 0..1, 7, 0.0)),
        [0, 0, 0, 7]
    );
}

#[test]
fn a_shader_keeps_to_the_limits_on_what_it_writes() {
    let profile = Profile::native().with_properties(|all| {
        (
            all.limits.maxCombinedClipAndCullDistances,
            all.limits.maxFragmentCombinedOutputResources,
        ) = (3, 1)
    });
    let features = DeviceFeatures::new()
        .with_shader_clip_distance()
        .with_shader_cull_distance()
        .with_fragment_stores_and_atomics();
    let gpu = Machine::simulated(profile).gpu(DeviceNeeds::new().features(features));
    let canvas = Canvas::new(&gpu);
    let clips =
        gpu.glsl(Kind::Vertex, "void main() { gl_ClipDistance[1] = gl_CullDistance[1] = 1; }");
    refused(
        GraphicsPipeline::builder(&canvas.pass, &clips).build(),
        "4 elements, but maxCombinedClip",
    );
    let logs = gpu.glsl(
        Kind::Fragment,
        "layout(binding = 0) buffer Log { uint log; };
         layout(location = 0) out vec4 color;
         void main() { color = vec4(log++); }",
    );
    refused(canvas.builder(&canvas.pass).fragment(&logs).build(), "writes 2 resources");
}

#[test]
fn a_write_has_every_component_of_the_format() {
    let gpu = Gpu::with(DeviceFeatures::new().with_shader_storage_image_extended_formats());
    let source =
        "RWTexture2D<float2> image; [numthreads(1, 1, 1)] void main() { image[uint2(0, 0)] = 1; }";
    let hlsl = |options: &mut vulkane::shaderc::CompileOptions<'_>| {
        options.set_source_language(vulkane::shaderc::SourceLanguage::HLSL)
    };
    let mut spirv = vulkane::safe::shaderc::compile_with_options(
        &format!("[[vk::binding(0)]] {source}"),
        Kind::Compute,
        "test",
        "main",
        hlsl,
    )
    .unwrap();
    // `OpTypeImage` of nine words ends in the format, which becomes `Rgba32f`.
    let image_type = spirv.iter().position(|&word| word == 9 << 16 | 25).unwrap();
    spirv[image_type + 8] = 1;
    let module = ShaderModule::from_spirv(&gpu.device, &spirv).unwrap();
    refused(
        ComputePipeline::builder(&module).build(),
        "writes 2 components, but R32G32B32A32_SFLOAT needs 4",
    );
}

#[test]
fn an_array_of_samplers_needs_one_that_suits() {
    let gpu = Gpu::new();
    let module = gpu.glsl(
        Kind::Compute,
        "layout(binding = 0) uniform utexture2D image;
         layout(binding = 1) uniform sampler how[2];
         layout(binding = 2) buffer Out { uint value; };
         void main() { value = textureLod(usampler2D(image, how[1]), vec2(0), 0).x; }",
    );
    let (pipeline, out) =
        (ComputePipeline::builder(&module).build().unwrap(), gpu.storage(&[0u32]));
    let info = ImageCreateInfo::new_2d(Format::R32_UINT, [1, 1], ImageUsage::SAMPLED);
    let view = gpu
        .queue
        .upload_image(info, &[9u32], ImageLayout::SHADER_READ_ONLY_OPTIMAL)
        .unwrap()
        .view()
        .unwrap();
    let [linear, nearest] = [SamplerCreateInfo::linear(), SamplerCreateInfo::nearest()]
        .map(|info| Sampler::new(&gpu.device, info).unwrap());
    let set = pipeline
        .layout()
        .create_set(0, &[(&view).into(), (&linear).into(), (&nearest).into(), (&out).into()]);
    gpu.dispatch(&pipeline, &[&set.unwrap()], 1);
    assert_computed_eq!(gpu.read::<u32>(&out), [9]);
}
