//! The compiler in pure Rust.

use vulkane::safe::Reflection;
use vulkane::safe::naga::*;

use crate::rig::refused;
use crate::support::{Listing, corpus, fault_at, saved_otherwise};

const GLSL: &str = "#version 450\n#define TWICE(x) \\\n  (x * 2)\n// The buffer.\n\
    layout(binding = 0) buffer Data { uint v[]; };\nvoid main() { v[0] = TWICE(v[1]); }\n";

/// The most operators that a statement may be deep, as `docs/shaders.md` states it.
const DEEPEST: usize = if cfg!(target_pointer_width = "64") { 16_000 } else { 1_500 };

fn scene() -> &'static [u32] {
    &corpus().iter().find(|each| each.0 == "scene.wgsl").unwrap().1
}

#[test]
fn line_endings_and_a_byte_order_mark_change_nothing() {
    let expected = compile_glsl(GLSL, ShaderStage::Compute).unwrap();
    for source in saved_otherwise(GLSL) {
        assert_eq!(compile_glsl(&source, ShaderStage::Compute).unwrap(), expected);
    }
    for source in saved_otherwise(include_str!("corpus/scene.wgsl")) {
        assert_eq!(compile_wgsl(&source).unwrap(), scene());
    }
}

#[test]
fn an_error_shows_file_line_and_text() {
    let named = Options::new().file_name("mine");
    let line = "\t/* é */ let x = nope;";
    for source in saved_otherwise(&format!("@compute @workgroup_size(1)\nfn main() {{\n{line}\n}}"))
    {
        let fault = fault_at(named.compile_wgsl(&source), "mine", 3, line);
        assert_eq!(fault.column, Some(18));
        assert!(
            fault.message.contains("nope") && fault.to_string().ends_with("\t                ^")
        );
    }
    let source = "#version 450\nvoid main() {\n  int x = nope;\n}";
    fault_at(compile_glsl(source, ShaderStage::Compute), "<glsl>", 3, "  int x = nope;");
    fault_at(compile_wgsl("fn main() {\n  let x = 1;"), "<wgsl>", 2, "  let x = 1;");
    refused(compile_wgsl("\nf\x1bn\0"), "UTF-16?\n    2 | f\u{fffd}n\u{fffd}");
}

#[test]
fn a_fault_that_only_validation_finds_has_its_line_too() {
    let source =
        "@compute @workgroup_size(1) fn main() {}\n@group(0) @binding(0)\nvar<uniform> flag: bool;";
    fault_at(compile_wgsl(source), "<wgsl>", 3, "var<uniform> flag: bool;");
    refused(compile_wgsl(""), "no entry point");
}

#[test]
fn a_long_expression_does_not_exhaust_the_stack() {
    // What stands around the expression counts for a few levels.
    let depth = 2000.min(DEEPEST - 10);
    let sum = "v + ".repeat(depth) + "1";
    let nest = "(".repeat(depth) + "v" + &")".repeat(depth);
    for value in [&sum, &nest] {
        let source = format!("#version 450\nshared int v;\nvoid main() {{ v = {value}; }}");
        let spirv = compile_glsl(&source, ShaderStage::Compute).unwrap();
        translate_to_glsl(&spirv, "main", GlslVersion::Desktop(450)).unwrap();
    }
    let source = format!("@compute @workgroup_size(1) fn main() {{ var v = 1; v = {sum}; }}");
    assert!(compile_wgsl(&source).unwrap().len() > depth);
}

#[test]
fn macros_and_constants_are_set() {
    let size =
        |spirv: Vec<u32>| Reflection::from_spirv(&spirv).unwrap().entry_points()[0].workgroup_size;
    let glsl = "#version 450\nlayout(local_size_x = WIDTH) in;\nvoid main() {}";
    let spirv = Options::new().define("WIDTH", "32").compile_glsl(glsl, ShaderStage::Compute);
    assert_eq!(size(spirv.unwrap()), Some([32, 1, 1]));

    let wgsl =
        "override X = 2u; @id(7) override Y = 3u; @compute @workgroup_size(X, Y) fn main() {}";
    assert_eq!(size(compile_wgsl(wgsl).unwrap()), Some([2, 3, 1]));
    let options = Options::new().constant("X", 16.0).constant("7", 4.0);
    assert_eq!(size(options.compile_wgsl(wgsl).unwrap()), Some([16, 4, 1]));
    refused(options.constant("TYPO", 1.0).compile_wgsl(wgsl), "TYPO");
}

#[test]
fn y_is_negated_only_when_asked() {
    const F_NEGATE: u32 = 127;
    let negations = |spirv: Vec<u32>| {
        Listing::of(&spirv).instructions.iter().filter(|each| each[0] == F_NEGATE).count()
    };
    let wgsl = include_str!("corpus/scene.wgsl");
    let glsl = "#version 450\nlayout(location = 0) in vec4 at;\nvoid main() { gl_Position = at; }";
    for (options, expected) in [(Options::new(), 0), (Options::new().flip_y(true), 1)] {
        assert_eq!(negations(options.compile_wgsl(wgsl).unwrap()), expected);
        assert_eq!(negations(options.compile_glsl(glsl, ShaderStage::Vertex).unwrap()), expected);
    }
}

/// naga's own order is that of a hash map, which differs from host to host.
#[test]
fn the_variables_of_a_function_are_in_the_order_of_their_ids() {
    const VARIABLE: u32 = 59;
    const FUNCTION: u32 = 7;
    let declared = |keyword: &str| -> String {
        (0..20).map(|at| format!("{keyword} v{at} = {at}; v{at}++;")).collect()
    };
    let wgsl = format!("@compute @workgroup_size(1) fn main() {{ {} }}", declared("var"));
    let glsl = format!("#version 450\nvoid main() {{ {} }}", declared("int"));
    for spirv in [compile_wgsl(&wgsl), compile_glsl(&glsl, ShaderStage::Compute)] {
        let all = Listing::of(&spirv.unwrap()).instructions;
        let locals = all.iter().filter(|each| matches!(each[..], [VARIABLE, _, _, FUNCTION, ..]));
        let ids: Vec<_> = locals.map(|each| each[2]).collect();
        assert!(ids.len() == 20 && ids.is_sorted(), "{ids:?}");
    }
}

#[test]
fn the_version_is_the_earliest_that_will_do() {
    let version =
        |source| Reflection::from_spirv(&compile_wgsl(source).unwrap()).unwrap().version();
    assert_eq!(version(include_str!("corpus/scene.wgsl")), (1, 0));
    assert_eq!(version(include_str!("corpus/reduce.wgsl")), (1, 3));
    let rays = "enable wgpu_ray_tracing_pipeline; @ray_generation fn main() {}";
    assert_eq!(version(rays), (1, 4));
}

#[test]
fn translation_names_what_each_descriptor_has_become() {
    let options = Options::new().slot(1, 0, 5);
    let glsl = options.translate_to_glsl(scene(), "paint", GlslVersion::Desktop(450)).unwrap();
    let resources: Vec<_> =
        glsl.resources.iter().map(|of| (of.set, of.binding, of.sampler)).collect();
    assert_eq!(resources, [(1, 0, Some((1, 1))), (1, 2, Some((1, 3)))]);
    let colors = format!("layout(binding = 5) uniform sampler2DArray {};", glsl.resources[0].name);
    assert!(glsl.source.contains(&colors), "{}", glsl.source);
    let bytes: Vec<_> = glsl.push_constants.iter().map(|item| item.1.clone()).collect();
    assert_eq!(bytes, [0..16, 16..20]);

    let glsl = translate_to_glsl(scene(), "place", GlslVersion::Desktop(140)).unwrap();
    assert!(glsl.source.contains(&format!("uniform {} {{", glsl.resources[0].name)));
    assert_eq!(glsl.varyings.iter().map(|varying| varying.1).collect::<Vec<_>>(), [0, 3]);
}

#[test]
fn what_cannot_be_translated_is_an_error() {
    let version = GlslVersion::new_gles(300);
    refused(translate_to_glsl(scene(), "main", version), "[\"place\", \"paint\"]");
    refused(translate_to_glsl(&scene()[..50], "paint", version), "malformed");
    refused(translate_to_glsl(scene(), "paint", GlslVersion::Desktop(7)), "version");
    let compute = compile_glsl(GLSL, ShaderStage::Compute).unwrap();
    refused(translate_to_glsl(&compute, "main", version), "300");
}

#[cfg(feature = "shaderc")]
#[test]
fn glslang_takes_translated_source_for_opengl() {
    for version in
        [GlslVersion::Desktop(330), GlslVersion::Desktop(450), GlslVersion::new_gles(300)]
    {
        let [vertex, fragment] = ["place", "paint"]
            .map(|name| translate_to_glsl(scene(), name, version).unwrap().source);
        let files = [("a.vert", vertex.as_bytes()), ("a.frag", fragment.as_bytes())];
        let mut glslang = std::process::Command::new("glslangValidator");
        glslang
            .args(["-l", "a.vert", "a.frag"])
            .current_dir(crate::support::folder("opengl", &files));
        let output = glslang.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    }
}

#[test]
fn a_statement_too_deep_for_any_stack_is_an_error() {
    let wgsl = |value: String| format!("@compute @workgroup_size(1) fn f() {{ _ = {value}; }}");
    for term in ["1 + ", "1 /* ; */ + ", "array<i32, 1>(1)[0] + "] {
        refused(compile_wgsl(&wgsl(term.repeat(100_000) + "1")), "operators deep");
    }
    let just_over = wgsl("1 + ".repeat(DEEPEST + 1) + "1");
    refused(compile_wgsl(&just_over), &format!("more than {DEEPEST} operators deep"));
    let doubled: String =
        (0..20).map(|at| format!("#define M{} M{at} + M{at}\n", at + 1)).collect();
    let bodies =
        ["v = M20;".into(), "{".repeat(100_000), "if (v > 0) v = 1; else ".repeat(100_000)];
    for body in bodies {
        let source =
            format!("#version 450\n#define M0 v\n{doubled}int v; void main() {{ {body} }}");
        refused(compile_glsl(&source, ShaderStage::Compute), "operators deep");
    }
    // A long list is not deep.
    compile_wgsl(&wgsl(format!(
        "array({})",
        "-1.5 + 1 - 1 + 1 - 1 + 1 - 1 + 1 - 1, ".repeat(2000)
    )))
    .unwrap();
}

#[test]
fn workgroup_memory_is_valid_even_where_it_shares_a_type_with_a_buffer() {
    let gpu = crate::rig::Gpu::new();
    let module = gpu.wgsl(
        "struct Item { key: u32, pair: array<u32, 2> }
         @group(0) @binding(0) var<storage, read_write> items: array<Item>;
         var<workgroup> tile: array<Item, 2>;
         var<workgroup> own: array<u32, 64>;
         @compute @workgroup_size(2) fn main(@builtin(local_invocation_index) at: u32) {
             tile[at] = items[at];
             own[at] = 10 * tile[at].pair[1];
             workgroupBarrier();
             let all = tile;
             items[at] = all[1 - at];
             items[at].key += own[at] + own[63];
         }",
    );
    let pipeline = vulkane::safe::ComputePipeline::builder(&module).build().unwrap();
    let items = gpu.storage(&[1u32, 2, 3, 4, 5, 6]);
    let set = pipeline.layout().create_set(0, &[(&items).into()]).unwrap();
    gpu.dispatch(&pipeline, &[&set], 1);
    crate::rig::assert_computed_eq!(gpu.read::<u32>(&items), [34, 5, 6, 61, 2, 3]);
}
