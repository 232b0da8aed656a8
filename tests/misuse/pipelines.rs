//! Shaders, render passes and pipelines.

use std::sync::{Arc, LazyLock};

use vulkane::safe::*;

use crate::world::{Drawing, Outcome, Turn, actions};

actions!(module 4 cache 1 pass 3 compute_pipeline 4 graphics_pipeline 6 tracer 1);

/// Each of these needs a feature.
const SPECIAL: [&str; 4] = [
    "enable wgpu_binding_array;
    struct Cell { value: u32 }
    @group(0) @binding(0) var textures: binding_array<texture_2d<f32>>;
    @group(0) @binding(2) var<storage, read_write> cells: binding_array<Cell>;
    @compute @workgroup_size(1) fn indexed() { if cells[0].value == 12345678 { cells[1].value = textureDimensions(textures[0]).x; } }",
    "enable wgpu_ray_query;
    @group(0) @binding(0) var scene: acceleration_structure;
    @compute @workgroup_size(1) fn query() {
        var ray: ray_query;
        rayQueryInitialize(&ray, scene, RayDesc(0, 0xFF, 0, 9, vec3f(0, 0, -1), vec3(0, 0, 1)));
        while rayQueryProceed(&ray) {}
    }",
    "enable wgpu_ray_tracing_pipeline;
    @group(0) @binding(0) var scene: acceleration_structure;
    var<ray_payload> sent: u32;
    var<incoming_ray_payload> back: u32;
    @ray_generation fn generate() { traceRay(scene, RayDesc(0, 0xFF, 0, 9, vec3f(0, 0, -1), vec3(0, 0, 1)), &sent); }
    @miss @incoming_payload(back) fn missed() { back = 1; }
    @closest_hit @incoming_payload(back) fn hit() { back = 2; }",
    "enable wgpu_mesh_shader;
    struct Corner { @builtin(position) position: vec4f }
    struct Face { @builtin(triangle_indices) corners: vec3u }
    struct Mesh {
        @builtin(vertices) corners: array<Corner, 3>,
        @builtin(primitives) faces: array<Face, 1>,
        @builtin(vertex_count) corner_count: u32,
        @builtin(primitive_count) face_count: u32,
    }
    var<workgroup> made: Mesh;
    @mesh(made) @workgroup_size(1) fn mesh() { made.corner_count = 3; made.face_count = 1; }",
];

static SPIRV: LazyLock<Vec<Vec<u32>>> = LazyLock::new(|| {
    let sources = [include_str!("shaders.wgsl"); 3].into_iter().chain(SPECIAL);
    sources
        .map(|source| naga::compile_wgsl(source).unwrap_or_else(|error| panic!("{error}")))
        .collect()
});

fn module(t: &mut Turn<'_>) -> Outcome {
    let words = &SPIRV[t.below(SPIRV.len() as u64) as usize];
    let bytes: &[u8] = bytemuck::cast_slice(words);
    let module = ShaderModule::from_bytes(
        t.device(),
        &bytes[..bytes.len().min(t.or_wild(u32::MAX) as usize)],
    )?;
    t.add(|side| &side.modules, module)
}

fn module_with(t: &mut Turn<'_>, entry: &str) -> Outcome<Arc<ShaderModule>> {
    t.find(
        |side| &side.modules,
        |one| one.reflection().entry_points().iter().any(|own| own.name == entry),
    )
}

fn cache(t: &mut Turn<'_>) -> Outcome {
    let mut bytes = t.any(|side| &side.caches).map_or(Ok(Vec::new()), |old| old.to_bytes())?;
    bytes.truncate(t.or_wild(u32::MAX) as usize);
    // SAFETY: the data is only cut short.
    let cache = unsafe { PipelineCache::from_bytes(t.device(), &bytes) }?;
    t.add(|side| &side.caches, cache)
}

/// A colour, and perhaps a depth.
fn formats(t: &mut Turn<'_>) -> Vec<Format> {
    let color = if t.chance(85) { Format::R8G8B8A8_UNORM } else { t.format() };
    [color, if t.is_wild() { t.format() } else { Format::D32_SFLOAT }][..t.pick(&[1, 1, 1, 2])]
        .to_vec()
}

pub fn target(formats: &[Format], samples: SampleCount) -> RenderTarget {
    RenderTarget::dynamic(&formats[..1], formats.get(1).copied(), samples)
}

fn pass(t: &mut Turn<'_>) -> Outcome {
    let (formats, samples) = (formats(t), t.samples());
    let attachment = |&format: &Format| {
        let attachment =
            Attachment::new(format).samples(samples).final_layout(t.layout(ImageLayout::GENERAL));
        match t.below(8) {
            0 => attachment.load(t.layout(ImageLayout::GENERAL)),
            1 => attachment.overwrite().discard(),
            _ => attachment,
        }
    };
    let attachments: Vec<_> = formats.iter().map(attachment).collect();
    let subpass = |_| {
        (0..t.below(4)).fold(Subpass::new(), |subpass, _| match (t.below(6), t.u32(2)) {
            (0, at) => subpass.depth(at),
            (1, at) => subpass.read_only_depth(at),
            (2, at) => subpass.input(at),
            (3, at) => subpass.resolved_color(at, t.u32(2)),
            (_, at) => subpass.color(at),
        })
    };
    let subpasses: Vec<_> = (0..2).map(subpass).collect();
    let info = RenderPassCreateInfo::new(&attachments);
    let (stages, access) =
        (one_of!(t, PipelineStage: FRAGMENT_SHADER), one_of!(t, AccessFlags: SHADER_READ));
    let info = match t.below(6) {
        0 | 1 => info.subpasses(&subpasses[..t.below(3) as usize]),
        2 => info.src(stages, access).dst(stages, access),
        _ => info,
    };
    let pass = RenderPass::new(t.device(), info)?;
    t.add(|side| &side.passes, (pass, formats, samples))
}

fn compute_pipeline(t: &mut Turn<'_>) -> Outcome {
    let name = t.pick(&["store", "store", "paint", "look", "indexed", "query"]);
    let (module, cache) = (module_with(t, name)?, t.any(|side| &side.caches));
    let mut entry = module.entry(name);
    if t.is_wild() {
        entry = entry.constant(t.u32(2), 1.5f32).named_constant(t.name(), true);
    }
    let storage = |kind| [DescriptorBinding::new(0, kind, ShaderStage::COMPUTE)];
    let first_set = match (name, t.below(6)) {
        ("indexed", _) => Some(t.any(|side| &side.tables)?.layout().clone()),
        ("store" | "look", 0) => Some(DescriptorSetLayout::new(
            t.device(),
            &storage(DescriptorType::STORAGE_BUFFER_DYNAMIC),
        )?),
        ("store" | "look", 1) => Some(DescriptorSetLayout::for_pushing(
            t.device(),
            &storage(DescriptorType::STORAGE_BUFFER),
        )?),
        (_, 2) if t.chance(30) => Some((*t.any(|side| &side.set_layouts)?).clone()),
        _ => None,
    };
    let whole = match t.is_wild() {
        true => Some(PipelineLayout::with_push_constants(
            t.device(),
            &Vec::from_iter(&first_set),
            one_of!(t, ShaderStage: ALL),
            t.or_wild(16),
        )?),
        false => None,
    };
    let mut builder = ComputePipeline::builder(entry);
    builder = first_set
        .iter()
        .filter(|_| whole.is_none())
        .fold(builder, |builder, one| builder.set_layout(t.or_wild(0), one));
    builder = whole.iter().fold(builder, ComputePipelineBuilder::layout);
    builder = cache.iter().fold(builder, |builder, one| builder.cache(one));
    t.add(|side| &side.computes, builder.build()?)
}

fn fixed_state<'a>(
    t: &mut Turn<'_>,
    builder: GraphicsPipelineBuilder<'a>,
) -> GraphicsPipelineBuilder<'a> {
    let factor =
        |t: &mut Turn<'_>| one_of!(t, BlendFactor: ONE SRC_ALPHA CONSTANT_ALPHA SRC1_COLOR);
    match t.below(19) {
        0 => builder.topology(one_of!(t, Topology: TRIANGLE_STRIP LINE_LIST POINT_LIST TRIANGLE_FAN PATCH_LIST LINE_LIST_WITH_ADJACENCY)),
        1 => builder.primitive_restart(),
        2 => builder.viewport(t.viewport(), t.rect()),
        3 => builder.extent([t.or_wild(1), t.or_wild(1)]),
        4 => builder.rasterizer_discard(),
        5 => builder.polygon_mode(one_of!(t, PolygonMode: FILL LINE POINT)).line_width(t.float(1.0)),
        6 => builder.cull_mode(one_of!(t, CullMode: BACK FRONT_AND_BACK)).front_face(one_of!(t, FrontFace: CLOCKWISE)),
        7 => builder.depth_clamp().depth_bias(DepthBias::new(t.float(1.0), t.float(1.0)).clamp(t.float(0.0))),
        8 => builder.depth_test(t.compare(), t.chance(50)),
        9 => builder.no_depth_test(),
        10 => builder.depth_bounds(t.float(0.0)..=t.float(1.0)),
        11 => builder.stencil_test(Stencil::new(t.compare(), 1).on_pass(one_of!(t, StencilOp: REPLACE)), Stencil::new(t.compare(), t.u32(2))),
        12 => builder.sample_shading(t.float(1.0)).sample_mask(t.wild_bits()),
        13 => builder.alpha_to_coverage(),
        14 => builder.logic_op(one_of!(t, LogicOp: XOR)),
        15 => builder.blends(&vec![Blend::new(factor(t), factor(t), one_of!(t, BlendOp: ADD MIN)).write_mask(some_of!(t, ColorComponents: R A)); t.u32(2) as usize % 9]),
        16 => builder.blend_constants([t.float(1.0); 4]),
        _ => builder.dynamic(&[one_of!(t, DynamicState: LINE_WIDTH DEPTH_BIAS DEPTH_BOUNDS STENCIL_REFERENCE CULL_MODE DEPTH_WRITE_ENABLE SCISSOR)]),
    }
}

fn graphics_pipeline(t: &mut Turn<'_>) -> Outcome {
    let (pass, formats, samples) = match t.chance(35) {
        true => {
            t.any(|side| &side.passes).map(|one| (Some(one.0.clone()), one.1.clone(), one.2))?
        }
        false => (None, formats(t), t.samples()),
    };
    let target = pass.as_ref().map_or(target(&formats, samples), |pass| pass.subpass(t.or_wild(0)));
    let (source, fragment) = (
        t.pick(&["plain", "plain", "placed", "placed", "mesh"]),
        t.pick(&["fill", "fill", "tinted", "textured", "count"]),
    );
    let (first, last) = (module_with(t, source)?, module_with(t, fragment)?);
    let mut builder = match source {
        #[cfg(vk_has = "VK_EXT_mesh_shader")]
        "mesh" => GraphicsPipeline::mesh_builder(target, first.entry(source)),
        _ => GraphicsPipeline::builder(target, first.entry(source)),
    };
    if t.chance(90) {
        builder = builder.fragment(last.entry(fragment));
    }
    if (source == "placed") != t.is_wild() {
        let binding =
            VertexBinding::new(t.or_wild(0), t.or_wild(8), one_of!(t, InputRate: VERTEX INSTANCE));
        let attribute = VertexAttribute::new(
            t.or_wild(0),
            t.or_wild(0),
            one_of!(t, Format: R32G32_SFLOAT R8G8_UNORM),
            t.or_wild(0),
        );
        builder = builder.vertex_input(&[binding], &vec![attribute; t.or_wild(1) as usize % 3]);
    }
    builder = (0..t.below(3)).fold(builder, |builder, _| fixed_state(t, builder));
    t.add(
        |side| &side.drawings,
        Drawing { pipeline: builder.build()?, formats, samples, pass, is_mesh: source == "mesh" },
    )
}

fn tracer(t: &mut Turn<'_>) -> Outcome {
    let (module, other) = (module_with(t, "generate")?, module_with(t, "hit")?);
    let builder = RayTracingPipeline::builder(&*module)
        .miss(&*other)
        .hit_group(HitGroup::triangles().closest_hit(&*other));
    let pipeline = builder.max_recursion(t.or_wild(1).max(1)).build()?;
    let records =
        ShaderRecords::new().hit(t.or_wild(0), &[0u8; 5]).hit(0, &()).miss(t.or_wild(0), &());
    let table = ShaderBindingTable::with_records(t.queue(), &pipeline, &records)?;
    t.add(|side| &side.tracers, table)
}
