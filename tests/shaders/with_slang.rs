//! Slang, through `slangc`.

use vulkane::safe::slang::*;
use vulkane::safe::{ApiVersion, EntryPoint, Error, Reflection, Result};

use crate::rig::refused;
use crate::support::{accesses, builds, entry, fault_at, folder};

const KERNEL: &str = "[shader(\"compute\")] [numthreads(WIDTH, 1, 1)]\nvoid run() {}\n";

fn only_entry(spirv: Result<Vec<u32>>) -> EntryPoint {
    let reflection = Reflection::from_spirv(&spirv.unwrap()).unwrap();
    assert_eq!(reflection.entry_points().len(), 1);
    reflection.entry_points()[0].clone()
}

#[test]
fn reflection_follows_slangs_output() {
    assert_eq!(accesses(entry(&builds("curve.slang")[0], "backward")), ["xs:r", "results:w"]);
    let material = &builds("material.slang")[0];
    let (place, paint) = (entry(material, "place"), entry(material, "paint"));
    assert_eq!((&place.push_constants, &paint.push_constants), (&Some(0..64), &None));
    assert_eq!(accesses(paint), ["material:r", "material.albedo:r", "material.bilinear:r"]);
    assert_eq!(paint.bindings[1].samplers, [(0, 2)]);
}

#[test]
fn modules_are_found_and_imported_whatever_their_folder_is_called() {
    let kernel = format!("\u{feff}import sizes;\n{KERNEL}").replace('\n', "\r\n");
    let files = [
        ("nn/dense-layer.slang", kernel.as_bytes()),
        ("-o.slang", kernel.as_bytes()),
        ("sizes.slang", b"public static const int WIDTH = 24;"),
    ];
    let root = folder("-o $(a b); é", &files);
    for name in ["nn.dense_layer", "nn/dense-layer.slang", "-o"] {
        let run = only_entry(compile_slang_file(&root, name, "run"));
        assert_eq!((&run.name[..], run.workgroup_size), ("run", Some([24, 1, 1])));
    }
    let session = SlangSession::with_search_paths(&[&root]).unwrap();
    let inline = session.load_source("inline", &kernel).unwrap();
    assert_eq!(only_entry(inline.compile_all()).workgroup_size, Some([24, 1, 1]));
    assert!(matches!(refused(session.load_file("absent"), "absent.slang"), Error::ShaderLoad(_)));
    refused(session.load_file("../sizes"), "not within a search path");
}

#[test]
fn a_name_never_becomes_an_option() {
    let session = SlangSession::new().unwrap();
    let module = session.clone().define("WIDTH", "10 -o").load_source("a", "").unwrap();
    for name in ["-help", "run -o x", "", "@file", "a\0"] {
        refused(module.compile_entry_point(name), "not an identifier");
        refused(session.clone().define(name, "1").load_source("a", ""), "not an identifier");
    }
    let spaced = session.define("WIDTH", "10 - 3").target(ApiVersion::V1_2);
    let spirv = spaced.load_source("-help", KERNEL).unwrap().compile_entry_point("run").unwrap();
    assert_eq!(Reflection::from_spirv(&spirv).unwrap().version(), (1, 5));
    assert_eq!(only_entry(Ok(spirv)).workgroup_size, Some([7, 1, 1]));
}

#[test]
fn an_error_shows_file_line_and_text() {
    let line = "\tint f() { return nope; }";
    let source = format!("// One.\n{line}");
    let root =
        folder("faults", &[("bad.slang", source.as_bytes()), ("user.slang", b"import bad;")]);
    let session = SlangSession::with_search_paths(&[root]).unwrap();
    let fault = fault_at(session.load_source("mine", &source), "mine", 2, line);
    assert!(fault.message.contains("nope") && fault.column == Some(19), "{fault:?}");
    fault_at(session.load_file("bad"), "bad.slang", 2, line);
    fault_at(session.load_file("user"), "bad.slang", 2, line);
    refused(compile_slang(&KERNEL.replace("WIDTH", "1"), "typo"), "typo");
    refused(session.load_source("idle", "void f() {}").unwrap().compile_all(), "idle: ");
}

#[test]
fn a_compiler_that_does_not_start_is_named() {
    let session = SlangSession::with_compiler(folder("no-compiler", &[]).join("slangc"));
    let error = refused(session.load_source("a", ""), "no-compiler");
    assert!(matches!(error, Error::NoCompiler(_)));
}

#[test]
fn the_optimiser_runs_or_its_absence_is_named() {
    let session = SlangSession::new().unwrap().define("WIDTH", "2").optimize(true);
    match session.load_source("a", KERNEL).unwrap().compile_entry_point("run") {
        Ok(spirv) => assert_eq!(only_entry(Ok(spirv)).workgroup_size, Some([2, 1, 1])),
        absent => drop(refused(absent, "spirv-opt")),
    }
}
