//! glslang, through shaderc.

use vulkane::safe::shaderc::*;
use vulkane::safe::{Reflection, Result};

use crate::rig::refused;
use crate::support::{fault_at, folder, saved_otherwise};

fn compute(source: &str, file: &str) -> Result<Vec<u32>> {
    compile_glsl(source, ShaderKind::Compute, file, "main")
}

fn size(spirv: Result<Vec<u32>>) -> [u32; 3] {
    Reflection::from_spirv(&spirv.unwrap()).unwrap().entry_points()[0].workgroup_size.unwrap()
}

#[test]
fn line_endings_and_a_byte_order_mark_change_nothing() {
    let source = include_str!("corpus/buffers.comp");
    for other in saved_otherwise(source) {
        assert_eq!(compute(&other, "a").unwrap(), compute(source, "a").unwrap());
    }
}

#[test]
fn an_error_shows_file_line_and_text() {
    let source = "#version 450\nvoid main() {\n  int x = nope;\n}";
    for file in ["mine.comp", "C:\\shaders\\mine.comp", "-o odd: name", "größe.comp"] {
        let fault = fault_at(compute(source, file), file, 3, "  int x = nope;");
        assert!(fault.message.contains("nope"), "{fault}");
    }
    let line = "float4 main() : SV_Target { return nope; }";
    fault_at(
        compile_hlsl(&format!("\n{line}"), ShaderKind::Fragment, "a.hlsl", "main"),
        "a.hlsl",
        2,
        line,
    );
}

#[test]
fn what_would_panic_or_be_passed_over_is_an_error() {
    let source = "#version 450\nvoid main() {}";
    refused(compute(source, "a\0b"), "NUL");
    refused(compute("#version 450\0", "a"), "NUL");
    refused(compute("", "empty.comp"), "empty.comp:1:1: GLSL starts with");
    refused(compile_glsl(source, ShaderKind::Compute, "a", "ma\0in"), "NUL");
    refused(compile_glsl(source, ShaderKind::Compute, "a", "other"), "no entry point \"other\"");
    refused(compile_glsl(source, ShaderKind::InferFromSource, "a", "main"), "stage");
    let hlsl = "[numthreads(1, 1, 1)] void run() {}";
    refused(compile_hlsl(hlsl, ShaderKind::Compute, "a", "typo"), "no entry point \"typo\"");
    assert_eq!(size(compile_hlsl(hlsl, ShaderKind::Compute, "a", "run")), [1, 1, 1]);
}

#[test]
fn includes_are_found_beside_their_file_and_in_the_folders() {
    let wide: Vec<u8> = "\u{feff}#define Z 4".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let root = folder(
        "includes",
        &[
            ("src/parts/x.glsl", b"\xEF\xBB\xBF#include \"y.glsl\"\r\n#define X 2"),
            ("src/parts/y.glsl", b"// gr\xF6\xDFe\n#define Y 3"),
            ("lib/z.glsl", &wide),
        ],
    );
    let source = "#version 450\n#include \"parts/x.glsl\"\n#include <z.glsl>\n\
        layout(local_size_x = X, local_size_y = Y, local_size_z = Z) in;\nvoid main() {}";
    let file = root.join("src/a.comp");
    let file = file.to_str().unwrap();
    fault_at(compute(source, file), "a.comp", 3, "#include <z.glsl>");
    let spirv = compile_with_options(source, ShaderKind::Compute, file, "main", |options| {
        options.set_include_callback(include_from([root.join("lib")]));
    });
    assert_eq!(size(spirv), [2, 3, 4]);
}

#[test]
fn a_fault_in_an_include_is_shown_there() {
    let files: [(_, &[u8]); 3] = [
        ("nul.glsl", b"int\0"),
        ("bad.glsl", b"\nint x = nope;"),
        ("loop.glsl", b"#include \"loop.glsl\"\n#include \"loop.glsl\""),
    ];
    let file = folder("bad-includes", &files).join("a.comp");
    let including = |name| {
        compute(
            &format!("#version 450\n#include \"{name}\"\nvoid main() {{}}"),
            file.to_str().unwrap(),
        )
    };
    fault_at(including("bad.glsl"), "bad.glsl", 2, "int x = nope;");
    refused(including("nul.glsl"), "nul.glsl:1:4: the source holds a NUL");
    refused(including("loop.glsl"), "nested more than");
}

#[test]
fn macros_and_optimisation_take_effect() {
    let source = "#version 450\nlayout(local_size_x = WIDTH) in;\n\
        float idle(float x) { return x * x; }\nvoid main() { idle(2); }";
    let at = |level| {
        compile_with_options(source, ShaderKind::Compute, "a", "main", |options| {
            options.add_macro_definition("WIDTH", Some("48"));
            options.set_optimization_level(level);
        })
    };
    assert_eq!(size(at(OptimizationLevel::Size)), [48, 1, 1]);
    assert!(
        at(OptimizationLevel::Size).unwrap().len() < at(OptimizationLevel::Zero).unwrap().len()
    );
}

#[test]
fn deep_source_compiles_or_is_an_error() {
    let glsl = |head: &str, body: &str| {
        let buffer = "layout(binding = 0) buffer B { float x; };";
        compute(&format!("#version 450\n{head}{buffer} void main() {{ {body} }}"), "a")
    };
    for (link, end) in [("x + ", "x;"), ("if (x > 0) x = 1;", "")] {
        let spirv = glsl("", &format!("x = 1; {}{end}", link.repeat(12_000))).unwrap();
        assert!(spirv.len() > 12_000);
    }
    let hlsl = format!("[numthreads(1, 1, 1)] void main() {{ float x = {}", "(".repeat(200_000));
    refused(compile_hlsl(&hlsl, ShaderKind::Compute, "a", "main"), "xpected");

    let doubled: String =
        (0..19).map(|at| format!("#define M{} M{at} + M{at}\n", at + 1)).collect();
    let head = format!("#define M0 x\n{doubled}");
    assert!(glsl(&head, "x = M14;").unwrap().len() > 1 << 14);
    refused(glsl(&head, "x = M19;"), "may overflow the compiler's stack");
}
